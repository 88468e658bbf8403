#!/usr/bin/env bash
# kiln_top elaborates at the ends of its parameters' ranges, and beyond them each tool says why not.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

mapfile -t sources < <(rtl/sources.sh && ls rtl/bus/*.v)
top=kiln_top

# Each takes a configuration, and then NAME=VALUE for each parameter that differs from it.
with_verilator() {
    local settings=("CONFIG=\"$1\"" "${@:2}")
    verilator --lint-only -Wall -Irtl --top-module "$top" "${settings[@]/#/-G}" "${sources[@]}"
}

with_icarus() {
    local settings=("CONFIG=\"$1\"" "${@:2}")
    iverilog -g2005 -Irtl -t null -s "$top" "${settings[@]/#/-P$top.}" "${sources[@]}"
}

with_yosys() {
    local settings=("CONFIG=\"$1\"" "${@:2}")
    settings=("${settings[@]/=/ }")
    yosys -q -p "read_verilog -defer -Irtl ${sources[*]}; chparam ${settings[*]/#/-set } $top;
        hierarchy -check -top $top; proc; select -assert-none t:*latch*"
}

accepted() {
    with_verilator "$@"
    with_icarus "$@"
    with_yosys "$@"
}

# refused RULE CONFIG SETTING...
refused() {
    local tool
    for tool in verilator icarus yosys; do
        "with_$tool" "${@:2}" >"$scratch/log" 2>&1 && return 1
        grep "kiln_needs_$1" "$scratch/log"
    done
}

# through WRAPPER CHECK...: what kiln_top refuses, it can only have been passed.
through() {
    top=$1
    "${@:2}"
}

check accepted tiny SIZE=2 WEIGHT_BITS=2 BIAS_BITS=2 FIELD_BITS=2 ENERGY_BITS=2 LATENCY=5
check accepted tiny SIZE=3 LANES=8 WEIGHT_BITS=64 BIAS_BITS=64 FIELD_BITS=64 ENERGY_BITS=64 LATENCY=9
check accepted tiny_constrained SIZE=2 ROWS=1 WEIGHT_BITS=2 BIAS_BITS=2 FIELD_BITS=2 ENERGY_BITS=2 LATENCY=12
check accepted tiny_constrained ROWS=8 WEIGHT_BITS=16 FIELD_BITS=64 ENERGY_BITS=64 LATENCY=17

check refused a_CONFIG absent
check refused an_ENGINE tiny ENGINE=15
check refused SIZE tiny SIZE=1
check refused LANES tiny LANES=3
check refused WEIGHT_BITS tiny BIAS_BITS=1
check refused FIELD_BITS tiny FIELD_BITS=5
check refused ENERGY_BITS tiny ENERGY_BITS=65
check refused LATENCY tiny LATENCY=8
check refused LANES_up_to_8 tiny_perm LANES=16
check refused WEIGHT_BITS_up_to_32 tiny_perm FIELD_BITS=8

check accepted tiny_array SIZE=32 WEIGHT_BITS=2 BIAS_BITS=3 FIELD_BITS=3 ENERGY_BITS=3 RECORD_BITS=1
check accepted tiny_array WEIGHT_BITS=16 BIAS_BITS=31 FIELD_BITS=31 ENERGY_BITS=64
check refused SIZE_a_power_of_two tiny_array SIZE=96
check refused LANES_from_32 tiny_array LANES=16
check refused LANES_from_32 tiny_array LANES=256
check refused WEIGHT_BITS_up_to_16_and_FIELD tiny_array WEIGHT_BITS=10
check refused BIAS_BITS_equal tiny_array BIAS_BITS=9
check refused REPLICAS_and_LATENCY tiny_array REPLICAS=8

check through kiln_uart accepted tiny CLOCKS_PER_BIT=6 SIZE=5 LANES=4
check through kiln_uart refused CLOCKS_PER_BIT tiny CLOCKS_PER_BIT=3
check through kiln_uart refused CLOCKS_PER_BIT tiny CLOCKS_PER_BIT=5
check through kiln_uart refused SIZE tiny SIZE=1
check through kiln_uart refused LANES tiny LANES=3
check through kiln_uart refused FIELD_BITS tiny WEIGHT_BITS=9
check through kiln_wishbone refused ENERGY_BITS tiny ENERGY_BITS=65
check refused ROWS tiny_constrained ROWS=0
check refused WEIGHT_BITS_up_to_16 tiny_constrained WEIGHT_BITS=17 FIELD_BITS=20 ENERGY_BITS=20
check refused LATENCY_from_log2_ROWS tiny_constrained LATENCY=13
