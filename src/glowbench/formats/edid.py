"""What a monitor says that it can scan (VESA E-EDID 1.0 to 1.4, and CTA-861's extension)."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from glowbench.core.errors import InputError, located
from glowbench.formats.text import decode_text, read_start
from glowbench.video.mode import Mode
from glowbench.video.standards import standard_modes

MAX_EDID_FILE_BYTES = 2**20
_HEADER = bytes.fromhex("00ffffffffffff00")
_BLOCK, _DESCRIPTOR = 128, 18
_NAME, _RANGE_LIMITS, _STANDARD_TIMINGS, _ESTABLISHED_III = 0xFC, 0xFD, 0xFA, 0xF7
_CTA_EXTENSION, _VIDEO_DATA_BLOCK = 2, 2
_HEX_ROW = re.compile(r"(?:\w+:\s+)?((?:(?:0x)?[0-9a-f]{2}[\s,]*)+)")

# One entry a bit, from the top: a DMT code, or the size and rate of an IBM or Apple mode.
_ESTABLISHED = (
    (720, 400, 70), (720, 400, 88), 0x04, (640, 480, 67), 0x05, 0x06, 0x08, 0x09,
    0x0A, 0x0B, (832, 624, 75), 0x0F, 0x10, 0x11, 0x12, 0x24, (1152, 870, 75),
)  # fmt: skip
_MORE_ESTABLISHED = bytes.fromhex(
    "010203070e0c1315 1617181920212325 272e2f303129 2a2b 2c393a3b3c333435 36373e3f41424445 4647494a"
)


class Listed(NamedTuple):
    """A mode that the monitor names. Some are named only by their size and rate."""

    kind: str
    width: int
    height: int
    field_hz: float
    mode: Mode | None = None

    @classmethod
    def of(cls, kind: str, mode: Mode) -> Self:
        return cls(kind, mode.h_active, mode.v_active, mode.field_hz, mode)

    @property
    def interlaced(self) -> bool:
        return self.mode is not None and self.mode.interlaced

    def __str__(self) -> str:
        return f"{self.width}x{self.height}{'i' * self.interlaced}@{self.field_hz:.0f}"


class RangeLimits(NamedTuple):
    field_hz: tuple[int, int]
    line_khz: tuple[int, int]
    max_clock_mhz: int | None


@dataclass(frozen=True)
class Edid:
    name: str
    listed: tuple[Listed, ...]
    limits: RangeLimits | None
    takes_unlisted: bool
    """Whether it promises any mode within its limits."""
    bad_checksums: tuple[int, ...]
    """The blocks that have one."""


def read_edid(path: Path) -> Edid:
    data = read_start(path, MAX_EDID_FILE_BYTES + 1)
    with located(path):
        if len(data) > MAX_EDID_FILE_BYTES:
            raise InputError("larger than the limit of 1 MiB for an EDID")
        return parse_edid(data if data.startswith(_HEADER) else _from_hex(data))


def parse_edid(data: bytes) -> Edid:
    if len(data) < _BLOCK:
        raise InputError(f"the EDID is cut short: it has {len(data)} bytes of {_BLOCK}")
    count = min(data[126] + 1, len(data) // _BLOCK)
    blocks = [data[index * _BLOCK :][:_BLOCK] for index in range(count)]
    base, revision = blocks[0], blocks[0][19]
    descriptors = _descriptors(base[54:126])
    listed = [*_flagged(base[35:38], _ESTABLISHED), *_standard(base[38:54], revision)]
    for block in blocks[1:]:
        if block[0] == _CTA_EXTENSION and block[2] >= 4:
            listed += _video_codes(block[4 : block[2]])
            descriptors += _descriptors(block[block[2] : 127])
    for descriptor in descriptors:
        listed += _described(descriptor, revision)

    tagged = {each[3]: each for each in descriptors if not any(each[:2])}
    name = re.sub(rb"[^ -~]", b"", tagged.get(_NAME, b"")[5:].partition(b"\n")[0]).decode().strip()
    limits = _range_limits(tagged[_RANGE_LIMITS], revision) if _RANGE_LIMITS in tagged else None
    is_continuous = revision < 4 or bool(base[24] & 1)
    bad_checksums = tuple(index for index, block in enumerate(blocks) if sum(block) % 256)
    return Edid(name, tuple(listed), limits, bool(limits) and is_continuous, bad_checksums)


def _from_hex(data: bytes) -> bytes:
    """The rows of hex in a report, such as edid-decode's or xrandr's."""
    try:
        lines = decode_text(data).lower().splitlines()
    except InputError:
        lines = []
    rows = (row[1] for line in lines if (row := _HEX_ROW.fullmatch(line.strip())))
    found = bytes.fromhex(re.sub(r"0x|[\s,]", "", " ".join(rows)))
    if _HEADER not in found:
        raise InputError("not an EDID, which begins 00 FF FF FF FF FF FF 00, in binary or in hex")
    return found[found.index(_HEADER) :]


def _descriptors(data: bytes) -> list[bytes]:
    return [data[at : at + _DESCRIPTOR] for at in range(0, len(data) - 17, _DESCRIPTOR)]


def _described(descriptor: bytes, revision: int) -> Iterator[Listed]:
    if any(descriptor[:2]):
        # One that makes no sense lists nothing.
        with suppress(InputError):
            yield Listed.of("detailed", _detailed(descriptor))
    elif descriptor[3] == _STANDARD_TIMINGS:
        yield from _standard(descriptor[5:17], revision)
    elif descriptor[3] == _ESTABLISHED_III:
        yield from _flagged(descriptor[6:12], tuple(_MORE_ESTABLISHED))


def _flagged(bitmap: bytes, table: tuple[int | tuple[int, int, int], ...]) -> Iterator[Listed]:
    for index, entry in enumerate(table):
        if bitmap[index // 8] << index % 8 & 0x80:
            if isinstance(entry, int):
                yield Listed.of("established", standard_modes()[f"dmt:0x{entry:02x}"])
            else:
                yield Listed("established", *entry)


def _standard(pairs: bytes, revision: int) -> Iterator[Listed]:
    shapes = ((16, 10) if revision >= 3 else (1, 1), (4, 3), (5, 4), (16, 9))
    for size, shape_and_rate in zip(pairs[::2], pairs[1::2], strict=True):
        if size > 1:
            width, (across, down) = (size + 31) * 8, shapes[shape_and_rate >> 6]
            yield Listed("standard", width, width * down // across, 60 + (shape_and_rate & 63))


def _video_codes(collection: bytes) -> Iterator[Listed]:
    while collection:
        tag, length = divmod(collection[0], 32)
        for code in collection[1 : 1 + length] if tag == _VIDEO_DATA_BLOCK else ():
            # On codes 1 to 64, the top bit marks a native mode.
            if mode := standard_modes().get(f"vic:{code - 128 if 128 < code <= 192 else code}"):
                yield Listed.of("CTA", mode)
        collection = collection[1 + length :]


def _detailed(raw: bytes) -> Mode:
    def joined(low: int, at: int, shift: int, bits: int, low_bits: int = 8) -> int:
        return low | (raw[at] >> shift) % (1 << bits) << low_bits

    width, h_blank = joined(raw[2], 4, 4, 4), joined(raw[3], 4, 0, 4)
    height, v_blank = joined(raw[5], 7, 4, 4), joined(raw[6], 7, 0, 4)
    h_front, h_sync = joined(raw[8], 11, 6, 2), joined(raw[9], 11, 4, 2)
    v_front, v_sync = joined(raw[10] >> 4, 11, 2, 2, 4), joined(raw[10] & 15, 11, 0, 2, 4)
    flags = raw[17]
    interlaced = bool(flags & 0x80)
    return Mode(
        int.from_bytes(raw[:2], "little") * 1e4,
        width, h_front, h_sync, h_blank - h_front - h_sync,
        height * (1 + interlaced), v_front, v_sync, v_blank - v_front - v_sync,
        flags & 0x12 == 0x12, flags & 0x1C == 0x1C, interlaced,
    )  # fmt: skip


def _range_limits(raw: bytes, revision: int) -> RangeLimits:
    def span(low: int, high: int, offsets: int) -> tuple[int, int]:
        return low + 255 * (offsets == 3), high + 255 * (offsets >= 2)

    offsets = raw[4] if revision >= 4 else 0
    return RangeLimits(
        span(raw[5], raw[6], offsets & 3),
        span(raw[7], raw[8], offsets >> 2 & 3),
        raw[9] * 10 if 0 < raw[9] < 0xFF else None,
    )
