"""What a code requires of the bars is in the cage and its schedule, or the design fails."""

import math

import numpy as np
import pytest

from eso.checks.chords import chord_of
from eso.checks.existing import detailing_of_existing
from eso.checks.model import CheckKind, Topic
from eso.checks.service import Service
from eso.codes.base import WebSteel
from eso.design.run import design
from eso.member.given_truss import own_truss


@pytest.fixture(scope="module")
def designed(case):
    def build(**tables):
        built = case(**tables)
        return design(built, own_truss(built), advice=False)

    return build


def beam(length=3400, height=1400, thickness=300, end=500, tie=100, force=1000, plate=400):
    """One load at midspan, on direct struts."""
    middle = length / 2
    nodes = {"A": [end, tie], "B": [length - end, tie], "C": [middle, height - plate / 3]}
    return {
        "geometry": {"thickness": thickness, "outline": {"x": [0, length], "y": [0, height]}},
        "support": [
            {"at": [end, 0], "plate": plate, "fix": "xy"},
            {"at": [length - end, 0], "plate": plate, "fix": "y"},
        ],
        "load": [{"at": [middle, height], "plate": 1.5 * plate, "force": [0, -force]}],
        "truss": {"nodes": nodes, "members": ["A-B", "A-C", "B-C"]},
    }


def lowest_bars(result):
    return min((b for b in result.cage if b.role == "main"), key=lambda b: b.points[:, 1].min())


def stirrups_between(result, low, high):
    stirrups = [bar for bar in result.cage if bar.role == "stirrup"]
    return [bar for bar in stirrups if low <= bar.points[:, 0].mean() <= high]


def test_too_little_cover_fails_the_design(designed):
    assert {check.topic for check in designed(design={"cover": 8}).failures} == {Topic.COVER}


def test_a_bar_of_the_case_needs_its_cover_too(designed):
    bar = {"points": [[50, 1380], [3350, 1380]], "area": 982, "diameter": 25}
    (failure,) = designed(bar=[bar]).failures
    assert (failure.topic, failure.demand, failure.capacity) == (Topic.COVER, 25, 7.5)


@pytest.mark.parametrize("code", ["ACI 318-19", "AASHTO LRFD", "EN 1992-1-1", "AS 3600"])
def test_a_wide_beam_has_bars_and_legs_across_its_width(designed, code):
    result = designed(**beam(thickness=1200, tie=120), design={"code": code, "tie_bar": "Ø32"})
    assert result.ok
    assert lowest_bars(result).count >= 5
    assert all(np.diff(bar.across).max() <= 600 for bar in stirrups_between(result, 0, 3400))


def test_two_bars_of_the_case_are_too_few_for_a_wide_beam(designed):
    bar = {"points": [[70, 70], [3330, 70]], "area": 1608, "diameter": 32, "anchored": True}
    result = designed(**beam(thickness=1200, tie=80, force=700), bar=[bar])
    assert Topic.BAR_SPACING in {check.topic for check in result.failures}


def test_the_legs_of_a_shallow_beam_are_within_three_quarters_of_its_depth(designed):
    data = beam(length=1800, height=500, thickness=520, tie=70, force=300, plate=200)
    result = designed(**data, design={"code": "EN 1992-1-1"})
    assert {bar.count for bar in stirrups_between(result, 0, 1800)} == {4}


def test_aci_318_25_has_curtains_within_600_mm(designed):
    result = designed(**beam(thickness=1200, tie=120), design={"code": "ACI 318-25"})
    assert result.web.horizontal.curtains >= 3


def test_the_bars_under_a_deep_tie_are_close_enough_to_control_cracks(designed):
    """With fs = 280 MPa and 50 mm of cover, ACI allows 255 mm. Two bars would be 264 mm apart."""
    data = beam(length=5000, height=3000, thickness=400, tie=700, force=2400, plate=600)
    result = designed(**data, design={"service": 0.9})
    assert result.ok and lowest_bars(result).count == 3
    assert any(c.topic is Topic.BAR_SPACING and "face" in c.title for c in result.checks)


def test_steel_is_added_until_the_cracks_are_narrow_enough(designed):
    areas = []
    for service in (0.4, 0.9):
        options = {"code": "EN 1992-1-1", "service": service}
        result = designed(**beam(tie=130), steel={"fy": 500}, design=options)
        assert result.ok and any(c.topic is Topic.CRACK_WIDTH for c in result.checks)
        areas.append(result.ties[0].provided)
    assert areas[1] > 1.2 * areas[0]


