"""Distances within a polygon with holes. The checks share no geometry with the search."""

import math
from collections.abc import Iterator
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
    return math.degrees(math.atan2(abs(cross(a, b)), a @ b))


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
        ends = self._within(start, left_of(direction), direction, -half_width, half_width)
        return max(min((min(pair) for pair in ends if max(pair) > 0), default=0.0), 0.0)

    def half_room(self, start: Floats, end: Floats) -> float:
        """Half the width of the widest rectangle about this line that meets no side."""
        direction = unit(end - start)
        length = float((end - start) @ direction)
        ends = self._within(start, direction, left_of(direction), 0.0, length)
        return min((0.0 if a * b < 0 else min(abs(a), abs(b)) for a, b in ends), default=0.0)

    def chord(self, point: Floats, direction: Floats) -> tuple[float, float]:
        """The distances from a point inside to the sides ahead of it and behind it."""
        return self.reach(point, direction), self.reach(point, -direction)

    def _within(
        self, origin: Floats, key: Floats, value: Floats, low: float, high: float
    ) -> Iterator[tuple[float, float]]:
        """For the part of each side that lies from `low` to `high` along the direction `key`, how
        far its two ends lie along the direction `value`.

        Few sides do, so a loop is several times quicker here than arrays.
        """
        local = (self.sides.reshape(-1, 2) - origin) @ np.array([key, value]).T
        for first, at_first, last, at_last in local.reshape(-1, 4).tolist():
            if (first < low and last < low) or (first > high and last > high):
                continue
            if abs(last - first) < 1e-9:
                yield at_first, at_last
                continue
            rise, change = last - first, at_last - at_first
            yield (
                at_first + (min(max(first, low), high) - first) / rise * change,
                at_first + (min(max(last, low), high) - first) / rise * change,
            )
