"""Every figure of every kind of result, in both widths and in each format."""

import re
import xml.etree.ElementTree as xml
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

from eso.case.bundled import bundled_cases
from eso.case.read import build_case, load_case
from eso.member.model import Member
from eso.reinforcement.shapes import turns
from eso.report.draw.palette import COMPRESSION, FAILED, TENSION
from eso.report.draw.save import save
from eso.report.draw.scene import Text
from eso.report.figures.actions import draw_loads, given_loads
from eso.report.figures.catalogue import Figures
from eso.report.figures.member import member
from eso.report.figures.nodes import node_sketches
from eso.report.figures.reinforcement import KEYS
from eso.report.figures.topology import stages
from eso.report.figures.truss import ONCE, label_sparingly, lines_of_action
from eso.report.figures.view import View
from eso.report.formatting import NOT_PASSED
from eso.report.options import DOUBLE, SINGLE, Options
from eso.report.plate import sheets, write_plates
from eso.report.preview import write_preview
from eso.report.sized import sized_trusses
from eso.report.sweep import sweep_plot

KINDS = ["beam16", "checked", "failed", "no_model", "assessed", "simulated", "gave_up", "hostile"]


def words(scene):
    return [text.text for text in scene.texts]


def assert_legible(scene):
    left, top, right, bottom = scene.bounds()
    assert left > -0.6 and top > -0.6 and right < scene.width + 0.6 and bottom < scene.height + 0.6
    assert min(text.size for text in scene.texts) >= 6
    boxes = shapely.polygons([text.corners(-0.05) for text in scene.texts])
    pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
    assert [(scene.texts[a].text, scene.texts[b].text) for a, b in pairs if a < b] == []


@pytest.mark.parametrize("width", [SINGLE, DOUBLE])
@pytest.mark.parametrize("kind", KINDS)
def test_no_label_overlaps_another_or_leaves_the_figure(kind, width, request):
    figures = Figures(request.getfixturevalue(kind), Options(width=width))
    for name in figures.names:
        assert figures.for_file(name).width == width
        assert_legible(figures.for_file(name))


def test_every_bundled_member_is_drawn_legibly():
    for path in bundled_cases():
        assert_legible(member(load_case(path), Options(width=SINGLE)))


def test_the_truss_shows_the_forces_of_statics_in_the_cases_units(checked):
    # Each support takes half of 1.6 × 250 kip, under a strut that rises 58 in over 80.
    shown = words(Figures(checked, Options())["truss"])
    assert shown.count(f"−{200 * np.hypot(58, 80) / 58:.0f}") == 2
    assert {f"+{200 * 80 / 58:.0f}", "400 kip", "200 kip", "x (in)", "y (in)"} <= set(shown)
    light = words(Figures(checked, Options(combination=0))["truss"])
    assert {f"+{125 * 80 / 58:.0f}", "250 kip", "125 kip"} <= set(light)


def test_ties_are_solid_and_struts_dashed(checked):
    shapes = Figures(checked, Options())["truss"].shapes
    pens = {shape.link.tip.split(":")[0]: shape.pen for shape in shapes if shape.link}
    assert pens["Tie A-C"].stroke == TENSION and not pens["Tie A-C"].dash
    assert pens["Strut A-B"].stroke == COMPRESSION and pens["Strut A-B"].dash


def test_a_member_that_changes_sign_shows_both_forces(checked):
    truss = replace(checked.design.truss, forces=checked.design.truss.forces * [[-1], [1]])
    reversing = replace(checked, design=replace(checked.design, truss=truss))
    assert {"+276 / −172", "Strut and tie"} <= set(words(Figures(reversing, Options())["truss"]))


def test_struts_are_drawn_to_scale_and_red_only_where_they_fail(checked, failed):
    def prism(result):
        shapes = Figures(result, Options())["utilisation"].shapes
        return next(s for s in shapes if s.closed and s.link and s.link.target == "design-member-0")

    corners = prism(checked).lines[0]
    length, width = np.hypot(*np.diff(corners, axis=0).T)[:2]
    design = checked.design
    assert width / length == pytest.approx(design.width(0) / design.truss.lengths[0])
    assert prism(checked).pen.fill != FAILED == prism(failed).pen.fill


def test_a_figure_of_a_design_that_does_not_pass_says_so(checked, failed):
    for name in ("truss", "utilisation", "reinforcement"):
        assert NOT_PASSED in words(Figures(failed, Options()).for_file(name))
        assert NOT_PASSED not in words(Figures(checked, Options()).for_file(name))


