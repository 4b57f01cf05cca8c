"""Distances within a polygon with holes. The checks share no geometry with the search."""

from functools import cached_property

import numpy as np
import shapely

from extract.truss import Floats


def unit(vector: Floats) -> Floats:
    size = float(np.hypot(*vector))
    return vector / size if size else np.array([1.0, 0.0])


def left_of(direction: Floats) -> Floats:
    return np.array([-direction[1], direction[0]])


def cross(a: Floats, b: Floats) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def angle_between(a: Floats, b: Floats) -> float:
    """In degrees, from 0 to 180."""
    return float(np.degrees(np.arctan2(abs(cross(a, b)), a @ b)))


def band(line: Floats, width: float) -> Floats:
    """The corners of a rectangle about a line: (4, 2)."""
    start, end = line
    aside = left_of(unit(end - start)) * width / 2
    return np.array([start - aside, end - aside, end + aside, start + aside])


class Outline:
    """A region and its straight sides, each of which has the region on its left."""

    def __init__(self, region: shapely.Geometry) -> None:
        self.region = shapely.orient_polygons(region.simplify(0))
        rings = shapely.get_rings(shapely.get_parts(self.region))
        corners = [shapely.get_coordinates(ring) for ring in rings]
        sides = [np.stack([c[:-1], c[1:]], axis=1) for c in corners]
        self.sides: Floats = np.concatenate(sides) if sides else np.empty((0, 2, 2))

    @cached_property
    def boundary(self) -> shapely.Geometry:
        return self.region.boundary

    @cached_property
    def directions(self) -> Floats:
        steps = self.sides[:, 1] - self.sides[:, 0]
        return steps / np.hypot(*steps.T)[:, None]

    def distances(self, point: Floats) -> Floats:
        """From the point to each side."""
        steps, offsets = self.sides[:, 1] - self.sides[:, 0], point - self.sides[:, 0]
        along = np.clip((offsets * steps).sum(1) / (steps * steps).sum(1), 0, 1)
        return np.hypot(*(offsets - along[:, None] * steps).T)

    def reach(self, start: Floats, direction: Floats, half_width: float = 0.0) -> float:
        """How far a strip runs from `start`, which must be inside, before it meets a side."""
        local = (self.sides - start) @ np.array([direction, left_of(direction)]).T
        ends = _within(local[..., 1], local[..., 0], -half_width, half_width)
        ahead = ends[ends.max(axis=1) > 0]
        return max(float(ahead.min()), 0.0) if len(ahead) else 0.0

    def half_room(self, start: Floats, end: Floats) -> float:
        """Half the width of the widest rectangle about this line that meets no side."""
        direction = unit(end - start)
        local = (self.sides - start) @ np.array([direction, left_of(direction)]).T
        ends = _within(local[..., 0], local[..., 1], 0.0, float((end - start) @ direction))
        if not len(ends) or (ends[:, 0] * ends[:, 1] < 0).any():
            return 0.0
        return float(np.abs(ends).min())

    def chord(self, point: Floats, direction: Floats) -> tuple[float, float]:
        """The distances from a point inside to the sides ahead of it and behind it."""
        return self.reach(point, direction), self.reach(point, -direction)


def _within(key: Floats, value: Floats, low: float, high: float) -> Floats:
    """`value` at the ends of the part of each segment on which `key` is from low to high."""
    meets = (key.max(axis=1) >= low) & (key.min(axis=1) <= high)
    key, value = key[meets], value[meets]
    rise = key[:, 1:] - key[:, :1]
    flat = np.abs(rise) < 1e-9
    along = (np.clip(key, low, high) - key[:, :1]) / np.where(flat, 1.0, rise)
    return np.where(flat, value, value[:, :1] + along * (value[:, 1:] - value[:, :1]))
