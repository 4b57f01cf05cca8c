"""The ways to place a group of bars in the member's thickness, and the room that each needs."""

import copy
import math
from dataclasses import dataclass, replace
from functools import cached_property

from eso.codes.bar_sizes import TABLES, BarSize, find_size
from eso.codes.base import Bond
from eso.member.model import Member
from eso.member.outline import Outline

THIN = 125.0  # mm: up to this thickness, one central curtain of web bars is usual
SMALLEST_TIE_BAR = 9.5  # mm: smaller bars are too flimsy for main steel
LARGEST_TIE_BAR = 36.0  # mm: larger bars may not be lapped
USUAL_TIE_BAR = 32.5  # mm: the search leaves room for bars no larger, which anchor more easily
BARS_IN_THICKNESS = 6  # a usual bar is at most the thickness over this
OPEN = 3.0  # diameters between centres, at which bars bond better and may have heads
DENSEST = 0.5  # share of a tie's section, inside the cover, that bars may fill
LARGEST_STIRRUP = 16.0  # mm: a hook round another bar anchors no larger one
STIRRUP_PITCH = 50.0  # mm between the stirrups of one tie
MOST_STIRRUPS = 8  # in one tie: a wider band is no longer a line
PLAY = 0.05  # mm by which the arcs and extensions of bars, drawn as chords, may touch the cover
DEPTH_RATIO = 0.9  # effective depth over depth, until a truss shows it to be less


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
    def label(self) -> str:
        return f"{self.count} {self.size.name}"


class BarSpace:
    """The web bars that enclose the ties, and the space that they leave."""

    def __init__(self, member: Member) -> None:
        self.member, self.code = member, member.code
        options, us = member.case.design, member.case.units == "US"
        self.table = TABLES[options.bar_sizes or ("US" if us else self.code.bars)]
        self.rule = self.code.web_rule(member.thickness, DEPTH_RATIO * member.size)
        self.curtains = 1 if member.thickness <= THIN and not self.rule.each_face else 2
        self.web_size = find_size(options.web_bar or "") or self._web_size()
        # Two curtains are closed round the ties; a central one passes between their bars.
        self.cover = member.cover + (self.web_size.diameter if self.curtains == 2 else 0.0)
        self.width = member.thickness - 2 * self.cover
        fixed = find_size(options.tie_bar or "")
        main = [s for s in self.table if SMALLEST_TIE_BAR <= s.diameter <= LARGEST_TIE_BAR]
        self.sizes = [fixed] if fixed else main

    @cached_property
    def core(self) -> Outline:
        """The concrete in which main bars may lie."""
        return Outline(self.member.concrete.region.buffer(PLAY - self.cover))

    @cached_property
    def covered(self) -> Outline:
        """The concrete in which any steel may lie."""
        return Outline(self.member.concrete.region.buffer(-self.member.cover))

    @cached_property
    def inner(self) -> "BarSpace":
        """The cage for sloping bars, which cross the horizontal web bars and so lie inside them."""
        inner = copy.copy(self)
        inner.width -= 2 * self.web_size.diameter * (self.curtains == 2)
        return inner

    def _web_size(self) -> BarSize:
        """The smallest that gives the least mesh at two thirds of the widest spacing."""
        spacing = self.member.case.design.web_spacing or 2 / 3 * self.rule.spacing.value
        ratio = self.code.minimum_web(self.member.thickness).vertical
        area = ratio * self.member.thickness * spacing / self.curtains
        return next((size for size in self.table if size.area >= area), self.table[-1])

    def most_per_layer(self, size: BarSize) -> int:
        gap = self.code.clear_gap(size.diameter)
        most = math.floor((self.width + gap) / (size.diameter + gap) + 1e-9)
        return min(most, 2) if self.curtains == 1 else most

    def layout(self, size: BarSize, per_layer: int, layers: int) -> BarGroup:
        pitch = size.diameter + self.code.clear_gap(size.diameter)
        spacing = (self.width - size.diameter) / (per_layer - 1) if per_layer > 1 else math.inf
        return BarGroup(size, per_layer, layers, pitch, spacing)

    def depth(self, layout: BarGroup) -> float:
        """The least distance from the group's axis to a face beside it."""
        return max(self.cover + layout.half_height, self.end_depth(layout))

    def end_depth(self, layout: BarGroup) -> float:
        """The least distance from the group's axis to any face, even one that it points at."""
        inside = max(self.member.thickness - 2 * self.member.cover, 1e-9)
        crowded = self.member.cover + layout.area / (2 * DENSEST * inside)
        return max(self.cover + layout.size.diameter / 2, crowded)

    def layouts(self, area: float, sizes: list[BarSize] | None = None) -> list[BarGroup]:
        """For each size, the groups with that area in the fewest layers and in up to two more.

        Where no bar fits the thickness, the smallest is offered, so that a check can say so.
        """
        fitting = [size for size in sizes or self.sizes if self.most_per_layer(size) > 0]
        found = []
        for size in fitting or self.sizes[:1]:
            most = max(self.most_per_layer(size), 1)
            count = max(math.ceil(area / size.area - 1e-9), 1)
            fewest = math.ceil(count / most)
            for layers in range(fewest, fewest + 3):
                per_layer = max(math.ceil(count / layers), min(most, 2))
                if layers == fewest or per_layer * (layers - 1) < count:
                    found.append(self.layout(size, per_layer, layers))
        return found

    def open_layouts(self, area: float) -> list[BarGroup]:
        """For each size, the group whose bars stand far enough apart both ways to take heads."""
        found = []
        for size in self.sizes:
            pitch, count = OPEN * size.diameter, max(math.ceil(area / size.area - 1e-9), 2)
            most = min(
                math.floor((self.width - size.diameter) / pitch) + 1, self.most_per_layer(size)
            )
            if most > 1 and count > most:
                layers = math.ceil(count / most)
                close = self.layout(size, math.ceil(count / layers), layers)
                if pitch > close.pitch:
                    found.append(replace(close, pitch=pitch))
        return found

    def stirrup_layouts(self, area: float) -> list[BarGroup]:
        """Bands of small bars with two or four legs."""
        found = []
        for size in (size for size in self.sizes if size.diameter <= LARGEST_STIRRUP):
            for legs in (legs for legs in (2, 4) if legs <= self.most_per_layer(size)):
                layers = max(math.ceil(area / (legs * size.area) - 1e-9), 1)
                close = self.layout(size, legs, layers)
                if self.curtains == 2 and 1 < layers <= MOST_STIRRUPS:
                    pitch = max(close.pitch, self.code.either(STIRRUP_PITCH, 2.0))
                    found.append(replace(close, pitch=pitch))
        return found

    @cached_property
    def usual_sizes(self) -> list[BarSize]:
        largest = min(USUAL_TIE_BAR, self.member.thickness / BARS_IN_THICKNESS)
        fitting = [size for size in self.sizes if self.most_per_layer(size) > 0]
        return [size for size in fitting if size.diameter <= largest] or self.sizes[:1]

    def bond(self, layout: BarGroup, clearance: float, cast_below: float, use: float) -> Bond:
        """`clearance` runs from the group's axis to the nearest face."""
        diameter = layout.size.diameter
        side = self.cover if layout.per_layer > 1 else (self.member.thickness - diameter) / 2
        side = max(side, 0.1 * diameter)
        spacing = min(layout.spacing, layout.pitch if layout.layers > 1 else math.inf)
        edge = max(clearance - layout.half_height, 0.0)
        return Bond(diameter, min(side, edge), side, spacing, cast_below, use, edge)
