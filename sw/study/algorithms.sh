#!/usr/bin/env bash
# Usage: algorithms.sh KILN DATA [INSTANCE...]
# Prints the tables of docs/results/algorithms.md: the paper's five weights under four algorithms and
# two schedules. The cells are those of kiln compare --engines --schedules, with no rounding.
# shellcheck disable=SC2016  # jq's variables
set -euo pipefail

kiln=$1 data=$2
shift 2
(($#)) || set -- had12 rou12 gr17
declare -A optima=([had12]=1652 [had14]=2724 [rou12]=235528 [rou15]=354210 [gr17]=2085 [gr21]=2707)

# entry FILE OPTIMUM OPTION...: the ARPD, and the feasible runs unless all are.
entry() {
    { "$kiln" solve "$1" "${@:3}" --runs 20 --json 2>/dev/null || (($? == 1)); } |
        jq --raw-output --argjson optimum "$2" '[.runs[] | select(.feasible) | .cost] as $costs
            | if $costs == [] then "none" else
                (($costs | add / length / $optimum - 1) * 1000 | round | "\(. / 10 | floor).\(. % 10)")
                + if ($costs | length) < 20 then " (\($costs | length))" else "" end end'
}

for instance; do
    file=$(find "$data/" -name "$instance.dat" -o -name "$instance.tsp" | head -n 1)
    variables=$("$kiln" solve "$file" --preset paper --runs 1 --iterations 1 --json 2>/dev/null | jq .variables) || (($? == 1))
    printf '## %s\n\n| algorithm | schedule | MQC | MOC | MOMC | VLM | UB |\n' "$instance"
    echo '| --- | --- | ---: | ---: | ---: | ---: | ---: |'
    for schedule in paper auto; do
        for engine in flip array sweep tempering; do
            options=(--preset "$schedule" --iterations $((variables * variables)) --moves "${engine/tempering/flip}")
            [[ $engine == tempering ]] && options+=(--search tempering)
            [[ $engine == array ]] && options+=(--weight-bits 16)
            printf '| %s | %s |' "$engine" "$schedule"
            for weight in mqc moc momc vlm ub; do
                figure=$(entry "$file" "${optima[$instance]}" "${options[@]}" --penalty $weight)
                printf ' %s |' "${figure:?}"
            done
            echo
        done
    done
    echo
done
