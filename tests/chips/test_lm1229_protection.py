import pytest
from support.lm1229_bench import DEFAULTS, DRIVE_ON, FBP, HLOCK, STATUS, VPROT, XRAY, TvBench
from support.preamp_bench import pulse

from glowbench.core.waveforms import Steps


@pytest.fixture
def bench():
    """Scanning, with vertical protection on."""
    bench = TvBench(DRIVE_ON | {0x50: 0x1B})
    bench.scan()
    bench.sense()
    return bench


def dip(bench, vcc_v):
    bench.chip.supply(vcc_v)
    bench.chip.supply(5.0)


def test_a_healthy_scan_shows_only_hlock(bench):
    assert bench.peek(STATUS) == HLOCK


@pytest.mark.parametrize(
    ("h_flyback", "status"),
    [
        (pulse(10, 11), HLOCK),
        (pulse(10, 10.9), HLOCK | FBP),
        (pulse(10, 13, level=2.3), HLOCK | FBP),
        (Steps.steady(3.9), HLOCK | FBP),
        (None, HLOCK | FBP),
    ],
    ids=["1 us", "short", "low", "stuck high", "missing"],
)
def test_fbp_marks_a_bad_flyback(bench, h_flyback, status):
    bench.sense(h_flyback=h_flyback)
    assert bench.peek(STATUS) == status


@pytest.mark.parametrize(("xray_v", "trips"), [(2.45, False), (2.55, True)])
def test_the_xray_latch_outlasts_its_cause(bench, xray_v, trips):
    bench.sense(xray_v)
    bench.sense(0.0)
    assert bool(bench.peek(STATUS) & XRAY) == trips
    assert bench.drives() != trips


def test_only_setting_and_clearing_hoff_resets_the_latch_over_the_bus(bench):
    bench.sense(3.2)
    for heht in (0x88, 0xC8, 0xA8):
        bench.poke(0x42, heht)
        assert bench.peek(STATUS) & XRAY and not bench.drives()
    bench.poke(0x42, 0x88)
    assert not bench.peek(STATUS) & XRAY and bench.drives()
    assert bench.duties()[0] < 0.05


@pytest.mark.parametrize(("vcc_v", "resets"), [(4.1, False), (4.0, True), (0.0, True)])
def test_4_volts_of_supply_resets_the_latch(bench, vcc_v, resets):
    bench.sense(3.2)
    dip(bench, vcc_v)
    assert bool(bench.peek(STATUS) & XRAY) != resets


def test_xrayoff_disables_the_protection(bench):
    bench.poke(0x42, 0xC8)
    bench.sense(5.0)
    assert bench.peek(STATUS) == HLOCK and bench.drives()


@pytest.mark.parametrize("vertical_v", [None, Steps.steady(4.0), pulse(0, 500, 1.7, rest=1.25)])
def test_vertical_protection_blanks_until_the_scan_returns(bench, vertical_v):
    bench.sense(vertical_v=vertical_v)
    assert bench.peek(STATUS) == HLOCK | VPROT and not bench.has_picture()
    bench.sense()
    assert bench.peek(STATUS) == HLOCK and bench.has_picture()


@pytest.mark.parametrize("syncpol", [0x3B, 0x1F], ids=["VPD", "service line"])
def test_what_is_exempt_from_vertical_protection(bench, syncpol):
    bench.poke(0x50, syncpol)
    bench.sense(vertical_v=None)
    assert bench.peek(STATUS) == HLOCK and bench.has_picture()


def test_the_spot_killer_latches_until_the_power_is_cycled(bench):
    dip(bench, 4.1)
    assert bench.has_picture()
    for vcc_v in (3.9, 0.6):
        dip(bench, vcc_v)
        assert not bench.has_picture()
    bench.poke(0x0C, 0x01)
    assert not bench.has_picture()
    bench.poke(0x03, 0x7F)
    dip(bench, 0.4)
    assert bench.has_picture() and bench.chip.registers() == DEFAULTS


def test_a_slowly_rising_supply_does_not_latch_the_spot_killer(bench):
    for vcc_v in (0.0, 1.0, 3.9, 5.0):
        bench.chip.supply(vcc_v)
    assert bench.has_picture()
