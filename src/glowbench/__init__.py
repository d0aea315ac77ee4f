"""Glowbench: a display bench without the high voltage."""

from importlib import import_module
from typing import TYPE_CHECKING

from glowbench.core.errors import InputError
from glowbench.core.findings import Finding

if TYPE_CHECKING:
    from glowbench.boards.monitor import Monitor
    from glowbench.boards.television import Television
    from glowbench.boards.vfd.board import Vfd
    from glowbench.boards.vfd.display import VfdDisplay

__all__ = ["Finding", "InputError", "Monitor", "Television", "Vfd", "VfdDisplay"]

# Boards load on first use, so that a driver can be imported where NumPy is not installed.
_BOARD_MODULES = {
    "Monitor": "monitor",
    "Television": "television",
    "Vfd": "vfd.board",
    "VfdDisplay": "vfd.display",
}


def __getattr__(name: str) -> object:
    if name not in _BOARD_MODULES:
        raise AttributeError(f"module 'glowbench' has no attribute {name!r}")
    return getattr(import_module(f"glowbench.boards.{_BOARD_MODULES[name]}"), name)
