"""The element and the solver together, against exact solutions and scikit-fem."""

import numpy as np
import pytest
import shapely
import skfem
from skfem.models.elasticity import linear_elasticity

from fem.boundary import Restraints, footprint
from fem.cholesky import Cholesky
from fem.grid import Grid, cells_within
from fem.measures import add_mutual_work, raise_to_von_mises
from fem.q4 import plane_stress, stiffness, stiffness_table, stresses

E, NU = 30_000.0, 0.25
D = plane_stress(E, NU)


def uneven_grid(nx=13, ny=9, seed=0):
    rng = np.random.default_rng(seed)
    xs, ys = (np.cumsum(np.r_[0, rng.uniform(0.4, 2, n)]) for n in (nx, ny))
    return Grid(xs, ys, np.ones((ny, nx), bool))


def solve(grid, held, load):
    solver = Cholesky(grid, Restraints(held.ravel()), *stiffness_table(grid, D))
    solver.factor(grid.mask)
    return solver.solve(load.reshape(1, -1))[0].reshape(len(grid.ys), len(grid.xs), 2)


@pytest.mark.parametrize("aspect", [0.1, 1.0, 7.0])
def test_an_element_has_only_the_three_rigid_motions(aspect):
    eigenvalues = np.linalg.eigvalsh(stiffness(np.array(aspect), D))
    assert np.sum(eigenvalues < 1e-10 * eigenvalues.max()) == 3


@pytest.mark.parametrize("stress", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (3, -2, 1.5)])
def test_patch_of_uneven_rectangles_carries_a_uniform_stress_exactly(stress):
    grid, (sx, sy, txy) = uneven_grid(), stress
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * [grid.xs[-1], grid.ys[-1]]
    load = np.zeros((grid.unknowns // 2, 2))
    for start, end in zip(corners[:-1], corners[1:], strict=True):
        under, (dx, dy) = footprint(grid, start, end), end - start
        load[under.nodes] += np.outer(under.shares, np.array([[sx, txy], [txy, sy]]) @ [dy, -dx])
    held = np.zeros((len(grid.ys), len(grid.xs), 2), bool)
    held[0, 0] = held[0, -1, 1] = True
    found = stresses(grid, D, solve(grid, held, load))
    np.testing.assert_allclose(found, np.broadcast_to(stress, found.shape), atol=1e-10)


def test_displacement_converges_at_second_order():
    """A body force is chosen so that ux = sin(pi x) sin(pi y), uy = 0 solves the held square."""
    errors = []
    for n in (8, 16, 32, 64):
        lines = np.linspace(0, 1, n + 1)
        x, y = np.meshgrid(np.pi * lines, np.pi * lines)
        exact = np.stack([np.sin(x) * np.sin(y), 0 * x], axis=-1)
        fx, fy = (D[0, 0] + D[2, 2]) * exact[..., 0], -(D[0, 1] + D[2, 2]) * np.cos(x) * np.cos(y)
        held = np.ones((n + 1, n + 1, 2), bool)
        held[1:-1, 1:-1] = False
        grid = Grid(lines, lines, np.ones((n, n), bool))
        found = solve(grid, held, np.stack([fx, fy], axis=-1) * (np.pi / n) ** 2)
        errors.append(np.sqrt(np.sum((found - exact) ** 2)) / n)
    np.testing.assert_allclose(-np.diff(np.log2(errors)), 2, atol=0.05)


def test_scikit_fem_agrees_on_the_same_mesh_with_an_opening():
    plain = uneven_grid(22, 15)
    box = shapely.box(0, 0, plain.xs[-1], plain.ys[-1])
    region = box - box.centroid.buffer(4)
    grid = Grid(plain.xs, plain.ys, cells_within(plain.xs, plain.ys, region))
    nodes, cells = np.unique(grid.corners(np.flatnonzero(grid.mask)), return_inverse=True)
    mesh = skfem.MeshQuad(grid.points(nodes).T.copy(), cells.reshape(-1, 4).T.copy())
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad1()))
    matrix = linear_elasticity(E * NU / (1 - NU**2), E / (2 + 2 * NU)).assemble(basis)
    load = np.random.default_rng(1).normal(size=(grid.unknowns // 2, 2))
    theirs = np.zeros(basis.N)
    theirs[basis.nodal_dofs] = load[nodes].T
    theirs = skfem.solve(*skfem.condense(matrix, theirs, D=basis.get_dofs(lambda x: x[0] == 0)))
    held = np.zeros((len(grid.ys), len(grid.xs), 2), bool)
    held[:, 0] = True
    ours = solve(grid, held, load).reshape(-1, 2)[nodes]
    np.testing.assert_allclose(ours, theirs[basis.nodal_dofs].T, atol=1e-10 * np.abs(ours).max())


def test_measures_match_the_element_matrices():
    grid = uneven_grid()
    u, v = np.random.default_rng(2).normal(size=(2, grid.unknowns))
    matrices, kinds = stiffness_table(grid, D)
    unknowns = grid.element_unknowns(np.arange(grid.mask.size))
    work = np.einsum("ea,eab,eb->e", u[unknowns], matrices[kinds.ravel()], v[unknowns])
    total, envelope = np.zeros((2, *grid.mask.shape))
    add_mutual_work(u, v, grid.xs, grid.ys, D, 3.0, total)
    np.testing.assert_allclose((total * grid.areas).ravel(), 3 * np.abs(work), rtol=1e-9)
    raise_to_von_mises(u, grid.xs, grid.ys, D, np.ones(envelope.shape, bool), envelope)
    sx, sy, txy = np.moveaxis(stresses(grid, D, u.reshape(len(grid.ys), -1, 2)), -1, 0)
    np.testing.assert_allclose(envelope**2, sx**2 - sx * sy + sy**2 + 3 * txy**2, rtol=1e-10)
