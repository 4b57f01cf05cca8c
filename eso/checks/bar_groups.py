"""The ways to place a group of bars in the member's thickness, and the room that each needs."""

import copy
import math
from dataclasses import dataclass
from functools import cached_property

import shapely

from eso.checks.corbels import DEPTH_RATIO
from eso.codes.bar_sizes import TABLES, BarSize, find_size
from eso.codes.base import Bond
from eso.member.model import Member
from eso.member.outline import Outline

THIN = 125.0  # mm: up to this thickness, one central curtain of web bars is usual
SMALLEST_TIE_BAR = 9.5  # mm: smaller bars are too flimsy for main steel
LARGEST_TIE_BAR = 36.0  # mm: larger bars may not be lapped
USUAL_TIE_BAR = 32.5  # mm: the search leaves room for bars no larger, which anchor more easily
BARS_IN_THICKNESS = 6  # a usual bar is at most the thickness over this
DENSEST = 0.5  # share of a tie's section, inside the cover, that bars may fill
PLAY = 0.05  # mm by which the arcs and extensions of bars, drawn as chords, may touch the cover
USUAL_STIRRUPS = ((200.0, 10.0), (275.0, 13.0), (900.0, 16.0), (math.inf, 20.0))  # mm: thickness
CLOSEST_STIRRUPS = 50.0  # mm between the centres of the stirrups of a hanger
CLOSEST_LEGS = 75.0  # mm between the legs of stirrups, across the thickness


@dataclass(frozen=True)
class BarGroup:
    """Equal layers of equal bars, so that the centroid is at the middle."""

    size: BarSize
    per_layer: int
    layers: int
    pitch: float  # between the centres of layers
    spacing: float  # between the centres of the bars of a layer

    @property
    def count(self) -> int:
        return self.per_layer * self.layers

    @property
    def area(self) -> float:
        return self.count * self.size.area

    @property
    def half_height(self) -> float:
        return ((self.layers - 1) * self.pitch + self.size.diameter) / 2

    @property
    def offsets(self) -> list[float]:
        """Of the layers from the group's axis, rising."""
        return [(layer - (self.layers - 1) / 2) * self.pitch for layer in range(self.layers)]

    @property
    def label(self) -> str:
        return f"{self.count} {self.size.name}"


