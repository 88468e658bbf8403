#!/usr/bin/env bash
# Small problems for the study's tests.

# make_qap N SEED: prints a QAPLIB file with entries below 100.
make_qap() {
    awk -v n="$1" -v state="$2" 'BEGIN {
        print n
        for (i = 0; i < 2 * n * n; i++) {
            state = (state * 75 + 74) % 65537
            printf "%d%s", (i % (n * n) % (n + 1) ? state % 100 : 0), (i % n == n - 1 ? "\n" : " ")
        }
    }'
}
