"""What a design says of its steel besides the cage: its runs, its ties and a summary of its web."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.ties import minimum_check
from eso.codes.base import Provision
from eso.member.model import Member
from eso.member.outline import cross, left_of
from eso.reinforcement import shapes
from eso.reinforcement.anchorage.base import END_ZONE, BarEnd, End, Site
from eso.reinforcement.demands import label_of
from eso.reinforcement.faces import free_faces
from eso.reinforcement.groups import Group
from eso.reinforcement.model import (
    Anchorage,
    AnchorKind,
    Bar,
    BarRun,
    Lap,
    SecondaryBars,
    Termination,
    WebBars,
    WebMesh,
)
from eso.reinforcement.placing import alongside, legs_of
from eso.reinforcement.web import Web
from extract.truss import Floats

Developed = tuple[Provision | None, float]  # the length that an end needs, and that which it has


def _mean_tail(end: End, found: BarEnd) -> Floats:
    """Of the layers that have the anchorage, moved onto the axis of the whole group."""
    tail = np.mean([t for layer, t in enumerate(found.tails) if layer not in found.plain], axis=0)
    return tail - cross(end.direction, tail[0] - end.at) * left_of(end.direction)


def run_of(mark: str, group: Group, laps: Sequence[Lap]) -> BarRun:
    layout, line = group.layout, group.task.line
    first, last = (
        _mean_tail(end, found) for end, found in zip(group.ends, group.endings, strict=True)
    )
    corners = np.vstack([first[::-1], group.axis[1:-1], last])
    radii = [group.endings[0].radius] * (len(first) - 1) + [bend.radius for bend, _ in group.bends]
    radii += [group.endings[1].radius] * (len(last) - 1)
    return BarRun(
        mark=mark,
        members=line.members,
        nodes=line.nodes,
        size=layout.size.name,
        diameter=layout.size.diameter,
        per_layer=layout.per_layer,
        layers=layout.layers,
        pitch=layout.pitch,
        area=layout.area,
        points=shapes.with_arcs(corners, radii, layout.size.diameter),
        anchorages=(group.endings[0].anchorage, group.endings[1].anchorage),
        bends=tuple(bend for bend, _ in group.bends),
        laps=tuple(laps),
        length=shapes.curved_length(corners, radii, layout.size.diameter),
    )


def run_along(
    placed: PlacedTruss, tie: int, bars: Sequence[Bar], ends: Sequence[tuple[AnchorKind, Developed]]
) -> BarRun:
    """The stirrups, mesh or given bars of a tie, as layers like the nearest of them.

    `ends` are at the tie's first and second node.
    """
    nodes, axis, first = placed.truss.members[tie].tolist(), placed.axes[tie], bars[0]
    start = placed.ends[tie, 0]
    places = [cross(axis, bar.points.mean(axis=0) - start) for bar in bars]
    stations = (first.points - start) @ axis
    points = start + np.outer([stations.min(), stations.max()], axis)
    anchorages = [
        Anchorage(
            node,
            kind,
            needed.value if needed else 0.0,
            has if needed else 0.0,
            at,
            end,
            sign * axis,
        )
        for node, (kind, (needed, has)), at, end, sign in zip(
            nodes, ends, placed.ends[tie], points, (-1, 1), strict=True
        )
    ]
    return BarRun(
        mark=first.mark,
        members=(tie,),
        nodes=(nodes[0], nodes[1]),
        size=first.size,
        diameter=first.diameter,
        per_layer=first.count,
        layers=len(bars),
        pitch=float(np.ptp(places)) / max(len(bars) - 1, 1),
        area=sum(bar.count * bar.area for bar in bars),
        points=points,
        anchorages=(anchorages[0], anchorages[1]),
        bends=(),
        laps=(),
        length=float(np.ptp(stations)),
    )


def bare_run(placed: PlacedTruss, tie: int) -> BarRun:
    """For a tie that has no steel, and so fails."""
    ends = (Termination(), Termination())
    none = Bar("", "main", "", 0.0, 0.0, placed.ends[tie], (), ends, ())
    return run_along(placed, tie, [none], [("straight", (None, 0.0))] * 2)


def bars_label(bars: Sequence[Bar]) -> str:
    """Such as "8 Ø10" or "4 Ø20 + 6 Ø10", counting each leg of a stirrup."""
    counts = Counter[tuple[float, str]]()
    for bar in bars:
        counts[bar.diameter, bar.size] += bar.count
    return " + ".join(
        f"{count} {size}" for (_, size), count in sorted(counts.items(), reverse=True)
    )


def web_anchorage_check(placed: PlacedTruss, tie: int, bar: Bar, developed: Developed) -> Check:
    """Of the bar and the end that have the least to spare."""
    member, (needed, available) = placed.member, developed
    if needed is None:
        rule = member.code.largest_hooked_stirrup()
        title, demand, capacity = (
            "anchorage (round the bars along the faces)",
            bar.diameter,
            rule.value,
        )
        formula = f"db ≤ {rule.formula}, with a bar in each bend"
        numbers = f"{member.length(bar.diameter)} ≤ {rule.substituted}"
    else:
        rule, title, demand, capacity = needed, "anchorage (by embedment)", needed.value, available
        formula = f"{needed.formula} ≤ length available"
        numbers = f"{needed.substituted} ≤ {member.length(available)}"
    return Check(
        kind=CheckKind.ANCHORAGE if needed else CheckKind.DETAILING,
        subject=f"tie {placed.ids[tie]}",
        title=title,
        clause=rule.clause,
        formula=formula,
        substituted=numbers,
        demand=float(demand),
        capacity=float(capacity),
        dimension="length",
        group="detailing",
        members=(tie,),
    )


def bend_check(
    placed: PlacedTruss, mark: str, node: int, minimum: Provision, radius: float
) -> Check:
    return Check(
        kind=CheckKind.DETAILING,
        subject=placed.node_name(node),
        title=f"bend of bars {mark}",
        clause=minimum.clause,
        formula=f"{minimum.formula} ≤ rb",
        substituted=f"{minimum.substituted} ≤ {placed.member.length(radius)}",
        demand=minimum.value,
        capacity=radius,
        dimension="length",
        group="detailing",
        node=node,
    )


def web_summary(web: Web, bars: dict[int, list[Bar]]) -> WebMesh:
    """For each direction, the lightest zone of the thinnest concrete, and all of the lines."""
    member, ways = web.member, []
    for axis, mark in ((1, "WV"), (0, "WH")):
        zones = [
            (z.pattern, c.closed, c.space)
            for c in web.plan.cells
            if c.axis == axis
            for z in web.zones[c]
        ]
        fallback = next(iter(web.plan.patterns.values()))
        pattern, closed, space = min(
            zones,
            key=lambda zone: zone[0].density / zone[2].thickness,
            default=(fallback.base, False, fallback.space),
        )
        ways.append(
            WebBars(
                mark="S" if closed else mark,
                size=pattern.size.name,
                diameter=pattern.size.diameter,
                curtains=pattern.legs,
                spacing=pattern.spacing,
                ratio=pattern.density / space.thickness,
                label=label_of(member, pattern, closed),
                lines=np.reshape([bar.points for bar in bars[axis]], (-1, 2, 2)),
            )
        )
    return WebMesh(ways[0], ways[1])


def secondary_summary(
    member: Member, faces: Sequence[Bar], links: Sequence[Bar]
) -> Iterator[SecondaryBars]:
    for family, words in (("F", "bars along the faces"), ("E", "trim bars")):
        if bars := [bar for bar in faces if bar.mark.startswith(family)]:
            sizes = ", ".join(dict.fromkeys(f"{bar.count} {bar.size}" for bar in bars))
            lines = np.concatenate([legs_of(bar.points) for bar in bars])
            yield SecondaryBars(family, "edge", f"{sizes} {words}", lines)
    if links:
        sizes = ", ".join(dict.fromkeys(bar.size for bar in links))
        label = f"{sizes} {member.code.stirrup_word}s round main bars"
        yield SecondaryBars("L", "links", label, np.array([bar.points for bar in links]))


def bare_bar_checks(member: Member, bars: Sequence[Bar]) -> Iterator[Check]:
    """A failure for the bar that runs furthest into the cover, if any does.

    Under a free truss or the user's own, bars may do so to reach an anchor plate, with a warning.
    """
    may_be_bare = member.case.extract.ties == "any" or member.case.truss is not None
    own = [
        bar
        for bar in bars
        if not bar.given
        and len(bar.points) > 1
        and not (may_be_bare and any(end.kind == "plate" for end in bar.ends))
    ]
    lines = [shapely.linestrings(bar.points) for bar in own]
    distances = shapely.distance(free_faces(member), np.array(lines, object))
    if own and distances.min() < member.cover - 4 * PLAY:
        cover = Provision(member.cover, "audit", "cover", member.length(member.cover))
        yield minimum_check(
            member,
            f"bars {own[int(distances.argmin())].mark}",
            "distance from a face",
            cover,
            float(distances.min()),
            "length",
            "distance",
            remedy="They run into the cover: extend the member, or move their tie from the face.",
        )


def _sections_of(placed: PlacedTruss, tie: int) -> Floats:
    """As shares of its length: at its own end zones, and at those of each tie beside it.

    A section through a short tie also cuts its longer neighbour, and needs the steel of both.
    """
    start, end = placed.ends[tie]
    acts_with_it = ((placed.forces > 0) & (placed.forces[:, [tie]] > 0)).any(axis=0)
    beside = placed.ends[acts_with_it & (alongside(placed.ends[tie], placed.ends)[1] > 0)]
    ends = (beside - start) @ (end - start) / placed.lengths[tie] ** 2
    shares = np.ravel(ends @ [[1 - END_ZONE, END_ZONE], [END_ZONE, 1 - END_ZONE]])
    return np.r_[END_ZONE, 1 - END_ZONE, shares[(shares > 0) & (shares < 1)]]


def section_checks(
    placed: PlacedTruss, bars: Sequence[Bar], needed: dict[int, float]
) -> Iterator[Check]:
    """A failure for each tie that these bars leave short of that area, between its end zones."""
    legs = np.concatenate([legs_of(bar.points) for bar in bars])
    areas = np.array([bar.count * bar.area for bar in bars for _ in bar.points[1:]])
    for tie, area in needed.items():
        start, step = placed.ends[tie, 0], placed.ends[tie, 1] - placed.ends[tie, 0]
        shares = np.sort((legs - start) @ step / (step @ step), axis=1)
        is_along = alongside(placed.ends[tie], legs)[1] > 0
        cuts = _sections_of(placed, tie)[:, None]
        found = float((((shares[:, 0] <= cuts) & (cuts <= shares[:, 1]) & is_along) @ areas).min())
        if found < area * (1 - 1e-6):
            yield minimum_check(
                placed.member,
                f"tie {placed.ids[tie]}",
                "main bars that cross its sections",
                Provision(area, "audit", "As,req", placed.member.text(area, "area")),
                found,
                members=(tie,),
                remedy="Its bars must turn off too soon: move its node further from the face.",
            )


def lanes_check(site: Site, group: Group, subject: str) -> Check:
    """That a layer's bars can pass between those that they cross."""
    count, member, free = group.layout.per_layer, site.member, group.free_lanes
    assert free is not None
    return Check(
        kind=CheckKind.AUDIT,
        topic=Topic.ROOM_ACROSS,
        subject=subject,
        title="room between the bars that it crosses",
        clause="audit",
        formula="bars in a layer ≤ free lanes across the thickness",
        substituted=f"{count} ≤ {free}",
        demand=count,
        capacity=free,
        dimension="ratio",
        group="audit",
        members=group.task.line.members[:1],
        remedy=f"Near {member.place(group.axis.mean(axis=0))}, {group.layout.label} cannot pass "
        "the bars that they cross: thicken the member, or set a larger tie_bar.",
    )
