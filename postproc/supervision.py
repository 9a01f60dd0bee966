"""Work in a child process, so that a library that crashes or hangs on a file ends in an error.

The child keeps a note, in shared memory, of the file that it is reading. The parent watches it.
The command waits for this module's imports, so they are few.
"""

import atexit
import itertools
import mmap
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from postproc.language import tr

Value = TypeVar("Value")

# The processor's time for one read.
_SECONDS, _SECONDS_PER_BYTE = 20.0, 2e-6
_WAITING = 1 / 30  # what a second counts for if it is spent waiting, as for a network drive
_TICK = 0.05
_NOTE_BYTES = 2048  # the exit code plus one, and then the fields of `watched`
# Ends the child when the parent is killed. A thread could not: h5py hangs with Python's lock held.
_REAPER = "import os\nos.read(0, 1)\ntry: os.kill({}, 9)\nfinally: os.remove({!a})"  # not a message

_note: mmap.mmap | None = None
_reads: list[str] = []
_turns = itertools.count()


class Stopped(Exception):
    """A child ran away on a file, and was ended."""


class Died(Stopped):
    """A child ended of itself, with no answer."""


@contextmanager
def watched(path: object, *, extra_bytes: int = 0, most_memory: int = 0) -> Iterator[None]:
    """Tells the parent, if there is one, that a library is in this file.

    The time allowed is for the file's size and `extra_bytes`, and starts anew after an inner read.
    """
    if _note is None:
        yield
        return
    read = f"{os.getpid()}\0{threading.get_native_id()}\0{extra_bytes}\0{most_memory}\0{path}"
    _reads.append(read)
    _write(_note, next(_turns), read)
    try:
        yield
    finally:
        _reads.remove(read)
        outer = _reads[-1:]
        _write(_note, *((next(_turns), outer[0]) if outer else ("", read)))


def _write(note: mmap.mmap, turn: object, read: str) -> None:
    note[1:] = os.fsencode(f"{turn}\0{read}")[: _NOTE_BYTES - 1].ljust(_NOTE_BYTES - 1, b"\0")


