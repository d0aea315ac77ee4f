"""A dump to a picture, against Icarus Verilog's time to simulate it: whole commands"""

import resource
from pathlib import Path
from tempfile import TemporaryDirectory

from support.icarus import FRAME_CLOCKS, compile_design
from support.icarus import run_command as vvp_command

from benchmarks.measure import GLOWBENCH, report, run_command


def measured(command, repeats):
    """The least wall and processor times in seconds, and the peak memory in megabytes."""

    def once():
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        wall_s, peak_mb = run_command(*command)
        return wall_s, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, peak_mb

    return [min(each) for each in zip(*(once() for _ in range(repeats)), strict=True)]


def run():
    with TemporaryDirectory() as folder:
        program = Path(folder, "sim")
        compile_design("vga.v", program)
        for suffix in ("vcd", "fst"):
            dump, shown = Path(folder, f"vga.{suffix}"), {}
            for frames, repeats in ((2, 3), (20, 1)):
                icarus = measured(vvp_command(program, dump, frames * FRAME_CLOCKS), repeats)
                show = (*GLOWBENCH, "show", dump, "-o", Path(folder, "out.png"))
                shown[frames] = ours = measured(show, 3)
                label = f"{suffix.upper()}, {frames} frames of 640x480"
                report(f"{label}: show", ours[0], "s")
                report(f"{label}: wall time over Icarus's", ours[0] / icarus[0], at_most=1)
                report(f"{label}: processor time over Icarus's", ours[1] / icarus[1], at_most=1)
            for index, name in ((1, "processor time"), (2, "peak memory")):
                growth = shown[20][index] / shown[2][index]
                report(f"{suffix.upper()}, ten times the size: {name}", growth, "times", at_most=10)
