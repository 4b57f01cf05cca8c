"""A command's helper process changes no file, and its loss costs nothing but time."""

import multiprocessing
import os
import subprocess
import sys
import types
from pathlib import Path

import pytest

from eso.case.write import case_toml
from eso.cli import execute
from eso.commands import second_core

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")


def run(case, folder, *options):
    others = set(multiprocessing.active_children())
    path = folder.parent / "beam.toml"
    path.write_text(case_toml(case), encoding="utf-8")
    status = execute(["run", str(path), "--out", str(folder), *options])
    assert set(multiprocessing.active_children()) <= others
    return status, {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("second-core")


@pytest.fixture(scope="module")
def alone(beam, home):
    return run(beam(12), home / "alone")


@pytest.fixture
def helped(monkeypatch):
    monkeypatch.setattr(second_core, "_is_welcome", lambda: True)


def test_the_helper_writes_the_same_files_even_without_a_fork(
    beam, alone, home, helped, monkeypatch
):
    monkeypatch.setattr(second_core, "sys", types.SimpleNamespace(platform="win32"))
    monkeypatch.setattr("eso.optimise.run.evolve", None)  # in this process
    monkeypatch.setattr("eso.report.sheets.files.write_drawing", None)
    assert run(beam(12), home / "helped") == alone and "truss.png" in alone[1]


@pytest.mark.skipif(sys.platform != "linux", reason="the helper must inherit the patch")
def test_the_command_does_the_work_of_a_helper_that_dies(beam, alone, home, helped, monkeypatch):
    monkeypatch.setattr(second_core, "_relay", lambda pipe: lambda *_: os._exit(1))
    assert run(beam(12), home / "bereft") == alone


def test_an_error_in_the_helper_is_reported_as_usual(beam, home, helped, capsys):
    neck = {"shape": {"x": [600, 725], "y": [0, 750]}, "keep": "empty"}
    assert run(beam(12, region=[neck]), home / "cut", "--no-figures") == (2, {})
    assert "beam.toml" in capsys.readouterr().err


def test_the_commands_own_share_needs_neither_numba_nor_matplotlib():
    modules = ", ".join(["eso.pipeline", "eso.design.extraction", *second_core.OWN_WRITERS])
    script = f"import sys, {modules}; print(*{{'numba', 'matplotlib'}} & set(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2])
    assert printed.split() == []
