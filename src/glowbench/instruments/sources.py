"""What a board is shown: a pattern, a picture or a video."""

import re
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice, repeat
from pathlib import Path
from typing import TYPE_CHECKING

from glowbench.core.arrays import Picture
from glowbench.core.errors import InputError
from glowbench.formats.picture import NotAPictureError, frame_count, read_animation, read_picture
from glowbench.formats.pixels import Frame
from glowbench.video.mode import Mode
from glowbench.video.patterns import draw_pattern, find_pattern

if TYPE_CHECKING:
    from glowbench.boards.crt_board import CrtBoard

_PATTERN_PREFIX = "pattern:"


@dataclass(frozen=True)
class Still:
    name: str
    files: tuple[Path, ...]
    picture: Callable[[Mode], Picture]


@dataclass(frozen=True)
class Moving:
    name: str
    files: tuple[Path, ...]
    frames: Callable[[], Generator[Frame, None, None]]
    estimated_frames: int | None

    def picture(self, _: Mode) -> Picture:
        with closing(self.frames()) as frames:
            return next(frames).picture


Source = Still | Moving


def open_source(text: str) -> Source:
    """`pattern:NAME` or a file, known by its content. Only the header is read here."""
    if text.lower().startswith(_PATTERN_PREFIX):
        name = find_pattern(text[len(_PATTERN_PREFIX) :])
        return Still(name, (), lambda mode: draw_pattern(name, mode.h_active, mode.v_active))
    path = _local_file(text)
    try:
        count = frame_count(path)
    except NotAPictureError:
        from glowbench.formats.video_in import estimate_frames, read_video

        return Moving(path.stem, (path,), partial(read_video, path), estimate_frames(path))
    if count > 1:
        return Moving(path.stem, (path,), partial(read_animation, path), count)
    return Still(path.stem, (path,), lambda _: read_picture(path))


def film(board: "CrtBoard", source: Source, count: int | None) -> Iterator[Frame]:
    """The tube's face, settled on the first picture, for `count` frames or the whole video."""
    if isinstance(source, Still):
        picture = source.picture(board.mode)
        board.settle(picture)
        frame_s = Fraction(board.mode.frame_s).limit_denominator(10**9)
        for _ in repeat(None, count or 1):
            yield Frame(board.show(picture), frame_s)
        return
    with closing(source.frames()) as frames:
        for index, (picture, hold_s) in enumerate(islice(frames, count)):
            if index == 0:
                board.settle(picture)
            yield Frame(board.show(picture, hold_s=float(hold_s)), hold_s)


def _local_file(text: str) -> Path:
    path = Path(text)
    if path.is_file():
        if path.stat().st_size == 0:
            raise InputError(f"{path}: the file is empty")
        return path
    if path.exists():
        raise InputError(f"{path}: is a folder, device or pipe; give a picture or video file")
    if re.match(r"\w+://", text):
        raise InputError(f"{text}: only local files are read; download it first")
    try:
        remedy = f"; for the test pattern, write {_PATTERN_PREFIX}{find_pattern(text)}"
    except InputError:
        remedy = ""
    raise InputError(f"{path}: no such file{remedy}")
