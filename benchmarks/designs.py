"""Time `eso run` on some case files, and on one member with 4 and with 40 combinations.

    python -m benchmarks.designs [--auditor SCRIPT] CASE...

Times are wall times of the whole command, beside that of importing the program. Run it on an idle
machine, once its kernels are compiled. The auditor is that of `benchmarks.extraction`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.extraction import objections
from benchmarks.members import member
from eso.case.write import toml_text

MEDIAN_SECONDS, MOST_SECONDS = 6.0, 30.0
FEW, MANY, MOST_GROWTH = 4, 40, 4.0
BENT_CAP = 26  # the seed of a member with many loads


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], capture_output=True)
    return time.perf_counter() - start


def designed(case: Path, auditor: Path | None) -> tuple[float, str]:
    """The time, and what is wrong with the design."""
    with tempfile.TemporaryDirectory() as folder:
        taken, saved = (
            seconds("-m", "eso", "run", case, "--out", folder),
            Path(folder, "result.json"),
        )
        result = json.loads(saved.read_text(encoding="utf-8"))
        fault = " ".join(result["reasons"])
        if auditor and not fault:
            fault = objections(auditor, case, saved)
    groups = result["design"]["bars"] if result["design"] else []
    plates = sum(end["kind"] == "plate" for group in groups for end in group["anchorages"])
    print(f"{case.stem:20} {taken:5.1f} s  {plates} welded plates  {fault or 'sound'}", flush=True)
    return taken, fault


def with_combinations(count: int, folder: Path) -> Path:
    """Each load varies on its own."""
    data, rng = member(BENT_CAP), np.random.default_rng(0)
    for number, load in enumerate(data["load"]):
        load["case"] = f"L{number}"
    names = [load["case"] for load in data["load"]]
    data["concrete"].pop("unit_weight", None)
    factors = rng.uniform(0.5, 1.0, (count, len(names))).round(2).tolist()
    data["combinations"] = {
        f"C{k}": dict(zip(names, row, strict=True)) for k, row in enumerate(factors)
    }
    path = folder / f"{count}-combinations.toml"
    path.write_text(toml_text(data), encoding="utf-8")
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--auditor", type=Path)
    options = parser.parse_args()
    times, faults = zip(*(designed(case, options.auditor) for case in options.cases), strict=True)
    baseline = seconds("-c", "import eso.pipeline, eso.optimise.run, eso.report.files")
    median, worst = np.median(times), max(times)
    print(f"median {median:.1f} s, worst {worst:.1f} s; imports {baseline:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        cases = [with_combinations(count, Path(folder)) for count in (FEW, MANY)]
        (few, _), (many, fault) = (designed(case, options.auditor) for case in cases)
    print(f"{MANY} combinations take {many / few:.1f} times as long as {FEW}")
    is_quick = median < MEDIAN_SECONDS and worst < MOST_SECONDS and many < MOST_GROWTH * few
    return int(not is_quick or any(faults) or bool(fault))


if __name__ == "__main__":
    sys.exit(main())
