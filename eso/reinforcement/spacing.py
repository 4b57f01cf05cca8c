"""The sizes and spacings of the web bars across one cell: a few zones, each of round spacing.

Each thing that the web must do is a `Want` over some range of places. The range of the cell is cut
into the zones that need the least steel, with a charge for each zone. Each zone then has one
`Pattern`, the lightest that meets all of its wants.
"""

import itertools
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from eso.checks.bar_groups import BarSpace
from eso.codes.bar_sizes import BarSize
from eso.units import INCH

METRIC = (300, 275, 250, 225, 200, 175, 150, 125, 100, 75, 60, 50)  # mm
IMPERIAL = (12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2.5, 2)  # in
COMFORTABLE = 150.0  # mm: the minimum web takes a larger size rather than a closer spacing
CLOSE = 75.0  # mm: a closer spacing is for short stretches only
FIXING = 25.0  # mm² of steel that cost as much as placing one leg
OTHER_SIZE = 1.15  # the cost of a size that the rest of the web does not use,
MISTAKEN = 1.35  # or of one that a fixer could mistake for theirs,
DISTINCT = 1.22  # because the ratio of their diameters is less than this
UNCOMMON = 1.7  # and of Ø14 and Ø28, which many yards do not stock
CROWDED = 1.5  # and of a close spacing
MORE_CURTAINS = 1.5  # and of mesh inside the member
MORE_LEGS = 1.15  # and of stirrups with more legs than the width needs
ZONE = 900.0  # mm of the minimum web that cost as much as one more zone


@dataclass(frozen=True)
class Pattern:
    size: BarSize
    legs: int  # or curtains
    spacing: float

    @property
    def area(self) -> float:
        return self.legs * self.size.area

    @property
    def density(self) -> float:
        return self.area / self.spacing


@dataclass(frozen=True)
class Want:
    """What the bars along one axis must give, between two places and over a span."""

    axis: int
    places: tuple[float, float]
    span: tuple[float, float]
    area: float = 0.0  # of all the legs between the places
    leg_area: float = 0.0  # of one leg of each set between them
    ratio: float = 0.0  # steel over concrete
    widest: float = math.inf
    largest: float = math.inf  # diameter

    @property
    def is_counted(self) -> bool:
        return bool(self.area or self.leg_area)


@dataclass(frozen=True)
class Zone:
    low: float
    high: float
    pattern: Pattern


@dataclass(frozen=True)
class Bundle:
    """A few stirrups, close together and centred on a tie, such as a hanger."""

    axis: int
    centre: float
    span: tuple[float, float]
    sets: int
    pattern: Pattern

    @property
    def places(self) -> list[float]:
        first = self.centre - (self.sets - 1) / 2 * self.pattern.spacing
        return [first + k * self.pattern.spacing for k in range(self.sets)]


def round_spacings(space: BarSpace) -> list[float]:
    us = space.member.case.units == "US"
    return [INCH * s for s in IMPERIAL] if us else [float(s) for s in METRIC]


def rarity(size: BarSize) -> float:
    return UNCOMMON if size.name in ("Ø14", "Ø28") else 1.0


def novelty(size: BarSize, usual: Collection[BarSize]) -> float:
    """The cost of a size among web bars of the usual ones."""
    if not usual or size in usual:
        return 1.0
    ratios = (size.diameter / other.diameter for other in usual)
    return MISTAKEN if any(1 / DISTINCT < ratio < DISTINCT for ratio in ratios) else OTHER_SIZE


