"""The recorded ESO run of beam O-0.3/16, solved again by each solver."""

import time

import numpy as np

from benchmarks.speed.report import Report, best_time, bundled
from eso.optimise.analysis import Analysis
from eso.optimise.eso import run_eso
from eso.optimise.run import evolve
from eso.optimise.steps import Steps
from eso.optimise.structure import ElasticModel, left_half, whole_structure


def coarse(report: Report) -> None:
    _replay(report, 12.5, samples=60, repeats=7)


def fine(report: Report) -> None:
    _replay(report, 5.0, samples=15, repeats=1)


def _replay(report: Report, size: float, samples: int, repeats: int) -> None:
    from benchmarks.speed.baselines import Baselines

    case = bundled("O-0.3-16", element_size=size)
    evolution, half = evolve(case), left_half(case, whole_structure(case))
    steps, width = evolution.iterations + 1, half.grid.mask.shape[1]
    topologies = [evolution.topology(k)[:, :width].copy() for k in range(steps)]
    report.heading(
        f"ESO on half of O-0.3/16 at {size:g} mm: {half.grid.mask.sum():,} elements, "
        f"{steps} analyses. CPU time of one thread, for one analysis"
    )
    ours = min(_analysis_time(half, topologies) for _ in range(repeats))
    whole = best_time(
        lambda: run_eso(Steps(Analysis(half, threads=1), case.optimise)),
        repeats,
    )
    report.figure("this solver: assemble, factor and solve", 1e3 * ours, "ms")
    report.figure("whole iteration, set-up included", 1e3 * whole / steps, "ms")

    # The others keep nothing from step to step, so evenly spaced steps give their mean.
    sampled = ((np.arange(samples) + 0.5) * steps / samples).astype(int)
    baselines, theirs, error = Baselines(half), {}, 0.0
    for name in ("banded", "cholmod", "spsolve"):
        solve, total = getattr(baselines, name), 0.0
        for k in sampled:
            error = max(error, abs(solve(topologies[k]) / evolution.compliance[k] - 1))
            total += best_time(lambda solve=solve, k=k: solve(topologies[k]), repeats=2)
        theirs[name] = total / samples
    report.figure("LAPACK banded Cholesky", 1e3 * theirs["banded"], "ms")
    report.figure("CHOLMOD through cvxopt", 1e3 * theirs["cholmod"], "ms")
    report.figure("SciPy spsolve", 1e3 * theirs["spsolve"], "ms")
    faster = min(theirs["banded"], theirs["cholmod"])
    report.figure("largest relative difference in compliance", error, "", maximum=1e-6)
    report.figure(f"{size:g} mm: faster Cholesky / analysis", faster / ours, "times", minimum=10)
    report.figure(f"{size:g} mm: spsolve / analysis", theirs["spsolve"] / ours, "times", minimum=40)
    ratio = faster * steps / whole
    report.figure(f"{size:g} mm: faster Cholesky / whole iteration", ratio, "times", minimum=6)
    stored = evolution.changed.nbytes + evolution.change_counts.nbytes
    report.figure("history, stored as changes", stored / 1e3, "kB")
    report.figure("history, as a picture a step", steps * evolution.initial.size / 1e3, "kB")


def _analysis_time(half: ElasticModel, topologies: list[np.ndarray]) -> float:
    start = time.process_time()
    solver = Analysis(half, threads=1).solver
    for live in topologies:
        solver.factor(half.thickness * live)
        solver.solve(half.patterns)
    return (time.process_time() - start) / len(topologies)
