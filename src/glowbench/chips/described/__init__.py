"""A chip that the user describes: its registers, and the controls that they act as."""
