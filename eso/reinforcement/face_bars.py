"""Bars along the faces that no tie lines: in the corners of stirrups, and as trim.

Each runs the whole length of its face, and is developed past a re-entrant corner. No tie counts
them. A face needs none if a closed stirrup runs along it.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.codes.bar_sizes import BarSize
from eso.member.outline import angle_between, cross, left_of, unit
from eso.reinforcement import shapes
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.cells import is_beam_like
from eso.reinforcement.faces import Face, distance_through
from eso.reinforcement.model import Bar, Role, Termination
from eso.reinforcement.placing import alongside, legs_of, spread
from eso.reinforcement.web import Web
from extract.truss import Floats

SIZES = ((126.0, 0.0), (325.0, 11.9), (700.0, 15.8), (1100.0, 19.0), (math.inf, 24.0))  # mm
WIDEST = 300.0  # mm between the bars along a face of a beam
FLOATING = 45.0  # mm from the stirrups, beyond which a tie's bars do not line their face
LINED = 0.85  # share of a face along which other bars must run, to stand in for its own
GENTLE = 70.0  # degrees: round a corner that turns less, two faces share one bent bar
SQUARE = 100.0  # degrees: and round this, if both are main bars of a frame
DELIVERED = 2400.0  # mm: the widest bent bar that a lorry takes
SHORTEST_DIAGONAL = 130.0  # mm of face: a duct up to about 300 mm has a square of bars alone
SHORTEST = 6.0  # diameters: a shorter bar is left out

Enough = Callable[[Face, BarSpace, BarGroup], BarGroup]  # strengthens the usual bars of a face


def face_bar_size(space: BarSpace) -> BarSize:
    """By the thickness, and no smaller than the mesh of a thin member."""
    smallest = next(size for thickness, size in SIZES if space.thickness < thickness)
    smallest = smallest or space.web_size.diameter
    sizes = [size for size in space.table if size.diameter >= smallest]
    fitting = [size for size in space.table if space.most_per_layer(size) >= space.curtains]
    return min(sizes[0], fitting[-1], key=lambda size: size.diameter) if fitting else space.table[0]


def face_bar_count(space: BarSpace) -> int:
    if space.curtains == 1:
        return 1
    width = space.width - face_bar_size(space).diameter
    by_spacing = math.ceil(width / WIDEST - 1e-9) + 1 if is_beam_like(space) else 2
    return max(by_spacing, space.fewest_across(width))


def stirrups_at(face: Face, web: Web) -> tuple[int, bool]:
    """The most legs of the closed stirrups that end on a face, and whether one runs along it."""
    closed = [x for x in web.lines if x.is_closed and x.cell.space.thickness >= face.thickness]
    if not closed:
        return 0, False
    near = 1.5 * max(web.plan.insets.values())
    local = face.local(np.array([line.points for line in closed]))
    places, depths = local[..., 0], local[..., 1]
    is_near = (depths > 0) & (depths < near)
    crosses = np.ptp(depths, axis=1) > 0.5 * np.ptp(places, axis=1)
    ends_on = (is_near & (places > near) & (places < face.length - near)).any(axis=1) & crosses
    shared = np.minimum(places.max(axis=1), face.length) - np.maximum(places.min(axis=1), 0.0)
    along = (depths > 0).all(axis=1) & (depths < 3 * near).all(axis=1) & ~crosses
    runs_along = bool((along & (shared >= min(0.5 * face.length, face.length - 2 * near))).any())
    return max(
        (x.pattern.legs for x, on in zip(closed, ends_on, strict=True) if on), default=0
    ), runs_along


def lined_faces(faces: Sequence[Face], web: Web) -> dict[Face, int]:
    """The faces that have bars along them, each with the legs of the stirrups that end on it."""
    lined = {}
    for face in (face for face in faces if not face.is_cut):
        if face.of_opening and face.axis is None and face.length < SHORTEST_DIAGONAL:
            continue
        legs, has_stirrup = stirrups_at(face, web)
        if legs or not has_stirrup or (face.is_supported and face.axis == 0):
            lined[face] = legs
    return lined


def is_lined_by(face: Face, space: BarSpace, bars: Sequence[Bar]) -> bool:
    covered = np.zeros(20, bool)
    margin = min(space.cover + FLOATING, face.length / 2)
    stations = np.linspace(0.0, face.length, 20).clip(margin, face.length - margin)
    for bar in bars:
        legs = legs_of(bar.points)
        depths, shared = alongside(face.ends, legs)
        near = (shared > 0) & (depths > 0) & (depths < space.cover + bar.diameter / 2 + FLOATING)
        for low, high in np.sort(face.local(legs[near])[..., 0], axis=1):
            covered |= (low - bar.diameter <= stations) & (stations <= high + bar.diameter)
    return bool(covered.mean() >= LINED)


def face_bars(site: Site, faces: dict[Face, int], enough: Enough | None = None) -> list[Bar]:
    """In elevation, and evenly across the thickness."""
    bars = [bar for face, legs in faces.items() if (bar := _bar(site, face, legs, enough))]
    return _bent(site, _joined(site, bars))


def corner_lanes(
    site: Site, faces: dict[Face, int]
) -> list[tuple[shapely.Geometry, float, Floats]]:
    """Those of a column's corner bars, inside which the bars of its corbel should pass."""
    return [
        (shapely.linestrings(bar.points), bar.diameter, np.array(bar.across)[[0, -1]])
        for bar in face_bars(site, faces)
        if bar.role == "main" and np.ptp(bar.points[:, 1]) > site.member.extent[1] / 2
    ]


