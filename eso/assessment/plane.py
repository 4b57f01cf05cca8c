"""Plane geometry on complex numbers, x + iy, for arrays of any shape."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from extract.truss import Floats

Points = NDArray[np.complex128]


def points(pairs: ArrayLike) -> Any:
    values = np.asarray(pairs, float)
    return values[..., 0] + 1j * values[..., 1]


def pairs(values: ArrayLike) -> Floats:
    return np.stack([np.real(np.asarray(values)), np.imag(np.asarray(values))], axis=-1)


def unit(vector: Any) -> Any:
    return vector / np.maximum(np.abs(vector), 1e-300)


def dot(a: Any, b: Any) -> Any:
    return (np.conj(a) * b).real


def cross(a: Any, b: Any) -> Any:
    """Positive if `b` is to the left of `a`."""
    return (np.conj(a) * b).imag


def distance(point: Any, start: Any, end: Any) -> Any:
    """From a point to a segment."""
    along = np.clip(dot(end - start, point - start) / np.abs(end - start) ** 2, 0, 1)
    return np.abs(point - start - along * (end - start))


def meeting(start: Any, way: Any, other_start: Any, other_way: Any) -> tuple[Any, Any]:
    """The multiples of `way` and of `other_way` at which two lines meet; NaN if parallel."""
    turn = cross(way, other_way)
    turn = np.where(np.abs(turn) > 1e-9 * np.abs(way * other_way), turn, np.nan)
    return cross(other_start - start, other_way) / turn, cross(other_start - start, way) / turn


def sides(region: shapely.Geometry) -> Points:
    """The two ends of each side, with the concrete on its left: (sides, 2)."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region)))
    corners = [points(shapely.get_coordinates(ring)) for ring in rings]
    found = np.concatenate([np.stack([c[:-1], c[1:]], axis=1) for c in corners])
    return found[found[:, 0] != found[:, 1]]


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
