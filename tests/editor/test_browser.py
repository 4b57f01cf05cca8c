"""The editor in Chromium, with the mouse and the keys alone."""

import json
import re
import tomllib
from pathlib import Path

import ezdxf
import pytest

import eso
from eso.cli import execute
from eso.report.formatting import capital, ratio

BEAM, WALL = 3400, 7000  # their lengths
STRUT, TIE = -566, 400  # kN: see conftest.py


def saved(path):
    return tomllib.loads(Path(path).read_text(encoding="utf-8"))


def same_checks_as_the_command_line(page, case):
    status = execute(["check", str(case), "--no-figures", "--out", "checked"])
    checks = json.loads(Path("checked/result.json").read_text())["checks"]
    wanted = [
        capital(f"{c['subject']}, {c['title']}")
        + ("" if c["ok"] else "✕ ")
        + ratio(float("inf") if c["utilisation"] is None else c["utilisation"], c["ok"])
        for c in checks
    ]
    assert sorted(page.page.locator(".rows button").all_text_contents()) == sorted(wanted)
    page.verdict(["Pass", "Fail"][status])


def test_from_a_blank_page_to_a_saved_case_and_a_report_of_a_wall_with_an_opening(start, tab):
    page = tab(start())
    page.page.get_by_role("button", name="Blank sheet").click()
    page.verdict("To do")
    page.drag((200, 550), (700, 300))
    for label, text in (("Horizontal", "7 m"), ("Vertical", 3500)):
        page.type(f"{label} from", 0)
        page.type(f"{label} to", text)
    page.shows(".card", "7000 × 3500")
    page.press("Fit")
    page.press("Opening")
    page.drag(page.pixel((1200, 1000), WALL), page.pixel((2400, 2200), WALL))
    for key, point in (("s", (400, 0)), ("s", (6600, 0)), ("l", (3500, 3500))):
        page.keys.press(key)
        page.mouse.click(*page.pixel(point, WALL))
    page.type("Force y", "-0.9 MN")
    page.press("More")
    page.page.get_by_text("Topology optimisation").click()
    page.type("Element size", 175)
    page.verdict("Not designed")

    page.press("Design")
    page.verdict("Pass", seconds=300)
    for view, mark in (
        ("Topology", ".topology"),
        ("Cage", ".bars.main"),
        ("Utilisation", ".prism"),
    ):
        page.press(view)
        page.expect(page.page.locator(f".canvas {mark}").first).to_be_attached()
    page.keys.press("Control+S")
    page.type("File name", "wall")
    page.shows(".file", "wall.tomlsaved")
    case = saved("wall.toml")
    assert case["geometry"]["outline"] == {"x": [0, "7 m"], "y": [0, 3500]}
    assert case["geometry"]["openings"] == [{"x": [1200, 2400], "y": [1000, 2200]}]
    assert [(s["at"], s["fix"]) for s in case["support"]] == [([400, 0], "xy"), ([6600, 0], "y")]
    assert case["load"] == [{"at": [3500, 3500], "plate": 400, "force": [0, "-0.9 MN"]}]
    same_checks_as_the_command_line(page, "wall.toml")

    page.press("Report")
    page.shows("dialog", "PASS")
    with page.page.context.expect_page() as opened:
        page.keys.press("Enter")
    page.expect(opened.value.locator(".banner strong")).to_have_text(re.compile("pass", re.I))
    assert {path.name for path in Path("results").iterdir()} == {"wall"}
    assert Path("results/wall/drawing.pdf").is_file()


def test_a_node_is_dragged_until_a_check_fails_and_that_is_undone(start, tab, beam):
    page = tab(start(beam))
    page.verdict("Pass")
    assert page.forces() == [STRUT, STRUT, TIE]
    top, higher = page.pixel((1700, 1500), BEAM), page.pixel((1760, 1575), BEAM)

    page.drag(top, higher, release=False)
    assert page.page.inner_text("#verdict") == "Checking…"
    page.shows("text.force.tie", "+380")  # 400 kN × 1400 / 1475: it keeps to the load's line
    assert page.page.locator(".rows button, .check").count() == 0
    page.keys.press("Escape")
    page.mouse.up()
    page.verdict("Pass")
    page.shows(".file", "tomlsaved")

    page.drag(top, higher)
    page.verdict("Fail")
    page.shows(".check.failed", re.compile(r"node B.*kN.*Needs", re.I))
    page.keys.press("Control+S")
    page.shows(".file", "tomlsaved")
    assert "B = [1700, 1575]" in beam.read_text() and "# the column" in beam.read_text()
    page.keys.press("Escape")
    same_checks_as_the_command_line(page, beam)

    page.keys.press("Control+Z")
    page.verdict("Pass")
    assert page.forces() == [STRUT, STRUT, TIE]
    page.keys.press("Control+Y")
    assert "Pass" not in page.page.inner_text("#verdict")
    page.verdict("Fail")


