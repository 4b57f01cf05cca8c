"""Loads in order, settlements, springs, sections and regions, against statics."""

import numpy as np
import pytest

from eso.errors import InputError
from tests.simulation.members import analyse, bar, member, plate, tie


def pulled(**cases):
    """The tie under several pulls, in kN."""
    data = tie(web={"horizontal": 0.02})
    data["load"] = [
        data["load"][0] | {"intensity": [10 * force, 0], "case": name}
        for name, force in cases.items()
    ]
    return data | {"combinations": {"all": dict.fromkeys(cases, 1)}}


def two_spans(**tables):
    """Spans of 1500, each with 100 kN at its middle."""
    return member(
        3300,
        300,
        150,
        60,
        support=[plate(x, 0, 120, fix="xy" if x == 1650 else "y") for x in (150, 1650, 3150)],
        load=[plate(x, 300, 120, force=[0, -100]) for x in (900, 2400)],
        bar=[bar((20, y), (3280, y), area=200) for y in (30, 270)],
        web={"vertical": 0.006},
        **tables,
    )


def sinking(simulation, x):
    return -simulation.service.displacement[np.hypot(*(simulation.nodes - [x, 0]).T).argmin(), 1]


def test_steel_hardens_by_the_ratio_that_is_given():
    data = tie(bar=[bar((0, 50), (1000, 50), area=200)])
    assert analyse(data, steel_hardening=1.15).load_factor == pytest.approx(1.15, rel=0.01)
    assert analyse(data, steel_hardening=None).load_factor == pytest.approx(1.25, rel=0.01)


@pytest.mark.parametrize("dead", [15, 60, -100])
def test_permanent_loads_are_held_while_the_rest_rise(dead):
    response = analyse(pulled(dead=dead, live=20), permanent=["Dead"]).response
    assert response.failure.load_factor == pytest.approx((100 - dead) / 20, rel=0.02)
    assert (response.permanent_load, response.total_load) == pytest.approx((abs(dead) * 1e3, 20e3))
    assert response.load_factors[0] == 0 and response.deflections[0] * dead > 0


def test_a_member_that_fails_under_its_permanent_loads_does_not_pass():
    simulation = analyse(pulled(dead=120, live=5), permanent=["dead"])
    assert simulation.load_factor == pytest.approx(100 / 125, rel=0.02)
    assert simulation.reasons and "permanent loads" in simulation.warnings[0]


def test_a_combination_of_permanent_loads_alone_is_raised_whole():
    assert analyse(pulled(dead=50), permanent=["dead"]).load_factor == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"permanent": ["snow"]}, 'case "snow"'), ({"settlement": {"2": 5}}, 'No support "2"')],
)
def test_an_unknown_load_case_or_support_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        analyse(pulled(dead=10, live=10), **options)


def test_a_settlement_cracks_a_ductile_beam_sooner_and_leaves_its_strength():
    firm, settled = (
        analyse(two_spans(), service=True, service_factor=0.5, settlement=settlement)
        for settlement in ({}, {"2": 2})
    )
    assert sinking(settled, 1650) - sinking(firm, 1650) == pytest.approx(2, abs=0.1)
    assert settled.response.cracking < 0.7 * firm.response.cracking
    assert settled.load_factor == pytest.approx(firm.load_factor, rel=0.05)


def test_a_held_edge_settles_as_a_whole():
    simulation = analyse(pulled(live=20), service=True, settlement={"1": 3})
    assert simulation.service.displacement[:, 1] == pytest.approx(-3, abs=0.01)
    assert simulation.load_factor == pytest.approx(5, rel=0.02)


def test_springs_carry_the_load_by_their_stiffness():
    data = two_spans()
    stiffnesses = {150: 5, 1650: 20, 3150: 5}
    for support in data["support"]:
        support["stiffness"] = stiffnesses[support["at"][0]]
    simulation = analyse(data, service=True, service_factor=0.2)
    reactions = [k * sinking(simulation, x) for x, k in stiffnesses.items()]
    assert sum(reactions) == pytest.approx(40, rel=0.02)


def test_a_piece_of_beam_between_two_sections_has_its_plastic_moment():
    sections = [
        {"from": [x, 0], "to": [x, 400], "moment": moment} for x, moment in ((0, -50), (800, 50))
    ]
    data = member(800, 400, 200, 33, load=sections, bar=[bar((0, 40), (800, 40), area=600)])
    simulation = analyse(data)
    force = 600 * 500
    moment = force * (360 - force / (0.85 * 30 * 200) / 2)
    assert simulation.load_factor * 50e6 == pytest.approx(moment, rel=0.05)
    assert simulation.response.failure.mode == "tie yielding"


def test_a_thinner_region_sets_the_crushing_load():
    data = tie(web={"horizontal": 1e-4})
    data["load"][0]["intensity"] = [-1000, 0]
    data["geometry"]["region"] = [{"shape": {"x": [300, 700], "y": [0, 100]}, "thickness": 60}]
    simulation = analyse(data)
    assert simulation.load_factor * 100e3 == pytest.approx(30 * 60 * 100, rel=0.02)
    assert 300 < simulation.response.failure.place[0] < 700


def test_a_load_inside_is_carried_by_the_steel_above_it():
    data = member(
        300,
        900,
        100,
        50,
        support=[{"from": [0, 900], "to": [300, 900], "fix": "xy"}],
        load=[{"from": [0, 300], "to": [300, 300], "intensity": [0, -1000], "inside": True}],
        web={"vertical": 0.02, "horizontal": 0.005},
    )
    simulation = analyse(data)
    assert simulation.load_factor * 300e3 == pytest.approx(0.02 * 300 * 100 * 500, rel=0.02)
    assert simulation.response.failure.place[1] > 300


def test_a_load_hung_on_a_face_reaches_the_bars_behind_the_cover():
    data = member(
        600,
        600,
        100,
        50,
        support=[{"from": [0, 600], "to": [600, 600], "fix": "xy"}],
        load=[{"from": [0, 0], "to": [600, 0], "intensity": [0, -1000]}],
        bar=[bar((x, 55), (x, 600), area=100) for x in range(25, 600, 50)],
    )
    assert analyse(data).load_factor * 600e3 == pytest.approx(12 * 100 * 500, rel=0.02)
