#!/usr/bin/env bash
# The tests reach at least 95% of a core with the array.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

line_coverage() {
    KILN_CONFIGS=tiny_array tests/cosim/coverage.sh "$BUILD/simulators/covered" "$scratch/coverage" \
        "$BUILD"/tests/array/test_array_{lockstep,registers}
}

check line_coverage
