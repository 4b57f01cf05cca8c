import itertools
import math

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import units
from ezdxf.xclip import XClip

from eso.case import limits
from eso.case.read import build_case
from eso.case.write import case_data

CORNERS = [(0, 0), (6000, 0), (6000, 3000), (0, 3000)]
WINDOW = [(2400, 1000), (3600, 1000), (3600, 2000), (2400, 2000)]
MIRRORED = {"extrusion": (0, 0, -1)}


class Sheet:
    """A drawing that stands in for the wall's typed outline and openings."""

    def __init__(self, wall):
        self.wall = wall
        self.start()

    def start(self, version="R2010"):
        self.document = ezdxf.new(version, units=units.MM)
        self.space = self.document.modelspace()

    def polyline(self, points, layer="0", scale=1):
        points = [(x * scale, y * scale, *rest) for x, y, *rest in points]
        return self.space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": layer})

    def whole(self, outline="0", openings="0", scale=1):
        self.polyline(CORNERS, outline, scale)
        self.polyline(WINDOW, openings, scale)
        self.space.add_circle((900 * scale, 2000 * scale), 150 * scale, {"layer": openings})

    def changes(self, options):
        self.document.saveas(self.wall.path.with_suffix(".dxf"))
        shapes = "\n".join(self.wall.text().splitlines()[5:7])
        return shapes, f'dxf = {{ file = "wall.dxf"{options} }}'

    def read(self, options=""):
        return self.wall.read(*self.changes(options))

    def refusal(self, options=""):
        return self.wall.refusal(*self.changes(options))

    def opening(self):
        self.polyline(CORNERS)
        (shape,) = self.read().geometry.openings
        return shape

    def is_the_typed_wall(self, case):
        typed = self.wall.read().geometry
        return (case.geometry.outline, case.geometry.openings[::-1]) == (
            typed.outline,
            typed.openings,
        )


@pytest.fixture
def sheet(wall):
    return Sheet(wall)


@pytest.mark.parametrize(
    ("unit", "size"), [(units.MM, 1), (units.M, 1000), (units.IN, 25.4), (units.FT, 304.8)]
)
def test_the_drawings_unit_is_honoured(sheet, unit, size):
    sheet.document.units = unit
    sheet.whole(scale=1 / size)
    case = sheet.read()
    assert sheet.is_the_typed_wall(case) and not case.notes


def test_the_case_no_longer_needs_the_drawing(sheet):
    sheet.whole()
    case = sheet.read()
    assert "dxf" not in case_data(case)["geometry"] and build_case(case_data(case)) == case


def test_a_drawing_without_a_unit_is_asked_for_one(sheet):
    sheet.document.units = 0
    sheet.whole(scale=0.1)
    assert "line 6: geometry.dxf.units: The drawing does not say" in sheet.refusal()
    assert sheet.is_the_typed_wall(sheet.read(', units = "cm"'))


def test_version_12_has_no_unit(sheet):
    sheet.start("R12")
    sheet.space.add_polyline2d(CORNERS, close=True)
    assert "does not say what its unit is" in sheet.refusal()
    assert sheet.read(', units = "mm"').region.area == 18e6


def test_a_wrong_unit_in_the_drawing_is_stopped_and_can_be_overridden(sheet):
    sheet.document.units = units.M
    sheet.whole()
    assert "is not plausible for a member's longer side" in sheet.refusal()
    assert "says that it is in m, and is read in mm" in sheet.read(', units = "mm"').notes[0]


def test_loose_lines_with_gaps_in_any_order(sheet):
    for start, end in [
        ((6000, 2999.6), (6000, 0.3)),
        ((0.5, 0), (2000, 0)),
        ((0, 3000), (6000.8, 3000)),
        ((6000, 0), (2000.2, 0)),
        ((0, 0), (0, 3000)),
        ((0, 3000), (0, 0)),
        ((70, 70), (70, 70)),
    ]:
        sheet.space.add_line(start, end)
    case = sheet.read()
    assert case.geometry.outline == sheet.wall.read().geometry.outline
    assert "Left out 2 lines" in case.notes[0] and "gaps of up to 0.89 mm" in case.notes[1]


