"""A video output's signals, as a register on the pixel clock would take them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from glowbench.chips.ths8135.facts import TOP_CODE
from glowbench.chips.ths8135.model import Pins
from glowbench.core.arrays import Flags, Floats, Integers
from glowbench.core.errors import InputError
from glowbench.formats.dump import Dump, Wave
from glowbench.instruments.hdl.signals import COLOURS, check_depth, find_video_signals

MAX_CLOCKS = 200_000_000
_RESTING = {"blank_n": 1, "sync_n": 1}
"""The level of a pin that is not dumped, or is unknown. The others rest at 0."""


@dataclass(frozen=True, eq=False)
class Track:
    """Each value holds from its clock until the next. The first clock is 0."""

    clocks: Integers
    values: Integers
    unknown: Flags

    @classmethod
    def of(cls, wave: Wave, edge_ticks: Floats) -> Self:
        # A change at the very time of an edge is too late for it.
        clocks = np.r_[0, np.searchsorted(edge_ticks, wave.ticks, side="right")]
        is_seen = np.r_[np.diff(clocks) > 0, True] & (clocks < len(edge_ticks))
        values, unknown = np.r_[0, wave.values][is_seen], np.r_[True, wave.unknown][is_seen]
        changes = np.r_[True, (np.diff(values) != 0) | (unknown[1:] != unknown[:-1])]
        return cls(clocks[is_seen][changes], values[changes], unknown[changes])

    def index_at(self, clocks: Integers) -> Integers:
        return np.searchsorted(self.clocks, clocks, side="right") - 1

    def runs(self, level: bool) -> tuple[Integers, Integers]:
        """Where each run at this level starts and stops, if both ends were seen."""
        seen = ((self.values[1:-1] > 0) == level) & ~self.unknown[1:-1] & ~self.unknown[:-2]
        return self.clocks[1:-1][seen], self.clocks[2:][seen]


@dataclass(frozen=True, eq=False)
class Capture:
    names: Mapping[str, str]
    """The dump's signal for each role."""
    waves: Mapping[str, Wave]
    edge_ticks: Floats
    tick_s: float

    @classmethod
    def of(cls, dump: Dump, chosen: Mapping[str, str]) -> Self:
        names = find_video_signals(dump, chosen)
        waves = {role: dump.read(name) for role, name in names.items() if role != "clk"}
        for colour in waves.keys() & COLOURS:
            wave = waves[colour]
            check_depth(dump, colour, names[colour], wave.width)
            codes = np.rint(wave.values * (TOP_CODE / (2**wave.width - 1))).astype(np.int64)
            waves[colour] = replace(wave, values=codes)
        edge_ticks = (
            dump.rising_edges(names["clk"]).astype(float) if "clk" in names else np.empty(0)
        )
        if len(edge_ticks) < 2:
            names.pop("clk", None)
            edge_ticks = _grid_of_changes(dump, waves)
        return cls(names, waves, edge_ticks, dump.tick_s)

    @cached_property
    def tracks(self) -> dict[str, Track]:
        return {role: Track.of(wave, self.edge_ticks) for role, wave in self.waves.items()}

    @property
    def clocks(self) -> int:
        return len(self.edge_ticks)

    @cached_property
    def clock_hz(self) -> float:
        later = self.edge_ticks[(self.clocks - 1) // 2 :]  # after any reset or PLL start
        return float(f"{(len(later) - 1) / (later[-1] - later[0]) / self.tick_s:.9g}")

    @cached_property
    def blanks_when_high(self) -> bool:
        """As `blank` does, where `blank_n` and `de` do the opposite."""
        return (
            self.names.get("blank_n", "").lower().removesuffix("_o").endswith(("_blank", ".blank"))
        )

    def every(self, step: int) -> Self:
        """On every `step`th clock, for a design with a clock enable."""
        return replace(self, edge_ticks=self.edge_ticks[step - 1 :: step])

    def regridded(self, first_clock: int, clock_ticks: float) -> Self:
        """On another steady clock, for a dump that has none of its own."""
        spacing = self.edge_ticks[1] - self.edge_ticks[0]
        boundary = self.edge_ticks[first_clock] - spacing / 2
        return replace(self, edge_ticks=_grid(boundary, clock_ticks, self.edge_ticks[-1]))

    def sample(self, clocks: Integers) -> tuple[Pins, Flags]:
        """The DAC's pins at these clocks, and where any colour is unknown."""
        levels: dict[str, np.ndarray] = {}
        unknown = np.zeros(clocks.shape, bool)
        for role, track in self.tracks.items():
            if role in COLOURS:
                index = track.index_at(clocks)
                levels[role] = track.values.astype(np.uint16)[index]
                unknown |= track.unknown[index]
            elif role not in ("hsync", "vsync"):
                high = (track.values > 0) ^ (role == "blank_n" and self.blanks_when_high)
                high[track.unknown] = _RESTING.get(role, 0)
                levels[role] = high[track.index_at(clocks)]
        colours = [levels.pop(colour, np.zeros(clocks.shape, np.uint16)) for colour in COLOURS]
        return Pins(*colours, **levels), unknown


def _grid_of_changes(dump: Dump, waves: Mapping[str, Wave]) -> Floats:
    """The slowest clock that explains every change. A signal's own delay does not count."""
    gaps = np.concatenate([np.diff(wave.only(~wave.unknown).ticks[1:]) for wave in waves.values()])
    if not gaps.any():
        raise InputError(f"{dump.path}: its video signals never change; is the design in reset?")
    step, shortest = float(np.gcd.reduce(gaps)), gaps[gaps > 0].min()
    while dump.end_tick / step > MAX_CLOCKS / 10 and step < shortest:
        step *= 2
    if dump.end_tick / step > MAX_CLOCKS:
        raise InputError(f"{dump.path}: is longer than the limit of {MAX_CLOCKS:,} clocks")
    busiest = max(waves.values(), key=lambda wave: len(wave.ticks))
    return _grid(busiest.ticks[-1], step, max(dump.end_tick, 2 * step))


def _grid(boundary: float, step: float, until: float) -> Floats:
    """Edges in the middle of each step."""
    return np.arange(boundary % step + step / 2, until + step / 4, step, dtype=float)
