#!/usr/bin/env bash
# Usage: layers.sh [ROOT]
# Fails if a source includes a header from a folder that sw/layers.txt does not list above its own.
set -euo pipefail
cd "${1:-$(dirname "$0")/../..}"

grep -rnE --include='*.[ch]' --include='*.def' '^#include "[a-z]+/' sw sim | awk -F '"' '
    function folder(path) {
        sub(/^sw\//, "", path)
        sub(/\/[^\/]*$/, "", path)
        return path
    }
    function layer(name) {
        if (!(name in layers)) sub(/\/.*/, "/*", name)
        return name in layers ? layers[name] : 0
    }
    NR == FNR {
        if (!/^#/) layers[$0] = FNR
        next
    }
    {
        split($1, place, ":")
        own = folder(place[1])
        other = folder($2)
        if (other == own || other == "kiln") next
        if (!layer(own) || !layer(other) || layer(other) >= layer(own)) {
            printf "%s:%s: %s may not include %s; see sw/layers.txt\n", place[1], place[2], own, $2
            failed = 1
        }
    }
    END { exit failed }
' sw/layers.txt -
