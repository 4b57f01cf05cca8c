"""Tied bars along the struts that have too little concrete."""

import numpy as np

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.concrete import ConcreteChecks, check_concrete
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Strut
from eso.checks.ties import clearance
from eso.checks.zones import Zones
from eso.codes.base import WebSteel
from eso.reinforcement.anchorage.base import AnchorageSpace, End
from eso.reinforcement.anchorage.choice import ending
from eso.reinforcement.runs import Chain, Run

MOST_STEEL = 0.04  # of a strut's section: half the limit for columns, which leaves room for laps
ROUNDS = 6  # a narrower strut has a longer body, which may meet a face that the wider one missed
LEAST_BARS = 4  # one in each corner of the links

COMPRESSION = (
    "Compression bars follow a summary of ACI 318-25 23.6. Under EN, FIP and AS, their stress is "
    "that at the concrete's crushing strain."
)


def with_compression_steel(
    frame: PlacedTruss, web: WebSteel, cage: BarSpace
) -> tuple[ConcreteChecks, dict[int, BarGroup]]:
    """Nodes get no help from the bars, so only a strut's own checks call for them."""
    stress = frame.member.code.compression_steel_stress()
    steel, layouts = np.zeros(len(frame.lengths)), dict[int, BarGroup]()
    concrete = check_concrete(frame, web)
    for _ in range(ROUNDS if stress and frame.member.case.design.compression_steel else 0):
        assert stress is not None
        lacking = np.zeros(len(steel))
        for check in concrete.checks:
            if check.kind is CheckKind.STRUT and not check.ok:
                member = check.members[0]
                lacking[member] = max(lacking[member], check.demand - check.capacity)
        if not lacking.any():
            break
        for member in np.flatnonzero(lacking).tolist():
            area = (steel[member] + lacking[member]) / stress.value
            layouts[member] = _layout(cage, area, clearance(frame, member))
            steel[member] = layouts[member].area * stress.value
        concrete = check_concrete(frame, web, steel)
    return concrete, layouts


def _layout(cage: BarSpace, area: float, room: float) -> BarGroup:
    """The lightest that fits, and of the smallest bars, which are the easiest to anchor."""
    layouts = [
        cage.layout(found.size, found.per_layer, max(found.layers, LEAST_BARS // 2))
        for found in cage.layouts(area)
    ]
    return min(layouts, key=lambda x: (max(cage.depth(x), room), x.area, x.size.diameter))


def compression_run(
    concrete: ConcreteChecks, zones: Zones, anchors: AnchorageSpace, strut: Strut, layout: BarGroup
) -> Run:
    frame, endings = zones.placed, []
    nodes = tuple(frame.truss.members[strut.member].tolist())
    for node in nodes:
        out = -frame.leaving(strut.member, node)
        ahead = max(zones.extent(node, -out), _unaided_length(concrete, strut, node))
        end = End(
            node, strut.member, out, -anchors.strength(layout), ahead, zones.extent(node, out)
        )
        endings.append(ending(anchors, end, layout))
    return Run(Chain(nodes, (strut.member,)), layout, (), (endings[0], endings[1]))


def _unaided_length(concrete: ConcreteChecks, strut: Strut, node: int) -> float:
    """How far from this node the concrete alone carries the strut, while its bars take up load."""
    frame = concrete.nodes.placed
    width = strut.force / (strut.stress * frame.member.thickness)
    steel = (width - strut.width) * strut.stress * frame.member.thickness
    ends = [c for c in concrete.checks if c.node == node and c.members == (strut.member,)]
    at_plate = any(joints[node].seats for joints in frame.joints)
    if at_plate and any(
        c.subject.startswith("strut") and c.demand > c.capacity - steel for c in ends
    ):
        return 0.0
    onward, half = frame.leaving(strut.member, node), frame.lengths[strut.member] / 2
    start = frame.truss.nodes[node] + onward * min(width / 2, half)
    return float(min(width / 2 + frame.member.concrete.reach(start, onward, width / 2), half))


def ratio_check(frame: PlacedTruss, strut: Strut, layout: BarGroup) -> Check:
    member, stress = frame.member, frame.member.code.compression_steel_stress()
    assert stress is not None
    section = member.thickness * min(strut.room, strut.force / (strut.stress * member.thickness))
    return Check(
        kind=CheckKind.DETAILING,
        subject=f"strut {frame.ids[strut.member]}",
        title=f"compression bars ({layout.label}, at {stress.substituted})",
        clause=stress.clause,
        formula=f"A's ≤ {MOST_STEEL:g} Acs",
        substituted=f"{member.text(layout.area, 'area')} ≤ {MOST_STEEL:g} × "
        f"{member.text(section, 'area')}",
        demand=layout.area,
        capacity=MOST_STEEL * section,
        dimension="area",
        group="detailing",
        members=(strut.member,),
        remedy="Bars cannot make up for so much concrete: thicken the member.",
    )
