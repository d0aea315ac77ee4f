"""Timing, peak memory and the lines of the report."""

import os
import statistics
import subprocess
import sys
import time

GLOWBENCH = (sys.executable, "-m", "glowbench")


def median_s(work, repeats=5):
    """The median time of `work()`. Warm it up first."""
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start_s)
    return statistics.median(times_s)


def run_command(*command):
    """A command's wall time in seconds and its peak resident memory in megabytes."""
    # A child starts with its parent's peak, so a small process in between does the measuring.
    finished = subprocess.run(
        [sys.executable, __file__, *map(str, command)], stdout=subprocess.PIPE, check=True
    )
    elapsed_s, peak_mb = map(float, finished.stdout.split())
    return elapsed_s, peak_mb


def report(label, value, unit="", *, at_least=None, at_most=None):
    verdict = ""
    if at_least is not None:
        verdict = f"goal {at_least:g} or more: {'met' if value >= at_least else 'SHORT'}"
    if at_most is not None:
        verdict = f"goal {at_most:g} or less: {'met' if value <= at_most else 'SHORT'}"
    figure = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"  {label:<58}{figure:>8} {unit:<12}{verdict}".rstrip(), flush=True)


def _measure(command):
    start_s = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    errors = child.stderr.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{errors.decode(errors='replace')}")
    print(time.perf_counter() - start_s, usage.ru_maxrss / 1024)


if __name__ == "__main__":
    _measure(sys.argv[1:])
