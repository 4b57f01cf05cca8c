"""Given trusses under sections, patterns and loads inside, and in thinner regions."""

import pytest

import eso

WEB = {"vertical": 0.003, "horizontal": 0.003}


def cut_piece(bar, **tables):
    """1000 of a beam in pure bending, with chords 500 apart."""
    return eso.build_case(
        {
            "geometry": {"thickness": 300, "outline": {"x": [0, 1000], "y": [0, 700]}},
            "concrete": {"fc": 30},
            "steel": {"fy": 420},
            "load": [
                {"from": [x, 0], "to": [x, 700], "moment": moment, "case": "live"}
                for x, moment in ((0, -100), (1000, 100))
            ],
            "bar": [bar],
            "truss": {
                "nodes": {"A": [100, 100], "B": [900, 100], "C": [100, 600], "D": [900, 600]},
                "members": ["A-B", "C-D"],
            },
        }
        | tables
    )


def test_a_piece_between_two_sections_carries_its_bars_couple(bar):
    result = eso.assess(cut_piece(bar(0, 1000)))
    assert result.capacity.load_factor == pytest.approx(1000 * 420 * 500 / 100e6, rel=1e-3)
    assert any("lapped or anchored beyond" in warning for warning in result.warnings)


def test_a_bar_that_stops_short_of_the_section_takes_no_moment_from_it(bar):
    assert eso.assess(cut_piece(bar(80, 920))).status == "no-model"


def test_opposite_moments_are_not_taken_for_one_pattern_of_load(bar):
    combinations = {"sagging": {"live": 1.5}, "hogging": {"live": -1}}
    result = eso.assess(cut_piece(bar(0, 1000), combinations=combinations))
    assert result.status == "no-model" and "hogging" in result.capacity.reason


def test_each_pattern_is_rated_once(beam, bar, triangle):
    loads = [
        {"at": [1800, 1600], "plate": 500, "force": [0, force], "case": name, "pattern": comes}
        for name, force, comes in (("dead", -1000, False), ("wind", 400, True))
    ]
    combinations = {"both": {"dead": 1, "wind": 1}}
    case = beam(load=loads, combinations=combinations, bar=[bar()], truss=triangle())
    nominal = eso.assess(case).capacity.nominal
    assert nominal.combination == "both without load 2"
    assert nominal.load_factor == pytest.approx(420 / 500, rel=1e-3)


@pytest.mark.parametrize("thickness", [300, 200])
def test_a_hanger_of_web_steel_has_the_thickness_that_it_runs_through(
    beam, bar, triangle, thickness
):
    geometry = {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, 1600]}}
    geometry["region"] = [{"shape": {"x": [0, 3600], "y": [600, 900]}, "thickness": thickness}]
    truss = triangle("C-D", D=[1800, 400])
    load = [{"at": [1800, 400], "plate": 400, "force": [0, -100], "inside": True}]
    case = beam(geometry=geometry, load=load, bar=[bar(area=3000)], web=WEB, truss=truss)
    nominal = eso.assess(case).capacity.nominal
    # As in a design, its band reaches halfway along the struts, which run 1400 to each side.
    assert nominal.load_factor * 100e3 == pytest.approx(0.003 * thickness * 1400 * 420, rel=1e-3)


@pytest.mark.parametrize(("web", "complies"), [(WEB, True), (WEB | {"horizontal": 0.001}, False)])
def test_a_strong_member_is_told_where_its_detailing_falls_short(
    beam, bar, triangle, web, complies
):
    result = eso.assess(beam(bar=[bar(area=2500)], web=web, truss=triangle()))
    assert result.status == "pass"
    assert all(check.ok for check in result.capacity.detailing) == complies
    told = [warning for warning in result.warnings if "does not comply" in warning]
    assert len(told) == (not complies) and all("minimum horizontal steel" in w for w in told)
