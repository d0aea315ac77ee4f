"""Driving the core from Python."""

import random
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.cop import chip, rules

from glowbench.chips.cop400 import pins
from glowbench.chips.cop400.model import Cop400, Stop
from glowbench.chips.cop400.variants import COP410L, COP420, VARIANTS
from glowbench.core.errors import InputError


def snapshot(cop):
    names = "cycles pc a c br bd en g d q sio skl t stack pins skipping halted idle"
    counts = [(each.message, each.count) for each in cop.findings]
    return [getattr(cop, name) for name in names.split()], cop.ram.tolist(), counts


@given(
    st.integers(0, 10**6),
    st.sampled_from([*VARIANTS.values()]),
    st.lists(st.integers(0, 300), max_size=8),
)
def test_any_rom_runs_alike_however_the_time_is_cut(seed, variant, stretches):
    rom = random.Random(seed).randbytes(variant.rom_bytes)
    whole, cut = Cop400(rom, variant), Cop400(rom, variant)
    for cop in whole, cut:
        cop.drive(si=1)
        cop.run(seed % 7)
        cop.drive(si=0)
    seen = []
    cut.attach(lambda half, outputs: seen.append((half, outputs)))
    changes = list(whole.run(sum(stretches)))
    assert [change for cycles in stretches for change in cut.run(cycles)] == changes
    assert seen == [(half, pins.Outputs.of(word)) for half, word in changes]
    assert snapshot(cut) == snapshot(whole)
    assert whole.cycles == seed % 7 + sum(stretches)
    assert whole.pc < variant.rom_bytes
    assert whole.ram.max() < 16


def test_a_run_ends_when_a_watched_pin_changes():
    cop = chip("33 51 33 53")
    changes = cop.run(100, until=pins.G1, record=pins.G)
    assert list(changes) == [(4, pins.G0), (8, pins.G0 | pins.G1)]
    assert (cop.cycles, cop.stopped_by) == (4, Stop.PIN)
    cop.run(10, until=pins.G)
    assert (cop.cycles, cop.stopped_by) == (14, Stop.CYCLES)


def test_a_breakpoint_stops_before_its_instruction_unless_that_is_skipped():
    cop = chip("20 22 32 C0", c=1)
    cop.run(100, breakpoints=[1])
    assert (cop.pc, cop.cycles, cop.c, cop.stopped_by) == (1, 5, 0, Stop.BREAKPOINT)
    cop.run(100, breakpoints=[1])
    assert cop.cycles == 9
    cop.run(100)
    assert cop.cycles == 109


def test_attached_hardware_answers_in_time_for_the_next_instruction():
    cop = chip("33 3E 33 28", bd=6)
    cop.attach(lambda _, outputs: cop.drive(inputs=outputs.d + 1), watch=pins.D)
    assert len(cop.run(4, record=pins.G)) == 0
    assert cop.a == 7


def test_a_long_run_returns_every_change():
    assert chip("").run(50_000).half_cycles.tolist() == list(range(1, 100_001))


def test_memory_does_not_grow_with_time():
    cop = chip("")
    cop.run(1)
    tracemalloc.start()
    for _ in range(500):
        cop.run(2000)
    cop.run(10**6, record=0)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 500_000


def test_a_clock_that_is_too_fast_is_reported():
    assert rules(Cop400(b"", COP410L)) == []
    assert rules(Cop400(b"", COP410L, 4e-6)) == ["cop400.cycle-time"]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Cop400(bytes(1025)), "the ROM has 1025 bytes, but a COP424C holds 1024"),
        (lambda: Cop400(b"", cycle_s=0), "a cycle cannot take 0 s"),
        (lambda: Cop400(b"", COP420, cko_halts=True), "the COP420 cannot halt"),
        (lambda: chip("", a=16), "a cannot be 16; give a whole number from 0 to 15"),
        (lambda: chip("", pc=1024), "pc cannot be 1024"),
        (lambda: chip("", il=2), "il cannot be 2; give only the bits of 0b1001"),
        (lambda: chip("", stack=[0] * 4), "the COP424C has 3 stack levels"),
        (lambda: chip("").drive(si=2), "si cannot be 2"),
        (lambda: chip("").drive(d=1), "unknown input 'd'"),
        (lambda: chip("", COP410L).drive(inputs=1), "the COP410L has no IN pins"),
        (lambda: chip("").run(-1), "cycles cannot be -1"),
        (lambda: chip("").run(1, breakpoints=[5000]), "a breakpoint cannot be 5000"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_a_change_of_clock_leaves_past_time_alone():
    cop = chip({100: "33 38"}, COP420)
    cop.run(50)
    cop.cycle_s = 10e-6
    cop.run(60)
    assert cop.time_s == pytest.approx(50 * 4e-6 + 60 * 10e-6)
    cop.cycle_s = 1e-6
    assert {each.rule: each.time_s for each in cop.findings} == {
        "cop400.undefined-opcode": pytest.approx(50 * 4e-6 + 52 * 10e-6),
        "cop400.cycle-time": pytest.approx(800e-6),
    }


def test_a_twin_runs_ahead_and_leaves_the_chip_alone():
    cop = Cop400(bytes([0x05, 0x51, 0x44, 0x06, 0xC0]))  # LD, AISC 1, NOP, X, and JP back
    cop.run(10)
    twin = cop.twin()
    twin.run(15)
    assert [(each.cycles, each.m) for each in (cop, twin)] == [(10, 2), (25, 5)]
