"""The editor's server, on this machine's loopback address alone."""

import os
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from threadpoolctl import threadpool_limits

from eso.editor import tasks
from eso.editor.guard import LOOPBACK, Guard, new_token
from eso.editor.jobs import Jobs, Summary
from eso.editor.routes import application
from eso.editor.worker import Worker, WorkerStopped
from eso.editor.workspace import Workspace
from eso.errors import InputError

# A browser keeps a page's storage by port, so the same one is tried first each time.
USUAL_PORT = 8642


class Server:
    """It listens as soon as it is made, and answers once it runs."""

    def __init__(
        self,
        workspace: Workspace,
        summary: Summary,
        port: int | None = None,
        workers: tuple[Worker, Worker] | None = None,
    ) -> None:
        """One worker makes the checks, and the other does long jobs. Given ones are not ended."""
        self.socket = _listening(port)
        self.port, token = self.socket.getsockname()[1], new_token()
        self.url = f"http://{LOOPBACK}:{self.port}/{token}/"
        checker, runner = workers or (Worker(), Worker())
        self._checker, self._own_workers = checker, () if workers else (checker, runner)
        self._jobs = Jobs(runner, summary)
        config = uvicorn.Config(
            Guard(application(token, workspace, checker, self._jobs), self.port, token),
            log_config=None,
            log_level="critical",
            access_log=False,  # the address holds the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self, announce: Callable[[], None] = lambda: None) -> None:
        """Until Ctrl-C or `stop`."""
        try:
            # A truss's matrices are small, and more threads only delay their answers.
            with suppress(KeyboardInterrupt), threadpool_limits(1):
                announce()
                threading.Thread(target=self._warm_up, daemon=True).start()
                self._uvicorn.run([self.socket])
        finally:
            self._jobs.cancel()
            for worker in self._own_workers:
                worker.stop()
            self.socket.close()

    def _warm_up(self) -> None:
        """The checker loads the engine while the browser opens, and not at the first drag."""
        with suppress(InputError, WorkerStopped):
            self._checker.call(tasks.warm_up)

    def stop(self) -> None:
        self._uvicorn.should_exit = True


def _listening(port: int | None) -> socket.socket:
    # asyncio turns off Nagle's delay, of 40 ms an answer, only if the protocol is stated.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((LOOPBACK, USUAL_PORT if port is None else port))
        listener.listen()
    except OSError as error:
        listener.close()
        if port is None:
            return _listening(0)
        reason = os.strerror(error.errno).lower() if error.errno else error
        raise InputError(
            f"Port {port} cannot be used: {reason}. Choose another with --port, or --port 0."
        ) from None
    return listener
