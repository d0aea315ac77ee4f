from dataclasses import dataclass, field

import pytest

from glowbench.core.components import Part, PartsList, number, option, switch
from glowbench.core.errors import InputError
from glowbench.core.tolerance import Sample


@dataclass(frozen=True)
class Dac(Part):
    r_fs_ohm: float = number(3800, 1000, 10_000, "sourced", "")
    coding: str = option("rgb", ("rgb", "ycbcr"), "")
    fitted: bool = switch(True, "")


@dataclass(frozen=True)
class Parts(PartsList):
    dac: Dac = field(default_factory=Dac)


@pytest.mark.parametrize("key", ["dac.rfs", "DAC.R_FS", "dac.r_fs_ohm", "dac.r-fs"])
def test_a_component_by_any_spelling(key):
    assert Parts().has(key)
    assert Parts().changed({key: "3.3k"}) == Parts(Dac(r_fs_ohm=3300))


def test_options_and_switches():
    assert Parts().changed({"dac.coding": "YCbCr", "dac.fitted": False}).dac == Dac(
        coding="ycbcr", fitted=False
    )


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("dac.rfs", 5, "dac.rfs: 5 is outside the range 1000 to 10000"),
        ("dac.coding", "yiq", "choose from rgb, ycbcr"),
        ("dac.fitted", "maybe", "neither on nor off"),
        ("dac.colour", 1, "unknown component 'colour'"),
        ("adc.rfs", 1, "unknown part 'adc'"),
    ],
)
def test_bad_components(key, value, cause):
    with pytest.raises(InputError, match=cause):
        Parts().changed({key: value})


def test_a_unit_is_repeatable_and_its_parts_are_independent():
    drawn = Sample(7, "dac").deviations(0.1, 50)
    assert 0.05 < abs(drawn).max() <= 0.1
    assert (drawn == Sample(7, "dac").deviations(0.1, 50)).all()
    assert (drawn != Sample(8, "dac").deviations(0.1, 50)).all()
    assert (drawn != Sample(7, "tube").deviations(0.1, 50)).all()


def test_no_unit_is_typical_but_unit_zero_is_a_sample():
    assert Sample(None, "dac").deviation(0.1) == 0
    assert Sample(0, "dac").deviation(0.1) != 0
