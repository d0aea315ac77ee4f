"""Guards around a native library that prints, or aborts, when its input is damaged."""

import faulthandler
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def silenced() -> Iterator[None]:
    """Nothing reaches the process's standard output or error."""
    sys.stdout.flush()
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        with Path(os.devnull).open("wb") as nowhere:
            for stream in saved:
                os.dup2(nowhere.fileno(), stream)
        yield
    finally:
        for stream, copy in saved.items():
            os.dup2(copy, stream)
            os.close(copy)


def survives(work: Callable[[], object]) -> bool:
    """Whether a copy of this process lives through `work`. An exception counts as living."""
    if not hasattr(os, "fork"):
        return True
    if (child := os.fork()) == 0:
        try:
            faulthandler.disable()
            work()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] == 0
