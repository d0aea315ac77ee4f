"""The component values of the display, and of the whole AN-440 board."""

from dataclasses import dataclass, field

from glowbench.chips.mm583xx.facts import DriverParts
from glowbench.core.components import Part, PartsList, number, switch, whole_number
from glowbench.tubes.vfd.parts import CameraParts, FilamentParts, TubeParts


@dataclass(frozen=True)
class WiringParts(Part):
    first_stage: int = whole_number(2, 1, 4, "derived", "The grid register's stage for character 1")
    blanking: bool = switch(True, "Off ties the grid driver's BLANKING low")


@dataclass(frozen=True)
class CopParts(Part):
    cycle_s: float = number(4e-6, 1e-6, 1e-3, "derived", "One instruction cycle")


@dataclass(frozen=True)
class HostParts(Part):
    timeout: int = whole_number(2000, 1, 10**6, "estimate", "Cycles to wait for an acknowledge")
    pause: int = whole_number(500, 1, 10**6, "estimate", "Cycles with the flag down between codes")


@dataclass(frozen=True)
class DisplayParts(PartsList):
    drivers: DriverParts = field(default_factory=DriverParts)
    wiring: WiringParts = field(default_factory=WiringParts)
    tube: TubeParts = field(default_factory=TubeParts)
    filament: FilamentParts = field(default_factory=FilamentParts)
    camera: CameraParts = field(default_factory=CameraParts)


@dataclass(frozen=True)
class VfdParts(DisplayParts):
    cop: CopParts = field(default_factory=CopParts)
    host: HostParts = field(default_factory=HostParts)
