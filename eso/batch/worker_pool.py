"""Worker processes on this machine, one for each thread that asks for one.

A case never runs in the process that asked for it. So a crash, or a kill for want of memory,
costs that case alone, and a Dask worker's threads neither share Python's lock nor miss heartbeats.

loky and `concurrent.futures` do not keep these guarantees. One dead worker fails every case of
their pool, their workers go on computing after the batch has been killed, and they take the
terminal's Ctrl-C along with it.
"""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress

from eso.batch.model import Reply
from eso.store.error_messages import DEBUG

# Cases side by side use the cores better than threads within a case do.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)


class Worker:
    def __init__(self) -> None:
        self.scratch = tempfile.mkdtemp(prefix="eso-")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "eso.batch.worker", self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get(DEBUG) else subprocess.DEVNULL,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the batch, which then ends its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def do(self, job: bytes, tell: Callable[[str], None]) -> Reply:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()
            while isinstance(message := pickle.load(self.process.stdout), str):
                tell(message)
            return message
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            code = self.process.returncode
            how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            return Reply(error=f"Its worker {how}. If memory ran short, use fewer --jobs.")

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()  # type: ignore[union-attr]
        shutil.rmtree(self.scratch, ignore_errors=True)


class WorkerPool:
    """Workers that are kept between cases, since starting one takes about as long as a case."""

    def __init__(self, tell: Callable[[str], None] = lambda stage: None) -> None:
        self._tell = tell
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._stopped = False

    def do(self, job: bytes) -> Reply:
        with self._lock:
            if self._stopped:
                return Reply(error="The batch was stopped.")
            worker = self._free_worker()
            self._busy.add(worker)
        try:
            return worker.do(job, self._tell)
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)

    def _free_worker(self) -> Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.process.poll() is None:
                return worker
            worker.close()
        return Worker()

    def release(self) -> None:
        """End the workers that have nothing to do."""
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def stop(self) -> None:
        """Take no more jobs, and abandon those in hand."""
        with self._lock:
            self._stopped = True
            for worker in self._busy:
                worker.process.kill()
