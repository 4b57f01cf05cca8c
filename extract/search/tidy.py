"""Changes to what joins what: dropping members, merging nodes, and joining at crossings."""

import numpy as np

from extract.plane import Mask, cross, crossings, dot
from extract.search.draft import NO_FORCE, Draft, Graph, draft_of
from extract.search.space import SearchSpace
from extract.truss import Ints

CLOSE = 0.035  # of the member's size: nodes that are closer become one
TOUCHING = 0.012  # the same: a member that passes this close to a node goes through it
STRAIGHT = np.radians(174)  # two members at a wider angle, alone at a node, become one


def _rebuilt(space: SearchSpace, draft: Draft, kept: Mask, new: Ints, copied: Ints) -> Draft:
    """Keep some members, and add new ones with the forces of those in `copied`."""
    members = np.concatenate([draft.graph.members[kept], new])
    forces = np.concatenate([draft.forces[:, kept], draft.forces[:, copied]], axis=1)
    return draft_of(space, draft.nodes, draft.graph.anchors, members, forces, draft.reactions)


def without(space: SearchSpace, draft: Draft, gone: Mask) -> Draft:
    kept = ~(gone | gone[draft.graph.member_twins])
    return _rebuilt(space, draft, kept, np.zeros((0, 2), int), np.zeros(0, int))


def merged(space: SearchSpace, draft: Draft, pairs: Ints) -> Draft | None:
    """Each pair of nodes, and its mirror image, as one. None if their anchors forbid them all."""
    anchors, twins = draft.graph.anchors, draft.graph.twins
    group = np.arange(len(anchors))
    for pair in pairs:
        trial = group.copy()
        for first, second in (pair, twins[pair]):
            trial[trial == trial[second]] = trial[first]
        duties = anchors[(trial == trial[pair[0]]) & (anchors >= 0)]
        if len(set(duties)) <= 1:
            group = trial
    groups, group = np.unique(group, return_inverse=True)
    if len(groups) == len(anchors):
        return None
    weight = np.bincount(draft.graph.members.ravel(), np.repeat(draft.sizes, 2), len(anchors))
    weight = np.where(anchors >= 0, 1e12, weight + 1e-9)
    belongs = group == np.arange(len(groups))[:, None]
    return draft_of(
        space,
        belongs @ (weight * draft.nodes) / (belongs @ weight),
        np.where(belongs, anchors, -1).max(axis=1),
        group[draft.graph.members],
        draft.forces,
        draft.reactions @ belongs.T,
    )


def _merge_close(space: SearchSpace, draft: Draft) -> Draft | None:
    close = np.triu(abs(draft.nodes[:, None] - draft.nodes) < CLOSE, 1)
    return merged(space, draft, np.argwhere(close)) if close.any() else None


def _split(space: SearchSpace, draft: Draft, member: Ints, node: Ints) -> Draft:
    """Lead each member through the node beside it."""
    ends = draft.graph.members
    new: list[tuple[int, int]] = []
    copied: list[int] = []
    for m in np.unique(member):
        stops = node[member == m]
        stops = stops[np.argsort(abs(draft.nodes[stops] - draft.nodes[ends[m, 0]]))]
        path = [ends[m, 0], *stops, ends[m, 1]]
        new += zip(path[:-1], path[1:], strict=True)
        copied += [m] * (len(path) - 1)
    kept = ~np.isin(np.arange(len(ends)), member)
    return _rebuilt(space, draft, kept, np.array(new), np.array(copied))


def _join_touching(space: SearchSpace, draft: Draft) -> Draft | None:
    arms = draft.nodes - draft.nodes[draft.graph.members[:, :1]]
    along, aside = dot(draft.directions[:, None], arms), cross(draft.directions[:, None], arms)
    between = (along > CLOSE / 2) & (along < draft.lengths[:, None] - CLOSE / 2)
    member, node = np.nonzero(between & (abs(aside) < TOUCHING))
    return _split(space, draft, member, node) if len(member) else None


def _join_crossing(space: SearchSpace, draft: Draft) -> Draft | None:
    """Struts may cross only at a node."""
    start = draft.nodes[draft.graph.members[:, 0]]
    cut, along = crossings(start, start + draft.spans)
    struts = draft.forces < -NO_FORCE
    first, second = np.nonzero(np.triu(cut & (struts.T @ struts)))
    if not len(first):
        return None
    places = start[first] + along[first, second] * draft.spans[first]
    same = (abs(places[:, None] - places) < 1e-6).argmax(axis=1)
    new, node = np.unique(same, return_inverse=True)
    member, node = np.unique([np.r_[first, second], np.tile(node, 2) + len(draft.nodes)], axis=1)
    grown = Draft(
        Graph(np.r_[draft.graph.anchors, 0 * new - 1], draft.graph.members, same),
        np.r_[draft.nodes, places[new]],
        draft.forces,
        np.pad(draft.reactions, ((0, 0), (0, len(new)))),
        draft.shares,
    )
    return _split(space, grown, member, node)


def straightened(
    space: SearchSpace, draft: Draft, straight: float = STRAIGHT, among: Mask | bool = True
) -> Draft | None:
    """Drop loose ends, and free nodes in the middle of a straight member."""
    graph = draft.graph
    loose = (graph.anchors < 0) & (graph.degrees == 1)
    if loose.any():
        return without(space, draft, loose[graph.members].any(axis=1))
    node, members, far = graph.corners
    alone = (graph.anchors < 0) & (graph.degrees == 2) & among
    through = np.flatnonzero(alone[node] & (draft.angles > straight))
    if not len(through):
        return None
    # One node and its image at a time, or a neighbour on the same line would lose its member.
    first = node[through[0]]
    image = graph.twins[first]
    if image != first and image in far[through[0]]:
        return merged(space, draft, np.array([[first, image]]))
    through = through[np.isin(node[through], [first, image])]
    kept = ~np.isin(np.arange(len(graph.members)), members[through])
    return _rebuilt(space, draft, kept, far[through], members[through, 0])


def surfaced(space: SearchSpace, draft: Draft) -> Draft:
    """For `space.surfaced()`: each faced anchor gets a new node, and a strut to its old one."""
    anchors = draft.graph.anchors
    inner = np.flatnonzero(space.anchors.faced[anchors])
    outer = len(anchors) + np.arange(len(inner))
    reactions = np.c_[draft.reactions, draft.reactions[:, inner]]
    reactions[:, inner] = 0
    return draft_of(
        space,
        np.r_[draft.nodes, space.anchors.origin[anchors[inner]]],
        np.r_[np.where(space.anchors.faced[anchors], -1, anchors), anchors[inner]],
        np.r_[draft.graph.members, np.column_stack([inner, outer])],
        np.c_[draft.forces, -abs(draft.applied(space)[:, inner])],
        reactions,
    )


def tidied(space: SearchSpace, draft: Draft) -> Draft:
    """The same draft, if there is nothing to tidy."""
    for _ in range(2 * len(draft.nodes)):
        if not len(draft.lengths):
            break
        steps = (_merge_close, _join_touching, straightened, _join_crossing)
        changed = next(filter(None, (step(space, draft) for step in steps)), None)
        if changed is None:
            break
        draft = changed
    return draft
