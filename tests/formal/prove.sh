#!/usr/bin/env bash
# Usage: prove.sh FOLDER STEP DEPTH HARNESS [NAME=VALUE...]
# Checks tests/formal/HARNESS.v with Yosys and z3, and leaves any trace in FOLDER as a waveform.
# RTL names another copy of rtl/ to check. STEP is one of:
#   base       no assertion fails within DEPTH cycles of the start
#   induction  DEPTH good cycles are always followed by another; with `base`, a proof for all time
#   cover      every cover statement is reached within DEPTH cycles
set -euo pipefail

folder=$1 step=$2 depth=$3 harness=$4 rtl=${RTL:-rtl}
shift 4
stem=$folder/$harness-$step

case $step in
base) mode=--presat ;;
induction) mode=-i ;;
cover) mode=-c define=-DCOVER prepare='chformal -assert2assume' ;;
esac

settings=
for parameter in "$@"; do
    settings+=" -set ${parameter%%=*} ${parameter#*=}"
done

mkdir -p "$folder"
yosys -q -l "$stem.log" -p "
    read_verilog -defer -formal -DKILN_TRACE -I$rtl $(rtl/sources.sh "$rtl" | xargs) $(echo "$rtl"/bus/*.v)
    read_verilog -defer -formal ${define:-} -I$rtl tests/formal/bus_rules.v tests/formal/$harness.v
    ${settings:+chparam$settings $harness}
    hierarchy -top $harness; proc; flatten
    cutpoint w:*.u_accept.margin w:*.u_accept.too_high w:*.reached_o w:*.spent_o
    cutpoint w:*.u_queue.oldest w:*.u_queue.result_o
    prep -top $harness; memory_map; async2sync; ${prepare:-}
    check -assert; opt -fast -keepdc; dffunmap; write_smt2 $stem.smt2"
yosys-smtbmc -s z3 --unroll --noprogress "$mode" -t "$depth" --dump-vcd "$stem.vcd" "$stem.smt2"
