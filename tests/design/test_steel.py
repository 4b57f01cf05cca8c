"""Bars, laps, the mesh and the schedule."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from eso.checks.bar_groups import BarSpace
from eso.checks.limits import search_limits
from eso.codes import CODES
from eso.codes.bar_sizes import find_size
from eso.design.existing import with_steel
from eso.design.run import design
from eso.member.model import Member

HANGER = {
    "nodes": {"D": [1100, 100], "E": [1100, 1500]},
    "members": ["A-E", "A-D", "D-E", "E-C", "D-C", "D-B", "B-C"],
}


def test_the_tie_has_its_steel_and_its_height_agrees_with_its_bars(caged):
    result = caged(design={"tie_bar": "20"})
    tie, run = result.tie(2), result.runs[0]
    assert tie.required == pytest.approx(500e3 / (0.75 * 420))
    assert (tie.bars, tie.provided) == ("6 Ø20", pytest.approx(6 * math.pi * 100))
    # The layers are spread about the tie until the outer one rests on the stirrups.
    assert [bar.points[0, 1] for bar in result.cage[: run.layers]] == pytest.approx([50, 150])
    assert tie.width == pytest.approx(200)


@pytest.mark.parametrize(
    ("options", "prefix"),
    [
        ({}, "Ø"),
        ({"code": "AS 3600"}, "N"),
        ({"code": "SNI 2847:2013"}, "D"),
        ({"bar_sizes": "US"}, "#"),
    ],
)
def test_bar_tables(caged, options, prefix):
    result = caged(design=options)
    assert result.runs[0].size[0] == result.web.vertical.size[0] == prefix


def test_names_of_sizes():
    assert [find_size(name).name for name in ("16", "t16", "ø 16", "n16")] == [*["Ø16"] * 3, "N16"]
    assert find_size("#8").area == pytest.approx(510, abs=0.5)


def test_collinear_ties_become_one_run_for_the_greater_force(caged):
    result = caged(truss=HANGER)
    chord = result.runs[result.tie(1).run]
    assert set(chord.members) == {1, 5} and not chord.bends
    assert chord.area >= 500e3 / 315


def test_a_tie_that_turns_is_bent_round_its_node(caged):
    truss = {
        "nodes": {"A": [400, 400], "B": [3200, 400], "D": [1800, 120]},
        "members": ["A-C", "B-C", "A-D", "D-B", "C-D"],
    }
    result = caged(truss=truss)
    (run,) = result.runs
    (bend,) = run.bends
    assert result.ok
    assert bend.angle == pytest.approx(2 * math.degrees(math.atan(280 / 1400)))
    assert bend.radius >= 2 * result.tie(2).required * 420 / (300 * 30)


def test_a_long_bar_is_lapped_where_its_force_is_least(caged):
    result = caged(
        truss=HANGER | {"nodes": {"D": [1500, 100], "E": [1500, 1500]}},
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -200]}],
        design={"stock_length": 3000, "tie_bar": "16"},
    )
    run = result.runs[result.tie(1).run]
    (lap,) = run.laps
    rows = [row for row in result.schedule if row.mark.startswith(run.mark)]
    assert lap.ends[:, 0].max() <= 1500
    assert sum(row.length for row in rows) == pytest.approx(run.length + lap.length, abs=10)
    assert all(row.length <= 3000 for row in result.schedule if row.shape != "closed stirrup")


def test_a_stock_length_too_short_to_lap_fails(caged):
    assert "laps" in caged(design={"stock_length": 600}).governing.title


def test_least_flexural_steel_is_at_most_a_third_more_than_needed(caged, find):
    for force, least in ((1000, 1.4 * 300 * 1500 / 420), (400, 4 / 3 * 200e3 / 315)):
        result = caged(load=[{"at": [1800, 1600], "plate": 500, "force": [0, -force]}])
        assert find(result, "tie A-B, minimum flexural steel").demand == pytest.approx(least)
        assert result.tie(2).provided >= least


def test_the_mesh_and_its_mass(caged):
    opening = {"centre": [1800, 600], "diameter": 300}
    result = caged(geometry={"thickness": 200, "openings": [opening]})
    volume = 200 * (3600 * 1600 - math.pi * 150**2)
    for bars in (result.web.vertical, result.web.horizontal):
        mass = sum(row.mass for row in result.schedule if row.mark.startswith(bars.mark))
        assert bars.ratio >= 0.0025 and bars.spacing <= 0.9 * 1600 / 5
        # Hooks add to it, and main bars and trim stand in for some of it.
        assert 0.7 <= mass / (bars.ratio * volume * 7.85e-6) <= 1.3
        assert (
            shapely.distance(shapely.linestrings(bars.lines), shapely.Point(1800, 600)).min() > 180
        )


def test_a_given_mesh_that_is_too_open_fails(caged):
    result = caged(design={"web_spacing": 290})
    assert {check.title for check in result.failures} == {
        "spacing of vertical bars",
        "spacing of horizontal bars",
    }


def test_bursting_raises_the_web_where_the_struts_are(caged):
    options = {"code": "AS 3600", "factors": {"web_ratio": 0.001}}
    result = caged(design=options, concrete={"fc": 20})
    (check,) = (check for check in result.checks if check.title == "steel across it")
    assert check.ok and check.demand > result.web.vertical.ratio >= 0.001


def test_the_mesh_lifts_a_hung_line_load(caged, find):
    """300 kN/m on bars at 0.75 × 420 MPa, in a thickness of 300 mm."""
    result = caged(
        load=[{"from": [1500, 0], "to": [2100, 0], "intensity": [0, -300]}],
        truss={"nodes": {"D": [1800, 100]}, "members": ["A-C", "B-C", "A-D", "D-B", "C-D"]},
    )
    assert find(result, "load 1, steel that hangs it").demand == pytest.approx(1 / 315)
    assert result.ok and result.web.vertical.ratio >= 1 / 315 > result.web.horizontal.ratio


def trim_bars(result):
    """Those round an opening at midspan."""
    return [b for b in result.cage if b.role == "trim" and 500 < b.points[:, 0].mean() < 3100]


def test_trim_bars_frame_an_opening_and_are_developed_past_its_corners(caged):
    """Ø12 at 38 mm of cover, cast high: 420 / (1.1 √30) × 1.3 × 0.8 / 2.5 × 12 = 348 mm."""
    opening = {"x": [1650, 1950], "y": [500, 700]}
    result = caged(geometry={"thickness": 200, "openings": [opening]}, design={"web_bar": "8"})
    boxes = sorted(shapely.LineString(bar.points).bounds for bar in trim_bars(result))
    level = [[1300, 456, 2300, 456], [1300, 744, 2300, 744]]
    upright = [[1606, 200, 1606, 1000], [1994, 200, 1994, 1000]]
    assert np.array(sorted(np.round(boxes).tolist())) == pytest.approx(np.array(level + upright))


@pytest.mark.parametrize(("diameter", "sides"), [(200, 4), (400, 8)])
def test_a_round_opening_gets_a_square_and_a_diamond_if_it_is_large(caged, diameter, sides):
    opening = {"centre": [1800, 700], "diameter": diameter}
    result = caged(geometry={"thickness": 200, "openings": [opening]}, design={"web_bar": "8"})
    lines = shapely.linestrings([bar.points for bar in trim_bars(result)])
    distances = shapely.distance(lines, shapely.Point(1800, 700))
    assert distances == pytest.approx([diameter / 2 + 30 + 8 + 6] * sides, abs=1)


def test_each_layer_of_a_hooked_group_has_its_own_length(caged):
    """The inner hooks stop a bar and a gap short of the outer ones."""
    outline = {"x": [200, 3400], "y": [0, 1600]}
    result = caged(geometry={"outline": outline}, design={"tie_bar": "20", "code": "ACI 318-14"})
    outer, inner = (row for row in result.schedule if row.mark in ("T1a", "T1b"))
    assert outer.shape == inner.shape == "90° hook, 90° hook"
    assert (outer.count, inner.count) == (3, 3)
    assert outer.length - inner.length == pytest.approx(2 * 45, abs=5)
    assert all(leg % 5 == 0 for row in result.schedule for leg in row.legs)


def test_compression_bars_make_up_for_a_narrow_strut(caged, find):
    opening = {"x": [1100, 1400], "y": [500, 800 - 70 * math.sqrt(2)]}
    narrow = {"geometry": {"openings": [opening]}}
    result = caged(**narrow, design={"compression_steel": True})
    strut = result.strut(0)
    assert result.ok and not caged(**narrow).ok
    assert find(result, "strut A-C, body").capacity == pytest.approx(
        14.34375 * 300 * 140 + 0.75 * 420 * strut.steel
    )
    assert result.runs[strut.run].mark == "C1"
    assert any(row.mark.startswith("L") for row in result.schedule)


def test_the_designs_steel_as_existing_steel(beam):
    case, truss = beam()
    result = design(case, truss)
    built = with_steel(case, result)
    bottom = [bar for bar in built.bars if min(y for _, y in bar.points) < 200 and bar.anchored]
    assert sum(bar.area for bar in bottom) == pytest.approx(result.runs[0].area)
    assert built.web.vertical == result.web.vertical.ratio


@settings(max_examples=25, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    code=st.sampled_from(list(CODES)),
    thickness=st.integers(100, 600),
    cover=st.integers(15, 30),
    force=st.floats(1, 3000),
)
def test_bars_always_fit_at_the_depth_that_the_search_is_given(beam, code, thickness, cover, force):
    options = {"geometry": {"thickness": thickness}, "design": {"code": code, "cover": cover}}
    limits = search_limits(beam(**options)[0])
    force = min(force, 3 * thickness)
    depth = float(np.interp(force * 1e3, limits.tie_forces, limits.tie_depths))
    nodes = {"A": [400, depth], "B": [3200, depth]}
    load = [{"at": [1800, 1600], "plate": 500, "force": [0, -2 * force * (1500 - depth) / 1400]}]
    result = design(*beam(**options, load=load, truss={"nodes": nodes}), advice=False)
    assert result.tie(2).force == pytest.approx(force * 1e3)
    assert all(check.ok for check in result.checks if check.subject.startswith("tie"))


def test_the_table_of_tie_depths_is_tight_in_a_thin_member(beam):
    case, _ = beam(geometry={"thickness": 100}, design={"cover": 15})
    limits, cage = search_limits(case), BarSpace(Member(case))
    assert limits.tie_depths[0] == 20 and (np.diff(limits.tie_depths) >= 0).all()
    for force in (50e3, 100e3, 200e3):
        least = min(cage.depth(layout) for layout in cage.layouts(4 / 3 * force / 315))
        assert least <= np.interp(force, limits.tie_forces, limits.tie_depths) <= least + 20


@pytest.mark.parametrize(("code", "stress"), [("ACI 318-19", 315), ("EN 1992-1-1", 500 / 1.15)])
def test_aci_holds_a_hanger_to_the_yield_stress_of_a_stirrup(caged, code, stress):
    result = caged(truss=HANGER, steel={"fy": 500}, design={"code": code})
    hanger, chord = result.tie(2), result.tie(5)
    assert hanger.required == pytest.approx(500e3 / stress)
    assert chord.required == pytest.approx(500e3 / max(stress, 375))
    assert any("stirrups" in line for line in result.assumptions) == (stress == 315)


def test_a_design_lists_the_unconfirmed_provisions_that_it_uses(caged):
    plain = caged(design={"code": "AASHTO LRFD"})
    combined = caged(
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -500], "case": "dead"}],
        combinations="code",
    )
    assert any(line.startswith("AASHTO: ") for line in plain.assumptions)
    assert not any("combinations" in line for line in plain.assumptions)
    assert any("combinations" in line for line in combined.assumptions)
    assert all(any("Prestress" in line for line in r.assumptions) for r in (plain, combined))


def test_a_wall_too_thin_for_its_mesh_and_its_tie_fails(caged):
    """Ø6 each way and one Ø10 need 22 mm between the covers."""
    light = [{"at": [1800, 1600], "plate": 500, "force": [0, -30]}]
    thin, thick = (
        caged(load=light, geometry={"thickness": t}, design={"cover": 15}) for t in (50, 70)
    )
    assert thick.ok and "web, room across the thickness" in {c.name for c in thin.failures}


def test_bars_follow_every_sloping_face(caged):
    roof = [[0, 0], [3600, 0], [3600, 1300], [2300, 1600], [1300, 1600], [0, 1300]]
    result = caged(geometry={"outline": {"x": None, "y": None, "points": roof}})
    legs = np.concatenate([np.diff(bar.points, axis=0) for bar in result.cage])
    slopes = sorted(rise / run for run, rise in legs if min(abs(run), abs(rise)) > 1)
    assert slopes == pytest.approx([-3 / 13, 3 / 13])
