#!/usr/bin/env bash
# The constrained engine behind a simulated board's serial line, which loses and damages bytes.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

settings=(docs/examples/picnic.lp --iterations 300 --runs 2 --json)
answers='[.runs[] | [.cost, .bits, .iterations]]'

# The board says which engine it has, and how many rows.
a_board_gives_the_model_s_answers() {
    "$BUILD/board/tiny_constrained/board" --lose 3000 --damage 3000 "$scratch/port" \
        "$kiln" solve "${settings[@]}" --backend serial --port "$scratch/port" >"$scratch/out"
    same "$(value "$answers" "$scratch/out")" \
        "$("$kiln" solve "${settings[@]}" --config tiny_constrained | value "$answers")"
    holds '.settings.moves == "constrained" and .best.cycles > 0' "$scratch/out"
}

check a_board_gives_the_model_s_answers
