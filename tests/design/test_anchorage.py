"""The ends of the bars, and whether the whole cage can be built."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from eso.codes import CODES
from eso.codes.bar_sizes import DENSITY, find_size
from eso.design.run import design

HANGER = {
    "nodes": {"D": [1100, 100], "E": [1100, 1500]},
    "members": ["A-E", "A-D", "D-E", "E-C", "D-C", "D-B", "B-C"],
}


def overhanging(length):
    return {"outline": {"x": [400 - length, 3200 + length], "y": [0, 1600]}}


@pytest.fixture(scope="module")
def short(designed):
    """The beam on plates of 200 mm, with this much concrete beyond their centres."""

    def build(overhang, **options):
        return designed(
            geometry=overhanging(overhang) | {"thickness": 400},
            support=[{"at": [x, 0], "plate": 200, "fix": f} for x, f in ((400, "xy"), (3200, "y"))],
            design={"tie_bar": "20"} | options,
        )

    return build


@pytest.mark.parametrize(
    ("overhang", "kind"), [(1300, "straight"), (500, "hook"), (230, "bend"), (110, "plate")]
)
def test_the_simplest_anchorage_that_fits_is_used(short, overhang, kind):
    result = short(overhang, code="ACI 318-14")
    assert result.ok
    assert [end.kind for end in result.runs[0].anchorages] == [kind, kind]


def test_a_head_serves_where_a_leg_has_no_room(designed):
    """The openings leave the bars no way to turn up."""
    result = designed(
        geometry=overhanging(300)
        | {
            "thickness": 400,
            "openings": [{"x": [x, x + 150], "y": [200, 400]} for x in (130, 3320)],
        },
        support=[{"at": [x, 0], "plate": 200, "fix": f} for x, f in ((400, "xy"), (3200, "y"))],
        design={"tie_bar": "20"},
    )
    assert [end.kind for end in result.runs[0].anchorages] == ["head", "head"]


def test_anchorage_starts_where_the_tie_leaves_the_extended_nodal_zone(designed):
    """Half the plate, and half the zone's height over tan 45°; the bars stop at the cover."""
    result = designed(geometry=overhanging(1200))
    end, height = result.runs[0].anchorages[0], 500e3 / (15.3 * 300) + 2 * 30
    assert end.critical == pytest.approx([400 + 200 + height / 2, 100])
    reach = 1200 - 30 - result.web.vertical.diameter
    assert end.available == pytest.approx(200 + height / 2 + reach, abs=0.1)
    assert end.critical[0] - end.end[0] == pytest.approx(end.required)


def test_eurocode_anchors_from_the_face_of_the_support(designed):
    end = designed(design={"code": "EN 1992-1-1"}).runs[0].anchorages[0]
    assert end.critical == pytest.approx([600, 100])


def test_australian_bars_develop_half_their_length_behind_the_node(designed):
    end = designed(geometry=overhanging(1200), design={"code": "AS 3600"}).runs[0].anchorages[0]
    assert 200 - end.end[0] >= end.required / 2 - 1e-6


def test_links_shorten_a_hook_under_aci_318_19(short):
    """ψr = 1 in place of 1.6: 420 × 1.25 × (30 / 105 + 0.6) × 20^1.5 / (23 √30)."""
    result = short(300)
    run, rows = result.runs[0], [row for row in result.schedule if row.mark.startswith("T1L")]
    assert run.anchorages[0].required == pytest.approx(330.1, abs=0.1)
    assert [row.shape for row in rows] == ["closed link at 60 mm"] * 2
    assert all(2 * row.count * find_size(row.size).area >= 0.4 * run.area for row in rows)


@pytest.mark.parametrize(("height", "linked"), [(62, True), (100, False)])
def test_a_hook_with_thin_cover_both_ways_is_enclosed_in_links(designed, height, linked):
    result = designed(
        geometry=overhanging(250),
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -400]}],
        truss={"nodes": {"A": [400, height], "B": [3200, height]}},
        design={"code": "ACI 318-14", "tie_bar": "20"},
    )
    assert [end.kind for end in result.runs[0].anchorages] == ["hook", "hook"]
    assert [bars.kind for bars in result.secondary] == ["links", "links"] * linked


@pytest.mark.parametrize(("code", "overhang"), [("ACI 318-14", 230), ("EN 1992-1-1", 250)])
def test_a_bend_has_a_wide_radius_and_a_developed_leg(short, code, overhang):
    """ACI counts the leg alone, and EN everything from the inner edge of the plate."""
    run = short(overhang, code=code).runs[0]
    end, leg = run.anchorages[0], math.dist(*run.points[:2])
    assert end.kind == "bend" and end.radius >= 2 * run.area * 420 / (400 * 30)
    before = 500 - end.end[0] + (end.radius + 10) * math.pi / 2 if code.startswith("EN") else 0
    assert leg + before == pytest.approx(end.available) and end.available >= end.required - 1e-6


def test_a_hanger_is_a_band_of_stirrups_round_the_chord(designed):
    result = designed(truss=HANGER)
    run = result.runs[result.tie(2).run]
    assert result.ok and run.diameter <= 16
    assert [end.kind for end in run.anchorages] == ["stirrup", "stirrup"]
    assert sorted(end.end[1] for end in run.anchorages) == pytest.approx([30, 1570])


