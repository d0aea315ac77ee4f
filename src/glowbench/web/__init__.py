"""The bench in a browser. Only `glowbench serve` imports it."""
