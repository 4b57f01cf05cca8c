"""Stirrups that confine a stretch of main bars: at hooks, at laps, and along compression bars.

In a beam or a column the web's own stirrups close up there. Elsewhere the bars get small ones of
their own.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.checks.model import Check
from eso.checks.ties import minimum_check
from eso.codes.bar_sizes import BarSize
from eso.codes.base import Provision
from eso.member.outline import left_of, unit
from eso.reinforcement.faces import axis_of
from eso.reinforcement.model import Bar, Termination
from eso.reinforcement.placing import alongside, spread
from eso.reinforcement.spacing import Want, rarity
from eso.reinforcement.web import WebLine, WebPlan
from extract.truss import Floats

HOOK_SPACING = 3.0  # diameters of the hooked bars, the widest
HOOK_SHARE = 0.4  # area of all the legs over that of the hooked bars
LAP_SPACING = 150.0  # mm, the widest (EN 1992-1-1 Figure 8.9)
LAP_THIRDS = 1.5  # on the area of a lap's bars, which is all wanted in its two outer thirds
MINIMUM_GAP = 19.0  # mm between stirrups, for the aggregate to pass
PHASES = 6  # places tried for the first stirrup, so that all of them miss the mesh
CLOSER = 5  # and spacings
CLOSED = (Termination("closed"), Termination("closed"))


@dataclass(frozen=True, eq=False)
class Confinement:
    title: str
    minimum: Provision  # area along the stretch
    of_one_leg: bool  # only one leg of each stirrup counts
    widest: float
    stretch: Floats  # (2, 2), on the axis of the bars
    sides: tuple[float, float]  # of the bars' outer surfaces, to the left of that axis
    space: BarSpace

    @property
    def length(self) -> float:
        return float(np.hypot(*(self.stretch[1] - self.stretch[0])))

    def want(self, plan: WebPlan) -> Want | None:
        """None if the web has no closed stirrups round these bars."""
        along = axis_of(unit(self.stretch[1] - self.stretch[0]))
        if along is None:
            return None
        middle = self.stretch.mean(axis=0)
        span = float(middle[1 - along]) - 1, float(middle[1 - along]) + 1
        if plan.closed_cell(1 - along, float(middle[along]), span) is None:
            return None
        low, high = sorted(self.stretch[:, along].tolist())
        area, leg_area = (0.0, self.minimum.value) if self.of_one_leg else (self.minimum.value, 0.0)
        largest = self.space.stirrup
        return Want(1 - along, (low, high), span, area, leg_area, 0.0, self.widest, largest)

    def is_possible(self, plan: WebPlan) -> bool:
        want = self.want(plan)
        if want is None:
            return bool(self.own_stirrups([]))
        cell = plan.closed_cell(want.axis, float(np.mean(want.places)), want.span)
        assert cell is not None
        return bool(plan.patterns_of(cell).meeting(want).any())

    def own_stirrups(self, web: Sequence[WebLine]) -> list[Bar]:
        """The lightest that will do, a little closer for their area or to miss the mesh.

        None will do if they would lack cover or stand too close, or if the mesh is central.
        """
        space, first = self.space, list[Bar]()
        widest = max(space.rounded_down(min(self.widest, self.length / 2)), space.step)
        for spacing in (widest - k * space.step for k in range(CLOSER) if k * space.step < widest):
            sets = math.ceil(self.length / spacing - 1e-9)
            lightest = self._lightest(spacing, sets, web)
            if lightest is None or space.curtains == 1:
                continue
            size, legs = lightest
            lines, clear = self._lines(size.diameter, spacing, sets, web)
            across = spread(legs, space.thickness / 2 - space.member.cover - size.diameter / 2)
            bars = [_stirrup(size, line, across) for line in lines]
            if not bars or clear >= size.diameter:
                return bars or first
            first = first or bars
        return first

    def _lightest(
        self, spacing: float, sets: int, web: Sequence[WebLine]
    ) -> tuple[BarSize, int] | None:
        """Their size, which is no less than the web's if that fits, and their legs."""
        space = self.space
        largest = min(max(space.stirrup, space.web_size.diameter), spacing - MINIMUM_GAP + PLAY)
        fitting = [size for size in space.table if size.diameter <= largest]
        usual = min((line.size.diameter for line in web), default=space.web_size.diameter)
        sizes = [size for size in fitting if size.diameter >= usual] or fitting[-1:]
        for choices, size in itertools.product((1, 2, 3), sorted(sizes, key=rarity)):
            legs = space.leg_counts(size.diameter)[:choices][-1]
            if sets * size.area * (1 if self.of_one_leg else legs) >= self.minimum.value:
                return size, legs
        return None

    def _lines(
        self, diameter: float, spacing: float, sets: int, web: Sequence[WebLine]
    ) -> tuple[Floats, float]:
        """Deep enough to be bent, towards whichever side has the cover; none if neither has.

        With them comes their least distance from the mesh.
        """
        along, space = unit(self.stretch[1] - self.stretch[0]), self.space
        sides = np.array(self.sides) + np.array([-0.5, 0.5]) * diameter
        lacking = max(space.code.link_tail(diameter) + 5 * diameter - np.ptp(sides), 0.0)
        mesh = np.reshape([line.points for line in web], (-1, 2, 2))
        core = space.inset(space.member.cover + diameter / 2 - PLAY).region
        best, widest = np.empty((0, 2, 2)), -1.0
        for grown in ([-0.5, 0.5], [-1.0, 0.0], [0.0, 1.0]):
            for phase in (
                (np.arange(PHASES)[::-1] + 0.5) / PHASES * (self.length - (sets - 1) * spacing)
            ):
                centres = self.stretch[0] + np.outer(phase + np.arange(sets) * spacing, along)
                lines = centres[:, None] + np.outer(
                    sides + lacking * np.array(grown), left_of(along)
                )
                if not core.covers(shapely.multilinestrings(lines)):
                    continue
                near = (alongside(line, mesh) for line in lines if len(mesh))
                clear = min(
                    (np.abs(s[shared > 0]).min(initial=spacing) for s, shared in near),
                    default=spacing,
                )
                if clear > widest:
                    best, widest = lines, clear
                if clear > 2 * diameter:
                    return best, widest
            if len(best):
                break
        return best, widest

    def provided(self, stirrups: Sequence[Bar]) -> tuple[float, float]:
        """The area of those that cross the stretch, and the widest gap that they leave in it."""
        along = unit(self.stretch[1] - self.stretch[0])
        axis = shapely.linestrings(self.stretch)
        crossing = [b for b in stirrups if axis.dwithin(shapely.linestrings(b.points), 1e-3)]
        places = np.sort([(bar.points.mean(axis=0) - self.stretch[0]) @ along for bar in crossing])
        area = sum(bar.area * (1 if self.of_one_leg else bar.count) for bar in crossing)
        return area, float(np.diff([0.0, *places, self.length]).max())

    def is_met(self, stirrups: Sequence[Bar]) -> bool:
        area, gap = self.provided(stirrups)
        return area >= self.minimum.value * (1 - 1e-9) and gap <= self.widest + 1e-6

    def check(self, subject: str, members: tuple[int, ...], stirrups: Sequence[Bar]) -> Check:
        member, (area, gap) = self.space.member, self.provided(stirrups)
        remedy = "They have no room: thicken the member, or move the tie further from the face."
        if gap > self.widest + 1e-6:
            spacing = Provision(gap, self.minimum.clause, "s", member.length(gap))
            return minimum_check(
                member,
                subject,
                self.title,
                spacing,
                self.widest,
                "length",
                "s,max",
                members,
                remedy,
            )
        return minimum_check(
            member, subject, self.title, self.minimum, area, "area", "Ast", members, remedy
        )


