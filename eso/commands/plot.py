"""`eso plot`: figures, the report and exchange files from a saved result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eso.commands.console import note, say
from eso.commands.figure_options import Dpi, Font, FontSize, Formats, Greyscale, NoTitle, Width
from eso.errors import InputError

if TYPE_CHECKING:
    from eso.report.options import Options

MANIFEST = ".eso-plot.json"  # in a folder other than the result's own

Writer = Callable[[Path, list[str]], object]  # takes the folder and the formats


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
            "bar-stresses. Other files: animation, report, drawing, dxf, vtu. One index alone: "
            "pi_d, pi_vm, compliance. Further folders may come first. Of several results or a "
            "batch: plate, or overlays of history, pi_d, pi_vm, compliance, response.  "
            "[default: every figure]",
            show_default=False,
        ),
    ] = None,
    formats: Formats = None,
    width: Width = "double",
    dpi: Dpi = 300,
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
    greyscale: Greyscale = False,
    no_title: NoTitle = False,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="In place of the case's name.")
    ] = None,
    labels: Annotated[
        list[str] | None,
        typer.Option("--label", metavar="TEXT", help="A curve's name. Give one for each result."),
    ] = None,
    xlabel: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The name of a chart's level axis.")
    ] = None,
    ylabel: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The name of its upright axis.")
    ] = None,
    xlim: Annotated[
        str | None, typer.Option(metavar="FROM,TO", help="The limits of a chart's level axis.")
    ] = None,
    ylim: Annotated[
        str | None, typer.Option(metavar="FROM,TO", help="The limits of its upright axis.")
    ] = None,
    font: Font = None,
    font_size: FontSize = None,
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
    """Draw figures from saved results, without optimising again.

    \b
    eso plot results/beam history truss --format pdf
    eso plot results/beam-1 results/beam-2 history --against volume --out fig3.eps
    """
    from eso.batch import overview
    from eso.report import request
    from eso.report.options import AxisChoice
    from eso.store import folder as folders
    from eso.store import load_result

    options = replace(
        request.page_options(width, dpi, greyscale, not no_title, font, font_size),
        against="volume" if against is Against.volume else "iteration",
        heading=title,
        labels=tuple(labels or ()),
        x_axis=AxisChoice(xlabel, request.axis_limits("--xlim", xlim)),
        y_axis=AxisChoice(ylabel, request.axis_limits("--ylim", ylim)),
    )
    sources, names = _folders_and_names(results, names or [])
    home = sources[0].parent if sources[0].is_file() else sources[0]
    write: Writer
    if len(sources) > 1 or _is_batch(sources[0]) or _results_in(sources[0]):
        if (iteration, volume, combination) != (None, None, None):
            raise InputError(
                "--iteration, --volume and --combination are for one result. "
                "Give the folder of one case."
            )
        wanted, write = _of_several(sources, names, options, dpi)
        own_manifest = overview.MANIFEST if _is_batch(home) else MANIFEST
        if len(sources) > 1:  # the figure belongs to none of them
            home, own_manifest = Path(), MANIFEST
    else:
        result = load_result(results)
        options = replace(
            options,
            iteration=request.chosen_iteration(result, iteration, volume),
            combination=request.chosen_combination(result, combination),
        )
        request.checked_labels(labels, [result.case.name])
        wanted, own_manifest = request.chosen_names(result, names, options), folders.MANIFEST
        write = partial(request.write_chosen, result, wanted, options, dpi)
    request.check_chart_options(wanted, options)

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


def _folders_and_names(first: Path, words: Sequence[str]) -> tuple[list[Path], list[str]]:
    """A word is a further folder if it holds results, or is written as a path."""
    from eso.store.folder import RESULT

    folders, names = [first.expanduser()], []
    for word in words:
        path = Path(word).expanduser()
        if len(path.parts) > 1 or (path / RESULT).is_file() or _is_batch(path):
            folders.append(path)
        else:
            names.append(word)
    return folders, names


def _is_batch(folder: Path) -> bool:
    from eso.batch.overview import MANIFEST
    from eso.store.folder import RESULT

    return (folder / MANIFEST).is_file() and not (folder / RESULT).exists()


def _results_in(folder: Path) -> list[Path]:
    """The results that separate commands left side by side, in a folder that is not one itself."""
    from eso.batch.sources import naturally
    from eso.store.folder import ARRAYS, RESULT

    if (folder / RESULT).exists() or (folder / ARRAYS).exists():
        return []
    return [file.parent for file in sorted(folder.glob(f"[!.]*/{RESULT}"), key=naturally)]


def _of_several(
    sources: Sequence[Path], names: Sequence[str], options: Options, dpi: float
) -> tuple[list[str], Writer]:
    from eso.batch.overview import SUMMARY
    from eso.report import request
    from eso.report.figures.overlay import OVERLAID
    from eso.report.options import DOUBLE
    from eso.store import load_result

    try:
        offered = ["plate", *OVERLAID]
        wanted = request.check_names(names or ["plate"], offered, "A set of results")
    except InputError as error:
        raise InputError(f"{error} For any other, give the folder of one case.") from None
    if "plate" in wanted and (options.width, options.zoom) != (DOUBLE, 1):
        raise InputError("The plate has one size. Leave out --width and --font-size.")
    cases: list[tuple[str, Path]] = []
    for source in sources:
        if _is_batch(source):
            rows = request.batch_cases(source / SUMMARY)
            cases += [(label, source / folder) for label, folder in rows]
        elif within := _results_in(source):
            cases += [(folder.name, folder) for folder in within]
        else:
            cases.append(((source.parent if source.is_file() else source).resolve().name, source))
    labels = request.checked_labels(options.labels or None, [label for label, _ in cases])
    folders = [folder for _, folder in cases]

    def loaded() -> zip:
        return zip(labels, map(load_result, folders), strict=True)

    return wanted, partial(request.write_overlaid, loaded, wanted, options, dpi)
