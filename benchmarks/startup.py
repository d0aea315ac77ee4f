"""Time to start, against importing Typer alone"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import GLOWBENCH, report, run_command


def best_s(*command):
    return min(run_command(*command)[0] for _ in range(7))


def run():
    bare_s = best_s(sys.executable, "-c", "import typer")
    report("--help", best_s(*GLOWBENCH, "--help") / bare_s, "times", at_most=4)
    with TemporaryDirectory() as folder:
        script = Path(folder, "script.txt")
        script.write_text("w2@0x6e 0x03 0x40\n" * 20)
        report("decode", best_s(*GLOWBENCH, "decode", script) / bare_s, "times", at_most=4)
