"""A lock on a folder, which the system releases however the process ends."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "win32":

    @contextmanager
    def locked(folder: Path) -> Iterator[None]:
        """Wait until no other process holds the folder, and hold it."""
        from filelock import FileLock

        # Windows cannot lock a folder, and a lock file inside it would litter the result.
        key = hashlib.sha256(os.fsencode(os.path.normcase(folder.resolve()))).hexdigest()
        with FileLock(Path(tempfile.gettempdir(), f"eso-{key[:24]}.lock")):
            yield

else:
    import fcntl

    @contextmanager
    def locked(folder: Path) -> Iterator[None]:
        """Wait until no other process holds the folder, and hold it."""
        # filelock needs a file. One in the folder would litter the result, and one in the
        # temporary folder would not hold off other users, containers or machines, as this does.
        handle = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
            yield
        finally:
            os.close(handle)
