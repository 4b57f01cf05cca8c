"""A strut gets no credit that it has not earned, and has the thickness that is really there."""

import math

import pytest

from eso.checks.concrete import check_concrete
from eso.checks.model import CheckKind, Topic
from eso.codes import CODES
from eso.codes.base import StrutState, WebSteel

OUTLINE = {"x": [0, 3400], "y": [0, 1400]}
TWO_LOADS = {
    "load": [{"at": [x, 1400], "plate": 300, "force": [0, -500]} for x in (1300, 2100)],
    "truss": {
        "nodes": {"A": [500, 100], "B": [2900, 100], "C": [1300, 1300], "D": [2100, 1300]},
        "members": ["A-B", "A-C", "C-D", "D-B"],
    },
}


def checked(found, **options):
    return check_concrete(found, found.member.code.minimum_web(300), **options)


def named(concrete, words):
    (check,) = (check for check in concrete.checks if check.name.startswith(words))
    return check


@pytest.mark.parametrize(
    "hole",
    [
        {"centre": [960, 840], "diameter": 60},
        {"points": [[940, 780], [1020, 860], [990, 890], [910, 810]]},
    ],
)
def test_a_small_opening_makes_no_boundary_strut(placed, hole):
    geometry = {"thickness": 300, "outline": OUTLINE, "openings": [hole]}
    assert {strut.kind for strut in checked(placed(geometry=geometry)).struts} == {"interior"}


@pytest.mark.parametrize("factor", [0.01, 1, 100])
def test_a_strut_has_the_same_kind_and_room_at_any_load(placed, factor):
    chord = checked(placed(**TWO_LOADS).scaled(factor)).struts[1]
    assert (chord.kind, chord.room) == ("boundary", pytest.approx(200))


def test_a_corner_beside_a_node_limits_a_strut_however_wide_it_must_be(placed):
    """The corner at (1420, 1240) is 120 mm along the chord from C, and 60 mm from its axis."""
    hole = {"x": [1380, 1420], "y": [1200, 1240]}
    found = placed(**TWO_LOADS, geometry={"thickness": 300, "outline": OUTLINE, "openings": [hole]})
    assert checked(found.scaled(10)).struts[1].room == pytest.approx(120)


def test_a_stubby_strut_still_needs_bursting_steel_under_as_3600(placed):
    found = placed(design={"code": "AS 3600"})
    code, ratios = found.member.code, []
    for factor in (2, 4, 6, 8):
        prism = checked(found.scaled(factor)).prisms[0, 1]
        ratios.append(prism.bursting(code).value)
    assert prism.state.length < 2 * prism.width
    assert ratios == sorted(ratios)
    assert ratios[-1] == pytest.approx(
        prism.state.force / 2 / 1.2 / (300 * 1200 * 2**0.5 / 2 * 250)
    )


@pytest.mark.parametrize(
    ("code", "stress"),
    [
        ("ACI 318-25", 0.75 * 0.85 * 0.4 * 30),
        ("ACI 318-14", 0.75 * 0.85 * 0.4 * 30),
        ("EN 1992-1-1", 0.6 * 0.88 * 20),
        ("AASHTO LRFD", 0.7 * 0.45 * 30),
        ("AS 3600", 0.65 * 0.9 * 0.3 * 30),
        ("FIP 1996", 0.6 * 17),
    ],
)
def test_tension_square_to_the_plane_weakens_every_strut(placed, code, stress):
    found = placed(**TWO_LOADS, design={"code": code, "transverse_tension": True})
    assert [strut.stress for strut in checked(found).struts] == pytest.approx([stress] * 3)


def test_stronger_concrete_never_gives_a_weaker_strut():
    strengths = [30, 40, 41, 45, 50, 60]
    mesh = WebSteel(0.003, 0.003)
    codes = [CODES["ACI 318-14"]("ACI 318-14", fc, 420) for fc in strengths]
    stresses = [code.strut_stress(StrutState(), mesh).value / 0.6375 for code in codes]
    assert stresses == pytest.approx([22.5, 30, 30, 30, 30, 36])


def test_each_strut_has_the_thickness_of_its_own_concrete(placed):
    flange = {"shape": {"x": [0, 3400], "y": [1220, 1400]}, "thickness": 900}
    found = placed(**TWO_LOADS, geometry={"thickness": 300, "outline": OUTLINE, "region": [flange]})
    concrete = checked(found)
    assert named(concrete, "strut C-D, body").capacity == pytest.approx(19.125 * 900 * 160)
    assert concrete.prisms[0, 1].state.thickness == 300
    # The nodal zone is 200 mm high, so it reaches into the web.
    assert named(concrete, "strut C-D, end at node C").capacity == pytest.approx(19.125 * 300 * 200)


def test_a_zone_of_stirrups_widens_the_face_of_its_strut(placed):
    nodes = {
        "A": [500, 100],
        "B": [2900, 100],
        "C": [1700, 1300],
        "D": [1100, 1300],
        "E": [1100, 100],
    }
    found = placed(
        truss={"nodes": nodes, "members": ["A-E", "E-B", "A-D", "D-C", "D-E", "E-C", "C-B"]}
    )
    line = named(checked(found), "strut E-C, end at node E")
    zone = named(checked(found, bands={4: 500.0}), "strut E-C, end at node E")
    width = (500 * 2 + 200 * 1) / math.sqrt(5)
    assert zone.face.width == pytest.approx(width)
    assert zone.capacity / line.capacity == pytest.approx(width / 200)


def test_friction_on_a_bearing_adds_to_its_reaction_as_a_vector(placed):
    nodes = {"A": [500, 0], "B": [2900, 0], "C": [1700, 1300]}
    loads = [
        {"at": [1700, 1400], "plate": 500, "force": [0, -800]},
        {"at": [2900, 0], "plate": 400, "force": [300, 0]},
    ]
    found = placed(load=loads, truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C"]})
    bearings = {c.subject: c.demand for c in checked(found).checks if c.kind is CheckKind.BEARING}
    assert [bearings["support 1"], bearings["support 2"]] == pytest.approx([500e3, 500e3])


def test_every_check_of_the_concrete_has_a_kind(placed):
    checks = checked(placed(**TWO_LOADS)).checks
    assert all(check.kind for check in checks)
    assert {Topic.STRUT_BODY, Topic.STRUT_END, Topic.BACK_FACE} <= {c.topic for c in checks}


def test_a_node_in_a_closing_corner_is_as_large_as_the_heights_of_both_ties(placed):
    """The ties are 100 mm and 150 mm from their faces, and the strut is at 45° between them."""
    knee = [[0, 0], [700, 0], [700, 1400], [1600, 1400], [1600, 2000], [0, 2000]]
    nodes = {
        "A": [150, 100],
        "B": [550, 100],
        "K": [150, 1900],
        "I": [550, 1500],
        "L": [1300, 1900],
    }
    found = placed(
        geometry={"thickness": 300, "outline": {"points": knee}},
        support=[{"from": [0, 0], "to": [700, 0], "fix": "xy"}],
        load=[{"at": [1300, 2000], "plate": 200, "force": [0, -100]}],
        truss={"nodes": nodes, "members": ["L-K", "L-I", "K-I", "K-A", "I-B"]},
    )
    for name in ("strut K-I, end at node K", "node K, back face"):
        assert named(checked(found), name).face.width == pytest.approx(500 / math.sqrt(2))
