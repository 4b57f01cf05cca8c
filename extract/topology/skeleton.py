"""From a topology to the graph of its centre lines.

The picture is thinned to lines one pixel wide. Their junctions and sharp bends become nodes, each
anchor is joined to the nearest line, branches that lead nowhere go, and nodes that lie in the same
lump of material become one.
"""

import itertools

import numpy as np
import shapely

from extract.plane import Mask, Points, mirror, nearest_on, pairs, points
from extract.problem import Picture
from extract.search.draft import Draft, draft_of
from extract.search.ground import anchor_nodes, symmetric
from extract.search.space import SearchSpace
from extract.search.tidy import merged, straightened
from extract.topology.raster import Raster, cells, stations
from extract.truss import Ints

BEND = 0.045  # of the member's size: a line that strays further from straight gets a node
LUMP = 1.25  # nodes closer than this times the sum of the material's half-widths at them are one
LEAST_LUMP = 0.09  # of the member's size: the same, however thin the material
SLIGHT = np.radians(165)  # a bend at a wider angle is the thinning's, not the topology's


def _neighbours(lines: Mask) -> list[list[int]]:
    """For each pixel of the lines. A diagonal step counts only where there is no way round."""
    row, column = np.nonzero(lines)
    number = np.full(lines.shape, -1)
    number[row, column] = np.arange(len(row))
    steps = []
    for up, across in itertools.product((-1, 0, 1), repeat=2):
        detour = lines[row + up, column] | lines[row, column + across]
        if up or across:
            steps.append(
                np.where(detour & bool(up and across), -1, number[row + up, column + across])
            )
    return [[other for other in near if other >= 0] for near in np.transpose(steps).tolist()]


def _branches(neighbours: list[list[int]], stops: set[int]) -> list[list[int]]:
    branches = []
    for start in sorted(stops):
        for first in neighbours[start]:
            path = [start, first]
            while path[-1] not in stops:
                path.append(next(other for other in neighbours[path[-1]] if other != path[-2]))
            if path[:2] < path[:-3:-1]:  # each is found from both of its ends
                branches.append(path)
    return branches


def _thinned(site: SearchSpace, raster: Raster) -> Mask:
    lines = raster.lines.copy()
    if site.mirrored is not None:  # thinning is not symmetric, so one half stands for both
        middle = lines.shape[1] // 2
        lines[:, middle] |= lines[:, middle + 1] & ~lines[:, middle - 1]
        lines[:, middle + 1 :] = False
    return lines


def _terminals(site: SearchSpace, raster: Raster) -> tuple[Points, Ints]:
    """A node for each plate and strip, and one where each limb of material meets a held edge."""
    nodes, anchors = anchor_nodes(site, along_edges=41)
    kept = site.anchors.slide[anchors] == 0
    for edge in np.unique(anchors[~kept]):
        on_edge = np.flatnonzero(anchors == edge)
        solid = np.flatnonzero(raster.at(raster.solid, nodes[on_edge]))
        for limb in np.split(solid, np.flatnonzero(np.diff(solid) > 1) + 1):
            if len(limb):
                kept[on_edge[limb[0]]] = True
                nodes[on_edge[limb[0]]] = nodes[on_edge[limb]].mean()
    return nodes[kept], anchors[kept]


def _traced(site: SearchSpace, raster: Raster) -> Draft:
    lines = _thinned(site, raster)
    places, neighbours = raster.places(*np.nonzero(lines)), _neighbours(lines)
    terminals, anchors = _terminals(site, raster)
    if not len(places):
        return draft_of(site, terminals, anchors, np.zeros((0, 2), int))
    ours = np.flatnonzero((terminals.real < 1e-6) | (site.mirrored is None))
    roots = abs(terminals[ours, None] - places).argmin(axis=1)
    stops = {pixel for pixel, near in enumerate(neighbours) if len(near) != 2} | set(roots.tolist())
    links = list(zip(terminals[ours], places[roots], strict=True))
    for branch in _branches(neighbours, stops):
        line = shapely.LineString(pairs(places[branch])).simplify(BEND, preserve_topology=False)
        links += itertools.pairwise(points(shapely.get_coordinates(line)))
    ends = np.array(links)
    if site.mirrored is not None:
        ends = np.concatenate([ends, mirror(ends)])
    free = np.unique(ends)
    free = free[abs(free[:, None] - terminals).min(axis=1) > raster.pixel / 4]
    nodes = np.r_[terminals, symmetric(site, free)]
    members = abs(ends[..., None] - nodes).argmin(axis=2)
    anchors = np.r_[anchors, np.full(len(nodes) - len(anchors), -1)]
    return draft_of(site, nodes, anchors, members, np.ones((site.combinations, len(members))))


def _merge_lump(site: SearchSpace, raster: Raster, draft: Draft) -> Draft | None:
    anchors, ends = draft.graph.anchors, draft.graph.members
    radii = np.maximum(raster.at(raster.inward, draft.nodes), site.anchors.plate[anchors] / 2)
    ratios = draft.lengths / np.maximum(LUMP * radii[ends].sum(axis=1), LEAST_LUMP)
    order = np.argsort(ratios.round(9), kind="stable")
    trials = (merged(site, draft, ends[member, None]) for member in order[ratios[order] < 1])
    return next(filter(None, trials), None)


def _unbent(site: SearchSpace, draft: Draft) -> Draft | None:
    """A pin cannot bend a member, so a bend stays only where it leads round something."""
    node, _, far = draft.graph.corners
    start, end = draft.nodes[far].T
    offsets = abs(nearest_on(start, end, draft.nodes[node]) - draft.nodes[node])
    needless = np.zeros(len(draft.nodes), bool)
    needless[node[(offsets < LEAST_LUMP) & (site.voids.clearance(start, end) > 0)]] = True
    return straightened(site, draft, 0.0, needless)


def skeleton_of(site: SearchSpace, picture: Picture, raster: Raster) -> Draft:
    """A draft that is not yet in balance."""
    draft = _traced(site, raster)
    while len(draft.lengths):
        simpler = straightened(site, draft, SLIGHT) or _merge_lump(site, raster, draft)
        simpler = simpler or _unbent(site, draft)
        if simpler is None:
            break
        draft = simpler
    return _stressed(site, picture, raster, draft)


def _stressed(site: SearchSpace, picture: Picture, raster: Raster, draft: Draft) -> Draft:
    """The draft with the forces that the topology's stresses add up to across each member."""
    if not len(draft.lengths):
        return draft
    along = stations(draft)[:, 2:-2]
    half = raster.at(raster.inward, along) + raster.at(raster.outward, along) + 2 * raster.pixel
    across = np.linspace(-1, 1, 15)[:, None, None] * half * 1j * draft.ways[:, None]
    row, column = cells(site, picture, along + across)
    sx, sy, txy = np.moveaxis(picture.stress[:, row, column][site.frame.leaders], -1, 0)
    way = site.frame.turn(draft.ways)[:, None]
    axial = sx * way.real**2 + sy * way.imag**2 + 2 * txy * way.real * way.imag
    forces = site.frame.stress * (2 * half * axial).mean(axis=(1, 3))
    return draft_of(site, draft.nodes, draft.graph.anchors, draft.graph.members, forces)
