"""The concrete just under a plate, which plane stress alone gets wrong.

A plate and the concrete round it hold that concrete together across the member as well as along
it. A plate narrower than the member bears on only part of its thickness. A plate that pulls must
have anchors, which reach down to the bars, and so must a cut section.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from eso.codes.service import STEEL_MODULUS
from eso.member.model import Bearing, Member
from eso.simulation.bars import cut_line, elements_of
from eso.simulation.materials import Reinforcement
from eso.simulation.mesh import Mesh, mean_width, plates
from eso.simulation.model import Floats
from eso.simulation.symmetry import Part
from fem.boundary import footprint
from fem.nonlinear.steel import GAUSS, Fibres, elastic_fibres

# EN 1992-1-1, 6.7, lets the load spread to three times a side of the plate. ACI 318-19, 22.8.3,
# allows no more than twice the plain strength.
MAXIMUM_SPREAD, MAXIMUM_GAIN = 3.0, 2.0
# Between steel and concrete. A plate that carries more shear than this share of its thrust has
# anchors.
FRICTION = 0.5
# A plate's thickness over its length. Any of the usual proportions is far stiffer than concrete.
PLATE_THICKNESS = 0.2
# A loaded stretch no longer than this multiple of the member's mean width is the end of a tie.
TIE_END = 1.25
# Steel ratio of the bars that join a slab or a web to a face: ample, since they are not checked.
CONNECTOR_RATIO = 0.02
# The concrete beyond a cut section keeps it plane, and gathers its tension into the bars that run
# on. A stiff strip stands for it: its depth as a share of the member's smaller side, and its
# stiffness as a multiple of the concrete's.
SECTION_DEPTH, SECTION_STIFFNESS = 0.05, 30.0


def bearing_strength(member: Member, mesh: Mesh) -> Floats:
    """(elements,): the multiple of fc that the member's whole thickness can take."""
    gain, loss = np.ones((2, len(mesh.boxes)))
    for plate in plates(member):
        strength = 1 + (_gain(member, plate) - 1) * _under(mesh, plate, _confined_depth(plate))
        gain, loss = np.maximum(gain, strength), np.minimum(loss, strength)
    return np.where(loss < 1, loss, gain)


def plate_fibres(plate: Bearing, mesh: Mesh, part: Part) -> Fibres:
    """A steel plate does not slip, so the face under it can hardly stretch or shorten.

    That hides no crack in bending: under a plate that presses on a face in tension, the moment is
    greatest at one of the plate's ends.
    """
    pieces = cut_line(plate.ends, mesh.grid)
    element = elements_of(pieces, shapely.box(*mesh.boxes.reshape(-1, 4).T))
    kept = np.isin(element, part.elements)
    area = np.full(kept.sum(), plate.width * PLATE_THICKNESS * plate.length)
    boxes, element = mesh.boxes[part.elements], part.element_source[element[kept]]
    return elastic_fibres(boxes, element, pieces[kept], area, STEEL_MODULUS)


def anchor_stiffness(member: Member, mesh: Mesh, steel: Reinforcement, combination: int) -> Floats:
    """(elements,): of whatever holds each together, as a multiple of the concrete's. Mostly 0."""
    anchored = [support for support in member.supports if support.is_plate and support.anchored]
    stiffness = np.zeros(len(mesh.boxes))
    for load in (load for load in member.loads if not load.inside):
        slides, lifts = _slides_and_lifts(member, load, combination)
        if load.is_section and (slides or lifts):
            stiffness[_zone(mesh, load, SECTION_DEPTH * member.size)] = SECTION_STIFFNESS
        elif slides and (load.is_plate or _ends_a_tie(member, steel, load)):
            anchored.append(load)
    for bearing in anchored:
        # About as stiff as the concrete, so that it need not crack much for them to take over.
        zone = _zone(mesh, bearing, _confined_depth(bearing))
        stiffness[zone] = np.maximum(stiffness[zone], 1.0)
    return stiffness


