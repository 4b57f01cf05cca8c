"""How wide the struts of a draft are, and how much room its ties need."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from extract.limits import Limits
from extract.plane import Mask, Points, cross, dot, pairs, unit
from extract.search.draft import NO_FORCE, Draft
from extract.search.space import SearchSpace
from extract.truss import Floats, Ints

MARGIN = 1.004  # on every width and depth, so that rounding cannot fail a check
ONE_DIRECTION = np.sin(np.radians(14))  # ties that are closer to a line count as one at a node
# A boundary strut has a face beside most of it. These are a little stricter than the checks.
PARALLEL, ALONGSIDE, SHORTEST_FACE = np.sin(np.radians(7)), 0.75, 0.25
STRUT, TIE, STIRRUPS = range(3)  # the ways in which a member takes up concrete
# Ties along the loads are stirrups in a limb this much longer than deep, unless it is a wall.
LIMB_ASPECT, DEEPEST_LIMB = 1.7, 8.0  # the second in thicknesses


@dataclass(frozen=True)
class Sizing:
    """Stresses of struts include their share of the member's thickness."""

    arms: Points  # (nodes, slots): unit vectors along the members that leave each node
    forces: Floats  # (combinations, nodes, slots): the forces in those members
    node_stress: Floats  # (combinations, nodes)
    node_thickness: Floats  # (nodes,), as a share of the member's; at a plate, the plate's
    thickness: Floats  # (members,), the same
    chords: Mask  # (members,): whether it counts as a boundary strut
    end_stress: Floats  # (combinations, members): the lesser of the two nodes'
    strut_stress: Floats  # (combinations, members)
    nearest_tie: Ints  # (combinations, members): the tie that each meets at the least angle, or -1
    # (3, members), or zero where it is no such thing: half its width as a strut; from its axis to
    # any face as a tie; and to a face beside it as a group of stirrups.
    halves: Floats


def stress_at(limits: Limits, sine: Floats, is_chord: Mask) -> Floats:
    """The stress of a strut that meets a tie at an angle with this sine."""
    angle = np.degrees(np.arcsin(np.minimum(abs(sine), 1)))
    stress = np.interp(angle, limits.strut_angles, limits.strut_stress)
    stress = np.where(is_chord, np.inf, stress)
    return np.minimum(stress, limits.boundary_strut_stress) / MARGIN


def _depth(forces: Floats, depths: Floats, force: Floats, thickness: Any) -> Floats:
    """Beyond the table, the depth goes on growing as it does at the table's end.

    Thinner concrete holds fewer bars in a layer: more so than in proportion, for its cover.
    """
    force = force / np.minimum(thickness, 1.0) ** 1.5
    beyond = np.maximum(force - forces[-1], 0) * depths[-1] / forces[-1]
    return MARGIN * (np.interp(force, forces, depths) + beyond)


def tie_depth(limits: Limits, force: Floats, thickness: Any = 1.0) -> Floats:
    return _depth(limits.tie_forces, limits.tie_depths, force, thickness)


def stirrup_depth(limits: Limits, force: Floats, thickness: Any = 1.0) -> Floats:
    depths = limits.tie_depths if limits.stirrup_depths is None else limits.stirrup_depths
    return _depth(limits.tie_forces, depths, force, thickness)


def are_stirrups(space: SearchSpace, middles: Points, directions: Points) -> Mask:
    """Whether ties here would cross a limb from chord to chord."""
    if not space.on_bar_lines:
        return np.zeros(len(middles), bool)
    along_loads = abs(pairs(directions)[:, space.problem.load_axis]) > 0.99
    depth, length = space.chord(middles, directions), space.chord(middles, 1j * directions)
    thickness = space.normalisation.thickness / space.normalisation.length
    return along_loads & (LIMB_ASPECT * depth < length) & (depth < DEEPEST_LIMB * thickness)


