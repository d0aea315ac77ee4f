"""The spot paints strokes onto the face, in linear light, a band of rows at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowbench.core.arrays import Integers, Singles
from glowbench.core.filter_kernels import add_filtered, fill, largest, total
from glowbench.core.jit import kernel

# A stroke's terms. POSITION is in samples from its origin, ROW and DEFOCUS in pixels.
POSITION, ROW, DEFOCUS, GAIN, TERMS = 0, 4, 7, 9, 10
# A stroke's bounds: its samples in the beam array, and the pixels that it can touch.
ORIGIN, LENGTH, LEFT, RIGHT, TOP, BOTTOM, BOUNDS = range(7)
SCRATCH_LINES = 11

# Down the face the spot is (1 - d**2 / R**2) ** 8: near Gaussian, and no exponential to pay for.
RADIUS2_PER_VARIANCE = np.float32(19.0)
PROFILE_AREA = np.float32(0.599077)
REACH = np.float32(0.8)
"""In radii. The profile is below 0.03 % there."""
_CHUNK = 256
_ZERO, _ONE = np.float32(0.0), np.float32(1.0)


class Spot(NamedTuple):
    """Along the stroke, the spot is a blend of a narrow and a wide one with the right variance."""

    variance: np.float32
    """Down the face, in pixels squared, with no current and no defocus."""
    variance_per_a: np.float32
    wide_per_variance: np.float32
    narrow: Singles
    wide: Singles


@kernel
def paint(
    beam_a: Singles,
    bounds: Integers,
    terms: Singles,
    spot: Spot,
    gains: Singles,
    x: Singles,
    first_row: int,
    stop_row: int,
    scratch: Singles,
    light: Singles,
) -> None:
    """Add every stroke's share of these rows to `light`, which is (3, rows, columns)."""
    indices, fractions, dwell, rows, variances = (
        scratch[0].view(np.int32), scratch[1], scratch[2], scratch[3], scratch[4]
    )  # fmt: skip
    blurred, current, heights, sharpness = scratch[5], scratch[6], scratch[7], scratch[8]
    for stroke in range(len(bounds)):
        bound, term = bounds[stroke], terms[stroke]
        if bound[BOTTOM] <= first_row or bound[TOP] >= stop_row:
            continue
        left, count = bound[LEFT], bound[RIGHT] - bound[LEFT]
        _locate(term, x[left : left + count], indices, fractions, dwell)
        _aim(term, spot, x[left : left + count], rows, variances)
        for channel in range(3):
            samples = beam_a[channel, bound[ORIGIN] : bound[ORIGIN] + bound[LENGTH]]
            _blur(samples, term, spot, scratch[9], scratch[10], blurred)
            interpolate(blurred, indices.view(np.uint32), fractions, current[:count])
            for done in range(0, count, _CHUNK):
                stop = min(done + _CHUNK, count)
                _size_spots(
                    current[done:stop], dwell[done:], variances[done:],
                    spot.variance_per_a, gains[channel], heights, sharpness,
                )  # fmt: skip
                top, bottom = _span(rows[done:stop], variances[done:stop], current[done:stop], spot)
                for row in range(max(top, first_row), min(bottom, stop_row)):
                    out = light[channel, row, left + done : left + stop]
                    _deposit(np.float32(row), rows[done:], heights, sharpness, out)


@kernel
def _locate(
    term: Singles, x: Singles, indices: NDArray[np.int32], fractions: Singles, dwell: Singles
) -> None:
    """Which sample each column shows, and how long the spot dwells on the column."""
    a, b, c, d = term[POSITION], term[POSITION + 1], term[POSITION + 2], term[POSITION + 3]
    gain = term[GAIN]
    for i in range(len(x)):
        square = x[i] * x[i]
        position = a + x[i] * (b + square * (c + square * d))
        whole = np.floor(position)
        indices[i], fractions[i] = np.int32(whole), position - whole
        dwell[i] = gain * (b + square * (np.float32(3.0) * c + square * np.float32(5.0) * d))


