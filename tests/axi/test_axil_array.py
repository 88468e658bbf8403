"""The array behind kiln_axil, in a simulator that shows unknown bits: reading one fails."""

import os
import sys
from pathlib import Path

import cocotb
from test_axil import MAP, Host, simulate

test = cocotb.test(timeout_time=1000, timeout_unit="us")


@test
async def no_register_is_unknown_after_reset(dut):
    host = await Host(dut, stall=0).reset()
    for word in range(MAP["REG_CONTROL"], MAP["REG_ARRAY_BESTS"] + 1):
        assert await host.read(word) == 0


# One pass on a grid, and then two passes.
@test
@cocotb.parametrize((("stall", "size"), [(0.5, 9), (0, 34)]))
async def jobs_equal_the_models(dut, stall, size):
    host = await Host(dut, stall).reset()
    await host.anneal(size, 12, "compare_array_with_model")


if __name__ == "__main__":
    parameters = {} if "KILN_NETLIST" in os.environ else {"CONFIG": '"tiny_array"'}
    simulate(Path(__file__).stem, parameters, *sys.argv[1:])
