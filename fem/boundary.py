"""How plates, line loads and held edges meet the grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fem.grid import NUDGE, Floats, Grid, Ints
from fem.q4 import ETA, XI

FIBRES_PER_ELEMENT = 4


@dataclass(frozen=True)
class Footprint:
    """Where an even pressure on a straight stretch, or a point force, enters the mesh."""

    nodes: Ints
    shares: Floats  # of the force, for each node; they sum to 1 and have the stretch's centroid
    elements: Ints  # flat positions of the elements that it bears on, joined edge to edge


@dataclass(frozen=True)
class Restraints:
    held: NDArray[np.bool_]  # (unknowns,): displacements that are zero
    # Each is some unknowns and their weights, whose weighted sum is zero. That is a bearing which
    # presses evenly and can rotate.
    bearings: tuple[tuple[Ints, Floats], ...] = ()
    # One for each bearing, or none if all are rigid. A bearing of finite stiffness k is a spring:
    # its reaction is -k times its weighted sum.
    stiffnesses: tuple[float, ...] = ()


def footprint(grid: Grid, start: Floats, end: Floats) -> Footprint:
    """Consistent nodal shares. Where the mesh steps back from a sloping face, the shape functions
    of the nearest element reach out to it, which keeps the force on its line of action."""
    cuts = _cuts(grid, start, end)
    parts = []
    for a, b in zip(cuts[:-1], cuts[1:], strict=True):
        point = start + (a + b) / 2 * (end - start)
        elements = _nearest_elements(grid, point)
        weights = _shape_functions(grid, elements, point) * (b - a) / len(elements)
        parts.append((elements, weights))
    elements, weights = (np.concatenate(column) for column in zip(*parts, strict=True))
    nodes, place = np.unique(grid.corners(elements).ravel(), return_inverse=True)
    shares = np.bincount(place, weights.ravel())
    used = np.abs(shares) > 1e-9
    nodes, shares = nodes[used], shares[used] / shares[used].sum()
    if np.abs(end - start).min() > NUDGE * np.diff(grid.xs).max():
        elements = elements_round(grid, nodes)  # the steps of a slope touch only at corners
    return Footprint(nodes, shares, np.unique(elements))


def fibres(grid: Grid, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The middles and lengths of short strips of a stretch, as fractions of it.

    No strip crosses a grid line, so a pressure that varies can be summed over them.
    """
    cuts = _cuts(grid, start, end)
    edges = np.linspace(cuts[:-1], cuts[1:], FIBRES_PER_ELEMENT + 1, axis=1)
    return ((edges[:, 1:] + edges[:, :-1]) / 2).ravel(), np.diff(edges).ravel()


def point_forces(grid: Grid, points: Floats, forces: Floats) -> Floats:
    """Consistent nodal forces (cases, unknowns) from forces (cases, points, 2), with the same
    resultant and moment."""
    nodal = np.zeros((grid.unknowns // 2, len(forces), 2))
    for point, force in zip(points, forces.swapaxes(0, 1), strict=True):
        elements = _nearest_elements(grid, point)
        shares = _shape_functions(grid, elements, point).ravel() / len(elements)
        np.add.at(nodal, grid.corners(elements).ravel(), shares[:, None, None] * force)
    return nodal.swapaxes(0, 1).reshape(len(forces), -1)


def edge_nodes(grid: Grid, start: Floats, end: Floats) -> Ints:
    """The nodes to hold along a stretch of a face."""
    nodes = footprint(grid, start, end).nodes
    on_face = grid.round_nodes(grid.mask).ravel()[nodes] < 4
    return nodes[on_face] if on_face.sum() > 1 else nodes


def elements_round(grid: Grid, nodes: Ints) -> Ints:
    """Flat positions of the elements that touch any of the nodes."""
    marked = np.zeros((len(grid.ys), len(grid.xs)), bool)
    marked.flat[nodes] = True
    touched = marked[:-1, :-1] | marked[1:, :-1] | marked[:-1, 1:] | marked[1:, 1:]
    return np.flatnonzero(touched & grid.mask)


def _cuts(grid: Grid, start: Floats, end: Floats) -> Floats:
    """Where the stretch crosses grid lines, as fractions of it, with 0 and 1."""
    cuts = [np.array([0.0, 1.0])]
    for lines, a, b in zip((grid.xs, grid.ys), start, end, strict=True):
        if abs(b - a) > NUDGE * np.diff(lines).max():
            cuts.append(np.clip((lines - a) / (b - a), 0, 1))
    ordered = np.unique(np.concatenate(cuts))
    return ordered[np.diff(ordered, prepend=-1) > 1e-9]


def _nearest_elements(grid: Grid, point: Floats) -> Ints:
    """The element nearest to the point, or all that are equally near."""
    i, j = np.searchsorted(grid.xs, point[0]), np.searchsorted(grid.ys, point[1])
    for reach in (4, max(grid.mask.shape) + 1):
        left, bottom = max(i - reach, 0), max(j - reach, 0)
        rows, columns = np.nonzero(grid.mask[bottom : j + reach, left : i + reach])
        if rows.size:
            break
    rows, columns = rows + bottom, columns + left
    distance = np.hypot(
        np.clip(point[0], grid.xs[columns], grid.xs[columns + 1]) - point[0],
        np.clip(point[1], grid.ys[rows], grid.ys[rows + 1]) - point[1],
    )
    near = distance <= distance.min() + NUDGE * (grid.xs[columns + 1] - grid.xs[columns]).max()
    return rows[near] * grid.mask.shape[1] + columns[near]


def _shape_functions(grid: Grid, elements: Ints, point: Floats) -> Floats:
    """(elements, 4)."""
    corners = grid.points(grid.corners(elements))
    xi, eta = (2 * (point - corners[:, 0]) / (corners[:, 2] - corners[:, 0]) - 1).T
    return (1 + np.outer(xi, XI)) * (1 + np.outer(eta, ETA)) / 4
