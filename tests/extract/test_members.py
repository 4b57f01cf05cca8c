"""From a case to its truss, for each kind of member and load."""

import numpy as np
import pytest
import shapely

import eso
from benchmarks.invariance import DESCRIPTIONS, tie_work
from benchmarks.members import KINDS, member

DUCT = {"centre": [2500, 700], "diameter": 500}


def plate(x, force, case=None, y=1600):
    return {"at": [x, y], "plate": 300, "force": force} | ({"case": case} if case else {})


@pytest.mark.parametrize("seed", range(len(KINDS) - 1))
def test_a_random_member_of_each_kind_is_sound(seed, sound):
    data = member(seed)
    size = np.ptp(data["geometry"]["outline"]["points"], axis=0).min() / 25
    truss = sound(eso.run(eso.build_case(data | {"optimise": {"element_size": float(size)}})))
    assert len(truss.members) <= 60


def test_a_lopsided_member_gives_the_same_truss_in_a_mirror(beam):
    case = beam(openings=[DUCT])
    assert tie_work(DESCRIPTIONS["mirrored"](case)) == pytest.approx(tie_work(case), rel=0.03)


@pytest.mark.parametrize("slip", [0.01, 0.1, 2.0])
def test_a_member_that_is_nearly_symmetric_balances_its_own_numbers(beam, sound, slip):
    truss = sound(eso.run(beam(load=[plate(2000 + slip, [slip / 100, -600])])))
    assert len(truss.members) == 3


def test_self_weight_is_shared_among_the_nodes_about_its_centroid(beam, sound):
    truss = sound(eso.run(beam(openings=[DUCT], concrete={"fc": 35, "unit_weight": 25})))
    parts = [load for load in truss.loads if load.source < 0]
    weights = np.array([-part.force[0, 1] for part in parts])
    hole = np.pi * 250**2
    assert weights.sum() == pytest.approx(25e-6 * 300 * (6.4e6 - hole), rel=1e-3)
    centroid = weights @ truss.nodes[[part.node for part in parts], 0] / weights.sum()
    assert centroid == pytest.approx((6.4e6 * 2000 - hole * 2500) / (6.4e6 - hole), abs=0.5)


def test_a_continuous_beam_keeps_its_elastic_reactions_and_a_tie_over_the_support(beam, sound):
    supports = [
        {"at": [x, 0], "plate": plate, "fix": fix}
        for x, plate, fix in ((250, 300, "xy"), (4500, 600, "y"), (8750, 300, "y"))
    ]
    loads = [{"from": [0, 1600], "to": [9000, 1600], "intensity": [0, -150]}]
    result = eso.run(beam(length=9000, support=supports, load=loads))
    truss = sound(result)
    reactions = np.bincount(
        [part.source for part in truss.reactions], [part.force[0, 1] for part in truss.reactions]
    )
    assert reactions == pytest.approx(result.evolution.elastic.reactions[0, :, 1], rel=0.1)
    ties = truss.nodes[truss.members[truss.tension > 0]]
    assert any(a[0] <= 4500 <= b[0] and min(a[1], b[1]) > 1200 for a, b in ties)


def test_every_span_keeps_a_bottom_tie(beam, sound):
    places = (250, 3650, 7850, 11250)
    supports = [{"at": [x, 0], "plate": 400, "fix": "xy" if x == 250 else "y"} for x in places]
    loads = [{"from": [0, 1600], "to": [11500, 1600], "intensity": [0, -120]}]
    truss = sound(eso.run(beam(length=11500, support=supports, load=loads)))
    ties = truss.nodes[truss.members[truss.tension > 0]]
    for x in np.convolve(places, [0.5, 0.5], "valid"):
        assert any(a[0] <= x <= b[0] and max(a[1], b[1]) < 500 for a, b in ties)


