"""Hands a study's runs to local processes or to a cluster, and yields each as it ends."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

from postproc.cores import usable_cores
from postproc.errors import InputError, at, unexpected
from postproc.language import tr
from postproc.study.job import Broken, Job, do
from postproc.study.record import RunRecord
from postproc.supervision import Died, Helpers, Stopped

Ended = Iterator[tuple[str, RunRecord | Broken]]

_SECONDS_TO_CONNECT = 15
_SECONDS_WITHOUT_WORKERS = 60
_in_a_cluster_worker = Helpers()


def on_this_machine(jobs: Sequence[Job], workers: int | None) -> Ended:
    count = min(workers or usable_cores(), len(jobs))
    if count == 1:
        yield from ((job.name, do(replace(job, threads=workers))) for job in jobs)
        return
    threads = max(usable_cores() // count, 1)
    yield from _in_processes([replace(job, threads=threads) for job in jobs], count)


def _in_processes(jobs: Sequence[Job], count: int) -> Ended:
    pool, helpers, died = ThreadPoolExecutor(count), Helpers(), []
    try:
        futures = {pool.submit(helpers.call, do, job): job for job in jobs}
        for future in as_completed(futures):
            job, error = futures[future], future.exception()
            if isinstance(error, Died) and count > 1:
                died.append(job)
            else:
                yield job.name, Broken(at("", error)) if error else future.result()
    finally:
        helpers.close()
        pool.shutdown(cancel_futures=True)
    if died:  # perhaps for lack of memory, of which a run has more alone
        yield from _in_processes(died, 1)


def _supervised(job: Job) -> RunRecord | Broken:
    try:
        return _in_a_cluster_worker.call(do, job)
    except Stopped as error:
        return Broken(at("", error))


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
        waiting = {job.name: client.submit(_supervised, job, pure=False) for job in jobs}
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
