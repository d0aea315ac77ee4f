"""National's COP400 family of four-bit microcontrollers."""
