#!/usr/bin/env bash
# Sourced by the test scripts, which run from the project's root. A test is a function; `check`
# runs it under `set -e` and prints one TAP line.
# shellcheck disable=SC2034  # the scripts that source this file use the variables

BUILD=${BUILD:-build}
kiln=$(realpath "${KILN_COMMAND:-$BUILD/kiln}")
shared=${KILN_SHARED:-../shared}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# check FUNCTION [ARGUMENT...]. Where KILN_CHECKS is set, only those that match that pattern run.
check() {
    local output status
    [[ $* =~ ${KILN_CHECKS:-.} ]] || return 0
    output=$(
        exec 2>&1 </dev/null
        export KILN_CHECK=$1
        shopt -s inherit_errexit
        set -exo pipefail
        "$@"
    )
    status=$?
    if ((status == 0)); then
        echo "ok - $*"
    else
        echo "not ok - $*"
        tail -n 30 <<<"$output" | sed 's/^/# /'
    fi
}

# check_shared FUNCTION [ARGUMENT...]: skips where the public benchmark data is absent.
check_shared() {
    if [[ -d $shared/data ]]; then
        check "$@"
    else
        echo "ok # SKIP $* (needs $shared/data)"
    fi
}

# fails_with STATUS PATTERN COMMAND...: the command ends with STATUS and its messages match.
fails_with() {
    local wanted=$1 pattern=$2 status=0 messages
    shift 2
    messages=$("$@" 2>&1) || status=$?
    ((status == wanted)) && grep -qE -- "$pattern" <<<"$messages"
}

# The helpers below fail on empty input, which `jq -e` and a comparison of strings both accept.

# value [JQ-OPTION...] FILTER [FILE]: prints the filter's results, of which there must be at least
# one, and none false or null.
value() {
    local results
    results=$(jq --compact-output "$@") || return
    echo "$results"
    [[ -n $results ]] && ! grep -qxE 'false|null' <<<"$results"
}

# holds [JQ-OPTION...] FILTER [FILE]: the same, without printing.
holds() {
    value "$@" >/dev/null
}

# same TEXT TEXT
same() {
    [[ -n $1 && $1 == "$2" ]]
}

# differ TEXT TEXT
differ() {
    [[ -n $1 && -n $2 && $1 != "$2" ]]
}
