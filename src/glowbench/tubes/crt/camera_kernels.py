"""From light on the face to an sRGB picture."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowbench.core.arrays import Bytes, Singles
from glowbench.core.jit import kernel
from glowbench.tubes.crt.mask import Mask
from glowbench.tubes.crt.paint_kernels import interpolate

SCRATCH_LINES = 9
_TOE = np.float32(0.0031308)
_ROOTS = np.linspace(np.sqrt(_TOE), 1, 200)
_CURVE = tuple(np.polyfit(_ROOTS, 255 * (1.055 * _ROOTS ** (2 / 2.4) - 0.055) + 0.5, 5).astype("f"))
"""sRGB's curve as a polynomial in the light's root, within 0.3 of a code."""


class Steps(NamedTuple):
    """Each pixel lies `fractions` of the way from cell `indices` to the next."""

    indices: NDArray[np.uint32]
    fractions: Singles


class Optics(NamedTuple):
    mask: Mask
    across: Steps
    down: Steps
    to_srgb: Singles
    """(3, 3), exposure included."""
    left: int
    right: int


@kernel
def develop(
    light: Singles,
    haze: Singles,
    optics: Optics,
    first_row: int,
    stop_row: int,
    scratch: Singles,
    picture: Bytes,
) -> None:
    """Mask the light, add the haze in its cells, and encode. `picture` is (rows, 3 * columns)."""
    left, right, cell_row = optics.left, optics.right, -1
    for row in range(first_row, stop_row):
        if optics.down.indices[row] != cell_row:
            cell_row = optics.down.indices[row]
            for line in range(6):
                cells, out = haze[line % 3, cell_row + line // 3], scratch[3 + line, :right]
                interpolate(cells, optics.across.indices, optics.across.fractions, out)
        for channel in range(3):
            _mask(
                light[channel, row, :right], optics, channel, row,
                scratch[3 + channel], scratch[6 + channel], scratch[channel],
            )  # fmt: skip
        red, green, blue = scratch[0, left:right], scratch[1, left:right], scratch[2, left:right]
        _encode(red, green, blue, optics.to_srgb, picture[row, 3 * left :])


@kernel
def _mask(
    light: Singles,
    optics: Optics,
    channel: int,
    row: int,
    haze_above: Singles,
    haze_below: Singles,
    out: Singles,
) -> None:
    first, second = optics.mask.across[0, channel], optics.mask.across[1, channel]
    a, b, fraction = optics.mask.down[0, row], optics.mask.down[1, row], optics.down.fractions[row]
    for i in range(len(light)):
        haze = haze_above[i] + fraction * (haze_below[i] - haze_above[i])
        out[i] = light[i] * (a * first[i] + b * second[i]) + haze


@kernel
def _encode(red: Singles, green: Singles, blue: Singles, matrix: Singles, out: Bytes) -> None:
    rr, rg, rb = matrix[0, 0], matrix[0, 1], matrix[0, 2]
    gr, gg, gb = matrix[1, 0], matrix[1, 1], matrix[1, 2]
    br, bg, bb = matrix[2, 0], matrix[2, 1], matrix[2, 2]
    for i in range(len(red)):
        r, g, b = red[i], green[i], blue[i]
        red[i] = _code(rr * r + rg * g + rb * b)
        green[i] = _code(gr * r + gg * g + gb * b)
        blue[i] = _code(br * r + bg * g + bb * b)
    for i in range(len(red)):
        out[3 * i] = np.int32(red[i])
        out[3 * i + 1] = np.int32(green[i])
        out[3 * i + 2] = np.int32(blue[i])


@kernel
def _code(linear: np.float32) -> np.float32:
    linear = min(max(linear, np.float32(0.0)), np.float32(1.0))
    root = np.sqrt(linear)
    a, b, c, d, e, f = _CURVE
    curved: np.float32 = ((((a * root + b) * root + c) * root + d) * root + e) * root + f
    return curved if linear > _TOE else np.float32(255 * 12.92) * linear + np.float32(0.5)
