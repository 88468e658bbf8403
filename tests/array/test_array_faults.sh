#!/usr/bin/env bash
# The array keeps its timing contract, and lockstep or an assertion catches each planted fault.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

export KILN_SIMULATORS=$BUILD/simulators/faulty-array KILN_CONFIGS=tiny_array CMOCKA_MESSAGE_OUTPUT=TAP

# A failed assertion aborts the program.
ulimit -c 0

sleeping_faults_break_no_assertion() {
    KILN_FAULT=0 "$BUILD/tests/array/test_array_lockstep"
    KILN_FAULT=0 "$BUILD/tests/array/test_array_registers"
}

# caught NUMBER WHAT
caught() {
    local report='co-simulation mismatch'
    if [[ $2 =~ ^([a-z_]+): ]]; then
        report="Assertion failed in .*\.${BASH_REMATCH[1]}:"
    fi
    grep -qm 1 "$report" < <(KILN_FAULT=$1 "$BUILD/tests/array/test_array_lockstep" 2>&1)
}

check sleeping_faults_break_no_assertion
number=0
while read -r what; do
    number=$((number + 1))
    check caught $number "$what"
done < <(sed '/^#/d; s/ @ .*//' tests/array/faults.txt)
