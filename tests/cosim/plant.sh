#!/usr/bin/env bash
# Usage: plant.sh FAULTS CONFIG FOLDER [VERILATOR-OPTION...]
# Builds FOLDER/CONFIG.so from a copy of the RTL that holds every fault in the table. Fault n, from
# 1, wakes up when KILN_FAULT is n, so one build serves for them all.
set -euo pipefail
faults=$1 config=$2 folder=$3

rm -rf "$folder/rtl"
mkdir -p "$folder"
cp -r rtl "$folder/rtl"

number=0
while IFS=$'\t' read -r what file sound faulty; do
    number=$((number + 1))
    text=$(<"$folder/rtl/$file")
    if [[ $text != *"$sound"* || $text == *"$sound"*"$sound"* ]]; then
        echo "$faults: $what: '$sound' must occur exactly once in rtl/$file" >&2
        exit 1
    fi
    switch="\$c1(\"([] { static const char *n = getenv(\\\"KILN_FAULT\\\"); static const int fault = n ? atoi(n) : 0; return fault; }() == $number)\")"
    printf '%s\n' "${text%%"$sound"*}($switch ? ($faulty) : ($sound))${text#*"$sound"}" >"$folder/rtl/$file"
done < <(sed '/^#/d; s/ @ /\t/g' "$faults")

KILN_RTL=$folder/rtl KILN_SIM_CXXFLAGS=-O1 sim/build.sh "$config" "$folder" -Wno-lint "${@:4}"
