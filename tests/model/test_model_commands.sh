#!/usr/bin/env bash
# Every command on a model, as a user runs it.
source tests/support/tap.sh

bakery=docs/examples/bakery.lp
optimum=411
values='{"bread": 4, "buns": 6, "tarts": 3, "small_oven": 0, "large_oven": 1}'

an_answer_is_given_by_name_and_checked() {
    "$kiln" solve $bakery --json -o "$scratch/best.sol" |
        holds ".best | .cost == $optimum and .values == $values and .broken_rows == []"
    "$kiln" solve $bakery | grep -E '^values +bread=[0-9]+ buns='
    same "$("$kiln" check $bakery "$scratch/best.sol")" "feasible, cost $optimum"
}

broken_rows_are_named_with_their_amounts() {
    printf 'bread 9\nsmall_oven 1\ntarts 1\n' >"$scratch/bad.sol"
    fails_with 1 'sweet is under by 2' "$kiln" check $bakery "$scratch/bad.sol"
    ("$kiln" check $bakery "$scratch/bad.sol" --json || true) |
        holds '[.broken_rows[] | [.name, .side, .amount]] ==
            [["minutes", "over", 30], ["flour", "over", 1.5], ["sweet", "under", 2]]'
    printf 'min\n x\nst\n low: x + y <= 1\n high: x + y >= 2\nbin\n x y\nend\n' >"$scratch/no.lp"
    fails_with 1 '^broken rows +(low is over|high is under) by [12]' "$kiln" solve "$scratch/no.lp"
}

single_flips_get_the_slack_encoding() {
    "$kiln" solve tests/io/samples/crates.lp --moves flip --json |
        holds '.best.cost == 4 and (.best.bits | length) == .variables and
            any(.notes[]; contains("slack encoding"))'
}

a_model_survives_conversion() {
    "$kiln" convert $bakery -o "$scratch/copy.lp"
    "$kiln" solve "$scratch/copy.lp" --json | holds ".best.values == $values"
    "$kiln" convert tests/io/samples/crates.mps -o "$scratch/slack.npz"
    "$kiln" solve "$scratch/slack.npz" --json | holds '.best.cost == -4'
    fails_with 2 'give the weight' "$kiln" convert "$scratch/slack.npz" -o "$scratch/g.lp"
}

# other_formats_convert_to_lp SAMPLE
other_formats_convert_to_lp() {
    "$kiln" convert "tests/io/samples/$1" -o "$scratch/from.lp"
    same "$("$kiln" solve "$scratch/from.lp" --json | value '[.sense, .best.cost]')" \
        "$("$kiln" solve "tests/io/samples/$1" --json | value '[.sense, .best.cost]')"
}

row_weights_are_checked_and_reach_the_engine() {
    "$kiln" solve $bakery --moves constrained --row-weights 'minutes=700,fl*=3,sweet=2' --json \
        --iterations 100 --backend float >"$scratch/weighed" || (($? == 1))
    holds '(.alpha - 700 | fabs) < 7' "$scratch/weighed"
    fails_with 2 "there is no row 'flower'" "$kiln" solve $bakery --row-weights flower=1
    fails_with 2 'a positive number' "$kiln" solve $bakery --row-weights flour=0
}

the_studies_show_both_encodings() {
    "$kiln" penalty $bakery --json |
        holds '.slack_bits > 0 and .native.rows == 3 and .native.bits.vlm < .bits.vlm'
    "$kiln" quantise $bakery --preset paper --weight-bits 12 --penalty mqc --json |
        holds '(.quantisation.exact | not) and .native.quantisation.exact'
    "$kiln" compare $bakery --methods vlm,native-vlm --widths 16 --sweep 0 --runs 4 --json |
        holds '[.cells[] | [.method, .done, (.settings | contains("--moves flip"))]] | unique ==
            [["native-vlm", true, false], ["vlm", true, true]]'
}

the_manuals_program_runs() {
    # shellcheck disable=SC2016  # the backticks are Markdown's
    sed -n '/^```c$/,/^```$/{//!p}' docs/constraints.md >"$scratch/example.c"
    cc -Wall -Wextra -Werror -Iinclude "$scratch/example.c" "$BUILD/libkiln.so" -o "$scratch/example"
    ln -s "$(realpath "$BUILD/libkiln.so")" "$scratch/libkiln.so.1"
    same "$(LD_LIBRARY_PATH=$scratch "$scratch/example")" $'tent = 1\ntins = 2'
    "$kiln" solve $bakery | grep -Fx "$(sed -n 's/^    \(values  .*\)/\1/p' docs/constraints.md)"
}

# reaches_permutation_moves FILE KIND OPTIMUM
reaches_permutation_moves() {
    "$kiln" solve "$shared/data/$1" --target "$3" --threads 1 --json |
        holds ".settings.moves == \"permutation\" and .best.cost == $3 and
            any(.notes[]; startswith(\"this is a $2\"))"
}

check an_answer_is_given_by_name_and_checked
check broken_rows_are_named_with_their_amounts
check single_flips_get_the_slack_encoding
check a_model_survives_conversion
for sample in office4.dat ring4.atsp four.gset four.coo; do
    check other_formats_convert_to_lp $sample
done
check row_weights_are_checked_and_reach_the_engine
check the_studies_show_both_encodings
check the_manuals_program_runs
check_shared reaches_permutation_moves lp/had12.lp.gz QAP 1652
check_shared reaches_permutation_moves npz/gr17.npz TSP 2085
