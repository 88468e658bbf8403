#!/usr/bin/env bash
# Usage: measure.sh KILN
# Prints the CPU time and peak memory of `kiln check` on made-up files of growing size.
set -euo pipefail

kiln=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

qap() {
    awk -v n="$1" 'BEGIN { print n
        for (i = 1; i <= 2 * n * n; i++) printf "%d%s", rand() * 100, i % n ? " " : "\n" }'
}

tsp() {
    printf 'DIMENSION: %d\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n' "$1"
    awk -v n="$1" 'BEGIN { for (i = 1; i <= n; i++) print i, rand() * 1e4, rand() * 1e4 }'
}

# table ROWS COLUMNS
table() {
    awk -v n="$1" -v m="$2" 'BEGIN {
        for (i = 1; i <= n * m; i++) printf "%d%s", rand() * 200 - 100, i % m ? "," : "\n" }'
}

json() {
    awk -v n="$1" 'function list(key, count, kind,    i) {
            printf ", \"%s\": [", key
            for (i = 0; i < count; i++) printf "%s%d", i ? ", " : "",
                kind == "index" ? i % n : kind == "other" ? (i + 1 + int(i / n)) % n : rand() * 200 - 100
            printf "]"
        }
        BEGIN { printf "{\"version\": {\"bqm_schema\": \"3.0.0\"}, \"variable_type\": \"SPIN\", \"offset\": 0"
            list("variable_labels", n, "index"); list("linear_biases", n)
            list("quadratic_head", 10 * n, "index"); list("quadratic_tail", 10 * n, "other")
            list("quadratic_biases", 10 * n); print "}" }'
}

# A matrix of random bytes, after a header of 128.
npy() {
    printf '\x93NUMPY\1\0v\0%-117s\n' "{'descr': '|i1', 'fortran_order': False, 'shape': ($1, $1)}"
    head -c $(($1 * $1)) /dev/urandom
}

# Each node has ten edges to nodes of the half circle after it, so that no pair is listed twice.
graph() {
    awk -v n="$1" 'BEGIN { print n, 10 * n; step = int((n - 1) / 20)
        for (i = 0; i < n; i++) for (k = 0; k < 10; k++)
            print i + 1, (i + 1 + k * step + int(rand() * step)) % n + 1, 1 }'
}

# measure TITLE FILE ANSWER
measure() {
    local TIMEFORMAT='%3U %3S'
    { time command time -o memory -f %M "$kiln" check "$2" "$3" &>/dev/null; } 2>seconds
    paste seconds memory | awk -v title="$1" -v bytes="$(wc -c <"$2")" '{
        printf "| %s | %.2f | %.3f | %.0f |\n", title, bytes / 1e6, $1 + $2, $3 / 1e3 }'
}

cd "$scratch"
printf '| file | size, MB | CPU, s | memory, MB |\n| --- | ---: | ---: | ---: |\n'
for n in 100 1000; do
    qap $n >a.dat
    measure "QAPLIB, $n facilities" a.dat <(seq -s ' ' $n)
done
for n in 800 8000; do
    tsp $n >a.tsp
    measure "TSPLIB, $n cities" a.tsp <(seq -s ' ' $n)
done
for n in 2000 20000 200000; do
    graph $n >a.gset
    measure "Gset, $n nodes, $((10 * n)) edges" a.gset <(printf "%0${n}d" 0)
done
for n in 32 57; do
    qap $n | "$kiln" convert - -o a.npz
    measure ".npz, $((n * n)) variables, dense" a.npz <(seq -s ' ' $n)
done
for n in 1000 10000; do
    npy $n >a.npy
    measure ".npy, $n variables, dense int8" a.npy <(printf "%0${n}d" 0)
done
for n in 300 3000; do
    table $n $n >a.csv
    measure "CSV, $n variables, dense" a.csv <(printf "%0${n}d" 0)
done
for n in 500 5000; do
    (echo x,y && table $n 2) >a.csv
    measure "CSV, $n points" a.csv <(seq -s ' ' $n)
done
for n in 10000 100000; do
    json $n >a.json
    measure "dimod's JSON, $n variables, $((10 * n)) couplings" a.json <(printf "%0${n}d" 0)
done
