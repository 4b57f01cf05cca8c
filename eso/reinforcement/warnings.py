"""Warnings: what the engineer must see to, though no check fails."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from eso.checks.corbels import Corbel, pull_warnings
from eso.checks.joints import COLLINEAR, PlacedTruss
from eso.member.outline import band
from eso.reinforcement.model import BarRun
from eso.reinforcement.runs import Detailer, Run

FRICTION = 0.4  # shear over pressure, beyond which a steel plate may slide on concrete


def member_warnings(frame: PlacedTruss, corbels: list[Corbel]) -> list[str]:
    return [
        *mechanism_warnings(frame),
        *pull_warnings(frame),
        *_plates(frame),
        *_materials(frame),
    ]


def steel_warnings(detailer: Detailer, ties: Sequence[Run], runs: Sequence[BarRun]) -> list[str]:
    return [
        *_bare_plates(detailer, runs),
        *_crowding(detailer, runs),
        *_in_the_mesh(detailer, ties, runs),
        *_node_bond(detailer, ties),
    ]


def mechanism_warnings(frame: PlacedTruss) -> list[str]:
    if not frame.truss.mechanism or _is_patterned(frame):
        return []
    return [
        "The truss is a mechanism: it balances these loads, but not every other pattern of them. "
        "If the live loads can act separately, give each its own case and combine them in patterns."
    ]


def _is_patterned(frame: PlacedTruss) -> bool:
    """Whether the combinations vary the live loads among themselves, or there is nothing to vary.

    Loads that act the same way on the same plate count as one. A line load could act in part.
    """
    case, member = frame.member.case, frame.member
    places: dict[tuple[float, ...], list[int]] = {}
    for index, (bearing, forces) in enumerate(zip(member.loads, member.factored, strict=True)):
        largest = forces[np.hypot(*forces.T).argmax()]
        if largest.any():
            key = np.round([*bearing.centre, bearing.length, *largest / np.hypot(*largest)], 6)
            places.setdefault(tuple(key), []).append(index)
    sizes = {key: np.hypot(*member.factored[loads].sum(axis=0).T) for key, loads in places.items()}
    live = [
        key for key, loads in places.items() if any(case.loads[i].case != "dead" for i in loads)
    ]
    if len(live) != 1 or not member.loads[places[live[0]][0]].is_plate:
        return not live or _varies([sizes[key] for key in live])
    others = [size for key, size in sizes.items() if key != live[0]]
    others += [case.self_weight] * bool(case.self_weight.any())
    return not others or _varies([sizes[live[0]], *others])


def _varies(rows: list[np.ndarray]) -> bool:
    shares = [row / np.abs(row).max() for row in rows if row.any()]
    return any(not np.allclose(share, shares[0], atol=1e-6) for share in shares)


def _plates(frame: PlacedTruss) -> Iterator[str]:
    member = frame.member
    for plate in (plate for plate in frame.plates if plate.bearing.is_plate):
        bearing = plate.bearing
        push, shear = plate.total @ bearing.normal, np.abs(plate.total @ bearing.along)
        sliding = (shear > FRICTION * push + frame.zero) & (push > -frame.zero)
        if sliding.any():
            yield (
                f"The plate of {bearing.subject} carries "
                f"{member.force(shear[sliding].max())} along "
                "the face, too much for friction. Its studs or welds are not designed here."
            )
        # Spreading across the thickness at 1 in 2 splits the concrete, as in EN 1992-1-1 Eq. 6.58.
        splitting = push.max() * (1 - bearing.width / member.thickness) / 4
        if splitting > frame.zero.max():
            area = member.text(splitting / member.code.tie_stress().value, "area")
            yield (
                f"The plate of {bearing.subject} is narrower than the member, and splits it with "
                f"{member.force(splitting)}. Put {area} of bars across the thickness, within "
                f"{member.length(member.thickness)} of the plate; the schedule leaves them out."
            )


def _materials(frame: PlacedTruss) -> Iterator[str]:
    code = frame.member.code
    least, most = code.strengths
    if not least * (1 - 1e-9) <= code.fc <= most * (1 + 1e-9):
        limit = f"from {code.stress(least)}" if code.fc < least else f"up to {code.stress(most)}"
        yield f"fc is {code.stress(code.fc)}, but {code.name} covers concrete {limit}."
    if frame.member.case.design.compression_steel and code.compression_steel_stress() is None:
        yield f"{code.name} gives no credit for compression steel, so none was added."


def _nodes(frame: PlacedTruss, nodes: Sequence[int]) -> str:
    names = [frame.truss.node_ids[node] for node in sorted(set(nodes))]
    return f"node{'s' * (len(names) > 1)} {', '.join(names)}"


def _bare_plates(detailer: Detailer, runs: Sequence[BarRun]) -> Iterator[str]:
    frame = detailer.frame
    ends = (end for run in runs for end in run.anchorages)
    if bare := [end.node for end in ends if end.plate and end.plate[1] >= frame.member.thickness]:
        yield (
            f"Anchor plates as wide as the member have no cover ({_nodes(frame, bare)}). "
            "Protect them from corrosion and fire."
        )


def _crowding(detailer: Detailer, runs: Sequence[BarRun]) -> Iterator[str]:
    """Bars that cross at a node pass between one another, and through any plate in their way."""
    frame, crowded, slotted = detailer.frame, [], []
    for node in range(len(frame.truss.nodes)):
        meeting = [run for run in runs if node in run.nodes]
        across = sum(run.per_layer * run.diameter for run in meeting)
        if len(meeting) > 1 and across > detailer.cage.width:
            crowded.append(node)
    for run, other in itertools.permutations(runs, 2):
        for end in (end for end in run.anchorages if end.plate):
            assert end.plate is not None
            height, _, thickness = end.plate
            plate = band(np.array([end.end, end.end + thickness * end.direction]), height)
            half = ((other.layers - 1) * other.pitch + other.diameter) / 2
            if shapely.Polygon(plate).distance(shapely.LineString(other.points)) < half:
                slotted.append(end.node)
    if crowded:
        yield (
            f"The bars that meet at {_nodes(frame, crowded)} are together wider than the cage, so "
            "they cannot pass one another. Thicken the member, or set a larger tie_bar."
        )
    if slotted:
        yield f"Other bars run through an anchor plate ({_nodes(frame, slotted)}): slot it."


def _in_the_mesh(detailer: Detailer, ties: Sequence[Run], runs: Sequence[BarRun]) -> Iterator[str]:
    inner = detailer.cage.inner
    marks = [
        run.mark
        for tie, run in zip(ties, runs, strict=False)
        if detailer.slopes(tie.chain)
        and run.per_layer > max(inner.most_per_layer(tie.layout.size), 1)
    ]
    if marks:
        yield (
            f"The sloping bars {', '.join(marks)} fill the width of the cage. Lap the horizontal "
            "web bars inside them where the two cross."
        )


def _node_bond(detailer: Detailer, ties: Sequence[Run]) -> Iterator[str]:
    frame, code, short = detailer.frame, detailer.code, []
    for run in ties if code.node_bond_clause else ():
        for curve, pair in zip(run.curves, itertools.pairwise(run.chain.members), strict=True):
            node = curve.bend.node
            change = np.abs(np.diff(np.maximum(frame.forces[:, pair], 0))).max()
            length = sum(detailer.zones.ahead(node, member) for member in pair)
            bond = length * detailer.bond_rate(run.layout, node, frame.axes[pair[0]])
            if curve.bend.angle <= COLLINEAR and change > bond + frame.zero.max():
                short.append(node)
    if short:
        yield (
            f"The force in the bars through {_nodes(frame, short)} changes by more than bond "
            f"passes within the nodal zone (see {code.name} {code.node_bond_clause}). The bars "
            "run on at full size, and shed the rest beyond the node."
        )
