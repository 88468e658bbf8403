#!/usr/bin/env bash
# --backend serial against the Verilated board tops, on a good cable and on bad ones.
source tests/serial/board.sh

config=icebreaker board=$BUILD/board/icebreaker/board
random_qubo 21 >"$scratch/dense.qubo"
# Too short to find the optimum, so that the answers depend on every step.
job=("$scratch/dense.qubo" --preset paper --runs 3 --iterations 12 --seed 5)

a_clean_line_gives_the_models_answer() {
    equals_model '' "${job[@]}"
    holds '[.runs[].bits] | unique | length > 1' "$scratch/board.json"
}

the_board_says_which_engine_it_has() {
    equals_model '' tests/io/samples/office4.dat --runs 2 --iterations 200
    holds '.variables == 16' "$scratch/board.json"
}

the_ulx3s_top_serves_the_permutation_engine() {
    local config=tiny_perm board=$BUILD/board/tiny_perm/board
    printf '4\n0 3 0 2\n1 0 4 0\n0 5 2 1\n2 0 7 0\n0 2 5 3\n2 0 4 6\n5 4 1 5\n3 6 5 0\n' >"$scratch/small.dat"
    equals_model '--mid-run reset' "$scratch/small.dat" --runs 2 --iterations 20
    grep -q ' 1 events' "$scratch/log"
}

# The pilots run on the model, and an anneal has fewer stages than elsewhere.
the_automatic_preset_takes_few_round_trips() {
    local solve=(docs/examples/workshop9.dat --runs 1 --iterations 2000) trips
    on_board '' "${solve[@]}" --json --verbose 2>"$scratch/log" >"$scratch/board.json"
    "$kiln" solve "${solve[@]}" --config $config --stages 48 --json >"$scratch/model.json"
    local answer='[.runs[0].bits, .runs[0].iterations, .alpha]'
    same "$(value "$answer" "$scratch/board.json")" "$(value "$answer" "$scratch/model.json")"
    trips=$(sed -n 's/.*serial protocol 2: \([0-9]*\) round trips.*/\1/p' "$scratch/log")
    ((trips >= 96 && trips < 500))
}

a_port_that_refuses_low_latency_is_named() {
    on_board '' "${job[@]}" 2>&1 | grep "note: $port refused low latency"
}

bytes_on_the_wire() {
    on_board "$@" 2>&1 | sed -n 's/^board: .* \([0-9]*\) bytes.*/\1/p'
}

# 64 rows of 32 words. In protocol 1 their couplings alone take 14,336 bytes.
bursts_are_packed() {
    random_qubo 64 >"$scratch/wide.qubo"
    local bytes
    bytes=$(bytes_on_the_wire '' "$scratch/wide.qubo" --preset paper --runs 1 --iterations 1)
    ((bytes > 8192 && bytes < 14336))
}

a_host_of_protocol_1_is_served() {
    equals_model '--protocol 1' "${job[@]}" --verbose
    grep 'serial protocol 1:' "$scratch/log"
}

# survives "BOARD-OPTIONS" PATTERN: the pattern shows that the faults did happen.
survives() {
    equals_model "$1" "${job[@]}"
    grep -qE "$2" "$scratch/log"
}

# ends_in_an_error "BOARD-OPTIONS" PATTERN
ends_in_an_error() {
    fails_with 3 "$2" on_board "$1" "${job[@]}"
}

a_forged_word_is_found_by_its_energy() {
    equals_model '--forge 21' "${job[@]}"
    ends_in_an_error '--forge 1000' 'does not have the energy.*3 attempts'
}

a_fault_keeps_the_finished_runs() {
    local status=0 solve=("$scratch/dense.qubo" --preset paper --runs 4 --iterations 50 --json)
    on_board '--mid-run unplug --spare 2' "${solve[@]}" -o "$scratch/kept.bits" >"$scratch/kept.json" || status=$?
    ((status == 3))
    holds '(.runs | length) == 2 and (.error | length) > 0' "$scratch/kept.json"
    same "$(value -r .best.bits "$scratch/kept.json")" "$(<"$scratch/kept.bits")"
}

a_time_limit_aborts_the_run() {
    on_board '' "$scratch/dense.qubo" --preset paper --runs 1 --iterations 1e12 --time-limit 3 --json |
        holds '.runs[0].iterations < 1e12'
}

a_board_that_does_not_suit_is_refused() {
    random_qubo 257 >"$scratch/large.qubo"
    fails_with 2 'holds 256 variables.*needs 257' on_board '' "$scratch/large.qubo"
    fails_with 2 'holds configuration icebreaker, not ulx3s' on_board '' "${job[@]}" --config ulx3s
}

a_bad_port_is_named() {
    local solve=("$kiln" solve "${job[@]}" --backend serial)
    fails_with 2 'needs --port' "${solve[@]}"
    fails_with 3 "cannot open $scratch/absent" "${solve[@]}" --port "$scratch/absent"
    fails_with 2 'is not a serial port' "${solve[@]}" --port "$scratch/dense.qubo"
    fails_with 2 'is not one of 115200' on_board '' "${job[@]}" --baud 9601
    fails_with 3 'in use by another' "$board" "$port" flock "$port" "${solve[@]}" --port "$port"
}

check a_clean_line_gives_the_models_answer
check the_board_says_which_engine_it_has
check the_ulx3s_top_serves_the_permutation_engine
check the_automatic_preset_takes_few_round_trips
check a_port_that_refuses_low_latency_is_named
check bursts_are_packed
check a_fault_keeps_the_finished_runs
check a_host_of_protocol_1_is_served
check survives '--lose 150 --seed 1' ' [1-9][0-9]+ lost'
check survives '--damage 150 --seed 2' ' [1-9][0-9]+ damaged'
check survives '--mid-run reset --times 2' ' 2 events'
check survives '--mid-load reset' ' 1 events'
check survives '--mid-run reset --lose 300 --damage 300 --seed 3' ' 1 events'
check a_forged_word_is_found_by_its_energy
check ends_in_an_error '--mid-run reset --times 3' 'was reset; gave up after 3 attempts'
check ends_in_an_error --silent 'was silent on .*port for 5 s'
check ends_in_an_error '--mid-run silence' 'was silent'
check ends_in_an_error '--mid-load unplug' 'disconnected|cannot (read from|write to)'
check a_time_limit_aborts_the_run
check a_board_that_does_not_suit_is_refused
check a_bad_port_is_named
