#!/usr/bin/env bash
# kiln solve on models with rows, as a user meets it.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

# Forty items, whose profits grow in pairs. No bound ends this search early.
knapsack=$scratch/knapsack.lp
awk 'BEGIN {
    n = 40
    print "Maximize\n profit: ["
    for (i = 1; i <= n; i++) for (j = 1; j < i; j++) print "+", 2 * (i * j * 37 % 29), "x" i, "* x" j
    print "] / 2\nSubject To\n weight:"
    for (i = 1; i <= n; i++) print "+", 5 + i * 17 % 23, "x" i
    print "<= 250\nBinary"
    for (i = 1; i <= n; i++) print "x" i
    print "End"
}' >"$knapsack"

# A ring of nine, in three colours. The cost counts the neighbours that share one.
ring=$scratch/ring.lp
awk 'BEGIN {
    print "Minimize\n conflicts: ["
    for (v = 0; v < 9; v++) for (c = 0; c < 3; c++) print "+ 2 v" v "_" c, "* v" (v + 1) % 9 "_" c
    print "] / 2\nSubject To"
    for (v = 0; v < 9; v++) print "v" v "_0 + v" v "_1 + v" v "_2 = 1"
    print "Binary"
    for (v = 0; v < 9; v++) for (c = 0; c < 3; c++) print "v" v "_" c
    print "End"
}' >"$ring"

# model TEXT: writes an LP file, and prints its path.
model() {
    printf '%b\nEnd\n' "$1" >"$scratch/model.lp"
    echo "$scratch/model.lp"
}

solve() {
    "$kiln" solve --json "$@"
}

no_conflicts_end_the_search() {
    solve "$ring" | holds '.settings.moves == "weighted" and .best.cost == 0 and .proved_optimal
        and .total_iterations < .settings.iterations / 100'
}

threads_change_nothing_and_seeds_do() {
    runs() { solve "$knapsack" --runs 5 --iterations 3000 "$@" | value '[.runs[] | .bits, .iterations]'; }
    same "$(runs --threads 1)" "$(runs --threads 3)"
    differ "$(runs)" "$(runs --seed 2)"
}

the_budget_is_kept() {
    solve "$knapsack" --iterations 5e6 |
        holds '.total_iterations >= 5e6 and .total_iterations < 5.2e6 and (.proved_optimal | not)'
}

a_target_stops_every_thread() {
    solve "$knapsack" --target 2000 --time-limit 600 --threads 3 |
        holds '.best.cost >= 2000 and .total_iterations < 1e9'
}

a_time_limit_stops_every_thread() {
    solve "$knapsack" --iterations 1e13 --runs 3 --threads 3 --time-limit 0.05 |
        holds '.best.feasible and .total_iterations < 1e13'
}

# An item adds hundreds to the profit, so at a weight of 0.01 the search leaves the knapsack at once.
a_given_weight_does_not_adapt() {
    local adapted
    adapted=$(solve "$knapsack" --iterations 2e6 | value .best.cost)
    solve "$knapsack" --iterations 2e6 --penalty 30 |
        holds ".alpha == 30 and .settings.penalty == \"given\" and .best.cost == $adapted"
    solve "$knapsack" --iterations 2e6 --penalty 0.01 | holds ".best.cost < $adapted"
}

wide_integers_take_long_steps() {
    solve "$(model 'Minimize\n - 1400006 x + 600 y + [ 2 x ^ 2 + 2 y ^ 2 ] / 2\nSubject To\n x - y <= 700001
        Bounds\n -1000000 <= x <= 1000000\n -1000000 <= y <= 1000000\nGeneral\n x y')" --iterations 2e7 |
        holds '.best.values == {x: 699852, y: -149}'
}

infeasibility_is_proved() {
    fails_with 1 'proved infeasible' "$kiln" solve --moves weighted \
        "$(model 'Minimize\n a\nSubject To\n a + b = 1\n b + c = 1\n a + c = 1\nBinary\n a b c')"
}

what_it_cannot_do_is_refused() {
    fails_with 2 'needs the constraints as linear rows' "$kiln" solve docs/examples/workshop9.dat --moves weighted
    fails_with 2 'give a number, or auto' "$kiln" solve "$ring" --moves weighted --penalty moc
    fails_with 2 'software only' "$kiln" solve "$ring" --moves weighted --backend rtl
}

# The budget is the default's. The target only ends the run once it has the optimum.
reaches() {
    solve "$shared/$1" --iterations 1e9 --target "$2" | holds ".best.cost == $2"
}

public_instances_reach_their_optima() {
    local name optimum count=0
    while IFS=, read -r name _ optimum; do
        reaches "data/lp/$name.lp.gz" "$optimum"
        count=$((count + 1))
    done < <(tail -n +2 "$shared/data/lp/optima.csv")
    ((count > 0))
}

proves() {
    solve "$shared/$1" | holds ".best.cost == $2 and .proved_optimal"
}

check no_conflicts_end_the_search
check threads_change_nothing_and_seeds_do
check the_budget_is_kept
check a_target_stops_every_thread
check a_time_limit_stops_every_thread
check a_given_weight_does_not_adapt
check wide_integers_take_long_steps
check infeasibility_is_proved
check what_it_cannot_do_is_refused
check_shared public_instances_reach_their_optima
check_shared proves reports/gap5x30.lp 553
check_shared proves reports/roster.lp 114
check_shared proves reports/lp.lp 12
