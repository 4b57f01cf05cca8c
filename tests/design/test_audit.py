"""A sound truss is spoilt in one way at a time, and the audit must name that fault."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import eso.checks
from eso.case.read import build_case
from eso.case.tables.actions import Load
from eso.case.write import case_data
from eso.checks.joints import PlacedTruss
from eso.design.run import design
from eso.member.model import Member
from eso.reinforcement.warnings import mechanism_warnings
from extract.truss import NodalForce, Truss


def faults(case, truss):
    result = design(case, truss)
    assert result.ok == (not result.remedies)
    return [check.name for check in result.failures]


def moved(truss, step, node=slice(None)):
    nodes = truss.nodes.copy()
    nodes[node] += step
    return replace(truss, nodes=nodes)


def scaled(truss, factor):
    loads, reactions = (
        tuple(replace(part, force=factor * part.force) for part in parts)
        for parts in (truss.loads, truss.reactions)
    )
    return replace(truss, forces=factor * truss.forces, loads=loads, reactions=reactions)


def test_a_force_that_is_slightly_wrong(beam):
    case, truss = beam()
    found = faults(case, replace(truss, forces=truss.forces * [1, 1, 0.9999]))
    assert sorted(found) == ["node A, balance", "node B, balance"]


@pytest.mark.parametrize("factor", [0.0, 0.99, -1.0])
def test_a_load_that_is_not_carried_in_full(beam, factor):
    case, truss = beam()
    assert "load 1, applied in full" in faults(case, scaled(truss, factor))


def test_self_weight_that_is_left_out(beam):
    heavy, _ = beam(concrete={"unit_weight": 24})
    assert faults(heavy, beam()[1]) == ["self-weight, applied in full"]


def test_a_truss_beside_its_loads(beam):
    case, truss = beam()
    found = faults(case, moved(truss, [5.0, 0.0]))
    assert sorted(found) == [f"{s}, line of action" for s in ("load 1", "support 1", "support 2")]


def test_a_reaction_where_the_support_is_free(beam):
    case, truss = beam()
    arch = [
        NodalForce(part.node, part.source, part.force + [[sign * 500e3, 0.0]])
        for part, sign in zip(truss.reactions, (1, -1), strict=True)
    ]
    untied = replace(truss, forces=truss.forces * [1, 1, 0], reactions=tuple(arch))
    assert "support 2, reacts only where held" in faults(case, untied)


def test_a_node_far_from_its_plate(beam):
    taller = {"outline": {"y": [0, 2400]}}
    case, _ = beam(
        geometry=taller,
        load=[{"at": [1800, 2400], "plate": 500, "force": [0, -1000]}],
        truss={"nodes": {"C": [1800, 2300]}},
    )
    assert faults(case, beam()[1]) == ["load 1, node at its bearing"]


def test_a_line_load_in_one_lump(beam):
    case, truss = beam()
    line = Load(start=(0, 1600), end=(3600, 1600), intensity=(0, -1000 / 3.6))
    assert faults(case.model_copy(update={"loads": (line,)}), truss) == ["load 1, lumping"]


def test_a_flat_strut(beam):
    case, truss = beam(
        geometry={"outline": {"x": [0, 3600], "y": [0, 800]}},
        load=[{"at": [1800, 800], "plate": 500, "force": [0, -300]}],
        truss={"nodes": {"C": [1800, 700]}},
    )
    assert [name.split(" of ")[0] for name in faults(case, truss)] == [
        "node A, angle",
        "node B, angle",
    ]


@pytest.mark.parametrize("opening", [{"x": [1600, 2000], "y": [y, 400]} for y in (60, 120)])
def test_a_tie_through_or_beside_an_opening(beam, opening):
    case, truss = beam(geometry={"openings": [opening]})
    assert "tie A-B, cover and room for its bars" in faults(case, truss)


def test_struts_that_cross(beam):
    loads = [{"at": [x, 1600], "plate": 300, "force": [0, -100]} for x in (1400, 2200)]
    case, truss = beam(
        load=loads,
        truss={
            "nodes": {"C": [1400, 1500], "D": [2200, 1500]},
            "members": ["A-D", "B-C", "C-D", "A-B"],
        },
    )
    assert "strut A-D, crossing strut B-C" in faults(case, truss)


def test_two_struts_in_the_same_concrete(beam):
    case, truss = beam()
    doubled = Truss(
        truss.nodes,
        np.vstack([truss.members, truss.members[0, ::-1]]),
        np.hstack([truss.forces * [0.5, 1, 1], truss.forces[:, :1] / 2]),
        truss.loads,
        truss.reactions,
        truss.node_ids,
    )
    assert faults(case, doubled) == ["strut A-C, overlap with strut C-A"]


@pytest.mark.parametrize("anchored", [False, True])
def test_a_bearing_that_lifts_off_is_named(designed, anchored):
    """An overhang of half the span pulls the far bearing up with half its load."""
    result = designed(
        support=[
            {"at": [400, 0], "plate": 400, "fix": "xy", "anchored": anchored},
            {"at": [2200, 0], "plate": 400, "fix": "y"},
        ],
        load=[{"at": [3100, 1600], "plate": 400, "force": [0, -200]}],
        truss={"nodes": {"B": [2200, 100], "C": [3100, 1500]}},
    )
    assert result.ok == anchored
    said = result.warnings if anchored else result.remedies
    assert any("upport 1" in line and "100 kN" in line for line in said)


def _plate(x, case):
    return {"at": [x, 1600], "plate": 300, "force": [0, -300], "case": case}


@pytest.mark.parametrize(
    ("loads", "combinations", "warned"),
    [
        ([_plate(1200, "a"), _plate(2400, "b")], [{"a": 1, "b": 1}, {"a": 0.5, "b": 0.5}], True),
        ([_plate(1200, "a"), _plate(2400, "b")], [{"a": 1}, {"b": 1}], False),
        ([_plate(1200, "dead"), _plate(2400, "b")], [{"dead": 1.2, "b": 1.6}], True),
        ([_plate(1200, "dead"), _plate(2400, "b")], [{"dead": 1.4}, {"dead": 1, "b": 1}], False),
        ([_plate(1200, "dead"), _plate(2400, "dead")], [{"dead": 1}], False),
        ([_plate(1800, "dead"), _plate(1800, "b")], [{"dead": 1, "b": 1}], False),
        (
            [_plate(x, case) for x in (1200, 2400) for case in ("dead", "live")],
            [{"dead": 1.4}, {"dead": 1.2, "live": 1.6}],
            True,
        ),
        (
            [{"from": [0, 1600], "to": [3600, 1600], "intensity": [0, -9], "case": "a"}],
            [{"a": 1}],
            True,
        ),
    ],
)
def test_a_mechanism_is_warned_of_unless_its_live_loads_are_patterned(
    beam, loads, combinations, warned
):
    case, truss = beam()
    changed = {"load": loads, "combinations": {f"c{i}": c for i, c in enumerate(combinations)}}
    member = Member(build_case(case_data(case) | changed))
    for mechanism in (True, False):
        frame = PlacedTruss(member, replace(truss, mechanism=mechanism))
        assert bool(mechanism_warnings(frame)) == (warned and mechanism)


def test_a_mechanism_that_balances_passes(beam):
    case, truss = beam()
    assert design(case, replace(truss, mechanism=True)).ok


def test_the_checks_share_only_plain_data_with_the_search():
    sources = Path(eso.checks.__file__).parent.rglob("*.py")
    imported = {
        found
        for source in sources
        for found in re.findall(r"(?:from|import) (extract\S*)", source.read_text("utf-8"))
    }
    assert imported == {"extract.truss", "extract.limits"}


def test_a_plate_that_would_slide_is_warned_of(designed):
    leaning = designed(
        load=[{"at": [1750, 1600], "plate": 500, "force": [200, -400]}],
    )
    assert any("load 1 carries 200 kN along the face" in line for line in leaning.warnings)
    assert not designed().warnings


def test_the_thickness_and_strength_offered_are_the_least_that_pass(designed):
    heavy = [{"at": [1800, 1600], "plate": 500, "force": [0, -2200]}]
    roomy = {"nodes": {"A": [400, 130], "B": [3200, 130]}}
    advice = designed(load=heavy, truss=roomy).remedies[-1]
    thickness = float(re.search(r"thickness of (\d+) mm", advice)[1])
    strength = float(re.search(r"fc = (\d+) MPa", advice)[1])
    for less, passes in ((0, True), (1, False)):
        thicker = designed(load=heavy, truss=roomy, geometry={"thickness": thickness - 10 * less})
        stronger = designed(load=heavy, truss=roomy, concrete={"fc": strength - less})
        assert (thicker.ok, stronger.ok) == (passes, passes)


def test_a_change_that_mends_only_the_concrete_says_what_is_left(designed):
    heavy = [{"at": [1800, 1600], "plate": 500, "force": [0, -2200]}]
    result = designed(load=heavy, design={"web_spacing": 400})
    assert "but then still fails: web, spacing of vertical bars" in result.remedies[-1]


def test_a_thickness_is_offered_for_a_member_with_its_own_weight(designed):
    heavy = [{"at": [1800, 1600], "plate": 500, "force": [0, -2200]}]
    advice = designed(load=heavy, concrete={"unit_weight": 25}).remedies[-1]
    assert re.match(r"This truss passes every check with a thickness of .* added weight", advice)


def test_a_failure_says_where_it_is(designed):
    result = designed(truss={"nodes": {"C": [1800, 1575]}})
    assert result.governing.name == "node C, inner face (CCC)"
    assert "(1800, 1575)" in result.remedies[0]


@pytest.mark.parametrize(("depth", "ok"), [(0, True), (100, True), (250, False)])
def test_a_reaction_must_reach_its_held_edge(designed, find, depth, ok):
    # The strut's line falls 1400 mm in (1800 - depth), from a node 100 mm above the corner.
    nodes = {"A": [depth, 100], "B": [depth, 1500]}
    made = designed(
        support=[{"from": [0, 0], "to": [0, 1600], "fix": "xy"}],
        truss={"nodes": nodes, "members": [["A", "C"], ["B", "C"]]},
    )
    check = find(made, "support 1, reaction through the edge")
    assert check.demand == pytest.approx(700 + depth * 1400 / (1800 - depth), rel=1e-4)
    assert check.ok == ok
