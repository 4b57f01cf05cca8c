"""Members that a draft does without, but that could join its nodes.

A truss that is kinematic balances only its own loads on its own geometry. It needs some of these
once its lines have moved, or under another combination.
"""

from dataclasses import replace

import numpy as np

from extract.plane import cross, crossed, dot
from extract.search.bar_lines.ground import Ground, useful_struts
from extract.search.constraints.straight_bars import nearest_bars
from extract.search.draft import Draft, draft_of
from extract.search.space import SearchSpace
from extract.search.tidy import without
from extract.truss import Ints

NEAREST = 14  # nodes that each node may be joined to, besides those on its lines


def ground_among(space: SearchSpace, draft: Draft) -> tuple[Ground, Ints]:
    """The draft among other members that could join its nodes, and where its own are."""
    nodes, mine, count = draft.nodes, draft.graph.anchors, len(draft.nodes)
    members = np.column_stack(np.triu_indices(count, 1))
    start, end = nodes[members].T
    local = (nodes - start[:, None]) / (end - start)[:, None]
    passes_node = (abs(local.imag) < 1e-4) & (local.real > 1e-6) & (local.real < 1 - 1e-6)
    members = members[~passes_node.any(axis=1)]
    distances = abs(nodes[:, None] - nodes)
    is_near = distances <= np.sort(distances, axis=1)[:, [min(NEAREST, count - 1)]] + 1e-9
    is_strut = (is_near | is_near.T)[*members.T] & useful_struts(space, nodes, mine, members)
    on_line = abs(cross(space.bar_directions, np.diff(nodes[members]))).min(axis=1) < 1e-7
    is_clear = space.voids.clearance(*nodes[members].T) > space.minimum_depth
    every = np.r_[draft.graph.members, members[is_strut | (on_line & is_clear)]]
    ground = replace(draft_of(space, nodes, mine, every), shares=draft.shares)
    own = np.searchsorted(ground.graph.members @ [count, 1], draft.graph.members @ [count, 1])
    on_line = nearest_bars(space, ground)[1] < 1e-6
    takes_ties = on_line | (not space.on_bar_lines)
    takes_ties[own[draft.ties]] = True
    return Ground(ground, on_line, takes_ties), own


def with_reserves(space: SearchSpace, draft: Draft) -> Draft:
    """With idle members added, shortest first, wherever they cross and crowd no other."""
    ground, own = ground_among(space, draft)
    every, ends = ground.draft, ground.draft.graph.members
    leaving = every.directions[:, None] * [1, -1]
    crowding = np.cos(np.radians(space.limits.least_angle))
    kept = np.isin(np.arange(len(ends)), own)
    for member in np.lexsort((every.lengths.round(9), ~ground.on_line)):
        meets = ends[kept, :, None] == ends[member]
        crowds = (meets & (dot(leaving[kept, :, None], leaving[member]) > crowding)).any()
        if not (crowds or crossed(every.ends[[member]], every.ends[kept]).any()):
            kept[[member, every.graph.member_twins[member]]] = True
    forces = np.zeros(every.forces.shape)
    forces[:, own] = draft.forces
    return without(space, replace(every, forces=forces, reactions=draft.reactions), ~kept)
