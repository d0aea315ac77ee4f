"""Registers and cycle counts against MAME's, before every instruction of random programs."""

from functools import cache

import pytest
from support import mame
from support.cop_programs import random_rom

from glowbench.chips.cop400.instructions import INSTRUCTIONS, decode
from glowbench.chips.cop400.model import Cop400
from glowbench.chips.cop400.program import code_at
from glowbench.chips.cop400.variants import COP420

pytestmark = pytest.mark.mame
SEEDS = range(40)
CYCLES = 10_000
SKT = 0x41


def as_mame_shows_it(cop):
    # MAME shifts SIO after an instruction acts, and we do before. XAS reads the same either way.
    sio = cop.sio if cop.en & 1 else cop.sio << 1 & 0xF
    flags = cop.timer_overflow << 2 | cop.c << 1 | cop.skl
    b = cop.br << 4 | cop.bd
    registers = cop.pc, cop.a, b, flags, cop.m, cop.g, cop.q, cop.en, sio, cop.t
    return mame.TraceRow(cop.cycles, *registers, *cop.stack)


@cache
def compare(seed):
    """The addresses that ran alike, in order."""
    cop = Cop400(random_rom(seed), COP420)
    cop.drive(**mame.INPUTS)
    # MAME comes out of reset with one count on the timer, and the overflow latch set.
    cop.t = cop.timer_overflow = 1
    addresses = []
    for row in mame.trace(cop.rom):
        cop.run(row.totalcycles - cop.cycles, record=0)
        if cop.cycles > CYCLES or has_left_common_ground(cop, seed):
            break
        assert not cop.mid_instruction
        ours = as_mame_shows_it(cop)
        if timer_is_early(ours, row):
            if row.t == 0 and cop.rom[cop.pc] == SKT:
                break
            ours = ours._replace(t=row.t, curflags=ours.curflags | (row.t == 0) << 2)
        assert ours == row, f"after {[hex(each) for each in addresses[-4:]]}"
        if not cop.skipping:
            addresses.append(cop.pc)
    return addresses


def timer_is_early(ours, theirs):
    """MAME's timer runs on its scheduler's clock, and rounding brings many counts a cycle early."""
    return ours.totalcycles % 4 == 3 and theirs.t == (ours.t + 1) % 256


def has_left_common_ground(cop, seed):
    """JID or a stale return can land inside an instruction, on a code that we read differently."""
    undefined = any(each.rule == "cop400.undefined-opcode" for each in cop.findings)
    return undefined or (cop.cycles > 1 and cop.en & 1 != seed % 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_program(seed):
    assert len(compare(seed)) > 10


def test_the_programs_ran_every_instruction():
    ran = {
        decode(code_at(rom, address), address, COP420)
        for seed, rom in zip(SEEDS, map(random_rom, SEEDS), strict=True)
        for address in set(compare(seed))
    }
    expected = {each.mnemonic for each in INSTRUCTIONS if COP420.has(each.needs)}
    assert {each.instruction.mnemonic for each in ran if each} == expected
    assert sum(len(compare(seed)) for seed in SEEDS) > 150_000
