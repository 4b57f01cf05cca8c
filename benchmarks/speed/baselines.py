"""Other solvers, each given the live elements only and a compiled assembly.

The half beam is statically determinate, so they get its bearing as a known pressure and one held
node. That is the cheapest form of the problem, and has the same compliance.
"""

import cvxopt
import cvxopt.cholmod
import numba
import numpy as np
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.sparse.linalg import spsolve

from eso.optimise.structure import ElasticModel
from fem.q4 import stiffness_table


class Baselines:
    def __init__(self, half: ElasticModel) -> None:
        grid = half.grid
        self.thickness = half.thickness.ravel()
        self.matrices, kinds = stiffness_table(grid, half.elasticity)
        self.kinds = kinds.ravel()
        self.unknowns = grid.element_unknowns(np.arange(grid.mask.size))
        ((bearing, shares),) = half.restraints.bearings
        self.load = (half.forces @ half.patterns)[0]
        self.load[bearing] -= self.load[1::2].sum() * shares / shares.sum()
        self.held = half.restraints.held.copy()
        self.held[bearing[len(bearing) // 2]] = True
        # Numbering along the shorter side gives the narrower band.
        numbers = np.arange(grid.unknowns).reshape(len(grid.ys), len(grid.xs), 2)
        self.order = (numbers if len(grid.xs) < len(grid.ys) else numbers.swapaxes(0, 1)).ravel()

    def banded(self, live: np.ndarray) -> float:
        """The whole member's compliance, like the next two."""
        rows, columns, values, load = self._entries(live)
        band = _band(rows, columns, values, len(load)).T
        u = solveh_banded(band, load, overwrite_ab=True, lower=True, check_finite=False)
        return 2 * load @ u

    def cholmod(self, live: np.ndarray) -> float:
        rows, columns, values, load = self._entries(live)
        lower = cvxopt.spmatrix(*map(cvxopt.matrix, (values, rows, columns)))
        u = cvxopt.matrix(load)
        cvxopt.cholmod.linsolve(lower, u)
        return 2 * load @ np.ravel(u)

    def spsolve(self, live: np.ndarray) -> float:
        rows, columns, values, load = self._entries(live)
        lower = sparse.csc_array((np.where(rows == columns, values / 2, values), (rows, columns)))
        return 2 * load @ spsolve((lower + lower.T).tocsc(), load)

    def _entries(self, live: np.ndarray) -> tuple[np.ndarray, ...]:
        elements = np.flatnonzero(live)
        unknowns = self.unknowns[elements]
        used = np.zeros(len(self.held), bool)
        used[unknowns] = True
        free = self.order[(used & ~self.held)[self.order]]
        number = np.full(len(used), -1)
        number[free] = np.arange(len(free))
        kinds, scale = self.kinds[elements], self.thickness[elements]
        return *_lower_entries(number[unknowns], self.matrices, kinds, scale), self.load[free]


@numba.njit
def _lower_entries(numbers, matrices, kinds, scale):
    rows, columns = np.empty(36 * len(numbers), np.int64), np.empty(36 * len(numbers), np.int64)
    values, count = np.empty(len(rows)), 0
    for e in range(len(numbers)):
        for a in range(8):
            for b in range(a + 1):
                rows[count] = max(numbers[e, a], numbers[e, b])
                columns[count] = min(numbers[e, a], numbers[e, b])
                values[count] = scale[e] * matrices[kinds[e], a, b]
                count += columns[count] >= 0
    return rows[:count], columns[:count], values[:count]


@numba.njit
def _band(rows, columns, values, size):
    width = 0
    for k in range(len(rows)):
        width = max(width, rows[k] - columns[k])
    band = np.zeros((size, width + 1))
    for k in range(len(rows)):
        band[columns[k], rows[k] - columns[k]] += values[k]
    return band
