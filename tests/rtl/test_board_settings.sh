#!/usr/bin/env bash
# The settings of a board's bitstream: its baud rate, its clock and its pins.
# shellcheck source=tests/support/tap.sh
source tests/support/tap.sh

echo 'Achieved output frequency: 24.000 MHz' >"$scratch/pll.v"
divider() { rtl/flow/divider.sh "$scratch/pll.v" "$1"; }
flow() { MAKEFLAGS='' make --silent BUILD="$scratch/build" "$@"; }

only_the_hosts_rates_are_built() {
    same "$(divider 2000000)" 12
    same "$(divider 115200)" 208
    fails_with 1 'BAUD must be one of.* 115200 .* 3000000' divider 4000000
    fails_with 1 'BAUD must be one of' divider 2e6
    fails_with 1 'BAUD must be one of' divider 200000
}

# clock_of CONFIG [SETTING...]
clock_of() {
    flow "$scratch/build/ecp5/$1/clock" CONFIG="$1" "${@:2}"
    cut -d ' ' -f 1 "$scratch/build/ecp5/$1/clock"
}

a_configuration_has_a_default_clock() {
    same "$(clock_of ulx3s_perm)" 50
    grep -F "SETTING(\"ulx3s_array\", MHZ, $(clock_of ulx3s_array))" rtl/configs.def
    same "$(clock_of ulx3s_array MHZ=60)" 60
}

# pins_of [REVISION=NAME]
pins_of() {
    flow "$scratch/build/ecp5/ulx3s/pins.lpf" "$@"
    grep '^[A-Z]' "$scratch/build/ecp5/ulx3s/pins.lpf"
}

the_revisions_differ_only_in_gpio0() {
    pins_of >"$scratch/old"
    grep -F '"wifi_gpio0_o" SITE "L2"' "$scratch/old"
    pins_of REVISION=v3.1.6 | diff - <(sed 's/"L2"/"F1"/' "$scratch/old")
    pins_of REVISION=v3.1.7 | diff - <(sed 's/"L2"/"F1"/' "$scratch/old")
    pins_of REVISION=v3.0.8 | diff - "$scratch/old"
    fails_with 2 'REVISION must be' flow "$scratch/build/ecp5/ulx3s/pins.lpf" REVISION=v3.1.4
}

check only_the_hosts_rates_are_built
check a_configuration_has_a_default_clock
check the_revisions_differ_only_in_gpio0
