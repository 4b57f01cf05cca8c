"""Each kind of load on the mesh against statics, and springs and regions against scikit-fem."""

import numpy as np
import pytest
import skfem
from scipy import sparse
from skfem.helpers import ddot, sym_grad, trace

from eso.member.elastic import elastic_reactions
from eso.member.model import Member
from eso.optimise.analysis import Analysis
from eso.optimise.run import elastic_field, evolve
from eso.optimise.structure import left_half, whole_structure

COARSE = {"element_size": 100}
FOOT = [{"from": [0, 0], "to": [3600, 0], "fix": "xy"}]
COLUMNS = [
    {"shape": {"x": [0, 600], "y": [0, 1600]}, "thickness": 600},
    {"shape": {"x": [3000, 3600], "y": [0, 1600]}, "thickness": 600},
]


def box(length, depth, thickness=300, left=0, **keys):
    return {"thickness": thickness, "outline": {"x": [left, length], "y": [0, depth]}, **keys}


# Each load, with its Fx and Fy in kN, its centre, and its moment in kN m.
LOADS = {
    "plate inside": (
        {"at": [1234, 333], "plate": 400, "force": [40, -300], "inside": True},
        (40, -300, 1234, 333, 0),
    ),
    "sloping line inside": (
        {"from": [500, 200], "to": [2100, 1400], "intensity": [10, -50], "inside": True},
        (20, -100, 1300, 800, 0),
    ),
    "whole force on a line inside": (
        {"from": [0, 700], "to": [3000, 700], "force": [0, -90], "inside": True},
        (0, -90, 1500, 700, 0),
    ),
    "along a side": (
        {"from": [3600, 400], "to": [3600, 1400], "intensity": [0, -200]},
        (0, -200, 3600, 900, 0),
    ),
    "friction": ({"at": [900, 1600], "plate": 300, "force": [80, 0]}, (80, 0, 900, 1600, 0)),
    "moment on a plate": (
        {"at": [1000, 1600], "plate": 450, "force": [30, -500], "moment": 120},
        (30, -500, 1000, 1600, 120),
    ),
    "moment alone": ({"at": [1000, 1600], "plate": 450, "moment": -75}, (0, 0, 1000, 1600, -75)),
    "section": (
        {"from": [3600, 1600], "to": [3600, 300], "force": [-60, -300], "moment": 250},
        (-60, -300, 3600, 950, 250),
    ),
}


@pytest.mark.parametrize("name", LOADS)
def test_the_reactions_of_each_kind_of_load_are_those_of_statics(beam, name):
    load, (fx, fy, x, y, moment) = LOADS[name]
    turning = 1e3 * moment + (x - 400) * fy - y * fx  # about the pin
    expected = [[-fx, -fy + turning / 2800], [0, -turning / 2800]]
    field = elastic_field(beam(load=[load], optimise=COARSE))
    assert field.reactions[0] / 1e3 == pytest.approx(np.array(expected), abs=1e-4)

    held = beam(load=[load], support=FOOT, optimise=COARSE)
    at_foot = [-fx, -fy, -(1e3 * moment + (x - 1800) * fy - y * fx)]
    assert elastic_reactions(Member(held))[0, 0] / 1e3 == pytest.approx(at_foot, abs=1e-3)
    assert elastic_field(held).moments[0, 0] / 1e3 == pytest.approx(at_foot[2], abs=1e-3)


def test_the_weight_of_a_region_acts_where_it_is(beam):
    geometry = box(3600, 1600, region=COLUMNS[:1])
    concrete = {"fc": 30, "unit_weight": 25}
    member = Member(beam(geometry=geometry, concrete=concrete, load=None, support=FOOT))
    wall, extra = 25 * 3.6 * 1.6 * 0.3, 25 * 0.6 * 1.6 * 0.3
    assert elastic_reactions(member)[0, 0] / 1e3 == pytest.approx(
        [0, wall + extra, -1500 * extra], abs=1e-4
    )


def test_a_flanged_piece_with_no_support_has_the_stresses_of_beam_theory(beam):
    """N = -900 kN at mid-depth, V = 100 kN, and a moment that rises from 200 to 500 kN m."""
    flange = [{"shape": {"x": [0, 3000], "y": [800, 1000]}, "thickness": 900}]
    loads = [
        {"from": [0, 0], "to": [0, 1000], "force": [900, 100], "moment": -200},
        {"from": [3000, 0], "to": [3000, 1000], "force": [-900, -100], "moment": 500},
    ]
    geometry = box(3000, 1000, region=flange)
    case = beam(geometry=geometry, load=loads, support=None, optimise={"element_size": 25})
    stress, (xs, ys) = elastic_field(case).stress[0], whole_structure(case).grid.centres
    area = 300 * 800 + 900 * 200
    centroid = (300 * 800 * 400 + 900 * 200 * 900) / area
    inertia = 300 * 800**3 / 3 + 900 * (1000**3 - 800**3) / 3 - area * centroid**2
    web = ys < 800
    for column in (2, 60, -3):  # right up to each cut, which shows how its forces were spread
        sagging = 200e6 + 100e3 * xs[column] - 900e3 * (centroid - 500)
        direct = -900e3 / area - sagging * (ys - centroid) / inertia
        shear = -100e3 * ys * (centroid - ys / 2) / inertia
        assert stress[:, column, 0] == pytest.approx(direct, abs=0.02 * np.abs(direct).max())
        assert stress[web, column, 2] == pytest.approx(shear[web], abs=0.06 * np.abs(shear).max())


