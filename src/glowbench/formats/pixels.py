"""What pictures and videos share: the size limit, and samples as codes for the DAC."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowbench.core.arrays import Picture
from glowbench.core.errors import InputError

MAX_PIXELS = 80_000_000
MAX_SIDE_PX = 32_768
SIZE_LIMIT = f"the limit of {MAX_PIXELS // 10**6} million pixels and {MAX_SIDE_PX:,} a side"
_BAND_ROWS = 256


class Frame(NamedTuple):
    picture: Picture
    hold_s: Fraction


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE_PX:
        raise InputError(f"{width} x {height} is past {SIZE_LIMIT}; scale it down first")


def as_picture(samples: NDArray[Any]) -> Picture:
    """From RGB or RGBA over the whole range of uint8 or uint16. Alpha shows black."""
    is_deep, has_alpha = samples.dtype != np.uint8, samples.shape[2] == 4
    if not is_deep and not has_alpha:
        return np.ascontiguousarray(samples)
    top, white = (65535, 1023) if is_deep else (255, 255)
    picture = np.empty((*samples.shape[:2], 3), samples.dtype)
    # In bands, so that a large picture never exists whole as floats.
    for first in range(0, len(samples), _BAND_ROWS):
        band = samples[first : first + _BAND_ROWS] / top
        levels = band[..., :3] * band[..., 3:] if has_alpha else band
        picture[first : first + _BAND_ROWS] = np.rint(levels * white)
    return picture
