"""Struts that take the same concrete. Settling parts those that meet, but not any others."""

import numpy as np
import shapely

from extract.plane import Mask, crossings, pairs
from extract.search.draft import NO_FORCE, Draft
from extract.search.sizing import STRUT, sizing_of
from extract.search.space import SearchSpace
from extract.search.voids import trimmed
from extract.truss import Floats

MOST_SHARED = 0.48  # of the smaller strut's body


def clashing(draft: Draft, halves: Floats, among: Mask | bool = True) -> Mask:
    """Which two struts cross or overlap in each combination: (combinations, members, members)."""
    start = draft.ends[:, 0]
    pressed = draft.forces < -NO_FORCE
    together = np.triu(pressed.T @ pressed, 1) & among
    found = together & crossings(start, start + draft.spans)[0]
    trim = trimmed(draft.lengths, halves, draft.struts)
    along = np.column_stack([trim, draft.lengths - trim])[:, [0, 1, 1, 0]]
    corners = along + 1j * halves[:, None] * [-1, -1, 1, 1]
    bodies = shapely.polygons(pairs(start[:, None] + draft.directions[:, None] * corners))
    first, second = shapely.STRtree(bodies).query(bodies)
    first, second = first[together[first, second]], second[together[first, second]]
    shared = shapely.area(shapely.intersection(bodies[first], bodies[second], grid_size=1e-12))
    areas = shapely.area(bodies)
    found[first, second] |= shared > MOST_SHARED * np.minimum(areas[first], areas[second])
    return found & pressed[:, :, None] & pressed[:, None]


def clashes(space: SearchSpace, draft: Draft) -> int:
    """How many pairs of struts cross or overlap."""
    return int(clashing(draft, sizing_of(space, draft).halves[STRUT]).any(axis=0).sum())
