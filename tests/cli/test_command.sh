#!/usr/bin/env bash
# kiln solve, penalty and quantise as a user runs them.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

example=docs/examples/workshop9.dat
optimum=528 # by enumeration

solve_prints_what_it_chose_and_found() {
    "$kiln" solve $example --moves flip >"$scratch/out"
    for label in conditioning "fill bias" penalty quantisation schedule permutation; do
        grep -q "^$label " "$scratch/out"
    done
    grep -qx "best cost *$optimum" "$scratch/out"
    grep -q "of which [0-9]* chose the settings" "$scratch/out"
}

json_has_the_promised_keys() {
    "$kiln" solve $example --preset paper --penalty vlm --runs 3 --json | holds '
        .variables == 81 and .alpha > 0 and .seconds > 0 and (.runs | length) == 3
        and .best.cost == ([.runs[].cost] | min)
        and (.runs | all(.feasible and .iterations == 6561 and (.bits | length) == 81
                         and (.permutation | sort) == [range(1; 10)]))'
    "$kiln" penalty $example --json | holds '.weights | .mqc == 200 and .ub == .sum and .moc > 0'
}

pilot_work_is_counted() {
    "$kiln" solve $example --moves flip --json | holds '.settings.pilot_iterations > 0
        and .total_iterations == .settings.pilot_iterations + ([.runs[].iterations] | add)'
}

an_infeasible_answer_says_what_is_wrong() {
    fails_with 1 "no run is feasible.*facility.*larger --penalty" \
        "$kiln" solve $example --preset paper --penalty 1
    ("$kiln" solve $example --preset paper --penalty 1 --json || (($? == 1))) |
        holds '.best == null and (.runs | all(.feasible == false and .permutation == null))'
}

a_time_limit_ends_a_long_anneal() {
    ("$kiln" solve $example --moves flip --iterations 1e13 --time-limit 0.3 --json || (($? == 1))) |
        holds '.runs[0].iterations < 1e13'
}

bad_usage_names_the_option() {
    fails_with 2 "no command 'solv'" "$kiln" solv $example
    fails_with 2 "no option --colour" "$kiln" solve $example --colour red
    fails_with 2 "--runs needs a value" "$kiln" solve $example --runs
    fails_with 2 "--weight-bits takes .* 4 to 48, not '3'" "$kiln" quantise $example --weight-bits 3
    fails_with 2 "--penalty takes ub, .* not '-5'" "$kiln" solve $example --penalty -5
    fails_with 2 "--time-limit takes a number above 0" "$kiln" solve $example --time-limit nan
    fails_with 2 "holds 18 variables, and this problem needs 81; it would fit --config icebreaker" \
        "$kiln" solve $example --config tiny
}

an_output_never_replaces_the_input() {
    cp $example "$scratch/mine.dat"
    ln -s mine.dat "$scratch/link"
    for command in solve quantise; do
        fails_with 2 "is the input" "$kiln" $command "$scratch/mine.dat" -o "$scratch/link"
    done
    fails_with 2 "is the input" "$kiln" solve "$scratch/mine.dat" --backend rtl --waveform "$scratch/link"
    cmp $example "$scratch/mine.dat"
}

an_unwritable_output_is_found_before_the_solve() {
    fails_with 2 "cannot write .*missing/answer" \
        "$kiln" solve $example --iterations 1e14 -o "$scratch/missing/answer"
}

a_negative_weight_is_pointed_out() {
    printf '2\n0 -1\n-2 0\n0 3\n5 0\n' >"$scratch/negative.dat"
    fails_with 0 "ub is negative" "$kiln" penalty "$scratch/negative.dat"
}

quantise_reports_and_warns() {
    "$kiln" quantise $example --penalty moc --json | holds '.quantisation | .exact and .scale == 1'
    fails_with 0 "the penalty has erased the cost" "$kiln" quantise $example --penalty ub --weight-bits 6
}

