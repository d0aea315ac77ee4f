"""The monitor and the television."""
