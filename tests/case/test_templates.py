"""What a new user starts from runs to a passing design."""

import re
from pathlib import Path

import pytest

import eso
from eso.case.bundled import templates
from eso.cli import execute

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", templates())
def test_a_template_passes(name):
    case = eso.load_case(templates()[name], command="run")
    result = eso.run(case)
    assert (result.status, case.notes) == ("pass", ()), result.reasons


def test_the_tutorial_goes_as_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"(?s)```toml\n(.*?)```", TUTORIAL))
    Path("wall.toml").write_text(text, encoding="utf-8")
    assert execute(["preview", "wall.toml"]) == 0
    said = capsys.readouterr()
    assert re.search(r"(?s)```\n(  Loads.*?)```", TUTORIAL)[1] in said.out and not said.err

    assert execute(["run", "wall.toml"]) == 0
    assert capsys.readouterr().out.startswith("Wall W1: PASS")
    files = re.findall(r"`(\w+\.\w+)`", TUTORIAL.split("| In `results/wall/`")[1].split("\n\n")[0])
    assert files and all(Path("results/wall", name).is_file() for name in files)

    Path("wall.toml").write_text(text.replace("plate = 400\nforce", "plate = 150\nforce"))
    assert execute(["run", "wall.toml", "--no-figures"]) == 1
    said = capsys.readouterr().out
    assert said.startswith(re.search(r"now starts with `(.*?)`", TUTORIAL)[1]) and "Remedy" in said
