"""A case resolved once: its concrete, its code, and what bears on it. In N, mm and MPa."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from eso.case.model import Case
from eso.case.provisions import code_of, cover_of
from eso.case.tables.actions import Contact
from eso.codes.base import Code
from eso.member.outline import Outline, left_of
from eso.units import show
from extract.truss import Floats

TOLERANCE = 1e-6  # share of the member's size within which two places are the same
NEGLIGIBLE = 1e-6  # share of the total load below which a force is zero


def subject_of(kind: str, index: int) -> str:
    """People count loads and supports from 1."""
    return f"{kind} {index + 1}"


@dataclass(frozen=True)
class Bearing:
    """A plate, or a loaded or held stretch of a face."""

    kind: Literal["load", "support"]
    index: int
    is_plate: bool
    centre: Floats
    normal: Floats  # into the concrete
    length: float
    width: float  # across the member
    confinement: float  # the code's factor for the concrete around a narrow plate

    @property
    def subject(self) -> str:
        return subject_of(self.kind, self.index)

    @property
    def along(self) -> Floats:
        return -left_of(self.normal)

    @property
    def ends(self) -> Floats:
        return self.centre + np.outer([-0.5, 0.5], self.along * self.length)

    @property
    def thickness(self) -> float:
        """That of unconfined concrete which is as strong as the node on this bearing."""
        return self.width * self.confinement


class Member:
    def __init__(self, case: Case, code: Code | None = None) -> None:
        self.case, self.code = case, code or code_of(case)
        self.thickness, self.cover = case.geometry.thickness, cover_of(case)
        self.concrete = Outline(case.region)
        left, bottom, right, top = self.concrete.region.bounds
        self.extent = np.array([right - left, top - bottom])
        self.size = float(self.extent.min())
        self.tolerance = TOLERANCE * self.size

    @cached_property
    def inside(self) -> shapely.Geometry:
        """The concrete, with room for rounding."""
        grown = self.concrete.region.buffer(self.tolerance, join_style="mitre")
        shapely.prepare(grown)
        return grown

    @cached_property
    def gross(self) -> Outline:
        """The member with its openings filled."""
        parts = shapely.get_parts(self.concrete.region)
        return Outline(shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts))))

    @cached_property
    def loads(self) -> tuple[Bearing, ...]:
        return tuple(self.bearing("load", i, load) for i, load in enumerate(self.case.loads))

    @cached_property
    def supports(self) -> tuple[Bearing, ...]:
        return tuple(self.bearing("support", i, s) for i, s in enumerate(self.case.supports))

    @cached_property
    def factored(self) -> Floats:
        """Each load's whole force: (loads, combinations, 2)."""
        shape = (len(self.case.loads), len(self.case.combination_names), 2)
        return np.reshape([self.case.factored(load) for load in self.case.loads], shape)

    @cached_property
    def self_weight(self) -> Floats:
        """The whole factored weight, positive downwards: (combinations,)."""
        return self.case.self_weight

    @cached_property
    def load_axis(self) -> int:
        """0 if the loads are mostly horizontal, as on a shear wall; else 1."""
        across, down = np.abs(self.factored).sum(axis=(0, 1))
        return int(across <= down)

    def thickness_at(self, points: Floats) -> Floats:
        """The concrete's thickness at each point: (..., 2) gives (...)."""
        return np.full(np.shape(points)[:-1], self.thickness)

    def minimum_thickness(self, shape: shapely.Geometry) -> float:
        """The thinnest concrete that a strut, a nodal zone or a bar of this shape lies in."""
        return float(self.thickness_at(shapely.get_coordinates(shape)).min())

    def bearing(self, kind: Literal["load", "support"], index: int, entry: Contact) -> Bearing:
        width = min(entry.width or self.thickness, self.thickness)
        ends = np.array([entry.at] * 2 if entry.at is not None else [entry.start, entry.end], float)
        centre = ends.mean(axis=0)
        normal = self.case.normal(entry)
        if entry.at is None:
            length = float(np.hypot(*(ends[1] - ends[0])))
            return Bearing(kind, index, False, centre, normal, length, width, 1.0)
        confinement = self._confinement(centre, normal, entry.plate, width)
        return Bearing(kind, index, True, centre, normal, entry.plate, width, confinement)

    def _confinement(self, centre: Floats, normal: Floats, length: float, width: float) -> float:
        """From the largest similar, concentric area that the plate can spread to.

        The spread is 1 sideways to 2 down, the least that any of the codes allows.
        """
        if width >= self.thickness or length <= 0:
            return 1.0
        start = centre + normal * 1e-3 * length
        beside = min(self.concrete.chord(start, left_of(normal)))
        below = self.concrete.reach(start, normal, 0.49 * length)
        spread = min(self.thickness / width, 2 * beside / length, 1 + below / max(length, width))
        return self.code.confinement(spread)

    def text(self, value: float, dimension: str) -> str:
        return show(value, self.case.units, dimension)

    def length(self, value: float) -> str:
        return self.text(value, "length")

    def force(self, value: float) -> str:
        return self.text(value, "force")

    def place(self, point: Floats) -> str:
        x, y = (show(value, self.case.units, "length", unit=False) for value in point)
        return f"({x}, {y})"
