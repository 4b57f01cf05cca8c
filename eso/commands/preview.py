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
    from eso.member.model import Member

MANIFEST = ".eso-preview.json"


def preview(case: CaseFile, out: Out = None) -> None:
    """Check a case, and draw its outline, mesh, loads and supports."""
    from eso.case.read import load_case
    from eso.case.validate import intended_command
    from eso.member.grid import optimiser_grid, region_images
    from eso.member.model import Member
    from eso.store.folder import check_destination, staged

    path = locate(case)
    member = Member(load_case(path, command="preview"))
    folder = destination(path, out)
    check_destination(folder, result=False)
    grid = optimiser_grid(member)
    solid = region_images(member, grid)[0] > 0

    from eso.report.preview import write_preview

    with staged(folder, add=True, manifest=MANIFEST) as stage:
        write_preview(member.case, stage.path, grid.xs, grid.ys, solid)
    for line in (*(f"Warning: {text}" for text in member.case.notes), *stage.notes):
        note(line)
    say(member.case.name or path.stem)
    for topic, text in _as_read(member, int(solid.sum())):
        say(f"  {topic:<10}{text}")
    say(f"Drew {', '.join(map(str, stage.files))}")
    if member.case.truss is not None and (fault := _truss_fault(member.case)):
        note(fault)
        raise typer.Exit(1)
    say(f"The case is valid. Next: eso {intended_command(member.case)} {typed(case)}")
    if member.case.bars and member.case.steel and member.case.web is None:
        say(f"Or, to keep its bars and add what is missing: eso run {typed(case)}")


def _truss_fault(case: "Case") -> str | None:
    """Found after drawing, since the picture is what helps to mend a truss."""
    from eso.member.given_truss import own_truss

    try:
        own_truss(case)
    except InputError as error:
        return str(error)
    return None


def _as_read(member: "Member", elements: int) -> Iterator[tuple[str, str]]:
    """The case in a few lines, with units, so that a slip shows."""
    from eso.case.mesh_size import element_size

    case, text = member.case, member.text
    count = len(case.geometry.openings)
    length, height = map(member.length, member.extent)
    thickness = " and ".join(member.length(zone.thickness) for zone in member.zones)
    openings = f"{count or 'no'} opening{'s' * (count != 1)}"
    yield "Member", f"{length} long, {height} high, {thickness} thick, {openings}"
    strength = f"fc = {text(case.concrete.fc, 'stress')}, " if case.concrete.fc else ""
    yield "Concrete", f"{strength}E = {text(case.elastic_modulus, 'stress')}"
    if case.steel is not None:
        cover = member.length(member.cover)
        yield "Steel", f"fy = {text(case.steel.fy, 'stress')}, cover {cover}, {case.design.code}"
    yield "Mesh", f"{elements:,} elements of about {member.length(element_size(case))}"
    for topic, lines in (("Springs", _springs(member)), ("Loads", _loads(member))):
        for number, line in enumerate(lines):
            yield "" if number else topic, line
    if case.has_patterns:
        patterned = sum(load.pattern for load in case.loads)
        count = len(member.combinations)
        yield "Patterns", f"{count} combinations in all, with {patterned} of the loads on or off"


def _springs(member: "Member") -> Iterator[str]:
    for support in member.supports:
        if support.stiffness is not None:
            stiffness = member.text(support.stiffness, "stiffness")
            yield f"{support.subject}: {stiffness} in {' and '.join(support.fix)}"


def _loads(member: "Member") -> Iterator[str]:
    """The total of each combination that the user named, and what acts on each section."""
    named = member.case.unpatterned_factors
    for c, name in enumerate(member.combinations):
        if name not in named:
            continue
        weight = member.self_weight[c]
        x, y = member.factored[:, c].sum(axis=0) - [0, weight]
        total = _force(member, x, y) if member.supports else "in balance"
        own = f"including {member.force(weight)} of self-weight" if weight else "no self-weight"
        yield f"{name}: {total} ({own})"
        for load, (x, y, moment) in zip(member.loads, member.actions[:, c], strict=True):
            if load.is_section and (x or y or moment):
                parts = [_force(member, x, y)] if x or y else []
                if moment:
                    sense = "anticlockwise" if moment > 0 else "clockwise"
                    parts.append(f"{member.text(abs(moment), 'moment')} {sense}")
                yield f"  {load.subject}, at {member.place(load.centre)}: {', '.join(parts)}"


def _force(member: "Member", x: float, y: float) -> str:
    parts = [f"{member.force(abs(y))} {'up' if y > 0 else 'down'}"]
    if abs(x) > 1e-9 * abs(y):
        parts.append(f"{member.force(abs(x))} to the {'right' if x > 0 else 'left'}")
    return ", ".join(parts)
