#!/usr/bin/env bash
# Usage: results.sh KILN FOLDER
# Prints the tables of docs/results/constrained-core.md. FOLDER has the LP files and optima.csv.
set -euo pipefail
kiln=$1 folder=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

config=ulx3s_constrained
too_many_rows=mkp_10_100_00
mhz=$(sed -n "s/^SETTING(\"$config\", MHZ, \([0-9]*\)).*/\1/p" rtl/configs.def)

solve() {
    "$kiln" solve --json --threads 1 "$@" 2>/dev/null
}

# gap OPTIMUM ARGUMENT...: in per cent
gap() {
    solve "${@:2}" | jq "100 - 100 * .best.cost / $1" | xargs printf '%.3f'
}

# to_optimum OPTIMUM FILE ARGUMENT...: the median iterations and milliseconds over nine seeds. A miss
# counts as the whole limit. Then come the seeds that reached it, and the variables.
to_optimum() {
    local seed
    for seed in {1..9}; do
        solve "${@:2}" --target "$1" --seed "$seed" --time-limit 1
    done | jq -rs --argjson optimum "$1" 'def median: sort | .[length / 2 | floor];
        [(map(.total_iterations) | median), (map(.solver_seconds * 1000) | median),
         (map(select(.best.cost == $optimum)) | length), .[0].variables] | @tsv'
}

# knapsack SEED VARIABLES DENSITY CAPACITY-SHARE: as Billionnet and Soutif drew theirs.
knapsack() {
    awk -v state="$1" -v n="$2" -v density="$3" -v share="$4" '
        function draw(most) { state = state * 16807 % 2147483647; return 1 + state % most }
        BEGIN {
            print "Maximize\n profit:"
            for (i = 0; i < n; i++) if (draw(100) <= density) print " +", draw(100), "x" i
            print " + ["
            for (i = 0; i < n; i++) for (j = 0; j < i; j++)
                if (draw(100) <= density) print " +", 2 * draw(100), "x" i, "*", "x" j
            print " ] / 2\nSubject To\n capacity:"
            for (i = 0; i < n; i++) { weight = draw(50); total += weight; print " +", weight, "x" i }
            print " <=", int(total * share / 100), "\nBinary"
            for (i = 0; i < n; i++) print " x" i
            print "End"
        }'
}

echo '| instance | gap, no flags | gap in 2 s | optimum in 1 s | iterations to it | model, ms | core, ms | default engine, ms |'
echo '| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |'
while IFS=, read -r name _ optimum; do
    file=$folder/$name.lp.gz
    read -r iterations model_ms hits variables < <(to_optimum "$optimum" "$file" --config $config)
    read -r _ default_ms _ < <(to_optimum "$optimum" "$file")
    cycles=$((iterations * $(rtl/flow/cycles.sh $config "$variables")))
    printf '| %s | %s%% | %s%% | %d of 9 | %d | %.1f | %.1f | %.1f |\n' "$name" \
        "$(gap "$optimum" "$file" --config $config)" "$(gap "$optimum" "$file" --config $config --time-limit 2)" \
        "$hits" "$iterations" "$model_ms" "$(jq -n "$cycles / $mhz / 1000")" "$default_ms"
done < <(grep knapsack "$folder/optima.csv" | grep -v ^$too_many_rows)

optimum=$(grep ^$too_many_rows "$folder/optima.csv" | cut -d , -f 3)
printf '\n%s, no flags: %s%% with five rows in slack bits, %s%% with all ten native\n\n' $too_many_rows \
    "$(gap "$optimum" "$folder/$too_many_rows.lp.gz" --config $config)" \
    "$(gap "$optimum" "$folder/$too_many_rows.lp.gz" --moves constrained)"

seed=0
for variables in 100 200 320; do
    for density in 25 100; do
        for share in 3 20 50 90; do
            knapsack $((seed += 7919)) $variables $density $share >"$scratch/drawn.lp"
            best=$(solve "$scratch/drawn.lp" --time-limit 0.2 | jq .best.cost)
            gap "$best" "$scratch/drawn.lp" --config $config && echo
        done
    done
done | jq -rs '"\(length) drawn knapsacks, no flags, against the default engine in 0.2 s: " +
    "\(map(select(. <= 0)) | length) as good, worst gap \(max)%, least \(min)%"'
