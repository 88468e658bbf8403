#!/usr/bin/env bash
# Usage: cycles.sh CONFIG VARIABLES
# Prints the cycles that an iteration takes in a single-flip configuration.
set -euo pipefail

lanes=$(rtl/flow/config.sh "$1" lanes) latency=$(rtl/flow/config.sh "$1" latency)
echo $((($2 + lanes - 1) / lanes - 1 + latency))
