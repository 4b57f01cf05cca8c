"""How beam theory spreads N, V and M over a section.

A section is a row of fibres, each with a station along it, from its centre, and an area. Fibres
may be the strips of a mesh or the nodes of a truss. In N and mm.
"""

import numpy as np

from eso.member.model import Bearing, Member
from extract.truss import Floats


def fibre_areas(member: Member, section: Bearing, stations: Floats, lengths: Floats) -> Floats:
    """A cut section is as thick as the member is at each fibre; a plate has its own width."""
    if section.is_plate:
        return lengths * section.width
    return lengths * member.thickness_at(section.centre + np.outer(stations, section.along))


def normal_shares(stations: Floats, areas: Floats) -> tuple[Floats, Floats]:
    """Each fibre's force from a unit N at the centre, and from a unit M: σ = N/A + M y/I."""
    area = areas.sum()
    centroid = areas @ stations / area
    arms = stations - centroid
    of_moment = areas * arms / (areas @ arms**2)
    return areas / area - centroid * of_moment, of_moment


def shear_shares(stations: Floats, areas: Floats, lengths: Floats) -> Floats:
    """Each fibre's force from a unit V, for rising stations: τ t = V Q/I."""
    first_moments = areas * (areas @ stations / areas.sum() - stations)
    flow = np.cumsum(first_moments) - first_moments / 2
    return flow * lengths / (flow @ lengths)


def section_forces(member: Member, section: Bearing, stations: Floats, lengths: Floats) -> Floats:
    """The force on each fibre from a unit Fx, Fy and moment: (3, fibres, 2).

    The fibres, at least two, lie on the section at rising stations. Their resultant about its
    centre is exact. A plate's shear is even, and a cut section's parabolic.
    """
    areas = fibre_areas(member, section, stations, lengths)
    of_normal, of_moment = normal_shares(stations, areas)
    of_shear = areas / areas.sum() if section.is_plate else shear_shares(stations, areas, lengths)
    normal, shear = np.outer(of_normal, section.normal), np.outer(of_shear, section.along)
    of_axes = [section.normal[axis] * normal + section.along[axis] * shear for axis in (0, 1)]
    return np.array([*of_axes, np.outer(of_moment, section.normal)])


def nodal_forces(member: Member, section: Bearing, nodes: Floats) -> Floats:
    """The same for the nodes of a truss, which lie within the concrete: (3, nodes, 2).

    The shear acts at the depth of each node, so the nodes' moment is that at their own depth. Nodes
    that all have one station take no moment.
    """
    arms = nodes - section.centre
    stations, depths = arms @ section.along, arms @ section.normal
    order, half = np.argsort(stations), section.length / 2
    edges = np.clip([-half, *(stations[order][1:] + stations[order][:-1]) / 2, half], -half, half)
    lengths = np.empty(len(nodes))
    lengths[order] = np.maximum(np.diff(edges), member.tolerance)
    areas = fibre_areas(member, section, np.clip(stations, -half, half), lengths)
    of_shear = lengths / lengths.sum()
    of_normal, of_moment = of_shear, np.zeros(len(nodes))
    if np.ptp(stations) > member.tolerance:
        of_normal, of_moment = normal_shares(stations, areas)
    normal, turning = np.outer(of_normal, section.normal), np.outer(of_moment, section.normal)
    shear = np.outer(of_shear, section.along) + (of_shear @ depths) * turning
    of_axes = [section.normal[axis] * normal + section.along[axis] * shear for axis in (0, 1)]
    return np.array([*of_axes, turning])


def resultant_rows(nodes: Floats, centre: Floats) -> Floats:
    """(3, 2 nodes): the Fx, Fy and moment about the centre that forces on the nodes make."""
    rows = np.zeros((3, len(nodes), 2))
    rows[0, :, 0] = rows[1, :, 1] = 1.0
    rows[2] = (nodes - centre)[:, ::-1] * [-1, 1]
    return rows.reshape(3, -1)
