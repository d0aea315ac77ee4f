"""Presets: a chip's register settings, by field name."""

from collections.abc import Mapping
from pathlib import Path

from glowbench.core.errors import InputError, located
from glowbench.core.registers import Field, RegisterMap
from glowbench.formats.output import write_text
from glowbench.formats.stored import FORMAT, read_stored, values_of


def read_preset(path: Path, register_map: RegisterMap) -> dict[Field, int]:
    """The code for each field named, in the file's order."""
    document = read_stored(path)
    chip = register_map.chip.lower()
    codes: dict[Field, int] = {}
    with located(path):
        if "board" in document:
            raise InputError("this is a board file, not a preset; give it to --board")
        tables = {name: values_of(name, table) for name, table in document.items()}
        if list(tables) != [chip]:
            found = ", ".join(f"[{name}]" for name in tables) or "no table"
            raise InputError(f"a preset for this board holds one table, [{chip}]; found {found}")
        for name, text in tables[chip].items():
            with located(f"[{chip}] {name}"):
                if (field := register_map.find(name)) in codes:
                    raise InputError(f"{field.name} is given twice")
                codes[field] = field.parse(text)
    return codes


def write_preset(path: Path, register_map: RegisterMap, registers: Mapping[int, int]) -> None:
    """Save every writable field of `registers`, which holds bytes by address."""
    lines = [f"format = {FORMAT}", "", f"[{register_map.chip.lower()}]"]
    for field in register_map.fields:
        if field.address in registers and not register_map.registers[field.address].read_only:
            code = field.extract(registers[field.address])
            setting, _, meaning = field.describe(code).partition(", ")
            lines.append(f"{setting:<18}# {meaning}" if meaning else setting)
    write_text(path, "\n".join(lines) + "\n")
