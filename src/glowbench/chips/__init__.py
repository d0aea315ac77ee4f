"""One package a chip, with its facts kept apart from its model."""
