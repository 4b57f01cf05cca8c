"""Tied bars along the struts that have too little concrete."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.concrete import ConcreteChecks, check_concrete
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Strut
from eso.checks.ties import Need, fit_checks, rooms, thickness_along
from eso.reinforcement.anchorage.base import End, Site
from eso.reinforcement.anchorage.choice import ending
from eso.reinforcement.groups import Group, Task, layers_of
from eso.reinforcement.lines import BarLine, Straight
from eso.reinforcement.links import round_compression_bars
from eso.reinforcement.model import Bar
from eso.reinforcement.placing import find_lanes, spread
from extract.truss import Floats

MOST_STEEL = 0.04  # of a strut's section: half the limit for columns, which leaves room for laps
ROUNDS = 6  # a narrower strut has a longer body, which may meet a face that the wider one missed
LEAST_BARS = 4  # one in each corner of the links

COMPRESSION = (
    "Compression bars follow a summary of ACI 318-25 23.6. Under EN, FIP and AS, their stress is "
    "that at the concrete's crushing strain."
)


def with_compression_steel(
    placed: PlacedTruss, spaces: Sequence[BarSpace], given: Floats
) -> tuple[ConcreteChecks, dict[int, BarGroup]]:
    """Nodes get no help from the bars, so only a strut's own checks call for them.

    `given` is the force that the case's own tied bars carry in each member.
    """
    member, by_thickness = placed.member, {space.thickness: space for space in spaces}
    stress, web = member.code.compression_steel_stress(), member.code.minimum_web(member.thickness)
    steel, layouts = np.zeros(len(placed.lengths)), dict[int, BarGroup]()
    concrete = check_concrete(placed, web, given)
    for _ in range(ROUNDS if stress and member.case.design.compression_steel else 0):
        assert stress is not None
        lacking = np.zeros(len(steel))
        for check in concrete.checks:
            if check.kind is CheckKind.STRUT and not check.ok:
                index = check.members[0]
                lacking[index] = max(lacking[index], check.demand - check.capacity)
        if not lacking.any():
            break
        for index in np.flatnonzero(lacking).tolist():
            space = by_thickness[thickness_along(member, placed.ends[index])]
            space = space.within(space.usual_stirrup.diameter, space.usual_stirrup.diameter)
            area = (steel[index] + lacking[index]) / stress.value
            layouts[index] = _layout(space, area, rooms(space, placed.ends[index])[0])
            steel[index] = layouts[index].area * stress.value
        concrete = check_concrete(placed, web, given + steel)
    return concrete, layouts


def _layout(space: BarSpace, area: float, room: float) -> BarGroup:
    """The lightest that fits, and of the smallest bars, which are the easiest to anchor."""
    layouts = [
        space.layout(found.size, found.per_layer, max(found.layers, LEAST_BARS // 2))
        for found in space.layouts(area)
    ]
    return min(
        layouts, key=lambda x: (max(space.depth(x), room), x.area, x.size.diameter, x.layers)
    )


def compression_group(
    site: Site, concrete: ConcreteChecks, strut: Strut, layout: BarGroup
) -> tuple[Group, list[Bar], list[Check]]:
    """The bars along one strut, the stirrups round them, and their checks."""
    placed, zones, index = site.placed, site.zones, strut.member
    axis, nodes = placed.ends[index], tuple(placed.truss.members[index].tolist())
    space, ends = site.spaces[thickness_along(site.member, axis)][0], []
    for node, at in zip(nodes, axis, strict=True):
        out = -placed.leaving(index, node)
        ahead = max(zones.extent(node, -out), _unaided_length(concrete, strut, node))
        force, length = -site.strength(layout), float(placed.lengths[index])
        ends.append(End(node, index, at, out, force, ahead, zones.extent(node, out), length))
    first, last = (ending(site, space, end, layout) for end in ends)
    layers, diameter = layers_of(layout, axis, [], first, last), layout.size.diameter
    half = (space.width - diameter) / 2
    lines = [bar.points for bar in layers]
    blocked = site.placing.blocked(lines, diameter, diameter)
    lanes = find_lanes(blocked, layout.per_layer, half, diameter, space.closest(diameter))
    free = None if lanes else site.placing.free_lanes(lines, space, layout)
    bars = tuple(replace(bar, across=lanes or spread(layout.per_layer, half)) for bar in layers)
    for bar in bars:
        site.placing.add(bar)
    task = Task(BarLine((Straight(nodes, (index,), axis),)), layout.area, space.thickness, {})
    group = Group(
        task, space, layout, axis, (), (ends[0], ends[1]), (first, last), bars, free_lanes=free
    )
    stress = site.code.compression_steel_stress()
    assert stress is not None
    need = Need(index, strut.force, stress, {}, space.thickness, *rooms(space, axis))
    checks = fit_checks(placed, space, f"strut {placed.ids[index]}", need, layout)
    links = round_compression_bars(
        space, layout, np.array([first.anchorage.end, last.anchorage.end])
    )
    return group, links, [*checks, ratio_check(placed, strut, layout)]


def _unaided_length(concrete: ConcreteChecks, strut: Strut, node: int) -> float:
    """How far from this node the concrete alone carries the strut, while its bars take up load."""
    placed = concrete.nodes.placed
    thickness = thickness_along(placed.member, placed.ends[strut.member])
    width = strut.force / (strut.stress * thickness)
    steel = (width - strut.width) * strut.stress * thickness
    ends = [c for c in concrete.checks if c.node == node and c.members == (strut.member,)]
    if any(check.steel and check.demand > check.capacity - steel for check in ends):
        return 0.0
    onward, half = placed.leaving(strut.member, node), placed.lengths[strut.member] / 2
    start = placed.truss.nodes[node] + onward * min(width / 2, half)
    return float(min(width / 2 + placed.member.concrete.reach(start, onward, width / 2), half))


def ratio_check(placed: PlacedTruss, strut: Strut, layout: BarGroup) -> Check:
    member, stress = placed.member, placed.member.code.compression_steel_stress()
    assert stress is not None
    thickness = thickness_along(member, placed.ends[strut.member])
    section = min(thickness * strut.room, strut.force / strut.stress)
    return Check(
        kind=CheckKind.DETAILING,
        subject=f"strut {placed.ids[strut.member]}",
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
