"""What goes with the VFD board: pin dumps in and out, films and the terminal."""
