"""What programs and scripts rely on. `interface.txt` may grow, but must never lose anything.

After an addition, run this file as a program to write the list again, and read the difference.
"""

import ast
import inspect
from pathlib import Path
from pkgutil import resolve_name

from support.manual import PAGES, examples
from typer.main import get_command

import glowbench
from glowbench.boards.vfd.parts import VfdParts
from glowbench.chips.catalogue import REGISTER_MAPS
from glowbench.cli.main import app

PINNED = Path(__file__).with_name("interface.txt")


def command_lines(command, name):
    words = [
        "/".join(each.opts + each.secondary_opts) + "!" * each.required for each in command.params
    ]
    yield " ".join([name, *words])
    for word, inner in sorted(getattr(command, "commands", {}).items()):
        yield from command_lines(inner, f"{name} {word}")


def python_names():
    """What the package exports, and whatever the manual imports."""
    names = {f"glowbench.{name}" for name in [*glowbench.__all__, "CocotbTarget"]}
    for example in (each for page in PAGES for each in examples(page, "python")):
        for node in ast.walk(ast.parse(example)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("glowbench"):
                names |= {f"{node.module}.{each.name}" for each in node.names}
    return sorted(names)


def arguments(function):
    """Names only; an equals sign marks those that may be left out."""
    bare = [
        inspect.Parameter(name, each.kind, default=each.default is each.empty and each.empty)
        for name, each in inspect.signature(function).parameters.items()
        if name != "self"
    ]
    return str(inspect.Signature(bare)).replace("=False", "=")


def python_lines(name):
    value = resolve_name(name)
    if not inspect.isclass(value):
        yield name + (arguments(value) if inspect.isfunction(value) else "")
        return
    ours = [each for each in value.__mro__ if each.__module__.startswith("glowbench")]
    is_built_by_us = any({"__init__", "_fields"} & vars(each).keys() for each in ours)
    yield name + (arguments(value) if is_built_by_us else "")
    members = {member for each in ours for member in (*vars(each), *inspect.get_annotations(each))}
    for member in sorted(each for each in members if not each.startswith("_")):
        found = getattr(value, member, None)
        is_method = inspect.isfunction(found) or inspect.ismethod(found)
        yield f"    {member}{arguments(found) if is_method else ''}"


def setting_lines():
    """The names that presets, board files and --set use."""
    for register_map in REGISTER_MAPS:
        yield f"{register_map.chip}: {' '.join(field.name for field in register_map.fields)}"
    boards = glowbench.Monitor.default_parts, glowbench.Television.default_parts, VfdParts()
    for parts in boards:
        for name, part in vars(parts).items():
            yield f"{type(parts).__name__} {name}: {' '.join(vars(part))}"


def interface():
    python = [line for name in python_names() for line in python_lines(name)]
    return [*command_lines(get_command(app), "glowbench"), *setting_lines(), *python]


def test_the_interface_is_as_pinned():
    assert interface() == PINNED.read_text().splitlines()


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in interface()))
