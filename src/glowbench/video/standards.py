"""Standard modes by name, and modelines."""

import re
from dataclasses import replace
from functools import cache
from importlib.resources import files

from glowbench.core.errors import InputError, located, unknown
from glowbench.video.mode import Mode

_TELEVISION_NAMES = {
    "480p": "vic:2", "576p": "vic:17", "720p": "vic:4", "720p50": "vic:19", "720p60": "vic:4",
    "1080i": "vic:5", "1080i50": "vic:20", "1080i60": "vic:5",
    "1080p": "vic:16", "1080p50": "vic:31", "1080p60": "vic:16",
}  # fmt: skip
# CTA-861 sends each pixel of these twice; an analog source clocks them once.
_DOUBLED_NAMES = {"240p": "vic:8", "288p": "vic:23", "480i": "vic:6", "576i": "vic:21"}

_SIZE_AND_RATE = re.compile(r"(\d{1,5})x(\d{1,5})(i?)(?:@(\d+(?:\.\d+)?)(?:hz)?)?")
_MODELINE = re.compile(
    r"""(?:modeline\s+)? (?:(?:"[^"]*" | \S*[a-z_]\S*) \s+)?
        (\d+\.?\d*) ((?:\s+\d{1,9}){8}) ((?:\s+[-+a-z]\S*)*)""",
    re.VERBOSE,
)
_MODELINE_FLAGS = (
    "+hsync", "-hsync", "+vsync", "-vsync", "interlace", "doublescan",
    "composite", "csync", "+csync", "-csync",
)  # fmt: skip


@cache
def standard_modes() -> dict[str, Mode]:
    """Every DMT mode, and CTA-861 up to VIC 107, keyed `dmt:0x10` or `vic:4`."""
    modes = {}
    for line in files(__package__).joinpath("standard_modes.txt").read_text("ascii").splitlines():
        if not line.startswith("#"):
            name, clock_mhz, *counts, polarities, scan = line.split()
            width, h_front, h_sync, h_back, height, v_front, v_sync, v_back = map(int, counts)
            modes[name] = Mode(
                round(float(clock_mhz) * 1e6),
                width, h_front, h_sync, h_back, height, v_front, v_sync, v_back,
                polarities[0] == "+", polarities[1] == "+", scan == "i", name,
            )  # fmt: skip
    return modes


def named_modes() -> dict[str, Mode]:
    """The television names, such as `480i`, and then the standard modes."""
    names = [*_DOUBLED_NAMES, *_TELEVISION_NAMES]
    return {name: parse_mode(name) for name in names} | standard_modes()


def parse_mode(text: str) -> Mode:
    """`1024x768@60`, `480i`, `dmt:0x37`, `vic:4` or a modeline."""
    name = re.sub("#.*", "", text).strip().lower()
    if name in _DOUBLED_NAMES:
        return _undoubled(standard_modes()[_DOUBLED_NAMES[name]])
    if mode := standard_modes().get(_TELEVISION_NAMES.get(name, name)):
        return mode
    with located(f"mode {text.strip()!r}"):
        if match := _SIZE_AND_RATE.fullmatch(name):
            return _look_up(int(match[1]), int(match[2]), bool(match[3]), match[4])
        if match := _MODELINE.fullmatch(name):
            counts = [int(count) for count in match[2].split()]
            return _from_modeline(float(match[1]), counts, match[3].split())
        raise InputError(
            "give WIDTHxHEIGHT@RATE, a modeline (the clock in MHz, then eight counts), dmt:0xNN, "
            f"vic:N, or one of {', '.join(_DOUBLED_NAMES | _TELEVISION_NAMES)}"
        )


def _undoubled(mode: Mode) -> Mode:
    return replace(
        mode,
        pixel_clock_hz=mode.pixel_clock_hz / 2,
        h_active=mode.h_active // 2,
        h_front=mode.h_front // 2,
        h_sync=mode.h_sync // 2,
        h_back=mode.h_back // 2,
    )


def _look_up(width: int, height: int, interlaced: bool, rate: str | None) -> Mode:
    sized = [
        mode
        for mode in standard_modes().values()
        if (mode.h_active, mode.v_active, mode.interlaced) == (width, height, interlaced)
    ]
    if not sized:
        raise InputError("no DMT or CTA mode has that size; give a modeline instead")
    wanted_hz = float(rate or 60)
    nearest = min(sized, key=lambda mode: abs(mode.field_hz - wanted_hz))
    if rate and abs(nearest.field_hz - wanted_hz) >= 1:
        rates = sorted({round(mode.field_hz) for mode in sized})
        raise InputError(
            f"that size is standard at {', '.join(map(str, rates))} Hz; "
            "for another rate give a modeline"
        )
    # Reduced blanking leaves a CRT no time for flyback, so the longer line wins.
    alike = [mode for mode in sized if abs(mode.field_hz - nearest.field_hz) < 0.5]
    return max(alike, key=lambda mode: mode.h_total)


def _from_modeline(clock_mhz: float, counts: list[int], flags: list[str]) -> Mode:
    width, h_sync_start, h_sync_end, h_total, height, v_sync_start, v_sync_end, v_total = counts
    for flag in flags:
        # Some programs add settings of their own, such as ratio=4:3.
        if flag not in _MODELINE_FLAGS and "=" not in flag:
            raise unknown("modeline flag", flag, _MODELINE_FLAGS)
    if "doublescan" in flags:
        raise InputError("doublescan is not supported; double the four vertical numbers instead")
    if counts[:4] != sorted(counts[:4]) or counts[4:] != sorted(counts[4:]):
        raise InputError("a mode's numbers must rise: active, sync start, sync end, total")
    fields = 2 if "interlace" in flags else 1
    v_front = (v_sync_start - height) // fields
    v_sync = -((v_sync_start - v_sync_end) // fields)
    return Mode(
        clock_mhz * 1e6,
        width, h_sync_start - width, h_sync_end - h_sync_start, h_total - h_sync_end,
        height, v_front, v_sync, (v_total - height) // fields - v_front - v_sync,
        "+hsync" in flags, "+vsync" in flags, fields == 2,
    )  # fmt: skip
