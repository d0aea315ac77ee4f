"""The drivers' ratings and rules.

Behaviour and supply limits are from National's AN-440 (SNLA145) and AN-371. No data sheet was to
hand, so resistances and timing limits are estimates.
"""

from dataclasses import dataclass
from typing import NamedTuple

from glowbench.core.components import Part, number, option
from glowbench.core.findings import Rule

DOT_OUTPUTS = 35
GRID_OUTPUTS = 32

DOT_CLOCK_HZ = 1e6
GRID_CLOCK_HZ = 800e3
PULSE_S = 300e-9
SETUP_S = 100e-9
"""Also the hold time."""


class Family(NamedTuple):
    grid_driver: str
    dot_driver: str
    supply_limit_v: float
    on_ohm: float


FAMILIES = {
    "mm583xx": Family("MM58341", "MM58348", 35, 500),
    "mm582xx": Family("MM58241", "MM58248", 60, 3000),
}


@dataclass(frozen=True)
class DriverParts(Part):
    part: str = option("mm583xx", tuple(FAMILIES), "The 35 V or the 60 V pair of drivers")
    supply_v: float = number(35, 0, 100, "sourced", "E_t, from VDD down to VDIS")

    @property
    def family(self) -> Family:
        return FAMILIES[self.part]


_ESTIMATE = "Estimated limit"
SUPPLY = Rule(
    "mm583xx.supply",
    "error",
    "AN-440, Driver Requirements",
    "The supply is over the drivers' rating",
)
CLOCK_RATE = Rule("mm583xx.clock-rate", "warning", _ESTIMATE, "A driver is clocked too fast")
CLOCK_PULSE = Rule("mm583xx.clock-pulse", "warning", _ESTIMATE, "A clock pulse is under 300 ns")
SETUP = Rule("mm583xx.setup", "warning", _ESTIMATE, "Data changes within 100 ns of a rising clock")
