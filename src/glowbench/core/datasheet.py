"""A row of a data sheet's characteristics table."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    symbol: str
    parameter: str
    unit: str
    min: float | None = None
    typ: float | None = None
    max: float | None = None
    case: str = ""
    """Tells apart the rows that share a symbol."""
    not_modelled: str = ""
    """Why the model has nothing to measure."""
    conflict: str = ""
    """What else in the sheet rules this row out."""

    @property
    def key(self) -> str:
        return f"{self.symbol}, {self.case}" if self.case else self.symbol

    def admits(self, measured: float) -> bool:
        """Inside min and max; with only a typical, within 0.5 dB or 10 % of it."""
        if not math.isfinite(measured):
            return False
        if self.min is None and self.max is None and self.typ is not None:
            return abs(measured - self.typ) <= (0.5 if self.unit == "dB" else abs(self.typ) / 10)
        return (self.min is None or measured >= self.min) and (
            self.max is None or measured <= self.max
        )


LEAKAGE = "pin leakage and bias currents are not modelled"
PACKAGE = "a property of the package"
TEMPERATURE = "the model is at 25 C"
