"""Inner layers that stop between two ties of one line, as top bars do between two columns.

The layer at the face runs through. The others go a full development length past each tie.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.checks.model import Check, CheckKind
from eso.checks.ties import minimum_check
from eso.member.outline import left_of
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.groups import Group
from eso.reinforcement.lines import Straight
from eso.reinforcement.model import Bar, Termination
from eso.reinforcement.placing import legs_of
from extract.truss import Floats

SHORTEST_GAP = 1500.0  # mm: a shorter one is not worth two more bars


def curtailed(site: Site, group: Group, subject: str) -> tuple[list[Bar], list[Check]]:
    """The group's bars, and a check of the length by which those that stop pass their ties."""
    layers, checks = [[bar] for bar in group.bars], []
    for leg in group.task.line.legs if len(layers) > 1 else ():
        sides = {bool(face.inward @ left_of(leg.direction) > 0) for face in leg.faces}
        if len(sides) != 1:
            continue
        inner = layers[1:] if sides.pop() else layers[:-1]
        bond = site.bond(group.space, group.layout, leg.ends.mean(axis=0), leg.direction)
        length = site.development(bond)
        past = group.space.rounded_up(length.value, 10)
        for start, stop in _gaps(site, leg):
            if stop - start - 2 * past < SHORTEST_GAP:
                continue
            for pieces in inner:
                pieces[-1:] = _parted(pieces[-1], leg, start + past, stop - past)
            title = "length of its inner layers beyond the tie"
            members = leg.members[:1]
            check = minimum_check(site.member, subject, title, length, past, "length", "l", members)
            checks.append(replace(check, kind=CheckKind.ANCHORAGE))
    return [bar for pieces in layers for bar in pieces], checks[:1]


def _gaps(site: Site, leg: Straight) -> Iterator[tuple[float, float]]:
    """From the end of each tie to the start of the next, along the leg."""
    spans = sorted(sorted(leg.local(site.placed.ends[m])[:, 0].tolist()) for m in leg.members)
    reached = itertools.accumulate((stop for _, stop in spans), max)
    return zip(reached, (start for start, _ in spans[1:]), strict=False)


def _parted(bar: Bar, leg: Straight, start: float, stop: float) -> list[Bar]:
    """Without the stretch between two distances along the leg, if it is straight there."""
    local = leg.local(legs_of(bar.points))
    is_along = (local[:, 0, 0] < start) & (local[:, 1, 0] > stop)
    if not is_along.any():
        return [bar]
    k = int(np.where(is_along, np.abs(local[:, 0, 1]), np.inf).argmin())

    def at(distance: float) -> Floats:
        return bar.points[k] + (distance - local[k, 0, 0]) * leg.direction

    before, after = [*bar.points[: k + 1], at(start)], [at(stop), *bar.points[k + 1 :]]
    first, last = (bar.ends[0], Termination()), (Termination(), bar.ends[1])
    return [
        replace(bar, points=np.array(before), radii=bar.radii[:k], ends=first),
        replace(bar, points=np.array(after), radii=bar.radii[k:], ends=last),
    ]
