"""Ghoraba et al.: a recessed beam, two-span beams and an inverted-T, at nominal strength.

They round stresses to four figures and angles to a tenth of a degree or worse, hence 0.1 %.
"""

import numpy as np
import pytest

import eso
from eso.codes.aashto import Aashto
from eso.codes.aci import Aci14
from eso.codes.base import StrutState, WebSteel
from eso.member.model import Member

GRID, BARE = WebSteel(0.003, 0.003), WebSteel()


def stresses(fc, web=GRID):
    code = Aci14("ACI 318-14", fc, 414, nominal=True)
    found = {name: code.node_stress(n, web) for n, name in enumerate(("CCC", "CCT", "CTT"))}
    found["prism"] = code.strut_stress(StrutState(boundary=True), web)
    found["bottle"] = code.strut_stress(StrutState(), web)
    return {name: stress.value for name, stress in found.items()}


# Plate, tie height, angle, what limits the stress, width and strength.
RECESSED = {
    "load plate": (600, 0, 90, "CCC", 600, 4822.0),
    "supports, C7": (400, 0, 90, "CCT", 400, 2571.8),
    "C0": (0, 219.3, 0, "prism", 219.3, 1762.7),
    "C1, C2": (300, 219.3, 36, "bottle", 353.75, 2132),
    "C3": (400, 181, 58, "bottle", 435.1, 2622.5),
    "C8, C9": (2315, 181, 34, "CTT", 1444.6, 6965.9),
    "C12": (400, 266, 42, "bottle", 465.3, 2804.4),
}
SPECIMEN_B = {
    "end plate": (150, 0, 90, "CCT", 150, 508.6),
    "load and centre plates": (200, 0, 90, "CCC", 200, 847.6),
    "C1": (150, 90, 70.3, "bottle", 171.5, 545.1),
    "C2": (166, 143, 50.2, "CTT", 219.0, 556.8),
    "C3, C4, C13, C14 at a web tie": (166, 143, 25, "CTT", 199.7, 508),
    "C3 at node 6": (166, 54, 25, "bottle", 119.1, 378.6),
    "C4, C13, C14 at a chord": (166, 90, 25, "CTT", 151.7, 385.7),
    "C5, C12, C15": (166, 143, 54, "CTT", 218.4, 555.2),
    "C6, C10": (100, 64.5, 76.6, "bottle", 112.2, 356.6),
    "C7": (0, 54, 0, "prism", 54, 228.9),
    "C8": (0, 64.5, 0, "prism", 64.5, 273.3),
    "C16": (100, 70.8, 76.6, "bottle", 113.7, 361.4),
    "C18": (0, 70.8, 0, "prism", 70.8, 300.1),
}


@pytest.mark.parametrize(
    ("fc", "thickness", "row"),
    [pytest.param(31, 305, row, id=f"recessed {name}") for name, row in RECESSED.items()]
    + [pytest.param(27.7, 180, row, id=f"two-span {name}") for name, row in SPECIMEN_B.items()],
)
def test_elements(strut_width, fc, thickness, row):
    plate, height, angle, limit, width, strength = row
    found = strut_width(plate, height, angle)
    assert found == pytest.approx(width, rel=1e-3)
    assert stresses(fc)[limit] * found * thickness / 1e3 == pytest.approx(strength, rel=1e-3)


@pytest.mark.parametrize(
    ("fy", "count", "diameter", "strength"),
    [(414, 4, 32, 1332), (414, 4, 25, 813.0), (414, 10, 13, 549.5), (414, 18, 13, 989.1)]
    + [(414, 6, 32, 1997.75), (460, 2, 20, 289), (460, 4, 13, 244.2)],  # the last is printed 144.4
)
def test_ties(fy, count, diameter, strength):
    stress = Aci14("ACI 318-14", 31, fy, nominal=True).tie_stress().value
    assert stress * count * 0.7854 * diameter**2 / 1e3 == pytest.approx(strength, rel=1e-3)


def test_a_strut_with_compression_bars():
    """C5 of the recessed beam. The paper's 2252.3 comes from a thickness of 503 for 305."""
    bars = Aci14("ACI 318-14", 31, 414, nominal=True).compression_steel_stress().value * 1963.5
    assert (stresses(31)["CTT"] * 181 * 305 + bars) / 1e3 == pytest.approx(1685.7, rel=1e-3)


def test_the_weakest_elements_give_the_capacities(strut_width):
    recessed = stresses(31)["bottle"] * strut_width(300, 219.3, 36) * 305 / 2166.7e3
    two_span = stresses(27.7)["CTT"] * strut_width(166, 90, 25) * 180 / 486.5e3
    assert (2560 * recessed, 598 * two_span) == pytest.approx((2519, 474.2), rel=1e-3)


