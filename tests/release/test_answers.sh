#!/usr/bin/env bash
# Usage: test_answers.sh [GROUP...]
# Seeded commands still give the answers that Kiln 1.0.0 gave, to the last digit.
source tests/support/tap.sh

answers=tests/release/answers

# The list of differences can be longer than `check` would show.
answers_are_as_recorded() {
    tests/release/answers.sh "$kiln" "$1" >"$scratch/now"
    jq --null-input --raw-output --slurpfile recorded "$answers/$1.jsonl" --slurpfile now "$scratch/now" \
        --from-file tests/release/differences.jq >"$scratch/differences"
    [[ ! -s $scratch/differences ]]
}

(($#)) || mapfile -t groups < <(basename -s .txt "$answers"/*.txt)
for group in "$@" "${groups[@]}"; do
    : >"$scratch/differences"
    check answers_are_as_recorded "$group"
    sed 's/^/# /' "$scratch/differences"
done
