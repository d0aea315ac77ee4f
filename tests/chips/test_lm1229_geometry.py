"""More lead moves a line right. A higher ramp is lower on the screen; a higher E-W is narrower."""

import numpy as np
import pytest
from pytest import approx
from support.lm1229_bench import DRIVE_ON, TvBench

NEUTRAL = DRIVE_ON | {
    0x41: 0x80,
    **dict.fromkeys((0x43, 0x44, 0x49), 0x7F),
    **dict.fromkeys((0x47, 0x4C, 0x4D, 0x4E), 0x3F),
    0x4B: 0x00,
}
LINE_HZ = 31_468


def locked(registers, **parts):
    bench = TvBench(NEUTRAL | registers, **parts)
    bench.scan(LINE_HZ)
    return bench


def top_to_bottom(waveform):
    """At five even steps down the field, against the middle."""
    points = waveform[np.linspace(0, len(waveform) - 1, 5).round().astype(int)]
    return points - points[2]


def test_the_neutral_codes_correct_nothing():
    bench = locked({})
    assert np.ptp(bench.leads_s()) < 2e-9
    assert np.ptp(bench.east_west_v()) == approx(0, abs=1e-9)
    assert bench.vdrive_v() == approx(np.linspace(1.6, 3.4, 1001), abs=0.002)


@pytest.mark.parametrize(("code", "share"), [(0x00, -0.25), (0xFF, 0.25)])
def test_hpos_runs_from_left_to_right(code, share):
    assert locked({0x41: code}).leads_s().mean() * LINE_HZ == approx(share, abs=1e-3)


@pytest.mark.parametrize(
    ("registers", "right_us"),
    [
        ({0x43: 0x00}, [1, 0.5, 0, -0.5, -1]),
        ({0x43: 0xFF}, [-1, -0.5, 0, 0.5, 1]),
        ({0x44: 0x00}, [-0.5, -0.125, 0, -0.125, -0.5]),
        ({0x44: 0xFF}, [0.5, 0.125, 0, 0.125, 0.5]),
        ({0x43: 0x00, 0x44: 0x00, 0x42: 0x98}, [0] * 5),
    ],
    ids=["tilt right", "tilt left", "bow left", "bow right", "HPCOFF"],
)
def test_parallelogram_and_bow(registers, right_us):
    assert top_to_bottom(locked(registers).leads_s() * 1e6) == approx(right_us, abs=0.01)


def test_parallelogram_is_a_phase_so_it_doubles_at_half_the_line_rate():
    bench = TvBench(NEUTRAL | {0x43: 0x00}, freq1="float")
    bench.scan(15_734, 262)
    assert top_to_bottom(bench.leads_s())[0] == approx(2e-6, rel=0.02)


@pytest.mark.parametrize("reht_ohm", [20e3, 40e3])
@pytest.mark.parametrize(
    ("code", "right_percent"), list(enumerate([-2.56, -3.17, -3.81, -4.43, 2.56, 3.17, 3.81, 4.45]))
)
def test_table_4(code, right_percent, reht_ohm):
    bench = locked({0x42: 0x80 | code}, reht_ohm=reht_ohm)
    shift = (bench.leads_s(1.5) - bench.leads_s(3.5)).mean() * LINE_HZ
    assert 100 * shift == approx(right_percent * 20e3 / reht_ohm, abs=0.015)
    bench.poke(0x42, 0x88 | code)
    assert (bench.leads_s(1.5) == bench.leads_s(3.5)).all()


@pytest.mark.parametrize(("code", "swing_v"), [(0x00, 1.4), (0xFF, 2.2)])
def test_vsize_scales_a_rising_ramp_about_its_reference(code, swing_v):
    ends_v = locked({0x45: code}).vdrive_v()[[0, -1]]
    assert ends_v == approx([2.5 - swing_v / 2, 2.5 + swing_v / 2])


def test_vpos_moves_the_whole_raster_down():
    highest_v, middle_v, lowest_v = (locked({0x49: code}).vdrive_v() for code in (0, 0x7F, 0xFF))
    assert (highest_v < middle_v).all() and (middle_v < lowest_v).all()
    assert np.ptp(lowest_v - highest_v) < 1e-9


