"""Programs and data from outside the repository. In CI, a missing one fails instead of skipping."""

import os
import shutil
from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def need_program(name):
    """The program's path."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin:/usr/games")
    return path or _missing(f"needs the program {name}")


def need_data(relative_path):
    """The path of a file or folder under ../shared/data."""
    path = SHARED_DATA / relative_path
    return path if path.exists() else _missing(f"needs ../shared/data/{relative_path}")


def _missing(reason):
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
