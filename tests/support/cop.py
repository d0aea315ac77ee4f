"""A COP400 with a few bytes of hand-assembled code."""

from glowbench.chips.cop400.model import Cop400
from glowbench.chips.cop400.variants import COP424C

NOP = b"\x44"


def chip(code, variant=COP424C, *, m=None, cko_halts=False, **registers):
    """`code` is hex, or hex by address. The rest of the ROM is NOP."""
    rom = bytearray(NOP * variant.rom_bytes)
    for address, text in ({0: code} if isinstance(code, str) else code).items():
        data = bytes.fromhex(text)
        rom[address : address + len(data)] = data
    cop = Cop400(rom, variant, cko_halts=cko_halts)
    for name, value in registers.items():
        setattr(cop, name, value)
    if m is not None:
        cop.ram[cop.br, cop.bd] = m
    return cop


def steps(cop, count):
    """The address after each of `count` instructions."""
    addresses = []
    for _ in range(count):
        cop.step()
        addresses.append(cop.pc)
    return addresses


def rules(cop):
    return [finding.rule for finding in cop.findings]
