"""Rows that keep members inside the concrete and at good angles to one another.

Only a rule that the next move could break becomes a row.
"""

import numpy as np

from extract.plane import Mask, Points, cross, dot, unit
from extract.search.balance import RULE_PRICE, Unknowns
from extract.search.draft import NO_FORCE, Draft
from extract.search.programme import Programme
from extract.search.sizing import Sizing, stress_at, tie_depth
from extract.search.space import SearchSpace
from extract.search.voids import TURNS, spread, trimmed
from extract.truss import Floats, Ints

ANGLE_MARGIN = np.radians(0.1)
ANGLE_PRICE = 10.0  # for a radian
GROWTH = 0.3  # share by which a width may grow in one move without a row to watch it
SQUARE = np.sin(np.radians(15))  # a tie nearer than this to an axis can be made orthogonal


def halves(
    programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns, sizing: Sizing
) -> Ints:
    """Add each member's half-width as a strut and as a tie. Returns them: (2, members)."""
    now = np.stack([sizing.strut_half, sizing.tie_half])
    half = programme.variables(now, 0.0, np.where(now > 0, np.inf, 0.0))
    graph, limits = draft.graph, space.limits
    programme.same(half, half[:, graph.member_twins])
    price = 10 * RULE_PRICE  # a definition: breaking it must not be a way round several rules

    k, m = np.nonzero((draft.forces > NO_FORCE) & graph.leading_members)
    index = np.column_stack([half[1, m], unknowns.forces[k, m]])
    programme.require(lambda v: v[0] - tie_depth(limits, v[1]), index, price)

    k, m = np.nonzero((draft.forces < -NO_FORCE) & graph.leading_members)
    index = np.column_stack([half[0, m], unknowns.forces[k, m]])
    tie, most = sizing.nearest_tie[k, m], sizing.end_stress[k, m]
    if np.ptp(limits.strut_stress) == 0:
        slope = np.column_stack([np.ones(len(k)), 0.5 / sizing.strut_stress[k, m]])
        programme.linear(index, slope, 0, price)
        return half

    def wide_enough(v: Floats) -> Floats:
        a, b, c, d = v[2::2] + 1j * v[3::2]
        sine = np.where(tie < 0, 1, cross(unit(b - a), unit(d - c)))
        return v[0] + v[1] / (2 * np.minimum(most, stress_at(limits, sine)))

    ends = unknowns.nodes[graph.members].reshape(-1, 4)
    programme.require(wide_enough, np.column_stack([index, ends[m], ends[tie]]), price)
    return half


