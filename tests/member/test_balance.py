"""Members that are not held, patterned loads, regions, and the same keys in US units."""

import itertools
import tomllib

import numpy as np
import pytest
import shapely

import eso
from eso.case.quantity import read_quantity
from eso.case.read import build_case
from eso.case.write import case_toml
from eso.member.model import Member
from eso.optimise.governing import governing_combinations
from eso.optimise.run import elastic_field
from eso.optimise.structure import whole_structure

BEARING = {"at": [400, 0], "plate": 300, "force": [0, 250]}
CUT = {"from": [3600, 0], "to": [3600, 1600], "force": [0, -250], "moment": 800}


@pytest.mark.parametrize(
    ("change", "residual"),
    [
        ({"moment": -800}, "0 kN in x, 0 kN in y, -1600 kN·m anticlockwise about [3600, 800]"),
        ({"force": [30, -200]}, "30 kN in x, 50 kN in y, 0 kN·m anticlockwise"),
    ],
)
def test_loads_that_do_not_balance_are_refused_with_their_residual(beam, change, residual):
    with pytest.raises(eso.InputError, match="There are none, and the loads do not") as caught:
        beam(support=None, load=[BEARING, CUT | change])
    assert residual in caught.value.problems[0].text


def test_the_weight_counts_in_the_balance(beam):
    concrete, weight = {"fc": 30, "unit_weight": 25}, 25 * 3.6 * 1.6 * 0.3
    with pytest.raises(eso.InputError, match="with the self-weight.* -43.2 kN in y"):
        beam(support=None, concrete=concrete, load=[BEARING, CUT])
    cut = CUT | {"force": [0, weight - 250], "moment": 800 - 1.8 * weight}
    assert not beam(support=None, concrete=concrete, load=[BEARING, cut]).notes


def test_a_roller_leaves_a_moment_about_itself(beam):
    roller = [{"at": [400, 0], "plate": 300, "fix": "y"}]
    with pytest.raises(eso.InputError, match=r"leave 0 kN in x, -100 kN·m .* about \[400, 0\]"):
        beam(support=roller, load=[CUT | {"moment": 700}])


def test_a_moment_that_was_rounded_changes_no_force(beam):
    member = Member(beam(support=None, load=[BEARING, CUT | {"moment": 801}]))
    assert member.moments[1, 0] == pytest.approx(800e6)
    assert member.factored[1, 0] == pytest.approx([0, -250e3], abs=0.01)


def test_two_plates_that_press_against_each_other_need_no_support(beam):
    plates = [{"at": [1800, y], "plate": 300, "force": [0, f]} for y, f in ((0, 500), (1600, -500))]
    assert not Member(beam(support=None, load=plates)).is_held


def girders(count, **keys):
    places = np.linspace(200, 3400, count)
    return [{"at": [x, 1600], "plate": 100, "force": [0, -100], **keys} for x in places]


def test_patterns_are_every_choice_of_the_loads_wherever_their_case_acts(beam):
    loads = girders(1, case="dead") + girders(3, case="live", pattern=True)
    case = beam(load=loads, combinations="code")
    factors = Member(case).factored[..., 1].T / -100e3
    expected = [(1.4, 0, 0, 0), *((1.2, *on) for on in itertools.product((1.6, 0), repeat=3))]
    assert sorted(map(tuple, factors.round(9))) == sorted(expected)
    assert case.combination_names[1:3] == ("1.2D+1.6L", "1.2D+1.6L without load 2")
    written = build_case(tomllib.loads(case_toml(case.written_out())))
    assert not written.has_patterns and np.array_equal(
        Member(written).actions, Member(case).actions
    )


def test_equal_loads_come_and_go_apart_and_no_pattern_is_empty(beam):
    load = girders(3, pattern=True)[1]
    assert (Member(beam(load=[load, load])).factored[..., 1] / -100e3).T.tolist() == [
        [1, 1],
        [0, 1],
        [1, 0],
    ]


@pytest.mark.parametrize(("count", "words"), [(9, "make 512 combinations"), (400, "a billion")])
def test_too_many_patterns_are_refused(beam, count, words):
    with pytest.raises(eso.InputError, match=f"{words}.* the limit is 300"):
        beam(load=girders(count, pattern=True))


