"""Where a beam's bars belong though steel could be saved: at its faces, bearings and nibs."""

import numpy as np

from extract.plane import Mask, cross, dot, pairs
from extract.search.anchor import Anchor
from extract.search.bar_lines.faces import Face
from extract.search.draft import Draft
from extract.search.merit import end_bearings
from extract.search.sizing import LIMB_ASPECT
from extract.search.space import SearchSpace
from extract.truss import Floats

MIDWAY, LAP = 0.25, 0.9  # depths of a limb: from its faces, and past the corner that a bar leaves
LONGEST_NIB = 1.5  # from its bearing to its notch, in its own depths
PIER = 0.2  # of the member's depth: concrete that is narrower beside an opening


def midway_share(space: SearchSpace, draft: Draft) -> Floats:
    """How much of each member runs along a limb, far from its faces and past any lap.

    Where there are openings, such ties are the way round them, and none counts.
    """
    if space.problem.region.interiors:
        return np.zeros(len(draft.lengths))
    directions = draft.directions[:, None]
    stations = draft.ends[:, :1] + draft.spans[:, None] * np.linspace(0.1, 0.9, 5)
    sides = space.reach(stations[..., None], 1j * directions[..., None] * [1, -1])
    depths = sides.sum(axis=2)
    across_loads = abs(pairs(directions)[..., space.problem.load_axis]) < 1e-6
    in_limb = across_loads & (LIMB_ASPECT * depths < space.chord(stations, directions))
    corners = (space.faces[:, 0] - stations[..., None]) / (directions * depths)[..., None]
    is_lap = ((abs(corners.imag) < MIDWAY) & (abs(corners.real) < LAP)).any(axis=2)
    return (in_limb & (sides.min(axis=2) > MIDWAY * depths) & ~is_lap).mean(axis=1)


def _nib_depth(space: SearchSpace, bearing: Anchor) -> float:
    within = bearing.origin + bearing.normal * space.minimum_depth
    return float(space.reach(within, bearing.normal)) + space.minimum_depth


def _notches(space: SearchSpace, bearing: Anchor) -> list[Face]:
    """The faces that drop from the level of a support's plate, near it: it is then on a nib."""
    if bearing.support < 0 or not bearing.plate:
        return []
    heights = dot(bearing.normal, space.faces - bearing.origin)
    asides = cross(bearing.normal, space.faces - bearing.origin)
    drops = (np.ptp(asides, axis=1) < 1e-6) & (abs(heights.max(axis=1)) < 1e-6)
    is_near = abs(asides[:, 0]) < LONGEST_NIB * _nib_depth(space, bearing)
    return [Face(start, end, True) for start, end in space.faces[drops & is_near]]


def hanger_depth(space: SearchSpace, face: Face, least_angle: float) -> float:
    """How far behind this face a hanger must lie, for a nib's strut to meet it at that angle."""
    for bearing in space.entries:
        if any(notch.start == face.start for notch in _notches(space, bearing)):
            rise = _nib_depth(space, bearing) - 2 * space.minimum_depth
            run = dot(face.normal, face.start - bearing.origin)
            return float(rise * np.tan(least_angle) - run)
    return 0.0


def skipping_a_hanger(space: SearchSpace, draft: Draft) -> Mask:
    """The members that leave the bearing of a nib, and pass over the first line behind it."""
    found = np.zeros(len(draft.lengths), bool)
    for node in np.flatnonzero(draft.graph.anchors >= 0):
        bearing = space.entries[draft.graph.anchors[node]]
        for notch in _notches(space, bearing):
            behind = dot(notch.normal, draft.nodes - notch.start)
            is_below = dot(bearing.normal, draft.nodes - bearing.origin) < 0
            hanger = behind[is_below & (behind > 0)].min(initial=np.inf)
            passes = behind[draft.graph.members].max(axis=1) > hanger + space.close
            found |= (draft.graph.members == node).any(axis=1) & passes
    return found


def stilts(space: SearchSpace, draft: Draft) -> Mask:
    """The members that rise straight from an end bearing, and so lift its tie off the soffit.

    One under a load is no stilt, since that load needs no tie. Nor is one in a narrow pier.
    """
    anchors, found = space.anchors, np.zeros(len(draft.lengths), bool)
    loaded = anchors.origin[:-1][abs(anchors.load[:, :-1]).any(axis=0)]
    for node in end_bearings(space, draft):
        normal = anchors.normal[draft.graph.anchors[node]]
        height = float(space.reach(draft.nodes[node], normal))
        above = draft.nodes[node] + normal * height * np.linspace(0, 0.5, 12)
        is_pier = space.chord(above, 1j * normal).min() < PIER * height
        is_loaded = (abs(cross(normal, loaded - draft.nodes[node])) < 2 * space.close).any()
        if not (is_pier or is_loaded):
            is_upright = abs(cross(normal, draft.directions)) < 1e-6
            found |= is_upright & (draft.graph.members == node).any(axis=1)
    return found
