"""The web: closed stirrups across beams and columns, and mesh everywhere else.

Each cell has the code's minimum, with closer zones for what is wanted of it. A want that covers
only a short part of long mesh bars gets short bars of its own, between them.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from eso.checks.bar_groups import BarSpace
from eso.checks.corbels import find_corbels
from eso.codes.bar_sizes import BarSize
from eso.codes.base import Bond
from eso.reinforcement.cells import Cell, box_of, find_cells, is_beam_like, outer_joints, point_at
from eso.reinforcement.faces import Face, distance_through
from eso.reinforcement.laps import stock_length
from eso.reinforcement.model import EndKind
from eso.reinforcement.spacing import (
    Bundle,
    Pattern,
    Patterns,
    Want,
    Zone,
    find_zones,
    rarity,
    set_out,
)
from extract.truss import Floats

SHORTEST = 10.0  # diameters: a shorter piece of web bar is left out
# mm: by thickness, a bar that is stiff enough
SMALLEST = ((150.0, 6.0), (250.0, 8.0), (750.0, 9.5), (1000.0, 11.9), (math.inf, 15.8))
LARGEST = 25.5  # mm: no code anchors a larger stirrup
TALLEST = 4000.0  # mm: a taller closed stirrup cannot be handled
MODEST = 1.4  # times the minimum, up to which a local want raises the mesh over its whole length
MOSTLY = 0.5  # share of a bar's length that a want must cover to count as covering it all


@dataclass(frozen=True, eq=False)
class WebLine:
    """One set of stirrups, or one bar of each curtain of the mesh."""

    cell: Cell
    place: float
    span: tuple[float, float]
    pattern: Pattern
    ends: tuple[EndKind, EndKind]
    is_added: bool = False  # between the cell's regular bars

    @property
    def axis(self) -> int:
        return self.cell.axis

    @property
    def size(self) -> BarSize:
        return self.pattern.size

    @property
    def area(self) -> float:
        return self.pattern.area

    @property
    def is_closed(self) -> bool:
        return self.ends[0] == "closed"

    @property
    def points(self) -> Floats:
        return np.array([point_at(self.axis, self.place, station) for station in self.span])

    def overlaps(self, span: tuple[float, float]) -> bool:
        return self.span[0] < span[1] and span[0] < self.span[1]


class WebPlan:
    """The cells, and the patterns that each may have.

    `room` is the largest web bar that the ties of this truss leave room for, and `depth` the
    effective depth that limits the spacing.
    """

    def __init__(
        self, spaces: Sequence[BarSpace], faces: Sequence[Face], room: float, depth: float
    ) -> None:
        self.member, self.room, self.depth = spaces[0].member, room, depth
        self.bounds = np.reshape(self.member.region.bounds, (2, 2))
        self.middle = self.bounds.mean(axis=0).tolist()
        self.cuts = [face for face in faces if face.is_cut]
        corbels = [corbel.body for corbel in find_corbels(self.member)]
        self.insets = {s.thickness: self._inset(s) for s in spaces}
        self.cells = [
            cell
            for space in spaces
            for cell in find_cells(space, self.insets[space.thickness], self.cuts, corbels)
            if self.holds(space, cell.polygon)
        ]
        self.patterns: dict[tuple[float, bool], Patterns] = {}
        for space, closed in itertools.product(spaces, (True, False)):
            usual = next(iter(self.patterns.values())).base.size if self.patterns else None
            widest = space.code.web_rule(space.thickness, depth).spacing.value
            found = Patterns(space, closed, self.sizes(space), widest, usual)
            self.patterns[space.thickness, closed] = found

    def holds(self, space: BarSpace, shape: shapely.Geometry) -> bool:
        """Whether some of it lies in concrete of just this thickness, and not in thicker."""
        return self.member.minimum_thickness(shape) <= space.thickness

    def _inset(self, space: BarSpace) -> float:
        return space.rounded_up(self.member.cover + self.sizes(space)[-1].diameter / 2)

    def sizes(self, space: BarSpace, unusual: bool = False) -> list[BarSize]:
        """From the smallest. Unusually large ones are for a tie that nothing else will serve."""
        if self.member.case.design.web_bar:
            return [space.web_size]
        largest = min(self.room, LARGEST if unusual else space.usual_stirrup.diameter)
        if space.curtains == 1:
            largest = max((space.thickness - 2 * self.member.cover) / 8, space.web_size.diameter)
        fitting = [size for size in space.table if size.diameter <= largest] or [space.table[0]]
        fitting = [size for size in fitting if space.has_cover(size)] or fitting
        smallest = next(size for thickness, size in SMALLEST if space.thickness < thickness)
        return [size for size in fitting if size.diameter >= smallest] or fitting[-1:]

    def rounded(self, axis: int, place: float) -> float:
        """To a round distance from the nearer end of the member, so that mirrored bars match."""
        datum, step = self.datum(axis, place), self.cells[0].space.step
        return datum + math.copysign(step * round(abs(place - datum) / step + 1e-6), place - datum)

    def datum(self, axis: int, place: float) -> float:
        """The nearer end of the member, from which a bar at this place is set out."""
        low, high = self.bounds[:, 1 - axis].tolist()
        return low if place - low <= high - place else high

    def patterns_of(self, cell: Cell) -> Patterns:
        return self.patterns[cell.space.thickness, cell.closed]

    def cells_in(self, want: Want | Bundle, places: tuple[float, float]) -> list[Cell]:
        box = box_of(want.axis, (places[0] + 0.1, places[1] - 0.1), want.span)
        return [c for c in self.cells if c.axis == want.axis and c.polygon.intersects(box)]

    def closed_cell(self, axis: int, place: float, span: tuple[float, float]) -> Cell | None:
        """The cell whose stirrups run the whole way between these two stations, if one does."""
        return self._cell_along(axis, place, span, [cell for cell in self.cells if cell.closed])

    def hanger_cell(self, place: float, span: tuple[float, float]) -> Cell | None:
        """The cell of upright mesh that could have a few closed stirrups there, in a low wall."""
        cells = [c for c in self.cells if c.may_close and not c.closed and c.length <= TALLEST]
        cell = self._cell_along(1, place, span, cells)
        return cell if cell and _covered(cell.span, [span]) >= MOSTLY else None

    def _cell_along(
        self, axis: int, place: float, span: tuple[float, float], cells: list[Cell]
    ) -> Cell | None:
        stations = np.interp([0.2, 0.8], [0, 1], span)
        line = shapely.linestrings([point_at(axis, place, station) for station in stations])
        along = (cell for cell in reversed(cells) if cell.axis == axis)
        near = [cell for cell in along if cell.polygon.dwithin(line, cell.space.step)]
        near = [
            cell
            for cell in near
            if cell.core.dwithin(shapely.points(line.coords), cell.space.step).all()
        ]
        return max(near, key=lambda cell: cell.length, default=None)


class Web:
    def __init__(self, plan: WebPlan, wants: Sequence[Want], bundles: Sequence[Bundle]) -> None:
        self.plan, self.member = plan, plan.member
        self.zones: dict[Cell, list[Zone]] = {}
        self.ratios: dict[Want, float] = {}  # the least that each gets, in any of its cells
        self.spacings: dict[Want, float] = {}  # and the widest
        reached = {want: plan.cells_in(want, want.places) for want in wants}
        regular, added = list[WebLine](), list[WebLine]()
        for cell in plan.cells:
            own = [want for want in wants if cell in reached[want] and self._suits(cell, want)]
            local = self._local(cell, own)
            patterns = plan.patterns_of(cell)
            zones = find_zones(cell.low, cell.high, patterns, [w for w in own if w not in local])
            self.zones[cell] = zones
            borne, middle = [b for b in bundles if self._bears(cell, b)], plan.middle[1 - cell.axis]
            sets = set_out(cell.space, zones, borne, middle)
            regular += self._lines(cell, sets, borne)
            added += self._added(cell, sets, local)
            for want in (want for want in own if want not in local):
                for zone in zones:
                    if zone.low < want.places[1] - 1 and want.places[0] + 1 < zone.high:
                        self._record(want, cell, zone.pattern.density, zone.pattern.spacing)
        self.lines = [*_distinct(regular, bundles), *added, *self._hoops()]

    def _hoops(self) -> Iterator[WebLine]:
        """A column's stirrups go on through a joint that no second beam confines (ACI 318 15.3)."""
        for column, beam in outer_joints(self.plan.cells):
            pattern = self.plan.patterns_of(column).base
            gaps = math.ceil((beam.high - beam.low) / pattern.spacing - 1e-6)
            first = self.plan.rounded(0, (beam.low + beam.high - (gaps - 2) * pattern.spacing) / 2)
            for place in first + pattern.spacing * np.arange(gaps - 1):
                yield replace(self._line(column, place, column.span, pattern), is_added=True)

    def _record(self, want: Want, cell: Cell, density: float, spacing: float) -> None:
        self.ratios[want] = min(self.ratios.get(want, math.inf), density / cell.space.thickness)
        self.spacings[want] = max(self.spacings.get(want, 0.0), spacing)

    def _suits(self, cell: Cell, want: Want) -> bool:
        """Stirrups that are counted must be closed, and span what is wanted."""
        if want.is_counted:
            return cell.closed and _covered(want.span, [cell.span]) >= MOSTLY
        return self.plan.holds(cell.space, cell.polygon & box_of(want.axis, want.places, want.span))

    def _bears(self, cell: Cell, bundle: Bundle) -> bool:
        places = bundle.places[0] - cell.space.step, bundle.places[-1] + cell.space.step
        spans = _covered(bundle.span, [cell.span]) >= MOSTLY
        return cell.may_close and spans and cell in self.plan.cells_in(bundle, places)

    def _local(self, cell: Cell, wants: list[Want]) -> list[Want]:
        """Those that get short bars of their own."""
        patterns = self.plan.patterns_of(cell)
        chosen = {w: patterns.all[patterns.cheapest(patterns.meeting(w))] for w in wants}
        heavy = [w for w in wants if chosen[w].density > MODEST * patterns.base.density]
        if cell.closed or _covered(cell.span, [want.span for want in heavy]) >= MOSTLY:
            return []
        return heavy

    def _lines(
        self, cell: Cell, sets: list[tuple[float, Pattern]], bundles: list[Bundle]
    ) -> Iterator[WebLine]:
        bundled = {round(place, 3) for bundle in bundles for place in bundle.places}
        by_place = {round(place, 3): pattern for place, pattern in sets}
        for place, low, high in cell.spans(np.array(list(by_place))):
            pattern = by_place[round(place, 3)]
            line = self._line(cell, place, (low, high), pattern)
            if round(place, 3) in bundled:
                line = replace(line, ends=("closed", "closed"))
            if high - low >= min(SHORTEST * pattern.size.diameter, cell.length * 0.99):
                inner = line.points + np.outer([1, -1], np.eye(2)[cell.axis])
                if self.plan.holds(cell.space, shapely.linestrings(inner)):
                    yield line

    def _line(
        self, cell: Cell, place: float, span: tuple[float, float], pattern: Pattern
    ) -> WebLine:
        """It runs to the cover at each face, and on through a cut."""
        inset, stations, ends = self.plan.insets[cell.space.thickness], [], list[EndKind]()
        for station, sign in zip(span, (-1, 1), strict=True):
            start, onward = point_at(cell.axis, place, station), sign * np.eye(2)[cell.axis]
            cuts = (distance_through(cut.ends, start, onward) for cut in self.plan.cuts)
            out = next((d for d in cuts if d is not None and d < 3 * inset), None)
            if out is None or cell.closed:
                stations.append(
                    station + sign * (inset - self.member.cover - pattern.size.diameter / 2)
                )
                ends.append("closed" if cell.closed else "hook")
            else:
                stations.append(station + sign * out)
                ends.append("starter")
        return WebLine(cell, place, (stations[0], stations[1]), pattern, (ends[0], ends[1]))

    def bond(self, cell: Cell, pattern: Pattern) -> Bond:
        below = 0.0 if cell.axis else float(self.member.extent[1])
        cover = self.member.cover
        return Bond(pattern.size.diameter, cover, cover, pattern.spacing, below, end_cover=cover)

    def development(self, cell: Cell, pattern: Pattern) -> float:
        length = self.member.code.development("straight", self.bond(cell, pattern))
        assert length is not None
        return cell.space.rounded_up(length.value, 10)

    def short_line(
        self, cell: Cell, place: float, span: tuple[float, float], pattern: Pattern
    ) -> WebLine | None:
        """A bar that is developed past both ends of a span, or that ends at a face near them.

        One that reaches just one face is a U, which holds the bars along that face.
        """
        whole = [s for s in cell.spans(np.array([place])) if s[1] < span[1] and span[0] < s[2]]
        if not whole:
            return None
        line = replace(self._line(cell, place, whole[0][1:], pattern), is_added=True)
        if cell.closed:
            return line
        length, space = self.development(cell, pattern), cell.space
        low, high = -space.rounded_up(length - span[0], 5), space.rounded_up(span[1] + length, 5)
        stations, ends = list(line.span), list(line.ends)
        if low > stations[0] + length / 2:
            stations[0], ends[0] = low, "straight"
        if high < stations[1] - length / 2:
            stations[1], ends[1] = high, "straight"
        if (
            set(ends) == {"straight", "hook"}
            and pattern.legs == 2 == space.leg_counts(pattern.size.diameter)[0]
            and stations[1] - stations[0] <= stock_length(self.member) / 3
        ):
            ends[ends.index("hook")] = "loop"
        return replace(line, span=(stations[0], stations[1]), ends=(ends[0], ends[1]))

    def _added(
        self, cell: Cell, sets: list[tuple[float, Pattern]], wants: list[Want]
    ) -> Iterator[WebLine]:
        """In each gap, the same short bars serve the wants that are near one another."""
        for (first, before), (last, after) in itertools.pairwise(sets if wants else []):
            regular = min(before, after, key=lambda pattern: pattern.density)
            here = [w for w in wants if w.places[0] < last and first < w.places[1]]
            for group in _neighbours(here, 2 * self.development(cell, regular)):
                count, size = self._infill(cell, regular, last - first, group)
                span = min(w.span[0] for w in group), max(w.span[1] for w in group)
                pattern = Pattern(size, regular.legs, regular.spacing / (count + 1))
                for place in np.linspace(first, last, count + 2)[1:-1].tolist():
                    rounded = self.plan.rounded(cell.axis, place)
                    if line := self.short_line(cell, rounded, span, pattern):
                        yield line
                gap = min(last - first, regular.spacing)
                density = (regular.area + count * pattern.area) / gap
                for want in group:
                    self._record(want, cell, density, gap / (count + 1))

    def _infill(
        self, cell: Cell, regular: Pattern, gap: float, wants: list[Want]
    ) -> tuple[int, BarSize]:
        """The fewest and smallest bars that fill one gap; failing that, the most and largest."""
        space = cell.space
        lacking = max(want.ratio for want in wants) * space.thickness * gap - regular.area
        widest = min(want.widest for want in wants)
        sizes = [s for s in self.plan.sizes(space) if s.diameter >= regular.size.diameter]
        options = [
            (count, size)
            for count in range(4)
            for size in sizes or [regular.size]
            if count == 0 or gap / (count + 1) >= space.closest(size.diameter)
        ]
        return next(
            (
                (count, size)
                for count, size in options
                if count * regular.legs * size.area >= lacking and gap / (count + 1) <= widest
            ),
            options[-1],
        )

    def top_up(self, cell: Cell, want: Want, lacking: float) -> bool:
        """Add this area between the bars of a band, nearest its middle first, if there is room."""
        space, middle = cell.space, float(np.mean(want.places))
        beside = [x for x in self.lines if x.axis == cell.axis and x.overlaps(want.span)]
        places = np.unique([x.place for x in beside if x.cell.space is space])
        base = self.plan.patterns_of(cell).base
        legs = max(
            [
                base.legs,
                *(
                    x.pattern.legs
                    for x in beside
                    if x.cell is cell and abs(x.place - middle) < base.spacing
                ),
            ]
        )
        sizes = [s for s in self.plan.sizes(space) if s.diameter <= want.largest]
        sizes = [s for s in sizes if s.diameter >= base.size.diameter and rarity(s) == 1] or sizes
        gaps = [
            pair for pair in itertools.pairwise(places) if pair[1] - pair[0] <= 2 * base.spacing
        ]
        datum = self.plan.datum(cell.axis, middle)
        sense = math.copysign(1.0, middle - datum)

        def from_datum(pair: tuple[float, float]) -> tuple[float, float]:
            near, far = sorted(round(sense * (place - datum), 6) for place in pair)
            return near, far

        band = from_datum(want.places)
        for parts, size in itertools.product((2, 3, 4), sizes):
            found = [
                x for gap in gaps for x in _slots(space, from_datum(gap), band, parts - 1, size)
            ]
            found.sort(key=lambda slot: (round(abs(slot - sum(band) / 2), 6), slot))
            slots = [datum + sense * slot for slot in found]
            pattern = Pattern(size, legs, base.spacing / parts)
            count = math.ceil(lacking / pattern.area - 1e-9)
            lines = [self.short_line(cell, slot, want.span, pattern) for slot in slots[:count]]
            if len(lines) == count and all(lines):
                self.lines += filter(None, lines)
                return True
        return False

    @cached_property
    def is_beam_like(self) -> bool:
        return any(is_beam_like(cell.space) for cell in self.plan.cells)

    def largest(self, closed: bool | None = None) -> float:
        """The diameter of the largest bars, or of the largest stirrups or mesh bars."""
        lines = (x for x in self.lines if closed is None or x.is_closed == closed)
        return max((line.size.diameter for line in lines), default=0.0)


