"""The video amplifier that National's CRT preamplifiers have in common."""
