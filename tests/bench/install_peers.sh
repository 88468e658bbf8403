#!/usr/bin/env bash
# Usage: install_peers.sh FOLDER
# Makes FOLDER a Python environment that holds the benchmark's peers, unless it already is one.
#
# Simulated bifurcation needs PyTorch. PyPI's build brings gigabytes of GPU libraries, so the build for
# processors comes from conda-forge (180 MB). Without micromamba, that one peer is left out.
set -euo pipefail

folder=$1
here=$(dirname "$0")
requirements=$here/requirements.txt
bifurcation=$here/requirements-bifurcation.txt

if [[ -n ${KILN_NO_INSTALL:-} ]] || ! command -v micromamba >/dev/null; then
    [[ -e $folder/bifurcation.txt ]] || echo "Simulated bifurcation is left out: it takes micromamba" >&2
    exec sw/scripts/venv.sh "$folder" "$requirements"
fi
cmp -s "$requirements" "$folder/requirements.txt" && cmp -s "$bifurcation" "$folder/bifurcation.txt" && exit 0

echo "Installing the peers into $folder" >&2
rm -rf "$folder"
micromamba create --quiet --yes --prefix "$(realpath -m "$folder")" --channel conda-forge \
    python=3.11 pip 'pytorch=2.13.0=cpu_generic*'
"$folder/bin/pip" install --no-compile --quiet --disable-pip-version-check -r "$requirements" -r "$bifurcation"
cp "$requirements" "$folder/requirements.txt"
cp "$bifurcation" "$folder/bifurcation.txt"
