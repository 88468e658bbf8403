#!/usr/bin/env bash
# Usage: answers.sh KILN GROUP
# Runs each command of answers/GROUP.txt, and prints its exit status and JSON on one line, without
# the times. The output of Kiln 1.0.0 is kept in answers/GROUP.jsonl.
set -euo pipefail

kiln=$(realpath "$1") group=$2
here=$(dirname "$(realpath "$0")")
board=$(realpath -m "${BUILD:-build}/board/icebreaker/board")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$here/problems.sh" "$folder"
cd "$folder"

grep '^[a-z]' "$here/answers/$group.txt" | while read -ra words; do
    command=("$kiln" "${words[@]}" --json)
    [[ ${words[*]} != *"--backend serial"* ]] || command=("$board" port "${command[@]}" --port port)
    status=0
    output=$("${command[@]}" 2>messages </dev/null) || status=$?
    ((status <= 1)) || cat messages >&2
    echo "{\"command\": \"${words[*]}\", \"status\": $status, \"output\": ${output:-null}}"
done | jq --compact-output '
    def short: if .permutation? and (.bits | length) > 64 then del(.bits) else . end;
    del(.output.seconds, .output.solver_seconds) | (.output | .best?, .runs[]? | objects) |= short'
