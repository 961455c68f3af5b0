"""Compiles kernels with numba, keeps them on disk, and says so the first time."""

import hashlib
import inspect
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted, register_jitable

from scc_kit.timing.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])
_INNER: set[Callable[..., Any]] = set()


def _imported_kernels_digest(function: Callable[..., Any]) -> str:
    known = function.__globals__.values()
    imported = [value.py_func for value in known if is_jitted(value)]
    imported += [value for value in known if inspect.isfunction(value) and value in _INNER]
    sources = {
        other.__qualname__.encode() + Path(inspect.getfile(other)).read_bytes()
        for other in imported
        if other.__module__ != function.__module__
    }
    return f"_{hashlib.sha256(b''.join(sorted(sources))).hexdigest()[:8]}" if sources else ""


def kernel(function: F) -> F:
    """Compiles a function on its first call."""
    # numba's cache does not notice when a kernel of another file changes, but it does notice a new name.
    function.__qualname__ += _imported_kernels_digest(function)
    compiled = numba.njit(nogil=True)(function)
    compiled._cache = KernelCache(function)  # type: ignore[attr-defined]  # what cache=True sets
    return cast(F, compiled)


def inner_kernel(function: F) -> F:
    """A step of a kernel that neither makes nor returns an array. Called from Python, it runs uncompiled.

    It is inlined and counts no references to its arrays, so passing it a `Shop` costs nothing.
    """
    function.__qualname__ += _imported_kernels_digest(function)
    _INNER.add(function)
    return cast(F, register_jitable(_nrt=False, forceinline=True)(function))


class _Compilation(event.Listener):
    def __init__(self) -> None:
        self.seconds = self.started = 0.0
        self.depth = 0
        self.announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and str(started.data["dispatcher"].py_func.__module__).startswith("scc_kit"):
            self.announced = True
            print("Compiling scc_kit's kernels. This happens once, and can take a minute.", file=sys.stderr)
        if not self.depth:
            self.started = time.perf_counter()
        self.depth += 1

    def on_end(self, ended: event.Event) -> None:
        self.depth -= 1
        if not self.depth:
            self.seconds += time.perf_counter() - self.started


_COMPILATION = _Compilation()
event.register("numba:compile", _COMPILATION)


def clock() -> float:
    """Seconds on a clock that stands still during compilation, so a first run keeps its time budget."""
    now = _COMPILATION.started if _COMPILATION.depth else time.perf_counter()
    return now - _COMPILATION.seconds
