#!/usr/bin/env bash
# No register reads X after reset, in the smallest configuration of each engine.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

mapfile -t sources < <(rtl/sources.sh)

every_word_is_known() {
    iverilog -g2005 -Irtl -s after_reset -Pafter_reset.CONFIG="\"$1\"" -o "$scratch/bench" \
        tests/rtl/after_reset.v "${sources[@]}"
    same "$(vvp -n "$scratch/bench" | grep -v finish)" '256 words are known'
}

while read -r config; do
    check every_word_is_known "$config"
done < <(grep '^CONFIG("tiny' rtl/configs.def | cut -d '"' -f 2)
