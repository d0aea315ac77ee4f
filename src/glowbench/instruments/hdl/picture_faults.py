"""What is wrong with the colours in a frame."""

import numpy as np

from glowbench.chips.ths8135.facts import Format
from glowbench.core.arrays import Flags, Singles
from glowbench.core.findings import Findings
from glowbench.instruments.hdl import rules
from glowbench.instruments.hdl.recording import Sampled
from glowbench.instruments.hdl.transcoder import MATRICES, to_rgb_v
from glowbench.video.timing import Axis, Timing

_MAX_LAG_CLOCKS = 8
_GAMUT_MARGIN_V = 0.04


def check_picture(frame: Sampled, timing: Timing, log: Findings) -> None:
    rows = np.resize(
        np.r_[_inside(timing.v), np.zeros(int(timing.interlaced), bool)], frame.shape[0]
    )
    # In the second field the picture can begin on either of two lines.
    rows |= np.roll(rows, -1) & (np.arange(len(rows)) > timing.v.total)
    columns = _inside(timing.h)
    is_sent = frame.is_open & (frame.plane(frame.pins.sync_n) > 0)
    if not is_sent.any():
        pin, effect = (
            ("SYNC", "green rests at the sync level")
            if frame.is_open.any()
            else ("BLANK", "there is no picture")
        )
        log.record(
            rules.ALWAYS_OFF, f"{pin} is low all the time, so {effect}. Tie it high if unused."
        )
    unknown = frame.plane(frame.unknown) & frame.is_open & np.outer(rows, columns)
    if unknown.any():
        line, clock = np.argwhere(unknown)[0]
        log.record(
            rules.UNKNOWN,
            f"{unknown.sum():,} active pixels are x or z, from column {clock - timing.h.start} "
            f"of line {line - timing.v.start}. They are drawn as snow. Reset the register, or "
            "initialise the memory, that they come from.",
        )
    _check_blanking(frame.has_colour & is_sent, rows, columns, timing.h, log)
    _check_lag(frame, rows, timing.h, log)


def _inside(axis: Axis) -> Flags:
    return np.asarray((np.arange(axis.total) - axis.start) % axis.total < axis.active)


def _check_blanking(is_lit: Flags, rows: Flags, columns: Flags, h: Axis, log: Findings) -> None:
    stray = is_lit.any(axis=0) & ~columns
    if stray[: h.sync].any() and stray[h.sync : h.sync + max(h.back // 4, 1)].any():
        log.record(
            rules.COLOUR_IN_BLANKING,
            "The colours stay on through sync and porches. The clamp takes them for black, so "
            "flat colours fade and the picture darkens. Output 0 outside the active area, or "
            "drive BLANK.",
        )
    elif (in_porch := int(stray[h.sync : h.start].sum())) > h.back / 2:
        log.record(
            rules.BORDER,
            f"A border colour fills {in_porch} of the back porch's {h.back} clocks. The clamp "
            "takes it for black, which changes the whole picture's brightness. Keep it at 0.",
        )
    elif stray.any() or is_lit[~rows].any():
        log.record(
            rules.STRAY_COLOUR,
            f"There is colour outside the picture, on {stray.sum()} clocks of a line and "
            f"{is_lit[~rows].any(axis=1).sum()} blank lines. Output 0 outside the active area.",
        )


def _check_lag(frame: Sampled, rows: Flags, h: Axis, log: Findings) -> None:
    """Colours that come later than BLANK: dark at its start, and still on after its end."""
    has_colour = np.roll(frame.has_colour[rows].any(axis=0), -h.start)
    lag = int(has_colour.argmax())
    is_displaced = (
        has_colour[h.active : h.active + lag].all() and not has_colour[h.active + lag :].any()
    )
    if 0 < lag <= min(_MAX_LAG_CLOCKS, h.total - h.active) and is_displaced:
        log.record(
            rules.SKEW,
            f"Sync and BLANK are {lag} clock{'s' * (lag > 1)} ahead of the pixels, so the picture "
            "moves right and loses its last columns. Delay them to match the pipeline.",
            "lag",
        )


def check_chroma(
    volts: Singles, frame: Sampled, timing: Timing, form: Format, log: Findings
) -> None:
    """`volts` are the DAC's, less their blanking level."""
    if form is Format.GBR_444:
        return
    active = volts[:, frame.is_open][:, ::7]
    as_sent, swapped = (
        min(_illegal_share(to_rgb_v(each, matrix)) for matrix in MATRICES)
        for each in (active, active[::-1])
    )
    pair = 2 * form.clocks_per_pixel
    if as_sent > 0.01 and swapped < as_sent / 4:
        cause = f"{as_sent:.0%} of the pixels are impossible colours until Cb and Cr are exchanged"
    elif form is not Format.YCBCR_444 and timing.h.active % pair:
        cause = f"BLANK is high for {timing.h.active} clocks, which is not a whole number of pairs"
    else:
        return
    log.record(
        rules.CHROMA_ORDER,
        f"Cb and Cr are out of step, so red and blue change places: {cause}. The first sample "
        "after BLANK rises must be Cb; delay BLANK as much as the data.",
    )


def _illegal_share(rgb_v: Singles) -> float:
    outside = (rgb_v < -_GAMUT_MARGIN_V) | (rgb_v > 0.7 + _GAMUT_MARGIN_V)
    return float(outside.any(axis=0).sum() / max(outside.shape[1], 1))
