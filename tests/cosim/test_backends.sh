#!/usr/bin/env bash
# --backend rtl and cosim, as a user meets them.
# shellcheck disable=SC2016  # jq's variables
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

office=tests/io/samples/office4.dat
paper=(--preset paper --penalty moc)

answers() {
    "$kiln" solve "$@" --json | value '[.runs[] | [.bits, .cost, .iterations]]'
}

every_back_end_gives_the_same_runs() {
    local model
    model=$(answers "$@" --runs 3)
    same "$(answers "$@" --runs 3 --backend rtl --threads 1)" "$model"
    same "$(answers "$@" --runs 3 --backend cosim --threads 3)" "$model"
}

the_papers_instance_runs_in_lockstep() {
    "$kiln" solve "$shared/data/$1" "${paper[@]}" --backend cosim --runs 1 --json >"$scratch/run"
    holds --argjson m "$2" '.config == "icebreaker" and .best.feasible and .best.iterations == $m * $m' \
        "$scratch/run"
}

wide_couplings_choose_a_wider_core() {
    "$kiln" solve $office --preset paper --penalty 1000001 --backend cosim --json |
        holds '.config == "standard" and .best.cycles > 0'
}

a_time_limit_aborts_the_run() {
    "$kiln" solve $office "${paper[@]}" --backend cosim --iterations 100000000000 --runs 1 \
        --time-limit 0.3 --json >"$scratch/run" || (($? == 1))
    holds '.runs[0].iterations < 100000000000' "$scratch/run"
}

a_misfit_is_told_what_would_fit() {
    echo 'p qubo 0 300 300 0' >"$scratch/300.qubo"
    seq 0 299 | awk '{ print $1, $1, -1 }' >>"$scratch/300.qubo"
    fails_with 2 'icebreaker holds 256 variables.*needs 300.*--config standard' \
        "$kiln" solve "$scratch/300.qubo" --moves flip --backend rtl --config icebreaker
    fails_with 2 'holds 16 bits a coupling.*needs 20.*--config standard' \
        "$kiln" solve $office "${paper[@]}" --backend rtl --config da1 --weight-bits 20
    fails_with 2 "no configuration is named 'nope'.*icebreaker" \
        "$kiln" solve $office "${paper[@]}" --backend rtl --config nope
}

with_waveform() {
    "$kiln" solve $office "${paper[@]}" --backend cosim --config tiny --iterations 50 --runs 2 \
        --waveform "$1"
}

a_waveform_is_written_plain_or_compressed() {
    with_waveform "$scratch/run.vcd" || (($? == 1))
    with_waveform "$scratch/run.vcd.gz" || (($? == 1))
    grep -E '^[$]timescale 1ns ' "$scratch/run.vcd"
    grep -E '^ *[$]var wire +11 .* energy_q ' "$scratch/run.vcd"
    (($(grep -c '^#' "$scratch/run.vcd") > 2 * 2 * 50 * 13))
    cmp <(sed '1,/enddefinitions/d' "$scratch/run.vcd") \
        <(gzip -dc "$scratch/run.vcd.gz" | sed '1,/enddefinitions/d')
}

a_long_waveform_keeps_its_end_unless_piped() {
    local solve=("$kiln" solve "$office" "${paper[@]}" --backend rtl --config tiny --iterations 6000
        --runs 1 --waveform)
    "${solve[@]}" "$scratch/long.vcd"
    "${solve[@]}" /dev/fd/3 3>&1 >/dev/null | cat >"$scratch/whole.vcd"
    (($(wc -c <"$scratch/whole.vcd") > 110000000 && $(wc -c <"$scratch/long.vcd") < 101000000))
    head -n 1 "$scratch/long.vcd" | grep 'Only the end'
    grep -m 1 enddefinitions "$scratch/long.vcd"
    cmp <(tail -c 1000000 "$scratch/long.vcd") <(tail -c 1000000 "$scratch/whole.vcd")

    # Its first time gives every signal a value.
    cmp <(awk '$1 == "$var" { print $4 } /enddefinitions/ { exit }' "$scratch/long.vcd" | sort -u) \
        <(awk '/^#/ && times++ { exit } times && /^b/ { print $2 } times && /^[01]/ { print substr($0, 2) }' \
            "$scratch/long.vcd" | sort -u)
}

a_waveform_that_cannot_be_written_is_an_error() {
    fails_with 2 'cannot write .*/absent/run.vcd: No such file' with_waveform "$scratch/absent/run.vcd"
    fails_with 2 'cannot write /dev/full: No space' with_waveform /dev/full
}

a_missing_simulator_is_explained() {
    local solve=("$kiln" solve "$office" "${paper[@]}" --backend rtl)
    fails_with 2 'set KILN_HOME' env KILN_HOME="$scratch" "${solve[@]}"
    fails_with 2 'cannot load a simulator' env KILN_SIMULATORS="$scratch" "${solve[@]}"

    cp "$BUILD/simulators/tiny.so" "$scratch/icebreaker.so"
    fails_with 3 'another size' env KILN_SIMULATORS="$scratch" "${solve[@]}"

    mkdir "$scratch/checkout"
    cp -r rtl sim "$scratch/checkout"
    fails_with 2 'absent-compiler is not installed' \
        env KILN_HOME="$scratch/checkout" CXX=absent-compiler "${solve[@]}"
}

the_driver_needs_no_library() {
    "${CC:-cc}" -std=c99 -O2 -ffreestanding -fno-stack-protector -nostdinc -nostdlib -r -Iinclude \
        -isystem "$("${CC:-cc}" -print-file-name=include)" sw/driver/*.c -o "$scratch/driver.o"
    nm "$scratch/driver.o" | grep kiln_driver_set_permutation
    [[ -z $(nm -u "$scratch/driver.o") ]]
}

check every_back_end_gives_the_same_runs $office "${paper[@]}"
check every_back_end_gives_the_same_runs tests/io/samples/kite5.tsp --moves flip --config icebreaker
check every_back_end_gives_the_same_runs tests/io/samples/four.qubo --moves flip --config tiny
check every_back_end_gives_the_same_runs $office --moves flip --config icebreaker --search tempering
check_shared the_papers_instance_runs_in_lockstep qaplib/had12.dat 144
check_shared the_papers_instance_runs_in_lockstep tsplib/gr17.tsp 256
check wide_couplings_choose_a_wider_core
check a_time_limit_aborts_the_run
check a_misfit_is_told_what_would_fit
check a_waveform_is_written_plain_or_compressed
check a_long_waveform_keeps_its_end_unless_piped
check a_waveform_that_cannot_be_written_is_an_error
check a_missing_simulator_is_explained
check the_driver_needs_no_library
