"""`eso preview`: check a case and draw it, without optimising."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from eso.commands.console import note, say
from eso.commands.copies import typed
from eso.commands.options import CaseFile, Out, destination, locate
from eso.errors import InputError

if TYPE_CHECKING:
    from eso.case.model import Case

MANIFEST = ".eso-preview.json"


def preview(case: CaseFile, out: Out = None) -> None:
    """Check a case, and draw its outline, mesh, loads and supports."""
    from eso.case.read import load_case
    from eso.case.validate import intended_command
    from eso.member.grid import optimiser_grid, region_images
    from eso.member.model import Member
    from eso.store.folder import check_destination, staged

    path = locate(case)
    member = load_case(path, command="preview")
    folder = destination(path, out)
    check_destination(folder, result=False)
    grid = optimiser_grid(Member(member))
    solid = region_images(Member(member), grid)[0] > 0

    from eso.report.preview import write_preview

    with staged(folder, add=True, manifest=MANIFEST) as stage:
        write_preview(member, stage.path, grid.xs, grid.ys, solid)
    for line in (*(f"Warning: {text}" for text in member.notes), *stage.notes):
        note(line)
    say(member.name or path.stem)
    for topic, text in _as_read(member, int(solid.sum())):
        say(f"  {topic:<10}{text}")
    say(f"Drew {', '.join(map(str, stage.files))}")
    command = intended_command(member)
    if member.truss is not None and (fault := _truss_fault(member)):
        note(fault)
        raise typer.Exit(1)
    say(f"The case is valid. Next: eso {command} {typed(case)}")


def _truss_fault(case: "Case") -> str | None:
    """Found after drawing, since the picture is what helps to mend a truss."""
    from eso.member.given_truss import own_truss

    try:
        own_truss(case)
    except InputError as error:
        return str(error)
    return None


def _as_read(case: "Case", elements: int) -> Iterator[tuple[str, str]]:
    """The case in a few lines, with units, so that a slip shows."""
    import numpy as np

    from eso.case.mesh_size import element_size
    from eso.case.provisions import cover_of
    from eso.units import show

    def shown(value: float, dimension: str = "length") -> str:
        return show(value, case.units, dimension)

    left, bottom, right, top = case.region.bounds
    count = len(case.geometry.openings)
    size = f"{shown(right - left)} long, {shown(top - bottom)} high"
    openings = f"{count or 'no'} opening{'s' * (count != 1)}"
    yield "Member", f"{size}, {shown(case.geometry.thickness)} thick, {openings}"
    strength = f"fc = {shown(case.concrete.fc, 'stress')}, " if case.concrete.fc else ""
    yield "Concrete", f"{strength}E = {shown(case.elastic_modulus, 'stress')}"
    if case.steel is not None:
        cover = shown(cover_of(case))
        yield "Steel", f"fy = {shown(case.steel.fy, 'stress')}, cover {cover}, {case.design.code}"
    yield "Mesh", f"{elements:,} elements of about {shown(element_size(case))}"
    totals = sum(map(case.factored, case.loads), np.outer(case.self_weight, [0.0, -1.0]))
    topic = "Loads"
    for name, (x, y), weight in zip(case.combination_names, totals, case.self_weight, strict=True):
        parts = [f"{shown(abs(y), 'force')} {'up' if y > 0 else 'down'}"]
        if abs(x) > 1e-9 * abs(y):
            parts.append(f"{shown(abs(x), 'force')} to the {'right' if x > 0 else 'left'}")
        own = f"including {shown(weight, 'force')} of self-weight" if weight else "no self-weight"
        yield topic, f"{name}: {', '.join(parts)} ({own})"
        topic = ""
