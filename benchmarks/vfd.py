"""The AN-440 board: core, drivers and the tube's light, in processor time"""

import time

from benchmarks.measure import GLOWBENCH, report, run_command
from glowbench import Vfd


def processor_s(work, repeats=7):
    """The least of several, since other programs can only add to it."""
    times_s = []
    for _ in range(repeats):
        start_s = time.process_time()
        work()
        times_s.append(time.process_time() - start_s)
    return min(times_s)


def run():
    board = Vfd()
    board.show("Twenty characters!!!")
    speed = 10 / processor_s(lambda: board.run(10))
    report("The whole board against real time", speed, "times", at_least=50)
    light = board.display.measure().light
    report("Measuring a second of light", 1e3 * processor_s(board.display.measure), "ms")
    photograph_s = processor_s(lambda: board.display.photograph(light))
    report("A photograph 1920 pixels wide", 1e3 * photograph_s, "ms")

    command = (*GLOWBENCH, "vfd", "--json", "--duration")
    short_mb, long_mb = (run_command(*command, seconds)[1] for seconds in (10, 300))
    report("Peak memory, 10 s simulated", short_mb, "MB")
    report("Peak memory, 300 s against 10 s", long_mb / short_mb, "times", at_most=1.05)
