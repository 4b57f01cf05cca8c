"""The search for the strongest truss, against hand calculations and the upper-bound theorem."""

import math

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

import eso
from eso.units import INCH, KIP
from eso.validation.specimens import Corbel, DeepBeam
from extract.statics import out_of_balance

OUTLINE = {"x": [0, 3600], "y": [0, 1600]}
MESH = {"vertical": 0.003, "horizontal": 0.003}
HINGE_SLACK = 1.02  # the bound is sampled, and a band of web steel may lie partly in a strut


def specimen(**changes):
    sizes = {"h": 600, "d": 540, "b": 200, "a": 600, "load_plate": 150, "support_plate": 150}
    steel = {"rho": 0.02, "fy": 450, "rho_v": 0, "fyv": 400, "rho_h": 0, "fyh": 400}
    return DeepBeam(line=0, series="", name="", fc=30, shear=100e3, **(sizes | steel | changes))


def test_light_steel_gives_the_moment_of_the_stress_block(beam, bar):
    """Each half of the load acts at a quarter of the plate. Ties are 0.75 of nominal."""
    capacity = eso.assess(beam(bar=[bar()])).capacity
    block = 420e3 / (0.85 * 30 * 300)
    bending = 2 * 420 * (1500 - block / 2) / (1400 - 125) / 1000
    assert 0.995 * bending < capacity.load_factor <= bending * (1 + 1e-6)
    assert capacity.design_load_factor == pytest.approx(0.75 * capacity.load_factor, rel=1e-3)
    assert capacity.design.governing.title == "yield of bar 1"


def test_heavy_steel_gives_the_strut_of_a_single_panel():
    """The top strut is as deep as makes the diagonal as wide at the load as at the support."""

    def shears(depth):
        angle = math.atan((540 - depth / 2) / 600)
        widths = 150 * math.sin(angle) + np.array([depth, 120]) * math.cos(angle)
        return 0.85 * 0.6 * 30 * 200 * widths * math.sin(angle)

    expected = shears(brentq(lambda depth: np.subtract(*shears(depth)), 10, 300))[0]
    capacity = eso.assess(specimen().case("ACI 318-14")).capacity
    assert capacity.load_factor * 100e3 == pytest.approx(expected, rel=0.005)
    assert capacity.nominal.governing.subject.startswith("strut")


@pytest.mark.parametrize(
    "steel",
    [
        {"bar": [(700, 2900, 100)]},
        {"bar": [(50, 1700, 100), (1900, 3550, 100)]},
        {"bar": [(50, 3550, 1580)]},
        {"web": {"vertical": 0.01}},
    ],
    ids=["short of the supports", "with a gap", "on top", "stirrups alone"],
)
def test_it_says_when_the_steel_allows_no_truss(beam, bar, steel):
    result = eso.assess(beam(**steel | {"bar": [bar(*b) for b in steel.get("bar", [])]}))
    assert result.status == "no-model" and result.to_dict()["capacity"]["load_factor"] is None
    assert "No truss was found" in result.reasons[0]


def test_it_says_when_a_load_runs_along_the_face(beam):
    result = eso.assess(beam(load=[{"at": [1800, 1600], "plate": 400, "force": [50, 0]}], web=MESH))
    assert result.status == "no-model" and "load 1: its line of action" in result.reasons[0]


def test_a_hung_load_needs_a_hanger(beam, bar):
    load = [{"at": [1800, 0], "plate": 1000, "force": [0, -150]}]
    without = eso.assess(beam(load=load, bar=[bar(y=60)]))
    assert without.status != "pass" and (without.capacity.load_factor or 0) < 0.5

    hanger = bar(points=[[1800, 60], [1800, 1550]], area=600)
    hung = eso.assess(beam(load=load, bar=[bar(y=60), hanger]))
    assert hung.status == "pass" and 600 * 420 / 150e3 <= hung.capacity.load_factor * 1.001 < 2.2
    assert any("fixing is anchored deeper" in warning for warning in hung.warnings)


