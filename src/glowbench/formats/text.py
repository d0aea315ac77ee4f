"""The one decoder for text files, however an editor or a shell saved them."""

import codecs
import re
from pathlib import Path

from glowbench.core.errors import InputError, located

MAX_TEXT_BYTES = 4 * 2**20

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# All of these agree with ASCII, so a wrong guess can only change comments and labels.
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp932", "gb18030", "cp949", "mac_roman", "cp437"]
_GUESS_FROM_BYTES = 2**16
_TITLE_LINES = 10
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_PASTED = {"\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\u2212": "-"}


def read_start(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most_bytes)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def read_text(path: Path, limit_bytes: int = MAX_TEXT_BYTES) -> str:
    data = read_start(path, limit_bytes + 1)
    with located(path):
        if len(data) > limit_bytes:
            raise InputError(f"larger than the limit of {limit_bytes / 2**20:g} MiB for its kind")
        return decode_text(data)


def decode_text(data: bytes) -> str:
    """Text with `\\n` line ends, and without the invisible characters that pasting brings."""
    text = _decode(data).rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"not a text file: line {line} holds the byte 0x{ord(control[0]):02X}")
    for pasted, plain in _PASTED.items():
        text = text.replace(pasted, plain)
    return text


def without_title(text: str, first_line: re.Pattern[str]) -> str:
    """With blank lines above the first that matches, so that each line keeps its number."""
    lines = text.split("\n", _TITLE_LINES)
    title = next((n for n, line in enumerate(lines[:-1]) if first_line.match(line)), 0)
    return "\n" * title + "\n".join(lines[title:])


def _decode(data: bytes) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"not a text file, or {encoding.upper()} that is damaged at byte {error.start}"
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(_code_page(data), errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero beside each ASCII character.
    head = data[:_GUESS_FROM_BYTES]
    even_zeros, odd_zeros = head[::2].count(0), head[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(head) / 10:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    head = data[:_GUESS_FROM_BYTES]
    # Western text has its accents one or two at a time, which is too little for a detector.
    if not re.search(rb"[\x80-\xff]{3}", head):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(head, cp_isolation=["cp1252", *_OTHER_CODE_PAGES]).best()
    return guess.encoding if guess else "cp1252"
