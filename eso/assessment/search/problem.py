"""One combination of one member, as the search sees it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from eso.assessment.plane import Points, cross, distance, dot, pairs, points, sides, unit
from eso.assessment.steel import Line
from eso.assessment.strengths import Strengths
from eso.case.model import Case
from eso.case.tables.actions import Contact
from eso.member.model import Member
from eso.member.self_weight import lever_rule_shares
from extract.truss import SELF_WEIGHT

# As shares of the member's smaller side:
SMOOTHING = 3e-3  # a curved face is replaced by chords that stray this far, on the safe side
REACH = 0.2  # depth of a node that a plate reaches without a strut, unless PLATE_REACH gives more
PLATE_REACH = 1.2
OVERHANG = 0.5  # a shorter overhang needs no node of its own for its weight or its line load
LONGEST_WEIGHT_GAP = 2.5  # between the nodes that take the self-weight
HUNG = 0.1  # depth of a node that takes a hung load, unless the nearest bar is deeper
GRAZING = 0.2  # sine of the angle below which a force runs along a face, not into it


@dataclass(frozen=True)
class ForceEntry:
    """A place where force enters the member. Loads that share a plate are one bearing."""

    kind: Literal["plate", "line", "edge", "weight"]  # "line" is loaded and "edge" is held
    start: complex
    end: complex
    normal: complex  # into the concrete
    way: complex  # of the line of action, pointing into the concrete
    reach: float
    share: float = 1.0  # of the member's thickness that a plate covers
    loads: tuple[tuple[int, complex], ...] = ()  # each source with its force
    support: int | None = None
    fix: str = ""
    pulls: bool = False  # a support that may

    @property
    def centre(self) -> complex:
        return (self.start + self.end) / 2

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def load(self) -> complex:
        return sum((force for _, force in self.loads), 0j)


@dataclass(frozen=True)
class RatingProblem:
    region: shapely.Geometry
    size: float  # the member's smaller side
    bearings: tuple[ForceEntry, ...]
    lines: tuple[Line, ...]
    strengths: Strengths

    @property
    def total(self) -> float:
        return sum(abs(bearing.load) for bearing in self.bearings)

    @cached_property
    def faces(self) -> Points:
        """(faces, 2), with the concrete on the left. Chords of a curve are moved inwards."""
        exact = sides(self.region)
        faces = sides(self.region.simplify(SMOOTHING * self.size))
        if len(faces) == len(exact):
            return exact
        middles = shapely.points(pairs(faces.mean(1)))
        chord = shapely.distance(self.region.boundary, middles) > 1e-9 * self.size
        inwards = 1j * unit(faces[:, 1] - faces[:, 0])
        return faces + (chord * inwards * SMOOTHING * self.size)[:, None]

    @cached_property
    def convex(self) -> bool:
        return bool(self.region.convex_hull.area <= (1 + 1e-9) * self.region.area)

    @cached_property
    def axis(self) -> float | None:
        """The x of the line about which concrete, steel and forces are symmetric, if any."""
        left, _, right, _ = self.region.bounds
        image = shapely.transform(self.region, lambda xy: [left + right, 0] + xy * [-1, 1])
        if self.region.symmetric_difference(image).area > 1e-6 * self.region.area:
            return None
        held = sum("x" in bearing.fix for bearing in self.bearings)
        bearings = [
            (b.centre / self.size, b.load / self.total, b.length / self.size, b.share, b.pulls)
            + ("y" in b.fix, held > 1 and "x" in b.fix)
            for b in self.bearings
        ]
        steel = [
            (point / self.size, 0, np.log1p(line.yield_force(line.station(point))))
            for line in self.lines
            for point in line.start + (line.end - line.start) * np.linspace(0, 1, 7)
        ]
        symmetric = all(_mirrors(rows, (left + right) / self.size) for rows in (bearings, steel))
        return (left + right) / 2 if symmetric else None

    def twins(self, nodes: Points) -> np.ndarray | None:
        """For each node, the one that is its mirror image; None if any has none."""
        if self.axis is None:
            return None
        gaps = np.abs((2 * self.axis - nodes.conj())[:, None] - nodes)
        twins = gaps.argmin(1)
        matched = (
            gaps.min(1).max() <= 1e-4 * self.size and (twins[twins] == np.arange(len(nodes))).all()
        )
        return twins if matched else None


def _mirrors(rows: list[tuple], width: float) -> bool:
    """Whether rows of a place, a force and other values are the same in a mirror."""
    if not rows:
        return True
    table = np.array(rows, complex)
    image = table.copy()
    image[:, :2] = [width, 0] - table[:, :2].conj()
    return bool(np.abs(table[:, None] - image).max(2).min(1).max() <= 1e-5)


def pose(case: Case, size: float, lines: tuple[Line, ...], strengths: Strengths) -> RatingProblem:
    """The problem of a case that has one combination."""
    supports = [
        replace(
            _bearing(case, support, size, strengths, "edge"),
            support=number,
            fix=support.fix,
            pulls=support.anchored or support.at is None,
        )
        for number, support in enumerate(case.supports)
    ]
    loads: list[ForceEntry] = []
    for number, load in enumerate(case.loads):
        whole = replace(
            _bearing(case, load, size, strengths, "line"),
            loads=((number, complex(points(case.factored(load)[0]))),),
        )
        for part in _cut_at_supports(whole, supports, size):
            _gather(loads, part, size)
    bearings = [*loads, *supports]
    if case.self_weight[0]:
        bearings = _with_weight(case, bearings, size)
    acting = [_aimed(b) for b in bearings if b.support is not None or b.load]
    acting = [_hung(b, size, lines) if dot(b.normal, b.load) < 0 else b for b in acting]
    return RatingProblem(case.region, size, tuple(acting), lines, strengths)


def _hung(load: ForceEntry, size: float, lines: tuple[Line, ...]) -> ForceEntry:
    """A fixing reaches round the outer steel. Any deeper, the load needs a tie to hang from."""
    gaps = [distance(load.centre, line.start, line.end) for line in lines]
    depth = max(HUNG * size, 1.25 * min((g for g in gaps if g < REACH * size), default=0.0))
    return load if load.support is not None else replace(load, reach=min(depth, load.reach))


def _bearing(
    case: Case, entry: Contact, size: float, strengths: Strengths, stretch: Literal["line", "edge"]
) -> ForceEntry:
    start, end = points(case.contact(entry))
    normal, way = (
        points(case.normal(entry)),
        points(Member(case).bearing("load", 0, entry).direction),
    )
    return ForceEntry(
        kind="plate" if entry.at is not None else stretch,
        start=start,
        end=end,
        normal=normal,
        way=way * np.sign(dot(normal, way)) if abs(dot(normal, way)) > GRAZING else normal,
        reach=max(PLATE_REACH * entry.plate, REACH * size),
        share=strengths.plate_share(entry),
    )


def _aimed(bearing: ForceEntry) -> ForceEntry:
    """The bearing with the line of action of all its loads together."""
    if bearing.support is not None:
        return bearing
    way = unit(bearing.load)
    return replace(bearing, way=way if dot(bearing.normal, way) >= 0 else -way)


def _cut_at_supports(load: ForceEntry, supports: list[ForceEntry], size: float) -> list[ForceEntry]:
    """A strip of load astride an inner support would go straight into it, and bend nothing."""
    if load.kind != "line":
        return [load]
    turn = cross(load.end - load.start, load.way)
    cuts = sorted(
        cross(s.centre - load.start, load.way) / turn for s in supports if s.kind == "plate"
    )
    margin = OVERHANG * size / load.length
    edges = [0.0, *sorted({round(cut, 9) for cut in cuts if margin < cut < 1 - margin}), 1.0]
    ((source, force),) = load.loads
    arm = load.end - load.start
    return [
        replace(
            load,
            start=load.start + a * arm,
            end=load.start + b * arm,
            loads=((source, (b - a) * force),),
        )
        for a, b in zip(edges, edges[1:], strict=False)
    ]


def _gather(bearings: list[ForceEntry], new: ForceEntry, size: float) -> None:
    for k, old in enumerate(bearings):
        if (
            old.kind == new.kind
            and abs(old.centre - new.centre) + abs(old.length - new.length) < 1e-6 * size
        ):
            bearings[k] = replace(old, loads=old.loads + new.loads, share=min(old.share, new.share))
            return
    bearings.append(new)


def _with_weight(case: Case, bearings: list[ForceEntry], size: float) -> list[ForceEntry]:
    """Share the weight among the bearings by the lever rule, with more nodes where none is near."""
    takers = [
        b for b in bearings if b.kind != "edge" and abs(b.way.real) < 0.5 < abs(b.normal.imag)
    ]
    takers = [b for b in takers if b.support is None or abs(b.way.real) < 1e-9]
    extra = _weight_stations(case, takers, size)
    for stations in ([*takers, *extra], [*takers, *_weight_stations(case, [], size)]):
        xs = np.array([b.centre.real for b in stations])
        places, group = np.unique(xs.round(6), return_inverse=True)
        shares = lever_rule_shares(Member(case), places)
        if shares.min() >= 0 and abs(shares @ places - case.region.centroid.x) < 1e-6 * size:
            break
    # Where a load stands over a support, the weight goes to the first, and so through the member.
    firsts = {id(stations[list(group).index(k)]): share for k, share in enumerate(shares)}
    return [
        replace(b, loads=(*b.loads, (SELF_WEIGHT, -1j * firsts[id(b)] * case.self_weight[0])))
        if id(b) in firsts
        else b
        for b in (*bearings, *stations[len(takers) :])
    ]


def _weight_stations(case: Case, takers: list[ForceEntry], size: float) -> list[ForceEntry]:
    left, _, right, top = case.region.bounds
    marks = [(x, b.support is None) for b in takers for x in (b.start.real, b.end.real)]
    marks = [(left, False), *sorted(marks), (right, False)]
    lines = [b for b in takers if b.kind == "line"]
    xs: list[float] = []
    for (low, loaded), (high, next_loaded) in zip(marks, marks[1:], strict=False):
        longest = LONGEST_WEIGHT_GAP if loaded or next_loaded else OVERHANG
        covered = any(abs((low + high) / 2 - b.centre.real) < b.length / 2 for b in lines)
        if not takers or (high - low > longest * size and not covered):
            count = max(int(np.ceil((high - low) / size)), 1 if takers else 2)
            xs += list(low + (high - low) * (np.arange(count) + 0.5) / count)
    return [ForceEntry("weight", x + 1j * top, x + 1j * top, -1j, -1j, np.inf) for x in xs]
