"""Points and vectors as complex numbers, x + iy, which keeps the geometry of the search short."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from extract.truss import Floats

Points = NDArray[np.complex128]
Mask = NDArray[np.bool_]

TINY = 1e-12


def points(pairs: ArrayLike) -> Any:
    xy = np.asarray(pairs, float)
    return xy[..., 0] + 1j * xy[..., 1]


def pairs(z: Points) -> Floats:
    return np.stack([z.real, z.imag], axis=-1)


def dot(a: Any, b: Any) -> Any:
    return (a.conjugate() * b).real


def cross(a: Any, b: Any) -> Any:
    return (a.conjugate() * b).imag


def unit(z: Any) -> Any:
    return z / (abs(z) + TINY**2)


def mirror(z: Any) -> Any:
    """The reflection in the line x = 0."""
    return -z.conjugate()


def nearest_on(start: Any, end: Any, z: Any) -> Any:
    """The point of each segment that is nearest to z."""
    span = end - start
    return start + span * np.clip(dot(span, z - start) / (abs(span) ** 2 + TINY**2), 0, 1)


def crossings(start: Points, end: Points) -> tuple[Mask, Floats]:
    """Which pairs of segments cross away from their ends, and how far along the first of each."""
    span, gap = end - start, start[None, :] - start[:, None]
    turn = cross(span[:, None], span[None, :])
    along = cross(gap, span[None, :]) / np.where(abs(turn) < TINY, np.inf, turn)
    within = (along > 1e-6) & (along < 1 - 1e-6)
    return within & within.T, along


def crossed(first: Points, second: Points) -> Mask:
    """Whether each of the first segments, (n, 2), crosses each of the second, (m, 2)."""
    spans, others = np.diff(first), np.diff(second).T
    gap = second[:, 0] - first[:, :1]
    turn = cross(spans, others)
    turn = np.where(abs(turn) < TINY, np.inf, turn)
    along = np.stack([cross(gap, others), cross(gap, spans)]) / turn
    return ((along > 1e-6) & (along < 1 - 1e-6)).all(axis=0)


def sides_of(polygon: shapely.Geometry) -> Points:
    """The ends of every side, (sides, 2), with the polygon on the left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygon)))
    corners = [points(shapely.get_coordinates(ring)) for ring in rings]
    sides = np.concatenate([np.column_stack([z[:-1], z[1:]]) for z in corners])
    return sides[abs(sides[:, 1] - sides[:, 0]) > 1e-9]


def ray_lengths(sides: Points, origins: Any, directions: Any) -> Floats:
    """How far each ray goes before it meets a side. Infinite if it meets none."""
    origins, directions = (np.asarray(z, complex)[..., None] for z in (origins, directions))
    spans, gaps = sides[:, 1] - sides[:, 0], sides[:, 0] - origins
    turn = cross(directions, spans)
    turn = np.where(abs(turn) < TINY, np.nan, turn)
    distance, along = cross(gaps, spans) / turn, cross(gaps, directions) / turn
    met = (distance > 1e-7) & (along > -1e-9) & (along < 1 + 1e-9)
    return np.where(met, distance, np.inf).min(axis=-1)


def meeting(start: Any, direction: Any, other_start: Any, other_direction: Any) -> tuple[Any, Any]:
    """The multiples of their directions at which two lines meet; NaN if parallel."""
    turn = cross(direction, other_direction)
    turn = np.where(np.abs(turn) > 1e-9 * np.abs(direction * other_direction), turn, np.nan)
    return cross(other_start - start, other_direction) / turn, cross(
        other_start - start, direction
    ) / turn


def side_room(start: Points, end: Points, faces: Points) -> Floats:
    """For each segment, the distance to the nearest face that is opposite any part of it."""
    length = np.abs(end - start)[:, None]
    a, b = ((faces[:, k] - start[:, None]) / unit(end - start)[:, None] for k in (0, 1))
    low = np.maximum(np.minimum(a.real, b.real), 1e-6 * length)
    high = np.minimum(np.maximum(a.real, b.real), (1 - 1e-6) * length)
    run = b.real - a.real
    square = np.abs(run) < 1e-9 * length
    slope = (b.imag - a.imag) / np.where(square, 1.0, run)
    first = np.where(square, a.imag, a.imag + slope * (low - a.real))
    last = np.where(square, b.imag, a.imag + slope * (high - a.real))
    gaps = np.where(first * last > 0, np.minimum(np.abs(first), np.abs(last)), 0.0)
    return np.where(low <= high, gaps, np.inf).min(axis=1)
