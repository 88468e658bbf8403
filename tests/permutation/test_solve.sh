#!/usr/bin/env bash
# Permutation moves as a user meets them: stopping, every back end, and the public instances.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

samples=tests/io/samples

# random_qap N LIMIT: prints the name of a new file.
random_qap() {
    awk -v n="$1" -v limit="$2" 'BEGIN {
        srand(1); print n
        for (k = 0; k < 2 * n * n; k++) print int(rand() * limit)
    }' >"$scratch/random$1.dat"
    echo "$scratch/random$1.dat"
}

answers() {
    "$kiln" solve "$@" --json | value '[.runs[] | [.cost, .permutation, .iterations]]'
}

an_interrupt_prints_the_best_so_far() {
    local file
    file=$(random_qap 30 100)
    timeout --preserve-status -k 60 -s INT 2 "$kiln" solve "$file" --iterations 100000000000 \
        --threads 1 --json >"$scratch/out"
    holds '.best.feasible and .best.iterations < 100000000000' "$scratch/out"
}

a_time_limit_alone_ends_a_run() {
    timeout 60 "$kiln" solve "$(random_qap 30 100)" --time-limit 0.2 --json |
        holds '.best.feasible and .seconds >= 0.2'
}

a_target_out_of_reach_is_reported() {
    "$kiln" solve $samples/kite5.tsp --target -1 --runs 1 2>&1 | grep 'was not reached'
}

# Threads are left out, since each reserves address space that it never uses.
a_hundred_thousand_bits_fit_in_100_mib() {
    local file
    file=$(random_qap 317 100)
    ulimit -v $((100 * 1024))
    "$kiln" solve "$file" --iterations 2000 --runs 1 --threads 1 --json |
        holds '.variables > 100000 and .best.feasible'
}

hardware_gives_the_model_s_answers() {
    local settings=("$1" --iterations 1500 --runs 2 --threads 1) model rtl cosim
    model=$(answers "${settings[@]}")
    rtl=$(answers "${settings[@]}" --backend rtl)
    cosim=$(answers "${settings[@]}" --backend cosim)
    same "$rtl" "$model"
    same "$cosim" "$model"
}

# The board's line loses and damages bytes, and the board says which engine it has.
a_board_gives_the_model_s_answers() {
    local settings=("$1" --iterations 300 --runs 1) model
    model=$(answers "${settings[@]}" --config tiny_perm)
    "$BUILD/board/tiny_perm/board" --lose 3000 --damage 3000 "$scratch/port" \
        "$kiln" solve "${settings[@]}" --backend serial --port "$scratch/port" --json >"$scratch/out"
    same "$(value '[.runs[] | [.cost, .permutation, .iterations]]' "$scratch/out")" "$model"
    holds '.settings.moves == "permutation" and .best.cycles > 0' "$scratch/out"
}

narrow_hardware_rounds_and_says_so() {
    "$kiln" solve "$(random_qap 6 1000000)" --config ulx3s_perm 2>&1 | grep 'rounded to the 17'
}

too_large_a_problem_is_told_what_would_fit() {
    fails_with 2 'wide_perm' "$kiln" solve "$(random_qap 105 10)" --config ulx3s_perm
}

the_board_holds_the_paper_s_instances_exactly() {
    local name
    for name in $(tail -n +2 "$shared/paper/arpd_da3.csv" | cut -d , -f 1); do
        "$kiln" solve "$(find "$shared/data" -name "$name.dat" -o -name "$name.tsp")" --runs 1 \
            --backend cosim --config ulx3s_perm --iterations 100 --json | holds '.notes == []'
    done
}

reaches_the_optimum() {
    local name=${1#*/} optimum
    optimum=$(grep "^${name%.*}," "$shared/data/best_known.csv" | cut -d , -f 3)
    "$kiln" solve "$shared/data/$1" --target "$optimum" --threads 1 --json | holds ".best.cost == $optimum"
}

check an_interrupt_prints_the_best_so_far
check a_time_limit_alone_ends_a_run
check a_target_out_of_reach_is_reported
check a_hundred_thousand_bits_fit_in_100_mib
for file in "$(random_qap 9 20)" $samples/kite5.tsp $samples/ring4.atsp; do
    check hardware_gives_the_model_s_answers "$file"
    check a_board_gives_the_model_s_answers "$file"
done
check narrow_hardware_rounds_and_says_so
check too_large_a_problem_is_told_what_would_fit
check_shared the_board_holds_the_paper_s_instances_exactly
for file in qaplib/{had20,rou20,tai40b,bur26a,chr12a,nug30}.dat tsplib/{berlin52,brazil58,st70}.tsp \
    tsplib/br17.atsp; do
    check_shared reaches_the_optimum "$file"
done
