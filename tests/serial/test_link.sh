#!/usr/bin/env bash
# The host's link and the bridge apply each access once and in order, whatever the line does.
source tests/support/tap.sh

# exactly_once PROTOCOL "BOARD-OPTIONS" TRANSFERS LONGEST DELAY [PATTERN]: the pattern shows that the
# faults did happen.
exactly_once() {
    local faults
    read -ra faults <<<"$2"
    "$BUILD/scratchpad/board" "${faults[@]}" "$scratch/port" \
        "$BUILD/scratchpad/exercise" "$scratch/port" "${@:3:3}" 2>&1 | tee "$scratch/log"
    grep "protocol $1: every read was right" "$scratch/log"
    grep -E "${6:- 0 lost, 0 damaged}" "$scratch/log"
}

# These take the sequence numbers past their largest.
check exactly_once 2 '' 7 4000 0
check exactly_once 1 '--protocol 1' 2 3000 0

# A bus that is slower than the line fills the bridge's queue.
check exactly_once 2 '' 2 1000 1000
check exactly_once 1 '--protocol 1' 2 1000 1500

check exactly_once 2 '--lose 300 --seed 1' 4 500 3 ' [1-9][0-9]+ lost'
check exactly_once 2 '--damage 300 --seed 2' 4 500 3 ' [1-9][0-9]+ damaged'
check exactly_once 2 '--lose 2000 --outage 200 --seed 3' 4 1000 3 ' [1-9][0-9]{2,} lost'
check exactly_once 1 '--protocol 1 --lose 500 --damage 500 --seed 4' 2 500 3 ' [1-9][0-9]* lost'
