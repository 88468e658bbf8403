#!/usr/bin/env bash
# Usage: sources.sh [RTL-FOLDER]
# Lists the Verilog files of kiln_top: itself, the shared modules and every engine's folder.
set -euo pipefail
export LC_ALL=C
shopt -s nullglob

rtl=${1:-rtl}
printf '%s\n' "$rtl/kiln_top.v" "$rtl"/shared/*.v
grep ^ENGINE "$rtl/engines.def" | cut -d '"' -f 2 | while read -r folder; do
    for file in "$rtl/$folder"/*.v; do echo "$file"; done
done