def connectors(member: Member, mesh: Mesh, part: Part, combination: int) -> Iterator[Fibres]:
    """The bars by which a slab or a web hangs on a face, and without which the cover would peel.

    They cross the cover square to the face, so they neither act as bars along it nor hang the load.
    """
    boxes, thickness = mesh.boxes[part.elements], mesh.thickness[part.elements]
    for load in member.loads:
        is_stretch = load.length and not (load.is_plate or load.inside or load.is_section)
        if not is_stretch or not _slides_and_lifts(member, load, combination)[0]:
            continue
        zone = _zone(mesh, load, member.cover + mesh.size)[part.elements]
        element = np.flatnonzero(zone).repeat(2)
        sides = np.tile(GAUSS, zone.sum())[:, None] * load.along * mesh.size / 2
        middles = boxes[element].mean(axis=1) + sides
        segments = middles[:, None] + np.outer([-0.5, 0.5], load.normal) * mesh.size
        area = CONNECTOR_RATIO * thickness[element] * mesh.size / 2
        yield elastic_fibres(boxes, element, segments, area, STEEL_MODULUS)


def _slides_and_lifts(member: Member, load: Bearing, combination: int) -> tuple[bool, bool]:
    """Whether all the loads on that bearing together need more than contact and friction."""
    together = [other.index for other in member.loads if np.allclose(other.ends, load.ends)]
    force = member.factored[together, combination].sum(axis=0)
    thrust, moment = force @ load.normal, member.moments[together, combination].sum()
    return abs(force @ load.along) > FRICTION * thrust, abs(moment) > thrust * load.length / 6


def _zone(mesh: Mesh, bearing: Bearing, depth: float) -> NDArray[np.bool_]:
    """(elements,): those that a bearing touches, and any more within that depth of it."""
    touched = np.zeros(mesh.grid.mask.shape, bool)
    touched.flat[footprint(mesh.grid, *bearing.ends).elements] = True
    return touched[mesh.grid.mask] | (_under(mesh, bearing, depth) > 0.4)


def _ends_a_tie(member: Member, steel: Reinforcement, load: Bearing) -> bool:
    """Anchors along a long edge would act as bars that are not there, so only a tie gets them."""
    stretch = shapely.LineString(load.ends)
    return load.length <= TIE_END * mean_width(member) and any(
        line.is_main and share == 1 and stretch.distance(shapely.Point(end)) <= load.width / 2
        for line in steel.lines
        for end, share in zip(line.points[[0, -1]], line.ends, strict=True)
    )


def _confined_depth(plate: Bearing) -> float:
    return min(plate.length, plate.width) / 2


def _under(mesh: Mesh, plate: Bearing, depth: float) -> Floats:
    """(elements,): the share of each that is opposite the plate, and within that depth."""
    centres = mesh.boxes.mean(axis=1) - plate.centre
    sizes = mesh.boxes[:, 1] - mesh.boxes[:, 0]
    reaches = plate.length / 2, depth
    share = np.ones(len(centres))
    for direction, reach in zip((plate.along, plate.normal), reaches, strict=True):
        inside = (reach - np.abs(centres @ direction)) / (sizes @ np.abs(direction))
        share *= np.clip(inside + 0.5, 0, 1)
    return share


def _gain(member: Member, plate: Bearing) -> float:
    """Bauschinger's cube root of the area to which the load can spread, over the plate's own.

    The codes' square root is for a block that is confined all round, and overstates a strip.
    """
    # The spread stays centred on the plate, and needs as much depth as it adds to the length.
    shallow = plate.centre + plate.normal * min(plate.length, plate.width) / 4
    beside = min(member.concrete.chord(shallow, plate.along))
    below = member.concrete.reach(shallow, plate.normal)
    spread = np.clip(min(2 * beside, plate.length + below) / plate.length, 1, MAXIMUM_SPREAD)
    share = plate.width / float(member.thickness_at(shallow))
    return share * min(math.cbrt(spread * min(1 / share, MAXIMUM_SPREAD)), MAXIMUM_GAIN)
