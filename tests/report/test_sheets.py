"""The drawing sheets: their zones, sections and dimensions, and their PDF and DXF files."""

import shutil
import subprocess
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eso
from benchmarks.sheets import faults, mark_faults, text_faults, written_marks
from eso.case.read import build_case
from eso.member.model import Member
from eso.reinforcement.model import Bar, ScheduleRow, Termination
from eso.report.bars import bar_zones, mark_list
from eso.report.draw.rows import window
from eso.report.draw.scene import Pen, Scene, Text, rectangle
from eso.report.draw.spacing import spread
from eso.report.figures.catalogue import Figures
from eso.report.formatting import NOT_PASSED, site_length, site_lengths
from eso.report.options import POINTS_PER_MM, Options
from eso.report.schedule import schedule_table, totals_table
from eso.report.sheets.cuts import section_cuts
from eso.report.sheets.files import write_drawing
from eso.report.sheets.layout import drawing_sheets
from eso.report.sheets.notes import note_lines
from eso.report.sheets.paper import PAPERS
from eso.report.sheets.stations import spaced_stations

PROJECT = {
    "name": r"Łódź (Мост) 桥 <b>) Tj \P %%d",
    "job": "=1+1",
    "revision": "P2",
    "designer": "$x^2$",
    "checker": "Nguyễn",
    "date": "3 March 2026",
}


def bar(mark, points, role="main", across=(-100.0, 100.0), end="straight"):
    ends = (Termination(end),) * 2
    radii = (40.0,) * (len(points) - 2)
    return Bar(mark, role, "Ø20", 20.0, 314.0, np.array(points, float), radii, ends, across)


def stirrups(mark, places, top=560.0):
    return [bar(mark, [(x, 40), (x, top)], "stirrup", end="closed") for x in places]


def beam(**geometry):
    geometry = {"thickness": 300, "outline": {"x": [0, 6000], "y": [0, 600]}} | geometry
    data = {
        "geometry": geometry,
        "concrete": {"fc": 30},
        "support": [{"at": [x, 0], "plate": 200, "fix": "xy"} for x in (200, 5800)],
        "load": [{"at": [3000, 600], "plate": 200, "force": [0, -100]}],
    }
    return Member(build_case(data))


@pytest.fixture(scope="module")
def long_beam():
    """22 m long, with a Pratt truss of 24 panels, so that it needs rows and laps."""
    xs, middle = [200 + 900 * i for i in range(25)], 12
    nodes = {f"b{i}": [x, 110] for i, x in enumerate(xs)}
    nodes |= {f"t{i}": [xs[i], 890] for i in range(1, 24)}
    members = [[f"b{i}", f"b{i + 1}"] for i in range(24)]
    members += [[f"t{i}", f"t{i + 1}"] for i in range(1, 23)]
    members += [[f"b{i}", f"t{i}"] for i in range(1, 24) if i != middle]
    members += [[f"b{i}", f"t{i + 1 if i < middle else i - 1}"] for i in range(25) if i != middle]
    data = {
        "name": "Long beam",
        "project": PROJECT,
        "geometry": {"thickness": 500, "outline": {"x": [0, 22000], "y": [0, 1000]}},
        "concrete": {"fc": 40},
        "steel": {"fy": 420},
        "support": [
            {"at": [200, 0], "plate": 300, "fix": "xy"},
            {"at": [21800, 0], "plate": 300, "fix": "y"},
        ],
        "load": [{"at": [11000, 1000], "plate": 300, "force": [0, -160]}],
        "truss": {"nodes": nodes, "members": members},
    }
    return eso.check(build_case(data))


