"""Warnings: what the engineer must see to, though no check fails."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from eso.checks.corbels import pull_warnings
from eso.checks.joints import PlacedTruss
from eso.member.outline import band
from eso.reinforcement.groups import Group
from eso.reinforcement.main_bars import Detailer
from eso.reinforcement.model import BarRun

DEAD = ("dead", None)  # a load without a case is given as it acts, and not as a live load
FRICTION = 0.4  # shear over pressure, beyond which a steel plate may slide on concrete


def member_warnings(placed: PlacedTruss) -> list[str]:
    return [
        *mechanism_warnings(placed),
        *pull_warnings(placed),
        *_plates(placed),
        *_materials(placed),
    ]


def steel_warnings(
    detailer: Detailer, groups: Sequence[Group], runs: Sequence[BarRun]
) -> list[str]:
    """The first of the runs are those of the groups."""
    return [
        *_bare_plates(detailer.placed, groups),
        *_slots(detailer.placed, groups, runs),
        *_bearings_at_tips(detailer.placed, groups),
        *_node_bond(detailer, groups),
    ]


def mechanism_warnings(placed: PlacedTruss) -> list[str]:
    if not placed.truss.mechanism or _is_patterned(placed):
        return []
    return [
        "The truss is kinematic: it is in equilibrium for these loads, but not for every other "
        "pattern of them. If the live loads can act separately, set pattern = true on each."
    ]


def _is_patterned(placed: PlacedTruss) -> bool:
    """Whether the combinations vary the live loads among themselves, or there is nothing to vary.

    Loads that act the same way on the same plate count as one. A line load could act in part.
    """
    case, member = placed.member.case, placed.member
    places: dict[tuple[float, ...], list[int]] = {}
    for index, (bearing, forces) in enumerate(zip(member.loads, member.factored, strict=True)):
        largest = forces[np.hypot(*forces.T).argmax()]
        if largest.any():
            key = np.round([*bearing.centre, bearing.length, *largest / np.hypot(*largest)], 6)
            places.setdefault(tuple(key), []).append(index)
    sizes = {key: np.hypot(*member.factored[loads].sum(axis=0).T) for key, loads in places.items()}
    live = [
        key for key, loads in places.items() if any(case.loads[i].case not in DEAD for i in loads)
    ]
    if len(live) != 1 or not member.loads[places[live[0]][0]].is_plate:
        return not live or _varies([sizes[key] for key in live])
    others = [size for key, size in sizes.items() if key != live[0]]
    others += [case.self_weight] * bool(case.self_weight.any())
    return not others or _varies([sizes[live[0]], *others])


def _varies(rows: list[np.ndarray]) -> bool:
    shares = [row / np.abs(row).max() for row in rows if row.any()]
    return any(not np.allclose(share, shares[0], atol=1e-6) for share in shares)


def _plates(placed: PlacedTruss) -> Iterator[str]:
    member = placed.member
    for plate in (
        plate for plate in placed.plates if plate.bearing.is_plate and not plate.bearing.inside
    ):
        bearing = plate.bearing
        # Friction that is given as a load on a support has that support's reaction to press it.
        total = sum(p.total for p in placed.plates if np.allclose(p.bearing.ends, bearing.ends))
        push, shear = total @ bearing.normal, np.abs(total @ bearing.along)
        sliding = (shear > FRICTION * push + placed.zero) & (push > -placed.zero)
        if sliding.any():
            yield (
                f"The plate of {bearing.subject} carries "
                f"{member.force(shear[sliding].max())} along "
                "the face, too much for friction. Its studs or welds are not designed here."
            )


def _materials(placed: PlacedTruss) -> Iterator[str]:
    code = placed.member.code
    if code.fc > (strongest := code.strengths[1]) * (1 + 1e-9):
        limit = code.stress(strongest)
        yield f"fc is {code.stress(code.fc)}, but {code.name} covers concrete up to {limit}."
    if placed.member.case.design.compression_steel and code.compression_steel_stress() is None:
        yield f"{code.name} gives no credit for compression steel, so none was added."


def _nodes(placed: PlacedTruss, nodes: Sequence[int]) -> str:
    names = [placed.truss.node_ids[node] for node in sorted(set(nodes))]
    return f"node{'s' * (len(names) > 1)} {', '.join(names)}"


def _bare_plates(placed: PlacedTruss, groups: Sequence[Group]) -> Iterator[str]:
    bare = [
        end.anchorage.node
        for group in groups
        for end in group.endings
        if end.anchorage.plate and end.anchorage.plate[1] >= group.space.thickness
    ]
    if bare:
        yield (
            f"Anchor plates as wide as the member have no cover ({_nodes(placed, bare)}). "
            "Protect them from corrosion and fire."
        )


def _slots(placed: PlacedTruss, groups: Sequence[Group], runs: Sequence[BarRun]) -> Iterator[str]:
    slotted = []
    for run, other in itertools.permutations(runs[: len(groups)], 2):
        for end in (end for end in run.anchorages if end.plate):
            assert end.plate is not None
            height, _, thickness = end.plate
            plate = band(np.array([end.end, end.end + thickness * end.direction]), height)
            half = ((other.layers - 1) * other.pitch + other.diameter) / 2
            if shapely.Polygon(plate).distance(shapely.LineString(other.points)) < half:
                slotted.append(end.node)
    if slotted:
        yield f"Other bars run through an anchor plate ({_nodes(placed, slotted)}): slot it."


def _bearings_at_tips(placed: PlacedTruss, groups: Sequence[Group]) -> Iterator[str]:
    for group in groups:
        for end, found in zip(group.ends, group.endings, strict=True):
            anchor = found.anchorage.end - end.direction * group.layout.size.diameter
            if end.is_tip and (anchor - end.at) @ end.direction < end.straight - 1.0:
                yield (
                    f"The bearing at {placed.member.place(end.at)} reaches past the anchor of the "
                    f"main bars, at {placed.member.place(anchor)}, and is counted only up to "
                    "there. Chamfer the edge, or keep the pad behind that line."
                )


def _node_bond(detailer: Detailer, groups: Sequence[Group]) -> Iterator[str]:
    placed, code, zones, short = detailer.placed, detailer.code, detailer.site.zones, []
    for group in groups if code.node_bond_clause else ():
        for pair in (
            pair for leg in group.task.line.legs for pair in itertools.pairwise(leg.members)
        ):
            first, second = (set(placed.truss.members[member].tolist()) for member in pair)
            for node in first & second:
                change = np.abs(np.diff(np.maximum(placed.forces[:, pair], 0))).max()
                length = sum(zones.ahead(node, member) for member in pair)
                length = max(length, detailer.site.stirrup_bands.get(node, 0.0))
                at, along = placed.truss.nodes[node], placed.axes[pair[0]]
                if (
                    change
                    > length * detailer.bond_rate(group.space, group.layout, at, along)
                    + placed.zero.max()
                ):
                    short.append(node)
    if short:
        yield (
            f"The force in the bars through {_nodes(placed, short)} changes by more than bond "
            f"passes within the nodal zone (see {code.name} {code.node_bond_clause}). The bars "
            "run on at full size, and shed the rest beyond the node."
        )
