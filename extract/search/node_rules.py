"""Rows that leave room for the nodal zones."""

import numpy as np

from extract.plane import TINY, Mask, Points, cross, dot, pairs, unit
from extract.search.balance import RULE_PRICE, Unknowns
from extract.search.draft import NO_FORCE, Draft
from extract.search.member_rules import GROWTH
from extract.search.programme import Programme
from extract.search.sizing import Sizing
from extract.search.space import SearchSpace
from extract.truss import Floats, Ints

UPRIGHT = np.sin(np.radians(1))  # a strut this near a plate's normal may count to either side


def _joints(draft: Draft, unknowns: Unknowns, k: Ints, node: Ints) -> Ints:
    """The variables at nodes: the x of the node and its neighbours, their y, and the forces."""
    members, far, _ = draft.graph.slots
    places = unknowns.nodes[np.column_stack([node, far[node]])]
    forces = unknowns.forces[k[:, None], members[node]]
    return np.column_stack([places[..., 0], places[..., 1], forces])


def _pulls(v: Floats) -> tuple[Points, Points]:
    """From the values of `_joints`: where the node is, and each member's force on it."""
    count = (len(v) + 1) // 3
    places = v[:count] + 1j * v[count : 2 * count]
    return places[0], v[2 * count :] * unit(places[1:] - places[0])


def _slots(mask: Mask) -> Mask:
    """From (rows, slots) to the shape of the values that a rule is given."""
    return mask.T[:, None, :]


def discs(
    programme: Programme,
    space: SearchSpace,
    draft: Draft,
    unknowns: Unknowns,
    sizing: Sizing,
    half: Ints,
    moves: Floats,
) -> None:
    """Keep nodes half a strut's width from the faces, with room to anchor their ties."""
    graph, anchors = draft.graph, space.anchors
    members, _, real = graph.slots
    feet, normals = space.voids.faces(draft.nodes)
    room = dot(normals, draft.nodes[:, None] - feet) - 1.5 * moves[:, None]
    room[~graph.leading_nodes] = np.inf
    pressed = dot(anchors.normal[graph.anchors], draft.applied(space)) > NO_FORCE
    on_plate = ((anchors.plate > 0) & ~anchors.faced)[graph.anchors] & pressed

    # A strut that always bears on a plate takes its room from the plate, unless a wider one shares
    # the node and the face is an opening's.
    widths = sizing.strut_half[members] * real
    rank = np.argsort(np.argsort(-widths, axis=1, kind="stable"), axis=1)
    bearing = ((sizing.forces >= -NO_FORCE) | on_plate[:, :, None]).all(axis=0)
    is_piece = np.arange(room.shape[1]) >= len(space.voids.hull_points)
    watched = ~bearing[:, :, None] | ((rank > 0)[:, :, None] & is_piece)
    near = (widths[:, :, None] > 0) & (room[:, None] < (1 + GROWTH) * widths[:, :, None])
    node, slot, face = np.nonzero(watched & near)
    index = np.column_stack([unknowns.nodes[node], half[0, members[node, slot]]])
    slope = np.column_stack([pairs(normals[node, face]), -np.ones(len(node))])
    programme.linear(index, slope, -dot(normals, feet)[node, face], RULE_PRICE)

    ties = sizing.forces > NO_FORCE
    stress = 2 * sizing.node_stress * anchors.width_share[graph.anchors]
    radius = abs((sizing.forces * ties * sizing.arms).sum(axis=2)) / stress
    binding = radius * (1 + GROWTH) > (sizing.tie_half[members] * real).min(axis=1)
    near = room < (1 + GROWTH) * radius[:, :, None]
    k, node, face = np.nonzero(near & (binding & (radius > 0))[:, :, None])

    def back_face(v: Floats) -> Floats:
        place, pulls = _pulls(v)
        anchored = abs((pulls * _slots(ties[k, node])).sum(axis=0))
        return dot(normals[node, face], place - feet[node, face]) - anchored / stress[k, node]

    programme.require(back_face, _joints(draft, unknowns, k, node), RULE_PRICE)


