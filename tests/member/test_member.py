"""One description of bearings, symmetry and weight, which every stage and message shares."""

import re

import numpy as np
import pytest

import eso
from eso.member.model import Member
from eso.member.self_weight import lever_rule_shares, tributary_shares


def triangle(apex):
    return {
        "nodes": {"A": [400, 100], "B": [3200, 100], "C": apex},
        "members": ["A-B", "A-C", "B-C"],
    }


def audit_failures(result):
    return [c for c in result.design.checks if c.subject == "load 1" and not c.ok]


def test_a_case_for_the_optimiser_alone_has_a_member(beam):
    load = {"at": [1800, 1600], "width": 100, "force": [0, -1]}
    member = Member(beam(concrete={"E": 1}, steel=None, load=[load]))
    assert member.loads[0].normal == pytest.approx([0, -1])
    assert member.loads[0].max_node_depth == pytest.approx(320)
    assert member.symmetry.axis == 1800


def test_mirrored_struts_of_a_pitched_beam_are_used_equally(beam):
    outline = {"points": [[0, 0], [3600, 0], [3600, 1450], [1800, 1600], [0, 1450]]}
    case = beam(geometry={"thickness": 300, "outline": outline}, truss=triangle([1800, 1500]))
    assert Member(case).loads[0].normal == pytest.approx([0, -1])
    checks = [check for check in eso.check(case).design.checks if check.group == "strength"]
    left, right = (sorted(c.utilisation for c in checks if c.members == (m,)) for m in (1, 2))
    assert left and left == pytest.approx(right, rel=1e-9)


@pytest.mark.parametrize("height", [1600, 1666.68])
def test_a_node_at_the_suggested_depth_passes_the_audit(beam, height):
    tables = {
        "geometry": {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, height]}},
        "load": [{"at": [1800, height], "plate": 250, "force": [0, -500]}],
    }
    with pytest.raises(eso.InputError) as caught:
        eso.check(beam(**tables, truss=triangle([1800, height - 395])))
    depth = float(re.search(r"within ([\d.]+) mm", caught.value.problems[0].remedy)[1])
    assert depth == pytest.approx(0.2 * height, abs=0.1)
    assert not audit_failures(eso.check(beam(**tables, truss=triangle([1800, height - depth]))))


@pytest.mark.parametrize("seed", range(6))
def test_a_node_at_the_suggested_place_passes_the_audit(beam, seed):
    slant, aside, depth = np.random.default_rng(seed).uniform([-0.4, 150, 60], [0.4, 180, 260])
    load = [{"at": [1800, 1600], "plate": 250, "force": [100 * slant, -100]}]
    with pytest.raises(eso.InputError) as caught:
        eso.check(beam(load=load, truss=triangle([1800 + aside, 1600 - depth])))
    (problem,) = caught.value.problems
    assert problem.path == ("truss", "nodes", "C")
    place = [float(n) for n in re.search(r"to \[(.*), (.*)\]", problem.remedy).groups()]
    assert not audit_failures(eso.check(beam(load=load, truss=triangle(place))))


def test_each_combination_knows_its_mirror_image(beam):
    loads = [
        {"at": [x, 1600], "plate": 250, "force": [0, -500], "case": name}
        for x, name in ((1200, "left"), (2400, "right"))
    ]
    factors = [(1, 0), (0, 1), (1, 1), (1, 2)]
    combinations = {f"{a}{b}": {"left": a, "right": b} for a, b in factors}
    symmetry = Member(beam(load=loads, combinations=combinations)).symmetry
    assert symmetry.images == (1, 0, 2, None) and not symmetry.of_envelope


def test_the_weight_is_shared_by_area_and_by_the_lever_rule(beam):
    member = Member(beam())
    assert tributary_shares(member, np.array([[0, 800], [1800, 800]])) == pytest.approx(
        [0.25, 0.75]
    )
    assert lever_rule_shares(member, np.array([0.0, 2400])) == pytest.approx([0.25, 0.75])
