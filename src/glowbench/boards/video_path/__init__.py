"""The wiring that both CRT boards share, from pixels to beam current."""
