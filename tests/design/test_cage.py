"""The cage as a whole: what an engineer expects of each member, and what a fixer can place."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from eso.checks.concrete import reversal_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Tie
from eso.codes import CODES
from eso.codes.bar_sizes import DENSITY
from eso.design.run import design
from eso.member.model import Member
from eso.reinforcement.records import section_checks
from eso.reinforcement.shapes import curved_length, with_arcs

HANGER = {
    "nodes": {"D": [1100, 100], "E": [1100, 1500]},
    "members": ["A-E", "A-D", "D-E", "E-C", "D-C", "D-B", "B-C"],
}


def polygon(*points):
    return {"x": None, "y": None, "points": [list(point) for point in points]}


def of_role(result, role):
    return [bar for bar in result.cage if bar.role == role]


def is_upright(bar):
    return np.ptp(bar.points[:, 0]) < 1


def building_faults(case, result):
    """What a fixer would find, from the listed bars alone."""
    bars = [bar for bar in result.cage if len(bar.points) > 1]
    lines = [shapely.LineString(with_arcs(b.points, b.radii, b.diameter)) for b in bars]
    inside, half = case.region.buffer(0.5 - result.cover), case.geometry.thickness / 2
    for bar, line in zip(bars, lines, strict=True):
        may_leave = {"starter", "plate"} & {end.kind for end in bar.ends}
        if not (may_leave or inside.covers(line)):
            yield f"{bar.mark} lacks cover"
        if np.abs(bar.across).max() + bar.diameter / 2 > half - result.cover + 0.5:
            yield f"{bar.mark} lacks side cover"
        if bar.role == "main" and (np.diff(bar.across) < 2 * bar.diameter - 0.5).any():
            yield f"{bar.mark} has its bars too close"
    main = [(bar, line) for bar, line in zip(bars, lines, strict=True) if bar.role == "main"]
    for (first, line), (second, other) in itertools.combinations(main, 2):
        aside = np.abs(np.subtract.outer(first.across, second.across)).min()
        if math.hypot(line.distance(other), aside) < (first.diameter + second.diameter) / 2 - 1:
            yield f"{first.mark} runs through {second.mark}"
    for row in (row for row in result.schedule if row.length):
        own = [bar for bar in result.cage if bar.mark == row.mark]
        if row.count != sum(bar.pieces for bar in own):
            yield f"{row.mark} is miscounted"
        lengths = (curved_length(b.points, b.radii, b.diameter) for b in own if len(b.points) > 1)
        if row.length < max(lengths, default=0.0) - 1:
            yield f"{row.mark} is cut short"
        if row.mass != pytest.approx(row.count * row.length * own[0].area * DENSITY):
            yield f"{row.mark} has the wrong mass"


@settings(max_examples=30, derandomize=True, deadline=None, phases=[Phase.generate])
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
    outline = {"x": [400 - overhang, 3200 + overhang], "y": [0, 1600]}
    opening = {"points": [[2000, 350], [2250, 380], [2100, 600]]}
    case, truss = beam(
        geometry={"outline": outline, "thickness": thickness, "openings": [opening]},
        load=[{"at": [1800, 1600], "plate": 500, "force": [0, -pressure * thickness]}],
        truss=HANGER | {"nodes": nodes},
        design={"code": code},
    )
    result = design(case, truss, advice=False)
    assert not result.ok or not list(building_faults(case, result))
    assert all(check.remedy for check in result.failures)


def test_a_beam_has_bars_from_end_to_end_in_closed_stirrups_of_round_spacing(beam):
    case, truss = beam(truss=HANGER)
    result = design(case, truss, advice=False)
    spans = [(bar.points[:, 1].min(), np.ptp(bar.points[:, 0])) for bar in of_role(result, "main")]
    assert result.ok and not list(building_faults(case, result))
    assert min(spans)[1] > 3500 and max(spans)[1] > 3500
    stirrups = of_role(result, "stirrup")
    assert all(bar.ends[0].kind == "closed" and bar.points[0, 0] % 5 == 0 for bar in stirrups)
    assert len({bar.size for bar in result.cage}) <= 4


def test_the_stirrups_of_a_tie_lie_in_its_band_and_leave_the_rest_of_the_beam_alone(caged):
    result = caged(truss=HANGER)
    tie, sets = (
        result.tie(2),
        {b.points[0, 0]: b.count * b.area for b in of_role(result, "stirrup")},
    )
    in_band = sum(area for x, area in sets.items() if abs(x - 1100) <= tie.width / 2)
    assert in_band >= tie.provided >= tie.required
    assert sum(area for x, area in sets.items() if 2200 < x < 3200) / (1000 * 300) < 0.0035


def test_a_beam_keeps_upright_stirrups_between_a_duct_and_its_end(caged):
    result = caged(geometry={"openings": [{"x": [1400, 1700], "y": [400, 700]}]})
    stirrups = of_role(result, "stirrup")
    assert all(map(is_upright, stirrups)) and min(b.points[0, 0] for b in stirrups) < 100


def test_a_wall_has_no_stirrups_at_a_round_duct(caged):
    opening = {"centre": [1800, 700], "diameter": 400}
    result = caged(geometry={"thickness": 200, "openings": [opening]})
    assert not [bar for bar in result.cage if bar.mark.startswith("S")]


def test_the_bars_of_a_column_under_a_cap_are_not_closed_as_its_stirrups(caged):
    outline = [(200, 0), (800, 0), (800, 900), (2800, 900), (2800, 0), (3400, 0), (3400, 900)]
    result = caged(
        geometry={
            "thickness": 600,
            "outline": polygon(
                *outline, (4000, 900), (4000, 1800), (-400, 1800), (-400, 900), (200, 900)
            ),
        },
        support=[{"at": [x, 0], "plate": 400, "fix": f} for x, f in ((500, "xy"), (3100, "y"))],
        load=[{"at": [1800, 1800], "plate": 400, "force": [0, -600]}],
        truss={
            "nodes": {"A": [500, 1000], "B": [3100, 1000], "C": [1800, 1700]}
            | {"D": [500, 100], "E": [3100, 100]},
            "members": ["A-C", "B-C", "A-B", "A-D", "B-E"],
        },
    )
    upright = [bar for bar in of_role(result, "stirrup") if is_upright(bar)]
    assert result.ok and min(bar.points[:, 1].min() for bar in upright) > 900


def test_a_hung_line_load_is_lifted_by_the_web_even_in_a_pier(caged):
    """Beside the opening, each hanger is the outermost upright tie, as a column's bars are."""
    half = {"A": [250, 80], "D": [1500, 80], "E": [1500, 1150], "F": [250, 1150], "C": [1500, 2915]}
    mirrored = dict(zip("BGHIJ", ([6000 - x, y] for x, y in half.values()), strict=True))
    members = ["A-D", "A-F", "A-E", "D-E", "F-E", "F-C", "E-C", "B-G", "B-I", "B-H", "G-H", "I-H"]
    result = caged(
        geometry={
            "thickness": 250,
            "outline": {"x": [0, 6000], "y": [0, 3000]},
            "openings": [{"x": [2500, 3500], "y": [1200, 2200]}],
        },
        support=[{"at": [x, 0], "plate": 500, "fix": f} for x, f in ((250, "xy"), (5750, "y"))],
        load=[{"from": [0, 120], "to": [6000, 120], "intensity": [0, -100], "inside": True}],
        truss={"nodes": half | mirrored, "members": [*members, "I-J", "H-J", "D-G", "C-J"]},
    )
    assert all(check.ok for check in result.checks if check.subject.startswith("tie"))
    assert not [
        bar for bar in result.cage if bar.mark.startswith("T") and np.ptp(bar.points[:, 1]) > 1000
    ]