def plates(
    programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns, sizing: Sizing
) -> None:
    """At a plate, leave room for each strut, for those of each side together, and for the thrust.

    The struts on the two sides of the plate's normal share its length by their normal forces.
    """
    graph, anchors = draft.graph, space.anchors
    on_plate = (anchors.plate[graph.anchors] > 0) & graph.leading_nodes
    k, node = np.nonzero(on_plate & (abs(draft.applied(space)) > NO_FORCE))
    mine, struts = graph.anchors[node], sizing.forces[k, node] < -NO_FORCE
    lean = (sizing.arms[node] * anchors.normal[mine, None].conjugate()).imag
    sides = struts[:, None] & (np.stack([lean, -lean], axis=1) > -UPRIGHT)
    alone = np.eye(lean.shape[1], dtype=bool) & struts[:, None]
    leaning = np.sign(lean) * (abs(lean) > UPRIGHT)
    mates = alone | (struts[:, None] & (leaning[:, :, None] * leaning[:, None] > 0))
    thrusts = (sizing.forces[k, node] * lean)[:, None] * sides
    lesser = sides[np.arange(len(k)), abs(thrusts.sum(axis=2)).argmin(axis=1)]

    # The groups of struts at each node: each alone, each side, and the side with less thrust.
    groups = np.concatenate([alone, sides, lesser[:, None]], axis=1)
    sharing = np.concatenate([mates, sides, lesser[:, None]], axis=1)
    wanted = [
        struts,
        sides.sum(axis=2) > 1,
        (leaning * struts).min(1) * (leaning * struts).max(1) < 0,
    ]
    own = sizing.strut_stress[k[:, None], graph.slots[0][node]]
    stresses = np.column_stack([own, *[sizing.node_stress[k, node]] * 3])
    joint, group = np.nonzero(np.column_stack(wanted))
    mine, is_thrust = mine[joint], group == groups.shape[1] - 1
    stress = stresses[joint, group] * anchors.width_share[mine]

    def spare(v: Floats) -> Floats:
        place, pulls = _pulls(v)
        pulls = pulls * anchors.normal[mine].conjugate()
        depth = dot(anchors.normal[mine], place - anchors.origin[mine])
        force = (pulls * _slots(groups[joint, group])).sum(axis=0)
        pressing = abs(pulls.real)
        share = (pressing * _slots(sharing[joint, group])).sum(axis=0)
        share /= (pressing * _slots(struts[joint])).sum(axis=0) + TINY
        direction = unit(force)
        room = anchors.plate[mine] * share * abs(direction.real) + 2 * depth * abs(direction.imag)
        return np.where(is_thrust, 2 * depth - abs(force.imag) / stress, room - abs(force) / stress)

    programme.require(spare, _joints(draft, unknowns, k[joint], node[joint]), RULE_PRICE)


def pins(programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns) -> None:
    """A plate's shear acts at its node's depth, but the reaction must still cross the plate."""
    anchors, mine = space.anchors, draft.graph.anchors
    pinned = (anchors.held.all(axis=1) & (anchors.plate > 0))[mine] & draft.graph.leading_nodes
    k, node = np.nonzero(pinned & (abs(cross(anchors.direction[mine], draft.reactions)) > NO_FORCE))
    origin, most = anchors.origin[mine[node]], anchors.plate[mine[node]] / 12**0.5

    def spare(v: Floats) -> Floats:
        return most - abs(cross(v[0] + 1j * v[1] - origin, unit(v[2] + 1j * v[3])))

    index = np.column_stack([unknowns.nodes[node], unknowns.reactions[k, node]])
    programme.require(spare, index, RULE_PRICE)


def held_edges(
    programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns, sizing: Sizing
) -> None:
    """The reaction of a node inside a held edge must pass through that edge at its full width."""
    graph, anchors = draft.graph, space.anchors
    on_edge = (anchors.half_length[graph.anchors] > 0) & graph.leading_nodes
    k, node = np.nonzero(on_edge & (abs(draft.reactions) > NO_FORCE))
    k, node, side = np.tile(k, 2), np.tile(node, 2), np.repeat([1, -1], len(k))
    mine = graph.anchors[node]
    turn, stress = anchors.normal[mine].conjugate(), sizing.node_stress[k, node]

    def spare(v: Floats) -> Floats:
        place, force = (v[0] + 1j * v[1] - anchors.origin[mine]) * turn, (v[2] + 1j * v[3]) * turn
        aside = np.sign(force.real) * (place.imag * force.real - place.real * force.imag)
        moment = anchors.half_length[mine] * abs(force.real) - side * aside
        return moment / (abs(force) + TINY) - abs(force) / (2 * stress)

    index = np.column_stack([unknowns.nodes[node], unknowns.reactions[k, node]])
    programme.require(spare, index, RULE_PRICE)
