import numpy as np
import pytest
from pytest import approx
from support.lm1229_bench import DRIVE_ON, GOOD_PINS, TvBench
from support.preamp_bench import FULL_GAIN, pulse

from glowbench.chips.preamp.base import TimingPins
from glowbench.core.errors import InputError
from glowbench.core.waveforms import Steps

FULL = FULL_GAIN | {0x08: 0x03}
FULL_SWING_V = 4.35 * 0.7
OOR, AUX, DA, TRANS = 0x80, 0x20, 0x10, 0x08


def gain_db(bench, abl_v=5.0):
    return 20 * np.log10(bench.swing_v(abl_v) / FULL_SWING_V)


def percent(bench, video_v, colour_v, enable_v, **signals):
    """Of full video, over black."""
    osd_v = (*np.broadcast_to(colour_v, 3), enable_v)
    output_v = bench.level_v(video_v, osd_v=osd_v, **signals) - bench.level_v(0.0)
    return 100 * output_v / FULL_SWING_V


@pytest.mark.parametrize(("code", "decibels"), [(0x00, -12), (0x40, -4.15)])
@pytest.mark.parametrize("register", [0x00, 0x01, 0x02], ids=["red", "green", "blue"])
def test_each_gain_acts_on_its_own_channel(register, code, decibels):
    expected = np.eye(3)[register] * decibels
    assert gain_db(TvBench(FULL | {register: code})) == approx(expected, abs=0.05)


def test_contrast_is_linear_in_amplitude_and_leaves_black_alone():
    benches = [TvBench(FULL | {0x03: code}) for code in (0x00, 0x20, 0x40, 0x60, 0x7F)]
    shares = [bench.swing_v().mean() / FULL_SWING_V for bench in benches]
    assert shares == approx(np.linspace(10 ** (-20.5 / 20), 1, 5), abs=0.01)
    assert np.ptp([bench.level_v(0.0) for bench in benches]) < 1e-4


def test_brightness_keeps_the_ratio_of_the_gains():
    dark, bright = (TvBench(FULL | {0x01: 0x40, 0x02: 0, 0x07: code}) for code in (0xFF, 0x00))
    lift_v = bright.level_v(0.0) - dark.level_v(0.0)
    assert lift_v == approx((1.65 - 0.8) * dark.swing_v() / FULL_SWING_V, rel=0.01)


@pytest.mark.parametrize(("code", "black_v"), [(0x0, 1.45), (0x3, 1.25), (0xF, 0.5)])
def test_black_falls_as_the_offset_rises(code, black_v):
    assert TvBench({0x08: code}).level_v(0.0) == approx([black_v] * 3, abs=0.04)


@pytest.mark.parametrize(("mode", "top_v"), [(0x00, 4.2), (0x20, 2.1)])
@pytest.mark.parametrize("dac", range(3))
def test_each_dac_at_full_and_half_scale(dac, mode, top_v):
    bench = TvBench({0x04 + dac: 0xFF, 0x09: mode})
    assert bench.chip.bias_v() == approx(0.5 + np.eye(3)[dac] * (top_v - 0.5))


@pytest.mark.parametrize(("abl_v", "decibels"), [(5, 0), (4.5, 0), (2.5, -5.8), (1, -5.8)])
def test_abl(abl_v, decibels):
    assert gain_db(TvBench(FULL), abl_v) == approx([decibels] * 3, abs=0.02)


@pytest.mark.parametrize(("mode", "active_v"), [(0x00, 5.0), (0x08, 0.0)])
@pytest.mark.parametrize("pin_v", [0.0, 5.0])
def test_the_clamp_acts_on_the_chosen_level(mode, active_v, pin_v):
    bench = TvBench({0x09: mode})
    output_v = bench.chip.amplify(np.full((3, 20), 0.3), 1e-6, TimingPins(Steps.steady(pin_v)))
    assert (output_v[0, -1] == approx(0.66, abs=0.01)) == (pin_v == active_v)


@pytest.mark.parametrize(("mode", "highest_v"), [(0x01, 0.25), (0x02, 0.0)], ids=["BLANK", "PSAVE"])
def test_blank_and_power_save_silence_video_and_osd(mode, highest_v):
    bench = TvBench(FULL | {0x09: mode})
    assert max(*bench.level_v(0.7), *bench.level_v(0.0, osd_v=5.0)) <= highest_v


