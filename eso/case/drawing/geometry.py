"""From [geometry.dxf] to shapes, as if they had been typed. Whatever is left out is reported."""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from eso.case import limits
from eso.case.drawing.entities import (
    ANNOTATIONS,
    CURVES,
    MOST_POINTS,
    PlacedEntity,
    read_drawing,
)
from eso.case.drawing.file import DrawingError
from eso.case.drawing.loops import Chain, NotClosed, closed_loops, without_crosses
from eso.case.issues import Faults, InputIssue, excerpt
from eso.case.quantity import unit_size
from eso.case.spelling import did_you_mean, listed, recognise
from eso.case.tables.member import CIRCLE_SIDES, Drawing
from eso.case.tidy import UNREADABLE
from eso.units import label

GAP = 5e-4  # of the drawing's size: too small to see on a screen that shows it all
FIGURES = 8  # kept of the drawing's size, which drops the noise of CAD arithmetic
KEY = ("geometry", "dxf")


def take_from_drawing(geometry: dict[str, Any], system: str, folder: Path, faults: Faults) -> None:
    """Replace `dxf` in clean data with the shapes that the drawing holds."""
    if "outline" in geometry:
        text = "The drawing gives the outline. Remove either outline or dxf."
        faults.add(InputIssue(("geometry", "outline"), text))
    geometry["outline"] = UNREADABLE
    try:
        options = Drawing.model_validate(geometry["dxf"])
        del geometry["dxf"]
        reader = _Reader(options, label(system, "length"))
        geometry["outline"], *openings = reader.shapes(_located(options.file, folder))
    except DrawingError as error:
        faults.add(InputIssue((*KEY, error.key), str(error)))
    except ValidationError:
        pass  # reported with the other tables
    else:
        if openings and isinstance(geometry.setdefault("openings", []), list):
            geometry["openings"] += openings
        for note in reader.notes:
            faults.add(InputIssue(KEY, note, note=True))
        return
    faults.distrust(("geometry", "outline"))


def _located(name: str, folder: Path) -> Path:
    path = Path(name.strip().replace("\\", "/"))
    with suppress(RuntimeError, ValueError):  # there may be no home folder
        path = path.expanduser()
    return folder / path


