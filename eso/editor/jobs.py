"""One long job at a time: started, watched and cancelled from the page."""

import secrets
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from eso.editor import tasks
from eso.editor.reading import issues
from eso.editor.typed import Data
from eso.editor.worker import Worker, WorkerStopped
from eso.editor.workspace import Edited
from eso.errors import InputError
from eso.optimise.model import Evolution
from eso.result import ResultData
from eso.store.error_messages import explain
from eso.store.folder import digest

Summary = Callable[[ResultData, str, Path, Sequence[Path]], Iterable[str]]
"""The lines that the command line prints for a result."""

DIED = "The calculation ended unexpectedly. If memory ran short, use a larger element size."


@dataclass
class Job:
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    news: dict[str, Any] = field(default_factory=lambda: {"state": "running"})
    files: dict[str, tuple[Path, str | None]] = field(default_factory=dict)  # with their digests
    cancelled: bool = False


class Jobs:
    def __init__(self, worker: Worker, summary: Summary) -> None:
        self._worker, self._summary = worker, summary
        self._lock = threading.RLock()
        self._jobs: dict[str, Job] = {}
        self._running: tuple[Job, threading.Thread] | None = None
        self._evolved: tuple[Data, Evolution | None] = ({}, None)

    def start(self, command: str, edited: Edited, folder: Path) -> str:
        """Any job that is under way is cancelled, since its tab may have been closed."""
        job = Job()
        thread = threading.Thread(target=self._do, args=(job, command, edited, folder), daemon=True)
        with self._lock:
            self.cancel()
            self._jobs[job.id], self._running = job, (job, thread)
            thread.start()
        return job.id

    def advise(self, edited: Edited) -> dict[str, Any]:
        """Remedies take several designs. They wait here, so that the next checks need not."""
        answer: dict[str, Any] = self._worker.call(tasks.advise, edited)
        return answer

    def news(self, name: str) -> dict[str, Any]:
        if name not in self._jobs:
            raise InputError("There is no such job.")
        return self._jobs[name].news

    def cancel(self, name: str | None = None) -> None:
        """The store undoes a result that was half written, when the folder is next used."""
        with self._lock:
            if self._running is None or name not in (None, self._running[0].id):
                return
            job, thread = self._running
            while job.news["state"] == "running" and thread.is_alive():
                job.cancelled = True
                self._worker.stop()
                thread.join(0.05)

    def file(self, name: str, file: str) -> Path | None:
        """A file that a job wrote, unless something else has taken its place since."""
        job = self._jobs.get(name)
        if job is None or file not in job.files:
            return None
        path, written = job.files[file]
        return path if written is not None and digest(path) == written else None

    def _do(self, job: Job, command: str, edited: Edited, folder: Path) -> None:
        def tell(news: dict[str, Any]) -> None:
            job.news = job.news | news

        member = _member(edited)
        try:
            if command == "run":
                answer, evolution = self._worker.call(tasks.run, edited, tell=tell)
                self._evolved = (member, evolution)
            else:
                evolution = self._evolved[1] if self._evolved[0] == member else None
                arguments = (edited, command, folder, evolution)
                result, stage = self._worker.call(tasks.report, *arguments, tell=tell)
                job.files = {path.name: (path, digest(path)) for path in stage.files}
                folder = stage.folder or folder
                answer = {
                    "status": result.status,
                    "lines": list(self._summary(result, folder.name, folder.absolute(), ())),
                    "notes": stage.notes,
                    "files": sorted(job.files),
                }
            job.news = {"state": "done", "answer": answer}
        except WorkerStopped:
            job.news = {"state": "cancelled"} if job.cancelled else _failure(InputError(DIED))
        except Exception as error:
            job.news = _failure(error)


def _member(edited: Edited) -> Data:
    """All that decides the topology."""
    others = ("truss", "name", "project")
    member = {key: value for key, value in edited.data.items() if key not in others}
    return {"case": member, "drawing": edited.drawing_version}


def _failure(error: Exception) -> dict[str, Any]:
    refusal = error if isinstance(error, InputError) else InputError(explain(error))
    return {"state": "failed", "message": str(refusal), "problems": issues(refusal.problems)}
