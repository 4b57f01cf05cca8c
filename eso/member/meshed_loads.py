"""A member's loads as forces on the nodes of a grid."""

from dataclasses import dataclass, replace

import numpy as np

from eso.errors import InputError
from eso.member.model import Bearing, Member
from eso.member.sections import section_forces
from fem.boundary import Footprint, fibres, footprint, point_forces
from fem.grid import Floats, Grid, Ints

# In elements. A contact further than this from the mesh has no concrete under it there.
FURTHEST_CONTACT = 3.0


@dataclass(frozen=True)
class UnitLoad:
    """Nodal forces whose sizes add up to about 1, and their multiple in each combination."""

    nodal: Floats  # (unknowns,)
    multiples: Floats  # (combinations,), in N
    elements: Ints  # that it bears on
    source: int | None = None  # the load that it is part of, if it is part of one only


def checked_footprint(
    grid: Grid, size: float, ends: Floats, name: str, all_of_it: bool = True
) -> Footprint:
    under = footprint(grid, *ends)
    samples = ends if all_of_it else ends.mean(axis=0, keepdims=True)
    gaps = np.linalg.norm(grid.points(under.nodes)[:, None] - samples, axis=2).min(axis=0)
    if gaps.max() > FURTHEST_CONTACT * size:
        raise InputError(
            f"{name} has no element under it. Move it onto the concrete and out of any empty "
            "optimise.region, or give a smaller optimise.element_size."
        )
    return under


def even_load(grid: Grid, under: Footprint, direction: Floats, multiples: Floats) -> UnitLoad:
    nodal = np.zeros((grid.unknowns // 2, 2))
    nodal[under.nodes] = np.outer(under.shares, direction)
    return UnitLoad(nodal.ravel(), multiples, under.elements)


def unit_loads(member: Member, grid: Grid, size: float) -> list[UnitLoad]:
    """One for each load that acts. A section has one for each of its Fx, Fy and M that does."""
    loads = []
    for load, actions in zip(member.loads, member.actions, strict=True):
        if not actions.any():
            continue
        under = checked_footprint(grid, size, load.ends, load.subject)
        if load.is_section and load.length:
            own = _section_loads(member, grid, load, actions, under.elements)
        else:
            own = [even_load(grid, under, load.direction, actions[:, :2] @ load.direction)]
        loads += [replace(part, source=load.index) for part in own]
    return loads


def _section_loads(
    member: Member, grid: Grid, section: Bearing, actions: Floats, elements: Ints
) -> list[UnitLoad]:
    middles, lengths = fibres(grid, *section.ends)
    stations = (middles - 0.5) * section.length
    forces = section_forces(member, section, stations, lengths * section.length)
    sizes = np.linalg.norm(forces, axis=-1).sum(axis=1)
    points = section.centre + np.outer(stations, section.along)
    nodal = point_forces(grid, points, forces / sizes[:, None, None])
    acting = np.flatnonzero(actions.any(axis=0))
    return [UnitLoad(nodal[k], actions[:, k] * sizes[k], elements) for k in acting]
