#!/usr/bin/env bash
# kiln design with Yosys and Verilator, on the smallest of cores.
# shellcheck disable=SC2016  # jq's variables
source tests/support/tap.sh

out="$scratch/my design" results="$scratch/my design/results.json"
printf 'p qubo 0 2 2 1\n0 0 -3\n1 1 -2\n0 1 4\n' >"$scratch/pair.qubo"
design() { KILN_SIM_CXXFLAGS=-O0 "$kiln" design "$scratch/pair.qubo" --part ecp5-25f --bus axil --engines flip -o "$out" "$@"; }
design

counts_come_from_the_netlist() {
    holds --slurpfile cells "$out"/synthesis/flip-2-lanes-4-bits/cells.json '.recommended
        | .synthesised and .luts == $cells[0].design.num_cells_by_type.LUT4 and .dsps == 2' "$results"
}

the_core_is_simulated_on_the_problem() {
    holds '.recommended.cosimulated and (.problems[0].cosimulation | .cost == -3 and .cycles > .iterations)' "$results"
}

synthesis_is_not_repeated() {
    touch "$scratch/stamp"
    design --json | holds .recommended.synthesised
    test -z "$(find "$out/synthesis" -name yosys.log -newer "$scratch/stamp")"
}

the_estimate_is_near() {
    local luts
    luts=$(value .recommended.luts "$results")
    design --estimate --json | holds --argjson luts "$luts" '.recommended.luts / $luts | . > 0.75 and . < 1.25'
}

check counts_come_from_the_netlist
check the_core_is_simulated_on_the_problem
check synthesis_is_not_repeated
check the_estimate_is_near
