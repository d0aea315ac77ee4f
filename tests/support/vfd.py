"""Glyphs, and a host that scans them onto the display with no COP."""

from glowbench.boards.vfd.display import Nets, VfdDisplay
from glowbench.drivers.mm583xx import Mm583xxDriver

A = ["..#..", ".#.#.", "#...#", "#####", "#...#", "#...#", "#...#"]
"""AN-440's Figure 9, which is 13EA24283E on the wire."""
HOOK = ["##...", ".#...", ".#...", ".#..#", ".#..#", ".#.#.", "..#.."]
BLOCK, SPACE = ["#####"] * 7, ["....."] * 7


def scanned(glyphs, refresh_hz=100, sweeps=6, write_s=1e-6, **components):
    """`drivers__supply=25` sets `drivers.supply`."""
    display = VfdDisplay({key.replace("__", "."): value for key, value in components.items()})
    count = display.parts.tube.characters
    writes = 36 * 3 + 7
    driver = Mm583xxDriver(
        **{name: display.pin(name, write_s) for name in Nets._fields},
        characters=count,
        first_stage=display.parts.wiring.first_stage,
        dwell_s=1 / refresh_hz / count - writes * write_s,
        sleep=display.wait,
    )
    for _ in range(sweeps):
        driver.scan(glyphs)
    return display


def rules(board):
    return {finding.rule for finding in board.findings}
