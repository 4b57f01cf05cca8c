"""Places where nodes might go, and all the members that might join them."""

from dataclasses import replace

import numpy as np
import shapely

from extract.plane import Points, mirror, points, unit
from extract.search.draft import Draft, draft_of, skews
from extract.search.space import CLOSE, SearchSpace
from extract.truss import Floats, Ints

LONGEST_DIAGONAL = 2.4  # member sizes; a longer one would be too flat to meet a chord
SHALLOW = 0.4  # of its reach: the deepest that a node starts, to leave room for a tie below it
CORNER = np.radians(20)  # a smaller turn of the boundary is part of a curve


def symmetric(space: SearchSpace, nodes: Points) -> Points:
    """On a symmetric space, those on the left and their images."""
    if space.mirrored is None:
        return nodes
    left, middle = nodes[nodes.real < -1e-6], nodes[abs(nodes.real) <= 1e-6]
    return np.r_[left, 1j * middle.imag, mirror(left)]


def anchor_nodes(space: SearchSpace, along_edges: int = 5) -> tuple[Points, Ints]:
    """A node for each anchor, and several for a held edge, with the anchor of each."""
    nodes, anchors, depth = [], [], space.inset
    for index, anchor in enumerate(space.entries):
        half_length = max(anchor.half_length - depth, 0)
        sides = (
            np.linspace(-half_length, half_length, along_edges)
            if half_length > 2 * CLOSE
            else np.zeros(1)
        )
        places = (
            max(min(depth, SHALLOW * anchor.reach) * (not anchor.inside), anchor.minimum_depth)
            + 1j * sides
        )
        nodes.append(anchor.origin + anchor.direction * places)
        anchors.append(np.full(len(sides), index))
    return np.concatenate(nodes), np.concatenate(anchors)


def corner_nodes(space: SearchSpace) -> Points:
    """Just inside every corner of the concrete, and at every 45° round a curve."""
    found, depth = [], space.inset
    for ring in shapely.get_rings(shapely.orient_polygons(space.problem.region)):
        z = points(shapely.get_coordinates(ring))[:-1]
        before, after = 1j * unit(z - np.roll(z, 1)), 1j * unit(np.roll(z, -1) - z)
        turn = abs(np.angle(after * before.conjugate()))
        octants = np.floor(np.angle([before, after]) / (np.pi / 4) + 1e-6)
        sharp = turn > CORNER
        kept = sharp | ((octants[0] != octants[1]) & (turn > 1e-6))
        stretch = np.where(sharp, 1 / np.maximum(np.cos(turn / 2), 0.4), 1.5)
        offsets = (depth * stretch * unit(before + after))[kept, None] * [1, 0.7, 0.4]
        trials = z[kept, None] + offsets
        depths = space.voids.depth(trials.ravel()).reshape(trials.shape)
        best = trials[np.arange(len(trials)), depths.round(9).argmax(axis=1)]
        found.append(best[depths.max(axis=1) > 0])
    return np.concatenate(found)


def _lines(wanted: Floats, spacing: float) -> Floats:
    """The wanted coordinates, the first of any that are close, with more in the wide gaps."""
    kept: list[float] = []
    for value in wanted:
        if all(abs(value - other) > 0.4 * spacing for other in kept):
            kept.append(value)
    kept.sort()
    counts = np.ceil(np.diff(kept) / spacing - 0.25).clip(1).astype(int)
    return np.concatenate([*map(np.linspace, kept[:-1], kept[1:], counts + 1), kept[:1]])


def grid_nodes(space: SearchSpace, count: int) -> Points:
    """About `count` nodes, on lines through the anchors and the corners."""
    spacing = (space.problem.region.area / count) ** 0.5 * 1.45
    known = np.r_[anchor_nodes(space, 2)[0], corner_nodes(space)]
    xs = known.real if space.mirrored is None else np.r_[-abs(known.real), 0]
    nodes = (
        np.unique(_lines(xs, spacing)) + 1j * np.unique(_lines(known.imag, spacing))[:, None]
    ).ravel()
    return nodes[space.voids.depth(nodes) > 0.6 * space.inset]


def ground_of(space: SearchSpace, start: Draft | None, extra: Points, apart: float = 0.06) -> Draft:
    """Every clear member among the start's nodes, the anchors' and the extra ones.

    The start's own members are among them, clear or not. Its nodes alone carry the self-weight.
    """
    nodes, anchors = anchor_nodes(space, 5 if len(extra) else 2)
    own = np.zeros((0, 2), int)
    if start is not None:
        new = abs(nodes[:, None] - start.nodes).min(axis=1) > apart
        new &= space.anchors.half_length[anchors] > 0
        nodes, anchors = np.r_[start.nodes, nodes[new]], np.r_[start.graph.anchors, anchors[new]]
        own = start.graph.members
    carriers = nodes[space.anchors.half_length[anchors] == 0] if start is None else start.nodes
    for node in extra[(extra.real < 1e-6) | (space.mirrored is None)]:
        node = 1j * node.imag if space.mirrored is not None and node.real > -apart / 2 else node
        if abs(nodes - node).min() > apart:
            nodes = np.r_[nodes, symmetric(space, np.array([node]))]
    anchors = np.r_[anchors, np.full(len(nodes) - len(anchors), -1)]

    members = np.column_stack(np.triu_indices(len(nodes), 1))
    first, second = nodes[members].T
    room = np.minimum(space.voids.depth(nodes), space.inset)[members].min(axis=1)
    clear = space.voids.clearance(first, second) >= 0.5 * np.maximum(room, 0) - 1e-9
    ground = draft_of(space, nodes, anchors, np.concatenate([members[clear], own]))
    short = (ground.lengths < LONGEST_DIAGONAL) | (skews(ground)[0] < 0.1)
    ground = draft_of(space, ground.nodes, ground.graph.anchors, ground.graph.members[short])
    if not space.problem.self_weight.any() or not len(carriers):
        return ground
    shares = np.zeros(len(ground.nodes))
    np.add.at(shares, abs(carriers[:, None] - ground.nodes).argmin(axis=1), space.shares(carriers))
    return replace(ground, shares=shares)


def among(ground: Draft, start: Draft) -> np.ndarray:
    """Which of the ground's members are the start's."""
    where = abs(start.nodes[:, None] - ground.nodes).argmin(axis=1)
    keys = np.sort(where[start.graph.members], axis=1) @ [len(ground.nodes), 1]
    return np.isin(ground.graph.members @ [len(ground.nodes), 1], keys)
