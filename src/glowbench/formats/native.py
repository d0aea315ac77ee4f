"""Guards around a native library that prints, or aborts, when its input is damaged."""

import faulthandler
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from glowbench.core.errors import InputError

_Result = TypeVar("_Result")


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


def isolated(work: Callable[[], _Result], if_it_aborts: InputError) -> _Result:
    """The result of `work`, or its InputError, from a copy of this process where there is fork."""
    if not hasattr(os, "fork"):
        return work()
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            faulthandler.disable()
            os.close(reader)
            with os.fdopen(writer, "wb") as pipe:
                pickle.dump(_outcome(work), pipe)
        finally:
            os._exit(0)
    os.close(writer)
    try:
        with os.fdopen(reader, "rb") as pipe:
            outcome: _Result | InputError = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        outcome = if_it_aborts
    finally:
        os.waitpid(child, 0)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _outcome(work: Callable[[], _Result]) -> _Result | InputError:
    try:
        return work()
    except InputError as error:
        return error
