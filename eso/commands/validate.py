"""`eso validate`: predictions against a table of laboratory tests."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eso.commands.batch import Jobs
from eso.commands.console import note, progress_bar, say
from eso.commands.options import destination
from eso.errors import InputError

if TYPE_CHECKING:
    from eso.validation.run import Prediction, Validation

MOST_LISTED = 10  # tests named on the terminal; the CSV file has them all


class Method(StrEnum):
    ASSESS = "assess"
    SIMULATE = "simulate"


def validate(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help="A CSV file with the columns h, d, b, a, fck, rho, fy and V, in mm, MPa and kN. "
            "Deep beams add w_tp and w_bp; corbels add column, and H for an outward force. "
            "Web steel is rho_v, fyv, rho_h and fyh.",
            show_default=False,
            readable=False,
        ),
    ],
    code: Annotated[
        list[str] | None,
        typer.Option(
            "--code",
            metavar="NAME",
            help='A design code, or "all". May be repeated.  [default: ACI 318-19]',
            show_default=False,
        ),
    ] = None,
    method: Annotated[
        Method, typer.Option("--method", case_sensitive=False, help="What predicts each test.")
    ] = Method.ASSESS,
    jobs: Jobs = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help="Folder to write to.  [default: results/<table's stem>]",
            show_default=False,
            readable=False,
        ),
    ] = None,
) -> None:
    """Compare predicted strengths with tests on deep beams or corbels."""
    from eso.batch.pools import cores
    from eso.report.validation import write_validation
    from eso.store.folder import check_destination, staged
    from eso.validation import run as validation
    from eso.validation.table import read_table

    codes = _codes(code or [], method)
    tests = read_table(table.expanduser())
    for remark in tests.notes:
        note(remark)
    folder = destination(table, out)
    check_destination(folder, result=False)
    found = []
    for name in codes:
        with progress_bar() as progress:
            found.append(validation.validate(tests.specimens, name, jobs or cores(), progress))
        _tell(found[-1])
    with staged(folder, add=True, manifest=".eso-validate.json") as stage:
        write_validation(found, stage.path)
    for remark in stage.notes:
        note(remark)
    say(f"Wrote {', '.join(sorted(path.name for path in stage.files))} to {folder}")
    if any(one.missing for one in found):
        raise typer.Exit(1)


def _codes(names: list[str], method: Method) -> list[str | None]:
    from eso.case.spelling import listed, recognise
    from eso.codes import CODES

    if method is Method.SIMULATE:
        if names:
            raise InputError("--code: a nonlinear analysis uses no design code. Leave it out.")
        return [None]
    codes = []
    for name in names or ["ACI 318-19"]:
        if (known := recognise(name, [*CODES, "all"])) is None:
            raise InputError(f'--code: "{name}" is not known. Use {listed([*CODES, "all"])}.')
        codes += list(CODES) if known == "all" else [known]
    return list(dict.fromkeys(codes))


def _tell(validation: Validation) -> None:
    from eso.report.validation import in_words

    say(f"{validation.title}, test / prediction: {in_words(validation)}")
    if flat := sum(prediction.flat for prediction in validation.predictions):
        say(f"  {flat} with a strut flatter than the code allows")
    _list(validation.unsafe)
    if validation.missing:
        say(f"  {len(validation.missing)} with no prediction, left out of those figures:")
        _list(validation.missing)


def _list(predictions: list[Prediction]) -> None:
    from eso.report.formatting import plain

    for prediction in predictions[:MOST_LISTED]:
        specimen = prediction.specimen
        ratio = "none" if prediction.ratio is None else f"{prediction.ratio:.2f}"
        name = plain(f"{specimen.series} {specimen.name}").strip()
        say(f"  {ratio}  {name} (line {specimen.line}): {prediction.governs}")
    if len(predictions) > MOST_LISTED:
        say(f"  and {len(predictions) - MOST_LISTED} more")
