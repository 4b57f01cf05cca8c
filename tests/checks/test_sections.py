"""Beams, columns, corbels and nibs are found from the outline, and checked on their own depths."""

import math
from dataclasses import replace

import numpy as np
import pytest

from eso.checks.chords import can_be_stirrups, flexural_minimum, tie_steel_stress
from eso.checks.corbels import find_corbels
from eso.checks.detailing import shape_checks, size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Topic
from eso.checks.parts import find_parts
from eso.checks.sections import member_depth
from eso.codes import CODES
from eso.member.model import Member

ACI_SHEAR = 0.75 * 0.83 * math.sqrt(30) * 300  # for each mm of depth


def geometry(*points, thickness=300, **more):
    return {"thickness": thickness, "outline": {"points": list(points)}, **more}


def only(checks, topic):
    (check,) = (check for check in checks if check.topic is topic)
    return check


def corbel(above=True, tip=500, force=-300, tie=1430):
    """A load 200 mm from the face of a column 500 mm wide. The root is 500 mm deep."""
    top = [[500, 1500], [500, 1900], [0, 1900]] if above else [[0, 1500]]
    return {
        "geometry": geometry([0, 0], [500, 0], [500, 1000], [800, 1500 - tip], [800, 1500], *top),
        "support": [{"from": [0, 0], "to": [500, 0], "fix": "xy"}],
        "load": [{"at": [700, 1500], "plate": 200, "force": [0, force]}],
        "truss": {
            "nodes": {
                "A": [70, 80],
                "B": [400, 80],
                "C": [700, tie],
                "D": [70, tie],
                "E": [400, 1000],
            },
            "members": ["C-D", "C-E", "D-E", "D-A", "E-B"],
            "loads": {"1": "C"},
        },
    }


