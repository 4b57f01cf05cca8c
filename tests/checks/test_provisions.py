"""The rules of detailing, and ACI 318-25, each worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from eso.checks.detailing import cover_check, cross_steel
from eso.checks.existing import detailing_of_existing
from eso.codes import CODES
from eso.codes.base import Bond, StrutState, WebSteel
from eso.codes.service import KSI
from eso.member.model import Member
from eso.units import INCH

BOND = Bond(25.0, cover=50.0, side_cover=50.0, spacing=150.0)
MESH = WebSteel(0.003, 0.003)


def code(name, fc=30.0, fy=420.0, **options):
    return CODES[name](name, fc, fy, **options)


def test_aci_318_25_has_the_factors_of_318_19():
    new, old = code("ACI 318-25"), code("ACI 318-19")
    for web in (MESH, WebSteel()):
        assert new.strut_stress(StrutState(), web) == old.strut_stress(StrutState(), web)
    assert new.development("straight", BOND) == old.development("straight", BOND)
    assert [new.web_rule(t, 1000).each_face for t in (200, 201)] == [False, True]


def test_hooks_of_aci_318_25():
    aci, basic = code("ACI 318-25"), 420 / (4.2 * math.sqrt(30))
    assert aci.development("hook", BOND).value == pytest.approx(25 * basic)
    covered = replace(BOND, diameter=32.0, side_cover=65.0, end_cover=50.0)
    assert aci.development("hook", covered).value == pytest.approx(1.15 * 0.7 * 32 * basic)


def test_cover_and_stirrups_shorten_a_hook_up_to_aci_318_14():
    bond = replace(BOND, side_cover=65.0, end_cover=50.0, linked=True)
    length = 0.24 * 0.7 * 0.8 * 420 * 25 / math.sqrt(30)
    assert code("ACI 318-14").development("hook", bond).value == pytest.approx(length)


@pytest.mark.parametrize(
    ("name", "thin", "loop"), [("ACI 318-19", 50 / 30, 1.5), ("ACI 318-25", 1.25, 1)]
)
def test_curved_bars(name, thin, loop):
    bond = replace(BOND, side_cover=30.0)
    assert code(name).node_bend_radius(2000, 300, bond).value == pytest.approx(
        thin * 4000 * 14 / 300
    )
    assert code(name).loop_radius(2000, 200, BOND).value == pytest.approx(loop * 2000 * 14 / 200)


@pytest.mark.parametrize(("fc", "factor"), [(10, 1.0), (11, 1.3)])
def test_aashto_lengthens_bars_in_concrete_over_10_ksi(fc, factor):
    bond = Bond(INCH, cover=1.5 * INCH, side_cover=2 * INCH)
    length = code("AASHTO LRFD", fc * KSI, 60 * KSI, units="US").development("straight", bond)
    assert length.value / INCH == pytest.approx(factor * 2.4 * 60 / math.sqrt(fc) / 2)


def test_transverse_pressure_shortens_an_anchorage_under_en_by_at_most_three_tenths():
    en, bond = code("EN 1992-1-1"), replace(BOND, cover=25.0)
    plain, pressed, crushed = (
        en.development("straight", replace(bond, pressure=p)).value for p in (0, 5, 20)
    )
    assert (pressed / plain, crushed / plain) == pytest.approx((0.8, 0.7))


@pytest.mark.parametrize("name", CODES)
def test_a_very_thin_cover_fails_and_the_default_passes(case, name):
    assert not cover_check(Member(case(design={"code": name, "cover": 12})), 10, 12).ok
    for exposure in ("sheltered", "exposed"):
        member = Member(case(design={"code": name, "exposure": exposure}))
        assert cover_check(member, 12, member.cover).ok
        assert cover_check(member, 32, member.cover + 12, main=True).ok


@pytest.mark.parametrize("name", CODES)
def test_an_anchor_plate_never_bears_at_the_stress_of_a_ccc_node(name):
    stress = code(name).anchor_plate_stress(0, MESH).value
    assert stress == code(name).node_stress(1, MESH, "back").value
    assert stress < code(name).node_stress(0, MESH, "back").value


def test_ktr_is_needed_from_550_mpa():
    assert code("ACI 318-19", fy=500.0).confining_steel(32, 5) is None
    per_length = code("ACI 318-25", fy=550.0).confining_steel(32, 5).value
    assert 40 * per_length / 5 == pytest.approx(0.5 * 32)


def test_laps():
    one, two = code("EN 1992-1-1").lap_rule(16, 201, 1), code("ACI 318-19").lap_rule(25, 491, 2)
    assert (one.share.value, one.transverse) == (1, None)
    assert (two.share.value, two.stagger, two.transverse.value) == (0.5, 1.3, 491)


def test_a_narrow_plate_needs_bars_across_the_thickness(placed):
    """1000 kN × (1 − 120 / 300) / 4 = 150 kN."""
    load = [{"at": [1700, 1400], "plate": 500, "width": 120, "force": [0, -1000]}]
    (steel,) = cross_steel(placed(load=load))
    assert steel.area.value == pytest.approx(150e3 / 315)
    assert cross_steel(placed()) == []


def test_existing_steel_is_held_to_the_rules_of_detailing(placed):
    bar = {"points": [[20, 20], [3380, 20]], "area": 1000, "diameter": 25}
    found = placed(bar=[bar], load=[{"at": [1700, 1400], "plate": 500, "force": [0, -600]}])
    checks = detailing_of_existing(found, WebSteel(0.003, 0.001), np.array([1000, 0, 0]))
    assert [check.title for check in checks if not check.ok] == [
        "minimum horizontal steel",
        "minimum flexural steel",
        "cover to the main bars",
    ]
