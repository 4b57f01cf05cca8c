"""From a finished draft to a truss in the user's coordinates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from extract.outcome import Skeleton
from extract.plane import Points
from extract.search.draft import NO_FORCE, Draft
from extract.search.space import SearchSpace
from extract.statics import is_mechanism
from extract.truss import SELF_WEIGHT, Floats, Ints, NodalForce, Truss


def _numbered(space: SearchSpace, draft: Draft) -> tuple[Floats, Ints, Ints, Ints]:
    """Nodes from left to right, their members, each draft node's number and the members' order."""
    xy = (
        space.normalisation.outward(draft.nodes).round(6) + 0.0
    )  # so that 400 does not read 399.9999999
    rounded = ((xy - xy.min(axis=0)) / space.normalisation.length).round(4)
    order = np.lexsort((rounded[:, 1], rounded[:, 0]))
    number = np.argsort(order)
    members = np.sort(number[draft.graph.members], axis=1)
    sequence = np.lexsort(members.T[::-1])
    return xy[order], members[sequence], number, sequence


def skeleton_graph(space: SearchSpace, draft: Draft) -> Skeleton:
    nodes, members, _, sequence = _numbered(space, draft)
    pulls, whole = draft.forces.clip(0).sum(axis=0), abs(draft.forces).sum(axis=0)
    tension = np.divide(pulls, whole, out=np.full(len(whole), 0.5), where=whole > 0)
    return Skeleton(nodes, members, tension[sequence])


def _loads(space: SearchSpace, draft: Draft) -> Iterator[tuple[int, int, Points]]:
    """The node, the source and the force of each part of each load."""
    for index, anchor in enumerate(space.entries):
        nodes = np.flatnonzero(draft.graph.anchors == index)
        if not anchor.is_section:
            yield from ((nodes[0], load.source, load.force) for load in anchor.loads)
        elif anchor.loads:
            nodes = nodes[abs(draft.reactions[:, nodes]).max(axis=0) > NO_FORCE]
            parts = anchor.shared_out(draft.nodes[nodes], draft.reactions[:, nodes])
            for load, forces in zip(anchor.loads, parts, strict=True):
                yield from ((n, load.source, f) for n, f in zip(nodes, forces.T, strict=True))
    for node in np.flatnonzero(draft.shares > 0).tolist():
        yield node, SELF_WEIGHT, -1j * draft.shares[node] * space.problem.self_weight


def truss_of(space: SearchSpace, draft: Draft) -> Truss:
    normalisation = space.normalisation
    nodes, members, number, sequence = _numbered(space, draft)
    loads = [
        NodalForce(int(number[node]), source, normalisation.outward_forces(force))
        for node, source, force in _loads(space, draft)
    ]
    reactions, held = [], []
    for node in np.argsort(number):
        mine, force = draft.graph.anchors[node], draft.reactions[:, node]
        if mine < 0 or (space.anchors.is_section[mine] and abs(force).max() <= NO_FORCE):
            continue
        anchor, at = space.entries[mine], int(number[node])
        held.append((at, "xy" if anchor.is_section and anchor.support < 0 else anchor.fix))
        if anchor.support >= 0:
            reactions.append(NodalForce(at, anchor.support, normalisation.outward_forces(force)))
    truss = Truss(
        nodes=nodes,
        members=members,
        forces=normalisation.multiples @ draft.forces[:, sequence] * normalisation.force,
        loads=tuple(sorted(loads, key=lambda load: (load.source < 0, load.source, load.node))),
        reactions=tuple(sorted(reactions, key=lambda reaction: reaction.source)),
        node_ids=tuple(str(n + 1) for n in range(len(nodes))),
    )
    return replace(truss, mechanism=is_mechanism(nodes, members, held))