def test_inner_layers_stop_between_the_ties_over_two_supports(caged, find):
    """Two cantilevers, whose backs are held down 8 m apart."""
    half = {"A": [1500, 120], "C": [300, 1480], "D": [1500, 1480], "E": [2700, 1480]}
    mirrored = dict(zip("BFGH", ([13400 - x, y] for x, y in half.values()), strict=True))
    result = caged(
        geometry={"outline": {"x": [-800, 14200], "y": [0, 1600]}},
        support=[{"at": [x, 0], "plate": 600, "fix": f} for x, f in ((1500, "xy"), (11900, "y"))],
        load=[
            {"at": [x, 1600], "plate": 400, "force": [0, -700]} for x in (300, 2700, 10700, 13100)
        ],
        truss={
            "nodes": {k: at for k, at in (half | mirrored).items() if k not in "DG"},
            "members": ["A-C", "A-E", "C-E", "B-F", "B-H", "F-H"],
        },
        design={"tie_bar": "25", "stock_length": 18000},
    )
    top = [bar for bar in result.cage if bar.mark.startswith("T")]
    at_midspan = [bar for bar in top if bar.points[:, 0].min() < 6700 < bar.points[:, 0].max()]
    (outer,) = at_midspan
    check = find(result, "tie C-E, length of its inner layers")
    assert result.ok and outer.points[:, 1].max() == max(bar.points[:, 1].max() for bar in top)
    assert min(bar.points[:, 0].max() for bar in top) >= 2700 + check.demand


