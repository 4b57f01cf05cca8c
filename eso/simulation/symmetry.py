"""The part of the mesh that is analysed: the left half if all is symmetric, or else the whole."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from eso.member.model import Member
from eso.member.symmetry import TOLERANCE
from eso.simulation.bars import Pieces
from eso.simulation.mesh import Mesh
from eso.simulation.model import Floats, Ints
from fem.grid import Grid
from fem.nonlinear.structure import Loading, element_numbers

# Share of the nodal forces by which they may differ from their mirror image, for typed rounding.
UNEVEN = 2e-3


@dataclass(frozen=True)
class Part:
    """A `source` gives, for each item of the whole member, the part's item that stands for it."""

    grid: Grid
    halved: bool
    nodes: Ints  # which of the whole grid's nodes the part has; likewise elements and pieces
    elements: Ints
    pieces: Ints
    piece_share: Floats  # of the area of each of its pieces: a half for a bar on the axis
    node_source: Ints
    element_source: Ints
    piece_source: Ints

    def values_of(self, whole: np.ndarray) -> np.ndarray:
        """(unknowns,): the part's, from one for each unknown of the whole grid."""
        return whole.reshape(-1, 2)[self.nodes].ravel()

    def share_of(self, forces: Floats) -> Floats:
        """The same for forces, of which a half has half of those on its axis."""
        own = self.values_of(forces).reshape(len(self.grid.ys), -1, 2)
        if self.halved:
            own[:, -1] *= [0, 0.5]
        return own.ravel()

    def mirrored(self, kept: Ints, source: Ints) -> Floats:
        """-1 for each item of the whole member that is the mirror image of its source, else 1."""
        return np.where(kept[source] == np.arange(len(source)), 1.0, -1.0)


def analysed_part(member: Member, mesh: Mesh, loading: Loading) -> Part:
    axis = _axis(member, mesh, loading)
    twins = None if axis is None else _twin_pieces(mesh.pieces, axis, TOLERANCE * mesh.size)
    if twins is not None:
        return _left_half(mesh, twins)
    nodes, elements, pieces = (
        np.arange(count)
        for count in (mesh.grid.unknowns // 2, len(mesh.boxes), len(mesh.pieces.line))
    )
    whole = np.ones(len(pieces))
    return Part(mesh.grid, False, nodes, elements, pieces, whole, nodes, elements, pieces)


def _axis(member: Member, mesh: Mesh, loading: Loading) -> float | None:
    symmetry = member.symmetry
    if symmetry is None or not symmetry.plates_alike or not member.is_held:
        return None
    xs, mask = mesh.grid.xs, mesh.grid.mask
    on_grid = len(xs) % 2 == 1 and np.allclose(xs + xs[::-1], 2 * symmetry.axis, 0, 1e-6)
    if not on_grid or not np.array_equal(mask, mask[:, ::-1]):
        return None
    for values in (loading.rising, loading.steady, loading.settlement):
        nodal = values.reshape(-1, len(xs), 2)
        if np.abs(nodal - nodal[:, ::-1] * [-1, 1]).sum() > UNEVEN * np.abs(nodal).sum():
            return None
    return symmetry.axis


def _twin_pieces(pieces: Pieces, axis: float, tolerance: float) -> Ints | None:
    """For each piece, one that is its mirror image; None if the steel is not symmetric."""
    if not len(pieces.line):
        return pieces.line
    (x, y), (run, rise) = pieces.ends.mean(axis=1).T, (pieces.ends[:, 1] - pieces.ends[:, 0]).T
    slant = run * rise / np.hypot(run, rise)
    rest = [y, np.abs(run), np.abs(rise), pieces.area, pieces.fy, pieces.ultimate]
    own = np.column_stack([x, slant, *rest])
    image = np.column_stack([2 * axis - x, -slant, *rest])
    tree = KDTree(own)
    alike, images = (tree.query_ball_point(p, tolerance, return_length=True) for p in (own, image))
    return tree.query(image)[1] if np.array_equal(alike, images) else None


def _left_half(mesh: Mesh, twins: Ints) -> Part:
    whole, columns = mesh.grid, len(mesh.grid.xs) // 2
    grid = Grid(whole.xs[: columns + 1], whole.ys, whole.mask[:, :columns])
    nodes = np.arange(whole.unknowns // 2).reshape(len(whole.ys), -1)
    own_nodes = np.arange(grid.unknowns // 2).reshape(len(whole.ys), -1)
    own_elements = element_numbers(grid)
    offset = mesh.pieces.ends[:, :, 0].mean(axis=1) - grid.xs[-1]
    on_axis = np.abs(offset) <= 1e-7 * mesh.size
    kept = (offset < 0) | on_axis
    return Part(
        grid=grid,
        halved=True,
        nodes=nodes[:, : columns + 1].ravel(),
        elements=element_numbers(whole)[:, :columns][grid.mask],
        pieces=np.flatnonzero(kept),
        piece_share=np.where(on_axis, 0.5, 1.0)[kept],
        node_source=np.hstack([own_nodes, own_nodes[:, -2::-1]]).ravel(),
        element_source=np.hstack([own_elements, own_elements[:, ::-1]])[whole.mask],
        piece_source=(np.cumsum(kept) - 1)[np.where(kept, np.arange(len(kept)), twins)],
    )
