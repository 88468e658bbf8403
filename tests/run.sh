#!/usr/bin/env bash
# Usage: run.sh TEST...
# Runs programs that print TAP, one a core. Shows each one's processor time, skips and failures, and
# ends with the totals.
set -uo pipefail

export BUILD=${BUILD:-build} CMOCKA_MESSAGE_OUTPUT=TAP
logs=$BUILD/test-logs
rm -rf "$logs"
mkdir -p "$logs"

is_skip='^(not )?ok.*# SKIP'

run_one() {
    local test=$1 log=$logs/${1//\//_}.log status=0 TIMEFORMAT='%0U + %0S' seconds
    seconds=$({ time "$test" >"$log" 2>&1 </dev/null; } 2>&1) || status=$?
    if ! grep -E '^not ok' "$log" | grep -qvE "$is_skip"; then
        if ((status != 0)); then
            echo "not ok - exited with status $status" >>"$log"
        elif ! grep -qE '^(not )?ok' "$log"; then
            echo "not ok - ran no test" >>"$log"
        else
            printf 'pass  %s (%d s)\n' "$test" $((${seconds##*$'\n'}))
            grep -E "$is_skip" "$log" | sed 's/.*# SKIP/      skipped:/'
            return
        fi
    fi
    printf 'FAIL  %s\n%s\n' "$test" "$(grep -vE '^ok' "$log" | sed 's/^/      /')"
}

for test in "$@"; do
    while (($(jobs -rp | wc -l) >= $(nproc))); do
        wait -n
    done
    run_one "$test" &
done
wait

results=$(grep -ahE '^(not )?ok' "$logs"/*.log)
skipped=$(grep -cE "$is_skip" <<<"$results")
passed=$(grep -vE "$is_skip" <<<"$results" | grep -c '^ok')
failed=$(grep -vE "$is_skip" <<<"$results" | grep -c '^not ok')
echo "$passed passed, $failed failed, $skipped skipped" | sed 's/, 0 skipped//'
((failed == 0 && passed > 0))
