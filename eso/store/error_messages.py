"""What went wrong, in words for the user."""

import os
from pathlib import Path

from eso.errors import InputError
from eso.store.folder import DISK_FULL, WORK

DEBUG = "ESO_DEBUG"  # the environment variable that brings tracebacks back


def explain(error: BaseException) -> str:
    """One line for each thing that is wrong."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use a larger element_size, or fewer --jobs."
    if not isinstance(error, OSError):
        detail = " ".join(str(error).split())[:300]
        return f"eso-stm met a fault of its own ({type(error).__name__}: {detail})."
    if error.errno in DISK_FULL:
        return (
            "The disk is full. Earlier results are unchanged. "
            "Free some space, or choose another folder with --out."
        )
    problem = error.strerror or str(error)
    if not isinstance(error.filename, str | bytes | os.PathLike):
        return f"{problem}."
    parts = Path(os.fsdecode(error.filename)).parts
    place = Path(*parts[: parts.index(WORK)] if WORK in parts else parts)
    busy = getattr(error, "winerror", None) == 32
    return f"{place}: {problem}." + (" Close it and try again." if busy else "")
