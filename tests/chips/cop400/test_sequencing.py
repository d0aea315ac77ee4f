"""Skips, LBI chains, page rules and the stack."""

import pytest
from support.cop import chip, rules, steps

from glowbench.chips.cop400.variants import COP410L


@pytest.mark.parametrize(
    ("skipped", "cycles"),
    [("5F", 1), ("33 5F", 2), ("61 00", 2), ("BF", 1), ("FF", 1), ("33 6F", 2)],
)
def test_a_skipped_instruction_costs_a_cycle_a_byte(skipped, cycles):
    cop = chip("20" + skipped, c=1)
    steps(cop, 2)
    assert cop.cycles == cop.pc == 1 + cycles
    assert (cop.a, cop.g, cop.q, cop.en, cop.skipping) == (0, 0, 0, 0, False)


def test_only_the_first_lbi_of_a_chain_acts():
    cop = chip("18 33 A5 3F 44 2A")
    steps(cop, 4)
    assert (cop.br, cop.bd, cop.cycles) == (1, 9, 5)
    cop.step()
    assert (cop.br, cop.bd) == (2, 11)


def test_an_lbi_skipped_by_a_test_starts_no_chain():
    cop = chip("20 18 2A 3F", c=1)
    steps(cop, 4)
    assert (cop.br, cop.bd) == (2, 11)


@pytest.mark.parametrize(
    ("address", "code", "target", "is_call"),
    [
        (0x145, "C3", 0x143, False),
        (0x17F, "C3", 0x183, False),
        (0x3FF, "C3", 0x003, False),
        (0x145, "83", 0x083, True),
        (0x07E, "83", 0x083, True),
        (0x07F, "83", 0x083, False),
        (0x07F, "C3", 0x0C3, False),
        (0x085, "C3", 0x0C3, False),
        (0x0C5, "83", 0x083, False),
        (0x0FF, "83", 0x083, True),
        (0x0FF, "C3", 0x103, False),
    ],
)
def test_one_byte_jumps_follow_the_page_of_the_next_address(address, code, target, is_call):
    cop = chip({address: code}, pc=address)
    cop.step()
    assert (cop.pc, cop.cycles, cop.stack[0]) == (target, 1, address + 1 if is_call else 0)


@pytest.mark.parametrize(("address", "block"), [(0x1FE, 0x100), (0x1FF, 0x200)])
def test_look_ups_use_the_block_of_the_next_address(address, block):
    jid, lqid = (
        chip({address: code, block + 0x35: "A7"}, pc=address, a=3, m=5) for code in ("FF", "BF")
    )
    assert (steps(jid, 1), jid.cycles, jid.stack) == ([block + 0xA7], 2, (0, 0, 0))
    assert (steps(lqid, 1), lqid.cycles, lqid.q) == ([address + 1], 2, 0xA7)


def test_an_instruction_can_straddle_the_end_of_rom():
    assert steps(chip({0x3FF: "61", 0: "23"}, pc=0x3FF), 1) == [0x123]


def test_three_calls_return_in_order():
    cop = chip({0: "69 00", 0x100: "6A 00 48", 0x200: "80 49", 0x80: "48"})
    assert steps(cop, 3) == [0x100, 0x200, 0x80]
    assert cop.stack == (0x201, 0x102, 2)
    assert steps(cop, 2) == [0x201, 0x102]
    assert cop.skipping
    assert (cop.stack, cop.cycles, rules(cop)) == ((2, 2, 2), 7, [])


def test_a_fourth_call_loses_the_first_return():
    cop = chip("68 03 44  68 06 48  68 09 48  68 0C 48  48")
    assert steps(cop, 7) == [3, 6, 9, 12, 11, 8, 5]
    [finding] = cop.findings
    assert finding.rule == "cop400.stack-overflow"
    assert finding.message.startswith("JSR at 0x009 pushes onto a full stack")
    assert steps(cop, 1) == [5]
    assert rules(cop)[1:] == ["cop400.stack-empty"]


def test_the_cop410l_has_two_levels():
    cop = chip("68 02 68 04 68 06", COP410L)
    steps(cop, 2)
    assert rules(cop) == []
    cop.step()
    assert (cop.stack, rules(cop)) == ((6, 4), ["cop400.stack-overflow"])


@pytest.mark.parametrize(("calls", "found"), [((7, 8), []), ((7, 8, 9), ["cop400.stack-overflow"])])
def test_lqid_borrows_a_level(calls, found):
    cop = chip("BF", stack=calls)
    cop.step()
    assert (cop.stack, rules(cop)) == ((7, 8, 8), found)


def test_calls_that_return_never_fill_the_stack():
    cop = chip({0: "80 BF C0", 0x80: "48"})
    cop.run(1000)
    assert rules(cop) == []
