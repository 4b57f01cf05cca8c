"""A sparse Cholesky solver for a grid of quadrilaterals, which redoes only what changed.

A few removed elements are taken out of the factor in place. Any other change, and now and then the
ghosts that those removals leave, has the fronts that it touches factored again.
"""

# A bearing is the constraint w'u = 0. Its Lagrange multiplier is a row on the border of the matrix,
# which is carried up the tree and never eliminated. The stiffness alone would be singular, so a
# spring k holds one unknown e of each bearing, and a second border row takes that spring out again:
#
#     | K + k e e'   k w   k e | | u |   | f |
#     |    k w'       0     0  | | m | = | 0 |      so that n = -e'u, and the reaction is -k m.
#     |    k e'       0     k  | | n |   | 0 |
#
# What is left on the border is a few rows, solved densely. The constraint is exact. A bearing of
# stiffness s has -k²/s in place of the middle zero, so that its reaction is -s w'u.

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np

from fem.boundary import Restraints
from fem.fronts.dissection import DEPTH, END, LEAF_NODES, Border, dissect
from fem.fronts.downdate import BATCH, STRIDE, Batch, downdate, work_size
from fem.fronts.factorisation import OUTSIDE, add_root_update, mark_changes, refactor
from fem.fronts.layout import Elements, Factors, Scratch
from fem.fronts.removal import new_removal
from fem.fronts.sharing import SLOTS, share_factors, unshare_factors
from fem.fronts.substitution import substitute
from fem.fronts.tiles import TILE, W
from fem.grid import Floats, Grid, Ints

# Levels of the tree that keep their updates. Each level costs about 250 bytes an element, and the
# subtrees below these are small beside the work above them.
KEPT_LEVELS = 9
# With fewer elements than this, starting threads costs more than they save.
THREADED_ELEMENTS = 15_000
# Beyond this the top of the tree, which one thread factors, takes most of the time.
MAX_THREADS = 8
# The give of a bearing, relative to an element's. Bearings that repeat each other share the force.
GIVE = 1e-10
# Downdating for m of n elements takes time in proportion to m n, and factoring to n^1.5. So it is
# chosen while m is at most this many times the root of n.
DOWNDATE_LIMIT = 0.8
# Ghosts slow every solution, and factoring clears them. They may be this share of the elements.
MAX_GHOSTS = 0.1


