"""Whether the mesh can be held in memory, and can see the member."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from eso.case import limits
from eso.case.faces import longer_side, smaller_side
from eso.case.issues import Faults, InputIssue
from eso.case.mesh_size import element_size
from eso.case.model import Case
from eso.case.rules.formatting import length, place
from eso.case.rules.shapes import has_region
from eso.units import show

THINNEST = 0.5  # elements; a thinner ligament is at best one row of slivers
SURELY_MESHED = 2.0  # elements; a stepped ligament this wide is joined edge to edge at any slope


def element_counts(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not has_region(faults):
        return
    area = case.region.envelope.area
    for table, size, most in (
        ("optimise", case.optimise.element_size, limits.ELEMENTS),
        ("simulate", case.simulate.element_size, limits.NONLINEAR_ELEMENTS),
    ):
        if size is None:
            continue
        path, count = (table, "element_size"), area / size**2
        if count > most:
            yield InputIssue(
                path,
                f"{length(case, size)} makes {count:.3g} elements, and the limit is {most:,}.",
                f"Use at least {length(case, 1.001 * np.sqrt(area / most))}, or leave it out.",
            )
        elif size > smaller_side(case.region) / 2:
            yield InputIssue(
                path,
                f"{length(case, size)} leaves fewer than two elements across the member.",
                f"Use about {length(case, smaller_side(case.region) / 40)}, or leave it out.",
            )


def fine_detail(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """The finer mesh at the openings, and the filter, each against the mesh's own size."""
    radius, fine = case.optimise.filter_radius, case.optimise.opening_element_size
    if not ((radius or fine) and has_region(faults) and faults.sound("optimise", "element_size")):
        return
    size = element_size(case)
    if fine and (count := _refined_count(case, size, fine)) > limits.ELEMENTS:
        yield InputIssue(
            ("optimise", "opening_element_size"),
            f"{length(case, fine)} makes {count:.3g} elements, and the limit is "
            f"{limits.ELEMENTS:,}.",
            f"Use about {length(case, size / 2)}, or leave it out.",
        )
    if radius and radius > (most := min(longer_side(case.region), limits.FILTER_REACH * size)):
        yield InputIssue(
            ("optimise", "filter_radius"),
            f"Is over {length(case, most)}: the limit is the member's length, or "
            f"{limits.FILTER_REACH} elements.",
            "Give a length of a few elements, or leave it out.",
        )


def _refined_count(case: Case, size: float, fine: float) -> float:
    """The fine lines of an opening run right across the member."""
    boxes = shapely.bounds([shape.polygon for shape in case.geometry.openings]).reshape(-1, 2, 2)
    count = 1.0
    for axis, (low, high) in enumerate(np.reshape(case.region.bounds, (2, 2)).T):
        spans = np.clip(boxes[:, :, axis] + [-size, size], low, high)
        refined = shapely.union_all(shapely.box(spans[:, 0], 0, spans[:, 1], 1)).area
        count *= refined / min(fine, size) + (high - low - refined) / size
    return count


def ligaments(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """Those that no mesh of this size can hold. Wider ones are tried when the grid is made."""
    if not (has_region(faults) and faults.sound("optimise")):
        return
    size = element_size(case)
    finest = min(size, case.optimise.opening_element_size or size)
    neck = doubtful_ligament(case)
    if neck is not None and neck[0] < THINNEST * finest:
        yield too_thin(case, *neck)


def doubtful_ligament(case: Case) -> tuple[float, tuple[float, ...]] | None:
    """The width and place of the thinnest ligament, if the mesh may break it."""
    return _thinnest(case.region, SURELY_MESHED * element_size(case))


def too_thin(case: Case, width: float, where: tuple[float, ...]) -> InputIssue:
    size = element_size(case)
    needed = width / SURELY_MESHED
    remedy = "Widen it, or extend the opening to remove it"
    if needed**2 * limits.ELEMENTS > case.region.envelope.area:
        remedy += f", or set optimise.element_size = {show(needed, case.units, 'length', False)}"
    return InputIssue(
        ("geometry", "openings" if case.geometry.openings else "outline"),
        f"The ligament at {place(case, where)} is {length(case, width)} wide, too thin for "
        f"elements of {length(case, size)}.",
        f"{remedy}.",
    )


def _thinnest(region: shapely.Polygon, within: float) -> tuple[float, tuple[float, ...]] | None:
    """The width and place of the thinnest ligament, if it is thinner than `within`."""
    necks = []
    rings = shapely.get_rings(region)
    pairs = shapely.STRtree(rings).query(rings, "dwithin", within)
    first, second = pairs[:, pairs[0] < pairs[1]]
    for path in shapely.shortest_line(rings[first], rings[second]):
        necks.append((path.length, tuple(shapely.get_coordinates(path).mean(axis=0))))
    if neck := _neck(shapely.Polygon(region.exterior), within):
        necks.append(neck)
    return min(necks, default=None)


def _neck(outline: shapely.Polygon, within: float) -> tuple[float, tuple[float, ...]] | None:
    """A neck parts the outline once every face has moved inwards by half of its width."""

    def pieces(width: float) -> Any:
        return shapely.get_parts(outline.buffer(-width / 2))

    # From thin to wide, since a small part beyond a neck may vanish at the full width.
    high = next((w for w in within / np.array([16, 4, 2, 1]) if len(pieces(w)) > 1), None)
    if high is None:
        return None
    low = 0.0
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (low, middle) if len(pieces(middle)) > 1 else (middle, high)
    first, *rest = pieces(high)
    return high, shapely.shortest_line(first, shapely.union_all(rest)).centroid.coords[0]
