import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support.preamp_bench import FULL_GAIN, PreampBench, pulse, sandcastle

from glowbench.chips.preamp.base import TimingPins
from glowbench.core.errors import InputError

BLACK_V, BLANK_V, FULL_V = 1.1, 0.05, 0.7 * 4.15
OSD_WHITE = (5, 5, 5, 5)


def near(volts):
    return approx(np.zeros(3) + volts, abs=0.005)


def blanked_us(output_v):
    """The start and end of blanking in a white line, or nothing."""
    samples = np.flatnonzero(output_v[1] < 0.2)
    return [samples[0] / 100, (samples[-1] + 1) / 100] if samples.size else []


@pytest.mark.parametrize(("code", "gain_db"), [(0x00, -20), (0x40, -10), (0x7F, 0)])
def test_contrast_acts_on_all_channels(code, gain_db):
    assert PreampBench(FULL_GAIN | {0x03: code}).gain_db() == approx([gain_db] * 3, abs=0.02)


@pytest.mark.parametrize(("register", "channel"), [(0x00, 0), (0x01, 2), (0x02, 1)])
@pytest.mark.parametrize(("code", "gain_db"), [(0x00, -10), (0x40, -5)])
def test_gain_registers_are_red_blue_green(register, channel, code, gain_db):
    expected_db = np.eye(3)[channel] * gain_db
    assert PreampBench(FULL_GAIN | {register: code}).gain_db() == approx(expected_db, abs=0.02)


@pytest.mark.parametrize(
    ("abl_v", "gain_db"), [(5.3, 0), (5, 0), (2.7, -8), (2, -10.4), (0, -10.4)]
)
def test_abl_law(abl_v, gain_db):
    assert PreampBench(FULL_GAIN).gain_db(abl_v=abl_v) == approx([gain_db] * 3, abs=0.05)


@pytest.mark.parametrize(("code", "black_v"), [(0, 0.55), (5, 1.1), (7, 1.32)])
def test_black_level(code, black_v):
    assert PreampBench({0x08: code}).level(0.0) == near(black_v)


def test_the_output_clips_at_both_ends():
    bench = PreampBench(FULL_GAIN)
    assert bench.level(-0.3) == near(BLANK_V)
    assert bench.level(1.0) == near(bench.level(1.2))
    assert (bench.level(1.0) > 4.0).all() and (bench.level(1.0) < 5.0).all()


@pytest.mark.parametrize(
    ("register_0b", "clamp_v"), [(0x04, pulse(1, 6)), (0x0C, pulse(1, 6, level=0.0, rest=5.0))]
)
def test_the_clamp_restores_black_in_either_polarity(register_0b, clamp_v):
    bench = PreampBench(FULL_GAIN | {0x0B: register_0b})
    output_v = bench.line(0.35 + 0.7 * (np.arange(2000) >= 1000), clamp_v=clamp_v)
    assert (output_v[:, 50] > BLACK_V + 1).all()
    assert output_v[:, 900] == near(BLACK_V)
    assert output_v[:, -1] == near(BLACK_V + FULL_V)


def test_a_ttl_high_does_not_clamp():
    bench = PreampBench()
    assert bench.level(0.35, clamp_v=pulse(1, 6, level=2.4)) == near(PreampBench().level(0.35))


def test_video_under_the_clamp_is_taken_for_black():
    video_v = 0.1 * (np.arange(2000) < 1000)
    assert PreampBench(FULL_GAIN).level(video_v, clamp_v=pulse(1, 6)) == near(BLACK_V - 0.415)


def test_without_a_clamp_the_level_decays_in_94_ms():
    bench = PreampBench(FULL_GAIN)
    for _ in range(10):
        bench.chip.amplify(np.full((3, 10), -0.2), 0.94e-3, TimingPins())
    assert bench.level(-0.2) == near(BLACK_V - 0.2 * 4.15 / np.e)


@pytest.mark.parametrize(("code", "share"), [(0, 0.38), (1, 0.57), (2, 0.76), (3, 0.95)])
def test_osd_has_four_levels(code, share):
    bench = PreampBench(FULL_GAIN | {0x08: code << 3 | 5})
    assert bench.level(0.7, osd_v=(5, 0, 5, 5)) == near(BLACK_V + FULL_V * share * np.r_[1, 0, 1])


def test_osd_needs_its_select_pin():
    assert PreampBench().level(0.0, osd_v=(5, 5, 5, 0)) == near(BLACK_V)


def test_osd_enters_after_contrast_and_abl_but_before_gain():
    bench = PreampBench(FULL_GAIN | {0x03: 0x00, 0x00: 0x00, 0x08: 0x1D})
    expected_v = BLACK_V + 0.95 * FULL_V * np.r_[10**-0.5, 1, 1]
    assert bench.level(0.0, osd_v=OSD_WHITE, abl_v=2.0) == near(expected_v)


def test_osd_never_adds_to_video_while_select_is_on_its_way():
    osd_v = np.tile(5.0 * (np.arange(400) >= 100), (4, 1))
    chip = PreampBench({0x03: 0x7F, 0x08: 0x1D}).chip
    output_v = chip.amplify(np.full((3, 400), 0.7), 0.1e-9, TimingPins(), osd_v=osd_v)
    assert output_v.max() < output_v[0, 0] + 0.01


def test_oor_leaves_only_the_osd():
    bench = PreampBench(FULL_GAIN | {0x0B: 0x05, 0x08: 0x1D})
    assert bench.level(0.7) == near(BLACK_V)
    assert bench.level(0.7, osd_v=OSD_WHITE) == near(BLACK_V + 0.95 * FULL_V)