def default_threads() -> int:
    """The cores that this process may use, or fewer if the usual variables say so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1, MAX_THREADS]
    for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
        with suppress(KeyError, ValueError):
            limits.append(max(1, int(os.environ[name])))
    return min(limits)


class Cholesky:
    """Solves K u = f, where K sums scale[e] x matrices[kinds[e]] over the grid's elements.

    The element matrices (kinds, 8, 8) may be any that are symmetric and make K positive definite
    under the restraints. Say `incremental=False` if most elements change between factorisations:
    it needs less memory and is then faster. The result does not depend on `threads` at all.
    """

    def __init__(
        self,
        grid: Grid,
        restraints: Restraints,
        matrices: Floats,
        kinds: Ints,
        *,
        incremental: bool = True,
        threads: int | None = None,
    ) -> None:
        if threads is None:
            threads = default_threads() if grid.mask.sum() >= THREADED_ELEMENTS else 1
        # More subtrees than threads even out the work when the topology is lopsided.
        split = 0 if threads == 1 else (threads - 1).bit_length() + 1
        rows = 2 * len(restraints.bearings)
        self.mask = np.ascontiguousarray(grid.mask)
        self.tree, sizes = dissect(
            grid.mask,
            restraints.held,
            _border(grid, restraints),
            rows,
            KEPT_LEVELS if incremental else 0,
            split,
        )
        self.factors = Factors(
            np.zeros(sizes.rows + 1, np.uint32), _aligned(sizes.factor), _aligned(sizes.updates)
        )
        self._kinds = np.where(grid.mask, kinds, 0).astype(np.int64)
        self._scale = np.zeros(grid.mask.shape)
        self._stale = np.ones(len(self.tree.fronts), bool)
        self._set_matrices(matrices)
        depth = self.tree.fronts[:, DEPTH]
        self._trunk = np.flatnonzero(depth < split).tolist()
        self._subtrees = [
            (int(f), int(self.tree.fronts[f, END])) for f in np.flatnonzero(depth == split)
        ]
        self._pool = ThreadPoolExecutor(threads - 1) if threads > 1 else None
        self._scratch = [_scratch(sizes.widest) for _ in range(threads)]
        self._spring = 0.0
        self._stiffnesses = restraints.stiffnesses
        self._bare_corner, self._corner = np.zeros((rows, rows)), np.zeros((3, rows, rows))
        self._is_factored = False
        self._ranked = np.empty((2, 0, self.tree.idle + 1))
        self._live_rank = self.tree.rank.copy()  # `idle` for a ghost's unknown
        self._ghosts = self._factored_elements = 0
        self._removal = new_removal(int(DOWNDATE_LIMIT * grid.mask.sum() ** 0.5) * incremental)
        self._seen = np.empty(SLOTS, np.int64)
        self._batch = _batch(self.tree.idle + 1 if incremental else 0, sizes.widest)

    def factor(self, scale: Floats, matrices: Floats | None = None) -> None:
        """Factor with each element's scale (ny, nx), zero for a void, and perhaps new matrices.

        Raises numpy.linalg.LinAlgError if the stiffness is not positive definite.
        """
        scale = np.ascontiguousarray(scale, np.float64)
        if scale.shape != self.mask.shape:
            raise ValueError(f"scale has the shape {scale.shape}, not {self.mask.shape}")
        if matrices is not None:
            self._set_matrices(matrices)
        can_downdate, self._is_factored = self._is_factored and matrices is None, False
        tree, (element, before, *_) = self.tree, self._removal
        removed = mark_changes(
            tree.fronts, tree.leaf_of, self.mask, scale, self._scale, self._stale, element, before
        )
        if removed == OUTSIDE:
            raise ValueError("scale must be zero outside the grid's mask")
        if not self._spring:
            self._set_spring(scale)
        if not (can_downdate and self._downdate(removed)):
            self._factor_stale_fronts()
            # Sharing takes a pass over L, which pays only if downdates are likely to follow.
            if len(element) and (removed >= 0 or not can_downdate):
                share_factors(tree.fronts, self.factors.lower.view(np.int64), self._seen)
        self._is_factored = True

    def _downdate(self, removed: int) -> bool:
        """Whether the removed elements were few enough, and were taken out of the factor."""
        elements = self._factored_elements
        if not 0 <= removed <= DOWNDATE_LIMIT * elements**0.5:
            return False
        self._ghosts += removed
        if self._ghosts > MAX_GHOSTS * elements:
            return False
        factor = self.tree, self._elements, self.factors
        if downdate(*factor, self._removal, removed, self._batch, self._live_rank, self._corner):
            return True
        self._batch.w[:] = 0
        return False

    def _factor_stale_fronts(self) -> None:
        unshare_factors(self.tree.fronts)
        whole = self._scratch[0], 0, len(self._stale)
        if not (all(self._in_subtrees(self._refactor)) and self._refactor(*whole)):
            self._stale[:] = True
            raise np.linalg.LinAlgError("the stiffness is not positive definite")
        self._corner[0] = self._bare_corner
        if not add_root_update(self.tree, self.factors, self._corner):
            raise np.linalg.LinAlgError("the bearings do not hold the structure")
        self._ghosts, self._factored_elements = 0, int(np.count_nonzero(self._scale))
        self._live_rank[:] = self.tree.rank
        self._ranked[:] = 0  # no front holds a dead unknown, so nothing else would clear it

    def solve(self, loads: Floats) -> tuple[Floats, Floats]:
        """Displacements (cases, unknowns), and the bearings' reactions (cases, bearings).

        Unknowns that are held, or that no live element touches, come back as zero.
        """
        tree, loads = self.tree, np.ascontiguousarray(loads, np.float64)
        if not self._is_factored:
            raise np.linalg.LinAlgError("there is no factorisation to solve with")
        if loads.shape[1:] != tree.rank.shape:
            raise ValueError(f"loads have the shape {loads.shape}, not (cases, {len(tree.rank)})")
        if self._ranked.shape[1] != len(loads):
            self._ranked = np.zeros((2, len(loads), tree.idle + 1))
        given = tree.fronts, self._live_rank, self.factors, self._corner, loads, self._ranked
        displacement, own = np.empty(loads.shape), self._scratch[0].front
        if self._pool is None:
            substitute(*given, own, displacement, 0, len(tree.fronts))
        else:
            unfilled = displacement[:0]
            for front in self._trunk:
                substitute(*given, own, unfilled, front, front + 1)
            self._in_subtrees(lambda s, *fronts: substitute(*given, s.front, unfilled, *fronts))
            substitute(*given, own, displacement, 0, 0)
        return displacement, -self._spring * self._ranked[1, :, tree.free : tree.idle : 2]

    def _set_matrices(self, matrices: Floats) -> None:
        matrices = np.ascontiguousarray(matrices, np.float64)
        if matrices.shape[1:] != (8, 8) or self._kinds.max() >= len(matrices):
            raise ValueError("matrices must have the shape (kinds, 8, 8), with one for each kind")
        self._elements = Elements(matrices, self._kinds, self._scale)
        self._stale[:] = True

    def _set_spring(self, scale: Floats) -> None:
        """As stiff as a typical element, which keeps the matrix well scaled."""
        diagonals = self._elements.matrices[self._kinds, 0, 0] * scale
        self._spring = float(diagonals.sum() / max(1, np.count_nonzero(scale))) or 1.0
        self.tree.border.value[:] *= self._spring
        diagonal = np.tile([-GIVE, 1.0], len(self._bare_corner) // 2)
        for bearing, stiffness in enumerate(self._stiffnesses):
            diagonal[2 * bearing] -= self._spring / stiffness
        self._bare_corner = np.diag(self._spring * diagonal)

    def _refactor(self, scratch: Scratch, first: int, stop: int) -> bool:
        if not self._stale[first]:
            return True
        return refactor(self.tree, self._elements, self.factors, scratch, self._stale, first, stop)

    def _in_subtrees(self, job: Callable[[Scratch, int, int], Any]) -> list:
        """Do a job on each subtree's range of fronts, in any order and on every thread."""
        waiting = iter(self._subtrees)

        def work(scratch: Scratch) -> list:
            return [job(scratch, first, stop) for first, stop in waiting]

        if self._pool is None:
            return work(self._scratch[0])
        others = self._pool.map(work, self._scratch[1:])
        return sum([work(self._scratch[0]), *others], [])


