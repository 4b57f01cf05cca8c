"""Bars that turn at a wide radius at their last node, and are developed round the bend."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.codes.base import Provision
from eso.member.outline import angle_between, cross
from eso.reinforcement.anchorage.base import LONGEST_BEND, Approach, BarEnd
from eso.reinforcement.links import along_bond
from eso.reinforcement.model import Termination
from extract.truss import Floats

TURNS = (20.0, 135.0)  # degrees, the smallest and the largest
SHORTEST_LEG = 12.0  # diameters
NEAREST_FACES = 3  # along which a leg is tried
SETBACKS = 7  # places tried for the corner, from the furthest back
FURTHEST_BACK = 150.0  # mm before the node, for a corner that must pass inside other bars

LEGS = (
    "Bars with no room for a hook are bent at the radius of a curved-bar node, for the stress that "
    "is left in them there, and are developed along the bend and the leg beyond as straight bars."
)


def bend(bars: Approach) -> BarEnd | None:
    """The first that keeps clear of other bars or, if none does, the first."""
    crowded = None
    for found in _bends(bars):
        if not bars.is_crowded(found.tails):
            return found
        crowded = crowded or replace(found, is_crowded=True)
    return crowded


def _bends(bars: Approach) -> Iterator[BarEnd]:
    end, bond = bars.end, replace(bars.bond, pressure=0.0)
    if bars.reach <= 0 or end.corners < 1:
        return
    widest = bars.code.node_bend_radius(bars.layout.area, bars.space.thickness, bond).value
    furthest = bars.reach - bars.diameter / 2
    if not end.is_tip:
        furthest = min(furthest, max(end.behind + widest + 2 * bars.half, end.onward))
    step = max(bars.space.rounded_up(bars.diameter), (furthest + bars.half) / (SETBACKS - 1))
    stops = furthest - step * np.arange(SETBACKS + 2)
    for turn, onward in _ways(bars):
        length, before = _development(bars, onward)
        side = 1 if cross(end.direction, onward) > 0 else -1
        lost = bars.corners(0.0, side, turn)[1]
        earliest = _earliest(bars, onward, lost)
        for stop in stops[stops >= max(-FURTHEST_BACK, lost - end.furthest_back)].tolist():
            # A corner that is further back has more stress left, and a longer leg.
            rounded = _radius(bars, stop - lost, turn, earliest, before)
            if rounded is None:
                break
            corners = bars.corners(stop, side, turn)[0]
            found = _bent(bars, corners, onward, length, length.value / before, rounded)
            if bars.has_cover(found.tails, found.radius):
                if found.confinement is None or found.confinement.is_possible(bars.site.plan):
                    yield found
            elif _is_too_long(bars, found, onward):
                break


def _is_too_long(bars: Approach, found: BarEnd, onward: Floats) -> bool:
    """Whether a leg runs into a face that the bars before the bend run along."""
    corner, tip = found.tails[0]
    core, back = bars.space.core, corner - bars.end.ahead * bars.end.direction
    room = max(core.reach(corner, onward), core.reach(back, onward))
    return bool(0 < room < np.hypot(*(tip - corner)))


def _ways(bars: Approach) -> list[tuple[float, Floats]]:
    """Along the nearest faces, or square to the bars. Those round the struts come first."""
    concrete, direction = bars.member.concrete, bars.end.direction
    near = np.argsort(concrete.distances(bars.end.at), kind="stable")[:NEAREST_FACES]
    ways = {}
    for onward in (
        sign * line for line in [*concrete.directions[near], bars.left] for sign in (1, -1)
    ):
        turn = angle_between(direction, onward)
        if TURNS[0] <= turn <= TURNS[1]:
            is_away = cross(direction, onward) * bars.sides[0] < 0
            ways[is_away, round(abs(turn - 90), 3), turn > 90] = (turn, onward)
    return [ways[key] for key in sorted(ways)]


def _earliest(bars: Approach, onward: Floats, lost: float) -> float:
    """Where the innermost layer may begin to bend, which is `lost` before the outermost.

    The outermost is straight over the inner quarter of a plate, or the corner would be left bare.
    Round the struts, the bend is the node itself. Otherwise the bars stay on their axis to the
    critical section.
    """
    end = bars.end
    if bars.is_seated:
        return max(-end.behind / 2 - lost, -end.ahead, end.straight)
    side = cross(end.direction, onward)
    encloses = (
        cross(end.direction, bars.thrust) * side > 0 and cross(onward, bars.thrust) * side >= 0
    )
    return -LONGEST_BEND * end.length if encloses else -end.ahead


def _development(bars: Approach, onward: Floats) -> tuple[Provision, float]:
    """The length in the leg, and that before it, which is no less, as of bars that are cast high.

    The leg may lie as near a face as bars can.
    """
    bond = bars.site.bond(bars.space, bars.layout, bars.end.at, onward, bars.use)
    below = math.inf if abs(onward[0]) > abs(onward[1]) > 1e-3 else bond.cast_below
    bond = replace(
        bond,
        cover=min(bond.cover, bars.space.cover),
        spacing=min(
            bond.spacing, bars.space.closest(bars.diameter) if bars.layout.layers > 1 else math.inf
        ),
        cast_below=below,
    )
    worse = replace(bond, cast_below=max(below, bars.bond.cast_below))
    length, before = bars.code.development("bend", bond), bars.code.development("bend", worse)
    assert length is not None and before is not None
    return length, before.value


def _radius(
    bars: Approach, innermost: float, turn: float, earliest: float, length: float
) -> tuple[float, float, Provision] | None:
    """The tightest radius that bears the stress left where it begins, that place, and its rule."""
    code, space = bars.code, bars.space
    radius = space.rounded_up(code.leg_radius(bars.diameter), 2)
    while (
        start := innermost - (radius + bars.diameter / 2) * math.tan(math.radians(turn) / 2)
    ) >= earliest:
        left = max(1 - max(start + bars.end.ahead, 0.0) / length, 0.0)
        bond = replace(bars.bond, use=bars.use * left)
        minimum = code.node_bend_radius(bars.layout.area, space.thickness, bond)
        if minimum.value <= radius:
            return radius, start, minimum
        radius = space.rounded_up(minimum.value, 2)
    return None


def _bent(
    bars: Approach,
    corners: Floats,
    onward: Floats,
    length: Provision,
    worth: float,
    rounded: tuple[float, float, Provision],
) -> BarEnd:
    """`worth` is the bond up to the end of the bend, as a share of that in the leg."""
    end, (radius, start, minimum) = bars.end, rounded
    turn = angle_between(end.direction, onward)
    centre = radius + bars.diameter / 2
    to_leg = start + centre * math.radians(turn)  # from the node, along the innermost layer
    bonded = worth * max(end.ahead + to_leg, 0.0)
    leg = max(length.value - bonded, SHORTEST_LEG * bars.diameter)
    if share := bars.code.share_behind_node:
        leg = max(leg, share * length.value - worth * max(to_leg - end.behind, 0.0))
    tangent = centre * math.tan(math.radians(turn) / 2)
    tail = bars.space.rounded_up(tangent + leg + bars.diameter / 2, 2) - bars.diameter / 2
    tails = tuple(np.array([corner, corner + tail * onward]) for corner in corners)
    available = bonded + tail - tangent
    anchorage = bars.anchorage("bend", length.value, available, start)
    proof = bars.proof(length, available)
    legs = corners.mean(axis=0) + np.outer([tangent, tail], onward)
    nested = replace(bars.layout, pitch=bars.space.closest(bars.diameter))
    return BarEnd(
        anchorage=replace(anchorage, hook=round(turn), radius=radius),
        tails=tails,
        termination=Termination("bend"),
        proof=replace(proof, unconfirmed=(LEGS, *proof.unconfirmed)),
        radius=radius,
        minimum_radius=minimum,
        confinement=along_bond(bars.space, nested, legs),
    )
