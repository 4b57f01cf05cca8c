"""A thesis on deep beams with web openings: Ray's formula, load paths, Model C and a FIP wall.

The beams of series O-0.4 were tested by Kong in 1973. Their span of 1500 mm is unconfirmed, and
changes none of these figures.
"""

import math

import pytest

import eso
from eso.assessment import formulas
from eso.assessment.empirical import estimates
from eso.codes.base import Bond, StrutState, WebSteel
from eso.codes.eurocode import mean_tensile_strength
from eso.codes.fip import Fip, minimum_stirrups

SPAN = 1500
BAR = {"points": [[-75, 25], [SPAN + 75, 25]], "area": 314.2, "anchored": True}


@pytest.fixture(scope="module")
def kong(beam):
    def build(fc, load, opening=None, span=SPAN, shear_span=400, **tables):
        if opening:
            (x0, x1), y = opening
            tables["openings"] = [{"x": [x0, x1], "y": y}, {"x": [span - x1, span - x0], "y": y}]
        loads = [(shear_span, 100, load), (span - shear_span, 100, load)]
        sizes = (span + 200, 750, 100, [(0, 100), (span, 100)], loads)
        return beam(*sizes, fc=fc, fy=430, start=-100, **tables)

    return build


@pytest.mark.parametrize(
    ("fc", "k1", "k2", "m", "ex", "ey", "position", "offset", "shear"),
    [
        (32.6, None, None, 0.0, None, None, 1.0, 1.0, 319.1),
        (32.4, 0.69, 0.70, 0.21, -75, 150, 0.83, 0.76, 194.4),
        (32.2, 0.50, 0.47, 0.20, 0, 0, 0.81, 0.723, 187.6),
        (32.7, 0.69, 0.19, 0.0, 75, 135, 0.67, 0.926, 226.0),
    ],
    ids=["O-0.4/0", "O-0.4/2", "O-0.4/4", "O-0.4/5"],
)
def test_rays_formula(fc, k1, k2, m, ex, ey, position, offset, shear):
    """With the thesis's own signs. It rounds each λ to two figures, hence 0.5 %."""
    first = formulas.ray_position(k1 * 400, k2 * 750) if k1 else 1.0
    third = formulas.ray_offset(ex, ey, 250, 300) if k1 else 1.0
    found = formulas.ray_concrete(fc, 100, 750, first * (1 - m) * third)
    found += formulas.ray_main_steel(314.2, 430)
    assert (first, third) == pytest.approx((position, offset), abs=0.006)
    assert found / 1e3 == pytest.approx(shear, rel=0.005)


@pytest.mark.parametrize(
    ("fc", "opening", "shear", "tolerance"),
    [
        (32.6, None, 319.1, 0.001),
        # The thesis has K2 = 0.47 for this central opening, which needs 0.50.
        (32.2, ([125, 275], [300, 450]), 187.6, 0.015),
    ],
)
def test_rays_formula_from_the_member_alone(kong, fc, opening, shear, tolerance):
    _, ray = estimates(kong(fc, 100, opening, bar=[BAR]))
    assert ray.shear / 1e3 == pytest.approx(shear, rel=tolerance)
    assert ray.load_factor == pytest.approx(ray.shear / 100e3) and not ray.warnings


@pytest.mark.parametrize(
    ("fc", "opening", "shear"),
    [(32.4, ([200, 350], [450, 600]), 194.4), (32.7, ([200, 350], [90, 240]), 226.0)],
)
def test_an_opening_beyond_rays_range_warns_and_earns_no_more(kong, fc, opening, shear):
    _, ray = estimates(kong(fc, 100, opening, bar=[BAR]))
    assert 0.8 * shear < ray.shear / 1e3 < shear
    assert "outside the formula's range" in " ".join(ray.warnings)


KNEED = ["S-K", "K-L", "K-K'", "L-L'", "S-S'"]
PATHS = {
    "O-0.4/2": (32.4, 106.0, [400, 425], KNEED, [-150.0, -106.1, -106.1, 0, 106.1], 175.3),
    "O-0.4/4": (32.2, 85.2, [328.6, 277.4], KNEED, [-139.9, -86.3, -97.3, -13.6, 110.9], 165.2),
    # The thesis prints 86.1 for both chords and 194.7 for the limit; neither follows from it.
    "O-0.4/5": (32.7, 130.8, None, ["S-L", "L-L'", "S-S'"], [-150.7, -74.7, 74.7], 186.2),
}


@pytest.mark.parametrize("name", PATHS)
def test_the_load_path_below_the_opening(kong, mirrored, forces, find, name):
    """The thesis's strut stress of 0.51 f'c is ACI's nominal one for normal-weight concrete."""
    fc, load, knee, members, expected, limit = PATHS[name]
    nodes = {"S": [0, 25], "L": [400, 725]} | ({"K": knee} if knee else {})
    truss = mirrored(SPAN, nodes, members)
    case = kong(fc, load, truss=truss, bar=[BAR], design={"code": "ACI 318-05"})
    assert [forces(case)[member] for member in members] == pytest.approx(expected, abs=0.15)
    end = find(eso.assess(case).capacity.nominal, f"strut {members[0]}, end at node S")
    assert end.capacity / 1e3 == pytest.approx(limit, abs=0.15)


