"""A helper process that shares one command's work, much of which is importing libraries.

    the command   imports the search, the report   finds the truss          tables, report, VTU
    its helper    imports the solver, optimises    imports, early figures   figures, PDF, DXF

The helper writes only in a temporary folder of its own, and hands back bytes. If it fails or dies,
the command does that work itself, so every error is met and reported in the usual way.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eso.progress import Progress

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

    from eso.case.model import Case
    from eso.optimise.model import Evolution
    from eso.optimise.steps import Hooks
    from eso.result import ResultData

REPORT_INTERVAL = 0.1  # seconds between the helper's reports of progress
PATIENCE = 1.0  # seconds for a helper to tidy up and end, before it is killed
LOST = (EOFError, OSError, pickle.PickleError)
# What the command writes itself, and the modules for that. The helper has both drawings, as they
# share the layout of the sheets.
OWN_PARTS = ("report", "vtu")
OWN_WRITERS = ("eso.report.figures.catalogue", "eso.report.page.report", "eso.report.vtu")


class Helper:
    """The command's end of the pipe."""

    def __init__(self, pipe: Connection, draws: bool) -> None:
        self._pipe = pipe
        self._unimported = list(OWN_WRITERS) if draws else []

    def evolve(self, case: Case, progress: Progress, hooks: Hooks | None) -> Evolution:
        """Its optimisation. The wait for that is spent on imports that the command will need."""
        while True:
            while self._unimported and not self._has_news():
                import_module(self._unimported.pop(0))
            if not isinstance(message := self._receive(), tuple):
                break
            progress(*message)
        if message is not None:
            return message
        from eso.optimise.run import evolve

        return evolve(case, progress, hooks)

    def begin(self, result: ResultData) -> Sequence[str]:
        """Set it writing. Returns the parts of `eso.report.files` that it has taken on."""
        from eso.report.files import parts_of

        taken = [part for part in parts_of(result) if part not in OWN_PARTS]
        _send_soon(self._pipe, (result, taken))
        return taken

    def files(self) -> dict[str, bytes] | None:
        """By name; None if it failed."""
        return self._receive()

    def _has_news(self) -> bool:
        try:
            return self._pipe.poll()
        except LOST:
            return True

    def _receive(self) -> Any:
        try:
            return self._pipe.recv()
        except LOST:
            return None


@contextmanager
def helper_for(case: Case, optimises: bool, draws: bool) -> Iterator[Helper | None]:
    """None if there is nothing to share, or no core or process to share it with."""
    started = _start(case, optimises, draws) if (optimises or draws) and _is_welcome() else None
    if started is None:
        yield None
        return
    process, pipe = started
    try:
        yield Helper(pipe, draws)
    finally:
        process.terminate()
        process.join(PATIENCE)
        process.kill()


def _is_welcome() -> bool:
    """Only in the program itself: another that calls a command has its own threads and plans."""
    from eso import commands
    from eso.batch.pools import cores

    return commands.owns_process and cores() > 1 and threading.active_count() == 1


def _start(case: Case, optimises: bool, draws: bool) -> tuple[Any, Connection] | None:
    # A fork shares what is imported already. It is unsafe on macOS, and Windows has none.
    forks = sys.platform == "linux"
    if forks and optimises and case.extract.ties == "any":  # that search uses the solver too
        import eso.optimise.run  # noqa: F401
    context: Any = multiprocessing.get_context("fork" if forks else "spawn")
    try:
        ours, theirs = context.Pipe()
        work = (theirs, ours if forks else None, case, optimises, draws)
        process = context.Process(target=_serve, args=work, daemon=True)
        process.start()
    except (OSError, ImportError):
        return None
    theirs.close()
    return process, ours


def _send_soon(pipe: Connection, message: object) -> threading.Thread:
    """A large message waits until it is read, and its sender has other things to do."""

    def send() -> None:
        with suppress(*LOST):
            pipe.send_bytes(content)

    content = pickle.dumps(message)
    thread = threading.Thread(target=send, daemon=True)
    thread.start()
    return thread


def _serve(
    pipe: Connection, other_end: Connection | None, case: Case, optimises: bool, draws: bool
) -> None:
    """Its whole life. It says nothing, and ends when the command closes the pipe."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        if other_end is not None:
            other_end.close()
        for stream in range(3):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        _help(pipe, case, optimises, draws)
    finally:
        os._exit(0)


def _help(pipe: Connection, case: Case, optimises: bool, draws: bool) -> None:
    from eso.result import ResultData

    evolution = None
    if optimises:
        from eso.optimise.run import evolve

        evolution = evolve(case, _relay(pipe))
        sending = _send_soon(pipe, evolution)
        if not draws:
            sending.join()
            return

    from eso.report.files import OF_THE_EVOLUTION, import_writers

    early = OF_THE_EVOLUTION if evolution is not None else ()
    files = _written(ResultData("optimise", case, "pass", evolution), early)
    import_writers()
    result, parts = pipe.recv()
    pipe.send(files | _written(result, [part for part in parts if part not in early]))


def _relay(pipe: Connection) -> Progress:
    last_stage, last_time = "", 0.0

    def progress(stage: str, done: float) -> None:
        nonlocal last_stage, last_time
        if stage != last_stage or time.monotonic() > last_time + REPORT_INTERVAL:
            last_stage, last_time = stage, time.monotonic()
            pipe.send((stage, done))

    return progress


def _written(result: ResultData, parts: Sequence[str]) -> dict[str, bytes]:
    from eso.report.files import write_parts

    with tempfile.TemporaryDirectory(prefix="eso-") as folder:
        return {path.name: path.read_bytes() for path in write_parts(result, Path(folder), parts)}
