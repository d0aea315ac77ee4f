"""The television's size, position and shape."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from glowbench.chips.lm1229 import registers as reg
from glowbench.core.arrays import Floats
from glowbench.core.registers import Field
from glowbench.instruments.align.charts import DotChart
from glowbench.instruments.align.dots import LostDotsError, dot_errors, picture_share
from glowbench.instruments.align.station import Station
from glowbench.instruments.align.tuning import Controls
from glowbench.video.patterns import CROSSHATCH_CELLS, FACE_ASPECT

TOLERANCE = 0.005
"""For the worst crossing, in picture heights."""

_MAIN = (reg.HPOS, reg.HSIZE, reg.PIN, reg.TRAP, reg.PAR, reg.VPOS, reg.VSIZE, reg.C)
_TRIMS = (reg.S, reg.PIN_BAL, reg.T_CORNER, reg.B_CORNER)
_CLEAR_OF_THE_BEZEL = 0.475
"""From the centre, as a share of the face. A dot there stays in sight while a control is tried."""


def rough_in(station: Station) -> None:
    """With nine dots, so far apart and so far inside that none can be mistaken or lost."""
    shares = np.array([-0.33, 0.0, 0.33]) / max(picture_share(station), 1.0)
    chart = DotChart.of(station.mode, shares, shares)
    _straighten(station, _MAIN, lambda: dot_errors(station, chart), power=2)


def finish(station: Station) -> None:
    """So high a power counts little but the worst crossings."""
    _straighten(station, _MAIN + _TRIMS, lambda: _crossing_errors(station), power=20)


def crosshatch_error(station: Station) -> float | None:
    """The worst crossing's distance from its place, or None if some cannot be found."""
    try:
        return float(np.hypot(*_crossing_errors(station).T).max())
    except LostDotsError:
        return None


def _crossing_errors(station: Station) -> Floats:
    """From a dot on each crossing of the crosshatch that belongs on the face."""
    reach = _CLEAR_OF_THE_BEZEL / picture_share(station)
    rulings = (np.linspace(-0.5, 0.5, cells + 1) for cells in CROSSHATCH_CELLS)
    across, down = (shares[abs(shares) <= reach] for shares in rulings)
    chart = DotChart.of(station.mode, across, down)
    errors = dot_errors(station, chart).reshape(len(down), len(across), 2)
    # The outer dots stand just inside the picture's sides, where the error changes fastest.
    along_rows = CubicSpline(chart.places[: len(across), 0], errors, axis=1)
    return np.asarray(along_rows(across * FACE_ASPECT).reshape(-1, 2))


def _straighten(
    station: Station, fields: Sequence[Field], look: Callable[[], Floats], power: int
) -> None:
    """Make least the sum of that power of each dot's distance from its place."""

    def measure() -> Floats:
        return look().T.ravel() / TOLERANCE

    def errors(offsets: Floats) -> Floats:
        right, down = np.split(offsets, 2, axis=-1)
        return np.asarray((right**2 + down**2) ** (power / 4))

    controls = Controls(station.driver, fields)
    controls.tune(measure, controls.slopes(measure, share=0.02), errors)
