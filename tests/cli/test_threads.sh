#!/usr/bin/env bash
# Searches that share a plan, a target and a clock between threads. ThreadSanitizer runs this too.
source tests/support/tap.sh

example=docs/examples/workshop9.dat
optimum=528

solve() {
    "$kiln" solve $example --runs 6 --json "$@"
}

threads_do_not_change_the_answers() {
    same "$(solve --iterations 300 --threads 3 "$@" | value .runs)" \
        "$(solve --iterations 300 --threads 1 "$@" | value .runs)"
}

a_target_stops_every_thread() {
    solve --target $optimum --threads 3 "$@" | holds ".best.cost == $optimum"
}

a_time_limit_stops_every_thread() {
    (solve --iterations 1e12 --time-limit 0.1 --threads 3 "$@" || (($? == 1))) |
        holds '.runs | length > 0 and all(.iterations < 1e12)'
}

for moves in flip permutation sweep array constrained; do
    check threads_do_not_change_the_answers --moves $moves
    check a_target_stops_every_thread --moves $moves
    check a_time_limit_stops_every_thread --moves $moves
done
check threads_do_not_change_the_answers --moves flip --search tempering
check threads_do_not_change_the_answers --moves permutation --search tempering
check threads_do_not_change_the_answers --moves flip --backend float

# threads_agree_on FILE OPTION...
threads_agree_on() {
    local lists='[.runs, .answers]'
    same "$("$kiln" solve "$@" --runs 4 --answers 3 --json --threads 3 | value "$lists")" \
        "$("$kiln" solve "$@" --runs 4 --answers 3 --json --threads 1 | value "$lists")"
}

check threads_agree_on docs/examples/bakery.lp --moves weighted --iterations 1e5
check threads_agree_on $example --iterations 300
