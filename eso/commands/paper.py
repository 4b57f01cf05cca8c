"""`eso paper`: the study of Guan & Doh (2007) in one command."""

from pathlib import Path
from typing import Annotated

import typer

from eso.commands.batch import Force, Jobs, compute
from eso.commands.console import note, progress_bar, say
from eso.commands.figure_options import Dpi, Font, FontSize, Formats, Greyscale, NoTitle, Width
from eso.commands.options import RESULTS
from eso.errors import InputError

MANIFEST = ".eso-paper.json"


def paper(
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="Folder to write to.", readable=False)
    ] = RESULTS / "paper",
    formats: Formats = None,
    width: Width = "double",
    dpi: Dpi = 300,
    greyscale: Greyscale = False,
    no_title: NoTitle = False,
    font: Font = None,
    font_size: FontSize = None,
    jobs: Jobs = None,
    force: Force = False,
) -> None:
    """Repeat Guan & Doh (2007): its Tables 1 and 2, and its Figure 2.

    Designs the 14 Kong & Sharp beams with openings. The same command again only redraws.
    """
    from eso.batch.model import Settings
    from eso.batch.overview import write_overview
    from eso.batch.sources import items_of
    from eso.case.bundled import bundled_folder
    from eso.report import request
    from eso.report.paper import BEAMS, write_paper
    from eso.store import load_result
    from eso.store.folder import check_destination, staged

    options = request.page_options(width, dpi, greyscale, not no_title, font, font_size)
    settings = Settings(out.expanduser(), "run", figures=False, force=force)
    check_destination(settings.out, result=False)
    paths = [bundled_folder() / "kong-sharp" / f"O-0.3-{beam}.toml" for beam in BEAMS]
    with progress_bar() as progress:
        done = compute(items_of(paths, settings.out), settings, jobs, None, progress)
        overview = write_overview(done, settings, "Guan & Doh (2007)", None, progress)
        if lost := [outcome for outcome in done if not outcome.fingerprint]:
            raise InputError(
                f"{lost[0].item.label} has no result: {lost[0].row['message']} "
                "Give the same command again to do the rest."
            )
        progress("drawing", 0.0)
        folders = (settings.out / outcome.item.folder for outcome in done)
        results = dict(zip(BEAMS, map(load_result, folders), strict=True))
        with staged(settings.out, add=True, manifest=MANIFEST) as stage:
            write_paper(results, options, stage.path, [*map(str, formats or ())] or ["png"], dpi)
    for line in (*overview.notes, *stage.notes):
        note(line)
    for path in stage.files:
        say(str(path))
    raise typer.Exit(0 if all(outcome.status == "pass" for outcome in done) else 1)
