#!/usr/bin/env bash
# Usage: measure.sh KILN
# The time and memory that a large model takes: 5,000 jobs for 20 agents, so 100,000 bits.
set -euo pipefail

kiln=$1
model=$(mktemp --suffix .lp)
trap 'rm -f "$model"' EXIT

awk -v jobs=5000 -v agents=20 -v products=500000 -v side_rows=100000 '
    function below(n) { state = (state * 16807) % 2147483647; return state % n }
    function any() { return "x_" below(agents) "_" below(jobs) }
    BEGIN {
        state = 1
        print "Minimize"
        for (j = 0; j < jobs; j++) for (a = 0; a < agents; a++) print " +", 10 + below(41), "x_" a "_" j
        print " + ["
        for (k = 0; k < products; k++) print " +", 2 + 2 * below(5), any(), "*", any()
        print " ] / 2\nSubject To"
        for (j = 0; j < jobs; j++) {
            for (a = 0; a < agents; a++) printf " + x_%d_%d", a, j
            print " = 1"
        }
        for (a = 0; a < agents; a++) {
            for (j = 0; j < jobs; j++) print " +", 5 + below(21), "x_" a "_" j
            print " <=", 14 * jobs / agents
        }
        for (k = 0; k < side_rows; k++) print " " any(), "+", any(), "+", any(), "+", any(), "+", any(), "<= 3"
        print "Binary"
        for (j = 0; j < jobs; j++) for (a = 0; a < agents; a++) print " x_" a "_" j
        print "End"
    }' >"$model"

echo "the file: $(($(stat -c %s "$model") / 1000000)) MB"
/usr/bin/time -f 'read and written again: %U s, %M kB' "$kiln" convert "$model" --to lp -o /dev/null
/usr/bin/time -f 'solved: %U s, %M kB' "$kiln" solve "$model" --threads 1 --iterations 3e8 |
    grep -E '^(problem|feasible|best cost)'
