"""From a finished draft to a truss in the user's coordinates."""

from dataclasses import replace

import numpy as np

from extract.outcome import Skeleton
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


def truss_of(space: SearchSpace, draft: Draft) -> Truss:
    normalisation = space.normalisation
    nodes, members, number, sequence = _numbered(space, draft)
    loads, reactions, held = [], [], []
    for node in np.argsort(number):
        at = int(number[node])
        if draft.graph.anchors[node] >= 0:
            anchor = space.entries[draft.graph.anchors[node]]
            loads += [NodalForce(at, i, normalisation.outward_forces(f)) for i, f in anchor.loads]
            reaction = draft.reactions[:, node]
            if anchor.support >= 0 and (not anchor.half_length or abs(reaction).max() > NO_FORCE):
                reactions.append(
                    NodalForce(at, anchor.support, normalisation.outward_forces(reaction))
                )
                held.append((at, anchor.fix))
        if draft.shares[node] > 0:
            weight = -1j * draft.shares[node] * space.problem.self_weight
            loads.append(NodalForce(at, SELF_WEIGHT, normalisation.outward_forces(weight)))
    truss = Truss(
        nodes=nodes,
        members=members,
        forces=normalisation.multiples @ draft.forces[:, sequence] * normalisation.force,
        loads=tuple(sorted(loads, key=lambda load: (load.source < 0, load.source))),
        reactions=tuple(sorted(reactions, key=lambda reaction: reaction.source)),
        node_ids=tuple(str(n + 1) for n in range(len(nodes))),
    )
    return replace(truss, mechanism=is_mechanism(nodes, members, held))
