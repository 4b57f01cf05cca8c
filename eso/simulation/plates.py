"""The concrete just under a plate, which plane stress alone gets wrong.

A plate and the concrete round it hold that concrete together across the member as well as along
it. A plate narrower than the member bears on only part of its thickness. A plate that pulls must
have anchors, which reach down to the bars.
"""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from eso.member.model import Bearing, Member
from eso.simulation.mesh import Mesh, mean_width, plates
from eso.simulation.model import Floats
from fem.boundary import footprint

# EN 1992-1-1, 6.7, lets the load spread to three times a side of the plate. ACI 318-19, 22.8.3,
# allows no more than twice the plain strength.
MAXIMUM_SPREAD, MAXIMUM_GAIN = 3.0, 2.0
# Between steel and concrete. A plate that carries more shear than this share of its thrust has
# anchors.
FRICTION = 0.5
# A loaded stretch no longer than this multiple of the member's mean width is the end of a tie.
TIE_END = 1.25


def bearing_strength(member: Member, mesh: Mesh) -> Floats:
    """(elements,): the multiple of fc that the member's whole thickness can take."""
    gain, loss = np.ones((2, len(mesh.boxes)))
    for plate in plates(member):
        strength = 1 + (_gain(member, plate) - 1) * _under(mesh, plate)
        gain, loss = np.maximum(gain, strength), np.minimum(loss, strength)
    return np.where(loss < 1, loss, gain)


def anchor_zones(member: Member, mesh: Mesh, combination: int) -> NDArray[np.bool_]:
    """(elements,): those that the anchors of a plate hold together."""
    anchored = [s for s in member.supports if s.is_plate and s.anchored]
    for load in member.loads:
        together = [other.index for other in member.loads if np.allclose(other.ends, load.ends)]
        force = member.factored[together, combination].sum(axis=0)
        slides = abs(force @ load.along) > FRICTION * (force @ load.normal)
        if slides and (load.is_plate or _ends_a_tie(member, load)):
            anchored.append(load)
    zones = np.zeros(mesh.grid.mask.shape, bool)
    for bearing in anchored:
        zones.flat[footprint(mesh.grid, *bearing.ends).elements] = True
        zones[mesh.grid.mask] |= _under(mesh, bearing) > 0.4
    return zones[mesh.grid.mask]


def _ends_a_tie(member: Member, load: Bearing) -> bool:
    """Anchors along a long edge would act as bars that are not there, so only a tie gets them."""
    stretch = shapely.LineString(load.ends)
    return load.length <= TIE_END * mean_width(member) and any(
        bar.anchored and stretch.distance(shapely.Point(end)) <= member.thickness / 2
        for bar in member.case.bars
        for end in (bar.points[0], bar.points[-1])
    )


def _under(mesh: Mesh, plate: Bearing) -> Floats:
    """(elements,): the share of each in the plate's zone, half as deep as its shorter side."""
    centres = mesh.boxes.mean(axis=1) - plate.centre
    sizes = mesh.boxes[:, 1] - mesh.boxes[:, 0]
    reaches = plate.length / 2, min(plate.length, plate.width) / 2
    share = np.ones(len(centres))
    for direction, reach in zip((plate.along, plate.normal), reaches, strict=True):
        inside = (reach - np.abs(centres @ direction)) / (sizes @ np.abs(direction))
        share *= np.clip(inside + 0.5, 0, 1)
    return share


def _gain(member: Member, plate: Bearing) -> float:
    """The square root of the area to which the load can spread over the plate's own."""
    # The spread stays centred on the plate, and needs as much depth as it adds to the length.
    shallow = plate.centre + plate.normal * min(plate.length, plate.width) / 4
    beside = min(member.concrete.chord(shallow, plate.along))
    below = member.concrete.reach(shallow, plate.normal)
    spread = np.clip(min(2 * beside, plate.length + below) / plate.length, 1, MAXIMUM_SPREAD)
    share = plate.width / float(member.thickness_at(shallow))
    return share * min(math.sqrt(spread * min(1 / share, MAXIMUM_SPREAD)), MAXIMUM_GAIN)
