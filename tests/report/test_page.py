"""The report and the index page, in Chromium."""

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from eso.commands.summary import summary
from eso.report.figures.catalogue import Figures
from eso.report.formatting import factor
from eso.report.index import write_index
from eso.report.options import Options
from eso.report.page import evolution as evolution_page
from eso.report.page.model import model_section
from eso.report.page.symbols import typeset
from eso.report.page.verdict import verdict
from eso.report.sized import sized_trusses

KINDS = ["beam16", "checked", "failed", "optimised", "no_model", "assessed", "simulated", "gave_up"]
PRINTED_WIDTH = 680  # px, between the margins of A4


@pytest.fixture
def visit(browser):
    """Opens a file with no network, and fails on any script error or any other request."""
    context = browser.new_context(offline=True, viewport={"width": 1100, "height": 800})
    page, trouble = context.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("request", lambda r: r.is_navigation_request() or trouble.append(r.url))

    def opened(path):
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert trouble == []


@pytest.fixture
def report(visit, written):
    return lambda kind: visit(written(kind) / "report.html")


def test_each_kind_of_result_opens_with_its_verdict_and_has_no_dead_link(report):
    words = ["pass", "pass", "fail", "optimised", "no model", "pass", "analysed", "fail"]
    for kind, word in zip(KINDS, words, strict=True):
        page = report(kind)
        assert page.inner_text(".banner strong").lower() == word, kind
        assert "Prestress and seismic rules are not covered" in page.inner_text("#verdict")
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
        links = page.evaluate(
            "[...document.querySelectorAll('a')].map(a => a.getAttribute('href'))"
        )
        assert len(set(ids)) == len(ids) and {link[1:] for link in links} <= set(ids), kind
        assert not re.search(r"\b(nan|None|inf)\b", page.evaluate("document.body.innerText")), kind


def test_the_sections_come_in_order_and_hold_every_check(report, beam16):
    page, design = report("beam16"), beam16.design
    order = page.evaluate("[...document.querySelectorAll('section')].map(s => s.id)")
    assert order[:5] == ["verdict", "input", "model", "checks", "reinforcement"]
    assert order[-4:] == ["audit", "search", "stresses", "evolution"]
    assert design.governing.substituted in page.inner_text("#verdict")
    rows = page.evaluate(
        "Object.fromEntries([...document.querySelectorAll('.check[id]')]"
        ".map(row => [row.id, row.textContent]))"
    )
    assert len(rows) == len(design.checks)
    for i, check in enumerate(design.checks):
        text = rows[f"design-check-{i}"]
        assert check.clause in text and check.substituted in text
        assert check.formula.replace("f'c", "f′c").replace("ν'", "ν′") in text
    text = page.inner_text("body")
    extraction = beam16.extraction
    assert extraction.candidates[extraction.chosen].route in page.inner_text("#search")
    assert all(line in text for line in (*design.assumptions, *beam16.warnings))
    assert all(estimate.name in text for estimate in beam16.estimates)


def test_the_first_page_gives_the_project_the_reserve_and_the_highest_of_each_kind(report, checked):
    page, design = report("checked"), checked.design
    assert "Revision P2" in " ".join(page.inner_text("#project").split())
    assert f"at least {factor(design.load_factor)} times the loads" in page.inner_text(".banner")
    assert f"limited by {design.limiting.name}." in page.inner_text("#verdict")
    rows = page.locator("#verdict table").first.locator("tbody tr").all_inner_texts()
    shown = {row.split()[0].lower(): row.split()[-1] for row in rows}
    assert {"bearing", "node", "strut", "tie", "anchorage", "detailing", "service"} <= set(shown)
    for kind in {check.kind for check in design.checks if check.group != "audit"}:
        highest = max(c.utilisation for c in design.checks if c.kind == kind and c.group != "audit")
        assert shown[kind] == f"{highest:.2f}"


def test_the_audit_is_an_appendix_and_is_not_counted(report, checked):
    page, checks = report("checked"), checked.design.checks
    audit = sum(check.group == "audit" for check in checks)
    assert page.inner_text("#audit h2").startswith("Appendix A")
    assert page.locator("#audit .check").count() == audit > 0
    assert f"All {len(checks) - audit} checks" in page.inner_text(".banner")


def test_a_failed_audit_alone_never_reads_as_a_pass(checked):
    checks = [replace(c, demand=1e9) if c.group == "audit" else c for c in checked.design.checks]
    result = replace(checked, status="fail", design=replace(checked.design, checks=tuple(checks)))
    assert "not a valid design" in verdict(result, sized_trusses(result)[0]).headline
    assert any("not a valid design" in line for line in summary(result, "", Path(), []))


