"""The bars that have been placed, so that later ones find a place of their own.

In elevation, a leg keeps clear of parallel legs. Across the thickness, bars that cross take lanes
between one another.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.reinforcement import shapes
from eso.reinforcement.faces import PARALLEL
from eso.reinforcement.model import Bar
from extract.truss import Floats

TOUCH = 0.5  # mm by which two bars may seem to overlap when they only touch
GRID = 1.0  # mm between the lanes that are tried
MOST_DRAWN_IN = 2.2  # diameters by which a whole layer is drawn in, to pass inside other bars


def legs_of(points: Floats) -> Floats:
    """(legs, 2, 2)"""
    return np.stack([points[:-1], points[1:]], axis=1)


def alongside(leg: Floats, others: Floats) -> tuple[Floats, Floats]:
    """How far to the left of a leg each other one lies, and for what length if it is parallel."""
    step = leg[1] - leg[0]
    length = float(np.hypot(*step))
    along = step / max(length, 1e-9)
    local = (others - leg[0]) @ np.array([[along[0], -along[1]], [along[1], along[0]]])
    (start, side), (stop, other_side) = local[:, 0].T, local[:, 1].T
    is_parallel = np.abs(other_side - side) <= 2 * PARALLEL * np.abs(stop - start)
    shared = np.minimum(np.maximum(start, stop), length) - np.maximum(np.minimum(start, stop), 0.0)
    return (side + other_side) / 2, np.maximum(shared, 0.0) * is_parallel


def spread(count: int, half: float) -> tuple[float, ...]:
    """Evenly across the thickness, with the outer centres this far from the mid-plane."""
    return tuple(np.linspace(-half, half, count).tolist()) if count > 1 else (0.0,)


def _geometry(lines: Sequence[Floats]) -> shapely.Geometry:
    owners = np.repeat(np.arange(len(lines)), [len(points) for points in lines])
    return shapely.multilinestrings(shapely.linestrings(np.concatenate(lines), indices=owners))


class Placing:
    """Nothing in it is changed in place, so a shallow copy keeps its state."""

    def __init__(self) -> None:
        self.legs, self.diameters = np.empty((0, 2, 2)), np.empty(0)
        self._lines: list[shapely.Geometry] = []
        self._lanes: list[tuple[float, Floats]] = []
        self.inner_legs: list[tuple[shapely.Geometry, float, Floats]] = []  # of the web
        self.central = 0.0  # half the width that a central curtain of mesh takes

    def reserve(self, points: Floats, diameter: float) -> None:
        """A place in elevation, for bars whose lanes come later."""
        legs = legs_of(points)
        self.legs = np.concatenate([self.legs, legs])
        self.diameters = np.append(self.diameters, [diameter] * len(legs))

    def add(self, bar: Bar) -> None:
        self.reserve(bar.points, bar.diameter)
        line = shapes.with_arcs(bar.points, bar.radii, bar.diameter)
        self.add_lines([line], bar.diameter, bar.across)

    def add_lines(self, lines: Sequence[Floats], diameter: float, across: Sequence[float]) -> None:
        """Lanes that are taken along these lines."""
        self._lines = [*self._lines, _geometry(lines)]
        self._lanes = [*self._lanes, (diameter, np.array(across))]

    def is_taken(self, lines: Sequence[Floats], diameter: float) -> bool:
        """Whether any leg of these lines would lie on a parallel one."""
        if not len(self.legs):
            return False
        apart = (self.diameters + diameter) / 2 - TOUCH
        for leg in (points[k : k + 2] for points in lines for k in range(len(points) - 1)):
            sides, shared = alongside(leg, self.legs)
            if ((np.abs(sides) < apart) & (shared > diameter)).any():
                return True
        return False

    def crosses(self, lines: Sequence[Floats]) -> bool:
        return bool(shapely.crosses(_geometry(lines), np.array(self._lines, object)).any())

    def lanes(
        self,
        lines: Sequence[Floats],
        diameter: float,
        count: int,
        half: float,
        width: float,
        closest: float,
    ) -> tuple[float, ...] | None:
        """Between other main bars and, if they can be, between the web's inner legs as well."""
        blocked = self.blocked(lines, diameter, width)
        own = _geometry(lines)
        legs = [
            across[:, None] + np.array([-1, 1]) * ((width + other) / 2 - TOUCH)
            for web, other, across in self.inner_legs
            if web.intersects(own)
        ]
        both = (
            find_lanes(np.concatenate([blocked, *legs]), count, half, width, closest)
            if legs
            else None
        )
        return both or find_lanes(blocked, count, half, width, closest)

    def shuts_out_legs(
        self, lines: Sequence[Floats], width: float, across: Sequence[float]
    ) -> bool:
        """Whether bars in these lanes would leave no way through for the web's inner legs."""
        own = _geometry(lines)
        for web, diameter, wanted in self.inner_legs:
            if web.intersects(own):
                taken = np.array(across)[:, None] + np.array([-1, 1]) * (width + diameter) / 2
                crossed = shapely.get_parts(web)[shapely.intersects(shapely.get_parts(web), own)]
                legs = [shapely.get_coordinates(leg) for leg in crossed]
                blocked = np.concatenate([taken, self.blocked(legs, diameter, diameter)])
                places = np.arange(diameter, max(2 * wanted[-1], 2 * diameter), GRID)
                if not (is_free(places, blocked) & is_free(-places, blocked)).any():
                    return True
        return False

    def free_lanes(self, lines: Sequence[Floats], space: BarSpace, layout: BarGroup) -> int:
        """How many bars of a layer can pass, where not all of them can."""
        diameter = layout.size.diameter
        blocked, half = self.blocked(lines, diameter, diameter), (space.width - diameter) / 2
        counts, closest = range(layout.per_layer - 1, 0, -1), space.closest(diameter)
        return next((n for n in counts if find_lanes(blocked, n, half, diameter, closest)), 0)

    def blocked(self, lines: Sequence[Floats], diameter: float, width: float) -> Floats:
        """The ranges across the thickness in which the centre of a bar so wide may not lie."""
        ranges = [np.empty((0, 2))]
        if self.central:
            ranges.append(np.array([[-1.0, 1.0]]) * (self.central + width / 2 - TOUCH))
        if self._lines:
            own = _geometry(lines)
            for distance, (other, across) in zip(
                shapely.distance(own, self._lines), self._lanes, strict=True
            ):
                if distance < (diameter + other) / 2 - TOUCH:
                    ranges.append(
                        across[:, None] + np.array([-1, 1]) * ((width + other) / 2 - TOUCH)
                    )
        return np.concatenate(ranges)


