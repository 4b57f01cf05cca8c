"""How wide the struts of a draft are, and how much room its ties need."""

from dataclasses import dataclass

import numpy as np

from extract.limits import Limits
from extract.plane import Points, cross, dot, unit
from extract.search.draft import NO_FORCE, Draft
from extract.search.space import SearchSpace
from extract.truss import Floats, Ints

MARGIN = 1.004  # on every width and depth, so that rounding cannot fail a check
ONE_DIRECTION = np.sin(np.radians(14))  # ties that are closer to a line count as one at a node


@dataclass(frozen=True)
class Sizing:
    arms: Points  # (nodes, slots): unit vectors along the members that leave each node
    forces: Floats  # (combinations, nodes, slots): the forces in those members
    node_stress: Floats  # (combinations, nodes)
    end_stress: Floats  # (combinations, members): the lesser of the two nodes'
    strut_stress: Floats  # (combinations, members)
    nearest_tie: Ints  # (combinations, members): the tie that each meets at the least angle, or -1
    strut_half: Floats  # (members,): half the width at the largest compression, or zero
    tie_half: Floats  # (members,): the least distance from the axis to a face, or zero


def stress_at(limits: Limits, sine: Floats) -> Floats:
    """The stress of a strut that meets a tie at an angle with this sine."""
    angle = np.degrees(np.arcsin(np.minimum(abs(sine), 1)))
    stress = np.interp(angle, limits.strut_angles, limits.strut_stress)
    return np.minimum(stress, limits.boundary_strut_stress) / MARGIN


def tie_depth(limits: Limits, force: Floats) -> Floats:
    """Beyond the table, the depth goes on growing as it does at the table's end."""
    forces, depths = limits.tie_forces, limits.tie_depths
    beyond = np.maximum(force - forces[-1], 0) * depths[-1] / forces[-1]
    return MARGIN * (np.interp(force, forces, depths) + beyond)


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
    strut_stress = np.minimum(end_stress, stress_at(space.limits, least))
    return Sizing(
        arms=arms,
        forces=forces,
        node_stress=node_stress,
        end_stress=end_stress,
        strut_stress=strut_stress,
        nearest_tie=np.where(least < 2, nearest, -1),
        strut_half=(np.maximum(-draft.forces, 0) / strut_stress).max(axis=0) / 2,
        tie_half=tie_depth(space.limits, draft.tension) * draft.ties,
    )
