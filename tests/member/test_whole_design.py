"""Designs with sections and patterns, against the same members described the long way."""

import itertools
from functools import partial

import numpy as np
import pytest

import eso
from eso.case.tables.existing import OwnTruss
from eso.design.existing import with_steel
from eso.member.given_truss import with_truss

DAPPED = [[0, 400], [350, 400], [350, 0]]


@pytest.fixture
def beam(beam):
    """On a coarse mesh, for speed."""
    return partial(beam, optimise={"element_size": 50})


def tie_force(truss, axis, station, window):
    """The sum of the ties along an axis that cross a station, within a window across them."""
    ends = truss.nodes[truss.members]
    along, across = ends[..., axis], ends[..., 1 - axis].mean(axis=1)
    crossing = (along.min(axis=1) < station) & (station < along.max(axis=1))
    parallel = np.ptp(along, axis=1) > 0.99 * truss.lengths
    return truss.tension[crossing & parallel & (window[0] < across) & (across < window[1])].sum()


def test_a_piece_cut_from_a_beam_has_the_main_ties_of_the_whole(beam):
    """A dapped beam with 600 kN in the middle, and its left end cut 2 m from the bearing."""
    mirrored = [[6300 - x, y] for x, y in reversed(DAPPED)]
    whole = beam(
        geometry={
            "thickness": 400,
            "outline": {"points": [*DAPPED, *mirrored, [6300, 900], [0, 900]]},
        },
        support=[
            {"at": [x, 400], "plate": 200, "fix": fix} for x, fix in ((150, "xy"), (6150, "y"))
        ],
        load=[{"at": [3150, 900], "plate": 400, "force": [0, -600]}],
    )
    piece = beam(
        geometry={
            "thickness": 400,
            "outline": {"points": [*DAPPED, [2150, 0], [2150, 900], [0, 900]]},
        },
        support=None,
        load=[
            {"at": [150, 400], "plate": 200, "force": [0, 300]},
            {"from": [2150, 0], "to": [2150, 900], "force": [0, -300], "moment": 600},
        ],
    )
    results = [eso.run(case) for case in (whole, piece)]
    assert [result.status for result in results] == ["pass", "pass"]
    nib, hanger, chord = (0, 300, (400, 650)), (1, 300, (350, 700)), (0, 1950, (0, 300))
    for tie in (nib, hanger, chord):
        in_whole, in_piece = (tie_force(result.design.truss, *tie) for result in results)
        assert in_whole > 100e3 and in_piece == pytest.approx(in_whole, rel=0.1)


def test_the_bars_of_a_stepped_beam_cross_each_cut_at_its_tension_face(beam):
    """So the shallow part's bars lap with those of the deep part, and stirrups hold the lap."""
    outline = [[0, 0], [1800, 0], [1800, 400], [3200, 400], [3200, 1000], [0, 1000]]
    cuts = [
        {"from": [0, 0], "to": [0, 1000], "moment": -200},
        {"from": [3200, 400], "to": [3200, 1000], "moment": 200},
    ]
    geometry = {"thickness": 350, "outline": {"points": outline}}
    result = eso.run(beam(geometry=geometry, support=None, load=cuts))
    truss = result.design.truss
    assert result.status == "pass"
    assert tie_force(truss, 0, 200, (0, 250)) == pytest.approx(200e6 / 850, rel=0.1)
    assert tie_force(truss, 0, 200, (250, 1000)) == 0 < tie_force(truss, 1, 300, (900, 1800))


def test_the_cage_of_a_patterned_beam_carries_each_pattern_written_out(beam):
    spans = {
        "geometry": {"thickness": 300, "outline": {"x": [0, 7200], "y": [0, 1600]}},
        "support": [
            {"at": [x, 0], "plate": 500, "fix": fix}
            for x, fix in ((300, "xy"), (3600, "y"), (6900, "y"))
        ],
    }

    def loads(force, **keys):
        return [{"at": [x, 1600], "plate": 400, "force": [0, -force], **keys} for x in (1900, 5300)]

    dead, live = loads(300, case="dead"), loads(250, case="live")
    patterned = beam(
        **spans,
        load=dead + loads(250, case="live", pattern=True),
        combinations={"U": {"dead": 1.2, "live": 1.6}},
    )
    result = eso.run(patterned)
    assert result.status == "pass" and len(patterned.combination_names) == 4
    built = with_steel(patterned, result.design)
    truss = with_truss(patterned, result.design.truss).truss
    given = {"bars": built.bars, "web": built.web}
    given["truss"] = OwnTruss(nodes=truss.nodes, members=truss.members)
    for left, right in itertools.product((0, 1.6), repeat=2):
        factored = [
            load | {"force": [0, factor * load["force"][1]], "case": None}
            for load, factor in zip(dead + live, (1.2, 1.2, left, right), strict=True)
            if factor
        ]
        one = beam(**spans, load=factored).model_copy(update=given)
        assert eso.assess(one).capacity.ok


def test_run_counts_the_bars_that_are_decided_and_adds_what_is_missing(beam):
    def new_main_steel(area):
        points = [[60, 90], [3540, 90]]
        bar = {"points": points, "area": area, "diameter": 20, "anchored": True}
        load = [{"at": [1800, 1600], "plate": 400, "force": [0, -900]}]
        result = eso.run(beam(load=load, bar=[bar] if area else None))
        assert result.status == "pass"
        low = [b for b in result.design.cage if b.role == "main" and b.points[:, 1].min() < 400]
        return sum(b.count * b.area for b in low if not b.given)

    alone = new_main_steel(0)
    assert 0 < new_main_steel(628) < alone - 300
    assert new_main_steel(1885) == 0


def test_a_tie_shorter_than_the_cover_takes_nothing_from_a_bar_that_only_crosses_it(beam):
    nodes = {"A": [400, 100], "B": [3200, 100], "C": [1800, 1500], "D": [1000, 100]}
    nodes["E"] = [1060, 100]
    truss = {"nodes": nodes, "members": ["A-D", "D-E", "E-B", "A-C", "B-C"]}
    upright = {"points": [[2000, 70], [2000, 1530]], "area": 982, "diameter": 25}
    areas = [
        [tie.provided for tie in eso.check(beam(truss=truss, bar=bars)).design.ties]
        for bars in (None, [upright])
    ]
    assert areas[0] == areas[1]
