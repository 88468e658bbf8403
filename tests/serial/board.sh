#!/usr/bin/env bash
# Sourced by the tests that run the unmodified command against a simulated board. They set `board`
# to its simulator and `config` to the configuration that it holds.
# shellcheck disable=SC2154
source tests/support/tap.sh

port=$scratch/port

# random_qubo SIZE: a dense problem whose coefficients use all of 16 bits.
random_qubo() {
    awk -v size="$1" 'BEGIN {
        print "p qubo 0", size, size, size * (size - 1) / 2
        for (i = 0; i < size; i++) print i, i, draw()
        for (i = 0; i < size; i++) for (j = i + 1; j < size; j++) print i, j, draw()
    }
    function draw() { state = (state * 16807 + 12345) % 2147483647; return state % 65535 - 32767 }'
}

# on_board "BOARD-OPTIONS" FILE SOLVE-OPTION...
on_board() {
    local faults
    read -ra faults <<<"$1"
    "$board" "${faults[@]}" "$port" "$kiln" solve "${@:2}" --backend serial --port "$port"
}

# equals_model "BOARD-OPTIONS" FILE SOLVE-OPTION...: every run's answer is the model's, bit for bit.
# Leaves the board's result in $scratch/board.json, and its count of faults in $scratch/log.
equals_model() {
    local answers='[.runs[] | {bits, permutation, cost, feasible, iterations}] | select(length > 0)'
    on_board "$@" --json 2>&1 >"$scratch/board.json" | tee "$scratch/log"
    "$kiln" solve "${@:2}" --config "$config" --json >"$scratch/model.json"
    value "$answers" "$scratch/board.json" >"$scratch/board.runs"
    value "$answers" "$scratch/model.json" | diff - "$scratch/board.runs"
}
