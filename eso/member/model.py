"""A case resolved once: its concrete, its code, and what bears on it. In N, mm and MPa."""

from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from eso.case.faces import smaller_side
from eso.case.model import Case
from eso.case.provisions import code_of, cover_of
from eso.case.tables.actions import Contact, Load, Support
from eso.codes.base import Code
from eso.member.bearing import Bearing, max_node_depth, subject_of
from eso.member.outline import Outline, left_of
from eso.member.symmetry import Symmetry, find_symmetry
from eso.units import show
from extract.truss import SELF_WEIGHT, Floats

__all__ = ["NEGLIGIBLE", "TOLERANCE", "Bearing", "Member", "subject_of"]

TOLERANCE = 1e-6  # share of the member's size within which two places are the same
NEGLIGIBLE = 1e-6  # share of the total load below which a force is zero


class Member:
    """Everything is worked out when first asked for, so a case for `optimise` alone will do."""

    def __init__(self, case: Case, code: Code | None = None) -> None:
        self.case, self._code = case, code
        self.thickness, self.cover = case.geometry.thickness, cover_of(case)
        self.region = case.region
        left, bottom, right, top = self.region.bounds
        self.extent = np.array([right - left, top - bottom])
        self.size = smaller_side(self.region)
        self.tolerance = TOLERANCE * self.size

    @cached_property
    def code(self) -> Code:
        """The design code. The case must give the concrete's strength."""
        return self._code or code_of(self.case)

    @cached_property
    def concrete(self) -> Outline:
        return Outline(self.region)

    @cached_property
    def centroid(self) -> Floats:
        """Where the member's weight acts."""
        return shapely.get_coordinates(self.region.centroid)[0]

    @cached_property
    def combinations(self) -> tuple[str, ...]:
        return self.case.combination_names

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
        shape = (len(self.case.loads), len(self.combinations), 2)
        return np.reshape([self.case.factored(load) for load in self.case.loads], shape)

    @cached_property
    def self_weight(self) -> Floats:
        """The whole factored weight, positive downwards: (combinations,)."""
        return self.case.self_weight

    def force_of(self, source: int) -> Floats:
        """A load, or `SELF_WEIGHT`, in each combination: (combinations, 2)."""
        if source == SELF_WEIGHT:
            return np.outer(self.self_weight, [0.0, -1.0])
        return self.factored[source]

    @cached_property
    def total_load(self) -> Floats:
        """The sum of the sizes of the loads, with the weight: (combinations,)."""
        return np.abs(self.self_weight) + np.linalg.norm(self.factored, axis=-1).sum(axis=0)

    @cached_property
    def symmetry(self) -> Symmetry | None:
        """None unless the concrete and the supports are symmetric. It ignores `[optimise]`."""
        shapes = [self.region]
        return find_symmetry(shapes, self.supports, self.loads, self.factored, self.self_weight)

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
        ends, normal = self.case.contact(entry), self.case.normal(entry)
        if (ends[1] - ends[0]) @ left_of(normal) > 0:
            ends = ends[::-1]
        if entry.at is None:
            centre, length = ends.mean(axis=0), float(np.hypot(*(ends[1] - ends[0])))
            confinement = 1.0
        else:
            centre, length = np.array(entry.at, float), entry.plate
            confinement = self._confinement(centre, normal, length, width)
        return Bearing(
            kind=kind,
            index=index,
            is_plate=entry.at is not None,
            centre=centre,
            ends=ends,
            normal=normal,
            direction=_direction(entry, normal),
            length=length,
            width=width,
            confinement=confinement,
            max_node_depth=max_node_depth(entry.plate, self.size),
            fix=entry.fix if isinstance(entry, Support) else "",
            anchored=isinstance(entry, Support) and entry.anchored,
        )

    def _confinement(self, centre: Floats, normal: Floats, length: float, width: float) -> float:
        """From the largest similar, concentric area that the plate can spread to.

        The spread is 1 sideways to 2 down, the least that any of the codes allows.
        """
        if width >= self.thickness or length <= 0 or self.case.concrete.fc is None:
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


def _direction(entry: Contact, normal: Floats) -> Floats:
    """The unit vector along which a load, or the main part of a reaction, acts."""
    vector = normal
    if isinstance(entry, Load):
        vector = np.array(entry.force if entry.force is not None else entry.intensity, float)
    elif isinstance(entry, Support) and entry.fix != "xy":
        vector = np.eye(2)["xy".index(entry.fix)]
    return vector / np.hypot(*vector) if vector.any() else normal
