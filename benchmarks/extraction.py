"""Design seeded random members, and count the sound trusses, the refusals and the seconds.

    python -m benchmarks.extraction [--count 200] [--jobs 2] [--auditor SCRIPT]

An auditor is a second opinion: a script that takes `CASE --result RESULT` and exits 0 if the
design is sound. Times are of one core, beside that of the optimisation of the same member.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import eso
from benchmarks.members import Table, member
from eso.case.write import toml_text

LEAST_SOUND, MEDIAN_SECONDS, MOST_SECONDS = 0.95, 4.0, 27.0


@dataclass(frozen=True)
class Trial:
    name: str
    outcome: str  # sound, refused, false pass or crash
    remark: str = ""
    members: int = 0
    optimising: float = 0.0
    extracting: float = 0.0


def objections(auditor: Path, case: Path, result: Path) -> str:
    command = [sys.executable, auditor, case, "--result", result]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stdout + done.stderr if done.returncode else ""


def _audited(auditor: Path, data: Table, result: eso.Result) -> str:
    with tempfile.TemporaryDirectory() as folder:
        case, saved = Path(folder, "case.toml"), Path(folder, "result.json")
        case.write_text(toml_text(data), encoding="utf-8")
        saved.write_text(json.dumps(result.to_dict()), encoding="utf-8")
        return objections(auditor, case, saved)


def trial(auditor: Path | None, seed: int) -> Trial:
    data, starts = member(seed), {"": time.process_time()}

    def clock(stage: str, _: float) -> None:
        starts.setdefault(stage, time.process_time())

    try:
        with threadpool_limits(1):
            result = eso.run(eso.build_case(data), clock)
    except Exception as error:
        return Trial(data["name"], "crash", repr(error))
    middle = starts["finding the truss"]
    times = (middle - starts[""], time.process_time() - middle)
    if result.status != "pass":
        return Trial(data["name"], "refused", result.reasons[0], 0, *times)
    remark = _audited(auditor, data, result) if auditor else ""
    count = len(result.to_dict()["truss"]["members"])
    return Trial(data["name"], "false pass" if remark else "sound", remark, count, *times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--auditor", type=Path)
    options = parser.parse_args()
    seeds, trials = range(options.first, options.first + options.count), []
    with ProcessPoolExecutor(options.jobs) as pool:
        for done in pool.map(partial(trial, options.auditor), seeds):
            trials.append(done)
            if done.outcome != "sound":
                print(f"{done.name}: {done.outcome}: {done.remark}", flush=True)

    counts = Counter(done.outcome for done in trials)
    seconds = np.array([done.extracting for done in trials])
    baseline = np.median([done.optimising for done in trials])
    members = [done.members for done in trials if done.members]
    print(", ".join(f"{counts[o]} {o}" for o in ("sound", "refused", "false pass", "crash")))
    print(f"members: median {np.median(members):.0f}, most {max(members)}")
    print(f"extraction and design: median {np.median(seconds):.2f} s, worst {seconds.max():.1f} s")
    print(f"optimisation: median {baseline:.2f} s; ratio {np.median(seconds) / baseline:.1f}")
    good = counts["sound"] >= LEAST_SOUND * len(trials) and not counts["false pass"]
    quick = np.median(seconds) < MEDIAN_SECONDS and seconds.max() < MOST_SECONDS
    return int(not (good and quick) or counts["crash"] > 0)


if __name__ == "__main__":
    sys.exit(main())
