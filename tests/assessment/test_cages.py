"""The search on steel as it is detailed: stirrups one by one, and layers that turn corners."""

import numpy as np
import pytest

import eso
from eso.assessment.rating import Rater, alone
from eso.assessment.steel import tie_lines
from eso.assessment.strengths import Strengths
from extract.search.rating import run
from extract.statics import out_of_balance

KNEE = [[0, 0], [600, 0], [600, 1300], [1900, 1300], [1900, 1900], [0, 1900]]


def stirrups(first, last, spacing, area=157):
    places = np.arange(first, last + 1, spacing).tolist()
    return [{"points": [[x, 50], [x, 1550]], "area": area, "anchored": True} for x in places]


def grouped(case):
    case = alone(case, 0)
    rater = Rater(case, Strengths(case, nominal=True))
    return tie_lines(rater.member, rater.pieces, grouped=True)


def confirmed(result):
    """The nominal rating, if its truss balances and passes every check."""
    rating = result.capacity.nominal
    assert np.abs(out_of_balance(rating.truss)).max() < 1e-6 * np.abs(rating.truss.forces).max()
    assert all(check.ok for check in rating.checks)
    return rating


def knee(moment, **tables):
    """A frame's corner with two layers round its outside, cut through its beam."""
    layers = [
        {"points": [[cover, 0], [cover, 1900 - cover], [1900, 1900 - cover]], "area": 500}
        for cover in (50, 100)
    ]
    return eso.build_case(
        {
            "geometry": {"thickness": 400, "outline": {"points": KNEE}},
            "concrete": {"fc": 35},
            "steel": {"fy": 420},
            "support": [{"from": [0, 0], "to": [600, 0], "fix": "xy"}],
            "load": [{"from": [1900, 1300], "to": [1900, 1900], "moment": moment}],
            "bar": [layer | {"anchored": True} for layer in layers],
        }
        | tables
    )


def test_many_stirrups_are_a_zone_and_a_few_are_one_tie(beam, bar):
    lines, zones = grouped(beam(bar=[bar(), *stirrups(100, 1600, 150), *stirrups(2600, 2750, 50)]))
    assert [len(zone) for zone in zones] == [11]
    assert sorted(line.start.real for line in lines) == pytest.approx([50, 2675])


def test_a_light_mesh_does_not_join_two_chords(beam, bar):
    mesh = [bar(y=y, area=20) for y in (220, 340)]
    lines, zones = grouped(beam(bar=[bar(y=100), bar(y=460), *mesh]))
    assert not zones and sorted(line.start.imag for line in lines) == pytest.approx([100, 280, 460])


def test_stirrups_given_one_by_one_hang_a_load_as_web_steel_does(beam, bar, hinge_demand):
    """The hanger is about 1400 long, so its band has at least eight of them."""
    load = [{"at": [1800, 150], "plate": 400, "force": [0, -100], "inside": True}]
    case = beam(load=load, bar=[bar(area=3000), *stirrups(150, 3450, 150)])
    rating = confirmed(eso.assess(case))
    assert rating.load_factor * 100e3 >= 8 * 157 * 420
    assert hinge_demand(case, rating) < 1.02


def test_layers_that_turn_a_corner_carry_its_closing_moment():
    """Both layers yield, 525 from the inner face. The diagonal's node is deeper than a block."""
    bending = 420e3 * (525 - 420e3 / (0.85 * 35 * 400) / 2) / 100e6
    assert 0.9 * bending < confirmed(eso.assess(knee(-100))).load_factor <= bending


def test_a_corner_with_no_steel_inside_takes_no_opening_moment_of_note():
    """Only the outer bars, against the concrete outside them: a lever arm of less than 100."""
    assert (eso.assess(knee(100)).capacity.load_factor or 0) < 420e3 * 100 / 100e6


@pytest.mark.parametrize(("corner", "counts"), [(450, True), (600, False)])
def test_a_bar_counts_if_it_turns_within_its_node(beam, bar, triangle, corner, counts):
    """The node is at x = 400. A bar that merely stops there does not reach it."""
    bent = bar(points=[[corner, 900], [corner, 100], [3550, 100]])
    assert (eso.assess(beam(bar=[bent], truss=triangle())).status != "no-model") == counts
    assert eso.assess(beam(bar=[bar(corner)], truss=triangle())).status == "no-model"


def test_a_thrust_and_a_moment_on_one_section_may_share_a_node(beam):
    """A plain column, loaded 200 off centre, has a block that is 2 × (300 − 200) long."""
    cut = {"from": [0, 1500], "to": [600, 1500]}
    case = beam(
        geometry={"thickness": 300, "outline": {"x": [0, 600], "y": [0, 1500]}},
        support=[{"from": [0, 0], "to": [600, 0], "fix": "xy"}],
        load=[cut | {"force": [0, -1000]}, cut | {"moment": 200}],
        bar=[{"points": [[250, 750], [350, 750]], "area": 50}],
    )
    block = 0.85 * 30 * 300 * 2 * (300 - 200) / 1000e3
    assert 0.35 * block < confirmed(eso.assess(case)).load_factor <= block * (1 + 1e-6)


def test_a_search_that_has_spent_its_effort_keeps_the_truss_that_it_has(beam, bar, monkeypatch):
    """The bars alone are tried first, so it never comes to ties of web steel."""
    case = beam(bar=[bar()], web={"vertical": 0.005, "horizontal": 0.005})
    whole = eso.assess(case).capacity.load_factor
    monkeypatch.setattr(run, "MOST_EFFORT", 10.0)
    rating = confirmed(eso.assess(case))
    assert 0.9 < rating.load_factor < 0.9 * whole and "web steel" not in rating.steel
