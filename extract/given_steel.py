"""The steel that is in a member, as plain numbers: where ties may lie, and what they can carry."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from extract.plane import Points, cross, dot, meeting, unit
from extract.truss import Floats

FAN = 0.75  # web steel counts over this middle share of the run of the struts that load it
FAN_COSINE = 0.1  # a strut that is more nearly square to a tie does not load it
TOUCHING = 2e-3  # of the member's smaller side: a bar that stops this short of a point reaches it

Plate = tuple[float, float, complex]
"""A node's length of plate, its depth below that, and the normal into the concrete."""


@dataclass(frozen=True)
class SteelLine:
    """Bars on, or close beside, one straight line, which act there as one tie."""

    start: complex
    end: complex
    stations: Floats  # from `start`, rising; two lie close together where a bar ends
    forces: Floats  # what yield and bond allow at each, and in a straight line between them

    @property
    def direction(self) -> complex:
        return unit(self.end - self.start)

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def station(self, z: Any) -> Any:
        return dot(self.direction, z - self.start)

    def force(self, stations: Any) -> Any:
        return np.interp(stations, self.stations, self.forces)

    def least_force(self, low: float, high: float) -> float:
        """Between two stations."""
        return float(self.force(self.stations.clip(low, high)).min())


@dataclass(frozen=True)
class SteelStrip:
    """One of a zone of level or upright bars, such as stirrups, spread over its spacing."""

    start: complex
    end: complex
    width: float
    force: float

    @property
    def is_upright(self) -> bool:
        return abs((self.end - self.start).imag) > abs((self.end - self.start).real)


@dataclass(frozen=True)
class GivenSteel:
    lines: tuple[SteelLine, ...]
    web: tuple[float, float]  # what a unit width of horizontal and of vertical web steel carries
    # Of `Limits.strut_stress`, what the web steel earns in each equal step of slope up to 90°.
    strut_shares: Floats
    anchors_from_plate: bool  # bond counts from the edge of a plate, not of the extended nodal zone
    strips: tuple[SteelStrip, ...] = ()  # they add to the web steel where they lie

    @property
    def has_web(self) -> bool:
        return any(self.web) or bool(self.strips)

    @cached_property
    def starts(self) -> Points:
        return np.array([line.start for line in self.lines], complex)

    @cached_property
    def spans(self) -> Points:
        return np.array([line.end - line.start for line in self.lines], complex)

    def strut_share(self, directions: Points) -> Floats:
        slopes = np.arctan2(abs(directions.imag), abs(directions.real)) / (np.pi / 2)
        count = len(self.strut_shares)
        return self.strut_shares[np.minimum(slopes * count, count - 1).astype(int)]

    def crossings(self, origin: complex, direction: complex) -> Floats:
        """The multiples of its direction, rising, at which an endless line cuts the bars."""
        along, ahead = meeting(self.starts, self.spans, origin, direction)
        return np.sort(ahead[abs(along - 0.5) <= 0.5 + TOUCHING])


def plate_inset(direction: complex, plates: list[Plate]) -> float:
    """From a node to the edge of its plate, along a tie; zero if it has no plate."""
    insets = (length / 2 * abs(cross(direction, normal)) for length, _, normal in plates)
    return max(insets, default=0.0)


def bond_inset(
    from_plate: bool, direction: complex, arms: Points, forces: Floats, plates: list[Plate]
) -> float:
    """From a node to where a tie must be developed: in most codes, its extended nodal zone's end.

    The tie leaves along `direction`, and all the node's members along `arms`.
    """
    leaning = (forces < 0) & (dot(direction, arms) > 0) & (abs(cross(direction, arms)) > 0.2)
    if from_plate or not plates or not leaning.any():
        return plate_inset(direction, plates)
    strut = arms[leaning][forces[leaning].argmin()]
    widths = (
        length * abs(dot(normal, strut)) + 2 * depth * abs(cross(normal, strut))
        for length, depth, normal in plates
    )
    return float(max(widths) / 2 / abs(cross(direction, strut)))
