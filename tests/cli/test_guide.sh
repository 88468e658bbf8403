#!/usr/bin/env bash
# The commands that the guide and the README show print the lines that stand below them.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

# Prints each line of a page's sample output, after its command's arguments and a tab.
samples() {
    awk '/^$|^```/ { arguments = "" }
        { sub(/^    /, "") }
        /^\$ / { arguments = sub(/^\$ (build\/)?kiln /, "") ? $0 : ""; next }
        arguments && $0 != "..." { print arguments "\t" $0 }' "$1"
}

shows_real_output() {
    local arguments line last='' words
    samples "$1" >"$scratch/samples"
    test -s "$scratch/samples"
    while IFS=$'\t' read -r arguments line; do
        if [[ $arguments != "$last" ]]; then
            read -ra words <<<"$arguments"
            "$kiln" "${words[@]/#build\//$scratch/}" >"$scratch/output"
            last=$arguments
        fi
        same "$line" "$(grep -Fxm 1 -- "$line" "$scratch/output")"
    done <"$scratch/samples"
}

check shows_real_output README.md
check shows_real_output docs/guide/tutorial.md
check shows_real_output docs/guide/your-problem.md