def blanked_us(bench, **pins):
    output_v = bench.trace(np.full((3, 10_000), 0.7), 100e-9, TimingPins(**pins))
    return np.count_nonzero(output_v[0] <= 0.25) / 10


@pytest.mark.parametrize(("mode", "expected_us"), [(0x00, 0), (0x04, 3), (0x10, 0)])
def test_hb_blanks_during_line_flyback(mode, expected_us):
    bench = TvBench({0x09: mode})
    assert blanked_us(bench, h_flyback=pulse(1, 4)) == approx(expected_us, abs=0.11)


@pytest.mark.parametrize(("mode", "lines"), [(0x00, 0), (0x04, 0), (0x10, 20)])
def test_vb_blanks_for_vblank_lines(mode, lines):
    bench = TvBench(DRIVE_ON | {0x09: mode, 0x51: 20})
    bench.scan(31_468)
    expected_us = lines / 31_468e-6
    assert blanked_us(bench, vertical_v=GOOD_PINS["vertical_v"]) == approx(expected_us, abs=0.2)


@pytest.mark.parametrize(
    ("osd", "enable_v", "expected"),
    [
        *((mode, 0.0, 55.3) for mode in (0, TRANS, DA, DA | TRANS)),
        *((mode, 5.0, 0) for mode in (0, DA, DA | TRANS)),
        (TRANS, 5.0, 100),
    ],
)
def test_table_2_chooses_the_background(osd, enable_v, expected):
    """With OSD TRANS above CONTRAST, the last case is the highlight window."""
    bench = TvBench(FULL | {0x03: 0x40, 0x0A: 0x7F, 0x0B: osd})
    assert percent(bench, 0.7, 0.0, enable_v) == approx([expected] * 3, abs=0.2)


def test_one_lit_colour_hides_the_transparent_background():
    bench = TvBench(FULL | {0x0A: 0x7F, 0x0B: TRANS | 3})
    assert percent(bench, 0.7, (0, 5, 0), 5.0) == approx([0, 85, 0], abs=0.2)


@pytest.mark.parametrize(("code", "expected"), [(0, 55), (1, 65), (2, 75), (3, 85)])
@pytest.mark.parametrize(("osd", "white_v"), [(0, 5.0), (AUX, 5.0), (DA, 0.7)])
def test_table_3_osd_amplitudes(osd, white_v, code, expected):
    bench = TvBench(FULL | {0x0B: osd | code})
    assert percent(bench, 0.0, white_v, 5.0) == approx([expected] * 3, abs=0.2)
    assert percent(bench, 0.0, white_v, 0.0) == approx([0] * 3, abs=0.01)


@pytest.mark.parametrize("code", range(4))
def test_aux_passes_analog_osd_at_full_amplitude(code):
    bench = TvBench(FULL | {0x0B: AUX | DA | code})
    assert percent(bench, 0.0, (0.7, 0.35, 0.0), 5.0) == approx([100, 50, 0], abs=0.2)


def test_the_osd_follows_gain_but_not_contrast_or_abl():
    bench = TvBench(FULL | {0x00: 0x00, 0x03: 0x00, 0x0B: 3})
    assert percent(bench, 0.0, 5.0, 5.0, abl_v=2.5) == approx([85 / 3.98, 85, 85], abs=0.2)


def test_oor_leaves_only_the_osd():
    bench = TvBench(FULL | {0x0A: 0x7F, 0x0B: OOR | TRANS | 3})
    for colour_v, enable_v, expected in ((0.0, 0.0, 0), (0.0, 5.0, 0), (5.0, 5.0, 85)):
        assert percent(bench, 0.7, colour_v, enable_v) == approx([expected] * 3, abs=0.2)


def test_a_unit_is_repeatable_and_differs_from_the_next():
    first, again, other = (TvBench(unit=unit).swing_v() for unit in (1, 1, 2))
    assert (first == again).all() and (first != other).all()


def test_osd_pins_of_the_wrong_shape_are_refused():
    with pytest.raises(InputError, match=r"shape \(4, 10\), not \(3, 10\)"):
        TvBench().trace(np.zeros((3, 10)), 1e-6, osd_v=np.zeros((3, 10)))
