"""Every rule that a dump's video breaks, and its timing."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from glowbench.boards.crt_board import CrtBoard
from glowbench.instruments.edid_check import check_edid
from glowbench.instruments.hdl.recording import Recording
from glowbench.instruments.hdl.source import DumpSource
from glowbench.instruments.setup import Setup
from glowbench.video.timing import Axis, Timing, differences

_FACE_SIZE = (64, 48)
"""Nobody looks at the tube."""


class DumpReport(NamedTuple):
    board: CrtBoard
    """It holds the findings."""
    timing: dict[str, object]
    """Ready for JSON."""
    summary: list[str]
    """Lines for a person."""


def check_dump(
    path: Path, signals: Sequence[str], setup: Setup, edid: Path | None = None
) -> DumpReport:
    """Raises NoVideoError if the dump is readable, but not of a video output."""
    source = DumpSource(path, signals)
    board, recording = source.build(setup, _FACE_SIZE), source.recording
    if edid is not None:
        check_edid(edid, recording.timing.mode(), board.log)
    for index, (feed, _) in enumerate(source.frames(board)):
        if index == 0:
            board.settle(feed)
        board.scan(feed)
    return DumpReport(board, _facts(recording), _summary(recording))


def _facts(recording: Recording) -> dict[str, object]:
    timing, standard = recording.timing, recording.standard
    facts: dict[str, object] = {"pixel_clock_hz": timing.pixel_clock_hz}
    for letter, axis in (("h", timing.h), ("v", timing.v)):
        facts |= {f"{letter}_{name}": value for name, value in axis.facts().items()}
    return facts | {
        "v_total": timing.frame_lines,
        "v_active": timing.v.active * timing.fields,
        "interlaced": timing.interlaced,
        "line_hz": timing.line_hz,
        "field_hz": timing.field_hz,
        "frames": len(recording.frames),
        "nearest_mode": str(standard),
        "standard": standard.standard,
        "differences": [each._asdict() for each in differences(timing, Timing.of(standard))],
        "signals": dict(recording.capture.names),
    }


def _summary(recording: Recording) -> list[str]:
    timing, frames = recording.timing, len(recording.frames)
    signals = ", ".join(f"{role}={name}" for role, name in recording.capture.names.items())
    return [
        f"Signals: {signals}",
        f"{frames} frame{'s' * (frames > 1)} at {timing.pixel_clock_hz / 1e6:g} MHz: "
        f"{timing.line_hz / 1e3:.2f} kHz, {timing.field_hz:.2f} Hz"
        + ", interlaced"
        * timing.interlaced,
        f"Line: {_describe(timing.h, 'clocks')}",
        f"{'Field' if timing.interlaced else 'Frame'}: {_describe(timing.v, 'lines')}",
    ]


def _describe(axis: Axis, unit: str) -> str:
    return (
        "{total} {unit} = {active} active + {front} front porch + {sync} sync ({polarity}) + "
        "{back} back porch"
    ).format(unit=unit, **axis.facts())