def fit(
    programme: Programme,
    space: SearchSpace,
    draft: Draft,
    unknowns: Unknowns,
    half: Ints,
    moves: Floats,
) -> None:
    """Keep the body of each strut, and each tie with its cover, clear of every void."""
    kind, member = np.nonzero(np.stack([draft.struts, draft.ties]) & draft.graph.leading_members)
    voids, strut, ends = space.voids, kind == 0, draft.graph.members[member]
    size = programme.now[half[kind, member]]
    near = 1.5 * moves[ends].max(axis=1) + GROWTH * size
    index = np.column_stack([unknowns.nodes[ends].reshape(-1, 4), half[kind, member]])
    start, end = draft.nodes[ends].T

    sides, turns = voids.separations(start, end, size, strut)
    by_side = sides.max(axis=2) >= turns.max(axis=2)
    body, piece = np.nonzero(by_side & (sides.max(axis=2) < near[:, None]))
    side = sides[body, piece].argmax(axis=1)
    heights = dot(voids.hull_normals, draft.nodes[ends][:, :, None] - voids.hull_points).min(axis=1)
    other, face = np.nonzero(heights < (size + near)[:, None])
    feet = np.r_[voids.corners[piece, side], voids.hull_points[face]]
    normals = np.r_[voids.normals[piece, side], voids.hull_normals[face]]
    body = np.r_[body, other]
    for order in ([0, 1, 2, 3, 4], [2, 3, 0, 1, 4]):
        close = dot(normals, draft.nodes[ends[body, order[0] // 2]] - feet) < (size + near)[body]
        rows = body[close]
        _behind_lines(programme, index[rows][:, order], strut[rows], feet[close], normals[close])

    body, piece = np.nonzero(~by_side & (turns.max(axis=2) < near[:, None]))
    turn = TURNS[turns[body, piece].argmax(axis=1)]
    heights = dot((turn * unit(end - start)[body])[:, None], voids.corners[piece])
    repeated = np.diff(voids.corners[piece], prepend=np.inf) == 0
    heights = np.where(repeated, np.inf, heights)
    for rank, corner in enumerate(np.argsort(heights, axis=1).T[:3]):
        lead = heights[np.arange(len(body)), corner] - heights.min(axis=1)
        close = lead < near[body] / (1 + rank)
        corners = voids.corners[piece, corner][close]
        _beside_corners(programme, index[body[close]], strut[body[close]], corners, turn[close])


def _behind_lines(
    programme: Programme, index: Ints, strut: Mask, feet: Points, normals: Points
) -> None:
    """The first end of each member stays on the concrete's side of a line."""

    def gap(v: Floats) -> Floats:
        start, span = v[0] + 1j * v[1], v[2] - v[0] + 1j * (v[3] - v[1])
        direction = unit(span)
        tip = start + direction * trimmed(abs(span), v[4], strut)
        return dot(normals, tip - feet) - v[4] * spread(normals, direction, strut)

    programme.require(gap, index, RULE_PRICE)


def _beside_corners(
    programme: Programme, index: Ints, strut: Mask, corners: Points, turns: Points
) -> None:
    """Each corner of a void stays to one side of a member, or beyond one of its ends."""

    def gap(v: Floats) -> Floats:
        start, end = v[0] + 1j * v[1], v[2] + 1j * v[3]
        height = dot(turns * unit(end - start), corners - np.where(turns == 1, end, start))
        beyond = trimmed(abs(end - start), v[4], strut)
        return height - np.where(strut & (turns.imag == 0), -beyond, v[4])

    programme.require(gap, index, RULE_PRICE)


def angles(
    programme: Programme,
    space: SearchSpace,
    draft: Draft,
    unknowns: Unknowns,
    half: Ints,
    moves: Floats,
) -> None:
    """Keep struts at the least angle to ties, and out of one another's concrete."""
    node, members, far = draft.graph.corners
    least = np.radians(space.limits.least_angle) + ANGLE_MARGIN
    ties, struts = draft.ties[members], draft.struts[members]
    swing = ((moves[node, None] + moves[far]) / draft.lengths[members]).sum(axis=1)
    index = unknowns.nodes[np.column_stack([node, far])].reshape(-1, 6)
    leading = draft.graph.leading_nodes[node]

    def arms(v: Floats) -> Points:
        return v[2:6:2] - v[0] + 1j * (v[3:6:2] - v[1])

    def opening(v: Floats) -> Floats:
        first, second = arms(v)
        return abs(np.angle(first * second.conjugate())) - least

    opposed = (ties & struts[:, ::-1]).any(axis=1)
    programme.require(
        opening, index[opposed & leading & (draft.angles < least + swing)], ANGLE_PRICE
    )

    # Members that are too close to be opposed may not take on a sign that they do not have.
    narrow = np.unique(members[draft.angles < least - 2 * ANGLE_MARGIN])
    programme.high[unknowns.forces[:, narrow[~draft.ties[narrow]]]] = 0
    programme.low[unknowns.forces[:, narrow[~draft.struts[narrow]]]] = 0

    def parting(v: Floats) -> Floats:
        first, second = arms(v)
        apart = abs(cross(first, second)) / np.maximum(abs(first), abs(second))
        return apart - 2.1 * np.maximum(v[6], v[7])

    width = 2.1 * programme.now[half[0, members]].max(axis=1)
    apart = draft.lengths[members].min(axis=1) * np.sin(np.clip(draft.angles - swing, 0, 1))
    close = struts.all(axis=1) & leading & (draft.angles < 0.8) & (apart < (1 + GROWTH) * width)
    programme.require(parting, np.column_stack([index, half[0, members]])[close], RULE_PRICE / 2)


def skews(draft: Draft) -> tuple[Floats, Ints]:
    """The sine of each member's angle to the nearer axis, and the coordinate across that axis."""
    sines = abs(np.column_stack([draft.directions.real, draft.directions.imag]))
    return sines.min(axis=1), sines.argmin(axis=1)


def square(
    programme: Programme, draft: Draft, unknowns: Unknowns, which: Mask, price: float, hard: bool
) -> None:
    """Ask that these members be horizontal or vertical."""
    which = which & draft.graph.leading_members
    index = unknowns.nodes[draft.graph.members[which], skews(draft)[1][which, None]]
    programme.linear(index, np.array([1.0, -1.0]), 0, price, equal=True, hard=hard)
