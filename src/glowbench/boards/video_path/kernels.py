"""The chips' and the guns' kernels, joined so that a line stays in cache from pixel to beam."""

from typing import NamedTuple

import numpy as np

from glowbench.chips.preamp import kernels as preamp
from glowbench.chips.ths8135.kernels import DacFrame, draw_clocks
from glowbench.core.arrays import Floats, Singles
from glowbench.core.filter_kernels import fill, filter_padded, largest, total
from glowbench.core.jit import kernel
from glowbench.core.response import Taps
from glowbench.core.waveforms import Spans
from glowbench.tubes.crt.gun_kernels import DriverLaw, drive_cathode, emit

SCRATCH_LINES = 7


class Path(NamedTuple):
    """What stays the same from frame to frame."""

    stretch: int
    """Samples to a pixel clock."""
    margin: int
    constants: preamp.Constants
    preamp_taps: Taps
    driver: DriverLaw
    driver_taps: Taps
    per_drive_volt: np.float32
    gun_terms: Singles


class Controls(NamedTuple):
    clamp: Spans
    blank: Spans
    levels: Singles
    """(lines, LEVEL_ROWS, 3)."""
    cutoffs_v: Singles
    """(lines, 3): the driver's output at which each gun goes dark."""
    coupling_v: Singles
    """(lines, 3), at the start of each line."""


class Osd(NamedTuple):
    planes: Singles
    """(rows, OSD_PLANES, columns)."""
    first_row: int
    first_clock: int


class Meters(NamedTuple):
    """(lines, 3) each."""

    input_v: Floats
    beam_a: Floats
    peak_a: Floats


@kernel
def follow_clamp(
    frame: DacFrame,
    gate: Spans,
    clamp_share: np.float32,
    leak_share: float,
    mean_v: Floats,
    scratch: Singles,
    state_v: Floats,
    coupling_v: Singles,
) -> None:
    """Each input capacitor from line to line. Only this has to run in order."""
    for line in range(len(coupling_v)):
        for channel in range(3):
            coupling_v[line, channel] = volts = state_v[channel]
            for span in range(gate.bounds[line], gate.bounds[line + 1]):
                video = scratch[: gate.stops[span] - gate.firsts[span]]
                draw_clocks(frame, line, channel, gate.firsts[span], video)
                volts = preamp.clamp(video, np.float32(volts), clamp_share)
            state_v[channel] = volts + leak_share * (mean_v[line, channel] - volts)


@kernel
def run_lines(
    frame: DacFrame,
    osd: Osd,
    path: Path,
    controls: Controls,
    first_line: int,
    stop_line: int,
    scratch: Singles,
    beam_a: Singles,
    meters: Meters,
) -> None:
    """Fill these lines of `beam_a`, which is (3, lines, samples)."""
    margin, count = path.margin, beam_a.shape[2]
    stop = margin + count
    red, green, blue, together, crosstalk, output, cathode = (
        scratch[0], scratch[1], scratch[2], scratch[3], scratch[4], scratch[5], scratch[6]
    )  # fmt: skip
    taps = path.preamp_taps
    for line in range(first_line, stop_line):
        for channel in range(3):
            video = scratch[channel, margin:stop]
            meters.input_v[line, channel] = _draw(frame, line, channel, path.stretch, output, video)
            held_v, share = controls.coupling_v[line, channel], path.constants.clamp_share
            preamp.restore(video, controls.clamp, line, path.stretch, held_v, share)
            _amplify(video, osd, frame.row_of_line[line], channel, controls.levels[line], path)
        _add(red[margin:stop], green[margin:], blue[margin:], together[margin:])
        fill(crosstalk, np.float32(0.0))
        filter_padded(together, margin, taps.shared, taps.lead, crosstalk[:count])

        for channel in range(3):
            video, levels = output[margin:stop], controls.levels[line]
            _offset(crosstalk, levels[preamp.BLACK_V, channel], video)
            filter_padded(scratch[channel], margin, taps.own, taps.lead, video)
            blank_v, ceiling_v = levels[preamp.BLANK_V, channel], path.constants.ceiling_v
            preamp.clip_and_blank(video, controls.blank, line, path.stretch, blank_v, ceiling_v)
            drive_cathode(video, path.driver)
            fill(cathode, np.float32(0.0))
            filter_padded(
                output, margin, path.driver_taps.own, path.driver_taps.lead, cathode[:count]
            )
            emit(
                cathode, controls.cutoffs_v[line, channel], path.per_drive_volt,
                path.gun_terms[channel], beam_a[channel, line],
            )  # fmt: skip
            meters.beam_a[line, channel] = total(beam_a[channel, line]) / count
            meters.peak_a[line, channel] = largest(beam_a[channel, line])


@kernel
def _draw(
    frame: DacFrame, line: int, channel: int, stretch: int, scratch: Singles, out: Singles
) -> float:
    """The DAC's output, with each clock held for `stretch` samples. Returns its mean."""
    clocks = out if stretch == 1 else scratch[: len(out) // stretch]
    draw_clocks(frame, line, channel, 0, clocks)
    if stretch == 2:
        for i in range(len(clocks)):
            out[2 * i] = out[2 * i + 1] = clocks[i]
    elif stretch > 2:
        for phase in range(stretch):
            held = out[phase::stretch]
            for i in range(len(clocks)):
                held[i] = clocks[i]
    return float(total(clocks)) / len(clocks)


@kernel
def _amplify(video: Singles, osd: Osd, row: int, channel: int, levels: Singles, path: Path) -> None:
    first = stop = 0
    if 0 <= row - osd.first_row < len(osd.planes):
        first = osd.first_clock * path.stretch
        stop = first + osd.planes.shape[2] * path.stretch
        planes = osd.planes[row - osd.first_row]
        preamp.mix(video[first:stop], planes, path.stretch, channel, levels, path.constants)
    preamp.amplify(video[:first], levels[preamp.VIDEO_GAIN, channel], path.constants.bow)
    preamp.amplify(video[stop:], levels[preamp.VIDEO_GAIN, channel], path.constants.bow)


@kernel
def _add(first: Singles, second: Singles, third: Singles, out: Singles) -> None:
    for i in range(len(first)):
        out[i] = first[i] + second[i] + third[i]


@kernel
def _offset(line: Singles, volts: np.float32, out: Singles) -> None:
    for i in range(len(out)):
        out[i] = line[i] + volts
