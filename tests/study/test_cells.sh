#!/usr/bin/env bash
# Stored cells: resuming, spreading, merging, and never reusing a stale one.
source tests/support/tap.sh
source tests/study/problems.sh

qap=$scratch/ten.dat
make_qap 10 3 >"$qap"
study=("$kiln" compare "$qap" --methods "moc,auto" --widths "6,24,32" --sweep 2 --schedules paper --runs 8)
"${study[@]}" --json --cells "$scratch/whole" >"$scratch/expected" 2>/dev/null

finished() {
    "$@" --list | awk -F '\t' '$2 == "done" { count++ } END { if (NR) print count + 0 }'
}

storing_changes_nothing() {
    "${study[@]}" --json --threads 1 | cmp - "$scratch/expected"
    test "$(finished "${study[@]}" --cells "$scratch/whole")" = 10
}

resumes_after_a_kill() {
    local cells=$scratch/killed process first identity
    "${study[@]}" --json --threads 1 --cells "$cells" >/dev/null &
    process=$!
    until first=$(compgen -G "$cells/*.json"); do
        kill -0 "$process"
    done
    kill -KILL "$process"
    wait "$process" || true
    (($(finished "${study[@]}" --cells "$cells") < 10))
    identity=$(stat -c %i "${first%%$'\n'*}")
    "${study[@]}" --json --cells "$cells" | cmp - "$scratch/expected"
    test "$(stat -c %i "${first%%$'\n'*}")" = "$identity"
}

# Each of the two job slots stands for a machine with a disk of its own.
spreads_over_gnu_parallel_and_merges() {
    "${study[@]}" --list | cut -f 1 |
        PARALLEL_HOME=$scratch parallel --will-cite --quote --jobs 2 \
            "${study[@]}" --threads 1 --cell {} --cells "$scratch/machine{%}"
    mkdir "$scratch/merged"
    cp "$scratch"/machine1/* "$scratch"/machine2/* "$scratch/merged"
    test "$(finished "${study[@]}" --cells "$scratch/merged")" = 10
    "${study[@]}" --json --cells "$scratch/merged" | cmp - "$scratch/expected"
}

reports_an_unfinished_study() {
    "${study[@]}" --cells "$scratch/part" --cell 1
    "${study[@]}" --cells "$scratch/part" --stored -o "$scratch/part-report" >"$scratch/partial"
    grep -q 'not run' "$scratch/partial"
    holds '[.cells[] | select(.done)] | length == 1' "$scratch/part-report/results.json"
}

# The temperature and the cooling rule are the paper preset's, so auto's four cells stay good.
a_changed_setting_reuses_nothing() {
    test "$(finished "${study[@]}" --cells "$scratch/whole" "${@:2}")" = "$1"
}

a_changed_number_reuses_nothing_but_a_changed_layout_all() {
    tr ' ' '\t' <"$qap" >"$scratch/tabs.dat"
    sed '2s/^0 [0-9]*/0 100/' "$qap" >"$scratch/edited.dat"
    test "$(finished "$kiln" compare "$scratch/tabs.dat" "${study[@]:3}" --cells "$scratch/whole")" = 10
    test "$(finished "$kiln" compare "$scratch/edited.dat" "${study[@]:3}" --cells "$scratch/whole")" = 0
}

a_spoilt_cell_is_run_again() {
    local cells=$scratch/spoilt file
    rm -rf "$cells"
    cp -r "$scratch/whole" "$cells"
    file=$(grep -l 'moc.*--weight-bits 6' "$cells"/*)
    sed -i "$1" "$file"
    "${study[@]}" --json --cells "$cells" 2>"$scratch/said" | cmp - "$scratch/expected"
    grep -q "${file##*/} is damaged" "$scratch/said"
}

shows_the_time_left_on_a_terminal() {
    local log=$scratch/terminal
    script --quiet --flush --command "timeout 2 '$kiln' compare '$qap' --iterations 20000000 --threads 1" "$log"
    grep -q 'cells to run: roughly' "$log"
    grep -qE 'cell 1 of 70 +[0-9]+%' "$log"
}

check storing_changes_nothing
check resumes_after_a_kill
check spreads_over_gnu_parallel_and_merges
check reports_an_unfinished_study
check a_changed_setting_reuses_nothing 0 --seed 77
check a_changed_setting_reuses_nothing 0 --runs 7
check a_changed_setting_reuses_nothing 0 --iterations 9999
check a_changed_setting_reuses_nothing 4 --t0-factor 1.000001
check a_changed_setting_reuses_nothing 4 --cooling step
check a_changed_setting_reuses_nothing 4 --quantisers shift
check a_changed_number_reuses_nothing_but_a_changed_layout_all
check a_spoilt_cell_is_run_again 's/"quantisation".*//'
check a_spoilt_cell_is_run_again 's/"costs":\[[^,]*,/"costs":[/'
check a_spoilt_cell_is_run_again 's/"algorithm":"./"algorithm":"x/'
check a_spoilt_cell_is_run_again 's/"format":1/"format":2/'
check shows_the_time_left_on_a_terminal
