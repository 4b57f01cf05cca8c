"""The moment at a held edge, which is more than at the nodes that lie some way inside it."""

from dataclasses import replace

import numpy as np

from eso.checks.joints import PlacedTruss
from eso.checks.model import ROUNDING, Check


def edge_shares(placed: PlacedTruss) -> dict[int, float]:
    """For each node that pulls on an edge, the truss's couple there over that at the edge.

    A push goes on along its own line to the edge, as far as the edge has room for its width.
    """
    code, shares = placed.member.code, dict[int, float]()
    stress = code.node_stress(1, code.minimum_web(placed.member.thickness), "bearing").value
    for plate in placed.plates:
        edge, nodes = plate.bearing, np.array(list(plate.forces))
        if edge.is_plate or edge.kind == "load":
            continue
        axes = np.column_stack([edge.normal, edge.along])
        pushes, shears = (np.array([force[0] for force in plate.forces.values()]) @ axes).T
        depths, places = ((placed.truss.nodes[nodes] - edge.centre) @ axes).T
        pulling, pushing = pushes < -placed.zero[0], pushes > placed.zero[0]
        if pulling.any() and pushing.any():
            moment = pushes @ places - shears @ depths
            block = pushes[pushing].sum() / (stress * edge.width)
            furthest = np.maximum((edge.length - block) / 2, abs(places))
            landings = places - depths * shears / np.where(pushing, pushes, np.inf)
            places = landings.clip(-furthest, furthest)
            couple = pushes @ (places - np.average(places, weights=pushes.clip(0)))
            if (missing := moment - pushes @ places) * couple > 0:
                shares |= dict.fromkeys(nodes[pulling].tolist(), couple / (couple + missing))
    return shares


def at_edges(placed: PlacedTruss, ties: list[Check]) -> list[Check]:
    """The checks of the ties, with those that pull on an edge held to the moment there."""
    shares, checks = edge_shares(placed), []
    for check in ties:
        share = min(shares.get(node, 1.0) for node in placed.truss.members[check.members[0]])
        if share < 1 - ROUNDING:
            check = replace(
                check,
                formula=f"{check.formula} × moment at the nodes / moment at the held edge",
                substituted=f"{check.substituted} × {share:.3g}",
                capacity=float(check.capacity * share),
            )
        checks.append(check)
    return checks
