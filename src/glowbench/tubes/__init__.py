"""Tube physics. A tube sees only volts."""
