"""The wheel works away from the checkout, for a user with no home, no display and no compiler."""

import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[2]
TRUSS = """
[truss]
nodes = { A = [500, 120], B = [2400, 1880], C = [4300, 120] }
members = ["A-B", "B-C", "A-C"]
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    assert wheel.endswith("-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site packages")
    return folder / "site packages"


@pytest.fixture
def start(site, tmp_path):
    """Start Python in an empty folder, with its output piped in cp1252."""
    (tmp_path / "not a folder").touch()
    environment = {
        "PYTHONPATH": str(site),
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONIOENCODING": "cp1252",
        "HOME": str(tmp_path / "not a folder" / "home"),
        "TMPDIR": str(tmp_path),
        "PATH": "",
    } | {name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH") if name in os.environ}

    def python(*arguments, **options):
        options |= {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "cp1252"}
        command = [sys.executable, *arguments]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, **options)

    return python


def printed(process):
    out, err = process.communicate()
    assert process.returncode == 0 and not err, err or out
    return out


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in paths if "__pycache__" not in path.parts}


def test_the_wheel_holds_every_file_of_the_packages_and_the_cases(site):
    for source, place in (("fem", "fem"), ("extract", "extract"), ("cases", "eso/bundled")):
        assert files_in(site / place) == files_in(ROOT / source)
    assert files_in(site / "eso") > files_in(ROOT / "eso")


def test_from_a_template_to_a_report_with_nothing_written_to_the_install(start, site, tmp_path):
    before = set(site.rglob("*"))
    found = printed(start("-c", "import eso; print(eso.__file__)"))
    assert Path(found.strip()).parents[1] == site

    printed(start("-m", "eso", "new", "deep-beam", "мой проект/梁 1"))
    case = tmp_path / "мой проект" / "梁 1.toml"
    text = case.read_text(encoding="utf-8").replace('"Deep beam"', '"Träger φ"')
    case.write_text(text + TRUSS, encoding="utf-8")
    assert printed(start("-m", "eso", "check", str(case))).startswith("Träger phi: PASS")
    assert "Träger φ" in (tmp_path / "results/梁 1/report.html").read_text(encoding="utf-8")
    assert set(site.rglob("*")) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_a_real_run_with_one_line(start, tmp_path):
    def heed():  # a shell starts a background job with Ctrl-C ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start("-m", "eso", "run", "O-0.3-16.toml", preexec_fn=heed) as process:
        assert "Using the bundled case" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        lines = [line for line in process.stderr if not line.startswith("Compiling")]
    assert process.returncode == 130 and len(lines) == 1 and lines[0].startswith("Interrupted")
    assert not (tmp_path / "results").exists()