def test_a_real_gap_is_named(sheet):
    sheet.space.add_lwpolyline([*CORNERS, (0, 20)])
    assert "ends at (0, 0) in the drawing and meets no other; the nearest end is 20 mm" in (
        sheet.refusal()
    )
    assert sheet.read(', gap = "2.5 cm"').region.area == 18e6


ARCH = 1200 * 1000 + math.pi * 600**2 / 2


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_a_bulge(sheet, kind, mirrored):
    s = -1 if mirrored else 1  # a mirrored entity's own x runs the other way
    points = [(s * 2400, 500, 0), (s * 3600, 500, 0), (s * 3600, 1500, s), (s * 2400, 1500, 0)]
    getattr(sheet.space, kind)(points, "xyb", close=True, dxfattribs=MIRRORED if mirrored else {})
    polygon = sheet.opening().polygon
    assert polygon.bounds == (2400, 500, 3600, 2100)
    assert polygon.area == pytest.approx(ARCH, rel=2e-4)


def test_a_mirrored_arc_among_lines(sheet):
    sheet.space.add_lwpolyline([(2400, 1500), (2400, 500), (3600, 500), (3600, 1500)])
    sheet.space.add_arc((-3000, 1500), 600, 0, 180, dxfattribs=MIRRORED)
    assert sheet.opening().polygon.area == pytest.approx(ARCH, rel=2e-4)


def test_two_bulges_make_a_circle(sheet):
    sheet.polyline([(750, 2000, 1), (1050, 2000, 1)])
    assert sheet.opening() == sheet.wall.read().geometry.openings[1]


def test_an_ellipse(sheet):
    sheet.space.add_ellipse((3000, 1500), (0, 600), 0.5)
    polygon = sheet.opening().polygon
    assert polygon.bounds == (2700, 900, 3300, 2100)
    assert polygon.area == pytest.approx(math.pi * 600 * 300, rel=5e-4)


def test_a_spline(sheet):
    sheet.space.add_open_spline([(2400, 1000), (3000, 2800), (3600, 1000)], degree=2)
    sheet.space.add_line((2400, 1000), (3600, 1000))
    assert sheet.opening().polygon.area == pytest.approx(2 / 3 * 1200 * 900, rel=1e-3)  # a parabola


def test_nested_mirrored_and_repeated_blocks(sheet):
    sheet.polyline(CORNERS, "Outline")
    inner = sheet.document.blocks.new("triangle", base_point=(100, 0))
    inner.add_lwpolyline([(100, 0), (400, 0), (100, 200)], close=True)
    sheet.document.blocks.new("outer").add_blockref("triangle", (0, 50), {"yscale": 2})
    placing = {"layer": "Openings", "xscale": -1}
    sheet.space.add_blockref("outer", (2000, 1000), placing).grid((1, 2), (0, 1500))
    first, second = (shape.polygon for shape in sheet.read().geometry.openings)
    assert first.equals(shapely.Polygon([(2000, 1050), (1700, 1050), (2000, 1450)]))
    assert second.bounds == (3200, 1050, 3500, 1450)


def test_a_block_that_holds_itself(sheet):
    sheet.whole()
    sheet.document.blocks.new("loop").add_blockref("loop", (0, 0))
    sheet.space.add_blockref("loop", (0, 0))
    assert "nested over 20 blocks deep" in sheet.refusal()


def test_layers_are_chosen_and_the_rest_is_reported(sheet):
    sheet.whole("S-WALL", "Öffnung")
    sheet.space.add_line((-500, 1500), (6500, 1500), {"layer": "GRID"})
    sheet.space.add_text("W1", dxfattribs={"layer": "S-WALL"})
    assert 'The layers with lines are "GRID", "S-WALL" and "Öffnung"' in sheet.refusal()
    assert 'Did you mean "S-WALL"' in sheet.refusal(', outline = "WALL"')
    assert 'Layer "Öffnung" has lines on the member' in sheet.refusal(', outline = "S-WALL"')
    case = sheet.read(', outline = "s-wall", openings = ["ÖFFNUNG"]')
    assert sheet.is_the_typed_wall(case)
    assert "1 TEXT" in case.notes[0] and '"GRID" (1 LINE)' in case.notes[1]
    assert not sheet.read(', outline = "S-WALL", openings = []').geometry.openings


