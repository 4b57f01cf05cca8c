"""The commands that take one case."""

from pathlib import Path
from typing import Annotated, Any

import typer

from eso.commands.console import note, progress_bar, say, screen_width
from eso.commands.options import CaseFile, NoFigures, Out, destination, locate
from eso.errors import InputError

Topology = Annotated[
    Path | None,
    typer.Option(
        "--topology",
        metavar="FILE",
        help="Skip the optimiser, and take the topology from a .npy array of densities or from a "
        "picture with the material dark. It spans the outline's bounding box.",
        show_default=False,
        readable=False,
    ),
]
Start = Annotated[
    Path | None,
    typer.Option(
        "--start",
        metavar="FILE",
        help="Optimise from this topology, a .npy array or a picture.",
        show_default=False,
        readable=False,
    ),
]


def run(
    case: CaseFile,
    out: Out = None,
    no_figures: NoFigures = False,
    topology: Topology = None,
    start: Start = None,
) -> None:
    """Optimise, extract a truss, size it, check it and report."""
    _carry_out("run", case, out, not no_figures, topology=topology, start=start)


def optimise(
    case: CaseFile, out: Out = None, no_figures: NoFigures = False, start: Start = None
) -> None:
    """Find the topology alone."""
    _carry_out("optimise", case, out, not no_figures, start=start)


def check(case: CaseFile, out: Out = None, no_figures: NoFigures = False) -> None:
    """Size and check the case's own [truss]."""
    _carry_out("check", case, out, not no_figures)


def assess(case: CaseFile, out: Out = None, no_figures: NoFigures = False) -> None:
    """Find the strut-and-tie capacity with the given bars."""
    _carry_out("assess", case, out, not no_figures)


def simulate(case: CaseFile, out: Out = None, no_figures: NoFigures = False) -> None:
    """Load to failure, with the given or the designed bars."""
    _carry_out("simulate", case, out, not no_figures)


def _carry_out(
    command: str, name: Path, out: Path | None, figures: bool, **topologies: Path | None
) -> None:
    from eso.case.read import load_case
    from eso.commands.second_core import helper_for
    from eso.commands.summary import summary
    from eso.store import save
    from eso.store.folder import check_destination

    path = locate(name)
    if path.is_dir():
        raise InputError(f"{name} is a folder. Name one case file, or use: eso batch {name}")
    case = load_case(path, command=command)
    folder = destination(path, out)
    check_destination(folder)

    given = _hooks(topologies)
    optimises = command == "run" and not given
    with helper_for(case, optimises, figures) as helper, progress_bar() as progress:
        from eso import pipeline

        if helper and optimises:
            given = {"optimiser": helper.evolve}
        try:
            result = getattr(pipeline, command)(case, progress, **given)
        except InputError as error:
            raise InputError(f"{path}: {error}") if path.name not in str(error) else error from None
        progress("drawing" if figures else "saving", 0.0)
        replaced = _other_source(folder, path)
        stage = save(result, folder, figures, path, helper)

    if replaced:
        note(f"{folder} held the result of {replaced}, which this one has replaced.")
    for line in stage.notes:
        note(line)
    for line in summary(result, path.stem, stage.folder or folder, stage.files, screen_width()):
        say(line)
    raise typer.Exit(0 if result.status == "pass" else 1)


def _hooks(topologies: dict[str, Any]) -> dict[str, Any]:
    """The pipeline's argument, if the command was given a topology."""
    if not any(topologies.values()):
        return {}
    from eso.optimise.steps import Hooks

    return {"hooks": Hooks(**topologies)}


def _other_source(folder: Path, path: Path) -> Path | None:
    """The case file whose result is in the folder, unless it is this one."""
    from eso.store.folder import read_manifest

    source = read_manifest(folder).source
    earlier = (folder.resolve() / source).resolve()
    return earlier if source and earlier != path.resolve() else None
