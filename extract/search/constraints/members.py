"""Members are wide enough, inside the concrete, and at good angles to one another."""

import numpy as np

from extract.plane import Mask, Points, cross, crossed, dot, unit
from extract.search.clashes import clashing
from extract.search.draft import NO_FORCE, Draft
from extract.search.sizing import STIRRUPS, STRUT, TIE, stirrup_depth, stress_at, tie_depth
from extract.search.step import GROWTH, RULE_PRICE, Step
from extract.search.voids import TURNS, spread, trimmed
from extract.truss import Floats, Ints

ANGLE_MARGIN = np.radians(0.1)
ANGLE_PRICE = 10.0  # for a radian
WIDTH_PRICE = 10 * RULE_PRICE  # a definition: breaking it must not be a way round several rules
CLASH_PRICE = 5.0  # for a unit of force
PARTING = 1.05  # margin on the gap between two struts
WIDELY_APART = 0.9  # radians: struts at a wider angle cannot share half of their concrete


def tie_width(step: Step) -> None:
    """A tie is as wide as its bars and their cover, and a group of stirrups as wide as its zone."""
    draft, limits = step.draft, step.space.limits
    pulled = (draft.forces > NO_FORCE) & draft.graph.leading_members
    kind, k, m = np.nonzero(pulled & (step.sizing.halves[TIE:, None] > 0))
    kind += TIE
    thickness = step.sizing.thickness[m]

    def spare(values: Floats) -> Floats:
        half, force = values
        as_stirrups = stirrup_depth(limits, force, thickness)
        return half - np.where(kind == STIRRUPS, as_stirrups, tie_depth(limits, force, thickness))

    index = np.column_stack([step.halves[kind, m], step.unknowns.forces[k, m]])
    step.programme.require(spare, index, WIDTH_PRICE)


def strut_width(step: Step) -> None:
    """w ≥ F / (f t), where the stress f may fall with the strut's angle to a tie."""
    draft, sizing, limits = step.draft, step.sizing, step.space.limits
    k, m = np.nonzero((draft.forces < -NO_FORCE) & draft.graph.leading_members)
    index = np.column_stack([step.halves[STRUT, m], step.unknowns.forces[k, m]])
    if np.ptp(limits.strut_stress) == 0:
        slope = np.column_stack([np.ones(len(k)), 0.5 / sizing.strut_stress[k, m]])
        step.programme.linear(index, slope, 0, WIDTH_PRICE)
        return
    tie = sizing.nearest_tie[k, m]

    def spare(values: Floats) -> Floats:
        half, force = values[:2]
        start, end, tie_start, tie_end = values[2::2] + 1j * values[3::2]
        sine = np.where(tie < 0, 1, cross(unit(end - start), unit(tie_end - tie_start)))
        stress = (
            np.minimum(sizing.end_stress[k, m], stress_at(limits, sine, sizing.chords[m]))
            * sizing.thickness[m]
        )
        return half + force / (2 * stress)

    ends = step.unknowns.nodes[draft.graph.members].reshape(-1, 4)
    step.programme.require(spare, np.column_stack([index, ends[m], ends[tie]]), WIDTH_PRICE)