@dataclass
class _Reader:
    options: Drawing  # in the case's units, like every length here
    unit: str
    notes: list[str] = field(default_factory=list)
    scale: float = 1.0

    def shapes(self, path: Path) -> list[dict[str, Any]]:
        """The outline, then the openings from left to right."""
        items, stated = read_drawing(path)
        self.scale = float(unit_size(self._drawing_unit(stated)) / unit_size(self.unit))
        outer, inner = self._layers(items)
        edges, holes = self._chains(items, outer), self._chains(items, inner)
        corners = np.concatenate(edges)
        size = float(np.ptp(corners, axis=0).max()) if len(corners) else 0.0
        if size < limits.SMALLEST:
            raise DrawingError("The outline's layer has no lines. Name another.", "outline")
        gap = self.options.gap or GAP * size
        outline, *openings = self._outline(self._loops(edges, gap), gap)
        openings += self._loops(holes, gap)
        self._account([item for item in items if item.layer not in outer | inner], outline)
        decimals = FIGURES - math.ceil(math.log10(size))
        openings.sort(key=lambda polygon: tuple(np.round(polygon.bounds, decimals - 2)))
        return [_shape(polygon, decimals) for polygon in (outline, *openings)]

    def _drawing_unit(self, stated: str | None) -> str:
        unit = self.options.units or stated
        if unit is None:
            raise DrawingError(
                'The drawing does not say what its unit is. Add units = "mm" (or "cm", "m", "in" '
                'or "ft") to the dxf table.',
                "units",
            )
        if stated not in (None, unit):
            self.notes.append(f"The drawing says that it is in {stated}, and is read in {unit}.")
        return unit

    def _layers(self, items: list[PlacedEntity]) -> tuple[set[str], set[str]]:
        drawn = sorted({item.layer for item in items if item.kind not in ANNOTATIONS})
        if not drawn:
            raise DrawingError("The drawing's model space has no lines. Draw the member there.")
        offer = f"The layers with lines are {listed(map(excerpt, drawn), 'and')}."
        chosen: dict[str, set[str]] = {}
        for key in ("openings", "outline"):
            chosen[key] = set()
            for name in getattr(self.options, key):
                found = {layer for layer in drawn if layer.casefold() == name.strip().casefold()}
                if not found:
                    hint = did_you_mean(name, drawn)
                    raise DrawingError(f"No lines are on layer {excerpt(name)}.{hint} {offer}", key)
                chosen[key] |= found
            if key not in self.options.model_fields_set:
                chosen[key] = {layer for layer in drawn if recognise(layer, [key], plurals=True)}
        outer = chosen["outline"] or set(drawn) - chosen["openings"]
        if not chosen["outline"] and len(outer) != 1:
            raise DrawingError(
                f'Name the outline\'s layer, as outline = "NAME". {offer}', "outline"
            )
        return outer, chosen["openings"] - outer

    def _chains(self, items: list[PlacedEntity], layers: set[str]) -> list[Chain]:
        chains, total = [], 0
        own = [item for item in items if item.layer in layers]
        for item in own:
            if item.kind in ANNOTATIONS:
                continue
            if item.kind not in CURVES:
                raise item.refusal(
                    "is not a line or a curve. Explode it into lines, or move it to another layer."
                )
            points = item.points()
            if len(points) and np.ptp(points[:, 2]) > 1e-4 * np.ptp(points, axis=0).max():
                raise item.refusal("does not lie flat. Draw the elevation in the XY plane.")
            chains.append(self._placed(points))
            total += len(points)
            if total > MOST_POINTS or len(chains) > 2 * limits.VERTICES:
                raise DrawingError(
                    f"The layers hold far more than {limits.VERTICES:,} vertices, the limit. Keep "
                    "only the member's edges on them."
                )
        if others := [item for item in own if item.kind in ANNOTATIONS]:
            self.notes.append(f"Left out, as they are not edges: {_tally(others)}.")
        return chains

    def _placed(self, points: Chain) -> Chain:
        return points[:, :2] * self.scale - self.options.origin

    def _loops(self, chains: list[Chain], gap: float) -> list[shapely.Polygon]:
        edges = without_crosses(chains, gap)
        if marks := len(chains) - len(edges):
            self.notes.append(f"Left out {marks} diagonals that mark openings with a cross.")
        try:
            loops, dropped, widest = closed_loops(edges, gap)
        except NotClosed as error:
            where = self._place(error.point)
            if error.lines > 1:
                raise DrawingError(
                    f"{error.lines} lines meet at {where}, so the edge is ambiguous. Keep only "
                    "the member's edges on these layers, or draw each shape as a closed polyline."
                ) from None
            raise DrawingError(
                f"A line ends at {where} and meets no other; the nearest end is "
                f"{error.nearest:.4g} {self.unit} away. Close the shape, move the line to another "
                "layer, or set a wider gap."
            ) from None
        if dropped:
            self.notes.append(f"Left out {dropped} lines that repeat others or have no length.")
        if widest > 1e-3 * gap:
            self.notes.append(f"Closed gaps of up to {widest:.2g} {self.unit} between lines.")
        polygons = [shapely.Polygon(loop if len(loop) > 2 else None) for loop in loops]
        for loop, polygon in zip(loops, polygons, strict=True):
            if not (polygon.area and polygon.is_valid):
                raise DrawingError(
                    f"The shape that starts at {self._place(loop[0])} crosses itself or encloses "
                    "nothing. Draw it again."
                )
        return polygons

    def _outline(self, loops: list[shapely.Polygon], gap: float) -> list[shapely.Polygon]:
        """The largest loop, then the others, which must be plain openings in it."""
        if not loops:
            raise DrawingError("The outline's layer has no closed shape. Check gap.", "outline")
        if len(loops) > limits.OPENINGS + 1:
            raise DrawingError(f"There are over {limits.OPENINGS} openings. Use fewer.", "outline")
        outline, *others = sorted(loops, key=lambda polygon: -polygon.area)
        within = outline.buffer(gap)
        for i, other in enumerate(others):
            nested = any(larger.contains_properly(other) for larger in others[:i])
            if nested or not within.covers(other):
                raise DrawingError(
                    f"The shape at {self._place(other.exterior.coords[0])} lies "
                    f"{'within an opening' if nested else 'outside the largest shape'}. Keep one "
                    "member on the outline's layer, with no frame round it.",
                    "outline",
                )
        return [outline, *others]

    def _account(self, unused: list[PlacedEntity], outline: shapely.Polygon) -> None:
        """Lines within the member might be openings, so the user must say that they are not."""
        if "openings" not in self.options.model_fields_set:
            shapely.prepare(outline)
            for item in unused:
                is_curve = item.entity.dxftype() in CURVES and item.kind not in ANNOTATIONS
                points = self._placed(item.points()) if is_curve and item.kind != "MESH" else ()
                if len(points) > 1 and outline.intersects(shapely.LineString(points)):
                    raise DrawingError(
                        f"Layer {excerpt(item.layer)} has lines on the member. Name the layers "
                        'of the openings, as openings = ["NAME"], or write openings = [] for none.',
                        "openings",
                    )
        layers: dict[str, list[PlacedEntity]] = {}
        for item in unused:
            layers.setdefault(item.layer, []).append(item)
        if layers:
            names = (f"{excerpt(name)} ({_tally(layers[name])})" for name in sorted(layers))
            self.notes.append(f"Layers left out: {listed(names, 'and')}.")

    def _place(self, point: Any) -> str:
        x, y = (np.array(point) + self.options.origin) / self.scale
        return f"({x:.7g}, {y:.7g}) in the drawing"


def _tally(items: list[PlacedEntity]) -> str:
    counts = sorted(Counter(item.kind for item in items).items())
    return ", ".join(f"{count} {kind}" for kind, count in counts)


def _shape(polygon: shapely.Polygon, decimals: int) -> dict[str, Any]:
    """A circle or a rectangle where it is one, so that it matches the same shape typed."""
    noise = 10.0 ** (1 - decimals)

    def rounded(values: Any) -> Any:
        return (np.round(values, decimals) + 0.0).tolist()

    polygon = shapely.orient_polygons(polygon.normalize().simplify(noise))
    corners = shapely.get_coordinates(polygon)[:-1]
    left, bottom, right, top = polygon.bounds
    if len(corners) == 4 and polygon.envelope.hausdorff_distance(polygon) <= noise:
        return {"x": rounded([left, right]), "y": rounded([bottom, top])}
    if len(corners) >= CIRCLE_SIDES // 2:
        # Points of a circle about c satisfy |p|² = 2 p·c + constant.
        p = corners - corners.mean(axis=0)
        centre = np.linalg.lstsq(np.c_[2 * p, np.ones(len(p))], (p**2).sum(axis=1))[0][:2]
        radii = np.hypot(*(p - centre).T)
        if np.ptp(radii) <= noise and polygon.area > 0.998 * math.pi * radii.mean() ** 2:
            middle = centre + corners.mean(axis=0)
            return {"centre": rounded(middle), "diameter": rounded(2 * radii.mean())}
    return {"points": rounded(corners)}