class Child(ExitStack):
    """Runs a function of no arguments, whose `SystemExit` is the answer."""

    _interrupted = False

    def __init__(self, module: str, function: str, *arguments: str, **streams: Any) -> None:
        super().__init__()
        with ExitStack() as stack:
            handle, name = tempfile.mkstemp(prefix="postproc-")
            stack.callback(_remove, name)
            with os.fdopen(handle, "wb", buffering=0) as file:
                file.write(bytes(_NOTE_BYTES))
                self._note = stack.enter_context(mmap.mmap(handle, _NOTE_BYTES))
            paths = [str(Path(path).absolute()) for path in sys.path]
            code = (  # not a message
                f"import sys; sys.path[:] = {paths!a}; from {__name__} import _run; "
                f"from {module} import {function} as work; _run({name!a}, work)"
            )
            flags = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
            self.process = _start(stack, *flags, "-c", code, *arguments, **streams)
            _start(
                stack,
                *("-ISc", _REAPER.format(self.process.pid, name)),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # both out of the reach of Ctrl+C
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self.push(stack.pop_all())

    def exit_code(self) -> int:
        def pass_on(*_: object) -> None:
            self._interrupted = True
            if os.name != "nt":  # where the console has told the child too
                self.process.send_signal(signal.SIGINT)

        _on_interrupt(pass_on)
        # Only a code that the child meant: on Windows abort() gives 3, and a kill gives 1.
        if (code := self.watch(self.process.wait)) != self._note[0] - 1:
            raise self._death()
        return code

    def watch(self, wait: Callable[[], Value]) -> Value:
        """What `wait` returns, unless the child dies or runs away first."""
        answers: list[Value] = []

        def answer() -> None:
            with suppress(Exception):  # whatever a broken pipe raises
                answers.append(wait())

        (thread := threading.Thread(target=answer, daemon=True)).start()
        seen: list[str] = []
        while thread.is_alive():
            fields = self._fields()
            if fields != seen:
                seen, usage, ticks = fields, _usage(fields), 0
            elif fields[0] and self._interrupted and (ticks := ticks + 1) * _TICK > 1:
                raise self._death()  # a library does not hear Ctrl+C
            elif fields[0] and next(usage) > 1:
                raise Stopped(
                    tr(
                        "{path}: reading it was stopped, as it took far more time or memory than "
                        "its size can explain. It is probably damaged; copy or write it again.",
                        path=fields[5],
                    )
                )
            thread.join(_TICK)
        if not answers:
            raise self._death()
        return answers[0]

    def _fields(self) -> list[str]:
        return self._note[1:].decode(errors="replace").rstrip("\0").split("\0")

    def _death(self) -> Died:
        if self._interrupted:
            return Died(tr("interrupted before the run was finished."))
        if len(fields := self._fields()) < 6:
            return Died(tr("the process died, perhaps for lack of memory."))
        return Died(
            tr(
                "{path}: the process died while or after reading it. Unless memory ran out, it is "
                "probably damaged; copy or write it again.",
                path=fields[5],
            )
        )


def _usage(fields: list[str]) -> Iterator[float]:
    """At each tick, the share of its time or its memory that one read has taken."""
    import psutil

    pid, thread, extra_bytes, most_memory = map(int, fields[1:5])
    with suppress(OSError):
        extra_bytes += Path(fields[5]).stat().st_size
    allowed, spent, busy, first = _SECONDS + extra_bytes * _SECONDS_PER_BYTE, 0.0, 0.0, 0
    while True:
        before, grown = busy, 0
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            memory = process.memory_info().rss
            grown = memory - (first := first or memory)
            # Of that thread alone, since another may be compiling.
            busy = sum(t.user_time + t.system_time for t in process.threads() if t.id == thread)
        # No clock is read, so the time for which a laptop is shut does not count.
        spent += min(busy - before, _TICK) + _TICK * _WAITING
        yield max(spent / allowed, grown / most_memory if most_memory else 0)


def _start(stack: ExitStack, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    process = stack.enter_context(subprocess.Popen([sys.executable, *arguments], **options))
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def _remove(name: str) -> None:
    with suppress(OSError):  # on Windows a dying child may still hold it
        Path(name).unlink()


class Helpers:
    """Children that call functions, one for each thread that asks. They stay until `close`."""

    def __init__(self) -> None:
        self._owner: int | None = os.getpid()
        self._idle: list[Child] = []
        self._busy: set[Child] = set()
        self._lock = threading.Lock()

    def call(self, function: Callable[..., Value], *arguments: object) -> Value:
        import pickle

        request, child = pickle.dumps((Path.cwd(), function, arguments)), self._take()

        def ask() -> Any:
            assert child.process.stdin and child.process.stdout  # noqa: PT018
            child.process.stdin.write(request)
            child.process.stdin.flush()
            return pickle.load(child.process.stdout)

        try:
            value, error = child.watch(ask)
        except BaseException:
            with suppress(OSError):  # from a request that is still unsent
                child.close()
            raise
        else:
            self._idle.append(child)
        finally:
            self._busy.discard(child)
        if error:
            raise error
        return value  # type: ignore[no-any-return]

    def close(self) -> None:
        with self._lock:
            owner, self._owner = self._owner, None
        if owner == os.getpid():
            for child in list(self._busy):
                child.process.kill()  # its caller does the rest
            while self._idle:
                self._idle.pop().close()

    def _take(self) -> Child:
        with self._lock:
            if self._owner is None:
                raise Died
            if self._owner != os.getpid():  # a fork must not speak to the same children
                self._owner, self._idle, self._busy = os.getpid(), [], set()
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().close()
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            child = self._idle.pop() if self._idle else Child(__name__, "_serve", **pipes)
            self._busy.add(child)
        return child


def _serve() -> None:
    import pickle

    _on_interrupt(signal.SIG_DFL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.chdir(Path(sys.executable).anchor)  # Windows cannot delete a folder that a process waits in
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        folder, function, arguments = pickle.load(sys.stdin.buffer)
        try:
            with chdir(folder):
                reply = pickle.dumps((function(*arguments), None))
        except Exception as error:
            reply = pickle.dumps((None, error))
        sys.stdout.flush()
        replies.write(reply)
        replies.flush()


def _run(name: str, work: Callable[[], None]) -> None:
    global _note
    with Path(name).open("r+b") as file:
        _note = mmap.mmap(file.fileno(), _NOTE_BYTES)
    last = 0.0

    def interrupt(*_: object) -> None:
        nonlocal last
        # One Ctrl+C comes twice, from the terminal and from the parent.
        before, last = last, time.monotonic()
        if last - before > 1:
            raise KeyboardInterrupt

    _on_interrupt(interrupt)
    try:
        work()
    except SystemExit as end:
        _on_interrupt(signal.SIG_IGN)  # a late one would kill it as Python winds up
        _note[0] = int(end.code or 0) + 1
        _leave(int(end.code or 0))


def _leave(code: int) -> None:
    """Without freeing every object one by one, which takes a tenth of a short run."""
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):  # a closed pipe, or none
            stream.flush()
    os._exit(code)


def _on_interrupt(handler: Any) -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, handler)
