#!/usr/bin/env bash
# The lockstep check catches each fault that is planted in the constrained engine.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

export KILN_SIMULATORS=$BUILD/simulators/faulty-constrained CMOCKA_MESSAGE_OUTPUT=TAP
lockstep_tests=$BUILD/tests/constrained/test_row_lockstep

sleeping_faults_pass() {
    KILN_FAULT=0 "$lockstep_tests"
}

# caught NUMBER WHAT
caught() {
    grep -qm 1 'co-simulation mismatch' < <(KILN_FAULT=$1 "$lockstep_tests" 2>&1)
}

check sleeping_faults_pass
number=0
while read -r what; do
    number=$((number + 1))
    check caught $number "$what"
done < <(sed '/^#/d; s/ @ .*//' tests/constrained/faults.txt)
