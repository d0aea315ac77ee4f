"""The chips that have I2C registers. Their maps load without the models."""

from glowbench.chips.lm1229.registers import MAP as LM1229
from glowbench.chips.lm1262.registers import MAP as LM1262

REGISTER_MAPS = (LM1262, LM1229)
