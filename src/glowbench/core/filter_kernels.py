"""Finite impulse response filters for line buffers.

Every hot loop in the project counts from zero over a slice. Numba then knows that no index is
negative, and LLVM can vectorise the loop.
"""

import numpy as np

from glowbench.core.arrays import Singles
from glowbench.core.jit import kernel

TAPS_PER_PASS = 5
"""Filters hold a multiple of this many taps: one pass over a line applies that many at once."""


@kernel
def add_filtered(source: Singles, taps: Singles, out: Singles) -> None:
    """Add to `out` the convolution of `source`, which is `len(taps) - 1` samples longer."""
    for done in range(0, len(taps), TAPS_PER_PASS):
        a, b, c, d, e = taps[done], taps[done + 1], taps[done + 2], taps[done + 3], taps[done + 4]
        window = source[len(taps) - TAPS_PER_PASS - done :]
        for i in range(len(out)):
            out[i] += (
                a * window[i + 4]
                + b * window[i + 3]
                + c * window[i + 2]
                + d * window[i + 1]
                + e * window[i]
            )


@kernel
def extend_ends(padded: Singles, margin: int) -> None:
    """Fill the margins of a buffer with the first and last samples between them."""
    fill(padded[:margin], padded[margin])
    fill(padded[len(padded) - margin :], padded[len(padded) - margin - 1])


@kernel
def filter_padded(padded: Singles, margin: int, taps: Singles, lead: int, out: Singles) -> None:
    """Add to `out` the filtered line that lies between the margins of `padded`."""
    extend_ends(padded, margin)
    add_filtered(padded[margin + lead + 1 - len(taps) :], taps, out)


@kernel
def fill(line: Singles, value: np.float32) -> None:
    for i in range(len(line)):
        line[i] = value


@kernel
def copy(source: Singles, out: Singles) -> None:
    # Numba's slice assignment compiles slowly and runs slowly.
    for i in range(len(out)):
        out[i] = source[i]


@kernel
def total(line: Singles) -> np.float32:
    result = np.float32(0.0)
    for i in range(len(line)):
        result += line[i]
    return result


@kernel
def largest(line: Singles) -> np.float32:
    """Of values that are not negative. Their bits sort as integers, and that loop vectorises."""
    bits, result = line.view(np.int32), np.int32(0)
    for i in range(len(bits)):
        result = max(result, bits[i])
    return np.int32(result).view(np.float32)
