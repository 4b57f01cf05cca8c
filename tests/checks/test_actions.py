"""The audit of loads inside the concrete, loads along a face, cut sections and springs."""

from dataclasses import replace

import numpy as np
import pytest

from eso.checks.audit import audit, eccentric_reactions, lift_off, on_springs
from eso.checks.concrete import check_concrete
from eso.checks.joints import PlacedTruss
from eso.checks.model import CheckKind, Topic
from extract.truss import NodalForce

# A cantilever 1200 mm long, cut off at x = 0, where the section holds it with 200 kN and 240 kN·m.
CUT = {
    "geometry": {"thickness": 300, "outline": {"x": [0, 1500], "y": [0, 1000]}},
    "support": [],
    "load": [
        {"at": [1200, 1000], "plate": 300, "force": [0, -200]},
        {"from": [0, 0], "to": [0, 1000], "force": [0, 200], "moment": 240},
    ],
    "truss": {
        "nodes": {"T": [0, 900], "B": [0, 100], "L": [1200, 900]},
        "members": ["T-L", "B-L"],
    },
}


def failing(found):
    return {check.topic for check in audit(found) if not check.ok}


def with_loads(found, *extra):
    parts = tuple(
        NodalForce(node, source, 1e3 * np.array([force])) for node, source, force in extra
    )
    return PlacedTruss(found.member, replace(found.truss, loads=found.truss.loads + parts))


def test_a_cut_section_pushes_and_pulls(placed):
    found = placed(**CUT)
    assert found.forces[0, 0] == pytest.approx(240e6 / 800)
    assert failing(found) == set() and lift_off(found) == ([], [])
    checks = check_concrete(found, found.member.code.minimum_web(300)).checks
    block = next(c for c in checks if c.subject == "load 2" and c.kind is CheckKind.BEARING)
    assert (block.demand, block.capacity) == pytest.approx((300e3, 19.125 * 300 * 200))
    end = next(c for c in checks if c.name.startswith("strut B-L, end at node B"))
    assert end.ok and not any(c.topic is Topic.BACK_FACE and c.node == 0 for c in checks)


def test_a_wrong_moment_on_a_section_is_found(placed):
    found = with_loads(placed(**CUT), (0, 1, [-20, 0]), (1, 1, [20, 0]))
    assert Topic.LINE_OF_ACTION in failing(found)


def test_a_section_cannot_stand_in_for_a_member(placed):
    found = with_loads(placed(**CUT), (0, 1, [0, -50]), (1, 1, [0, 50]))
    assert Topic.SECTION_FORCES in failing(found)


@pytest.mark.parametrize(("level", "ok"), [(500, True), (400, True), (700, False)])
def test_a_load_inside_needs_its_hanger(placed, level, ok):
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1700, 1300], "D": [1700, level]}
    found = placed(
        load=[{"at": [1700, 500], "plate": 300, "force": [0, -500], "inside": True}],
        truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C", "C-D"]},
    )
    assert failing(found) == (set() if ok else {Topic.HANGER})
    assert not any(joint.seats for joint in found.joints[0][2:])


def test_a_load_along_a_face_may_have_its_couple_and_no_more(placed):
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1300, 1300], "D": [2100, 1300]}
    found = placed(
        load=[{"from": [900, 1400], "to": [2500, 1400], "intensity": [100, 0]}],
        truss={"nodes": nodes, "members": ["A-B", "A-C", "C-D", "D-B", "A-D"]},
    )
    assert not failing(found) & {Topic.IN_FULL, Topic.LUMPING, Topic.BALANCE}
    assert Topic.IN_FULL in failing(with_loads(found, (2, 0, [-200, 0]), (3, 0, [200, 0])))
    assert Topic.IN_FULL in failing(with_loads(found, (2, 0, [0, 200]), (3, 0, [0, -200])))


def test_a_reaction_that_misses_the_centre_of_its_plate_is_reported(placed):
    load = [{"at": [1700, 1400], "plate": 500, "force": [100, -1000]}]
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1710, 1300]}
    found = placed(load=load, truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C"]})
    assert ["support 1" in line for line in eccentric_reactions(found)] == [True]
    assert list(eccentric_reactions(placed())) == []


@pytest.mark.parametrize(("stiffness", "ok"), [(1, True), (1e5, False)])
def test_a_truss_may_ignore_a_soft_spring_but_not_a_stiff_one(placed, stiffness, ok):
    ends = [{"at": [x, 0], "plate": 400, "fix": fix} for x, fix in ((500, "xy"), (2900, "y"))]
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1700, 1300], "M": [1700, 100]}
    found = placed(
        support=[*ends, {"at": [1700, 0], "plate": 400, "fix": "y", "stiffness": stiffness}],
        truss={"nodes": nodes, "members": ["A-M", "M-B", "A-C", "B-C"]},
        optimise={"element_size": 100},
    )
    assert all(check.ok for check in on_springs(found)) == ok
