"""Hands a study's runs to local processes or to a cluster, and yields each as it ends."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from dataclasses import replace

from postproc.cores import usable_cores
from postproc.errors import InputError, unexpected
from postproc.language import tr
from postproc.study.job import Broken, Job, do
from postproc.study.record import RunRecord

Ended = Iterator[tuple[str, RunRecord | Broken]]

_SECONDS_TO_CONNECT = 15
_SECONDS_WITHOUT_WORKERS = 60
_DIED = Broken(tr("its process died, perhaps for lack of memory or on a damaged file."))


def on_this_machine(jobs: Sequence[Job], workers: int | None) -> Ended:
    count = min(workers or usable_cores(), len(jobs))
    if count == 1:
        yield from ((job.name, do(replace(job, threads=workers))) for job in jobs)
        return
    threads = max(usable_cores() // count, 1)
    unfinished = {job.name: replace(job, threads=threads) for job in jobs}
    for name, ended in _in_processes(list(unfinished.values()), count):
        del unfinished[name]
        yield name, ended
    # A process that dies takes the pool with it. Alone, only the run at fault dies again.
    for name, job in unfinished.items():
        yield from list(_in_processes([job], 1)) or [(name, _DIED)]


def _in_processes(jobs: Sequence[Job], count: int) -> Ended:
    # Unlike multiprocessing, loky does not run the user's script again in each process.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(count)
    try:
        futures = {pool.submit(do, job): job.name for job in jobs}
        for future in as_completed(futures):
            if not isinstance(future.exception(), BrokenExecutor):
                yield futures[future], future.result()
    except BrokenExecutor:
        return
    finally:
        pool.shutdown(kill_workers=True)


def on_a_cluster(jobs: Sequence[Job], address: str) -> Ended:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs the `cluster` extra. In a clone, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            "No scheduler answers at {address} ({error}). Start one with `dask scheduler`, and "
            "give its address like tcp://HOST:8786.",
            address=address,
            error=error,
        ) from None
    with client:
        # The scheduler gives a lost worker's runs to another.
        waiting = {job.name: client.submit(do, job, pure=False) for job in jobs}
        last_worker_seen = time.monotonic()
        while waiting:
            for name in [name for name, future in waiting.items() if future.done()]:
                try:
                    yield name, waiting.pop(name).result()
                except Exception as error:
                    lost = tr("the cluster lost it ({error}).", error=unexpected(error))
                    yield name, Broken(lost)
            if not waiting or client.nthreads():
                last_worker_seen = time.monotonic()
            elif time.monotonic() - last_worker_seen > _SECONDS_WITHOUT_WORKERS:
                raise InputError(
                    "The scheduler at {address} has had no worker for {seconds} s. "
                    "Start some with `dask worker`, and run the study again.",
                    address=address,
                    seconds=_SECONDS_WITHOUT_WORKERS,
                )
            time.sleep(0.1 * bool(waiting))