def inside_concrete(step: Step) -> None:
    """The body of each strut, and each tie with its cover, is clear of every void.

    A body is clear of a convex void if it is behind one of the void's sides, or if the void's
    corners are all to one side of it. Whichever gap is the wider now is the one to keep open.
    """
    draft, voids = step.draft, step.space.voids
    kind, member = np.nonzero((step.sizing.halves > 0) & draft.graph.leading_members)
    flat_ended, ends = kind != TIE, draft.graph.members[member]
    half = step.sizing.halves[kind, member]
    near = 1.5 * step.moves[ends].max(axis=1) + GROWTH * half
    index = np.column_stack([step.unknowns.nodes[ends].reshape(-1, 4), step.halves[kind, member]])
    start, end = draft.nodes[ends].T
    sides, turns = voids.separations(start, end, half, flat_ended)
    by_side = sides.max(axis=2) >= turns.max(axis=2)

    body, piece = np.nonzero(by_side & (sides.max(axis=2) < near[:, None]))
    side = sides[body, piece].argmax(axis=1)
    heights = dot(voids.hull_normals, draft.nodes[ends][:, :, None] - voids.hull_points).min(axis=1)
    outer_body, face = np.nonzero(heights < (half + near)[:, None])
    feet = np.r_[voids.corners[piece, side], voids.hull_points[face]]
    normals = np.r_[voids.normals[piece, side], voids.hull_normals[face]]
    body = np.r_[body, outer_body]
    for tip, order in enumerate(([0, 1, 2, 3, 4], [2, 3, 0, 1, 4])):
        close = dot(normals, draft.nodes[ends[body, tip]] - feet) < (half + near)[body]
        rows = body[close]
        _behind_lines(step, index[rows][:, order], flat_ended[rows], feet[close], normals[close])

    body, piece = np.nonzero(~by_side & (turns.max(axis=2) < near[:, None]))
    turn = TURNS[turns[body, piece].argmax(axis=1)]
    heights = dot((turn * unit(end - start)[body])[:, None], voids.corners[piece])
    repeated = np.diff(voids.corners[piece], prepend=np.inf) == 0
    heights = np.where(repeated, np.inf, heights)
    for rank, corner in enumerate(np.argsort(heights, axis=1).T[:3]):
        lead = heights[np.arange(len(body)), corner] - heights.min(axis=1)
        close = lead < near[body] / (1 + rank)
        corners = voids.corners[piece, corner][close]
        _beside_corners(step, index[body[close]], flat_ended[body[close]], corners, turn[close])


def _body(values: Floats) -> tuple[Points, Points, Floats]:
    """The two ends and the half-width."""
    return values[0] + 1j * values[1], values[2] + 1j * values[3], values[4]


def _behind_lines(step: Step, index: Ints, flat_ended: Mask, feet: Points, normals: Points) -> None:
    """The first end of each member stays on the concrete's side of a line."""

    def gap(values: Floats) -> Floats:
        start, end, half = _body(values)
        direction = unit(end - start)
        tip = start + direction * trimmed(np.abs(end - start), half, flat_ended)
        return dot(normals, tip - feet) - half * spread(normals, direction, flat_ended)

    step.programme.require(gap, index, RULE_PRICE)


def _beside_corners(
    step: Step, index: Ints, flat_ended: Mask, corners: Points, turns: Points
) -> None:
    """Each corner of a void stays to one side of a member, or beyond one of its ends."""

    def gap(values: Floats) -> Floats:
        start, end, half = _body(values)
        height = dot(turns * unit(end - start), corners - np.where(turns == 1, end, start))
        beyond = trimmed(np.abs(end - start), half, flat_ended)
        return height - np.where(flat_ended & (turns.imag == 0), -beyond, half)

    step.programme.require(gap, index, RULE_PRICE)


def _arms(values: Floats) -> Points:
    return values[2:6:2] - values[0] + 1j * (values[3:6:2] - values[1])


def strut_tie_angle(step: Step) -> None:
    """A strut and a tie of the same combination leave a node at the code's minimum angle."""
    draft, programme, forces = step.draft, step.programme, step.unknowns.forces
    node, members, far = draft.graph.corners
    swing = ((step.moves[node, None] + step.moves[far]) / draft.lengths[members]).sum(axis=1)
    index = step.unknowns.nodes[np.column_stack([node, far])].reshape(-1, 6)
    leading = draft.graph.leading_nodes[node]
    minimum = np.radians(step.space.limits.least_angle) + ANGLE_MARGIN
    signs = np.sign(draft.forces)
    opposed = (signs[:, members].prod(axis=2) < 0).any(axis=0)

    def opening(values: Floats) -> Floats:
        first, second = _arms(values)
        return abs(np.angle(first * second.conjugate())) - minimum

    programme.require(
        opening, index[opposed & leading & (draft.angles < minimum + swing)], ANGLE_PRICE
    )

    # Of two members that are too close, neither may take on a sign that opposes the other.
    narrow = members[draft.angles < minimum - 2 * ANGLE_MARGIN]
    usual = np.where(draft.tension > draft.compression, 1, -1)
    for own, other in (narrow.T, narrow.T[::-1]):
        allowed = np.where(signs[:, other] == 0, usual[own], signs[:, other])
        allowed = np.where(signs[:, own] == 0, allowed, signs[:, own])
        programme.high[forces[:, own][allowed < 0]] = 0
        programme.low[forces[:, own][allowed > 0]] = 0


