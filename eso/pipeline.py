"""What each command does to a case, from start to result.

Each stage is imported where it is used, so that a command loads only what it needs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from eso.case.model import Case
from eso.case.validate import require
from eso.progress import Progress, silent
from eso.result import ResultData, Status

if TYPE_CHECKING:
    from eso.design.model import Design
    from eso.optimise.model import Evolution
    from eso.optimise.steps import Hooks

    Optimiser = Callable[[Case, Progress, Hooks | None], Evolution]


def optimise(
    case: Case,
    progress: Progress = silent,
    hooks: Hooks | None = None,
    optimiser: Optimiser | None = None,
) -> ResultData:
    """The optimal topology alone. `optimiser` stands in for `evolve`, to do it elsewhere."""
    notes = _ready(case, "optimise")
    if optimiser is None:
        from eso.optimise.run import evolve

        optimiser = evolve
    evolution = optimiser(case, progress, hooks)
    result = _warned(ResultData("optimise", case, "pass", evolution), *notes, *evolution.warnings)
    return result if evolution.converged else _failed(result, evolution.reason)


def run(
    case: Case,
    progress: Progress = silent,
    hooks: Hooks | None = None,
    optimiser: Optimiser | None = None,
) -> ResultData:
    """Optimise the topology, find its truss, and size and check that."""
    from eso.design.extraction import model

    notes = _ready(case, "run")
    result = _warned(optimise(case, progress, hooks, optimiser), *notes)
    assert result.evolution is not None
    extraction, design = model(case, result.evolution, progress)
    result = replace(result, command="run", extraction=extraction)
    if design is None:
        return _failed(result, extraction.reason, status="no-model")
    return _with_design(result, design)


def check(case: Case, progress: Progress = silent) -> ResultData:
    """Size and check the case's own truss."""
    from eso.design.run import design
    from eso.member.given_truss import own_truss

    result = _warned(ResultData("check", case, "pass"), *_ready(case, "check"))
    progress("designing", 0.0)
    return _with_design(result, design(case, own_truss(case)))


def assess(case: Case, progress: Progress = silent) -> ResultData:
    """The strut-and-tie capacity of the member with the steel that it has."""
    from eso.assessment.assess import assess as rate
    from eso.assessment.empirical import estimates

    notes = _ready(case, "assess")
    capacity = rate(case, progress)
    result = ResultData("assess", case, "pass", capacity=capacity, estimates=estimates(case))
    result = _warned(result, *notes, *capacity.flags)
    if capacity.nominal is None:
        return _failed(result, capacity.reason, status="no-model")
    return result if capacity.ok else _failed(result, capacity.reason)


def simulate(case: Case, progress: Progress = silent) -> ResultData:
    """Load the member to failure, with the case's steel or else with steel designed for it."""
    from eso.assessment.assess import assess as rate
    from eso.assessment.empirical import estimates
    from eso.design.existing import with_steel
    from eso.member.given_truss import with_truss
    from eso.simulation.run import simulate as analyse

    notes, reinforced = _ready(case, "simulate"), case
    if case.bars or case.web:
        result = ResultData("simulate", case, "pass", estimates=estimates(case))
    else:
        result = replace((check if case.truss else run)(case, progress), command="simulate")
        if result.design is None:
            return result
        reinforced = with_steel(with_truss(case, result.design.truss), result.design)
    simulation = analyse(case, progress, result.design.cage if result.design else ())
    result = replace(result, simulation=simulation, capacity=rate(reinforced, progress))
    result = _warned(result, *notes, *simulation.warnings)
    return _failed(result, *simulation.reasons) if simulation.reasons else result


def _ready(case: Case, command: str) -> tuple[str, ...]:
    """Refuse a case that lacks what the command needs. Returns any warnings."""
    if not isinstance(case, Case):
        raise TypeError(
            f"Expected a Case, not {type(case).__name__}: see load_case and build_case."
        )
    return require(case, command)


def _with_design(result: ResultData, design: Design) -> ResultData:
    from eso.assessment.empirical import estimates

    result = replace(result, design=design, estimates=estimates(result.case, design))
    result = _warned(result, *design.warnings)
    return result if design.ok else _failed(result, *design.remedies)


def _warned(result: ResultData, *warnings: str) -> ResultData:
    return replace(result, warnings=tuple(dict.fromkeys(result.warnings + warnings)))


def _failed(result: ResultData, *reasons: str, status: Status = "fail") -> ResultData:
    return replace(result, status=status, reasons=tuple(dict.fromkeys(result.reasons + reasons)))
