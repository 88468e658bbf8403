#!/usr/bin/env bash
# Usage: package.sh CONFIG BUS NAME FOLDER
# Makes FOLDER a FuseSoC core that needs nothing else: the top NAME.v, NAME.core, config.kiln, and
# Kiln's Verilog in verilog/. BUS is serial, axil or wishbone.
set -euo pipefail
export LC_ALL=C

config=$1 bus=$2 name=$3 folder=$4
rtl=$(dirname "$(realpath "$0")")/..
mhz=$(bash "$rtl/flow/config.sh" "$config" mhz)
((mhz > 0)) || mhz=24

case $bus in
serial) wrapper=kiln_uart own=CLOCKS_PER_BIT own_value=$((mhz / 2)) remark="2 Mbaud at $mhz MHz" ;;
axil) wrapper=kiln_axil own= ;;
wishbone) wrapper=kiln_wishbone own=PIPELINED own_value=0 remark='1 for pipelined cycles' ;;
*) echo "unknown bus '$bus': use serial, axil or wishbone" >&2 && exit 2 ;;
esac

parameters=$(bash "$rtl/flow/config.sh" "$config" --parameters)
ports=$(sed -n '/^) ($/,/^);$/p' "$rtl/bus/$wrapper.v" | sed '1d; $d')
mapfile -t sources < <(bash "$rtl/sources.sh" "$rtl" && ls "$rtl"/bus/*.v)
mkdir -p "$folder/verilog"
install -m 644 "${sources[@]}" "$rtl"/*.vh "$folder/verilog"
[[ $config -ef $folder/config.kiln ]] || bash "$rtl/flow/config.sh" "$config" >"$folder/config.kiln"

# Turns NAME VALUE lines into a list of connections.
connect() { sed -E 's/^([^ ]+) (.*)/      .\1(\2),/; $s/,$//'; }

{
    echo "// Kiln's $(bash "$rtl/flow/config.sh" "$config" engine) engine, behind $wrapper."
    printf '`default_nettype none\n\nmodule %s ' "$name"
    [[ $own ]] && printf '#(\n    parameter %s = %s  // %s\n) ' "$own" "$own_value" "$remark"
    printf '(\n%s\n);\n  %s #(\n' "$ports" "$wrapper"
    connect <<<"$parameters${own:+$'\n'$own $own}"
    echo '  ) u_kiln ('
    sed -nE 's/^ *(in|out)put +wire +(\[.*\] *)?([a-z_]+).*/\3 \3/p' <<<"$ports" | connect
    printf '  );\nendmodule\n\n`default_nettype wire\n'
} >"$folder/$name.v"

cat >"$folder/$name.core" <<END
CAPI=2:
name: ::$name:0
description: A Kiln annealer behind $wrapper

filesets:
  rtl:
    file_type: verilogSource-2005
    files:
$(cd "$rtl" && printf '      - verilog/%s: {is_include_file: true}\n' ./*.vh | sed 's,/\./,/,')
$(printf '      - verilog/%s\n' "${sources[@]##*/}")
      - $name.v

targets:
  default:
    description: the sources, for a core that depends on this one
    filesets: [rtl]
    toplevel: $name

  lint:
    description: $name through Verilator's lint
    filesets: [rtl]
    toplevel: $name
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
END
