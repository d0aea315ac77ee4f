"""A user's glyphs, drawn as text art."""

from pathlib import Path

from glowbench.boards.vfd.font import Glyph, parse_glyphs
from glowbench.core.errors import located
from glowbench.formats.text import read_text


def read_glyphs(path: Path) -> dict[str, Glyph]:
    text = read_text(path)
    with located(path):
        return parse_glyphs(text)
