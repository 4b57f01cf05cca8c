"""Other solvers, each used as well as we know how.

The half beam is statically determinate, so they get its bearing as a known pressure and one held
node. That is the cheapest form of the problem, and has the same compliance. Those that factor anew
get the live elements only, a compiled assembly, and their ordering and symbolic analysis for free.
"""

import time
from collections.abc import Callable
from importlib.util import find_spec

import numba
import numpy as np
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.sparse.linalg import spsolve

from eso.optimise.structure import ElasticModel
from fem.q4 import stiffness_table

# What a removed element keeps of its stiffness in the downdated factor, which must stay definite.
TRACE = 1e-6
RANK = 5  # of an element's matrix: eight unknowns less three rigid motions

Analyse = Callable[[], float]  # the part that is timed; returns the whole member's compliance


class Baselines:
    def __init__(self, half: ElasticModel) -> None:
        grid = half.grid
        self._pardiso = None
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

    def solvers(self) -> dict[str, Callable[[np.ndarray], Analyse]]:
        """Those that are installed, by name."""
        found = {"LAPACK banded Cholesky": self.banded, "SciPy spsolve": self.spsolve}
        if find_spec("cvxopt"):
            found["CHOLMOD, factoring anew"] = self.cholmod
        if find_spec("pypardiso"):
            found["MKL Pardiso"] = self.pardiso
        return found

    def banded(self, live: np.ndarray) -> Analyse:
        def analyse() -> float:
            rows, columns, values, load = self._entries(live)
            band = _band(rows, columns, values, len(load)).T
            u = solveh_banded(band, load, overwrite_ab=True, lower=True, check_finite=False)
            return 2 * load @ u

        return analyse

    def spsolve(self, live: np.ndarray) -> Analyse:
        def analyse() -> float:
            matrix, load = self.stiffness(live)
            return 2 * load @ spsolve(matrix, load)

        return analyse

    def cholmod(self, live: np.ndarray) -> Analyse:
        """Through cvxopt, whose wheel has a fast BLAS for the supernodes."""
        import cvxopt.cholmod

        upper, load, assemble = self._pattern(live)
        entries = upper.tocoo()
        indices = (cvxopt.matrix(index.astype(np.int64)) for index in (entries.col, entries.row))
        lower = cvxopt.spmatrix(cvxopt.matrix(entries.data), *indices)
        factor = cvxopt.cholmod.symbolic(lower)

        def analyse() -> float:
            lower.V, u = cvxopt.matrix(assemble()), cvxopt.matrix(load)
            cvxopt.cholmod.numeric(lower, factor)
            cvxopt.cholmod.solve(factor, u)
            return 2 * load @ np.ravel(u)

        return analyse

    def pardiso(self, live: np.ndarray) -> Analyse:
        """As symmetric positive definite, with no iterative refinement."""
        from pypardiso import PyPardisoSolver

        upper, load, assemble = self._pattern(live)
        if self._pardiso is None:
            self._pardiso = PyPardisoSolver(mtype=2)
            self._pardiso.set_iparm(1, 1)  # these settings, not the defaults
            self._pardiso.set_iparm(2, 2)  # nested dissection by METIS
        solver, right = self._pardiso, load[:, None].copy(order="F")
        solver.free_memory(everything=True)
        # The wrapper has no public call for one phase: 11 is the analysis, 23 all the rest.
        solver.set_phase(11)
        solver._call_pardiso(upper, right)

        def analyse() -> float:
            upper.data[:] = assemble()
            solver.set_phase(23)
            return 2 * load @ solver._call_pardiso(upper, right).ravel()

        return analyse

    def stiffness(self, live: np.ndarray) -> tuple[sparse.csc_array, np.ndarray]:
        """The whole matrix of the live elements, and the load."""
        rows, columns, values, load = self._entries(live)
        lower = sparse.csc_array((np.where(rows == columns, values / 2, values), (rows, columns)))
        return (lower + lower.T).tocsc(), load

    def _pattern(self, live: np.ndarray) -> tuple[sparse.csr_matrix, np.ndarray, Callable]:
        """The upper triangle, the load, and an assembly straight into that pattern."""
        rows, columns, values, load = self._entries(live)
        keys, place = np.unique(columns * len(load) + rows, return_inverse=True)
        upper = sparse.csr_matrix((np.bincount(place, values), np.divmod(keys, len(load))))
        return upper, load, lambda: np.bincount(place, self._entries(live)[2])

    def numbering(self, live: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The free unknowns in their order, and the number of each of the grid's, or -1."""
        used = np.zeros(len(self.held), bool)
        used[self.unknowns[np.flatnonzero(live)]] = True
        free = self.order[(used & ~self.held)[self.order]]
        number = np.full(len(used), -1)
        number[free] = np.arange(len(free))
        return free, number

    def _entries(self, live: np.ndarray) -> tuple[np.ndarray, ...]:
        elements, (free, number) = np.flatnonzero(live), self.numbering(live)
        numbers, kinds = number[self.unknowns[elements]], self.kinds[elements]
        entries = _lower_entries(numbers, self.matrices, kinds, self.thickness[elements])
        return *entries, self.load[free]


class Downdate:
    """CHOLMOD with one simplicial factor, from which each step's elements are subtracted."""

    def __init__(self, baselines: Baselines, full: np.ndarray) -> None:
        from sksparse.cholmod import analyze

        self.baselines, self.live = baselines, full
        matrix, self.load = baselines.stiffness(full)
        self.number = baselines.numbering(full)[1]
        indices = (index.astype(np.int32) for index in (matrix.indices, matrix.indptr))
        matrix = sparse.csc_matrix((matrix.data, *indices))
        self.factor = analyze(matrix, mode="simplicial", ordering_method="nesdis", use_long=False)
        values, vectors = np.linalg.eigh(baselines.matrices)
        self.roots = vectors[..., -RANK:] * np.sqrt(values[:, None, -RANK:])
        start = time.process_time()
        self.factor.cholesky_inplace(matrix)
        self.seconds = time.process_time() - start

    def step(self, live: np.ndarray) -> float:
        """The compliance. Building the columns is not timed."""
        columns = self._columns(np.flatnonzero(self.live & ~live))
        self.live = live
        start = time.process_time()
        if columns.shape[1]:
            self.factor.update_inplace(columns, subtract=True)
        u = self.factor(self.load)
        self.seconds += time.process_time() - start
        return 2 * self.load @ u

    def _columns(self, elements: np.ndarray) -> sparse.csc_matrix:
        baselines = self.baselines
        scale = np.sqrt((1 - TRACE) * baselines.thickness[elements])
        values = self.roots[baselines.kinds[elements]] * scale[:, None, None]
        rows, columns = np.broadcast_arrays(
            self.number[baselines.unknowns[elements]][:, :, None],
            np.arange(RANK * len(elements)).reshape(-1, 1, RANK),
        )
        free, shape = rows >= 0, (len(self.load), RANK * len(elements))
        return sparse.csc_matrix((values[free], (rows[free], columns[free])), shape)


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
