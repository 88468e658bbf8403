#!/usr/bin/env bash
# Usage: build.sh NAME FOLDER [VERILATOR-OPTION...]
# Builds FOLDER/NAME.so, unless it was built from these same sources. NAME is a configuration's name or
# tag (rtl/flow/config.sh), with "-waveform" after it for a simulator that can write one. The name
# "runtime" builds only FOLDER/runtime.a, Verilator's own library.
#
# KILN_RTL names another copy of rtl/, KILN_RUNTIME another folder for runtime.a, and
# KILN_SIM_CXXFLAGS replaces the optimisation flags.
set -euo pipefail

if (($# < 2)); then
    echo "usage: $0 NAME FOLDER [VERILATOR-OPTION...]" >&2
    exit 2
fi
name=$1
mkdir -p "$2"
folder=$(realpath "$2")
shift 2
options=("$@")
config=${name%-waveform}
sim=$(dirname "$(realpath "$0")")
rtl=$(realpath "${KILN_RTL:-$sim/../rtl}")
runtime=$(realpath -m "${KILN_RUNTIME:-$folder}")/runtime.a
read -ra compiler <<<"${CXX:-g++} -std=c++17 -fPIC -fvisibility=hidden -pthread -w"
read -ra optimisation <<<"${KILN_SIM_CXXFLAGS:--O2}"

# build_once FILE FINGERPRINT FUNCTION: the function leaves the file in an empty working folder.
# Whoever comes second waits, and then finds it done.
build_once() (
    local file=$1 fingerprint=$2
    exec 9>>"$file.sources"
    flock 9
    [[ -f $file && $(<"$file.sources") == "$fingerprint" ]] && exit
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    "$3"
    : >"$file.sources"
    cp "$(basename "$file")" "$file.new"
    mv "$file.new" "$file"
    echo "$fingerprint" >"$file.sources"
)

find_verilator() {
    local tool
    for tool in verilator "${compiler[0]}"; do
        if ! command -v "$tool" >/dev/null; then
            echo "$tool is not installed; on Debian: apt-get install verilator g++" >&2
            exit 1
        fi
    done
    include=$(verilator --getenv VERILATOR_ROOT)/include
    compiler+=(-I"$include" -I"$include/vltstd")
}

# Little time is spent in the runtime, so it is compiled the quickest way.
build_runtime() {
    printf '#include "%s.cpp"\n' verilated verilated_threads >runtime.cpp
    "${compiler[@]}" -O0 -c runtime.cpp
    ar rcs runtime.a runtime.o
}

need_runtime() {
    find_verilator
    mkdir -p "$(dirname "$runtime")"
    build_once "$runtime" "$(verilator --version)" build_runtime
}

build_simulator() {
    echo "Building the simulator '$name'; this is done once." >&2
    need_runtime
    local trace=0 coverage=0 extra=()
    if [[ $name != "$config" ]]; then
        trace=1
        options+=(--trace --trace-max-array 0 --timescale 1ns/1ns)
        extra+=(verilated_vcd_c.cpp)
    fi
    if [[ ${options[*]} == *--coverage* ]]; then
        coverage=1
        extra+=(verilated_cov.cpp)
    fi
    verilator --cc -O3 --x-assign fast --x-initial unique --Mdir . --top-module kiln_top -Wno-fatal \
        -DKILN_TRACE -GCONFIG="\"${config%%-*}\"" -I"$rtl" "${options[@]}" "${verilog[@]}"

    # Two translation units: most of a small file's time would go on Verilator's headers.
    printf '#include "%s"\n' "${extra[@]}" shim.cpp >fast.cpp
    local file
    for file in V*.cpp; do
        case $file in
        *Slow.cpp | *Syms.cpp) echo "#include \"$file\"" >>slow.cpp ;;
        *) echo "#include \"$file\"" >>fast.cpp ;;
        esac
    done
    compiler+=(-I. -I"$sim" -DVM_TRACE="$trace" -DVM_COVERAGE="$coverage")
    "${compiler[@]}" -O0 -c slow.cpp
    "${compiler[@]}" "${optimisation[@]}" -c fast.cpp
    "${compiler[@]}" -shared -s -Wl,-z,defs fast.o slow.o "$runtime" -o "$name.so"
}

if [[ $name == runtime ]]; then
    need_runtime
    exit
fi
defines=$(KILN_RTL=$rtl bash "$sim/../rtl/flow/config.sh" "$config" --defines)
# shellcheck disable=SC2206  # one word each
options+=($defines)

export LC_ALL=C
shopt -s nullglob
mapfile -t verilog < <(bash "$rtl/sources.sh" "$rtl")
fingerprint=$(cat - "${verilog[@]}" "$rtl"/{.,*}/*.vh "$sim"/{build.sh,shim.cpp,simulator.h} \
    <<<"${options[*]} ${optimisation[*]}" | sha256sum)
build_once "$folder/$name.so" "$fingerprint" build_simulator
