"""A vacuum fluorescent display of 5 x 7 characters, from electrode volts to a photograph."""
