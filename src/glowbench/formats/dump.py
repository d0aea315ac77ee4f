"""VCD and FST files, through pywellen."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

import numpy as np
import pywellen

from glowbench.core.arrays import Flags, Floats, Integers
from glowbench.core.errors import InputError, located, unknown
from glowbench.formats.dump_header import declared_ranges, last_tick
from glowbench.formats.dump_kind import FST_WRAPPER, HEAD_BYTES, dump_kind, kind_of
from glowbench.formats.native import isolated, silenced
from glowbench.formats.signal_names import find_signal, leaf
from glowbench.formats.text import read_text

_Result = TypeVar("_Result")

MAX_DUMP_BYTES = 4 * 2**30
MAX_RECODED_BYTES = 256 * 2**20
"""For a VCD that an editor has changed, such as to UTF-16."""
MAX_CHANGES = 100_000_000
_CHUNK = 512
"""Changes fetched at a time. So few tuples never wake the garbage collector."""
_CLOCK_PROBES = 2000
_SELECT = re.compile(r"(.+?)\s*\[(-?\d{1,5})(?::(-?\d{1,5}))?\]")
_KEYWORD = re.compile(
    r"\$(date|version|comment|timescale\s+\d+\s*[a-z]+|(scope|var)\s+\w+|upscope|dump[a-z]+"
    r"|enddefinitions|end)\b",
    re.I,
)
_KNOWN_BITS, _UNKNOWN_BITS = (
    str.maketrans("01lhxzuw-", bits) for bits in ("010100000", "000011111")
)


@dataclass(frozen=True, eq=False)
class Wave:
    """A signal's changes. Each value holds from its tick until the next."""

    ticks: Integers
    tick_s: float
    values: Integers
    """Unknown and floating bits read as 0."""
    unknown: Flags
    width: int

    @property
    def times_s(self) -> Floats:
        return np.asarray(self.ticks * self.tick_s, float)

    def only(self, kept: Flags) -> Self:
        return replace(
            self, ticks=self.ticks[kept], values=self.values[kept], unknown=self.unknown[kept]
        )


