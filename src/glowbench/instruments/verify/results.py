"""Sets measurements against a data sheet's rows."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from glowbench.core.datasheet import Row

Status = Literal["pass", "fail", "conflict", "not-modelled"]
STATUSES: tuple[Status, ...] = ("pass", "fail", "conflict", "not-modelled")


class Reading(NamedTuple):
    """A measurement that needs a word of explanation."""

    value: float
    note: str = ""


Readings = Iterator[tuple[str, float | Reading]]
"""Each is a row's key and a value in that row's unit. NaN means that the part gave no answer."""


@dataclass(frozen=True)
class Result:
    chip: str
    row: Row
    measured: float | None
    status: Status
    note: str

    def as_json(self) -> dict[str, str | float | None]:
        row = self.row
        return {
            "chip": self.chip,
            "symbol": row.symbol,
            "case": row.case,
            "parameter": row.parameter,
            "unit": row.unit,
            "min": row.min,
            "typ": row.typ,
            "max": row.max,
            "measured": self.measured,
            "status": self.status,
            "reason": self.note,
        }


def judge(chip: str, rows: Iterable[Row], readings: Readings) -> list[Result]:
    """One result for each row. A modelled row that nothing measured fails."""
    by_key = dict(readings)
    results = [_judge_row(chip, row, by_key.pop(row.key, math.nan)) for row in rows]
    if by_key:
        raise LookupError(f"the {chip} table has no row for {', '.join(by_key)}")
    return results


def _judge_row(chip: str, row: Row, reading: float | Reading) -> Result:
    if row.not_modelled:
        return Result(chip, row, None, "not-modelled", row.not_modelled)
    value, note = reading if isinstance(reading, Reading) else Reading(reading)
    if not math.isfinite(value):
        return Result(chip, row, None, "fail", note or "the measurement gave no value")
    # Four digits, like a bench meter: rounding noise cannot push a value over its limit.
    value = round(float(f"{value:.4g}"), 4) + 0.0
    if row.conflict:
        return Result(chip, row, value, "conflict", row.conflict)
    return Result(chip, row, value, "pass" if row.admits(value) else "fail", note)