def test_the_depth_for_shear_runs_to_the_tie(placed):
    nodes = {"A": [500, 450], "B": [2900, 450], "C": [1700, 1300]}
    found = placed(truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C"]})
    check = only(size_checks(found), Topic.SHEAR)
    assert (check.demand, check.capacity) == pytest.approx((500e3, ACI_SHEAR * 950))
    assert flexural_minimum(found, 0).value == pytest.approx(1.4 * 300 * 950 / 420)


def test_end_thrusts_change_neither_the_shear_nor_the_flexural_minimum(placed):
    thrusts = [
        {"at": [x, 1300], "plate": 200, "force": [f, 0]} for x, f in ((0, 900), (3400, -900))
    ]
    nodes = {
        "A": [500, 100],
        "B": [2900, 100],
        "C": [1700, 1300],
        "P": [200, 1300],
        "Q": [3200, 1300],
    }
    found = placed(
        load=[{"at": [1700, 1400], "plate": 500, "force": [0, -1000]}, *thrusts],
        truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C", "P-C", "C-Q"]},
    )
    check = only(size_checks(found), Topic.SHEAR)
    assert (check.demand, check.capacity) == pytest.approx((500e3, ACI_SHEAR * 1260))
    assert flexural_minimum(found, 0).value == pytest.approx(1.4 * 300 * 1300 / 420)


def test_the_thrust_of_a_leaning_column_is_no_shear(placed):
    found = placed(
        geometry=geometry([0, 0], [600, 0], [2600, 3000], [2000, 3000]),
        support=[
            {"at": [300, 0], "plate": 400, "fix": "xy"},
            {"at": [2300, 3000], "plate": 400, "fix": "x"},
        ],
        load=[{"at": [2300, 3000], "plate": 400, "force": [0, -900]}],
        truss={"nodes": {"A": [300, 0], "B": [2300, 3000]}, "members": ["A-B"]},
    )
    assert size_checks(found) == []


@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize(
    ("code", "lightweight", "stress"),
    [
        ("ACI 318-19", 1.0, 0.75 * (3.3 + 0.08 * 30)),
        ("ACI 318-25", 0.75, 0.75 * (5.5 - 1.9 * 200 / 430)),
        ("AS 3600", 1.0, 0.75 * (3.3 + 0.08 * 30)),
        ("AASHTO LRFD", 1.0, 0.9 * 5.516),
        ("EN 1992-1-1", 1.0, 0.5 * 0.6 * 0.88 * 20),
    ],
)
def test_the_size_of_a_corbel(placed, above, code, lightweight, stress):
    concrete = {"fc": 30, "lightweight_factor": lightweight}
    found = placed(**corbel(above), design={"code": code}, concrete=concrete)
    check = only(size_checks(found), Topic.CORBEL_SHEAR)
    assert (check.demand, check.capacity) == pytest.approx((300e3, stress * 300 * 430), rel=1e-3)


def test_a_corbel_may_have_a_fillet_at_its_root(placed):
    data = corbel(above=False)
    turns = [math.radians(angle) for angle in range(0, 91, 10)]
    fillet = [[560 - 60 * math.cos(turn), 940 + 60 * math.sin(turn)] for turn in turns]
    data["geometry"]["outline"]["points"][2:3] = fillet
    checks = [c for c in size_checks(placed(**data)) if c.topic is Topic.CORBEL_SHEAR]
    assert [(c.demand, c.capacity) for c in checks] == [
        pytest.approx((300e3, 0.75 * 5.7 * 300 * 480), rel=1e-2)
    ]


@pytest.mark.parametrize(("thickness", "count"), [(300, 1), (90, 0)])
@pytest.mark.parametrize("inside", [0, 80])
def test_a_corbel_may_be_fixed_at_its_root_and_a_wall_is_none(placed, thickness, count, inside):
    nodes = {"A": [inside, 430], "B": [inside, 100], "C": [300, 430]}
    found = placed(
        geometry=geometry([0, 0], [450, 300], [450, 500], [0, 500], thickness=thickness),
        support=[{"from": [0, 0], "to": [0, 500], "fix": "xy"}],
        load=[{"at": [300, 500], "plate": 200, "force": [0, -300]}],
        truss={"nodes": nodes, "members": ["A-C", "B-C"]},
    )
    limits = [c.capacity for c in size_checks(found) if c.topic is Topic.CORBEL_SHEAR]
    assert limits == pytest.approx([0.75 * 5.7 * 300 * 430] * count, rel=1e-3)
    assert [c.topic for c in shape_checks(found)] == [Topic.CORBEL_TIP] * count


@pytest.mark.parametrize(("tip", "ok"), [(220, True), (200, False)])
def test_a_corbel_is_half_as_deep_at_its_bearing(placed, tip, ok):
    assert only(shape_checks(placed(**corbel(tip=tip))), Topic.CORBEL_TIP).ok == ok


def test_a_corbel_without_a_tie_near_its_loaded_face_fails(placed):
    data = corbel(tie=1240)
    data["load"][0]["plate"] = 220
    data["load"][0]["at"][0] = data["truss"]["nodes"]["C"][0] = 680
    assert not only(shape_checks(placed(**data)), Topic.CORBEL_TIE).ok


@pytest.mark.parametrize(
    ("points", "count"),
    [
        ([[0, 0], [3400, 0], [3400, 1400], [0, 1400]], 0),
        ([[0, 0], [3400, 0], [3400, 1400], [800, 1400], [800, 600], [0, 600]], 1),  # a notch on top
        (
            [
                [0, 0],
                [3400, 0],
                [3400, 800],
                [2000, 800],
                [2000, 1400],
                [1400, 1400],
                [1400, 800],
                [0, 800],
            ],
            0,
        ),  # a pile cap
    ],
)
def test_nibs_are_told_from_pile_caps(case, points, count):
    assert len(find_corbels(Member(case(geometry=geometry(*points), truss=None)))) == count


def test_a_coupling_beam_has_its_own_depth(placed):
    outline = [[0, 0], [1500, 0], [1500, 1200], [2500, 1200], [2500, 0], [4000, 0]]
    outline += [[4000 - x, 3000 - y] for x, y in outline]
    nodes = {"A": [1400, 1250], "B": [2600, 1750], "C": [1400, 1750], "D": [2600, 1250]}
    nodes |= {"E": [100, 100], "F": [1400, 100], "G": [3900, 1750]}
    members = ["A-B", "C-B", "A-D", "B-G", "G-D", "B-D", "C-E", "C-A", "A-F", "A-E"]
    found = placed(
        geometry=geometry(*outline),
        support=[{"from": [0, 0], "to": [1500, 0], "fix": "xy"}],
        load=[{"at": [4000, 1750], "plate": 200, "force": [0, -100]}],
        truss={"nodes": nodes | {"G": [4000, 1750]}, "members": members},
    )
    beams = [part.height for part in find_parts(found.member) if part.axis == 0]
    assert beams == pytest.approx([600])
    assert member_depth(found) == pytest.approx(540)
    assert size_checks(found)[0].capacity == pytest.approx(ACI_SHEAR * 540)


@pytest.mark.parametrize(("spring", "is_beam"), [({}, False), ({"stiffness": 500}, True)])
def test_a_sill_along_a_fixed_edge_is_no_beam(placed, spring, is_beam):
    door = {"x": [1000, 2200], "y": [300, 2400]}
    nodes = {"A": [1100, 40], "B": [2600, 250], "C": [2600, 3400]}
    found = placed(
        geometry={
            "thickness": 300,
            "outline": {"x": [0, 3400], "y": [0, 3600]},
            "openings": [door],
        },
        support=[{"from": [0, 0], "to": [3400, 0], "fix": "xy", **spring}],
        load=[{"at": [2600, 3600], "plate": 400, "force": [0, -500]}],
        truss={"nodes": nodes, "members": ["A-B", "B-C"], "supports": {"1": ["A", "B"]}},
        optimise={"element_size": 200},
    )
    pushed = PlacedTruss(found.member, replace(found.truss, forces=np.array([[-900e3, -500e3]])))
    assert (member_depth(pushed) < 300) == is_beam


def test_only_a_longitudinal_tie_has_550_mpa_under_aci(placed):
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1700, 1300], "D": [1700, 700]}
    sloping = {"nodes": nodes, "members": ["A-B", "A-C", "B-C", "A-D", "D-B", "C-D"]}
    found = placed(truss=sloping, steel={"fy": 550})
    assert [tie_steel_stress(found, tie).value for tie in (0, 3, 5)] == [412.5, 315, 315]
    assert [can_be_stirrups(found, tie) for tie in (0, 3, 5)] == [False, False, True]


def test_the_bars_of_a_column_are_no_stirrups(placed):
    assert not can_be_stirrups(placed(**corbel()), 3)


@pytest.mark.parametrize("code", CODES)
def test_concrete_weaker_than_the_code_covers_fails(placed, code):
    found = placed(concrete={"fc": 11}, design={"code": code})
    assert not only(shape_checks(found), Topic.MATERIAL).ok
