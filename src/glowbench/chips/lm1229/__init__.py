"""LM1229 I2C TV RGB and deflection processor (Texas Instruments, revision D)."""