def test_a_formula_outside_its_range_says_so_in_the_terminal(beam16):
    inside = replace(beam16.estimates[0], name="In", warnings=())
    result = replace(
        beam16, estimates=(inside, replace(inside, name="Out", warnings=("Too long.",)))
    )
    (line,) = (line for line in summary(result, "", Path(), []) if "Empirical" in line)
    assert line.endswith("(outside its range)") and line.count("outside") == 1


def test_the_built_truss_stands_beside_the_skeletons_with_its_cost_or_beside_the_skeleton(beam16):
    def shown(free):
        extract = beam16.case.extract.model_copy(update={"ties": "practical"})
        case = beam16.case.model_copy(update={"extract": extract})
        result = replace(beam16, case=case, extraction=replace(beam16.extraction, free_truss=free))
        section = model_section(result, sized_trusses(result)[0], Figures(result, Options()))
        *_, cost, figure = section.blocks
        return cost.text, {text.text for text in figure.scene.texts}

    built = beam16.design.truss
    cost, titles = shown(replace(built, forces=built.forces / 1.25))
    assert "25 % more tie work" in cost and {"The skeleton's truss", "The built truss"} <= titles
    cost, titles = shown(None)
    assert "no cost to state" in cost and {"The skeleton", "The built truss"} <= titles


def test_a_failure_leads_with_its_remedies_and_its_overridden_factors(report, failed):
    top = report("failed").inner_text("#verdict")
    checks = [check for check in failed.design.checks if check.group != "audit"]
    assert f"{sum(not check.ok for check in checks)} of {len(checks)} checks" in top
    assert all(remedy in top for remedy in failed.design.remedies)
    assert "phi is 0.7, where the code has 0.75" in top


def test_an_assessment_says_at_what_load_its_checks_stand(report, assessed):
    times = factor(assessed.capacity.design_load_factor)
    page = report("assessed")
    assert f"Governing check, at {times} times the loads" in page.inner_text("#verdict")
    assert all(line in page.inner_text("#input") for line in assessed.capacity.assumptions)


def test_combinations_in_proportion_share_one_drawing(report):
    assert report("optimised").locator("#stresses figure").count() == 2
    assert report("checked").locator("#model figcaption").count() == 2


def test_a_simulation_leads_with_its_response(report):
    order = report("simulated").evaluate("[...document.querySelectorAll('section')].map(s => s.id)")
    assert order[:3] == ["verdict", "input", "nonlinear"]


def test_the_codes_own_combinations_are_written_out(report):
    text = report("by_code").inner_text("body")
    assert "1.2 × dead + 1.6 × live" in text and "eso-stm 0.0.7" in text


def test_a_solver_that_gave_up_reports_no_failure_load(report):
    page = report("gave_up")
    assert "no failure load" in page.inner_text(".banner")
    assert "Nonlinear load factor" not in page.inner_text("#verdict")


def test_the_slider_replays_the_run_and_moves_the_cursor(report, beam16):
    page, evolution = report("beam16"), beam16.evolution
    areas = np.outer(np.diff(evolution.ys), np.diff(evolution.xs))

    def drawn():
        """The material as a share of the grid, and the cursor as a share of the chart."""
        path = page.get_attribute("#stage .topology", "d")
        runs = np.array(re.findall(r"M(\S+) (\S+?)H(\S+?)V(\S+?)H", path), float)
        box = "s => (b => [b.x, b.width, b.height])(document.querySelector(s).getBBox())"
        _, width, height = page.evaluate(box, "#stage .frame")
        (left, span, _), (x, size, _) = (
            page.evaluate(box, s) for s in (".history .frame", ".cursor")
        )
        area = (runs[:, 2] - runs[:, 0]) @ (runs[:, 1] - runs[:, 3])
        return area / (width * height), (x + size / 2 - left) / span

    places = []
    for iteration in (400, 0, 200):
        page.fill("#slider", str(iteration))
        share, place = drawn()
        places.append(place)
        assert share == pytest.approx(
            areas[evolution.topology(iteration)].sum() / areas.sum(), 2e-3
        )
        assert f"{evolution.pi_d[iteration]:.3f}" in page.inner_text("#readout")
    assert places[0] > 0.2 and places[1:] == pytest.approx([0, places[0] / 2], abs=1e-3)

    page.locator(".history svg").click()
    assert 200 < int(page.input_value("#slider")) < evolution.iterations
    page.click("#optimum")
    assert int(page.input_value("#slider")) == evolution.optimum
    page.click("#play")
    page.wait_for_function("document.querySelector('#slider').valueAsNumber > 0")
    page.click("#play")
    assert int(page.input_value("#slider")) <= evolution.optimum


