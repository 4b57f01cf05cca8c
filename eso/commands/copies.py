"""Give the user files to edit, without ever replacing one of theirs."""

import os
from collections.abc import Mapping
from pathlib import Path

from eso.errors import InputError


def write_new(files: Mapping[Path, bytes]) -> list[Path]:
    """Write them all or none. Returns those written: a file that is already the same is left."""
    from eso.store.folder import check_destination
    from eso.store.names import refuse_unusable

    for path in files:
        refuse_unusable(path, "Choose another name.")
    fresh = {path: content for path, content in files.items() if not os.path.lexists(path)}
    for path, content in files.items():
        if path not in fresh and not (path.is_file() and path.read_bytes() == content):
            raise InputError(
                f"{path} already exists, and was left as it is. Move it, or write somewhere else."
            )
    for path in fresh:
        check_destination(path.parent, result=False)
    written = []
    try:
        for path, content in fresh.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(content)
    except BaseException:
        for path in written:
            path.unlink(missing_ok=True)
        raise
    return written


def typed(path: Path) -> str:
    """The path as it is typed in a shell."""
    return f'"{path}"' if set(str(path)) & set(" &()';") else str(path)
