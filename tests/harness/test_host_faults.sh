#!/usr/bin/env bash
# The tests of the host software can fail: each fault in a host_faults.txt fails the test named there.
source tests/support/tap.sh
unset MAKEFLAGS

# The faults go into a copy of the tree. It has the objects, so make compiles only the changed file.
built=$(realpath "$BUILD")
mkdir -p "$scratch/tree/build"
cp -a Makefile docs include rtl sim sw tests "$scratch/tree"
cp -a "$built/obj" "$scratch/tree/build"
ln -s "$built/board" "$scratch/tree/build"
cd "$scratch/tree" || exit
export BUILD=build KILN_SIMULATORS=$built/simulators CMOCKA_MESSAGE_OUTPUT=TAP

# run_test SOURCE [CASE]: leaves what it printed in $scratch/log.
run_test() {
    local program=$1 target=build/kiln
    [[ $1 == *.sh ]] || program=build/${1%.c} target=build/${1%.c}
    make --silent CFLAGS=-O1 "$target"
    KILN_CHECKS=${2:-} timeout 120 "$program" >"$scratch/log" 2>&1 || (($? != 124))
}

# failed [CASE]
failed() {
    grep -v '# SKIP' "$scratch/log" | grep -cE "^not ok.*${1:-}" || true
}

# sound_code_passes SOURCE [CASE]
sound_code_passes() {
    run_test "$@"
    grep -qE "^ok.*${2:-}" "$scratch/log"
    (($(failed) == 0))
}

# caught WHAT: the rest of the fault is in the loop's variables, too long for a test's name.
caught() {
    if (($(grep -oF -- "$sound" "$file" | wc -l) != 1)); then
        echo "'$sound' must occur exactly once in $file; bring host_faults.txt up to date"
        return 1
    fi
    cp "$file" "$scratch/sound"
    trap 'cp "$scratch/sound" "$file"' EXIT
    set +x
    text=$(<"$file")
    printf '%s\n' "${text/"$sound"/"$faulty"}" >"$file"
    set -x
    run_test "$test" "$case"
    (($(failed "$case") > 0))
}

sed '/^#/d; /^$/d; s/ @ /\t/g' tests/*/host_faults.txt >"$scratch/faults"

while read -r test case; do
    check sound_code_passes "$test" "$case"
done < <(cut -f 5 "$scratch/faults" | sort -u)

while IFS=$'\t' read -r what file sound faulty catcher; do
    read -r test case <<<"$catcher"
    check caught "$what"
done <"$scratch/faults"
