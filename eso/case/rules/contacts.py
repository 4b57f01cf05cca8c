"""Loads and supports: where they bear, and whether they hold and stress the member."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from eso.case.equilibrium import typed_actions
from eso.case.faces import smaller_side
from eso.case.issues import Faults, InputIssue, KeyPath, excerpt
from eso.case.model import Case
from eso.case.rules.formatting import extent, length, place
from eso.case.rules.shapes import has_region, tolerance
from eso.case.tables.actions import Contact, Load
from eso.units import scale

# A flat plate may sit on a curved face that falls away by this share of the plate's length: a
# radius of 2.5 plates or more.
CURVE = 0.05
EXACT = 1e-6  # of the tolerance: a gap this small is the rounding of floats
FAR = 0.25  # of the member's smaller side: a miss this wide is more than a slip of one figure
NO_FORCE = 1e-12  # N


def sound_contacts(case: Case, faults: Faults) -> Iterator[tuple[KeyPath, Contact]]:
    for table, entries in (("support", case.supports), ("load", case.loads)):
        for i, entry in enumerate(entries):
            keys = ("at", "plate", "from", "to")
            placed = entry.at is not None or (entry.start is not None and entry.end is not None)
            if placed and all(faults.sound(table, i, key) for key in keys):
                yield (table, i), entry


def on_faces(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not has_region(faults):
        return
    faces = case.region.boundary
    near_faces = faces.buffer(tolerance(case))
    shapely.prepare(near_faces)
    for path, entry in sound_contacts(case, faults):
        if not faults.sound(*path, "inside"):
            continue
        if isinstance(entry, Load) and entry.inside:
            yield from _within_concrete(case, faults, path, entry)
            continue
        astray = [
            InputIssue((*path, key), *words)
            for key, point in (("at", entry.at), ("from", entry.start), ("to", entry.end))
            if point is not None and (words := _off_face(case, faults, entry, point, faces))
        ]
        yield from astray
        if astray or (entry.at is not None and entry.plate == 0):
            continue
        line = shapely.LineString(case.contact(entry))
        if entry.at is None and line.length <= tolerance(case):
            yield InputIssue(path, "Has no length.", "Give its two ends as from and to.")
        elif not near_faces.covers(line) and not (entry.plate and _on_curve(line, faces)):
            issue = _overhang(case, path, entry, line.difference(near_faces))
            yield replace(issue, remedy=issue.remedy + _unit_hint(case, faults, 0.0))


def _off_face(
    case: Case, faults: Faults, entry: Contact, point: tuple[float, float], faces: shapely.Geometry
) -> tuple[str, str] | None:
    spot = shapely.Point(point)
    gap, inside = faces.distance(spot), case.region.contains(spot)
    if gap <= tolerance(case) or (inside and entry.at is not None and entry.plate == 0):
        return None
    where = f"{length(case, gap)} inside the concrete"
    if not inside:
        in_void = case.geometry.outline.polygon.covers(spot)
        where = "over a void" if in_void else f"{length(case, gap)} off the member"
    nearest = shapely.shortest_line(faces, spot).coords[0]
    remedy = f"Put it on a face: the nearest point of one is {place(case, nearest)}."
    if inside and isinstance(entry, Load):
        remedy += " If the load does act within the concrete, set inside = true."
    return f"{place(case, point)} is {where}.", remedy + _unit_hint(case, faults, gap)


def _unit_hint(case: Case, faults: Faults, gap: float) -> str:
    """What to add to the remedy for a contact that misses the member by this much."""
    left, bottom, right, top = bounds = case.region.bounds
    if faults.from_drawing:
        return (
            f" The drawing is {length(case, right - left)} long and {length(case, top - bottom)} "
            f"high, at {extent(case, bounds)}. Is it in the units that you meant? If not, set "
            "geometry.dxf.units; if it is only shifted, set geometry.dxf.origin."
        )
    if gap > FAR * smaller_side(case.region):
        return f" The member spans {extent(case, bounds)}: check units and origin."
    return ""


def _within_concrete(case: Case, faults: Faults, path: KeyPath, load: Load) -> Iterator[InputIssue]:
    line = shapely.MultiPoint(load.level_ends).convex_hull
    if load.at is None and line.length <= tolerance(case):
        yield InputIssue(path, "Has no length.", "Give its two ends as from and to.")
        return
    stray = line.difference(case.region.buffer(tolerance(case)))
    if stray.is_empty:
        return
    what = "line" if load.at is None else "plate"
    crossed = [
        (i, shape.polygon.bounds)
        for i, shape in enumerate(case.geometry.openings)
        if shape.polygon.intersects(stray)
    ]
    for i, bounds in crossed:
        yield InputIssue(
            path,
            f"The {what} crosses opening {i + 1}, at {extent(case, bounds)}, where no concrete "
            "can take it.",
            "Split the load at the opening, and give what the opening would have carried to the "
            "concrete beside or above it."
            if load.at is None
            else "Move it clear of the opening.",
        )
    if not crossed:
        where = stray.representative_point()
        yield InputIssue(
            path,
            f"The {what} leaves the concrete round {place(case, where.coords[0])}.",
            "A load with inside = true must lie wholly within it: move it, or shorten it."
            + _unit_hint(case, faults, case.region.distance(where)),
        )


def _on_curve(plate: shapely.LineString, faces: shapely.Geometry) -> bool:
    """Whether the face only falls away from the plate, and does not end short of it."""
    start, end = np.array(plate.coords)
    samples = np.linspace(start, end, 41)
    paths = shapely.get_coordinates(shapely.shortest_line(faces, shapely.points(samples)))
    gaps = paths[::2] - samples
    sizes = np.hypot(*gaps.T)
    lengthwise = np.abs(gaps @ (end - start)) / plate.length
    return bool(sizes.max() <= CURVE * plate.length and lengthwise.max() <= 0.3 * sizes.max())


def _overhang(case: Case, path: KeyPath, entry: Contact, stray: shapely.Geometry) -> InputIssue:
    longest = max(shapely.get_parts(stray), key=lambda part: part.length)
    where = f" round {place(case, longest.centroid.coords[0])}" if longest.length else ""
    if entry.at is None:
        remedy = "It must follow one straight face: split it at each corner or void."
        if isinstance(entry, Load) and case.region.contains(longest.centroid):
            remedy = "To load the concrete along this line, set inside = true."
            if entry.is_section:
                remedy = "A cut section is a face of the piece: end the outline at the cut."
        return InputIssue(path, f"The stretch leaves the face{where}.", remedy)
    return InputIssue(
        (*path, "plate"),
        f"The plate, {length(case, entry.plate)} long and centred at {place(case, entry.at)}, "
        f"runs off the face or over a void{where}.",
        "Shorten it, or move its centre.",
    )


def snapped(case: Case) -> Case:
    """The case with each contact that was typed a hair off its face moved onto it."""
    faces, near, unit = case.region.boundary, tolerance(case), scale(case.units, "length")

    def moved(entry: Contact) -> Contact:
        update = {}
        for key in ("at", "start", "end"):
            if (point := getattr(entry, key)) is not None:
                path = shapely.shortest_line(faces, shapely.Point(point))
                if EXACT * near < path.length <= near:
                    # By way of the case's units, so that it can be written and read back exactly.
                    update[key] = tuple(value / unit * unit for value in path.coords[0])
        return entry.model_copy(update=update) if update else entry

    tables = {key: tuple(map(moved, getattr(case, key))) for key in ("supports", "loads")}
    return case.model_copy(update={k: v for k, v in tables.items() if v != getattr(case, k)})


def supports_apart(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """Two supports on the same concrete would each count its bearing strength."""
    if not (has_region(faults) and faults.sound("support") and case.supports):
        return
    lines = shapely.linestrings([case.contact(support) for support in case.supports])
    near = tolerance(case)
    for i, j in shapely.STRtree(lines).query(lines, "dwithin", near).T.tolist():
        first, second = case.supports[j], case.supports[i]
        if j < i and set(first.fix) & set(second.fix) and faults.sound("support", i):
            shared = lines[i].intersection(lines[j].buffer(near, cap_style="flat")).length
            if shared > 3 * near or (first.at is not None and first.at == second.at):
                yield InputIssue(
                    ("support", i), f"Overlaps support {j + 1}.", "Move or remove one."
                )


def has_actions(faults: Faults) -> bool:
    """Whether the loads of each combination, and the supports, can be worked out."""
    keys = (
        ("support",),
        ("load",),
        ("combinations",),
        ("concrete", "unit_weight"),
        ("design", "code"),
    )
    return has_region(faults) and all(faults.sound(*path) for path in keys)


def loaded(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not has_actions(faults):
        return
    weight = np.abs(case.concrete.unit_weight * case.factors("dead")) > 0
    nets: dict[tuple, np.ndarray] = defaultdict(lambda: np.zeros((len(weight), 3)))
    for load, action in zip(case.loads, typed_actions(case), strict=True):
        nets[load.at, load.plate, load.start, load.end] += action
    acting, stressing = weight.copy(), weight.copy()
    free = _passes_through(case)
    for load in case.loads:
        net = np.abs(nets[load.at, load.plate, load.start, load.end]) > NO_FORCE
        acting |= net.any(axis=1)
        stressing |= (net & free(load)).any(axis=1)
    if not acting.any():
        yield InputIssue(("load",), "No load acts on the member.", "Add a [[load]] with a force.")
    elif not stressing.any():
        yield InputIssue(
            ("load",),
            "Every load bears straight on a support, so the member carries nothing.",
            f"Move a load off the supports; the member spans {extent(case, case.region.bounds)}.",
        )
    else:
        idle = np.array(case.combination_names)[~stressing].tolist()
        for name in (name for name in idle if name in case.unpatterned_factors):
            yield InputIssue(
                ("combinations", name),
                "Puts no load on the member, other than on its supports.",
                f"Remove {excerpt(name)}, or give it a load.",
            )


def _passes_through(case: Case) -> Callable[[Load], list[bool]]:
    """For a load: whether its x, its y and its moment have to pass through the member."""
    near = tolerance(case)
    held = [
        shapely.MultiLineString([case.contact(s) for s in case.supports if axis in s.fix])
        for axis in "xy"
    ]
    zones = [lines.buffer(near) for lines in held]

    def passes(load: Load) -> list[bool]:
        contact = shapely.multipoints(case.contact(load)).convex_hull
        return [*(not zone.covers(contact) for zone in zones), True]

    return passes
