"""Standard hooks in the plane of the member, with the stirrups that they need."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.reinforcement.anchorage.base import LONGEST_BEND, Approach, BarEnd
from eso.reinforcement.links import along_bond, round_hooks
from eso.reinforcement.model import Termination
from extract.truss import Floats

SETBACKS = 8  # places tried for a hook, each a bar further from the face


def hook(bars: Approach) -> BarEnd | None:
    """Without stirrups if the code allows, else with them."""
    bare = None if bars.code.hook_needs_links(bars.bond) else _hook(bars, linked=False)
    return bare or (_hook(bars, linked=True) if bars.code.link_clause else None)


def _hook(bars: Approach, linked: bool) -> BarEnd | None:
    """The first that keeps clear of other bars or, if none does, the first."""
    crowded = None
    for found in _hooks(bars, linked):
        if not bars.is_crowded(found.tails):
            return found
        crowded = crowded or replace(found, is_crowded=True)
    return crowded


def _hooks(bars: Approach, linked: bool) -> Iterator[BarEnd]:
    end, radius = bars.end, bars.code.bend_radius(bars.diameter)
    lost = (bars.layout.layers - 1) * bars.space.closest(bars.diameter)
    developed = bars.developed("hook", bars.reach, lost, replace(bars.bond, linked=linked))
    if developed is None:
        return
    length, best = developed
    earliest = max(-LONGEST_BEND * end.length, end.straight) + lost + radius + bars.diameter
    nearest = max(min(bars.shortest(length.value, lost), length.value + lost - end.ahead), earliest)
    nearest = max(nearest, lost + bars.diameter / 2 - end.furthest_back)
    steps = np.arange(SETBACKS) * bars.space.rounded_up(bars.diameter)
    stops = np.concatenate([best - steps, best + steps[1:]])
    stops = stops[(stops >= nearest - 1e-6) & (stops <= bars.reach + 1e-6)]
    turns = (90, 180) if bars.layout.layers == 1 and end.corners > 1 else (90,)
    for turn, side in ((turn, side) for side in bars.sides for turn in turns):
        for stop in stops.tolist():
            available = bars.available(stop, lost)
            tails = _tails(bars, stop, side, turn, radius)
            if available < length.value * (1 - 1e-9) or not bars.has_cover(tails, radius):
                continue
            stretch = np.array([bars.point(stop), bars.point(stop - lost - length.value)])
            stirrups = (round_hooks if linked else along_bond)(bars.space, bars.layout, stretch)
            if stirrups and not stirrups.is_possible(bars.site.plan):
                return
            start = stop - lost - radius - bars.diameter
            anchorage = replace(bars.anchorage("hook", length.value, available, start), hook=turn)
            proof = bars.proof(length, available)
            yield BarEnd(anchorage, tails, Termination("hook"), proof, radius, None, stirrups)


def _tails(bars: Approach, stop: float, side: int, turn: int, radius: float) -> tuple[Floats, ...]:
    """`stop` is the outside of the outermost hook."""
    corners, _ = bars.corners(stop - bars.diameter / 2, side, 90.0)
    bend, aside = radius + bars.diameter / 2, side * bars.left
    outside = bars.space.rounded_up(
        radius + bars.diameter + bars.code.hook_tail(bars.diameter, turn), 2
    )
    tail = outside - bars.diameter / 2
    if turn == 90:
        steps = np.array([0 * aside, tail * aside])
    else:
        steps = np.array(
            [0 * aside, 2 * bend * aside, 2 * bend * aside - tail * bars.end.direction]
        )
    return tuple(corner + steps for corner in corners)
