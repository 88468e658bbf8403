#!/usr/bin/env bash
# A configuration from a file: the command and the flow read it alike, and refuse it alike.
# shellcheck disable=SC2016  # jq's variables
source tests/support/tap.sh
source tests/study/problems.sh

qap=$scratch/four.dat file="$scratch/my core.kiln"
make_qap 4 1 >"$qap"
flow() { MAKEFLAGS='' make --silent BUILD="$scratch/build" "$@"; }

# write NAME [SED-SCRIPT]
write() { rtl/flow/config.sh "$1" | sed "${2:-}" >"$file"; }
answers() { "$kiln" solve "$1" --config "$2" --runs 2 --iterations 300 --json | value '[.settings.moves, (.runs[] | .cost, .iterations)]'; }

a_file_runs_as_its_named_twin() {
    write "$1"
    same "$(answers "$2" "$file")" "$(answers "$2" "$1")"
}

every_named_configuration_passes_the_rules() {
    local name
    grep ^CONFIG rtl/configs.def | cut -d '"' -f 2 | while read -r name; do
        write "$name"
        fails_with 2 'usage: kiln solve' "$kiln" solve --config "$file"
    done
}

the_files_widths_and_size_apply() {
    write tiny 's/weight_bits = 4/weight_bits=5 # one more\r/'
    "$kiln" solve "$qap" --config "$file" --json |
        holds --arg file "$file" '.config == $file and .quantisation.weight_bits == 5'
    write tiny 's/size = 18/size = 15/'
    fails_with 2 'my core.kiln holds 15 variables, and this problem needs 16' "$kiln" solve "$qap" --config "$file"
}

# both_refuse SED-SCRIPT MESSAGE
both_refuse() {
    write tiny "$1"
    fails_with 2 "$2" "$kiln" solve "$qap" --config "$file"
    fails_with 2 "$2" flow synth CONFIG="$file"
}

# a_core_that_cannot_be_built_is_refused NAME SED-SCRIPT MESSAGE
a_core_that_cannot_be_built_is_refused() {
    write "$1" "$2"
    fails_with 2 "$3" "$kiln" solve "$qap" --config "$file"
    # shellcheck disable=SC2046  # one word each
    fails_with 1 kiln_needs_ verilator --lint-only -Irtl --top-module kiln_top \
        $(rtl/flow/config.sh "$file" --defines) $(rtl/sources.sh)
}

a_missing_file_is_named() {
    fails_with 2 'cannot open the configuration no/such.kiln' "$kiln" solve "$qap" --config no/such.kiln
    fails_with 2 "no file and no configuration named 'nope'.* icebreaker" flow synth CONFIG=nope
}

a_board_gets_the_files_clock() {
    local clock=$scratch/build/ecp5/file-my_core/clock
    write tiny 's/mhz = 0/mhz = 36/'
    flow "$clock" CONFIG="$file"
    same "$(cut -d ' ' -f 1 "$clock")" 36
}

a_study_knows_a_file_by_its_content() {
    local study=("$kiln" compare "$qap" --methods moc --widths 4 --sweep 0 --runs 2 --cells "$scratch/cells")
    write tiny
    "${study[@]}" --config "$file" --json | holds '.cells[1].settings | test("--config .\\S+my core.kiln. ")'
    cp "$file" "$scratch/moved.kiln"
    same "$("${study[@]}" --config "$scratch/moved.kiln" --list | cut -f 2 | xargs)" 'done done'
    write tiny 's/field_bits = 8/field_bits = 9/'
    same "$("${study[@]}" --config "$file" --list | cut -f 2 | xargs)" 'done todo'
}

check a_file_runs_as_its_named_twin tiny "$qap"
check a_file_runs_as_its_named_twin tiny_perm "$qap"
check a_file_runs_as_its_named_twin tiny_array "$qap"
check every_named_configuration_passes_the_rules
check the_files_widths_and_size_apply
check both_refuse 's/format = 1/format = 2/' 'kiln:1: this is format 2'
check both_refuse 1d "kiln:1: a configuration begins with 'format = 1'"
check both_refuse 's/lanes/lines/' "kiln:4: there is no setting 'lines'"
check both_refuse 's/lanes/size/' 'kiln:4: size is set twice'
check both_refuse 's/= 18/= 1e3/' "kiln:3: size must be a whole number below a million, not '1e3'"
check both_refuse 's/= 18/= 18 19/' 'kiln:3: expected a line like'
check both_refuse 's/flip/sweep/' "kiln:2: the engine must be one of flip.* not 'sweep'"
check both_refuse /latency/d 'does not set latency'
check a_core_that_cannot_be_built_is_refused tiny 's/lanes = 2/lanes = 3/' 'power of two'
check a_core_that_cannot_be_built_is_refused tiny_array 's/bias_bits = 10/bias_bits = 9/' 'equal to field_bits'
check a_core_that_cannot_be_built_is_refused tiny_constrained 's/latency = 15/latency = 12/' 'a latency from'
check a_missing_file_is_named
check a_board_gets_the_files_clock
check a_study_knows_a_file_by_its_content
