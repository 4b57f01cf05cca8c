"""Every check of the concrete: struts, nodes and bearings. It chooses no bars."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.faces import Bands
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Strut, Tie, Topic
from eso.checks.nodes import Nodes
from eso.checks.struts import Prism, body, prisms, size_strut
from eso.codes.base import WebSteel
from eso.member.outline import band
from extract.truss import Floats

MAXIMUM_OVERLAP = 0.5  # share of the smaller of two struts' bodies that may lie in the other


@dataclass(frozen=True)
class ConcreteChecks:
    nodes: Nodes
    prisms: dict[tuple[int, int], Prism]  # by combination and member
    struts: tuple[Strut, ...]
    checks: tuple[Check, ...]  # those of the group "strength" are linear in the load
    unconfirmed: tuple[str, ...]
    web: WebSteel
    steel: Floats


def check_concrete(
    placed: PlacedTruss, web: WebSteel, steel: Floats | None = None, bands: Bands | None = None
) -> ConcreteChecks:
    """With the factors that this web steel earns, which may be none.

    `steel` is the force that compression bars carry in each member.
    """
    nodes = Nodes(placed, web, bands)
    steel = np.zeros(len(placed.lengths)) if steel is None else steel
    found = prisms(placed, web, nodes.stresses["strut"], steel)
    by_member = itertools.groupby(found.values(), key=lambda prism: prism.member)
    sized = [size_strut(placed, max(group, key=lambda p: p.width)) for _, group in by_member]
    struts = tuple(strut for strut, _ in sized)
    pressures = nodes.worst_pressures(found)
    checks = [
        *(pressure.check(placed) for pressure in pressures),
        *(check for _, check in sized),
        *_overlaps(placed, struts),
        *_corners(placed, struts),
    ]
    stresses = [p.stress for p in pressures] + [prism.own for prism in found.values()]
    unconfirmed = tuple(dict.fromkeys(note for stress in stresses for note in stress.unconfirmed))
    return ConcreteChecks(nodes, found, struts, tidy(checks), unconfirmed, web, steel)


def tidy(checks: Iterable[Check]) -> tuple[Check, ...]:
    """A check that passes needs no remedy."""
    return tuple(replace(check, remedy="") if check.ok else check for check in checks)


def worst_or_failing(checks: list[Check]) -> list[Check]:
    """All that fail or, if none does, the one that comes nearest."""
    failing = [check for check in checks if not check.ok]
    return failing or sorted(checks, key=lambda check: -check.utilisation)[:1]


def reversal_checks(placed: PlacedTruss, struts: Iterable[Strut], ties: list[Tie]) -> list[Check]:
    """A member that reverses has one width, its tie's if that is more. It must be free as well."""
    bands = {tie.member: tie.width for tie in ties}
    own = tuple(struts)
    if all(bands.get(strut.member, 0.0) <= strut.width for strut in own):
        return []
    wide = tuple(replace(s, width=max(s.width, bands.get(s.member, 0.0))) for s in own)
    found = [*_overlaps(placed, wide), *_corners(placed, wide)]
    return [
        replace(check, title=f"{check.title}, with the width of its bars")
        for check in found
        if not check.ok
    ]


def _overlaps(placed: PlacedTruss, struts: tuple[Strut, ...]) -> list[Check]:
    """Struts that act together may neither cross nor share their concrete."""
    if len(struts) < 2:
        return []
    members = np.array([strut.member for strut in struts])
    corners = [
        band(body(placed, s.member, s.width), max(s.width, placed.member.tolerance)) for s in struts
    ]
    bodies, axes = shapely.polygons(corners), shapely.linestrings(placed.ends[members])
    acting = (placed.forces[:, members] < 0).astype(int)
    first, second = np.nonzero(np.triu(acting.T @ acting, 1))
    ends = placed.truss.members[members]
    joined = (ends[first][:, :, None] == ends[second][:, None, :]).any(axis=(1, 2))
    crossing = shapely.intersects(axes[first], axes[second]) & ~joined
    near = crossing | shapely.intersects(bodies[first], bodies[second])
    checks = []
    for a, b, crosses in zip(first[near], second[near], crossing[near], strict=True):
        shared = bodies[a].intersection(bodies[b]).area
        smaller = min(bodies[a].area, bodies[b].area)
        share = 1.0 if crosses or smaller == 0 else shared / smaller
        other = placed.ids[members[b]]
        checks.append(
            Check(
                subject=f"strut {placed.ids[members[a]]}",
                title=f"{'crossing' if crosses else 'overlap with'} strut {other}",
                clause="audit",
                formula="struts meet only at nodes: shared area / smaller body ≤ 0.5",
                substituted="their axes cross" if crosses else f"{share:.3g} ≤ {MAXIMUM_OVERLAP:g}",
                demand=share,
                capacity=MAXIMUM_OVERLAP,
                dimension="ratio",
                combination=placed.combinations[int((acting[:, a] * acting[:, b]).argmax())],
                group="audit",
                members=(int(members[a]), int(members[b])),
                remedy="Add a node where they cross."
                if crosses
                else "Merge the two struts, or move them apart.",
                kind=CheckKind.AUDIT,
                topic=Topic.OVERLAP,
            )
        )
    return worst_or_failing(checks)


def _corners(placed: PlacedTruss, struts: tuple[Strut, ...]) -> list[Check]:
    """Where struts turn round the corner of an opening, it must not bite into their node."""
    member, widths = placed.member, {strut.member: strut.width for strut in struts}
    if not member.case.geometry.openings:
        return []
    holes = shapely.union_all([shape.polygon for shape in member.case.geometry.openings])
    distances = shapely.distance(holes, shapely.points(placed.truss.nodes))
    checks = []
    for node, distance in enumerate(distances.tolist()):
        width, combination = max(
            (sorted([0.0, 0.0, *(widths[arm.member] for arm in joints[node].struts)])[-2], c)
            for c, joints in enumerate(placed.joints)
        )
        if width:
            checks.append(
                Check(
                    subject=placed.node_name(node),
                    title="clearance to an opening",
                    clause="audit",
                    formula="half the width of its second widest strut ≤ distance to the opening",
                    substituted=f"{member.length(width)} / 2 ≤ {member.length(distance)}",
                    demand=width / 2,
                    capacity=distance,
                    dimension="length",
                    combination=placed.combinations[combination],
                    group="audit",
                    node=node,
                    remedy=f"Move the node at {member.place(placed.truss.nodes[node])} "
                    f"{member.length(width / 2 - distance)} further from the opening.",
                    kind=CheckKind.AUDIT,
                    topic=Topic.OPENING_CLEARANCE,
                )
            )
    return worst_or_failing(checks)
