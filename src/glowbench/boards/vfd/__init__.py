"""The AN-440 system: a COP424C, two display drivers and a vacuum fluorescent tube."""
