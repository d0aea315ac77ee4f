import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.i2c_master import WireMaster
from support.preamp_bench import ADDRESS, DEFAULTS

from glowbench.chips.lm1262.model import Lm1262
from glowbench.i2c.wire import WirePort


def on_the_wire():
    chip = Lm1262()
    return chip, WireMaster(WirePort(chip))


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
def test_sigrok_decodes_both_sides_of_the_conversation(tmp_path):
    _, master = on_the_wire()
    master.write(ADDRESS, 0x04, 0xA5)
    master.stop()
    master.write(ADDRESS, 0x03)
    master.read(ADDRESS, 2)
    master.stop()
    master.write(0x50)
    master.stop()
    capture = tmp_path / "wires.bin"
    capture.write_bytes(bytes(scl | sda << 1 for scl, sda in master.samples for _ in range(4)))

    annotations = "start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write"
    command = ["sigrok-cli", "-I", "binary:numchannels=2:samplerate=1000000", "-i", capture]
    command += ["-P", "i2c:scl=0:sda=1", "-A", f"i2c={annotations}"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    events = [line.partition(": ")[2] for line in lines]
    assert [event for event in events if event not in ("Read", "Write")] == [
        *("Start", "Address write: 6E", "ACK", "Data write: 04", "ACK", "Data write: A5", "ACK"),
        *("Stop", "Start", "Address write: 6E", "ACK", "Data write: 03", "ACK"),
        *("Start repeat", "Address read: 6E", "ACK", "Data read: 60", "ACK", "Data read: A5"),
        *("NACK", "Stop", "Start", "Address write: 50", "NACK", "Stop"),
    ]


def test_only_its_own_address_is_acknowledged():
    _, master = on_the_wire()
    assert [address for address in range(128) if master.write(address) == [True]] == [0x6E]


def test_data_for_another_chip_is_ignored_even_if_it_looks_like_an_address():
    chip, master = on_the_wire()
    assert not any(master.write(0x50, 0xDC, 0x03, 0x00))
    assert chip.registers() == DEFAULTS


@pytest.mark.parametrize("bits", range(7))
@pytest.mark.parametrize("ending", [WireMaster.start, WireMaster.stop])
def test_a_byte_that_is_cut_short_is_not_stored(bits, ending):
    chip, master = on_the_wire()
    master.write(ADDRESS, 0x03)
    for _ in range(bits):
        master.bit(0)
    ending(master)
    assert all(master.write(ADDRESS, 0x04, 0x12))
    assert chip.registers() == DEFAULTS | {0x04: 0x12}


def test_after_a_nack_the_chip_lets_go_and_fetches_no_more():
    _, master = on_the_wire()
    master.write(ADDRESS, 0x07)
    assert master.read(ADDRESS, 1) == [0x80]
    assert all(master.bit(1) for _ in range(9))
    assert master.read(ADDRESS, 1) == [0x15]


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.sampled_from([0xDC, 0xDD]), st.lists(st.tuples(st.booleans(), st.booleans()), max_size=80)
)
def test_the_bus_recovers_from_any_noise(address_byte, noise):
    _, master = on_the_wire()
    master.start()
    master.send(address_byte)
    for scl, sda in noise:
        master.drive(scl, sda)
    # The specification's bus clear: within nine clocks SDA is free, and then a start is heard.
    assert any(master.drive(0, 1) or master.drive(1, 1) for _ in range(10))
    master.drive(1, 1)
    master.drive(1, 0)
    assert all(master.send(byte) for byte in (0xDC, 0x04, 0x5A))
    master.write(ADDRESS, 0x04)
    assert master.read(ADDRESS, 1) == [0x5A]
