"""numba's cache of one kernel, which also reads folders that it cannot write.

numba passes those over, so on a shared server each student would compile what the administrator already has.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress

from numba.core import caching
from numba.core.base import BaseContext
from numba.core.compiler import CompileResult
from numba.core.sigutils import normalize_signature

# NUMBA_CACHE_DIR, then __pycache__. Older versions of numba begin these names with an underscore.
SHARED_PLACES = [
    getattr(caching, name, None) or getattr(caching, f"_{name}")
    for name in ("UserProvidedCacheLocator", "InTreeCacheLocator")
]


def _read_only(function: Callable[..., object], place: type) -> caching.FunctionCache:
    locator = type("Locator", (place,), {"ensure_cache_path": lambda _: None})
    storage = type("Storage", (caching.CompileResultCacheImpl,), {"_locator_classes": [locator]})
    return type("Cache", (caching.FunctionCache,), {"_impl_class": storage})(function)


class KernelCache(caching.NullCache):
    """Saves in the first folder that can be written, if any. Loads from there, or from one passed over."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.own: caching.NullCache | caching.FunctionCache = caching.NullCache()
        self.shared = []
        with suppress(RuntimeError):  # no folder can be written
            self.own = caching.FunctionCache(function)
        for place in SHARED_PLACES:
            if place.from_function(function, inspect.getfile(function)):
                break
            with suppress(RuntimeError):  # there is no such folder
                self.shared.append(_read_only(function, place))

    @property
    def cache_path(self) -> str | None:
        return self.own.cache_path

    def load_overload(self, sig: object, target_context: BaseContext) -> CompileResult | None:
        arguments, _ = normalize_signature(sig)
        for cache in (self.own, *self.shared):
            with suppress(OSError):
                found = cache.load_overload(sig, target_context)
                # Two processes that compile at once can give one file to different signatures.
                if found is not None and tuple(found.signature.args) == tuple(arguments):
                    return found
        return None

    def save_overload(self, sig: object, cres: CompileResult) -> None:
        with suppress(OSError):  # a full disk costs only the next session's time
            self.own.save_overload(sig, cres)

    def flush(self) -> None:
        self.own.flush()
