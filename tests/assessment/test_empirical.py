"""Kong & Sharp's formula by hand, and where the two formulas are offered."""

import pytest

import eso
from eso.assessment.empirical import estimates
from eso.case.write import case_data

BAR = {"points": [[25, 25], [1300, 25]], "area": 314.2, "fy": 430, "anchored": True}


def kong_sharp(name, **tables):
    """With the splitting strength of 2.5 MPa for which the figures below were worked."""
    concrete = {"fc": (2.5 / 0.42) ** 2, "lightweight_factor": 0.85}
    data = case_data(eso.load_case(name)) | {"concrete": concrete, "bar": [BAR]} | tables
    return estimates(eso.build_case(data))[0]


@pytest.mark.parametrize(("name", "shear"), [("O-0.3-0", 310), ("O-0.3-4", 133), ("O-0.3-16", 22)])
def test_kong_and_sharp_by_hand(name, shear):
    estimate = kong_sharp(name)
    assert estimate.shear / 1e3 == pytest.approx(shear, abs=0.6)
    assert ("low and wide" in " ".join(estimate.warnings)) == (name == "O-0.3-16")


def test_horizontal_web_steel_counts_at_half_the_depth():
    terms = dict(kong_sharp("O-0.3-0", web={"horizontal": 0.004}).terms)
    sine_squared = 750**2 / (750**2 + 225**2)
    assert terms["web steel"] == pytest.approx(300 * 0.004 * 100 * 750 * 0.5 * sine_squared)


def test_the_weaker_span_is_reported_and_a_long_one_warns(beam, bar):
    load = {"at": [2300, 1600], "plate": 300, "force": [0, -280]}
    kong, ray = estimates(beam(load=[load], bar=[bar()]))
    assert ray.span == (3200, 2300) and ray.load_factor == pytest.approx(ray.shear / 190e3)
    assert not ray.warnings and not kong.warnings

    wide = {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, 900]}}
    for estimate in estimates(beam(geometry=wide, load=[load | {"at": [1800, 900]}], bar=[bar()])):
        assert "times the depth" in " ".join(estimate.warnings)


@pytest.mark.parametrize("name", ["two-span-ducts", "double-corbel", "dapped-end"])
def test_there_is_none_for_other_members(name):
    assert estimates(eso.load_case(name)) == ()


def test_a_design_shows_both_with_its_own_steel(beam16):
    assert [estimate.name for estimate in beam16.estimates] == ["Kong & Sharp", "Ray"]
    assert all(dict(estimate.terms)["web steel"] > 0 for estimate in beam16.estimates)
