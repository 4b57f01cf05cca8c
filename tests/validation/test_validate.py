"""`eso validate`, on made-up tests."""

import csv
import json
import statistics
from dataclasses import replace

import pytest

import eso
from eso.cli import execute
from eso.errors import InputError
from eso.validation import specimens
from eso.validation.run import validate
from eso.validation.table import read_table

HEADER = "series,specimen,h,d,b,a,fck,rho,fy,rho_v,fyv,rho_h,fyh,w_tp,w_bp,V"
TABLE = f"""{HEADER}
Müller,light,600,540,200,600,30.5,0.004,450,0,0,0,0,150,150,200
Müller,slender,600,540,200,1300,30,0.02,450,0,0,0,0,150,150,180.125
=1+1,weak,600,540,200,600,30,0.02,450,0.003,400,0.003,400,150,150,100
"""


CORBELS = """h,d,b,a,column,fck,rho,fy,rho_h,fyh,H,V
400,360,200,180,300,35,0.004,450,0,0,0,260
400,360,200,180,300,35,0.004,450,0,0,60,150
"""


def read_specimens(path):
    return read_table(path).specimens


@pytest.fixture
def table(tmp_path):
    def write(text=TABLE, encoding="utf-8"):
        (tmp_path / "tests.csv").write_bytes(text.encode(encoding))
        return tmp_path / "tests.csv"

    return write


def test_every_row_is_predicted_for_every_code(table, tmp_path, capsys):
    codes = ["--code", "aci 318-14", "--code", "EN 1992-1-1"]
    assert execute(["validate", str(table()), *codes, "--out", str(tmp_path / "out")]) == 0
    with (tmp_path / "out/validation.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    aci, _ = json.loads((tmp_path / "out/validation.json").read_bytes())["methods"]
    ratios = [float(row["test_over_prediction"]) for row in rows[:3]]

    pull = 0.004 * 200 * 540 * 450
    bending = pull * (540 - pull / (0.85 * 30.5 * 200) / 2) / 600 / 1e3
    assert len(rows) == 6 and float(rows[0]["prediction_kN"]) == pytest.approx(bending, rel=0.01)
    assert aci["mean"] == pytest.approx(statistics.mean(ratios), rel=1e-3)
    spread = statistics.stdev(ratios) / statistics.mean(ratios)
    assert aci["coefficient_of_variation"] == pytest.approx(spread, rel=1e-3)
    assert (aci["tests"], aci["below_0.75"], aci["angle_flagged"]) == (3, 1, 1)
    assert not rows[2]["series"].startswith("=")
    assert "weak (line 4)" in capsys.readouterr().out
    assert (tmp_path / "out/validation.png").read_bytes().startswith(b"\x89PNG")


def test_a_prediction_depends_on_neither_the_test_load_nor_the_assumed_span(table, monkeypatch):
    def predicted(specimen):
        return eso.assess(specimen.case("ACI 318-14")).capacity.load_factor * specimen.shear

    specimen = read_specimens(table())[2]
    first = predicted(specimen)
    assert predicted(replace(specimen, shear=7 * specimen.shear)) == pytest.approx(first, rel=1e-3)
    monkeypatch.setattr(specimens, "OVERHANG", 0.3)
    monkeypatch.setattr(specimens, "CLEAR_BETWEEN_LOADS", 1.0)
    assert predicted(specimen) == pytest.approx(first, rel=0.01)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8-sig"),
        (TABLE.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (TABLE.replace(",", ";").replace(".", ","), "cp1252"),
        (TABLE.replace(",", ";"), "utf-8"),
        ("Tests of 1990\n\n" + TABLE + ",,,\n", "utf-8"),
        (
            TABLE.replace("rho_v", "Rho V")
            .replace("fck", "FCK [N/mm²]")
            .replace(",V\n", ",V (kN)\n"),
            "utf-8",
        ),
        (TABLE.replace(",V\n", ",V\n,,mm,mm,mm,mm,MPa,-,MPa,-,MPa,-,MPa,mm,mm,kN\n"), "utf-8"),
        (TABLE.replace("0.02,", "2%,"), "utf-8"),
    ],
    ids=["bom", "tabs", "commas", "semicolons", "title", "headings", "row of units", "per cent"],
)
def test_a_table_reads_the_same_however_it_is_saved(table, text, encoding):
    def read(path):
        return [replace(specimen, line=0) for specimen in read_specimens(path)]

    assert read(table(text, encoding)) == read(table())


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("w_bp", "plate", "the header has no column w_bp"),
        ("rho_v", "rho_v (%)", "line 1: rho_v is in %"),
        (",V\n", ",V (kip)\n", "line 1: V is in kip"),
        ("0.004", "1.4", "line 2: rho = 1.4 is outside"),
        ("30.5", "n/a", "line 2: fck is 'n/a'"),
        ("1300", '"1,300"', "line 3: a = 1,300 can be read two ways"),
        ("light,600,540", "light,540,600", "line 2: d must lie between"),
        ("0.003,400,0.003", "0.003,0,0.003", "line 4: rho_v is not zero"),
        ("rho_v", "rho_sv", "line 4: fyv is given, but there is no column rho_v"),
        ("=1+1,weak", "Mean,", "line 4: this row sums up"),
    ],
)
def test_a_doubtful_table_is_refused_and_nothing_is_written(table, tmp_path, old, new, words):
    path = table(TABLE.replace(old, new))
    with pytest.raises(eso.InputError, match=words):
        read_specimens(path)
    assert execute(["validate", str(path), "--out", str(tmp_path / "out")]) == 2
    assert not (tmp_path / "out").exists()


