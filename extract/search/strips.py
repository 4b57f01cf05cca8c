"""Where to cut a line load into strips, each of which is lumped at its centre.

A lump at the centre of a strip bends the member at least as much as the even load does, and exactly
as much at the strip's ends. So strips end at supports, at other loads, and at the sides of an
opening that the load must bridge.
"""

import itertools

import numpy as np
import shapely

from extract.plane import Points, cross, points, ray_lengths, sides_of, unit
from extract.problem import Footprint, Problem
from extract.truss import Floats

LEAST_SLOPE = 0.15  # sine of the angle to the face below which a force runs along it
LINTEL = 1.1  # span over depth, beyond which the concrete over a void gets a strip of its own
BREAK_GAP = 0.2  # of the longest strip: ends of strips that are closer become one
LONGEST_IN_DEPTHS = 1.25  # on bar lines: the longest strip, in depths of the concrete under it
PAST_SUPPORT = 2.4  # overhangs: the length of a strip whose centre is well past its support
SHORTEST = 0.2  # of the member's size, or of the load if less: shallow concrete asks for no finer


def _breaks(problem: Problem, load: Footprint, direction: complex, strip: float) -> list[float]:
    """Where a strip must end, as distances from the load's start."""
    start, end = points(load.ends)
    length, along = abs(end - start), unit(end - start)
    slant = direction if abs(cross(direction, along)) > LEAST_SLOPE else 1j * along

    def place(z: Points) -> list[float]:
        return list(np.atleast_1d(cross(slant, z - start) / cross(slant, along)))

    def in_line(other: Footprint) -> bool:
        return bool(abs(cross(along, points(other.ends) - start)).max() < 1e-6)

    neighbours = [other for other in problem.loads if in_line(other)]
    ends = [s for other in neighbours if not other.is_plate for s in place(points(other.ends))]
    plates = [place(points(other.ends).mean())[0] for other in neighbours if other.is_plate]
    supports = [place(points(support.ends).mean())[0] for support in problem.supports]
    lintels = []
    for void in shapely.get_parts(problem.region.convex_hull.difference(problem.region)):
        places = place(points(shapely.get_coordinates(void)))
        if places and np.ptp(places) > LINTEL * void.distance(shapely.LineString(load.ends)) > 0:
            lintels += [min(places), max(places)]
    gap_scale = strip if problem.ties == "any" else min(strip, length / 3)
    breaks = [0.0, length]
    for kind, share in ((ends, 1e-3), (plates, 0.1), (supports, BREAK_GAP), (lintels, BREAK_GAP)):
        gap = share * gap_scale
        new = sorted({round(s, 9) for s in kind if 0 < s < length})
        new = [s for s in new if min(abs(s - other) for other in breaks) > gap]
        groups = np.split(new, np.flatnonzero(np.diff(new) > gap / 2) + 1)
        breaks += [float(group.mean()) for group in groups if len(group)]
    return sorted(breaks)


def _local_strip(problem: Problem, load: Footprint, first: float, last: float) -> float:
    """The longest strip that suits the depth of the concrete under this part of the load."""
    start, end = points(load.ends)
    places = start + unit(end - start) * np.linspace(first, last, 7)[1:-1]
    normal, sides = complex(*load.normal), sides_of(problem.region)
    depths = ray_lengths(sides, places, normal)
    if load.inside:
        depths += ray_lengths(sides, places, -normal)
    shortest = SHORTEST * min(abs(end - start), 1.0)
    return float(np.clip(LONGEST_IN_DEPTHS * np.median(depths), shortest, 1.0))


def strip_ends(problem: Problem, load: Footprint, direction: complex, strip: float) -> Floats:
    """As shares of the load's length, from 0 to 1. `strip` is the longest, in member sizes."""
    cuts = [0.0]
    for first, last in itertools.pairwise(_breaks(problem, load, direction, strip)):
        longest = strip
        if problem.ties != "any":
            longest *= _local_strip(problem, load, first, last)
        count = int(np.ceil((last - first) / longest - 1e-3))
        if last - first > 0.7 * longest:
            count = max(count, 2)
        cuts += list(np.linspace(first, last, max(count, 1) + 1)[1:])
    return np.array(cuts) / cuts[-1]


def within_supports(problem: Problem, load: Footprint, cuts: Floats, overhang: float) -> Floats:
    """With the strip at each short overhang so long that its centre is past the support.

    That leaves out the slight hogging there, for a member that has no steel to take it.
    """
    if not overhang:
        return cuts
    start, end = points(load.ends)
    centres = np.array([points(support.ends).mean() for support in problem.supports], complex)
    places = ((centres - start) / (end - start)).real
    for _ in range(2):  # from each end in turn
        first = places.min(initial=np.inf)
        if 0 < first < min(overhang / abs(end - start), 0.5 / PAST_SUPPORT):
            cuts = np.r_[0.0, PAST_SUPPORT * first, cuts[cuts > 1.2 * PAST_SUPPORT * first]]
        cuts, places = 1 - cuts[::-1], 1 - places
    return cuts
