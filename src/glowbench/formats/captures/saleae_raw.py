"""Saleae's raw digital export: a time and every channel's level, at each change."""

from glowbench.formats.captures.capture import Capture, Hints
from glowbench.formats.captures.table import Table


def parse(text: str, hints: Hints) -> Capture | None:
    table = Table.find(text, "times") or Table.find(text, "time")
    if not table or len(table.keys) < 2 or not table.keys[0].startswith("time"):
        return None
    from glowbench.formats.captures.channels import decode_channels
    from glowbench.formats.captures.level_rows import channels_of, parse_levels

    names = table.headings[1:]
    rows = table.cells(lambda cells: (table.time_s(cells[0]), parse_levels(cells[1:], names)))
    return decode_channels(channels_of("Saleae raw digital export", names, 1.0, rows), hints)