def test_columns_that_are_not_read_are_named(table, tmp_path, capsys):
    text = TABLE.replace("rho_v,fyv", "stirrups,fyw").replace("series", "")
    path = table("\n".join(text.splitlines()[:2]))
    (note,) = read_table(path).notes
    assert "number 1, 'stirrups', 'fyw'" in note and "no column rho_v, so that is zero" in note
    execute(["validate", str(path), "--out", str(tmp_path / "out")])
    assert "stirrups" in "".join(capsys.readouterr())
    assert not read_table(table()).notes


def test_web_steel_whose_ratio_is_under_another_name_is_refused(table):
    with pytest.raises(InputError, match="fyv is given, but there is no column rho_v"):
        read_table(table(TABLE.replace("rho_v", "rho_sv")))


def test_a_beam_too_thin_for_the_default_cover_is_predicted(table):
    specimen = read_specimens(table())[0]
    thick, thin = validate([specimen, replace(specimen, b=80.0)], "ACI 318-19").predictions
    assert thin.shear == pytest.approx(0.4 * thick.shear, rel=0.01)


@pytest.mark.parametrize("name", ["#1", " # 1", "#"])
def test_a_specimen_whose_name_begins_with_a_hash_is_a_test(table, name):
    comments = "# Tested in 1990, 1991, and 1992\n#\n"
    read = read_table(table(TABLE.replace("=1+1", comments + name)))
    assert [specimen.name for specimen in read.specimens] == ["light", "slender", "weak"]
    assert "line 6" in read.notes[0]


@pytest.mark.parametrize("method", ["assess", "simulate"])
def test_corbels_are_predicted_near_the_yield_of_their_ties(table, tmp_path, method):
    out = tmp_path / "out"
    assert execute(["validate", str(table(CORBELS)), "--method", method, "--out", str(out)]) == 0
    with (out / "validation.csv").open(encoding="utf-8-sig") as file:
        found = [1e3 * float(row["prediction_kN"]) for row in csv.DictReader(file)]
    # Moments about the foot of the strut, 15 mm inside the column's face and up its side.
    moment = 0.004 * 200 * 360 * 450 * 345
    for shear, outward in zip(found, (0, 0.4), strict=True):
        # The analysis adds the hardening of the bars, and the interlock of the crack.
        assert (
            0.85 < shear * (195 + outward * 385) / moment < (1.5 if method == "simulate" else 1.05)
        )


def test_a_corbels_outward_force_is_told_from_its_height(table):
    pulled = read_specimens(table(CORBELS.replace("H,V", "H [kN],V [kN]")))[1]
    assert (pulled.h, pulled.outward_force) == (400, 60e3)
    assert [load.force for load in pulled.case().loads] == [(-60e3, -150e3), (60e3, -150e3)]
    with pytest.raises(eso.InputError, match="H is the outward force"):
        read_table(table(CORBELS.replace("column", "c")))
    assert "no column rho_v or H" in read_table(table(CORBELS.replace("H,V", "N,V"))).notes[0]
