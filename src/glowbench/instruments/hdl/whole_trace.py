"""A whole dump at a test point, in its own time and with the chips' true delays."""

import numpy as np

from glowbench.boards.crt_board import CrtBoard
from glowbench.chips.preamp.amplifier import Gates
from glowbench.chips.preamp.kernels import OSD_PLANES
from glowbench.chips.ths8135.facts import Format
from glowbench.chips.ths8135.model import Ths8135
from glowbench.core.arrays import Floats
from glowbench.core.errors import InputError
from glowbench.core.trace import Trace
from glowbench.core.waveforms import Pulses
from glowbench.instruments.hdl.capture import Capture
from glowbench.instruments.hdl.recording import Recording

MAX_CLOCKS = 3_000_000
_WANTED_SAMPLES, _MAX_SAMPLES_PER_CLOCK = 1_000_000, 16
_FINEST_SAMPLE_S, _SLOWEST_CLOCK_HZ, _FASTEST_CLOCK_HZ = 0.25e-9, 1e5, 2e9


def trace_dac(capture: Capture, dac: Ths8135, title: str) -> Trace:
    """Needs no sync, so a few clocks of a test bench will do."""
    if capture.clocks > MAX_CLOCKS:
        raise InputError(
            f"the dump has {capture.clocks:,} clocks, and a whole trace is limited to "
            f"{MAX_CLOCKS:,}; choose a line with --line"
        )
    clock_hz = min(max(capture.clock_hz, _SLOWEST_CLOCK_HZ), _FASTEST_CLOCK_HZ)
    most = min(_WANTED_SAMPLES / capture.clocks, 1 / clock_hz / _FINEST_SAMPLE_S)
    stretch = 2 * max(int(min(most, _MAX_SAMPLES_PER_CLOCK)) // 2, 1)
    pins, _ = capture.sample(np.arange(capture.clocks))
    volts = dac.waveform(pins, clock_hz, stretch)
    edges_s = capture.edge_ticks * capture.tick_s
    edges_s = np.r_[edges_s, edges_s[-1] + 1 / capture.clock_hz]
    times_s = np.interp(np.arange(volts.shape[1]) / stretch, np.arange(len(edges_s)), edges_s)
    labels = () if dac.setup.format is Format.GBR_444 else ("Pr", "Y", "Pb")
    return Trace(title, times_s, dict(zip(("red", "green", "blue"), volts, strict=True)), labels)


def trace_board(recording: Recording, board: CrtBoard, dac: Trace, probe: str, title: str) -> Trace:
    """What a board that has settled on the recording makes of the DAC's trace."""
    chain, guns, mode = board.chain, board.guns, board.mode
    volts = np.array([*dac.volts.values()])
    sample_s = mode.clock_s * recording.capture.clocks / volts.shape[1]
    gates = board.wiring().gates
    clamp, blank = (_on_each_line(each, recording, board) for each in (gates.clamp, gates.blank))
    no_osd = np.zeros((OSD_PLANES, volts.shape[1]), np.float32)
    coupling_v = chain.coupling_v[0].astype(float)
    volts = board.preamp.amplifier.trace(
        volts, sample_s, chain.levels[0], Gates(clamp, blank, Pulses.never()), no_osd, coupling_v
    )
    if probe == "cathode":
        volts = guns.response.apply(guns.driver_v(volts), sample_s) + chain.lift_v[0, :, np.newaxis]
    return Trace(title, dac.times_s, dict(zip(dac.volts, volts, strict=True)), dac.labels)


def _on_each_line(pulses: Pulses, recording: Recording, board: CrtBoard) -> Pulses:
    """One frame's pulses, laid along the recording's lines."""
    mode, scan = board.mode, recording.scan
    spans, frame_lines = (
        pulses.by_line(mode.clock_s, mode.h_total, mode.v_total),
        recording.timing.frame_lines,
    )
    firsts: list[Floats] = []
    stops: list[Floats] = []
    for line, start in enumerate(scan.line_starts):
        drawn = (line - scan.field_lines[0]) % frame_lines * (mode.v_total // frame_lines)
        own = slice(spans.bounds[drawn], spans.bounds[drawn + 1])
        firsts.append((start + spans.firsts[own]) * mode.clock_s)
        stops.append((start + spans.stops[own]) * mode.clock_s)
    return Pulses.of(np.concatenate(firsts), np.concatenate(stops))