@pytest.mark.parametrize(("code", "lower_is_taller"), [(0x00, True), (0x7F, False)])
def test_c_stretches_one_half(code, lower_is_taller):
    top_v, *_, bottom_v = top_to_bottom(locked({0x47: code}).vdrive_v())
    assert (bottom_v > -top_v) == lower_is_taller


def test_s_squeezes_top_and_bottom_alike():
    top_v, upper_v, lower_v, bottom_v = np.diff(top_to_bottom(locked({0x48: 0x7F}).vdrive_v()))
    assert top_v == approx(bottom_v) and upper_v == approx(lower_v)
    assert top_v < 0.8 * upper_v


@pytest.mark.parametrize("steps", [10, 64, 127])
def test_raising_vsize_by_as_much_as_s_keeps_the_height(steps):
    plain_v, with_s_v, with_both_v = (
        np.ptp(locked(registers).vdrive_v())
        for registers in ({}, {0x48: steps}, {0x48: steps, 0x45: 0x80 + steps})
    )
    assert abs(with_both_v - plain_v) < (plain_v - with_s_v) / 3


def test_lowering_c_by_10_lifts_the_raster_by_5_of_vpos():
    plain_v, with_c_v, with_both_v = (
        locked(registers).vdrive_v()[500] for registers in ({}, {0x47: 53}, {0x47: 53, 0x49: 132})
    )
    assert abs(with_both_v - plain_v) < (plain_v - with_c_v) / 10


def test_the_service_line_rests_at_the_reference():
    assert locked({0x50: 0x3F, 0x47: 0x00, 0x49: 0x00}).vdrive_v() == approx(2.5)


@pytest.mark.parametrize(
    ("registers", "shape_v"),
    [
        ({0x4B: 0x7F}, 1.2 * np.array([1, 1 / 4, 0, 1 / 4, 1])),
        ({0x4C: 0x00}, -0.375 * np.array([1, 1 / 16, 0, 0, 0])),
        ({0x4C: 0x7F}, 0.375 * np.array([1, 1 / 16, 0, 0, 0])),
        ({0x4D: 0x00}, -0.375 * np.array([0, 0, 0, 1 / 16, 1])),
        ({0x4D: 0x7F}, 0.375 * np.array([0, 0, 0, 1 / 16, 1])),
        ({0x4E: 0x00}, 0.375 * np.array([1, 1 / 2, 0, -1 / 2, -1])),
        ({0x4E: 0x7F}, -0.375 * np.array([1, 1 / 2, 0, -1 / 2, -1])),
    ],
    ids=["PIN", "top out", "top in", "bottom out", "bottom in", "narrow top", "wide top"],
)
def test_east_west_shapes(registers, shape_v):
    assert top_to_bottom(locked(registers).east_west_v()) == approx(shape_v, abs=1e-3)


@pytest.mark.parametrize(("code", "level_v"), [(0x00, 1.4), (0x7F, 2.5)])
def test_hsize_sets_the_foot_of_the_parabola(code, level_v):
    assert locked({0x4A: code, 0x4B: 0x7F}).east_west_v().min() == approx(level_v)


@pytest.mark.parametrize(("code", "swing_v"), [(0x00, 0.0), (0x7F, 1.1)])
def test_dynamic_focus_is_a_parabola(code, swing_v):
    shape_v = swing_v * np.array([1, 1 / 4, 0, 1 / 4, 1])
    assert top_to_bottom(locked({0x4F: code}).focus_v()) == approx(shape_v, abs=1e-3)


@pytest.mark.parametrize(
    ("veht", "syncpol", "height", "shift_v"),
    [
        (0x0F, 0x23, 0.956, 0.0),
        (0xF0, 0x23, 1.0, 0.348),
        (0xFF, 0x2B, 1.0, 0.348),
        (0xFF, 0x33, 0.956, 0.0),
    ],
    ids=["VEHT1", "VEHT2", "V1D", "V2D"],
)
def test_a_volts_fall_on_pins_8_and_9_shrinks_the_raster(veht, syncpol, height, shift_v):
    bench = locked({0x46: veht, 0x50: syncpol})
    assert np.ptp(bench.vdrive_v(3.0)) / np.ptp(bench.vdrive_v(4.0)) == approx(height)
    assert bench.east_west_v(3.0) - bench.east_west_v(4.0) == approx(shift_v)
