"""Wall time and memory of whole commands, imports included."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.speed.report import ROOT, Report

CASE = ROOT / "cases" / "kong-sharp" / "O-0.3-16.toml"
# What any program of this kind must load.
IMPORTS = "import numpy, scipy.sparse, numba, matplotlib.figure, shapely, pydantic"
TURNS = 5


class Cost(NamedTuple):
    wall: float  # seconds
    cpu: float  # seconds
    peak: int  # bytes


def wall_times(report: Report) -> None:
    report.heading(
        "Whole commands on O-0.3/16: wall time, the best of several but for the first run"
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def best(*arguments: object, repeats: int = 3) -> Cost:
            return min(_run(arguments, folder / "cache") for _ in range(repeats))

        run = ("-m", "eso", "run", CASE, "--out", folder / "out")
        report.figure("Python, doing nothing", best("-c", "pass").wall, "s")
        report.figure("--help", best("-m", "eso", "--help").wall, "s", maximum=0.4)
        report.figure("first run, which compiles", best(*run, repeats=1).wall, "s", maximum=30)
        turns = [(best("-c", IMPORTS, repeats=1), best(*run, repeats=1)) for _ in range(TURNS)]
        imports, whole = map(min, zip(*turns, strict=True))
        report.figure("Python, importing the six main libraries", imports.wall, "s")
        report.figure("run with all its files", whole.wall, "s")
        ratio = whole.wall / imports.wall
        report.figure("run with all its files / those imports", ratio, "times", maximum=3)
        report.figure("the same in CPU time, of both processes", whole.cpu / imports.cpu, "times")
        report.figure("run: peak memory of its larger process", whole.peak / 1e6, "MB", maximum=500)
        report.figure("run without figures", best(*run, "--no-figures").wall, "s")
        optimise = ("-m", "eso", "optimise", CASE, "--out", folder / "topology", "--no-figures")
        report.figure("optimise without figures", best(*optimise).wall, "s")


def _run(arguments: tuple, cache: Path) -> Cost:
    """With a numba cache of the benchmark's own."""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    # A child's peak starts at its parent's size, so a small parent starts and measures it.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    command = [sys.executable, "-c", launcher, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command[3:])} failed:\n{done.stderr}")
    wall, cpu, peak = done.stdout.split()
    return Cost(float(wall), float(cpu), int(peak) * (1 if sys.platform == "darwin" else 1024))
