import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.i2c_master import WireMaster
from support.preamp_bench import ADDRESS, DEFAULTS, PreampBench

from glowbench.i2c.messages import Message
from glowbench.i2c.wire import WirePort

STORED_BITS = {
    **dict.fromkeys(range(4), 0x7F),
    **dict.fromkeys(range(4, 8), 0xFF),
    0x08: 0x1F,
    0x09: 0x3F,
    0x0A: 0x03,
    0x0B: 0x0F,
}


class MessageHost:
    def __init__(self):
        self.bench = PreampBench()

    def write(self, *data):
        self.bench.bus.transfer(Message(ADDRESS, False, bytes(data)))

    def read(self, count):
        return list(self.bench.bus.transfer(Message(ADDRESS, True, bytes(count)))[0])


class WireHost:
    def __init__(self):
        self.bench = PreampBench()
        self._master = WireMaster(WirePort(self.bench.chip))

    def write(self, *data):
        assert all(self._master.write(ADDRESS, *data))
        self._master.stop()

    def read(self, count):
        data = self._master.read(ADDRESS, count)
        self._master.stop()
        return data


@pytest.fixture(params=[MessageHost, WireHost])
def host(request):
    return request.param()


def read_at(host, register, count=1):
    host.write(register)
    return host.read(count)


def test_power_on_defaults(host):
    assert {register: read_at(host, register)[0] for register in DEFAULTS} == DEFAULTS
    assert not host.bench.rules()


@pytest.mark.parametrize(("register", "stored"), STORED_BITS.items())
def test_every_bit_reads_back_or_is_unused(host, register, stored):
    for bit in range(8):
        host.write(register, 1 << bit)
        assert read_at(host, register) == [1 << bit & stored]


def test_the_pointer_increments_by_default(host):
    host.write(0x02, 0x11, 0x22, 0x33)
    assert read_at(host, 0x01, 5) == [0x60, 0x11, 0x22, 0x33, 0x80]
    assert host.read(1) == [0x80]


def test_incr_holds_the_pointer(host):
    host.write(0x0A, 0x01)
    host.write(0x03, 0x11, 0x22)
    assert read_at(host, 0x03, 2) == [0x22, 0x22]
    assert read_at(host, 0x04) == [0x80]


def test_software_reset_restores_the_defaults_and_clears_itself(host):
    host.write(0x00, *[0x01] * 12)
    assert host.bench.chip.registers() != DEFAULTS
    host.write(0x0F, 0x01)
    assert {register: read_at(host, register)[0] for register in DEFAULTS} == DEFAULTS


def test_a_zero_in_the_reset_register_resets_nothing(host):
    host.write(0x03, 0x12)
    host.write(0x0F, 0x00)
    assert read_at(host, 0x03) == [0x12]


@pytest.mark.parametrize(
    ("register", "byte", "rule"),
    [
        (0x09, 0x04, "forbidden-write"),
        (0x09, 0x20, "forbidden-write"),
        (0x0A, 0x02, "forbidden-write"),
        (0x03, 0x80, "unused-bits"),
        (0x0C, 0x00, "undocumented-address"),
        (0x10, 0x00, "undocumented-address"),
    ],
)
def test_bad_writes_are_acknowledged_and_reported(host, register, byte, rule):
    host.write(register, byte)
    assert host.bench.rules() == {f"lm1262.{rule}"}


def test_reading_past_the_table_is_reported_once_and_counted(host):
    assert read_at(host, 0x0B, 4) == [0x04, 0, 0, 0]
    (finding,) = host.bench.chip.findings
    assert (finding.rule, finding.count) == ("lm1262.undocumented-address", 3)
    assert "0x0C" in finding.message


WRITES = st.tuples(st.integers(0, 0x11), st.lists(st.integers(0, 255), max_size=6))


@pytest.mark.parametrize("make_host", [MessageHost, WireHost])
@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(WRITES | st.integers(1, 4), max_size=12))
def test_any_traffic_matches_a_plain_table(make_host, traffic):
    host, table, pointer = make_host(), dict(DEFAULTS), 0
    for message in traffic:
        if isinstance(message, int):
            expected = []
            for _ in range(message):
                expected.append(table.get(pointer, 0))
                pointer += not table[0x0A] & 1
            assert host.read(message) == expected
            continue
        pointer, data = message
        host.write(pointer, *data)
        for byte in data:
            register, pointer = pointer, pointer + (not table[0x0A] & 1)
            if register in STORED_BITS:
                table[register] = byte & STORED_BITS[register]
            elif register == 0x0F and byte & 1:
                table = dict(DEFAULTS)
    assert host.bench.chip.registers() == table
