"""Signals by the names that people give them."""

import re
from collections.abc import Collection, Iterable, Sequence

from glowbench.core.errors import InputError, located, unknown

_DECORATIONS = {"i", "o", "io", "in", "out", "w", "q", "reg", "sig", "pin", "pad", "int", "next"}
_LISTED = 12


def find_signal(names: Iterable[str], usual: Sequence[str], near: str = "") -> str | None:
    """The name most like one of `usual`, in any case and with any prefix.

    Those in the scope of `near` come first, then the outermost, then the earlier of `usual`.
    """
    wanted = ["".join(_words(each)) for each in usual]
    ranked = []
    for name in names:
        scope, words = _scope(name), _words(name)
        while len(words) > 1 and words[-1] in _DECORATIONS:
            words.pop()
        for prefixes in range(len(words)):
            if (stem := "".join(words[prefixes:])) in wanted:
                # `h_sync` is not `sync`, and `cnt_r` is less likely to be red than `vga_r`.
                if prefixes and words[prefixes - 1] in ("h", "v"):
                    continue
                is_odd = len(stem) == 1 and not _is_output(words[:prefixes])
                is_far = bool(near) and scope != _scope(near)
                depth = len(re.findall("[./]", name))
                ranked.append((is_odd, is_far, depth, wanted.index(stem), prefixes, name))
    return min(ranked)[-1] if ranked else None


def _is_output(prefixes: list[str]) -> bool:
    return set(prefixes) <= _DECORATIONS | {"vga", "dac", "video", "vid", "pix", "pixel", "lcd"}


def _scope(name: str) -> str:
    return re.sub(r"[^./]*$", "", name)


def _words(name: str) -> list[str]:
    leaf = name.removeprefix(_scope(name))
    return re.findall("[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", leaf).lower())


def list_signals(names: Collection[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join([*names][:_LISTED]) + more if names else "no signals"


def parse_signal_options(options: Iterable[str], roles: Collection[str]) -> dict[str, str]:
    """The signal for each role, from options such as `red=tb.dut.pix[7:4]`."""
    chosen = {}
    for option in options:
        role, _, name = (each.strip() for each in option.partition("="))
        with located(f"--signal {option}"):
            if not name:
                raise InputError("write ROLE=NAME, such as red=tb.dut.pix[7:4]")
            if role.lower() not in roles:
                raise unknown("role", role, roles)
        chosen[role.lower()] = name
    return chosen