def test_a_few_patterns_govern(beam):
    """The loads in the span bend it one way, and those on the overhangs the other."""
    supports = [{"at": [x, 0], "plate": 300, "fix": f} for x, f in ((1000, "xy"), (2600, "y"))]
    case = beam(load=girders(6, pattern=True), support=supports, optimise={"element_size": 100})
    field, volumes = elastic_field(case), whole_structure(case).volumes
    chosen = governing_combinations(field, volumes)
    tension = np.maximum(field.principal[0], 0) * volumes
    assert len(chosen) <= 13 and len(tension) == 63
    assert tension[chosen].max(axis=0).sum() >= 0.97 * tension.max(axis=0).sum()
    assert Member(case).symmetry.of_envelope


def test_the_later_region_holds_and_rounding_leaves_no_sliver(beam):
    regions = [
        {"shape": {"x": [-100, 4000], "y": [1400, 1599.5]}, "thickness": 900},
        {"shape": {"x": [0, 600], "y": [0, 1600]}, "thickness": 500},
    ]
    outline = {"x": [0, 3600], "y": [0, 1600]}
    member = Member(beam(geometry={"thickness": 300, "outline": outline, "region": regions}))
    points = np.array([[300, 1500], [1800, 1600], [600, 800], [1800, 1700]])
    assert member.thickness_at(points).tolist() == [500, 900, 300, 900]
    assert member.minimum_thickness(shapely.box(0, 0, 600.2, 1000)) == 500
    assert member.minimum_thickness(shapely.LineString([(300, 100), (700, 1500)])) == 300
    assert [bearing.width for bearing in (*member.loads, *member.supports)] == [900, 500, 300]
    assert member.symmetry is None


def test_a_plate_is_not_confined_by_a_flange_that_ends_above_its_spread(beam):
    def confinement(depth):
        flange = [{"shape": {"x": [0, 3600], "y": [1600 - depth, 1600]}, "thickness": 600}]
        geometry = {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, 1600]}, "region": flange}
        load = [{"at": [1800, 1600], "plate": 300, "width": 300, "force": [0, -500]}]
        return Member(beam(geometry=geometry, load=load)).loads[0].confinement

    assert (confinement(400), confinement(100)) == pytest.approx((2, 1))


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        *((text, "moment", 450) for text in ("450 kNm", "450 kN·m", "0.45 MN-m", "450e6 N*mm")),
        *((text, "moment", 135.5818) for text in ("100 kip-ft", "100 ft-kips", "1200 k-in")),
        ("10 tm", "moment", 98.0665),
        ("400 MN/m", "stiffness", 400),
        ("1000 kip/in", "stiffness", 175.1268),
    ],
)
def test_units_of_moment_and_stiffness(text, dimension, si):
    assert read_quantity(text, dimension, "SI") == pytest.approx(si, rel=1e-6)


def test_the_keys_in_us_units_are_read_and_written_back():
    text = """
        units = "US"
        project = { name = "Pier 4", job = "24.10", date = 2026-03-01 }
        concrete = { fc = 4 }
        support = [{ from = [0, 0], to = [120, 0], fix = "xy", stiffness = 2000 }]
        load = [
          { from = [48, 60], to = [72, 60], force = [0, -200], moment = 100, pattern = true },
          { at = [30, 20], plate = 12, force = [0, -50], inside = true },
        ]
        bar = [{ points = [[50, 3], [50, 60]], area = 2, tied = true }]
        [geometry]
        thickness = 20
        outline = { x = [0, 120], y = [0, 60] }
        region = [{ shape = { x = [48, 72], y = [0, 60] }, thickness = 24 }]
    """
    case = build_case(tomllib.loads(text))
    member = Member(case)
    assert member.moments[0] == pytest.approx([135.5818e6, 0], rel=1e-6)
    assert member.supports[0].stiffness == pytest.approx(350.2537e3, rel=1e-6)
    assert member.loads[0].width == pytest.approx(609.6) and case.project.date == "2026-03-01"
    assert build_case(tomllib.loads(case_toml(case))) == case
