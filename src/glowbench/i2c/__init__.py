"""I2C with no chip in it: messages, the bus and the wire-level engine."""
