"""Compiles the hot loops, and spreads them over the cores."""

import os
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")

_MOST_THREADS = 256

_to_tell: list[Callable[[], object]] = []


def compiled(function: Function) -> Function:
    """To machine code that runs without Python's lock, and is cached on disk."""
    return cast(Function, Loop(function))


class Loop:
    """numba is asked only at the first call, so a run pays for no loop that it does not use."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        """`options` are numba's, beside the usual ones."""
        update_wrapper(self, function)
        self.py_func, self._options = function, options

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._dispatcher(*arguments, **named)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._dispatcher, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._dispatcher.__reduce__()  # type: ignore[no-any-return]

    @cached_property
    def _numba_type_(self) -> Any:
        """By which another loop calls it."""
        from postproc.loop_cache import inner_loop

        self._inner = inner_loop(self.py_func, self._options)  # as the type holds it only weakly
        return self._inner._numba_type_

    @cached_property
    def _dispatcher(self) -> Any:
        from postproc.loop_cache import cached_loop

        _listen()
        # numba's cache watches a function's own file, but not those of the functions that it calls.
        # The cache's name comes from this one, so a change in their folders compiles it afresh.
        folders = frozenset(Path(file).parent for file in _files_called(self.py_func, {}))
        return cached_loop(self.py_func, _digest(folders), self._options)


def _files_called(function: Any, found: dict[str, None]) -> dict[str, None]:
    if (file := function.__code__.co_filename) not in found:
        found[file] = None
        for one in list(function.__globals__.values()):
            if isinstance(one, Loop) or type(one).__name__ == "CPUDispatcher":
                _files_called(one.py_func, found)
    return found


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
    sums = sorted(map(_checksum, folders | {Path(__file__).parent}))
    return f"{zlib.crc32(repr(sums).encode()):08x}"


@cache
def _checksum(folder: Path) -> int:
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py"))))


def usable_cores() -> int:
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return len(cores) if cores else os.cpu_count() or 1


def for_each(work: Callable[[Item], object], items: Sequence[Item], threads: int) -> None:
    """In any order. Of several errors, that of the first item is raised."""
    if threads == 1 or len(items) == 1:
        for item in items:
            work(item)
        return
    waiting, errors = deque(enumerate(items)), dict[int, Exception]()

    def take_turns() -> None:
        while not errors:
            try:
                place, item = waiting.popleft()
            except IndexError:
                return
            try:
                work(item)
            except Exception as error:
                errors[place] = error

    # This thread works too, so it never waits for one that has not begun.
    helping = [_pool(os.getpid()).submit(take_turns) for _ in range(min(threads, len(items)) - 1)]
    try:
        take_turns()
    finally:
        waiting.clear()
        for one in helping:
            if not one.cancel():
                one.result()
    if errors:
        raise errors[min(errors)]


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads that stay are spread over the cores, and new ones are not at once."""
    return ThreadPoolExecutor(_MOST_THREADS)
