"""The list of decoded results in Saleae Logic 1.x. It has no stops, and may mix analysers."""

import re
from typing import NamedTuple

from glowbench.core.errors import InputError
from glowbench.formats.captures.capture import Capture, Hints
from glowbench.formats.captures.radix import is_ascii_radix, parse_byte
from glowbench.formats.captures.recorder import Recorder
from glowbench.formats.captures.table import Table
from glowbench.formats.signal_names import list_signals

_RESULT = re.compile(
    r"(?:setup (?P<direction>read|write) to \[(?P<address>.{1,30})\]|(?P<data>.{1,30}?))"
    r" \+ (?P<ack>ack|nak|missing ack/nak)",
    re.IGNORECASE,
)


class _Row(NamedTuple):
    analyser: str
    time_s: float
    direction: str
    """Empty for data."""
    byte: int
    ack: bool


def parse(text: str, hints: Hints) -> Capture | None:
    if not (table := Table.find(text, "times", "analyzername", "decodedprotocolresult")):
        return None
    recorder = Recorder("Saleae results list")
    for row in sorted(_rows(table), key=lambda row: row.analyser):
        recorder.select_bus(row.analyser)
        if row.direction:
            recorder.address(row.byte, row.direction == "read", row.time_s, row.ack)
        else:
            recorder.data(row.byte, row.time_s, row.ack)
    analysers = dict.fromkeys(() if recorder else table.cells(lambda cells: cells[1]))
    return recorder.capture(hints.address_bits, f"results from {list_signals(analysers)}")


def _rows(table: Table) -> list[_Row]:
    is_ascii = is_ascii_radix(each["address"] or each["data"] for each in table.cells(_result))

    def parse_row(cells: list[str]) -> _Row | None:
        if not (result := _result(cells)):
            return None
        return _Row(
            cells[1].lower(),
            table.time_s(cells[0]),
            (result["direction"] or "").lower(),
            parse_byte(result["address"] or result["data"], is_ascii),
            result["ack"].lower() != "nak",
        )

    return list(table.cells(parse_row))


def _result(cells: list[str]) -> re.Match[str] | None:
    """None for another protocol's."""
    if len(cells) < 3:
        raise InputError("the row should hold a time, an analyser and a result")
    # A byte that is shown as the delimiter has split its cell in two.
    result = ",".join(cells[2:]).rstrip(",").replace(",+", ", +")
    return _RESULT.fullmatch(result)
