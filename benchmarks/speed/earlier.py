"""python -m benchmarks.speed.earlier CHECKOUT

A whole ESO iteration against that of an earlier version, such as `git worktree add ../old cb12f7d`
gives. Each version optimises beam O-0.3/16 in a process of its own, and they take turns.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from benchmarks.speed.replay import TURN
from benchmarks.speed.report import ROOT, Report, hardware

TARGET = 0.75  # of the time at version 0.1.0
REPEATS = {12.5: 3, 5.0: 1}  # by element size, in mm

# It uses only what every version offers. After each turn it prints its CPU seconds and iterations
# so far, and waits for a line. The set-up, and a first run that loads the kernels, are not timed.
RUNNER = """
import sys, time, eso

def beam(size):
    case = eso.load_case("cases/kong-sharp/O-0.3-16.toml")
    options = case.optimise.model_copy(update={"element_size": size})
    return case.model_copy(update={"optimise": options})

def progress(stage, done):
    global seconds, iterations, start
    if stage != "optimising" or done == 1:
        return
    if start is not None:
        seconds, iterations = seconds + time.process_time() - start, iterations + 1
    if iterations % turn == 0:
        print(seconds, iterations, flush=True)
        sys.stdin.readline()
    start = time.process_time()

size, turn, repeats = float(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
eso.optimise_topology(beam(25.0))
seconds = iterations = 0
for _ in range(repeats):
    start = None
    eso.optimise_topology(beam(size), progress)
print(seconds, iterations, flush=True)
sys.stdin.readline()
"""


def iteration_times(checkouts: list[Path], size: float, repeats: int) -> list[float]:
    """Mean seconds of an iteration, for each checkout."""
    runners = [_start(checkout, size, repeats) for checkout in checkouts]
    latest = [runner.stdout.readline() for runner in runners]
    running = [number for number, line in enumerate(latest) if line]
    while running:
        for number in list(running):
            print(file=runners[number].stdin, flush=True)
            if line := runners[number].stdout.readline():
                latest[number] = line
            else:
                running.remove(number)
    for checkout, runner in zip(checkouts, runners, strict=True):
        if runner.wait():
            raise SystemExit(f"The optimisation failed in {checkout}.")
    return [float(seconds) / int(iterations) for seconds, iterations in map(str.split, latest)]


def _start(checkout: Path, size: float, repeats: int) -> subprocess.Popen:
    return subprocess.Popen(
        [sys.executable, "-c", RUNNER, str(size), str(TURN), str(repeats)],
        cwd=checkout,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of the earlier version")
    earlier = parser.parse_args().checkout
    if not (earlier / "eso" / "__init__.py").is_file():
        parser.error(f"{earlier} is not a checkout of eso-stm")
    print(hardware())
    report = Report()
    for size, repeats in REPEATS.items():
        report.heading(f"A whole ESO iteration on O-0.3/16 at {size:g} mm: CPU time of one thread")
        now, before = iteration_times([ROOT, earlier], size, repeats)
        report.figure("this version", 1e3 * now, "ms")
        report.figure("the earlier version", 1e3 * before, "ms")
        report.figure("this / the earlier", now / before, "times", maximum=TARGET)
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
