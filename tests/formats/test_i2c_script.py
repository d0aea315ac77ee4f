from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from glowbench.core.errors import InputError
from glowbench.formats.i2c_script import parse_script, read_script
from glowbench.i2c.messages import Message, Transfer


def test_a_read_reuses_the_address_before_it():
    assert parse_script("# status\n\nw1@0x5d 0x40 r1  # HLOCK\n") == [
        Transfer((Message(0x5D, False, b"\x40"), Message(0x5D, True, b"\0")))
    ]


@pytest.mark.parametrize(
    ("line", "data"),
    [
        ("w2@0x6e 0x03 0x7f", [3, 127]),
        ("\tW2@0X6E  3\t0X7F", [3, 127]),
        ("w2@110 010 10", [8, 10]),
        ("sudo i2ctransfer -f -y 1 w1@0x6e 9", [9]),
        ("w4@0x6e 0 0x60=", [0, 0x60, 0x60, 0x60]),
        ("w3@0x6e 0xfe+", [0xFE, 0xFF, 0]),
        ("w0x3@0x6e 1-", [1, 0, 0xFF]),
        ("w0@0x6e", []),
    ],
)
def test_writes(line, data):
    assert parse_script(line) == [Transfer((Message(0x6E, False, bytes(data)),))]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("w2@0x6e 3", "w2 has only 1 of its 2 data bytes"),
        ("w2@0x6e 3 r1", "w2 has only 1 of its 2 data bytes"),
        ("w1@0x6e 3 4", "4 is more data than w1 announces"),
        ("w1 3", "the first message needs an address"),
        ("w1@0xdc 3", "0xdc is not a 7-bit address; .* write 0x6e"),
        ("w1@0x6e 256", "256 does not fit in a byte"),
        ("w1@0x6e 7f", "'7f' is not a number"),
        ("w1@0x6e 09", "'09' is not a number"),
        ("r8193@0x6e", "r8193@0x6e: a message is limited to 8192 bytes"),
        ("r1@0x6e " * 43, "a transfer is limited to 42 messages"),
        ("hello", "'hello' is not a message"),
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, line, cause):
    (tmp_path / "start.txt").write_text(f"w0@0x6e\n\n{line}\n")
    with pytest.raises(InputError, match=f"start.txt: line 3: {cause}"):
        read_script(tmp_path / "start.txt")


def test_a_script_with_no_traffic_or_too_much():
    with pytest.raises(InputError, match="holds no I2C transfer"):
        parse_script("# nothing\n")
    with pytest.raises(InputError, match="line 123: past the limit"):
        parse_script("w8192@0x6e 0=\n" * 200)


addresses = st.integers(0, 0x7F)
writes = st.builds(Message, addresses, st.just(False), st.binary(max_size=5))
reads = st.builds(Message, addresses, st.just(True), st.integers(0, 5).map(bytes))


@given(st.lists(writes | reads, min_size=1, max_size=4))
def test_a_printed_transfer_reads_back(messages):
    transfer = Transfer(tuple(messages))
    assert parse_script(str(transfer)) == [transfer]


@given(st.lists(st.sampled_from([*"wr@0129x=+-p#\n \u0663", "w2@0x6e ", "r1 ", "0x7f "])))
def test_any_text_gives_transfers_or_an_input_error(pieces):
    with suppress(InputError):
        transfers = parse_script("".join(pieces))
        assert parse_script("\n".join(map(str, transfers))) == transfers
