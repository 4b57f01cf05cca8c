"""The cage as a drawing names it: in zones of equal bars at equal spacing. Lengths are in mm."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eso.reinforcement.model import Bar, Role, Termination
from eso.reinforcement.shapes import leg_lengths, with_arcs
from eso.report.draw.scene import Floats, across, band, unit
from eso.report.formatting import site_length

# The widest gap between neighbours of one zone: for main bars, that between two layers.
MAX_SPACING: dict[Role, float] = {"main": 160.0, "trim": 460.0, "stirrup": 650.0, "mesh": 650.0}
MAIN = ("main", "trim")  # the roles of bars that are set out one by one
MAX_PAIR = 460.0  # mm; two stirrups that are further apart are not a zone
SAME_SPACING = 0.6  # mm
END_SPACE = 1.05  # of the spacing of a zone, the maximum to a single bar that joins it at an end
# For a fitting that has no size of its own, in bar diameters.
FITTING_HEIGHT = 2.3  # that of a head of four times the bar's area beyond the bar itself
FITTING_THICKNESS = 0.7
FITTINGS = ("head", "plate", "coupler")


def centre_line(bar: Bar) -> Floats:
    return with_arcs(bar.points, bar.radii, bar.diameter)


def longest_leg(points: Floats) -> Floats:
    """The two ends of a line's longest straight piece, beside which its label goes."""
    i = int(leg_lengths(points).round(3).argmax())
    return points[i : i + 2]


def tips(bar: Bar) -> list[tuple[Termination, Floats, Floats]]:
    """Each end of a bar in the plane, its place, and the direction in which the bar points."""
    if len(bar.points) < 2:
        return []
    first, second, *_ = bar.points
    *_, before, last = bar.points
    return [(bar.ends[0], first, unit(first - second)), (bar.ends[1], last, unit(last - before))]


def fitting_outlines(bar: Bar) -> list[tuple[str, Floats]]:
    """The mark and the outline of each head, plate or coupler."""
    outlines = []
    for end, tip, direction in tips(bar):
        if end.kind in FITTINGS:
            usual = (FITTING_HEIGHT * bar.diameter, 0.0, FITTING_THICKNESS * bar.diameter)
            height, _, thickness = end.plate or usual
            beyond = thickness if end.kind == "plate" else -thickness
            centre = tip + end.aside * across(direction)
            outlines.append((end.mark, band(centre, centre + direction * beyond, height)))
    return outlines


def mark_list(marks: Sequence[str]) -> str:
    """In the order given, with three or more that count up or down as a range: "S3 to S9"."""
    runs: list[list[str]] = []
    for mark in dict.fromkeys(marks):
        if runs and _follows(runs[-1][-1], mark):
            runs[-1].append(mark)
        else:
            runs.append([mark])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _follows(mark: str, other: str) -> bool:
    first, second = (re.fullmatch(r"(\D+)(\d+)", text) for text in (mark, other))
    if first is None or second is None:
        return False
    return first[1] == second[1] and abs(int(first[2]) - int(second[2])) == 1


@dataclass(frozen=True, eq=False)
class _Placed:
    """A bar by its longest leg, in axes along and square to that leg."""

    bar: Bar
    direction: Floats
    position: float
    start: float
    end: float


def _placed(bar: Bar) -> _Placed:
    leg = longest_leg(bar.points)
    direction = unit(leg[1] - leg[0]).round(9)
    if tuple(direction.round(4)) < (0.0, 0.0):
        direction = -direction
    start, end = sorted(leg @ direction)
    return _Placed(bar, direction + 0.0, float(leg[0] @ _square_to(direction)), start, end)


def _square_to(direction: Floats) -> Floats:
    """Up for a level bar, and to the right for an upright one."""
    return across(direction) * (1.0 if abs(direction[0]) > 0.5 else -np.sign(direction[1]))


@dataclass(frozen=True)
class BarZone:
    """Parallel bars of one size that one callout names, from the left or from the bottom."""

    bars: tuple[Bar, ...]
    spacing: float = 0.0  # the maximum; zero for one bar, and for bars through the thickness
    is_even: bool = True  # no space is less than that

    @property
    def role(self) -> Role:
        return self.bars[0].role

    @property
    def marks(self) -> str:
        return mark_list([bar.mark for bar in self.bars])

    @property
    def is_spread(self) -> bool:
        """Its bars are called out by their spacing, and not as layers."""
        return bool(self.spacing) and self.role != "main"

    @cached_property
    def _places(self) -> list[_Placed]:
        return [_placed(bar) for bar in self.bars]

    @property
    def direction(self) -> Floats:
        return self._places[0].direction

    def range_line(self, share: float) -> Floats:
        """From its first bar to its last, at this share of the length that they have in common."""
        first, last = self._places[0], self._places[-1]
        starts, ends = np.array([(place.start, place.end) for place in self._places]).T
        if starts.max() < ends.min():
            along = np.full(2, starts.max() + share * (ends.min() - starts.max()))
        else:  # they follow a slope
            along = (starts + share * (ends - starts))[[0, -1]]
        positions = [first.position, last.position]
        return np.outer(along, self.direction) + np.outer(positions, _square_to(self.direction))

    def amount(self, system: str) -> str:
        """As "4 Ø25", or "2×12 Ø10 at 200" for 12 places with two pieces at each."""
        bar = self.bars[0]
        sets = f"{bar.pieces}×" if bar.pieces > 1 else ""
        if not self.is_spread:
            count = f"{sets}1" if bar.role == "stirrup" else sum(each.pieces for each in self.bars)
            return f"{count} {bar.size}"
        spacing = site_length(self.spacing, system, False) + ("" if self.is_even else " max")
        return f"{sets}{len(self.bars)} {bar.size} at {spacing}"

    @property
    def detail(self) -> str:
        """What the elevation cannot show."""
        bar = self.bars[0]
        is_loop = any(end.kind == "loop" for end in bar.ends)
        if bar.role == "stirrup" and not is_loop:
            return f"{bar.count} legs" if bar.count > 1 else "1 leg"
        if bar.role == "cross":
            return "face to face"
        words = ["given"] if bar.given else []
        if is_loop:
            words.append("U-bar" if bar.pieces * len(self.bars) == 1 else "U-bars")
        if bar.role == "main" and len(self.bars) > 1:
            words.append(f"{len(self.bars)} layers")
        if bar.role != "main" and bar.count == bar.pieces == 2:
            words.append("each face")
        return ", ".join(words)

    def label(self, system: str) -> str:
        return ", ".join(filter(None, [f"{self.marks}: {self.amount(system)}", self.detail]))