def test_the_origin_can_be_moved(sheet):
    sheet.whole()
    for entity in sheet.space:
        entity.translate(512e6, 4e6, 30)
    assert sheet.is_the_typed_wall(sheet.read(', origin = ["512000 m", "4000 m"]'))


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda s: s.add_solid(WINDOW), "The SOLID on layer"),
        (lambda s: s.add_blockref("absent", (0, 0)), "external or missing block"),
        (lambda s: s.add_line((0, 0, 0), (100, 0, 900)), "does not lie flat"),
        (lambda s: s.add_circle((9000, 0), 100), "outside the largest shape"),
        (lambda s: s.add_circle((3000, 1500), 100), "within an opening"),
        (lambda s: [s.add_line((50, 50), end) for end in CORNERS], "4 lines meet at (50, 50)"),
        (lambda s: s.add_lwpolyline([(9, 9), (99, 90), (99, 9), (9, 99)], close=True), "crosses"),
    ],
)
def test_what_might_be_an_edge_is_never_dropped(sheet, draw, words):
    sheet.whole()
    draw(sheet.space)
    message = sheet.refusal()
    assert words in message and "\n" not in message, message


def test_another_programs_entity_is_not_dropped(sheet):
    sheet.whole("Outline", "Openings")
    changes, path = sheet.changes(""), sheet.wall.path.with_suffix(".dxf")
    path.write_bytes(path.read_bytes().replace(b"\nCIRCLE", b"\nAEC_OPENING"))
    assert 'The AEC_OPENING on layer "Openings"' in sheet.wall.refusal(*changes)


@pytest.mark.parametrize("layers", [("0", "0"), ("Outline", "Openings")])
def test_the_cross_that_marks_an_opening_is_not_an_edge(sheet, layers):
    sheet.whole(*layers)
    for start, end in (WINDOW[::2], WINDOW[1::2]):
        sheet.space.add_line(start, end, {"layer": layers[1]})
    case = sheet.read()
    assert sheet.is_the_typed_wall(case) and "2 diagonals" in case.notes[0]


def test_a_cross_with_no_shape_round_it_is_refused(sheet):
    sheet.polyline(CORNERS)
    for start, end in (WINDOW[::2], WINDOW[1::2], WINDOW[:2]):
        sheet.space.add_line(start, end)
    assert "meets no other" in sheet.refusal()


def test_a_clipped_block_is_refused(sheet):
    sheet.polyline(CORNERS)
    sheet.document.blocks.new("ducts").add_circle((900, 900), 100)
    XClip(sheet.space.add_blockref("ducts", (0, 0))).set_block_clipping_path([(0, 0), (500, 500)])
    assert "The clipped block on layer" in sheet.refusal()


@pytest.mark.parametrize("version", ["R2000", "R2018"])
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("cp1251", " \r\n"),
        ("utf-8", "\r"),
    ],
)
def test_a_drawing_that_a_text_editor_saved(sheet, version, encoding, line_end):
    sheet.start(version)
    sheet.document.encoding = "cp1251"
    sheet.whole("Стена", "Проёмы")
    changes = sheet.changes(', outline = "Стена", openings = "Проёмы"')
    path = sheet.wall.path.with_suffix(".dxf")
    text = path.read_text(sheet.document.output_encoding)
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert sheet.is_the_typed_wall(sheet.wall.read(*changes))


def test_too_many_entities_are_refused_before_they_are_loaded(sheet, monkeypatch):
    changes = sheet.changes("")
    lines = "  0\nLINE\n" * (limits.DRAWING_ENTITIES + 1)
    sheet.wall.path.with_suffix(".dxf").write_text(f"  0\nSECTION\n  2\nENTITIES\n{lines}")
    monkeypatch.delattr("eso.case.drawing.file.Drawing")
    assert "over 100,000 entities" in sheet.wall.refusal(*changes)


