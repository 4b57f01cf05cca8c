"""Changes to a draft that may let it carry more, or as much with fewer members."""

from dataclasses import replace

import numpy as np

from extract.plane import cross, dot
from extract.search.anchor import Anchor
from extract.search.clashes import clashing
from extract.search.draft import Draft, draft_of
from extract.search.rating.objective import ON_STEEL, RATING
from extract.search.settle import most_broken
from extract.search.sizing import STRUT, sizing_of
from extract.search.space import SearchSpace
from extract.search.steel_ties import BESIDE
from extract.search.tidy import led_through, merged, straightened, tidied, without

WEAK = 0.25  # share of the largest force below which a truss may do without a strut
SHORT = 0.25  # of the member's size: the ends of a shorter member may become one node
LEAST_SHARE = 0.1  # of a plate, for the struts on one side of it
STUB = 1.5  # a strut that is no more times as long as it is wide
BENT = np.radians(150)  # a free node between only two members is dropped, unless they turn more


def _through_nodes(space: SearchSpace, draft: Draft) -> Draft | None:
    """With each member divided at any node on its way, where one of its kind leaves along it."""
    arms = draft.nodes - draft.ends[:, :1]
    along, aside = dot(draft.directions[:, None], arms), cross(draft.directions[:, None], arms)
    between = (along > space.close) & (along < draft.lengths[:, None] - space.close)
    members, _, real = draft.graph.slots
    parallel = abs(cross(draft.directions[:, None, None], draft.directions[members])) < 0.05
    both_struts = draft.struts[:, None, None] & draft.struts[members]
    meets = ((parallel | both_struts) & real).any(axis=2)
    member, node = np.nonzero(between & meets & (abs(aside) < BESIDE / 2))
    return led_through(space, draft, member, node) if len(member) else None


def _without_stubs(space: SearchSpace, draft: Draft) -> Draft | None:
    """Without a lone strut from a bearing to a node that the bearing can reach by itself."""
    graph, anchors = draft.graph, space.anchors
    members, far, _ = graph.slots
    mine, other = graph.anchors, far[:, 0]
    local = (draft.nodes[other] - anchors.origin[mine]) * anchors.direction[mine].conjugate()
    is_stub = (mine >= 0) & (graph.degrees == 1) & draft.struts[members[:, 0]] & (mine[other] < 0)
    is_stub &= (local.real < 0.95 * anchors.reach[mine]) & (
        local.real > anchors.minimum_depth[mine]
    )
    is_stub &= abs(local.imag) < BESIDE + anchors.half_length[mine]
    if not is_stub.any():
        return None
    moved = replace(draft, nodes=np.where(is_stub, draft.nodes[other], draft.nodes))
    return merged(space, moved, graph.members[members[is_stub & graph.leading_nodes, 0]])


def _straightened(space: SearchSpace, draft: Draft) -> Draft | None:
    """Ties that turn at a node stay, since each has its own bars."""
    members, _, real = draft.graph.slots
    pressed = (draft.struts[members] | ~real).all(axis=1)
    return straightened(space, draft, BENT, pressed & (draft.shares == 0))


def simplified(space: SearchSpace, draft: Draft) -> Draft:
    """The same draft, if it has no needless node."""
    for _ in range(2 * len(draft.nodes)):
        if not len(draft.lengths):
            break
        changes = (
            change(space, draft) for change in (_through_nodes, _without_stubs, _straightened)
        )
        if (changed := next(filter(None, changes), None)) is None:
            break
        draft = tidied(space, changed)
    return draft


def unclashed(space: SearchSpace, draft: Draft) -> Draft:
    """Of two struts in the same concrete, one that is a mere stub shrinks to a node; else the
    weaker goes. The same draft, if there are none."""
    halves = sizing_of(space, draft).halves[STRUT]
    clashes = np.argwhere(clashing(draft, halves)[0])
    if not len(clashes):
        return draft
    struts = np.unique(clashes)
    stub = struts[(draft.lengths[struts] / halves[struts]).round(9).argmin()]
    if draft.lengths[stub] < STUB * 2 * halves[stub]:
        joined = merged(space, draft, draft.graph.members[[stub]])
        if joined is not None:
            return joined
    weakest = struts[draft.sizes[struts].round(9).argmin()]
    return without(space, draft, np.arange(len(halves)) == weakest)


