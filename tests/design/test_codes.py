"""Each code's provisions, against published values or its formula worked by hand."""

import subprocess
import sys
from dataclasses import replace
from typing import get_args

import pytest

from eso.case.tables.design import CodeName
from eso.codes import CODES, default_cover, elastic_modulus, gravity_combinations
from eso.codes.base import Bond, StrutState, WebSteel
from eso.units import INCH, KIP

KSI = KIP / INCH**2
MESH, NO_WEB = WebSteel(0.004, 0.004), WebSteel()
ROOMY = Bond(diameter=20.0, cover=20.0, side_cover=20.0)


def code(name, fc=30.0, fy=500.0, **options):
    return CODES[name](name, fc, fy, **options)


def us(name):
    return code(name, 4 * KSI, 60 * KSI, units="US")


@pytest.mark.parametrize(
    ("name", "tie", "nodes", "boundary", "meshed", "plain"),
    [
        ("ACI 318-19", 375, (19.125, 15.3, 11.475), 19.125, 14.344, 7.65),
        *[
            (name, 375, (19.125, 15.3, 11.475), 19.125, 14.344, 11.475)
            for name in ("ACI 318-14", "ACI 318-11", "ACI 318-05", "SNI 2847:2013")
        ],
        ("EN 1992-1-1", 434.78, (17.6, 14.96, 13.2), 20.0, 10.56, 10.56),
        ("AASHTO LRFD", 450, (13.281, 13.281, 13.281), 13.281, 13.281, 9.45),
        ("AS 3600", 425, (17.55, 14.04, 10.53), 17.55, 10.572, 10.572),
        ("FIP 1996", 434.78, (17.0, 14.45, 12.75), 17.0, 13.6, 10.2),
    ],
)
def test_design_stresses_of_c30_at_45_degrees(name, tie, nodes, boundary, meshed, plain):
    rules, diagonal = code(name), StrutState(angle=45.0, slope=45.0)
    found = (
        rules.tie_stress().value,
        *(rules.node_stress(ties, MESH).value for ties in range(3)),
        rules.strut_stress(StrutState(boundary=True), MESH).value,
        rules.strut_stress(diagonal, MESH).value,
        rules.strut_stress(diagonal, NO_WEB).value,
    )
    assert found == pytest.approx((tie, *nodes, boundary, meshed, plain), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "node"),
    [
        ("ACI 318-19", 25.5),
        ("EN 1992-1-1", 26.4),
        ("AASHTO LRFD", 25.5),
        ("AS 3600", 27.0),
        ("FIP 1996", 25.5),
    ],
)
def test_a_nominal_code_has_no_safety_factor(name, node):
    rules = code(name, nominal=True)
    assert rules.tie_stress().value == 500
    assert rules.node_stress(0, MESH, "bearing").value == pytest.approx(node)


@pytest.mark.parametrize(
    ("name", "web", "slope", "beta"),
    [
        ("ACI 318-14", WebSteel(0.0025, 0.0025), 45, 0.75),
        ("ACI 318-14", WebSteel(0.0025, 0.0025), 88, 0.60),  # Σ ρ sin α = 0.0026
        ("ACI 318-14", WebSteel(0.005, 0.0), 45, 0.75),
        ("ACI 318-14", WebSteel(0.02, 0.0), 55, 0.60),  # one way, at less than 40°
        ("ACI 318-19", WebSteel(0.0025, 0.0025), 88, 0.75),
        ("ACI 318-19", WebSteel(0.0051, 0.0), 45, 0.75),
        ("ACI 318-19", WebSteel(0.0049, 0.0), 45, 0.40),
    ],
)
def test_the_factor_that_web_steel_earns(name, web, slope, beta):
    stress = code(name, nominal=True).strut_stress(StrutState(slope=slope), web)
    assert stress.value == pytest.approx(0.85 * beta * 30)


@pytest.mark.parametrize(("force", "beta"), [(0.0, 0.6), (399e3, 0.75), (401e3, 0.6)])
def test_strong_concrete_needs_the_bursting_calculation(force, beta):
    """The mesh carries 0.004 × 100 × 1000 × 500 = 200 kN across the strut."""
    strut = StrutState(force=force, length=1000.0, thickness=100.0)
    stress = code("ACI 318-14", fc=50.0, nominal=True).strut_stress(strut, MESH)
    assert stress.value == pytest.approx(0.85 * beta * 50)


def test_australian_struts_weaken_with_their_angle():
    rules = code("AS 3600", nominal=True)
    betas = [rules.strut_stress(StrutState(angle=a), MESH).value / 27 for a in (0, 30, 60, 90)]
    assert betas == pytest.approx([0.3, 1 / 2.98, 1 / 1.22, 1.0])


def test_inch_pound_values_of_the_structurepoint_girder():
    old, new = us("ACI 318-14"), us("ACI 318-19")
    tight = Bond(INCH, cover=INCH, side_cover=6 * INCH, spacing=3 * INCH)
    spread = Bond(INCH, cover=6 * INCH, side_cover=6 * INCH, spacing=6 * INCH)
    assert old.shear_limit(20 * INCH, 54 * INCH).value / KIP == pytest.approx(512.3, abs=0.05)
    assert old.development("straight", tight).value / INCH == pytest.approx(47.4, abs=0.05)
    assert old.development("hook", tight).value / INCH == pytest.approx(18.97, abs=0.01)
    assert new.development("hook", spread).value / INCH == pytest.approx(14.9, abs=0.06)
    assert new.development("hook", tight).value / INCH == pytest.approx(23.9, abs=0.05)


