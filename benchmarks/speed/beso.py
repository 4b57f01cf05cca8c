"""BESO on the cantilever of Huang & Xie, against pyMOTO's analysis of the same topologies."""

import warnings

import numpy as np

from benchmarks.speed.report import Report, best_time, bundled
from eso.optimise.analysis import Analysis
from eso.optimise.beso import PENALTY, VOID_DENSITY, run_beso
from eso.optimise.model import Evolution
from eso.optimise.run import evolve
from eso.optimise.steps import Steps
from eso.optimise.structure import whole_structure


def cantilever(report: Report) -> None:
    case = bundled("cantilever")
    evolution, whole = evolve(case), whole_structure(case)
    steps = evolution.iterations + 1
    report.heading(f"Soft-kill BESO on the 160 x 40 cantilever: {steps} analyses, one thread")
    report.figure(
        "half of f.u at the start (their program: 134.50)", evolution.compliance[0] / 2, ""
    )
    end = evolution.compliance[-1] / 2
    report.figure("half of f.u at the end (their program: 185.64)", end, "", maximum=1.015 * 185.64)
    ours = best_time(lambda: run_beso(Steps(Analysis(whole, threads=1), case.optimise)))
    report.figure("whole iteration, set-up included", 1e3 * ours / steps, "ms")
    theirs = _pymoto_times(evolution)
    for name, seconds in theirs.items():
        report.figure(f"pyMOTO assemble and solve, {name}", 1e3 * seconds, "ms")
    ratio = min(theirs.values()) * steps / ours
    report.figure("fastest pyMOTO / whole BESO iteration", ratio, "times", minimum=3)


def _pymoto_times(evolution: Evolution) -> dict[str, float]:
    """Seconds an analysis with each of its sparse solvers that is installed."""
    import pymoto
    from pymoto import solvers

    domain = pymoto.VoxelDomain(160, 40)
    held = domain.get_nodenumber(0, np.arange(41))
    load = np.zeros(2 * domain.nnodes)
    load[2 * domain.get_nodenumber(160, 20) + 1] = -1
    held = np.concatenate([2 * held, 2 * held + 1])
    assemble = pymoto.AssembleStiffness(domain, bc=held, poisson_ratio=0.3, plane="stress")
    definite = {"symmetric": True, "hermitian": True, "positive_definite": True}
    choices = {
        "Pardiso": (solvers.SolverSparsePardiso, definite),
        "CHOLMOD (scikit-sparse)": (solvers.SolverSparseCholeskyScikit, {}),
        "CHOLMOD (cvxopt)": (solvers.SolverSparseCholeskyCVXOPT, {}),
        "SuperLU": (solvers.SolverSparseLU, {}),
    }
    sampled, times = range(0, evolution.iterations + 1, 6), {}
    for name, (kind, settings) in choices.items():
        if not getattr(kind, "defined", True):
            continue
        solver, total = kind(**settings), 0.0
        for k in sampled:
            x = np.maximum(evolution.topology(k).ravel(), VOID_DENSITY**PENALTY)

            def analyse(x=x, solver=solver):
                solver.update(assemble(x))
                return load @ solver.solve(load)

            with warnings.catch_warnings(action="ignore"):
                np.testing.assert_allclose(analyse(), evolution.compliance[k], rtol=1e-6)
                total += best_time(analyse, repeats=2)
        times[name] = total / len(sampled)
    return times
