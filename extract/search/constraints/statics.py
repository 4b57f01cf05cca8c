"""Equilibrium, and where loads and reactions act."""

import numpy as np

from extract.plane import Mask, cross, dot, pairs
from extract.search.step import BALANCE_PRICE, Step
from extract.truss import Floats


def equilibrium(step: Step) -> None:
    """Σ F = 0 at every node, in every combination."""
    space, draft, unknowns = step.space, step.draft, step.unknowns
    weight, ends = space.problem.self_weight, draft.graph.members
    nodes = np.flatnonzero(draft.graph.leading_nodes)
    row = np.full((space.combinations, len(draft.nodes)), -1)  # for x; the next is for y
    row[:, nodes] = 2 * np.arange(space.combinations * len(nodes)).reshape(space.combinations, -1)

    net = draft.out_of_balance(space)
    pulls = draft.directions[:, None] * [1, -1]  # of a unit tension, on the member's two ends
    loads = space.anchors.load[:, draft.graph.anchors] - 1j * np.outer(weight, draft.shares)
    terms = [
        (row[:, ends], unknowns.forces[:, :, None], pulls),
        (row[:, :, None], unknowns.reactions, np.array([1, 1j])),
        (row, unknowns.tilt, -1j * draft.load_factor * np.outer(weight, unknowns.tilted)),
        (row, unknowns.load_factor, loads),
    ]
    if step.moves.any():
        # Moving one end across a member turns its pull on both ends.
        across = 1j * draft.directions
        turning = across[:, None, None] * pairs(across)[:, None, :] * np.array([[-1], [1]])
        slopes = (draft.forces / draft.lengths)[:, :, None, None] * turning
        terms.append((row[:, ends[:, 0], None, None], unknowns.nodes[ends], slopes))
        terms.append((row[:, ends[:, 1], None, None], unknowns.nodes[ends], -slopes))
    flat = [[array.ravel() for array in np.broadcast_arrays(*term)] for term in terms]
    rows, index, slope = map(np.concatenate, zip(*flat, strict=True))
    kept = (rows >= 0) & (slope != 0)
    rows, index, slope = rows[kept], index[kept], slope[kept]
    both = (np.r_[rows, rows + 1], np.r_[index, index], np.r_[slope.real, slope.imag])
    step.programme.rows(pairs(net[:, nodes]).ravel(), both, BALANCE_PRICE, equal=True)


def weight_at_centroid(step: Step) -> None:
    """The nodes' shares of the self-weight have their resultant at the member's centroid."""
    space, draft, unknowns = step.space, step.draft, step.unknowns
    if space.problem.self_weight.any() and space.mirrored is None:
        index = np.r_[unknowns.nodes[:, 0], unknowns.tilt][None]
        slope = np.r_[draft.shares, unknowns.tilted @ draft.nodes.real]
        step.programme.linear(index, slope, -space.centroid, BALANCE_PRICE, equal=True)


def require_moment(
    step: Step,
    nodes: Mask,
    centre: complex,
    wanted: Floats,
    band: Floats | None = None,
    price: float = BALANCE_PRICE,
) -> None:
    """The unknown forces on these nodes have this moment about the centre, or nearly so.

    `wanted` and `band` are at a load factor of 1.
    """
    count, unknowns = int(nodes.sum()), step.unknowns
    places = np.broadcast_to(unknowns.nodes[nodes].T.ravel(), (len(wanted), 2 * count))
    forces = unknowns.reactions[:, nodes]
    index = step.with_load_factor(np.column_stack([places, forces[..., 0], forces[..., 1]]))

    def excess(values: Floats) -> Floats:
        x, y, fx, fy = np.split(values[:-1], 4)
        return cross(x + 1j * y - centre, fx + 1j * fy).sum(axis=0) - values[-1] * wanted

    if band is None:
        step.programme.require(excess, index, price, equal=True)
    else:
        step.programme.require(lambda values: values[-1] * band - excess(values), index, price)
        step.programme.require(lambda values: values[-1] * band + excess(values), index, price)


def reaction_through_centre(step: Step) -> None:
    """A plate is a pin or a roller, so its reaction has no moment about its centre."""
    anchors, mine = step.space.anchors, step.draft.graph.anchors
    for support in np.unique(anchors.support[(anchors.support >= 0) & ~anchors.is_section]):
        nodes = anchors.support[mine] == support
        is_aimed = anchors.aimed[mine[nodes]].any() and step.moves.any()
        if is_aimed or nodes.sum() > 1:
            centre = anchors.centre[mine[nodes][0]]
            require_moment(step, nodes, centre, np.zeros(step.space.combinations))


def section_forces(step: Step) -> None:
    """The forces on the nodes of a cut section add up to its N, V and M."""
    anchors, mine = step.space.anchors, step.draft.graph.anchors
    sections = np.flatnonzero(anchors.is_section & (anchors.support < 0))
    if not step.space.problem.supports:
        sections = sections[:-1]  # statics gives the last, whatever the rounding of the loads
    for section in sections:
        nodes, wanted = mine == section, pairs(anchors.resultant[:, section])
        for axis in range(2):
            index = step.unknowns.reactions[:, nodes, axis]
            step.proportional(index, 1.0, -wanted[:, axis], BALANCE_PRICE, equal=True)
        if nodes.any():
            require_moment(step, nodes, anchors.origin[section], anchors.moment[:, section])


def node_at_bearing(step: Step) -> None:
    """Each anchored node lies on its line of action, or along its section, and within reach."""
    graph, anchors, linear = step.draft.graph, step.space.anchors, step.programme.linear
    nodes = np.flatnonzero((graph.anchors >= 0) & graph.leading_nodes)
    mine, index = graph.anchors[nodes], step.unknowns.nodes[nodes]
    direction, origin = anchors.direction[mine], anchors.origin[mine]
    start = dot(direction, origin)
    linear(index, pairs(-direction), start + anchors.reach[mine], BALANCE_PRICE)
    linear(index, pairs(direction), -start - anchors.minimum_depth[mine], BALANCE_PRICE)

    across, aside = pairs(1j * direction), -cross(direction, origin)
    play = np.where(anchors.aimed[mine], anchors.plate[mine] / 4, anchors.half_length[mine])
    fixed = play == 0
    linear(index[fixed], across[fixed], aside[fixed], BALANCE_PRICE, equal=True)
    for sign in (1, -1):
        linear(index[~fixed], sign * across[~fixed], (play + sign * aside)[~fixed], BALANCE_PRICE)
