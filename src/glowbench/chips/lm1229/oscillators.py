"""The line and field oscillators. They run a stretch at a time, on sync that repeats."""

from dataclasses import dataclass

import numpy as np

from glowbench.chips.lm1229 import kernels
from glowbench.core.arrays import Floats
from glowbench.core.waveforms import Pulses, Steps
from glowbench.i2c.wire import THRESHOLD_V

FREE_RUN_HZ = {
    ("float", "float"): 15.7e3,
    ("0", "0"): 28.1e3,
    ("0", "float"): 31.4e3,
    ("0", "1"): 33.8e3,
    ("1", "0"): 37.9e3,
    ("1", "float"): 45.1e3,
    ("1", "1"): 48.0e3,
}
"""Table 1, by FREQ1 and FREQ2. FREQ2 does not count while FREQ1 floats."""
RESONATOR_HZ = 12e6
CAPTURE_RANGE = 0.06
FIELD_FREE_RUN_HZ = 30.0
FIELD_LOCK_HZ = (47.5, 126.0)
"""Estimate: 5 % beyond the guaranteed 50 and 120 Hz."""
_SOFT_START_LINES = 60
_JITTER_S = np.random.default_rng(1229).uniform(-0.9e-9, 0.9e-9, 4096)


def straps_for(line_hz: float, resonator_hz: float = RESONATOR_HZ) -> tuple[str, str]:
    """The FREQ1 and FREQ2 whose free-running rate is nearest."""
    wanted_hz = line_hz * RESONATOR_HZ / resonator_hz
    return min(FREE_RUN_HZ, key=lambda straps: abs(wanted_hz / FREE_RUN_HZ[straps] - 1))


@dataclass(frozen=True, eq=False)
class Sync:
    """One sync pin over a stretch that repeats."""

    edges_s: Floats
    """Those that the polarity bit selects, over this stretch and one either side."""
    rate_hz: float
    is_positive: bool

    @classmethod
    def of(cls, pin_v: Steps, expects_positive: bool, duration_s: float) -> "Sync":
        high = pin_v.above(THRESHOLD_V)
        edges_s = high.starts_s if expects_positive else high.stops_s
        edges_s = edges_s[(edges_s >= 0) & (edges_s < duration_s)]
        edges_s = np.concatenate([edges_s - duration_s, edges_s, edges_s + duration_s])
        high_s = high.stops_s.clip(0, duration_s) - high.starts_s.clip(0, duration_s)
        rate_hz = 1 / float(np.median(np.diff(edges_s))) if len(edges_s) else 0.0
        return cls(edges_s, rate_hz, bool(high_s.sum() < duration_s / 2))

    @property
    def has_half_lines(self) -> bool:
        return bool((np.diff(self.edges_s) * self.rate_hz < 0.75).any())


@dataclass(frozen=True, eq=False)
class Sweep:
    """What the oscillators did in a stretch, with a little to spare at either end."""

    ticks_s: Floats
    """The starts of the lines. They fall on the sync when it is locked."""
    duty: Floats
    """The share of each line for which HDRIVE is low."""
    field_starts_s: Floats
    field_s: float

    @property
    def lines_s(self) -> Floats:
        return np.asarray(np.gradient(self.ticks_s))

    def since_field_s(self, times_s: Floats) -> Floats:
        field = np.searchsorted(self.field_starts_s, times_s, side="right") - 1
        return np.asarray(times_s - self.field_starts_s[field])

    def ramp(self, times_s: Floats) -> Floats:
        """From -1 to 1 over each field. The level control keeps that so at any rate."""
        return np.asarray(np.minimum(2 * self.since_field_s(times_s) / self.field_s - 1, 1.0))

    def rises_s(self, advance: Floats) -> Floats:
        """HDRIVE's rising edges, which start the flyback. `advance` is in lines."""
        return self.ticks_s - advance * self.lines_s + np.resize(_JITTER_S, len(self.ticks_s))

    def hdrive_v(self, advance: Floats, vcc_v: float) -> Steps:
        rises_s = self.rises_s(advance)
        return Steps.pulsed(vcc_v, (Pulses.of(rises_s - self.duty * self.lines_s, rises_s), 0.7))

    def repeats(self, other: "Sweep") -> bool:
        return np.array_equal(self.duty, other.duty) and all(
            len(ours) == len(theirs) and abs(ours - theirs).max() < 1e-12
            for ours, theirs in (
                (self.ticks_s, other.ticks_s),
                (self.field_starts_s, other.field_starts_s),
            )
        )


class LineOscillator:
    def __init__(self, free_hz: float) -> None:
        self.free_hz = free_hz
        self._state = np.zeros(kernels.STATE_SLOTS)
        # At power-on the phase is nowhere in particular.
        self._state[kernels.NEXT_TICK_S] = 0.37 / free_hz
        self._lines_driven = 0

    @property
    def is_locked(self) -> bool:
        return bool(self._state[kernels.LOCKED])

    @property
    def line_s(self) -> float:
        return float(1 + self._state[kernels.PULL]) / self.free_hz

    def captures(self, sync: Sync) -> bool:
        return abs(sync.rate_hz / self.free_hz - 1) <= CAPTURE_RANGE + 1e-9

    def run(self, sync: Sync, drops_half_lines: bool, duration_s: float) -> Floats:
        free_s = 1 / self.free_hz
        edges_s = sync.edges_s.copy() if self.captures(sync) else np.empty(0)
        if drops_half_lines:
            edges_s = edges_s[: kernels.drop_half_lines(edges_s, free_s)]
        ticks_s = np.empty(int(duration_s / free_s * 1.2) + 3)
        count = kernels.run_pll(edges_s, free_s, duration_s - free_s / 2, self._state, ticks_s)
        ticks_s[count] = self._state[kernels.NEXT_TICK_S]
        self._state[kernels.NEXT_TICK_S] -= duration_s
        before_s, after_s = ticks_s[0] - self.line_s, ticks_s[count] + self.line_s
        return np.concatenate([[before_s], ticks_s[: count + 1], [after_s]])

    @property
    def has_started(self) -> bool:
        return self._lines_driven == _SOFT_START_LINES

    def restart_drive(self) -> None:
        self._lines_driven = 0

    def soft_start(self, ticks: int, is_on: bool) -> Floats:
        """The duty on each of `run`'s ticks."""
        lines = (self._lines_driven + np.arange(ticks)) * is_on
        self._lines_driven = min(int(lines[-3]), _SOFT_START_LINES)
        return 0.5 * np.minimum(lines / _SOFT_START_LINES, 1.0)


class FieldOscillator:
    def __init__(self, free_hz: float) -> None:
        self._free_s = 1 / free_hz
        self._start_s = -0.15 * self._free_s

    @staticmethod
    def captures(sync: Sync) -> bool:
        return FIELD_LOCK_HZ[0] <= sync.rate_hz <= FIELD_LOCK_HZ[1]

    def run(self, sync: Sync, duration_s: float) -> tuple[Floats, float]:
        """When each field starts, and how long one lasts."""
        if self.captures(sync):
            starts_s, field_s = sync.edges_s, 1 / sync.rate_hz
        else:
            field_s = self._free_s
            starts_s = self._start_s + field_s * np.arange(-1, duration_s / field_s + 3)
        self._start_s = starts_s[starts_s <= duration_s][-1] - duration_s
        return starts_s, field_s
