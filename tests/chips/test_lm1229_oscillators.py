import numpy as np
import pytest
from pytest import approx
from support.lm1229_bench import DRIVE_ON, GOOD_PINS, HLOCK, NO_SYNC, STATUS, TvBench

from glowbench.chips.preamp.base import TimingPins
from glowbench.core.waveforms import Pulses, Steps

TABLE_1 = [
    *(("float", freq2, 15.7e3, 15_734) for freq2 in ("0", "1", "float")),
    ("0", "0", 28.1e3, 28_100),
    ("0", "float", 31.4e3, 31_468),
    ("0", "1", 33.8e3, 33_750),
    ("0", "1", 33.8e3, 33_716),
    ("1", "0", 37.9e3, 37_900),
    ("1", "float", 45.1e3, 45_000),
    ("1", "1", 48.0e3, 48_077),
]


def is_locked(bench):
    return bool(bench.peek(STATUS) & HLOCK)


@pytest.mark.parametrize(("freq1", "freq2", "free_hz", "tv_hz"), TABLE_1)
def test_table_1(freq1, freq2, free_hz, tv_hz):
    bench = TvBench(DRIVE_ON, freq1=freq1, freq2=freq2)
    bench.scan(tv_hz, hsync_v=NO_SYNC)
    assert (bench.line_hz(), is_locked(bench)) == (approx(free_hz, abs=1), False)
    bench.scan(tv_hz)
    assert (bench.line_hz(), is_locked(bench)) == (approx(tv_hz, abs=1), True)


@pytest.mark.parametrize(
    ("offset", "locks"), [(-0.062, False), (-0.06, True), (0.06, True), (0.062, False)]
)
@pytest.mark.parametrize("scale", [0.95, 1.0, 1.05])
def test_the_pll_captures_within_6_percent_of_what_the_resonator_sets(scale, offset, locks):
    bench, free_hz = TvBench(DRIVE_ON, resonator_hz=12e6 * scale), 31.4e3 * scale
    bench.scan(free_hz * (1 + offset))
    assert is_locked(bench) == locks
    assert bench.line_hz() == approx(free_hz * (1 + offset * locks), abs=1)


def lines_to_lock(line_hz):
    bench = TvBench(DRIVE_ON)
    for lines in range(25, 5000, 25):
        bench.scan(line_hz, 25, fields=1)
        if is_locked(bench):
            return lines
    pytest.fail("the PLL never locked")


def test_locking_takes_longer_from_further_off():
    assert 100 < lines_to_lock(31.4e3) < lines_to_lock(32.5e3) < lines_to_lock(33.2e3) < 1200


def test_the_pll_lets_go_when_sync_stops():
    bench = TvBench(DRIVE_ON)
    bench.scan(33e3)
    bench.scan(33e3, hsync_v=NO_SYNC)
    assert (bench.line_hz(), is_locked(bench)) == (approx(31.4e3, abs=1), False)


@pytest.mark.parametrize(
    ("hpol", "hsync_v", "late_us"),
    [(1, (0, 5), 0), (0, (5, 0), 0), (0, (0, 5), 2), (1, (5, 0), 2)],
)
def test_the_wrong_hpol_locks_to_the_trailing_edge(hpol, hsync_v, late_us):
    bench = TvBench(DRIVE_ON | {0x41: 0x80, 0x50: 0x3A | hpol})
    bench.scan(hsync_v=hsync_v)
    assert -bench.leads_s().mean() * 1e6 == approx(late_us, abs=0.05)


@pytest.mark.parametrize(
    ("vpol", "vsync_v", "late_lines"),
    [(2, (0, 5), 0), (0, (5, 0), 0), (0, (0, 5), 3), (2, (5, 0), 3)],
)
def test_the_wrong_vpol_locks_to_the_trailing_edge(vpol, vsync_v, late_lines):
    bench = TvBench({0x50: 0x39 | vpol})
    bench.scan(31_468, vsync_v=vsync_v)
    lines = np.arange(-5, 10) + 0.5
    assert lines[bench.sweep.ramp(lines / 31_468).argmin()] == late_lines + 0.5


@pytest.mark.parametrize(("heht", "is_straight"), [(0x88, True), (0x08, False)])
def test_eqprm_keeps_half_line_pulses_from_the_pll(heht, is_straight):
    bench, line_s = TvBench({0x42: heht}, freq1="float"), 1 / 15_734
    starts_s = np.r_[np.arange(262), np.arange(9) + 0.5] * line_s
    hsync_v = Steps.pulsed(0.0, (Pulses.of(starts_s, starts_s + 2e-6), 5.0))
    for _ in range(10):
        sweep = bench.chip.sweep(hsync_v, Steps.steady(0.0), 262 * line_s)
    assert (np.ptp(sweep.lines_s) < 1e-9) == is_straight


@pytest.mark.parametrize("stretch", [120, 10])
def test_the_duty_rises_evenly_to_half_in_60_lines(stretch):
    bench = TvBench({0x41: 0x80})
    bench.scan()
    assert not len(bench.drive_pulses())
    for _ in range(2):
        bench.poke(0x42, 0x88)
        duties = []
        for _ in range(120 // stretch):
            bench.scan(lines=stretch, fields=1)
            duties.extend(bench.duties())
        assert duties == approx(np.minimum(np.arange(1, 121) / 120, 0.5), abs=1e-4)
        bench.poke(0x42, 0xA8)


@pytest.mark.parametrize(
    ("lines", "ramp_hz"), [(630, 50), (525, 60), (262, 120.2), (750, 30), (225, 30)]
)
def test_the_ramp_locks_from_50_to_120_hz_or_runs_at_30(lines, ramp_hz):
    bench = TvBench()
    bench.scan(31_500, lines)
    assert bench.field_hz() == approx(ramp_hz, rel=1e-3)


@pytest.mark.parametrize("lines", [630, 262])
def test_the_ramps_amplitude_does_not_depend_on_its_rate(lines):
    bench = TvBench({0x45: 0xFF})
    bench.scan(31_500, lines)
    assert np.ptp(bench.vdrive_v()) == approx(2.2, abs=1e-3)


@pytest.mark.parametrize("lines", [0, 1, 0x7F])
def test_vblank_lasts_its_count_of_lines(lines):
    bench = TvBench({0x51: lines})
    bench.scan(33e3)
    pin_v = bench.chip.vblank_v(TimingPins(**GOOD_PINS))
    assert pin_v.above(4.9).widths_s.sum() == approx(lines / 33e3)
