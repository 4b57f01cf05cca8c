"""The recorded ESO run of beam O-0.3/16, solved again by each solver."""

import time
from importlib.util import find_spec

import numpy as np

from benchmarks.speed.baselines import Baselines, Downdate
from benchmarks.speed.report import Report, best_time, bundled
from eso.optimise.analysis import Analysis
from eso.optimise.eso import run_eso
from eso.optimise.model import Evolution
from eso.optimise.run import evolve
from eso.optimise.steps import Steps
from eso.optimise.structure import ElasticModel, left_half, whole_structure

# Steps that one solver takes before the other has its turn. Turns share out the machine's moods,
# and are long enough for each solver to fill the caches with its own factor.
TURN = 50


def coarse(report: Report) -> None:
    _replay(report, 12.5, samples=40, repeats=3, target=3.5)


def fine(report: Report) -> None:
    _replay(report, 5.0, samples=10, repeats=1, target=6.5)


def _replay(report: Report, size: float, samples: int, repeats: int, target: float) -> None:
    case = bundled("O-0.3-16", element_size=size)
    evolution, half = evolve(case), left_half(case, whole_structure(case))
    steps, width = evolution.iterations + 1, half.grid.mask.shape[1]
    topologies = [evolution.topology(k)[:, :width].copy() for k in range(steps)]
    report.heading(
        f"ESO on half of O-0.3/16 at {size:g} mm: {half.grid.mask.sum():,} elements, "
        f"{steps} analyses. CPU time of one thread, for one analysis"
    )
    baselines = Baselines(half)
    runs = [_in_turns(half, baselines, topologies, evolution) for _ in range(repeats)]
    ours, downdate, drift = np.min(runs, axis=0)
    whole = best_time(lambda: run_eso(Steps(Analysis(half, threads=1), case.optimise)), repeats)
    report.figure("this solver: assemble, factor and solve", 1e3 * ours, "ms")
    report.figure("whole iteration, set-up included", 1e3 * whole / steps, "ms")
    name = f"{size:g} mm: CHOLMOD downdating / analysis"
    if np.isnan(downdate):
        report.note("scikit-sparse is not installed, so the strongest baseline is missing.")
        report.missed.append(name)
    else:
        report.figure("CHOLMOD, downdating one factor", 1e3 * downdate, "ms")
        report.figure("its difference in compliance, up to the optimum", drift, "")
        report.figure(name, downdate / ours, "times", minimum=target)
        report.figure("CHOLMOD downdating / whole iteration", downdate * steps / whole, "times")

    # The others keep nothing from step to step, so evenly spaced steps give their mean.
    sampled, error = ((np.arange(samples) + 0.5) * steps / samples).astype(int), 0.0
    for name, prepare in baselines.solvers().items():
        total = 0.0
        for k in sampled:
            analyse = prepare(topologies[k])
            error = max(error, abs(analyse() / evolution.compliance[k] - 1))
            total += best_time(analyse, repeats=2)
        report.figure(name, 1e3 * total / samples, "ms")
        report.figure(f"{size:g} mm: {name} / analysis", total / samples / ours, "times")
    report.figure("their largest relative difference in compliance", error, "", maximum=1e-6)
    stored = evolution.changed.nbytes + evolution.change_counts.nbytes
    report.figure("history, stored as changes", stored / 1e3, "kB")
    report.figure("history, as a picture a step", steps * evolution.initial.size / 1e3, "kB")


def _in_turns(
    half: ElasticModel, baselines: Baselines, topologies: list[np.ndarray], evolution: Evolution
) -> tuple[float, float, float]:
    """Seconds an analysis for this solver, its planning included, and for CHOLMOD's downdate; and
    how far the downdate's compliance strays."""
    rival = Downdate(baselines, topologies[0]) if find_spec("sksparse") else None
    start = time.process_time()
    solver = Analysis(half, threads=1).solver
    ours, compliances = time.process_time() - start, []
    for first in range(0, len(topologies), TURN):
        turn, start = topologies[first : first + TURN], time.process_time()
        for live in turn:
            solver.factor(half.thickness * live)
            solver.solve(half.patterns)
        ours += time.process_time() - start
        if rival is not None:
            compliances += map(rival.step, turn)
    if rival is None:
        return ours / len(topologies), np.nan, np.nan
    drift = np.abs(compliances / evolution.compliance - 1)[: evolution.optimum + 1].max()
    return ours / len(topologies), rival.seconds / len(topologies), drift
