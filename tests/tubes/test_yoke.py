"""The yoke, against an electron's straight flight to a flat face."""

import numpy as np
import pytest

from glowbench.tubes.crt.parts import TubeParts
from glowbench.tubes.crt.raster import POWERS
from glowbench.tubes.crt.yoke import Drive, Yoke, YokeParts

# A face of 400 by 300 mm. At 90 degrees the throw is half its diagonal.
TUBE, HALF_WIDTH_MM, THROW_MM = TubeParts(400), 200, 250
DOWN = np.array([-0.4, -0.2, 0.0, 0.2, 0.4])


def raster(across=0.5, bend=0.01, magnification=1.0, focus_v=0.0, side_v=0.0, unit=None, **parts):
    ones = np.ones_like(DOWN)
    shape = np.sin(np.linspace(0, bend, 200)) / np.sin(bend)
    drive = Drive(0 * ones, ones, across * ones, shape, DOWN, 0 * ones, focus_v * ones, side_v)
    return Yoke(YokeParts(**parts), TUBE, unit).raster(drive, magnification * ones, 1.0)


def test_lines_land_at_the_tangent_of_their_angle():
    assert raster().down_mm[:, 0] == pytest.approx(THROW_MM * np.tan(np.arcsin(DOWN)))


def test_a_uniform_field_gives_the_full_pincushion():
    lines, depth = raster(east_west=1, north_south=1), np.sqrt(1 - 0.5**2 - DOWN**2)
    assert lines.extent[:, 1] * HALF_WIDTH_MM == pytest.approx(THROW_MM * 0.5 / depth)
    assert (abs(lines.down_mm.sum(axis=1)) >= 1.2 * abs(lines.down_mm[:, 0])).all()


def test_a_perfect_yoke_gives_straight_sides():
    lines = raster(east_west=0, north_south=0)
    assert np.ptp(lines.extent[:, 1]) == 0
    assert not lines.down_mm[:, 1:].any()


@pytest.mark.parametrize("bend", [0.01, 0.9])
def test_the_spot_is_where_the_line_current_puts_it(bend):
    times = np.linspace(-0.95, 0.95, 39)
    x = THROW_MM * np.tan(np.arcsin(0.55 * np.sin(bend * times) / np.sin(bend))) / HALF_WIDTH_MM
    fitted = (x[:, np.newaxis] ** POWERS) @ raster(0.55, bend).time_s[2]
    assert fitted == pytest.approx(times, abs=1e-3)


def test_slower_electrons_are_deflected_further():
    normal, sagged = raster(across=0.1), raster(across=0.1, magnification=1.02)
    assert sagged.extent[2] / normal.extent[2] == pytest.approx(1.02, abs=1e-3)
    assert sagged.down_mm[3, 0] / normal.down_mm[3, 0] == pytest.approx(1.02, abs=2e-3)


def test_defocus_follows_the_error_in_the_focus_voltage():
    needs = {"focus_side_v": 400, "defocus": 2}
    sides_mm = [raster(side_v=volts, **needs).defocus_mm[2].sum() for volts in (0, 400, 600)]
    assert sides_mm == pytest.approx([0.8, 0, -0.4])
    assert list(raster().defocus_mm[:, 0].argsort()[:1]) == [2]


def test_units_differ_a_little_and_repeatably():
    typical, first, again, second = (raster(unit=unit).extent for unit in (None, 1, 1, 2))
    assert (first == again).all()
    assert (first != second).all()
    assert first == pytest.approx(typical, rel=0.08)


def test_an_overdriven_beam_still_has_a_place():
    lines = raster(across=3, magnification=3, east_west=1, north_south=1)
    assert np.isfinite(np.hstack([lines.time_s, lines.extent, lines.down_mm])).all()
