"""The ends of the bars."""

import numpy as np
import pytest

from eso.codes.bar_sizes import find_size
from eso.reinforcement.shapes import curved_length

HANGER = {
    "nodes": {"D": [1100, 100], "E": [1100, 1500]},
    "members": ["A-E", "A-D", "D-E", "E-C", "D-C", "D-B", "B-C"],
}


def overhanging(length):
    return {"outline": {"x": [400 - length, 3200 + length], "y": [0, 1600]}}


def stirrups_within(result, low, high):
    """The area of each set, by its place."""
    stirrups = (bar for bar in result.cage if bar.role == "stirrup")
    areas = {bar.points[0, 0]: bar.count * bar.area for bar in stirrups}
    return {x: areas[x] for x in sorted(areas) if low <= x <= high}


@pytest.fixture(scope="module")
def short(caged):
    """The beam on plates of 200 mm, with this much concrete beyond their centres."""

    def build(overhang, **options):
        return caged(
            geometry=overhanging(overhang) | {"thickness": 400},
            support=[{"at": [x, 0], "plate": 200, "fix": f} for x, f in ((400, "xy"), (3200, "y"))],
            design={"tie_bar": "20"} | options,
        )

    return build


@pytest.mark.parametrize(
    ("overhang", "size", "kind"),
    [(1300, "20", "straight"), (300, "20", "hook"), (170, "20", "bend"), (110, "20", "loop")]
    + [(105, "32", "plate")],
)
def test_the_simplest_anchorage_that_fits_is_used(short, overhang, size, kind):
    result = short(overhang, code="ACI 318-14", tie_bar=size)
    assert result.ok
    assert [end.kind for end in result.runs[0].anchorages] == [kind, kind]


def test_u_bars_take_the_force_of_bars_that_are_too_large_to_anchor(short, find):
    result = short(110, code="ACI 318-14")
    (row,) = (row for row in result.schedule if row.shape == "U-bar")
    check = find(result, "tie A-B, U-bars at node A")
    assert check.demand > 500e3  # since they lie above the tie, on a shorter lever arm
    assert check.capacity == pytest.approx(row.count * find_size(row.size).area * 315)
    assert find(result, "tie A-B, lap of the U-bars at node A").ok


def test_a_head_serves_where_a_leg_has_no_room(caged):
    """The openings leave the bars no way to turn up."""
    result = caged(
        geometry=overhanging(300)
        | {
            "thickness": 400,
            "openings": [{"x": [x, x + 150], "y": [200, 400]} for x in (130, 3320)],
        },
        support=[{"at": [x, 0], "plate": 200, "fix": f} for x, f in ((400, "xy"), (3200, "y"))],
        design={"tie_bar": "20"},
    )
    assert [end.kind for end in result.runs[0].anchorages] == ["head", "head"]


def test_anchorage_starts_where_the_tie_leaves_the_extended_nodal_zone(caged):
    """Half the plate, and half the zone's height over tan 45°."""
    result = caged(geometry=overhanging(1200))
    end, height = result.runs[0].anchorages[0], 500e3 / (15.3 * 300) + 2 * 30
    assert end.critical[0] == pytest.approx(400 + 200 + height / 2)
    assert end.critical[0] - end.end[0] == pytest.approx(end.available)
    assert end.available >= end.required


def test_eurocode_anchors_from_the_face_of_the_support(caged):
    end = caged(design={"code": "EN 1992-1-1"}).runs[0].anchorages[0]
    assert end.critical[0] == pytest.approx(600)


def test_australian_bars_develop_half_their_length_behind_the_node(caged):
    end = caged(geometry=overhanging(1200), design={"code": "AS 3600"}).runs[0].anchorages[0]
    assert 200 - end.end[0] >= end.required / 2 - 1e-6


def test_links_shorten_a_hook_under_aci_318_19(short):
    """ψr = 1 in place of 1.6: 420 × 1.25 × (30 / 105 + 0.6) × 20^1.5 / (23 √30)."""
    result = short(300)
    run, places = result.runs[0], stirrups_within(result, 140, 140 + 330)
    assert run.anchorages[0].required == pytest.approx(330.1, abs=0.1)
    assert np.diff(list(places)).max() <= 3 * 20
    assert sum(places.values()) >= 0.4 * run.area


@pytest.mark.parametrize(("height", "linked"), [(62, True), (100, False)])
def test_a_hook_with_thin_cover_both_ways_is_enclosed_in_links(caged, height, linked):
    result = caged(
        geometry=overhanging(250) | {"thickness": 230},
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -400]}],
        truss={"nodes": {"A": [400, height], "B": [3200, height]}},
        design={"code": "ACI 318-14", "tie_bar": "20"},
    )
    assert [end.kind for end in result.runs[0].anchorages] == ["hook", "hook"]
    assert sum("round its hooks" in check.title for check in result.checks) == 2 * linked


@pytest.mark.parametrize(("code", "overhang"), [("ACI 318-14", 170), ("EN 1992-1-1", 250)])
def test_a_bend_has_a_wide_radius_and_a_developed_leg(short, code, overhang):
    """The innermost layer is developed from the critical section, round its bend, to its end."""
    result = short(overhang, code=code)
    end, inner = result.runs[0].anchorages[0], result.cage[1]
    length = curved_length(np.array([*inner.points[:2], end.critical]), inner.radii[:1], 20)
    (radius, _) = (check for check in result.checks if check.title.startswith("bend of bars"))
    assert end.kind == "bend" and inner.radii[0] >= max(radius.demand, 3 * 20)
    assert length == pytest.approx(end.available, rel=0.05) and end.available >= end.required


def test_a_hanger_is_a_band_of_stirrups_round_the_chord(caged):
    result = caged(truss=HANGER)
    run = result.runs[result.tie(2).run]
    assert result.ok and run.diameter <= 16
    assert [end.kind for end in run.anchorages] == ["stirrup", "stirrup"]
    assert sorted(end.end[1] for end in run.anchorages) == pytest.approx([35, 1565], abs=5)


def test_an_anchor_plate_is_sized_on_its_net_area_and_scheduled(short):
    result = short(105, code="ACI 318-05", tie_bar="32")
    run = result.runs[0]
    height, width, thickness = run.anchorages[0].plate
    (row,) = (row for row in result.schedule if row.shape == "anchor plate")
    assert 500e3 <= 15.3 * (height * width - run.area) <= 1.1 * 500e3
    assert row.mass == pytest.approx(2 * height * width * thickness * 7.85e-6)


def test_an_australian_anchor_plate_lies_wholly_behind_the_node(short):
    result = short(105, code="AS 3600", tie_bar="32")
    end = result.runs[0].anchorages[0]
    assert end.kind == "plate" and end.end[0] <= 300
    assert any("no cover" in line for line in result.warnings)