class Dump:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self._reading():
            self._readable = self._readable_copy()
            self._is_fst = kind_of(self._readable) == "fst"
        if self._is_fst:
            self._guarded(lambda: self._open() is None)
        with self._reading():
            self._file = self._open()
            self._variables = {
                each.full_name: each for each in self._file.all_vars() if each.is_bit_vector
            }
            self._end_tick = last_tick(self._readable)
        scale = self._file.timescale
        exponent = scale and scale.unit.to_exponent()
        self.tick_s: float = 1.0 if exponent is None else scale.factor * 10.0**exponent
        self.widths: dict[str, int] = {name: var.bitwidth for name, var in self._variables.items()}

    @property
    def end_tick(self) -> int:
        """As the file states it, or else the last change that has been read."""
        return self._end_tick

    @property
    def end_s(self) -> float:
        return self._end_tick * self.tick_s

    def find(
        self, *usual: str, near: str = "", max_width: int = 1, prefer: Collection[str] = ()
    ) -> str | None:
        narrow = (name for name, width in self.widths.items() if 0 < width <= max_width)
        return find_signal(narrow, usual, near, prefer)

    def read(self, name: str) -> Wave:
        """`name` may leave out its scope, and may end in `[bit]` or `[left:right]`, as declared."""
        wave = self._guarded(lambda: self._wave(name))
        self._end_tick = max(self._end_tick, int(wave.ticks.max(initial=0)))
        return wave

    def rising_edges(self, name: str) -> Integers:
        """A clock's ticks. One that is steady wherever it is probed is not read in full."""
        edges = self._guarded(lambda: self._rises(name))
        self._end_tick = max(self._end_tick, int(edges.max(initial=0)))
        return edges

    def _open(self) -> Any:
        # Threads would not survive a fork.
        return pywellen.Waveform(str(self._readable), multi_threaded=not self._is_fst)

    def _guarded(self, work: Callable[[], _Result]) -> _Result:
        """A damaged length in an FST file makes pywellen abort the process."""
        reading = self._reading()(work)
        abort = InputError(f"{self.path}: the dump is damaged: a length in it is impossible")
        return isolated(reading, abort) if self._is_fst else reading()

    def _wave(self, name: str) -> Wave:
        signal, low_bit, width = self._select(name)
        ticks, values, unknown = (np.empty(len(signal), np.int64) for _ in range(3))
        for first in range(0, len(signal), _CHUNK):
            part = slice(first, min(first + _CHUNK, len(signal)))
            ticks[part], found = zip(*signal[part], strict=True)
            values[part], unknown[part] = _bits(found, low_bit, (1 << width) - 1)
        return Wave(ticks, self.tick_s, values, unknown > 0, width)

    def _rises(self, name: str) -> Integers:
        signal, low_bit, _ = self._select(name)
        if not low_bit and len(edges := _steady_rises(signal)):
            return edges
        wave = self._wave(name)
        return np.asarray(wave.ticks[1:][np.diff(wave.values & 1) > 0])

    def _select(self, text: str) -> tuple[Any, int, int]:
        selected = None if text in self.widths else _SELECT.fullmatch(text)
        name = self._full_name(selected[1] if selected else text)
        high, low = self.widths[name] - 1, 0
        if selected:
            ends = (selected[2], selected[3] or selected[2])
            low, high = sorted(self._position(name, int(index)) for index in ends)
        if high - low >= 63:
            raise InputError(
                f"{name} is {high - low + 1} bits wide; select some, as in {name}[7:0]"
            )
        signal = self._variables[name].signal
        if len(signal) > MAX_CHANGES:
            raise InputError(f"{name} changes more than the limit of {MAX_CHANGES:,} times")
        return signal, low, high - low + 1

    def _position(self, name: str, index: int) -> int:
        """Counted from the least significant bit."""
        width = self.widths[name]
        ranges = declared_ranges(self._readable, leaf(name), width)
        alike = [
            each for each in self.widths if (leaf(each), self.widths[each]) == (leaf(name), width)
        ]
        left, right = ranges[alike.index(name)] if len(ranges) == len(alike) else (width - 1, 0)
        if not min(left, right) <= index <= max(left, right):
            raise InputError(f"{name} has bits {left} to {right}, not {index}")
        return abs(index - right)

    def _full_name(self, name: str) -> str:
        ending = re.compile(rf"(^|[./]){re.escape(name)}$", re.I)
        matches = [name] if name in self.widths else [*filter(ending.search, self.widths)]
        if not matches:
            raise unknown("signal", name, self.widths)
        return min(matches, key=len)

    def _readable_copy(self) -> Path:
        """The file itself, unless an editor has put something before or into a VCD's header."""
        with self.path.open("rb") as file:
            head = file.read(HEAD_BYTES)
        size = self.path.stat().st_size
        kind = dump_kind(head)
        if kind == "fst" and head[0] == FST_WRAPPER:
            size = int.from_bytes(head[9:17])
        if size > MAX_DUMP_BYTES:
            raise InputError(f"larger than the limit of {MAX_DUMP_BYTES // 2**30} GiB, unpacked")
        if kind is None:
            raise InputError("not a VCD or FST dump")
        if kind == "fst" or (re.match(rb"\s*\$[a-z]{3}", head) and b"\n" in head):
            return self.path
        text = read_text(self.path, MAX_RECODED_BYTES)
        text = _KEYWORD.sub(lambda word: word[0].lower(), text[text.index("$") :])
        self._folder = TemporaryDirectory()
        copy = Path(self._folder.name, "dump.vcd")
        copy.write_text(text + "\n", "utf-8")
        return copy

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with located(self.path), silenced():
            try:
                yield
            except (InputError, KeyboardInterrupt, SystemExit):
                raise
            except OSError as error:
                raise InputError(error.strerror or str(error)) from None
            # A panic in pywellen is not an Exception.
            except BaseException as error:
                cause = " ".join(str(error).split())[:160]
                raise InputError(f"the dump is damaged or cut short ({cause})") from None


def _bits(values: tuple[int | str, ...], low_bit: int, mask: int) -> tuple[Any, Any]:
    try:
        if str not in map(type, values):
            return np.array(values, np.int64) >> min(low_bit, 63) & mask, 0
    except OverflowError:
        pass
    texts = [f"{value:b}" if isinstance(value, int) else value for value in values]
    known, missing = (
        [int(text.translate(table), 2) >> low_bit & mask for text in texts]
        for table in (_KNOWN_BITS, _UNKNOWN_BITS)
    )
    return known, missing


def _steady_rises(signal: Any) -> Integers:
    """The rising edges, if evenly spread probes all fall where a steady clock would put them."""
    first = next((i for i in range(1, min(len(signal), 5)) if signal[i][1] == 1), len(signal))
    count = (len(signal) - first + 1) // 2
    if count > _CLOCK_PROBES:
        start, period = signal[first][0], signal[first + 2][0] - signal[first][0]
        probes = np.linspace(0, count - 1, _CLOCK_PROBES).astype(int).tolist()
        if all(signal[first + 2 * n] == (start + n * period, 1) for n in probes):
            return np.asarray(start + period * np.arange(count))
    return np.empty(0, np.int64)
