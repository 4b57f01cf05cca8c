"""A batch for a Python program: the results come back as objects, and nothing is written."""

import io
import pickle
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait

from eso import pipeline
from eso.batch.model import Job, Reply
from eso.batch.pools import cores, local_pool
from eso.batch.run import POLL
from eso.case.model import Case
from eso.errors import InputError
from eso.progress import Progress, silent
from eso.result import ResultData
from eso.store.archive import read_archive
from eso.store.folder import ARRAYS

COMMANDS = ("run", "optimise", "check", "assess", "simulate")
STAGE = "cases"


def checked_command(command: str) -> str:
    name = "optimise" if command in ("optimise_topology", "optimize") else command
    if name not in COMMANDS:
        raise InputError(f"command={command!r} is unknown. Choose from {', '.join(COMMANDS)}.")
    return name


def compute_all(
    cases: Sequence[Case], command: str, jobs: int | None, progress: Progress
) -> list[ResultData]:
    """In the order of the cases. One that cannot be computed has the status "error"."""
    if jobs is not None and (isinstance(jobs, bool) or jobs != int(jobs) or jobs < 1):
        raise InputError(f"jobs={jobs!r} is not a number of processes. Give 1 or more, or None.")
    workers = min(int(jobs or cores()), len(cases))
    progress(STAGE, 0.0)
    if workers > 1:
        return _in_workers(cases, command, workers, progress)
    results = []
    for case in cases:
        try:
            results.append(getattr(pipeline, command)(case))
        except InputError as error:
            results.append(_error(case, command, str(error)))
        progress(STAGE, len(results) / len(cases))
    return results


def _in_workers(
    cases: Sequence[Case], command: str, workers: int, progress: Progress
) -> list[ResultData]:
    done: dict[int, ResultData] = {}
    with local_pool(workers, silent) as pool:
        sent: dict[Future[Reply], int] = {
            pool.submit(pickle.dumps(Job(case, command, figures=False))): number
            for number, case in enumerate(cases)
        }
        while sent:
            for future in wait(sent, POLL, FIRST_COMPLETED).done:
                number, reply = sent.pop(future), future.result()
                if reply.error:
                    done[number] = _error(cases[number], command, reply.error)
                else:
                    done[number] = read_archive(io.BytesIO(reply.files[ARRAYS]))
                progress(STAGE, len(done) / len(cases))
    return [done[number] for number in range(len(cases))]


def _error(case: Case, command: str, reason: str) -> ResultData:
    return ResultData(command, case, "error", reasons=(reason,))  # type: ignore[arg-type]