def test_the_truss_is_split_unbalanced_rebalanced_moved_and_merged(start, tab, beam):
    page = tab(start(beam))
    page.verdict("Pass")
    page.keys.press("n")
    page.mouse.click(*page.pixel((1700, 100), BEAM))
    page.keys.press("Escape")
    page.keys.press("ArrowUp")
    page.verdict("Out of balance")
    page.shows(".residual", "kN")
    page.keys.press("b")
    page.shows(".message", "Moved")
    page.verdict(re.compile("Pass|Fail"))
    page.keys.press("Control+Z")
    page.keys.press("Control+Z")

    page.drag(page.pixel((900, 100), BEAM), page.pixel((950, 200), BEAM))  # the whole line
    page.shows("text.force.tie", "+431")  # 400 kN × 1400 / 1300
    page.keys.press("m")
    page.drag(page.pixel((1700, 200), BEAM), page.pixel((1700, 1500), BEAM))
    page.shows(".heading", "D-B")
    page.keys.press("Delete")
    page.keys.press("v")
    page.drag(page.pixel((1700, 200), BEAM), page.pixel((3100, 200), BEAM))  # onto C
    page.keys.press("Control+S")
    page.shows(".file", "tomlsaved")
    truss = saved(beam)["truss"]
    assert truss["nodes"] == {"A": [300, 200], "B": [1700, 1500], "C": [3100, 200]}
    assert sorted(truss["members"]) == ["A-B", "B-C", "C-A"]


def test_an_input_error_shows_at_its_field_and_on_the_drawing(start, tab, beam):
    page = tab(start(beam))
    page.verdict("Pass")
    page.keys.press("1")
    page.keys.press("PageUp")  # the last part: the load
    page.type("Centre y", 1900)
    page.shows('[data-path="load/0/at"] .error', "off the member")
    page.expect(page.page.locator(".load .fault")).to_be_visible()
    page.keys.press("Control+S")
    page.press("Keep editing")
    page.press("Put it on the nearest face")
    page.verdict("Pass")

    page.mouse.click(*page.pixel((1000, 800), BEAM))
    page.drag(page.pixel((800, 1600), BEAM), page.pixel((800, 1700), BEAM))  # the load follows
    page.shows(".card", "3400 × 1700")
    page.keys.press("Control+S")
    page.shows(".file", "tomlsaved")
    assert saved(beam)["load"][0]["at"] == [1700, 1700] and '[0, "3.4 m"]' in beam.read_text()


def test_a_drawing_is_imported_and_a_change_to_a_followed_one_ends_the_verdict(start, tab, beam):
    def draw(name, *openings):
        drawing = ezdxf.new(units=ezdxf.units.MM)
        for ring in ([(0, 0), (BEAM, 0), (BEAM, 1600), (0, 1600)], *openings):
            drawing.modelspace().add_lwpolyline(ring, close=True)
        drawing.saveas("new.dxf")
        return Path("new.dxf").replace(name)

    draw("b.dxf")
    beam.write_text(re.sub("outline = .*", 'dxf = "b.dxf"', beam.read_text()))
    page = tab(start(beam))
    page.verdict("Pass")
    draw("b.dxf", [(900, 700), (1100, 700), (1100, 900), (900, 900)])  # across a strut
    page.verdict(re.compile("Fail|No forces"))

    page.press("Member")
    with page.page.expect_file_chooser() as chooser:
        page.press("Import DXF…")
    chooser.value.set_files(draw("c.dxf", [(1600, 600), (1800, 600), (1800, 800), (1600, 800)]))
    page.verdict("Pass")
    page.press("Save")
    page.shows(".file", "tomlsaved")
    assert eso.load_case(beam).region.area == BEAM * 1600 - 200 * 200
    assert "dxf" not in saved(beam)["geometry"]


