#!/usr/bin/env bash
# The constrained engine from the command line. dimod's exact solver gave the picnics' optima.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

picnic=docs/examples/picnic.lp
everything='bread + cheese + wine + glasses + apples + cake + coffee + cups + blanket + book'
everything+=' + water + melon + knife + olives'

# picnic_with ROW...: prints the name of a copy with more rows.
picnic_with() {
    { sed '/^Binary/,$d' $picnic && printf ' %s\n' "$@" && sed -n '/^Binary/,$p' $picnic; } >"$scratch/more.lp"
    echo "$scratch/more.lp"
}

solve() {
    "$kiln" solve --json --threads 1 --moves constrained "$@"
}

answers() {
    solve "$@" | value '[.runs[] | [.cost, .bits, .iterations]]'
}

it_finds_the_optimum() {
    solve $picnic "$@" | holds '.best.cost == 70 and .quantisation.exact and .notes == []'
}

a_configuration_chooses_the_engine() {
    "$kiln" solve $picnic --config ulx3s_constrained --json | holds '.settings.moves == "constrained"'
}

hardware_gives_the_model_s_answers() {
    local settings=("$(picnic_with 'drink: wine + coffee + water = 1')" --config tiny_constrained --iterations 200)
    same "$(answers "${settings[@]}" --backend "$1")" "$(answers "${settings[@]}")"
}

a_group_goes_into_the_couplings() {
    solve "$(picnic_with 'drink: wine + coffee + water = 1')" --config ulx3s_constrained |
        holds '.best.cost == 65 and .settings.pilot_iterations > 0'
}

an_equality_takes_two_rows() {
    solve "$(picnic_with "count: $everything = 5")" --config ulx3s_constrained --verbose 2>"$scratch/log" |
        holds '.best.cost == 50 and .settings.pilot_iterations == 0'
    grep ' 4 native rows$' "$scratch/log"
}

a_row_too_many_gets_slack_bits() {
    solve "$(picnic_with 'a: 3 apples + 2 water + 4 melon + 2 cake >= 5' \
        'b: 2 bread + 3 cheese + 2 olives + wine <= 5')" --config tiny_constrained |
        holds '.best.feasible and .best.cost <= 64 and
            (.notes | any(test("holds 3 rows and this problem needs 4, so 1 .* with 3 slack bits")))'
}

with_no_room_for_them_it_says_what_would_fit() {
    local model
    model=$(picnic_with "a: $everything <= 9" "b: $everything >= 2" 'c: 9 wine + 7 cake + 5 book <= 15')
    fails_with 2 'holds 3 rows and 18 variables; .* needs 5 rows.* would fit --config ulx3s_constrained, or' \
        solve "$model" --config tiny_constrained
}

a_given_weight_stays_as_it_is() {
    solve $picnic --penalty 2.5 | holds '.alpha == 2.5 and .settings.penalty == "given" and .best.cost == 70'
    # From a start that breaks a row, too low a weight never leads back. An adapting one does.
    local model
    model=$(picnic_with "most: $everything >= 9")
    fails_with 1 '"feasible":false' solve "$model" --penalty 0.001 --t-start 0.1
    solve "$model" --t-start 0.1 | holds '.best.feasible'
}

a_method_gives_the_slack_encoding_s_weight() {
    same "$(solve $picnic --penalty vlm | value .alpha)" \
        "$("$kiln" solve $picnic --moves flip --penalty vlm --iterations 1 --json | value .alpha || true)"
    solve $picnic --penalty mqc | holds '.alpha > 1 and .best.cost == 70'
}

too_large_a_weight_is_noted() {
    solve $picnic --config tiny_constrained --penalty 1e9 |
        holds '.alpha < 1e9 and (.notes | any(test("more than the core holds")))'
}

rounded_rows_admit_only_feasible_answers() {
    solve $picnic --weight-bits 4 --runs 20 |
        holds '(.runs | all(.feasible)) and (.quantisation.exact | not) and .quantisation.lossless_bits == 5 and
            (.notes | any(test("2 of the core.s rows had to be rounded to 4 bits")))'
}

quantise_takes_the_configuration() {
    "$kiln" quantise $picnic --config tiny_constrained --json | holds '.quantisation | .exact and .weight_bits == 5'
    fails_with 2 'no place for native rows' "$kiln" quantise $picnic --config tiny_constrained -o "$scratch/image"
}

the_core_stops_at_the_target() {
    solve $picnic --config tiny_constrained --backend cosim --target 70 --runs 1 |
        holds '.best.cost == 70 and .best.iterations < 10000'
}

knapsacks_end_close_to_their_optima() {
    local optimum
    optimum=$(grep "^$1," "$shared/data/lp/optima.csv" | cut -d , -f 3)
    solve "$shared/data/lp/$1.lp.gz" --config ulx3s_constrained |
        holds ".best.cost <= $optimum and .best.cost >= 0.995 * $optimum"
}

check it_finds_the_optimum
check it_finds_the_optimum --backend float
check it_finds_the_optimum --config tiny_constrained
check it_finds_the_optimum --config ulx3s_constrained --time-limit 60 --target 70
check a_configuration_chooses_the_engine
check hardware_gives_the_model_s_answers rtl
check hardware_gives_the_model_s_answers cosim
check a_group_goes_into_the_couplings
check an_equality_takes_two_rows
check a_row_too_many_gets_slack_bits
check with_no_room_for_them_it_says_what_would_fit
check a_given_weight_stays_as_it_is
check a_method_gives_the_slack_encoding_s_weight
check too_large_a_weight_is_noted
check rounded_rows_admit_only_feasible_answers
check quantise_takes_the_configuration
check the_core_stops_at_the_target
for name in qkp_100_25_1 qkp_100_50_2 qkp_200_75_1 qkp_300_25_1 qkp_300_50_2 mkp_5_100_00; do
    check_shared knapsacks_end_close_to_their_optima $name
done
