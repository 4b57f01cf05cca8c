"""From a case to its evolution."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.case.model import Case
from eso.errors import InputError
from eso.optimise.analysis import Analysis
from eso.optimise.beso import run_beso
from eso.optimise.eso import run_eso
from eso.optimise.history import COLLAPSE, History
from eso.optimise.model import Evolution, Field, Image, Ints
from eso.optimise.paths import Paths
from eso.optimise.structure import ElasticModel, left_half, whole_structure
from eso.progress import Progress, silent
from fem.fronts.factorisation import refactor
from fem.jit import is_compiled


def evolve(case: Case, progress: Progress = silent) -> Evolution:
    """Optimise the topology of a case by its `[optimise]` settings."""
    options = case.optimise
    _announce_compiling(progress)
    whole = _supported_structure(case)
    halved = whole.symmetry is not None and whole.symmetry.halved
    structure = left_half(case, whole) if halved else whole
    history = History(structure, options)
    run = run_eso if options.method == "eso" else run_beso
    ending = run(Analysis(structure), options, history, progress)
    changes = [_in_whole(c, structure) for c in history.changes]
    analysis, supports = Analysis(whole, incremental=False), len(case.supports)
    elastic = analysis.field(whole.grid.mask, supports)
    evolution = Evolution(
        method=options.method,
        xs=whole.grid.xs,
        ys=whole.grid.ys,
        element_size=whole.element_size,
        axis=None if whole.symmetry is None else whole.symmetry.axis,
        initial=whole.grid.mask,
        changed=np.concatenate(changes),
        change_counts=np.cumsum([len(c) for c in changes]),
        volume_fraction=np.array(history.volume),
        pi_d=np.array(history.pi_d),
        pi_vm=np.array(history.pi_vm),
        compliance=np.array(history.compliance),
        optimum=ending.optimum,
        stop=ending.stop,
        reason=ending.reason,
        converged=ending.converged,
        warnings=tuple(_warnings(case, whole, history, ending.optimum)),
        elastic=elastic,
        optimal=elastic,
    )
    optimal = analysis.field(_standing(whole, evolution.topology()), supports)
    progress("optimising", 1.0)
    return replace(evolution, optimal=optimal)


def fields_at(case: Case, evolution: Evolution, *iterations: int) -> list[Field]:
    """The response of the topology at any iterations of an evolution of this case."""
    whole = _supported_structure(case)
    if not np.array_equal(whole.grid.mask, evolution.initial):
        raise InputError("The saved topology was not made on this case's mesh. Run the case again.")
    analysis, supports = Analysis(whole, incremental=False), len(case.supports)
    return [analysis.field(_standing(whole, evolution.topology(i)), supports) for i in iterations]


def field_at(case: Case, evolution: Evolution, iteration: int) -> Field:
    return fields_at(case, evolution, iteration)[0]


def elastic_field(case: Case) -> Field:
    """The response of the full member, on the optimiser's grid, without optimising."""
    whole = _supported_structure(case)
    return Analysis(whole, incremental=False).field(whole.grid.mask, len(case.supports))


def _announce_compiling(progress: Progress) -> None:
    if not is_compiled(refactor):
        progress("compiling", 0.0)


def _supported_structure(case: Case) -> ElasticModel:
    """The whole structure, less any cells that the mesh has cut off from it."""
    whole = whole_structure(case)
    mask = _standing(whole, whole.grid.mask)
    return replace(whole, grid=replace(whole.grid, mask=mask), thickness=whole.thickness * mask)


def _standing(structure: ElasticModel, live: Image) -> Image:
    joined = Paths(structure).supported(live)
    if joined is None:
        raise InputError(
            "The supports do not hold the meshed member: it can slide or turn, or a load is cut "
            "off from them. Add a [[support]], shrink any empty optimise.region, or give a smaller "
            "optimise.element_size if the concrete has a narrow neck."
        )
    return joined


def _in_whole(elements: Ints, structure: ElasticModel) -> Ints:
    """Flat positions in the whole image of these elements and, for a half, their mirror images."""
    if structure.copies == 1:
        return elements
    half = structure.grid.mask.shape[1]
    rows, columns = np.divmod(elements, half)
    return np.concatenate([2 * half * rows + columns, 2 * half * (rows + 1) - 1 - columns])


def _warnings(case: Case, structure: ElasticModel, history: History, optimum: int) -> Iterator[str]:
    radius = case.optimise.filter_radius
    if radius is not None and radius < structure.element_size:
        yield (
            "optimise.filter_radius is less than one element, so nothing is filtered and the "
            "topology may show checkerboards."
        )
    pi_d, best = history.pi_d, int(np.argmax(history.pi_d))
    if case.optimise.volume is not None and pi_d[optimum] < COLLAPSE * pi_d[best]:
        yield (
            f"The topology has lost a load path that it needs: its PI_d is {pi_d[optimum]:.2f}, "
            f"against {pi_d[best]:.2f} at a volume fraction of {history.volume[best]:.2f}. Raise "
            "optimise.volume, or give a smaller optimise.element_size."
        )
