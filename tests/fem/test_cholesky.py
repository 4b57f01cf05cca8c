"""The multifrontal solver against SciPy's."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem import cholesky, reference
from fem.boundary import Restraints, footprint
from fem.cholesky import Cholesky
from fem.fronts.dissection import BOTTOM, END, FACTOR_AT, IS_READ, LEFT, READ_AT
from fem.grid import Grid
from fem.q4 import plane_stress, stiffness_table


def full_grid(nx, ny):
    return Grid(np.arange(nx + 1.0), np.arange(ny + 1.0), np.ones((ny, nx), bool))


def definite_matrices(rng, count):
    """Each is positive definite alone, so any set of elements can be solved."""
    roots = rng.normal(size=(count, 8, 8))
    return roots @ roots.swapaxes(1, 2) + np.eye(8)


def beam(nx=60, ny=20, plates=(5.0, 55.0), **options):
    """On plates 6 long, the first of which holds x too."""
    grid = full_grid(nx, ny)
    under = [footprint(grid, np.array([x - 3, 0]), np.array([x + 3, 0])) for x in plates]
    bearings = [
        (2 * under[0].nodes, under[0].shares),
        *((2 * u.nodes + 1, u.shares) for u in under),
    ]
    restraints = Restraints(np.zeros(grid.unknowns, bool), tuple(bearings))
    table = stiffness_table(grid, plane_stress(30_000, 0.2))
    load = np.zeros((1, grid.unknowns))
    load[0, 2 * (ny * (nx + 1) + 20) + 1] = -1
    return Cholesky(grid, restraints, *table, **options), grid, restraints, table, load


def assert_close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-8 * np.abs(theirs).max())


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    nx=st.integers(1, 30),
    ny=st.integers(1, 30),
    fill=st.floats(0.2, 1),
    incremental=st.booleans(),
    threads=st.integers(1, 3),
    seed=st.integers(0, 1000),
)
def test_any_mask_and_any_run_of_changes(nx, ny, fill, incremental, threads, seed):
    rng, plain = np.random.default_rng(seed), full_grid(nx, ny)
    mask = rng.random((ny, nx)) < fill
    stays = rng.choice(mask.size, min(3, mask.size), replace=False)
    mask.flat[stays] = True
    grid = Grid(plain.xs, plain.ys, mask)
    # One bearing ties together unknowns that are far apart in the tree.
    tied = np.unique(grid.element_unknowns(stays))
    held = rng.random(grid.unknowns) < 0.1
    held[tied] = False
    restraints = Restraints(held, ((tied, rng.normal(size=len(tied))), (tied[:2], np.ones(2))))
    matrices, kinds = definite_matrices(rng, mask.size), np.arange(mask.size).reshape(ny, nx)
    solver = Cholesky(grid, restraints, matrices, kinds, incremental=incremental, threads=threads)
    scale, loads = mask * 1.0, rng.normal(size=(3, grid.unknowns))
    for share in (0, 0.02, 0.5, 0.02):
        change = mask & (rng.random((ny, nx)) < share)
        change.flat[stays] = False
        scale = np.where(change, (scale == 0) * rng.uniform(0.5, 2, (ny, nx)), scale)
        solver.factor(scale)
        expected = reference.solve(
            reference.assemble(grid, matrices, kinds, scale), restraints, loads
        )
        assert_close(solver.solve(loads)[0], expected)


def test_changes_below_the_levels_that_keep_their_updates(monkeypatch):
    monkeypatch.setattr(cholesky, "KEPT_LEVELS", 3)
    solver, grid, restraints, table, load = beam()
    scale = np.ones(grid.mask.shape)
    for j, i in [(3, 3), (10, 41), (11, 41), (17, 58)]:
        scale[j, i] = 0
        solver.factor(scale)
        expected = reference.solve(reference.assemble(grid, *table, scale), restraints, load)
        assert_close(solver.solve(load)[0], expected)


def spy_on_refactor(monkeypatch):
    calls, refactor = [], cholesky.refactor
    monkeypatch.setattr(cholesky, "refactor", lambda *given: calls.append(1) or refactor(*given))
    return calls


@pytest.mark.parametrize("seed", range(4))
def test_removals_are_taken_out_of_the_factor_and_dead_unknowns_are_zero(seed, monkeypatch):
    """Notches, holes and whole corners go, of uneven thickness and beside a fixed edge."""
    rng, grid = np.random.default_rng(seed), full_grid(41, 23)
    held = np.zeros((24, 42, 2), bool)
    held[:, 0] = True
    under = footprint(grid, np.array([30.0, 0]), np.array([35.0, 0]))
    restraints = Restraints(held.ravel(), ((2 * under.nodes + 1, under.shares),))
    table = stiffness_table(grid, plane_stress(30_000, 0.2))
    solver = Cholesky(grid, restraints, *table)
    scale, loads = rng.uniform(1, 3, (23, 41)), rng.normal(size=(2, grid.unknowns))
    solver.factor(scale)
    calls = spy_on_refactor(monkeypatch)
    for j, i, size in [(20, 38, 3), (14, 0, 2), (10, 19, 3), (12, 21, 3), (21, 0, 2), (5, 7, 1)]:
        scale[j : j + size, i : i + size] = scale[2, rng.integers(41)] = 0
        solver.factor(scale)
        expected = reference.solve(reference.assemble(grid, *table, scale), restraints, loads)
        assert_close(found := solver.solve(loads)[0], expected)
        assert np.array_equal(found == 0, expected == 0)
    assert not calls
    scale[20:, 38:] = 1  # back from the dead
    solver.factor(scale)
    expected = reference.solve(reference.assemble(grid, *table, scale), restraints, loads)
    assert_close(solver.solve(loads)[0], expected)


def test_equal_fronts_read_one_copy_until_it_changes():
    solver, grid, restraints, table, load = beam(64, 32)
    scale = np.ones(grid.mask.shape)
    solver.factor(scale)
    fronts = solver.tree.fronts
    assert (fronts[:, READ_AT] != fronts[:, FACTOR_AT]).mean() > 0.5
    for _ in range(3):  # each time in the leaves whose copy the others read
        is_leaf = fronts[:, END] == np.arange(len(fronts)) + 1
        for bottom, left in fronts[is_leaf & (fronts[:, IS_READ] > 0)][:20, [BOTTOM, LEFT]]:
            scale[bottom + 1, left + 1] = 0
        solver.factor(scale)
        expected = reference.solve(reference.assemble(grid, *table, scale), restraints, load)
        assert_close(solver.solve(load)[0], expected)


def test_a_removal_that_would_cancel_most_digits_is_factored_again(monkeypatch):
    solver, grid, restraints, table, load = beam(nx=60, ny=3, plates=(5.0, 55.0))
    scale = np.ones(grid.mask.shape)
    scale[:2, 30] = 1e-7
    solver.factor(scale)
    calls = spy_on_refactor(monkeypatch)
    scale[2, 30] = 0
    solver.factor(scale)
    fresh = beam(nx=60, ny=3, plates=(5.0, 55.0))[0]
    assert calls
    fresh.factor(scale)
    np.testing.assert_allclose(solver.solve(load)[0], fresh.solve(load)[0], rtol=1e-5)


def test_a_bearing_on_a_spring_settles_by_its_reaction_over_its_stiffness():
    _, grid, rigid, table, load = beam(plates=(5.0, 55.0, 30.0))
    stiffnesses = (np.inf, 2000.0, np.inf, 500.0)
    solver = Cholesky(grid, Restraints(rigid.held, rigid.bearings, stiffnesses), *table)
    solver.factor(grid.mask)
    (displacement,), (reactions,) = solver.solve(load)
    settlements = np.array([displacement[u] @ weights for u, weights in rigid.bearings])
    np.testing.assert_allclose(settlements, -reactions / stiffnesses, atol=1e-12)
    assert reactions[1:] @ [[1, 5], [1, 55], [1, 30]] == pytest.approx([1, 20])


def test_new_matrices_replace_the_old():
    solver, grid, _, (matrices, _), load = beam()
    solver.factor(grid.mask)
    before = solver.solve(load)[0]
    solver.factor(grid.mask, 4 * matrices)
    assert_close(solver.solve(load)[0], before / 4)


def test_plates_rotate_and_react_as_statics_says():
    solver, grid, _, _, load = beam()
    solver.factor(grid.mask)
    displacement, reactions = solver.solve(load)
    np.testing.assert_allclose(reactions, [[0, 35 / 50, 15 / 50]], atol=1e-9)
    assert displacement[0, 2 * 2 + 1] > 0 > displacement[0, 2 * 8 + 1]


def test_a_repeated_bearing_shares_its_reaction():
    solver, grid, _, _, load = beam(plates=(5.0, 55.0, 55.0))
    solver.factor(grid.mask)
    np.testing.assert_allclose(solver.solve(load)[1], [[0, 0.7, 0.15, 0.15]], atol=1e-4)


def test_threads_change_no_bit_even_in_fronts_of_several_bands():
    results = []
    for threads in (1, 2, 4):
        solver, grid, restraints, table, load = beam(150, 140, threads=threads)
        solver.factor(grid.mask)
        results.append(solver.solve(load))
    assert all(np.array_equal(results[0][0], u) for u, _ in results)
    displacement, reactions = results[0]
    residual = reference.assemble(grid, *table, grid.mask * 1.0) @ displacement[0] - load[0]
    for (unknowns, weights), force in zip(restraints.bearings, reactions[0], strict=True):
        residual[unknowns] -= force * weights
    assert np.abs(residual).max() < 1e-9


@pytest.mark.parametrize("bad", [-50.0, np.nan])
@pytest.mark.parametrize("threads", [1, 2])
def test_an_indefinite_matrix_is_refused_and_the_solver_recovers(bad, threads):
    solver, grid, _, _, load = beam(incremental=False, threads=threads)
    solver.factor(grid.mask)
    expected, scale = solver.solve(load)[0], np.ones(grid.mask.shape)
    scale[9, 30] = bad
    with pytest.raises(np.linalg.LinAlgError):
        solver.factor(scale)
    with pytest.raises(np.linalg.LinAlgError):
        solver.solve(load)
    solver.factor(grid.mask)
    assert np.array_equal(solver.solve(load)[0], expected)


def test_arrays_that_would_overrun_the_kernels_are_refused():
    plain = full_grid(4, 4)
    grid = Grid(plain.xs, plain.ys, np.tri(4, dtype=bool))
    matrices = definite_matrices(np.random.default_rng(0), 1)
    solver = Cholesky(grid, Restraints(np.zeros(50, bool)), matrices, np.zeros((4, 4), int))
    with pytest.raises(ValueError, match="outside"):
        solver.factor(np.ones((4, 4)))
    with pytest.raises(ValueError, match="shape"):
        solver.factor(np.ones((5, 4)))
    with pytest.raises(ValueError, match="each kind"):
        solver.factor(grid.mask, matrices[:0])
    solver.factor(grid.mask)
    with pytest.raises(ValueError, match="shape"):
        solver.solve(np.zeros(50))


def test_the_usual_variable_limits_the_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert cholesky.default_threads() == 1