def test_blocks_that_multiply_are_refused_before_they_are_expanded(sheet, monkeypatch):
    for level in range(12):
        block = sheet.document.blocks.new(f"b{level}")
        for x in range(10):
            block.add_blockref(f"b{level + 1}", (x, 0))
    sheet.space.add_blockref("b0", (0, 0))
    monkeypatch.delattr("eso.case.drawing.entities._expanded")
    assert "over 100,000 entities" in sheet.refusal()


def test_a_binary_drawing_by_a_windows_path(sheet, tmp_path):
    sheet.whole()
    (tmp_path / "new 図面").mkdir()
    sheet.document.saveas(tmp_path / "new 図面" / "test.dxf", fmt="bin")
    case = sheet.wall.read(sheet.changes("")[0], r'dxf = ".\new 図面\test.dxf"')
    assert sheet.is_the_typed_wall(case)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda raw: raw[: len(raw) // 2], "cannot be read as DXF"),
        (lambda raw: b"AC1032" + raw, "is a DWG drawing"),
        (None, "was not found"),
    ],
)
def test_a_file_that_is_not_a_whole_drawing(sheet, damage, words):
    sheet.whole()
    changes, path = sheet.changes(""), sheet.wall.path.with_suffix(".dxf")
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    assert words in sheet.wall.refusal(*changes)


def lines(sheet, points, layer="0"):
    for start, end in itertools.pairwise(points):
        sheet.space.add_line(start, end, {"layer": layer})


def hatch(sheet, layer, *boundaries):
    entity = sheet.space.add_hatch(dxfattribs={"layer": layer})
    for points in boundaries:
        entity.paths.add_polyline_path(points)
    return entity


@pytest.mark.parametrize(("count", "diameter"), [(128, 100), (720, 400), (16, 10)])
def test_a_duct_of_facets_shorter_than_the_gap(sheet, count, diameter):
    turns = np.arange(count + 1) % count * math.tau / count
    lines(sheet, (3000, 1500) + diameter / 2 * np.c_[np.cos(turns), np.sin(turns)])
    assert sheet.opening().polygon.area == pytest.approx(
        count / 8 * diameter**2 * math.sin(math.tau / count), rel=1e-3
    )


def test_a_duct_of_arcs_shorter_than_the_gap(sheet):
    for start in range(0, 360, 2):
        sheet.space.add_arc((3000, 1500), 50, start, start + 2)
    assert sheet.opening().diameter == 100


def test_a_duct_narrower_than_the_gap(sheet):
    sheet.polyline(CORNERS)
    sheet.space.add_circle((3000, 1500), 20)
    assert sheet.read(", gap = 50").geometry.openings[0].diameter == 40


@pytest.mark.parametrize(("start", "end"), [(0, 6.28319), (0, 6.2832), (0, 6.283), (1, 7.2832)])
@pytest.mark.parametrize("kind", ["arc", "ellipse"])
def test_a_whole_turn_that_was_rounded(sheet, kind, start, end):
    if kind == "arc":
        sheet.space.add_arc((3000, 1500), 300, math.degrees(start), math.degrees(end))
    else:
        sheet.space.add_ellipse((3000, 1500), (600, 0), 0.25, start, end)
    assert sheet.opening().polygon.area == pytest.approx(math.pi * 300**2, rel=5e-4)


@pytest.mark.parametrize("end", [90, 90.001])
def test_an_arc_that_ends_where_it_starts_is_refused(sheet, end):
    sheet.polyline(CORNERS)
    sheet.space.add_arc((3000, 1500), 300, 90, end)
    assert "may be a whole turn or nothing" in sheet.refusal()


def test_a_hatch_on_the_openings_layer_is_an_opening(sheet):
    sheet.polyline(CORNERS)
    hatch(sheet, "OPENINGS", WINDOW)
    hatch(sheet, "OPENINGS").paths.add_edge_path().add_arc((900, 2000), 150, 0, 360.0003)
    assert sheet.is_the_typed_wall(sheet.read())


