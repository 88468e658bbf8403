#!/usr/bin/env bash
# Lint, co-simulation, FuseSoC, synthesis and proofs again, in part, on a recent Yosys and Verilator.
source tests/support/tap.sh
unset MAKEFLAGS

tools=$(realpath -m "$BUILD/current-tools/bin")
if [[ ! -d $tools ]]; then
    echo "ok # SKIP current Yosys and Verilator (make current-tools needs micromamba)"
    exit
fi
PATH=$tools:$PATH
current=$BUILD/current
mkdir -p "$current"

the_tools_are_recent() {
    [[ $(yosys -V) =~ ^Yosys\ 0\.([0-9]+) ]]
    ((BASH_REMATCH[1] >= 69))
    [[ $(verilator --version) =~ ^Verilator\ 5\.([0-9]+) ]]
    ((10#${BASH_REMATCH[1]} >= 52))
}

every_configuration_lints() {
    make -j1 BUILD="$current" lint-core lint-wrappers
}

# runs_in_lockstep CONFIG FILE [SOLVE-OPTION...]
runs_in_lockstep() {
    KILN_SIM_CXXFLAGS=-O0 sim/build.sh "$1" "$current/simulators"
    KILN_SIMULATORS=$current/simulators "$kiln" solve "${@:2}" --backend cosim --config "$1" \
        --iterations 300 --json | holds '.best.feasible and .best.cycles > 0'
}

check the_tools_are_recent
check every_configuration_lints
check runs_in_lockstep tiny tests/io/samples/four.qubo --moves flip
check runs_in_lockstep tiny_perm tests/io/samples/kite5.tsp --moves permutation

# These print their own results.
tests/fusesoc/test_fusesoc.sh &&
    tests/tools/test_synthesis.sh ice40 ecp5 xilinx &&
    BUILD=$current KILN_CHECKS='offset|control' tests/formal/test_proofs.sh