def test_a_member_may_be_a_strut_in_one_combination_and_a_tie_in_another(beam, sound):
    loads = [plate(1500, [0, -400], "down"), plate(1500, [0, 300], "up")]
    held = [
        {"at": [x, 0], "plate": 300, "fix": fix, "anchored": True}
        for x, fix in ((250, "xy"), (3750, "y"))
    ]
    combinations = {"down": {"down": 1}, "up": {"up": 1}}
    free = {"ties": "any"}
    truss = sound(eso.run(beam(support=held, load=loads, combinations=combinations, extract=free)))
    assert ((truss.tension > 0) & (truss.compression > 0)).any()


def test_loads_in_two_directions_on_one_plate_each_keep_their_line(beam, sound):
    loads = [plate(1500, [0, -300], "dead"), plate(1500, [80, -150], "live")]
    combinations = {"D": {"dead": 1.4}, "D+L": {"dead": 1.2, "live": 1.6}}
    truss = sound(eso.run(beam(load=loads, combinations=combinations)))
    assert len({load.node for load in truss.loads}) == 2


@pytest.mark.parametrize("place", [(1500, 1600), (3750, 0)], ids=["load", "roller"])
def test_a_sideways_force_on_a_pressed_plate_gets_a_node_on_the_face(beam, sound, place):
    loads = [plate(1500, [0, -600]), plate(place[0], [50, 0], y=place[1])]
    truss = sound(eso.run(beam(load=loads)))
    assert truss.nodes[truss.loads[1].node] == pytest.approx(place, abs=1e-3)


def test_a_force_along_a_bare_face_keeps_its_line(beam, sound):
    truss = sound(eso.run(beam(load=[plate(1500, [0, -600]), plate(2500, [100, 0])])))
    right = sum(part.force[0, 1] for part in truss.reactions if part.source == 1)
    assert right == pytest.approx((600e3 * 1250 + 100e3 * 1600) / 3500)


def test_a_bearing_that_lifts_fails_unless_it_is_anchored(beam, sound):
    def overhung(anchored):
        back = {"at": [250, 0], "plate": 300, "fix": "xy", "anchored": anchored}
        front = {"at": [2500, 0], "plate": 400, "fix": "y"}
        return eso.run(beam(support=[back, front], load=[plate(3700, [0, -300])]))

    loose = overhung(False)
    assert loose.status == "fail"
    assert "lifts off" in " ".join(loose.reasons)
    assert sound(overhung(True)).reactions[0].force[0, 1] == pytest.approx(-300e3 * 1200 / 2250)


def test_orthogonal_ties_are_square_and_their_cost_is_reported(beam, sound):
    opening = [{"x": [600, 1300], "y": [350, 900]}]
    result = eso.run(beam(openings=opening, extract={"ties": "orthogonal"}))
    truss = sound(result)
    spans = np.diff(truss.nodes[truss.members[truss.tension > 0]], axis=1)[:, 0]
    assert abs(spans).min(axis=1).max() < 1e-3
    free = tie_work(beam(openings=opening, extract={"ties": "any"}))
    assert result.extraction.free_tie_work == pytest.approx(free, rel=0.1)
    assert free < truss.tie_work


def test_the_truss_keeps_out_of_a_region_that_is_kept_empty(beam, sound):
    region = {"shape": {"x": [700, 1200], "y": [600, 1000]}, "keep": "empty"}
    settings = {"element_size": 80, "region": [region]}
    truss = sound(eso.run(beam(optimise=settings, concrete={"fc": 35, "unit_weight": 25})))
    lines = shapely.MultiLineString(list(truss.nodes[truss.members]))
    assert not lines.intersects(shapely.box(700, 600, 1200, 1000))


def test_a_runner_up_can_be_picked(beam, sound):
    candidates = eso.run(beam(openings=[DUCT], extract={"ties": "any"})).extraction.candidates
    second = sound(eso.run(beam(openings=[DUCT], extract={"ties": "any", "candidate": 2})))
    assert np.array_equal(second.nodes, candidates[1].truss.nodes)
    with pytest.raises(eso.InputError, match="no candidate 99"):
        eso.run(beam(extract={"candidate": 99}))


def test_a_path_is_not_a_case():
    with pytest.raises(TypeError, match="load_case"):
        eso.run("O-0.3-16.toml")
