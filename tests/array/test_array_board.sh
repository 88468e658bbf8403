#!/usr/bin/env bash
# The array in the ULX3S's top, behind the serial line of a simulated board.
source tests/serial/board.sh

config=tiny_array board=$BUILD/board/tiny_array/board

# 70 variables take three passes, and couplings up to 7 are packed in four bits.
awk -v size=70 'BEGIN {
    print "p qubo 0", size, size, size * (size - 1) / 2
    for (i = 0; i < size; i++) print i, i, draw()
    for (i = 0; i < size; i++) for (j = i + 1; j < size; j++) print i, j, draw()
}
function draw() { state = (state * 16807 + 12345) % 2147483647; return state % 15 - 7 }' >"$scratch/narrow.qubo"

# Too short to find the optimum, so that the answers depend on every step.
job=("$scratch/narrow.qubo" --preset paper --runs 20 --iterations 12 --seed 5)

counted() { sed -n "s/^board:.* \([0-9]*\) $1.*/\1/p" "$scratch/log"; }

twenty_runs_equal_the_models_in_few_round_trips() {
    equals_model '' "${job[@]}"
    holds '[.runs[].bits] | length == 20 and (unique | length > 1)' "$scratch/board.json"
    (($(counted 'round trips') > 0 && $(counted 'round trips') < 40))
}

# The triangle is 1,208 bytes. At the core's own five bits, and as a square, it would be 3,063.
couplings_travel_packed() {
    equals_model '' "${job[@]}" --runs 1
    (($(counted bytes) > 1208 && $(counted bytes) < 3000))
}

a_board_that_is_reset_in_a_job_is_loaded_again() {
    equals_model '--mid-run reset' "${job[@]}"
    (($(counted events) == 1))
}

a_time_limit_aborts_the_job() {
    on_board '' "${job[@]}" --runs 1 --iterations 1e12 --time-limit 2 --json |
        holds '.runs[0].iterations | . > 0 and . < 1e12'
}

check twenty_runs_equal_the_models_in_few_round_trips
check couplings_travel_packed
check a_board_that_is_reset_in_a_job_is_loaded_again
check a_time_limit_aborts_the_job
