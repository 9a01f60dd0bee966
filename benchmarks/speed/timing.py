"""Times programs as whole processes."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float = 0.0  # of all its threads and children

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def alternately(
    programs: Sequence[Sequence[object]],
    runs: int,
    after_each_turn: Callable[[], None] = lambda: None,
) -> list[Timed]:
    """The medians of each. They take turns, so that a slow spell of the machine falls on all.

    Memory is the peak of the largest process, children included.
    """
    turns = []
    for _ in range(runs):
        turns.append([_run(arguments) for arguments in programs])
        after_each_turn()
    return [_medians(own) for own in zip(*turns, strict=True)]


def in_slices(long: Sequence[object], short: Sequence[object], seconds: float) -> list[Timed]:
    """One run of a long program, and the medians of a short one that runs whenever it is paused."""
    runs: list[Timed] = []

    def wait(pid: int) -> float:
        paused, due = 0.0, time.perf_counter() + seconds
        while not os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            if (began := time.perf_counter()) < due:
                time.sleep(0.05)
                continue
            os.kill(pid, signal.SIGSTOP)
            try:
                _run(short)  # the system may have dropped its files from the cache
                runs.append(_run(short))
            finally:
                os.kill(pid, signal.SIGCONT)
            paused, due = paused + time.perf_counter() - began, time.perf_counter() + seconds
        return paused

    return [_run(long, wait), _medians(runs or [_run(short)])]


def _medians(runs: Sequence[Timed]) -> Timed:
    return Timed(
        statistics.median(run.seconds for run in runs),
        statistics.median(run.megabytes for run in runs),
        runs[-1].output,
        statistics.median(run.cpu_seconds for run in runs),
    )


def apart(work: Callable[..., None], *arguments: object) -> None:
    """In another process, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1) as pool:
        pool.submit(work, *arguments).result()


def _run(arguments: Sequence[object], wait: Callable[[int], float] = lambda _: 0.0) -> Timed:
    """`wait` gives the seconds for which it held the process up."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=output, stderr=errors
        )
        began += wait(process.pid)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        printed, said = output.read(), errors.read()
    # 1 is a failing structure if there is a verdict, and otherwise a traceback. 3 is a doubt: the
    # made-up frames' displacements do not follow from their curvatures.
    if process.returncode not in ((0, 1, 3) if '"verdict"' in printed else (0,)):
        sys.exit(f"{arguments} ended with {process.returncode}\n{said}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Timed(seconds, megabytes, printed, usage.ru_utime + usage.ru_stime)
