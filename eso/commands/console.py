"""Text and progress on any terminal, pipe or code page."""

import codecs
import errno
import io
import os
import re
import shutil
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from eso.errors import InputError
from eso.progress import Progress

COMPILING = "Compiling the numerical kernels. This takes a while, and later runs skip it."
COMPILING_EVERY_TIME = (
    "Compiling the numerical kernels. No folder can keep them, so every run takes this long. "
    "Set NUMBA_CACHE_DIR to a folder that you can write, with a short path."
)
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SIGNS = {"≤": "<=", "≥": ">=", "−": "-", "√": "sqrt", "′": "'", "×": "x", "·": "*", "°": " deg"}

pressed = threading.Event()
"""Set once the user has pressed Ctrl-C."""


def _spelt(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return plain or character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def prepare_streams() -> None:
    """Spell out in ASCII whatever the terminal's code page lacks."""
    codecs.register_error("eso", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="eso")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # a windowed Python has no streams
        return
    try:
        # A name from a case file must not be able to steer the terminal.
        stream.write(_CONTROLS.sub(" ", text) + "\n")
        stream.flush()
    except OSError as error:
        # Discard the rest, or Python fails again when it flushes at exit.
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        # A reader such as `head` may leave early; Windows reports that as EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(f"The output could not be printed: {error.strerror}.") from error


def say(text: str = "") -> None:
    """Print a line of the command's answer."""
    _write(sys.stdout, text)


def screen_width() -> int | None:
    """None for a pipe or a file, whose reader expects whole lines."""
    if sys.stdout is None or not sys.stdout.isatty():
        return None
    return shutil.get_terminal_size().columns


def note(text: str) -> None:
    """Print a remark or an error, apart from the answer."""
    _write(sys.stderr, text)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that vanishes when the work ends. Without a terminal, only compiling is reported."""
    compiling = False

    with _bar() as show:

        def progress(stage: str, done: float) -> None:
            nonlocal compiling
            if pressed.is_set():
                raise KeyboardInterrupt
            if stage == "compiling" and not compiling:
                compiling = True
                note(_compiling_note())
            show(stage, done)

        yield progress


def _compiling_note() -> str:
    from fem.cache_folder import cache_folder

    return COMPILING if cache_folder() else COMPILING_EVERY_TIME


@contextmanager
def _bar() -> Iterator[Progress]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda stage, done: None
        return

    from rich import progress as rich
    from rich.console import Console

    columns = (
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
        rich.TimeElapsedColumn(),
    )
    with rich.Progress(
        *columns,
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=sys.stdout is not None and sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task("starting", total=1.0)
        # A full bar would stop the clock, though more stages follow.
        yield lambda stage, done: bar.update(task, description=stage, completed=min(done, 0.999))
