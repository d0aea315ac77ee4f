"""Lines and fields, from a capture's sync."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from glowbench.core.arrays import Integers
from glowbench.core.errors import InputError
from glowbench.instruments.hdl.capture import Capture, Track
from glowbench.video.mode import MAX_H_TOTAL, Mode
from glowbench.video.standards import named_modes

_MAX_DIVIDER = 16


class Train(NamedTuple):
    """Sync pulses, in clocks."""

    starts: Integers
    widths: Integers
    positive: bool = False

    @classmethod
    def of(cls, track: Track) -> "Train":
        """The pulse is whichever level is the shorter."""
        known = ~track.unknown[:-1]
        spans, is_high = np.diff(track.clocks)[known], track.values[:-1][known] > 0
        if is_high.all() or not is_high.any():
            return cls(np.empty(0, np.int64), np.empty(0, np.int64))
        positive = bool(spans[is_high].max() < spans[~is_high].max())
        starts, stops = track.runs(positive)
        return cls(starts, stops - starts, positive)

    @property
    def period(self) -> int:
        return usual(np.diff(self.starts))


@dataclass(frozen=True, eq=False)
class Scan:
    line_starts: Integers
    """The clock of each line's sync, with one line to spare at either end."""
    h_total: int
    h_sync: int
    h_positive: bool
    field_lines: Integers
    """The line on which each vertical sync begins; if interlaced, only the first field's."""
    v_sync: int
    v_positive: bool
    interlaced: bool

    @property
    def frame_lines(self) -> int:
        """0 unless two frames began."""
        return usual(np.diff(self.field_lines))


def usual(counts: Integers) -> int:
    """The commonest, or 0."""
    values, repeats = np.unique(counts, return_counts=True)
    return int(values[repeats.argmax()]) if len(values) else 0


def at_pixel_rate(capture: Capture) -> Capture:
    """Find the pixel clock, if the dump has a faster one or none, from the likeliest mode."""
    scan = measure_scan(capture, max_total=np.inf)
    line_hz, clocks = capture.clock_hz / scan.h_total, scan.h_total
    alike = [
        mode
        for mode in named_modes().values()
        if abs(mode.line_hz / line_hz - 1) < 0.03
        and abs(scan.frame_lines / mode.v_total - 1) < 0.02
    ] or [mode for mode in named_modes().values() if abs(mode.line_hz / line_hz - 1) < 0.01]
    alike.sort(key=lambda mode: abs(mode.h_sync / mode.h_total - scan.h_sync / clocks))

    if "clk" in capture.names:
        gaps = [np.diff(track.clocks[2:]) for track in capture.tracks.values()]
        common = int(np.gcd.reduce(np.concatenate(gaps)))
        steps = [step for step in range(1, _MAX_DIVIDER + 1) if common % step == 0]
        fits = (step for mode in alike for step in steps if _fits(clocks / step, mode))
        step = next(fits, next((each for each in steps if clocks <= each * MAX_H_TOTAL), 1))
        return capture.every(step) if step > 1 else capture

    fitting = (
        clocks * factor
        for mode in alike
        if _fits(clocks * (factor := round(mode.h_total / clocks)), mode)
    )
    total = next(fitting, alike[0].h_total if alike and clocks > 2 * alike[0].h_total else clocks)
    starts = scan.line_starts[1:-1]
    line_ticks = np.diff(capture.edge_ticks[starts[[0, -1]]])[0] / (len(starts) - 1)
    return capture if total == clocks else capture.regridded(int(starts[0]), line_ticks / total)


def _fits(clocks: float, mode: Mode) -> bool:
    return abs(clocks - mode.h_total) <= 2


def measure_scan(capture: Capture, max_total: float = MAX_H_TOTAL) -> Scan:
    lines, fields = _trains(capture)
    h_total = lines.period
    if not 4 <= h_total <= max_total:
        raise InputError(f"a line lasts {h_total} clocks; the limits are 4 and {MAX_H_TOTAL}")
    starts = _one_a_line(lines.starts, h_total)
    starts = np.r_[starts[0] - h_total, starts, starts[-1] + h_total]

    # Designs start the field anywhere from the front porch to the first pixel.
    place = np.interp(fields.starts, starts, np.arange(len(starts)))
    half_lines = np.rint(2 * np.diff(place))
    interlaced = bool(len(half_lines) and (half_lines % 2 == 1).all())
    if interlaced:
        place = place[(place + 0.15) % 1 < 0.5]
    return Scan(
        starts, h_total, usual(lines.widths), lines.positive,
        np.floor(place + 0.35).astype(np.int64), round(usual(fields.widths) / h_total),
        fields.positive, interlaced,
    )  # fmt: skip


def _trains(capture: Capture) -> tuple[Train, Train]:
    """Horizontal and vertical sync, from their own signals or else from composite sync."""
    tracks, nothing = capture.tracks, Train(np.empty(0, np.int64), np.empty(0, np.int64))
    lines, fields = (
        Train.of(tracks[pin]) if pin in tracks else nothing for pin in ("hsync", "vsync")
    )
    composite = lines
    if len(lines.starts) < 3 and "sync_n" in tracks:
        starts, stops = tracks["sync_n"].runs(False)
        lines = composite = Train(starts, stops - starts)
        if "sync_t" in tracks and len(starts) > 2:
            # Tri-level sync is timed from the start of its upper half.
            rises, falls = tracks["sync_t"].runs(True)
            inside = tracks["sync_n"].values[tracks["sync_n"].index_at(rises)] == 0
            inside &= ~np.isin(rises, starts) | (usual(falls - rises) < usual(stops - starts))
            if inside.sum() > len(starts) / 2:
                lines = Train(rises[inside], (falls - rises)[inside], True)
    if len(lines.starts) < 3:
        raise InputError(
            "no horizontal sync: neither hsync nor sync_n pulses for three lines. Simulate for "
            "longer, release the reset, or name it with --signal hsync=NAME"
        )
    return lines, fields if len(fields.starts) else _broad_pulses(composite, lines)


def _broad_pulses(composite: Train, lines: Train) -> Train:
    period = lines.period
    is_broad = composite.widths > max(period / 4, 2.5 * usual(lines.widths))
    starts, stops = composite.starts[is_broad], (composite.starts + composite.widths)[is_broad]
    if not len(starts):
        return Train(starts, starts)
    apart = starts[1:] - stops[:-1] > period
    starts, stops = starts[np.r_[True, apart]], stops[np.r_[apart, True]]
    seen_whole = starts > composite.starts[0]
    return Train(starts[seen_whole], (stops - starts)[seen_whole], lines.positive)


def _one_a_line(starts: Integers, h_total: int) -> Integers:
    """Without equalising pulses, and with the lines that a broad pulse hides."""
    first = int(np.argmax(np.diff(starts) == h_total))
    kept = [int(starts[first])]
    for start in starts[first + 1 :].tolist():
        while start - kept[-1] > 1.25 * h_total:
            kept.append(kept[-1] + h_total)
        if start - kept[-1] > 0.75 * h_total:
            kept.append(start)
    return np.array(kept)


def without_vsync(scan: Scan, frame_lines: int, first_line: int) -> Scan:
    """With frames cut at even steps, for want of a sync."""
    lines = np.arange(first_line % frame_lines, len(scan.line_starts) + frame_lines, frame_lines)
    return replace(scan, field_lines=lines)
