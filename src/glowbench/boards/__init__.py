"""Wiring and component values."""
