"""A dump as something that a board can be shown."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from glowbench.boards.crt_board import CrtBoard
from glowbench.boards.video_path.card import Feed
from glowbench.core.errors import InputError, located
from glowbench.core.trace import Trace
from glowbench.formats.dump import Dump
from glowbench.formats.signal_names import parse_signal_options
from glowbench.instruments import scope
from glowbench.instruments.hdl.capture import Capture
from glowbench.instruments.hdl.player import Player, line_repeats, mode_to_draw
from glowbench.instruments.hdl.recording import Recording
from glowbench.instruments.hdl.signals import ROLES
from glowbench.instruments.hdl.whole_trace import trace_board, trace_dac
from glowbench.instruments.setup import Setup, choose_board
from glowbench.instruments.source_kinds import Sent, Source, frame_time_s


class DumpSource(Source):
    def __init__(self, path: Path, signals: Sequence[str] = ()) -> None:
        super().__init__(path.stem, (path,))
        chosen = parse_signal_options(signals, (*ROLES, "scl", "sda"))
        self._capture = Capture.of(Dump(path), chosen)

    @cached_property
    def recording(self) -> Recording:
        with located(self.files[0]):
            return Recording(self._capture)

    def build(self, setup: Setup, size: tuple[int, int] | None = None) -> CrtBoard:
        """The board, as it would find this sync."""
        if setup.mode:
            raise InputError(f"{self.files[0]}: a dump brings its own timing; leave out --mode")
        recording, settings = self.recording, [*setup.settings]
        has_auto_size = choose_board(setup.board)[0].default_parts.has("scan.auto_size")
        if line_repeats(recording.timing) > 1 and has_auto_size:
            settings.insert(0, "scan.auto_size=on")
        faults = [*setup.faults, *(() if recording.has_vsync else ("no-vsync",))]
        with located(self.files[0]):
            mode = mode_to_draw(recording)
        return replace(setup, mode=mode, settings=settings, faults=faults).build(size)

    def frames(self, board: CrtBoard) -> Generator[Sent, None, None]:
        """Their faults go into the board's findings."""
        player = Player(self.recording, board)
        return ((player.feed(line), frame_time_s(board)) for line in self.recording.frames)

    def frame_count(self) -> int:
        return len(self.recording.frames)

    def probe(self, setup: Setup, name: str, line: int | None) -> tuple[Trace, CrtBoard]:
        """One active line of the first frame, or for a video probe the whole dump."""
        name, path = name.lower(), self.files[0]
        title = f"{name.capitalize()} probe, all of {path.name}"
        if name == "dac" and line is None:
            board = setup.build()
            with located(path):
                return trace_dac(self._capture, board.card.dac.restarted(), title), board

        board, recording = self.build(setup), self.recording
        is_whole = line is None and name in scope.VIDEO_PROBES
        as_rgb = name != "dac" and not is_whole
        feed = Player(recording, board).feed(recording.frames[0], as_rgb=as_rgb)
        if is_whole:
            board.settle(feed)
            with located(path):
                dac = trace_dac(recording.capture, board.card.dac.restarted(), title)
            return trace_board(recording, board, dac, name, title), board
        return self._one_line(board, feed, name, line), board

    def _one_line(self, board: CrtBoard, feed: Feed, name: str, line: int | None) -> Trace:
        timing = self.recording.timing
        rows, repeats = timing.v.counts()[0] * timing.fields, line_repeats(timing)
        if line is not None and not 0 <= line < rows:
            raise InputError(f"{self.files[0]}: has active lines 0 to {rows - 1}, not {line}")
        trace = scope.probe(board, feed, name, line and line * repeats)
        title = (
            trace.title if line is None else f"{trace.title.partition(', line')[0]}, line {line}"
        )
        speed = timing.pixel_clock_hz / board.mode.pixel_clock_hz
        return replace(trace, title=title, times_s=trace.times_s / speed)
