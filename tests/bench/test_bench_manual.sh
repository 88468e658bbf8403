#!/usr/bin/env bash
# make bench-manual's script, on a copy of the page.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

fills_in_a_section_and_plots_every_part() {
    mkdir -p "$scratch"/{docs/results,results}
    cp docs/results/benchmarks.md "$scratch/docs/results"
    ln -s "$PWD/sw" "$PWD/tests" "$scratch"
    local part heading
    heading=$(head -n 1 docs/results/benchmarks.csv)
    cd "$scratch" || return
    for part in a b c; do
        printf '%s\n' "$heading" "$part,toy,Kiln flip,0,0.002,0.001,0.003,5,9,0.001,length 4" \
            "$part,toy,OpenJij,0,2,2,inf,0,9,0.1,length 4" >"results/$part.csv"
    done
    printf '## B. Sparse graphs\n\nA new table.\n' >results/b.md
    tests/bench/manual.sh results

    grep -qx 'A new table.' docs/results/benchmarks.md
    grep -qx '## Method' docs/results/benchmarks.md
    [[ $(wc -l <docs/results/benchmarks.csv) == 7 ]]
    [[ $(grep -o '[ABC]: toy' docs/results/benchmarks.svg | sort -u | wc -l) == 3 ]]
}

check fills_in_a_section_and_plots_every_part
