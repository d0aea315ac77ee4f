import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from support.i2c_master import WireMaster
from support.lm1229_bench import ADDRESS, DEFAULTS, FBP, STATUS, XRAY, TvBench

from glowbench.i2c.messages import Message
from glowbench.i2c.wire import WirePort

STORED_BITS = {
    **dict(enumerate(bytes.fromhex("7F 7F 7F 7F FF FF FF FF 0F BF 7F BB"))),
    **dict(enumerate(bytes.fromhex("FF FF FF FF FF FF 7F 7F FF 7F 7F 7F 7F 7F 7F 3F 7F"), 0x41)),
}


@pytest.fixture
def bench():
    return TvBench()


def test_power_on_defaults(bench):
    assert {register: bench.peek(register) for register in DEFAULTS} == DEFAULTS
    assert not bench.rules()


@pytest.mark.parametrize(("register", "stored"), STORED_BITS.items())
def test_every_bit_reads_back_or_is_unused(register, stored):
    for byte in (1 << bit for bit in range(8)):
        bench = TvBench({register: byte})
        assert bench.peek(register) == byte & stored
        assert ("unused-bits" in bench.rules()) == (not byte & stored)


def test_figures_9_and_10_on_the_wire(bench):
    master = WireMaster(WirePort(bench.chip))
    assert all(master.write(0xBA >> 1, 0x49, 0x11, 0x22))
    master.stop()
    assert all(master.write(0xBA >> 1, 0x48))
    master.stop()
    assert master.read(0xBB >> 1, 4) == [0x00, 0x11, 0x22, 0x40]


def test_incr_holds_the_pointer(bench):
    bench.poke(0x09, 0x80)
    bench.bus.write_i2c_block_data(ADDRESS, 0x03, [0x11, 0x22])
    assert bench.bus.read_i2c_block_data(ADDRESS, 0x03, 2) == [0x22, 0x22]
    assert bench.peek(0x04) == 0x00


def test_software_reset_restores_both_tables_and_stops_line_drive():
    bench = TvBench(dict.fromkeys(STORED_BITS, 0x01))
    bench.poke(0x0C, 0x00)
    assert bench.drives()
    bench.poke(0x0C, 0x01)
    assert bench.chip.registers() | {STATUS: FBP} == DEFAULTS
    assert not bench.drives()


def test_status_cannot_be_written(bench):
    bench.poke(STATUS, 0x0D)
    assert bench.peek(STATUS) == FBP


def test_a_chip_without_supply_does_not_answer(bench):
    bench.chip.supply(0.0)
    with pytest.raises(OSError):
        bench.peek(0x00)


class RegisterTraffic(RuleBasedStateMachine):
    """Any traffic, X-ray trips and supply dips, against a plain table."""

    def __init__(self):
        super().__init__()
        self.bench, self.table, self.pointer = TvBench(), dict(DEFAULTS), None

    def take_address(self):
        address = self.pointer
        self.pointer = (address + (not self.table[0x09] & 0x80)) & 0xFF
        return address

    @rule(
        pointer=st.sampled_from([0x09, 0x0C, 0x42, 0xFF]) | st.sampled_from([*DEFAULTS, 0x3F]),
        data=st.binary(max_size=4),
    )
    def write(self, pointer, data):
        self.bench.bus.transfer(Message(ADDRESS, False, bytes([pointer, *data])))
        self.pointer = pointer
        for byte in data:
            address = self.take_address()
            if address == 0x42 and self.table[0x42] & ~byte & 0x20:
                self.table[STATUS] &= ~XRAY
            if address in STORED_BITS:
                self.table[address] = byte & STORED_BITS[address]
            elif address == 0x0C and byte & 1:
                self.table = DEFAULTS | {STATUS: self.table[STATUS]}

    @precondition(lambda self: self.pointer is not None)
    @rule(count=st.integers(1, 4))
    def read(self, count):
        (data,) = self.bench.bus.transfer(Message(ADDRESS, True, bytes(count)))
        assert list(data) == [self.table.get(self.take_address(), 0) for _ in range(count)]

    @rule()
    def raise_the_eht(self):
        self.bench.sense(xray_v=3.2, h_flyback=None)
        if not self.table[0x42] & 0x40:
            self.table[STATUS] |= XRAY

    @rule(vcc_v=st.sampled_from([4.5, 3.5, 0.0]))
    def dip_the_supply(self, vcc_v):
        self.bench.chip.supply(vcc_v)
        self.bench.chip.supply(5.0)
        if vcc_v < 4:
            self.table[STATUS] &= ~XRAY
        if vcc_v < 0.5:
            self.table, self.pointer = dict(DEFAULTS), None

    @invariant()
    def matches_the_table(self):
        assert self.bench.chip.registers() == self.table


TestRegisterTraffic = RegisterTraffic.TestCase
TestRegisterTraffic.settings = settings(stateful_step_count=25)