def _border(grid: Grid, restraints: Restraints) -> Border:
    """For each bearing, a row of its weights and a row for its spring, before scaling by k."""
    is_free = np.repeat(grid.round_nodes(grid.mask).ravel() > 0, 2) & ~restraints.held
    entries = [np.empty((3, 0))]
    for number, (unknowns, weights) in enumerate(restraints.bearings):
        sprung = unknowns[np.argmax(np.abs(weights) * is_free[unknowns])]
        entries.append(np.array([unknowns, np.full(len(unknowns), 2 * number), weights]))
        entries.append(np.array([[sprung], [2 * number + 1], [1.0]]))
    unknown, row, value = np.hstack(entries)
    return Border(unknown.astype(np.int64), row.astype(np.int64), value)


def _scratch(panels: int) -> Scratch:
    panels = max(panels, 2 * LEAF_NODES // W + 8)  # a leaf sends held unknowns to spare rows
    rows = max(W * panels, 6 * LEAF_NODES)
    front = _aligned(TILE * panels * (panels + 1) // 2)
    return Scratch(front, np.zeros(rows + W, np.uint32), np.zeros((2, rows), np.uint32))


def _batch(ranks: int, widest: int) -> Batch:
    w, g = _aligned(ranks * STRIDE), _aligned(BATCH * STRIDE)
    return Batch(w, g, np.zeros(BATCH, np.int64), _aligned(work_size(widest)), np.zeros((8, 8)))


def _aligned(count: int) -> Floats:
    """Zeros that start on a cache line, so that no register's load straddles two."""
    padded = np.zeros(count + 8)
    return padded[-padded.ctypes.data % 64 // 8 :][:count]
