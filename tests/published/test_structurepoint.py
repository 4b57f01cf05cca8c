"""StructurePoint's transfer girder to ACI 318-14, through `check`, in kip and in.

The source rounds its load of 638.5 kip up to 640, and prints three figures.
"""

import pytest

import eso
from eso.case.provisions import code_of
from eso.case.write import case_data
from eso.codes.base import Bond, StrutState, WebSteel
from eso.units import INCH, KIP

TRUSS = {"nodes": {"A": [8, 5], "B": [168, 5], "C": [88, 55]}, "members": ["A-C", "B-C", "A-B"]}
DESIGN = {"code": "ACI 318-14", "cover": 2, "tie_bar": "#8", "web_bar": "#5", "web_spacing": 11}
GRID = WebSteel(vertical=0.80 / (20 * 11), horizontal=0.62 / (20 * 11))
KSI = KIP / INCH**2


@pytest.fixture(scope="module")
def girder(beam):
    def checked(load=640, truss=TRUSS, design=DESIGN):
        sizes = (176, 60, 20, [(8, 16), (168, 16)], [(88, 20, load)])
        return eso.check(beam(*sizes, fc=4, fy=60, units="US", truss=truss, design=design))

    return checked


@pytest.fixture(scope="module")
def published(girder):
    return girder()


def test_forces_and_steel_are_written_in_us_units(published):
    truss = published.to_dict()["truss"]
    members = {member["id"]: member for member in truss["members"]}
    forces = {name: member["force"]["design"] for name, member in members.items()}
    assert forces == pytest.approx({"A-C": -603.8, "B-C": -603.8, "A-B": 512.0}, abs=0.05)
    assert [r["force"][1] for r in truss["reactions"]["design"]] == pytest.approx([320, 320])
    assert members["A-C"]["length"] == pytest.approx(94.3, abs=0.05)
    assert members["A-C"]["width"] == pytest.approx(15.78, abs=0.01)
    assert members["A-B"]["steel"]["required"] == pytest.approx(11.38, abs=0.005)
    assert 11.38 < members["A-B"]["steel"]["provided"] <= 16 * 0.79 + 1e-9


def test_the_tie_height_and_the_web_spacing_are_flagged(published, find):
    """The source accepts a 13.4 in face on a node 5 in high, and 11 in where d / 5 is 10.8."""
    back = find(published.design, "node A, back face")
    spacing = find(published.design, "web, spacing of vertical")
    assert published.status == "fail" and not back.ok and not spacing.ok
    assert back.utilisation == pytest.approx(2560 / 2040, abs=1e-3)
    assert (spacing.demand / INCH, spacing.capacity / INCH) == pytest.approx((11, 10.8))


def test_the_shear_limit_and_the_angle(published, find):
    assert find(published.design, "member, shear").capacity / KIP == pytest.approx(512.3, abs=0.05)
    assert find(published.design, "node A, angle").capacity == pytest.approx(32.0, abs=0.01)


def test_effective_strengths(published):
    code = code_of(published.case, nominal=True)
    stresses = [
        code.strut_stress(StrutState(slope=32), GRID),
        code.strut_stress(StrutState(boundary=True), GRID),
        code.node_stress(0, GRID),
        code.node_stress(1, GRID),
    ]
    assert [s.value / KSI for s in stresses] == pytest.approx([2.55, 3.4, 3.4, 2.72])
    assert GRID.crossing(32, 1) == pytest.approx(0.0046, abs=5e-5)


@pytest.mark.parametrize(("kind", "length"), [("straight", 47.4), ("hook", 18.97)])
def test_development_of_a_number_8_bar(published, kind, length):
    """The source's table for good spacing is the general formula with cb / db = 1.5."""
    bond = Bond(diameter=INCH, cover=INCH, side_cover=2 * INCH)
    found = code_of(published.case).development(kind, bond)
    assert found.value / INCH == pytest.approx(length, abs=0.05)


def test_it_passes_with_deeper_nodes_and_the_mesh_closer(girder):
    nodes = {"A": [8, 7.5], "B": [168, 7.5], "C": [88, 52.5]}
    result = girder(638.5, TRUSS | {"nodes": nodes}, DESIGN | {"web_spacing": 10})
    assert result.status == "pass"
    assert result.design.tie(2).force / KIP == pytest.approx(319.25 * 80 / 45)


def test_the_column_as_a_cut_section_gives_the_same_truss(published):
    """The source loads the girder by a column 20 in wide, whose strut runs down to node C."""
    outline = [[0, 0], [176, 0], [176, 60], [98, 60], [98, 80], [78, 80], [78, 60], [0, 60]]
    column = {"from": [78, 80], "to": [98, 80]}
    data = case_data(published.case) | {
        "geometry": {"thickness": 20, "outline": {"points": outline}},
        "load": [
            column | {"force": [0, -(180 + 18.75)], "case": "dead"},
            column | {"force": [0, -250], "case": "live"},
        ],
        "combinations": "code",
        "truss": {"nodes": TRUSS["nodes"] | {"D": [88, 75]}, "members": [*TRUSS["members"], "C-D"]},
    }
    members = eso.check(eso.build_case(data)).to_dict()["truss"]["members"]
    forces = {member["id"]: member["force"]["1.2D+1.6L"] for member in members}
    expected = {"A-C": -602.4, "B-C": -602.4, "A-B": 510.8, "C-D": -638.5}
    assert forces == pytest.approx(expected, abs=0.05)