def struts_uncrossed(step: Step) -> None:
    """A member that crosses a strut does not become one in the same combination.

    A free truss may instead get a node at the crossing, which then moves to wherever it helps.
    """
    draft = step.draft
    if step.space.on_bar_lines:
        crossing, pressed = crossed(draft.ends, draft.ends), draft.forces < -NO_FORCE
        # Of two that cross and are both idle, the weaker stays so.
        stronger = crossing & (draft.compression[:, None] > draft.compression)
        blocked = (pressed @ crossing) | (~(pressed @ crossing) @ stronger)
        step.programme.low[step.unknowns.forces[blocked & ~pressed]] = 0


def struts_clear(step: Step) -> None:
    """Of two struts that have no node in common and take the same concrete, the lesser goes."""
    draft = step.draft
    if not step.space.on_bar_lines:
        return
    ends = draft.graph.members
    apart = (ends[:, None, :, None] != ends[:, None, :]).all(axis=(2, 3))
    k, *both = np.nonzero(clashing(draft, step.sizing.halves[STRUT], apart))
    lesser = np.choose(draft.forces[k, both].round(9).argmax(axis=0), both)
    step.programme.linear(step.unknowns.forces[k, lesser, None], 1.0, 0.0, CLASH_PRICE)


def parting(arms: Points, halves: Floats) -> Floats:
    """How far the centre of the first strut's body is outside the second's: beside, before, beyond.

    If any of the three is positive, the struts share less than half of the first. `arms` and
    `halves` are (2, ...), and the result is (3, ...).
    """
    length = abs(arms[1])
    centre = arms[0] / 2 * unit(arms[1]).conjugate()
    trim = trimmed(length, halves[1], np.True_)
    beside = abs(centre.imag) - PARTING * halves[1]
    before, beyond = trim - PARTING * centre.real, centre.real - PARTING * (length - trim)
    return np.stack([beside, before, beyond])


def strut_pairs(draft: Draft, halves: Floats) -> tuple[Ints, Ints, Ints, Floats]:
    """Struts that leave a node together, the smaller first: node, members, far ends, `parting`."""
    node, members, far = draft.graph.corners
    together = (draft.forces[:, members] < -NO_FORCE).all(axis=2).any(axis=0)
    kept = together & (draft.angles < WIDELY_APART)
    areas = halves * (draft.lengths - 2 * trimmed(draft.lengths, halves, np.True_))
    order = np.argsort(areas[members[kept]].round(12), axis=1, kind="stable")
    members, far = (np.take_along_axis(x[kept], order, axis=1) for x in (members, far))
    arms = draft.nodes[far] - draft.nodes[node[kept], None]
    return node[kept], members, far, parting(arms.T, halves[members].T)


def struts_apart(step: Step) -> None:
    """Two struts that leave a node together do not share their concrete."""
    halves = step.sizing.halves[STRUT]
    node, members, far, gaps = strut_pairs(step.draft, halves)
    near = step.moves[node] + step.moves[far].max(axis=1) + GROWTH * halves[members[:, 1]]
    watched = step.draft.graph.leading_nodes[node] & (gaps.max(axis=0) < near)
    places = step.unknowns.nodes[np.column_stack([node, far])].reshape(-1, 6)
    index = np.column_stack([places, step.halves[STRUT, members]])[watched]
    widest = gaps.argmax(axis=0)[watched]

    def spare(values: Floats) -> Floats:
        return 2 * np.choose(widest, parting(_arms(values), values[6:8]))

    step.programme.require(spare, index, RULE_PRICE / 2)
