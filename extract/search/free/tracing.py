"""From the centre lines of a topology to a draft.

Their junctions and sharp bends become nodes, branches that lead nowhere go, and nodes that lie in
the same lump of material become one.
"""

import numpy as np

from extract.plane import Points, mirror, nearest_on
from extract.problem import Picture
from extract.search.draft import Draft, draft_of
from extract.search.free.ground import anchor_nodes, symmetric
from extract.search.space import SearchSpace
from extract.search.tidy import merged, straightened
from extract.topology.raster import Raster, cells, stations
from extract.topology.skeleton import centre_lines
from extract.truss import Ints

LUMP = 1.25  # nodes closer than this times the sum of the material's half-widths at them are one
LEAST_LUMP = 0.09  # of the member's size: the same, however thin the material
SLIGHT = np.radians(165)  # a bend at a wider angle is the thinning's, not the topology's


def _terminals(space: SearchSpace, raster: Raster) -> tuple[Points, Ints]:
    """A node for each plate and strip, and one where each limb of material meets a held edge."""
    nodes, anchors = anchor_nodes(space, along_edges=41)
    kept = space.anchors.half_length[anchors] == 0
    for edge in np.unique(anchors[~kept]):
        on_edge = np.flatnonzero(anchors == edge)
        solid = np.flatnonzero(raster.at(raster.solid, nodes[on_edge]))
        for limb in np.split(solid, np.flatnonzero(np.diff(solid) > 1) + 1):
            if len(limb):
                kept[on_edge[limb[0]]] = True
                nodes[on_edge[limb[0]]] = nodes[on_edge[limb]].mean()
    return nodes[kept], anchors[kept]


def _traced(space: SearchSpace, raster: Raster) -> Draft:
    terminals, anchors = _terminals(space, raster)
    is_half = space.mirrored is not None
    ends = centre_lines(raster, terminals[(terminals.real < 1e-6) | (not is_half)], is_half)
    if not len(ends):
        return draft_of(space, terminals, anchors, np.zeros((0, 2), int))
    if space.mirrored is not None:
        ends = np.concatenate([ends, mirror(ends)])
    free = np.unique(ends)
    free = free[abs(free[:, None] - terminals).min(axis=1) > raster.pixel / 4]
    nodes = np.r_[terminals, symmetric(space, free)]
    members = abs(ends[..., None] - nodes).argmin(axis=2)
    anchors = np.r_[anchors, np.full(len(nodes) - len(anchors), -1)]
    return draft_of(space, nodes, anchors, members, np.ones((space.combinations, len(members))))


def _merge_lump(space: SearchSpace, raster: Raster, draft: Draft) -> Draft | None:
    anchors, ends = draft.graph.anchors, draft.graph.members
    radii = np.maximum(raster.at(raster.inward, draft.nodes), space.anchors.plate[anchors] / 2)
    ratios = draft.lengths / np.maximum(LUMP * radii[ends].sum(axis=1), LEAST_LUMP)
    order = np.argsort(ratios.round(9), kind="stable")
    trials = (merged(space, draft, ends[member, None]) for member in order[ratios[order] < 1])
    return next(filter(None, trials), None)


def _unbent(space: SearchSpace, draft: Draft) -> Draft | None:
    """A pin cannot bend a member, so a bend stays only where it leads round something."""
    node, _, far = draft.graph.corners
    start, end = draft.nodes[far].T
    offsets = abs(nearest_on(start, end, draft.nodes[node]) - draft.nodes[node])
    needless = np.zeros(len(draft.nodes), bool)
    needless[node[(offsets < LEAST_LUMP) & (space.voids.clearance(start, end) > 0)]] = True
    return straightened(space, draft, 0.0, needless)


def skeleton_of(space: SearchSpace, picture: Picture, raster: Raster) -> Draft:
    """A draft that is not yet in balance."""
    draft = _traced(space, raster)
    while len(draft.lengths):
        simpler = straightened(space, draft, SLIGHT) or _merge_lump(space, raster, draft)
        simpler = simpler or _unbent(space, draft)
        if simpler is None:
            break
        draft = simpler
    return _stressed(space, picture, raster, draft)


def _stressed(space: SearchSpace, picture: Picture, raster: Raster, draft: Draft) -> Draft:
    """The draft with the forces that the topology's stresses add up to across each member."""
    if not len(draft.lengths):
        return draft
    along = stations(draft.ends)[:, 2:-2]
    half = raster.at(raster.inward, along) + raster.at(raster.outward, along) + 2 * raster.pixel
    across = np.linspace(-1, 1, 15)[:, None, None] * half * 1j * draft.directions[:, None]
    row, column = cells(space.normalisation, picture, along + across)
    sx, sy, txy = np.moveaxis(picture.stress[:, row, column][space.normalisation.leaders], -1, 0)
    direction = space.normalisation.turn(draft.directions)[:, None]
    axial = (
        sx * direction.real**2 + sy * direction.imag**2 + 2 * txy * direction.real * direction.imag
    )
    forces = space.normalisation.stress * (2 * half * axial).mean(axis=(1, 3))
    return draft_of(space, draft.nodes, draft.graph.anchors, draft.graph.members, forces)
