"""Every instruction, with codes and results worked out here and not taken from the table."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.cop import chip, rules, steps

from glowbench.chips.cop400.instruction_kernels import Op
from glowbench.chips.cop400.instructions import MNEMONICS, decode, encode
from glowbench.chips.cop400.variants import (
    COP410L,
    COP420,
    COP424C,
    COP444C,
    COP444L,
    VARIANTS,
    find_variant,
)
from glowbench.core.errors import InputError

SKIPS = {"skipping": True}
WATCHED = ("a", "c", "br", "bd", "en", "g", "d", "q", "skl", "skipping")

# Name: code, state before, and whatever differs afterwards. `m` is the cell that B named before.
CASES = {
    "CLRA": ("00", {"a": 9, "c": 1}, {"a": 0}),
    "XOR": ("02", {"a": 0b1100, "m": 0b1010}, {"a": 0b0110}),
    "COMP": ("40", {"a": 0b0011}, {"a": 0b1100}),
    "NOP": ("44", {"a": 5, "c": 1}, {}),
    "ADD ignores carry": ("31", {"a": 9, "m": 8, "c": 1}, {"a": 1}),
    "ADT": ("4A", {"a": 7}, {"a": 1}),
    "AISC to 15": ("55", {"a": 10, "c": 1}, {"a": 15}),
    "AISC to 16 leaves C": ("56", {"a": 10}, {"a": 0, **SKIPS}),
    "ASC": ("30", {"a": 7, "m": 7, "c": 1}, {"a": 15, "c": 0}),
    "ASC with carry": ("30", {"a": 8, "m": 8}, {"a": 0, "c": 1, **SKIPS}),
    "CASC, 7 - 3": ("10", {"a": 3, "m": 7, "c": 1}, {"a": 4, **SKIPS}),
    "CASC, 3 - 7": ("10", {"a": 7, "m": 3, "c": 1}, {"a": 12, "c": 0}),
    "SC": ("22", {}, {"c": 1}),
    "RC": ("32", {"c": 1}, {"c": 0}),
    "LD 3": ("35", {"br": 1, "m": 6}, {"a": 6, "br": 2}),
    "X 1": ("16", {"a": 2, "m": 6}, {"a": 6, "m": 2, "br": 1}),
    "XIS 2": ("24", {"a": 2, "m": 6, "bd": 14}, {"a": 6, "m": 2, "br": 2, "bd": 15}),
    "XIS wraps": ("04", {"a": 2, "bd": 15}, {"a": 0, "m": 2, "bd": 0, **SKIPS}),
    "XDS 3": ("37", {"a": 2, "m": 6, "bd": 1}, {"a": 6, "m": 2, "br": 3, "bd": 0}),
    "XDS wraps": ("07", {"m": 6}, {"a": 6, "m": 0, "bd": 15, **SKIPS}),
    "STII never skips": ("79", {"bd": 15}, {"m": 9, "bd": 0}),
    "RMB 0": ("4C", {"m": 15}, {"m": 14}),
    "RMB 1": ("45", {"m": 15}, {"m": 13}),
    "RMB 2": ("42", {"m": 15}, {"m": 11}),
    "RMB 3": ("43", {"m": 15}, {"m": 7}),
    "SMB 0": ("4D", {}, {"m": 1}),
    "SMB 1": ("47", {}, {"m": 2}),
    "SMB 2": ("46", {}, {"m": 4}),
    "SMB 3": ("4B", {}, {"m": 8}),
    "CAB": ("50", {"a": 7, "br": 2}, {"bd": 7}),
    "CBA": ("4E", {"bd": 7, "br": 2}, {"a": 7}),
    "XABR": ("12", {"a": 0b1110, "br": 1}, {"a": 1, "br": 2}),
    "LBI 2,9": ("28", {}, {"br": 2, "bd": 9}),
    "LBI 3,0": ("3F", {"bd": 4}, {"br": 3, "bd": 0}),
    "LBI 1,5": ("33 95", {}, {"br": 1, "bd": 5}),
    "LEI": ("33 6D", {}, {"en": 13}),
    "CAMQ": ("33 3C", {"a": 1, "m": 2}, {"q": 0x12}),
    "CQMA": ("33 2C", {"q": 0x12}, {"m": 1, "a": 2}),
    "CAMT": ("33 3F", {"a": 1, "m": 2}, {"t": 0x12}),
    "CTMA": ("33 2F", {"t": 0x12}, {"m": 1, "a": 2}),
    "OBD": ("33 3E", {"bd": 11}, {"d": 11}),
    "OGI": ("33 56", {}, {"g": 6}),
    "OMG": ("33 3A", {"m": 9}, {"g": 9}),
    "XAS": ("4F", {"a": 5, "sio": 12, "en": 1}, {"a": 12, "sio": 5, "skl": 0}),
    "SKC clear": ("20", {}, {}),
    "SKC set": ("20", {"c": 1}, SKIPS),
    "SKE unequal": ("21", {"a": 4, "m": 5}, {}),
    "SKE equal": ("21", {"a": 5, "m": 5}, SKIPS),
    "SKGZ": ("33 21", {}, SKIPS),
    "SKGZ with a pin high": ("33 21", {"g": 4}, {}),
    "SKT clear": ("41", {}, {}),
    "SKT set": ("41", {"timer_overflow": 1}, {"timer_overflow": 0, **SKIPS}),
}


@pytest.mark.parametrize(("code", "before", "changes"), CASES.values(), ids=CASES)
def test_effect_and_cost(code, before, changes):
    cop = chip(code, **before)
    cell = cop.br, cop.bd
    expected = {name: getattr(cop, name) for name in WATCHED} | {"m": cop.ram[cell]} | changes
    cop.step()
    after = {name: cop.ram[cell] if name == "m" else getattr(cop, name) for name in expected}
    assert after == expected
    assert cop.cycles == cop.pc == len(code.split())
    assert cop.ram.sum() == expected["m"]
    assert rules(cop) == []


@pytest.mark.parametrize(("bit", "code"), list(enumerate(["01", "11", "03", "13"])))
@pytest.mark.parametrize("level", [0, 1])
def test_bit_tests(bit, code, level):
    nibble = 1 << bit if level else 15 ^ 1 << bit
    for cop in chip(code, m=nibble), chip("33" + code, g=nibble):
        cop.step()
        assert cop.skipping == (level == 0)


def test_direct_addressing_leaves_b_alone():
    cop = chip("23 A7 00 23 27", a=9, bd=1)
    cop.ram[2, 7] = 4
    cop.step()
    assert (cop.a, cop.ram[2, 7]) == (4, 9)
    steps(cop, 2)
    assert (cop.a, cop.br, cop.bd, cop.cycles) == (9, 0, 1, 5)


def test_2k_parts_have_three_bits_of_br_and_eleven_of_pc():
    cop = chip({0: "33 F3 79 23 73 12 67 FF"}, COP444C)
    assert steps(cop, 6)[-2:] == [0x7FF, 0]
    assert (cop.ram[7, 3], cop.a, cop.br) == (9, 7, 1)


def test_the_cop410l_ignores_the_top_bit_of_bd():
    cop = chip("3E 75 23 BF", COP410L)
    steps(cop, 2)
    assert cop.ram.shape == (4, 8)
    assert cop.ram[3, 7] == 5
    cop.step()
    assert (cop.a, cop.ram[3, 7], rules(cop)) == (5, 0, [])


@pytest.mark.parametrize(
    ("variant", "codes"),
    [
        (COP410L, "4A,10,12,41,332C,2300,23BE,3350,3328,3329,3381,6200,3338"),
        (COP420, "3338,3339,332F,333F,6400,6C00,2340,33C0"),
        (COP444L, "3338,3339,332F,333F"),
        (COP424C, "3300,3370,67FF"),
    ],
)
def test_codes_that_a_part_lacks_do_nothing_and_are_reported(variant, codes):
    for code in codes.split(","):
        cop = chip(code, variant, a=3)
        cop.step()
        assert rules(cop) == ["cop400.undefined-opcode"], code
        assert (cop.pc, cop.cycles, cop.a) == (len(code) // 2, len(code) // 2, 3)


def test_an_undefined_code_names_a_part_that_has_it_and_is_counted():
    cop = chip("44 33 38 C1", COP420)
    cop.run(10)
    [finding] = cop.findings
    assert finding.message == (
        "33 38 at 0x001 is no COP420 instruction. It is HALT on the COP424C, so check the part."
    )
    assert (finding.count, finding.time_s) == (3, pytest.approx(12e-6))


def test_a_skipped_undefined_code_is_harmless():
    cop = chip("20 33 00", c=1)
    assert steps(cop, 2) == [1, 3]
    assert rules(cop) == []


def test_the_core_knows_every_mnemonic():
    assert {*MNEMONICS, "UNDEFINED"} == set(Op.__members__)


@given(st.binary(min_size=2, max_size=2), st.integers(0, 511), st.sampled_from([*VARIANTS]))
def test_what_is_decoded_encodes_to_the_same_bytes(code, address, name):
    if decoded := decode(code, address, VARIANTS[name]):
        again = encode(decoded.instruction, decoded.operands, address, VARIANTS[name])
        assert again == code[: decoded.instruction.size_bytes]


def test_names_of_parts():
    assert [find_variant(name) for name in ("424c", "COP424C", "cop444", "410")] == [
        COP424C,
        COP424C,
        COP444C,
        COP410L,
    ]
    with pytest.raises(InputError, match="unknown chip '6502'; choose from COP410L, COP420"):
        find_variant("6502")
