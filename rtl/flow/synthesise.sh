#!/usr/bin/env bash
# Usage: synthesise.sh FAMILY FOLDER TOP PARAMETERS SOURCE...
# Runs Yosys for ice40, ecp5 or xilinx, and fails on a latch, a logic loop or a bad driver.
# PARAMETERS is a list of NAME=VALUE, and -D and -I options may come before the sources.
# Leaves yosys.log, cells.json and netlist.json in FOLDER.
set -euo pipefail

family=$1 folder=$2 top=$3 parameters=$4
shift 4

# In the larger devices, what every lane has is mapped once and then copied, which is far quicker.
lanes='*_lane* *kiln_draw* *kiln_log* *kiln_accept*'

case $family in
ice40) synth='synth_ice40 -device u -dsp -spram' second_step=flatten lanes= ;;
ecp5) synth='synth_ecp5 -abc9 -nowidelut' second_step=coarse ;;
xilinx) synth='synth_xilinx -family xc7 -flatten -noiopad -noclkbuf' second_step=prepare ;;
*) echo "unknown family '$family': use ice40, ecp5 or xilinx" >&2 && exit 2 ;;
esac

settings=
for parameter in $parameters; do
    settings+=" -set ${parameter%%=*} ${parameter#*=}"
done

# By itself Yosys takes an SPRAM only in place of more block RAMs than the UP5K has.
spram=
if [[ $family == ice40 && -f $folder/config.kiln ]]; then
    spram=$("$(dirname "$0")/config.sh" "$folder/config.kiln" --spram)
fi

mkdir -p "$folder"
cat >"$folder/synthesise.ys" <<END
read_verilog -defer -Irtl $*
${settings:+chparam$settings $top}
$synth -top $top -run :$second_step
proc
select -assert-none t:\$dlatch t:\$adlatch t:\$dlatchsr
${lanes:+setattr -mod -set keep_hierarchy 1 $lanes}
${spram:+setattr -set ram_style \"huge\" m:couplings}
$synth -top $top -run $second_step:check
check -assert
blackbox =A:whitebox
# Older versions of nextpnr do not know these cells, which only hold names.
delete t:\$scopeinfo
write_json $folder/netlist.json
# Of a hierarchy, Yosys 0.23 writes broken JSON and Yosys 0.69 wrong totals.
setattr -mod -unset keep_hierarchy
setattr -unset keep_hierarchy
flatten
tee -q -o $folder/cells.json stat -json -top $top
END

if ! yosys -q -w 'did not match any module' -l "$folder/yosys.log" -s "$folder/synthesise.ys"; then
    grep '^Latch inferred' "$folder/yosys.log" >&2 || true
    echo "Synthesis failed; see $folder/yosys.log" >&2
    exit 1
fi
