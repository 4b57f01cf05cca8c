"""Bars that run on through a held edge or a cut section, and the check that enough of them do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY
from eso.checks.model import Check, CheckKind, Topic
from eso.member.model import Bearing
from eso.reinforcement.anchorage.base import Approach, BarEnd, Site
from eso.reinforcement.faces import distance_through
from eso.reinforcement.given import BAND
from eso.reinforcement.model import Bar, BarRun, Termination
from extract.truss import Floats


def is_pulled_through(bars: Approach) -> bool:
    edges = (edge for edge, node, _ in bars.site.pulls if node == bars.end.node)
    return any(edge.normal @ bars.end.direction < -0.2 for edge in edges)


def starter(bars: Approach) -> BarEnd | None:
    """The bars project by a lap, to meet those of the concrete beyond."""
    site, end = bars.site, bars.end
    ways_out = [edge.ends for edge, node, _ in site.pulls if node == end.node]
    ways_out += [face.ends for face in site.faces if face.is_cut]
    to_face = bars.member.concrete.reach(end.at, end.direction)
    for ends in ways_out:
        distance = distance_through(ends, end.at, end.direction)
        if distance is not None and abs(distance - to_face) < 1e-3 * bars.member.size:
            paths = np.hstack([bars.stops(0.0), bars.stops(distance)])
            if site.free_faces.dwithin(shapely.multilinestrings(paths), site.member.cover - PLAY):
                continue
            lap = site.lap(bars.space, bars.bond)
            anchorage = bars.anchorage("starter", lap.value, lap.value, distance + lap.value)
            return BarEnd(
                anchorage=replace(anchorage, critical=bars.point(distance)),
                tails=bars.stops(distance + lap.value),
                termination=Termination("starter", lap.value),
                proof=bars.proof(lap, lap.value),
            )
    return None


def _leaves(site: Site, bar: Bar, edge: Bearing, at: Floats) -> bool:
    """Whether one of the case's own bars passes a node and ends on the edge."""
    line, near = shapely.linestrings(bar.points), BAND * site.member.size
    on_edge = shapely.linestrings(edge.ends).dwithin(shapely.multipoints(bar.points[[0, -1]]), 1.0)
    return bool(on_edge and line.dwithin(shapely.points(at), near))


def starter_checks(site: Site, runs: Sequence[BarRun], given: Sequence[Bar]) -> Iterator[Check]:
    """The bars count that pass through the pulled node on their way out."""
    placed, member, stress = site.placed, site.member, site.code.tie_stress()
    for edge, node, pull in site.pulls:
        at = placed.truss.nodes[node]
        area = sum(
            run.area * max(-float(end.direction @ edge.normal), 0.0)
            for run in runs
            for end in run.anchorages
            if end.kind == "starter" and node in run.nodes and end.node == node
        )
        area += sum(bar.count * bar.area for bar in given if _leaves(site, bar, edge, at))
        worst = int(np.argmax(pull))
        yield Check(
            kind=CheckKind.ANCHORAGE,
            topic=Topic.STARTERS,
            subject=edge.subject,
            title=f"bars across it from {placed.node_name(node)}",
            clause=stress.clause,
            formula=f"pull ≤ {stress.formula} × Σ As sin α",
            substituted=f"{member.force(pull[worst])} ≤ {stress.substituted} × "
            f"{member.text(area, 'area')}",
            demand=float(pull[worst]),
            capacity=stress.value * area,
            dimension="force",
            combination=placed.combinations[worst],
            node=node,
            remedy=f"Bars from {member.place(at)} cannot leave through that edge: move the node "
            "inward, or make its tie more nearly square to the edge.",
        )
