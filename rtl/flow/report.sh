#!/usr/bin/env bash
# Usage: report.sh FOLDER
# Prints the figures of FOLDER/config.kiln, or else of the configuration that FOLDER is named after.
# If it has been placed and routed, this also writes critical-path.txt there, and fails on missed timing.
set -euo pipefail
export LC_ALL=C

folder=$1 config=$(basename "$1")
row() { printf '  %-21s%s\n' "$1" "$2"; }

# matching PATTERN FILTER: applies a jq filter to the design's counts of the matching cell types.
matching() {
    jq --raw-output --arg pattern "^($1)\$" \
        "[.design.num_cells_by_type // {} | to_entries[] | select(.key | test(\$pattern))] | $2" \
        "$folder/cells.json"
}
total() { matching "$1" 'map(.value) | add // 0'; }
each() { matching "$1" 'map("\(.value) \(.key)") | if . == [] then 0 else join(", ") end'; }

luts=$(total 'SB_LUT4|LUT[1-6]|INV')
registers=$(total 'SB_DFF.*|TRELLIS_FF|FD[RSCP]E')
if ((luts == 0 || registers == 0)); then
    echo "$folder/cells.json counts ${luts:-no} LUTs and ${registers:-no} registers. Either the design was" \
        "optimised away, or this Yosys names its cells otherwise." >&2
    exit 1
fi

[[ -f $folder/config.kiln ]] && config=$folder/config.kiln
setting() { rtl/flow/config.sh "$config" "$1"; }
engine=$(setting engine) size=$(setting size) lanes=$(setting lanes)

echo "$(basename "$folder"): $engine engine, size $size, $lanes lanes, $(setting weight_bits)-bit weights"
row LUTs "$luts"
row 'carry cells' "$(each 'SB_CARRY|CCU2C|CARRY4')"
row registers "$registers"
row RAM "$(each 'SB_(SP)?RAM.*|P?DPW?16KD|TRELLIS_DPR.*|RAM.*|SRL.*')"
row DSPs "$(each 'SB_MAC16|MULT18X18D|DSP48E1')"
row latches 'none (Yosys checked)'

# The permutation engine's cycles depend on the problem; see docs/permutation.md.
if [[ $engine == flip ]]; then
    cycles=$(rtl/flow/cycles.sh "$config" "$size")
    row 'cycles an iteration' "$cycles, with $size variables"
elif [[ $engine == array ]]; then
    cycles=$((size / lanes))
    row 'cycles an iteration' "$cycles, with $size variables and 16 replicas in turn"
fi

# speed MHZ REMARK
speed() {
    [[ -v cycles ]] || return 0
    row 'trials a second' "$(awk -v mhz="$1" -v size="$size" -v cycles="$cycles" 'BEGIN {
        rate = mhz * size / cycles
        share = sprintf(rate < 2000 ? "%.2g" : "%.0f", rate / 200)
        printf "%.0f M at %g MHz, or %s%% of the 20 G reported for the first DA", rate, mhz, share
    }')${2:-}"
}

if [[ ! -f $folder/timing.json ]]; then
    row Fmax 'not known: synthesis only'
    speed 100 '; that clock is an assumption'
    exit 0
fi

row 'share of the device' "$(jq -r '[.utilization | to_entries[]
    | select(.value.used > 0 and (.key | test("_LC|_COMB|_FF|RAM$|16KD|DSP|MULT")))
    | "\(.key) \(.value.used)/\(.value.available)"] | join(", ")' "$folder/timing.json")"

# The core's clock is the one with the least to spare.
read -r fmax clock < <(jq -r '[.fmax[]] | min_by(.achieved / .constraint)
    | "\(.achieved) \(.constraint)"' "$folder/timing.json")
row Fmax "$(printf '%.1f MHz, placed and routed; the clock is %.4g MHz' "$fmax" "$clock")"
speed "$(printf %.4g "$clock")"

# Only the nets that have a name in the RTL, and the two ends.
jq -r '[.critical_paths[] | select(.from == .to)] | max_by([.path[].delay] | add) | .path
    | foreach .[] as $step (0; . + $step.delay; $step + {at: (. * 10 | round / 10)})
    | if .type == "clk-to-q" or .type == "setup" then "\(.at) ns\t\(.type) of \(.to.cell)"
      else select(.net and (.net | contains("$") | not)) | "\(.at) ns\t\(.net)" end' \
    "$folder/timing.json" >"$folder/critical-path.txt"
row 'critical path' "$folder/critical-path.txt"

if ! awk -v fmax="$fmax" -v clock="$clock" 'BEGIN { exit !(fmax >= clock) }'; then
    echo "Timing missed. Try another SEED, a lower MHZ, or a longer latency in the configuration." >&2
    exit 1
fi
