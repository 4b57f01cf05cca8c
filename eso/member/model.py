"""A case resolved once: its concrete, its code, and what bears on it. In N, mm and MPa."""

from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from eso.case.equilibrium import action_sizes, balanced_actions, free_motions
from eso.case.faces import smaller_side
from eso.case.model import Case
from eso.case.provisions import code_of, cover_of
from eso.case.tables.actions import Contact, Load, Support
from eso.case.thickness import SLIVER, ThicknessZone, centroid_of, zones_of
from eso.codes.base import Code
from eso.member.bearing import Bearing, max_node_depth, subject_of
from eso.member.outline import Outline, band, left_of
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
        return centroid_of(self.case.geometry)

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
    def actions(self) -> Floats:
        """Each load's Fx, Fy and moment: (loads, combinations, 3).

        On a member that is not held, they balance exactly: its sections take up any rounding.
        """
        return balanced_actions(self.case)

    @property
    def factored(self) -> Floats:
        """Each load's whole force: (loads, combinations, 2)."""
        return self.actions[..., :2]

    @property
    def moments(self) -> Floats:
        """Each load's moment, anticlockwise about its bearing's centre: (loads, combinations)."""
        return self.actions[..., 2]

    @cached_property
    def is_held(self) -> bool:
        """Whether the supports stop every rigid motion. If not, the loads balance each other."""
        return not len(free_motions(self.case))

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
        """The sum of the sizes of the loads, with the weight: (combinations,).

        A moment counts as a force at the distance of the member's smaller side.
        """
        return np.abs(self.self_weight) + action_sizes(self.actions, self.size).sum(axis=0)

    @cached_property
    def symmetry(self) -> Symmetry | None:
        """None unless the concrete and the supports are symmetric. It ignores `[optimise]`."""
        shapes = [self.region, *(zone.shape for zone in self.zones[1:])]
        actions = self.actions / [1, 1, self.size]
        return find_symmetry(shapes, self.supports, self.loads, actions, self.self_weight)

    @cached_property
    def load_axis(self) -> int:
        """0 if the loads are mostly horizontal, as on a shear wall; else 1."""
        across, down = np.abs(self.factored).sum(axis=(0, 1))
        return int(across <= down)

    @cached_property
    def zones(self) -> tuple[ThicknessZone, ...]:
        """The concrete of each thickness, thinnest first. Without regions there is one zone."""
        return zones_of(self.case.geometry)

    def thickness_at(self, points: Floats) -> Floats:
        """The concrete's thickness at each point: (..., 2) gives (...).

        Where two zones meet it is the thinner's, and outside the concrete the nearest's.
        """
        thicknesses = np.array([zone.thickness for zone in self.zones])
        if len(thicknesses) == 1:
            return np.full(np.shape(points)[:-1], thicknesses[0])
        flat = np.reshape(points, (-1, 2))
        within = np.array([shapely.intersects_xy(zone, *flat.T) for zone in self._grown_zones])
        chosen, outside = within.argmax(axis=0), ~within.any(axis=0)
        if outside.any():
            strays = shapely.points(flat[outside])
            gaps = np.array([shapely.distance(zone.shape, strays) for zone in self.zones])
            chosen[outside] = (gaps <= gaps.min(axis=0) + self.tolerance).argmax(axis=0)
        return thicknesses[chosen].reshape(np.shape(points)[:-1])

    def minimum_thickness(self, shape: shapely.Geometry) -> float:
        """The thinnest concrete that a strut, a nodal zone or a bar of this shape lies in.

        A zone that the shape only touches, or enters by the rounding of a number, does not count.
        """
        if len(self.zones) == 1:
            return self.zones[0].thickness
        slight = SLIVER * self.size
        for zone, grown in zip(self.zones, self._grown_zones, strict=True):
            if grown.intersects(shape):
                part = grown.intersection(shape)
                if part.area > slight * part.length / 2 if shape.area else part.length > slight:
                    return zone.thickness
        return float(self.thickness_at(shapely.get_coordinates(shape)).min())

    @cached_property
    def _grown_zones(self) -> list[shapely.Geometry]:
        grown = [zone.shape.buffer(self.tolerance, join_style="mitre") for zone in self.zones]
        shapely.prepare(grown)
        return grown

    def bearing(self, kind: Literal["load", "support"], index: int, entry: Contact) -> Bearing:
        ends, normal = self.case.contact(entry), self.case.normal(entry)
        thickness = self.minimum_thickness(shapely.MultiPoint(ends).convex_hull)
        width = min(entry.width or thickness, thickness)
        inside = self.case.is_inside(entry)
        if (ends[1] - ends[0]) @ left_of(normal) > 0:
            ends = ends[::-1]
        if entry.at is None:
            centre, length = ends.mean(axis=0), float(np.hypot(*(ends[1] - ends[0])))
        else:
            centre, length = np.array(entry.at, float), entry.plate
        confinement = 1.0
        if entry.at is not None and width < thickness and not inside:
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
            stiffness=entry.stiffness if isinstance(entry, Support) else None,
            inside=inside,
            is_section=isinstance(entry, Load) and entry.is_section,
        )

    def _confinement(self, centre: Floats, normal: Floats, length: float, width: float) -> float:
        """From the largest similar, concentric area that the plate can spread to.

        The spread is 1 sideways to 2 down, the least that any of the codes allows.
        """
        if length <= 0 or self.case.concrete.fc is None:
            return 1.0
        start = centre + normal * 1e-3 * length
        beside = min(self.concrete.chord(start, left_of(normal)))
        below = self.concrete.reach(start, normal, 0.49 * length)
        spread = min(2 * beside / length, 1 + below / max(length, width))
        spread = min(spread, float(self.thickness_at(start)) / width)
        # The concrete that it spreads into may be thinner than that under the plate.
        axis = centre + np.outer([0, (spread - 1) * max(length, width)], normal)
        frustum = shapely.MultiPoint(
            [*band(axis, length)[[0, 3]], *band(axis, spread * length)[1:3]]
        )
        if spread > 1:
            spread = min(spread, max(self.minimum_thickness(frustum.convex_hull) / width, 1.0))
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
