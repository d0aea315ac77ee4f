"""Figures are those of CTA-861 and SMPTE 170M, 274M and 296M, where lines count from 1."""

import numpy as np
import pytest

from glowbench.video.standards import parse_mode
from glowbench.video.sync import (
    active_video,
    bi_level_sync,
    horizontal_sync,
    tri_level_sync,
    vertical_sync,
)


def in_clocks(pulses, mode):
    return np.rint(np.array([pulses.starts_s, pulses.widths_s]) / mode.clock_s).astype(int)


def test_separate_syncs_of_vga():
    mode = parse_mode("640x480@60")
    starts, widths = in_clocks(horizontal_sync(mode), mode)
    assert (starts.tolist(), set(widths)) == (list(range(0, 800 * 525, 800)), {96})
    assert in_clocks(vertical_sync(mode), mode).tolist() == [[0], [1600]]
    starts, widths = in_clocks(active_video(mode), mode)
    assert (starts[0], len(starts), set(widths)) == (35 * 800 + 144, 480, {640})


@pytest.mark.parametrize("field_start", [0, 525])
def test_480i_has_six_broad_pulses_between_six_equalising_pulses(field_start):
    mode = parse_mode("480i")
    below = bi_level_sync(mode).below
    half_lines = np.rint(below.starts_s / mode.line_s * 2).astype(int)
    width_us = dict(zip(half_lines, below.widths_s * 1e6, strict=True))
    interval = [width_us.pop((field_start + step) % 1050) for step in range(-6, 12)]
    assert interval == pytest.approx([2.3] * 6 + [27.1] * 6 + [2.3] * 6, abs=0.1)
    ordinary = {step: width for step, width in width_us.items() if 3 < width < 20}
    assert len(ordinary) == 525 - 18
    assert all(step % 2 == 0 and abs(width - 4.7) < 0.15 for step, width in ordinary.items())


def test_480p_has_a_broad_pulse_on_six_lines_and_no_equalising():
    mode = parse_mode("480p")
    _, widths = in_clocks(bi_level_sync(mode).below, mode)
    assert widths.tolist() == [858 - 62] * 6 + [62] * 519
    # Vertical sync starts on line 7.
    assert (mode.line_of_row()[[0, -1]] + 7).tolist() == [43, 522]


def test_720p_tri_level():
    mode = parse_mode("720p60")
    sync = tri_level_sync(mode)
    starts, widths = in_clocks(sync.above, mode)
    assert set(widths) == {40}
    assert starts[:750].tolist() == list(range(0, 1650 * 750, 1650))
    starts, widths = in_clocks(sync.below, mode)
    assert starts[widths == 1280].tolist() == [260 + 1650 * line for line in range(5)]
    assert set(starts[widths != 1280] % 1650) == {1650 - 40}
    assert (mode.line_of_row()[[0, -1]] + 1).tolist() == [26, 745]
    assert len(sync.below & sync.above) == 0


@pytest.mark.parametrize(("name", "half_line"), [("1080i60", 1100), ("1080i50", 1320)])
def test_1080i_tri_level(name, half_line):
    mode = parse_mode(name)
    sync = tri_level_sync(mode)
    starts, widths = in_clocks(sync.below, mode)
    broad = [*range(10), *range(1125, 1135)]
    assert starts[widths == 1012 - 132].tolist() == [132 + half_line * step for step in broad]
    starts, widths = in_clocks(sync.above, mode)
    assert set(widths) == {44}
    mid_line = starts[starts % mode.h_total != 0] // mode.h_total + 1
    assert mid_line.tolist() == [*range(1, 7), *range(563, 569)]
    assert (mode.line_of_row()[[0, -2, 1, -1]] + 1).tolist() == [21, 560, 584, 1123]
    assert mode.h_start == 192


@pytest.mark.parametrize("name", ["480i", "576i", "480p", "720p50", "1080i50", "dmt:0x0f"])
@pytest.mark.parametrize("composite", [bi_level_sync, tri_level_sync])
def test_sync_stays_out_of_the_picture(name, composite):
    mode = parse_mode(name)
    sync = composite(mode)
    assert len((sync.below | sync.above) & active_video(mode)) == 0
