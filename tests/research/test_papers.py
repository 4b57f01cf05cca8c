"""Figures for papers, mirrored pairs of openings, and the tables of Guan & Doh."""

import math
from pathlib import Path

import pytest
from PIL import Image

import eso
from eso.batch.model import Outcome
from eso.batch.opening_pairs import with_pair
from eso.batch.rows import result_row
from eso.case.write import case_data
from eso.cli import execute
from eso.report import paper
from eso.report.figures.overlay import curves_of, overlay
from eso.report.options import SINGLE, AxisChoice, Options
from eso.report.spreadsheet import read_csv

# Beam: W in kN, a1, k1 and k2, as Guan & Doh print them. They round 100 / 750 up to 0.134.
PUBLISHED = {7: (420, 0.3, 0.3, 0.4), 10: (210, 1.3, 1.3, 0.4), 13: (300, 1.0, 1.0, 0.667)}
PUBLISHED |= {2: (390, 0.5, 1.0, 0.4), 14: (560, 0.3, 1.0, 0.134), 15: (260, 0.3, 0.3, 0.134)}


@pytest.fixture(scope="module")
def batch(beam, tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    for number in (4, 16):
        eso.optimise_topology(beam(number)).save(folder / f"beam-{number}", figures=False)
    (folder / ".eso-batch.json").write_text("{}")
    (folder / "summary.csv").write_text("case,folder\nfour,beam-4\nsixteen,beam-16\n")
    return folder


def plot(*words):
    return execute(["plot", *map(str, words)])


def test_a_batch_and_any_folders_are_overlaid(batch, tmp_path):
    assert plot(batch, "history", "--format", "svg") == 0
    assert all(f">{name}<" in (batch / "history.svg").read_text() for name in ("four", "sixteen"))
    words = ["--label", "A & B", "--label", "C", "--ylabel", "Work", "--font", "serif"]
    out = tmp_path / "two.svg"
    assert plot(batch / "beam-4", batch / "beam-16", "compliance", *words, "--out", out) == 0
    assert all(text in out.read_text() for text in (">A &amp; B<", ">Work<", 'family="&#x27;'))


def test_a_folder_of_separate_results_is_overlaid_in_natural_order(optimised, tmp_path):
    for name in ("beam-16", "beam-4"):
        optimised.save(tmp_path / name, figures=False)
    assert plot(tmp_path, "pi_vm", "--format", "svg") == 0
    drawn = (tmp_path / "pi_vm.svg").read_text("utf-8")
    assert drawn.index(">beam-4<") < drawn.index(">beam-16<")


def test_eps_and_tiff_are_files_of_the_width_asked_for_at_any_size_of_type(batch, tmp_path):
    words = ["history", "--width", "single", "--font-size", 10, "--greyscale", "--dpi", 100]
    for name in ("h.tiff", "h.tif", "h.eps", "again.eps"):
        assert plot(batch / "beam-4", *words, "--out", tmp_path / name) == 0
    with Image.open(tmp_path / "h.tiff") as image:
        assert (image.format, image.mode, image.width) == ("TIFF", "L", round(88 / 25.4 * 100))
    code = (tmp_path / "h.eps").read_bytes()
    assert code.startswith(b"%!PS-Adobe-3.0 EPSF") and b"%%BoundingBox: 0 0 250 " in code
    assert b"/FontType 42" in code and code == (tmp_path / "again.eps").read_bytes()


def test_curves_stay_within_chosen_limits(optimised):
    options = Options(SINGLE, x_axis=AxisChoice(None, (50, 150)), y_axis=AxisChoice("", (1.1, 1.2)))
    scene = overlay(curves_of([("a", optimised)], "pi_d", options), options)
    left, top, right, bottom = scene.bounds()
    assert 0 <= left < right <= SINGLE and 0 <= top < bottom <= scene.height < 220


@pytest.mark.parametrize(
    "words",
    [
        ["history", "--xlim", "1,1"],
        ["history", "--ylim", "nan,2"],
        ["history", "--label", "one"],
        ["history", "--font", "No Such Font"],
        ["history", "--font-size", "90"],
        ["history", "--out", "h.jpg"],
        ["plate", "--xlim", "0,1"],
        ["response"],
    ],
)
def test_a_wrong_request_writes_nothing(batch, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    before = sorted(batch.iterdir())
    assert plot(batch, *words) == 2
    assert sorted(batch.iterdir()) == before and not list(Path().iterdir())


@pytest.mark.parametrize(
    "left",
    [
        {"x": [150, 375], "y": [100, 250]},
        {"centre": [260, 175], "diameter": 150},
        {"points": [[150, 100], [375, 100], [300, 250]]},
    ],
)
@pytest.mark.parametrize("name", ["x", "y", "width", "height"])
def test_a_pair_of_any_shape_stays_mirrored(beam, left, name):
    right = {key: value for key, value in left.items() if key in ("y", "diameter")}
    right |= {"x": [950, 1175]} if "x" in left else {}
    right |= {"centre": [1065, 175]} if "centre" in left else {}
    right |= {"points": [[1175, 100], [950, 100], [1025, 250]]} if "points" in left else {}
    data = case_data(beam())
    data["geometry"]["openings"] = [right, left]

    def measured(data):
        shapes = eso.build_case(data).geometry.openings
        (x1, y1, x2, y2), image = shapes[1].polygon.bounds, shapes[0].polygon.bounds
        assert image == pytest.approx((1325 - x2, y1, 1325 - x1, y2))
        return {"x": (x1 + x2) / 2, "y": (y1 + y2) / 2, "width": x2 - x1, "height": y2 - y1}

    changed = with_pair(data, f"pair.{name}", lambda old: old + 20)
    assert measured(changed)[name] == pytest.approx(measured(data)[name] + 20)


def test_a_case_without_a_pair_says_so(beam):
    with pytest.raises(eso.InputError, match="no mirrored pairs"):
        eso.sweep(beam(0), {"pair.x": [200]})
    with pytest.raises(eso.InputError, match="pair.width"):
        eso.sweep(beam(), {"pair.size": [200]})


def test_the_paper_has_its_groups_factors_angles_and_test_loads(beam, tmp_path, monkeypatch):
    """On a coarse mesh and without the search, which tests/published covers."""

    def compute(items, settings, *_):
        done = []
        for item in items:
            number = int(item.label.rpartition("-")[2])
            result = eso.optimise_topology(beam(number, element_size=50))
            result.save(settings.out / item.folder, figures=False)
            done.append(Outcome(item, result_row(result.to_dict()), "saved"))
        return done

    monkeypatch.setattr("eso.commands.paper.compute", compute)
    assert execute(["paper", "--out", str(tmp_path), "--format", "svg"]) == 0
    assert len(list(tmp_path.glob("*.svg"))) == 6
    assert ">a1 = 1.0, a2 = 0.2, k1 = 1.0<" in (tmp_path / "table-2b.svg").read_text("utf-8")
    rows = read_csv(tmp_path / "tables.csv")
    assert [row["beam"][6:] for row in rows if row["table"] == "2a"] == [
        *map(str, (11, 12, 1, 7, 14, 15))
    ]
    by_beam = {int(row["beam"][6:]): row for row in rows}
    assert sorted(by_beam) == paper.BEAMS and len(by_beam) == 14
    for number, printed in PUBLISHED.items():
        found = [float(by_beam[number][key]) for key in ("test_load_kN", "a1", "k1", "k2")]
        assert found == pytest.approx(printed, abs=0.0011)
    # Beam 16's paths run 225 mm, and rise 100 mm below the opening and 500 mm above it.
    angles = [float(by_beam[16][f"{path}_angle_deg"]) for path in ("lower", "upper")]
    assert angles == pytest.approx([math.degrees(math.atan(rise / 225)) for rise in (100, 500)])


def test_the_recipe_for_the_papers_optimum_removes_over_60_per_cent(beam):
    page = (Path(__file__).parents[2] / "docs" / "optimisation.md").read_text(encoding="utf-8")
    assert "before it declines | `first_peak = true` |" in page
    result = eso.optimise_topology(beam(element_size=12.5, first_peak=True))
    assert result.to_dict()["optimisation"]["optimum"]["volume_fraction"] < 0.4
