"""A colour cathode-ray tube and the circuits on its neck, from volts to light."""