def _stirrup(size: BarSize, line: Floats, across: tuple[float, ...]) -> Bar:
    return Bar("L", "stirrup", size.name, size.diameter, size.area, line, (), CLOSED, across)


def _sides(layout: BarGroup, aside: float = 0.0) -> tuple[float, float]:
    return min(aside, 0.0) - layout.half_height, max(aside, 0.0) + layout.half_height


def _words(space: BarSpace, what: str, stretch: Floats) -> str:
    return f"{space.code.stirrup_word}s {what} near {space.member.place(stretch.mean(axis=0))}"


def round_hooks(space: BarSpace, layout: BarGroup, stretch: Floats) -> Confinement:
    """`stretch` runs from the hook back over its development length. They serve its bond too."""
    area = space.member.text(layout.area, "area")
    minimum = Provision(
        HOOK_SHARE * layout.area, space.code.link_clause, "0.4 Ahs", f"0.4 × {area}"
    )
    title, widest = _words(space, "round its hooks", stretch), HOOK_SPACING * layout.size.diameter
    if (bond := along_bond(space, layout, stretch)) and bond.minimum.value > minimum.value:
        minimum = bond.minimum
    return Confinement(title, minimum, False, widest, stretch, _sides(layout), space)


def along_bond(space: BarSpace, layout: BarGroup, stretch: Floats) -> Confinement | None:
    """What the code asks for wherever bars of a high strength are developed or lapped."""
    rule = space.code.confining_steel(layout.size.diameter, layout.per_layer)
    if rule is None:
        return None
    length = float(np.hypot(*(stretch[1] - stretch[0])))
    numbers = f"{rule.substituted} × {space.member.length(length)}"
    minimum = Provision(rule.value * length, rule.clause, f"{rule.formula} × l", numbers)
    title = _words(space, "that confine its bond", stretch)
    return Confinement(title, minimum, False, 2 * LAP_SPACING, stretch, _sides(layout), space)


