#!/usr/bin/env bash
# Usage: problems.sh FOLDER
# Writes the made-up problems whose answers are recorded. Changing one voids its records.
set -euo pipefail

cp "$(dirname "$0")"/stored/*.npz "$1"
cd "$1"

# made_up SEED SIZE STATEMENTS: awk's own random numbers differ between its versions.
made_up() {
    awk -v state="$1" -v n="$2" "
        function draw(range) { state = state * 16807 % 2147483647; return state % range }
        BEGIN { $3 }"
}

# qap SEED SIZE RANGE IS_SYMMETRIC
qap() {
    made_up "$1" "$2" "print n
        for (matrix = 0; matrix < 2; matrix++) for (i = 0; i < n; i++) for (j = 0; j < n; j++) {
            entry[i, j] = !$4 ? draw($3) : i == j ? 0 : i > j ? entry[j, i] : draw($3)
            printf \"%d%s\", entry[i, j], j < n - 1 ? \" \" : \"\n\"
        }"
}

# tsp SEED SIZE
tsp() {
    printf '%s\n' "TYPE: TSP" "DIMENSION: $2" "EDGE_WEIGHT_TYPE: EUC_2D" NODE_COORD_SECTION
    made_up "$1" "$2" 'for (i = 1; i <= n; i++) { x = draw(1000); print i, x, draw(1000) }'
}

# atsp SEED SIZE
atsp() {
    printf '%s\n' "TYPE: ATSP" "DIMENSION: $2" "EDGE_WEIGHT_TYPE: EXPLICIT" \
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX" EDGE_WEIGHT_SECTION
    made_up "$1" "$2" 'for (i = 0; i < n; i++) for (j = 0; j < n; j++) print i == j ? 0 : 1 + draw(500)'
}

# qubo SEED SIZE PERCENT_FILLED COEFFICIENT
qubo() {
    echo "# vartype=BINARY"
    made_up "$1" "$2" "for (i = 0; i < n; i++) for (j = i; j < n; j++)
        if (i == j || draw(100) < $3) printf \"%d %d %.12g\n\", i, j, $4"
}

qap 1 7 30 1 >symmetric7.dat
qap 2 12 100 1 >symmetric12.dat
qap 3 30 100 1 >symmetric30.dat
qap 4 8 50 0 >general8.dat
qap 5 22 50 0 >general22.dat
qap 6 14 3000000 0 >large-entries14.dat
tsp 7 10 >cities10.tsp
tsp 8 40 >cities40.tsp
tsp 9 130 >cities130.tsp
atsp 10 9 >directed9.atsp
atsp 11 45 >directed45.atsp
qubo 12 60 100 'draw(201) - 100' >dense60.coo
qubo 13 200 2 'draw(41) - 20' >sparse200.coo
qubo 14 40 60 '(draw(20001) - 10000) / 700' >fractional40.coo
qubo 15 30 100 '(draw(2001) - 1000) * 1000003' >large-entries30.coo
made_up 16 150 'print n, 3 * n
    for (i = 0; i < n; i++) for (k = 0; k < 3; k++) {
        j = (i + 1 + 20 * k + draw(20)) % n
        print i + 1, j + 1, 2 * draw(2) - 1
    }' >graph150.gset
