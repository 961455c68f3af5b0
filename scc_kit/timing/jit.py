"""Compiles kernels with numba, keeps them on disk, and says so the first time.

A kernel may call only kernels of its own file: numba's cache does not notice a change in another file.
"""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    try:
        return cast(F, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no cache folder is writable
        return cast(F, numba.njit(nogil=True)(function))


class _Compilation(event.Listener):
    def __init__(self) -> None:
        self.seconds = self.started = 0.0
        self.depth = 0
        self.announced = False

    def on_start(self, started: Any) -> None:
        if not self.announced and started.data["dispatcher"].py_func.__module__.startswith("scc_kit"):
            self.announced = True
            print("Compiling scc_kit's kernels. This happens once and takes some seconds.", file=sys.stderr)
        if not self.depth:
            self.started = time.perf_counter()
        self.depth += 1

    def on_end(self, ended: Any) -> None:
        self.depth -= 1
        if not self.depth:
            self.seconds += time.perf_counter() - self.started


_COMPILATION = _Compilation()
event.register("numba:compile", _COMPILATION)


def clock() -> float:
    """Seconds on a clock that stands still during compilation, so a first run keeps its time budget."""
    now = _COMPILATION.started if _COMPILATION.depth else time.perf_counter()
    return now - _COMPILATION.seconds
