#!/usr/bin/env bash
# What kiln compare finds and writes.
# shellcheck disable=SC2016  # jq's variables
source tests/support/tap.sh
source tests/study/problems.sh

qap=$scratch/eight.dat
make_qap 8 1 >"$qap"
"$kiln" compare "$qap" -o "$scratch/out" >"$scratch/table" 2>"$scratch/notes"
results=$scratch/out/results.json

crosses_six_methods_with_eight_widths() {
    holds '[.cells[] | select(.bits)] | (map(.method) | unique) == ["auto", "moc", "momc", "mqc", "ub", "vlm"]
        and (map(.bits) | unique) == [4, 6, 8, 10, 12, 16, 24, 32]
        and all(.runs == 20 and (.against_float or .feasible == 0))' "$results"
    holds '[.cells[] | select(.backend == "float")] | length == 6' "$results"
    holds '.advice | (.methods | length) == 6 and (.widths | length) == 8' "$results"
    test "$(grep '^## ' "$scratch/table" | tail -n 1)" = '## Advice'
}

calls_no_method_level_on_too_few_runs() {
    "$kiln" compare "$qap" --methods ub,auto --widths 16 --sweep 0 --runs 3 >"$scratch/few"
    grep -q '^| 16 .* auto: .* too few runs to tell .* ub: ' "$scratch/few"
}

uses_the_best_found_and_says_so() {
    holds '.reference_source == "best found" and .reference == ([.cells[].costs[] | values] | min)' "$results"
    tr '\n' ' ' <"$scratch/table" | grep -q 'best cost found in this study'
}

sees_the_penalty_erase_the_cost() {
    holds '.cells[] | select(.method == "ub" and .bits == 4) | .quantisation.cost_erased' "$results"
    holds '.cells[] | select(.method == "moc" and .bits == 32)
        | .quantisation.exact and (.against_float | IN("same", "unclear"))' "$results"
    test "$(grep -c 'e[+-]0[0-9]%' "$scratch/table")" = 0
    holds '.cells[] | select(.method == "mqc" and .bits == 32) | .feasible == 0 and .arpd == null' "$results"
}

advises_auto_and_counts_its_pilots() {
    holds '.advice.widths[] | select(.bits == 16) | .best == "auto" and .best_static != "auto"' "$results"
    holds 'all(.cells[]; (.method == "auto") == (.pilot_iterations > 0))' "$results"
    tr '\n' ' ' <"$scratch/table" | grep -q 'pilot runs that add at most'
}

# The 32-bit cell is copied from a narrower one, not run.
kiln_solve_repeats_a_cell() {
    local cell settings
    cell=$(jq --arg method "$1" --argjson bits "$2" '.cells[] | select(.method == $method and .bits == $bits)' "$results")
    read -ra settings < <(jq -r .settings <<<"$cell")
    "$kiln" solve "$qap" "${settings[@]}" --json |
        holds --argjson cell "$cell" '[.runs[] | if .feasible then .cost else null end] == $cell.costs'
}

