"""From a drawing's entities to polygons in the case's coordinates, with a note of each liberty."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import shapely

from eso.case import limits
from eso.case.drawing.curves import MOST_POINTS, radius
from eso.case.drawing.entities import ANNOTATIONS, CURVES, FILLS, PlacedEntity, tally
from eso.case.drawing.figures import Ambiguous, Figure, NotClosed, Traced, ring_of, traced
from eso.case.drawing.file import DrawingError
from eso.case.drawing.loops import EXACT, Chain, band, extent, joined, without_crosses

FLAT = 1e-4  # of a curve's size: its greatest depth out of the plane


@dataclass
class Tracer:
    scale: float  # the case's units in one of the drawing's
    origin: tuple[float, float]
    unit: str  # the case's, like every length here
    gap: float = 0.0
    notes: list[str] = field(default_factory=list)

    def placed(self, points: Chain) -> Chain:
        return points[:, :2] * self.scale - self.origin

    def place(self, point: Any) -> str:
        x, y = (np.array(point) + self.origin) / self.scale
        return f"({x:.7g}, {y:.7g}) in the drawing"

    def chains(self, items: list[PlacedEntity]) -> list[Chain]:
        """Of the curves among the entities of chosen layers."""
        chains, total = [], 0
        for item in items:
            if item.kind in ANNOTATIONS | FILLS:
                continue
            if item.kind not in CURVES:
                raise item.refusal(
                    "is not a line or a curve.",
                    "Explode it into lines, or move it to another layer.",
                )
            chains.append(self._flat(item.points(), item))
            total += len(chains[-1])
            if total > MOST_POINTS or len(chains) > 2 * limits.VERTICES:
                raise DrawingError(
                    f"The layers hold far more than {limits.VERTICES:,} vertices, the limit.",
                    "Keep only the member's edges on them.",
                )
        if others := [item for item in items if item.kind in ANNOTATIONS]:
            self.notes.append(f"Left out, as they are not edges: {tally(others)}.")
        return chains

    def boundaries(self, fill: PlacedEntity) -> list[list[Chain]]:
        return [[self._flat(edge, fill) for edge in path] for path in fill.boundaries()]

    def area(self, fill: PlacedEntity) -> shapely.Geometry:
        """What a hatch covers: all that is within an odd number of its boundaries."""
        loops = []
        for edges in self.boundaries(fill):
            found = joined(edges, self.gap)
            if found.loose:
                raise fill.refusal("has a boundary that is not closed.", "Draw it again.")
            loops += [self._polygon(loop) for loop in found.loops]
        if not loops:
            raise fill.refusal("has no boundary.", "Draw it again, or delete it.")
        return reduce(shapely.symmetric_difference, loops)

    def refuse_collapsed_arcs(self, items: list[PlacedEntity], chains: list[Chain]) -> None:
        """A lone arc that ends where it starts is a whole turn in some programs, and a dot in
        others."""
        lines = shapely.STRtree([shapely.LineString(chain) for chain in chains if extent(chain)])
        for item in items:
            if item.kind not in CURVES or radius(item.entity) * self.scale <= self.gap:
                continue
            points = self.placed(item.points())
            if extent(points) > self.gap:
                continue
            near = lines.query(shapely.Point(points[0]), "dwithin", self.gap)
            itself = 1 if extent(points) else 0
            if len(near) <= itself:
                raise item.refusal(
                    "ends where it starts, so it may be a whole turn or nothing.",
                    "Draw it as a closed shape, or delete it.",
                )

    def figures(self, chains: list[Chain], outline: shapely.Polygon | None = None) -> list[Figure]:
        """Those that the chains enclose, the largest first. Lines may end on the outline."""
        borrowed = [] if outline is None else [ring_of(outline)]
        edges = without_crosses(chains, borrowed, self.gap)
        if marks := len(chains) - len(edges):
            self.notes.append(f"Left out {marks} diagonals that mark openings with a cross.")
        found = joined(edges, self.gap)
        loops = [loop for loop in found.loops if self._is_more_than_a_dot(loop)]
        rings = [ring_of(self._polygon(loop)) for loop in loops]
        loose = found.loose
        if loose:
            closed = band(rings + borrowed, self.gap)
            loose = [run for run in loose if not closed.covers(shapely.LineString(run))]
        network, rings = self._traced(loose, rings, borrowed, edges)

        repeats = found.repeats + len(found.loops) - len(loops) + len(found.loose) - len(loose)
        if dropped := repeats + network.specks:
            self.notes.append(f"Left out {dropped} lines that repeat others or have no length.")
        if network.overshoots:
            self.notes.append(f"Ends trimmed where they run past a corner: {network.overshoots}.")
        widest = max([found.widest, *(figure.widest for figure in network.figures)])
        if widest > EXACT * self.gap:
            self.notes.append(f"Closed gaps of up to {widest:.2g} {self.unit} between lines.")
        plain = [Figure(shape, (shape,)) for shape in map(shapely.Polygon, rings)]
        return sorted(plain + network.figures, key=lambda figure: -figure.whole.area)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Give the faults of the linework their places in the drawing."""
        try:
            yield
        except Ambiguous as error:
            raise DrawingError(
                f"{error.lines} lines meet at {self.place(error.point)}, so the edge is ambiguous.",
                "Keep only the member's edges on these layers, or draw each shape as a closed "
                "polyline.",
            ) from None
        except NotClosed as error:
            raise DrawingError(
                f"A line ends at {self.place(error.point)} and meets no other; the nearest end is "
                f"{error.nearest:.4g} {self.unit} away.",
                "Close the shape, move the line to another layer, or set a wider gap.",
            ) from None

    def _traced(
        self, loose: list[Chain], rings: list[Chain], borrowed: list[Chain], drawn: list[Chain]
    ) -> tuple[Traced, list[Chain]]:
        """The loose lines' figures, and the rings that they did not need to close."""
        if not loose:
            return Traced([], 0, 0), rings
        try:
            return traced(loose, [], drawn, self.gap), rings
        except (NotClosed, Ambiguous):
            lines = shapely.MultiLineString(loose)

        def touches(ring: Chain) -> bool:
            return bool(shapely.dwithin(shapely.LineString(ring), lines, self.gap))

        touched = list(filter(touches, rings + borrowed))
        return traced(loose, touched, drawn, self.gap), [r for r in rings if not touches(r)]

    def _flat(self, points: Chain, item: PlacedEntity) -> Chain:
        if extent(points[:, 2:]) > FLAT * extent(points):
            raise item.refusal("does not lie flat.", "Draw the elevation in the XY plane.")
        return self.placed(points)

    def _is_more_than_a_dot(self, loop: Chain) -> bool:
        is_shape = len(loop) > 2 and shapely.Polygon(loop).is_valid
        return is_shape or extent(loop) > self.gap

    def _polygon(self, loop: Chain) -> shapely.Polygon:
        polygon = shapely.Polygon(loop if len(loop) > 2 else None)
        if polygon.area and not polygon.is_valid:
            # A polyline that was drawn on past its start goes over some of its edge twice.
            once = polygon.buffer(0)
            is_plain = isinstance(once, shapely.Polygon) and once.area and not once.interiors
            if is_plain and band([ring_of(once)], self.gap).covers(polygon.exterior):
                return once
        if not (polygon.area and polygon.is_valid):
            raise DrawingError(
                f"The shape that starts at {self.place(loop[0])} crosses itself or encloses "
                "nothing.",
                "Draw it again.",
            )
        return polygon
