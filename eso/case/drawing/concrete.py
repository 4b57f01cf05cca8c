"""Which faces of a figure are concrete. The places of the loads and supports are the evidence."""

import numpy as np
import shapely

from eso.case.drawing.figures import Figure, junction, ring_of
from eso.case.drawing.loops import EXACT, Chain

MOST_PANES = 2  # of three faces in a row, the middle one may be a pier between two openings
ON_THE_EDGE = 0.02  # of a shape's size: so far off its edge a load is still meant to be on it


def member_of(figure: Figure, bearings: Chain, gap: float) -> shapely.Polygon:
    """The concrete within the outline's own lines.

    A face that stands on one straight side, clear of its corners, is a door. If that leaves
    several faces, they are all concrete where each has a load or a support of its own.
    """
    if len(figure.faces) == 1:
        return _tidied(figure.whole, figure)
    doors = [face for face in figure.faces if _is_door(face, figure, gap)]
    rest = [face for face in figure.faces if face not in doors]
    if not rest or any(_bears(door, figure, bearings, gap) for door in doors):
        raise junction(figure, gap)
    if len(rest) == 1:
        return _tidied(rest[0], figure)
    if not all(_bears(face, figure, bearings, gap) for face in rest):
        raise junction(figure, gap)
    # Slivers may part the faces, where the line between them was drawn twice.
    mitred = {"join_style": "mitre"}
    concrete = shapely.union_all([face.buffer(gap, **mitred) for face in rest])
    concrete = concrete.buffer(-gap, **mitred) if doors else figure.whole
    if not isinstance(concrete, shapely.Polygon):
        raise junction(figure, gap)
    return _tidied(concrete, figure)


def notched(
    figure: Figure, outline: shapely.Polygon, bearings: Chain, gap: float
) -> shapely.Polygon:
    """What is left of the outline where lines of the openings' layers end on it."""
    inside = [face for face in figure.faces if outline.contains(face.representative_point())]
    concrete = max(inside, key=lambda face: _along(face, outline, gap).length)
    within = Figure(outline, tuple(inside))
    cut_off = [face for face in inside if face is not concrete]
    if not cut_off or any(_bears(face, within, bearings, gap) for face in cut_off):
        raise junction(figure, gap)
    return _tidied(concrete, figure)


def opening_of(figure: Figure, gap: float) -> shapely.Polygon:
    if len(figure.faces) > MOST_PANES:
        raise junction(figure, gap)
    return _tidied(shapely.Polygon(figure.whole.exterior), figure)


def flush(opening: shapely.Polygon, outline: shapely.Polygon, gap: float) -> shapely.Polygon:
    """With any side that lies along the outline moved through it, to leave no film of concrete."""
    if not shapely.dwithin(opening, outline.exterior, gap):
        return opening
    corners = ring_of(shapely.orient_polygons(opening))[:-1]
    moved = corners.copy()
    edge = outline.exterior.buffer(gap)
    for ends in zip(range(len(corners)), np.roll(range(len(corners)), -1), strict=True):
        start, end = corners[list(ends)]
        side = shapely.LineString([start, end])
        if side.length <= 4 * gap or not edge.covers(side):
            continue
        # Rounding keeps a level or plumb side on the outline, but may part a sloping one from it.
        is_square = np.abs(end - start).min() <= EXACT**2 * gap
        if not (is_square and outline.exterior.buffer(EXACT**2 * gap).covers(side)):
            outward = np.array([end[1] - start[1], start[0] - end[0]]) / side.length
            moved[list(ends)] += 2 * gap * outward
    shifted = shapely.Polygon(moved)
    return shifted if shifted.is_valid else opening


def is_the_member(shape: shapely.Polygon, bearings: Chain) -> bool:
    """Whether every load and support is on this shape, so that what surrounds it is a frame."""
    left, bottom, right, top = shape.bounds
    reach = ON_THE_EDGE * max(right - left, top - bottom)
    return len(bearings) > 1 and bool(shapely.dwithin(shapely.points(bearings), shape, reach).all())


def _along(face: shapely.Polygon, whole: shapely.Polygon, distance: float) -> shapely.Geometry:
    """The part of the outer edge that is within this distance of the face."""
    return whole.exterior.intersection(face.buffer(distance))


def _is_door(face: shapely.Polygon, figure: Figure, gap: float) -> bool:
    # Taken a little past the face, the stretch turns if the face reaches a corner.
    stretch = shapely.line_merge(_along(face, figure.whole, 4 * gap))
    if not isinstance(stretch, shapely.LineString) or stretch.is_closed:
        return False
    chord = shapely.LineString(shapely.get_coordinates(stretch)[[0, -1]])
    return bool(stretch.hausdorff_distance(chord) <= gap)


def _bears(face: shapely.Polygon, figure: Figure, bearings: Chain, gap: float) -> bool:
    """Whether a load or a support is on the outer edge of this face, and of no other."""
    points = shapely.points(bearings)
    is_own = shapely.dwithin(points, _along(face, figure.whole, gap), gap)
    for other in figure.faces:
        if other is not face:
            is_own &= ~shapely.dwithin(points, other, 2 * gap)
    return bool(np.any(is_own))


def _tidied(polygon: shapely.Polygon, figure: Figure) -> shapely.Polygon:
    """Without the steps that closing its gaps has left."""
    if not figure.widest:
        return polygon
    # Points within a straight side go first, or one of them might be kept in place of a corner.
    return polygon.simplify(EXACT * figure.widest).simplify(figure.widest)