def test_a_bearing_that_lifts_off_carries_nothing_unless_it_is_tied_down(beam):
    supports = [
        {"at": [400, 0], "plate": 400, "fix": "xy"},
        {"at": [2200, 0], "plate": 400, "fix": "y"},
    ]
    tables = {"load": [{"at": [3200, 1600], "plate": 300, "force": [0, -100]}], "web": MESH}
    assert eso.assess(beam(support=supports, **tables)).status == "no-model"
    supports[0]["anchored"] = True
    assert eso.assess(beam(support=supports, **tables)).status == "pass"


def test_two_pins_make_an_arch_and_are_flagged(beam, bar):
    pins = [{"at": [x, 0], "plate": 400, "fix": "xy"} for x in (400, 3200)]
    result = eso.assess(beam(support=pins, bar=[bar(y=1500)]))
    assert result.status == "pass" and not result.capacity.design.areas.any()
    assert any("supports that do not move" in warning for warning in result.warnings)


def test_a_bearing_under_a_tie_is_never_stronger_than_a_cct_node():
    """Steep struts on small plates, where a knot of tiny struts could hide the tie."""
    stocky = specimen(h=400, d=320, a=160, rho=0.012, load_plate=80, support_plate=80)
    capacity = eso.assess(stocky.case("ACI 318-14")).capacity
    assert capacity.load_factor * 100e3 == pytest.approx(0.85 * 0.8 * 30 * 200 * 80, rel=0.01)


def test_the_tip_of_a_crossing_bar_does_not_spoil_the_tie(beam, bar):
    crossing = bar(points=[[2495.5, 97.75], [3100, 400]], area=100)
    alone, crossed = (eso.assess(beam(bar=bars)).capacity for bars in ([bar()], [bar(), crossing]))
    assert crossed.load_factor >= 0.99 * alone.load_factor


def test_a_cantilever_is_held_to_the_moment_at_its_edge(beam, bar):
    case = beam(
        geometry={"thickness": 300, "outline": {"x": [0, 1000], "y": [0, 1200]}},
        support=[{"from": [0, 0], "to": [0, 1200], "fix": "xy"}],
        load=[{"at": [700, 1200], "plate": 300, "force": [0, -100]}],
        bar=[bar(0, 950, 1100)],
    )
    bending = 420 * (1100 - 420e3 / (0.85 * 30 * 300) / 2) / 700 / 100
    assert 0.9 * bending < eso.assess(case).capacity.load_factor <= bending


@pytest.mark.parametrize(("a", "column", "outward"), [(480, 300, 1.25), (470, 300, 0.5)])
def test_a_corbel_with_an_outward_force_yields_its_tie(a, column, outward):
    """At the column's face T ≥ H + V a / d, and the lever arm is not much less than d."""
    sizes = {"h": 650, "d": 600, "b": 200, "a": a, "column": column}
    steel = {"rho": 0.005, "fy": 400, "rho_v": 0, "fyv": 0, "rho_h": 0, "fyh": 0}
    loads = {"shear": 100e3, "outward_force": outward * 100e3}
    corbel = Corbel(line=0, series="", name="", fc=45, **sizes, **steel, **loads)
    rating = eso.assess(corbel.case()).capacity.nominal
    bending = 600 * 400 / (outward + a / 600) / 100e3
    assert 0.8 * bending < rating.load_factor < bending
    assert rating.governing.title == "yield of bar 1"


def test_a_flat_strut_is_used_and_flagged_but_does_not_pass():
    result = eso.assess(specimen(a=1300).case("ACI 318-14"))
    assert result.capacity.design_load_factor > 1 and result.capacity.design.least_angle < 25
    assert result.status == "fail" and "less than the code's 25°" in result.reasons[0]
    assert any("below the 25°" in warning for warning in result.warnings)


def test_stirrups_let_the_struts_be_steeper():
    result = eso.assess(specimen(a=1300, rho_v=0.006).case("ACI 318-14"))
    assert result.status == "pass" and result.capacity.design.least_angle >= 25
    assert "web steel" in result.capacity.design.steel


def test_the_shear_limit_holds_the_design_strength_only():
    heavy = specimen(a=350, rho_v=0.004, rho_h=0.004, load_plate=250, support_plate=250)
    capacity, limit = eso.assess(heavy.case("ACI 318-14")).capacity, 0.83 * 30**0.5 * 200 * 540
    assert capacity.design_load_factor * 100e3 == pytest.approx(0.75 * limit)
    assert capacity.load_factor * 100e3 > limit