def test_a_reaction_is_drawn_from_its_node_to_its_plate_along_its_line(checked):
    truss = checked.design.truss
    load, left, right = np.array(lines_of_action(Member(checked.case), truss)) / 25.4
    assert load == pytest.approx(np.array([(100, 65), (100, 72)]))
    assert np.array([left[1], right[1]]) == pytest.approx(np.array([(20, 0), (180, 0)]))
    leaning = replace(truss.reactions[0], force=np.array([(1.0, 2.0), (2.0, 4.0)]))
    (line,) = lines_of_action(Member(checked.case), replace(truss, loads=(), reactions=(leaning,)))
    assert line[1] / 25.4 == pytest.approx([20 - 7 / 2, 0])


def test_a_crowded_truss_is_labelled_once_only_if_its_forces_are_symmetric(checked):
    xs = np.linspace(20, 180, 21) * 25.4
    nodes = np.array([(x, 600 + 500 * (i % 2)) for i, x in enumerate(xs)])
    members = np.array([(i, i + step) for step in (1, 2) for i in range(21 - step)])
    truss = replace(checked.design.truss, nodes=nodes, members=members)
    from_middle = abs(members.mean(axis=1) - 10)

    def labels(values):
        view = View(checked.case, SINGLE, SINGLE)
        view.labels.avoid(list(view.at(nodes[members])))
        texts = [Text(0, 0, f"{value:.2f}") for value in values]
        remark = label_sparingly(view, truss, texts, values)
        return remark, sorted(words(view.scene))

    remark, shown = labels(from_middle)
    assert ONCE in remark and len(set(shown)) == len(shown)
    remark, shown = labels(from_middle + (np.arange(len(members)) == 0))
    assert ONCE not in remark and f"label {len(members) - len(shown)} of the members" in remark
    assert f"{from_middle.max() + 1:.2f}" in shown  # the largest force is never left out


def test_a_test_load_is_compared_only_with_the_steel_that_the_case_gives(simulated, checked):
    tested = replace(simulated, case=simulated.case.model_copy(update={"test_load": 1e6}))
    tested = replace(tested, case=tested.case.model_copy(update={"combinations": None}))

    def has_test(result):
        return any(
            text.startswith("Test") for text in words(Figures(result, Options())["response"])
        )

    assert has_test(tested) and not has_test(replace(tested, design=checked.design))


@pytest.mark.parametrize("name", ["reinforcement", "overview"])
def test_bars_that_run_on_beyond_the_member_stay_in_the_figure(name, checked, optimised):
    cage = [replace(bar, points=bar.points - (2000, 0)) for bar in checked.design.cage]
    design = replace(checked.design, cage=tuple(cage))
    result = replace(checked, design=design, evolution=optimised.evolution)
    assert_legible(Figures(result, Options())[name])


def test_the_reinforcement_figure_draws_every_bar_and_names_the_main_ones(checked):
    scene, cage = Figures(checked, Options())["reinforcement"], checked.design.cage
    for role in {bar.role for bar in cage} - {"cross"}:
        drawn = next(shape for shape in scene.shapes if shape.pen is KEYS[role].pen)
        assert len(drawn.lines) == sum(bar.role == role for bar in cage)
    named = {text.split(":")[0] for text in words(scene)}
    assert {bar.mark for bar in cage if bar.role == "main"} <= named


def test_a_node_sketch_derives_the_width_of_its_strut(checked):
    rows = node_sketches(checked.case, sized_trusses(checked)[0], DOUBLE)
    for row in rows:
        assert_legible(row)
    angle = np.arctan2(58, 80)  # of the strut on a 16 in plate, whose node is 7 in deep
    width = 16 * np.sin(angle) + 2 * 7 * np.cos(angle)
    assert {"16", "d = 7", f"w = {width:.4g}"} <= set(words(rows[0]))
    assert f"A-B: w = 16 sin 35.9° + 2 × 7 cos 35.9° = {width:.4g} in" in words(rows[0])


def test_sections_springs_regions_and_inside_loads_are_drawn_and_named():
    region = {"shape": {"x": [0, 500], "y": [0, 900]}, "thickness": 600}
    data = {
        "geometry": {
            "thickness": 300,
            "outline": {"x": [0, 3000], "y": [0, 900]},
            "region": [region],
        },
        "concrete": {"fc": 30},
        "support": [
            {"at": [250, 0], "plate": 200, "fix": "xy"},
            {"at": [2500, 0], "plate": 200, "fix": "y", "stiffness": 400},
        ],
        "load": [
            {"from": [3000, 0], "to": [3000, 900], "force": [60, -300], "moment": 120},
            {"at": [1500, 200], "plate": 300, "force": [0, -500], "inside": True, "pattern": True},
        ],
    }
    case = build_case(data)
    scene = member(case, Options())
    assert_legible(scene)
    named = {"60 kN", "300 kN", "120 kN·m", "patterned: 500 kN", "spring in y, 400 kN/mm"}
    assert named | {"t = 300 mm", "t = 600 mm"} <= set(words(scene))

    view = View(case, DOUBLE, DOUBLE)
    draw_loads(view, [action for action in given_loads(case) if action.turn])
    arc = max((shape.lines[0] for shape in view.scene.shapes), key=len)
    assert (turns(view.in_member(arc)) > 0).all()  # anticlockwise


