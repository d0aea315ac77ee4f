"""Tells a VCD or FST file by its first bytes, without loading the reader."""

import re
from pathlib import Path
from typing import Literal

FST_WRAPPER = 254
"""The first byte of an FST file that is compressed as a whole."""
_FST_HEADER = bytes([0]) + (329).to_bytes(8)
_VCD_KEYWORD = re.compile(rb"(?i)\$(date|version|comment|timescale|scope|var)\s.*\$end", re.DOTALL)


def dump_kind(head: bytes) -> Literal["vcd", "fst"] | None:
    if head.startswith(_FST_HEADER) or (head[:1], head[17:19]) == (
        bytes([FST_WRAPPER]),
        b"\x1f\x8b",
    ):
        return "fst"
    return "vcd" if _VCD_KEYWORD.search(head.replace(b"\0", b"")) else None


def is_dump(path: Path) -> bool:
    with path.open("rb") as file:
        return dump_kind(file.read(4096)) is not None
