"""Kiln in a LiteX SoC.

`add_kiln` puts a core into any SoC. Run as a program, this file writes the Verilog of a small
SoC with no processor, whose bus a PC drives through LiteX's UARTBone bridge; see solve.c.
"""

import argparse
import subprocess
from pathlib import Path
from types import SimpleNamespace

from litex.build.generic_platform import GenericPlatform, Pins
from litex.build.io import CRG
from litex.gen import LiteXModule
from litex.soc.cores.uart import RS232PHY, UARTBone
from litex.soc.integration.soc import SoCRegion
from litex.soc.integration.soc_core import SoCMini
from litex.soc.interconnect import wishbone
from litex.soc.interconnect.csr_eventmanager import EventManager, EventSourceLevel
from migen import ClockSignal, Instance, ResetSignal

KILN_RTL = Path(__file__).resolve().parents[3] / "rtl"
KILN_BASE = 0x8000_0000
KILN_BYTES = 1024


class Kiln(LiteXModule):
    """A core in one of the configurations of rtl/configs.def, as a Wishbone slave."""

    def __init__(self, platform: GenericPlatform, config: str, rtl: Path) -> None:
        self.bus = bus = wishbone.Interface(data_width=32, addressing="word")
        self.ev = EventManager()
        self.ev.done = EventSourceLevel(name="done")
        self.ev.finalize()

        self.specials += Instance(
            "kiln_wishbone",
            p_CONFIG=config,
            i_wb_clk_i=ClockSignal(),
            i_wb_rst_i=ResetSignal(),
            i_wb_cyc_i=bus.cyc,
            i_wb_stb_i=bus.stb,
            i_wb_we_i=bus.we,
            i_wb_adr_i=bus.adr[:8],
            i_wb_sel_i=bus.sel,
            i_wb_dat_i=bus.dat_w,
            o_wb_dat_o=bus.dat_r,
            o_wb_ack_o=bus.ack,
            o_wb_err_o=bus.err,
            o_irq_o=self.ev.done.trigger,
        )
        core = subprocess.check_output(["bash", rtl / "sources.sh", rtl], text=True)
        for source in [*core.splitlines(), *sorted(rtl.glob("bus/kiln_wishbone*.v"))]:
            platform.add_source(str(source))
        platform.add_verilog_include_path(str(rtl))


def add_kiln(
    soc: SoCMini, config: str, origin: int = KILN_BASE, rtl: Path = KILN_RTL
) -> None:
    soc.kiln = Kiln(soc.platform, config, rtl)
    region = SoCRegion(origin=origin, size=KILN_BYTES, cached=False)
    soc.bus.add_slave(name="kiln", slave=soc.kiln.bus, region=region)
    if soc.irq.enabled:
        soc.irq.add("kiln", use_loc_if_exists=True)


# A board's own platform, from litex-boards, takes the place of these pins.
PINS = [(name, 0, Pins(1)) for name in ("clk_i", "reset_ni", "uart_rx_i", "uart_tx_o")]


class SmallSoC(SoCMini):
    def __init__(self, config: str, hertz: int, baud: int) -> None:
        platform = GenericPlatform("any", PINS)
        clk, reset_n, rx, tx = (platform.request(pin[0]) for pin in PINS)
        self.crg = CRG(clk, ~reset_n)
        super().__init__(platform, hertz)
        self.phy = RS232PHY(SimpleNamespace(rx=rx, tx=tx), hertz, baud)
        self.uartbone = UARTBone(self.phy, hertz)
        self.bus.add_master(name="uartbone", master=self.uartbone.wishbone)
        add_kiln(self, config)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="gets kiln_soc.v and sources.txt")
    parser.add_argument("--config", default="icebreaker")
    parser.add_argument("--hertz", type=int, default=24_000_000)
    parser.add_argument("--baud", type=int, default=2_000_000)
    arguments = parser.parse_args()

    soc = SmallSoC(arguments.config, arguments.hertz, arguments.baud)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    top = arguments.folder / "kiln_soc.v"
    top.write_text(soc.platform.get_verilog(soc, name="kiln_soc").main_source)
    sources = [str(top), *(source[0] for source in soc.platform.sources)]
    (arguments.folder / "sources.txt").write_text("\n".join(sources) + "\n")


if __name__ == "__main__":
    main()