def test_the_weakest_combination_governs(beam, bar):
    loads = [
        {"at": [x, 1600], "plate": 300, "force": [0, -300], "case": name}
        for x, name in ((1800, "middle"), (800, "side"))
    ]
    both = {"side": {"side": 1.5}, "middle": {"middle": 1.0}, "light": {"middle": 0.5}}
    found = eso.assess(beam(load=loads, combinations=both, bar=[bar()])).capacity
    alone = eso.assess(beam(load=loads[:1], bar=[bar()])).capacity
    assert found.design.combination == "middle"
    assert found.load_factor == pytest.approx(alone.load_factor)


def test_an_opening_lowers_the_capacity_and_no_member_crosses_it(beam, bar, hinge_demand):
    hole = {"x": [900, 1300], "y": [600, 1000]}
    case = beam(
        geometry={"thickness": 300, "outline": OUTLINE, "openings": [hole]},
        bar=[bar(area=3000)],
        web=MESH,
    )
    rating = eso.assess(case).capacity.nominal
    solid = eso.assess(beam(bar=[bar(area=3000)], web=MESH)).capacity
    lines = shapely.linestrings(rating.truss.nodes[rating.truss.members])
    assert 0.3 * solid.load_factor < rating.load_factor < solid.load_factor
    assert shapely.covers(case.region, lines).all()
    assert hinge_demand(case, rating) < HINGE_SLACK


def test_us_units_give_the_same_factor(beam, bar):
    """To EN 1992-1-1, whose constants do not change with the units."""
    code, ksi = {"code": "EN 1992-1-1"}, KIP / INCH**2

    def plate(x, y, length):
        return {"at": [x / INCH, y / INCH], "plate": length / INCH}

    us = beam(
        units="US",
        geometry={
            "thickness": 300 / INCH,
            "outline": {"x": [0, 3600 / INCH], "y": [0, 1600 / INCH]},
        },
        concrete={"fc": 30 / ksi},
        steel={"fy": 420 / ksi},
        support=[plate(400, 0, 400) | {"fix": "xy"}, plate(3200, 0, 400) | {"fix": "y"}],
        load=[plate(1800, 1600, 500) | {"force": [0, -1e6 / KIP]}],
        bar=[bar(50 / INCH, 3550 / INCH, 100 / INCH, area=3000 / INCH**2)],
        design=code,
    )
    found, si = (
        eso.assess(case).to_dict() for case in (us, beam(bar=[bar(area=3000)], design=code))
    )
    assert found["capacity"]["load_factor"] == pytest.approx(
        si["capacity"]["load_factor"], rel=1e-3
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_beams_balance_and_stay_below_every_hinge(beam, bar, hinge_demand, seed):
    rng = np.random.default_rng(seed)
    x, slant, area, ratio = rng.uniform([900, -0.15, 300, 0.001], [2700, 0.15, 2000, 0.004])
    loads = [{"at": [x, 1600], "plate": 400, "force": [500 * slant, -500]}]
    loads += [{"from": [0, 1600], "to": [3600, 1600], "intensity": [0, -100]}] * (seed % 3 == 0)
    web = {"web": {"vertical": ratio, "horizontal": ratio}} if seed % 2 else {}
    case = beam(load=loads, bar=[bar(area=area)], **web)
    capacity = eso.assess(case).capacity
    rating = capacity.nominal
    assert np.abs(out_of_balance(rating.truss)).max() < 1e-6 * np.abs(rating.truss.forces).max()
    assert all(check.ok for check in rating.checks)
    assert capacity.design_load_factor < rating.load_factor
    assert 0.5 < hinge_demand(case, rating) < HINGE_SLACK


def test_the_same_input_gives_the_same_truss(beam, bar):
    first, second = (eso.assess(beam(bar=[bar()], web=MESH)).to_dict() for _ in range(2))
    assert first["capacity"] == second["capacity"]


def test_a_case_without_steel_is_refused(beam):
    with pytest.raises(eso.InputError, match="no steel to assess"):
        eso.assess(beam())