class Patterns:
    """All that the web bars of one kind may be, from the cheapest. The first is the minimum."""

    def __init__(
        self,
        space: BarSpace,
        closed: bool,
        sizes: Sequence[BarSize],
        widest: float,
        usual: BarSize | None = None,
    ) -> None:
        self.space, self.closed = space, closed
        found = [
            Pattern(size, legs, spacing)
            for size in sizes
            for legs in self._legs(size)
            for spacing in self._spacings(widest)
            if spacing >= space.closest(size.diameter)
        ] or [Pattern(sizes[0], self._legs(sizes[0])[0], space.closest(sizes[0].diameter))]
        ratio = space.code.minimum_web(space.thickness).vertical
        enough = [p for p in found if p.density >= ratio * space.thickness * (1 - 1e-9)]
        found = enough or [max(found, key=lambda p: p.density)]
        self.base = self._fixed(sizes, found) or self._lightest(found, usual)
        costs = {p: self._cost(p, self.base.size) for p in found if p.density >= self.base.density}
        costs[self.base] = min([self._cost(self.base, None), *costs.values()]) * (1 - 1e-9)
        self.all = sorted(costs, key=costs.__getitem__)
        self.costs = np.array([costs[p] for p in self.all])
        columns = [(p.size.diameter, p.size.area, p.legs, p.spacing) for p in self.all]
        self.diameters, self.areas, self.legs, self.spacings = np.array(columns).T

    def _legs(self, size: BarSize) -> list[int]:
        space = self.space
        if self.closed:
            return space.leg_counts(size.diameter)
        if space.curtains == 1:
            return [1]
        width = space.thickness - 2 * space.member.cover
        fewest = space.fewest_across(width) if space.code.spaces_curtains else 2
        return list(range(fewest, max(min(int(width / 150) + 1, fewest + 4), fewest) + 1))

    def _spacings(self, widest: float) -> list[float]:
        fixed = self.space.member.case.design.web_spacing
        limit = (fixed or widest) * (1 + 1e-9)
        spacings = [s for s in round_spacings(self.space) if s <= limit]
        if limit < 2 * CLOSE:
            spacings.append(2 * self.space.rounded_down(limit / 2))
        return list(dict.fromkeys([*spacings, fixed] if fixed else spacings))

    def _lightest(self, found: list[Pattern], usual: BarSize | None) -> Pattern:
        """Small bars control cracks best, so the smallest is used that need not stand close."""
        fewest = [p for p in found if p.legs == self._legs(p.size)[0] and rarity(p.size) == 1]
        comfortable = min(COMFORTABLE, max(pattern.spacing for pattern in found)) - 1e-6
        open_ = [pattern for pattern in fewest if pattern.spacing >= comfortable]
        if open_:
            smallest = min(pattern.size.diameter for pattern in open_)
            found = [p for p in open_ if p.size.diameter == smallest or p.size == usual]
        return min(found, key=lambda pattern: self._cost(pattern, usual))

    def _fixed(self, sizes: Sequence[BarSize], found: list[Pattern]) -> Pattern | None:
        """The case's own spacing is kept, and so are the fewest legs, even if they fail."""
        spacing = self.space.member.case.design.web_spacing
        if not spacing:
            return None
        given = [p for p in found if p.spacing == spacing]
        return min(
            given,
            key=lambda p: (p.legs, p.size.area),
            default=Pattern(sizes[-1], self._legs(sizes[-1])[0], spacing),
        )

    def _cost(self, pattern: Pattern, usual: BarSize | None) -> float:
        cost = pattern.legs * (pattern.size.area + FIXING) / pattern.spacing * rarity(pattern.size)
        cost *= novelty(pattern.size, [usual] if usual else [])
        cost *= CROWDED if pattern.spacing < CLOSE else 1.0
        inner = MORE_LEGS if self.closed else MORE_CURTAINS
        return cost * (inner if pattern.legs > self._legs(pattern.size)[0] else 1.0)

    def sets_within(self, want: Want) -> NDArray[np.float64]:
        """Of each pattern, wherever its bars happen to start."""
        return np.floor((want.places[1] - want.places[0]) / self.spacings + 1e-9)

    def meeting(self, want: Want) -> NDArray[np.bool_]:
        one_leg = self.sets_within(want) * self.areas * (1 + 1e-9)
        density = self.legs * self.areas / self.spacings * (1 + 1e-9)
        return (
            (one_leg * self.legs >= want.area)
            & (one_leg >= want.leg_area)
            & (density >= want.ratio * self.space.thickness)
            & (self.spacings <= want.widest * (1 + 1e-9))
            & (self.diameters <= want.largest)
        )

    def cheapest(self, allowed: NDArray[np.bool_]) -> int:
        """Where nothing will do, the densest, so that a check shows how much is lacking."""
        if allowed.any():
            return int(allowed.argmax())
        return int((self.legs * self.areas / self.spacings).argmax())


