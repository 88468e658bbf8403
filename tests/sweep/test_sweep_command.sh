#!/usr/bin/env bash
# kiln solve --moves sweep, as a user meets it.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

# An even ring's largest cut takes every edge.
ring=$scratch/ring.gset
awk 'BEGIN { n = 60; print n, n; for (i = 1; i <= n; i++) print i, i % n + 1, 1 }' >"$ring"

sweep() {
    "$kiln" solve --moves sweep "$@"
}

cuts_a_ring_and_says_that_it_is_software() {
    sweep "$ring" >"$scratch/out"
    grep -q 'best cost *60$' "$scratch/out"
    grep -q 'software only' "$scratch/out"
}

threads_change_nothing_and_seeds_do() {
    bits() { sweep "$ring" --runs 5 --iterations 3 --json "$@" | value '[.runs[].bits]'; }
    same "$(bits --threads 1)" "$(bits --threads 3)"
    differ "$(bits)" "$(bits --seed 2)"
}

the_default_is_adaptive_and_repeatable() {
    "$kiln" solve "$ring" --json | holds '.best.cost == 60 and .settings.search == "adaptive"'
    sweep "$ring" --json | holds '.settings.search == "restarts"'
    runs() { "$kiln" solve "$ring" --json "$@" | value '[.runs[] | .bits, .iterations]'; }
    same "$(runs --threads 1)" "$(runs --threads 3)"
    "$kiln" solve "$ring" --search adaptive --iterations 700 --runs 2 --json |
        holds '.settings.moves == "sweep" and .total_iterations == 1400'
}

a_search_that_cannot_apply_is_named() {
    fails_with 0 'search has no effect' sweep "$ring" --search tempering
    fails_with 0 'adaptive has no effect' "$kiln" solve "$ring" --moves flip --search adaptive
}

a_target_ends_the_search() {
    sweep "$ring" --target 56 --iterations 1e4 --threads 1 --json |
        holds '.best.cost >= 56 and .total_iterations < 1e4'
}

a_time_limit_ends_a_vast_run() {
    timeout 60 "$kiln" solve --moves sweep "$ring" --iterations 1e14 --time-limit 0.05 --json |
        holds '.best.feasible'
}

agrees_with_single_flips() {
    local wanted
    wanted=$("$kiln" solve "$1" --moves flip --runs 20 --iterations 2000 --json | value .best.cost)
    sweep "$1" --runs 20 --iterations 200 --json | holds ".best.cost == $wanted"
}

hardware_is_refused_and_unused_options_are_named() {
    fails_with 2 'software only' sweep "$ring" --backend rtl
    fails_with 0 'offset-step has no effect' sweep "$ring" --offset-step 1
}

reaches_a_published_optimum() {
    sweep "$shared/data/$1" --format "$2" --target "$3" --threads 1 --json | holds ".best.cost == $3"
}

check cuts_a_ring_and_says_that_it_is_software
check threads_change_nothing_and_seeds_do
check the_default_is_adaptive_and_repeatable
check a_search_that_cannot_apply_is_named
check a_target_ends_the_search
check a_time_limit_ends_a_vast_run
check agrees_with_single_flips tests/io/samples/four.qubo
check agrees_with_single_flips tests/io/samples/office4.dat
check agrees_with_single_flips tests/io/samples/kite5.tsp
check hardware_is_refused_and_unused_options_are_named
check_shared reaches_a_published_optimum qubo/bqp500-1.sparse biqmac -116586
check_shared reaches_a_published_optimum maxcut/G1.txt gset 11624