@kernel
def _aim(term: Singles, spot: Spot, x: Singles, rows: Singles, variances: Singles) -> None:
    a, b, c, centre, side = (
        term[ROW],
        term[ROW + 1],
        term[ROW + 2],
        term[DEFOCUS],
        term[DEFOCUS + 1],
    )
    for i in range(len(x)):
        rows[i] = a + x[i] * (b + x[i] * c)
        defocus = centre + side * x[i] * x[i]
        variances[i] = spot.variance + defocus * defocus


@kernel
def _blur(
    beam_a: Singles, term: Singles, spot: Spot, narrow: Singles, wide: Singles, out: Singles
) -> None:
    """Spread each sample along the stroke. `out` starts half the wide filter into `beam_a`."""
    margin = len(spot.wide) // 2
    middle, x_per_sample = term[POSITION] + np.float32(margin), _ONE / term[POSITION + 1]
    centre, side = term[DEFOCUS], term[DEFOCUS + 1]
    for i in range(len(beam_a)):
        x = (np.float32(np.int32(i)) - middle) * x_per_sample
        defocus = centre + side * x * x
        extra = spot.variance_per_a * beam_a[i] + defocus * defocus
        share = min(extra * spot.wide_per_variance, _ONE) * beam_a[i]
        wide[i], narrow[i] = share, beam_a[i] - share
    blurred = out[: len(beam_a) - len(spot.wide) + 1]
    fill(blurred, _ZERO)
    add_filtered(wide, spot.wide, blurred)
    add_filtered(narrow[margin - len(spot.narrow) // 2 :], spot.narrow, blurred)


@kernel
def interpolate(
    line: Singles, indices: NDArray[np.uint32], fractions: Singles, out: Singles
) -> None:
    for i in range(len(out)):
        before = line[indices[i]]
        out[i] = before + fractions[i] * (line[indices[i] + 1] - before)


@kernel
def _size_spots(
    current: Singles,
    dwell: Singles,
    variances: Singles,
    variance_per_a: np.float32,
    gain: np.float32,
    heights: Singles,
    sharpness: Singles,
) -> None:
    """A wider spot is lower, so it emits no extra light."""
    for i in range(len(current)):
        radius2 = RADIUS2_PER_VARIANCE * (variances[i] + variance_per_a * current[i])
        per_radius = _ONE / np.sqrt(radius2)
        heights[i] = gain / PROFILE_AREA * current[i] * dwell[i] * per_radius
        sharpness[i] = per_radius * per_radius


@kernel
def _span(rows: Singles, variances: Singles, current: Singles, spot: Spot) -> tuple[int, int]:
    """The rows that a short piece of a stroke lights."""
    variance = max(variances[0], variances[-1]) + spot.variance_per_a * largest(current)
    reach = REACH * np.sqrt(RADIUS2_PER_VARIANCE * variance)
    ends = (rows[0], rows[len(rows) // 2], rows[-1])
    return int(np.ceil(min(ends) - reach)), int(np.floor(max(ends) + reach)) + 1


@kernel
def _deposit(
    row: np.float32, rows: Singles, heights: Singles, sharpness: Singles, out: Singles
) -> None:
    for i in range(len(out)):
        profile = max(_ONE - (row - rows[i]) * (row - rows[i]) * sharpness[i], _ZERO)
        profile *= profile
        profile *= profile
        out[i] += heights[i] * profile * profile


@kernel
def fade(light: Singles, carry: Singles, first_row: int, stop_row: int) -> None:
    """Leave only the afterglow. The trace of light that is added keeps denormals away."""
    for channel in range(3):
        share = carry[channel]
        for row in range(first_row, stop_row):
            line = light[channel, row]
            for i in range(len(line)):
                line[i] = line[i] * share + np.float32(1e-12)


@kernel
def sum_cells(
    light: Singles, cell: int, first_row: int, stop_row: int, scratch: Singles, sums: Singles
) -> None:
    column_sums = scratch[: light.shape[2]]
    for channel in range(3):
        for top in range(first_row, stop_row, cell):
            fill(column_sums, _ZERO)
            for row in range(top, min(top + cell, stop_row)):
                line = light[channel, row]
                for i in range(len(line)):
                    column_sums[i] += line[i]
            for column in range(sums.shape[2]):
                first = column * cell
                sums[channel, top // cell, column] = total(column_sums[first : first + cell])