def test_a_stirrup_is_not_used_where_it_cannot_pass_under_the_chord(designed):
    """The chord lies against a web bar of 6 mm."""
    result = designed(
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -100]}],
        truss=HANGER
        | {"nodes": {"A": [400, 42], "B": [3200, 42], "D": [1100, 42], "E": [1100, 1500]}},
        design={"web_bar": "6", "tie_bar": "12"},
    )
    (end,) = (a for a in result.runs[result.tie(2).run].anchorages if a.end[1] < 800)
    assert end.kind != "stirrup"


def test_an_anchor_plate_is_sized_on_its_net_area_and_scheduled(short):
    result = short(110, code="ACI 318-05")
    run = result.runs[0]
    height, width, thickness = run.anchorages[0].plate
    (row,) = (row for row in result.schedule if row.shape == "anchor plate")
    assert 500e3 <= 19.125 * (height * width - run.area) <= 1.1 * 500e3
    assert row.mass == pytest.approx(2 * height * width * thickness * 7.85e-6)


def test_an_australian_anchor_plate_lies_wholly_behind_the_node(short):
    result = short(110, code="AS 3600")
    end = result.runs[0].anchorages[0]
    assert end.kind == "plate" and end.end[0] <= 300
    assert any("no cover" in line for line in result.warnings)


def building_faults(case, result):
    """What a fixer would find, from the drawn lines alone."""
    inside, thickness = case.region.buffer(0.2 - result.cover), case.geometry.thickness
    for run in result.runs:
        half = ((run.layers - 1) * run.pitch + run.diameter) / 2
        bars = shapely.LineString(run.points).buffer(half, cap_style="flat")
        if "starter" not in {end.kind for end in run.anchorages}:
            exposed = [e for e in run.anchorages if e.plate and e.plate[1] >= thickness]
            if not (case.region.buffer(0.2) if exposed else inside).covers(bars):
                yield f"{run.mark} lacks cover"
        gap = max(25, run.diameter)
        if run.per_layer * (run.diameter + gap) - gap > thickness - 2 * result.cover:
            yield f"{run.mark} is too wide"
        if run.layers > 1 and run.pitch - run.diameter < gap - 1e-6:
            yield f"{run.mark} has its layers too close"
        for member in run.members:
            middle = shapely.Point(result.truss.nodes[result.truss.members[member]].mean(axis=0))
            if shapely.LineString(run.points).distance(middle) > 0.5:
                yield f"{run.mark} is off its tie"
        for end in (end for end in run.anchorages if end.plate and end.plate[1] < thickness):
            axis = shapely.LineString([end.end, end.end + end.plate[2] * end.direction])
            if not inside.covers(axis.buffer(end.plate[0] / 2, cap_style="flat")):
                yield f"a plate of {run.mark} lacks cover"
        for end in (end for end in run.anchorages if end.plate):
            middle = shapely.LineString([end.end, end.end + end.plate[2] * end.direction])
            plate = middle.buffer(end.plate[0] / 2, cap_style="flat")
            if 0.01 < plate.difference(case.region).area / plate.area < 0.9:
                yield f"a plate of {run.mark} sticks out of the concrete"
        rows = [
            r
            for r in result.schedule
            if r.size == run.size and run.mark == r.mark.rstrip("abcdefgh")
        ]
        if not run.laps and sum(r.mass for r in rows) < run.length * run.area * DENSITY * 0.999:
            yield f"{run.mark} is scheduled short"
    for bars in (result.web.vertical, result.web.horizontal, *result.secondary):
        if not inside.buffer(-3).covers(shapely.multilinestrings(bars.lines)):
            yield f"{bars.mark} lacks cover"


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    code=st.sampled_from(list(CODES)),
    thickness=st.sampled_from([120, 200, 300, 450]),
    overhang=st.integers(200, 700),
    height=st.integers(90, 200),
    hanger=st.integers(800, 1300),
    pressure=st.floats(0.2, 2.0),
)
def test_every_cage_can_be_built(beam, code, thickness, overhang, height, hanger, pressure):
    nodes = {"A": [400, height], "B": [3200, height], "D": [hanger, height], "E": [1100, 1500]}
    opening = {"points": [[2000, 350], [2250, 380], [2100, 600]]}
    case, truss = beam(
        geometry=overhanging(overhang) | {"thickness": thickness, "openings": [opening]},
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -pressure * thickness]}],
        truss=HANGER | {"nodes": nodes},
        design={"code": code},
    )
    result = design(case, truss)
    assert not result.ok or not list(building_faults(case, result))
    assert all(check.remedy for check in result.failures)
    assert all(np.isfinite([row.mass for row in result.schedule]))


def test_a_ring_of_ties_has_two_different_ends(designed):
    """A diamond of ties, held open by two struts, that the bars go round once."""
    truss = {
        "nodes": {"D": [1800, 100], "E": [1400, 700], "F": [1800, 1100], "G": [2200, 700]},
        "members": ["A-C", "B-C", "A-B", "D-E", "E-F", "F-G", "G-D", "D-F", "E-G"],
        "redundants": {"D-E": {"design": 0.03}},
    }
    result = designed(truss=truss)
    (ring,) = (run for run in result.runs if run.nodes[0] == run.nodes[-1])
    first, last = ring.anchorages
    assert first.direction[0] == pytest.approx(-last.direction[0])
    assert abs(first.direction[0]) > 0.5
