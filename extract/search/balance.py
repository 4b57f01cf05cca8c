"""The unknowns of a truss, and the rows that keep it in balance and on its anchors."""

from dataclasses import dataclass, replace

import numpy as np

from extract.plane import cross, dot, pairs, points
from extract.search.draft import NO_FORCE, Draft
from extract.search.programme import Programme, Solution
from extract.search.space import SearchSpace
from extract.truss import Floats, Ints

# The prices of breaking a row, against a cost of about 1 for the whole truss. Dropping a load
# must never be the cheap way to make a strut fit.
BALANCE_PRICE = 60.0
RULE_PRICE = 40.0
REACTION_BAND = 0.08  # how far a redundant reaction may stray from the elastic one
REACTION_FLOOR = 0.002  # of the whole load: the same for a reaction near zero
MOMENT_KEPT = 0.7  # share of the elastic moment, over a support or in a span, that must remain


@dataclass(frozen=True)
class Unknowns:
    """Positions of a draft's values among a programme's variables."""

    nodes: Ints  # (nodes, 2)
    forces: Ints  # (combinations, members)
    reactions: Ints  # (combinations, nodes, 2)
    tilt: Ints  # (1,): moves self-weight from left to right, to keep its centroid
    tilted: Floats  # (nodes,): the change in each node's share for a unit of tilt

    def read(self, draft: Draft, solution: Solution) -> Draft:
        values = solution.values
        forces = values[self.forces]
        return replace(
            draft,
            nodes=points(values[self.nodes]),
            forces=np.where(abs(forces) > NO_FORCE, forces, 0.0),
            reactions=points(values[self.reactions]),
            shares=draft.shares + values[self.tilt] * self.tilted,
            breach=solution.breach,
        )


def unknowns_of(programme: Programme, space: SearchSpace, draft: Draft, moves: Floats) -> Unknowns:
    """`moves`, (nodes, 2), is how far each node may go."""
    graph, xy = draft.graph, pairs(draft.nodes)
    free = np.where(space.anchors.held[graph.anchors], np.inf, 0.0)
    arms = draft.nodes.real - draft.shares @ draft.nodes.real
    most = 0.9 / max(abs(arms).max(), 1e-9) * draft.shares.any()  # so that no share is negative
    unknowns = Unknowns(
        nodes=programme.variables(xy, -moves, moves, origin=xy),
        forces=programme.variables(draft.forces),
        reactions=programme.variables(pairs(draft.reactions), -free, free),
        tilt=programme.variables(np.zeros(1), -most, most),
        tilted=draft.shares * arms,
    )
    if space.mirrored is not None:
        images = unknowns.reactions[space.mirrored][:, graph.twins]
        for axis, sign in enumerate((-1.0, 1.0)):
            programme.same(unknowns.nodes[:, axis], unknowns.nodes[graph.twins, axis], sign)
            programme.same(unknowns.reactions[..., axis], images[..., axis], sign)
        programme.same(unknowns.forces, unknowns.forces[space.mirrored][:, graph.member_twins])
        programme.same(unknowns.tilt, unknowns.tilt, -1.0)
    return unknowns


def balance(programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns) -> None:
    """Equilibrium of every node, to first order in the moves of the nodes."""
    graph, weight = draft.graph, space.problem.self_weight
    count, ends = space.combinations, graph.members
    nodes = np.flatnonzero(graph.leading_nodes)
    row = np.full((count, len(draft.nodes)), -1)
    row[:, nodes] = 2 * np.arange(count * len(nodes)).reshape(count, -1)

    net = draft.applied(space) - 1j * np.outer(weight, draft.shares)
    pulls = draft.directions[:, None] * [1, -1]  # of a unit tension, on the member's two ends
    np.add.at(net.T, ends, pulls[:, :, None] * draft.forces.T[:, None])
    terms = [
        (row[:, ends], unknowns.forces[:, :, None], pulls),
        (row[:, :, None], unknowns.reactions, np.array([1, 1j])),
        (row, unknowns.tilt, -1j * np.outer(weight, unknowns.tilted)),
    ]
    if programme.high[unknowns.nodes].any():
        # Moving one end across a member turns its pull on both ends.
        across = 1j * draft.directions
        turning = across[:, None, None] * pairs(across)[:, None, :] * np.array([[-1], [1]])
        slopes = (draft.forces / draft.lengths)[:, :, None, None] * turning
        terms += [(row[:, ends[:, 0], None, None], unknowns.nodes[ends], slopes)]
        terms += [(row[:, ends[:, 1], None, None], unknowns.nodes[ends], -slopes)]
    flat = [[array.ravel() for array in np.broadcast_arrays(*term)] for term in terms]
    rows, index, slope = map(np.concatenate, zip(*flat, strict=True))
    kept = (rows >= 0) & (slope != 0)
    rows, index, slope = rows[kept], index[kept], slope[kept]
    both = (np.r_[rows, rows + 1], np.r_[index, index], np.r_[slope.real, slope.imag])
    programme.rows(pairs(net[:, nodes]).ravel(), both, BALANCE_PRICE, equal=True)

    if weight.any() and space.mirrored is None:
        index = np.r_[unknowns.nodes[:, 0], unknowns.tilt][None]
        slope = np.r_[draft.shares, unknowns.tilted @ draft.nodes.real]
        programme.linear(index, slope, -space.centroid, BALANCE_PRICE, equal=True)
    _aim(programme, space, draft, unknowns)
    _stay_elastic(programme, space, draft, unknowns)


