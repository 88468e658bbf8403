#!/usr/bin/env bash
# The LiteX example from end to end: its host program, the SoC's serial pins, LiteX's bus master and
# interconnect, the Wishbone wrapper and the core.
source tests/serial/board.sh

random_qubo 17 >"$scratch/dense.qubo"

on_soc() { "$BUILD/litex/board" "$port" "$BUILD/litex/solve" "$port" "$@"; }

# Too short to find the optimum, so that the answers depend on every step.
it_gives_the_models_answers() {
    on_soc "$scratch/dense.qubo" preset paper runs 3 iterations 8 seed 5 >"$scratch/soc"
    "$kiln" solve "$scratch/dense.qubo" --preset paper --runs 3 --iterations 8 --seed 5 --config icebreaker --json |
        value --raw-output '.runs[] | "\(.bits | if type == "array" then join("") else . end) \(.cost)"' |
        diff - "$scratch/soc"
    (($(sort -u "$scratch/soc" | wc -l) > 1))
}

check it_gives_the_models_answers
