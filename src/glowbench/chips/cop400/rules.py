"""What a COP400 program, or the circuit around it, can get wrong."""

from glowbench.core.findings import Rule

UNDEFINED_OPCODE = Rule(
    "cop400.undefined-opcode",
    "error",
    "COP424C, Instruction Set",
    "The program runs a code that this part does not have",
)
STACK_OVERFLOW = Rule(
    "cop400.stack-overflow",
    "warning",
    "COP424C, Program Memory",
    "A call, LQID or interrupt pushes a return address off a full stack",
)
STACK_EMPTY = Rule(
    "cop400.stack-empty",
    "error",
    "COP424C, Program Memory",
    "A return finds no address of its own on the stack",
)
INTERRUPT_VECTOR = Rule(
    "cop400.interrupt-vector",
    "warning",
    "COP424C, Interrupt",
    "An interrupt is taken, and address 0FF does not hold NOP",
)
CYCLE_TIME = Rule(
    "cop400.cycle-time",
    "error",
    "COP424C, Instruction Cycle Time",
    "The clock is faster than the part allows",
)
