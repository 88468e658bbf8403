"""kiln_axil under cocotbext-axi's manager, with every channel stalled at random.

Run as a program, with a build folder and the Verilog sources, it simulates and prints TAP.
"""

import ctypes
import itertools
import os
import random
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import cocotb
from cocotb.clock import Clock
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp

HEADER = (Path(__file__).parents[2] / "include/kiln/registers.h").read_text()
MAP = {
    name: int(value, 16) for name, value in re.findall(r"KILN_(\w+) (0x\w+)U", HEADER)
}

c_bool, c_void_p, c_uint8, c_uint32 = (
    ctypes.c_bool,
    ctypes.c_void_p,
    ctypes.c_uint8,
    ctypes.c_uint32,
)
Read = ctypes.CFUNCTYPE(c_bool, c_void_p, c_uint8, ctypes.POINTER(c_uint32))
Write = ctypes.CFUNCTYPE(c_bool, c_void_p, c_uint8, c_uint32)


class Bus(ctypes.Structure):
    _fields_ = [("read", Read), ("write", Write), ("context", c_void_p)]


class Host:
    def __init__(self, dut, stall=0.3):
        self.dut = dut
        self.after_start = None
        dut.aresetn.value = 0
        Clock(dut.aclk, 10, "ns").start(start_high=False)
        bus = AxiLiteBus.from_prefix(dut, "s_axi")
        self.axi = AxiLiteMaster(bus, dut.aclk, dut.aresetn, reset_active_level=False)
        out, back = self.axi.write_if, self.axi.read_if
        for channel in (
            out.aw_channel,
            out.w_channel,
            out.b_channel,
            back.ar_channel,
            back.r_channel,
        ):
            channel.set_pause_generator(
                random.random() < stall for _ in itertools.count()
            )

    async def reset(self):
        self.dut.aresetn.value = 0
        await ClockCycles(self.dut.aclk, 2)
        self.dut.aresetn.value = 1
        return self

    async def read(self, word):
        reply = await self.axi.read(4 * word, 4)
        assert reply.resp == AxiResp.OKAY
        return int.from_bytes(reply.data, "little")

    async def write(self, word, value):
        reply = await self.axi.write(4 * word, value.to_bytes(4, "little"))
        assert reply.resp == AxiResp.OKAY

    async def anneal(self, size, iterations, function="compare_with_model"):
        """Has the C driver make a run, which must equal the model's."""
        failures = []

        @resume
        async def access(word, value):
            try:
                if not isinstance(value, int):
                    value[0] = await self.read(word)
                    return True
                await self.write(word, value)
                if (
                    self.after_start
                    and word == MAP["REG_CONTROL"]
                    and value & MAP["CONTROL_START"]
                ):
                    await self.after_start()
            except AssertionError as failure:  # it cannot pass through C
                failures.append(failure)
            return not failures

        def callback(_context, word, value):
            return access(word, value)

        compare = ctypes.CDLL(os.environ["KILN_AXI_HOST"])[function]
        compare.restype = ctypes.c_char_p
        bus = Bus(Read(callback), Write(callback))
        seed = random.getrandbits(31)
        verdict = await bridge(
            lambda: compare(ctypes.byref(bus), seed, size, iterations)
        )()
        if failures:
            raise failures[0]
        assert verdict == b""


test = cocotb.test(timeout_time=500, timeout_unit="us")


@test
async def the_core_describes_itself(dut):
    host = await Host(dut).reset()
    assert (await host.read(MAP["REG_IDENTITY"])).to_bytes(4, "big") == b"KILN"
    assert await host.read(MAP["REG_VERSION"]) == MAP["MAP_VERSION"]
    assert await host.read(MAP["REG_CAPACITY"]) == 2 << 16 | 18
    assert list((await host.read(MAP["REG_WIDTHS"])).to_bytes(4, "little")) == [
        4,
        6,
        8,
        11,
    ]
    assert await host.read(0xFF) == 0


