"""The outline, the openings, and what must lie within them."""

import re
from collections.abc import Iterator

import numpy as np
import shapely

from eso.case import limits
from eso.case.faces import ROUNDING, longer_side, smaller_side
from eso.case.issues import Faults, InputIssue, KeyPath
from eso.case.model import Case
from eso.case.rules.formatting import extent, length, place
from eso.case.tables.member import Shape

NOTHING = 1e-9  # of a shape's area
FURTHEST = 1e7  # member sizes from the origin, past which floats cannot place a mesh


def has_region(faults: Faults) -> bool:
    return all(faults.sound("geometry", key) for key in ("outline", "openings", "dxf"))


def tolerance(case: Case) -> float:
    return ROUNDING * smaller_side(case.region)


def counts(case: Case, faults: Faults) -> Iterator[InputIssue]:
    geometry = case.geometry
    for path, entries, most in (
        (("geometry", "openings"), geometry.openings, limits.OPENINGS),
        (("geometry", "region"), geometry.regions, limits.OPENINGS),
        (("support",), case.supports, limits.CONTACTS),
        (("load",), case.loads, limits.CONTACTS),
        (("combinations",), case.combinations or (), limits.COMBINATIONS),
    ):
        if len(entries) > most:
            yield InputIssue(path, f"There are {len(entries):,}.", f"Use at most {most}.")
    shapes = (geometry.outline, *geometry.openings, *(part.shape for part in geometry.regions))
    vertices = sum(len(shape.points or "") or 1 for shape in shapes)
    if vertices > limits.VERTICES:
        yield InputIssue(
            ("geometry",),
            f"The outline and openings have {vertices:,} vertices.",
            f"Use at most {limits.VERTICES:,}: detail finer than the mesh changes nothing.",
        )


def each_shape(case: Case, faults: Faults) -> Iterator[InputIssue]:
    shapes: dict[KeyPath, Shape] = {("geometry", "outline"): case.geometry.outline}
    shapes |= {("geometry", "openings", i): s for i, s in enumerate(case.geometry.openings)}
    for i, part in enumerate(case.geometry.regions):
        shapes["geometry", "region", i, "shape"] = part.shape
    for i, region in enumerate(case.optimise.regions):
        shapes["optimise", "region", i, "shape"] = region.shape
    for path, shape in shapes.items():
        if faults.sound(*path) and (words := _misshapen(case, shape.polygon)):
            yield InputIssue(path, *words)


def _misshapen(case: Case, polygon: shapely.Polygon) -> tuple[str, str] | None:
    if polygon.is_empty or polygon.convex_hull.area <= NOTHING * longer_side(polygon) ** 2:
        return (
            "Encloses no area.",
            "Give two different values for x and for y, or corners off a line.",
        )
    if np.abs(polygon.bounds).max() > FURTHEST * longer_side(polygon):
        return "Lies too far from the origin for its size.", "Measure from a point near the member."
    if polygon.is_valid:
        return None
    found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    where = f" at {place(case, map(float, found.groups()))}" if found else ""
    return f"Crosses or touches itself{where}.", "List the corners in order round the shape."


