"""U-bars that anchor a tie whose own bars are too large to, as at the hanger of a dapped end.

The main bars stop square at the cover. The U-bars lie across the thickness, beside them, and are
sized for the force at that end alone. Their legs lap the main bars beyond the critical section.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup
from eso.codes.base import Provision
from eso.reinforcement.anchorage.base import Approach, BarEnd, LappedBars
from eso.reinforcement.anchorage.loops import loop
from eso.reinforcement.links import across_lap
from eso.reinforcement.model import Bar, Termination
from eso.reinforcement.spacing import rarity

MOST_LAYERS = 4
LEVER = 0.8  # share of the depth beyond the bars that is their lever arm, away from the end
MOST_OFF_AXIS = 1 / 3  # share of the lever arm that the U-bars may lie off the tie's axis
PER_PIECE = 0.08  # share of their steel that the fixing of each is worth

U_BARS = (
    "U-bars lapped to a tie take all of the force at its end, raised for their shorter lever arm. "
    "The main bars are given no share of it, so those laps are not staggered."
)


def u_bars(bars: Approach) -> BarEnd | None:
    """The lightest that are anchored and have room, on the side of the struts."""
    if bars.end.is_tip or bars.end.member is None or bars.reach <= 0:
        return None
    for layout, shift, force in sorted(_groups(bars), key=lambda group: _effort(group[0])):
        if found := _lapped(bars, layout, shift, force):
            return found
    return None


def _effort(layout: BarGroup) -> float:
    """Laps lengthen with the diameter."""
    steel = layout.area * math.sqrt(layout.size.diameter)
    return steel * rarity(layout.size) * (1 + PER_PIECE * layout.count / 2)


def _groups(bars: Approach) -> Iterator[tuple[BarGroup, float, float]]:
    """Each with its distance e from the tie's axis, and its force, T z / (z − e).

    That is for the last tie or, if it is more, for what a stronger one has not shed by bond.
    """
    space, end = bars.space, bars.end
    depth = space.outline.reach(bars.point(-end.ahead), bars.sides[0] * bars.left)
    shed = bars.reach * bars.site.strength(bars.layout) / bars.site.development(bars.bond).value
    pulls = (end.force - end.unshed, bars.rise), (end.force - shed, max(LEVER * depth, bars.rise))
    slope = math.atan2(abs(bars.thrust @ bars.left), abs(bars.thrust @ end.direction))
    flattest = math.tan(math.radians(bars.code.minimum_angle)) / max(math.tan(slope), 1e-9)
    furthest = bars.rise * min(MOST_OFF_AXIS, 1 - flattest)
    for size in (size for size in space.sizes if size.diameter <= bars.diameter):
        for legs in range(2, space.most_per_layer(size) + 1, 2):
            for layers in range(1, MOST_LAYERS + 1):
                layout = space.layout(size, legs, layers)
                layout = replace(layout, pitch=space.rounded_up(layout.pitch))
                shift = bars.half + layout.half_height
                if shift > furthest:
                    break
                force = max(pull * lever / (lever - shift) for pull, lever in pulls)
                if force <= bars.site.strength(layout):
                    yield layout, shift, force
                    break


def _lapped(bars: Approach, layout: BarGroup, shift: float, force: float) -> BarEnd | None:
    site, space, end, size = bars.site, bars.space, bars.end, layout.size
    at = end.at + bars.sides[0] * shift * bars.left
    own_end = replace(end, at=at, force=force, onward=math.inf if end.onward else 0.0)
    own = Approach(site, space, own_end, layout)
    looped = loop(own)
    if looped is None:
        return None
    lap = _lap(bars, own)
    stop = float((looped.anchorage.end - at) @ end.direction)
    back = stop - space.rounded_up(stop + end.ahead + lap.value, 2)
    lines = [np.vstack(ends) for ends in zip(own.stops(back), looped.tails, strict=True)]
    core = space.inset(space.cover + size.diameter / 2 - 2 * PLAY).region
    if -back > end.length or not core.covers(shapely.multilinestrings(lines)):
        return None
    if site.placing.is_taken(lines, size.diameter):
        return None
    half, closest = (space.width - size.diameter) / 2, space.closest(size.diameter)
    lanes = site.placing.lanes(lines, size.diameter, layout.per_layer, half, size.diameter, closest)
    if lanes is None:
        return None
    if (spacing := float(np.diff(lanes)[::2].min())) < layout.spacing - PLAY:
        looped = loop(Approach(site, space, own_end, replace(layout, spacing=spacing)))
    stretch = np.array([own.point(-end.ahead), own.point(-end.ahead - lap.value)])
    stirrups = across_lap(space, layout, stretch)
    if looped is None or (stirrups and not stirrups.is_possible(site.plan)):
        return None
    ends = Termination(), looped.termination
    pieces = (
        Bar("T", "main", size.name, size.diameter, size.area, x, (), ends, lanes) for x in lines
    )
    return BarEnd(
        anchorage=replace(
            looped.anchorage, critical=bars.point(-end.ahead), end=bars.point(bars.reach)
        ),
        tails=bars.stops(bars.reach),
        termination=Termination(),
        proof=replace(looped.proof, unconfirmed=(U_BARS, *looped.proof.unconfirmed)),
        confinement=stirrups,
        lapped=LappedBars(tuple(pieces), force, lap),
    )


def _lap(bars: Approach, own: Approach) -> Provision:
    """The lap of the smaller bars, or the development length of the larger (ACI 318 25.5.2.2)."""
    lap = bars.site.lap(bars.space, own.bond)
    length = bars.site.development(replace(bars.bond, pressure=0.0))
    return max(lap, length, key=lambda provision: provision.value)