def test_a_fine_mesh_is_sampled_for_the_slider(beam16, monkeypatch):
    monkeypatch.setattr(evolution_page, "MOST_CELLS", 800)
    evolution = beam16.evolution
    data = evolution_page.slider_data(evolution)
    solid = np.array(list(data["initial"]), int)
    np.add.at(solid, data["changed"][: data["counts"][evolution.optimum]], 1)
    assert len(solid) == (len(data["xs"]) - 1) * (len(data["ys"]) - 1) < 900
    assert (solid % 2).mean() == pytest.approx(evolution.topology().mean(), abs=0.03)


def test_a_click_on_a_member_leads_to_its_checks(report):
    page = report("checked")
    for figure, member, title in ((0, 0, "Strut A-B"), (1, 1, "Strut B-C"), (1, 2, "Tie A-C")):
        drawing = page.locator("#model figure").nth(figure)
        drawing.scroll_into_view_if_needed()
        box = drawing.locator(f"a[href='#design-member-{member}']").first.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        target = page.locator("tbody:target")
        assert target.inner_text().startswith(title) and 0 <= target.bounding_box()["y"] < 800


def test_a_hostile_name_stays_text(report, hostile):
    page = report("hostile")
    assert page.title() == page.inner_text("h1") == hostile.case.name
    assert page.inner_text("#project").count(hostile.case.name) == 2
    assert hostile.warnings[0] in page.inner_text("#verdict")
    assert page.locator("h1 *, dd *, svg b, svg i, td b, th b, th i, pre *").count() == 0
    assert "Iteration" in page.inner_text("#readout")


def test_nothing_is_wider_than_the_paper(report):
    for kind in ("beam16", "failed", "assessed", "simulated", "hostile"):
        page = report(kind)
        page.emulate_media(media="print")
        page.set_viewport_size({"width": PRINTED_WIDTH, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") == PRINTED_WIDTH, kind
        spilt = (
            "[...document.querySelectorAll('td')].filter(c => c.scrollWidth > c.clientWidth + 1)"
        )
        assert page.evaluate(f"{spilt}.map(c => c.textContent)") == [], kind


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_it_prints_with_the_verdict_first_and_no_empty_page(report, paper, tmp_path):
    if shutil.which("pdftotext") is None:
        pytest.skip("there is no pdftotext on PATH")
    report("checked").pdf(path=tmp_path / "report.pdf", format=paper)
    read = ["pdftotext", "-enc", "UTF-8", tmp_path / "report.pdf", "-"]
    pages = subprocess.run(read, capture_output=True, check=True).stdout.decode().split("\f")[:-1]
    assert "Governing check" in pages[0] and "Checked by" in pages[0]
    assert "Bending schedule" in "".join(pages) and "Click" not in "".join(pages)
    assert all(len(text.split()) > 25 and "Girder · PASS" in text for text in pages)


def test_the_index_links_to_each_case_whatever_its_name(visit, hostile, tmp_path):
    (tmp_path / "a #1%").mkdir()
    (tmp_path / "a #1%" / "report.html").write_text("<h1>found</h1>")
    header = ["case", "name", "status", "units", "steel_mass", "utilisation", "message"]
    rows = [
        [hostile.case.name, "", "fail", "SI", 12.345, 1.0004, "<b>why"],
        ["b", "", "pass", "US", 20.0, 0.9996, ""],
        ["c", None, "error", None, None, None, "wrong"],
    ]
    write_index(tmp_path / "index.html", "<i>", header, rows, ["a #1%/report.html", None, None])
    page = visit(tmp_path / "index.html")
    assert page.locator("tr").all_inner_texts() == [
        "Case\tStatus\tSteel\tUtilisation\tWhat governs",
        f"{hostile.case.name}\tfail\t12.3 kg\t1.01\t<b>why",
        "b\tpass\t20.0 lb\t1.00\t",
        "c\terror\t\t\twrong",
    ]
    page.click("td a")
    assert page.inner_text("h1") == "found"


def test_symbols_take_subscripts_and_words_do_not():
    assert typeset("For Fu") == "For <var>F</var><sub>u</sub>"
    assert typeset("βs f'c < a fifth of the node's lb") == (
        "<var>β</var><sub>s</sub> <var>f′</var><sub>c</sub> &lt; a fifth of the node&#39;s "
        "<var>l</var><sub>b</sub>"
    )
