"""A given truss under sections, springs and loads inside or along a face, against statics."""

import numpy as np
import pytest

import eso
from eso.member.elastic import elastic_reactions
from eso.member.given_truss import own_truss, with_truss
from eso.member.model import Member
from extract.statics import out_of_balance

PIECE = [
    {"at": [400, 0], "plate": 300, "force": [0, 250]},
    {"from": [3600, 0], "to": [3600, 1600], "force": [0, -250], "moment": 800},
]
PANELS = {
    "nodes": {
        **{"A": [400, 100], "B": [1900, 100], "C": [3500, 100]},
        **{"D": [1900, 1500], "E": [3500, 1500]},
    },
    "members": ["A-B", "B-C", "A-D", "D-E", "B-D", "B-E"],
}


def forces(truss, row=0):
    return dict(zip(truss.member_ids, truss.forces[row] / 1e3, strict=True))


def resultant(truss, source, centre, row=0):
    """In kN and kN m."""
    parts = [
        (truss.nodes[p.node] - centre, p.force[row]) for p in truss.loads if p.source == source
    ]
    moment = sum(arm[0] * force[1] - arm[1] * force[0] for arm, force in parts)
    return [*sum(force for _, force in parts) / 1e3, moment / 1e6]


def test_the_chords_at_a_cut_are_those_of_the_method_of_sections(beam):
    truss = own_truss(beam(support=None, load=PIECE, truss=PANELS))
    assert forces(truss)["B-C"] == pytest.approx(250 * 3100 / 1400)
    assert forces(truss)["D-E"] == pytest.approx(-250 * 1500 / 1400)
    assert forces(truss)["B-D"] == pytest.approx(250)
    assert resultant(truss, 1, [3600, 800]) == pytest.approx([0, -250, 800], abs=1e-6)


def test_one_bearing_and_a_section_need_no_other_support(beam):
    roller = [{"at": [400, 0], "plate": 300, "fix": "y"}]
    truss = own_truss(beam(support=roller, load=PIECE[1:], truss=PANELS))
    assert truss.reactions[0].force[0] == pytest.approx([0, 250e3])


def test_rounded_section_forces_and_nodes_are_brought_into_balance(beam):
    loads = [PIECE[0] | {"force": [0, 250.4]}, PIECE[1]]
    table = PANELS | {"nodes": PANELS["nodes"] | {"A": [400.5, 100]}}
    case = beam(support=None, load=loads, truss=table)
    assert "taken for rounding" in case.notes[0]
    truss = own_truss(case)
    assert np.abs(out_of_balance(truss)).max() < 0.1
    assert resultant(truss, 1, [3600, 800]) == pytest.approx([0, -250.4, 801.2], abs=0.1)


def test_a_section_needs_a_lever_arm(beam):
    table = {"nodes": {"A": [400, 100], "C": [3500, 100]}, "members": ["A-C"]}
    with pytest.raises(eso.InputError, match="Node C alone cannot take load 2.* two nodes"):
        own_truss(beam(support=None, load=PIECE, truss=table))


@pytest.fixture
def pile_cap(beam):
    column = {"at": [1800, 1600], "plate": 600}
    return beam(
        load=[
            column | {"force": [0, -1000], "case": "axial"},
            column | {"moment": 280, "case": "wind"},
        ],
        combinations={"still": {"axial": 1}, "gust": {"axial": 1, "wind": 1}},
        truss={
            "nodes": {"A": [400, 100], "B": [3200, 100], "C": [1600, 1450], "D": [2000, 1450]},
            "members": ["A-B", "A-C", "C-D", "B-D", "A-D"],
        },
    )


def test_a_moment_on_a_plate_is_a_push_and_a_pull(pile_cap):
    truss = own_truss(pile_cap)
    reactions = np.array([part.force[:, 1] for part in truss.reactions]) / 1e3
    assert reactions == pytest.approx(np.array([[500, 600], [500, 400]]))
    couple = np.array([part.force for part in truss.loads if part.source == 1]) / 1e3
    assert couple[:, 1] == pytest.approx(np.array([[0, -700], [0, 700]]), abs=1e-6)
    assert couple[:, 0] == pytest.approx(0, abs=1e-6)


def test_a_truss_with_sections_is_written_and_read_back(pile_cap):
    truss = own_truss(pile_cap)
    assert own_truss(with_truss(pile_cap, truss)).forces == pytest.approx(truss.forces, abs=0.1)


def test_a_load_inside_hangs_from_a_tie(beam):
    load = [{"at": [1800, 200], "plate": 400, "force": [0, -600], "inside": True}]
    table = {
        "nodes": {"A": [400, 100], "B": [3200, 100], "C": [1800, 1500], "D": [1800, 100]},
        "members": ["A-D", "D-B", "A-C", "B-C", "C-D"],
    }
    found = forces(own_truss(beam(load=load, truss=table)))
    assert (found["C-D"], found["A-D"]) == pytest.approx((600, 300))


