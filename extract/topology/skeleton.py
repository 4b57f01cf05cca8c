"""The centre lines of a topology, as straight pieces between its junctions and sharp bends."""

import itertools

import numpy as np
import shapely

from extract.plane import Mask, Points, pairs, points
from extract.topology.raster import Raster

BEND = 0.045  # of the member's size: a line that strays further from straight gets a node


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


def _left_half(lines: Mask) -> Mask:
    half, middle = lines.copy(), lines.shape[1] // 2
    half[:, middle] |= half[:, middle + 1] & ~half[:, middle - 1]
    half[:, middle + 1 :] = False
    return half


def centre_lines(raster: Raster, terminals: Points, left_half: bool) -> Points:
    """The two ends of each piece, (pieces, 2), with one from each terminal to the nearest line.

    Thinning is not symmetric, so the left half of a symmetric member must stand for both.
    """
    lines = _left_half(raster.lines) if left_half else raster.lines
    places, neighbours = raster.places(*np.nonzero(lines)), _neighbours(lines)
    if not len(places):
        return np.zeros((0, 2), complex)
    roots = abs(terminals[:, None] - places).argmin(axis=1)
    stops = {pixel for pixel, near in enumerate(neighbours) if len(near) != 2} | set(roots.tolist())
    pieces = list(zip(terminals, places[roots], strict=True))
    for branch in _branches(neighbours, stops):
        line = shapely.LineString(pairs(places[branch])).simplify(BEND, preserve_topology=False)
        pieces += itertools.pairwise(points(shapely.get_coordinates(line)))
    return np.array(pieces)
