"""Install from the local git URL with the lowest declared versions, and run the main job.

    python benchmarks/lowest_versions.py [--keep FOLDER]

It installs the last commit into a new virtual environment, as a user would, and needs a package
index and the lowest Python that `pyproject.toml` allows: old libraries have no wheels for later
ones. It exits 1 at the first step that goes wrong.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DRAW = """
import ezdxf
drawing = ezdxf.new(units=4)
space = drawing.modelspace()
space.add_lwpolyline([(0, 0), (4000, 0), (4000, 2000), (0, 2000)], close=True)
space.add_lwpolyline([(1800, 0), (1800, 500), (2200, 500), (2200, 0)])
space.add_spline([(500, 1500), (700, 1500), (700, 1700), (500, 1700)]).closed = True
hatch = space.add_hatch(dxfattribs={"layer": "openings"})
hatch.paths.add_edge_path().add_arc((3400, 1600), 100)
drawing.saveas("wall.dxf")
"""
IMPORT_ALL = """
import importlib, pkgutil, distributed, eso, extract, fem
for package in (eso, extract, fem):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)
"""
WALL = """
geometry = { thickness = 250, dxf = "wall.dxf" }
concrete = { fc = 30 }
support = [{ at = [300, 0], plate = 400, fix = "xy" }, { at = [3700, 0], plate = 400, fix = "y" }]
load = [{ at = [2000, 2000], plate = 400, force = [0, -500] }]
"""
# The arguments of `python`, and the exit status that they must give.
STEPS = (
    (["-m", "pip", "check"], 0),
    (["-m", "eso", "--help"], 0),
    (["-m", "eso", "run", "--no-such-option"], 2),
    (["-m", "eso", "run"], 2),
    (["-m", "eso", "run", "O-0.3-16.toml"], 0),
    (["-m", "eso", "plot", "results/O-0.3-16", "truss", "--format", "svg"], 0),
    (["-m", "eso", "assess", "results/O-0.3-16/steel.toml", "--out", "assessed"], 0),
    (["-m", "eso", "batch", "results/O-0.3-16/truss.toml", "--command", "check", "-o", "many"], 0),
    (["-c", DRAW], 0),
    (["-m", "eso", "preview", "wall.toml"], 0),
    (["-c", IMPORT_ALL], 0),
)


def lowest(project: dict) -> list[str]:
    """Each requirement of a user's install, held to its lower bound."""
    requirements = project["dependencies"] + project["optional-dependencies"]["cluster"]
    if unbounded := [each for each in requirements if ">=" not in each]:
        sys.exit(f"No lowest version is declared for: {', '.join(unbounded)}")
    return [re.sub(">=", "==", each, count=1) for each in requirements]


def trial(folder: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    venv.create(folder / "venv", with_pip=True)
    python = folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    work = Path(tempfile.mkdtemp(prefix="work-", dir=folder))
    (work / "wall.toml").write_text(WALL, encoding="utf-8")
    (work / "fem.py").write_text("raise SystemExit('A file of the user was run.')", "utf-8")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    package = f"git+{ROOT.as_uri()}@{commit}"
    install = ["-m", "pip", "install", "--quiet", "--no-compile", package, *lowest(project)]
    for arguments, expected in ((install, 0), *STEPS):
        print("python", *(each.strip().partition("\n")[0] for each in arguments), flush=True)
        done = subprocess.run(
            [python, *arguments], cwd=work, env=environment, capture_output=True, text=True
        )
        if done.returncode != expected or "Traceback" in done.stderr:
            sys.exit(f"{done.stdout}{done.stderr}Exit status {done.returncode}, not {expected}.")
    result = json.loads((work / "results" / "O-0.3-16" / "result.json").read_bytes())
    print(f"Every step worked at commit {commit[:7]}, with {result['libraries']}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the environment")
    keep = parser.parse_args().keep
    with tempfile.TemporaryDirectory() as scratch:
        trial((keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
