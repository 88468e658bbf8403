#!/usr/bin/env bash
# Exchanges random models with dimod and HiGHS, in both directions.
source tests/support/tap.sh

sw/scripts/venv.sh "$BUILD/venv/model" tests/model/requirements.txt

agrees() {
    KILN=$kiln "$BUILD/venv/model/bin/python" tests/model/other_readers.py "Exchange.test_$1"
}

check agrees kiln_reads_what_dimod_writes
check agrees kiln_reads_what_highs_writes
check agrees both_read_what_kiln_writes