def space_of(site: Site, bar: Bar) -> BarSpace:
    thickness = site.member.minimum_thickness(shapely.linestrings(bar.points))
    return site.spaces[thickness][0]


def size_of(bar: Bar) -> BarSize:
    return BarSize(bar.size, bar.diameter, bar.area)


def _bar(site: Site, face: Face, legs: int, enough: Enough | None) -> Bar | None:
    space = site.spaces[face.thickness][0]
    size = face_bar_size(space)
    count = min(max(legs, face_bar_count(space)), max(space.most_per_layer(size), 1))
    layout = space.layout(size, count, 1)
    layout = enough(face, space, layout) if enough else layout
    size, count, inset = layout.size, layout.count, space.cover + layout.size.diameter / 2
    middle = face.ends.mean(axis=0) + inset * face.inward
    if not shapely.intersects_xy(space.inset(inset - PLAY).region, *middle):
        return None
    bond = site.bond(space, layout, middle, face.along)
    length = space.rounded_up(site.development(bond).value, 10 if space.step == 5 else 4)
    # The bars of a column run on through a cap or a beam, to its far side.
    is_column = face.axis == 1 and legs and not face.of_opening and is_beam_like(space)
    points, ends = [], []
    for direction in (-face.along, face.along):
        reach = space.core.reach(middle, direction, size.diameter / 2 - PLAY) - PLAY
        to_face = site.member.concrete.reach(middle, direction)
        cuts = (distance_through(cut.ends, middle, direction) for cut in site.faces if cut.is_cut)
        is_through = any(d is not None and abs(d - to_face) < 1.0 for d in cuts)
        if is_through and to_face <= min(face.length / 2 + 2 * length, reach + 3 * inset):
            lap = site.lap(space, bond).value
            points.append(middle + (to_face + lap) * direction)
            ends.append(Termination("starter", lap))
        else:
            wanted = math.inf if is_column else face.length / 2 + length
            points.append(middle + (reach if reach < wanted + length / 3 else wanted) * direction)
            ends.append(Termination())
    if np.hypot(*(points[1] - points[0])) < SHORTEST * size.diameter:
        return None
    is_chord = legs or face.is_supported or face.axis == 0
    role: Role = "main" if is_chord and face.axis is not None and not face.of_opening else "trim"
    role = "main" if face.is_supported else role
    across = spread(count, (space.width - size.diameter) / 2)
    mark = "F" if role == "main" else "E"
    return Bar(
        mark,
        role,
        size.name,
        size.diameter,
        size.area,
        np.array(points),
        (),
        (ends[0], ends[1]),
        across,
    )


def _joined(site: Site, bars: list[Bar]) -> list[Bar]:
    """Bars in one line become one bar, if they overlap or leave only a short gap."""
    kept: list[Bar] = []
    for bar in bars:
        apart = []
        for other in kept:
            if one := _as_one(site, bar, other):
                bar = one
            else:
                apart.append(other)
        kept = [*apart, bar]
    return kept


def _as_one(site: Site, bar: Bar, other: Bar) -> Bar | None:
    along = unit(bar.points[1] - bar.points[0])
    points, ends = np.vstack([bar.points, other.points]), (*bar.ends, *other.ends)
    places, aside = ((points - points[0]) @ np.array([along, left_of(along)]).T).T
    gap = np.ptp(places) - np.ptp(places[:2]) - np.ptp(places[2:])
    if bar.size != other.size or np.abs(aside).max() > PLAY or gap > 40 * bar.diameter:
        return None
    order = np.argsort(places)
    core = space_of(site, bar).inset(space_of(site, bar).cover + bar.diameter / 2 - 2 * PLAY)
    between = points[order[1:3]] + np.outer([1, -1], along) * bar.diameter
    if gap > 0 and not core.region.covers(shapely.linestrings(between)):
        return None
    stronger = max(bar, other, key=lambda b: (b.role == "main", b.count))
    return replace(stronger, points=points[order[[0, -1]]], ends=(ends[order[0]], ends[order[-1]]))


