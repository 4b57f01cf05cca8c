"""Closed links round a group of bars: along their hooks, or along compression bars."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.codes.bar_sizes import BarSize
from eso.member.outline import left_of, unit
from extract.truss import Floats

HOOK_SPACING = 3.0  # diameters of the hooked bars, the widest
HOOK_SHARE = 0.4  # area of all the legs over that of the hooked bars
LEAST_GAP = 19.0  # mm between links, for the aggregate to pass


@dataclass(frozen=True)
class Links:
    size: BarSize
    spacing: float
    per_set: int  # links side by side across the thickness
    length: float  # cut length of one
    lines: Floats  # (sets, 2, 2), in elevation

    @property
    def count(self) -> int:
        return len(self.lines) * self.per_set


def _links(
    cage: BarSpace, sides: Floats, size: BarSize, axis: Floats, spacing: float, per_set: int
) -> Links:
    """From the first point of the axis to the second, or just beyond it.

    `sides` are the offsets, to the left of the axis, of the bars' two outer surfaces.
    """
    along = unit(axis[1] - axis[0])
    sets = max(math.ceil(np.hypot(*(axis[1] - axis[0])) / spacing - 1e-9), 1) + 1
    centres = axis[0] + np.outer(np.arange(sets) * spacing, along)
    lines = centres[:, None] + np.outer(
        sides + np.array([-0.5, 0.5]) * size.diameter, left_of(along)
    )
    width = cage.member.thickness - 2 * cage.member.cover
    height = float(sides[1] - sides[0]) + 2 * size.diameter
    length = 2 * (height + width + cage.code.link_tail(size.diameter))
    return Links(size, spacing, per_set, length, lines)


def hook_links(cage: BarSpace, layout: BarGroup, axis: Floats, aside: float) -> Links | None:
    """`axis` runs from the outside of the hook back over its development length.

    The links reach `aside` to its left, over the depth of the hook, or as far that way as lets them
    be bent. None if they would lack cover, or stand too close.
    """
    diameter, step = layout.size.diameter, cage.code.either(5.0, 0.125)
    spacing = step * math.floor(HOOK_SPACING * diameter / step + 1e-9)
    first = axis[0] + 2 * diameter * unit(axis[1] - axis[0])
    gap, half = cage.code.clear_gap(diameter), layout.half_height
    bundle = layout.per_layer * (diameter + gap) - gap
    for per_set in range(1, max(layout.per_layer // 2, 1) + 1):
        for size in cage.table:
            if size.diameter > min(cage.web_size.diameter, spacing - LEAST_GAP + PLAY):
                break
            if bundle + 2 * (size.diameter + cage.member.cover) > cage.member.thickness + PLAY:
                break
            least = max(2 * cage.code.link_radius(size.diameter) - 2 * layout.half_height, 0.0)
            for reach in (aside, math.copysign(least, aside)):
                sides = np.array([min(reach, 0.0) - half, max(reach, 0.0) + half])
                links = _links(cage, sides, size, np.array([first, axis[1]]), spacing, per_set)
                # The last set may lie beyond the development length, so it is not counted.
                legs = 2 * per_set * (len(links.lines) - 1) * size.area
                if legs >= HOOK_SHARE * layout.area and _have_cover(cage, links):
                    return links
    return None


def _have_cover(cage: BarSpace, links: Links) -> bool:
    member, lines = cage.member, shapely.multilinestrings(links.lines)
    needed = member.cover + links.size.diameter / 2 - 2 * PLAY
    return bool(member.inside.covers(lines) and member.concrete.boundary.distance(lines) >= needed)


def column_links(cage: BarSpace, layout: BarGroup, axis: Floats) -> Links:
    """At the spacing of ACI 318 23.6.3, with one for each four bars of a layer."""
    size, step = cage.web_size, cage.code.either(10.0, 0.5)
    height = 2 * layout.half_height + size.diameter
    spacing = min(16 * layout.size.diameter, 48 * size.diameter, cage.member.thickness, 2 * height)
    spacing = step * max(math.floor(spacing / step), 1)
    length = float(np.hypot(*(axis[1] - axis[0])))
    whole = spacing * max(math.floor(length / spacing), 1)
    within = axis.mean(axis=0) + np.outer([-whole / 2, whole / 2], unit(axis[1] - axis[0]))
    sides = np.array([-1.0, 1.0]) * layout.half_height
    return _links(cage, sides, size, within, spacing, math.ceil(layout.per_layer / 4))
