"""Keeping every load joined to its supports, edge to edge.

Elements that share edges move as one body. Such a piece stands if its restraints stop all three
rigid motions. A piece with no kept element is dropped, since it would make the stiffness singular.
"""

import numpy as np

from eso.optimise.model import Floats, Image, Ints
from eso.optimise.structure import ElasticModel
from fem.boundary import elements_round
from fem.jit import inner, lean_kernel

# Sum of the squared lever arms of its restraints, in units of the member's size, below which a
# piece can turn. Two held nodes a ten-thousandth of the member apart are still well above it.
LOOSE = 1e-11
# The steps in row and column to the cells round one, in turn. The even ones share its edges.
RING = np.array([(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)])


class Paths:
    def __init__(self, structure: ElasticModel) -> None:
        self.paired = structure.paired
        self.one_piece = structure.one_piece
        self.anchors = np.flatnonzero(structure.kept)
        self.holders, self.motions = _restrained_motions(structure)
        self._is_holder = np.zeros(structure.kept.size, bool)
        self._is_holder[self.holders] = True
        self._labels = np.empty((2, structure.kept.size + 1), np.int32)

    def supported(self, live: Image) -> Image | None:
        """The pieces that hold a kept element, or None if one of them cannot stand."""
        joined = np.empty(live.shape, bool)
        pieces = _join(live, self.anchors, self.holders, self.motions, self._labels, joined.ravel())
        return None if pieces < 0 or (self.one_piece and pieces > 1) else joined

    def thinned(self, live: Image, elements: Ints) -> Image | None:
        """What stands of a supported topology without these elements, as `supported` gives it."""
        left = live.copy()
        if not self.paired and _peel(left, elements, self._is_holder):
            return left
        return self.supported(self._without(live, elements))

    def remove(self, live: Image, doomed: Ints) -> tuple[Image, Image, Ints]:
        """Remove elements in turn, sparing each that is the last path from a load.

        Returns what is left, the supported part of that, and the elements spared.
        """
        spared: list[int] = []
        while True:
            left = self._without(live, doomed)
            if (joined := self.supported(left)) is not None:
                return left, joined, np.array(spared, np.int64)
            safe, unsafe = 0, len(doomed)
            while unsafe - safe > 1:
                middle = (safe + unsafe) // 2
                if self.supported(self._without(live, doomed[:middle])) is None:
                    unsafe = middle
                else:
                    safe = middle
            spared.append(doomed[safe])
            live, doomed = self._without(live, doomed[:safe]), doomed[unsafe:]

    def _without(self, live: Image, elements: Ints) -> Image:
        left = live.copy()
        left.ravel()[elements] = False
        return left & left[:, ::-1] if self.paired else left


def _restrained_motions(structure: ElasticModel) -> tuple[Ints, Floats]:
    """Elements that touch a restraint, and what it sees of a slide in x, in y, and a turn."""
    grid, restraints = structure.grid, structure.restraints
    centre = np.array([grid.xs.mean(), grid.ys.mean()])
    size = max(np.ptp(grid.xs), np.ptp(grid.ys))

    def motions(unknowns: Ints) -> Floats:
        x, y = ((grid.points(unknowns // 2) - centre) / size).T
        upright = unknowns % 2 == 1
        return np.column_stack([~upright, upright, np.where(upright, x, -y)])

    elements = elements_round(grid, np.flatnonzero(restraints.held) // 2)
    unknowns = grid.element_unknowns(elements)
    held = restraints.held[unknowns]
    # An element must have an edge on the restraint: one corner would be a hinge.
    by_corner = held.reshape(-1, 4, 2)
    held &= np.tile(by_corner.sum(axis=1) > 1, 4)
    holders, rows = [elements[np.nonzero(held)[0]]], [motions(unknowns[held])]
    for unknowns, weights in restraints.bearings:
        under = elements_round(grid, unknowns[[np.abs(weights).argmax()]] // 2)
        holders.append(under[structure.kept.ravel()[under]][:1])
        rows.append((weights / np.abs(weights).sum() @ motions(unknowns))[None])
    return np.concatenate(holders), np.concatenate(rows)


@lean_kernel
def _peel(live: Image, elements: Ints, is_holder: Image) -> bool:
    """Remove the elements, unless one might matter to the load paths.

    One cannot matter if it touches no restraint, and its neighbours across its edges are joined to
    each other within the eight cells round it. That saves labelling the pieces in most steps.
    """
    ny, nx = live.shape
    for element in elements:
        j, i, ring = element // nx, element % nx, 0
        for k in range(8):
            row, column = j + RING[k, 0], i + RING[k, 1]
            if 0 <= row < ny and 0 <= column < nx and live[row, column]:
                ring |= 1 << k
        ring |= ring << 8
        ends = 0  # of chains of neighbours
        for k in range(0, 8, 2):
            three = ring >> k & 7
            if three & 1 and three != 7:
                ends += 1
        if ends > 1 or is_holder[element]:
            return False
        live[j, i] = False
    return True


@lean_kernel
def _join(
    live: Image, anchors: Ints, holders: Ints, motions: Floats, labels: np.ndarray, joined: Image
) -> int:
    """Mark in flat `joined` the pieces that hold an anchor, and count them; -1 if one is loose."""
    piece_of, is_anchored = labels[0], labels[1]
    for piece in range(_label_pieces(live, piece_of, labels[1]) + 1):
        is_anchored[piece] = False
    pieces = 0
    for anchor in anchors:
        piece = piece_of[anchor]
        if not is_anchored[piece]:
            is_anchored[piece] = True
            pieces += 1
            if not _stands(piece, piece_of, holders, motions):
                return -1
    for element in range(len(joined)):
        joined[element] = is_anchored[piece_of[element]]
    return pieces


@inner
def _label_pieces(live: Image, run_of: np.ndarray, parent: np.ndarray) -> int:
    """Label the edge-connected pieces in `run_of`, 0 in voids, by merging runs along the rows.

    Returns the highest label.
    """
    ny, nx = live.shape
    runs = parent[0] = 0
    for j in range(ny):
        last_below = 0
        for i in range(nx):
            if not live[j, i]:
                run_of[j * nx + i] = 0
                continue
            if i == 0 or not live[j, i - 1]:
                runs += 1
                parent[runs] = runs
                last_below = 0
            run_of[j * nx + i] = runs
            below = run_of[(j - 1) * nx + i] if j > 0 else 0
            if below != 0 and below != last_below:
                last_below = below
                while parent[below] != below:
                    above = parent[below]
                    parent[below] = runs
                    below = above
                parent[below] = runs
    # A run's parent is a later run, so one sweep backwards finds every root.
    for run in range(runs, 0, -1):
        parent[run] = parent[parent[run]]
    for element in range(ny * nx):
        run_of[element] = parent[run_of[element]]
    return runs


@inner
def _stands(piece: int, piece_of: np.ndarray, holders: Ints, motions: Floats) -> bool:
    xx = yy = xt = yt = tt = 0.0
    for k in range(len(holders)):
        if piece_of[holders[k]] == piece:
            x, y, t = motions[k, 0], motions[k, 1], motions[k, 2]
            xx, yy, xt, yt, tt = xx + x * x, yy + y * y, xt + x * t, yt + y * t, tt + t * t
    return xx > 0 and yy > 0 and tt - xt * xt / xx - yt * yt / yy > LOOSE
