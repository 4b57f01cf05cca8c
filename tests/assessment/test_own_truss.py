"""The forces in a user's truss, against statics, and the trusses that are refused."""

import numpy as np
import pytest

import eso
from eso.member.given_truss import own_truss, with_truss
from extract.statics import equilibrium_matrix, is_mechanism, out_of_balance

TWO_LOADS = [{"at": [x, 1600], "plate": 300, "force": [0, -500]} for x in (1400, 2200)]
TRAPEZIUM = {
    "nodes": {"A": [400, 100], "B": [3200, 100], "C": [1400, 1500], "D": [2200, 1500]},
    "members": ["A-B", "A-C", "C-D", "B-D"],
}


def forces(truss, row=0):
    return dict(zip(truss.member_ids, truss.forces[row] / 1e3, strict=True))


def reactions(truss):
    return np.array([part.force[0] for part in truss.reactions]) / 1e3


def test_a_triangle(beam, triangle):
    truss = own_truss(beam(truss=triangle()))
    assert forces(truss) == pytest.approx({"A-B": 500, "A-C": -707.107, "B-C": -707.107})
    assert reactions(truss) == pytest.approx(np.array([[0, 500], [0, 500]]))
    assert not truss.mechanism


@pytest.mark.parametrize("seed", range(8))
def test_an_inclined_load_anywhere_against_the_method_of_sections(beam, triangle, seed):
    x, slant, depth = np.random.default_rng(seed).uniform([900, -0.3, 50], [2700, 0.3, 300])
    node = [x + slant * depth, 1600 - depth]
    load = {"at": [x, 1600], "plate": 300, "force": [100 * slant, -100]}
    truss = own_truss(beam(load=[load], truss=triangle(C=node)))
    right = 100 * (x - 400 + slant * 1500) / 2800
    assert reactions(truss) == pytest.approx(np.array([[-100 * slant, 100 - right], [0, right]]))
    assert forces(truss)["A-B"] == pytest.approx(right * (3200 - node[0]) / (node[1] - 100))


def test_each_combination_has_its_own_forces_with_the_weight(beam, triangle):
    case = beam(
        concrete={"fc": 30, "unit_weight": 25},
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -100], "case": "live"}],
        combinations={"D": {"dead": 1.4}, "D+L": {"dead": 1.2, "live": 1.6}},
        truss=triangle(),
    )
    truss, weight = own_truss(case), 25 * 0.3 * 3.6 * 1.6
    carried = sum(part.force[:, 1] for part in truss.reactions) / 1e3
    assert carried == pytest.approx([1.4 * weight, 1.2 * weight + 160])
    assert np.abs(out_of_balance(truss)).max() < 1e-3
    # No less than the moment of the weight spread evenly, over the lever arm.
    assert forces(truss)["A-B"] >= 1.4 * weight * (700 - 200) / 2 / 1400


def test_a_line_load_goes_to_the_centres_of_its_strips(beam):
    load = {"from": [0, 1600], "to": [3600, 1600], "intensity": [0, -100]}
    nodes = TRAPEZIUM["nodes"] | {"C": [900, 1500], "D": [2700, 1500]}
    truss = own_truss(beam(load=[load], truss=TRAPEZIUM | {"nodes": nodes}))
    assert forces(truss)["A-B"] == pytest.approx(100 * 3.6 / 2 * 500 / 1400)


def test_a_mechanism_that_balances_is_accepted(beam):
    result = eso.check(beam(load=TWO_LOADS, truss=TRAPEZIUM))
    assert result.status == "pass" and result.design.truss.mechanism
    assert forces(result.design.truss)["C-D"] == pytest.approx(-500 * 1000 / 1400)


def test_rounded_coordinates_do_not_upset_a_mechanism(beam):
    nodes = TRAPEZIUM["nodes"] | {"D": [2200, 1500.4]}
    truss = own_truss(beam(load=TWO_LOADS, truss=TRAPEZIUM | {"nodes": nodes}))
    assert np.abs(out_of_balance(truss)).max() < 0.1
    assert truss.nodes == pytest.approx(np.array(list(nodes.values())), abs=0.4)


