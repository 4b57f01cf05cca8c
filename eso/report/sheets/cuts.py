"""Where to cut sections: once for each arrangement of bars and thickness. Lengths are in mm.

A member is cut upright (axis 0, at a value of x) and level (axis 1). Between the places where a
bar, a zone of stirrups or a face starts or stops, every cut looks the same. A stretch gets a
section if it is long enough to matter and is cut across its limb, or if it shows bars that no other
section does.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.member.model import Member
from eso.reinforcement.model import Bar
from eso.reinforcement.shapes import leg_lengths
from eso.report.bars import MAIN, BarZone, longest_leg
from eso.report.draw.scene import Floats
from eso.report.sheets.stations import corners_of

LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # I and O would be read as figures
SLIVER = 30.0  # a stretch that is shorter is never cut
SHORT = 0.25  # share of its depth, below which a stretch is only a transition
LONG_ENOUGH = 400.0  # whatever its depth
SEEN_WITHIN = {"stirrup": 325.0, "mesh": 250.0, "cross": 80.0}  # of a cut, for bars along it
BESIDE = 0.5  # from a stirrup to the cut that shows it


@dataclass(frozen=True)
class Cut:
    axis: int
    places: tuple[float, ...]  # where it applies; it is drawn as at the first
    parts: tuple[tuple[float, float, float], ...]  # of concrete: start, end and thickness
    crossing: tuple[tuple[Bar, float], ...]  # the bars that it cuts, and where
    lying: tuple[tuple[Bar, float, float], ...]  # the nearest that lie along it: start and end
    name: str = ""

    @property
    def length(self) -> float:
        return self.parts[-1][1] - self.parts[0][0]

    @property
    def thickness(self) -> float:
        return max(thickness for *_, thickness in self.parts)


@dataclass
class _Stretch:
    start: float
    end: float
    cut: Cut
    look: tuple  # equal for cuts that one section can stand for
    shows: frozenset  # marks and thicknesses

    @property
    def length(self) -> float:
        return self.end - self.start


def _body(bar: Bar) -> Floats:
    """Its points without the tail of a hook or of an end bend, which is no change of section."""
    if len(bar.points) < 3:
        return bar.points
    longest = int(leg_lengths(bar.points).argmax())
    first, last = (end.kind in ("hook", "bend") for end in bar.ends)
    start = min(1, longest) if first else 0
    end = max(len(bar.points) - 1, longest + 2) if last else len(bar.points)
    return bar.points[start:end]


class _Cutter:
    def __init__(self, member: Member, zones: Sequence[BarZone], axis: int) -> None:
        self.member, self.zones, self.axis = member, zones, axis
        self.order = [axis, 1 - axis]  # to (place of the cut, distance along it)
        self.zone_marks: dict[int, tuple[str, ...]] = {}
        for zone in zones:
            marks = tuple(sorted({bar.mark for bar in zone.bars}))
            self.zone_marks |= {id(bar): marks for bar in zone.bars}
        bars = [bar for zone in zones for bar in zone.bars]
        self.owners = [bar for bar in bars for _ in bar.points[1:]]
        legs = [leg for bar in bars for leg in itertools.pairwise(bar.points)]
        self.legs = np.reshape(legs, (-1, 2, 2))[..., self.order]
        self.lying = []
        for bar in bars:
            leg = (longest_leg(bar.points) if len(bar.points) > 1 else bar.points)[:, self.order]
            if bar.role in SEEN_WITHIN and np.ptp(leg[:, 0]) < BESIDE:
                self.lying.append((float(leg[0, 0]), bar, leg[:, 1].min(), leg[:, 1].max()))

    def events(self) -> Floats:
        places = [corners_of(zone.shape)[:, self.axis] for zone in self.member.zones]
        for zone in self.zones:
            along = np.concatenate([_body(bar)[:, self.axis] for bar in zone.bars])
            if zone.role in MAIN:
                places.append(along)
            elif zone.role == "stirrup":
                reach = max(zone.spacing / 2, SLIVER) * (abs(zone.direction[self.axis]) < 0.5)
                places.append(np.array([along.min() - reach, along.max() + reach]))
        low, high = self.member.region.bounds[self.axis :: 2]
        return np.unique(np.concatenate(places).clip(low, high).round(1))

    def parts(self, place: float) -> tuple[tuple[float, float, float], ...]:
        low, high = self.member.region.bounds[1 - self.axis :: 2]
        line = shapely.linestrings(np.array([(place, low - 1), (place, high + 1)])[:, self.order])
        found = []
        for zone in self.member.zones:
            for piece in shapely.get_parts(zone.shape.intersection(line)):
                if piece.length > 0:
                    start, end = piece.bounds[1 - self.axis :: 2]
                    found.append((start, end, zone.thickness))
        return tuple(sorted(found))

    def cut(self, place: float) -> Cut:
        parts = self.parts(place)

        def covered(start: float, end: float) -> float:
            return sum(max(min(end, high) - max(start, low), 0.0) for low, high, _ in parts)

        crossing = []
        offsets = self.legs[..., 0] - place
        for i in np.flatnonzero(offsets[:, 0] * offsets[:, 1] < 0):
            share = offsets[i, 0] / (offsets[i, 0] - offsets[i, 1])
            along = float(self.legs[i, 0, 1] + share * (self.legs[i, 1, 1] - self.legs[i, 0, 1]))
            if covered(along - 1, along + 1):
                crossing.append((self.owners[i], along))

        near = [e for e in self.lying if abs(e[0] - place) <= SEEN_WITHIN[e[1].role]]
        lying: list[tuple[Bar, float, float]] = []
        for _, bar, start, end in sorted(near, key=lambda entry: abs(entry[0] - place)):
            is_hidden = any(
                other.role == bar.role and min(end, high) >= max(start, low)
                for other, low, high in lying
            )
            outside = end - start + 2 - covered(start - 1, end + 1)
            starter = sum(each.lap for each in bar.ends if each.kind == "starter")
            if not is_hidden and outside <= starter + 1:
                lying.append((bar, start, end))
        return Cut(self.axis, (place,), parts, tuple(crossing), tuple(lying))

    def cut_within(self, start: float, end: float) -> Cut:
        """Beside a stirrup, so that under a sloping face the stirrup fits the section."""
        middle = (start + end) / 2
        stirrups = [place + BESIDE for place, bar, *_ in self.lying if bar.role == "stirrup"]
        within = [place for place in stirrups if start < place < end]
        return self.cut(min(within, key=lambda place: abs(place - middle), default=middle))

    def stretches(self) -> list[_Stretch]:
        found: list[_Stretch] = []
        for start, end in itertools.pairwise(self.events().tolist()):
            if end - start < SLIVER or not (cut := self.cut_within(start, end)).parts:
                continue
            stretch = self._stretch(start, end, cut)
            if found and found[-1].look == stretch.look and start - found[-1].end < SLIVER:
                stretch = self._stretch(found[-1].start, end, self.cut_within(found[-1].start, end))
                found.pop()
            found.append(stretch)
        return found

    def _runs_through(self, bar: Bar, place: float) -> bool:
        """Whether it is a main or trim bar that is cut elsewhere than in a tail."""
        if bar.role not in MAIN:
            return False
        along = _body(bar)[:, self.axis]
        return bool(along.min() < place < along.max())

    def _stretch(self, start: float, end: float, cut: Cut) -> _Stretch:
        depths, further = (
            [round(high - low) for low, high, _ in parts]
            for parts in (cut.parts, self.parts(cut.places[0] + 0.4 * SLIVER))
        )
        running = [bar for bar, _ in cut.crossing if self._runs_through(bar, cut.places[0])]
        bars = sorted((bar.mark, bar.count) for bar in running)
        closed = [bar for bar, *_ in cut.lying if bar.ends[0].kind == "closed"]
        stirrups = sorted(self.zone_marks[id(bar)] for bar in closed)
        thicknesses = tuple(thickness for *_, thickness in cut.parts)
        look = (self.axis, thicknesses, depths == further and tuple(depths), *bars, *stirrups)
        main = [bar.mark for bar in running if bar.role == "main"]
        return _Stretch(start, end, cut, look, frozenset([*main, *stirrups, *thicknesses]))


def _deepest_limb(cut: Cut) -> tuple[float, float]:
    """The start and the end of its longest unbroken piece of concrete."""
    limbs: list[tuple[float, float]] = []
    for start, end, _ in cut.parts:
        is_joined = limbs and start - limbs[-1][1] < BESIDE
        limbs.append((limbs.pop()[0] if is_joined else start, end))
    return max(limbs, key=lambda limb: limb[1] - limb[0])


def _is_typical(member: Member, stretch: _Stretch) -> bool:
    """Whether it is cut across its limb, and is neither a short transition nor a lap."""
    cut, (start, end) = stretch.cut, _deepest_limb(stretch.cut)
    order = [cut.axis, 1 - cut.axis]
    middle = np.array([cut.places[0], (start + end) / 2])[order]
    is_across = end - start <= sum(member.concrete.chord(middle, np.eye(2)[cut.axis])) + cut.axis
    in_lap = any(
        each.kind == "lap" and abs(tip[cut.axis] - cut.places[0]) < each.lap
        for bar, _ in cut.crossing
        if bar.role in MAIN
        for each, tip in zip(bar.ends, bar.points[[0, -1]], strict=True)
    )
    return is_across and not in_lap and stretch.length >= min(SHORT * (end - start), LONG_ENOUGH)


def _names() -> Iterator[str]:
    for size in itertools.count(1):
        yield from map("".join, itertools.product(LETTERS, repeat=size))


def section_cuts(member: Member, zones: Sequence[BarZone]) -> list[Cut]:
    """Named from left to right, and then from the bottom up."""
    stretches = [each for axis in (0, 1) for each in _Cutter(member, zones, axis).stretches()]
    stretches = [each for each in stretches if each.cut.crossing or each.cut.lying]  # not in cover
    chosen = [stretch for stretch in stretches if _is_typical(member, stretch)]
    shown = frozenset().union(*(stretch.shows for stretch in chosen))
    while stretches:
        best = max(stretches, key=lambda s: (len(s.shows - shown), -s.cut.length, s.length))
        if best.shows <= shown:
            break
        chosen.append(best)
        shown |= best.shows

    alike: dict[tuple, list[_Stretch]] = {}
    for stretch in sorted(chosen, key=lambda each: (each.cut.axis, each.start)):
        alike.setdefault(stretch.look, []).append(stretch)
    return [
        replace(same[0].cut, places=tuple(each.cut.places[0] for each in same), name=name)
        for name, same in zip(_names(), alike.values(), strict=False)
    ]
