from itertools import product

import numpy as np
import pytest
from pytest import approx

from glowbench.chips.ths8135.facts import Format, Setup
from glowbench.chips.ths8135.model import Ths8135
from glowbench.drivers.ths8135 import drive_pins

PIXEL = np.arange(48)
SYNC = (PIXEL >= 4) & (PIXEL < 10)
# An odd start, so that pairing by position instead of from BLANK would show.
ACTIVE = (PIXEL >= 21) & (PIXEL < 29)
CODES = np.array([PIXEL * 7, PIXEL * 11, PIXEL * 13], np.uint16)

SETUPS = [
    *(Setup(*choice) for choice in product(Format, (False, True), (False, True))),
    *(Setup(each, generic=True) for each in Format),
]


@pytest.mark.parametrize("setup", SETUPS, ids=repr)
def test_one_sync_pulse_selects_any_setup(setup):
    chip = Ths8135()
    chip.clock(drive_pins(setup, CODES, ACTIVE, SYNC, PIXEL < 0))
    assert chip.setup == setup
    assert not len(chip.findings)


@pytest.mark.parametrize(
    ("data_format", "latency", "pixels_per_chroma"),
    [
        (Format.YCBCR_444, 7, 1),
        (Format.YCBCR_422_2X10, 9, 2),
        (Format.YCBCR_422_1X10, 10, 2),
    ],
)
def test_pixels_come_out_as_they_went_in(data_format, latency, pixels_per_chroma):
    output_v = Ths8135().clock(drive_pins(Setup(data_format), CODES, ACTIVE, SYNC, PIXEL < 0))
    pixels_v = output_v[:, latency :: data_format.clocks_per_pixel][:, 21:29]
    expected_v = CODES[:, ACTIVE] / 1023 * 0.7
    expected_v[::2] = np.repeat(expected_v[::2, ::pixels_per_chroma], pixels_per_chroma, axis=1)
    expected_v[1] += 0.35
    assert pixels_v == approx(expected_v, abs=1e-5)


def test_tri_level_sync():
    chip = Ths8135()
    output_v = chip.clock(drive_pins(Setup(), CODES, ACTIVE, SYNC, SYNC & (PIXEL >= 7)))
    assert output_v[1, 10:18] == approx([0.35, *[0.05] * 3, *[0.65] * 3, 0.35], abs=1e-5)
    assert not len(chip.findings)
