"""A user's own `fem.py` or `extract.py` is never run in place of ours."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import eso

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(eso.__file__).parents[1])}
OURS = "import eso, extract.truss, fem.grid"


def python(folder, *arguments):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_command_runs_nothing_from_the_working_folder(tmp_path):
    for name in ("fem", "extract", "numpy", "typer"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the user\\'s file was run')")
    python(tmp_path, "-m", "eso", "optimise", "cantilever", "--no-figures")
    assert (tmp_path / "results" / "cantilever" / "result.json").is_file()


@pytest.mark.parametrize(
    ("script", "printed"),
    [(OURS, ""), (f"import fem as mine; {OURS}; assert mine.answer == 42", "mine\n")],
    ids=["not imported", "imported first"],
)
def test_a_script_beside_such_files(tmp_path, script, printed):
    for name in ("fem", "extract"):
        (tmp_path / f"{name}.py").write_text("print('mine'); answer = 42")
    (tmp_path / "script.py").write_text(script)
    assert python(tmp_path, "script.py") == printed