def _slots(
    space: BarSpace, gap: tuple[float, float], band: tuple[float, float], most: int, size: BarSize
) -> list[float]:
    """Up to so many places in a gap between two bars, and within a band: evenly, if they can be."""
    closest = space.closest(size.diameter)
    low = space.rounded_up(max(gap[0] + closest, band[0]))
    high = space.rounded_down(min(gap[1] - closest, band[1]))
    if high < low:
        return []
    pitch = space.rounded_up(closest)
    count = min(most, int((high - low) / pitch + 1e-9) + 1)
    even = space.step * np.round(np.linspace(*gap, count + 2)[1:-1] / space.step)
    if even[0] >= low and even[-1] <= high and (np.diff(even) >= closest).all():
        return even.tolist()
    first = np.clip(even.mean() - (count - 1) * pitch / 2, low, high - (count - 1) * pitch)
    return (space.rounded_down(first) + pitch * np.arange(count)).tolist()


def _covered(span: tuple[float, float], others: Sequence[tuple[float, float]]) -> float:
    """The share of a span that the others cover."""
    total, reached = 0.0, span[0]
    for low, high in sorted(others):
        total += max(min(high, span[1]) - max(low, reached), 0.0)
        reached = max(reached, min(high, span[1]))
    return total / max(span[1] - span[0], 1e-9)


