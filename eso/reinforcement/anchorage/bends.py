"""Bars that turn at a wide radius at their last node, and are developed in the leg beyond."""

import math
from dataclasses import replace

import numpy as np

from eso.checks.joints import COLLINEAR
from eso.codes.base import Provision
from eso.member.outline import angle_between, cross, left_of
from eso.reinforcement.anchorage.base import LONGEST_BEND, Approach, BarEnd, arc, turned
from extract.truss import Floats

TURNS = (20.0, 135.0)  # degrees, the least and the most
SHORTEST_LEG = 12.0  # diameters
NEAREST_FACES = 3  # along which a leg is tried
CORNERS = 4  # places tried for the corner, from the furthest back towards the node

LEGS = (
    "Bars with no room for a hook are bent at the radius of a curved-bar node and developed in the "
    "leg beyond. Under EN, FIP and AS, the length before the leg counts too."
)


def bend(bars: Approach) -> BarEnd | None:
    """The gentlest turn that has cover."""
    end, code = bars.end, bars.code
    least = code.node_bend_radius(bars.layout.area, bars.member.thickness, bars.bond)
    step = code.either(10.0, 0.5)
    radius = step * math.ceil(max(least.value, code.leg_radius(bars.diameter)) / step)
    # A wide bend that began before the middle of a plate would leave its outer part unreinforced.
    seated = any(
        abs(seat.bearing.along @ end.direction) > abs(seat.bearing.normal @ end.direction)
        for joints in bars.frame.joints
        for seat in joints[end.node].seats
    )
    furthest = max(bars.reach - bars.half, 0.0)
    nearest = min(end.behind, furthest) if seated else 0.0
    if not end.to_face:
        furthest = min(furthest, end.behind + radius + bars.half)
    for turn, onward in _ways(bars):
        tangent = (radius + bars.half) * math.tan(math.radians(turn) / 2)
        earliest = 0.0 if seated else _earliest(bars, onward)
        for corner in dict.fromkeys(np.linspace(furthest, nearest, CORNERS).tolist()):
            if corner - tangent >= max(earliest, end.straight):
                found = _bent(bars, corner - tangent, radius, turn, onward)
                if found:
                    unconfirmed = (LEGS, *found.proof.unconfirmed, *least.unconfirmed)
                    return replace(
                        found, proof=replace(found.proof, unconfirmed=unconfirmed), radius=least
                    )
    return None


def _earliest(bars: Approach, onward: Floats) -> float:
    """The bars stay on their axis to the critical section, unless they turn into another tie."""
    longest = LONGEST_BEND * float(bars.frame.lengths[bars.end.member])
    return -longest if _along_tie(bars, onward) else -bars.end.ahead


def _along_tie(bars: Approach, onward: Floats) -> bool:
    ties = (tie for joints in bars.frame.joints for tie in joints[bars.end.node].ties)
    return any(angle_between(tie.direction, onward) <= COLLINEAR for tie in ties)


def _ways(bars: Approach) -> list[tuple[float, Floats]]:
    """Along the nearest faces, or square to the bars."""
    concrete, direction = bars.member.concrete, bars.end.direction
    near = np.argsort(concrete.distances(bars.at), kind="stable")[:NEAREST_FACES]
    lines = [*concrete.directions[near], left_of(direction)]
    ways = {}
    for onward in (sign * line for line in lines for sign in (1, -1)):
        turn = angle_between(direction, onward)
        if TURNS[0] <= turn <= TURNS[1]:
            ways[round(turn, 3), cross(direction, onward) > 0] = (turn, onward)
    return [ways[key] for key in sorted(ways)]


def _bent(
    bars: Approach, start: float, radius: float, turn: float, onward: Floats
) -> BarEnd | None:
    end, code, layout = bars.end, bars.code, bars.layout
    side = math.copysign(1.0, cross(end.direction, onward))
    curve = arc(bars.point(start), end.direction, side, radius + bars.half, turn)
    if not bars.anchors.has_cover(curve, layout):
        return None
    length = _leg_development(bars, curve[-1], onward)
    before = 0.0
    if code.develops_round_bends:
        before = max(start + end.ahead + (radius + bars.diameter / 2) * math.radians(turn), 0.0)
    leg = max(length.value - min(before, (1 - code.share_behind_node) * length.value), 0.0)
    leg = max(leg, SHORTEST_LEG * bars.diameter)
    tail = np.vstack([curve, curve[-1] + leg * onward])
    if not bars.anchors.has_cover(tail, layout):
        return None
    anchorage = replace(bars.anchorage("bend", length.value, before + leg, start), radius=radius)
    show = bars.member.length
    words = f"{turn:.0f}° bend of radius {show(radius)} and leg {show(math.ceil(leg))}"
    found = BarEnd(anchorage, tail, end.force, bars.proof(length, before + leg), "")
    return turned(found, tail, turn, words)


def _leg_development(bars: Approach, start: Floats, onward: Floats) -> Provision:
    """With the worse bond of the two directions. A leg that lies along a tie laps with it."""
    anchors, code, node = bars.anchors, bars.code, bars.end.node
    bond = anchors.bond(bars.layout, node, onward, bars.use)
    # The leg may lie as near a face as the cover lets it, wherever the node is.
    cover = min(bond.cover, anchors.cage.cover)
    below = bars.bond.cast_below
    if abs(onward[0]) > abs(onward[1]):
        under = bars.member.gross.reach(start, np.array([0.0, -1.0])) + bars.half
        below = max(below, math.inf if onward[1] > 1e-3 else under)
    length = code.development("bend", replace(bond, cover=cover, cast_below=below))
    assert length is not None
    if not _along_tie(bars, onward):
        return length
    lap = code.lap_factor
    return replace(
        length,
        value=lap * length.value,
        formula=f"{lap:g} × {length.formula}",
        substituted=f"{lap:g} × {length.substituted}",
    )
