import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.i2c_master import WireMaster
from support.preamp_bench import ADDRESS, PreampBench

from glowbench.chips.lm1229.model import Lm1229
from glowbench.i2c.bus import Bus
from glowbench.i2c.wired_bus import WiredBus


class FloatingWires:
    """Two nets with no pull-up, between the bit-banged master and the chips."""

    def __init__(self, bus):
        self.wires = WiredBus(bus)
        self.sense(True, True)

    @property
    def releases_sda(self):
        return self.wires.releases_sda

    def sense(self, scl, sda):
        self.wires.sense("0z"[bool(scl)], "0z"[bool(sda and self.releases_sda)])


@pytest.fixture
def bench():
    return PreampBench()


def test_two_chips_share_the_wires(bench):
    master = WireMaster(FloatingWires(Bus([bench.chip, Lm1229()], bench.chip.findings)))
    assert all(master.write(ADDRESS, 0x03, 0x11) + master.write(0x5D, 0x41))
    assert master.read(0x5D, 2) == [0x40, 0xA8]
    assert (bench.read(0x03), bench.rules()) == (0x11, set())


def test_an_address_is_reported_only_if_nobody_answers(bench):
    master = WireMaster(FloatingWires(bench.bus))
    master.start()
    for bit in "1010000" + "0" + "0":  # 0x50, write, and another chip's acknowledge
        master.bit(int(bit))
    assert bench.rules() == set()
    assert master.write(0x37) == [False]
    assert ["address 0x37" in finding.message for finding in bench.chip.findings] == [True]


def test_x_matters_only_after_reset(bench):
    wires = WiredBus(bench.bus)
    for levels in ("xx", "U0", "1x", "zH"):
        wires.sense(*levels)
    assert bench.rules() == set()
    wires.sense("1", "x")
    assert bench.rules() == {"i2c.unknown-level"}


@given(st.lists(st.tuples(*[st.sampled_from("01xz")] * 2), max_size=200))
def test_the_bus_recovers_from_any_noise(noise):
    bench = PreampBench()
    nets = FloatingWires(bench.bus)
    for levels in noise:
        nets.wires.sense(*levels)
    master = WireMaster(nets)
    for _ in range(9):
        master.bit(1)
    assert all(master.write(ADDRESS, 0x03, 0x11))
    assert bench.read(0x03) == 0x11
