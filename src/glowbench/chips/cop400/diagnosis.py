"""Puts the faults that the core flags into words."""

from collections.abc import Iterator

from glowbench.chips.cop400 import rules
from glowbench.chips.cop400.instruction_kernels import (
    FAULT_EMPTY,
    FAULT_OVERFLOW,
    FAULT_UNDEFINED,
    FAULT_VECTOR,
)
from glowbench.chips.cop400.instructions import decode
from glowbench.chips.cop400.program import code_at
from glowbench.chips.cop400.variants import VARIANTS, Variant
from glowbench.core.findings import Rule

_PUSHING = ("JSR", "JSRP", "LQID")


def diagnose(faults: int, address: int, rom: bytes, variant: Variant) -> Iterator[tuple[Rule, str]]:
    """Each rule that the instruction at `address` broke, with its message."""
    code = code_at(rom, address)
    decoded = decode(code, address, variant)
    name = decoded.instruction.mnemonic if decoded else code.hex(" ").upper()
    place = f"{name} at 0x{address:03X}"
    if faults & FAULT_UNDEFINED:
        remedy = _remedy_for_undefined(code, address)
        yield rules.UNDEFINED_OPCODE, f"{place} is no {variant.name} instruction; {remedy}"
    if faults & FAULT_OVERFLOW:
        culprit = place if name in _PUSHING else f"The interrupt after {place}"
        yield (
            rules.STACK_OVERFLOW,
            f"{culprit} pushes onto a full stack, and the oldest return address is lost; "
            f"nest at most {variant.stack_depth} deep, counting LQID and the interrupt",
        )
    if faults & FAULT_EMPTY:
        yield (
            rules.STACK_EMPTY,
            f"{place} goes to a stale address; look for a stack overflow or a missing call",
        )
    if faults & FAULT_VECTOR:
        yield (
            rules.INTERRUPT_VECTOR,
            f"The interrupt after {place} enters at 0x0FF, which is not a NOP; put one there",
        )


def _remedy_for_undefined(code: bytes, address: int) -> str:
    for other in VARIANTS.values():
        if decoded := decode(code, address, other):
            return f"it is {decoded.instruction.mnemonic} on the {other.name}, so check the part"
    return "look for a jump into data"
