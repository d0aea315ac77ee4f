"""The whites that a set can be aligned to, and how near a reading is to one."""

import numpy as np

from glowbench.core.arrays import Floats
from glowbench.core.errors import unknown
from glowbench.tubes.crt.phosphors import D65

WHITES = {"d65": D65, "9300": (0.2831, 0.2971)}
"""CIE 1931 x and y. The second is CIE daylight at 9300 K."""
TOLERANCE_UV = 0.004


def find_white(name: str) -> str:
    """The white's own name, from one such as `D65`, `6500K` or `9300 K`."""
    bare = name.lower().strip().removesuffix("k").strip()
    if (white := {"6500": "d65", "d93": "9300"}.get(bare, bare)) not in WHITES:
        raise unknown("white", name, WHITES)
    return white


def white_xyz(white: str) -> Floats:
    """With a luminance of 1."""
    x, y = WHITES[white]
    return np.array([x / y, 1, (1 - x - y) / y])


def to_uv(xyz: Floats) -> Floats:
    """CIE 1976 u' and v'. Colour is on the last axis."""
    return np.asarray(xyz[..., :2] * [4, 9] / (xyz @ [1, 15, 3])[..., np.newaxis])


def error_uv(xyz: Floats, white: str) -> Floats:
    return np.asarray(np.linalg.norm(to_uv(xyz) - to_uv(white_xyz(white)), axis=-1))
