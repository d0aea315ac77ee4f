"""What a service manual says of each set: how to start it, and which control is which."""

from abc import ABC, abstractmethod
from typing import ClassVar

from glowbench.chips.lm1229 import registers as lm1229
from glowbench.chips.lm1262 import registers as lm1262
from glowbench.core.registers import Field
from glowbench.drivers.lm1229 import Lm1229Driver, PowerUpError
from glowbench.drivers.lm1262 import Lm1262Driver
from glowbench.instruments.align.station import AlignmentError, Station
from glowbench.video.mode import Mode


class Chassis(ABC):
    biases: ClassVar[tuple[Field, ...]]
    gains: ClassVar[tuple[Field, ...]]
    clamp_polarity: ClassVar[Field]
    white_cd_m2: ClassVar[float]

    @abstractmethod
    def switch_on(self) -> None:
        """Do no more than it takes to get a picture."""

    @abstractmethod
    def start_afresh(self) -> None:
        """Set every register, with the adjustments near the middles of their ranges."""


def chassis_at(station: Station) -> Chassis:
    if isinstance(station.driver, Lm1229Driver):
        return _Television(station.driver, station.mode)
    if isinstance(station.driver, Lm1262Driver):
        return _Monitor(station.driver)
    raise AlignmentError(f"there is no procedure for the {station.driver.map.chip}")


class _Monitor(Chassis):
    biases, gains, clamp_polarity = lm1262.BIAS_DACS, lm1262.GAINS, lm1262.CLMP
    white_cd_m2 = 180.0

    def __init__(self, driver: Lm1262Driver) -> None:
        self._driver = driver

    def switch_on(self) -> None:
        self._driver.power_save = False

    def start_afresh(self) -> None:
        # Half-range bias has the finest steps. High contrast leaves the gains room to rise.
        self._driver.reset()
        self._driver.load({"DCF1_3": 1, "DCF4": 1, "DAC4": 0x68, "DC_OFFSET": 6, "CONTRAST": 0x78})


class _Television(Chassis):
    biases, gains, clamp_polarity = lm1229.BIAS_DACS, lm1229.GAINS, lm1229.CLAMP
    white_cd_m2 = 350.0

    _VIDEO: ClassVar = {
        "CONTRAST": 0x50, "DC_OFFSET": 3, "DCF": 1, "DAC1": 0x80, "DAC2": 0x80, "DAC3": 0x80,
        "OSD_CONT": 1, "OSD_TRANS": 0x20,
    }  # fmt: skip
    _SCAN: ClassVar = {"S": 0x40, "V1D": 0, "V2D": 0, "EHTEN": 0, "POL": 1, "HEHT": 1}

    def __init__(self, driver: Lm1229Driver, mode: Mode) -> None:
        self._driver, self._mode = driver, mode

    def switch_on(self) -> None:
        # The power-on bias cuts the guns off.
        if self._driver.line_drive_off:
            self._power_up(self._VIDEO)

    def start_afresh(self) -> None:
        # Flyback that starts as the picture ends puts it near the middle of the scan.
        porch_percent = 100 * self._mode.h_front / self._mode.h_total
        position = lm1229.HPOS.code_for(min(porch_percent, lm1229.HPOS.law.value(0xFF)))
        self._driver.reset()
        self._power_up(self._VIDEO | self._SCAN | {"HPOS": position})

    def _power_up(self, codes: dict[str, int]) -> None:
        mode = self._mode
        timing = {
            "HPOL": mode.h_positive,
            "VPOL": mode.v_positive,
            "EQPRM": 1,
            "VBLANK": min(mode.v_start, lm1229.VBLANK.top_code),
        }
        try:
            self._driver.power_up(codes | timing)
        except PowerUpError as error:
            raise AlignmentError(f"{error} (it is sent {mode.line_hz / 1e3:.1f} kHz)") from None
