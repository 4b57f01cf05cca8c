"""The moment at a held edge, which is more than at the nodes that lie some way inside it."""

from dataclasses import replace

import numpy as np

from eso.checks.joints import PlacedTruss
from eso.checks.model import Check


def edge_shares(placed: PlacedTruss) -> dict[int, float]:
    """For each node that pulls on an edge, the truss's couple there over that at the edge."""
    shares: dict[int, float] = {}
    for plate in placed.plates:
        edge, nodes = plate.bearing, np.array(list(plate.forces))
        if edge.is_plate or edge.kind == "load":
            continue
        axes = np.column_stack([edge.normal, edge.along])
        pushes, shears = (np.array([force[0] for force in plate.forces.values()]) @ axes).T
        depths, places = ((placed.truss.nodes[nodes] - edge.centre) @ axes).T
        pulling = pushes < -placed.zero[0]
        if pulling.any() and (pushes > 0).any():
            couple = pushes @ (places - np.average(places, weights=pushes.clip(0)))
            if (missing := -(shears @ depths)) * couple > 0:
                shares |= dict.fromkeys(nodes[pulling].tolist(), couple / (couple + missing))
    return shares


def at_edges(placed: PlacedTruss, ties: list[Check]) -> list[Check]:
    """The checks of the ties, with those that pull on an edge held to the moment there."""
    shares, checks = edge_shares(placed), []
    for check in ties:
        share = min(shares.get(node, 1.0) for node in placed.truss.members[check.members[0]])
        if share < 1:
            check = replace(
                check,
                formula=f"{check.formula} × moment at the nodes / moment at the held edge",
                substituted=f"{check.substituted} × {share:.3g}",
                capacity=float(check.capacity * share),
            )
        checks.append(check)
    return checks
