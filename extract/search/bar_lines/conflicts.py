"""Faults of a layout that no move of its lines can cure, and the members that would repeat them."""

import numpy as np

from extract.plane import Mask, Points, cross, crossed, dot, unit
from extract.search.clashes import clashing
from extract.search.constraints.members import strut_pairs
from extract.search.constraints.nodes import section_spare
from extract.search.draft import NO_FORCE, Draft
from extract.search.sizing import STRUT, TIE, sizing_of
from extract.search.space import SearchSpace

ANGLE_MARGIN = np.radians(0.7)  # chords move inwards as they settle, and struts get flatter
MENDABLE = 0.15  # of its half-width: so much of an overlap with a strut can be cured by a move
GRAZING = 0.55  # of the same: a strut that passes nearer to a void cannot be moved clear
TIE_STAYS = 0.3  # a tie is usually a chord, so it gives way only to a strut so much larger


def making_up(ground: Draft, ends: Points) -> Mask:
    """The ground's members that make up this one."""
    local = (ground.ends - ends[0]) / (ends[1] - ends[0])
    return ((abs(local.imag) < 1e-6) & (local.real > -1e-6) & (local.real < 1 + 1e-6)).all(axis=1)


def _leaving_within(ground: Draft, node: complex, arm: complex, angle: float) -> Mask:
    """The ground's members that leave this node within an angle of this arm, but not along it."""
    at_node = abs(ground.ends - node) < 1e-9
    leaving = ground.directions[:, None] * [1, -1]
    near = (dot(leaving, unit(arm)) > np.cos(angle)) & (abs(cross(leaving, unit(arm))) > 1e-6)
    return (at_node & near).any(axis=1)


def conflicts(space: SearchSpace, ground: Draft, draft: Draft, is_settled: bool = False) -> Mask:
    """Which of the ground's members should not be struts, and which not ties: (2, k, members).

    Nodes that have settled need no margin on their angles.
    """
    barred = np.zeros((2, space.combinations, len(ground.lengths)), bool)
    halves = sizing_of(space, draft).halves[STRUT]
    least_angle = np.radians(space.limits.least_angle) + (0.0 if is_settled else ANGLE_MARGIN)
    _sharp_corners(least_angle, ground, draft, halves, barred)
    for k, first, second in zip(*np.nonzero(clashing(draft, halves)), strict=True):
        stays, goes = sorted((first, second), key=lambda m: round(draft.forces[k, m], 9))
        barred[STRUT, k] |= making_up(ground, draft.ends[goes])
        barred[STRUT, k] |= crossed(draft.ends[[stays]], ground.ends)[0]
    usual = np.minimum(space.voids.depth(draft.nodes)[draft.graph.members].min(axis=1), halves)
    for member in np.flatnonzero(space.voids.clearance(*draft.ends.T) < GRAZING * usual):
        barred[STRUT] |= making_up(ground, draft.ends[member])
    if space.mirrored is not None:
        barred |= barred[:, space.mirrored][:, :, ground.graph.member_twins]
    return barred


def _sharp_corners(
    minimum: float, ground: Draft, draft: Draft, halves: np.ndarray, barred: Mask
) -> None:
    """A strut too near a tie, or two struts too near each other."""
    node, members, far = draft.graph.corners
    forces = draft.forces[:, members]
    opposed = (forces.min(axis=2) < -NO_FORCE) & (forces.max(axis=2) > NO_FORCE)
    for k, corner in zip(*np.nonzero(opposed & (draft.angles < minimum)), strict=True):
        strut, tie = np.argsort(forces[k, corner])
        tie_stays = forces[k, corner, tie] > -TIE_STAYS * forces[k, corner, strut]
        at = draft.nodes[node[corner]]
        arm = draft.nodes[far[corner, tie if tie_stays else strut]] - at
        barred[STRUT if tie_stays else TIE, k] |= _leaving_within(ground, at, arm, minimum)

    node, members, far, gaps = strut_pairs(draft, halves)
    crowded = gaps.max(axis=0) < -MENDABLE * halves[members[:, 1]]
    forces = draft.forces[:, members]
    for k, pair in zip(*np.nonzero((forces.max(axis=2) < -NO_FORCE) & crowded), strict=True):
        at = draft.nodes[node[pair]]
        stays, goes = draft.nodes[far[pair, forces[k, pair].round(9).argsort()]] - at
        barred[STRUT, k] |= _leaving_within(ground, at, stays, abs(np.angle(goes / stays)) + 1e-6)


def missing_sections(space: SearchSpace, draft: Draft) -> Mask:
    """Where the force on a node of a section would pass beyond its end: (combinations, nodes)."""
    anchors, mine = space.anchors, draft.graph.anchors
    turn = anchors.normal[mine].conjugate()
    place, force = (draft.nodes - anchors.origin[mine]) * turn, draft.reactions * turn
    sides = np.array([1, -1])[:, None, None]
    spare = section_spare(place, force, anchors.half_length[mine], sides).min(axis=0)
    needed = abs(force) / (2 * space.limits.node_stress[0])
    return anchors.is_section[mine] & (abs(force.imag) > NO_FORCE) & (spare < 0.5 * needed)
