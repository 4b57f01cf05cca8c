"""Where the cases of a batch are computed: on this machine, or on a Dask cluster."""

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from eso.batch.model import Reply
from eso.batch.worker_pool import WorkerPool
from eso.errors import InputError
from eso.progress import Progress
from eso.version import __version__

PATIENCE = 10.0  # seconds to wait for a scheduler's answer, unless Dask is configured otherwise
SECOND_LOOK = 2.0  # seconds to wait for its version, once it has failed
LEAST_QUEUE = 16  # cases offered to a cluster, so that one that scales with demand sees some
NO_WORKERS = "waiting for a worker"


@dataclass(frozen=True)
class Pool:
    submit: Callable[[bytes], Future[Reply]]  # takes a pickled `Job`
    room: Callable[[], int]  # how many jobs it should have in hand now


def cores() -> int:
    """How many this process may use, which on a shared machine is not all there are."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_pool(jobs: int, progress: Progress) -> Iterator[Pool]:
    workers = WorkerPool(lambda stage: progress(stage, 0.0))
    threads = ThreadPoolExecutor(jobs)
    try:
        yield Pool(lambda job: threads.submit(workers.do, job), lambda: 2 * jobs)
    finally:
        workers.stop()
        threads.shutdown(cancel_futures=True)
        workers.release()


_remote_workers = WorkerPool()  # used only inside a Dask worker


def _do_remotely(job: bytes, version: str) -> Reply:
    if version != __version__:
        return Reply(error=f"Its worker has eso-stm {__version__}. Install {version} there.")
    return _remote_workers.do(job)


def _release_remotely() -> None:
    _remote_workers.release()


@contextmanager
def cluster_pool(address: str, jobs: int | None, progress: Progress) -> Iterator[Pool]:
    client = _connect(address)
    executor = client.get_executor(pure=False)

    def ask(question: Callable[[], Any]) -> Any:
        try:
            if client.status == "running":
                return question()
        except (OSError, RuntimeError):
            pass
        _refuse_other_version(address)
        raise InputError(
            f"The scheduler at {address} has gone. Finished cases are kept: "
            "give the same command again to do the rest."
        )

    def room() -> int:
        threads = sum(ask(client.nthreads).values())
        if not threads:
            progress(NO_WORKERS, 0.0)
        return jobs or max(2 * threads, LEAST_QUEUE)

    def submit(job: bytes) -> Future[Reply]:
        return ask(lambda: executor.submit(_do_remotely, job, __version__))

    try:
        yield Pool(submit, room)
    finally:
        with suppress(Exception):  # the scheduler may be why the batch is ending
            ask(lambda: client.run(_release_remotely, on_error="ignore"))
        with suppress(Exception):
            client.close(timeout=PATIENCE)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "eso-stm[cluster]"') from None

    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler is empty. Give an address such as tcp://HOST:8786.")
    for name in ("distributed", "tornado", "asyncio"):  # they log tracebacks of what is told here
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        return distributed.Client(address, timeout=_patience(), set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        _refuse_other_version(address)
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
            "and give the address that it prints, such as tcp://HOST:8786."
        ) from error


def _refuse_other_version(address: str) -> None:
    """Dask's versions often cannot work together, and then fail as if no scheduler were there."""
    import distributed

    ours, theirs = distributed.__version__, _scheduler_version(address)
    if theirs not in (None, ours):
        raise InputError(
            f"The scheduler at {address} runs Dask {theirs}, and does not work with this "
            f"machine's {ours}. Install the same version on every machine, such as: "
            f'pip install "dask[distributed]=={theirs}"'
        )


def _scheduler_version(address: str) -> str | None:
    """By one plain request, which every version answers. None if nothing does."""
    import asyncio

    from distributed.core import rpc
    from distributed.security import Security

    async def ask() -> str:
        credentials = Security().get_connection_args("client")
        async with rpc(address, timeout=SECOND_LOOK, connection_args=credentials) as scheduler:
            versions = await asyncio.wait_for(scheduler.versions(), SECOND_LOOK)
        return str(versions["packages"]["distributed"])

    # In a thread of its own, as a notebook's thread already runs an event loop.
    with suppress(Exception), ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, ask()).result()
    return None


def _patience() -> float | str:
    import dask.config

    return dask.config.get("distributed.comm.timeouts.connect", PATIENCE, dask.config.collect())
