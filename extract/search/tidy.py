"""Changes to what joins what: dropping members, merging nodes, and joining at crossings."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from extract.plane import Mask, cross, crossings, dot, unit
from extract.search.draft import NO_FORCE, Draft, Graph, draft_of
from extract.search.space import SearchSpace
from extract.truss import Ints

TOUCHING = 0.012  # of the member's size: a member that passes this close to a node goes through it
STRAIGHT = np.radians(174)  # two members at a wider angle, alone at a node, become one


def _rebuilt(space: SearchSpace, draft: Draft, kept: Mask, new: Ints, copied: Ints) -> Draft:
    """Keep some members, and add new ones with the forces of those in `copied`."""
    members = np.concatenate([draft.graph.members[kept], new])
    forces = np.concatenate([draft.forces[:, kept], draft.forces[:, copied]], axis=1)
    return draft_of(
        space, draft.nodes, draft.graph.anchors, members, forces, draft.reactions, draft
    )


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
        draft,
    )


def _merge_close(space: SearchSpace, draft: Draft) -> Draft | None:
    close = np.triu(abs(draft.nodes[:, None] - draft.nodes) < space.close, 1)
    return merged(space, draft, np.argwhere(close)) if close.any() else None


def led_through(space: SearchSpace, draft: Draft, member: Ints, node: Ints) -> Draft:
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
    between = (along > space.close / 2) & (along < draft.lengths[:, None] - space.close / 2)
    member, node = np.nonzero(between & (abs(aside) < TOUCHING))
    return led_through(space, draft, member, node) if len(member) else None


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
        np.pad(draft.shares, (0, len(new))),
        load_factor=draft.load_factor,
    )
    return led_through(space, grown, member, node)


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


def _without_posts(space: SearchSpace, draft: Draft) -> Draft | None:
    """A free node with one member only hands its share of the self-weight to the far end."""
    graph = draft.graph
    is_post = ((graph.anchors < 0) & (graph.degrees == 1))[graph.members]
    if not is_post.any():
        return None
    lone, far = graph.members[is_post], graph.members[is_post[:, ::-1]]
    shares = draft.shares.copy()
    np.add.at(shares, far, draft.shares[lone])
    shares[lone] = 0
    return without(space, replace(draft, shares=shares), is_post.any(axis=1))


def _unbroken(space: SearchSpace, draft: Draft) -> Draft | None:
    joined = passed_through(space, draft)
    return None if joined is draft else joined


def passed_through(space: SearchSpace, draft: Draft) -> Draft:
    """Without the nodes through which every member runs on unchanged, unless two struts cross."""
    if not len(draft.lengths):
        return draft
    members, far, real = draft.graph.slots
    arms = unit(draft.nodes[far] - draft.nodes[:, None])
    forces = draft.forces[:, members] * real
    opposite = (abs(arms[:, :, None] + arms[:, None]) < 1e-5) & real[:, :, None] & real[:, None]
    runs_on = opposite & (abs(forces[..., None] - forces[:, :, None]).max(axis=0) < 1e-7)
    is_free = (draft.graph.anchors < 0) & (draft.shares == 0)
    one_strut = (forces < -NO_FORCE).sum(axis=2).max(axis=0) <= 2
    needless = is_free & one_strut & (runs_on.any(axis=2) == real).all(axis=1)
    if not needless.any():
        return draft
    ends, copied = [], []
    for node, slot in zip(*np.nonzero(real & ~needless[:, None]), strict=True):
        first, end, member = members[node, slot], far[node, slot], members[node, slot]
        while needless[end]:
            arrival = ((members[end] == member) & real[end]).argmax()
            onward = runs_on[end, arrival].argmax()
            end, member = far[end, onward], members[end, onward]
        if node < end:
            ends.append((node, end))
            copied.append(first)
    nothing = np.zeros(len(draft.lengths), bool)
    return _rebuilt(
        space, draft, nothing, np.array(ends, int).reshape(-1, 2), np.array(copied, int)
    )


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
        draft,
    )


def tidied(space: SearchSpace, draft: Draft) -> Draft:
    """The same draft, if there is nothing to tidy."""
    for _ in range(2 * len(draft.nodes)):
        if not len(draft.lengths):
            break
        steps: tuple[Callable[[SearchSpace, Draft], Draft | None], ...]
        if space.on_bar_lines:  # a kink would take a tie off its line
            steps = (_merge_close, _without_posts, _unbroken, _join_crossing)
        else:
            steps = (_merge_close, _join_touching, straightened, _join_crossing)
        changed = next(filter(None, (step(space, draft) for step in steps)), None)
        if changed is None:
            break
        draft = changed
    return draft