def test_a_footing_on_springs_has_bottom_bars_and_no_starters(caged):
    result = caged(
        geometry={"thickness": 1000, "outline": {"x": [0, 3200], "y": [0, 900]}},
        support=[{"from": [0, 0], "to": [3200, 0], "fix": "xy", "stiffness": 100}],
        load=[{"at": [1600, 900], "plate": 500, "force": [0, -1500]}],
        truss={"nodes": {"A": [800, 80], "B": [2400, 80], "C": [1600, 820]}},
    )
    bottom = [bar for bar in of_role(result, "main") if bar.points[:, 1].min() < 100]
    assert max(np.ptp(bar.points[:, 0]) for bar in bottom) > 3000
    assert not [end for bar in result.cage for end in bar.ends if end.kind == "starter"]


def test_a_member_that_reverses_must_be_free_over_the_width_of_its_bars(beam):
    case, truss = beam(
        truss=HANGER, geometry={"openings": [{"x": [1300, 1400], "y": [1100, 1200]}]}
    )
    placed, struts = PlacedTruss(Member(case), truss), design(case, truss, advice=False).struts

    def failures(width):
        """If the struts were ties of this width in another combination."""
        ties = [Tie(strut.member, 1.0, 1.0, 1.0, "", width, 0) for strut in struts]
        return reversal_checks(placed, struts, ties)

    assert not failures(10.0)
    assert any("clearance to an opening" in check.title for check in failures(800.0))


def test_bars_that_reach_a_bare_plate_fail_a_practical_cage(beam):
    """The same truss passes as the user's own, with a warning."""
    case, truss = beam(
        geometry={"outline": {"x": [295, 3305], "y": [0, 1600]}, "thickness": 400},
        support=[{"at": [x, 0], "plate": 200, "fix": f} for x, f in ((400, "xy"), (3200, "y"))],
        design={"tie_bar": "32", "code": "AS 3600"},
    )
    found = design(case.model_copy(update={"truss": None}), truss, advice=False)
    assert design(case, truss, advice=False).ok
    assert [check.title for check in found.failures] == ["distance from a face"]


def test_ties_nearly_in_line_share_one_bent_bar_though_one_runs_along_a_face(caged):
    nodes = {"A": [400, 200], "B": [3200, 200], "D": [1300, 80], "E": [2300, 80]}
    result = caged(
        truss={"nodes": nodes, "members": ["A-C", "B-C", "A-D", "D-E", "E-B", "C-D", "C-E"]}
    )
    (run,) = result.runs
    assert result.ok and len(run.bends) == 2


@pytest.mark.parametrize("thickness", [250, 400])
def test_a_dapped_end_has_closed_hangers_at_its_corner_in_a_wall_as_in_a_beam(beam, thickness):
    outline = [(0, 800), (500, 800), (500, 0), (5500, 0), (5500, 1800), (0, 1800)]
    nodes = {"A": [200, 870], "B": [5200, 80], "C": [2200, 1720], "D": [640, 1720]}
    case, truss = beam(
        geometry={"thickness": thickness, "outline": polygon(*outline)},
        support=[
            {"at": [200, 800], "plate": 200, "fix": "y"},
            {"at": [5200, 0], "plate": 300, "fix": "xy"},
        ],
        load=[{"at": [2200, 1800], "plate": 300, "force": [0, -400]}],
        truss={
            "nodes": nodes | {"E": [640, 80], "F": [1391, 870]},
            "members": ["A-D", "A-F", "D-F", "D-E", "E-F", "F-C", "E-B", "C-B", "D-C"],
        },
    )
    result = design(case, truss, advice=False)
    hangers = [b for b in of_role(result, "stirrup") if abs(b.points[0, 0] - 640) < 110]
    bottom = result.runs[result.tie(6).run]
    assert result.ok and not list(building_faults(case, result))
    assert sum(bar.count * bar.area for bar in hangers) >= result.tie(3).required
    assert all(bar.points[0, 1] < bottom.points[:, 1].min() for bar in hangers)
    assert all(bar.ends[0].kind == "closed" and bar.points[1, 1] > 1720 for bar in hangers)


