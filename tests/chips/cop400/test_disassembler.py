import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from glowbench import InputError
from glowbench.boards.vfd.firmware import terminal_rom
from glowbench.chips.cop400.toolchain import assemble, disassemble, disassemble_one
from glowbench.chips.cop400.variants import COP410L, VARIANTS

FRAGMENTS = st.binary(max_size=6) | st.sampled_from(
    [bytes(9), bytes(55), b"\x33\x89", b"\x60\x03", b"\xbf", b"\x33\x62", b"\x49", b"\x33"]
)


def statements(source):
    lines = (" ".join(line.partition(";")[0].split()) for line in disassemble(source).split("\n"))
    return [line for line in lines if line][1:-1]


@given(st.lists(FRAGMENTS, max_size=30).map(b"".join), st.sampled_from([*VARIANTS.values()]))
def test_any_rom_comes_back(rom, variant):
    rom = rom[: variant.rom_bytes]
    program = assemble(disassemble(rom, variant))
    assert (program.rom, program.variant) == (rom, variant)


@pytest.mark.parametrize("variant", VARIANTS.values(), ids=VARIANTS)
def test_full_roms_come_back(variant):
    pairs = bytes(byte for first in (0x23, 0x33) for each in range(256) for byte in (first, each))
    size = variant.rom_bytes
    for rom in (random.Random(size).randbytes(size), bytes(size), pairs[:size], pairs[-size:]):
        assert assemble(disassemble(rom, variant)).rom == rom


def test_labels_gaps_and_tables():
    source = "CLRA\nGO: JSR SUB\nJP GO\n.=0100\nSUB: LQID\nRET\n.WORD 044, 048"
    assert statements(assemble(source).rom) == [
        *("CLRA", "L001: JSR S100", "JP L001"),
        *(".=0100", "S100: LQID", "RET", ".WORD 044, 048"),
    ]


def test_code_behind_a_skip_or_an_interrupt_is_not_taken_for_a_table():
    source = "LQID\nLEI 2\nSKC\nRET\nJSR S\nRET\nXAS\nS: RETSK\n.=0FF\nNOP"
    assert {"XAS", "NOP"} <= set(statements(assemble(source).rom))


def test_what_has_no_statement_becomes_data():
    assert statements(b"\x33\x89\x33\x00\x60") == [".WORD 033, 089", ".WORD 033, 000", ".WORD 060"]


def test_a_jump_into_an_instruction_stays_a_number():
    assert statements(b"\x33\x3e\xc1") == ["OBD", "JP 0001"]


def test_the_terminal_comes_back_with_its_font_as_data():
    source = disassemble(terminal_rom())
    assert assemble(source).rom == terminal_rom()
    assert source.count("LQID") == 5


def test_the_chip_follows_the_size():
    assert assemble(disassemble(bytes(1025))).variant.name == "COP444C"
    with pytest.raises(InputError, match="513 bytes are more than the COP410L's ROM of 512"):
        disassemble(bytes(513), COP410L)


def test_one_instruction():
    rom = bytes.fromhex("1e 6923 c1 3300")
    texts = [disassemble_one(rom, address) for address in (0, 1, 3, 4, 1023)]
    assert texts == ["LBI 1,15", "JSR 0123", "JP 0001", ".WORD 033, 000", "CLRA"]
