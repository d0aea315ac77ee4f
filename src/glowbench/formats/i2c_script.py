"""Scripts in the notation of i2ctransfer(8), one transfer a line."""

import re
from collections import deque
from pathlib import Path

from glowbench.core.errors import InputError, located
from glowbench.formats.text import read_text
from glowbench.i2c.messages import Message, Transfer

# Linux's own limits on one transfer.
MAX_MESSAGES = 42
MAX_MESSAGE_BYTES = 8192
MAX_SCRIPT_BYTES = 1_000_000
"""On the bus, once suffixes are expanded."""

_COMMAND = re.compile(r"\s*(?:sudo\s+)?(?:\S*/)?i2ctransfer(?:\s+-[afvy]+)*\s+(?![rw]\d)\S+")
_DESCRIPTION = re.compile(r"([rw])(\d\w*)(?:@(\w+))?")
_NUMBER = re.compile(r"0x[0-9a-f]{1,8}|0[0-7]{0,10}|[1-9][0-9]{0,9}")
_SUFFIX_STEPS = {"=": 0, "+": 1, "-": -1}


def read_script(path: Path) -> list[Transfer]:
    text = read_text(path)
    with located(path):
        return parse_script(text)


def parse_script(text: str) -> list[Transfer]:
    transfers = []
    total_bytes = 0
    for number, line in enumerate(text.split("\n"), 1):
        if not (code := line.partition("#")[0].strip()):
            continue
        with located(f"line {number}"):
            transfers.append(parse_transfer(code))
            total_bytes += sum(1 + len(message.data) for message in transfers[-1].messages)
            if total_bytes > MAX_SCRIPT_BYTES:
                raise InputError(f"past the limit of {MAX_SCRIPT_BYTES:,} bytes on the bus")
    if not transfers:
        raise InputError("holds no I2C transfer; write one a line, such as w2@0x6e 0x03 0x7f")
    return transfers


def parse_transfer(line: str) -> Transfer:
    """`w1@0x5d 0x40 r1`, with or without `i2ctransfer -y BUS` in front."""
    line = line.lower()
    command = _COMMAND.match(line)
    words = deque(line[command.end() if command else 0 :].split())
    messages: list[Message] = []
    while words:
        if len(messages) == MAX_MESSAGES:
            raise InputError(f"a transfer is limited to {MAX_MESSAGES} messages")
        messages.append(_take_message(words, messages[-1] if messages else None))
    if not messages:
        raise InputError("no message; give one such as w2@0x6e 0x03 0x7f")
    return Transfer(tuple(messages))


def _take_message(words: deque[str], previous: Message | None) -> Message:
    word = words.popleft()
    description = _DESCRIPTION.fullmatch(word)
    if not description:
        if previous and not previous.read and _NUMBER.fullmatch(word):
            raise InputError(f"{word} is more data than w{len(previous.data)} announces")
        raise InputError(f"{word[:40]!r} is not a message such as w2@0x6e or r1")
    length = _number(description[2])
    if length > MAX_MESSAGE_BYTES:
        raise InputError(f"{word}: a message is limited to {MAX_MESSAGE_BYTES} bytes")
    if description[3]:
        address = _address(description[3])
    elif previous:
        address = previous.address
    else:
        raise InputError(f"the first message needs an address, as in {word}@0x6e")
    if description[1] == "r":
        return Message(address, True, bytes(length))
    return Message(address, False, _take_data(words, length))


def _take_data(words: deque[str], length: int) -> bytes:
    data = bytearray()
    while len(data) < length:
        if not words or _DESCRIPTION.fullmatch(words[0]):
            raise InputError(f"w{length} has only {len(data)} of its {length} data bytes")
        word = words.popleft()
        step = _SUFFIX_STEPS.get(word[-1]) if len(word) > 1 else None
        byte = _number(word if step is None else word[:-1])
        if byte > 0xFF:
            raise InputError(f"{word} does not fit in a byte")
        if step is None:
            data.append(byte)
        else:
            data.extend([(byte + step * index) & 0xFF for index in range(length - len(data))])
    return bytes(data)


def _address(word: str) -> int:
    address = _number(word)
    if address > 0x7F:
        remedy = f"; if it is the 8-bit form, write 0x{address >> 1:02x}" * (address <= 0xFF)
        raise InputError(f"{word} is not a 7-bit address{remedy}")
    return address


def _number(word: str) -> int:
    """As C reads it, so a leading zero means octal."""
    if not _NUMBER.fullmatch(word):
        raise InputError(f"{word[:40]!r} is not a number such as 0x60, 96 or the octal 0140")
    return int(word, 16 if word.startswith("0x") else 8 if word.startswith("0") else 10)
