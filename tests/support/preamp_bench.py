"""An LM1262 on a bus, with the signals that a monitor would give it."""

import numpy as np

from glowbench.chips.lm1262.model import Lm1262
from glowbench.chips.lm1262.rules import Lm1262Parts
from glowbench.chips.preamp.base import TimingPins
from glowbench.core.waveforms import Pulses, Steps
from glowbench.i2c.bus import Bus

ADDRESS = 0x6E
DEFAULTS = {
    **dict.fromkeys((0x00, 0x01, 0x02, 0x03), 0x60),
    **dict.fromkeys((0x04, 0x05, 0x06, 0x07), 0x80),
    0x08: 0x15,
    0x09: 0x00,
    0x0A: 0x00,
    0x0B: 0x04,
    0x0F: 0x00,
}
FULL_GAIN = dict.fromkeys((0x00, 0x01, 0x02, 0x03), 0x7F)


def pulse(start_us, stop_us, level=5.0, rest=0.0):
    return Steps.pulsed(rest, (Pulses.of(start_us * 1e-6, stop_us * 1e-6), level))


def sandcastle(clamp_us=0.5):
    """A 2.5 V terrace from 10 to 15 us, after a 5 V clamp pulse at 1 us."""
    terrace, clamp = Pulses.of(10e-6, 15e-6), Pulses.of(1e-6, (1 + clamp_us) * 1e-6)
    return Steps.pulsed(0.0, (terrace, 2.5), (clamp, 5.0))


class PreampBench:
    def __init__(self, registers=None, unit=None, **parts):
        self.chip = Lm1262(Lm1262Parts(**parts), unit)
        self.bus = Bus([self.chip], self.chip.findings)
        for register, byte in (registers or {}).items():
            self.write(register, byte)

    def write(self, register, byte):
        self.bus.write_byte_data(ADDRESS, register, byte)

    def read(self, register):
        return self.bus.read_byte_data(ADDRESS, register)

    def line(self, input_v, osd_v=None, abl_v=5.0, **pins):
        """The outputs over 20 us, sampled every 10 ns."""
        video_v = np.zeros((3, 2000)) + input_v
        if osd_v is not None:
            osd_v = np.zeros((4, 2000)) + np.reshape(osd_v, (4, 1))
        return self.chip.amplify(video_v, 10e-9, TimingPins(**pins), osd_v=osd_v, abl_v=abl_v)

    def level(self, input_v, **signals):
        return self.line(input_v, **signals)[:, -1]

    def gain_db(self, **signals):
        """Against the sheet's maximum gain of 4.15."""
        return 20 * np.log10((self.level(0.7, **signals) - self.level(0.0, **signals)) / 0.7 / 4.15)

    def rules(self):
        return {finding.rule for finding in self.chip.findings}
