"""The steel that is in a member: straight pieces of bar, and the force that bond gives them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eso.assessment.strengths import Strengths
from eso.case.faces import smaller_side
from eso.case.model import Case
from eso.case.tables.existing import Bar
from eso.member.model import Member
from extract.given_steel import TOUCHING
from extract.plane import Points, cross, dot, pairs, points, unit
from extract.truss import Floats

LARGEST_BAR = 36.0  # mm: a group of unknown bars is taken to be of the largest in common use
PARALLEL = math.sin(math.radians(1.0))
# As shares of the member's smaller side:
LAYER_GAP = 0.12  # parallel bars this close may act as one tie
LAYER_SPREAD = 0.25  # and so much may lie between the outer bars of that tie
BEND_IN_NODE = 0.05  # the furthest from a node that a bar may turn
LIMB = 2.5  # a limb's depth, times this, stands for the smaller side if that is less
LIGHT = 0.1  # share of the strongest bar beside it below which a bar is mere mesh
SAME_EXTENT = 0.8  # share of their length that the bars of one tie have in common
ZONE_GAP = 0.3  # of their length: the widest spacing of bars that act as distributed steel
ZONE_WIDTH = 0.4  # of their length, or LAYER_SPREAD: bars that spread no further are one tie
ZONE_BARS = 4  # the fewest
ZONE_RANGE = 5.0  # a bar so many times stronger or weaker than the usual one is not of the zone
ZONE_BREAK = 3.0  # a gap so many times the usual one ends it


@dataclass(frozen=True)
class Segment:
    start: complex
    end: complex

    @property
    def way(self) -> complex:
        return unit(self.end - self.start)

    @property
    def length(self) -> float:
        return abs(self.end - self.start)


@dataclass(frozen=True)
class Piece(Segment):
    """A straight stretch of one `[[bar]]`."""

    bar: int
    area: float
    stress: float  # at yield, with the code's safety factor if there is one
    before: float  # length of the bar before `start`
    after: float
    development: tuple[float, float]  # at the bar's first and last ends; zero if it is anchored
    transverse_stress: float = math.inf  # in place of `stress`, in a tie that is not longitudinal

    @property
    def anchored(self) -> bool:
        return not any(self.development)

    def developed(self, at: Floats, tolerance: float) -> Floats:
        """The share of its yield force that the bar has at those distances from `start`."""
        present = (at >= -tolerance) & (at <= self.length + tolerance)
        if self.anchored:
            return present.astype(float)
        first, last = self.development
        share = np.minimum((self.before + at) / first, (self.after + self.length - at) / last)
        return present * np.clip(share, 0.0, 1.0)

    @property
    def changes(self) -> Floats:
        """The points at which the developed force jumps or turns a corner."""
        first, last = self.development
        at = np.array([first - self.before, self.length + self.after - last])
        at = at[(at > 0) & (at < self.length)]
        return self.start + self.way * np.array([0.0, self.length, *at])


@dataclass(frozen=True)
class Line(Segment):
    """Pieces that lie on, or close beside, one straight line, and act there as one tie."""

    pieces: tuple[Piece, ...]
    tolerance: float

    def station(self, point: np.ndarray | complex) -> Floats:
        return dot(self.way, point - self.start)

    def yield_force(self, stations: Floats) -> Floats:
        """What bond and yield allow at those distances from `start`."""
        at = self.start + self.way * np.asarray(stations)
        forces = [
            p.area * p.stress * p.developed(dot(p.way, at - p.start), self.tolerance)
            for p in self.pieces
        ]
        return sum(forces[1:], forces[0])

    @cached_property
    def changes(self) -> Floats:
        return np.unique(self.station(np.concatenate([piece.changes for piece in self.pieces])))

    @cached_property
    def strength(self) -> float:
        """At its strongest."""
        return float(self.yield_force(np.linspace(0, self.length, 9)).max())


def diameter(bar: Bar) -> float:
    return bar.diameter or min(math.sqrt(4 * bar.area / math.pi), LARGEST_BAR)


def bar_pieces(case: Case, strengths: Strengths) -> tuple[Piece, ...]:
    pieces: list[Piece] = []
    for number, bar in enumerate(case.bars):
        fy = bar.fy or (case.steel.fy if case.steel else 0.0)
        needs = 0.0 if bar.anchored else strengths.development(bar, diameter(bar), fy)
        corners = _corners(points(bar.points))
        run = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(corners)))])
        pieces += [
            Piece(
                corners[k],
                corners[k + 1],
                number,
                bar.area,
                strengths.steel(fy, unit(corners[k + 1] - corners[k])).value,
                run[k],
                run[-1] - run[k + 1],
                (needs, needs),
                strengths.code_for(fy).transverse_stress().value,
            )
            for k in range(len(corners) - 1)
        ]
    gap, longer = (
        LAYER_GAP * smaller_side(case.region),
        {True: strengths.code.lap_factor, False: 1.0},
    )
    laps = {(p.bar, end) for p in pieces for end in (0, 1) if _lapped(p, end, pieces, gap)}
    return tuple(
        replace(
            p,
            development=(
                p.development[0] * longer[(p.bar, 0) in laps],
                p.development[1] * longer[(p.bar, 1) in laps],
            ),
        )
        for p in pieces
    )


def _lapped(piece: Piece, end: int, pieces: list[Piece], gap: float) -> bool:
    """Whether a bar ends here beside another, which begins beside it and carries on."""
    if (piece.before, piece.after)[end] > 0:
        return False
    tip, onward = (piece.start, piece.end)[end], piece.way * (2 * end - 1)
    for other in pieces:
        ends = (np.array([other.start, other.end]) - tip) / onward
        beside = abs(cross(onward, other.way)) < PARALLEL and np.abs(ends.imag).max() <= gap
        begins = (other.before, other.after)[ends.real.argmin()] == 0
        if beside and begins and -piece.length < ends.real.min() < 0 < ends.real.max():
            return True
    return False


def _corners(path: np.ndarray) -> np.ndarray:
    """The path without repeated points, or points at which it runs straight on."""
    path = path[np.append(True, np.diff(path) != 0)]
    ways = unit(np.diff(path))
    return (
        path[np.concatenate([[True], np.abs(np.diff(ways)) > 1e-6, [True]])]
        if len(path) > 1
        else path
    )


def tie_lines(
    member: Member, pieces: tuple[Piece, ...], grouped: bool
) -> tuple[list[Line], list[list[Line]]]:
    """The lines on which ties may lie, and the zones of bars in which they may lie anywhere.

    Unless `grouped`, every bar has a line. Else a few bars side by side act at their centroid, and
    many, such as stirrups, make a zone. Its bars are in order.
    """
    size, tolerance = member.size, TOUCHING * member.size
    lines, zones = list[Line](), list[list[Line]]()
    for family in _families(pieces):
        runs = [run for row in _rows(family, tolerance) for run in _runs(row, tolerance)]
        if not grouped:
            lines += runs
            continue
        for group in _side_by_side(runs):
            found = list(_zones(group, size))
            rest = [line for line in group if not any(line in zone for zone in found)]
            lines += [_centroid(layer, size) for layer in _layers(member, rest)]
            zones += found
    return lines, zones


def _families(pieces: tuple[Piece, ...]) -> list[list[Piece]]:
    families: list[list[Piece]] = []
    for piece in pieces:
        home = next((f for f in families if abs(cross(f[0].way, piece.way)) < PARALLEL / 10), None)
        families.append([piece]) if home is None else home.append(piece)
    return families


def _rows(family: list[Piece], tolerance: float) -> list[list[Piece]]:
    """Parallel pieces, gathered by the line that they are on."""
    rows: list[list[Piece]] = []
    for piece in family:
        for row in rows:
            offsets = cross(row[0].way, np.array([piece.start, piece.end]) - row[0].start)
            if np.abs(offsets).max() <= tolerance:
                row.append(piece)
                break
        else:
            rows.append([piece])
    return rows


def _runs(row: list[Piece], tolerance: float) -> Iterator[Line]:
    """Pieces in line, joined where they touch or lap."""
    origin, way = row[0].start, row[0].way
    extents = [sorted(dot(way, np.array([p.start, p.end]) - origin)) for p in row]
    runs: list[tuple[list[float], list[Piece]]] = []
    for (low, high), piece in sorted(zip(extents, row, strict=True), key=lambda pair: pair[0]):
        if not runs or low > runs[-1][0][1] + tolerance:
            runs.append(([low, high], []))
        runs[-1][0][1] = max(runs[-1][0][1], high)
        runs[-1][1].append(piece)
    for (low, high), pieces in runs:
        yield Line(origin + way * low, origin + way * high, tuple(pieces), tolerance)


def _side_by_side(lines: list[Line]) -> list[list[Line]]:
    """Parallel lines, gathered by their extent. Each group is in order across its first line."""
    groups: list[list[Line]] = []
    for line in lines:
        home = next((g for g in groups if _common(g[0], line) >= SAME_EXTENT), None)
        groups.append([line]) if home is None else home.append(line)
    way = lines[0].way
    return [sorted(group, key=lambda line: cross(way, line.start)) for group in groups]


def _zones(group: list[Line], size: float) -> Iterator[list[Line]]:
    """The stretches of a group in which many level or upright bars are closely spaced."""
    way, length = group[0].way, group[0].length
    if min(abs(way.real), abs(way.imag)) > PARALLEL:
        return
    usual = np.median([line.strength for line in group])
    bars = [line for line in group if usual / ZONE_RANGE < line.strength < usual * ZONE_RANGE]
    if len(bars) < ZONE_BARS:
        return
    offsets = cross(way, np.array([line.start for line in bars]))
    gaps = abs(np.diff(offsets))
    widest = min(ZONE_GAP * min(length, size), ZONE_BREAK * float(np.median(gaps)))
    breaks = np.flatnonzero(gaps > widest) + 1
    narrowest = min(ZONE_WIDTH * length, LAYER_SPREAD * size)
    for part in np.split(np.arange(len(bars)), breaks):
        if len(part) >= ZONE_BARS and np.ptp(offsets[part]) > narrowest:
            yield [bars[index] for index in part]


def _layers(member: Member, lines: list[Line]) -> Iterator[list[Line]]:
    """The bars that act as one tie. A light mesh does not join two chords, nor shift either."""
    lightest = LIGHT * max((line.strength for line in lines), default=0.0)
    for is_light in (False, True):
        if alike := [line for line in lines if (line.strength < lightest) == is_light]:
            way, middle = alike[0].way, (alike[0].start + alike[0].end) / 2
            depth = sum(member.concrete.chord(*pairs(np.array([middle, 1j * way]))))
            yield from _split(alike, way, min(member.size, LIMB * depth))


def _common(a: Line, b: Line) -> float:
    low, high = sorted(a.station(np.array([b.start, b.end])))
    return (min(high, a.length) - max(low, 0.0)) / max(a.length, b.length)


def _split(lines: list[Line], way: complex, size: float) -> list[list[Line]]:
    """Cut at the widest gaps until each part is one tie. A mirror image is cut likewise."""
    offsets = cross(way, np.array([line.start for line in lines])) / size
    gaps = np.diff(offsets).round(4)
    if not gaps.size or (gaps.max() <= LAYER_GAP and np.ptp(offsets) <= LAYER_SPREAD):
        return [lines]
    widest = np.flatnonzero(gaps == gaps.max()) + 1
    from_middle = np.abs(widest - len(lines) / 2)
    cuts = [0, *widest[from_middle == from_middle.min()], len(lines)]
    return [p for a, b in zip(cuts, cuts[1:], strict=False) for p in _split(lines[a:b], way, size)]


def _centroid(lines: list[Line], size: float) -> Line:
    """Over the length that they have in common. Layers that turn a corner all reach it."""
    first = lines[0]
    strengths = [line.strength for line in lines]
    offsets = [cross(first.way, line.start - first.start) for line in lines]
    origin = first.start + 1j * first.way * np.average(offsets, weights=strengths)
    tips = first.station(np.array([[line.start, line.end] for line in lines]))
    outermost = first.start + first.way * np.array([tips.min(), tips.max()])
    layers = [[_to_corner(p, outermost, BEND_IN_NODE * size) for p in ln.pieces] for ln in lines]
    ends = [first.station(np.array([[p.start, p.end] for p in layer])) for layer in layers]
    low, high = max(own.min() for own in ends), min(own.max() for own in ends)
    pieces = tuple(piece for layer in layers for piece in layer)
    return Line(origin + first.way * low, origin + first.way * high, pieces, first.tolerance)


def _to_corner(piece: Piece, outermost: Points, furthest: float) -> Piece:
    """Lengthened at each bend to one of those two points, if that is near."""
    low, high = np.sort(dot(piece.way, outermost - piece.start))
    back, on = (
        gap if 0 < gap < min(furthest, rest) else 0.0
        for gap, rest in ((-low, piece.before), (high - piece.length, piece.after))
    )
    start, end = piece.start - piece.way * back, piece.end + piece.way * on
    return replace(piece, start=start, end=end, before=piece.before - back, after=piece.after - on)
