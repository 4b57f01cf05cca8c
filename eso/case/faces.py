"""The concrete that a geometry leaves, and its faces. Each is worked out once."""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from eso.case.tables.member import Geometry

ROUNDING = 1e-3  # of the member's smaller side: how far off a point typed to four figures may be
CRUMB = 1e-12  # of the member's area: what rounding leaves where a notch runs along an edge


@lru_cache(maxsize=16)
def region_of(geometry: Geometry) -> shapely.Polygon:
    """The outline less the openings. It is in several pieces only if the case is wrong."""
    holes = shapely.union_all([shape.polygon for shape in geometry.openings])
    region = geometry.outline.polygon.difference(holes)
    pieces = [piece for piece in shapely.get_parts(region) if piece.area > CRUMB * region.area]
    return pieces[0] if len(pieces) == 1 else region


@lru_cache(maxsize=16)
def sides_of(geometry: Geometry) -> NDArray[np.float64]:
    """(sides, 2, 2): the ends of every straight side, with the concrete on its left."""
    rings = shapely.get_rings(shapely.orient_polygons(region_of(geometry)))
    corners = [shapely.get_coordinates(ring) for ring in rings]
    sides = np.concatenate([np.stack([c[:-1], c[1:]], axis=1) for c in corners])
    return sides[(sides[:, 0] != sides[:, 1]).any(axis=1)]


def inward_normal(geometry: Geometry, point: NDArray[np.float64]) -> NDArray[np.float64]:
    """The unit vector into the concrete from the nearest face.

    At a vertex of a curve it is the mean of the two sides', so that mirrored plates agree.
    """
    return np.array(_inward_normal(geometry, *point.tolist()))


@lru_cache(maxsize=1024)
def _inward_normal(geometry: Geometry, *coordinates: float) -> tuple[float, float]:
    sides, point = sides_of(geometry), np.array(coordinates)
    lengths = np.hypot(*(sides[:, 1] - sides[:, 0]).T)
    along = (sides[:, 1] - sides[:, 0]) / lengths[:, None]
    reach = np.clip(((point - sides[:, 0]) * along).sum(axis=1), 0, lengths)
    gaps = np.hypot(*(sides[:, 0] + reach[:, None] * along - point).T)
    nearest = along[gaps.argmin()]
    tied = (gaps <= gaps.min() + 1e-9 * lengths.max()) & (along @ nearest > 0.95)
    x, y = along[tied].sum(axis=0)
    return -y / np.hypot(x, y), x / np.hypot(x, y)


@lru_cache(maxsize=1024)
def lies_on_face(geometry: Geometry, ends: tuple[tuple[float, float], ...]) -> bool:
    region = region_of(geometry)
    near_faces = region.boundary.buffer(ROUNDING * smaller_side(region))
    return bool(near_faces.covers(shapely.MultiPoint(ends).convex_hull))


def smaller_side(region: shapely.Geometry) -> float:
    left, bottom, right, top = region.bounds
    return float(min(right - left, top - bottom))


def longer_side(region: shapely.Geometry) -> float:
    left, bottom, right, top = region.bounds
    return float(max(right - left, top - bottom))
