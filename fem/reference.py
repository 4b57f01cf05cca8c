"""Plain assembly and SciPy's solver: the oracle against which the fast solver is tested."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.boundary import Restraints
from fem.grid import Floats, Grid, Ints


def assemble(grid: Grid, matrices: Floats, kinds: Ints, scale: Floats) -> sparse.csc_array:
    """The stiffness over all of the grid's unknowns."""
    live = np.flatnonzero(scale)
    unknowns = grid.element_unknowns(live)
    values = matrices[kinds.ravel()[live]] * scale.ravel()[live, None, None]
    rows, columns = np.repeat(unknowns, 8, axis=1), np.tile(unknowns, 8)
    return sparse.csc_array((values.ravel(), (rows.ravel(), columns.ravel())), (grid.unknowns,) * 2)


def solve(stiffness: sparse.csc_array, restraints: Restraints, loads: Floats) -> Floats:
    """Displacements (cases, unknowns), with a Lagrange multiplier for each bearing."""
    free = np.flatnonzero((stiffness.diagonal() > 0) & ~restraints.held)
    rows = np.zeros((len(restraints.bearings), stiffness.shape[0]))
    scale = stiffness.diagonal().max()
    for row, (unknowns, weights) in zip(rows, restraints.bearings, strict=True):
        row[unknowns] = weights * scale
    border = sparse.csc_array(rows[:, free])
    springs = np.array(restraints.stiffnesses or [np.inf] * len(rows))
    give = sparse.csc_array(np.diag(-(scale**2) / springs))
    system = sparse.block_array([[stiffness[free][:, free], border.T], [border, give]])
    right = np.hstack([loads[:, free], np.zeros((len(loads), len(rows)))])
    displacement = np.zeros_like(loads)
    displacement[:, free] = splu(system.tocsc()).solve(right.T).T[:, : len(free)]
    return displacement