# Two facilities with alpha = 7: couplings of 14 within a line, 13 and 11 across, and biases of -14.
the_image_file_is_twos_complement_hex() {
    printf '2\n0 1\n2 0\n0 3\n5 0\n' >"$scratch/two.dat"
    "$kiln" quantise "$scratch/two.dat" --penalty moc --weight-bits 8 -o "$scratch/two.hex"
    grep -qx "// kiln-image 1" "$scratch/two.hex"
    grep -qx "// constant 28" "$scratch/two.hex"
    [[ $(grep -v // "$scratch/two.hex" | xargs) == \
        "00 0e 0e 0d 0e 00 0b 0e 0e 0b 00 0e 0d 0e 0e 00 3fff2 3fff2 3fff2 3fff2" ]]
}

a_huge_sparse_qubo_is_swept() {
    printf '0 0 -1\n0 19999 -2\n' >"$scratch/sparse.coo"
    "$kiln" solve "$scratch/sparse.coo" --iterations 20 --json |
        holds '.settings.moves == "sweep" and .best.cost == -3'
}

the_papers_preset_solves_its_instances() {
    for file in qaplib/had12.dat tsplib/gr17.tsp; do
        "$kiln" solve "$shared/data/$file" --preset paper --penalty moc --json | holds '.best.feasible'
    done
}

# The JSON is larger than a pipe holds, so the command is still printing when the reader leaves.
a_closed_pipe_does_not_lose_the_file() {
    { "$kiln" solve tests/io/samples/kite5.tsp --runs 3000 --json -o "$scratch/piped.tour" || true; } | head -c 1
    "$kiln" check tests/io/samples/kite5.tsp "$scratch/piped.tour" --json | holds .feasible
}

the_json_can_leave_the_bits_out() {
    "$kiln" solve tests/io/samples/kite5.tsp --json --no-bits |
        holds '.best.permutation and ([.best, .runs[] | has("bits")] | any | not)'
}

verbose_tells_the_search_on_standard_error() {
    "$kiln" solve tests/io/samples/kite5.tsp --moves flip --verbose --json 2>"$scratch/log" | holds .best
    grep 'pilot: at weight' "$scratch/log"
    "$kiln" tuning | grep '^grid_stages  *512 '
}

a_start_is_read_from_a_solution_file() {
    "$kiln" solve docs/examples/workshop9.dat --json -o "$scratch/best.sln" | value .best.cost >"$scratch/cost"
    same "$(<"$scratch/cost")" "$("$kiln" solve docs/examples/workshop9.dat --iterations 1 \
        --start "$scratch/best.sln" --json | value .best.cost)"
    printf '9 0\n1 1 2 3 4 5 6 7 8\n' >"$scratch/repeats.sln"
    fails_with 2 'no state to start from: location 1 appears more than once' \
        "$kiln" solve docs/examples/workshop9.dat --start "$scratch/repeats.sln"
}

variables_are_fixed_by_name_by_number_or_from_a_file() {
    printf 'Maximize\n 3 a + 2 b(1,2) + c\nSubject To\n a + b(1,2) + c <= 4\nBounds\n a <= 3\nGeneral\n a b(1,2) c\nEnd\n' >"$scratch/fix.lp"
    "$kiln" solve "$scratch/fix.lp" --fix 'b(1,2)=1,c=2' --json | holds '.best.values == {a: 1, "b(1,2)": 1, c: 2}'
    printf '2 = 9\r\n5=1\r\n' >"$scratch/fixings"
    "$kiln" solve docs/examples/workshop9.dat --fix "$scratch/fixings" --json |
        holds '.best.permutation | .[1] == 9 and .[4] == 1'
    "$kiln" solve tests/io/samples/four.coo --fix 0=1,3=0 --json | holds '.best.bits | test("^1..0$")'
    fails_with 2 "no variable 'd'" "$kiln" solve "$scratch/fix.lp" --fix d=1
    fails_with 2 'a cannot be fixed at 7' "$kiln" solve "$scratch/fix.lp" --fix a=7
    fails_with 2 'two 1s into one row or column' "$kiln" solve docs/examples/workshop9.dat --fix 1=2,3=2
}

the_best_answers_are_listed_in_order() {
    "$kiln" solve tests/io/samples/four.coo --answers 20 --json |
        holds '.answers | length == 16 and (map(.bits) | unique | length) == 16 and map(.cost) == (map(.cost) | sort)'
}

check a_start_is_read_from_a_solution_file
check variables_are_fixed_by_name_by_number_or_from_a_file
check the_best_answers_are_listed_in_order
check a_closed_pipe_does_not_lose_the_file
check the_json_can_leave_the_bits_out
check verbose_tells_the_search_on_standard_error
check solve_prints_what_it_chose_and_found
check json_has_the_promised_keys
check pilot_work_is_counted
check an_infeasible_answer_says_what_is_wrong
check a_time_limit_ends_a_long_anneal
check bad_usage_names_the_option
check an_output_never_replaces_the_input
check an_unwritable_output_is_found_before_the_solve
check a_negative_weight_is_pointed_out
check quantise_reports_and_warns
check the_image_file_is_twos_complement_hex
check a_huge_sparse_qubo_is_swept
check_shared the_papers_preset_solves_its_instances
