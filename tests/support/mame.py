"""MAME as a second COP420. Its QuizKid Racer runs any 1 KB ROM, with only a checksum warning."""

import resource
import subprocess
from collections import namedtuple
from pathlib import Path
from tempfile import TemporaryDirectory

from support.peers import need_program

CYCLES_PER_S = 950_000 / 16
INPUTS = {"l": 0, "g": 0, "inputs": 0xF, "si": 0, "cko": 0}
"""What that machine puts on the pins while no key is pressed."""

_SYMBOLS = "totalcycles pc a b curflags m g q en sio t sa sb sc"
TraceRow = namedtuple("TraceRow", _SYMBOLS)
"""The state before an instruction. MAME leaves out those that a test skips."""

_TRACE_SCRIPT = (
    "manager.machine.debugger:command('trace trace.log,0,noloop,{tracelog "
    f'"{"%X " * len(TraceRow._fields)}|",{",".join(TraceRow._fields)}'
    "}')"
)


def trace(rom):
    """One emulated second of `rom`."""
    with TemporaryDirectory() as folder:
        Path(folder, "trace.lua").write_text(_TRACE_SCRIPT)
        debugging = "-debug -debugger none -autoboot_delay 0 -autoboot_script trace.lua"
        # MAME 0.251 often crashes on its way out after a script, so the trace is the evidence.
        _run(folder, rom, 1, *debugging.split())
        lines = Path(folder, "trace.log").read_text().splitlines()
    rows = [TraceRow(*(int(each, 16) for each in line.split("|")[0].split())) for line in lines]
    assert rows[-1].totalcycles > 0.99 * CYCLES_PER_S, "MAME stopped early"
    return rows


def processor_s(rom, emulated_s):
    """The processor time that MAME takes over `rom`, starting up included."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with TemporaryDirectory() as folder:
        _run(folder, rom, emulated_s).check_returncode()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _run(folder, rom, emulated_s, *options):
    Path(folder, "qkracer").mkdir()
    Path(folder, "qkracer", "cop420-npg_n").write_bytes(rom)
    quiet = "-noreadconfig -rompath . -video none -sound none -nothrottle -skip_gameinfo"
    command = [need_program("mame"), "qkracer", *quiet.split(), "-seconds_to_run", str(emulated_s)]
    return subprocess.run([*command, *options], cwd=folder, capture_output=True, timeout=300)