def test_a_tie_along_a_steep_face_has_a_limit_on_cracking(placed):
    outline = [[0, 1400], [0, 1200], [1500, 0], [1900, 0], [3400, 1200], [3400, 1400]]
    found = placed(
        geometry={"thickness": 300, "outline": {"points": outline}},
        support=[
            {"at": [200, 1400], "plate": 200, "fix": "xy"},
            {"at": [3200, 1400], "plate": 200, "fix": "y"},
        ],
        load=[{"at": [1700, 0], "plate": 300, "force": [0, -300]}],
        truss={
            "nodes": {"A": [200, 1250], "B": [3200, 1250], "C": [1700, 50]},
            "members": ["A-C", "B-C", "A-B"],
        },
    )
    assert chord_of(found, 0) is None
    assert Service(found).along_face(0).axis_depth == pytest.approx(210 / math.hypot(1, 0.8))


def test_laps_in_several_layers_are_staggered_and_have_transverse_bars(designed):
    data = beam(length=14000, height=6000, end=800, tie=300, force=3700, plate=1000)
    result = designed(**data, steel={"fy": 500}, design={"code": "EN 1992-1-1"})
    run = result.runs[0]
    assert result.ok and run.diameter >= 20 and len(run.laps) == run.layers > 1
    middles = np.array([lap.ends[:, 0].mean() for lap in run.laps])
    together = np.abs(middles[:, None] - middles) < 1.3 * run.laps[0].length - 1
    assert together.sum(axis=1).max() <= run.layers / 2
    for lap in run.laps:
        (low, level), (high, _) = np.sort(lap.ends, axis=0)
        links = [
            bar
            for bar in stirrups_between(result, low, high)
            if bar.points[:, 1].min() < level < bar.points[:, 1].max()
        ]
        assert sum(bar.area for bar in links) >= 1.5 * run.area / run.count
        assert {bar.mark for bar in links} <= {row.mark for row in result.schedule}


def test_the_bars_across_the_thickness_under_a_narrow_plate_are_scheduled(designed):
    """1000 kN × (1 − 200 / 600) / 4 over 315 MPa is 529 mm²."""
    data = beam(thickness=600)
    data["load"][0]["width"] = 200
    result = designed(**data)
    cross = [bar for bar in result.cage if bar.role == "cross"]
    assert result.ok and sum(bar.area for bar in cross) >= 529
    assert sum(row.count for row in result.schedule if row.mark == cross[0].mark) == len(cross)


@pytest.mark.parametrize(("end", "kind"), [(1900, "straight"), (450, "hook")])
def test_bars_of_550_mpa_are_confined_where_they_are_developed(designed, end, kind):
    data = beam(length=2400 + 2 * end, end=end, thickness=400, force=2000)
    result = designed(**data, steel={"fy": 550}, design={"tie_bar": "Ø25"})
    run = result.runs[0]
    anchorage = run.anchorages[0]
    assert result.ok and anchorage.kind == kind
    stirrups = stirrups_between(result, run.points[:, 0].min(), anchorage.critical[0])
    area = sum(bar.count * bar.area for bar in stirrups)
    assert 40 * area / (anchorage.required * run.per_layer) >= 0.5 * run.diameter
    assert any("9.7.1.4" in check.clause or "hooks" in check.title for check in result.checks)


def two_spans(tie=200):
    """Each span has its own tie, between the halves of the plates."""
    supports = [(800, 800, "xy"), (6000, 2400, "y"), (11200, 800, "y")]
    nodes = {"A": [800, tie], "B": [5400, tie], "C": [3100, 3700]}
    nodes |= {"D": [6600, tie], "E": [11200, tie], "F": [8900, 3700]}
    return {
        "geometry": {"thickness": 300, "outline": {"x": [0, 12000], "y": [0, 4000]}},
        "support": [{"at": [x, 0], "plate": plate, "fix": fix} for x, plate, fix in supports],
        "load": [{"at": [x, 4000], "plate": 800, "force": [0, -2000]} for x in (3100, 8900)],
        "truss": {"nodes": nodes, "members": ["A-B", "A-C", "B-C", "D-E", "D-F", "E-F"]},
    }


def test_each_support_takes_its_share_of_the_bottom_steel(designed):
    """A third at the ends, and a quarter inside."""
    checks = [c for c in designed(**two_spans()).checks if c.topic is Topic.CONTINUITY]
    steel = 4 / 3 * 1000e3 * 2300 / 3500 / 315  # the minimum flexural steel governs
    assert [c.demand for c in checks] == pytest.approx([steel / 3, steel / 4, steel / 3])
    assert all(check.ok for check in checks)