def without_misfit(space: SearchSpace, draft: Draft) -> Draft:
    """Without the weakest tie at a node that cannot be on the steel of all its ties at once.

    The same draft, if there is no such node.
    """
    found = most_broken(space, draft, {ON_STEEL: RATING[ON_STEEL]}) if draft.ties.any() else None
    if found is None:
        return draft
    places = np.column_stack([draft.ends, draft.ends.mean(axis=1)])
    there = draft.ties & (abs(places - found.place).min(axis=1) < space.close / 2)
    if not there.any():
        return draft
    weakest = np.where(there, draft.sizes, np.inf).round(9).argmin()
    return without(space, draft, np.arange(len(there)) == weakest)


def without_weakest(space: SearchSpace, draft: Draft, rank: int) -> Draft | None:
    """Without the strut of that rank from the weakest."""
    weak = draft.struts & draft.graph.leading_members & (draft.sizes < WEAK * draft.sizes.max())
    if rank >= weak.sum():
        return None
    member = np.argsort(np.where(weak, draft.sizes, np.inf).round(9), kind="stable")[rank]
    return without(space, draft, np.arange(len(weak)) == member)


def without_shortest(space: SearchSpace, draft: Draft, rank: int) -> Draft | None:
    """With the ends made one of the member of that rank from the shortest."""
    graph = draft.graph
    first, second = graph.anchors[graph.members].T
    short = (draft.lengths < SHORT) & graph.leading_members
    short &= (first < 0) | (second < 0) | (first == second)
    if rank >= short.sum():
        return None
    member = np.argsort(np.where(short, draft.lengths, np.inf).round(9), kind="stable")[rank]
    return merged(space, draft, graph.members[[member]])


def _strip(plate: Anchor, first: float, last: float) -> Anchor:
    """The part of a plate between two shares of its length, with that much of its loads."""
    share = last - first
    return replace(
        plate,
        origin=plate.origin + 1j * plate.normal * plate.plate * (first + last - 1) / 2,
        plate=share * plate.plate,
        reaction=share * plate.reaction,
        loads=tuple(replace(load, force=share * load.force) for load in plate.loads),
        reach=min(plate.reach, float(np.sqrt(plate.max_depth**2 - plate.plate**2 / 4))),
    )


def with_plates_split(space: SearchSpace, draft: Draft) -> tuple[SearchSpace, Draft] | None:
    """With two nodes under each plate that feeds struts on both sides, which shortens both."""
    entries, nodes, mine = list(space.entries), list(draft.nodes), list(draft.graph.anchors)
    ends, reactions = draft.graph.members.copy(), list(draft.reactions[0])
    links, thrusts = [], []
    for node in np.flatnonzero(space.anchors.plate[draft.graph.anchors] > 0).tolist():
        plate = entries[mine[node]]
        members, end = np.nonzero(draft.graph.members == node)
        arms = draft.directions[members] * (1 - 2 * end) * plate.normal.conjugate()
        pulls, left = draft.forces[0, members] * arms, arms.imag > 0
        pushed = pulls.real.sum()
        share = pulls.real[left].sum() / pushed if pushed < 0 else 0.0
        is_whole = abs(plate.origin - plate.centre) < 1e-9 and not (plate.aimed or plate.faced)
        if not is_whole or abs(share - 0.5) > 0.5 - LEAST_SHARE or (abs(arms.imag) < 1e-3).any():
            continue
        right, new = _strip(plate, 0.0, 1 - share), _strip(plate, 1 - share, 1.0)
        ends[members[left], end[left]] = len(nodes)
        links.append((node, len(nodes)))
        thrusts.append(pulls.imag[left].sum())
        nodes.append(nodes[node] + new.origin - plate.origin)
        reactions.append(share * reactions[node])
        mine.append(len(entries))
        entries.append(new)
        nodes[node] += right.origin - plate.origin
        reactions[node] *= 1 - share
        entries[mine[node]] = right
    if not links:
        return None
    space = replace(space, entries=tuple(entries))
    members, forces = np.r_[ends, links], np.r_[draft.forces[0], thrusts][None]
    split = draft_of(
        space, np.array(nodes), np.array(mine), members, forces, np.array([reactions]), draft
    )
    return space, split
