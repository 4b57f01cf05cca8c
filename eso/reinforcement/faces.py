"""The faces of the concrete, and those through which bars run on."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from eso.checks.bar_groups import BarSpace
from eso.checks.joints import PlacedTruss, is_pull
from eso.member.model import Bearing, Member
from eso.member.outline import cross, left_of, unit
from extract.truss import Floats

CURVED = 20.0  # degrees: short sides that meet at a smaller turn are parts of a curve
CHORD = 200.0  # mm, the longest such side
FACET = 45.0  # degrees of a curve that one straight bar serves
WHOLE = 0.9  # share of a face that must be held for the member to count as cut off there
PARALLEL = float(np.sin(np.radians(1.5)))
ON_FACE = 1e-3  # share of the member's size within which a bearing lies on a face


@dataclass(frozen=True, eq=False)
class Face:
    """A straight side, or the tangent to a stretch of a curve, with the concrete on its left."""

    ends: Floats  # (2, 2)
    thickness: float
    re_entrant: tuple[bool, bool]  # the concrete goes on past that end
    of_opening: bool
    is_cut: bool  # a held edge or a cut section, through which the bars run on
    is_supported: bool  # on a plate or on springs

    @cached_property
    def along(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @cached_property
    def inward(self) -> Floats:
        return left_of(self.along)

    @cached_property
    def length(self) -> float:
        return float(np.hypot(*(self.ends[1] - self.ends[0])))

    @property
    def axis(self) -> int | None:
        """0 if it is level, 1 if it is upright, and None if it slopes."""
        return axis_of(self.along)

    def local(self, points: Floats) -> Floats:
        """The distances along it and into the concrete: (..., 2)."""
        return (points - self.ends[0]) @ np.array([self.along, self.inward]).T


def axis_of(direction: Floats) -> int | None:
    return next((axis for axis in (0, 1) if abs(direction[1 - axis]) < PARALLEL), None)


def find_faces(space: BarSpace) -> list[Face]:
    """Of the concrete of this thickness, where it meets the air or thinner concrete."""
    member, faces = space.member, []
    for polygon in shapely.get_parts(space.outline.region):
        for number, ring in enumerate(shapely.get_rings(polygon)):
            for corners, re_entrant in _facets(shapely.get_coordinates(ring)):
                inward = left_of(unit(corners[-1] - corners[0]))
                ends = corners[[0, -1]] + ((corners - corners[0]) @ inward).max() * inward
                just_inside = shapely.linestrings(ends + ON_FACE * member.size * inward)
                if member.minimum_thickness(just_inside) > space.thickness:
                    continue
                cuts = (b for b in _ways_out(member) if not _is_bedded(b))
                is_cut = any(_share_of(ends, b, member) >= WHOLE for b in cuts)
                plates = (b for b in member.supports if b.is_plate or _is_bedded(b))
                is_supported = any(_share_of(ends, b, member) > 0 for b in plates)
                face = Face(ends, space.thickness, re_entrant, number > 0, is_cut, is_supported)
                faces.append(face)
    return faces


def free_faces(member: Member) -> shapely.Geometry:
    """The boundary, but for where bars may run on."""
    ends = np.reshape([bearing.ends for bearing in _ways_out(member)], (-1, 2, 2))
    ways_out = shapely.multilinestrings(ends).buffer(10 * member.tolerance)
    return member.region.boundary.difference(ways_out)


def _ways_out(member: Member) -> list[Bearing]:
    bearings = (*member.supports, *member.loads)
    return [b for b in bearings if b.is_held_edge or (b.is_section and not b.inside)]


def _is_bedded(bearing: Bearing) -> bool:
    """On springs, as a footing is on soil: only the bars of a tie that pulls on them run on."""
    return bearing.stiffness is not None


def _share_of(ends: Floats, bearing: Bearing, member: Member) -> float:
    """How much of a face a bearing covers."""
    along, length = unit(ends[1] - ends[0]), float(np.hypot(*(ends[1] - ends[0])))
    places, depths = ((bearing.ends - ends[0]) @ np.array([along, left_of(along)]).T).T
    if np.abs(depths).max() > ON_FACE * member.size:
        return 0.0
    return float(np.ptp(np.clip(places, 0.0, length)) / length)


def _facets(corners: Floats) -> Iterator[tuple[Floats, tuple[bool, bool]]]:
    """The corners of each straight side or stretch of a curve, and which ends are re-entrant."""
    steps = np.diff(corners, axis=0)
    count, lengths = len(steps), np.hypot(*steps.T)
    headings = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
    turns = (headings - np.roll(headings, 1) + 180) % 360 - 180
    sectors = np.round(headings / FACET) % (360 / FACET)
    long = np.maximum(lengths, np.roll(lengths, 1)) > CHORD
    starts = np.flatnonzero((np.abs(turns) > CURVED) | (sectors != np.roll(sectors, 1)) | long)
    for first, last in itertools.pairwise([*starts, starts[0] + count]):
        re_entrant = bool(turns[first] < 0), bool(turns[last % count] < 0)
        yield corners[np.arange(first, last + 1) % count], re_entrant


def pulls(placed: PlacedTruss) -> Iterator[tuple[Bearing, int, Floats]]:
    """Each held edge or section, a node on which it pulls, and that pull in each combination."""
    ways_out = {(b.kind, b.index) for b in _ways_out(placed.member)}
    for plate in placed.plates:
        edge = plate.bearing
        if (edge.kind, edge.index) in ways_out:
            for node, forces in plate.forces.items():
                pull = -(forces @ edge.normal)
                if any(is_pull(force, edge) for force in forces[pull > placed.zero]):
                    yield edge, node, pull


def distance_through(
    ends: Floats, start: Floats, direction: Floats, margin: float = 0.0
) -> float | None:
    """From `start` to a stretch of a face that lies ahead, if bars pass `margin` from its ends."""
    along, length = unit(ends[1] - ends[0]), float(np.hypot(*(ends[1] - ends[0])))
    sine = cross(direction, along)
    if abs(sine) < 0.2:
        return None
    distance = cross(ends[0] - start, along) / sine
    place = float((start + distance * direction - ends[0]) @ along)
    return distance if distance > -1e-6 and margin <= place <= length - margin else None
