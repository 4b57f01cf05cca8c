"""One element of concrete, and fibres of steel, against the laws that they are meant to follow."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from fem.grid import Grid
from fem.nonlinear import material, steel
from fem.nonlinear.concrete import STRESS_1, STRESS_2
from fem.nonlinear.equilibrium import Equilibrium
from fem.nonlinear.resistance import Resistance
from fem.nonlinear.structure import Loading, Structure, Supports, element_boxes
from fem.nonlinear.trace import has_failed, trace

CONCRETE = material.ConcreteLaw(
    E=30_000,
    poisson=0.2,
    fc=35,
    ft=3.0,
    fracture_energy=0.14,
    crushing_energy=35,
    aggregate_size=16,
)
THICKNESS = 10.0


def element(width=50.0, height=50.0, pull=1.0, concrete=CONCRETE):
    """Held on rollers along its left and lower sides, under a stress of `pull` along x."""
    grid = Grid(np.array([0, width]), np.array([0, height]), np.ones((1, 1), bool))
    loads, thickness = np.zeros(8), np.array([THICKNESS])
    loads[[2, 6]] = pull * height * THICKNESS / 2
    return Structure(
        grid=grid,
        thickness=thickness,
        concrete=concrete,
        bearing_strength=np.ones(1),
        gauge=width,
        fibres=steel.smeared_fibres(element_boxes(grid), thickness, 0, 0.0, 2e5, 500, 625),
        supports=Supports(
            np.isin(np.arange(8), [0, 4, 1, 3]), np.zeros((0, 8)), np.zeros(0, bool), np.zeros(0)
        ),
        loading=Loading(loads, 0 * loads, 0 * loads),
    )


def field(structure, strain):
    """The displacements of an even strain, given as a tensor."""
    return (structure.grid.points(np.arange(4)) @ np.transpose(strain)).ravel()


def strained(structure, path):
    """The principal stresses after each strain of a path."""
    resistance, stresses = Resistance(structure), []
    for strain in path:
        for _ in range(2):
            resistance.forces(field(structure, strain))
            resistance.soften()
        stresses.append(resistance.state[0, 0, [STRESS_1, STRESS_2]])
        resistance.memory = resistance.remembered()
    return np.array(stresses)


def driven(structure, deflections):
    """The stress along x at each deflection, with the sides free."""
    resistance = Resistance(structure)
    equilibrium, u, stresses = Equilibrium(resistance), np.zeros(8), []
    for deflection in deflections:
        balance = equilibrium.find(u, deflection, 1.0)
        resistance.memory, u = resistance.remembered(), balance.u
        stresses.append(balance.load_factor)
    return np.array(stresses)


@pytest.mark.parametrize(("pull", "strength"), [(1, CONCRETE.ft), (-1, CONCRETE.fc)])
def test_peak_is_the_strength(pull, strength):
    peak = max(point.load_factor for point in trace(element(pull=pull)))
    assert peak == pytest.approx(strength, rel=0.005)


def test_elastic_range_has_the_modulus_and_poissons_ratio():
    point = list(islice(trace(element()), 2))[1]
    assert point.load_factor / (point.deflection / 50) == pytest.approx(CONCRETE.E)
    assert -point.u[7] / point.u[6] == pytest.approx(CONCRETE.poisson, rel=1e-3)


@pytest.mark.parametrize(("width", "height"), [(10, 10), (100, 40), (300, 300), (2000, 2000)])
def test_work_to_open_a_crack_is_the_fracture_energy_at_any_size(width, height):
    openings = np.geomspace(1e-4, 0.8, 150)
    work = np.trapezoid(driven(element(width, height), openings), openings)
    assert work == pytest.approx(CONCRETE.fracture_energy, rel=0.02)


@pytest.mark.parametrize("size", [20, 200])
def test_work_past_the_peak_is_the_crushing_energy_at_any_size(size):
    peak = CONCRETE.peak_strain * size
    shortening = np.concatenate([np.linspace(0.1, 1, 10) * peak, peak + np.linspace(0.02, 1.5, 75)])
    stresses = driven(element(size, size, pull=-1), shortening)
    work = np.trapezoid(stresses[9:], shortening[9:])
    assert work == pytest.approx(CONCRETE.crushing_energy, rel=0.02)


def test_a_diagonal_crack_spends_the_same_energy_on_its_own_area():
    strains = np.geomspace(1e-6, 0.012, 300)
    stresses = strained(element(), [np.full((2, 2), e / 2) for e in strains])[:, 0]
    work = np.trapezoid(stresses, strains) * 50 * 50
    assert work / (50 / np.sqrt(2)) == pytest.approx(CONCRETE.fracture_energy, rel=0.02)


def test_a_crack_unloads_to_the_origin_and_closes():
    stresses = strained(element(), [np.diag([e, 0]) for e in (1e-3, 5e-4, -1e-4)])
    assert stresses[1, 0] == pytest.approx(stresses[0, 0] / 2, rel=0.01)
    assert stresses[2, 1] < -0.7 * CONCRETE.E * 1e-4


@pytest.mark.parametrize(("fc", "brittleness"), [(35, 1), (80, 0.794)])
@pytest.mark.parametrize("across", [0.004, 0.02])
def test_cracked_concrete_has_the_strength_of_belarbi_and_hsu(across, fc, brittleness):
    path = [np.diag([across, -e]) for e in np.linspace(0, 0.006, 60)]
    stresses = strained(element(concrete=replace(CONCRETE, fc=fc)), path)
    expected = fc * max(brittleness * 0.9 / np.sqrt(1 + 400 * across), 0.4)
    assert -stresses[:, 1].min() == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    ("width", "aggregate", "shear"), [(1, 16, 1.005), (2, 16, 0.588), (1, 0, 0.588)]
)
@pytest.mark.parametrize("size", [150, 300])
def test_a_slipping_crack_carries_the_shear_of_vecchio_and_collins(size, width, aggregate, shear):
    structure = element(size, size, concrete=replace(CONCRETE, aggregate_size=aggregate))
    resistance, opening = Resistance(structure), width / size
    for strain in (1e-6, opening, opening):
        resistance.forces(field(structure, np.diag([strain, 0])))
        resistance.soften()
        resistance.memory = resistance.remembered()
    # As much strain along the crack as across it, and slip: so no direction is in compression.
    slipped = field(structure, [[opening, 0.6 * opening], [0.6 * opening, opening]])
    with_interlock = resistance.forces(slipped)
    resistance.interlock[:] = 0
    along_crack = (with_interlock - resistance.forces(slipped))[[3, 7]].sum()
    assert along_crack / (size * THICKNESS) == pytest.approx(shear, rel=0.04)


def test_steel_hardens_to_its_tensile_strength_and_unloads_elastically():
    structure = element()
    fibres = steel.smeared_fibres(structure.boxes, structure.thickness, 0, 0.01, 2e5, 500, 625)
    resistance, stresses = Resistance(replace(structure, fibres=fibres)), []
    for strain in (0.002, 0.0125, 0.0115, 0.02, 0.1, 0.099):
        resistance.forces(field(structure, np.diag([strain, 0])))
        resistance.memory = resistance.remembered()
        stresses.append(resistance.steel_stress[0])
    assert stresses == pytest.approx([400, 540, 340, 570, 625, 425])


def test_equal_compression_both_ways_gives_kupfers_strength():
    path = [-e * np.eye(2) for e in np.linspace(1e-4, 0.003, 40)]
    assert -strained(element(), path).min() == pytest.approx(1.16 * CONCRETE.fc, rel=0.01)


def test_elastic_matrix_is_the_derivative_of_the_forces():
    structure = element(70, 30)
    resistance = Resistance(structure)
    u = np.random.default_rng(1).normal(size=8) * 1e-5
    forces = resistance.forces(u)
    dofs = structure.dofs[0]
    assert resistance.matrices()[0] @ u[dofs] == pytest.approx(forces[dofs], rel=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_any_state_is_in_balance_and_has_a_matrix_that_can_be_factored(seed):
    random = np.random.default_rng(seed)
    structure = element(*random.uniform(10, 200, 2))
    resistance = Resistance(structure)
    for _ in range(3):
        forces = resistance.forces(random.normal(size=8) * 10 ** random.uniform(-3, 0.5))
        resistance.memory = resistance.remembered()
    (fx, fy), (x, y) = forces.reshape(-1, 2).T, structure.grid.points(np.arange(4)).T
    assert [fx.sum(), fy.sum(), x @ fy - y @ fx] == pytest.approx([0, 0, 0], abs=1e-6)
    values = np.linalg.eigvalsh(resistance.matrices()[0])
    assert np.count_nonzero(values > 1e-11 * values[-1]) == 5


@pytest.mark.parametrize("degrees", [0, 30, 90, 135])
def test_a_bar_feels_the_strain_along_itself(degrees):
    structure, strain = element(80, 50), np.array([[3e-4, 2e-4], [2e-4, -1e-4]])
    way = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    ends = np.array([[[35, 22] - 10 * way, [35, 22] + 10 * way]])
    one = np.ones(1)
    fibres = steel.fibres_along(structure.boxes, np.zeros(1, int), ends, 5 * one, 2e5, one, one)
    u = field(structure, strain)[structure.dofs[0]]
    assert fibres.strain @ u == pytest.approx(way @ strain @ way)
    assert fibres.volume.sum() == pytest.approx(100)


def test_the_search_does_not_leap_to_where_broken_concrete_resists_nothing():
    structure = element()
    equilibrium, u = Equilibrium(Resistance(structure)), field(structure, np.diag([5e-5, -3e-5]))
    residual = equilibrium._unbalanced(equilibrium.resistance.forces(u), 1.0)[0]
    move = equilibrium._search(u, 1e3 * residual / np.abs(residual).max(), residual, 1.0)[0]
    assert 0 < np.abs(move).max() < np.abs(u).max()


def test_a_dip_after_cracking_is_not_a_failure():
    dip = np.array([(1, 1.0), (1.2, 0.3), (1.5, 0.25), (2, 0.25), (3, 0.3), (4.5, 0.45), (6, 0.6)])
    assert not any(has_failed(dip[:count], 0.3, yielding=True) for count in range(2, 8))
    assert has_failed(dip[:2], crushing=10, yielding=False)


def test_a_level_curve_is_a_failure_only_if_steel_yields():
    level = np.array([(1, 1.0), (2, 1.0), (4, 1.0), (4.5, 1.0)])
    assert has_failed(level, crushing=0.3, yielding=True)
    assert not has_failed(level, crushing=0.3, yielding=False)
