"""The places that an elevation dimensions, along x (axis 0) or y (axis 1). Lengths are in mm."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from eso.member.model import Member
from eso.reinforcement.model import Bar, Role
from eso.reinforcement.shapes import turns
from eso.report.bars import MAIN, BarZone, longest_leg
from eso.report.draw.scene import Floats

SAME_PLACE = 1.5  # a drawing's figures cannot part places that are closer
CURVE = np.radians(15)  # a corner that turns less is part of a curve
MAX_CHAINS = 3  # for the stirrups, or for the mesh, along one axis
LAPPED = 1.5  # bar diameters, within which two bars are the pieces of one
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


def _free_ends(member: Member, bar: Bar, axis: int) -> list[float]:
    """The furthest reaches of a bar along an axis, where its cover does not place them."""
    ends = []
    for way in (-1, 1):
        point = bar.points[(way * bar.points[:, axis]).argmax()]
        is_inside = shapely.intersects_xy(member.inside, *point)
        gap = member.concrete.reach(point, way * np.eye(2)[axis]) if is_inside else np.inf
        if gap > 2 * (member.cover + bar.diameter):
            ends.append(float(point[axis]))
    return ends


def bar_stations(member: Member, zones: Sequence[BarZone], axis: int, finest: float) -> list[float]:
    """The ends and the centre lines of main and trim bars.

    Centre lines that are closer than `finest` are layers, which the sections dimension.
    """
    ends, centres = [], []
    for zone in (zone for zone in zones if zone.role in MAIN):
        for bar in (zone.bars[0], zone.bars[-1]) if zone.is_spread else zone.bars:
            leg = longest_leg(bar.points)[:, axis]
            if np.ptp(leg) < SAME_PLACE:
                centres.append(float(leg[0]))
            else:
                ends += _free_ends(member, bar, axis)
    low, high = faces(member, axis)
    kept: list[float] = []
    for centre in sorted(centres, key=lambda centre: min(centre - low, high - centre)):
        if all(abs(centre - other) >= finest for other in kept):
            kept.append(centre)
    return distinct([*ends, *kept, low, high]) if ends or kept else []


def _stand_between(places: Floats, others: Floats) -> bool:
    """Whether any of these places lies in a space between the others."""
    is_new = abs(places[:, None] - others).min(axis=1) > SAME_PLACE
    return bool((is_new & (others.min() < places) & (places < others.max())).any())


def _interleaves(places: Floats, others: Floats) -> bool:
    return _stand_between(places, others) or _stand_between(others, places)


def _chain(places: Sequence[float], first: float, last: float) -> tuple[list[float], list[int]]:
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


def spaced_stations(
    member: Member, zones: Sequence[BarZone], role: Role, axis: int
) -> list[tuple[list[float], list[int]]]:
    """Chains of the ends of each stretch of evenly spaced bars, and of its number of spaces.

    A zone whose bars stand between those of another, as in the other chord at an opening, goes in
    another chain. Bars that lap beside those of a chain are left out.
    """
    own = [zone for zone in zones if zone.role == role and abs(zone.direction[axis]) < 1e-3]
    chains: list[list[Floats]] = []
    for zone in sorted(own, key=lambda zone: -len(zone.bars)):
        places = np.array([longest_leg(bar.points)[0, axis] for bar in zone.bars])
        known = np.concatenate([[np.inf], *(row for chain in chains for row in chain)])
        nearest = abs(places[:, None] - known).min(axis=1)
        places = places[(nearest < SAME_PLACE) | (nearest > LAPPED * zone.bars[0].diameter)]
        if (nearest <= LAPPED * zone.bars[0].diameter).all():
            continue
        free = [chain for chain in chains if not any(_interleaves(places, row) for row in chain)]
        if free or len(chains) == MAX_CHAINS:
            (free[0] if free else chains[-1]).append(places)
        else:
            chains.append([places])
    return [_chain(distinct(np.concatenate(chain)), *faces(member, axis)) for chain in chains]
