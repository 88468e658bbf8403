#!/usr/bin/env bash
# The proofs of docs/proofs.md, their covers, and planted faults that each must notice.
# ENGINE_DEPTH lengthens the bounded check. A failure leaves its waveform in build/formal.
source tests/support/tap.sh

prove() { tests/formal/prove.sh "$BUILD/formal" "$@"; }

# proved HARNESS DEPTH [NAME=VALUE...]
proved() {
    prove base "$2" "$1" "${@:3}"
    prove induction "$2" "$1" "${@:3}"
    prove cover 10 "$1" "${@:3}"
}

# bounded HARNESS DEPTH
bounded() {
    prove base "$2" "$1"
    prove cover "$2" "$1"
}

# notices ASSERTION STEP DEPTH HARNESS FILE SOUND FAULTY
notices() {
    local text
    text=$(<"rtl/$5")
    [[ $text == *"$6"* ]]
    cp -rT rtl "$scratch/rtl"
    printf '%s\n' "${text/"$6"/"$7"}" >"$scratch/rtl/$5"
    RTL=$scratch/rtl fails_with 1 "Assert failed .*$1" tests/formal/prove.sh "$scratch" "${@:2:3}"
}

check proved select 3 LANES=2 CYCLES=1
check proved select 5 LANES=4 CYCLES=4
check proved offset 2 FIELD_BITS=27
check proved control 3
check proved axil 3
check proved wishbone 3 PIPELINED=0
check proved wishbone 3 PIPELINED=1
check proved uart 3
check bounded queue 12
check bounded engine "${ENGINE_DEPTH:-28}"

check notices one_is_chosen base 4 select shared/kiln_select.v '(found_o && !first)' found_o
check notices ties_go base 4 select shared/kiln_select.v 'margin > margin_q' 'margin >= margin_q'
check notices 'it_(saturates|grows)' base 3 offset shared/kiln_offset.v '| {BITS{saturated_q}}' ''
check notices a_run_sees_no_write base 6 control shared/kiln_control.v 'write && !running_q' write
check notices write_response base 8 axil bus/kiln_axil_bridge.v '(bvalid_o && bready_i)' bvalid_o
check notices only_what_is_owed base 8 wishbone bus/kiln_wishbone_bridge.v 'S_ACK && master_waits' S_ACK
check notices a_good_crc induction 3 uart bus/kiln_uart_bridge.v ' && crc_q == 0' ''
check notices unchanged_and_in_order base 12 queue bus/kiln_access_queue.v 'if (discard_i) tail_q <= committed_q;' 'if (discard_i) tail_q <= tail_q;'
check notices a_flip_clears base 28 engine shared/kiln_run.v 'start_i || (step_i && moved_i)' start_i
