"""Outlines of cells, axes, lettering and the placing of labels."""

import itertools

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib import font_manager, textpath

from eso.report.draw import cells, paint
from eso.report.draw.axes import axis_over, round_ticks
from eso.report.draw.labels import Labeller
from eso.report.draw.lettering import shortened, text_width, wrapped
from eso.report.draw.scene import END, START, Scene, Text, rectangle, wash
from eso.report.figures.stress import steel_demand
from eso.report.formatting import factor, minus, ratio

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)


def winding(rings, x, y):
    """Upright sides to the right of the point, counted by their direction."""
    sides = [(a, b) for ring in rings for a, b in zip(ring, np.roll(ring, -1, 0), strict=True)]
    return sum(np.sign(b[1] - a[1]) for a, b in sides if a[0] > x and (a[1] < y) != (b[1] < y))


@quick
@given(arrays(bool, (4, 5)))
def test_outline_encloses_exactly_the_solid_cells(solid):
    xs, ys = np.array([0, 1, 3, 4, 8, 9.0]), np.array([-2, 0, 1, 5, 6.0])
    rings = cells.outline(xs, ys, solid)
    for row, column in np.ndindex(solid.shape):
        assert winding(rings, xs[column] + 0.5, ys[row] + 0.5) == solid[row, column]


@quick
@given(st.floats(-1e7, 1e7), st.floats(1e-3, 1e6), st.floats(30, 500))
def test_ticks_say_where_they_stand(low, span, length):
    axis = axis_over("x", [low, low + span, np.nan], length)
    assert axis.start <= low + 1e-5 * span and axis.end >= low + span - 1e-5 * span
    for ticks in (axis.ticks, round_ticks(low, low + span, length)):
        for value, text in ticks:
            assert float(text.replace("−", "-")) == pytest.approx(value, abs=1e-4 * span)


@pytest.mark.parametrize("values", [[], [0.0], [3.0, 3.0], [np.nan], [-2.0], [np.inf, 1.0]])
def test_an_axis_without_a_range_still_has_a_length(values):
    axis = axis_over("x", values, 200)
    assert axis.end > axis.start and len(axis.ticks) >= 2


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("text", ["−1234.5", "T12: 4 Ø16", "Wall under pattern loading", "WWW"])
def test_the_room_kept_for_text_is_enough_in_the_widest_font(text, bold):
    font = font_manager.FontProperties(family=["DejaVu Sans"], weight=700 if bold else 400, size=10)
    real = textpath.text_to_path.get_text_width_height_descent(text, font, False)[0]
    assert real <= text_width(text, 10, bold) * 1.02 < 1.2 * real


def test_a_long_name_keeps_both_its_ends():
    short = shortened("wall " + "x" * 300 + " y=125", 100)
    assert short.startswith("wall") and short.endswith("y=125") and text_width(short) <= 100


def test_labels_never_overlap_however_crowded():
    scene, random = Scene(120), np.random.default_rng(1)
    labeller = Labeller(scene, 0, 120)
    lines = random.uniform(40, 70, (60, 2, 2))
    labeller.avoid(list(lines))
    for start, end in lines:
        labeller.beside_line(Text(0, 0, "−1234"), start, end)
    boxes = [shapely.Polygon(text.corners()) for text in scene.texts]
    assert len(boxes) == 60
    assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))
    assert all(box.bounds[0] >= 0 and box.bounds[2] <= 120 for box in boxes)


@pytest.mark.parametrize("angle", [0, 35, 90, -60])
@pytest.mark.parametrize("anchor", [START, 0.5, END])
def test_painted_text_lies_in_the_room_kept_for_it(angle, anchor):
    text = Text(50, 50, "1234.5", anchor, 10, angle=angle)
    rows, columns = np.nonzero(
        np.asarray(paint.picture(Scene(100, 100, texts=[text]), 144))[..., 0] < 128
    )
    assert len(rows) > 100
    assert shapely.contains_xy(shapely.Polygon(text.corners(0.5)), columns / 2, rows / 2).all()


def test_a_ring_that_runs_backwards_is_painted_as_a_hole():
    scene = Scene(30, 20)
    scene.area([rectangle(0, 0, 20, 10), rectangle(5, 2, 15, 8)[::-1]], wash("#000000"))
    pixels = np.asarray(paint.picture(scene, 72))[..., 0]
    assert (pixels[5, 2], pixels[5, 10], pixels[15, 2]) == (0, 255, 255)


def test_a_character_that_the_usual_font_lacks_is_taken_from_another():
    script_a = "\U0001d49c"  # in the STIX fonts that come with Matplotlib
    family = paint._font(script_a, 10, False, "").get_family()[-1]
    file = font_manager.findfont(font_manager.FontProperties(family=[family]))
    assert family not in paint.FONTS and "LastResort" not in file


@pytest.mark.parametrize(
    ("stress", "steel"),
    [
        ((3, 0, 0), (3, 0)),  # a tie
        ((0, 0, -2), (2, 2)),  # pure shear
        ((-8, 0, 2), (0, 0.5)),  # shear under compression: τ² / |σx|
        ((1, -8, 2), (1.5, 0)),
        ((-4, -4, 3), (0, 0)),  # compression both ways
    ],
)
def test_steel_demand_matches_hand_values(stress, steel):
    assert steel_demand(np.array(stress, float)) == pytest.approx(steel)


@quick
@given(arrays(float, 3, elements=st.floats(-20, 20, allow_subnormal=False)))
def test_the_steel_demanded_leaves_no_tension_in_the_concrete(stress):
    x, y = stress[:2] - steel_demand(stress)
    assert np.linalg.eigvalsh([[x, stress[2]], [stress[2], y]]).max() < 1e-9


def test_rounding_never_hides_a_failure():
    assert (ratio(1.0004, ok=False), ratio(0.9996), ratio(np.inf, False)) == ("1.0004", "1.00", "∞")
    assert (factor(0.9996), factor(1.004)) == ("0.99", "1.00")


def test_only_negative_numbers_take_a_minus_sign():
    assert minus("strut 1-2: (-3, 1e-05)") == "strut 1-2: (−3, 1e-05)"


def test_a_number_is_never_parted_from_its_unit():
    assert wrapped("links at 40 mm. 2 inner", text_width("links at 40 m")) == [
        "links at",
        "40 mm. 2",
        "inner",
    ]
