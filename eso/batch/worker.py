"""The process that computes cases: `python -m eso.batch.worker SCRATCH`.

It reads jobs from its standard input and answers on its standard output. It ends when its input
closes, even in the middle of a case, so that it never outlives a batch that was killed.
"""

import os
import pickle
import queue
import shutil
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from typing import BinaryIO

from eso.batch.model import Job, Reply
from eso.progress import Progress
from eso.store.error_messages import explain
from eso.store.saving import write_result

COMPILING = "compiling"


def compute(job: Job, scratch: Path, progress: Progress) -> Reply:
    from eso import pipeline

    result = getattr(pipeline, job.command)(job.case, progress)
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        write_result(result, Path(folder), job.figures)
        return Reply({path.name: path.read_bytes() for path in Path(folder).iterdir()})


def _take_streams() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes to where no library can print into them or, on Windows, block on them."""
    jobs, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return jobs, replies


def _listen(jobs: BinaryIO, waiting: queue.SimpleQueue[bytes], scratch: Path) -> None:
    try:
        while True:
            waiting.put(pickle.load(jobs))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)


def serve(scratch: Path) -> None:
    jobs, replies = _take_streams()
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs, waiting, scratch), daemon=True).start()

    def send(message: Reply | str) -> None:
        pickle.dump(message, replies)
        replies.flush()

    def progress(stage: str, done: float) -> None:
        if stage == COMPILING:
            send(stage)

    while True:
        job = waiting.get()
        try:
            reply = compute(pickle.loads(job), scratch, progress)
        except Exception as error:
            traceback.print_exc()
            reply = Reply(error=explain(error))
        send(reply)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