@pytest.mark.parametrize(
    ("registers", "vcc_v", "output_v"),
    [({0x09: 1}, 5, BLANK_V), ({0x09: 3}, 5, 0), ({}, 3.4, BLANK_V)],
)
def test_blank_power_save_and_spot_killer_stop_video_and_osd(registers, vcc_v, output_v):
    bench = PreampBench(registers, vcc_v=vcc_v)
    assert bench.level(0.7) == near(output_v)
    assert bench.level(0.7, osd_v=OSD_WHITE) == near(output_v)


def test_flyback_blanks_50_ns_later():
    output_v = PreampBench().line(0.7, h_flyback=pulse(2, 5, level=1e-3, rest=-100e-6))
    assert blanked_us(output_v) == [2.05, 5.05]
    assert output_v[:, 300] == near(BLANK_V)


@pytest.mark.parametrize(("register_0b", "expected_us"), [(0x02, [10, 15]), (0x00, []), (0x06, [])])
def test_pin_13_blanks_only_as_an_input_with_vbl(register_0b, expected_us):
    output_v = PreampBench({0x0B: register_0b}).line(0.7, vertical_v=pulse(10, 15))
    assert blanked_us(output_v) == expected_us


@pytest.mark.parametrize(
    ("register_0b", "expected_us"), [(0x06, [10.8, 15]), (0x04, []), (0x02, [])]
)
def test_a_sandcastle_blanks_800_ns_into_its_terrace(register_0b, expected_us):
    video_v = 0.7 * (np.arange(2000) > 300)
    output_v = PreampBench({0x0B: register_0b}).line(video_v, clamp_v=sandcastle(clamp_us=1.2))
    assert blanked_us(output_v) == expected_us


def test_vbl_holds_contrast_and_dac4_but_nothing_else():
    bench = PreampBench(FULL_GAIN | {0x07: 0x00, 0x0B: 0x06})
    for register, byte in {0x03: 0x00, 0x07: 0xFF, 0x00: 0x00, 0x04: 0xFF}.items():
        bench.write(register, byte)
    assert (bench.read(0x03), bench.read(0x07)) == (0x00, 0xFF)
    assert bench.gain_db() == approx([-10, 0, 0], abs=0.02)
    assert bench.chip.dac_outputs_v()[[0, 3]] == approx([4.2, 0.5])
    bench.line(0.0, clamp_v=sandcastle())
    assert bench.gain_db() == approx([-30, -20, -20], abs=0.02)
    assert bench.chip.dac_outputs_v()[3] == approx(4.2)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.sampled_from(["low", "high", "hold", "free", "retrace", "reset"]), max_size=12))
def test_dac4_follows_any_order_of_writes_and_retraces(events):
    volts = {"low": 0.5, "high": 4.2, "reset": 2.37}
    writes = {"low": (7, 0), "high": (7, 255), "hold": (11, 6), "free": (11, 4), "reset": (15, 1)}
    bench, holding = PreampBench(), False
    written_v = applied_v = volts["reset"]
    for event in events:
        if event == "retrace":
            bench.line(0.0, clamp_v=sandcastle())
        else:
            bench.write(*writes[event])
        written_v = volts.get(event, written_v)
        holding = event == "hold" or (holding and event not in ("free", "reset"))
        if event == "retrace" or not holding:
            applied_v = written_v
        assert bench.chip.dac_outputs_v()[3] == approx(applied_v, abs=0.03)


@pytest.mark.parametrize(
    ("register_09", "dac4", "expected_v"),
    [
        (0x00, 0xFF, [0.5, 4.2, 0.5, 4.2]),
        (0x08, 0xFF, [0.5, 2.35, 0.5, 4.2]),
        (0x18, 0x00, [0.5, 2.35, 0.5, 0.5]),
        (0x18, 0xFF, [2.35, 4.2, 2.35, 4.2]),
        (0x10, 0xFF, [2.35, 4.5, 2.35, 4.2]),
    ],
)
def test_dac_halving_and_mixing(register_09, dac4, expected_v):
    bench = PreampBench({0x04: 0x00, 0x05: 0xFF, 0x06: 0x00, 0x07: dac4, 0x09: register_09})
    assert bench.chip.dac_outputs_v() == approx(expected_v)


def test_dac4_still_mixes_while_pin_13_is_an_input():
    outputs_v = PreampBench({0x04: 0x00, 0x07: 0xFF, 0x09: 0x18, 0x0B: 0x00}).chip.dac_outputs_v()
    assert outputs_v[0] == approx(2.35)
    assert np.isnan(outputs_v[3])


def test_a_unit_is_repeatable_and_within_tolerance():
    first, again, other = (PreampBench(FULL_GAIN, unit).gain_db() for unit in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)
    assert first == approx([0, 0, 0], abs=0.5)


@pytest.mark.parametrize(
    ("shape", "sample_s", "osd_v"),
    [
        ((9, 3), 1e-8, None),
        ((3, 0), 1e-8, None),
        ((3, 9), 0, None),
        ((3, 9), 1e-8, np.zeros((4, 5))),
    ],
)
def test_misshapen_signals_are_refused(shape, sample_s, osd_v):
    with pytest.raises(InputError):
        PreampBench().chip.amplify(np.zeros(shape), sample_s, TimingPins(), osd_v=osd_v)
