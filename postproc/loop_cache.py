"""Loads compiled loops from disk without loading numba's compiler."""

from contextlib import suppress
from types import FunctionType
from typing import Any

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

# This leans on numba's insides, so any later version loads its own way.
_LAST_KNOWN_VERSION = (0, 68)
# A third party's loop may need what only the compiler's modules set up, such as hashing of text.
_PLAIN_ARITHMETIC = ("postproc", "postproc_checks", "postproc_readers")
# Of fastmath only fused multiplication: the rest may assume that there is no NaN.
_USUAL = {"nogil": True, "error_model": "numpy", "forceinline": True, "fastmath": {"contract"}}


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: object, context: object) -> Any:
        """numba's own first imports all that it can compile, and scipy: a third of a short run."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def inner_loop(function: Any, options: dict[str, Any]) -> Any:
    """One that only other loops call. A way in from Python would double the time to compile it."""
    return numba.njit(no_cfunc_wrapper=True, no_cpython_wrapper=True, **_USUAL | options)(function)


def cached_loop(function: Any, mark: str, options: dict[str, Any]) -> Any:
    """`mark` is part of the name under which it is kept."""
    own = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    own.__qualname__ = f"{function.__qualname__}_{mark}"
    loop = numba.njit(no_cfunc_wrapper=True, **_USUAL | options)(own)
    with suppress(RuntimeError, AttributeError):  # no folder is writable; numba is switched off
        loop.enable_caching()
        ours = own.__module__.partition(".")[0] in _PLAIN_ARITHMETIC
        if ours and numba.version_info.short <= _LAST_KNOWN_VERSION:
            loop._cache.__class__ = _QuickCache
    return loop


class _Compiling(event.Listener):  # type: ignore[misc]
    def __init__(self, listeners: list[Any]) -> None:
        self._listeners = listeners

    def on_start(self, _: object) -> None:
        while self._listeners:
            self._listeners.pop()()

    def on_end(self, _: object) -> None:
        pass


def call_before_compiling(listeners: list[Any]) -> None:
    """Each function that is in this list at that time is taken out and called."""
    event.register("numba:compile", _Compiling(listeners))
