"""From a case to its evolution."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.case.model import Case
from eso.errors import InputError
from eso.optimise.analysis import Analysis
from eso.optimise.beso import run_beso
from eso.optimise.eso import run_eso
from eso.optimise.governing import governing_combinations
from eso.optimise.history import COLLAPSE, History, Termination
from eso.optimise.model import Evolution, Field, Image, Ints
from eso.optimise.paths import Paths
from eso.optimise.steps import NO_HOOKS, Hooks, Indices, State, Steps
from eso.optimise.structure import ElasticModel, left_half, whole_structure
from eso.progress import Progress, silent
from fem.fronts.factorisation import refactor
from fem.jit import is_compiled


def _take_given(steps: Steps, given: Image | None) -> Termination:
    steps.analyse(steps.begin(given))
    return Termination("given", 1, "The topology was given, and was not optimised.")


METHODS = {"eso": run_eso, "beso": run_beso, "given": _take_given}


def evolve(case: Case, progress: Progress = silent, hooks: Hooks | None = None) -> Evolution:
    """Optimise the topology of a case by its `[optimise]` settings, or take the one given."""
    options, hooks = case.optimise, hooks or NO_HOOKS
    _announce_compiling(progress)
    whole = _supported_structure(case)
    elastic = _field(whole, whole.grid.mask)
    halved = whole.symmetry is not None and whole.symmetry.halved
    structure = left_half(case, whole) if halved else whole
    if case.has_patterns:
        structure = structure.under(governing_combinations(elastic, whole.volumes))
    given, notes = _given(hooks, whole, structure)
    steps = Steps(Analysis(structure), options, progress, hooks, case.units)
    method = options.method if hooks.topology is None else "given"
    ending, history = METHODS[method](steps, given), steps.history
    del steps  # and its factor
    own = [name for name in ("criterion", "start") if getattr(hooks, name) is not None]
    changes = [_in_whole(c, structure) for c in history.changes]
    evolution = Evolution(
        method=method,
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
        reason=ending.reason + "".join(f" The run had the user's own {name}." for name in own),
        converged=ending.converged,
        warnings=(*notes, *_warnings(case, whole, history, ending)),
        elastic=elastic,
        optimal=elastic,
        steered=bool(own) or ending.stop in ("given", "callback"),
        rejection_ratio=np.array(history.rejection_ratios) if method == "eso" else None,
    )
    optimal = _field(whole, _standing(whole, evolution.topology()))
    progress("optimising", 1.0)
    return replace(evolution, optimal=optimal)


def fields_at(case: Case, evolution: Evolution, *iterations: int) -> list[Field]:
    """The response of the topology at any iterations of an evolution of this case."""
    whole = _structure_of(case, evolution)
    analysis = Analysis(whole, incremental=False)
    return [analysis.field(_standing(whole, evolution.topology(i))) for i in iterations]


def field_at(case: Case, evolution: Evolution, iteration: int) -> Field:
    return fields_at(case, evolution, iteration)[0]


def state_at(case: Case, evolution: Evolution, iteration: int) -> State:
    """What a callback saw at that iteration, but for any islands of soft-kill BESO."""
    whole = _structure_of(case, evolution)
    analysis, live = (
        Analysis(whole, incremental=False),
        _standing(whole, evolution.topology(iteration)),
    )
    columns = evolution.volume_fraction, evolution.pi_d, evolution.pi_vm
    indices = Indices(iteration, *(float(column[iteration]) for column in columns))
    return State(analysis, live, analysis(live), indices, evolution.method, case.units)


def _structure_of(case: Case, evolution: Evolution) -> ElasticModel:
    whole = _supported_structure(case)
    if not np.array_equal(whole.grid.mask, evolution.initial):
        raise InputError("The saved topology was not made on this case's mesh. Run the case again.")
    return whole


def elastic_field(case: Case) -> Field:
    """The response of the full member, on the optimiser's grid, without optimising."""
    whole = _supported_structure(case)
    return _field(whole, whole.grid.mask)


def _field(whole: ElasticModel, live: Image) -> Field:
    """With a solver of its own, so that no two factors are in memory at once."""
    return Analysis(whole, incremental=False).field(live)


def _given(
    hooks: Hooks, whole: ElasticModel, analysed: ElasticModel
) -> tuple[Image | None, tuple[str, ...]]:
    """The user's topology on the analysed grid, and warnings about it."""
    argument = "start" if hooks.topology is None else "topology"
    if (source := getattr(hooks, argument)) is None:
        return None, ()
    from eso.optimise.given import given_topology

    given = given_topology(source, whole, argument)
    return given.solid[:, : analysed.grid.mask.shape[1]].copy(), given.warnings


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


def _warnings(
    case: Case, structure: ElasticModel, history: History, ending: Termination
) -> Iterator[str]:
    optimum = ending.optimum
    if ending.stop == "given":
        if history.pi_d[optimum] < COLLAPSE:
            yield (
                f"The given topology has a PI_d of only {history.pi_d[optimum]:.2f}, so it lacks a "
                "load path that these loads need. Check that it is of this case, and look at it in "
                "the figure of the topology."
            )
        return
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