class BarSpace:
    """The concrete of at least one thickness, and the space that its web bars leave for ties.

    It starts with the lightest web bars that could serve. `within` gives it the real ones.
    """

    def __init__(self, member: Member, thickness: float | None = None) -> None:
        self.member, self.code = member, member.code
        self.thickness = thickness or member.zones[0].thickness
        options, us = member.case.design, member.case.units == "US"
        self.table = TABLES[options.bar_sizes or ("US" if us else self.code.bars)]
        self.rule = self.code.web_rule(self.thickness, DEPTH_RATIO * member.size)
        self.curtains = 1 if self.thickness <= THIN and not self.rule.each_face else 2
        self.web_size = find_size(options.web_bar or "") or self._web_size()
        self.step = self.code.either(5.0, 0.25)  # to which bars are set out
        self._fixed = find_size(options.tie_bar or "")
        self.outline = self._outline()
        self._cores: dict[float, Outline] = {}
        self._enclose(self.web_size.diameter, 0.0)

    def _outline(self) -> Outline:
        zones, slack = self.member.zones, self.member.tolerance
        thick = [zone.shape for zone in zones if zone.thickness >= self.thickness]
        if len(thick) == len(zones):
            return self.member.concrete
        return Outline(shapely.union_all(thick).simplify(slack))

    def _enclose(self, stirrup: float, mesh: float) -> None:
        # Two curtains are closed round the ties; a central one passes between their bars.
        self.stirrup = stirrup if self.curtains == 2 else 0.0
        self.cover = self.member.cover + self.stirrup
        side = self.cover + mesh * (self.curtains == 2)
        if self._fixed:
            self.cover = max(self.cover, self._bond_cover(self._fixed))
        self.width = self.thickness - 2 * max(side, self.cover)
        main = [s for s in self.table if SMALLEST_TIE_BAR <= s.diameter <= LARGEST_TIE_BAR]
        covered = [size for size in main if self._bond_cover(size) <= self.cover * (1 + 1e-9)]
        self.sizes = [self._fixed] if self._fixed else covered or main[:1]

    def _bond_cover(self, size: BarSize) -> float:
        return self.code.minimum_cover(size.diameter, main=True).value

    def has_cover(self, web_bar: BarSize) -> bool:
        return self.code.minimum_cover(web_bar.diameter).value <= self.member.cover * (1 + 1e-9)

    def within(self, stirrup: float, mesh: float = 0.0) -> "BarSpace":
        """The space inside stirrups of this diameter, and between side bars of that."""
        space = copy.copy(self)
        space._enclose(stirrup, mesh)
        return space

    def inset(self, distance: float) -> Outline:
        """The concrete that is at least so far from every face."""
        if (key := round(distance, 6)) not in self._cores:
            self._cores[key] = Outline(self.outline.region.buffer(PLAY - distance))
            shapely.prepare(self._cores[key].region)
        return self._cores[key]

    @property
    def core(self) -> Outline:
        """The concrete in which main bars may lie."""
        return self.inset(self.cover)

    def rounded_up(self, length: float, steps: int = 1) -> float:
        step = steps * self.step
        return step * math.ceil(length / step - 1e-6)

    def rounded_down(self, length: float) -> float:
        return self.step * math.floor(length / self.step + 1e-6)

    def _web_size(self) -> BarSize:
        """The smallest that gives the minimum mesh at two thirds of the widest spacing."""
        spacing = self.member.case.design.web_spacing or 2 / 3 * self.rule.spacing.value
        ratio = self.code.minimum_web(self.thickness).vertical
        area = ratio * self.thickness * spacing / self.curtains
        covered = [size for size in self.table if self.has_cover(size)] or list(self.table)
        return next((size for size in covered if size.area >= area), covered[-1])

    @cached_property
    def usual_stirrup(self) -> BarSize:
        """The largest that the search leaves room for."""
        if self.member.case.design.web_bar:
            return self.web_size
        largest = next(size for thickness, size in USUAL_STIRRUPS if self.thickness <= thickness)
        sizes = [size for size in self.table if size.diameter <= largest and self.has_cover(size)]
        return max([*sizes, self.web_size], key=lambda size: size.diameter)

    def leg_counts(self, diameter: float) -> list[int]:
        """The numbers of legs that a set of closed stirrups may have."""
        width = self.thickness - 2 * self.member.cover - diameter
        fewest = self.fewest_across(width + 2 * diameter)  # inner legs give way to the main bars
        widest = self.code.leg_share * DEPTH_RATIO * self.member.size
        fewest = max(fewest, math.ceil(width / widest - 1e-9) + 1)
        fewest += fewest % 2
        return list(range(fewest, max(int(width / CLOSEST_LEGS) + 1, fewest) + 1, 2))[:3]

    def fewest_across(self, width: float) -> int:
        """The bars that span this width at the code's widest spacing."""
        return max(math.ceil(width / self.code.maximum_spacing_across().value - 1e-9), 1) + 1

    def closest(self, diameter: float) -> float:
        """Between the centres of two parallel bars."""
        return diameter + self.code.clear_gap(diameter)

    def most_per_layer(self, size: BarSize) -> int:
        gap = self.code.clear_gap(size.diameter)
        most = math.floor((self.width + gap) / (size.diameter + gap) + 1e-9)
        return min(most, 2) if self.curtains == 1 else most

    def layout(self, size: BarSize, per_layer: int, layers: int) -> BarGroup:
        spacing = (self.width - size.diameter) / (per_layer - 1) if per_layer > 1 else math.inf
        return BarGroup(size, per_layer, layers, self.closest(size.diameter), spacing)

    def depth(self, layout: BarGroup) -> float:
        """The minimum distance from the group's axis to a face beside it."""
        return max(self.cover + layout.half_height, self.end_depth(layout))

    def end_depth(self, layout: BarGroup) -> float:
        """The minimum distance from the group's axis to any face, even one that it points at."""
        return max(self.cover + layout.size.diameter / 2, self.crowded_depth(layout.area))

    def crowded_depth(self, area: float) -> float:
        """The distance to a face at which this steel fills as much of its tie as it may."""
        inside = max(self.thickness - 2 * self.member.cover, 1e-9)
        return self.member.cover + area / (2 * DENSEST * inside)

    def layouts(self, area: float, fewest: int = 2) -> list[BarGroup]:
        """The groups with that area, and with `fewest` bars in a layer if so many fit.

        Where no bar fits the thickness, the smallest is offered, so that a check can say so.
        """
        fitting = [size for size in self.sizes if self.most_per_layer(size) > 0]
        fewest = max(fewest, self.fewest_across(self.width - SMALLEST_TIE_BAR))
        found = []
        for size in fitting or self.sizes[:1]:
            most = max(self.most_per_layer(size), 1)
            count = max(math.ceil(area / size.area - 1e-9), 1)
            for per_layer in range(min(fewest, most), most + 1):
                found.append(self.layout(size, per_layer, math.ceil(count / per_layer)))
        return found

    @property
    def usual_sizes(self) -> list[BarSize]:
        largest = min(USUAL_TIE_BAR, self.thickness / BARS_IN_THICKNESS)
        fitting = [size for size in self.sizes if self.most_per_layer(size) > 0]
        return [size for size in fitting if size.diameter <= largest] or self.sizes[:1]

    def bond(self, layout: BarGroup, clearance: float, cast_below: float, use: float) -> Bond:
        """`clearance` runs from the group's axis to the nearest face."""
        diameter = layout.size.diameter
        side = (self.thickness - (self.width if layout.per_layer > 1 else diameter)) / 2
        side = max(side, 0.1 * diameter)
        spacing = min(layout.spacing, layout.pitch if layout.layers > 1 else math.inf)
        edge = max(clearance - layout.half_height, min(self.cover, clearance))
        return Bond(
            diameter, min(side, edge), side, spacing, cast_below, use, edge, end_cover=self.cover
        )
