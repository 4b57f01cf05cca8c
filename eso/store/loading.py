"""From a saved folder back to a result."""

from __future__ import annotations

import json
import zipfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eso.errors import InputError
from eso.store.folder import ARRAYS, RESULT, digest, read_manifest, recover
from eso.version import __version__

if TYPE_CHECKING:
    from eso.result import ResultData

FORMAT = 1
AGAIN = "Restore it from a copy, or run the case again."
UPGRADE = "Upgrade with: pip install --upgrade eso-stm"
_DAMAGE = (
    ValueError,
    TypeError,
    LookupError,
    EOFError,
    RecursionError,
    zipfile.BadZipFile,
    zlib.error,
)


def load_result(path: str | Path) -> ResultData:
    """The result saved in a folder. `path` is the folder or its `result.json`."""
    from eso.case.issues import Origin
    from eso.store.archive import read_archive

    path = Path(path).expanduser()
    file = path if path.is_file() else path / RESULT
    data = read_document(file.with_name(RESULT) if file.name == ARRAYS else file)
    arrays = file.with_name(ARRAYS)
    if not arrays.is_file():
        raise InputError(f"{arrays} is missing, and {RESULT} cannot be loaded without it. {AGAIN}")
    found = digest(arrays.resolve())
    if found is None:
        raise InputError(f"{arrays} cannot be read. Close any program that has it open.")
    if found != data["arrays"].get("sha256"):
        raise InputError(f"{arrays} is damaged, or belongs to another result. {AGAIN}")
    try:
        result = read_archive(arrays)
    except _DAMAGE as error:
        raise InputError(
            f"{arrays} was saved by eso-stm {data.get('version')} and cannot be read by this "
            f"version, {__version__}. {UPGRADE}"
        ) from error
    if data.get("status") != result.status:
        raise InputError(f"{file} has been changed: its status was {result.status!r}. {AGAIN}")
    # The report names the case file. The result itself is the same whatever that was called.
    result.case._origin = Origin(Path(read_manifest(file.parent).source).name)
    return result


def read_document(file: Path) -> dict[str, Any]:
    """What a `result.json` holds."""
    recover(file.parent)
    try:
        data = json.loads(file.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"There is no saved result at {file.parent}. Give a folder that holds a {RESULT}."
        ) from None
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        if file.suffix.lower() != ".json":
            raise InputError(
                f"{file} is not a saved result. Give a folder that holds a {RESULT}."
            ) from error
        raise InputError(f"{file} is damaged: it is not whole JSON. {AGAIN}") from error

    number = data.get("format") if isinstance(data, dict) else None
    if isinstance(number, int) and number > FORMAT:
        raise InputError(
            f"{file} has format {number}, from a newer eso-stm. "
            f"This one, {__version__}, reads up to format {FORMAT}. {UPGRADE}"
        )
    if number not in range(1, FORMAT + 1) or not isinstance(data.get("arrays"), dict):
        raise InputError(f"{file} is not a result that eso-stm saved.")
    return data
