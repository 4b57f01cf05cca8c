"""Struts, nodes and bearings of a beam whose struts lie at 45°."""

import math

import numpy as np
import pytest
import shapely

from eso.case.provisions import code_of
from eso.checks.concrete import check_concrete
from eso.checks.joints import PlacedTruss
from eso.checks.limits import plate_share
from eso.codes import CODES
from eso.codes.base import WebSteel
from eso.design.run import design
from eso.errors import InputError
from eso.member.model import Member

CCC, CCT, STRUT = 19.125, 15.3, 14.34375  # ACI 318-19, for 30 MPa
DIAGONAL, ROOT_HALF = 1e6 / math.sqrt(2), math.sqrt(0.5)


@pytest.mark.parametrize(
    ("name", "demand", "capacity"),
    [
        ("support 1, bearing (CCT)", 500e3, CCT * 300 * 400),
        ("load 1, bearing (CCC)", 1000e3, CCC * 300 * 500),
        ("strut A-C, end at node A", DIAGONAL, STRUT * 300 * (400 + 200) * ROOT_HALF),
        # The two struts share the load's plate.
        ("strut A-C, end at node C", DIAGONAL, STRUT * 300 * (250 + 200) * ROOT_HALF),
        ("node C, inner face", 500e3, CCC * 300 * 200),
        ("node A, back face", 500e3, CCT * 300 * 200),
        ("member, shear", 500e3, 0.75 * 0.83 * math.sqrt(30) * 300 * 0.9 * 1600),
        ("node A, angle", 25, 45),
    ],
)
def test_checks(designed, find, name, demand, capacity):
    check = find(designed(), name)
    assert (check.demand, check.capacity) == pytest.approx((demand, capacity))


def test_a_check_shows_its_arithmetic_in_the_cases_units(designed, find):
    check = find(designed(), "strut A-C, end at node A")
    assert check.clause == "23.4.1, 23.4.3"
    assert check.substituted == (
        "707.1 kN ≤ 0.75 × 0.85 × 0.75 × 30 MPa × 300 mm × "
        "(400 mm × sin 45.0° + 2 × 100 mm × cos 45.0°)"
    )


def test_a_strut_is_as_wide_as_its_force_needs_but_does_not_govern_for_that(designed, find):
    result = designed()
    assert result.strut(0).width == pytest.approx(DIAGONAL / (STRUT * 300))
    assert find(result, "strut A-C, body").utilisation < 0.5
    assert result.governing.subject == "tie A-B"


def test_a_node_at_the_face_cannot_pass_the_thrust_between_its_struts(designed, find):
    result = designed(truss={"nodes": {"C": [1800, 1575]}})
    assert not find(result, "node C, inner face").ok


@pytest.mark.parametrize("code", CODES)
def test_the_beam_passes_every_code(designed, code):
    result = designed(design={"code": code})
    assert result.ok and not result.remedies
    assert all(check.clause and check.formula and check.substituted for check in result.checks)
    assert any("Prestress and seismic" in line for line in result.assumptions)


def test_each_combination_is_checked(designed, find):
    loads = [
        {"at": [1800, 1600], "plate": 500, "force": [0, -force], "case": name}
        for name, force in (("dead", 300), ("live", 400))
    ]
    check = find(designed(load=loads, combinations="code"), "load 1, bearing")
    assert (check.combination, check.demand) == ("1.2D+1.6L", pytest.approx(1000e3))


def test_overlapping_plates_add_their_pressures(designed, find):
    loads = [{"at": [1800, 1600], "plate": plate, "force": [0, -500]} for plate in (500, 250)]
    check = find(designed(load=loads), "load 2, bearing")
    assert check.utilisation == pytest.approx((500e3 / 500 + 500e3 / 250) / (CCC * 300))


@pytest.mark.parametrize(("code", "factor"), [("ACI 318-19", 1.5), ("ACI 318-14", 1.0)])
def test_a_narrow_plate_is_confined_where_the_code_allows(beam, designed, find, code, factor):
    load = [{"at": [1800, 1600], "plate": 500, "width": 200, "force": [0, -1000]}]
    check = find(designed(load=load, design={"code": code}), "load 1, bearing")
    case, _ = beam(load=load, design={"code": code})
    assert check.capacity == pytest.approx(CCC * factor * 200 * 500)
    assert plate_share(case, case.loads[0]) == pytest.approx(factor * 200 / 300)


def test_a_plate_at_the_end_of_the_member_is_not_confined(beam):
    support = [
        {"at": [400, 0], "plate": 800, "width": 150, "fix": "xy"},
        {"at": [3200, 0], "plate": 400, "fix": "y"},
    ]
    case, _ = beam(support=support)
    assert plate_share(case, case.supports[0]) == pytest.approx(0.5)


def test_without_web_steel_a_strut_is_weaker(beam):
    case, truss = beam()
    struts = check_concrete(
        PlacedTruss(Member(case, code_of(case, nominal=True)), truss), WebSteel()
    ).struts
    assert struts[0].stress == pytest.approx(0.85 * 0.4 * 30)


def test_a_strut_along_a_face_is_a_boundary_strut(designed):
    load = [{"at": [x, 1600], "plate": 300, "force": [0, -500]} for x in (1400, 2200)]
    truss = {
        "nodes": {"C": [1400, 1560], "D": [2200, 1560]},
        "members": [["A", "C"], ["C", "D"], ["B", "D"], ["A", "B"]],
    }
    result = designed(load=load, truss=truss)
    assert [strut.kind for strut in result.struts] == ["interior", "boundary", "interior"]
    assert result.strut(1).stress == pytest.approx(CCC)


