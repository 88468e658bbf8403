#!/usr/bin/env bash
# Runs test_axil.py under Icarus Verilog.
set -euo pipefail

build=$(realpath "${BUILD:-build}")
KILN_AXI_HOST=$build/axi/host.so COCOTB_LOG_LEVEL=WARNING PYTHONPYCACHEPREFIX=$build/axi/cache \
    "$build/venv/axi/bin/python" tests/axi/test_axil.py "$build/axi" rtl/kiln_top.v rtl/{shared,flip,bus}/*.v
