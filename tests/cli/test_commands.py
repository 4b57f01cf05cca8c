"""Each command on a real case, from the file to the status, the summary and the result."""

import csv
import json
import os
from pathlib import Path

import pytest

from eso.cli import execute

NAME = "<b>$x^$ =1+1 ../梁 [concrete]"
BEAM = f"""
name = '{NAME}'
geometry = {{ thickness = 200, outline = {{ x = [0, 1600], y = [0, 800] }} }}
concrete = {{ fc = 30 }}
steel = {{ fy = 420 }}
support = [
  {{ at = [200, 0], plate = 200, fix = "xy" }},
  {{ at = [1400, 0], plate = 200, fix = "y" }},
]
load = [{{ at = [800, 800], plate = 200, force = [0, -300] }}]
optimise = {{ element_size = 50 }}
simulate = {{ element_size = 100 }}
"""
TRUSS = """
truss.nodes = { A = [200, 80], B = [800, 720], C = [1400, 80] }
truss.members = ["A-B", "B-C", "A-C"]
"""
BAR = "bar = [{ points = [[40, 80], [1560, 80]], area = 1200, anchored = true }]\n"
WEB = "web = { vertical = 0.003, horizontal = 0.003 }\n"
STRAY_BAR = "bar = [{ points = [[40, 700], [40, 760]], area = 100 }]\n"
HEAVY = BEAM.replace("-300", "-3000")
HOPELESS = BEAM.replace("-300", "-30000")
SHORT = BEAM.replace("element_size = 50", "element_size = 50, max_iterations = 3")
OUT = Path("results/beam")


@pytest.fixture
def eso(tmp_path, monkeypatch, capsys):
    """Status and printed lines of a command on a case's text."""
    monkeypatch.chdir(tmp_path)

    def run(command, text, *options):
        Path("beam.toml").write_text(text, encoding="utf-8")
        status = execute([command, "beam.toml", "--no-figures", *options])
        printed = capsys.readouterr()
        return status, (printed.err if status > 1 else printed.out).splitlines()

    return run


def result(folder=OUT):
    return json.loads(Path(folder, "result.json").read_bytes())


OUTCOMES = {
    "run passes": (BEAM, "pass", "PASS", "truss"),
    "run finds no truss": (HOPELESS, "no-model", "NO MODEL", "optimisation"),
    "optimise converges": (BEAM, "pass", "topology found", "optimisation"),
    "optimise stops short": (SHORT, "fail", "NOT CONVERGED", "optimisation"),
    "check passes": (BEAM + TRUSS, "pass", "PASS", "checks"),
    "check fails": (HEAVY + TRUSS, "fail", "FAIL", "checks"),
    "assess passes": (BEAM + TRUSS + BAR + WEB, "pass", "PASS", "capacity"),
    "assess fails": (HEAVY + TRUSS + BAR + WEB, "fail", "FAIL", "capacity"),
    "assess finds no truss": (BEAM + STRAY_BAR, "no-model", "NO MODEL", "capacity"),
    "simulate holds": (BEAM + TRUSS + BAR + WEB, "pass", "analysed", "nonlinear"),
    "simulate breaks": (HEAVY + TRUSS + BAR + WEB, "fail", "FAIL", "nonlinear"),
}


@pytest.mark.parametrize("outcome", OUTCOMES)
def test_the_status_the_summary_and_the_file_agree(eso, outcome, monkeypatch):
    monkeypatch.setattr("eso.design.no_truss.KINDS", ())  # each remedy costs several searches
    command, (text, word, verdict, part) = outcome.split()[0], OUTCOMES[outcome]
    status, lines = eso(command, text)
    data = result()
    assert (status, data["status"], data["command"]) == (int(word != "pass"), word, command)
    assert lines[0].startswith(f"{NAME}: {verdict}") and data["name"] == NAME
    assert data[part] and (word != "no-model" or data["truss"] is None)
    assert bool(data["reasons"]) == (word != "pass")
    assert all(reason in "".join(lines) for reason in data["reasons"] + data["warnings"])


