#!/usr/bin/env bash
# kiln solve and kiln compare on the array's model.
source tests/support/tap.sh

example=docs/examples/workshop9.dat
optimum=528

# random_qubo VARIABLES LIMIT: dense, with whole coefficients up to LIMIT in magnitude.
random_qubo() {
    awk -v n="$1" -v limit="$2" 'BEGIN {
        print "p qubo 0", n, n, n * (n - 1) / 2
        for (i = 0; i < n; i++) print i, i, draw()
        for (i = 0; i < n; i++) for (j = i + 1; j < n; j++) print i, j, draw()
    }
    function draw() {
        state = (state * 1103 + 12345) % 1048573
        return state % (2 * limit + 1) - limit
    }' >"$scratch/q$1-$2.qubo"
    echo "$scratch/q$1-$2.qubo"
}

qubo=$(random_qubo 40 100)

solve() {
    "$kiln" solve "$@" --json
}

a_configuration_chooses_the_array() {
    local best
    best=$(solve "$qubo" --moves sweep --iterations 200 | value .best.cost)
    solve "$qubo" --config ulx3s_array | holds ".settings.moves == \"array\" and .quantisation.exact
        and .settings.selection == \"scan\" and (.runs | length) == 16 and all(.runs[]; .cost == $best)"
}

the_first_configuration_that_loses_nothing_is_taken() {
    solve "$qubo" --moves array --iterations 50 | holds '.config == "ulx3s_array"'
    solve "$(random_qubo 300 1)" --moves array --iterations 50 |
        holds '.config == "ulx3s_array_large" and .quantisation.exact'
    solve "$(random_qubo 40 5000)" --moves array --iterations 50 |
        holds '.config == "da1_array" and .quantisation.exact'
}

the_model_takes_any_size() {
    printf 'p qubo 0 1500 2 1\n0 0 -3\n1499 1499 -4\n0 1499 2\n' >"$scratch/long.qubo"
    solve "$scratch/long.qubo" --moves array --iterations 3000 |
        holds '.best.cost == -5 and .config == null'
}

a_replica_is_a_run_of_the_given_length() {
    local file few many
    for file in "$qubo" $example; do
        few=$(solve "$file" --moves array --runs 3 --iterations 12347 | value .runs)
        many=$(solve "$file" --moves array --runs 20 --iterations 12347)
        holds '(.runs | length) == 20 and all(.runs[]; .iterations == 12347)' <<<"$many"
        same "$few" "$(value '.runs[:3]' <<<"$many")"
    done
}

the_replicas_and_the_batches_differ() {
    solve "$qubo" --moves array --runs 32 --iterations 12 --selection uniform |
        holds '[.runs[].bits] | unique | length > 28'
}

the_selection_follows_the_preset_or_the_option() {
    local short=("$qubo" --iterations 12)
    solve "${short[@]}" --moves array --preset paper | holds '.settings.selection == "uniform"'
    solve "${short[@]}" --selection scan | holds '.settings.moves == "array"'
    differ "$(solve "${short[@]}" --selection scan | value .runs)" \
        "$(solve "${short[@]}" --selection uniform | value .runs)"
    solve "${short[@]}" --moves flip --selection scan | holds '.notes | any(test("--selection has no effect"))'
}

every_kernel_gives_the_same_answer() {
    local short=("$example" --moves array --iterations 1500) kernel wanted
    wanted=$(solve "${short[@]}" --kernel reference | value .runs)
    for kernel in portable avx2 avx512; do
        same "$wanted" "$(solve "${short[@]}" --kernel $kernel | value .runs)"
    done
}

a_qap_is_solved_with_fixed_biases() {
    solve $example --config ulx3s_array |
        holds ".settings.stages == 0 and all(.runs[]; .feasible and .cost == $optimum)"
}

# With one run, the replica that meets the target is seldom that run's own.
the_target_stops_the_whole_batch() {
    local best runs
    best=$(solve "$qubo" --moves array | value .best.cost)
    for runs in 1 16; do
        solve "$qubo" --moves array --target "$best" --runs $runs --seed 3 |
            holds ".best.cost == $best and all(.runs[]; .iterations < 60)"
    done
}

# In three bits the couplings are -3 and -2, so the optimum, -151, looks like -167.
a_target_that_only_rounding_meets_does_not_end_the_search() {
    printf 'p qubo 0 3 0 2\n0 1 -100\n1 2 -51\n' >"$scratch/coarse.qubo"
    solve "$scratch/coarse.qubo" --config ulx3s_array_large --iterations 4000 --target -160 --verbose \
        2>"$scratch/log" | holds '.best.cost == -151 and .runs[0].iterations == 4000'
    (($(grep -c 'anneals of' "$scratch/log") == 2))
}