def _bent(site: Site, bars: list[Bar]) -> list[Bar]:
    """Bars go on round a gentle outer corner, as of a corbel, and round that of a frame."""
    for bar, other in itertools.permutations(bars, 2):
        if (found := _round_corner(site, bar, other)) is not None:
            return _bent(site, [*(b for b in bars if b is not bar and b is not other), *found])
    return bars


def _round_corner(site: Site, bar: Bar, other: Bar) -> list[Bar] | None:
    """One bent bar or, if that is too wide to deliver, a leg that laps the other bar."""
    into, out = unit(bar.points[-1] - bar.points[-2]), unit(other.points[1] - other.points[0])
    gap = other.points[0] - bar.points[-1]
    if cross(into, out) < 1e-3 or np.hypot(*gap) > 8 * bar.diameter or bar.size != other.size:
        return None
    space, corner = space_of(site, bar), bar.points[-1] + into * cross(gap, out) / cross(into, out)
    is_frame = bar.role == other.role == "main" and is_beam_like(space)
    points = np.vstack([bar.points[:-1], corner, other.points[1:]])
    if angle_between(into, out) >= (SQUARE if is_frame else GENTLE) or len(points) > 4:
        return None
    radii = (site.code.bend_radius(bar.diameter),) * (len(points) - 2)
    if angle_between(into, out) < GENTLE or np.ptp(points, axis=0).min() <= DELIVERED:
        stronger = max(bar, other, key=lambda b: (b.role == "main", b.count))
        return [replace(stronger, points=points, radii=radii, ends=(bar.ends[0], other.ends[1]))]
    layout = space.layout(size_of(bar), bar.count, 1)
    lap = site.lap(space, site.bond(space, layout, corner, out)).value
    points = np.vstack([bar.points[:-1], corner, corner + (lap + radii[0]) * out])
    return [replace(bar, points=points, radii=radii[: len(points) - 2]), other]


def hooked_at_supports(site: Site, bar: Bar) -> Bar:
    """Where a bar ends too soon after a bearing to be developed, it is hooked if there is room."""
    if bar.role != "main":
        return bar
    space, radius = space_of(site, bar), site.code.bend_radius(bar.diameter)
    tail = space.rounded_up(radius + bar.diameter + site.code.hook_tail(bar.diameter, 90), 2)
    core = space.inset(space.cover + bar.diameter / 2 - 2 * PLAY).region
    for _ in range(2):
        outward = unit(bar.points[-1] - bar.points[-2])
        for plate in (
            p for p in site.member.supports if p.is_plate and bar.ends[1].kind == "straight"
        ):
            beyond, depth = (bar.points[-1] - plate.centre) @ np.array([outward, plate.normal]).T
            if (
                abs(plate.normal @ outward) < 0.01
                and 0 < beyond < 40 * bar.diameter
                and 0 < depth < 3 * space.cover
            ):
                corner = bar.points[-1] - outward * bar.diameter / 2
                hook = np.array([corner, corner + (tail - bar.diameter / 2) * plate.normal])
                if core.covers(shapely.linestrings(hook)) and not site.placing.is_taken(
                    [hook], bar.diameter
                ):
                    points, ends = (
                        np.vstack([bar.points[:-1], hook]),
                        (bar.ends[0], Termination("hook")),
                    )
                    bar = replace(bar, points=points, radii=(*bar.radii, radius), ends=ends)
                    break
        bar = replace(bar, points=bar.points[::-1], radii=bar.radii[::-1], ends=bar.ends[::-1])
    return bar


def in_lanes(site: Site, bar: Bar, is_lapped: bool) -> Bar:
    """Between the bars that it crosses; with fewer bars if there is no other way."""
    space = space_of(site, bar)
    width = bar.diameter * (2 if is_lapped else 1)
    lines = [shapes.with_arcs(bar.points, bar.radii, bar.diameter)]
    closest = width + site.code.clear_gap(bar.diameter)
    counts = list(range(bar.count, min(bar.count, 2) - 1, -1))
    if bar.count > face_bar_count(space) and len(bar.points) > 2:
        counts = [count for count in counts if count % 2 == 0]  # so that mirrored bars match
    for apart, count in itertools.product((closest, width), counts):
        if lanes := site.placing.lanes(
            lines, bar.diameter, count, (space.width - width) / 2, width, apart
        ):
            return replace(bar, across=lanes)
    return replace(bar, across=spread(bar.count, (space.width - width) / 2))


def placing_order(bar: Bar) -> tuple[str, bool, bool, float]:
    """Main and straight bars first. Parallel ones follow one another, and so share a plane."""
    run, rise = np.diff(bar.points, axis=0)[shapes.leg_lengths(bar.points).round(3).argmax()]
    slope = round(math.degrees(math.atan2(rise, run))) % 180
    return bar.role, len(bar.points) > 2, slope % 90 != 0, slope
