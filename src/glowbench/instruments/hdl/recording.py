"""A dump's video, cut into frames and measured."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glowbench.chips.ths8135.model import Pins
from glowbench.core.arrays import Flags, Integers
from glowbench.core.errors import InputError
from glowbench.instruments.hdl.capture import Capture
from glowbench.instruments.hdl.sync_timing import at_pixel_rate, measure_scan, usual, without_vsync
from glowbench.video.mode import MAX_FRAME_CLOCKS, MAX_V_TOTAL
from glowbench.video.standards import named_modes
from glowbench.video.timing import Axis, Timing, nearest_mode, resembles


class Sampled(NamedTuple):
    """One frame. Each array has an entry a clock, line after line."""

    pins: Pins
    unknown: Flags
    shape: tuple[int, int]

    def plane(self, values: object) -> np.ndarray:
        return np.broadcast_to(np.asarray(values), self.unknown.shape).reshape(self.shape)

    @property
    def is_open(self) -> Flags:
        """Where BLANK lets the colours through."""
        return self.plane(self.pins.blank_n) > 0

    @property
    def has_colour(self) -> Flags:
        """Where the buses differ from black. In YCbCr only luma counts, from its code 64."""
        pins = self.pins
        if np.any(pins.m1) or np.any(pins.m2):
            return self.plane(pins.gy) > 64
        return self.plane(np.maximum(np.maximum(pins.rcr, pins.gy), pins.bcb)) > 0


class Recording:
    def __init__(self, capture: Capture) -> None:
        self.capture = at_pixel_rate(capture)
        self.clocks_per_pixel = round(capture.clocks / self.capture.clocks)
        self.scan = measure_scan(self.capture)
        self.has_vsync = bool(len(self.scan.field_lines))
        self.is_total_assumed = False
        self._cut_frames()
        self.timing = self._measure()
        self.standard = nearest_mode(self.timing)
        self.frames = self._whole_frames()
        """The first line of each frame to draw."""

    def sample(self, first_line: int) -> Sampled:
        """What lies outside the dump is taken from the frame before or after."""
        starts, h_total = self.scan.line_starts, self.scan.h_total
        lines = first_line + np.arange(self._frame_lines)
        inside = lines.clip(0, len(starts) - 1)
        clocks = np.add.outer(
            starts[inside] + (lines - inside) * h_total, np.arange(h_total)
        ).ravel()
        first, frame = self._first_clock, self._frame_lines * h_total
        clocks += frame * ((clocks < first).astype(int) - (clocks >= self.capture.clocks))
        is_missing = (clocks < first) | (clocks >= self.capture.clocks)
        # A dump that is too short leaves the rest black, as in this line's sync.
        clocks[is_missing] = starts[1]
        return Sampled(*self.capture.sample(clocks), (self._frame_lines, h_total))

    @property
    def _first_clock(self) -> int:
        """When the sync has come out of reset."""
        tracks = self.capture.tracks
        sync = tracks["hsync" if "hsync" in tracks else "sync_n"]
        return int(sync.clocks[np.argmin(sync.unknown)])

    @property
    def frames_covered(self) -> float:
        return (self.capture.clocks - self._first_clock) / self.scan.h_total / self._frame_lines

    def _cut_frames(self) -> None:
        scan, picture_lines = self.scan, self._picture_starts()
        self._frame_lines = scan.frame_lines or usual(np.diff(picture_lines))
        line_hz = self.capture.clock_hz / scan.h_total
        likeliest = min(
            (mode for mode in named_modes().values() if not mode.interlaced),
            key=lambda mode: abs(mode.h_total / scan.h_total - 1) + abs(mode.line_hz / line_hz - 1),
        )
        is_standard = abs(likeliest.h_total / scan.h_total - 1) < 0.02
        if not scan.frame_lines and is_standard and self._frame_lines < 0.9 * likeliest.v_total:
            self._frame_lines, self.is_total_assumed = likeliest.v_total, True
        if not self._frame_lines or self.frames_covered < (0.9 if self.has_vsync else 1.0):
            duration_s = self.capture.clocks / self.capture.clock_hz
            raise InputError(
                f"holds less than a frame of video: {len(scan.line_starts) - 2} lines of "
                f"{scan.h_total} clocks, in {duration_s * 1e6:.0f} us. Simulate for two frames"
            )
        if self._frame_lines > MAX_V_TOTAL or self._frame_lines * scan.h_total > MAX_FRAME_CLOCKS:
            raise InputError(
                f"a frame of {scan.h_total} x {self._frame_lines} is past the limit of "
                f"{MAX_V_TOTAL} lines and {MAX_FRAME_CLOCKS:,} clocks"
            )
        if not self.has_vsync:
            top = likeliest.v_start if is_standard else 2
            first_line = int(picture_lines[0] if len(picture_lines) else 0) - top
            self.scan = without_vsync(scan, self._frame_lines, first_line)
            self.scan = replace(self.scan, v_sync=min(likeliest.v_sync, top - 1))
            self.scan = replace(self.scan, v_positive=likeliest.v_positive)

    def _picture_starts(self) -> Integers:
        """The lines on which the picture resumes after its longest pauses."""
        tracks, starts = self.capture.tracks, self.scan.line_starts
        busy = np.zeros(len(starts), bool)
        gate = tracks.get("blank_n")
        for role in ("blank_n",) if gate and len(gate.clocks) > 4 else ("red", "green", "blue"):
            if role in tracks:
                busy[np.searchsorted(starts, tracks[role].clocks[2:], side="right") - 1] = True
        lines = np.flatnonzero(busy)
        pauses = np.diff(lines)
        return np.asarray(lines[1:][(pauses > 2) & (pauses == pauses.max(initial=0))])

    def _measure(self) -> Timing:
        scan, fields = self.scan, 1 + self.scan.interlaced
        frame = self.sample(int(scan.field_lines[0]))
        is_gated = not frame.is_open.all() and frame.is_open.any()
        picture = (frame.is_open if is_gated else frame.has_colour)[: self._frame_lines // fields]
        # A stray clock or a part line at either end does not make a line active.
        rows = picture.sum(axis=1) > (picture.sum(axis=1).max() / 2 if is_gated else 0)
        seen = Timing(
            self.capture.clock_hz,
            Axis(scan.h_total, scan.h_sync, *_span(picture[rows].any(axis=0)), scan.h_positive),
            Axis(len(rows), max(scan.v_sync, 1), *_span(rows), scan.v_positive),
            scan.interlaced,
        )
        self.is_gated = bool(is_gated)
        if is_gated:
            return seen
        standard = Timing.of(nearest_mode(seen)).like(seen)
        if resembles(seen, standard):
            return replace(seen, h=_infer(seen.h, standard.h), v=_infer(seen.v, standard.v))
        return replace(seen, h=_infer(seen.h, None), v=_infer(seen.v, None))

    def _whole_frames(self) -> list[int]:
        """Those whose picture lies wholly in the dump, or else the first that begins in it."""
        starts, timing = self.scan.line_starts, self.timing
        firsts = [
            int(self.scan.field_lines[0]) - self._frame_lines,
            *self.scan.field_lines.tolist(),
        ]
        last_row = self._frame_lines - max(timing.v.front, 0) - 1
        whole = [
            first
            for first in firsts
            if first + timing.v.start >= 1 and first + last_row < len(starts) - 2
        ]
        return whole or firsts[1:2]


def _span(is_lit: Flags) -> tuple[int, int]:
    """The start and length of what the longest dark run leaves, going round the end if need be."""
    lit = np.flatnonzero(is_lit)
    if not len(lit):
        return 0, 0
    gaps = np.diff(lit, prepend=lit[-1] - len(is_lit))
    return int(lit[gaps.argmax()]), len(is_lit) - int(gaps.max()) + 1


def _infer(lit: Axis, standard: Axis | None) -> Axis:
    """With no blanking signal the picture may have black edges, or colour that runs beyond it."""
    if standard is None:
        if lit.active and lit.back >= 0 and lit.front >= 0:
            return lit
        start = lit.sync + (lit.total - lit.sync) // 10
        return lit._replace(start=start, active=(lit.total - start) * 19 // 20)
    start = lit.sync + standard.back
    if 0 < lit.active <= standard.active:
        start = min(max(start, lit.start + lit.active - standard.active), lit.start)
    return lit._replace(start=start, active=standard.active)
