"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from eso.commands.console import note

RESULTS = Path("results")

CaseFile = Annotated[
    Path,
    typer.Argument(
        metavar="CASE",
        help="A case file, or the name of a bundled case.",
        show_default=False,
        readable=False,
    ),
]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        "-o",
        metavar="DIR",
        help="Folder to write to.  [default: results/<case file's stem>]",
        show_default=False,
        readable=False,
    ),
]
NoFigures = Annotated[
    bool,
    typer.Option(
        "--no-figures",
        help="Leave out the figures, the report and the drawings. `eso plot` makes them later.",
    ),
]


def locate(case: Path) -> Path:
    """The file itself or, for a bare name that is not in the working folder, the bundled case."""
    from eso.case.bundled import find_case
    from eso.store.names import refuse_device

    refuse_device(case, "Rename the case file.")
    path, is_bundled = find_case(case.expanduser())
    if is_bundled:
        what = "cases" if path.is_dir() else "case"
        note(f"{case} is not in this folder. Using the bundled {what} {path.name}.")
    return path


def destination(case: Path, out: Path | None) -> Path:
    """The folder for the results of a case file."""
    from eso.store.names import safe_name

    return RESULTS / safe_name(case.stem) if out is None else out.expanduser()
