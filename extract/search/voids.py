"""Everything that is not concrete, as convex shapes that a truss must keep clear of.

The outside of the member's convex hull is a set of half-planes. Openings and notches are cut into
convex pieces. A member is clear of a convex piece if some axis separates the two, and the best
such axis also says which direction to push a member that cuts the piece.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from extract.plane import Mask, Points, cross, dot, nearest_on, points, unit
from extract.truss import Floats

CURVE_TOLERANCE = 0.002  # share of the member's size by which a curve's polygon stands off it
MOST_CORNERS = 16  # a shape with more is taken for a curve

TURNS = np.array([1j, -1j, 1, -1])
"""A member's own axes, from its direction: to its left, to its right, ahead and behind."""


@dataclass(frozen=True)
class Voids:
    hull_points: Points  # (faces,)
    hull_normals: Points  # (faces,), into the concrete
    corners: Points  # (pieces, sides), anticlockwise; the last repeats to fill the row
    ends: Points  # (pieces, sides): where the side that starts at each corner ends
    normals: Points  # (pieces, sides), out of the piece

    def separations(
        self, start: Points, end: Points, half: Floats, strut: Mask
    ) -> tuple[Floats, Floats]:
        """The gaps between members and pieces, along the pieces' axes and along the members'.

        Returns (members, pieces, sides) and (members, pieces, TURNS).
        """
        direction = unit(end - start)
        trim = trimmed(np.abs(end - start), half, strut)
        near, far, directions = (
            z[:, None, None] for z in (start + direction * trim, end - direction * trim, direction)
        )
        sides = np.minimum(
            dot(self.normals, near - self.corners), dot(self.normals, far - self.corners)
        )
        sides -= half[:, None, None] * spread(self.normals, directions, strut[:, None, None])
        local = (self.corners - near) * directions.conjugate()
        width, cap = half[:, None], np.where(strut, 0, half)[:, None]
        turns = [
            local.imag.min(axis=2) - width,
            -local.imag.max(axis=2) - width,
            local.real.min(axis=2) - abs(far - near)[:, 0] - cap,
            -local.real.max(axis=2) - cap,
        ]
        return sides, np.stack(turns, axis=2)

    def clearance(self, start: Points, end: Points) -> Floats:
        """About how far each segment is from the nearest piece; negative if it cuts one."""
        none = np.zeros(len(start))
        sides, turns = self.separations(start, end, none, none > 0)
        return np.maximum(sides.max(axis=2), turns.max(axis=2)).min(axis=1, initial=np.inf)

    def faces(self, z: Points) -> tuple[Points, Points]:
        """For each point, a line (a point and a normal) for each face of the hull and each piece.

        Both are (points, faces + pieces). A piece's line is its tangent nearest to the point.
        """
        z3 = z[:, None, None]
        feet = nearest_on(self.corners, self.ends, z3)
        heights = dot(self.normals, z3 - self.corners)
        inside = heights.max(axis=2) < 1e-9
        side = np.where(inside, heights.argmax(axis=2), abs(z3 - feet).argmin(axis=2))
        piece = np.arange(len(self.corners))
        foot = feet[np.arange(len(z))[:, None], piece, side]
        normal = np.where(inside, self.normals[piece, side], unit(z[:, None] - foot))
        every = np.zeros((len(z), 1))
        return (
            np.concatenate([self.hull_points + every, foot], axis=1),
            np.concatenate([self.hull_normals + every, normal], axis=1),
        )

    def depth(self, z: Points) -> Floats:
        """How far inside the concrete each point is; negative outside."""
        feet, normals = self.faces(z)
        return dot(normals, z[:, None] - feet).min(axis=1)


def trimmed(length: Floats, half: Floats, strut: Mask | np.bool_) -> Floats:
    """How much of each end of a member belongs to the nodal zone and not to its body."""
    return np.where(strut, np.minimum(half, 0.45 * length), 0.0)


def spread(normal: Points, direction: Points, strut: Mask) -> Floats:
    """How far a member of unit half-width reaches along a normal. A tie's ends are round."""
    return np.where(strut, abs(cross(normal, direction)), 1.0)


def _corners(polygon: shapely.Polygon) -> Points:
    ring = points(shapely.get_coordinates(shapely.orient_polygons(polygon.normalize()).exterior))
    z = ring[:-1][abs(np.diff(ring)) > 1e-9]
    return z[abs(cross(unit(z - np.roll(z, 1)), unit(np.roll(z, -1) - z))) > 1e-7]


def _is_convex(polygon: shapely.Polygon) -> bool:
    return polygon.convex_hull.area <= polygon.area * (1 + 1e-9)


def _convex_pieces(void: shapely.Polygon) -> list[shapely.Polygon]:
    if shapely.get_num_coordinates(void) > MOST_CORNERS:
        void = void.buffer(CURVE_TOLERANCE, join_style="mitre").simplify(CURVE_TOLERANCE)
    if _is_convex(void):
        return [void]
    rest = list(shapely.get_parts(shapely.constrained_delaunay_triangles(void)))
    pieces = []
    while rest:
        piece = rest.pop()
        while True:
            joins = (
                (i, piece.union(other)) for i, other in enumerate(rest) if piece.touches(other)
            )
            join = next(((i, union) for i, union in joins if _is_convex(union)), None)
            if join is None:
                break
            piece = join[1]
            del rest[join[0]]
        pieces.append(piece)
    return pieces


def voids_of(region: shapely.Polygon) -> Voids:
    """`region` is scaled to a size of about 1."""
    hull = region.convex_hull
    voids = [void for void in shapely.get_parts(hull.difference(region)) if void.area > 1e-8]
    pieces = [_corners(piece) for void in voids for piece in _convex_pieces(void.normalize())]
    pieces = [piece for piece in pieces if len(piece) >= 3]
    sides = max(map(len, pieces), default=1)
    corners, ends = np.zeros((2, len(pieces), sides), complex)
    for row, piece in enumerate(pieces):
        order = np.minimum(np.arange(sides), len(piece) - 1)
        corners[row], ends[row] = piece[order], np.roll(piece, -1)[order]
    if shapely.get_num_coordinates(hull) > MOST_CORNERS:
        hull = hull.simplify(CURVE_TOLERANCE)
    outer = _corners(hull)
    return Voids(
        outer, 1j * unit(np.roll(outer, -1) - outer), corners, ends, -1j * unit(ends - corners)
    )
