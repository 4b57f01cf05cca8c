"""Struts that take the same concrete. Settling parts those that meet, but not any others."""

import numpy as np
import shapely

from extract.plane import crossings, pairs
from extract.search.draft import NO_FORCE, Draft
from extract.search.sizing import sizing_of
from extract.search.space import SearchSpace
from extract.search.voids import trimmed

MOST_SHARED = 0.48  # of the smaller strut's body


def clashes(space: SearchSpace, draft: Draft) -> int:
    """How many pairs of struts cross or overlap."""
    half, start = sizing_of(space, draft).strut_half, draft.nodes[draft.graph.members[:, 0]]
    pressed = draft.forces < -NO_FORCE
    together = np.triu(pressed.T @ pressed, 1)
    crossed = together & crossings(start, start + draft.spans)[0]
    trim = trimmed(draft.lengths, half, draft.struts)
    along = np.column_stack([trim, draft.lengths - trim])[:, [0, 1, 1, 0]]
    outline = start[:, None] + draft.directions[:, None] * (
        along + 1j * half[:, None] * [-1, -1, 1, 1]
    )
    bodies = shapely.polygons(pairs(outline))
    first, second = shapely.STRtree(bodies).query(bodies)
    first, second = first[together[first, second]], second[together[first, second]]
    shared = shapely.area(shapely.intersection(bodies[first], bodies[second], grid_size=1e-12))
    areas = shapely.area(bodies)
    overlapping = shared > MOST_SHARED * np.minimum(areas[first], areas[second])
    return int(crossed.sum() + overlapping.sum())