def test_a_mechanism_out_of_balance_is_refused_with_a_move_that_mends_it(beam):
    loads = [TWO_LOADS[0], TWO_LOADS[1] | {"force": [0, -400]}]
    with pytest.raises(eso.InputError, match=r"out of balance at node [CD] by") as error:
        own_truss(beam(load=loads, truss=TRAPEZIUM))
    name, place = str(error.value).rstrip(". \n").split("move node ")[1].split(" to ")
    nodes = TRAPEZIUM["nodes"] | {name: [float(n) for n in place.strip("[]").split(",")]}
    mended = own_truss(beam(load=loads, truss=TRAPEZIUM | {"nodes": nodes}))
    assert np.abs(out_of_balance(mended)).max() < 0.1


def test_a_redundant_truss_shares_by_stiffness_unless_told(beam):
    """Against the displacement method, with the same EA in every member."""
    nodes = TRAPEZIUM["nodes"] | {"E": [1800, 100]}
    table = {"nodes": nodes, "members": ["A-E", "B-E", "A-C", "C-D", "B-D", "C-E", "D-E", "A-D"]}
    truss = own_truss(beam(load=TWO_LOADS, truss=table))
    matrix, free = equilibrium_matrix(truss.nodes, truss.members), [2, 4, 5, 6, 7, 8, 9]
    loads = np.array([0, 0, 0, 0, 0, -500, 0, -500, 0, 0])
    moves = np.linalg.solve((matrix / truss.lengths @ matrix.T)[np.ix_(free, free)], loads[free])
    assert truss.forces[0] / 1e3 == pytest.approx(-matrix[free].T @ moves / truss.lengths)

    chosen = table | {"redundants": {"A-D": {"design": -0.1}}}
    told = own_truss(beam(load=TWO_LOADS, truss=chosen))
    assert forces(told)["A-D"] == pytest.approx(-100)
    again = own_truss(with_truss(beam(load=TWO_LOADS), told))
    assert again.forces == pytest.approx(told.forces)


@pytest.mark.parametrize(
    ("members", "nodes", "words"),
    [
        ([], {"C": [1800, 1700]}, "Node C is outside the concrete"),
        ([], {"C": [1900, 1500]}, r"Node C is 100 mm off the line of action of load 1.*1800, 1500"),
        ([], {"C": [1800, 700]}, "No node is near enough to take load 1"),
        ([], {"D": [900, 900]}, "No member meets node D"),
        (["A-D"], {"D": [400, 100]}, "Nodes A and D are in one place"),
        (["A-Z"], {}, "There is no node Z"),
        (["B-A"], {}, "B-A is there twice"),
        (["A-A"], {}, "joins a node to itself"),
    ],
)
def test_a_wrong_truss_is_refused_by_name(beam, triangle, members, nodes, words):
    with pytest.raises(eso.InputError, match=words):
        eso.check(beam(truss=triangle(*members, **nodes)))


def test_a_strut_through_an_opening_fails(beam, triangle):
    outline = {"x": [0, 3600], "y": [0, 1600]}
    geometry = {
        "thickness": 300,
        "outline": outline,
        "openings": [{"x": [1000, 1200], "y": [700, 900]}],
    }
    result = eso.check(beam(geometry=geometry, truss=triangle()))
    assert result.status == "fail" and result.design.governing.subject == "strut A-C"


def test_a_square_is_a_mechanism_until_it_is_braced():
    nodes, held = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), [(0, "xy"), (1, "y")]
    sides = [[0, 1], [1, 2], [2, 3], [3, 0]]
    assert is_mechanism(nodes, np.array(sides), held)
    assert not is_mechanism(nodes, np.array([*sides, [0, 2]]), held)
