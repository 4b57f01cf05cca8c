"""What is asked of one line of main bars, and the group of bars that answers it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.model import Check
from eso.codes.base import Provision
from eso.reinforcement import shapes
from eso.reinforcement.anchorage.base import BarEnd, End
from eso.reinforcement.face_bars import face_bar_size
from eso.reinforcement.lines import BarLine
from eso.reinforcement.model import Bar, Bend, Termination
from extract.truss import Floats


@dataclass(frozen=True, eq=False)
class Task:
    """A line, and what its bars must give."""

    line: BarLine
    area: float
    thickness: float
    credits: dict[int, float]  # by member: the mesh and the case's bars, less what others take
    fewest: int = 2  # in a layer, for each leg of the stirrups to hold a bar
    forces: tuple[float, float] = (0.0, 0.0)  # at its two ends, if it follows no tie
    subject: str = ""  # what such a line serves
    is_compact: bool = False  # its ends keep out of other bars


@dataclass(frozen=True, eq=False)
class Group:
    task: Task
    space: BarSpace
    layout: BarGroup
    axis: Floats  # (legs + 1, 2), from the first node to the last
    bends: tuple[tuple[Bend, Provision], ...]  # each with its minimum radius
    ends: tuple[End, End]
    endings: tuple[BarEnd, BarEnd]
    bars: tuple[Bar, ...]  # one for each layer, from the right
    service: tuple[Check, ...] = ()
    free_lanes: int | None = None  # between the bars that it crosses, if they are too few
    is_lapped: bool = False  # it has room for laps side by side
    shuts_out_legs: bool = False  # the inner legs of the stirrups cannot pass it

    @property
    def is_blocked(self) -> bool:
        return self.free_lanes is not None

    @property
    def is_sound(self) -> bool:
        return self.holds and not (self.plates or self.is_blocked)

    @property
    def is_flimsy(self) -> bool:
        return self.layout.size.diameter < face_bar_size(self.space).diameter

    @property
    def is_simple(self) -> bool:
        """One layer, with no more than standard hooks."""
        plain = ("straight", "starter", "hook")
        return self.layout.layers == 1 and all(e.anchorage.kind in plain for e in self.endings)

    @cached_property
    def length(self) -> float:
        return max(shapes.curved_length(b.points, b.radii, b.diameter) for b in self.bars)

    @property
    def holds(self) -> bool:
        return all(e.proof.holds for e in self.endings) and all(c.ok for c in self.service)

    @property
    def plates(self) -> int:
        return sum(end.anchorage.kind == "plate" for end in self.endings)


@dataclass(frozen=True)
class Sharing:
    """How the groups of bars that cross one another share the thickness."""

    filled: float = 1.0  # share of the width that a layer may fill, if that can be helped
    plane: float = (
        0.0  # if not zero, all bars are in pairs, and level ones lie this much further in
    )

    def is_dense(self, space: BarSpace, layout: BarGroup) -> bool:
        if self.plane:
            return layout.per_layer > 2 or layout.size.diameter > self.plane
        return layout.per_layer * layout.size.diameter > self.filled * space.width


def _termination(end: BarEnd, layer: int, aside: float) -> Termination:
    if layer in end.plain:
        return Termination()
    return replace(end.termination, aside=aside) if end.anchorage.plate else end.termination


def layers_of(
    layout: BarGroup, axis: Floats, radii: list[float], first: BarEnd, last: BarEnd
) -> tuple[Bar, ...]:
    """Each layer as a bar. The first end faces the other way, so its tails are in reverse."""
    size, bars = layout.size, []
    for layer, offset in enumerate(layout.offsets):
        back = layout.layers - 1 - layer
        head, tail = first.tails[back], last.tails[layer]
        points = np.vstack([head[::-1], shapes.offset(axis, offset)[1:-1], tail])
        inside = (*[first.radius] * (len(head) - 1), *radii, *[last.radius] * (len(tail) - 1))
        ends = _termination(first, back, offset), _termination(last, layer, -offset)
        bars.append(Bar("T", "main", size.name, size.diameter, size.area, points, inside, ends, ()))
    return tuple(bars)
