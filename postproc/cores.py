"""Compiles the hot loops, and spreads them over the cores."""

import os
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")

_to_tell: list[Callable[[], object]] = []


def compiled(function: Function) -> Function:
    """To machine code that runs without Python's lock, and is cached on disk."""
    import numba

    from postproc.loop_cache import keep_on_disk

    _listen()
    # Of fastmath only fused multiplication: the rest may assume that there is no NaN.
    options = {"nogil": True, "error_model": "numpy", "forceinline": True, "fastmath": {"contract"}}
    # numba's cache watches a function's own file, but not those of the functions that it calls.
    # The cache's name comes from this one, so a change in their folders compiles it afresh.
    name = function.__qualname__
    called = (one.py_func for one in function.__globals__.values() if hasattr(one, "py_func"))
    folders = frozenset(Path(one.__code__.co_filename).parent for one in (function, *called))
    function.__qualname__ += "_" + _digest(folders)
    loop = numba.njit(no_cfunc_wrapper=True, **options)(function)
    with suppress(RuntimeError, AttributeError):  # no folder is writable; numba is switched off
        keep_on_disk(loop)
    function.__qualname__ = name
    return cast(Function, loop)


@contextmanager
def on_compiling(tell: Callable[[], object]) -> Iterator[None]:
    """Calls `tell` once, before the first loop that is not yet on disk is compiled."""
    _to_tell.append(tell)
    try:
        yield
    finally:
        _to_tell.clear()


@cache
def _listen() -> None:
    from postproc.loop_cache import call_before_compiling

    call_before_compiling(_to_tell)


@cache
def _digest(folders: frozenset[Path]) -> str:
    files = [Path(__file__), *sorted(path for folder in folders for path in folder.glob("*.py"))]
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in files)):08x}"


def usable_cores() -> int:
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return len(cores) if cores else os.cpu_count() or 1


def for_each(work: Callable[[Item], object], items: Sequence[Item], threads: int) -> None:
    """In any order. Of several errors, that of the first item is raised."""
    if threads == 1 or len(items) == 1:
        for item in items:
            work(item)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)
