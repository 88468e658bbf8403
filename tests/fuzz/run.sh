#!/usr/bin/env bash
# Usage: run.sh KILN FOLDER TARGET SECONDS
# Runs one fuzz target in FOLDER, seeded from the project's own files. Its corpus is kept there.
set -euo pipefail

kiln=$1 folder=$2 target=$3 seconds=$4
samples=tests/io/samples
corpus=$folder/corpus/$target
mkdir -p "$corpus"

case $target in
qaplib) cp $samples/*.dat "$corpus" ;;
tsplib) cp $samples/*tsp "$corpus" ;;
biqmac) cp $samples/*.sparse "$corpus" ;;
matrix | distances | coordinates)
    cp $samples/*.csv "$corpus"
    printf 'Title\n;1;2;3\n1;-;1,5;"2"\n2;;-;1.000,5\n3;;;-\n' >"$corpus/triangle"
    printf '[[0, 1],\n [2, 0]]\n' >"$corpus/brackets"
    ;;
json) cp $samples/*json "$corpus" ;;
scipy) printf '\0\2\2\3\3\3\0\2\3\0\1\1\1\2\3' >"$corpus/csr" ;;
solution) cp $samples/*.{sln,tour,bits,sol} "$corpus" ;;
npz | npy)
    for sample in ring4.atsp four.coo; do
        "$kiln" convert $samples/$sample -o "$corpus/$sample.npz" 2>/dev/null
        [[ $target == npz ]] || unzip -qo "$corpus/$sample.npz" -d "$corpus/$sample"
    done
    ;;
file)
    cp $samples/* "$corpus"
    gzip -n <$samples/kite5.tsp >"$corpus/gzip"
    iconv -f UTF-8 -t UTF-16 <$samples/four.qubo >"$corpus/utf16"
    ;;
*) cp $samples/*."$target" "$corpus" ;;
esac

ln -sf fuzzer "$folder/$target"
log=$folder/$target.log
if ! "$folder/$target" -max_total_time="$seconds" -max_len=2048 -timeout=20 \
    -dict=tests/fuzz/words.dict -artifact_prefix="$folder/$target-" "$corpus" 2>"$log"; then
    tail -n 60 "$log"
    exit 1
fi
echo "$target: $(tail -n 1 "$log")"
