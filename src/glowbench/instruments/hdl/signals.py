"""Finds a video output's signals in a dump."""

from collections.abc import Mapping

from glowbench.core.errors import InputError
from glowbench.formats.dump import Dump
from glowbench.formats.signal_names import list_signals

COLOURS = ("red", "green", "blue")
_MAX_COLOUR_BITS = 10
_PIXEL_CLOCKS = ("pclk", "pix_clk", "pixel_clk", "clk_pix", "clk_pixel", "vga_clk", "dac_clk")
_USUAL_NAMES = {
    "hsync": ("hsync", "hsync_n", "hs", "hs_n"),
    "vsync": ("vsync", "vsync_n", "vs", "vs_n"),
    "clk": (*_PIXEL_CLOCKS, "clk", "clock"),
    "red": ("r", "red", "rcr", "r_cr", "cr"),
    "green": ("g", "green", "grn", "gy", "g_y"),
    "blue": ("b", "blue", "blu", "bcb", "b_cb", "cb"),
    "blank_n": ("blank_n", "nblank", "de", "blank", "data_enable"),
    "sync_n": ("sync_n", "nsync", "csync_n"),
    "sync_t": ("sync_t",),
    "m1": ("m1",),
    "m2": ("m2",),
}  # fmt: skip
_ALIASES = {"r": "red", "g": "green", "b": "blue", "de": "blank_n", "blank": "blank_n"}
ROLES = (*_USUAL_NAMES, *_ALIASES, "rgb")
_PACKINGS = {8: (3, 3, 2), 16: (5, 6, 5)}


class NoVideoError(InputError):
    """The dump is readable, but its signals are not a video output's."""


def find_video_signals(dump: Dump, chosen: Mapping[str, str]) -> dict[str, str]:
    """The dump's signal for each role that it has. The user's choices come first."""
    names = {_ALIASES.get(role, role): name for role, name in chosen.items() if role in ROLES}
    for role, usual in _USUAL_NAMES.items():
        # The rest are looked for beside the horizontal sync.
        bits = 64 if role in COLOURS else 1
        if role not in names and "rgb" not in (chosen if role in COLOURS else ()):
            near = names.get("hsync", "")
            if found := dump.find(*usual, near=near, max_width=bits):
                names[role] = found
    packed = names.pop("rgb", None)
    if not all(colour in names for colour in COLOURS):
        packed = packed or dump.find("rgb", "rrggbb", "colour", "color", max_width=30)
        names = (_unpack(dump, packed) if packed else {}) | names

    if "clk" not in names and (clock := _any_clock(dump)):
        names["clk"] = clock
    is_timed = {"hsync", "sync_n", "clk"} & names.keys()
    if not (is_timed and {*COLOURS} & names.keys()):
        missing = "colour signal" if is_timed else "hsync, composite sync or clock"
        raise NoVideoError(
            f"{dump.path}: holds no video (no {missing} was found); it has "
            f"{list_signals(dump.widths)}. Name them, as in --signal red=tb.dut.pix[7:4]"
        )
    return names


def check_depth(dump: Dump, colour: str, name: str, width: int) -> None:
    if width > _MAX_COLOUR_BITS:
        raise InputError(
            f"{dump.path}: {name} has {width} bits, and the DAC takes {_MAX_COLOUR_BITS}; choose "
            f"some, as in --signal {colour}={name}[{width - 1}:{width - _MAX_COLOUR_BITS}]"
        )


def _any_clock(dump: Dump) -> str | None:
    """Such as `clk_25mhz` or `CLOCK_50`."""
    clocks = [name for name, width in dump.widths.items() if width == 1]
    clocks = [
        name for name in clocks if name.rpartition(".")[2].lower().startswith(("clk", "clock"))
    ]
    return min(clocks, key=len, default=None)


def _unpack(dump: Dump, bus: str) -> dict[str, str]:
    """Red is at the top."""
    top = width = dump.read(bus).width
    if "[" in bus or (width % 3 and width not in _PACKINGS):
        raise InputError(
            f"{dump.path}: cannot tell how {bus} is split into colours; give each, as in "
            f"--signal red={bus.partition('[')[0]}[7:4]"
        )
    names = {}
    for colour, bits in zip(COLOURS, _PACKINGS.get(width, (width // 3,) * 3), strict=True):
        names[colour], top = f"{bus}[{top - 1}:{top - bits}]", top - bits
    return names
