"""The quick answer to every change: what is wrong, where the concrete is, and the truss's forces.

Numbers are in the case's own units.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from eso.case.kinds import Kind
from eso.case.model import Case
from eso.case.read import examine
from eso.case.write import plain
from eso.editor.typed import quantities, units_of
from eso.editor.workspace import Edited
from eso.errors import InputError, InputIssue
from eso.member.given_truss import PosedTruss, posed, rounded, solved
from eso.member.model import Member
from eso.store.measure import Measure
from extract.statics import out_of_balance

Answer = dict[str, Any]

# A case with problems has None for its faulty keys, and may fail in any of these ways.
_INCOMPLETE = (AttributeError, TypeError, ValueError, AssertionError, shapely.errors.ShapelyError)


def read(edited: Edited) -> Answer:
    reading = examine(edited.data, folder=edited.folder, command="preview")
    case, unit = reading.case, Measure(units_of(edited.data))
    answer: Answer = {
        "problems": issues(reading.problems),
        "notes": issues(reading.notes),
        "quantities": quantities(edited.data),
        "drawing": None,
        "forces": None,
        **{key: [] for key in ("rings", "combinations", "totals", "factored", "moments", "guides")},
    }
    if case is None:
        return answer
    if not any(problem.path[:1] == ("geometry",) for problem in reading.problems):
        with suppress(*_INCOMPLETE):
            answer["rings"] = _rings(case, unit)
    with suppress(*_INCOMPLETE, KeyError):
        answer["drawing"] = shapes_of(case) if edited.data["geometry"]["dxf"] else None
    if reading.problems:
        return answer
    member, truss = Member(case), None
    answer |= _loads(member, unit)
    if case.truss is not None:
        try:
            truss = posed(case)
            answer["forces"] = _forces(truss, unit)
        except InputError as error:
            answer["problems"] = issues(error.problems)
    return answer | {"guides": _guides(member, truss, unit)}


def issues(problems: Iterable[InputIssue]) -> list[Answer]:
    return [{"path": list(p.path), "text": p.text, "remedy": p.remedy} for p in problems]


def shapes_of(case: Case) -> Answer:
    """The outline and the openings, as a case file would give them."""
    outline, *openings = (
        plain(shape, Kind("table", model=type(shape)), case.units)
        for shape in (case.geometry.outline, *case.geometry.openings)
    )
    return {"outline": outline, "openings": openings}


def _rings(case: Case, unit: Measure) -> list[Any]:
    rings = shapely.get_rings(shapely.orient_polygons(case.region))
    return [unit.length(shapely.get_coordinates(ring)[:-1]) for ring in rings]


def _loads(member: Member, unit: Measure) -> Answer:
    weight = np.outer(member.self_weight, [0.0, -1.0])
    return {
        "combinations": list(member.combinations),
        "totals": unit.force(member.factored.sum(axis=0) + weight),
        "factored": unit.force(member.factored),
        "moments": unit(member.moments, "moment"),
    }


def _guides(member: Member, truss: PosedTruss | None, unit: Measure) -> list[Answer]:
    """The line of action of each plate that has one."""
    takers = {
        bearing.subject: [truss.sharing.names[node] for node in np.flatnonzero(shares)]
        for bearing, shares in (truss.bearings if truss else [])
        if truss
    }
    return [
        {
            "name": bearing.subject,
            "point": unit.length(bearing.centre),
            "direction": unit(bearing.direction),
            "depth": unit.length(
                np.copysign(bearing.max_node_depth, bearing.direction @ bearing.normal)
            ),
            "nodes": takers.get(bearing.subject, []),
        }
        for bearing in (*member.supports, *member.loads)
        if bearing.is_plate and not bearing.is_section
    ]


def _forces(given: PosedTruss, unit: Measure) -> Answer:
    """A truss that does not balance gets the forces that come nearest, and what is left over."""
    balanced = rounded(given)
    truss = solved(balanced or given)
    reactions = np.zeros((len(given.member.supports), len(truss.forces), 2))
    for part in truss.reactions:
        reactions[part.source] += part.force
    left = out_of_balance(truss).swapaxes(0, 1)
    left[np.abs(left) <= given.tolerance[:, None]] = 0.0
    return {
        "members": dict(zip(truss.member_ids, unit.force(truss.forces.T), strict=True)),
        "reactions": unit.force(reactions),
        "residuals": {} if balanced else dict(zip(truss.node_ids, unit.force(left), strict=True)),
        "balanced": balanced is not None,
        "kinematic": bool(truss.mechanism),
    }
