#!/usr/bin/env bash
# kiln.core under FuseSoC: by itself, and as a dependency of a user's design.
source tests/support/tap.sh

root=$PWD
PATH=$(realpath "$BUILD/venv/fusesoc/bin"):$PATH
export XDG_CONFIG_HOME=$scratch/config XDG_CACHE_HOME=$scratch/cache XDG_DATA_HOME=$scratch/data

# A copy, since the build folder may hold other copies of the core.
mkdir "$scratch/kiln"
cp -r kiln.core rtl "$scratch/kiln"
cd "$scratch" || exit

run() { fusesoc --cores-root kiln --cores-root user run "$@"; }

mkdir user
cat >user/user.core <<'END'
CAPI=2:
name: ::user:1
filesets:
  rtl: {files: [user.v], file_type: verilogSource, depend: ["::kiln"]}
targets:
  default: {filesets: [rtl], toplevel: user, flow: lint, flow_options: {tool: verilator}}
END
cat >user/user.v <<'END'
module user (input clk, rst_n, rx, output tx, open, irq);
  kiln_uart #(.CONFIG("tiny")) u_kiln (clk, rst_n, rx, tx, open, irq);
endmodule
END

it_lists_every_source_and_this_version() {
    diff <(grep -oE 'rtl/\S+\.vh?' kiln/kiln.core | sort) \
        <(cd kiln && find rtl -name '*.v' ! -path 'rtl/boards/*' -o -name '*.vh' | sort)
    grep -Fx "name: ::kiln:$(sed -n 's/^#define KILN_VERSION "\(.*\)"/\1/p' "$root/include/kiln/base.h")" \
        kiln/kiln.core
}

it_lints() {
    run --target lint kiln --CONFIG "$1"
}

another_core_can_depend_on_it() {
    run user
}

check it_lists_every_source_and_this_version
check it_lints icebreaker
check it_lints tiny_perm
check it_lints tiny_constrained
check it_lints tiny_array
check another_core_can_depend_on_it