def test_a_strut_that_an_opening_cuts_into_fails(designed, find):
    """The opening's corner lies 50 mm from the strut's axis."""
    opening = {"x": [1100, 1400], "y": [500, 800 - 50 / ROOT_HALF]}
    check = find(designed(geometry={"openings": [opening]}), "strut A-C, body")
    assert check.capacity == pytest.approx(STRUT * 300 * 100)
    assert not check.ok


def test_an_override_is_used_and_listed(designed, find):
    result = designed(design={"factors": {"phi": 0.6}})
    (override,) = result.overrides
    assert find(result, "load 1, bearing").capacity == pytest.approx(0.6 * 0.85 * 30 * 300 * 500)
    assert (override.name, override.standard, override.value) == ("phi", 0.75, 0.6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"factors": {"gamma_c": 1.4}}, "no factor"),
        ({"factors": {"phi": 75}}, "implausible"),
        ({"tie_bar": "#99"}, "not a bar size"),
    ],
)
def test_a_wrong_option_is_refused(beam, options, words):
    with pytest.raises(InputError, match=words):
        beam(design=options)


def test_the_zone_under_the_load_is_split_between_its_struts(designed):
    zone = next(zone for zone in designed().zones if zone.node == 2)
    forces = {face.kind: face.force for face in zone.faces}
    assert (zone.kind, len(zone.parts)) == ("CCC", 2)
    assert forces == pytest.approx({"bearing": 1e6, "strut": DIAGONAL, "inner": 500e3})
    assert sum(shapely.Polygon(part).area for part in zone.parts) > 0
    assert all(face.stress <= zone.limit for face in zone.faces)


def test_a_node_without_a_plate_is_hydrostatic_and_split_into_triangles(designed):
    """Four struts and ties meet at D, and two ties in different directions make it CTT."""
    load = [{"at": [1800, 1600], "plate": 500, "force": [0, -600]}]
    truss = {
        "nodes": {"D": [1100, 100], "E": [1100, 1500]},
        "members": ["A-E", "A-D", "D-E", "E-C", "D-C", "D-B", "B-C"],
    }
    zone = next(z for z in designed(load=load, truss=truss).zones if z.node == 3)
    outer = [face for face in zone.faces if face.kind != "inner"]
    assert zone.kind == "CTT"
    assert [face.stress for face in outer] == pytest.approx([11.475] * len(outer))
    assert np.allclose([f.ends[1] for f in outer], np.roll([f.ends[0] for f in outer], -1, axis=0))
    assert shapely.Polygon(zone.extended).buffer(1e-6).covers(shapely.Polygon(zone.polygon))


def test_an_opening_between_a_plate_and_its_node_narrows_the_bearing(designed, find):
    """The duct leaves 50 mm on one side of the load's axis, so 100 mm carry it."""
    result = designed(
        geometry={"openings": [{"x": [1550, 1750], "y": [1480, 1550]}]},
        truss={"nodes": {"C": [1800, 1300]}},
    )
    neck = find(result, "node C, neck to load 1")
    assert (neck.demand, neck.capacity) == pytest.approx((1000e3, 19.125 * 300 * 100))
    assert not result.ok


@pytest.mark.parametrize(("depth", "ok"), [(150, False), (450, True)])
def test_a_line_load_must_cross_the_lintel_over_an_opening(designed, depth, ok):
    """The truss takes 300 kN/m at nodes on each side of an opening 1200 mm wide."""
    result = designed(
        geometry={"openings": [{"x": [1200, 2400], "y": [500, 1600 - depth]}]},
        load=[{"from": [200, 1600], "to": [3400, 1600], "intensity": [0, -300]}],
        truss={
            "nodes": {"C": [1000, 1530], "D": [2600, 1530]},
            "members": ["A-C", "C-D", "D-B", "A-B"],
        },
    )
    lintel = [check for check in result.checks if "concrete under it" in check.title]
    assert result.ok == ok
    assert [check.ok for check in lintel] == ([] if ok else [False, False])
    assert ok or lintel[1].demand == pytest.approx(300 * 1200 / 2, rel=0.03)


def test_the_zone_of_a_node_on_a_face_lies_inside_the_member(beam):
    case, truss = beam(
        truss={
            "nodes": {"D": [1800, 1600], "C": [1800, 1400]},
            "members": ["A-C", "B-C", "A-B", "C-D"],
        }
    )
    zones = design(case, truss).zones
    assert all(case.region.buffer(1e-6).covers(shapely.Polygon(zone.polygon)) for zone in zones)
    assert len(zones) == 4


@pytest.mark.parametrize(("height", "kind"), [(100, "CCT"), (300, "CCC")])
def test_a_strut_shorter_than_its_width_does_not_part_a_bearing_from_its_tie(
    designed, height, kind
):
    # 500 kN needs a width of 87 mm at the stress of a CCC node.
    nodes = {"A": [400, height], "B": [3200, height], "D": [400, 30], "E": [3200, 30]}
    members = [["A", "C"], ["B", "C"], ["A", "B"], ["A", "D"], ["B", "E"]]
    made = designed(truss={"nodes": nodes, "members": members})
    assert made.zones[made.truss.node_ids.index("D")].kind == kind
