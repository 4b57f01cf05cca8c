"""The beams and columns of which a member is made, found from its outline alone.

The outline is sliced between its corners, both ways. A slice belongs to a part if the concrete runs
on through it for longer than it is deep. What is left over is joint.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from eso.member.model import TOLERANCE, Member
from eso.member.outline import Outline
from extract.truss import Floats

LARGE_OPENING = 600.0  # mm, both ways: beside a door or a window, the concrete is a beam or a pier
SMALL = 0.25  # share of the member's size: a small opening, a chord's zone, or a stub
SQUARE = 0.85  # share of its bounding box that such an opening fills; a round duct fills less
SMOOTHING = 0.002  # share of the member's size by which a curve is straightened before slicing
LEVELS = (0.1, 0.5, 0.9)  # shares of a slice's depth at which the concrete must run on


@dataclass(frozen=True)
class Cut:
    """One stretch of concrete on a line that is square to an axis."""

    axis: int  # 0 for a cut at some x, 1 for one at some y
    station: float
    low: float
    high: float
    slopes: tuple[float, float]  # of the faces at its two ends, from the axis

    @property
    def height(self) -> float:
        return self.high - self.low

    @property
    def is_glancing(self) -> bool:
        """Whether it runs more along a face than across it, and so only cuts off a corner."""
        return max(map(abs, self.slopes)) > 1 + 1e-9

    def point(self, share: float = 0.5) -> Floats:
        point = np.array([self.station, self.low + share * self.height])
        return point[::-1] if self.axis else point


@dataclass(frozen=True, eq=False)
class Part:
    """A beam, a column, a pier, a corbel or a nib."""

    axis: int  # along which it runs: 0 for x, 1 for y
    polygon: shapely.Geometry
    height: float  # its mean overall depth

    def holds(self, point: Floats) -> bool:
        return bool(shapely.intersects_xy(self.polygon, *point))


def cuts_at(outline: Outline, axis: int, station: float) -> list[Cut]:
    along, across = outline.sides[..., axis], outline.sides[..., 1 - axis]
    crossed = (along[:, 0] < station) != (along[:, 1] < station)
    along, across = along[crossed], across[crossed]
    slopes = (across[:, 1] - across[:, 0]) / (along[:, 1] - along[:, 0])
    levels = across[:, 0] + slopes * (station - along[:, 0])
    return [
        Cut(axis, station, float(levels[a]), float(levels[b]), (slopes[a], slopes[b]))
        for a, b in np.argsort(levels).reshape(-1, 2)
    ]


def intervals(places: Floats, tolerance: float) -> Floats:
    """Between neighbouring places that are more than the tolerance apart: (intervals, 2)."""
    places = np.sort(places)
    pairs = np.column_stack([places[:-1], places[1:]])
    return pairs[pairs[:, 1] - pairs[:, 0] > tolerance]


def corners(outline: Outline, size: float) -> Floats:
    if len(outline.sides) <= 64:
        return outline.sides[:, 0]
    return shapely.get_coordinates(outline.region.simplify(SMOOTHING * size))


def _is_large(opening: shapely.Polygon) -> bool:
    sides = np.ptp(opening.exterior.coords, axis=0)
    return sides.min() >= LARGE_OPENING * (1 - 1e-9) and opening.area >= SQUARE * sides.prod()


def small_length(member: Member) -> float:
    """An opening, or a side of one, that is shorter than this earns a member nothing."""
    return min(SMALL * member.size, LARGE_OPENING) * (1 - 1e-9)


@lru_cache(maxsize=8)
def solid(member: Member) -> Outline:
    """The member with its openings filled, and the notches that small ones cut in its faces."""
    geometry = member.case.geometry
    small = [
        shape.polygon
        for shape in geometry.openings
        if np.ptp(shape.polygon.exterior.coords, axis=0).max() < small_length(member)
    ]
    if all(member.gross.region.covers(polygon) for polygon in small):
        return member.gross
    others = [shape.polygon for shape in geometry.openings if shape.polygon not in small]
    pieces = shapely.get_parts(geometry.outline.polygon - shapely.union_all(others))
    return Outline(shapely.union_all(shapely.polygons(shapely.get_exterior_ring(pieces))))


@lru_cache(maxsize=8)
def framed(member: Member) -> Outline:
    """The solid member with its doors and windows. It is `solid` itself if there are none."""
    pieces = shapely.get_parts(member.concrete.region)
    holes = [shapely.Polygon(ring) for piece in pieces for ring in piece.interiors]
    holes = [hole for hole in holes if _is_large(hole)]
    if not holes:
        return solid(member)
    return Outline(solid(member).region.difference(shapely.union_all(holes)))


@lru_cache(maxsize=8)
def find_parts(member: Member) -> tuple[Part, ...]:
    return _parts_of(framed(member).region, member.size)


@lru_cache(maxsize=8)
def _parts_of(region: shapely.Geometry, size: float) -> tuple[Part, ...]:
    """Kept by shape, since a search checks many trusses, each in a new `Member`."""
    outline = Outline(region)
    return (*_parts_along(outline, size, 0), *_parts_along(outline, size, 1))


def parts_at(member: Member, point: Floats) -> list[Part]:
    """None in a joint, and two where the member is as deep as it is long."""
    return [part for part in find_parts(member) if part.holds(point)]


def _parts_along(outline: Outline, size: float, axis: int) -> list[Part]:
    tolerance = 10 * TOLERANCE * size
    chains: list[list[Floats]] = []  # of slices, each (start and end, station with low and high)
    for start, end in intervals(corners(outline, size)[:, axis], tolerance):
        for cut in cuts_at(outline, axis, (start + end) / 2):
            if cut.is_glancing or any(
                _run(outline, cut, level) < cut.height - tolerance for level in LEVELS
            ):
                continue
            offsets = np.array([start, end]) - cut.station
            levels = [cut.low, cut.high] + np.outer(offsets, cut.slopes)
            piece = np.column_stack([[start, end], levels])
            step = 5 * SMOOTHING * size
            chain = next((c for c in chains if np.abs(c[-1][1] - piece[0]).max() <= step), None)
            if chain is None:
                chains.append([piece])
            else:
                chain.append(piece)
    return [_part(axis, np.concatenate(chain)) for chain in chains]


def _run(outline: Outline, cut: Cut, share: float) -> float:
    """The length of the concrete that passes through a cut, at this share of its height."""
    lengthwise = cuts_at(outline, 1 - cut.axis, cut.low + share * cut.height)
    return max((c.height for c in lengthwise if c.low <= cut.station <= c.high), default=0.0)


def _part(axis: int, rows: Floats) -> Part:
    """Each row is a station, with the levels of the two faces there."""
    ring = np.concatenate([rows[:, [0, 1]], rows[::-1, [0, 2]]])
    polygon = shapely.polygons(ring[:, ::-1] if axis else ring)
    return Part(axis, polygon, polygon.area / float(np.ptp(rows[:, 0])))
