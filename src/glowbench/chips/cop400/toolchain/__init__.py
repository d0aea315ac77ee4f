"""An assembler and a disassembler, in the syntax of National's own tools."""

from glowbench.chips.cop400.toolchain.assembler import assemble
from glowbench.chips.cop400.toolchain.disassembler import disassemble, disassemble_one
from glowbench.chips.cop400.toolchain.problems import AssemblyError, Problem
from glowbench.chips.cop400.toolchain.program import Program

__all__ = ["AssemblyError", "Problem", "Program", "assemble", "disassemble", "disassemble_one"]
