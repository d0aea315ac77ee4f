"""LM1262 200 MHz I2C RGB preamplifier with OSD and DACs (National SNOSA08)."""
