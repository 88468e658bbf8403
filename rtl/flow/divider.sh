#!/usr/bin/env bash
# Usage: divider.sh PLL BAUD
# Prints the clock cycles in a serial bit, at the frequency that the generated PLL really makes.
set -euo pipefail

rates=$(sed -n 's/^RATE(\(.*\))/\1/p' sw/serial/rates.def)
if ! grep -qxF -- "$2" <<<"$rates"; then
    echo "BAUD must be one of the rates that the host can set: ${rates//$'\n'/ }" >&2
    exit 1
fi

mhz=$(sed -nE 's/.*(Achieved output frequency:|clock_out, \/\/) *([0-9.]+) MHz.*/\2/p' "$1")

awk -v mhz="$mhz" -v baud="$2" 'BEGIN {
    exact = baud + 0 > 0 ? mhz * 1e6 / baud : 0
    whole = int(exact + 0.5)
    if (whole < 6 || whole / exact < 0.985 || whole / exact > 1.015) {
        printf "A bit at %s baud is %.2f cycles of %s MHz, and must be within 1.5%% of a whole " \
            "number, 6 or more. Change MHZ or BAUD.\n", baud, exact, mhz >"/dev/stderr"
        exit 1
    }
    print whole
}'