def across_lap(space: BarSpace, layout: BarGroup, stretch: Floats) -> Confinement | None:
    """They serve the bond of bars of a high strength too, for which each has two legs or more."""
    rule = space.code.lap_rule(layout.size.diameter, layout.size.area, layout.layers).transverse
    bond = along_bond(space, layout, stretch)
    if rule is None:
        return bond
    minimum = Provision(
        LAP_THIRDS * rule.value,
        rule.clause,
        f"1.5 × {rule.formula}",
        f"1.5 × {rule.substituted}",
        rule.unconfirmed,
    )
    if bond and (both := bond.minimum).value / 2 > minimum.value:
        words = f"{both.formula} / 2", f"{both.substituted} / 2"
        minimum = Provision(both.value / 2, both.clause, *words, rule.unconfirmed)
    title, widest = _words(space, "across its lap", stretch), space.code.either(LAP_SPACING, 6.0)
    return Confinement(title, minimum, True, widest, stretch, _sides(layout), space)


def round_compression_bars(space: BarSpace, layout: BarGroup, axis: Floats) -> list[Bar]:
    """At the spacing of ACI 318 23.6.3, with two legs for each four bars of a layer."""
    size, along = space.web_size, unit(axis[1] - axis[0])
    height = 2 * layout.half_height + size.diameter
    spacing = min(16 * layout.size.diameter, 48 * size.diameter, space.thickness, 2 * height)
    spacing = max(2 * space.rounded_down(spacing / 2), 2 * space.step)
    gaps = max(int(np.hypot(*(axis[1] - axis[0])) / spacing), 1)
    centres = axis.mean(axis=0) + np.outer((np.arange(gaps + 1) - gaps / 2) * spacing, along)
    lines = centres[:, None] + np.outer([-height / 2, height / 2], left_of(along))
    legs = max(2 * math.ceil(layout.per_layer / 4), space.leg_counts(size.diameter)[0])
    across = spread(legs, space.thickness / 2 - space.member.cover - size.diameter / 2)
    core = space.inset(space.member.cover + size.diameter / 2 - PLAY).region
    covered = lines[shapely.covers(core, shapely.linestrings(lines))]
    return [_stirrup(size, line, across) for line in covered]