def _tracks(places: list[_Placed], alike: Callable[[Bar, Bar], bool]) -> list[list[_Placed]]:
    """Rows of neighbours that stand side by side."""
    tracks: list[list[_Placed]] = []
    for place in sorted(places, key=lambda each: (each.position, each.start)):
        for track in reversed(tracks):
            last = track[-1]
            shared = min(last.end, place.end) - max(last.start, place.start)
            is_beside = shared > 0.6 * max(last.end - last.start, place.end - place.start)
            is_near = SAME_SPACING < place.position - last.position <= MAX_SPACING[place.bar.role]
            if is_beside and is_near and alike(last.bar, place.bar):
                track.append(place)
                break
        else:
            tracks.append([place])
    return tracks


def _gaps(track: list[_Placed]) -> Floats:
    return np.diff([place.position for place in track])


def _evenly_spaced(track: list[_Placed]) -> list[list[_Placed]]:
    """The longest stretch of one spacing, and in the same way what lies on either side of it."""
    if len(track) < 3:
        return [track] if track else []
    gaps = _gaps(track)
    edges = np.flatnonzero(np.concatenate([[True], abs(np.diff(gaps)) > SAME_SPACING, [True]]))
    longest = int(np.lexsort((gaps[edges[:-1]], -np.diff(edges)))[0])
    first, last = edges[longest], edges[longest + 1] + 1
    return [*_evenly_spaced(track[:first]), track[first:last], *_evenly_spaced(track[last:])]


def _with_end_bars(track: list[_Placed]) -> list[list[_Placed]]:
    """Evenly spaced stretches, each with any single bar that stands close to an end of it."""
    runs: list[list[_Placed]] = []
    for run in _evenly_spaced(track):
        before = runs[-1] if runs else []
        spacing = max(_gaps(before).max(initial=0.0), _gaps(run).max(initial=0.0))
        has_single = 1 in (len(before), len(run))
        if before and has_single and run[0].position - before[-1].position <= END_SPACE * spacing:
            before += run
        else:
            runs.append(run)
    return runs


def _runs(places: list[_Placed]) -> Iterator[list[_Placed]]:
    """Bars of one mark first. Those left over may vary in length, as under a sloping face."""
    left_over = []
    for track in _tracks(places, lambda bar, other: bar.mark == other.mark):
        if track[0].bar.role in MAIN:
            yield from _evenly_spaced(track)
        elif len(track) > 2:
            yield from _with_end_bars(track)
        else:
            left_over += track
    for track in _tracks(left_over, lambda bar, other: True):
        is_apart = len(track) == 2 and _gaps(track)[0] > MAX_PAIR
        yield from ([place] for place in track) if is_apart else _with_end_bars(track)


def bar_zones(cage: Sequence[Bar]) -> list[BarZone]:
    """Every bar is in exactly one."""
    parallel: dict[tuple, list[_Placed]] = defaultdict(list)
    through: dict[str, list[Bar]] = defaultdict(list)
    for bar in cage:
        if len(bar.points) < 2:
            through[bar.mark].append(bar)
        else:
            place = _placed(bar)
            parallel[bar.role, bar.size, bar.count, *place.direction.round(3)].append(place)
    zones = []
    for places in parallel.values():
        for run in _runs(places):
            gaps = _gaps(run)
            spacing = float(gaps.max(initial=0.0))
            is_even = bool((gaps > spacing - 2 * SAME_SPACING).all())
            zones.append(BarZone(tuple(place.bar for place in run), spacing, is_even))
    return zones + [BarZone(tuple(bars)) for bars in through.values()]


def mesh_sentences(zones: Sequence[BarZone], system: str) -> list[str]:
    """One for each direction and size of the web mesh, for a figure that does not label it."""
    spacings: dict[tuple[str, str], list[float]] = defaultdict(list)
    mesh = [zone for zone in zones if zone.role == "mesh"]
    longest = max((len(zone.bars) for zone in mesh), default=0)
    for zone in mesh:
        if len(zone.bars) >= min(longest, 3):
            name = "Horizontal" if abs(zone.direction[0]) > 0.5 else "Vertical"
            spacings[f"{name} mesh {zone.bars[0].size}", zone.detail].append(zone.spacing)
    sentences = []
    for (bars, detail), own in spacings.items():
        limits = (site_length(s, system, False) for s in (min(own), max(own)) if s)
        spacing = " to ".join(dict.fromkeys(limits))
        words = [f"{bars} at {spacing}" if spacing else bars, detail]
        sentences.append(", ".join(filter(None, words)) + ".")
    return sentences