def _aim(programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns) -> None:
    anchors = draft.graph.anchors
    for node in np.flatnonzero(space.anchors.aimed[anchors]):
        across = pairs(1j * space.anchors.direction[anchors[node]])
        programme.linear(unknowns.reactions[:, node], across, 0, BALANCE_PRICE, equal=True)


def _stay_elastic(
    programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns
) -> None:
    """Keep redundant reactions near the elastic ones: a deep member has little ductility."""
    anchors, mine = space.anchors, draft.graph.anchors
    supports = np.flatnonzero(anchors.support >= 0)
    restraints = anchors.held[supports].sum() + (anchors.half_length[supports] > 0).sum()
    if restraints <= 3 or len(supports) == 1:
        return
    for support in supports:
        elastic = anchors.elastic[:, support]
        band = np.maximum(REACTION_BAND * abs(elastic), REACTION_FLOOR)
        axes = np.flatnonzero(anchors.held[support] & (anchors.held.sum(axis=0) > 1))
        for axis in axes if (mine == support).any() else ():
            index, wanted = unknowns.reactions[:, mine == support, axis], pairs(elastic)[:, axis]
            for sign in (1, -1):
                programme.linear(index, sign, band / len(axes) ** 0.5 - sign * wanted, RULE_PRICE)
    if not anchors.half_length.any():
        _keep_moments(programme, space, draft, unknowns)


def _keep_moments(
    programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns
) -> None:
    """Keep most of the elastic hogging over each interior support, and sagging in each span.

    Then each has a tie, and least steel cannot break a continuous beam into cantilevers.
    """
    anchors, mine = space.anchors, draft.graph.anchors
    places = np.unique(anchors.origin[anchors.support >= 0].real)
    nodes = np.flatnonzero(anchors.support[mine] >= 0)
    middles = (places[:-1] + places[1:]) / 2 if len(places) > 2 else places[:0]
    for place, sign in [*((x, -1) for x in places[1:-1]), *((x, 1) for x in middles)]:
        arms = np.maximum(place - anchors.origin.real, 0)
        weight = (
            space.weights @ np.maximum(place - space.samples.real, 0) * space.problem.self_weight
        )
        elastic = anchors.elastic.imag @ arms
        moment = sign * (elastic + anchors.load.imag @ arms - weight)
        bent, room = moment > REACTION_FLOOR, (1 - MOMENT_KEPT) * moment - sign * elastic
        index = unknowns.reactions[bent][:, nodes, 1]
        programme.linear(index, sign * arms[mine[nodes]], room[bent], RULE_PRICE)


def hold(programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns) -> None:
    """Keep each anchored node on its line and within reach of its face."""
    nodes = np.flatnonzero((draft.graph.anchors >= 0) & draft.graph.leading_nodes)
    anchors, mine, index = space.anchors, draft.graph.anchors[nodes], unknowns.nodes[nodes]
    direction, origin, half_length = (
        anchors.direction[mine],
        anchors.origin[mine],
        anchors.half_length[mine],
    )
    programme.linear(
        index, pairs(-direction), dot(direction, origin) + anchors.reach[mine], BALANCE_PRICE
    )
    programme.linear(
        index, pairs(direction), -dot(direction, origin) - anchors.least[mine], BALANCE_PRICE
    )
    across, aside, line = pairs(1j * direction), -cross(direction, origin), half_length == 0
    programme.linear(index[line], across[line], aside[line], BALANCE_PRICE, equal=True)
    for sign in (1, -1):
        offset = (half_length + sign * aside)[~line]
        programme.linear(index[~line], sign * across[~line], offset, BALANCE_PRICE)
