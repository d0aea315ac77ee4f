"""I2C traffic as analysers and tools save it. `reader.read_capture` takes any of the formats."""