def test_hatches_with_curved_edges(sheet):
    sheet.polyline(CORNERS)
    hatch(sheet, "OPENINGS").paths.add_edge_path().add_ellipse((1000, 1500), (0, 600), 0.5)
    path = hatch(sheet, "OPENINGS").paths.add_edge_path()
    path.add_line((3600, 1000), (2400, 1000))
    parabola = [(2400, 1000), (3000, 2800), (3600, 1000)]
    path.add_spline(control_points=parabola, knot_values=[0, 0, 0, 1, 1, 1], degree=2)
    areas = [shape.polygon.area for shape in sheet.read().geometry.openings]
    assert areas == pytest.approx([math.pi * 600 * 300, 2 / 3 * 1200 * 900], rel=1e-3)


@pytest.mark.parametrize("layer", ["0", "SHADING"])
def test_hatches_that_shade_what_is_drawn_change_nothing(sheet, layer):
    sheet.whole()
    left = [(0, 0), (2000, 0), (2000, 3000), (0, 3000)]
    hatch(sheet, layer, left, [(750, 2000, 1), (1050, 2000, 1)])
    right = hatch(sheet, layer, [(2000, 0), *CORNERS[1:3], (2000, 3000)], WINDOW)
    right.paths.add_polyline_path([(5000, 99), (5500, 99), (5500, 300)], flags=8)  # round a label
    assert sheet.is_the_typed_wall(sheet.read())


@pytest.mark.parametrize("outlined", [True, False])
def test_what_the_members_hatch_leaves_clear_is_an_opening(sheet, outlined):
    if outlined:
        sheet.polyline(CORNERS)
    hatch(sheet, "0", CORNERS, WINDOW, [(750, 2000, 1), (1050, 2000, 1)])
    assert sheet.is_the_typed_wall(sheet.read())


@pytest.mark.parametrize(
    ("layer", "boundaries", "words"),
    [
        ("0", [WINDOW], "may be an opening or only shading"),
        ("VOIDS", [WINDOW], 'Layer "VOIDS" has a hatch on the member'),
        ("VOIDS", [CORNERS, WINDOW], 'Layer "VOIDS" has a hatch on the member'),
        ("OPENINGS", [CORNERS, WINDOW], "has an island"),
    ],
)
def test_a_hatch_that_may_be_an_opening_is_refused(sheet, layer, boundaries, words):
    sheet.polyline(CORNERS)
    hatch(sheet, layer, *boundaries)
    assert words in sheet.refusal()


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_what_is_hidden_is_not_read(sheet, hide):
    sheet.polyline(CORNERS, "WALL")
    getattr(sheet.document.layers.add("Superseded"), hide)()
    sheet.polyline(WINDOW, "SUPERSEDED")
    sheet.document.blocks.new("plain").add_circle((900, 900), 100)
    sheet.space.add_blockref("plain", (0, 0), {"layer": "Superseded"})
    sheet.document.blocks.new("own").add_circle((900, 900), 100, {"layer": "WALL"})
    sheet.space.add_blockref("own", (500, 0), {"invisible": 1})
    sheet.space.add_blockref("own", (4000, 0), {"layer": "Superseded"})
    case = sheet.read()
    # A layer that is only turned off hides no more of a block than what is on layer 0 in it.
    shown = [(4900, 900)] if hide == "off" else []
    assert [shape.centre for shape in case.geometry.openings] == shown
    assert "frozen, turned off or invisible" in case.notes[-1]


@pytest.mark.parametrize("options", ["", ', openings = "openings"'])
def test_a_chosen_layer_that_is_hidden_is_refused(sheet, options):
    sheet.whole("Outline", "Openings")
    sheet.document.layers.add("Openings").freeze()
    assert 'Layer "Openings" is frozen' in sheet.refusal(options)
    assert sheet.read(", openings = []").region.area == 18e6


