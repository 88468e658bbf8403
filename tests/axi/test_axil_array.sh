#!/usr/bin/env bash
# Runs test_axil_array.py under Icarus Verilog: on the RTL, or on the ECP5 netlist in $KILN_NETLIST.
set -euo pipefail

build=$(realpath "${BUILD:-build}")
if [[ -v KILN_NETLIST ]]; then
    folder=$(dirname "$(realpath "$KILN_NETLIST")")
    cells=$(dirname "$(realpath "$(command -v yosys)")")/../share/yosys/ecp5
    iverilog -E -I"$cells" -o "$folder/cells.v" "$cells/cells_sim.v"
    sources=("$folder/cells.v" "$KILN_NETLIST")
else
    folder=$build/axi-array
    sources=(rtl/kiln_top.v rtl/{shared,array,bus}/*.v)
fi

KILN_AXI_HOST=$build/axi/host.so COCOTB_LOG_LEVEL=WARNING PYTHONPYCACHEPREFIX=$build/axi/cache \
    "$build/venv/axi/bin/python" tests/axi/test_axil_array.py "$folder" "${sources[@]}"
