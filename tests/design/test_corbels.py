"""Corbels, and bars that cross a held edge."""

import pytest


@pytest.fixture(scope="module")
def corbel(designed):
    """A load 200 mm from the face of a column that is held along its foot."""

    def build(pull):
        outline = [[0, 0], [500, 0], [500, 500], [850, 700], [850, 1000], [500, 1000]]
        return designed(
            geometry={
                "outline": {"x": None, "y": None, "points": [*outline, [500, 1300], [0, 1300]]}
            },
            support=[{"from": [0, 0], "to": [500, 0], "fix": "xy"}],
            load=[{"at": [700, 1000], "plate": 150, "force": [pull, -100]}],
            truss={
                "nodes": {
                    "A": [70, 80],
                    "B": [430, 80],
                    "C": [700 + 0.7 * pull, 930],
                    "D": [70, 930],
                    "E": [430, 520],
                },
                "members": ["C-D", "C-E", "D-E", "D-A", "E-B", "E-A"],
            },
        )

    return build


def test_a_corbel_gets_its_least_steel_and_a_warning_if_nothing_pulls(corbel, find):
    bare, pulled = corbel(0), corbel(20)
    least = 0.04 * 30 / 420 * 300 * 0.9 * 500
    assert bare.ok and pulled.ok
    assert find(bare, "tie C-D, minimum corbel steel").demand == pytest.approx(least, rel=1e-4)
    assert find(bare, "load 1, stirrups of its corbel").demand == pytest.approx(least / 2, rel=1e-4)
    assert any("no horizontal pull" in line and "20 kN" in line for line in bare.warnings)
    assert not any("horizontal pull" in line for line in pulled.warnings)


def test_a_tie_that_pulls_on_a_held_edge_carries_on_into_the_support(corbel):
    (end,) = (a for run in corbel(0).runs for a in run.anchorages if a.kind == "starter")
    assert end.end == pytest.approx([70, -end.required])


def test_a_pull_on_a_held_edge_is_checked_against_the_bars_that_cross_it(corbel, find):
    """Moments about B: 100 kN × 270 mm over 360 mm."""
    check = find(corbel(0), "support 1, bars across it")
    assert check.ok and check.demand == pytest.approx(75e3)


def test_a_tie_that_misses_the_held_edge_fails(designed):
    """The tie from A leans so far that its force would leave by the side of the wall."""
    result = designed(
        support=[{"from": [0, 0], "to": [3600, 0], "fix": "xy"}],
        load=[{"at": [3600, 1400], "plate": 300, "force": [100, 0]}],
        truss={
            "nodes": {"A": [80, 100], "B": [3400, 100], "C": [3400, 1400]},
            "members": ["A-C", "B-C"],
        },
    )
    assert [check.name for check in result.failures] == ["support 1, reaction through the edge"]


def test_the_main_bars_of_a_corbel_stay_straight_to_the_edge_of_its_plate(corbel):
    result = corbel(20)
    (end,) = (a for run in result.runs for a in run.anchorages if a.node == 2)
    assert end.end[0] >= 700 + 150 / 2
