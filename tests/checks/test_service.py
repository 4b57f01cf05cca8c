"""The limits on cracking, against worked values."""

from dataclasses import replace

import pytest

from eso.checks.model import Topic
from eso.checks.service import Service, TieBars
from eso.codes import CODES
from eso.codes.service import KSI, TensionFace, crack_spacing, crack_strain, effective_ratio
from eso.errors import InputError
from eso.units import INCH

# 4 Ø20 in a thickness of 300 mm, under 40 mm of cover.
FACE = TensionFace(20, 1256.6, 66.7, 40, 50, 300, 1000)
BARS = TieBars(diameter=25, area=2000, spacing=60, half_height=12.5, side_cover=50)
DEAD_AND_LIVE = [
    {"at": [1700, 1400], "plate": 500, "force": [0, -400], "case": "dead"},
    {"at": [1700, 1400], "plate": 500, "force": [0, -300], "case": "live"},
]


def limit(name, face, stress, fc=30.0, fy=420.0, estimated=False, **options):
    (rule,) = CODES[name](name, fc, fy, **options).service_limits(face, stress, estimated)
    return rule


def test_crack_width():
    """ρ = 1257 / (300 × 125); sr = 136 + 0.34 × 20 / ρ; ε = (250 − 34.6 × 1.203) / 200 000."""
    assert effective_ratio(FACE) == pytest.approx(0.0335, abs=1e-4)
    assert crack_spacing(FACE) == pytest.approx(339, abs=0.5)
    assert crack_strain(250, 0.0335, 2.9, 33_000) == pytest.approx(0.00104, abs=5e-6)
    rule = limit("EN 1992-1-1", FACE, 250)
    assert (rule.demand.value, rule.limit.value) == (pytest.approx(0.35, abs=0.005), 0.4)
    assert limit("FIP 1996", FACE, 250, exposed=True).limit.value == 0.3


def test_bending_halves_the_second_term_of_the_crack_spacing(placed):
    assert crack_spacing(replace(FACE, is_bent=True)) == pytest.approx(136 + 203 / 2, abs=0.5)
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1300, 1300], "D": [2100, 1300]}
    with_top_chord = placed(
        load=[{"at": [x, 1400], "plate": 300, "force": [0, -500]} for x in (1300, 2100)],
        truss={"nodes": nodes, "members": ["A-B", "A-C", "C-D", "D-B"]},
    )
    assert [Service(x).along_face(0).is_bent for x in (placed(), with_top_chord)] == [False, True]


def test_cracks_are_far_apart_between_distant_bars_and_the_strain_has_a_floor():
    assert crack_spacing(replace(FACE, spacing=251)) == 1300
    assert crack_strain(100, 0.005, 2.9, 33_000) == pytest.approx(0.6 * 100 / 200_000)


def test_aci_bar_spacing():
    """380 − 2.5 × 50 at 2/3 of 420 MPa, and 15 − 2.5 × 2 in at 40 ksi."""
    face = replace(FACE, cover=50)
    assert limit("ACI 318-19", face, 311, estimated=True).limit.value == pytest.approx(255)
    assert limit("ACI 318-19", face, 350).limit.value == pytest.approx(304 - 125)
    assert limit("ACI 318-19", replace(face, cover=20), 280).limit.value == pytest.approx(300)
    us = limit("ACI 318-25", replace(face, cover=2 * INCH), 40 * KSI, units="US")
    assert us.limit.value == pytest.approx(10 * INCH)


@pytest.mark.parametrize(("exposed", "inches"), [(False, 13.49), (True, 8.87)])
def test_aashto_bar_spacing(exposed, inches):
    """dc = 2.5 in and h = 72 in give βs = 1.051; s = 700 γe / (1.051 × 36) − 5."""
    face = replace(FACE, diameter=INCH, cover=2 * INCH, height=72 * INCH)
    rule = limit("AASHTO LRFD", face, 36 * KSI, exposed=exposed)
    assert rule.limit.value / INCH == pytest.approx(inches, abs=0.01)


@pytest.mark.parametrize(("span", "factor"), [(200, 0.415), (1000, 0.2626), (2000, 0.166)])
def test_aashto_cracking_shear(span, factor):
    """In MPa, k = 0.525 − 0.263 a / d, from 0.166 to 0.415."""
    shear = CODES["AASHTO LRFD"]("AASHTO LRFD", 36.0, 420.0).cracking_shear(300, 1000, span)
    assert shear.value == pytest.approx(factor * 6 * 300 * 1000, rel=1e-3)


@pytest.mark.parametrize(("force", "advised"), [(-1000, False), (-1600, True)])
def test_diagonal_cracking_is_advice(placed, force, advised):
    """a / d = 1200 / 1260 gives 0.275 √30 × 300 × 1260 = 569 kN, against 370 or 593 kN."""
    load = [{"at": [1700, 1400], "plate": 500, "force": [0, force]}]
    advice = list(Service(placed(load=load, design={"code": "AASHTO LRFD"})).cracking_advice())
    assert ["569.5 kN" in line for line in advice] == [True] * advised


@pytest.mark.parametrize(("code", "stress"), [("AS 3600", 250), ("AASHTO LRFD", 252)])
def test_steel_stress(placed, code, stress):
    service = Service(placed(design={"code": code, "service": 0.8}))
    check = next(c for c in service.checks(0, BARS) if c.topic is Topic.STEEL_STRESS)
    assert (check.demand, check.capacity) == pytest.approx((400e3 / 2000, stress))
    assert service.minimum_area(0) == pytest.approx(400e3 / stress)
    assert (check.group, check.combination) == ("service", "service")


@pytest.mark.parametrize(
    ("service", "tension"), [(None, 350), ({"Dead": 1, "live": 0.3}, 245), (0.5, 240)]
)
def test_the_service_force_of_a_tie(placed, service, tension):
    design = {} if service is None else {"service": service}
    found = Service(placed(load=DEAD_AND_LIVE, combinations="code", design=design))
    assert found.tension[0] == pytest.approx(tension * 1e3)
    assert not found.is_estimated


def test_factored_loads_are_divided_by_an_assumed_factor_and_the_design_says_so(placed):
    service = Service(placed())
    assert service.tension[0] == pytest.approx(500e3 / 1.35)
    assert "1.35" in service.assumptions[0]


def test_loads_in_different_places_take_their_own_factors(placed):
    """Moments about A: (400 × 1200 + 100 × 1200) / 2400 = 250 kN at B, and the same in the tie."""
    loads = [DEAD_AND_LIVE[0], {"at": [0, 1300], "plate": 200, "force": [200, 0], "case": "live"}]
    nodes = {"A": [500, 100], "B": [2900, 100], "C": [1700, 1300], "D": [150, 1300]}
    found = placed(
        load=loads,
        combinations={"design": {"dead": 1.2, "live": 1.6}},
        design={"service": {"dead": 1, "live": 0.5}},
        truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C", "D-C"]},
    )
    assert Service(found).tension[0] == pytest.approx(250e3)


@pytest.mark.parametrize(
    ("service", "words"),
    [
        ({"dead": 1, "lvie": 0.3}, 'Did you mean "live"'),
        ({"dead": 0}, "Has no load"),
        (0, "Must be more than 0"),
        (70, 'Must be at most 1, not 70. For a percentage, write "70 %"'),
    ],
)
def test_a_wrong_service_combination_is_refused(case, service, words):
    with pytest.raises(InputError, match=words):
        case(load=DEAD_AND_LIVE, combinations="code", design={"service": service})
