"""Straight lines across the concrete on which bars may lie."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from extract.plane import Points, cross, mirror
from extract.search.space import SearchSpace
from extract.truss import Floats


class Role(IntEnum):
    """Where two crossings are too close to be separate nodes, that of the lower roles stays."""

    GIVEN = 0
    FACE = 1
    LOAD = 2
    WEB = 3


@dataclass(frozen=True)
class BarLine:
    start: complex
    direction: complex
    length: float
    role: Role
    takes_ties: bool = True

    @property
    def end(self) -> complex:
        return self.start + self.direction * self.length

    def holds(self, z: Any, within: float = 1e-7) -> Any:
        """Whether each point is this near the line, between its ends."""
        local = (z - self.start) * self.direction.conjugate()
        return (abs(local.imag) < within) & (local.real > -1e-7) & (local.real < self.length + 1e-7)


class Lines(list[BarLine]):
    """No two are nearly the same, and those of a symmetric member are symmetric."""

    def __init__(self, space: SearchSpace) -> None:
        super().__init__()
        self.space = space

    def beside(self, point: complex, direction: complex, gap: float) -> list[BarLine]:
        """Those that pass the point within the gap, in about this direction."""
        parallel = (line for line in self if abs(cross(line.direction, direction)) < 0.1)
        return [line for line in parallel if line.holds(point, gap)]

    def add(
        self, point: complex, direction: complex, gap: float, role: Role, takes_ties: bool = True
    ) -> None:
        """The whole chord through the point, unless a line is already within the gap of it."""
        space, gap = self.space, max(gap, 2 * self.space.close)
        is_upright = abs(direction.real) < 1e-9
        if space.mirrored is not None and is_upright and abs(point.real) < gap / 2:
            point = 1j * point.imag
        if self.beside(point, direction, gap):
            return
        if space.voids.depth(np.array([point]))[0] < 0.7 * space.minimum_depth:
            return
        back, ahead = space.reach(point, np.array([-direction, direction]))
        start = point - back * direction
        self.append(BarLine(start, direction, back + ahead, role, takes_ties))
        if space.mirrored is not None and not self.beside(mirror(point), mirror(direction), 1e-7):
            self.append(BarLine(mirror(start), mirror(direction), back + ahead, role, takes_ties))

    def crossings(self, point: complex, direction: complex) -> tuple[Floats, list[BarLine]]:
        """The lines that the endless line through this point meets, with the distances to them."""
        met = []
        for line in self:
            turn = cross(direction, line.direction)
            if abs(turn) > 0.1:
                distance = cross(line.start - point, line.direction) / turn
                if line.holds(point + distance * direction):
                    met.append((distance, line))
        met.sort(key=lambda entry: entry[0])
        return np.array([distance for distance, _ in met]), [line for _, line in met]

    def lever_arm(self, point: complex, direction: complex) -> float:
        """Between the outermost lines that cross the chord through this point."""
        back, ahead = self.space.reach(point, np.array([-direction, direction]))
        distances = self.crossings(point, direction)[0]
        within = distances[(distances > -back) & (distances < ahead)]
        return float(np.ptp(within)) if len(within) else 0.0

    def meetings(self) -> Points:
        """Where two lines cross, those of the more important lines first."""
        ends = self.ends()
        starts, spans = ends[:, 0], np.diff(ends)[:, 0]
        first, second = np.triu_indices(len(self), 1)
        turn = cross(spans[first], spans[second])
        turn = np.where(abs(turn) > 0.1 * abs(spans[first] * spans[second]), turn, np.nan)
        gap = starts[second] - starts[first]
        along, other = cross(gap, spans[second]) / turn, cross(gap, spans[first]) / turn
        met = (along > 0) & (along < 1) & (other > 0) & (other < 1)
        ranks = np.array([line.role + 4 * (not line.takes_ties) for line in self])
        order = np.argsort((ranks[first] + ranks[second])[met], kind="stable")
        return (starts[first] + along * spans[first])[met][order]

    def ends(self) -> Points:
        return np.array([(line.start, line.end) for line in self]).reshape(-1, 2)
