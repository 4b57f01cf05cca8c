"""The places that an elevation dimensions, along x (axis 0) or y (axis 1). Lengths are in mm."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from eso.member.model import Member
from eso.reinforcement.shapes import turns
from eso.report.bars import BarZone, longest_leg, tips
from eso.report.draw.scene import Floats

SAME_PLACE = 1.5  # a drawing's figures cannot part places that are closer
CURVE = np.radians(15)  # a corner that turns less is part of a curve
MAX_STATIONS = 60  # of the concrete; an outline with more has a drawing of its own


def corners_of(shape: shapely.Geometry) -> Floats:
    """Its corners. A curve is given by the corners of its bounds."""
    found = [np.empty((0, 2))]
    for ring in shapely.get_rings(shapely.get_parts(shape.simplify(0))):
        points = shapely.get_coordinates(ring)
        is_sharp = abs(turns(np.vstack([points[-2], points]))) > CURVE
        is_few = len(points) <= 20
        found += [points[:-1][is_sharp | is_few], np.reshape(ring.bounds, (2, 2))]
    return np.concatenate(found)


def distinct(places: Iterable[float]) -> list[float]:
    kept: list[float] = []
    for place in sorted(places):
        if not kept or place - kept[-1] > SAME_PLACE:
            kept.append(float(place))
    return kept


def faces(member: Member, axis: int) -> list[float]:
    return list(member.region.bounds[axis::2])


def concrete_stations(member: Member, axis: int) -> list[float]:
    """Corners, the sides of openings and of thicker parts, and the centres of bearings."""
    places = [place for zone in member.zones for place in corners_of(zone.shape)[:, axis]]
    places += [bearing.centre[axis] for bearing in member.supports if bearing.is_plate]
    stations = distinct(places)
    return stations if len(stations) <= MAX_STATIONS else faces(member, axis)


def bar_stations(member: Member, zones: Sequence[BarZone], axis: int) -> list[float]:
    """The centre lines of main and trim bars, and the ends that their cover does not place."""
    places = []
    for zone in zones:
        if zone.role not in ("main", "trim"):
            continue
        for bar in (zone.bars[0], zone.bars[-1]) if zone.is_spread else zone.bars:
            leg = longest_leg(bar.points)[:, axis]
            if np.ptp(leg) < SAME_PLACE:
                places.append(leg[0])
                continue
            reach = bar.points[:, axis]
            is_sloping = all(abs(direction[axis]) < 0.999 for *_, direction in tips(bar))
            for end in (reach.argmin(), reach.argmax()):
                gap = member.concrete.boundary.distance(shapely.Point(bar.points[end]))
                ahead = np.eye(2)[axis] * (1 if end == reach.argmax() else -1)
                if member.inside.covers(shapely.Point(bar.points[end])):
                    gap = member.concrete.reach(bar.points[end], ahead)
                if gap > 2 * (member.cover + bar.diameter) or (is_sloping and len(reach) == 2):
                    places.append(reach[end])
    return distinct([*places, *faces(member, axis)]) if places else []


def stirrup_stations(
    member: Member, zones: Sequence[BarZone], axis: int
) -> tuple[list[float], list[int]]:
    """The ends of each stretch of evenly spaced stirrups, and its number of spaces."""
    places = distinct(
        float(longest_leg(bar.points)[0, axis])
        for zone in zones
        if zone.role == "stirrup" and abs(zone.direction[axis]) < 1e-3
        for bar in zone.bars
    )
    if not places:
        return [], []
    first, last = faces(member, axis)
    stations, spaces, spacing = [first, places[0]], [1], 0.0
    for before, place in pairwise(places):
        if abs(place - before - spacing) < SAME_PLACE / 2:
            stations[-1] = place
            spaces[-1] += 1
        else:
            stations.append(place)
            spaces.append(1)
            spacing = place - before
    return [*stations, last], [*spaces, 1]
