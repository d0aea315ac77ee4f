"""Seeded random COP420 programs."""

import random

from glowbench.chips.cop400.instructions import INSTRUCTIONS, Operand, encode
from glowbench.chips.cop400.variants import COP420

_FORMS = [each for each in INSTRUCTIONS if COP420.has(each.needs)]
_TRANSFERS = ("JID", "JMP", "JP", "JSR", "JSRP", "RET", "RETSK")
_JUMPS = (Operand.ADDRESS, Operand.NEAR_ADDRESS, Operand.SUBROUTINE)
_NOP = 0x44


def random_rom(seed):
    """Defined instructions, with SIO shifting for an even seed and counting for an odd one."""
    chance, serial_mode = random.Random(seed), seed % 2
    # Rare transfers keep a program out of short loops, and frequent LBIs form chains.
    weights = [0.3 if f.mnemonic in _TRANSFERS else 3 if f.mnemonic == "LBI" else 1 for f in _FORMS]
    forms, address = {}, 2
    while address < COP420.rom_bytes - 1:
        forms[address] = chance.choices(_FORMS, weights)[0]
        address += forms[address].size_bytes

    rom = bytearray([0x33, 0x60 | serial_mode]).ljust(COP420.rom_bytes, bytes([_NOP]))
    for address, form in forms.items():
        choices = form.ranges(COP420, address)
        if form.operand in _JUMPS:
            choices = [[target for target in choices[0] if target in forms]]
        elif form.mnemonic == "LEI":
            choices = [range(serial_mode, 16, 2)]
        if all(choices):
            code = encode(form, tuple(map(chance.choice, choices)), address, COP420)
            rom[address : address + len(code)] = code
    return bytes(rom)
