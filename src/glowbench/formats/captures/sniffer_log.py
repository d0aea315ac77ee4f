"""Home-made sniffers' logs, in two spellings: `START,WRITE,70,ACK` and `<START 0x46 WRITE ACK>`."""

import re
from itertools import dropwhile
from typing import NamedTuple

from glowbench.core.errors import InputError
from glowbench.formats.captures.capture import Capture, Hints
from glowbench.formats.captures.radix import parse_byte
from glowbench.formats.captures.recorder import Recorder
from glowbench.formats.captures.table import first_lines, numbered_lines, parse_lines

_EVENT = re.compile(
    r"(?P<stop>stop)"
    r"|(?:(?P<start>(?:re)?start) |byte )?(?P<before>read |write )?(?P<byte>[0-9]\w*) "
    r"(?P<after>read |write )?(?P<ack>ack|nac?k)"
)
_ENDING = re.compile(r"\b(?:ack|nac?k)\W*$", re.IGNORECASE)
"""Tells the first event, even a damaged one, from a title."""


class _Event(NamedTuple):
    kind: str
    byte: int = 0
    read: bool = False
    ack: bool = True


def parse(text: str, hints: Hints) -> Capture | None:
    if not any(line and line["start"] for line in map(_match, first_lines(text))):
        return None
    recorder = Recorder("sniffer log")
    lines = dropwhile(lambda line: not _ENDING.search(line[1]), numbered_lines(text))
    for event in parse_lines(lines, _parse_line):
        if event.kind == "stop":
            recorder.stop()
        elif event.kind == "start":
            recorder.start()
            recorder.address(event.byte, event.read, None, event.ack)
        else:
            recorder.data(event.byte, None, event.ack)
    return recorder.capture(hints.address_bits)


def _match(line: str) -> re.Match[str] | None:
    return _EVENT.fullmatch(" ".join(re.findall(r"\w+", line.lower())))


def _parse_line(line: str) -> _Event | None:
    if line.startswith("#"):
        return None
    if not (event := _match(line)):
        raise InputError(f"{line[:40]!r} is not a start, a byte or a stop")
    if event["stop"]:
        return _Event("stop")
    read = "read " in (event["before"], event["after"])
    kind = "start" if event["start"] else "data"
    return _Event(kind, parse_byte(event["byte"]), read, event["ack"] == "ack")