@pytest.fixture(scope="module")
def long_files(long_beam, tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    write_drawing(long_beam, folder, ["pdf", "dxf"])
    return folder


@pytest.mark.parametrize("kind", ["beam16", "checked", "failed", "no_model", "assessed", "hostile"])
def test_the_sheets_agree_with_the_schedule_and_no_text_overlaps(kind, written, request):
    result = request.getfixturevalue(kind)
    assert faults(result, drawing_sheets(result), written(kind) / "drawing.dxf") == []


def test_the_audit_of_sheets_finds_each_kind_of_fault(checked, written):
    design, drawing = checked.design, drawing_sheets(checked)
    first, *others = design.schedule
    renamed = replace(design, schedule=(replace(first, mark="Z9"), *others))
    assert len(list(mark_faults(renamed, drawing))) == 2
    longer = replace(design, schedule=(replace(first, length=first.length + 60), *others))
    dxf = written("checked") / "drawing.dxf"
    assert "is cut at" in "".join(faults(replace(checked, design=longer), drawing, dxf))
    page = drawing.pages()[0]
    page.texts += [page.texts[0].moved(1, 1), Text(5, 5, "outside")]
    assert {"overlaps" in fault for fault in text_faults(page)} == {True, False}


def test_a_long_member_is_split_into_rows_at_a_standard_scale(long_beam, long_files):
    drawing = drawing_sheets(long_beam)
    elevation = drawing.in_place[0]
    rows = [v.piece for s in drawing.sheets for v in s.viewports if v.piece.panel is elevation]
    assert len(rows) > 1 and elevation.reduction in PAPERS["SI"].reductions
    assert [row.bounds[0] for row in rows[1:]] == [row.bounds[2] for row in rows[:-1]]
    assert faults(long_beam, drawing, long_files / "drawing.dxf") == []
    assert "Minimum laps" in " ".join(text.text for text in drawing.pages()[0].texts)


def test_a_tall_member_has_a_key_and_larger_parts_that_count_each_bar_once(tmp_path):
    doors = [{"x": [2200, 3400], "y": [y, y + 2100]} for y in (600, 3900, 7200)]
    data = {
        "geometry": {"thickness": 300, "outline": {"x": [0, 5600], "y": [0, 12000]}},
        "concrete": {"fc": 30},
        "steel": {"fy": 420},
        "support": [{"at": [x, 0], "plate": 500, "fix": f} for x, f in ((400, "xy"), (5200, "y"))],
        "load": [{"at": [2800, 12000], "plate": 500, "force": [0, -1200]}],
        "truss": {
            "nodes": {"A": [400, 150], "B": [5200, 150], "C": [2800, 11850]}
            | {"D": [400, 10000], "E": [5200, 10000]},
            "members": ["A-D", "B-E", "C-D", "C-E", "D-E"],
        },
    }
    data["geometry"]["openings"] = doors
    result = eso.check(build_case(data))
    drawing, (dxf,) = drawing_sheets(result), write_drawing(result, tmp_path, ["dxf"])
    panels = [view.piece.panel for sheet in drawing.sheets for view in sheet.viewports]
    parts = [p for p in panels if any("from the bottom" in text.text for text in p.texts)]
    assert drawing.in_place[0].reduction == 100 and [p.reduction for p in parts] == [50, 50]
    assert all("(12000)" in [text.text for text in part.texts] for part in parts)
    assert faults(result, drawing, dxf) == []


def test_a_long_truss_is_drawn_in_rows_with_every_force_beside_its_member(long_beam):
    scene = Figures(long_beam, Options())["truss"]
    forces = [text for text in scene.texts if text.text[0] in "+−"]
    assert len(forces) == len(long_beam.design.truss.members)
    assert scene.height > 2 * Figures(long_beam, Options(split=False))["member"].height
    assert scene.bounds()[2] <= scene.width


def test_the_truss_has_its_own_sheet_and_is_frozen_over_the_bars(checked, written):
    titles = [sheet.title for sheet in drawing_sheets(checked).sheets]
    assert titles[-1] == "Strut-and-tie model" and titles[0].startswith("Reinforcement")
    layers = ezdxf.readfile(written("checked") / "drawing.dxf").layers
    assert layers.get("TIES").is_frozen() and not layers.get("BARS").is_frozen()


def test_every_sheet_of_a_design_that_does_not_pass_says_so(checked, failed):
    for result, says in ((failed, True), (checked, False)):
        for page in drawing_sheets(result).pages():
            assert (NOT_PASSED in [text.text for text in page.texts]) == says


def test_dimensions_are_entities_that_measure_what_they_say(written):
    document = ezdxf.readfile(written("checked") / "drawing.dxf")
    measured = [d for d in document.modelspace().query("DIMENSION") if d.dxf.text == "<>"]
    assert {200.0, 72.0, 20.0} <= {round(d.get_measurement(), 4) for d in measured}
    for dimension in measured:
        (text,) = dimension.get_geometry_block().query("TEXT")
        assert text.dxf.text == site_length(dimension.get_measurement() * 25.4, "US")


def test_bends_are_arcs_of_the_scheduled_radius(checked, tmp_path):
    hooked = bar("T1", [(100, 600), (100, 100), (4900, 100), (4900, 600)])
    write_drawing(
        replace(checked, design=replace(checked.design, cage=(hooked,))), tmp_path, ["dxf"]
    )
    (line,) = ezdxf.readfile(tmp_path / "drawing.dxf").modelspace().query('*[layer=="BARS"]')
    arcs = [part for part in line.virtual_entities() if part.dxftype() == "ARC"]
    found = np.array([(*arc.dxf.center.vec2, arc.dxf.radius) for arc in arcs]) * 25.4
    assert found == pytest.approx(np.array([(150, 150, 50), (4850, 150, 50)]), abs=1e-3)


def test_each_sheet_is_a_layout_whose_viewports_are_to_scale(long_beam, long_files):
    drawing, document = drawing_sheets(long_beam), ezdxf.readfile(long_files / "drawing.dxf")
    names = [f"Sheet {number}" for number in range(1, len(drawing.sheets) + 1)]
    assert document.layout_names_in_taborder() == ["Model", *names, "All views"]
    layout = document.paperspace("Sheet 1")
    assert (layout.dxf.paper_width, layout.dxf.paper_height) == pytest.approx((420, 297))
    first = layout.viewports()[2]  # after the one that every layout has, and the frame
    assert first.dxf.view_height / first.dxf.height == pytest.approx(drawing.in_place[0].reduction)
    for name in [*names, "All views"]:  # LibreCAD would draw anything else over the elevation
        assert {entity.dxftype() for entity in document.paperspace(name)} == {"VIEWPORT"}


def test_the_project_stays_text_in_the_dxf(long_files):
    texts = ezdxf.readfile(long_files / "drawing.dxf").modelspace().query("TEXT")
    shown = {text.dxf.text for text in texts}
    assert {"=1+1", "P2", "$x^ 2$", "Nguyễn", r"Łódź (Мост) 桥 <b>) Tj \P %%%%%%d"} <= shown


def test_the_pdf_has_a_page_of_true_size_for_each_sheet_and_keeps_its_text(long_beam, long_files):
    if shutil.which("pdftotext") is None:
        pytest.skip("there is no pdftotext on PATH")
    read = ["pdftotext", "-raw", "-enc", "UTF-8", long_files / "drawing.pdf", "-"]
    pages = subprocess.run(read, capture_output=True, check=True).stdout.decode().split("\f")[:-1]
    assert len(pages) == len(drawing_sheets(long_beam).sheets)
    for value in PROJECT.values():  # the reader supplies Chinese, if it can
        assert all(part.strip() in page for page in pages for part in value.split("桥"))
    words = set(" ".join(pages).split())
    assert {row.mark for row in long_beam.design.schedule} <= words
    assert f"0 0 {420 * POINTS_PER_MM:.3f}".encode() in (long_files / "drawing.pdf").read_bytes()


@pytest.mark.parametrize("text", ["word " * 200, "W" * 3000, "梁" * 300, " \n"])
def test_a_long_project_stays_in_its_boxes(text, checked):
    project = checked.case.project.model_copy(update=dict.fromkeys(PROJECT, text))
    case = checked.case.model_copy(update={"project": project, "name": text})
    assert list(text_faults(drawing_sheets(replace(checked, case=case)).pages()[0])) == []


def test_stirrups_are_called_out_in_zones_of_one_spacing():
    cage = stirrups("S1", [*range(50, 851, 100), *range(1100, 4851, 250)])
    cage += [s for i in range(4) for s in stirrups(f"S{i + 2}", [5100 + 200 * i], 500 - 40 * i)]
    zones = bar_zones(cage)
    assert [zone.label("SI") for zone in zones] == [
        "S1: 8 Ø20 at 100, 2 legs",
        "S1: 17 Ø20 at 250, 2 legs",
        "S2 to S5: 4 Ø20 at 200, 2 legs",
    ]
    assert spaced_stations(beam(), zones, "stirrup", 0) == [
        ([0, 50, 850, 5100, 5700, 6000], [1, 8, 17, 3, 1])
    ]


def test_an_end_stirrup_at_a_closer_space_joins_its_zone():
    zones = bar_zones(stirrups("S1", [60, *range(200, 5801, 200), 5940]))
    assert [zone.label("SI") for zone in zones] == ["S1: 31 Ø20 at 200 max, 2 legs"]
    assert spaced_stations(beam(), zones, "stirrup", 0) == [
        ([0, 60, 200, 5800, 5940, 6000], [1, 1, 28, 1, 1])
    ]


def test_stirrups_between_those_of_another_chord_have_a_chain_of_their_own():
    lower = stirrups("S1", range(1000, 2001, 100), 200)
    upper = [bar("S2", [(x, 400), (x, 560)], "stirrup", end="closed") for x in (1050, 1200, 1350)]
    assert spaced_stations(beam(), bar_zones(lower + upper), "stirrup", 0) == [
        ([0, 1000, 2000, 6000], [1, 10, 1]),
        ([0, 1050, 1350, 6000], [1, 2, 1]),
    ]


def test_the_pieces_of_lapped_mesh_are_dimensioned_once():
    cage = [bar("WH1", [(40, y), (3400, y)], "mesh") for y in (150, 300, 450)]
    cage += [bar("WH2", [(2600, y + 20), (5960, y + 20)], "mesh") for y in (150, 300, 450)]
    assert spaced_stations(beam(), bar_zones(cage), "mesh", 1) == [([0, 150, 450, 600], [1, 2, 1])]


def test_layers_of_one_mark_share_a_callout_and_distant_bars_do_not():
    cage = [bar("T1", [(40, y), (5960, y)]) for y in (60, 110, 540)]
    assert [zone.label("SI") for zone in bar_zones(cage)] == ["T1: 4 Ø20, 2 layers", "T1: 2 Ø20"]


def test_a_list_of_marks_reads_back():
    marks = ["S9", "S8", "S7", "S1", "S2", "T3"]
    assert mark_list(marks) == "S9 to S7, S1, S2, T3"
    assert sorted(written_marks(mark_list(marks))) == sorted(marks)


def test_a_section_is_cut_at_each_change_of_bars_or_thickness_and_only_once():
    member = beam(region=[{"shape": {"x": [5000, 6000], "y": [0, 600]}, "thickness": 500}])
    cage = [bar("T1", [(40, 60), (5960, 60)]), bar("T2", [(1500, 110), (4000, 110)])]
    cuts = section_cuts(member, bar_zones(cage + stirrups("S1", range(100, 5901, 200))))
    seen = [(cut.name, cut.thickness, [bar.mark for bar, _ in cut.crossing]) for cut in cuts]
    assert seen == [("A", 300, ["T1"]), ("B", 300, ["T1", "T2"]), ("C", 500, ["T1"])]
    left, right = cuts[0].places
    assert left < 1500 < cuts[1].places[0] < 4000 < right < 5000 < cuts[2].places[0]
    assert all([bar.mark for bar, *_ in cut.lying] == ["S1"] for cut in cuts)


def test_the_tail_of_a_hook_is_no_change_of_section():
    hanger = bar("T2", [(2000, 540), (1000, 540), (1000, 60)], end="hook")
    cage = [bar("T1", [(40, 60), (5960, 60)]), hanger]
    cuts = section_cuts(beam(), bar_zones(cage))
    assert [(cut.axis, len(cut.crossing)) for cut in cuts] == [(0, 1), (0, 2)]


def test_bars_that_vary_in_one_leg_take_a_line_each(checked):
    def row(number, depth):
        points = np.array([(0, depth), (0, 0), (900, 0), (900, depth)], float)
        return ScheduleRow(f"S{number}", "Ø10", "U", 1, 1, 1, points, (depth, 910, depth), (20, 20))

    design = replace(checked.design, schedule=tuple(row(i, 100 * i) for i in range(1, 5)))
    shapes = [cells[3] for cells in schedule_table(beam().case, design)[2]]
    assert shapes[::3] == ["U\nA=100, B=910, C=100", "As S1, but A=C=400"]


def test_the_notes_name_the_bars_that_are_welded(checked):
    welded = bar("T1", [(40, 60), (4000, 60)], end="plate")
    design = replace(checked.design, cage=(welded,))
    design = replace(design, schedule=(replace(design.schedule[0], mark="T1"),))
    notes = note_lines(replace(checked, design=design), Member(checked.case))
    assert sum(note.startswith("Weld T1 to anchor plates") for note in notes) == 1


def test_the_schedule_gives_legs_bends_and_totals(checked):
    points = np.array([(0, 300), (0, 0), (2000, 0), (1900, 100)], float)
    row = ScheduleRow("T1", "Ø20", "hooks", 4, 2400, 24.0, points, (310, 2000, 120), (40.0, 40.0))
    case, design = beam().case, replace(checked.design, schedule=(row,))
    (cells,) = schedule_table(case, design)[2]
    assert cells[3].split("\n") == ["Hooks", "A=310, B=2000, C=120", "Bends BC=135°"]
    assert cells[4:] == ["4", "80", "2400", "24.0"]
    by_size, _, density = totals_table(case, design)[2]
    assert by_size == ["Ø20", "4", "9.6", "24.0"] and density[-1] == "22 kg/m³"  # 24 / 1.08 m³


def test_lengths_are_written_as_on_site_and_a_chain_adds_up():
    inches = [0.5, 6, 11.99, 54.5, 0]
    assert [site_length(25.4 * i, "US") for i in inches] == [
        '1/2"',
        '6"',
        "1'-0\"",
        "4'-6 1/2\"",
        '0"',
    ]
    assert site_lengths([0.0, 33.4, 66.8, 100.2], "SI") == [33, 34, 33]
    assert PAPERS["US"].scale_name(8) == '1 1/2" = 1\'-0"'


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.lists(st.tuples(st.floats(-50, 250), st.floats(1, 20)), min_size=1, max_size=10))
def test_spread_things_keep_their_order_and_limits_and_never_overlap(things):
    wanted, widths = np.array(things).T
    order = np.argsort(wanted, kind="stable")
    centres = spread(wanted, widths, (0, 200))[order]
    edges = np.stack([centres - widths[order] / 2, centres + widths[order] / 2], axis=1).ravel()
    assert (np.diff([0, *edges, 200]) > -1e-9).all()


def test_a_row_keeps_its_part_of_each_shape_and_no_outline_along_the_cut():
    scene = Scene(100, texts=[Text(20, 0, "in"), Text(70, 0, "out")])
    scene.area([rectangle(10, 0, 90, 10)], Pen(fill="#eeeeee"))
    row = window(scene, 0, 50)
    fill, outline = row.shapes
    assert [text.text for text in row.texts] == ["in"] and fill.lines[0][:, 0].max() == 50
    assert sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in outline.lines) == 90
