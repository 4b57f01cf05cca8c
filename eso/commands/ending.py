"""However a command ends, it ends with an exit status and at most one message."""

import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from eso.commands import FAULT, INTERRUPTED, REFUSED
from eso.commands.console import note, pressed
from eso.errors import InputError
from eso.store.error_messages import DEBUG, explain


def exit_status(command: Callable[[], object]) -> int:
    with _watching_ctrl_c():
        try:
            command()
            status = 0
        except SystemExit as ending:
            status = ending.code if isinstance(ending.code, int) else int(bool(ending.code))
        except KeyboardInterrupt:
            status = INTERRUPTED
        except Exception as error:
            # Compiled code and imports turn Ctrl-C into errors of their own.
            status = INTERRUPTED if pressed.is_set() else _report(error)
        if status == INTERRUPTED:
            _last_words("Interrupted. Finished results are kept, and nothing is half written.")
    return status


def _report(error: Exception) -> int:
    if os.environ.get(DEBUG):
        _last_words("".join(traceback.format_exception(error)).rstrip())
    if isinstance(error, InputError | OSError | MemoryError):
        _last_words(f"Error: {explain(error)}")
        return REFUSED
    _last_words(f"Error: {explain(error)} Set {DEBUG}=1 for the details to report.")
    return FAULT


def _last_words(text: str) -> None:
    with suppress(OSError):
        note(text)


@contextmanager
def _watching_ctrl_c() -> Iterator[None]:
    """Remember Ctrl-C, which Python drops if it lands in a callback of the compiler."""

    def interrupt(number: int, frame: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    def dropped(event: Any) -> None:
        if not pressed.is_set():
            hook(event)

    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    hook, sys.unraisablehook = sys.unraisablehook, dropped
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = hook
        pressed.clear()
