#!/usr/bin/env bash
# Usage: current_tools.sh FOLDER
# Installs recent versions of Yosys and Verilator from conda-forge, unless FOLDER has them already.
# With FOLDER/bin first in PATH, every make target uses them. Without micromamba it installs nothing.
set -euo pipefail

packages=(yosys=0.69 verilator=5.052)
mkdir -p "$1"
folder=$(realpath "$1")

exec 9>>"$folder/installed"
flock 9
[[ $(<"$folder/installed") != "${packages[*]}" ]] || exit 0
if [[ -n ${KILN_NO_INSTALL:-} ]] || ! command -v micromamba >/dev/null; then
    echo "Not installing ${packages[*]}: that takes micromamba, and KILN_NO_INSTALL unset" >&2
    exit 0
fi

echo "Installing ${packages[*]} into $folder (1.6 GB)" >&2
rm -rf "${folder:?}"/{bin,environment}
micromamba create --quiet --yes --prefix "$folder/environment" --channel conda-forge "${packages[@]}"

# The environment also has a make, a Python and a Perl, which must not hide the system's.
mkdir "$folder/bin"
ln -sr "$folder"/environment/bin/{yosys,yosys-smtbmc,verilator,verilator_coverage} "$folder/bin"
echo "${packages[*]}" >"$folder/installed"
