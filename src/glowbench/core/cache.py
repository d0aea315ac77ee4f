"""Where compiled code is kept between runs. Never in the package, which may be read-only."""

import atexit
import os
import shutil
import stat
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


def cache_folder() -> Path:
    """In the user's cache; for a user with no home to write in, among the temporary files."""
    with suppress(OSError, RuntimeError):
        root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = root.absolute() / "glowbench"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK | os.X_OK):
            return folder
    return _lasting_private_folder() or _folder_for_this_run()


def _lasting_private_folder() -> Path | None:
    """What it holds gets run, so nobody else may be able to write there."""
    with suppress(OSError, AttributeError):  # Windows has no getuid
        folder = Path(tempfile.gettempdir(), f"glowbench-cache-{os.getuid()}")
        folder.mkdir(0o700, exist_ok=True)
        status = folder.lstat()
        is_private = status.st_uid == os.getuid() and not status.st_mode & 0o077
        if is_private and stat.S_ISDIR(status.st_mode):
            return folder
    return None


@cache
def _folder_for_this_run() -> Path:
    folder = tempfile.mkdtemp(prefix="glowbench-cache-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
