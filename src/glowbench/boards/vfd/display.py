"""The tube with its drivers, for any microcontroller to drive through six wires."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from glowbench.boards.vfd.parts import DisplayParts
from glowbench.chips.cop400 import pins
from glowbench.chips.mm583xx.facts import GRID_OUTPUTS
from glowbench.chips.mm583xx.model import Mm58341, Mm58348, Wiring
from glowbench.core.arrays import Bytes, Floats
from glowbench.core.errors import InputError, unknown
from glowbench.core.findings import Finding, Findings
from glowbench.core.switching import Switching, align
from glowbench.tubes.vfd import photometer, rules
from glowbench.tubes.vfd.parts import full_supply_v
from glowbench.tubes.vfd.photometer import Measurement
from glowbench.tubes.vfd.tube import Tube

if TYPE_CHECKING:
    from glowbench.tubes.vfd.camera import Camera

_CASCADE_NET = 1 << 62
_BUFFERED_CHANGES = 20_000
_LEAST_PX, _MOST_PX = 16, 4096


class Nets(NamedTuple):
    """The six wires, as masks in a word. They lie where AN-440 has them in a COP400's outputs."""

    dot_data: int = pins.SO
    dot_clock: int = pins.SK
    grid_data: int = pins.G0
    blanking: int = pins.G1
    grid_clock: int = pins.G2
    enable: int = pins.G3


NETS = Nets()


class VfdDisplay:
    """Drive it a pin at a time with `pin` and `wait`, or in bulk with `drive`."""

    def __init__(
        self,
        components: Mapping[str, object] | None = None,
        size: tuple[int, int] | None = None,
        log: Findings | None = None,
    ) -> None:
        if size and not all(_LEAST_PX <= side <= _MOST_PX for side in size):
            limits = f"each side must be from {_LEAST_PX} to {_MOST_PX} pixels"
            raise InputError(f"size {size[0]}x{size[1]}: {limits}")
        self.log = Findings() if log is None else log
        self.now_s = 0.0
        self._size = size
        self._camera: Camera | None = None
        self._pending = [(0.0, 0)]
        self.dot_driver = Mm58348(Wiring(NETS.dot_data, NETS.dot_clock), findings=self.log)
        self.grid_drivers: list[Mm58341] = []
        self.fit(DisplayParts().changed(components or {}))

    def fit(self, parts: DisplayParts) -> None:
        """Change component values while running. The tube forgets its light so far."""
        if self.grid_drivers:
            self._catch_up()
        self.parts = parts
        self._wire_grid_drivers()
        for driver in (self.dot_driver, *self.grid_drivers):
            driver.fit(parts.drivers)
        self.tube = Tube(parts.tube, parts.filament, self.dot_driver.on_v(parts.tube.anode_a))

    @property
    def findings(self) -> list[Finding]:
        """Every rule broken since power-on, or since `log.clear()`."""
        return list(self.log)

    @property
    def full_supply_v(self) -> float:
        """E_t: the supply that AN-440's equation gives for full brightness."""
        parts = self.parts
        return full_supply_v(parts.tube, parts.filament, parts.drivers.family.on_ohm)

    def pin(self, name: str, write_s: float = 1e-6) -> Callable[[bool], None]:
        """A function that sets one of the six wires, taking `write_s` to do so."""
        if name not in Nets._fields:
            raise unknown("pin", name, Nets._fields)
        mask: int = getattr(NETS, name)

        def write(level: bool) -> None:
            self.wait(write_s)
            word = self._pending[-1][1]
            self._pending.append((self.now_s, word | mask if level else word & ~mask))
            if len(self._pending) > _BUFFERED_CHANGES:
                self._catch_up()

        return write

    def wait(self, duration_s: float) -> None:
        self.now_s += checked_duration(duration_s)

    def drive(self, nets: Switching, until_s: float) -> Floats:
        """Apply changes that start at `now_s`. Returns their light, in cd s/m2."""
        if self._pending[0][0] < self.now_s:
            self._catch_up()
        return self._apply(nets._replace(words=nets.words.copy()), until_s)

    def measure(self, duration_s: float = 1.0) -> Measurement:
        """Measure the light of the last `duration_s`, and record any fault that shows in it."""
        self._catch_up()
        seen = photometer.measure(self.tube, self.now_s - duration_s, self.now_s)
        for rule, message in rules.judge(self.tube, seen, self.full_supply_v):
            self.log.record(rule, message)
        return seen

    def glance(self) -> Floats:
        """The light as an eye has it now: steady, unless the refresh is slow enough to flicker."""
        self._catch_up()
        return photometer.glance(self.tube, self.now_s)

    def snapshot(self) -> Floats:
        """The light at this very instant, when at most one character has its turn."""
        self._catch_up()
        now_s = np.array([self.now_s])
        grids = [Switching(now_s, np.array([driver.outputs])) for driver in self.grid_drivers]
        return self.tube.instant(
            self.now_s, self._at_grids(grids).words[0], self.dot_driver.outputs
        )

    def photograph(self, light: Floats) -> Bytes:
        """A picture, uint8 (height, width, 3), of the tube giving that light."""
        parts, camera = self.parts, self._camera
        if camera is None or (camera.tube, camera.parts) != (parts.tube, parts.camera):
            from glowbench.tubes.vfd.camera import Camera

            camera = self._camera = Camera(parts.tube, parts.camera, self._size)
        return camera.photograph(light, parts.filament.rms_v)

    def _catch_up(self) -> None:
        if len(self._pending) > 1 or self._pending[0][0] < self.now_s:
            self._apply(Switching(*map(np.array, zip(*self._pending, strict=True))), self.now_s)

    def _apply(self, nets: Switching, until_s: float) -> Floats:
        self.now_s, self._pending = until_s, [(until_s, int(nets.words[-1]))]
        anodes = self.dot_driver.run(nets)
        grids = self._at_grids([driver.run(nets) for driver in self.grid_drivers])
        light = self.tube.drive(grids, anodes, until_s)
        self.log.clock.advance_to(until_s)
        return light

    def _at_grids(self, outputs: list[Switching]) -> Switching:
        """From each grid driver's outputs, to a bit for each character."""
        unused = self.parts.wiring.first_stage - 1
        if len(outputs) == 1:
            return Switching(outputs[0].times_s, outputs[0].words >> unused)
        times_s, (near, far) = align(*outputs)
        return Switching(times_s, near >> unused | far << GRID_OUTPUTS - unused)

    def _wire_grid_drivers(self) -> None:
        """A long tube has a second grid driver, fed from the first one's DATA OUT."""
        wiring, fitted = self.parts.wiring, self.grid_drivers
        blanking = NETS.blanking if wiring.blanking else 0
        chain = [Wiring(NETS.grid_data, NETS.grid_clock, NETS.enable, blanking, _CASCADE_NET)]
        if self.parts.tube.characters + wiring.first_stage - 1 > GRID_OUTPUTS:
            chain.append(Wiring(_CASCADE_NET, NETS.grid_clock, NETS.enable, blanking))
        del fitted[len(chain) :]
        fitted += [Mm58341(each, findings=self.log) for each in chain[len(fitted) :]]
        for driver, each in zip(fitted, chain, strict=True):
            driver.wiring = each


def checked_duration(duration_s: float) -> float:
    if not 0 <= duration_s < math.inf:
        raise InputError(f"cannot run for {duration_s:g} s; give a time of 0 or more")
    return duration_s
