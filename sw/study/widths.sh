#!/usr/bin/env bash
# Usage: widths.sh KILN DATA FOLDER [OPTION...]
# Runs kiln compare on the paper's instances, prints the tables of docs/results/widths.md, and draws
# FOLDER/widths.svg. Finished cells are kept in FOLDER/cells.
set -euo pipefail

kiln=$1 data=$2 folder=$3
shift 3
options=("$@" --sweep 0 --json)
here=$(dirname "$0")

# compare_all NAME MOST_VARIABLES OPTION...: FOLDER/NAME.json gets a study for each instance.
compare_all() {
    local name=$1 files path
    files=$("$kiln" paper "$data" --max-variables "$2" --verify | cut -f 3)
    shift 2
    while read -r path; do
        echo "$name: $path" >&2
        # Status 1 only says that no run was feasible.
        "$kiln" compare "$path" "${options[@]}" "$@" || (($? == 1))
    done <<<"$files" >"$folder/$name.json"
}

# view FUNCTION NAME
view() {
    jq --raw-output --slurp -L "$here" "include \"widths\"; $1" "$folder/$2.json"
}

mkdir -p -- "$folder"
compare_all widths 400 --cells "$folder/cells"
compare_all quantisers 256 --cells "$folder/cells" --methods mqc,vlm,moc,auto --widths 4,6,8,10,12 \
    --quantisers whole,split,shift
compare_all errors 5000 --methods ub,mqc,vlm,momc,moc --widths "$(seq -s , 4 2 32)" --runs 1 --iterations 1

view arpd_section widths
view advice_section widths
view error_section errors
view quantiser_section quantisers
view plot_data widths | cat - "$here/widths.gnuplot" | gnuplot --default-settings >"$folder/widths.svg"
