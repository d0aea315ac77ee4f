"""Video with no chip in it: modes, sync, colour coding and patterns."""
