"""How a full analysis grows with the mesh. Each size runs in a process of its own."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import psutil

from benchmarks.speed.report import Report, best_time, bundled
from eso.case.model import Case
from eso.optimise.analysis import Analysis
from eso.optimise.beso import run_beso
from eso.optimise.eso import run_eso
from eso.optimise.run import evolve
from eso.optimise.steps import Steps
from eso.optimise.structure import left_half, whole_structure
from fem.boundary import Restraints
from fem.cholesky import Cholesky
from fem.fronts.dissection import EDGE, PIVOTS
from fem.grid import Grid
from fem.q4 import plane_stress, stiffness_table

SIDES = {"10,000": 100, "100,000": 316, "1,000,000": 1000}


def decades(report: Report) -> None:
    report.heading("A full analysis of a square: plan, assemble, factor and solve, one thread")
    before = None
    for name, side in SIDES.items():
        seconds, memory, rate = _alone(_full_analysis, side)
        report.figure(f"{name} elements: CPU time", seconds, "s")
        report.figure(f"{name} elements: peak memory above the idle process", memory / 1e6, "MB")
        if before:
            report.figure(f"time, growth to {name}", seconds / before[0], "times", maximum=32)
            report.figure(f"memory, growth to {name}", memory / before[1], "times", maximum=14)
        before = seconds, memory
    a = np.random.default_rng(0).random((2000, 2000))
    b = a.copy()
    dgemm = 2 * len(a) ** 3 / best_time(lambda: a @ b)
    report.figure("DGEMM of order 2,000", dgemm / 1e9, "Gflop/s")
    report.figure("factorisation of a million elements, with assembly", rate / 1e9, "Gflop/s")
    report.figure("share of the DGEMM rate", 100 * rate / dgemm, "%")


def million(report: Report) -> None:
    report.heading("Three iterations on the cantilever at 2,000 x 500, with both result fields")
    for method in ("eso", "beso"):
        seconds, memory = _alone(_evolve_million, method)
        report.figure(f"{method.upper()}: wall time", seconds, "s")
        report.figure(
            f"{method.upper()}: peak memory of the process", memory / 1e9, "GB", maximum=8
        )


def threads(report: Report) -> None:
    report.heading("One thread and two, on half of O-0.3/16: wall time of a whole iteration")
    for method, size, steps in (("eso", 12.5, 300), ("eso", 5.0, 200), ("beso", 2.5, 10)):
        case = bundled("O-0.3-16", method=method, element_size=size, max_iterations=steps)
        (one, first), (two, second) = (_timed_run(case, count) for count in (1, 2))
        name = f"{method.upper()} at {size:g} mm"
        report.figure(f"{name}: one thread", 1e3 * one, "ms")
        report.figure(f"{name}: gain from two", one / two, "times")
        difference = np.abs(np.subtract(first, second)).max()
        report.figure(f"{name}: difference between the compliances", difference, "", maximum=0)


def _timed_run(case: Case, threads: int) -> tuple[float, list[float]]:
    half = left_half(case, whole_structure(case))
    steps = Steps(Analysis(half, threads=threads), case.optimise)
    run = run_eso if case.optimise.method == "eso" else run_beso
    steps.analysis(half.grid.mask)  # maps the memory
    start = time.perf_counter()
    run(steps)
    return (time.perf_counter() - start) / steps.history.last, steps.history.compliance


def _alone(job, *arguments):
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def _peak_memory() -> int:
    if sys.platform == "linux":  # ru_maxrss would include the parent's peak
        with open("/proc/self/status") as status:  # noqa: PTH123
            return 1024 * next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _square(side: int) -> tuple[Cholesky, np.ndarray]:
    """A square held along its left edge and loaded at a far corner."""
    lines = np.arange(side + 1.0)
    grid = Grid(lines, lines, np.ones((side, side), bool))
    held, load = np.zeros((side + 1, side + 1, 2), bool), np.zeros((1, grid.unknowns))
    held[:, 0], load[0, -1] = True, -1
    table = stiffness_table(grid, plane_stress(1, 0.3))
    return Cholesky(grid, Restraints(held.ravel()), *table, threads=1), load


def _full_analysis(side: int) -> tuple[float, int, float]:
    """Seconds, bytes, and the flop rate of a factorisation in memory that is already mapped."""

    def analyse(side: int) -> Cholesky:
        solver, load = _square(side)
        solver.factor(np.ones((side, side)))
        solver.solve(load)
        return solver

    analyse(8)
    idle = psutil.Process().memory_info().rss
    start = time.process_time()
    solver = analyse(side)
    seconds, memory = time.process_time() - start, _peak_memory() - idle
    p, b = solver.tree.fronts[:, [PIVOTS, EDGE]].T.astype(float)
    flops = (p**3 / 3 + p * p * b + p * b * b).sum()
    return seconds, memory, flops / best_time(lambda: solver.factor(np.full((side, side), 2.0)), 1)


def _evolve_million(method: str) -> tuple[float, int]:
    case = bundled(
        "cantilever",
        method=method,
        element_size=0.08,
        filter_radius=None,
        evolution_rate=None,
        max_iterations=3,
    )
    start = time.perf_counter()
    assert evolve(case).elements == 1_000_000
    return time.perf_counter() - start, _peak_memory()
