"""`eso plot` on a saved result."""

import meshio
import numpy as np
import pytest
import typer
from PIL import Image
from typer.testing import CliRunner

from eso.batch import overview
from eso.commands import plot as command
from eso.errors import InputError
from eso.report import plate
from eso.report.figures import animation
from eso.report.spreadsheet import write_csv
from eso.store import load_result, save


def plot(*arguments):
    app = typer.Typer()
    app.command()(command.plot)
    done = CliRunner().invoke(app, [str(word) for word in arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout.split("\n")[:-1]


@pytest.fixture
def saved(optimised, tmp_path, monkeypatch):
    save(optimised, tmp_path / "result", figures=False)
    monkeypatch.delattr("eso.optimise.run.evolve")
    return tmp_path / "result"


def test_it_draws_every_figure_and_leaves_the_result_whole(saved):
    assert len(plot(saved, "--format", "SVG")) == 6
    drawn = {path.stem for path in saved.glob("*.svg")}
    assert drawn == {"member", "stresses", "demand", "history", "topologies", "topology"}
    assert load_result(saved).command == "optimise"


def test_it_draws_any_iteration(saved, optimised):
    evolution = optimised.evolution
    step = evolution.iteration_at(0.8)
    plot(saved / "result.json", "--volume", 0.8, "--format", "svg")
    assert f"iteration {step}" in (saved / f"topology-{step}.svg").read_text("utf-8")
    assert (saved / f"stresses-{step}.svg").exists()

    plot(saved, "vtu", "--iteration", step)
    cells = meshio.read(saved / f"mesh-{step}.vtu").cell_data
    solid = cells["iteration"][0] == 1
    assert solid.sum() == evolution.topology(step).sum()
    assert ((cells["iteration_von_mises_1_light"][0] > 0) == solid).all()


def test_a_greyscale_figure_for_one_column(saved, tmp_path):
    options = ["--width", "single", "--dpi", 100, "--greyscale", "--against", "volume"]
    (path,) = plot(saved, "history", *options, "--out", tmp_path / "paper")
    with Image.open(path) as image:
        assert image.width == round(88 / 25.4 * 100)
        assert np.ptp(np.asarray(image), axis=2).max() == 0


def test_one_figure_goes_to_a_named_file_which_it_may_then_redraw(saved, tmp_path):
    file = tmp_path / "paper" / "Fig 3.PDF"
    assert plot(saved, "history", "--out", file) == [str(file)]
    first = file.read_bytes()
    assert plot(saved, "topology", "--out", file) == [str(file)]
    assert first.startswith(b"%PDF") and file.read_bytes() != first
    file.write_text("mine")
    assert plot(saved, "history", "--out", file) != [str(file)] and file.read_text() == "mine"


def test_it_redraws_the_plate_of_a_batch(saved, tmp_path, monkeypatch):
    monkeypatch.setattr(plate, "CASES_PER_SHEET", 1)
    saved.rename(tmp_path / "-a")
    (tmp_path / overview.MANIFEST).write_text("{}")
    with pytest.raises(InputError, match="Run the batch again"):
        plot(tmp_path)
    rows = [["=1+1", "-a"], ["wrong", None], ["'again", "-a"]]
    write_csv(tmp_path / overview.SUMMARY, ["case", "folder"], rows)
    plot(tmp_path, "--out", tmp_path / "table.svg")
    assert ">=1+1<" in (tmp_path / "table.svg").read_text("utf-8")
    assert ">&#x27;again<" in (tmp_path / "table-2.svg").read_text("utf-8")
    with pytest.raises(InputError, match="folder of one case"):
        plot(tmp_path, "truss")


def test_an_animation_runs_from_the_full_member_to_the_optimum(saved, monkeypatch):
    monkeypatch.setattr(animation, "FRAMES", 4)
    (path,) = plot(saved, "animation", "--width", "single")
    dark = []
    with Image.open(path) as image:
        for frame in range(image.n_frames):
            image.seek(frame)
            dark.append((np.asarray(image.convert("L")) < 80).sum())
    assert len(dark) == 4 and dark == sorted(dark, reverse=True)


def test_it_never_overwrites_a_users_file(saved):
    (saved / "history.svg").write_text("mine")
    plot(saved, "history", "report", "--format", "svg")
    assert (saved / "history.svg").read_text() == "mine" and (saved / "report.html").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["histroy"], "Did you mean history"),
        (["truss"], "has no truss"),
        (["--iteration", "99999"], "from 0 to"),
        (["--iteration", "-1"], "from 0 to"),
        (["--volume", "45"], "Give a fraction"),
        (["--volume", "nan"], "Give a fraction"),
        (["--volume", "0.8", "--iteration", "1"], "one of them"),
        (["--combination", "wind"], "light, live"),
        (["--out", "fig.png"], "Name one figure"),
        (["history", "--out", "fig.gif"], ".png or .pdf or .svg"),
        (["history", "--out", "fig.png", "--format", "pdf"], "Leave out --format"),
        (["vtu", "--out", "mesh.vtu"], "Give a folder"),
        (["--width", "3.5in"], "single, double"),
        (["--width", "600", "--dpi", "1200"], "--dpi"),
    ],
)
def test_a_wrong_request_names_the_remedy_and_writes_nothing(saved, arguments, message):
    before = sorted(saved.iterdir())
    with pytest.raises(InputError, match=message):
        plot(saved, *arguments)
    assert sorted(saved.iterdir()) == before