def find_zones(low: float, high: float, patterns: Patterns, wants: Sequence[Want]) -> list[Zone]:
    """By dynamic programming over the ends of the wants. No zone ends within a counted band."""
    masks = [(want, patterns.meeting(want)) for want in wants]
    counted = [want.places for want, mask in masks if want.is_counted and not mask[0]]
    ends = {place for want, mask in masks if not mask[0] for place in want.places}
    inner = (p for p in ends if low < p < high and not any(a + 1 < p < b - 1 for a, b in counted))
    breaks = [low, *sorted(inner), high]
    allowed = np.ones((len(breaks) - 1, len(patterns.all)), bool)
    for want, mask in masks:
        allowed[
            (want.places[0] + 1 < np.array(breaks[1:]))
            & (want.places[1] - 1 > np.array(breaks[:-1]))
        ] &= mask
    best: list[tuple[float, list[Zone]]] = [(0.0, [])]
    for last in range(1, len(breaks)):
        options, shared = [], np.ones(len(patterns.all), bool)
        for first in range(last - 1, -1, -1):
            shared = shared & allowed[first]
            chosen, length = patterns.cheapest(shared), breaks[last] - breaks[first]
            cost = patterns.costs[chosen] * length + ZONE * patterns.costs[0]
            zone = Zone(breaks[first], breaks[last], patterns.all[chosen])
            options.append((round(best[first][0] + cost, 6), first, zone))
        cost, first, zone = min(options, key=lambda option: option[:2])
        best.append((cost, [*best[first][1], zone]))
    return best[-1][1]


def set_out(
    space: BarSpace, zones: Sequence[Zone], bundles: Sequence[Bundle], middle: float
) -> list[tuple[float, Pattern]]:
    """The place of each set of bars, alike on both sides of the member's `middle` if it can be."""
    low, high = zones[0].low, zones[-1].high
    mirrored = (
        [Zone(2 * middle - z.high, 2 * middle - z.low, z.pattern) for z in zones[::-1]],
        [replace(bundle, centre=2 * middle - bundle.centre) for bundle in bundles],
    )
    if low + high > 2 * middle + 1:
        return [(2 * middle - x, pattern) for x, pattern in _set_out(space, *mirrored)[::-1]]
    sets = _set_out(space, zones, bundles)
    if not _are_alike((list(zones), list(bundles)), mirrored):
        return sets
    pattern = next(zone.pattern for zone in zones if zone.high >= middle)
    closest = space.closest(pattern.size.diameter)
    if any(b.places[0] - closest < middle < b.places[-1] + closest for b in bundles):
        return sets
    half = [pair for pair in sets if pair[0] <= middle - closest / 2]
    gap = 2 * (middle - half[-1][0]) if half else 0.0
    centre = [(middle, pattern)] if gap > pattern.spacing + 1e-6 else []
    if not half or (centre and not closest <= gap / 2 <= pattern.spacing + 1e-6):
        return sets
    return [*half, *centre, *((2 * middle - x, pattern) for x, pattern in half[::-1])]


def _are_alike(*plans: tuple[list[Zone], list[Bundle]]) -> bool:
    first, second = (
        sorted(
            [(z.low, z.high, z.pattern.area, z.pattern.spacing) for z in zones]
            + [(b.places[0], b.places[-1], b.pattern.area, b.pattern.spacing) for b in bundles]
        )
        for zones, bundles in plans
    )
    return bool(np.allclose(first, second, rtol=0, atol=0.5))


