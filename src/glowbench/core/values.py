"""Numbers and switches as people type them."""

import re

from glowbench.core.errors import InputError

SWITCH_WORDS = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}
_SI_EXPONENTS = {"p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "K": 3, "M": 6}


def parse_integer(text: str) -> int:
    """A decimal, `0x` or `0b` number."""
    text = text.strip()
    try:
        return int(text, 10 if re.fullmatch(r"[-+]?\d+", text) else 0)
    except ValueError:
        raise InputError(f"{text!r} is not a whole number such as 96 or 0x60") from None


def parse_number(text: str) -> float:
    """A number, with an SI prefix if the user likes: `3.8k`, `4.7n`."""
    text = text.strip()
    exponent = _SI_EXPONENTS.get(text[-1:])
    try:
        return float(f"{text[:-1]}e{exponent}" if exponent else text)
    except ValueError:
        raise InputError(f"{text!r} is not a number") from None
