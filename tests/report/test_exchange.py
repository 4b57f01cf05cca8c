"""The CSV, VTU and DXF files, read back by the libraries that users would read them with."""

import csv
import os
import pickle
import subprocess
import sys

import ezdxf
import meshio
import numpy as np
import pytest
import shapely

from eso.report.files import write_files
from eso.report.sheets.dxf import cad_text
from eso.report.spreadsheet import cell

TIE = 200 * 80 / 58  # kip, by statics


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def on_layer(document, layer, kind="*"):
    return list(document.modelspace().query(f'{kind}[layer=="{layer}"]'))


def test_without_figures_only_the_tables_are_written(beam16, tmp_path):
    names = [path.name for path in write_files(beam16, tmp_path, figures=False)]
    assert names == ["history.csv", "members.csv", "checks.csv", "bars.csv"]
    history = table(tmp_path / "history.csv")
    assert len(history) == beam16.evolution.iterations + 1
    assert [float(history[0][key]) for key in ("iteration", "volume_fraction", "pi_d")] == [0, 1, 1]
    assert float(history[0]["compliance"]) == pytest.approx(beam16.evolution.compliance[0] / 1000)


def test_tables_are_in_the_cases_units(written, checked):
    folder = written("checked")
    tie = table(folder / "members.csv")[2]
    assert (tie["member"], tie["kind"], tie["ok"]) == ("A-C", "tie", "true")
    assert float(tie["length_in"]) == pytest.approx(160)
    assert float(tie["force_kip live"]) == pytest.approx(TIE)
    assert float(tie["steel_required_in2"]) == pytest.approx(TIE / (0.75 * 60))

    checks = table(folder / "checks.csv")
    assert len(checks) == len(checked.design.checks)
    steel = next(row for row in checks if (row["subject"], row["kind"]) == ("tie A-C", "tie"))
    assert (float(steel["demand"]), steel["unit"]) == (pytest.approx(TIE), "kip")
    pounds = sum(float(row["mass_lb"]) for row in table(folder / "bars.csv"))
    assert pounds * 0.45359237 == pytest.approx(checked.design.mass)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\t=1"])
def test_text_never_becomes_a_formula(text):
    assert cell(text).startswith("'") and cell(-1.5) == "-1.5"


def test_the_mesh_reads_back_with_its_fields(written, beam16):
    mesh, evolution = meshio.read(written("beam16") / "mesh.vtu"), beam16.evolution
    cells = shapely.polygons(mesh.points[mesh.cells_dict["quad"]][..., :2])
    areas, data = shapely.area(cells), {key: value[0] for key, value in mesh.cell_data.items()}
    assert shapely.is_ccw(shapely.get_exterior_ring(cells)).all()
    assert areas.sum() == pytest.approx(1325 * 750 - 2 * 225 * 150)
    for left in (data["optimum"] == 1, data["removed_at"] > evolution.optimum):
        share = areas[left].sum() / areas.sum()
        assert share == pytest.approx(evolution.volume_fraction[evolution.optimum])

    # A level cut above the openings carries both loads, and the member sags.
    bounds = shapely.bounds(cells)
    cut = (bounds[:, 1] <= 501) & (bounds[:, 3] > 501)
    carried = data["stress"][cut, 1] @ (bounds[cut, 2] - bounds[cut, 0]) * 100
    assert carried == pytest.approx(-195e3)
    assert mesh.point_data["displacement"][:, 1].mean() < 0


def test_the_truss_reads_back_in_balance(written):
    truss = meshio.read(written("checked") / "truss.vtu")
    forces, (start, end) = truss.cell_data["force_2_live"][0], truss.cells_dict["line"].T
    along = truss.points[end] - truss.points[start]
    pull = along / np.linalg.norm(along, axis=1)[:, None] * forces[:, None]
    net = truss.point_data["load_2_live"] + truss.point_data["reaction_2_live"]
    np.add.at(net, start, pull)
    np.add.at(net, end, -pull)
    assert forces[2] == pytest.approx(TIE) and net == pytest.approx(0, abs=1e-6)
    assert truss.points[1] == pytest.approx([100, 65, 0])


