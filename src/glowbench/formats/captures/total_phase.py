"""The CSV export of Total Phase's Data Center: a row for each message."""

import re
from typing import NamedTuple

from glowbench.core.errors import InputError
from glowbench.formats.captures.capture import Capture, Hints
from glowbench.formats.captures.recorder import Recorder
from glowbench.formats.captures.table import Table

_TIME = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{1,6}):([0-9]{1,2})((?:[.,][0-9]{3}){1,3})")
_DURATION = re.compile(r"([0-9]{1,3})((?:[.,][0-9]{3}){0,3}) *([mun\N{MICRO SIGN}]?)s")
_UNITS_S = {"": 1.0, "m": 1e-3, "u": 1e-6, "\N{MICRO SIGN}": 1e-6, "n": 1e-9}
_BYTE = re.compile(r"(?:0x)?([0-9a-f]{1,2})(\*?)")


class _Row(NamedTuple):
    time_s: float
    duration_s: float
    read: bool
    bytes: list[tuple[int, bool]]
    """The address and the data, each with its acknowledge."""
    stops: bool


def parse(text: str, hints: Hints) -> Capture | None:
    if not (table := Table.find(text, "msmsus", "sp", "addr", "record", "data")):
        return None
    recorder = Recorder("Total Phase export")
    for row in table.rows(_parse_row):
        (address, ack), *data = row.bytes
        recorder.start()
        recorder.address(address, row.read, row.time_s, ack)
        for count, (byte, ack) in enumerate(data, 2):
            recorder.data(byte, row.time_s + row.duration_s * count / len(row.bytes), ack)
        if row.stops:
            recorder.stop()
    return recorder.capture(hints.address_bits, "no Read Transaction or Write Transaction")


def _parse_row(cells: dict[str, str]) -> _Row | None:
    record, address, data = (cells[key].lower() for key in ("record", "addr", "data"))
    if record not in ("read transaction", "write transaction") or address in ("", "none"):
        return None
    # With no data, the star is the address's.
    words = [f"{address.rstrip('*')}*"] if data == "*" else [address, *data.split()]
    length = re.fullmatch("([0-9]{1,6}) b", cells.get("len", "").lower())
    if length and int(length[1]) != len(words) - 1:
        raise InputError(
            f"Len is {length[1]} bytes, but Data has {len(words) - 1}; export it in full"
        )
    return _Row(
        _time_s(cells["msmsus"]),
        _duration_s(cells.get("dur", "")),
        record.startswith("read"),
        [*map(_byte, words)],
        "p" in cells["sp"].lower(),
    )


def _byte(word: str) -> tuple[int, bool]:
    if not (byte := _BYTE.fullmatch(word)):
        raise InputError(f"{word[:40]!r} is not a byte in hex, such as 0E")
    return int(byte[1], 16), not byte[2]


def _time_s(cell: str) -> float:
    if not (time := _TIME.fullmatch(cell)):
        raise InputError(f"{cell[:40]!r} is not a time such as 0:29.722.525")
    return 3600 * int(time[1] or 0) + 60 * int(time[2]) + int(time[3]) + _fraction(time[4])


def _duration_s(cell: str) -> float:
    duration = _DURATION.fullmatch(cell.lower())
    return (int(duration[1]) + _fraction(duration[2])) * _UNITS_S[duration[3]] if duration else 0.0


def _fraction(groups: str) -> float:
    return float("0." + re.sub("[.,]", "", groups))