csv_agrees_with_json() {
    "$kiln" compare "$qap" --cells "$scratch/out/cells" --csv | cmp - "$scratch/out/results.csv"
    jq -Rn '[inputs | split(",")] | .[0] as $keys | .[1:] | map([$keys, .] | transpose | map({(.[0]): .[1]}) | add)' \
        "$scratch/out/results.csv" |
        holds --slurpfile json "$results" '[., $json[0].cells] | transpose | all(.[0].method == .[1].method
            and ((.[0].arpd | tonumber? // -1) - (.[1].arpd // -1) | fabs) < 1e-9
            and .[0].against_float == (.[1].against_float // ""))'
}

report_stands_alone() {
    local report=$scratch/out/report.html label
    test "$(grep -c '<svg' "$report")" = 8
    for label in 'coupling bits' 'penalty weight' 'feasible runs' '>temperature<' '>offset<' 'One run of auto' \
        'The biases adapt' '>ub<'; do
        grep -q "$label" "$report"
    done
    test "$(grep -cE "<script|<link|src=|href=[\"'][^#]" "$report")" = 0
}

a_name_stays_text() {
    local file=$scratch/'<img onerror=x>&.dat'
    make_qap 3 1 >"$file"
    "$kiln" compare "$file" --methods moc --widths 8 -o "$scratch/named" --json | holds '.name == "<img onerror=x>&"'
    grep -q '&#60;img onerror=x&#62;&#38;' "$scratch/named/report.html"
    test "$(grep -c '<img' "$scratch/named/report.html")" = 0
}

report_survives_without_gnuplot() {
    PATH=/nonexistent "$kiln" compare "$qap" --cells "$scratch/out/cells" -o "$scratch/bare" 2>"$scratch/said"
    grep -q 'lacks plots: cannot start gnuplot' "$scratch/said"
    grep -q '<h2>Advice' "$scratch/bare/report.html"
}

enumerates_a_small_problem() {
    make_qap 4 2 >"$scratch/four.dat"
    "$kiln" compare "$scratch/four.dat" --methods 1,ub --sweep 0 --widths 4,32 --json | holds '
        .reference_source == "enumerated" and .valid_alpha_above > 1
        and ([.cells[] | select(.bits == 32) | .ground_state] == ["infeasible", "optimal"])
        and (.cells[] | select(.method == "ub" and .bits == 4) | .ground_state != "optimal")'
}

# On the paper's Q, whose C and G share no coupling, whole and split often agree.
compares_quantisers() {
    "$kiln" compare "$qap" --methods auto --widths 6 --sweep 0 --quantisers whole,split,shift --json |
        holds '[.cells[] | select(.bits) | .quantisation] | map(.quantiser) == ["whole", "split", "shift"]
            and (map(.relative_error) | unique | length) == 3'
}

takes_any_sense_and_sign() {
    printf '4 4\n1 2 1\n2 3 1\n3 4 1\n4 1 1\n' >"$scratch/ring.txt"
    "$kiln" compare "$scratch/ring.txt" --format gset --optimum 5 --widths 8 --json |
        holds '.maximise and .best_found == 4 and all(.cells[]; .arpd >= 20)
            and ([.cells[].method] | unique) == ["auto", "paper"]'
    printf 'p qubo 0 2 2 1\n0 0 -3\n1 1 -2\n0 1 4\n' >"$scratch/negative.qubo"
    "$kiln" compare "$scratch/negative.qubo" --json | holds '.reference == -3 and all(.cells[]; .arpd >= 0)'
    printf 'p qubo 0 2 2 1\n0 0 3\n1 1 2\n0 1 -4\n' >"$scratch/zero.qubo"
    "$kiln" compare "$scratch/zero.qubo" --json -o "$scratch/zero" |
        holds '.reference == 0 and .arpd_unit == "cost" and all(.cells[]; .arpd >= 0)'
}

flags_an_optimum_that_is_beaten() {
    "$kiln" compare "$qap" --cells "$scratch/out/cells" --optimum 1e9 >"$scratch/beaten"
    grep -q 'check that optimum' "$scratch/beaten"
}

has_status_1_when_nothing_is_feasible() {
    fails_with 1 'No run was feasible' "$kiln" compare "$qap" --methods 1 --sweep 0 --widths 8 -o "$scratch/none"
    holds '.reference == null and .advice.widths[0].best == null' "$scratch/none/results.json"
}

refuses_bad_options() {
    fails_with 2 "'mok' is not ub, " "$kiln" compare "$qap" --methods mok
    fails_with 2 'names moc twice' "$kiln" compare "$qap" --methods 'moc, moc'
    fails_with 2 "'3' is not a whole number from 4 to 48" "$kiln" compare "$qap" --widths 3,8
    fails_with 2 'between commas' "$kiln" compare "$qap" --widths 4,,8
    fails_with 2 "takes any of flip,array,sweep,tempering, not 'tabu'" "$kiln" compare "$qap" --engines tabu
    fails_with 2 'nearest' "$kiln" compare "$qap" --quantisers nearest
    fails_with 2 'needs a folder' "$kiln" compare "$qap" --cell 1
    fails_with 2 'from 1 to 70' "$kiln" compare "$qap" --cell 71 --cells "$scratch/unused"
    fails_with 2 'only one of' "$kiln" compare "$qap" --json --csv
    fails_with 2 'cannot write in the folder' "$kiln" compare "$qap" -o "$scratch/zero.qubo"
    fails_with 2 'no constraint' "$kiln" compare "$scratch/zero.qubo" --methods moc
}

opens_with_a_command_that_repeats_its_figures() {
    local command
    sed -n 3p "$scratch/table" | grep -E '^Use α = [0-9.]+, which auto finds for the conditioned cost, and [0-9]+ bits'
    command=$(value .advice.recommended.command "$results" | jq -r .)
    grep -qxF "    $command" "$scratch/table"
    eval "\"\$kiln\" ${command#kiln } --json" | holds --slurpfile study "$results" '$study[0] as $s
        | .quantisation.weight_bits == $s.advice.recommended.bits
        and (([.runs[].cost] | add / length / $s.reference - 1) * 100 - $s.advice.recommended.arpd | fabs) < 1e-6'
    holds '.advice.every_choice_is_poor == false' "$results"
}

# The sweep begins with MQC / 4 alone, which is never feasible.
the_sweep_grows_past_its_best_weight() {
    "$kiln" compare "$qap" --methods 1 --schedules auto --sweep 1 --widths 8,16 --runs 8 --json | holds '
        [.cells[] | select(.swept)] as $swept | .advice.recommended as $best
        | $best.alpha > ($swept | map(.alpha) | min) and $best.alpha < ($swept | map(.alpha) | max)
        and any($swept[]; .alpha == $best.alpha) and ($best.bits | IN(8, 16))'
}

crosses_weights_with_engines_and_schedules() {
    "$kiln" compare "$qap" --methods moc --engines flip,array,sweep,tempering --schedules paper,auto --widths 8 \
        --sweep 0 --runs 4 --iterations 500 --json | holds '[.cells[] | select(.bits == 8 and .done)]
        | (map([.engine, .schedule]) | unique | length) == 8 and (map(.settings) | unique | length) == 8
        and (map(.alpha) | unique | length) == 1 and (map(.costs) | unique | length) >= 6'
}

warns_when_every_choice_is_poor() {
    "$kiln" compare "$qap" --methods ub --sweep 0 --widths 32 --runs 4 --optimum 10 | grep 'every choice is poor'
}

# Linear costs, all negative, under a rule that at most one item is taken.
says_nothing_meaningless() {
    printf 'min\n -5 a - 4 b - 3 c\nst\n a + b + c = 1\nbinary\n a b c\nend\n' >"$scratch/one.lp"
    "$kiln" compare "$scratch/one.lp" --methods ub,vlm,1e12 --sweep 0 --widths 4,16 -o "$scratch/one" >"$scratch/said"
    holds 'all(.cells[]; .alpha > 0 and (.quantisation | (.exact and .cost_levels == 1) | not))' "$scratch/one/results.json"
    grep 'Left out.*: ub (-12)' "$scratch/said"
    grep '^| vlm .* exact | *all |' "$scratch/said"
    test "$(grep -cE '[0-9]{4}%|conditioned|auto' "$scratch/said")" = 0
}

check crosses_six_methods_with_eight_widths
check calls_no_method_level_on_too_few_runs
check uses_the_best_found_and_says_so
check sees_the_penalty_erase_the_cost
check advises_auto_and_counts_its_pilots
check kiln_solve_repeats_a_cell moc 8
check kiln_solve_repeats_a_cell vlm 32
check kiln_solve_repeats_a_cell auto 8
check opens_with_a_command_that_repeats_its_figures
check the_sweep_grows_past_its_best_weight
check crosses_weights_with_engines_and_schedules
check warns_when_every_choice_is_poor
check says_nothing_meaningless
check csv_agrees_with_json
check report_stands_alone
check a_name_stays_text
check report_survives_without_gnuplot
check enumerates_a_small_problem
check compares_quantisers
check takes_any_sense_and_sign
check flags_an_optimum_that_is_beaten
check has_status_1_when_nothing_is_feasible
check refuses_bad_options