def test_an_opening_knee_has_crossing_bars_and_the_columns_stirrups_in_its_joint(beam):
    outline = [(0, 0), (600, 0), (600, 1600), (2000, 1600), (2000, 2200), (0, 2200)]
    nodes = {"A": [80, 80], "B": [520, 80], "C": [1850, 1680], "D": [520, 1680], "E": [80, 1680]}
    case, truss = beam(
        geometry={"thickness": 400, "outline": polygon(*outline)},
        support=[{"from": [0, 0], "to": [600, 0], "fix": "xy"}],
        load=[{"at": [1850, 1600], "plate": 200, "force": [0, 50]}],
        truss={
            "nodes": nodes | {"F": [520, 2120], "G": [1200, 1680], "H": [1200, 2120]},
            "members": [
                "C-G",
                "C-H",
                "G-H",
                "G-D",
                "G-F",
                "H-F",
                "D-E",
                "E-F",
                "F-D",
                "D-B",
                "E-A",
            ],
        },
    )
    result = design(case, truss, advice=False)
    hoops = [
        bar for bar in of_role(result, "stirrup") if 1700 < bar.points[0, 1] == bar.points[1, 1]
    ]
    assert result.ok and not list(building_faults(case, result))
    assert not any(run.bends for run in result.runs)
    assert (
        sum(bar.ends[0].kind == "closed" and np.ptp(bar.points[:, 0]) < 600 for bar in hoops) >= 2
    )


def test_bars_that_turn_off_before_the_end_of_a_tie_do_not_count_for_it(beam, caged):
    case, truss = beam()
    placed, bars = PlacedTruss(Member(case), truss), caged(design={"tie_bar": "20"}).cage[:2]
    short = replace(bars[1], points=np.maximum(bars[1].points, [1300, 0]))
    assert not list(section_checks(placed, bars, {2: 1500.0}))
    (check,) = section_checks(placed, [bars[0], short], {2: 1500.0})
    assert check.capacity == pytest.approx(bars[0].count * bars[0].area)


def test_a_section_through_a_short_tie_needs_the_bars_of_the_long_one_beside_it(beam, caged):
    case, truss = beam()
    bar = caged(design={"tie_bar": "20"}).cage[0]
    left = truss.nodes[truss.members[2], 0].min()
    short = replace(bar, points=np.maximum(bar.points, [left + 60, 0]))
    assert not list(section_checks(PlacedTruss(Member(case), truss), [short], {2: 100.0}))
    count = len(truss.nodes)
    braced = replace(
        truss,
        nodes=np.vstack([truss.nodes, [[left, 300], [left + 100, 300]]]),
        node_ids=(*truss.node_ids, "P", "Q"),
        members=np.vstack([truss.members, [count, count + 1]]),
        forces=np.column_stack([truss.forces, np.full(len(truss.forces), 1e4)]),
    )
    (check,) = section_checks(PlacedTruss(Member(case), braced), [short], {2: 100.0})
    assert check.capacity == 0


def test_two_ties_side_by_side_share_one_group_with_the_steel_of_both(caged):
    """A short span rests on the tie of a long one, 25 mm above it."""
    nodes = {"M": [1800, 100], "D": [1000, 125], "E": [2600, 125], "F": [1800, 900]}
    result = caged(
        support=[
            {"at": [x, 0], "plate": 300, "fix": fix}
            for x, fix in ((400, "xy"), (3200, "y"), (1000, "y"), (2600, "y"))
        ],
        load=[
            {"at": [1800, 1600], "plate": 500, "force": [0, -400]},
            {"at": [1800, 900], "plate": 300, "force": [0, -300], "inside": True},
        ],
        truss={"nodes": nodes, "members": ["A-C", "B-C", "A-M", "M-B", "D-F", "E-F", "D-E"]},
    )
    (run,) = result.runs
    long, short = result.tie(2), result.tie(6)
    assert set(run.members) == {2, 3, 6} and run.area >= long.required + short.required
    assert long.required <= long.provided <= run.area - short.required
