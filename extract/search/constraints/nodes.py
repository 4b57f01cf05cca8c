"""Nodal zones have room for the forces on their faces."""

import numpy as np

from extract.plane import TINY, Mask, Points, dot, pairs, unit
from extract.search.draft import NO_FORCE
from extract.search.sizing import STRUT, TIE
from extract.search.step import GROWTH, RULE_PRICE, Step
from extract.truss import Floats, Ints

UPRIGHT = np.sin(np.radians(1))  # a strut this near a plate's normal may count to either side
DEEPEST_CORNER = 0.245  # of the member's size: a node further from either face is not in the corner


def _joints(step: Step, k: Ints, node: Ints) -> Ints:
    """The variables at nodes: the x of the node and its neighbours, their y, and the forces."""
    members, far, _ = step.draft.graph.slots
    places = step.unknowns.nodes[np.column_stack([node, far[node]])]
    forces = step.unknowns.forces[k[:, None], members[node]]
    return np.column_stack([places[..., 0], places[..., 1], forces])


def _pulls(values: Floats) -> tuple[Points, Points]:
    """From the values of `_joints`: where the node is, and each member's force on it."""
    count = (len(values) + 1) // 3
    places = values[:count] + 1j * values[count : 2 * count]
    return places[0], values[2 * count :] * unit(places[1:] - places[0])


def _slots(mask: Mask) -> Mask:
    """From (rows, slots) to the shape of the values that a rule is given."""
    return mask.T[:, None, :]


def _faces(step: Step) -> tuple[Points, Points, Floats]:
    """For each node and face: a point, the normal, and the least that the clearance can become."""
    draft = step.draft
    feet, normals = step.space.voids.faces(draft.nodes)
    clearance = dot(normals, draft.nodes[:, None] - feet) - 1.5 * step.moves[:, None]
    clearance[~draft.graph.leading_nodes] = np.inf
    return feet, normals, clearance


def _corner_gains(step: Step, directions: Points) -> Floats:
    """By how much a node in a corner is wider than twice its clearance, across each direction.

    With a tie along each of the two faces, w = w₁ sin θ + w₂ cos θ. `directions` and the result are
    (combinations, nodes, any).
    """
    draft, sizing, voids = step.draft, step.sizing, step.space.voids
    feet, normals = voids.faces(draft.nodes)
    clearances = dot(normals, draft.nodes[:, None] - feet)
    nearest = np.argsort(clearances, axis=1, kind="stable")[:, :3]
    depths = np.take_along_axis(clearances, nearest, axis=1)
    sides = np.take_along_axis(normals, nearest[:, :2], axis=1)
    is_corner = (nearest[:, :2] < len(voids.hull_points)).all(axis=1) & step.space.on_bar_lines
    is_corner &= (abs(dot(*sides.T)) < 1e-3) & (depths[:, 1] < DEEPEST_CORNER)
    is_corner &= depths[:, 2] > np.hypot(depths[:, 0], depths[:, 1])
    along = abs(dot(sides[:, :, None], sizing.arms[:, None])) < 1e-3
    tied = ((sizing.forces > NO_FORCE)[:, :, None] & along).any(axis=3).all(axis=2)
    gains = abs(dot(sides[:, None], directions[..., None])).sum(axis=-1)
    return np.where((is_corner & tied)[..., None], np.maximum(0.995 * gains, 1.0), 1.0)


def strut_ends(step: Step) -> None:
    """A node is half a strut's width from every face.

    A strut that always bears on a plate takes its width from the plate, unless a wider one shares
    the node and the face is an opening's.
    """
    space, draft, sizing = step.space, step.draft, step.sizing
    anchors, mine = space.anchors, draft.graph.anchors
    members, _, real = draft.graph.slots
    feet, normals, clearance = _faces(step)
    pressed = dot(anchors.normal[mine], draft.applied(space)) > NO_FORCE
    on_plate = ((anchors.plate > 0) & ~anchors.faced)[mine] & pressed
    halves = sizing.halves[STRUT, members] * real
    rank = np.argsort(np.argsort(-halves, axis=1, kind="stable"), axis=1)
    bears = ((sizing.forces >= -NO_FORCE) | on_plate[:, :, None]).all(axis=0)
    is_opening = np.arange(clearance.shape[1]) >= len(space.voids.hull_points)
    watched = ~bears[:, :, None] | ((rank > 0)[:, :, None] & is_opening)
    near = (halves[:, :, None] > 0) & (clearance[:, None] < (1 + GROWTH) * halves[:, :, None])
    node, slot, face = np.nonzero(watched & near)
    index = np.column_stack([step.unknowns.nodes[node], step.halves[STRUT, members[node, slot]]])
    gains = _corner_gains(step, np.broadcast_to(sizing.arms, sizing.forces.shape))
    gains = np.where(sizing.forces < -NO_FORCE, gains, np.inf).min(axis=0)
    slope = np.column_stack([pairs(normals[node, face]), -1 / gains[node, slot]])
    step.programme.linear(index, slope, -dot(normals, feet)[node, face], RULE_PRICE)