def is_free(places: Floats, blocked: Floats) -> np.ndarray:
    within = (places[..., None] > blocked[:, 0]) & (places[..., None] < blocked[:, 1])
    return np.asarray(~within.any(axis=-1))


def find_lanes(
    blocked: Floats, count: int, half: float, width: float, closest: float
) -> tuple[float, ...] | None:
    """The free places across the thickness that are nearest to an even spacing.

    `half` is the furthest that a centre may lie from the mid-plane. None if the bars cannot pass.
    """
    even = np.array(spread(count, half))
    if is_free(even, blocked).all():
        return tuple(even.tolist())
    if count > 1:
        halves = half - np.arange(GRID, MOST_DRAWN_IN * width + GRID, GRID)
        halves = halves[2 * halves >= (count - 1) * closest]
        layers = np.outer(halves, np.linspace(-1, 1, count))
        if (passing := is_free(layers, blocked).all(axis=1)).any():
            return tuple(layers[passing.argmax()].tolist())
    grid = np.linspace(-half, half, 2 * int(max(half, 0.0) / GRID) + 1)
    return _nearest(grid, is_free(grid, blocked), even, closest)


def _nearest(
    grid: Floats, free: np.ndarray, wanted: Floats, closest: float
) -> tuple[float, ...] | None:
    """Least squares by dynamic programming: each bar takes the best place after the one before."""
    before = np.searchsorted(grid, grid - closest + 1e-6, side="right") - 1
    costs: list[Floats] = []
    for place in wanted:
        cost = np.where(free, (grid - place) ** 2, np.inf)
        if costs:
            cost = cost + np.where(before >= 0, np.minimum.accumulate(costs[-1])[before], np.inf)
        costs.append(cost)
    if not np.isfinite(costs[-1]).any():
        return None
    chosen = [int(costs[-1].argmin())]
    for cost in costs[-2::-1]:
        chosen.append(int(cost[: before[chosen[-1]] + 1].argmin()))
    return tuple(grid[chosen[::-1]].tolist())
