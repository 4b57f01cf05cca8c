"""`eso plot`: figures, the report and exchange files from a saved result."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from eso.commands.console import note, say
from eso.errors import InputError

MANIFEST = ".eso-plot.json"  # in a folder other than the result's own


class Format(StrEnum):
    png = "png"
    pdf = "pdf"
    svg = "svg"


class Against(StrEnum):
    iteration = "iteration"
    volume = "volume"


def plot(
    results: Annotated[
        Path,
        typer.Argument(
            metavar="RESULTS", help="The folder of a result, or of a batch.", readable=False
        ),
    ],
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[WHAT]...",
            help="Figures: member, stresses, demand, history, topologies, topology, skeleton, "
            "truss, utilisation, reinforcement, overview, response, cracks, compression, "
            "bar-stresses. Other files: animation, report, drawing, dxf, vtu. Of a batch: plate.  "
            "[default: every figure]",
            show_default=False,
        ),
    ] = None,
    formats: Annotated[
        list[Format] | None,
        typer.Option(
            "--format", case_sensitive=False, help="May be given more than once.  [default: png]"
        ),
    ] = None,
    width: Annotated[
        str,
        typer.Option(metavar="WIDTH", help="single (88 mm), double (180 mm), or a width in mm."),
    ] = "double",
    dpi: Annotated[int, typer.Option(min=50, max=1200, help="Resolution of a PNG file.")] = 300,
    iteration: Annotated[
        int | None, typer.Option(metavar="N", help="Draw the topology at this iteration.")
    ] = None,
    volume: Annotated[
        float | None,
        typer.Option(metavar="FRACTION", help="Draw the topology at this volume, such as 0.45."),
    ] = None,
    combination: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw forces and stresses of this one alone.")
    ] = None,
    against: Annotated[
        Against, typer.Option(case_sensitive=False, help="The level axis of the history.")
    ] = Against.iteration,
    greyscale: Annotated[bool, typer.Option("--greyscale", help="Draw without colour.")] = False,
    no_title: Annotated[
        bool, typer.Option("--no-title", help="Leave out the case's name.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="PATH",
            help="Folder to write to or, for one figure, a file such as fig3.pdf.  "
            "[default: RESULTS]",
            readable=False,
        ),
    ] = None,
) -> None:
    """Draw figures from a saved result, without optimising again."""
    from eso.batch import overview
    from eso.report import request
    from eso.report.options import DOUBLE, Options
    from eso.store import folder as folders
    from eso.store import load_result

    points = request.width_in_points(width, dpi)
    source = results.expanduser()
    home = source.parent if source.is_file() else source
    write: Callable[[Path, list[str]], object]
    if (source / overview.MANIFEST).is_file() and not (source / folders.RESULT).exists():
        from eso.report.plate import write_plates

        chosen = (iteration, volume, combination) != (None, None, None) or points != DOUBLE
        if chosen or {name.strip().lower() for name in names or []} - {"plate"}:
            raise InputError(
                f"{results} holds a batch, whose one figure is the plate, at double width. "
                "For any other, give the folder of one case."
            )
        cases = request.batch_cases(source / overview.SUMMARY)
        loaded = ((label, load_result(source / folder)) for label, folder in cases)
        wanted, own_manifest = ["plate"], overview.MANIFEST
        write = partial(write_plates, loaded, greyscale=greyscale, dpi=dpi)
    else:
        result = load_result(results)
        options = Options(
            width=points,
            iteration=request.chosen_iteration(result, iteration, volume),
            combination=request.chosen_combination(result, combination),
            against="volume" if against is Against.volume else "iteration",
            title=not no_title,
            greyscale=greyscale,
        )
        wanted, own_manifest = request.chosen_names(result, names or [], options), folders.MANIFEST
        write = partial(request.write_chosen, result, wanted, options, dpi)

    folder = home if out is None else out.expanduser()
    suffixes = [str(suffix) for suffix in formats or []]
    file = request.named_file(folder, wanted, suffixes)
    if file is not None:
        folder, suffixes = folder.parent, [folder.suffix[1:].lower()]
    folders.check_destination(folder, result=False)
    # Beside their result, the files go with it when it is replaced, so that none is ever stale.
    manifest = own_manifest if folder.resolve() == home.resolve() else MANIFEST
    with folders.staged(folder, add=True, manifest=manifest) as stage:
        write(stage.path, suffixes or ["png"])
        if file is not None:
            request.rename_all(stage.path, file)
    for line in stage.notes:
        note(line)
    for path in stage.files:
        say(str(path))
