"""Register maps as data. Models, drivers, decoders and reference pages all read them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from glowbench.core.errors import InputError, unknown
from glowbench.core.values import SWITCH_WORDS, parse_integer, parse_number


@dataclass(frozen=True)
class Law:
    """What a field's code stands for."""

    unit: str
    value: Callable[[int], float]
    decimals: int = 1

    def describe(self, value: float) -> str:
        return f"{round(value, self.decimals) + 0.0:.{self.decimals}f} {self.unit}"


def straight(first: float, last: float, top_code: int) -> Callable[[int], float]:
    """The straight line from `first` at code 0 to `last` at `top_code`."""
    return lambda code: first + (last - first) * code / top_code


def through_middle(first: float, middle: float, last: float) -> Callable[[int], float]:
    """Two straight lines through the values at a 7-bit field's codes 0, 0x40 and 0x7F."""
    lower, upper = straight(first, middle, 0x40), straight(middle, last, 0x3F)
    return lambda code: lower(code) if code < 0x40 else upper(code - 0x40)


def about(neutral_code: int, first: float, last: float, top_code: int) -> Callable[[int], float]:
    """Two straight lines that meet at zero on `neutral_code`."""
    lower, upper = straight(first, 0, neutral_code), straight(0, last, top_code - neutral_code)
    return lambda code: lower(code) if code < neutral_code else upper(code - neutral_code)


@dataclass(frozen=True)
class Field:
    name: str
    address: int
    high_bit: int
    low_bit: int
    summary: str
    meaning: Law | tuple[str, ...] | None = None
    """A law, or one label for each code."""

    def __post_init__(self) -> None:
        if not 0 <= self.low_bit <= self.high_bit <= 7:
            raise InputError(f"{self.name}: bits {self.high_bit}:{self.low_bit} are not in a byte")
        if isinstance(self.meaning, tuple) and len(self.meaning) != self.top_code + 1:
            raise InputError(f"{self.name}: needs {self.top_code + 1} labels, one for each code")

    @property
    def top_code(self) -> int:
        return (1 << self.high_bit - self.low_bit + 1) - 1

    @property
    def mask(self) -> int:
        return self.top_code << self.low_bit

    @property
    def law(self) -> Law:
        if not isinstance(self.meaning, Law):
            raise InputError(f"{self.name} has no unit; give a code from 0 to {self.top_code}")
        return self.meaning

    def extract(self, byte: int) -> int:
        return (byte & self.mask) >> self.low_bit

    def insert(self, byte: int, code: int) -> int:
        return byte & ~self.mask | self.checked(code) << self.low_bit

    def checked(self, code: int) -> int:
        if not hasattr(code, "__index__") or not 0 <= code <= self.top_code:
            raise InputError(
                f"{self.name} takes a whole number from 0 to {self.top_code} "
                f"(0x{self.top_code:02X}), not {code!r}"
            )
        return int(code)

    def code_for(self, value: float) -> int:
        """The code nearest to `value`, which is in the unit of the field's law."""
        law = self.law
        values = [law.value(code) for code in range(self.top_code + 1)]
        slack = 0.5 * 10**-law.decimals
        if not min(values) - slack <= value <= max(values) + slack:
            raise InputError(
                f"{self.name} spans {law.describe(min(values))} to {law.describe(max(values))}, "
                f"not {value:g} {law.unit}"
            )
        return min(range(len(values)), key=lambda code: abs(values[code] - value))

    def parse(self, text: str) -> int:
        """The code for `96`, `0x60`, `on`, or a value with the law's unit such as `-10dB`."""
        text = text.strip().lower()
        unit = self.meaning.unit.lower() if isinstance(self.meaning, Law) else None
        if unit and text.endswith(unit) and not text.startswith("0x"):
            return self.code_for(parse_number(text.removesuffix(unit)))
        if self.top_code == 1 and text in SWITCH_WORDS:
            return int(SWITCH_WORDS[text])
        return self.checked(parse_integer(text))

    def describe(self, code: int) -> str:
        """For example `CONTRAST = 0x40, -10.0 dB`."""
        setting = f"{self.name} = {code}" if self.top_code < 8 else f"{self.name} = 0x{code:02X}"
        if isinstance(self.meaning, Law):
            return f"{setting}, {self.meaning.describe(self.meaning.value(code))}"
        return f"{setting}, {self.meaning[code]}" if self.meaning else setting


@dataclass(frozen=True)
class Register:
    address: int
    name: str
    default: int
    must_be_zero: int = 0
    read_only: bool = False


class RegisterMap:
    """A chip's registers. `field` declares into it, and refuses a bad layout."""

    def __init__(self, chip: str, bus_address: int, *registers: Register) -> None:
        self.chip = chip
        self.bus_address = bus_address
        self.registers = {register.address: register for register in registers}
        self.fields: list[Field] = []
        self.pointer_advances = True
        self.read_start: int | None = None
        """The register at which every read starts, in a chip whose reads ignore the pointer."""
        self.pointer_hold: Field | None = None
        """The bit that stops the register pointer from advancing, if there is one."""
        self.reset: Field | None = None
        """The bit that restores every default, if there is one."""
        if len(self.registers) != len(registers):
            raise InputError(f"{chip}: two registers share an address")

    def field(
        self,
        name: str,
        address: int,
        bits: int | tuple[int, int],
        summary: str,
        meaning: Law | tuple[str, ...] | None = None,
    ) -> Field:
        high_bit, low_bit = bits if isinstance(bits, tuple) else (bits, bits)
        field = Field(name, address, high_bit, low_bit, summary, meaning)
        if address not in self.registers:
            raise InputError(f"{name}: the {self.chip} has no register 0x{address:02X}")
        if field.mask & self.used_bits(address):
            raise InputError(f"{name}: overlaps another field of register 0x{address:02X}")
        if any(_loosely(other.name) == _loosely(name) for other in self.fields):
            raise InputError(f"{name}: the {self.chip} already has a field of that name")
        self.fields.append(field)
        return field

    def fields_at(self, address: int) -> list[Field]:
        return [field for field in self.fields if field.address == address]

    def field_bits(self, address: int) -> int:
        return sum(field.mask for field in self.fields_at(address))

    def used_bits(self, address: int) -> int:
        """The bits that the register stores: its fields and its must-be-zero bits."""
        return self.field_bits(address) | self.registers[address].must_be_zero

    def find(self, name: str) -> Field:
        """The field called `name`, in any case and with or without underscores.

        A register's name or address gives the whole register as one field.
        """
        for field in self.fields:
            if _loosely(field.name) == _loosely(name):
                return field
        for register in self:
            spellings = (register.name, f"0x{register.address:02x}", f"0x{register.address:x}")
            if _loosely(name) in map(_loosely, spellings):
                return Field(register.name, register.address, 7, 0, "The whole register")
        raise unknown(f"{self.chip} field", name, (field.name for field in self.fields))

    def __iter__(self) -> Iterator[Register]:
        return iter(self.registers.values())


def _loosely(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).upper()