def independent_reactions(springs, modulus=25_000.0, poisson=0.2):
    """The wall on columns, in scikit-fem's quadratic elements: each support's y and its moment.

    A plate's spring acts on its mean movement, and an edge's on each point of it.
    """
    mesh = skfem.MeshQuad.init_tensor(np.linspace(0, 3600, 37), np.linspace(0, 1600, 17))
    element = skfem.ElementVector(skfem.ElementQuad2())
    basis = skfem.Basis(mesh, element)

    @skfem.BilinearForm
    def plane_stress(u, v, w):
        thickness = np.where(np.abs(w.x[0] - 1800) > 1200, 600, 300)
        a, b = sym_grad(u), sym_grad(v)
        work = (1 - poisson) * ddot(a, b) + poisson * trace(a) * trace(b)
        return thickness * modulus / (1 - poisson**2) * work

    def face(left, right, y):
        facets = mesh.facets_satisfying(lambda x: (x[1] == y) & (x[0] > left) & (x[0] < right))
        return skfem.FacetBasis(mesh, element, facets=facets)

    def mean(left, right, y):
        return skfem.LinearForm(lambda v, w: v[1]).assemble(face(left, right, y)) / (right - left)

    supports = []
    for left, right, stiffness, is_plate in springs:
        if is_plate:
            row = sparse.csr_matrix(mean(left, right, 0))
            supports.append(stiffness * row.T @ row)
        else:
            bed = skfem.BilinearForm(lambda u, v, w: u[1] * v[1]).assemble(face(left, right, 0))
            supports.append(stiffness / (right - left) * bed)
    system = sum(supports, plane_stress.assemble(basis))
    moves = skfem.solve(*skfem.condense(system, -1e6 * mean(900, 1300, 1600), D=np.array([0])))
    forces = [-support @ moves for support in supports]
    arms = [basis.doflocs[0] - (left + right) / 2 for left, right, *_ in springs]
    return np.array([[f.sum(), f @ arm] for f, arm in zip(forces, arms, strict=True)])


@pytest.mark.parametrize("middle", [(1600, 2000, 400e3, True), (1200, 2400, 2000e3, False)])
def test_springs_and_regions_against_an_independent_solver(beam, middle):
    left, right, stiffness, is_plate = middle
    place = {"at": [1800, 0], "plate": 400} if is_plate else {"from": [left, 0], "to": [right, 0]}
    case = beam(
        geometry=box(3600, 1600, region=COLUMNS),
        concrete={"E": 25_000},
        support=[
            {"at": [300, 0], "plate": 600, "fix": "xy"},
            place | {"fix": "y", "stiffness": stiffness / 1e3},
            {"at": [3300, 0], "plate": 600, "fix": "y", "stiffness": 3000},
        ],
        load=[{"at": [1100, 1600], "plate": 400, "force": [0, -1000]}],
    )
    expected = independent_reactions([(0, 600, 1e13, True), middle, (3000, 3600, 3000e3, True)])
    found = elastic_reactions(Member(case))[0]
    assert found[:, 1] == pytest.approx(expected[:, 0], rel=0.005)
    assert found[:, 2] == pytest.approx(expected[:, 1], rel=0.02, abs=100)
    assert elastic_field(case).reactions[0] == pytest.approx(found[:, :2], abs=1e-3)


def test_half_of_a_member_on_springs_moves_as_the_whole_does(beam):
    supports = [
        {"at": [300, 0], "plate": 400, "fix": "xy", "stiffness": 900},
        {"at": [3300, 0], "plate": 400, "fix": "xy", "stiffness": 900},
        {"at": [1800, 0], "plate": 400, "fix": "y", "stiffness": 500},
        {"from": [1000, 1600], "to": [2600, 1600], "fix": "xy", "stiffness": 700},
    ]
    loads = [
        {"from": [x, 400], "to": [x, 1600], "force": [0, -300], "moment": moment}
        for x, moment in ((0, 90), (3600, -90))
    ]
    case = beam(support=supports, load=loads, optimise=COARSE)
    whole = whole_structure(case)
    half = left_half(case, whole)
    assert whole.symmetry.halved
    compliances = [Analysis(model)(model.grid.mask).compliance for model in (whole, half)]
    assert compliances[1] == pytest.approx(compliances[0], rel=1e-6)


@pytest.mark.parametrize("method", ["eso", "beso"])
def test_a_piece_with_no_support_is_optimised(beam, method):
    loads = [
        {"at": [400, 0], "plate": 300, "force": [0, 250]},
        {"from": [3600, 0], "to": [3600, 1600], "force": [0, -250], "moment": 800},
    ]
    evolution = evolve(beam(load=loads, support=None, optimise=COARSE | {"method": method}))
    topology = evolution.topology()
    assert evolution.converged and topology.mean() < 0.8
    assert topology[0, 4:].all() and not topology[-1, 0]  # a bottom chord, and an idle corner gone