def test_the_result_of_a_known_truss_is_its_statics_in_the_cases_units(eso):
    _, lines = eso("check", BEAM + TRUSS)
    data = result()
    truss = data["truss"]
    assert (data["format"], data["units"]) == (1, "SI")
    assert [(n["id"], n["x"], n["y"]) for n in truss["nodes"]][1] == ("B", 800, 720)
    strut, _, tie = truss["members"]
    assert (tie["id"], tie["nodes"]) == ("A-C", ["A", "C"])
    assert tie["force"] == {"design": pytest.approx(150 * 600 / 640)}
    assert strut["force"] == {"design": pytest.approx(-150 * (600**2 + 640**2) ** 0.5 / 640)}
    required = 1e3 * tie["force"]["design"] / (0.75 * 420)
    assert tie["steel"]["provided"] >= tie["steel"]["required"] == pytest.approx(required)
    assert truss["loads"] == {"design": [{"node": "B", "load": 0, "force": [0, -300]}]}
    assert truss["reactions"]["design"][1] == {
        "node": "C",
        "support": 1,
        "force": pytest.approx([0, 150]),
    }
    assert all(check["ok"] and check["clause"] for check in data["checks"])
    (governing,) = (line for line in lines if "Governing" in line)
    assert data["design"]["governing"]["subject"] in governing


def test_the_history_starts_at_the_full_member_and_holds_the_optimum(eso):
    eso("optimise", BEAM)
    with (OUT / "history.csv").open(newline="") as file:
        rows = [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]
    run = result()["optimisation"]
    assert [row["iteration"] for row in rows] == list(range(run["iterations"] + 1))
    assert [rows[0][key] for key in ("volume_fraction", "pi_d", "pi_vm")] == [1, 1, 1]
    assert run["optimum"].items() <= rows[run["optimum"]["iteration"]].items()


def test_the_case_files_of_a_run_feed_the_other_commands(eso):
    eso("run", BEAM + TRUSS.replace(", 80]", ", 300]"))  # a truss that `run` has no use for
    for command, name in (("check", "truss"), ("assess", "steel")):
        assert execute([command, str(OUT / f"{name}.toml"), "--no-figures"]) == 0
    work = [result(folder)["truss"]["tie_work"] for folder in (OUT, "results/truss")]
    assert work[0] == pytest.approx(work[1])
    assert result("results/steel")["capacity"]["design_load_factor"] >= 1


@pytest.mark.parametrize("command", ["run", "optimise", "check", "assess", "simulate", "batch"])
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("fc = 30", "fc = 30, colour = 1", "colour"),
        ("[800, 800]", "[800, 900]", "off the member"),
        ('"xy"', '"y"', "rigid body"),
        ("fc = 30 }", "fc = 30", "TOML"),
    ],
)
def test_a_wrong_case_is_refused_with_its_cause(eso, command, old, new, cause):
    status, lines = eso(command, BEAM.replace(old, new))
    assert status == 2 and not Path("results").exists()
    assert any("beam.toml" in line and cause in line for line in lines)


def test_a_pass_with_changed_factors_says_so(eso):
    status, lines = eso("check", BEAM + TRUSS + "design.factors.phi = 0.9")
    assert status == 0 and any("phi = 0.9, in place of the code's" in line for line in lines)


def test_a_terminal_gets_the_same_words_within_its_width(eso, monkeypatch):
    whole = eso("check", HEAVY + TRUSS)[1]
    monkeypatch.setattr("eso.commands.single.screen_width", lambda: 60)
    wrapped = eso("check", HEAVY + TRUSS)[1]
    assert max(map(len, wrapped)) < 60 < max(map(len, whole))
    assert " ".join(wrapped).split() == " ".join(whole).split()


def test_replacing_the_result_of_another_file_is_announced(eso, capsys):
    eso("optimise", BEAM)
    Path("other").mkdir()
    Path("beam.toml").rename("other/beam.toml")
    assert execute(["optimise", f"other{os.sep}beam.toml", "--no-figures"]) == 0
    assert "held the result of" in capsys.readouterr().err