def _set_out(
    space: BarSpace, zones: Sequence[Zone], bundles: Sequence[Bundle]
) -> list[tuple[float, Pattern]]:
    """No gap is wider than the spacing of its zone.

    Bundles go first, and then the zones from the densest. Each zone takes a whole number of its
    spacings from its weaker neighbours, and the odd length is left where it meets a fixed bar.
    """
    low, high = zones[0].low, zones[-1].high
    fixed: list[tuple[float, Pattern]] = []
    filled: list[tuple[float, float]] = []

    def add(place: float, pattern: Pattern, share: float = 0.0) -> None:
        clear = max(space.closest(pattern.size.diameter) - 1e-6, share * pattern.spacing)
        if all(abs(place - other) >= clear for other, _ in fixed):
            fixed.append((place, pattern))

    for bundle in sorted(bundles, key=lambda bundle: -bundle.sets * bundle.pattern.area):
        places = [
            place for place in bundle.places if low - space.step <= place <= high + space.step
        ]
        for place in places:
            add(place, bundle.pattern)
    add(low, zones[0].pattern, 0.3)
    add(high, zones[-1].pattern, 0.3)
    for zone in sorted(zones, key=lambda zone: -zone.pattern.density):
        start, stop = _whole(space, zone, low, high, filled)
        add(start, zone.pattern, 0.5)
        add(stop, zone.pattern, 0.5)
        for first, last in itertools.pairwise(sorted(place for place, _ in fixed)):
            if first < stop - 1e-6 and last > start + 1e-6 and _overlap(first, last, start, stop):
                fixed += [(p, zone.pattern) for p in _between(space, first, last, zone.pattern)]
        filled.append((start, stop))
    return sorted(fixed, key=lambda pair: pair[0])


def _overlap(first: float, last: float, start: float, stop: float) -> bool:
    """Whether a gap belongs to a zone, and is not one that it only reaches into."""
    return min(last, stop) - max(first, start) > min(last - first, stop - start) / 2


def _whole(
    space: BarSpace, zone: Zone, low: float, high: float, filled: list[tuple[float, float]]
) -> tuple[float, float]:
    """The zone's ends, grown at those that are free until it is a whole number of spacings."""
    start, stop, spacing = zone.low, zone.high, zone.pattern.spacing
    held = [start <= low, stop >= high]
    for first, last in filled:
        if first < zone.low + 1e-6 and last >= start - 1e-6:
            start, held[0] = last, True
        if last > zone.high - 1e-6 and first <= stop + 1e-6:
            stop, held[1] = first, True
    if all(held) or stop <= start:
        return start, max(stop, start)
    length = spacing * math.ceil((stop - start) / spacing - 1e-6)
    if not any(held):
        length = spacing * math.ceil((stop - start + space.step) / spacing - 1e-6)
        start = low + space.step * round(((start + stop - length) / 2 - low) / space.step)
    elif held[1]:
        start = stop - length
    return max(start, low), min(start + length, high)


def _between(space: BarSpace, first: float, last: float, pattern: Pattern) -> list[float]:
    """At the round spacing, but for an equal, shorter gap at each end."""
    spacing = max(pattern.spacing, space.closest(pattern.size.diameter))
    gaps = math.ceil((last - first) / spacing - 1e-6)
    if gaps < 2:
        return []
    end = (last - first - (gaps - 2) * spacing) / 2
    if end < space.closest(pattern.size.diameter) + space.step:
        even = np.linspace(0.0, last - first, gaps + 1)
        rounded = np.append(space.step * np.round(even[:-1] / space.step), even[-1])
        is_fit = space.closest(pattern.size.diameter) <= np.diff(rounded).min()
        is_fit &= np.diff(rounded).max() <= spacing + 1e-6
        return (first + (rounded if is_fit else even)[1:-1]).tolist()
    return [first + min(space.rounded_up(end), spacing) + k * spacing for k in range(gaps - 1)]