@pytest.fixture(scope="module")
def cdb2(beam):
    def build(loads, **tables):
        loads = [*loads, *((2640 - x, plate, force) for x, plate, force in loads)]
        bars = [
            {"points": [[-150, y], [2790, y]], "area": area, "anchored": True}
            for y, area in ((40, 452), (580, 609))
        ]
        sizes = (3000, 625, 120, [(0, 120), (1320, 250), (2640, 120)], loads)
        design = {"code": "ACI 318-14"}
        return beam(*sizes, fc=33.7, fy=480, start=-180, bar=bars, design=design, **tables)

    return build


def test_cdb2_first_truss(cdb2, mirrored, forces, find):
    """Each half of a load plate has the share that elastic beam theory gives to its support."""
    nodes = {"A": [0, 40], "B": [597.5, 580], "C": [722.5, 580], "D": [1257.5, 40]}
    truss = mirrored(2640, nodes, ["A-B", "B-C", "C-D", "A-D", "C-C'", "D-D'"])
    case = cdb2([(597.5, 125, 0.3125 * 627.7), (722.5, 125, 0.6875 * 627.7)], truss=truss)
    expected = {"A-D": 217, "A-B": -292.5, "C-D": -607.4, "C-C'": 210.5}
    assert {name: forces(case)[name] for name in expected} == pytest.approx(expected, rel=1e-3)

    rating = eso.assess(case).capacity.nominal
    plates = [find(rating, f"support {number}, bearing") for number in (1, 2)]
    assert [check.capacity / 1e3 for check in plates] == pytest.approx([330.0, 687.5], rel=1e-3)
    reactions = [check.demand / rating.load_factor / 1e3 for check in plates]
    assert reactions == pytest.approx([196.1, 863], rel=1e-3)
    assert find(rating, "tie A-D").capacity / 1e3 == pytest.approx(217, rel=1e-3)


def test_cdb2_refined_truss(strut_width):
    """Each strut is scaled by its own weaker end, so this is not one proportional load."""
    struts = [  # angle, force, its vertical part, and each end's plate, height and strength
        (40.2, 284.1, 183.4, [(120, 80, 285.8), (90, 66, 223.7)]),
        (41.48, 289.6, 191.9, [(94, 66, 230.4), (72, 80, 222.0)]),
        (41.73, 228.2, 151.9, [(66, 62, 186.0), (53, 62, 168.2)]),
    ]
    stress, load = stresses(33.7, BARE)["bottle"], 0.0
    for angle, force, vertical, ends in struts:
        found = [stress * 120 * strut_width(lb, wt, angle) / 1e3 for lb, wt, _ in ends]
        assert found == pytest.approx([strength for *_, strength in ends], rel=3e-3)
        load += vertical * min(found) / force
    assert stress == pytest.approx(17.187) and load == pytest.approx(403.3, rel=2e-3)


def test_cdb2_is_assessed_below_its_test(cdb2):
    """It failed at 475 kN a span. One factor on the paper's own truss gives 388.6 kN."""
    capacity = eso.assess(cdb2([(660, 250, 1.0)])).capacity
    assert 0.95 * 388.6 < capacity.load_factor < 475


@pytest.fixture(scope="module")
def inverted_t():
    """SC1-42-1.85-03, with the paper's truss. The load stands on the ledges, and the paper spreads
    it along 1042.2 mm of hangers, which the lever rule then shares between its two halves."""
    low, high = 111, 963.7
    nodes = {"A": [0, low], "B1": [1625.9, high], "B2": [2147, high], "H": [6483, low]}
    nodes |= {"G1": [1625.9, low], "G2": [2147, low]}
    nodes |= {"C": [3592.3, low], "D": [3592.3, high], "E": [5037.7, low], "F": [5037.7, high]}
    members = "A-B1 B2-C F-H B2-D A-G1 G1-G2 G2-C C-E E-H C-D E-F G1-B1 G2-B2 B1-B2 D-E D-F"
    ledges = {"shape": {"x": [1361.8, 2174.2], "y": [0, 356]}, "thickness": 533 + 2 * 267}
    outline = {"x": [-400, 6883], "y": [0, 1067]}
    data = {
        "geometry": {"thickness": 533, "outline": outline, "region": [ledges]},
        "concrete": {"fc": 30},
        "steel": {"fy": 460},
        "support": [
            {"at": [x, 0], "plate": 762, "width": 508, "fix": fix}
            for x, fix in ((0, "xy"), (6483, "y"))
        ],
        "load": [{"at": [1768, 356], "plate": 1042.2, "force": [0, -3492.7], "inside": True}],
        "design": {"code": "AASHTO LRFD"},
        "truss": {"nodes": nodes, "members": members.split()},
    }
    return eso.build_case(data)


