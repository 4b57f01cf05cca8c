"""A member that cannot be designed is told why, and a change that is near the smallest."""

import re

import pytest

import eso
from eso.design import changes
from eso.member.model import Member


def loaded(force):
    return [{"at": [2000, 1600], "plate": 300, "force": [0, -force]}]


def test_a_crushed_plate_is_told_the_thickness_strength_and_length_that_do(beam, sound):
    """ACI lets the plate bear 0.75 × 0.85 × 35 MPa on 300 × 200 mm, which is 1339 kN."""
    roomy = [{"at": [x, 0], "plate": 300, "fix": fix} for x, fix in ((700, "xy"), (3300, "y"))]
    result = eso.run(beam(thickness=200, load=loaded(1400), support=roomy))
    assert result.status == "fail"
    advice = " ".join(result.reasons)
    thickness = float(re.search(r"thickness of (\d+) mm", advice)[1])
    assert 200 * 1400 / 1339 < thickness <= 220
    assert 35 * 1400 / 1339 < float(re.search(r"fc = (\d+) MPa", advice)[1]) <= 38
    assert "plates 5 % longer" in advice
    sound(eso.run(beam(thickness=thickness, load=loaded(1400), support=roomy)))


def test_a_search_that_finds_nothing_names_its_constraint_and_claims_no_more(beam):
    slot = [{"x": [500, 3500], "y": [110, 1490]}]
    result = eso.run(beam(thickness=200, load=loaded(900), openings=slot))
    assert result.status == "no-model"
    assert result.to_dict()["truss"] is None
    assert "though one may exist" in result.reasons[0]
    assert 'stopped it was "equilibrium of the nodes"' in result.reasons[0]
    assert "a depth of" in result.reasons[0]


@pytest.mark.parametrize("least", [310, 340, 700, 1200])
def test_the_smallest_change_is_found_in_round_steps(beam, least):
    change = changes.thicker(Member(beam()))
    assert changes.smallest(change, lambda case: case.geometry.thickness >= least - 1e-6) == least


def test_no_change_is_offered_beyond_its_limit(beam):
    change = changes.thicker(Member(beam()))
    assert changes.smallest(change, lambda case: case.geometry.thickness > 1200) is None


def test_a_deeper_member_takes_its_loads_up_with_it(beam):
    deeper = changes.deeper(Member(beam())).applied(1800)
    assert deeper.region.bounds[3] == deeper.loads[0].at[1] == 1800
    assert [support.at[1] for support in deeper.supports] == [0, 0]


def test_a_plate_grows_only_as_far_as_its_face(beam):
    longer = changes.longer_plates(Member(beam())).applied(2.0)
    assert longer.loads[0].plate == 600
    assert [support.plate for support in longer.supports] == [300, 300]