@test
@cocotb.parametrize((("stall", "size"), [(0, 18), (0.4, 7), (0.8, 4)]))
async def a_run_equals_the_models_beside_another_reader(dut, stall, size):
    host = await Host(dut, stall).reset()
    reads = 0

    async def keep_reading():
        nonlocal reads
        while reading:
            assert await host.read(MAP["REG_IDENTITY"]) == MAP["IDENTITY"]
            reads += 1

    reading = True
    reader = cocotb.start_soon(keep_reading())
    await host.anneal(size, 25)
    reading = False
    await reader
    assert reads > 30


@test
async def queued_accesses_keep_their_order(dut):
    host = await Host(dut, 0.5).reset()
    word = MAP["REG_ITERATIONS"]
    values = [random.getrandbits(32) for _ in range(30)]
    await host.write(word, values[0])
    writes = [cocotb.start_soon(host.write(word, value)) for value in values]
    reads = [cocotb.start_soon(host.read(word)) for _ in values]
    seen = [values.index(await read) for read in reads]
    await writes[-1]
    assert seen == sorted(seen) and len(set(seen)) > 10
    assert await host.read(word) == values[-1]


@test
async def the_interrupt_marks_the_end_of_a_run(dut):
    host = await Host(dut).reset()

    async def wait_for_interrupt():
        assert not dut.irq.value
        await RisingEdge(dut.irq)
        assert await host.read(MAP["REG_STATUS"]) & MAP["STATUS_DONE"]
        assert dut.irq.value

        await host.write(MAP["REG_INTERRUPT"], 0)
        await ClockCycles(dut.aclk, 2)
        assert not dut.irq.value
        await host.write(MAP["REG_INTERRUPT"], MAP["INTERRUPT_ENABLE"])
        await ClockCycles(dut.aclk, 2)
        assert dut.irq.value

    await host.write(MAP["REG_INTERRUPT"], MAP["INTERRUPT_ENABLE"])
    host.after_start = wait_for_interrupt
    await host.anneal(4, 20)
    await ClockCycles(dut.aclk, 2)
    assert not dut.irq.value


@test
async def writes_during_a_run_change_nothing(dut):
    host = await Host(dut, 0.1).reset()

    async def write_everywhere():
        await host.write(MAP["REG_CONTROL"], MAP["CONTROL_START"])
        for word in range(MAP["REG_FETCHED"], 0x40):
            await host.write(word, random.getrandbits(32))
        flags = MAP["STATUS_RUNNING"] | MAP["STATUS_REFUSED"]
        assert await host.read(MAP["REG_STATUS"]) & flags == flags
        await host.write(MAP["REG_STATUS"], MAP["STATUS_REFUSED"])

    host.after_start = write_everywhere
    await host.anneal(9, 70)


@test
async def a_partial_write_is_refused(dut):
    host = await Host(dut).reset()
    word = MAP["REG_ITERATIONS"]
    await host.write(word, 0x12345678)
    for offset, length in (0, 1), (0, 3), (1, 3), (2, 2):
        assert (
            await host.axi.write(4 * word + offset, bytes(length))
        ).resp == AxiResp.SLVERR
    assert await host.read(word) == 0x12345678


@test
async def a_reset_during_a_transfer_leaves_the_bus_usable(dut):
    host = await Host(dut).reset()
    for delay in range(1, 8):
        host.axi.init_write(4 * MAP["REG_INTERRUPT"], bytes([1, 0, 0, 0]))
        host.axi.init_read(0, 4)
        await ClockCycles(dut.aclk, delay)
        await host.reset()
        assert await host.read(MAP["REG_INTERRUPT"]) == 0
    await host.anneal(3, 10)


def simulate(module, parameters, folder, *sources):
    runner = get_runner("icarus")
    runner.build(
        sources=sources,
        includes=["rtl"],
        hdl_toplevel="kiln_axil",
        parameters=parameters,
        build_dir=folder,
        timescale=("1ns", "1ns"),
        always=True,
    )
    results = runner.test(module, "kiln_axil", seed=os.environ.get("KILN_SEED", "1"))
    for case in ElementTree.parse(results).iter("testcase"):
        failed = any(child.tag in ("failure", "error", "skipped") for child in case)
        print("not ok" if failed else "ok", "-", case.get("name"))


if __name__ == "__main__":
    simulate(Path(__file__).stem, {"CONFIG": '"tiny"'}, *sys.argv[1:])