def test_the_bars_along_the_face_run_into_a_support_that_the_tie_stops_short_of(designed):
    """Sloping ties rise from the ends of the span's tie to nodes high above the supports."""
    nodes = {"A": [500, 2300], "B": [9500, 2300], "C": [5000, 3700], "D": [3000, 600]}
    nodes |= {"E": [7000, 600], "S": [500, 200], "T": [9500, 200]}
    members = ["A-C", "B-C", "A-D", "D-E", "E-B", "C-D", "C-E", "S-A", "T-B"]
    data = beam(length=10000, height=4000, force=1500, plate=500)
    data["truss"] = {"nodes": nodes, "members": members}
    result = designed(**data)
    check = next(c for c in result.checks if c.topic is Topic.CONTINUITY)
    assert check.ok and check.demand == pytest.approx(result.tie(3).required / 3)
    bottom = lowest_bars(result)
    assert bottom.points[:, 0].min() < 500 and bottom.count * bottom.area >= check.demand


def test_existing_bars_that_stop_short_of_a_support_do_not_comply(placed):
    def failures(start):
        bar = {"points": [[start, 100], [3300, 100]], "area": 2000, "anchored": True}
        checks = detailing_of_existing(
            placed(bar=[bar]), WebSteel(0.003, 0.003), np.array([2000.0, 0, 0])
        )
        return [(c.subject, c.topic) for c in checks if not c.ok]

    assert (failures(100), failures(600)) == ([], [("support 1", Topic.CONTINUITY)])


def test_an_anchor_plate_is_sized_for_the_stress_of_a_cct_node(designed):
    data = beam(length=3100, height=1600, end=150, tie=170, force=2300, plate=300)
    data["load"][0]["plate"], data["truss"]["nodes"]["C"][1] = 500, 1420
    result = designed(**data, design={"tie_bar": "Ø32"})
    height, width, _ = result.runs[0].anchorages[0].plate
    net = height * width - result.runs[0].area
    assert result.ties[0].force / net <= 0.75 * 0.85 * 0.8 * 30


def test_heavy_bursting_steel_is_shared_by_both_directions(designed):
    ratios = []
    for force in (3000, 3100):
        data = beam(length=3600, end=900, tie=250, force=force, plate=660)
        data["truss"]["nodes"]["C"][1] = 1150
        materials = {"concrete": {"fc": 32}, "steel": {"fy": 500}}
        result = designed(**data, **materials, design={"code": "AS 3600"})
        assert result.ok
        ratios += [c.demand for c in result.checks if c.topic is Topic.SPLITTING]
    assert 0.018 < ratios[0] < ratios[1]


def test_small_bars_along_a_member_are_not_anchored_as_stirrups(designed):
    """A level tie at mid-height ends 60 mm from each face: too near for any mesh bar to develop."""
    pulls = [{"at": [x, 700], "plate": 300, "force": [f, 0]} for x, f in ((0, -40), (3400, 40))]
    data = beam(thickness=200, force=300)
    data["load"] += pulls
    data["truss"]["nodes"] |= {"P": [60, 700], "Q": [3340, 700]}
    data["truss"]["members"].append("P-Q")
    result = designed(**data)
    run = result.runs[result.tie(3).run]
    assert "stirrup" not in {end.kind for end in run.anchorages}
    assert any(c.kind is CheckKind.ANCHORAGE and c.members == (3,) for c in result.checks)


@pytest.mark.parametrize(("code", "friction"), [("ACI 318-19", True), ("ACI 318-14", False)])
def test_a_very_short_corbel_has_the_steel_for_shear_friction(designed, code, friction):
    """600 kN / (1.4 × 315 MPa) = 1361 mm² across each root, of which the tie needs 586."""
    half = [[250, 0], [250, 600], [550, 600], [550, 1300]]
    nodes = {"A": [-350, 1230], "B": [350, 1230], "C": [-150, 580], "D": [150, 580]}
    nodes |= {"E": [-150, 100], "F": [150, 100]}
    result = designed(
        geometry={"thickness": 300, "outline": {"points": half + [[-x, y] for x, y in half[::-1]]}},
        support=[{"from": [-250, 0], "to": [250, 0], "fix": "xy"}],
        load=[{"at": [x, 1300], "plate": 180, "force": [0, -600]} for x in (-350, 350)],
        truss={"nodes": nodes, "members": ["A-B", "A-C", "B-D", "C-D", "C-E", "D-F"]},
        design={"code": code},
    )
    main = max(c.demand for c in result.checks if c.title.startswith("minimum") and c.members)
    stirrups = next(c for c in result.checks if "of its corbel, within" in c.title)
    assert stirrups.ok
    assert stirrups.demand == pytest.approx(1361 - main if friction else main / 2, rel=1e-3)