@pytest.mark.parametrize("bottom", [-1000, 0])
def test_a_frame_round_a_solid_wall_is_refused(sheet, bottom):
    sheet.polyline(CORNERS)
    sheet.polyline([(-1000, bottom), (7400, bottom), (7400, 4940), (-1000, 4940)])
    assert "is taken for a frame" in sheet.refusal()


def test_a_wall_that_is_mostly_opening_is_no_frame(sheet):
    sheet.polyline([(500, 400), (5500, 400), (5500, 2600), (500, 2600)])
    assert sheet.opening().polygon.area == 5000 * 2200


@pytest.mark.parametrize(
    ("points", "knots"),
    [(7, range(11)), (7, []), (4, range(8)), (4, range(5)), (4, range(11)), (4, [])],
)
def test_a_periodic_spline_however_its_repeats_are_written(sheet, points, knots):
    spline = sheet.space.add_spline()
    spline.control_points, spline.knots, spline.closed = (WINDOW * 2)[:points], knots, True
    # The uniform cubic on a rectangle encloses 61/90 of it.
    assert sheet.opening().polygon.area == pytest.approx(61 / 90 * 1200 * 1000, rel=1e-3)


@pytest.mark.parametrize("repeated", [0, 1])
def test_a_closed_spline_through_fit_points(sheet, repeated):
    turns = np.arange(12 + repeated) % 12 * math.tau / 12
    sheet.space.add_spline((3000, 1500) + 500 * np.c_[np.cos(turns), np.sin(turns)]).closed = True
    assert sheet.opening().polygon.area == pytest.approx(math.pi * 500**2, rel=2e-3)


def test_an_open_spline_through_fit_points(sheet):
    sheet.space.add_spline([(2400, 1000), (3000, 1600), (3600, 1000)])
    sheet.space.add_spline([(2400, 1000), (3600, 1000)])
    # The natural cubic through three points encloses 5/8 of their box.
    assert sheet.opening().polygon.area == pytest.approx(5 / 8 * 1200 * 600, rel=1e-3)


@pytest.mark.parametrize("layer", ["0", "Openings"])
@pytest.mark.parametrize("foot", [0, 1, -150])
@pytest.mark.parametrize("loose", [False, True])
@pytest.mark.parametrize(("left", "right", "top"), [(2000, 2900, 2100), (700, 5300, 2600)])
def test_a_door_of_three_lines(sheet, layer, foot, loose, left, right, top):
    lines(sheet, [*CORNERS, CORNERS[0]]) if loose else sheet.polyline(CORNERS)
    lines(sheet, [(left, foot), (left, top), (right, top), (right, foot)], layer)
    wall = shapely.Polygon(CORNERS).difference(shapely.box(left, 0, right, top))
    assert sheet.read().region.equals(wall)


def test_lines_that_overlap_overshoot_and_meet_in_a_t(sheet):
    lines(sheet, [(-200, 0), (4000, 0)])
    lines(sheet, [(3000, 0), (6000, 0), (6000, 3300)])
    lines(sheet, [(6000, 3000), (-100, 3000)])
    lines(sheet, [(0, -50), (0, 2999)])
    lines(sheet, [(1000, 3000), (2000, 3000)])
    sheet.space.add_lwpolyline([(2300, 1000), *WINDOW[1:], (2400, 900)])
    sheet.space.add_circle((900, 2000), 150)
    case = sheet.read()
    assert sheet.is_the_typed_wall(case) and any("past a corner: 6" in n for n in case.notes)


@pytest.mark.parametrize("closed", [False, True])
def test_a_polyline_drawn_on_past_its_start(sheet, closed):
    sheet.space.add_lwpolyline([*CORNERS, (0, 0), (2000, 0)], close=closed)
    assert sheet.read().geometry.outline == sheet.wall.read().geometry.outline


