"""The `eso` command. Its imports come late, so that even an early Ctrl-C gives no traceback."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from eso import commands


def execute(arguments: Sequence[str]) -> int:
    """Carry out a command line, and return its exit status."""
    from eso.commands.console import prepare_streams
    from eso.commands.ending import exit_status

    def command() -> None:
        from eso.commands.app import dispatch

        dispatch(arguments)

    prepare_streams()
    return exit_status(command)


def main() -> NoReturn:
    gc.set_threshold(100_000)  # by default, collections take a tenth of a run, mostly in imports
    # No matrix here is large enough for BLAS's threads, which spin on the other cores as they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    commands.owns_process = True
    try:
        status = execute(sys.argv[1:])
    except KeyboardInterrupt:
        status = commands.INTERRUPTED
    gc.freeze()  # or Python spends tenths of a second collecting numba's objects as it exits
    sys.exit(status)