a_time_limit_is_filled() {
    solve "$qubo" --moves array --time-limit 0.05 --threads 1 |
        holds '.settings.iterations == 0 and .seconds > 0.045 and (.runs | length) == 16'
}

what_does_not_fit_is_refused_with_what_would() {
    fails_with 2 'holds 256 variables.*needs 300; it would fit --config ulx3s_array_large, da1_array' \
        "$kiln" solve "$(random_qubo 300 1)" --config ulx3s_array
    fails_with 2 'would fit --config da1_array, or' \
        "$kiln" solve "$(random_qubo 300 100)" --config ulx3s_array
    fails_with 2 'holds 9 bits a coupling.*would fit --config da1_array' \
        "$kiln" solve "$qubo" --config ulx3s_array --weight-bits 12
    fails_with 2 'up to 16 bits a coupling' "$kiln" solve "$qubo" --moves array --weight-bits 17
    fails_with 2 'no float model' "$kiln" solve "$qubo" --moves array --backend float
}

rounding_is_noted_with_what_would_avoid_it() {
    solve "$(random_qubo 40 5000)" --config ulx3s_array --iterations 50 |
        holds '(.quantisation.exact | not) and (.notes | any(test("14 bits a coupling.*da1_array")))'
    solve "$(random_qubo 40 400000)" --moves array --iterations 50 |
        holds '.notes | any(test("--moves flip would hold"))'
}

# Every coupling is at its limit, so the fields decide the scale.
wide_sums_are_scaled_and_do_not_wrap() {
    awk 'BEGIN {
        print "p qubo 0 256 0", 256 * 255 / 2
        for (i = 0; i < 256; i++) for (j = i + 1; j < 256; j++) print i, j, -255
    }' >"$scratch/sums.qubo"
    solve "$scratch/sums.qubo" --config ulx3s_array --iterations 600 |
        holds '(.quantisation.exact | not) and all(.runs[]; .cost == -255 * 256 * 255 / 2)'
}

compare_takes_a_configuration() {
    local study=("$kiln" compare "$qubo" --runs 8 --iterations 300 --methods paper)
    "${study[@]}" --config ulx3s_array -o "$scratch/study" --json >"$scratch/study.json"
    holds '.config == "ulx3s_array" and [.cells[].bits | numbers] == [4, 6, 8, 9]' "$scratch/study.json"
    local options
    read -ra options < <(value -r '.cells[1].settings' "$scratch/study.json")
    same "$(value '.cells[1].costs' "$scratch/study.json")" \
        "$(solve "$qubo" "${options[@]}" | value 'select(.settings.moves == "array") | [.runs[].cost]')"
    "${study[@]}" --config ulx3s_array_large --json | holds '[.cells[].bits | numbers] == [3]'
    fails_with 2 'from 4 to 9' "${study[@]}" --config ulx3s_array --widths 8,12
    fails_with 2 'holds 18 variables' "${study[@]}" --config tiny
    fails_with 2 'has the permutation engine' "${study[@]}" --config ulx3s_perm
}

quantise_takes_a_configuration() {
    "$kiln" quantise "$qubo" --config ulx3s_array_large --json |
        holds '.quantisation.weight_bits == 3 and .field_bits <= 10 and (.quantisation.exact | not)'
}

g1_fits_the_large_array_exactly() {
    solve "$shared/data/maxcut/G1.txt" --format gset --config ulx3s_array_large --iterations 20000 |
        holds '.quantisation.exact and .best.cost > 11550'
}

small_qaps_end_within_one_per_cent() {
    local entry
    for entry in had12:1652 rou12:235528 nug12:578 chr12a:9552 tai12b:39464925 rou15:354210; do
        solve "$shared/data/qaplib/${entry%:*}.dat" --config ulx3s_array |
            holds "all(.runs[]; .feasible) and ([.runs[].cost] | add / length) < 1.01 * ${entry#*:}"
    done
}

check a_configuration_chooses_the_array
check the_first_configuration_that_loses_nothing_is_taken
check the_model_takes_any_size
check a_replica_is_a_run_of_the_given_length
check the_replicas_and_the_batches_differ
check the_selection_follows_the_preset_or_the_option
check every_kernel_gives_the_same_answer
check a_qap_is_solved_with_fixed_biases
check the_target_stops_the_whole_batch
check a_target_that_only_rounding_meets_does_not_end_the_search
check a_time_limit_is_filled
check what_does_not_fit_is_refused_with_what_would
check rounding_is_noted_with_what_would_avoid_it
check wide_sums_are_scaled_and_do_not_wrap
check compare_takes_a_configuration
check quantise_takes_a_configuration
check_shared g1_fits_the_large_array_exactly
check_shared small_qaps_end_within_one_per_cent
