"""What a new user starts from runs to a passing design."""

import re
from pathlib import Path

import pytest

import eso
from eso.case.bundled import templates
from eso.cli import execute
from eso.design.run import design
from eso.member.given_truss import own_truss, with_truss

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", templates())
def test_a_template_passes_and_so_does_the_truss_that_it_writes(name):
    case = eso.load_case(templates()[name], command="run")
    result = eso.run(case)
    assert (result.status, case.notes) == ("pass", ()), result.reasons
    written = with_truss(case, result.design.truss)
    assert design(written, own_truss(written), advice=False).ok
    if name == "dapped-end":  # the pull on its roller must not shift them
        lifts = [part.force[0, 1] for part in result.design.truss.reactions]
        assert lifts == pytest.approx([200e3, 200e3])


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
