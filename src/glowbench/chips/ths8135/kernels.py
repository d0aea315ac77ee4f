"""The THS8135's logic clock by clock, and its outputs a line at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowbench.core.arrays import Bytes, Codes, Flags, Integers, Picture, Singles
from glowbench.core.filter_kernels import copy
from glowbench.core.jit import kernel

RED, GREEN, BLUE = range(3)
# Rows of the control pins.
BLANK_N, SYNC_N, SYNC_T, M1, M2 = range(5)
# Slots of the state. M1_INT to INS3_INT are the sheet's latches.
CLOCKS, LAST_SYNC_N, SYNC_MOVED, PHASE, M1_INT, M2_INT, BLNK_INT, INS3_INT = range(8)
HELD, FORMAT, REDUCED, GENERIC, STATE_SLOTS = 8, 11, 12, 13, 14
# A pipeline stage holds three codes, then the pins and mode that travel beside them.
STAGE_BLANK, STAGE_SYNC, STAGE_SYNC_ALL, STAGE_YCBCR, STAGE_REDUCED, STAGE_GENERIC = range(3, 9)
PIPELINE_SHAPE = (16, 9)


@kernel
def clock_through(
    data: Codes,
    control: Flags,
    state: Integers,
    pipeline: Integers,
    latencies: tuple[int, ...],
    codes: Codes,
    pedestals: Singles,
) -> None:
    """For each rising edge, the code and the added current (in LSB) that reach each output."""
    for i in range(data.shape[1]):
        clock = state[CLOCKS]
        _latch_mode(control[:, i], state)
        _demultiplex(data[:, i], control[BLANK_N, i], state, pipeline)
        stage = pipeline[clock % 16]
        stage[STAGE_BLANK] = not control[BLANK_N, i]
        stage[STAGE_SYNC] = 0 if control[SYNC_N, i] else (1 if control[SYNC_T, i] else -1)
        stage[STAGE_SYNC_ALL] = state[INS3_INT]
        stage[STAGE_YCBCR] = state[FORMAT] != 0
        stage[STAGE_REDUCED] = state[REDUCED]
        stage[STAGE_GENERIC] = state[GENERIC]
        leaving = pipeline[(clock - latencies[state[FORMAT]]) % 16]
        for channel in range(3):
            codes[channel, i], pedestals[channel, i] = _drive(leaving, channel)
        state[CLOCKS] += 1


@kernel
def _latch_mode(control: Flags, state: Integers) -> None:
    """Tables 1 to 3. The edge that registers a change of SYNC is the first; this is the second."""
    if state[SYNC_MOVED] and state[LAST_SYNC_N]:
        state[M1_INT], state[M2_INT] = control[M1], control[M2]
    elif state[SYNC_MOVED]:
        state[BLNK_INT], state[INS3_INT] = control[M1], control[M2]
    state[SYNC_MOVED] = state[CLOCKS] > 0 and control[SYNC_N] != state[LAST_SYNC_N]
    state[LAST_SYNC_N] = control[SYNC_N]

    state[GENERIC] = control[SYNC_N] and control[SYNC_T]
    if state[GENERIC]:
        state[FORMAT], state[REDUCED] = 2 * control[M1] + control[M2], 0
    else:
        state[FORMAT] = 2 * state[M1_INT] + state[M2_INT]
        state[REDUCED] = state[M1_INT] != state[BLNK_INT]


@kernel
def _demultiplex(data: Codes, blank_n: bool, state: Integers, pipeline: Integers) -> None:
    """Table 4. A sample that arrives late is also written to its pixel's earlier stages."""
    phase = state[PHASE]
    state[PHASE] = (phase + 1) % 4 if blank_n else 0
    held = state[HELD : HELD + 3]
    channel, earlier = GREEN, 0
    if state[FORMAT] < 2:
        held[RED], held[GREEN], held[BLUE] = data[RED], data[GREEN], data[BLUE]
    elif state[FORMAT] == 2:
        channel, earlier = (RED, 1) if phase % 2 else (BLUE, 0)
        held[GREEN], held[channel] = data[GREEN], data[RED]
    else:
        channel, earlier = ((BLUE, 0), (GREEN, 1), (RED, 2), (GREEN, 1))[phase]
        held[channel] = data[GREEN]
    for each in range(3):
        pipeline[state[CLOCKS] % 16, each] = held[each]
    for back in range(1, earlier + 1 if blank_n else 0):
        pipeline[(state[CLOCKS] - back) % 16, channel] = held[channel]


