"""THS8135 triple 10-bit 240 MSPS video DAC (Texas Instruments SLAS343A, June 2002)."""
