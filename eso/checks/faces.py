"""The section of concrete that a strut has where it ends at a node.

It follows from the geometry and from how the forces share a bearing, never from their size.
"""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.joints import Arm, Joint, PlacedTruss, Seat, face_on, is_cut, is_seated
from eso.checks.model import FaceWidth
from eso.checks.parts import SMALL, framed
from eso.member.model import Bearing
from eso.member.outline import left_of
from extract.truss import Floats

CLEAR = "twice the node's distance to the nearest face"
SQUARE = 0.02  # cosine of the angle between two ties that meet square
SLOPED = "lb sin θ + 2 d cos θ"

Bands = Mapping[int, float]
"""For each tie that is a zone of stirrups or a band of mesh, the width over which its bars lie."""


@dataclass(frozen=True)
class FaceSection:
    """The section of concrete that a force crosses."""

    width: float
    thickness: float
    words: str
    face: FaceWidth | None = None
    confinement: float = 1.0

    @property
    def area(self) -> float:
        return self.width * self.thickness * self.confinement


def clear_section(placed: PlacedTruss, node: int) -> FaceSection:
    thickness, width = placed.node_sections[node]
    return FaceSection(width, thickness, CLEAR)


def seat_section(
    placed: PlacedTruss, joint: Joint, seat: Seat, direction: Floats, share: float
) -> FaceSection:
    """A side has its share of the plate, or as much more of it as a circle about the node."""
    face = face_on(seat.bearing.normal, direction, share * seat.length, seat.depth)
    width = min(max(face.width, 2 * placed.clearances[joint.node]), seat.room(direction))
    if width > face.width * (1 + 1e-12):
        more = (width - face.width) / np.sin(np.radians(face.angle))
        face = replace(face, plate=float(face.plate + more))
    thickness, confinement = seat_thickness(placed, joint, seat)
    return FaceSection(face.width, thickness, SLOPED, face, confinement)


def seat_thickness(placed: PlacedTruss, joint: Joint, seat: Seat) -> tuple[float, float]:
    """The thickness and the confinement of a nodal zone, which may reach into thinner concrete."""
    bearing = seat.bearing
    if len(placed.layers) == 1:
        return bearing.width, bearing.confinement
    foot = placed.truss.nodes[joint.node] - seat.depth * bearing.normal
    base = foot + np.outer([-0.5, 0.5], seat.length * bearing.along)
    zone = shapely.multipoints([*base, foot + 2 * seat.depth * bearing.normal]).convex_hull
    thinnest = placed.member.minimum_thickness(zone)
    thickness = min(bearing.width, thinnest)
    return thickness, min(bearing.confinement, thinnest / thickness)


def end_section(placed: PlacedTruss, joint: Joint, strut: Arm, bands: Bands) -> FaceSection:
    """At a node without a plate. A stretch or a zone of stirrups serves it as a plate would."""
    sections = [clear_section(placed, joint.node)]
    sections += _on_stretches(placed, joint, strut)
    sections += _in_corner(placed, joint, strut.direction)
    thickness, width = placed.node_sections[joint.node]
    for tie in (tie for tie in joint.ties if tie.member in bands):
        share = _share(joint, strut, tie.direction, tie.force)
        face = face_on(tie.direction, strut.direction, share * bands[tie.member], width / 2)
        sections.append(FaceSection(face.width, thickness, SLOPED, face))
    return max(sections, key=lambda section: round(section.area, 6))


def back_section(placed: PlacedTruss, joint: Joint, direction: Floats) -> FaceSection:
    """Behind a node whose ties pull it in that direction."""
    sections = [clear_section(placed, joint.node), *_in_corner(placed, joint, direction)]
    return max(sections, key=lambda section: round(section.area, 6))


def _in_corner(placed: PlacedTruss, joint: Joint, direction: Floats) -> Iterator[FaceSection]:
    """Where two ties meet square, each along a face, the node is as large as both their heights."""
    member, at = placed.member, placed.truss.nodes[joint.node]
    for first, second in itertools.combinations([tie.direction for tie in joint.ties], 2):
        if abs(first @ second) > SQUARE:
            continue
        axes = np.array([left_of(first), left_of(second)])
        depths = np.array([min(framed(member).chord(at, axis)) for axis in axes])
        if depths.min() <= 0 or depths.max() > SMALL * member.size:
            continue
        corners = at + np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * depths @ axes
        node = shapely.polygons(corners)
        if member.inside.covers(node):
            face = face_on(second, direction, 2 * depths[1], depths[0])
            yield FaceSection(face.width, member.minimum_thickness(node), SLOPED, face)


def _share(joint: Joint, strut: Arm, normal: Floats, force: float) -> float:
    """A strut's share of a strip that pushes the node along `normal` with this force."""
    pressing = [max(arm.force * float(arm.direction @ normal), 0.0) for arm in joint.struts]
    own = max(strut.force * float(strut.direction @ normal), 0.0)
    total = sum(pressing)
    return own / total * min(force / total, 1.0) if own else 0.0


def _on_stretches(placed: PlacedTruss, joint: Joint, strut: Arm) -> Iterator[FaceSection]:
    at = placed.truss.nodes[joint.node]
    for plate in placed.plates:
        bearing = plate.bearing
        if joint.node not in plate.forces or bearing.inside or is_seated(bearing):
            continue
        force = plate.forces[joint.node][joint.combination]
        if (push := float(force @ bearing.normal)) <= placed.zero[joint.combination]:
            continue
        strip = length_about(bearing, at)
        if not is_cut(bearing):
            strip = min(strip, bearing.length * np.hypot(*force) / plate.sizes[joint.combination])
        strip *= _share(joint, strut, bearing.normal, push)
        depth = max(float((at - bearing.centre) @ bearing.normal), 0.0)
        face = face_on(bearing.normal, strut.direction, strip, depth)
        thickness = min(bearing.width, placed.node_sections[joint.node][0])
        beside = 2 * _clearance_but_for(placed, bearing, at)
        if face.width <= beside:
            yield FaceSection(face.width, thickness, SLOPED, face)
        else:
            yield FaceSection(beside, thickness, f"{CLEAR} but that of {bearing.subject}")


def length_about(bearing: Bearing, point: Floats) -> float:
    """Of the longest part of a stretch that is centred on the point."""
    return max(bearing.length - 2 * abs(float((point - bearing.centre) @ bearing.along)), 0.0)


def _clearance_but_for(placed: PlacedTruss, bearing: Bearing, point: Floats) -> float:
    concrete = placed.member.concrete
    offsets = np.abs((concrete.sides - bearing.centre) @ bearing.normal).max(axis=1)
    return float(concrete.distances(point)[offsets > 1e-3 * placed.member.size].min())
