#!/usr/bin/env bash
# A board whose serial bridge is that of Kiln 1.0.0, kept unchanged in release/, still works.
source tests/serial/board.sh

config=tiny board=$BUILD/board-protocol-1/board
random_qubo 17 >"$scratch/dense.qubo"

# it_is_driven "BOARD-OPTIONS" PATTERN: the pattern shows that the faults did happen.
it_is_driven() {
    equals_model "$1" "$scratch/dense.qubo" --preset paper --runs 3 --iterations 12 --seed 5 --verbose
    grep 'serial protocol 1:' "$scratch/log"
    grep -E "$2" "$scratch/log"
}

check it_is_driven '' ' 0 lost'
check it_is_driven '--lose 150 --damage 150 --seed 1' ' [1-9][0-9]+ lost'
check it_is_driven '--mid-run reset' ' 1 events'
