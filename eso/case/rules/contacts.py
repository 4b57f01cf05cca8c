"""Loads and supports: where they bear, and whether they hold and stress the member."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
import shapely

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
        astray = [
            InputIssue((*path, key), *words)
            for key, point in (("at", entry.at), ("from", entry.start), ("to", entry.end))
            if point is not None and (words := _off_face(case, entry, point, faces))
        ]
        yield from astray
        if astray or (entry.at is not None and entry.plate == 0):
            continue
        line = shapely.LineString(case.contact(entry))
        if entry.at is None and line.length <= tolerance(case):
            yield InputIssue(path, "Has no length.", "Give its two ends as from and to.")
        elif not near_faces.covers(line) and not (entry.plate and _on_curve(line, faces)):
            yield _overhang(case, path, entry, line.difference(near_faces))


def _off_face(
    case: Case, entry: Contact, point: tuple[float, float], faces: shapely.Geometry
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
    if gap > FAR * smaller_side(case.region):
        remedy += f" The member spans {extent(case, case.region.bounds)}: check units and origin."
    return f"{place(case, point)} is {where}.", remedy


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
        return InputIssue(
            path,
            f"The stretch leaves the face{where}.",
            "It must follow one straight face: split it at each corner or void.",
        )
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


def held(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not (has_region(faults) and faults.sound("support")):
        return
    points: dict[str, list[tuple[float, float]]] = {"x": [], "y": []}
    for support in case.supports:
        for way in support.fix:
            points[way] += [p for p in (support.at, support.start, support.end) if p is not None]
    if not case.supports:
        yield InputIssue(("support",), "There are none.", "Add a [[support]] for each.")
    elif not (points["x"] and points["y"]):
        way = "y" if points["x"] else "x"
        yield InputIssue(
            ("support",),
            f"No support holds the member in {way}, so it can slide as a rigid body.",
            'Give one of them fix = "xy".',
        )
    elif max(np.ptp(points["x"], 0)[1], np.ptp(points["y"], 0)[0]) <= tolerance(case):
        pivot = place(case, (points["y"][0][0], points["x"][0][1]))
        yield InputIssue(
            ("support",),
            f"The supports let the member rotate as a rigid body about {pivot}.",
            "Add a support away from that point, or hold a whole edge with from and to.",
        )


def loaded(case: Case, faults: Faults) -> Iterator[InputIssue]:
    tables = (
        ("support",),
        ("load",),
        ("combinations",),
        ("concrete", "unit_weight"),
        ("design", "code"),
    )
    if not (has_region(faults) and all(faults.sound(*path) for path in tables)):
        return
    weight = np.abs(case.concrete.unit_weight * case.factors("dead")) > 0
    nets: dict[tuple, np.ndarray] = defaultdict(lambda: np.zeros((len(weight), 2)))
    for load in case.loads:
        nets[load.at, load.plate, load.start, load.end] += case.factored(load)
    acting, stressing = weight.copy(), weight.copy()
    free = _free_ways(case)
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
        for name in np.array(case.combination_names)[~stressing].tolist():
            yield InputIssue(
                ("combinations", name),
                "Puts no load on the member, other than on its supports.",
                f"Remove {excerpt(name)}, or give it a load.",
            )


def _free_ways(case: Case) -> Callable[[Load], list[bool]]:
    """For a load: whether its x and its y have to pass through the member to reach a support."""
    near = tolerance(case)
    bearing = [
        shapely.multilinestrings([case.contact(s) for s in case.supports if way in s.fix]).buffer(
            near
        )
        for way in "xy"
    ]
    return lambda load: [
        not zone.covers(shapely.multipoints(case.contact(load)).convex_hull) for zone in bearing
    ]
