"""Ties lie where straight bars can go, so a line moves as a whole."""

import itertools

import numpy as np

from extract.plane import Mask, Points, cross, dot, pairs
from extract.search.draft import Draft
from extract.search.space import SearchSpace
from extract.search.step import RULE_PRICE, Step
from extract.truss import Floats, Ints

ALONG_A_LINE = np.sin(np.radians(4))  # a member within this of a bar's direction follows it
SAME_LINE = 1e-5  # of the member's size


def nearest_bars(space: SearchSpace, draft: Draft) -> tuple[Points, Floats]:
    """The direction of bars that is nearest to each member's, and the sine of the angle to it."""
    sines = abs(cross(draft.directions[:, None], space.bar_directions)).round(12)
    return space.bar_directions[sines.argmin(axis=1)], sines.min(axis=1)


def align(step: Step, ends: Ints, directions: Points, price: float, hard: bool) -> None:
    """Ask that the line between each two nodes, (n, 2), run in its direction."""
    across = pairs(1j * directions)
    index = step.unknowns.nodes[ends].reshape(-1, 4)
    slope = np.column_stack([across, -across])
    step.programme.linear(index, slope, 0, price, equal=True, hard=hard)


def on_lines(step: Step) -> None:
    """Each tie keeps a bar's direction, and ties on one line stay on one line."""
    space, draft = step.space, step.draft
    if not space.on_bar_lines:
        return
    directions, sines = nearest_bars(space, draft)
    follows = sines < ALONG_A_LINE
    straight = draft.ties & (follows | (not space.diagonal_bars))
    leading = straight & draft.graph.leading_members
    align(step, draft.graph.members[leading], directions[leading], RULE_PRICE, hard=True)
    gaps, gap_directions = _gaps(space, draft, straight, directions)
    align(step, gaps, gap_directions, RULE_PRICE / 4, hard=False)
    step.programme.high[step.unknowns.forces[:, ~draft.ties & ~follows]] = 0
    _on_given_bars(step, straight)


def _gaps(space: SearchSpace, draft: Draft, ties: Mask, directions: Points) -> tuple[Ints, Points]:
    """Pairs of nodes that face each other, through concrete, between two ties of one line."""
    gaps, along = [], []
    for direction in np.unique(directions[ties]):
        members = draft.graph.members[ties & (directions == direction)]
        nodes = np.unique(members)
        offsets = np.round(cross(direction, draft.nodes[nodes]) / SAME_LINE)
        order = np.lexsort((dot(direction, draft.nodes[nodes]), offsets))
        joined = set(map(tuple, members.tolist()))
        for first, second in itertools.pairwise(order):
            pair = tuple(sorted((nodes[first], nodes[second])))
            if offsets[first] == offsets[second] and pair not in joined:
                gaps.append(pair)
                along.append(direction)
    found = np.array(gaps, int).reshape(-1, 2)
    clear = space.voids.clearance(*draft.nodes[found].T) > 0
    return found[clear], np.array(along, complex)[clear]


def _on_given_bars(step: Step, ties: Mask) -> None:
    """A tie on a bar that is already decided leaves it only if it cannot fit there."""
    draft = step.draft
    for bar in step.space.problem.bars:
        start, end = (complex(*point) for point in bar.ends)
        direction = (end - start) / abs(end - start)
        on_bar = ties & (abs(cross(direction, draft.ends - start)) < SAME_LINE).all(axis=1)
        index = step.unknowns.nodes[draft.graph.members[on_bar, 0]]
        offset = -cross(direction, start)
        price = RULE_PRICE / 20
        step.programme.linear(
            index, pairs(np.array(1j * direction)), offset, price, equal=True, hard=False
        )