def test_model_c(kong, mirrored, forces, find):
    """Forces are printed to the kN. Its tie E-A crosses B-C without a node."""
    nodes = {"D": [0, 25], "B": [40, 275], "A": [325, 725], "E": [325, 25], "C": [525, 275]}
    expected = {
        "A-A'": -130, "B-A": -331, "C-A": -117, "D-B": -284, "E-C": -136,
        "E-E'": 130, "D-E": 45, "B-C": 133, "E-A": 107,
    }  # fmt: skip
    truss = mirrored(1125, nodes, list(expected))
    case = kong(33.7, 280, span=1125, shear_span=325, truss=truss, design={"cover": 10})
    assert {name: forces(case)[name] for name in expected} == pytest.approx(expected, abs=0.55)
    angle = find(eso.check(case).design, "node A, angle")
    assert angle.capacity == pytest.approx(24.0, abs=0.05) and not angle.ok


# The wall to FIP 1996 cannot be rebuilt, and mixes C30 with C50: only single formulas are tested.
C50, C30 = (Fip("FIP 1996", fc, 500) for fc in (50, 30))
FYD = C50.tie_stress().value
MESH = WebSteel(0.002, 0.002)


def test_fip_strengths():
    assert (C50.fcd, 1.2 * C50.fcd) == pytest.approx((28.3, 34.0), abs=0.05)
    assert mean_tensile_strength(50) == pytest.approx(4.07, abs=0.005)
    assert pytest.approx(435, abs=0.5) == FYD
    # Its node carries 27.7 MPa. It allows 1.2 fcd; the safer 1.0 fcd that is used here still holds.
    assert 3.63e6 / (2 * 285 * 230) < C50.node_stress(0, MESH).value <= C50.fcd


@pytest.mark.parametrize(
    ("force", "area"),
    [(3265.4, 7507), (3047.2, 7005), (1920.2, 4414), (1693.8, 3894), (1709, 3928)],
)
def test_fip_tie_areas(force, area):
    """The thesis rounds fyd to 435 MPa, and misprints the first force as 3625.4."""
    assert force * 1e3 / FYD == pytest.approx(area, rel=1e-3)


def test_fip_upper_beam_by_statics(beam, mirrored, forces):
    """A load 2750 from a leg that leans 18°, with FIP's share of it hung up halfway."""
    hung = 2200 * (2 * 2750 / 1520 - 1) / 3
    foot = 2000 * math.tan(math.radians(18))
    nodes = {"F": [-foot, 200], "S": [0, 2200], "L": [2750, 3720], "T": [1375, 3720]}
    nodes["H"] = [1375, 2200]
    members = ["F-S", "S-L", "S-T", "T-H", "H-L", "T-L", "S-H", "H-H'", "L-L'", "F-F'"]
    truss = mirrored(6000, nodes, members)
    truss["redundants"] = {tie: {"design": hung / 4400} for tie in ("T-H", "T'-H'")}
    sizes = (8000, 3900, 300, [(-foot, 400), (6000 + foot, 400)])
    loads = [(2750, 400, 2200), (3250, 400, 2200)]
    found = forces(beam(*sizes, loads, fc=50, fy=500, start=-1000, truss=truss))
    expected = {"T-H": 1920.2, "H-H'": 3265.4, "F-S": -2313.2, "F-F'": 714.8}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(("kind", "length"), [("straight", 724), ("hook", 507)])
def test_fip_anchorage(kind, length):
    """The thesis rounds the bond strength of C30 from 3.04 to 3.0 MPa."""
    found = C30.development(kind, Bond(diameter=20, cover=20, side_cover=20))
    assert found.value == pytest.approx(length * 3.0 / 3.04, rel=0.003)


@pytest.mark.parametrize(
    ("shear", "stirrups", "provided", "cotangent", "fan", "thrust", "anchored"),
    [(532.1, 158, 340, 2.34, 1.84, 714.8, 1693.8), (684, 347, 804, 1.27, 1.06, 983.8, 1709)],
)
def test_fip_lower_beam(shear, stirrups, provided, cotangent, fan, thrust, anchored):
    """FIP's web formulas on the code's strengths. No design here counts on crack friction."""
    strut = Fip("FIP 1996", 30, 500, nominal=True).strut_stress(StrutState(), MESH).value
    friction = 0.07 * 230 * 1540 * 0.8 * strut / 1e3
    assert (strut, friction) == pytest.approx((20.4, 404.6), abs=0.05)
    assert (shear - friction) / (FYD * 1540 * 1.2) * 1e6 == pytest.approx(stirrups, abs=1)
    found = shear * 1e6 / (provided * FYD * 1540)
    at_support = 0.5 * 400 / 1540 + (360 / 1540 + 0.5) * found
    assert (found, at_support) == pytest.approx((cotangent, fan), abs=0.01)
    assert shear * at_support + thrust == pytest.approx(anchored, rel=0.005)


def test_fip_least_stirrups():
    angle = math.degrees(math.atan(1 / 2.34))
    assert 1e3 * minimum_stirrups(230, 50, 500, angle) == pytest.approx(148, abs=1)