def back_faces(step: Step) -> None:
    """|Σ T| ≤ f t × 2 × clearance: the ties that end at a node bear on the concrete behind it."""
    draft, sizing = step.draft, step.sizing
    members, _, real = draft.graph.slots
    feet, normals, clearance = _faces(step)
    ties = sizing.forces > NO_FORCE
    strength = 2 * sizing.node_stress * sizing.node_thickness
    resultants = (sizing.forces * ties * sizing.arms).sum(axis=2)
    strength = strength * _corner_gains(step, unit(resultants)[..., None])[..., 0]
    radius = abs(resultants) / strength
    binding = radius * (1 + GROWTH) > (sizing.halves[TIE, members] * real).min(axis=1)
    near = clearance < (1 + GROWTH) * radius[:, :, None]
    k, node, face = np.nonzero(near & (binding & (radius > 0))[:, :, None])

    def spare(values: Floats) -> Floats:
        place, pulls = _pulls(values)
        anchored = abs((pulls * _slots(ties[k, node])).sum(axis=0))
        return dot(normals[node, face], place - feet[node, face]) - anchored / strength[k, node]

    step.programme.require(spare, _joints(step, k, node), RULE_PRICE)


def plate_faces(step: Step, as_one_strut: bool = False) -> None:
    """F ≤ f t (lb sin θ + 2 d cos θ) for each strut, and for those of each side together.

    The struts on the two sides of the plate's normal share its length by their normal forces. The
    thrust that passes from one side to the other has a depth of 2 d. A side has the node's
    stress or, `as_one_strut`, that of its strongest strut: then splitting a strut gains nothing.
    """
    space, draft, sizing = step.space, step.draft, step.sizing
    graph, anchors = draft.graph, space.anchors
    on_plate = (anchors.plate[graph.anchors] > 0) & graph.leading_nodes
    k, node = np.nonzero(on_plate & (abs(draft.applied(space)) > NO_FORCE))
    mine, struts = graph.anchors[node], sizing.forces[k, node] < -NO_FORCE
    lean = (sizing.arms[node] * anchors.normal[mine, None].conjugate()).imag
    leaning = np.sign(lean) * (abs(lean) > UPRIGHT)
    sides = struts[:, None] & (np.stack([lean, -lean], axis=1) > -UPRIGHT)
    alone = np.eye(lean.shape[1], dtype=bool) & struts[:, None]
    mates = alone | (struts[:, None] & (leaning[:, :, None] * leaning[:, None] > 0))
    thrusts = ((sizing.forces[k, node] * lean)[:, None] * sides).sum(axis=2)
    lesser = sides[np.arange(len(k)), abs(thrusts).argmin(axis=1)]

    # The groups of struts at each node: each alone, each side, and the side with less thrust.
    groups = np.concatenate([alone, sides, lesser[:, None]], axis=1)
    sharing = np.concatenate([mates, sides, lesser[:, None]], axis=1)
    on_both_sides = (leaning * struts).min(axis=1) * (leaning * struts).max(axis=1) < 0
    joint, group = np.nonzero(np.column_stack([struts, sides.sum(axis=2) > 1, on_both_sides]))
    members = graph.slots[0][node]
    of_struts = sizing.strut_stress[k[:, None], members] / sizing.thickness[members]
    stresses = np.column_stack([of_struts, *[sizing.node_stress[k, node]] * 3])
    if as_one_strut:
        stresses[:, -3:-1] = (of_struts[:, None] * sides).max(axis=2)
    mine, is_thrust = mine[joint], group == groups.shape[1] - 1
    strength = stresses[joint, group] * sizing.node_thickness[node[joint]]

    def spare(values: Floats) -> Floats:
        place, pulls = _pulls(values)
        pulls = pulls * anchors.normal[mine].conjugate()  # real along the normal
        depth = dot(anchors.normal[mine], place - anchors.origin[mine])
        force = (pulls * _slots(groups[joint, group])).sum(axis=0)
        share = (abs(pulls.real) * _slots(sharing[joint, group])).sum(axis=0)
        share /= (abs(pulls.real) * _slots(struts[joint])).sum(axis=0) + TINY
        sine, cosine = abs(unit(force).real), abs(unit(force).imag)
        width = anchors.plate[mine] * share * sine + 2 * depth * cosine
        of_thrust = 2 * depth - abs(force.imag) / strength
        return np.where(is_thrust, of_thrust, width - abs(force) / strength)

    step.programme.require(spare, _joints(step, k[joint], node[joint]), RULE_PRICE)


def section_spare(place: Points, force: Points, half_length: Floats, side: Ints) -> Floats:
    """How far the line of a force passes inside one end of a section.

    `place` and `force` are real along the section's normal, from its centre.
    """
    aside = np.sign(force.real) * (place.imag * force.real - place.real * force.imag)
    return (half_length * abs(force.real) - side * aside) / (abs(force) + TINY)


def through_section(step: Step) -> None:
    """The force on a node of a held edge or a cut passes through that section at its full width."""
    draft, anchors, sizing = step.draft, step.space.anchors, step.sizing
    on_section = anchors.is_section[draft.graph.anchors] & draft.graph.leading_nodes
    k, node = np.nonzero(on_section & (abs(draft.reactions) > NO_FORCE))
    k, node, side = np.tile(k, 2), np.tile(node, 2), np.repeat([1, -1], len(k))
    mine = draft.graph.anchors[node]
    turn = anchors.normal[mine].conjugate()
    strength = sizing.node_stress[k, node] * sizing.node_thickness[node]

    def spare(values: Floats) -> Floats:
        place = (values[0] + 1j * values[1] - anchors.origin[mine]) * turn
        force = (values[2] + 1j * values[3]) * turn
        inside = section_spare(place, force, anchors.half_length[mine], side)
        return inside - abs(force) / (2 * strength)

    index = np.column_stack([step.unknowns.nodes[node], step.unknowns.reactions[k, node]])
    step.programme.require(spare, index, RULE_PRICE)
