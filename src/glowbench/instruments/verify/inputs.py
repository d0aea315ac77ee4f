"""Rows that are demands on an input, such as a logic level or a pulse width.

Such a row promises that the part works anywhere in a range. So, as on a production tester, the
input is forced across that range, and the reading is the last value forced.
"""

import math
from collections.abc import Callable

import numpy as np

from glowbench.i2c.wire import WirePort
from glowbench.instruments.verify.results import Reading
from glowbench.instruments.verify.signals import boundary


def forced(works: Callable[[float], bool], start: float, limit: float) -> Reading:
    for value in np.linspace(start, limit, 4):
        if not works(float(value)):
            return Reading(math.nan, f"does not work at {value:g}")
    return Reading(limit, f"forced; works from {start:g} to {limit:g}")


def logic_low(
    is_high: Callable[[float], bool], limit_v: float, top_v: float = 5.0, bottom_v: float = 0.0
) -> Reading:
    reading = forced(lambda volts: not is_high(volts), bottom_v, limit_v)
    return _with_threshold(reading, is_high, top_v)


def logic_high(is_high: Callable[[float], bool], limit_v: float, top_v: float = 5.0) -> Reading:
    return _with_threshold(forced(is_high, top_v, limit_v), is_high, top_v)


def _with_threshold(reading: Reading, is_high: Callable[[float], bool], top_v: float) -> Reading:
    threshold_v = boundary(is_high, 0.0, top_v)
    switching = "never switches" if math.isnan(threshold_v) else f"switches at {threshold_v:.2f} V"
    return Reading(reading.value, f"{reading.note}; {switching}")


def acknowledges(port: WirePort, address: int, low_v: float, high_v: float) -> bool:
    """Send a start and an address byte on SCL and SDA, at these two levels."""
    for scl_v, sda_v in ((high_v, high_v), (high_v, low_v)):
        port.sense_volts(scl_v, sda_v)
    for bit in f"{address << 1:08b}":
        for scl_v in (low_v, high_v, low_v):
            port.sense_volts(scl_v, high_v if bit == "1" else low_v)
    return not port.sense_volts(high_v, high_v)
