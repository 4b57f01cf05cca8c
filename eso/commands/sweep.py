"""`eso sweep`: one case, with some of its keys varied."""

from pathlib import Path
from typing import Annotated

import typer

from eso.commands.batch import Command, CommandOption, Force, Jobs, NoFigures, Scheduler, carry_out
from eso.commands.options import CaseFile, destination, locate
from eso.errors import InputError

USUAL_PLOTS = {
    Command.RUN: ("pi_d", "tie_work", "steel_mass"),
    Command.OPTIMISE: ("pi_d", "volume_fraction"),
    Command.CHECK: ("steel_mass", "utilisation"),
    Command.ASSESS: ("load_factor",),
    Command.SIMULATE: ("load_factor",),
}


def sweep(
    case: CaseFile,
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary",
            metavar="KEY=VALUES",
            help="A key of the case, and a list A,B,C or a range FIRST:LAST:STEP. KEY+= shifts "
            "and KEY*= scales. Keys joined by ; change in step. Repeat it for every combination. "
            "pair.x, .y, .width, .height, .a1, .a2, .k1 and .k2 change two mirrored openings.",
            show_default=False,
        ),
    ],
    plot: Annotated[
        list[str] | None,
        typer.Option(
            "--plot",
            metavar="COLUMN",
            help="A column of summary.csv to plot against the first key. May be repeated.",
            show_default=False,
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help="Folder to write to.  [default: results/<case file's stem>-sweep]",
            show_default=False,
            readable=False,
        ),
    ] = None,
    command: CommandOption = Command.RUN,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    no_figures: NoFigures = False,
) -> None:
    """Vary keys of a case, and plot results against them.

    \b
    eso sweep O-0.3-16 --vary pair.y=175:575:50
    eso sweep O-0.3-16 --vary "load[*].force*=1:2:0.25"
    eso sweep beam.toml --vary concrete.fc=25,30,40 --vary optimise.method=eso,beso
    """
    from eso.batch.model import Settings
    from eso.batch.overview import Plots
    from eso.batch.rows import NUMBERS
    from eso.batch.sweep import axis_label, read_axes, sweep_items
    from eso.case.read import load_case

    results = tuple(dict.fromkeys(name.lower() for name in plot or USUAL_PLOTS[command]))
    for name in results:
        if name not in NUMBERS:
            raise InputError(f"--plot {name}: choose from {', '.join(NUMBERS)}.")
    axes = read_axes(vary)
    path = locate(case)
    base = load_case(path)
    folder = destination(path.with_name(f"{path.stem}-sweep.toml"), out)
    first, *others = (axis[0] for axis in axes)
    carry_out(
        sweep_items(base, path, axes),
        Settings(folder, command.value, not no_figures, force),
        jobs,
        scheduler,
        f"Sweep of {base.name or path.stem}",
        Plots(results, first.title, axis_label(first, base), tuple(v.title for v in others)),
    )
