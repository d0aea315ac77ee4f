"""Host-side drivers. They see only a bus or pins, simulated or real."""
