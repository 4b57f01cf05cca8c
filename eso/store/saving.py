"""From a result to its folder of files."""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from eso.store.folder import ARRAYS, RESULT, Stage, check_destination, digest, mark_summary, staged
from eso.version import __version__

if TYPE_CHECKING:
    from eso.case.model import Case
    from eso.report.files import Writer
    from eso.result import ResultData

TRUSS = "truss.toml"
STEEL = "steel.toml"


def save(
    result: ResultData,
    folder: str | Path,
    figures: bool = True,
    source: Path | None = None,
    helper: Writer | None = None,
) -> Stage:
    """Replace the folder's result with this one. `source` is the case file, which is kept."""
    folder = Path(folder).expanduser()
    check_destination(folder)
    with staged(folder, keep=[source] if source else []) as stage:
        write_result(result, stage.path, figures, helper)
        stage.source = (
            source_name(source, folder) if source else _stated_source(result.case, folder)
        )
        # A batch must not take a result for up to date that its case alone would not give.
        if result.evolution is None or not result.evolution.steered:
            stage.fingerprint = fingerprint(result.case, result.command, figures, result.version)
        mark_summary(folder, result.status)
    return stage


def _stated_source(case: Case, folder: Path) -> str:
    """The file that the case was read from or, if it is not there, whatever names the case."""
    stated = case.origin.source
    return source_name(Path(stated), folder) if os.path.isfile(stated) else stated  # noqa: PTH113


def write_result(
    result: ResultData, folder: Path, figures: bool, helper: Writer | None = None
) -> None:
    """Write every file of a result into an empty folder."""
    from eso.report.files import write_files
    from eso.store.archive import write_archive
    from eso.store.document import document

    taken = helper.begin(result) if helper and figures else ()
    write_archive(result, folder / ARRAYS)
    data = document(result) | {"arrays": {"file": ARRAYS, "sha256": digest(folder / ARRAYS)}}
    # Escaped to ASCII, the file reads alike whatever encoding a program assumes.
    (folder / RESULT).write_bytes(json.dumps(data, indent=1, allow_nan=False).encode() + b"\n")
    _write_cases(result, folder)
    write_files(result, folder, figures, helper, taken)


def _write_cases(result: ResultData, folder: Path) -> None:
    """The case again with its truss, and with its steel, for the user to edit."""
    if result.design is None:
        return
    from eso.case.write import case_toml
    from eso.design.existing import with_steel
    from eso.member.given_truss import with_truss

    trussed = with_truss(result.case, result.design.truss)
    # Steel that was designed for a truss that the program found does not suit the case's own.
    base = result.case.model_copy(update={"truss": None}) if result.extraction else result.case
    reinforced = with_steel(base, result.design)
    for name, case, purpose in (
        (TRUSS, trussed, f"its truss. Edit [truss], then: eso check {TRUSS}"),
        (STEEL, reinforced, f"its steel, for: eso assess {STEEL}, or: eso simulate {STEEL}"),
    ):
        (folder / name).write_bytes(f"# The case with {purpose}\n{case_toml(case)}".encode())


def fingerprint(case: Case, command: str, figures: bool, version: str = __version__) -> str:
    """Changes with anything that decides the files of a result."""
    settings = [version, command, figures, case.model_dump(mode="json")]
    return hashlib.sha256(json.dumps(settings).encode()).hexdigest()


def source_name(source: Path, folder: Path) -> str:
    """How a folder's manifest names a case file, so that the two can be moved together."""
    with suppress(ValueError):  # on another drive of Windows
        return Path(os.path.relpath(source.resolve(), folder.resolve())).as_posix()
    return source.resolve().as_posix()
