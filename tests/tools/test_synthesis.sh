#!/usr/bin/env bash
# Usage: test_synthesis.sh [FAMILY...]
# make synth reports what is in the netlist, and fails where it finds nothing.
# shellcheck disable=SC2016  # jq's variables
source tests/support/tap.sh
unset MAKEFLAGS

# in_netlist FILE PATTERN: counts the cells of the matching types, in every instance of every module.
in_netlist() {
    value --arg pattern "$2" '.modules as $modules
        | def count: if test($pattern) then 1 else [$modules[.].cells[]?.type | count] | add // 0 end;
        "kiln_top" | count' "$1"
}

the_report_counts_the_netlist() {
    local netlist=$scratch/synth-$1/tiny/netlist.json
    make synth BUILD="$scratch" FAMILY="$1" CONFIG=tiny >"$scratch/report"
    grep -x "  LUTs  *$(in_netlist "$netlist" '^(SB_LUT4|LUT[1-6]|INV)$')" "$scratch/report"
    grep -x "  registers  *$(in_netlist "$netlist" '^(SB_DFF.*|TRELLIS_FF|FD.E)$')" "$scratch/report"
    grep -E '^  RAM +[1-9]' "$scratch/report"
    grep -E '^  DSPs +[1-9]' "$scratch/report"
}

an_empty_count_is_an_error() {
    mkdir -p "$scratch/tiny"
    echo "$1" >"$scratch/tiny/cells.json"
    fails_with 1 'counts (0|no) LUTs' rtl/flow/report.sh "$scratch/tiny"
}

for family in "${@:-ecp5}"; do
    check the_report_counts_the_netlist "$family"
done
check an_empty_count_is_an_error '{"design": {"num_cells_by_type": {"TRELLIS_FF": 5, "LUT9": 3}}}'
check an_empty_count_is_an_error ''
