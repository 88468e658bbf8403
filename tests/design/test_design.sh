#!/usr/bin/env bash
# What kiln design chooses and writes, by its estimates. test_design_tools.sh runs the tools.
# shellcheck disable=SC2016  # jq's variables
source tests/support/tap.sh
source tests/study/problems.sh

qap="$scratch/5 <b>.dat" out=$scratch/out results=$scratch/out/results.json
make_qap 5 1 >"$qap"
design() { "$kiln" design --estimate --runs 16 --iterations 400 "$@"; }
design "$qap" --part ecp5-85f -o "$out" >"$scratch/text"

recommends_the_least_time_times_area() {
    holds '(.candidates | map(select(.fits and .targets_missed == 0)) | min_by(.seconds_to_solution * .logic_cells))
        as $best | .recommended | [.engine, .lanes, .weight_bits, .luts] == ($best | [.engine, .lanes, .weight_bits, .luts])
        and .luts > 1000 and (.synthesised | not)' "$results"
    holds '[.engines[].engine] == ["flip", "permutation", "array"]' "$results"
}

# follows_the_goal GOAL KEY
follows_the_goal() {
    cp -r "$out" "$scratch/$1"
    design "$qap" --part ecp5-85f -o "$scratch/$1" --goal "$1" --json |
        holds --arg key "$2" '.recommended[$key] == ([.candidates[] | select(.fits and .targets_missed == 0)[$key]] | min)'
}

its_command_solves_the_problem() {
    local command
    command=$(value '.problems[0].command' "$results" | jq -r .)
    eval "\"\$kiln\" ${command#kiln } --json" |
        holds --slurpfile design "$results" '$design[0] as $d | .settings.moves == $d.recommended.engine and ([.runs[].cost] | min) <= $d.problems[0].target'
}

the_top_is_the_recommended_core() {
    local top=problem_5__b__annealer
    grep -F ".LANES($(value .recommended.lanes "$results"))" "$out/$top.v"
    grep -F ".WEIGHT_BITS($(value .recommended.weight_bits "$results"))" "$out/$top.v"
    # shellcheck disable=SC2046  # one word each
    (cd "$out" && verilator --lint-only -Wall -Iverilog --top-module $top $(sed -n 's/^ *- \(.*\.v\)$/\1/p' $top.core))
}

the_report_opens_with_advice_and_marks_estimates() {
    sed -n 3p "$scratch/text" | grep '^For 5 <b> on the ecp5-85f, build the'
    grep -m 1 '<strong>\|<p>' "$out/report.html" | grep 'For 5 &#60;b&#62; on the ecp5-85f, build .* an estimated'
    test "$(grep -c '<svg' "$out/report.html")" = 4
    test "$(grep -cE "<b>|<script|<link|src=" "$out/report.html")" = 0
}

a_second_run_reuses_its_cells() {
    cp "$results" "$scratch/first.json"
    touch "$scratch/stamp"
    design "$qap" --part ecp5-85f -o "$out" --json | holds --slurpfile first "$scratch/first.json" '. == $first[0]'
    test -z "$(find "$out/cells" -type f -newer "$scratch/stamp")"
}

# chain VARIABLES COUPLING: a QUBO whose couplings are all of one magnitude.
chain() {
    awk -v n="$1" -v w="$2" 'BEGIN {
        print "p qubo 0", n, n, n - 1
        for (i = 0; i < n; i++) print i, i, -1
        for (i = 1; i < n; i++) print i - 1, i, w
    }'
}

one_core_serves_several_problems() {
    chain 12 7 >"$scratch/wide.qubo"
    chain 30 1 >"$scratch/long.qubo"
    design "$scratch"/{wide,long}.qubo --part ice40-up5k -o "$scratch/both" --json |
        holds '(.recommended | [.engine, .size, .weight_bits]) == ["flip", 30, 4] and (.problems | length) == 2'
}

# Rounding to few bits loses the small couplings, and with them the optimum.
a_width_that_loses_quality_is_passed_over() {
    awk 'BEGIN {
        print "p qubo 0 22 22 11"
        for (i = 0; i < 22; i++) print i, i, -1
        for (i = 0; i < 22; i += 2) print i, i + 1, i ? 3 : 500
    }' >"$scratch/steep.qubo"
    design "$scratch/steep.qubo" --part ice40-up5k -o "$scratch/steep" --json |
        holds '.recommended.weight_bits >= 7 and (.engines[0].widths[0].verdict | IN("worse", "unusable"))'
}

inequalities_get_rows() {
    printf 'max\n 5 a + 4 b + 3 c + 6 d\nst\n w: 40 a + 31 b + 22 c + 53 d <= 95\nbinary\n a b c d\nend\n' >"$scratch/sack.lp"
    design "$scratch/sack.lp" --part ecp5-25f --engines constrained --bus wishbone -o "$scratch/sack" --json |
        holds '(.recommended | [.engine, .size, .rows]) == ["constrained", 4, 1] and .problems[0].target == 12'
    grep -F 'kiln_wishbone #(' "$scratch/sack/sack_annealer.v"
}

# says_what_is_short VARIABLES PATTERN
says_what_is_short() {
    chain "$1" 1 >"$scratch/large.qubo"
    fails_with 1 "$2" design "$scratch/large.qubo" --part ice40-up5k --engines flip -o "$scratch/$1" --json
    holds '.recommended == null and (.shortage | .resource == "block_rams" and .needed > .usable)' "$scratch/$1/results.json"
    test ! -e "$scratch/$1/config.kiln"
}

refuses_bad_options() {
    local usual=("$kiln" design "$qap" -o "$scratch/unused" --part ecp5-25f)
    fails_with 2 'must name one of ice40-up5k, ecp5-25f' "${usual[@]}" --part ice40
    fails_with 2 'add -o DIR' "$kiln" design "$qap" --part ecp5-25f
    fails_with 2 "takes serial, axil or wishbone, not 'pci'" "${usual[@]}" --bus pci
    fails_with 2 'route needs --bus serial' "${usual[@]}" --bus axil --route
    fails_with 2 'none of these suits' "${usual[@]}" --engines constrained --estimate
    fails_with 2 'optimum is for one problem' "${usual[@]}" "$qap" --optimum 1
}

check recommends_the_least_time_times_area
check follows_the_goal fastest seconds_to_solution
check follows_the_goal smallest logic_cells
check its_command_solves_the_problem
check the_top_is_the_recommended_core
check the_report_opens_with_advice_and_marks_estimates
check a_second_run_reuses_its_cells
check one_core_serves_several_problems
check a_width_that_loses_quality_is_passed_over
check inequalities_get_rows
check says_what_is_short 700 'nothing fits: .* block RAMs where 30 can be used; --part ecp5-45f would do'
check says_what_is_short 3000 'no part that Kiln knows would do'
check refuses_bad_options
