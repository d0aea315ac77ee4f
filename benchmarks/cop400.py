"""The COP400 core against MAME, on the same random COP420 programs, in processor time"""

import shutil
import time

from support import mame
from support.cop_programs import random_rom

from benchmarks.measure import report
from glowbench.chips.cop400.model import Cop400
from glowbench.chips.cop400.variants import COP420

EMULATED_S = 100
CYCLES = round(EMULATED_S * mame.CYCLES_PER_S)
STRETCH_CYCLES = 8000
PROGRAMS = 4


def core_s(rom):
    """With every pin change returned, as a board would take them."""
    cop = Cop400(rom, COP420)
    cop.drive(**mame.INPUTS)
    cop.run(0)  # so that loading the kernel is not counted
    start_s = time.process_time()
    while cop.cycles < CYCLES:
        cop.run(STRETCH_CYCLES)
    return time.process_time() - start_s


def mame_s(rom):
    return mame.processor_s(rom, EMULATED_S + 1) - mame.processor_s(rom, 1)


def run():
    roms = [random_rom(seed) for seed in range(PROGRAMS)]
    millions = PROGRAMS * CYCLES / 1e6
    ours = millions / sum(map(core_s, roms))
    report("Compiled core", ours, "M cycles/s")
    if not (shutil.which("mame") or shutil.which("mame", path="/usr/games")):
        print("  Install MAME for the comparison.")
        return
    theirs = millions / sum(map(mame_s, roms))
    report("MAME, less its time to start", theirs, "M cycles/s")
    report("Against MAME", ours / theirs, "times", at_least=5)