def test_a_joint_between_parts_that_are_each_loaded_or_held(sheet):
    sheet.whole()
    lines(sheet, [(0, 500), (6000, 500)])
    assert sheet.is_the_typed_wall(sheet.read())


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0, 2500), (400, 2500), (400, 3000)], "ambiguous"),  # a notch, or a beam's end
        ([(6000, 900), (6400, 900), (6400, 1500), (6000, 1500)], "ambiguous"),  # a nib, or a slab
        ([(100, 0), (100, 900), (500, 900), (500, 0)], "ambiguous"),  # a door over a support
        ([(2000, 0), (2000, 2100), (2900, 2100), (2900, 50)], "meets no other"),
        ([(2000, 0), (2000, 2100)], "meets no other"),
    ],
)
def test_lines_on_the_outline_that_could_mean_two_things(sheet, points, words):
    sheet.polyline(CORNERS)
    lines(sheet, points)
    assert words in sheet.refusal()


@pytest.mark.parametrize("markers", ["", "AcDbEntity", "own", "both"])
@pytest.mark.parametrize("version", ["", "AC1009", "AC1015"])
def test_a_drawing_from_a_simple_exporter(sheet, markers, version):
    def entity(kind, own, layer, data):
        common = "100 AcDbEntity" if markers in ("AcDbEntity", "both") else ""
        return f"0 {kind} {common} 8 {layer} {f'100 {own}' * (markers in ('own', 'both'))} {data}"

    def corners(points):
        return " ".join(f"10 {x} 20 {y}" for x, y in points)

    tags = [
        f"0 SECTION 2 HEADER {f'9 $ACADVER 1 {version}' * bool(version)} 9 $INSUNITS 70 4 0 ENDSEC",
        "0 SECTION 2 ENTITIES",
        entity("LWPOLYLINE", "AcDbPolyline", "Outline", f"90 4 70 1 {corners(CORNERS)}"),
        entity("LWPOLYLINE", "AcDbPolyline", "Openings", f"90 4 70 0 {corners(WINDOW)}"),
        entity("LINE", "AcDbLine", "Openings", "10 2400 20 1000 11 2400 21 2000"),
        entity("ELLIPSE", "AcDbEllipse", "Openings", "10 900 20 2000 11 150 21 0 40 1 42 6.2832"),
        "0 ENDSEC 0 EOF",
    ]
    changes = sheet.changes("")
    sheet.wall.path.with_suffix(".dxf").write_text("\n".join(" ".join(tags).split()))
    assert sheet.is_the_typed_wall(sheet.wall.read(*changes))


def test_version_12_with_a_unit_a_block_and_a_sheet(sheet):
    sheet.start("R12")
    sheet.space.add_polyline2d(CORNERS, close=True)
    sheet.document.blocks.new("HATCH").add_polyline2d(WINDOW, close=True)
    sheet.space.add_blockref("HATCH", (0, 0))
    sheet.document.layout("Layout1").add_circle((900, 900), 100)
    changes, path = sheet.changes(""), sheet.wall.path.with_suffix(".dxf")
    path.write_text(path.read_text().replace("AC1009\n", "AC1009\n9\n$INSUNITS\n70\n4\n"))
    assert sheet.wall.read(*changes).region.area == 18e6 - 1200 * 1000


def test_a_door_just_clear_of_the_base_leaves_no_film_of_concrete(sheet):
    sheet.polyline(CORNERS)
    sheet.polyline([(2000, 0.4), (2900, 0.4), (2900, 2100), (2000, 2100)])
    assert sheet.read().region.area == 18e6 - 900 * 2100


def test_every_unit_that_a_header_can_name(sheet):
    inch, light_year = 25.4, 299_792_458e3 * 365.25 * 86400
    sizes = [inch, 12 * inch, 63360 * inch, 1, 10, 1e3, 1e6, inch / 1e6, inch / 1e3, 36 * inch]
    sizes += [1e-7, 1e-6, 1e-3, 100, 1e4, 1e5, 1e12, 149_597_870_700e3, light_year]
    sizes += [149_597_870_700e3 * 648_000 / math.pi, 12 * inch, inch, 36 * inch, 63360 * inch]
    for code, size in enumerate(sizes, 1):
        sheet.start()
        sheet.document.header["$INSUNITS"] = code
        sheet.whole(scale=1 / size)
        assert sheet.is_the_typed_wall(sheet.read()), code
