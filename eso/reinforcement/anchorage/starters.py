"""Bars that carry on through a held edge, and the check that enough of them do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eso.checks.joints import PlacedTruss, is_pull
from eso.checks.model import Check, CheckKind
from eso.member.model import Bearing
from eso.reinforcement.anchorage.base import Approach, BarEnd
from eso.reinforcement.model import BarRun
from extract.truss import Floats


def pulls(frame: PlacedTruss) -> Iterator[tuple[Bearing, int, Floats]]:
    """Each held edge and node on which it pulls, with that pull in each combination."""
    for plate in frame.plates:
        edge = plate.bearing
        if edge.kind == "support" and not edge.is_plate:
            for node, forces in plate.forces.items():
                pull = -(forces @ edge.normal)
                if any(is_pull(force, edge) for force in forces[pull > frame.zero]):
                    yield edge, node, pull


def starter(bars: Approach) -> BarEnd | None:
    member, end = bars.member, bars.end
    for edge in (edge for edge, node, _ in pulls(bars.frame) if node == end.node):
        distance = member.concrete.reach(bars.at, end.direction)
        offset = bars.point(distance) - edge.centre
        on_edge = abs(offset @ edge.normal) < 1e-3 * member.size
        if on_edge and abs(offset @ edge.along) <= edge.length / 2:
            length = bars.code.development("straight", bars.bond)
            assert length is not None
            size = length.value
            anchorage = bars.anchorage("starter", size, size, distance + size)
            anchorage = replace(anchorage, critical=bars.point(distance))
            proof = bars.proof(length, size)
            return BarEnd(anchorage, anchorage.end[None], end.force, proof, "starter")
    return None


def starter_checks(frame: PlacedTruss, runs: Sequence[BarRun]) -> Iterator[Check]:
    member, stress = frame.member, frame.member.code.tie_stress()
    for edge, node, pull in pulls(frame):
        area = sum(
            run.area * max(-float(end.direction @ edge.normal), 0.0)
            for run in runs
            for end in run.anchorages
            if end.kind == "starter" and end.node == node
        )
        worst = int(np.argmax(pull))
        yield Check(
            kind=CheckKind.ANCHORAGE,
            subject=edge.subject,
            title=f"bars across it from {frame.node_name(node)}",
            clause=stress.clause,
            formula=f"pull ≤ {stress.formula} × Σ As sin α",
            substituted=f"{member.force(pull[worst])} ≤ {stress.substituted} × "
            f"{member.text(area, 'area')}",
            demand=float(pull[worst]),
            capacity=stress.value * area,
            dimension="force",
            combination=frame.combinations[worst],
            group="detailing",
            node=node,
            remedy=f"A tie at "
            f"{member.place(frame.truss.nodes[node])} would leave the member beside "
            "the held edge: move that node inward, or make the tie more nearly square to the edge.",
        )