def test_sni_keeps_si_constants_in_a_us_case():
    sni, si = us("SNI 2847:2013"), code("ACI 318-11", 4 * KSI, 60 * KSI)
    assert sni.shear_limit(500, 1000).value == si.shear_limit(500, 1000).value
    assert sni.shear_limit(500, 1000).value != us("ACI 318-11").shear_limit(500, 1000).value


@pytest.mark.parametrize(
    ("name", "kind", "length"),
    [
        ("ACI 318-19", "straight", 1272.5),  # 500 × 1.15 × 20 / (1.1 × √30 × 1.5)
        ("ACI 318-14", "compression", 438.2),
        ("EN 1992-1-1", "straight", 714.8),  # 35.7 Ø, at fbd = 3.04 MPa
        ("FIP 1996", "hook", 500.4),
        ("AASHTO LRFD", "straight", 1112.5),
        ("AASHTO LRFD", "hook", 440.4),
        ("AS 3600", "straight", 815.1),
        ("AS 3600", "hook", 407.5),
    ],
)
def test_development_of_a_20_mm_bar(name, kind, length):
    assert code(name).development(kind, ROOMY).value == pytest.approx(length, abs=0.2)


@pytest.mark.parametrize("name", CODES)
def test_top_bars_and_lightweight_concrete_need_longer_anchorage(name):
    top = Bond(20.0, 20.0, 20.0, cast_below=600.0)
    plain = code(name).development("straight", ROOMY).value
    assert code(name).development("straight", top).value >= 1.29 * plain
    assert code(name, lightweight=0.75).development("straight", ROOMY).value >= 1.29 * plain


def test_lightweight_concrete_weakens_a_plain_strut():
    stress = code("ACI 318-14", lightweight=0.85, nominal=True).strut_stress(StrutState(), NO_WEB)
    assert stress.value == pytest.approx(0.85 * 0.6 * 0.85 * 30)


def test_heads_are_allowed_only_where_the_code_has_a_rule():
    covered = Bond(16.0, cover=40.0, side_cover=40.0, spacing=100.0)
    headed = {name for name in CODES if code(name, fy=420.0).development("head", covered)}
    assert headed == {"ACI 318-25", "ACI 318-19", "ACI 318-14", "ACI 318-11", "SNI 2847:2013"}
    assert code("ACI 318-19").development("head", ROOMY) is None  # cover under two diameters


def test_aci_caps_the_yield_stress_and_says_so():
    stress = code("ACI 318-19", fy=690.0).tie_stress()
    assert (stress.value, len(stress.unconfirmed)) == (0.75 * 550, 1)


def test_bursting():
    strut = StrutState(force=1e6, length=2000.0, thickness=300.0, end_width=300.0)
    area = 300 * 2000 * 500 / 1.15
    eurocode, australian = code("EN 1992-1-1"), code("AS 3600")
    assert eurocode.bursting(replace(strut, spread=600), 100).value == pytest.approx(
        0.5e6 * 0.5 / area
    )
    assert eurocode.bursting(strut, 100).value == pytest.approx(0.5e6 * 0.895 / area)
    assert australian.bursting(strut, 300).value == pytest.approx(0.7 * 0.36 * 30**0.5 / 250)
    assert australian.bursting(StrutState(False, 90, 45, 5e5, 2000, 300), 300) is None


@pytest.mark.parametrize(
    ("name", "fc", "modulus"),
    [
        ("ACI 318-19", 25.0, 23_500),
        ("EN 1992-1-1", 30.0, 33_000),  # Table 3.1, which is rounded to 1 GPa
        ("AS 3600", 32.0, 30_100),  # Table 3.1.2
        ("AASHTO LRFD", 4 * KSI, 3950 * KSI),
    ],
)
def test_elastic_modulus(name, fc, modulus):
    assert elastic_modulus(name, fc) == pytest.approx(modulus, rel=0.01)


def test_defaults():
    assert tuple(CODES) == get_args(CodeName)
    assert (default_cover("ACI 318-19"), default_cover("ACI 318-19", "US")) == (40, 1.5 * INCH)
    assert gravity_combinations("ACI 318-14")["1.2D+1.6L"] == {"dead": 1.2, "live": 1.6}
    assert gravity_combinations("EN 1992-1-1")["1.35G+1.5Q"] == {"dead": 1.35, "live": 1.5}


def test_the_codes_import_no_heavy_library():
    script = "import sys, eso.codes; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(("ratio", "force"), [(0.0, 0.7 * 0.36 * 6), (0.004, 5 * 0.004 * 425)])
def test_an_australian_strut_splits_unless_steel_crosses_it(ratio, force):
    """`force` is per unit area of the bursting zone, which is the strut's length less its width."""
    code = CODES["AS 3600"]("AS 3600", 36, 500)
    strut = StrutState(length=1200, thickness=200)
    limit = code.splitting_limit(strut, 200, WebSteel(ratio, ratio))
    assert limit.value == pytest.approx(force * 200 * 1000)
    assert code.splitting_limit(strut, 900, WebSteel(ratio, ratio)).value == pytest.approx(
        force * 200 * 600
    )
    assert code.splitting_limit(replace(strut, within_node=True), 600, WebSteel()) is None
