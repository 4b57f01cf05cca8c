"""Bars across the thickness, under a plate that is narrower than the member and so splits it."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from eso.checks.detailing import CrossSteel
from eso.codes.bar_sizes import BarSize
from eso.member.model import Bearing
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.model import Bar, Termination
from eso.reinforcement.spacing import rarity
from extract.truss import Floats

SIZES = (9.5, 25.5)  # mm, the smallest and the largest
DEPTHS = (0.15, 1.0)  # thicknesses below the plate, between which the concrete is pulled apart
SPACING = 100.0  # mm between these bars, both ways
USUAL_COUNT = 9  # beyond it, a larger size is tried


def cross_bars(site: Site, steel: CrossSteel, others: list[Bar]) -> list[Bar]:
    """The smallest bars that give the area in a few, hooked round the web bars at each face."""
    plate, thickness, area = steel.bearing, steel.thickness, steel.area.value
    space = site.spaces[thickness][0]
    sizes = [s for s in space.table if SIZES[0] <= s.diameter <= SIZES[1] and rarity(s) == 1]
    # Each needs room for a hook at both ends.
    sizes = [s for s in sizes if 16 * s.diameter <= thickness and space.has_cover(s)] or sizes[:1]
    for size in sizes:
        places, count = (
            _places(site, plate, thickness, size, others),
            max(math.ceil(area / size.area - 1e-9), 2),
        )
        if count <= min(len(places), USUAL_COUNT):
            break
    hook = Termination("hook", radius=site.code.link_radius(size.diameter))
    width = thickness - 2 * site.member.cover - size.diameter
    return [
        Bar(
            "X",
            "cross",
            size.name,
            size.diameter,
            size.area,
            place[None],
            (),
            (hook, hook),
            (0.0,),
            width=width,
        )
        for place in places[:count]
    ]


def _places(
    site: Site, plate: Bearing, thickness: float, size: BarSize, others: list[Bar]
) -> Floats:
    """A grid under the plate, clear of other bars, from the middle of the splitting outward."""
    space, spacing = site.spaces[thickness][0], site.code.either(SPACING, 4.0)
    columns = max(int(plate.length / spacing), 1) + 1
    aside = (np.arange(columns) - (columns - 1) / 2) * spacing
    depths = np.arange(
        space.rounded_up(DEPTHS[0] * thickness + space.cover, 5), DEPTHS[1] * thickness, spacing
    )
    grid = np.array([(a, d) for d in depths for a in aside]).reshape(-1, 2)
    order = np.argsort(
        np.hypot(grid[:, 0], 1.5 * (grid[:, 1] - 0.45 * thickness)).round(3), kind="stable"
    )
    bars = [
        shapely.linestrings(b.points) if len(b.points) > 1 else shapely.points(b.points[0])
        for b in others
    ]
    clear = (np.array([bar.diameter for bar in others]) + size.diameter) / 2
    nudges = space.step * np.array([(a, d) for a in (0, 4, -4) for d in (0, 4, -4, 6, -6)])
    found = []
    for place in grid[order]:
        points = shapely.points(
            plate.centre + (place + nudges) @ np.array([plate.along, plate.normal])
        )
        is_free = (shapely.distance(points[:, None], np.array(bars, object)) >= clear).all(axis=1)
        is_free &= shapely.intersects(space.inset(space.cover + size.diameter).region, points)
        if is_free.any():
            found.append(shapely.get_coordinates(points[is_free.argmax()])[0])
    return np.reshape(found, (-1, 2))


def welded(site: Site, bar: Bar) -> Iterator[Bar]:
    """The bar of equal size that is welded across the ends of a layer, on its inner side."""
    for end, (tip, before) in zip(bar.ends, (bar.points[:2], bar.points[:-3:-1]), strict=True):
        if end.kind == "cross bar":
            along = (tip - before) / np.hypot(*(tip - before))
            left = np.array([-along[1], along[0]])
            side = np.sign(np.subtract(*site.member.concrete.chord(tip, left))) or 1.0
            place = tip + bar.diameter * (side * left - along / 2)
            width = bar.across[-1] - bar.across[0] + 2 * bar.diameter
            ends = (Termination(), Termination())
            yield Bar(
                "X",
                "cross",
                bar.size,
                bar.diameter,
                bar.area,
                place[None],
                (),
                ends,
                (0.0,),
                width=width,
            )
