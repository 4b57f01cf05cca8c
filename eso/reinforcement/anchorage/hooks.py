"""Standard hooks, with the links that they need, and the hooks of stirrups."""

import math
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import LARGEST_STIRRUP, PLAY
from eso.checks.joints import STEEP
from eso.member.outline import left_of
from eso.reinforcement.anchorage.base import LONGEST_BEND, Approach, BarEnd, Proof, arc, turned
from eso.reinforcement.links import hook_links
from extract.truss import Floats

STIRRUPS = (
    "A tie of bars up to 16 mm that crosses the member is taken as anchored where each bar is "
    "hooked through 135° round a bar along the face, as a stirrup is."
)


def hook(bars: Approach) -> BarEnd | None:
    """Without links if the code allows, else with them."""
    bare = None if bars.code.hook_needs_links(bars.bond) else _hook(bars, linked=False)
    return bare or (_hook(bars, linked=True) if bars.code.link_clause else None)


def _hook(bars: Approach, linked: bool) -> BarEnd | None:
    """The layers are nested, and the innermost has the standard radius."""
    end, code, anchors = bars.end, bars.code, bars.anchors
    radius = code.bend_radius(bars.diameter) + bars.half
    left, right = bars.member.concrete.chord(bars.at, left_of(end.direction))
    shapes = [(t, side) for t in (90, 180) for side in ((1, -1) if left >= right else (-1, 1))]
    lost, bond = 2 * bars.half - bars.diameter, replace(bars.bond, linked=linked)
    for found in bars.developed("hook", bars.reach, lost, bond):
        outside = float((found.anchorage.end - bars.at) @ end.direction)
        start = outside - bars.half - radius
        if start < max(-LONGEST_BEND * bars.frame.lengths[end.member], end.straight):
            continue
        axis = np.array([bars.point(outside), bars.point(outside - lost - found.proof.demand)])
        for turn, side in shapes:
            bend = arc(bars.point(start), end.direction, side, radius, turn)
            onward = side * left_of(end.direction) if turn == 90 else -end.direction
            tail = np.vstack([bend, bend[-1] + onward * code.hook_tail(bars.diameter, turn)])
            if not anchors.has_cover(tail, bars.layout):
                continue
            # The line from the outside of the hook runs backwards, so its left is the bars' right.
            links = (
                hook_links(anchors.cage, bars.layout, axis, -side * 2 * radius) if linked else None
            )
            if links or not linked:
                return replace(turned(found, tail, turn, f"{turn}° hook"), links=links)
    return None


def stirrup(bars: Approach) -> BarEnd | None:
    """Each leg needs a bar in its hook: one of a tie that runs along the face, or an edge bar."""
    member, end, cage = bars.member, bars.end, bars.anchors.cage
    small = bars.diameter <= LARGEST_STIRRUP and bars.layout.per_layer > 1 and cage.curtains == 2
    covered = bars.frame.clearances[end.node] >= cage.cover
    if not (small and covered and bars.frame.is_transverse(end.member)):
        return None
    face = bars.point(member.concrete.reach(bars.at, end.direction))
    normal = left_of(member.concrete.directions[member.concrete.distances(face).argmin()])
    sine = -float(normal @ end.direction)
    if sine < STEEP or bars.layout.per_layer > _bars_along(bars, face, normal):
        return None
    # A stirrup lies outside the ties, so its own cover is the clear cover.
    stop = cage.covered.reach(bars.at, end.direction, bars.half)
    depth = float((bars.point(stop) - face) @ normal)
    if stop <= 0 or depth > member.cover + bars.half + PLAY:
        return None
    radius = bars.code.link_radius(bars.diameter) + bars.diameter / 2
    proof = Proof(
        clause=f"{bars.code.anchorage_clause}, {bars.code.stirrup_clause}",
        formula="db ≤ the largest bar that a hook round another bar anchors",
        substituted=lambda: f"{member.length(bars.diameter)} ≤ {member.length(LARGEST_STIRRUP)}",
        demand=bars.diameter,
        capacity=LARGEST_STIRRUP,
        unconfirmed=(STIRRUPS,),
    )
    anchorage = bars.anchorage("stirrup", 0.0, 0.0, stop)
    # Where the stirrups lean, all but the first go further than the point that is drawn.
    hidden = (depth - member.cover) / sine
    hidden += (0.75 * math.pi - 1) * radius + bars.code.link_tail(bars.diameter)
    words = "135° hook round a bar"
    return BarEnd(anchorage, anchorage.end[None], end.force, proof, words, hidden=hidden)


def _bars_along(bars: Approach, face: Floats, normal: Floats) -> int:
    """How many bars the hooks can take hold of: none, if they cannot pass outside a tie there."""
    frame, member, count = bars.frame, bars.member, 2
    near = bars.half + 2 * bars.anchors.cage.cover
    path = shapely.linestrings([bars.at, face])
    for index in np.flatnonzero(frame.tension).tolist():
        line = shapely.linestrings(frame.ends[index])
        if abs(frame.axes[index] @ normal) >= STEEP or line.distance(path) > near:
            continue
        layout = bars.anchors.placed.get(index)
        if layout is None:
            return 0
        nearest = shapely.get_coordinates(shapely.shortest_line(line, path))[0]
        room = (nearest - face) @ normal - layout.half_height - member.cover
        if room < bars.diameter - PLAY:
            return 0
        count = max(count, layout.per_layer)
    return count
