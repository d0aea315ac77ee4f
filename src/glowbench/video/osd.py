"""An on-screen display generator: text in a box, as levels on four logic pins."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from glowbench.core.arrays import Flags
from glowbench.core.errors import InputError
from glowbench.video.mode import Mode

MAX_COLUMNS, MAX_LINES = 40, 8
_DOTS_ACROSS, _DOTS_DOWN = 280, 210
"""The generator's dots over the whole picture, whatever the mode."""


@dataclass(frozen=True, eq=False)
class OsdWindow:
    pins: Flags
    """(rows, 4, columns): red, green, blue and select."""
    first_row: int
    first_column: int


def draw_osd(text: str, mode: Mode) -> OsdWindow:
    """Green text with a white border, low in the middle of the picture."""
    lines = text.splitlines()
    if unprintable := [each for each in "".join(lines) if not " " <= each <= "~"]:
        raise InputError(f"the OSD font is printable ASCII and has no {unprintable[0]!r}")
    if len(lines) > MAX_LINES or any(len(line) > MAX_COLUMNS for line in lines):
        raise InputError(f"OSD text is limited to {MAX_LINES} lines of {MAX_COLUMNS} characters")

    box = Image.new("RGB", (6 * max(map(len, lines), default=0) + 12, 12 * len(lines) + 8))
    pen = ImageDraw.Draw(box)
    pen.rectangle((1, 1, box.width - 2, box.height - 2), outline="white")
    for index, line in enumerate(lines):
        pen.text((6, 4 + 12 * index), line, "lime", ImageFont.load_default_imagefont())

    width = min(box.width * max(1, mode.h_active // _DOTS_ACROSS), mode.h_active)
    height = min(box.height * max(1, mode.v_active // _DOTS_DOWN), mode.v_active)
    colours = np.asarray(box.resize((width, height), Image.Resampling.NEAREST)) > 127
    pins = np.ones((height, 4, width), bool)
    pins[:, :3] = colours.transpose(0, 2, 1)
    return OsdWindow(pins, (mode.v_active - height) * 3 // 4, (mode.h_active - width) // 2)