def test_the_nonlinear_fields_read_back(written, simulated):
    folder, peak = written("simulated"), simulated.simulation.peak
    concrete, bars = meshio.read(folder / "nonlinear.vtu"), meshio.read(folder / "bars.vtu")
    assert concrete.cell_data["peak_crack_width"][0] == pytest.approx(peak.crack_width / 25.4)
    assert bars.cell_data["fy"][0] == pytest.approx(60)
    assert bars.cell_data["peak_stress"][0] == pytest.approx(peak.bar_stress / 6.894757)
    highest = max(float(row["load_kip"]) for row in table(folder / "response.csv"))
    assert highest == pytest.approx(400 * simulated.simulation.load_factor, rel=0.05)


@pytest.mark.parametrize("kind", ["beam16", "checked", "no_model", "assessed", "hostile"])
def test_the_drawing_passes_the_audit(written, kind):
    audit = ezdxf.readfile(written(kind) / "drawing.dxf").audit()
    assert not audit.has_errors and not audit.has_fixes


def test_the_drawing_is_full_size_in_the_cases_units(written, checked):
    metric, drawing = (ezdxf.readfile(written(k) / "drawing.dxf") for k in ("beam16", "checked"))
    assert (metric.units, drawing.units) == (ezdxf.units.MM, ezdxf.units.IN)
    (outline,) = on_layer(drawing, "OUTLINE")
    assert shapely.Polygon(outline.vertices()).bounds == pytest.approx((0, 0, 200, 72))
    assert on_layer(drawing, "OPENINGS")[0].dxf.radius == pytest.approx(5)
    (tie,) = on_layer(drawing, "TIES")
    assert [*tie.dxf.start, *tie.dxf.end] == pytest.approx([20, 7, 0, 180, 7, 0])
    assert len(on_layer(drawing, "STRUTS")) == 2
    assert len(on_layer(drawing, "BARS")) == sum(bar.role == "main" for bar in checked.design.cage)


def test_a_drawing_that_does_not_pass_says_so(written):
    def notes(kind):
        texts = on_layer(ezdxf.readfile(written(kind) / "drawing.dxf"), "NOTES")
        return " ".join(text.plain_text() for text in texts)

    assert "DOES NOT PASS" in notes("failed") and "DOES NOT PASS" not in notes("checked")


def test_a_hostile_name_stays_text_in_every_file(written, hostile):
    folder, name = written("hostile"), hostile.case.name
    assert name in [
        t.plain_text() for t in on_layer(ezdxf.readfile(folder / "drawing.dxf"), "NOTES")
    ]
    members = table(folder / "members.csv")
    assert f"force_kip {name}" in members[0] and members[0]["from"] == "'=<i>&$"
    assert name in {row["combination"] for row in table(folder / "checks.csv")}
    assert len(meshio.read(folder / "truss.vtu").cell_data) == 5
    assert all(path.is_file() and path.name.isascii() for path in folder.iterdir())


def test_cad_finds_no_codes_in_text():
    assert cad_text("5%%d ^J \\U+00B0 5 %") == "5%%%%%%d ^ J \\U+005CU+00B0 5 %"


def test_another_process_writes_the_same_bytes(written, beam16, tmp_path):
    script = (
        "import pathlib, pickle, sys; from eso.report.files import write_files;"
        "write_files(pickle.load(sys.stdin.buffer), pathlib.Path(sys.argv[1]))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, str(tmp_path)],
        input=pickle.dumps(beam16),
        env=os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    paths = list(written("beam16").iterdir())
    assert [p.name for p in paths if p.read_bytes() != (tmp_path / p.name).read_bytes()] == []
    assert len(paths) == 13
