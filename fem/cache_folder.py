"""Where compiled kernels are kept: the first of several places that this user can write."""

import functools
import hashlib
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numba

HERE = Path(__file__).parent
# A kernel is compiled again when its own file changes, or one of these, which any kernel may call.
SHARED = ("jit.py", "fronts/*.py")
LONGEST_NAME = 64  # characters in the name of a file of the cache


@functools.cache
def cache_folder() -> Path | None:
    """None if no place can hold compiled kernels."""
    shared = b"".join(path.read_bytes() for files in SHARED for path in sorted(HERE.glob(files)))
    name = f"kernels-{hashlib.sha256(shared).hexdigest()[:10]}"
    return next((place / name for place in _places() if _can_hold(place / name)), None)


def _can_hold(folder: Path) -> bool:
    """Try the longest name, since Windows limits a whole path to 260 characters.

    `tempfile` will not do: on Windows it answers a refusal by trying other names for hours.
    """
    trial = folder / uuid.uuid4().hex.ljust(LONGEST_NAME, "_")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial.touch(exist_ok=False)
    except OSError:
        return False
    with suppress(OSError):  # a virus scanner may have it open
        trial.unlink()
    return True


def _places() -> Iterator[Path]:
    if chosen := getattr(numba.config, "CACHE_DIR", ""):
        yield Path(chosen)
    yield HERE / "__pycache__"
    with suppress(OSError, RuntimeError, ValueError):  # the account may have no folders of its own
        yield from _users_cache()
    with suppress(OSError):
        yield from _private_temporary_folder()


def _users_cache() -> Iterator[Path]:
    import platformdirs

    place = platformdirs.user_cache_path("eso-stm", appauthor=False, opinion=False)
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (`Path.home` raises if there is none)
    # A service account's home is often a name such as /nonexistent, which must not be created.
    if place.is_absolute() and (home.is_dir() or not place.is_relative_to(home)):
        yield place


def _private_temporary_folder() -> Iterator[Path]:
    user = os.getuid() if hasattr(os, "getuid") else None
    private = Path(tempfile.gettempdir()) / f"eso-stm-{user or 0}"
    private.mkdir(mode=0o700, exist_ok=True)
    # The cache is code: never load it from a folder that another user could have filled.
    status = private.lstat()
    if user is None or (status.st_uid == user and not status.st_mode & 0o022):
        yield private