def test_inverted_t_longitudinal_truss(inverted_t, forces):
    # The paper rounds its angles to 28° and 31°, which changes its struts by 0.1 %.
    expected = {
        "A-B1": -5463.9, "B2-C": -1872.7, "F-H": -1872.7, "B2-D": -3224.9,
        "A-G1": 4843, "C-E": 3229, "E-H": 1614, "C-D": 952.4, "E-F": 952.4,
        "G1-B1": 2540.3, "G2-B2": 952.4,
    }  # fmt: skip
    found = forces(inverted_t)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=2e-3)


def test_inverted_t_thickness_and_confinement(inverted_t):
    member = Member(inverted_t)
    assert member.thickness_at(np.array([[1768, 111], [1768, 963.7]])).tolist() == [1067, 533]
    # The paper enlarges the plate by 25 mm each way. An area of the same shape gives 533 / 508.
    assert member.supports[0].confinement == pytest.approx(1.041, rel=0.01)


@pytest.mark.parametrize(
    ("ties", "face", "plate", "height", "angle", "thickness", "strength"),
    [
        (1, "bearing", 762, 0, 90, 508, 8461.9),
        (1, "bearing", 660, 0, 90, 2 * 229, 6607.8),
        (1, "strut", 762, 222, 28, 508, 5569.8),
        (0, "strut", 442.2, 206.7, 28, 533, 4116.9),
        (1, "strut", 762, 222, 31, 508, 5861.5),
        (1, "strut", 229, 117.4, 45, 660, 3200.9),
        (1, "strut", 91.4, 222, 45, 1042.2, 4573),
        (1, "strut", 0, 222, 0, 820.2, 3605.3),
    ],
)
def test_inverted_t_faces(strut_width, ties, face, plate, height, angle, thickness, strength):
    """The paper has m = 1.041 at every node, and 0.634 where AASHTO's formula gives 0.632."""
    code = Aashto("AASHTO LRFD", 30, 460, nominal=True)
    stress = code.confinement(1.041) * code.node_stress(ties, GRID, face).value
    found = stress * strut_width(plate, height, angle) * thickness
    assert found / 1e3 == pytest.approx(strength, rel=4e-3)


def test_inverted_t_cross_section(forces):
    """The ledges hang from the top of the web. The paper takes a strut at 45.1° as at 45°."""
    outline = [[0, 0], [1067, 0], [1067, 356], [800, 356], [800, 1067], [267, 1067], [267, 356]]
    nodes = {"L": [127.1, 297.3], "H": [312.7, 111], "T": [312.7, 1020]}
    nodes |= {"M": [939.9, 297.3], "I": [754.3, 111], "U": [754.3, 1020]}
    bars = [([[40, 297.3], [1027, 297.3]], 12 * 283.5)]
    bars += [([[x, 60], [x, 1067]], 14 * 283.5) for x in (312.7, 754.3)]
    data = {
        "geometry": {"thickness": 1042.2, "outline": {"points": [*outline, [0, 356]]}},
        "concrete": {"fc": 30},
        "steel": {"fy": 440},
        "support": [{"from": [267, 1067], "to": [800, 1067], "fix": "xy"}],
        "load": [
            {"at": [x, 356], "plate": 229, "width": 660, "force": [0, -1292.3]}
            for x in (127.1, 939.9)
        ],
        "design": {"code": "AASHTO LRFD"},
        "truss": {"nodes": nodes, "members": ["L-M", "L-H", "M-I", "H-I", "H-T", "I-U"]},
        "bar": [{"points": points, "area": area, "anchored": True} for points, area in bars],
        "web": {"vertical": 0.003, "horizontal": 0.003},
    }
    case = eso.build_case(data)
    expected = {"L-M": 1292.3, "L-H": -1827.6, "H-I": -1292.3, "H-T": 1292.3}
    assert {name: forces(case)[name] for name in expected} == pytest.approx(expected, rel=4e-3)
    rating = eso.assess(case).capacity.nominal
    assert rating.governing.name == "tie L-M, yield of bar 1"
    # The paper's 2994 kN is that of the bars alone. The mesh within the tie's height counts too.
    with_mesh = 1 + 0.003 * 1042.2 * 117.4 / (12 * 283.5)
    assert rating.load_factor * 2584.6 == pytest.approx(2994 * with_mesh, rel=4e-3)
