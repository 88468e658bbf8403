#!/usr/bin/env bash
# Usage: manual.sh RESULTS
# Puts the finished parts into docs/results/benchmarks.md, and redraws the plot if A to C are all there.
set -euo pipefail

results=$1
cat "$results"/*.md | sw/study/splice.sh docs/results/benchmarks.md
if [[ -f $results/a.csv && -f $results/b.csv && -f $results/c.csv ]]; then
    awk 'NR == 1 || FNR > 1' "$results"/[abcfg].csv >docs/results/benchmarks.csv
    gnuplot --default-settings tests/bench/plot.gnuplot >"$results/plot.svg"
    cp "$results/plot.svg" docs/results/benchmarks.svg
fi