def test_a_template_is_sized_designed_and_another_candidate_chosen_by_keyboard(start, tab):
    page = tab(start())

    def tab_to(name, key="Tab"):
        label = "(e => e.ariaLabel ?? e.textContent)(document.activeElement)"
        for _ in range(80):
            page.keys.press(key)
            if page.page.evaluate(label).startswith(name):
                return
        pytest.fail(f"{name} cannot be reached")

    def with_another_candidate(route):
        """How many the search finds is its own affair, so the second is a shallower first."""
        news = route.fetch().json()
        if news["state"] == "done":
            first = news["answer"]["candidates"][news["answer"]["chosen"]]
            nodes = {name: [x, min(y, 1700)] for name, (x, y) in first["truss"]["nodes"].items()}
            second = first | {"truss": first["truss"] | {"nodes": nodes}}
            news["answer"] |= {"candidates": [first, second], "chosen": 0}
        route.fulfill(json=news)

    page.page.route("**/api/job", with_another_candidate)
    page.shows(".template", "Span")
    tab_to("Span")
    page.keys.type("3.2 m")
    tab_to("Start with")
    page.keys.press("Enter")
    page.shows(".card", "4200 × 2000")
    tab_to("More")
    page.keys.press("Enter")
    tab_to("Topology optimisation")
    page.keys.press("Enter")
    tab_to("Element size")
    page.keys.type("125")
    page.keys.press("Control+Enter")
    page.verdict("Pass", seconds=300)
    first = page.forces()

    tab_to("Candidate 2")
    page.keys.press("Enter")
    page.shows(".preview", "candidate 2")
    page.shows(".candidates", "Candidate 1, in use")
    tab_to("Use it", "Shift+Tab")
    page.keys.press("Enter")
    page.shows(".candidates", "Candidate 2, in use")
    page.verdict(re.compile("Pass|Fail"))
    assert page.forces()[-1] > first[-1], "a shorter lever arm needs a stronger tie"
    page.keys.press("Control+Z")
    page.verdict("Pass")
    assert page.forces() == first


def test_a_run_shows_its_topology_and_is_cancelled(start, tab, beam):
    beam.write_text(beam.read_text().replace("element_size = 100", "element_size = 12"))
    page = tab(start(beam))
    page.press("Design")
    page.shows(".panel", re.compile(r"Iteration[1-9]"), seconds=300)
    page.expect(page.page.locator(".canvas .topology")).to_be_visible()
    page.press("Cancel")
    page.shows(".message", "Cancelled")
    page.verdict("Pass")
    page.shows(".file", "tomlsaved")
    assert list(beam.parent.iterdir()) == [beam]


def test_work_survives_a_reload_and_a_stopped_server(start, tab, beam):
    def is_draft_of(thickness):
        sent = f'"thickness":{thickness}'
        return lambda answer: answer.url.endswith("draft") and sent in answer.request.post_data

    editor = start(beam)
    page = tab(editor)
    page.verdict("Pass")
    page.keys.press("1")
    page.type("Thickness", 310)
    page.page.reload()
    page.shows(".file", "unsaved")
    page.keys.press("1")
    page.expect(page.field("Thickness")).to_have_value("310")
    with page.page.expect_response(is_draft_of(320)):
        page.type("Thickness", 320)

    editor.stop()
    page.type("Thickness", 330)
    page.shows(".banner", "server has stopped")
    page.verdict("Not checked")

    # The browser has the last change, by its port. On any other port, the server's draft serves.
    for port in (editor.port, 0):
        again = tab(start(beam, port))
        with again.page.expect_response(is_draft_of(330)):
            again.press("Restore it")
        again.keys.press("1")
        again.expect(again.field("Thickness")).to_have_value("330")
    assert saved(beam)["geometry"]["thickness"] == 300


def test_of_two_tabs_on_one_case_neither_overwrites_the_other(start, tab, beam):
    editor = start(beam)
    first, second = tab(editor), tab(editor)
    for page, thickness in ((first, 350), (second, 400)):
        page.press("Member")
        page.type("Thickness", thickness)
    first.press("Save")
    first.shows(".file", "tomlsaved")
    second.press("Save")
    second.shows("dialog", "changed on disk")
    assert saved(beam)["geometry"]["thickness"] == 350

    second.press("Save mine under another name")
    second.shows("dialog", "Save the case as")
    second.keys.press("Enter")
    second.shows(".file", "beam-2.tomlsaved")
    assert saved("beam-2.toml")["geometry"]["thickness"] == 400
    assert "# measured on site" in Path("beam-2.toml").read_text()

    beam.write_text(beam.read_text().replace("= 350", "= 360"))  # a tab with no changes follows
    first.expect(first.field("Thickness")).to_have_value("360")


def test_users_text_stays_text(start, tab, beam):
    hostile = "<img src=x onerror=alert(1)>"
    text = (
        beam.read_text()
        .replace("Beam B1", hostile)
        .replace("[0, -800]", f'[0, -800]\ncase = "{hostile}"')
    )
    text = text.replace("A = ", f'"{hostile}" = ').replace('"A-', f'"{hostile}-')
    beam.write_text(f'{text}\n[combinations]\n"{hostile}" = {{ "{hostile}" = 1 }}\n')
    page = tab(start(beam))
    page.verdict("Pass")
    for key in ("PageDown", "4", "5", "1", "PageUp"):
        page.keys.press(key)
        assert page.page.locator("main img").count() == 0
        assert key == "5" or hostile in page.page.locator("main").text_content()