def region(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not faults.sound("geometry", "outline"):
        return
    outline = case.geometry.outline.polygon
    for i, opening in enumerate(case.geometry.openings):
        path = ("geometry", "openings", i)
        if faults.sound(*path) and (words := _misplaced(case, opening.polygon, outline)):
            yield InputIssue(path, *words)
    if not has_region(faults):
        return
    if case.region.area <= NOTHING * outline.area:
        yield InputIssue(("geometry", "openings"), "They leave no concrete.", "Make them smaller.")
    elif not isinstance(case.region, shapely.Polygon):
        piece = min(case.region.geoms, key=lambda part: part.area)
        yield InputIssue(
            ("geometry", "openings"),
            f"Together they cut off the concrete at {extent(case, piece.bounds)}.",
            "Leave concrete between them, or let one of them cover that piece.",
        )
    elif longer_side(case.region) > limits.SLENDERNESS * smaller_side(case.region):
        yield InputIssue(
            ("geometry", "outline"),
            f"The member spans {extent(case, case.region.bounds)}, over {limits.SLENDERNESS:,} "
            "times as far one way as the other.",
            "Check that x and y are in the same unit.",
        )


def _misplaced(
    case: Case, opening: shapely.Polygon, outline: shapely.Polygon
) -> tuple[str, str] | None:
    if outline.contains_properly(opening):
        return None
    if outline.intersection(opening).area <= NOTHING * opening.area:
        return (
            f"Lies outside the member, at {extent(case, opening.bounds)}. The member spans "
            f"{extent(case, outline.bounds)}.",
            "Move it in, or remove it.",
        )
    pieces = shapely.area(shapely.get_parts(outline.difference(opening))) > NOTHING * outline.area
    if not pieces.any():
        return "Covers the whole member.", "Make it smaller, or check its units."
    if pieces.sum() > 1:
        return "Cuts the member in two.", "Make it smaller, or describe each piece as its own case."
    return None


def thickness_regions(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not (has_region(faults) and faults.sound("geometry", "region")):
        return
    narrow, left = tolerance(case), case.region
    for i, entry in reversed(list(enumerate(case.geometry.regions))):
        path, shape = ("geometry", "region", i), entry.shape.polygon
        if shape.intersection(case.region).buffer(-narrow / 2).is_empty:
            yield InputIssue(
                path,
                f"Covers no concrete: it lies at {extent(case, shape.bounds)}, and the member "
                f"spans {extent(case, case.region.bounds)}.",
                "Move it onto the member. A region changes the thickness; the outline gives the "
                "shape.",
            )
        elif shape.intersection(left).buffer(-narrow / 2).is_empty:
            yield InputIssue(
                path,
                "Lies wholly under later regions, which hold where they overlap.",
                "Put it after them, or remove it.",
            )
        left = left.difference(shape)


def optimisation_regions(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not has_region(faults):
        return
    kept: dict[int, shapely.Polygon] = {}
    regions = case.optimise.regions
    if len(regions) > limits.OPENINGS:
        yield InputIssue(
            ("optimise", "region"),
            f"There are {len(regions):,}.",
            f"Use at most {limits.OPENINGS}.",
        )
    for i, entry in enumerate(regions):
        path: KeyPath = ("optimise", "region", i)
        if not faults.sound(*path):
            continue
        part = entry.shape.polygon.intersection(case.region)
        if part.area <= NOTHING * case.region.area:
            yield InputIssue(path, "Covers no concrete.", "Move it onto the member.")
        elif entry.keep is not None:
            for j in (j for j in kept if regions[j].keep != entry.keep):
                if (shared := part.intersection(kept[j])).area > NOTHING * case.region.area:
                    yield InputIssue(
                        path,
                        f"Is kept {entry.keep}, but overlaps region {j + 1}, which is kept "
                        f"{regions[j].keep}, at {extent(case, shared.bounds)}.",
                        "Move them apart.",
                    )
            kept[i] = part
    for i, constraint in enumerate(case.optimise.constraints):
        path = ("optimise", "constraint", i, "at")
        if faults.sound(*path):
            yield from outside(case, path, constraint.at)


def outside(case: Case, path: KeyPath, point: tuple[float, float]) -> Iterator[InputIssue]:
    if (gap := case.region.distance(shapely.Point(point))) > tolerance(case):
        yield InputIssue(
            path,
            f"{place(case, point)} is {length(case, gap)} outside the concrete.",
            "Move it in.",
        )


def bars(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not (case.bars and has_region(faults)):
        return
    concrete = case.region.buffer(tolerance(case))
    shapely.prepare(concrete)
    for i, bar in enumerate(case.bars):
        path = ("bar", i, "points")
        if not faults.sound(*path):
            continue
        if len(set(bar.points)) < 2:
            yield InputIssue(path, "A bar needs two different points.", "Give both of its ends.")
        elif not concrete.covers(line := shapely.LineString(bar.points)):
            stray = line.difference(concrete).representative_point().coords
            yield InputIssue(
                path,
                f"The bar leaves the concrete at {place(case, (stray or line.coords)[0])}.",
                "Move it, or stop it at the face.",
            )