@kernel
def _drive(stage: Integers, channel: int) -> tuple[int, float]:
    """Table 5 and Figures 1 to 4."""
    is_chroma = stage[STAGE_YCBCR] != 0 and channel != GREEN
    black, span = (64, 876) if stage[STAGE_REDUCED] else (0, 1023)
    sync = stage[STAGE_SYNC] if channel == GREEN or stage[STAGE_SYNC_ALL] else 0
    code = stage[channel]
    if sync or stage[STAGE_BLANK]:
        code = 512 if is_chroma else black
    pedestal = sync * span * 3 / 7
    if is_chroma:
        code = (code * 876 + 448) // 896 if stage[STAGE_REDUCED] else code
    elif not stage[STAGE_GENERIC]:
        pedestal += span * 4 / 7 - black if stage[STAGE_REDUCED] else span / 2
    return code, pedestal


class DacFrame(NamedTuple):
    """A frame at the outputs: lines of sync and blanking, with a picture laid over them."""

    backdrops_v: Singles
    """(kinds of line, 3, clocks)."""
    backdrop_of_line: Integers
    pixels: Bytes
    """The picture's rows as bytes, `pixel_bytes` to a pixel."""
    pixel_bytes: int
    levels_v: Singles
    """(3, 1024): the output for each value in `pixels`."""
    row_of_line: Integers
    first_column: int
    codes_per_value: float = 0.0
    """If `levels_v` is a straight line through rounded codes, which is quicker than the table."""

    @staticmethod
    def as_bytes(picture: Picture) -> Bytes:
        return np.require(picture, requirements=["C", "W"]).view(np.uint8).reshape(len(picture), -1)


@kernel
def draw_clocks(frame: DacFrame, line: int, channel: int, first: int, out: Singles) -> None:
    """One output's volts for `len(out)` clocks of a line, from clock `first`."""
    backdrop = frame.backdrops_v[frame.backdrop_of_line[line], channel, first:]
    row = frame.row_of_line[line]
    width = frame.pixels.shape[1] // frame.pixel_bytes if row >= 0 else 0
    left = min(max(frame.first_column - first, 0), len(out))
    right = max(min(frame.first_column + width - first, len(out)), left)
    copy(backdrop, out[:left])
    copy(backdrop[right:], out[right:])
    if right > left:
        start = 3 * (first + left - frame.first_column) + channel
        if frame.pixel_bytes == 3 and frame.codes_per_value:
            levels_v, scale = frame.levels_v[channel], np.float32(frame.codes_per_value)
            _work_out(frame.pixels[row, start:], levels_v, scale, out[left:right])
        elif frame.pixel_bytes == 3:
            _look_up(frame.pixels[row, start:], frame.levels_v[channel], out[left:right])
        else:
            wide = frame.pixels[row].view(np.uint16)
            _look_up(wide[start:], frame.levels_v[channel], out[left:right])


@kernel
def _look_up(values: NDArray[np.uint8 | np.uint16], levels_v: Singles, out: Singles) -> None:
    for i in range(len(out)):
        out[i] = levels_v[values[3 * i]]


@kernel
def _work_out(values: Bytes, levels_v: Singles, scale: np.float32, out: Singles) -> None:
    black_v, step_v = levels_v[0], (levels_v[255] - levels_v[0]) / (np.float32(255) * scale)
    for i in range(len(out)):
        out[i] = black_v + step_v * np.floor(np.float32(values[3 * i]) * scale + np.float32(0.5))
