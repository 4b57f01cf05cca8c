"""A process that does the editor's slow work, so that the page stays quick and a run can be ended.

A thread would not do: it cannot be stopped inside a solver, and it would share Python's lock with
the answers that follow a drag.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from eso.errors import InputError
from eso.store.error_messages import DEBUG, explain

Tell = Callable[[dict[str, Any]], None]
"""How a task reports its progress. It is the first argument of every task."""


class WorkerStopped(Exception):
    """The process ended before it answered."""


class Worker:
    """Starts when it is first needed, and again after it has been stopped."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._process: Any = None
        self._pipe: Any = None

    def call(self, task: Callable[..., Any], *arguments: Any, tell: Tell | None = None) -> Any:
        """`task(tell, *arguments)`, done in the process. Any failure is an `InputError`."""
        with self._turn:
            self.start()
            try:
                self._pipe.send((task, arguments))
                while (message := self._pipe.recv())[0] == "progress":
                    if tell:
                        tell(message[1])
            except (EOFError, OSError):
                self.stop()
                raise WorkerStopped from None
        if message[0] == "error":
            raise message[1]
        return message[1]

    def start(self) -> None:
        if self._process is not None and self._process.is_alive():
            return
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        process.start()
        far_end.close()
        self._process = process

    def stop(self) -> None:
        if (process := self._process) is not None:
            process.kill()
            process.join()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        while True:
            task, arguments = pipe.recv()
            pipe.send(_outcome(task, arguments, lambda news: pipe.send(("progress", news))))
    except (EOFError, OSError):
        return


def _outcome(task: Callable[..., Any], arguments: tuple[Any, ...], tell: Tell) -> tuple[str, Any]:
    try:
        return "answer", task(tell, *arguments)
    except InputError as error:
        return "error", error
    except Exception as error:
        if os.environ.get(DEBUG):
            traceback.print_exc()
        return "error", InputError(explain(error))


def _end_with_the_server() -> None:
    """Even if the server is killed, no solver is left running."""
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(1)