def test_a_load_along_a_face_keeps_its_line_of_action(beam):
    load = [{"from": [3600, 0], "to": [3600, 1600], "intensity": [0, -100]}]
    table = {
        "nodes": {"A": [400, 100], "B": [3200, 100], "C": [3520, 400], "D": [3520, 1200]},
        "members": ["A-B", "B-C", "C-D", "B-D", "A-D"],
    }
    case = beam(load=load, truss=table)
    truss = own_truss(case)
    assert resultant(truss, 0, [3600, 800]) == pytest.approx([0, -160, 0], abs=1e-6)
    assert truss.reactions[1].force[0, 1] == pytest.approx(160e3 * 3200 / 2800)
    assert own_truss(with_truss(case, truss)).forces == pytest.approx(truss.forces)


@pytest.mark.parametrize("stiffness", [50, 5000])
def test_a_redundant_truss_on_springs_takes_the_elastic_reactions(beam, stiffness):
    supports = [
        {"at": [400, 0], "plate": 300, "fix": "xy"},
        {"at": [1800, 0], "plate": 300, "fix": "y", "stiffness": stiffness},
        {"at": [3200, 0], "plate": 300, "fix": "y"},
    ]
    table = {
        "nodes": {"A": [400, 100], "B": [1800, 100], "C": [3200, 100], "D": [1800, 1500]},
        "members": ["A-B", "B-C", "A-D", "B-D", "C-D"],
    }
    case = beam(support=supports, truss=table, optimise={"element_size": 100})
    found = [part.force[0, 1] for part in own_truss(case).reactions]
    assert found == pytest.approx(elastic_reactions(Member(case))[0, :, 1])
    assert (found[1] < 25e3) == (stiffness == 50)


def test_web_shear_is_hung_up_to_its_node_alike_on_both_sides(beam):
    """Each web brings 500 kN/m down a face 1649 mm long, and its node is 1450 mm up."""
    outline = [[400, 0], [3200, 0], [3600, 1600], [0, 1600]]
    webs = [([400, 0], [0, 1600]), ([3200, 0], [3600, 1600])]
    design = eso.check(
        beam(
            geometry={"thickness": 600, "outline": {"points": outline}},
            support=[
                {"at": [x, 0], "plate": 300, "fix": fix} for x, fix in ((1200, "xy"), (2400, "y"))
            ],
            load=[{"from": foot, "to": top, "intensity": [0, -500]} for foot, top in webs],
            truss={
                "nodes": {"A": [200, 1450], "B": [1200, 100], "C": [2400, 100], "D": [3400, 1450]},
                "members": ["A-B", "B-C", "C-D", "A-D"],
            },
        )
    ).design
    assert all(check.ok for check in design.checks if check.group == "audit")
    lifted = 500 * np.hypot(400, 1600) * 1450 / 1600
    upright = [bar for bar in design.cage if np.ptp(bar.points[:, 0]) < 1 and bar.role != "cross"]
    for side in (-1, 1):
        near = [bar for bar in upright if side * (bar.points[0, 0] - 1800) > 1400 - 1600 / 3 - 50]
        assert 0.75 * 420 * sum(bar.count * bar.area for bar in near) > lifted


def pushed_sideways(beam, x, **keys):
    """100 kN along the top leans the pin's reaction: 100 kN across, and 192.86 kN up."""
    nodes = {"A": [x, 100], "B": [3200, 100], "C": [1820, 1500]}
    load = [{"at": [1800, 1600], "plate": 250, "force": [100, -500]}]
    return beam(load=load, truss={"nodes": nodes, "members": ["A-B", "A-C", "B-C"], **keys})


@pytest.mark.parametrize("keys", [{}, {"supports": {"1": {"A": 1}}}])
def test_a_pin_may_have_its_node_on_the_line_of_a_leaning_reaction(beam, keys):
    lifted = 250 - 100 * 1600 / 2800
    case = pushed_sideways(beam, 400 - 100 * 100 / lifted, **keys)
    truss = own_truss(case)
    assert truss.reactions[0].force[0] / 1e3 == pytest.approx([-100, lifted])
    assert own_truss(with_truss(case, truss)).forces == pytest.approx(truss.forces)


def test_a_node_that_is_on_neither_line_of_a_pin_is_refused(beam):
    with pytest.raises(eso.InputError, match="Node A is 30 mm off the line of action of support 1"):
        own_truss(pushed_sideways(beam, 430))


def on_two_nodes(beam, members, push):
    nodes = {"A": [325, 100], "E": [475, 100], "B": [3200, 100], "C": [1800, 1500]}
    nodes["C"][0] += push / 5
    load = [{"at": [1800, 1600], "plate": 250, "force": [push, -500]}]
    return beam(load=load, truss={"nodes": nodes, "members": members})


def test_a_pin_on_two_nodes_has_the_reactions_of_statics(beam):
    case = on_two_nodes(beam, ["A-E", "E-B", "A-C", "E-C", "B-C"], 100)
    truss = own_truss(case)
    first, second, roller = (part.force[0] / 1e3 for part in truss.reactions)
    assert roller[1] == pytest.approx(250 + 100 * 1600 / 2800)
    assert [first[0], second[0]] == pytest.approx([-50, -50])
    assert own_truss(with_truss(case, truss)).forces == pytest.approx(truss.forces)


def test_a_pin_does_not_stand_in_for_the_tie_between_its_nodes(beam):
    with pytest.raises(eso.InputError, match="mechanism"):
        own_truss(on_two_nodes(beam, ["E-B", "A-C", "E-C", "B-C"], 0))