def _neighbours(wants: list[Want], gap: float) -> list[list[Want]]:
    groups: list[list[Want]] = []
    for want in sorted(wants, key=lambda want: want.span):
        if groups and want.span[0] <= max(other.span[1] for other in groups[-1]) + gap:
            groups[-1].append(want)
        else:
            groups.append([want])
    return groups


def _distinct(lines: list[WebLine], bundles: Sequence[Bundle]) -> list[WebLine]:
    """Cells share the bars that bound them. Of two in one place, the longer or stronger stays."""
    bundled = {(b.axis, round(place, 3), b.pattern) for b in bundles for place in b.places}

    def rank(line: WebLine) -> tuple[float, ...]:
        length = line.span[1] - line.span[0]
        is_own = line.cell.length > length / 2
        is_bundled = (line.axis, round(line.place, 3), line.pattern) in bundled
        return is_bundled, round(length / 50), is_own, line.area, line.cell.length

    kept: list[WebLine] = []
    for line in sorted(lines, key=rank, reverse=True):
        clear = line.cell.space.closest(line.size.diameter) - line.cell.space.step
        if not any(
            abs(other.place - line.place) < clear
            and other.axis == line.axis
            and other.cell.space is line.cell.space
            and other.overlaps(line.span)
            for other in kept
        ):
            kept.append(line)
    return sorted(kept, key=lambda line: (-line.axis, line.place, line.span))