def test_the_strip_shows_the_usual_stages_and_the_optimum(beam16):
    evolution = beam16.evolution
    removed = 1 - evolution.volume_fraction[stages(evolution)]
    assert removed[:3] == pytest.approx([0.4, 0.5, 0.6], abs=0.005)
    assert stages(evolution)[3] == evolution.optimum


def test_a_solver_that_gave_up_is_never_drawn_as_a_peak(simulated, gave_up):
    assert any(text.startswith("Peak") for text in words(Figures(simulated, Options())["response"]))
    figures = Figures(gave_up, Options())
    for name in ("response", "cracks"):
        text = " ".join(words(figures[name]))
        assert "no peak" in text and "Peak" not in text and "At the peak" not in text


def test_each_format_has_the_asked_width_and_keeps_a_hostile_name_as_text(hostile, tmp_path):
    name = hostile.case.name
    scene = Figures(hostile, Options(width=SINGLE)).for_file("truss")
    png, pdf, svg = save(scene, tmp_path, "truss", name, ["png", "pdf", "svg"])
    with Image.open(png) as image:
        assert image.width == round(88 / 25.4 * 300) and image.info["Title"] == name
    page = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf.read_bytes())
    assert float(page[1]) == pytest.approx(SINGLE) and b"/Type3" not in pdf.read_bytes()
    texts = [element.text for element in xml.parse(svg).iterfind(".//{*}text")]
    assert name in texts and "=<i>&$" in texts

    first = [path.read_bytes() for path in (png, pdf, svg)]
    assert first == [
        p.read_bytes() for p in save(scene, tmp_path, "b", name, ["png", "pdf", "svg"])
    ]


def test_control_characters_in_a_name_leave_valid_xml(checked, tmp_path):
    result = replace(checked, case=checked.case.model_copy(update={"name": "a\x00\x1b\n\ud800b"}))
    scene = Figures(result, Options()).for_file("member")
    (svg,) = save(scene, tmp_path, "member", result.case.name, ["svg"])
    assert xml.parse(svg).find("{*}title").text == "a b"


def test_the_preview_shows_the_mesh(optimised, tmp_path):
    mesh = optimised.evolution
    (path,) = write_preview(optimised.case, tmp_path, mesh.xs, mesh.ys, mesh.initial, ["svg"])
    assert f"{mesh.elements:,} elements" in path.read_text("utf-8")


def test_plates_take_sixteen_cases_each_and_say_which_did_not_pass(
    failed, no_model, hostile, tmp_path
):
    (sheet,) = sheets([("a", failed), ("b", no_model), (hostile.case.name, hostile)])
    assert_legible(sheet)
    text = " ".join(words(sheet))
    assert "fails" in text and "no truss" in text and hostile.case.name in text
    paths = write_plates(((str(i), failed) for i in range(17)), tmp_path, ["svg"])
    assert [path.name for path in paths] == ["plate.svg", "plate-2.svg"]


@pytest.mark.parametrize(
    "series",
    [
        {"": [(1, 2.0), (2, None), (3, 2.5)]},
        {"eso": [(100_000.5, 1e-9), (100_001, 2e-9)], "$beso": [(100_000.5, None)]},
        {"": [(f"a long name of a category {i}", float(i)) for i in range(40)]},
        {str(i): [(True, 1.0), (False, 1.0)] for i in range(40)},
        {"": [(1, None)]},
    ],
)
def test_any_sweep_is_legible(series):
    assert_legible(sweep_plot("geometry.openings.0.x" * 9, "steel (kg)", series))


def test_a_sweep_breaks_its_line_at_a_missing_value():
    scene = sweep_plot("x", "y", {"": [(5, 1), (1, 2.0), (2, 1.0), (3, None), (4, 2.5)]})
    (curve,) = (shape for shape in scene.shapes if shape.pen.width == 1.0)
    assert [len(line) for line in curve.lines] == [2, 2]
    assert "No value for 1 of the 5 cases." in words(scene)