def are_chords(space: SearchSpace, draft: Draft) -> Mask:
    """Whether each member would be a boundary strut, which a face beside it keeps from bulging."""
    if not space.on_bar_lines:
        return np.zeros(len(draft.lengths), bool)
    faces = space.faces[abs(np.diff(space.faces)[:, 0]) > SHORTEST_FACE]
    spans = np.diff(faces)[:, 0]
    local = (draft.ends[:, :, None] - faces[:, 0]) * unit(spans).conjugate()
    beside = np.ptp(local.real.clip(0, abs(spans)), axis=1) > ALONGSIDE * draft.lengths[:, None]
    parallel = np.ptp(local.imag, axis=1) < PARALLEL * draft.lengths[:, None]
    end_width = 1.9 * space.voids.depth(draft.nodes)[draft.graph.members].min(axis=1)
    near = (local.imag > 0) & (local.imag < np.minimum(end_width, SHORTEST_FACE)[:, None, None])
    return (beside & parallel & near.all(axis=1)).any(axis=1)


def _node_stress(space: SearchSpace, draft: Draft, arms: Points, forces: Floats) -> Floats:
    applied, normal = draft.applied(space), space.anchors.normal[draft.graph.anchors]
    pulls = np.where(dot(normal, applied) < -NO_FORCE, unit(applied), 0)
    own = np.where(forces > NO_FORCE, arms, 0)
    ties = np.concatenate([own, pulls[..., None]], axis=2)
    members, far, _ = draft.graph.slots
    stubs = draft.lengths[members] * space.limits.node_stress[0] < -MARGIN * forces
    if stubs.any():  # a strut that is shorter than it is wide joins two nodes into one zone
        near = (own[:, far] * stubs[..., None]).reshape(*own.shape[:2], -1)
        ties = np.concatenate([ties, near], axis=2)
    several = (abs(cross(ties[..., None], ties[..., None, :])) > ONE_DIRECTION).any(axis=(2, 3))
    return np.array(space.limits.node_stress)[(ties != 0).any(axis=2) * 1 + several] / MARGIN


def _tie_halves(space: SearchSpace, draft: Draft, thickness: Floats) -> tuple[Floats, Floats]:
    """As a tie, and as stirrups. Steel that is given needs no more room than it has."""
    if space.problem.steel is not None:
        return 0 * thickness, 0 * thickness
    stirrups = draft.ties & are_stirrups(space, draft.ends.mean(axis=1), draft.directions)
    return (
        tie_depth(space.limits, draft.tension, thickness) * draft.ties,
        stirrup_depth(space.limits, draft.tension, thickness) * stirrups,
    )


def sizing_of(space: SearchSpace, draft: Draft) -> Sizing:
    members, far, real = draft.graph.slots
    ends = draft.graph.members
    arms = unit(draft.nodes[far] - draft.nodes[:, None]) * real
    forces = draft.forces[:, members] * real
    node_stress = _node_stress(space, draft, arms, forces)
    end_stress = node_stress[:, ends].min(axis=2)

    shape = (space.combinations, len(ends), -1)
    sines = abs(cross(draft.directions[:, None, None], arms[ends]))
    sines = np.where(forces[:, ends] > NO_FORCE, sines, 2.0).reshape(shape)
    least = sines.min(axis=2)
    nearest = members[ends].reshape(shape[1:])[np.arange(len(ends)), sines.argmin(axis=2)]
    chords = are_chords(space, draft)
    own_stress, steel = stress_at(space.limits, least, chords), space.problem.steel
    if steel is not None:
        own_stress = own_stress * np.where(chords, 1.0, steel.strut_share(draft.directions))
    strut_stress = np.minimum(end_stress, own_stress)
    as_strut = (np.maximum(-draft.forces, 0) / strut_stress).max(axis=0) / 2
    as_tie = tie_depth(space.limits, draft.tension) * draft.ties
    reach = 1.1 * np.maximum(as_strut / space.thickness(draft.ends, as_strut), as_tie)
    thickness = space.thickness(draft.ends, reach)
    halves = [as_strut / thickness, *_tie_halves(space, draft, thickness)]
    mine = draft.graph.anchors
    at_nodes = space.thickness(np.column_stack([draft.nodes] * 2), (reach[members] * real).max(1))
    on_plate = space.anchors.plate[mine] > 0
    return Sizing(
        arms=arms,
        forces=forces,
        node_stress=node_stress,
        node_thickness=np.where(on_plate, space.anchors.width_share[mine], at_nodes),
        thickness=thickness,
        chords=chords,
        end_stress=end_stress,
        strut_stress=strut_stress * thickness,
        nearest_tie=np.where(least < 2, nearest, -1),
        halves=np.stack(halves),
    )
