import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.vfd import rules

from glowbench.chips.mm74hc373 import Mm74hc373
from glowbench.chips.mm583xx.facts import DriverParts
from glowbench.chips.mm583xx.model import Mm58341, Mm58348, Wiring
from glowbench.core.switching import Switching

DATA, CLOCK, ENABLE, BLANKING, LINK = 1, 2, 4, 8, 16
DOTS, GRIDS = Wiring(DATA, CLOCK), Wiring(DATA, CLOCK, ENABLE, BLANKING, LINK)


def clocked(bits, held=0):
    return [held | int(bit) | clock for bit in bits for clock in (0, CLOCK, 0)]


def changes(words, step_s=1e-6, start_s=0.0):
    return Switching(start_s + np.arange(len(words)) * step_s, np.array(words, np.int64))


def test_the_dots_change_on_the_36th_rising_clock_and_not_before():
    frame = f"{0x13EA24283E:040b}"
    times_s, words = Mm58348(DOTS).run(changes(clocked(frame)))
    assert [f"{word:035b}"[::-1] for word in words] == ["0" * 35, frame[4:39]]
    assert times_s[1] == pytest.approx((38 * 3 + 1) * 1e-6)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 2**35 - 1)), max_size=5), st.data())
def test_frames_survive_any_padding_and_any_split(frames, data):
    bits = "".join("0" * zeros + "1" + f"{dots:035b}"[::-1] for zeros, dots in frames)
    words, chip = [0, 0, *clocked(bits)], Mm58348(DOTS)
    split = data.draw(st.integers(1, len(words) - 1))
    first, second = chip.run(changes(words[:split])), chip.run(changes(words[split:], start_s=1))
    assert [*first.words[1:], *second.words[1:]] == [dots for _, dots in frames]
    assert not rules(chip)


def test_the_grid_driver_shifts_only_while_enabled_and_latches_as_that_ends():
    chip = Mm58341(GRIDS)
    chip.run(changes([*clocked("111"), *clocked("101", ENABLE)]))
    assert (chip.register, chip.outputs) == (0b101, 0)
    assert chip.run(changes([0, *clocked("0", ENABLE), 0])).words.tolist() == [0, 0b101, 0b1010]


def test_blanking_hides_the_outputs_while_loading_goes_on():
    outputs = Mm58341(GRIDS).run(changes([*clocked("11", ENABLE | BLANKING), BLANKING, 0]))
    assert not outputs.words[:-1].any()
    assert outputs.words[-1] == 0b11


@given(st.integers(0, 2**64 - 1))
def test_two_in_cascade_are_one_register_of_64_bits(pattern):
    near, far = Mm58341(GRIDS), Mm58341(Wiring(LINK, CLOCK, ENABLE))
    nets = changes([*clocked(f"{pattern:064b}", ENABLE), 0])
    near.run(nets), far.run(nets)
    assert far.outputs << 32 | near.outputs == pattern
    assert not rules(far)


@pytest.mark.parametrize(
    ("part", "supply_v", "message"),
    [
        ("mm583xx", 35, None),
        ("mm583xx", 36, "The MM58348 has 36 V across it, over its 35 V. Lower it, or fit"),
        ("mm582xx", 60, None),
        ("mm582xx", 61, "The MM58248 has 61 V across it, over its 60 V. Lower it"),
    ],
)
def test_supply_ratings(part, supply_v, message):
    found = [each.message for each in Mm58348(DOTS, DriverParts(part, supply_v)).findings]
    assert [each[: len(message or "")] for each in found] == ([message] if message else [])


@pytest.mark.parametrize(
    ("step_s", "broken"),
    [
        (334e-9, set()),
        (310e-9, {"clock-rate"}),
        (200e-9, {"clock-rate", "clock-pulse"}),
        (50e-9, {"clock-rate", "clock-pulse", "setup"}),
    ],
)
def test_a_hurried_clock(step_s, broken):
    chip = Mm58348(DOTS)
    chip.run(changes(clocked("1010"), step_s))
    assert rules(chip) == {f"mm583xx.{name}" for name in broken}


def test_data_that_changes_with_the_clock_is_too_late():
    chip = Mm58341(GRIDS)
    chip.run(changes([ENABLE, ENABLE | DATA | CLOCK, 0]))
    assert (chip.outputs, rules(chip)) == (0, {"mm583xx.setup"})


def test_a_fast_clock_meant_for_another_chip_is_no_fault():
    chip = Mm58341(GRIDS)
    chip.run(changes(clocked("1010"), 10e-9))
    assert not rules(chip)


def test_the_latch_follows_holds_and_floats():
    latch, seen = Mm74hc373(), []
    for pins in ((0x41, True), (0x42, True), (0x43, False), (0x44, True, True), (0x45, False)):
        latch.drive(*pins)
        seen.append(latch.q)
    assert seen == [0x41, 0x42, 0x42, None, 0x44]
