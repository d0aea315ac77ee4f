"""Decoding I2C captures, against sigrok-cli"""

import shutil
import statistics
from itertools import repeat
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from support.captures import TRAFFIC, levels, packed, write_session

from benchmarks.measure import GLOWBENCH, report, run_command

MEMBER_SAMPLES = 4_000_000
SAMPLES_PER_QUARTER_BIT = 60
"""100 kHz, sampled at 24 MHz."""


def session(path, samples, bursts_per_member):
    burst = np.repeat(packed(levels(TRAFFIC)), SAMPLES_PER_QUARTER_BIT)
    member = np.full(MEMBER_SAMPLES, 0b11, np.uint8)
    member.reshape(bursts_per_member, -1)[:, : len(burst)] = burst
    return write_session(path, repeat(member, samples // MEMBER_SAMPLES), rate="24 MHz")


def typical(*command, repeats=7):
    """The median wall time in seconds and peak memory in megabytes."""
    runs = [run_command(*command) for _ in range(repeats)]
    return [statistics.median(each) for each in zip(*runs, strict=True)]


def run():
    with TemporaryDirectory() as folder:
        path = Path(folder, "capture.sr")
        for bus, bursts in (("a nearly idle bus", 1), ("a busy bus", 100)):
            ours_s, ours_mb = typical(*GLOWBENCH, "decode", session(path, 100_000_000, bursts))
            report(f"100 million samples of {bus}", ours_s, "s")
            if sigrok := shutil.which("sigrok-cli"):
                decoder = ("-P", "i2c:scl=SCL:sda=SDA", "-A", "i2c=addr-data")
                theirs_s, _ = typical(sigrok, "-i", path, *decoder)
                report("  against sigrok-cli", theirs_s / ours_s, "times", at_least=5)
        long_s, long_mb = run_command(*GLOWBENCH, "decode", session(path, 1_000_000_000, bursts))
        report("Time at ten times the size", long_s / ours_s, "times", at_most=11)
        report("Peak memory at ten times the size", long_mb / ours_mb, "times", at_most=10)
