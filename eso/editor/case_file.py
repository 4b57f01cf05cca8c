"""One case file on disk: read as data, and written whole, never over a change made meanwhile."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from eso.case import limits
from eso.case.syntax import parse
from eso.case.text import read_text
from eso.editor.rewrite import rewritten
from eso.editor.typed import Data, respelt
from eso.errors import InputError

ABSENT = ""  # the version of a file that is not there


class Conflict(InputError):
    """The file on disk is not the one that the page started from."""


@dataclass(frozen=True)
class Contents:
    text: str
    data: Data
    version: str


def version_of(path: Path) -> str:
    """Changes whenever the file's bytes do."""
    try:
        with path.open("rb") as file:
            return hashlib.sha256(file.read(limits.FILE_BYTES + 1)).hexdigest()
    except FileNotFoundError:
        return ABSENT


def read(path: Path) -> Contents:
    """The version is taken first, so that a change during the reading shows as a conflict."""
    version = version_of(path) if path.is_file() else ABSENT
    text = read_text(path)[0]
    return Contents(text, respelt(parse(text, str(path))[0]), version)


def write(path: Path, data: Data, version: str, like: str) -> Contents:
    """Replace that version of the file, keeping the comments and layout of the text `like`."""
    text = rewritten(like, data)
    target = path.resolve()  # a link stays a link
    _expect(path, version)
    content = text.encode("utf-8", "replace")
    if version != ABSENT:
        if not os.access(target, os.W_OK):
            raise InputError(f"{path.name} is read-only. Save the case under another name.")
        if b"\r\n" in target.read_bytes().replace(b"\0", b""):
            content = content.replace(b"\n", b"\r\n")
    if len(content) > limits.FILE_BYTES:
        raise InputError(
            f"The case would be larger than {limits.FILE_BYTES // 1000} kB, the limit for a case "
            "file. Describe its curves with fewer points."
        )
    write_whole(target, content, check=lambda: _expect(path, version))
    return Contents(text, data, hashlib.sha256(content).hexdigest())


def write_whole(path: Path, content: bytes, check: Callable[[], None] = lambda: None) -> None:
    """A reader sees the old file or the new one. `check` may still stop it at the last moment."""
    spare = path.with_name(f".eso-saving-{uuid.uuid4().hex}")
    try:
        with spare.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, spare)
        check()
        spare.replace(path)
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"{path.name} was not saved, and is unchanged: {reason}.") from None
    finally:
        spare.unlink(missing_ok=True)


def _expect(path: Path, version: str) -> None:
    found = version_of(path)
    if found == version:
        return
    if version == ABSENT:
        raise Conflict(f"{path.name} already exists, and was left as it is. Choose another name.")
    change = "been moved or deleted" if found == ABSENT else "changed on disk"
    raise Conflict(f"{path.name} has {change} since you opened it. Nothing was written.")
