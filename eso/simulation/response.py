"""Raise the loads of one combination until the member fails."""

from dataclasses import dataclass, replace

import numpy as np

from eso.progress import Progress
from eso.simulation.failure import Step, describe_failure, summarise
from eso.simulation.fields import fields_at
from eso.simulation.loading import load_sizes
from eso.simulation.model import Fields, Floats, Response
from eso.simulation.structure import MeshedMember, build_structure
from fem.nonlinear.trace import GaveUpError, NotCarriedError, trace, unloaded

# The number of steps is not known beforehand; the progress bar is half full at this many.
USUAL_STEPS = 15


@dataclass(frozen=True)
class Outcome:
    response: Response
    peak: Fields
    warnings: tuple[str, ...] = ()


def follow(model: MeshedMember, combination: int, held: Floats, progress: Progress) -> Outcome:
    """`held` is 1 for each permanent load. If those alone are too much, all are raised together."""
    member, name = model.member, model.member.combinations[combination]
    part, structure = build_structure(model, combination, 1 - held, held)
    steps: list[Step] = []
    last = peak = unloaded(structure)
    gave_up = None
    try:
        for point in trace(structure):
            steps.append(summarise(model, part, structure, last, point))
            if len(steps) == 1 or point.load_factor > peak.load_factor:
                peak = point
            last = point
            progress("simulating", len(steps) / (len(steps) + USUAL_STEPS))
    except NotCarriedError:
        if structure.loading.steady.any():
            warning = (
                f"No equilibrium was found under the permanent loads of {name!r} alone, so its "
                "load factor multiplies all its loads."
            )
            return replace(follow(model, combination, 0 * held, progress), warnings=(warning,))
        gave_up = (
            "The solver gave up: no equilibrium was found under the settlement alone. The member "
            "may be failing under it. Try a smaller simulate.settlement."
        )
    except GaveUpError as error:
        gave_up = _why(str(error), started=len(steps) > 1)

    factors = np.array([step.load_factor for step in steps] or [0.0])
    rising, sizes = steps[: factors.argmax() + 1], load_sizes(member, combination)
    response = Response(
        combination=name,
        total_load=float(sizes @ (1 - held)),
        permanent_load=float(sizes @ held),
        load_factors=factors,
        deflections=np.array([step.deflection for step in steps] or [0.0]),
        residual=max((step.residual for step in steps), default=0.0),
        cracking=_first(rising, "cracking"),
        yielding=_first(rising, "yielding"),
        bar_yielding=_first(rising, "bar_yielding"),
        failure=None if gave_up else describe_failure(member, model.mesh, part, steps),
        gave_up=gave_up,
        service=None,
    )
    return Outcome(response, fields_at(model, part, structure, peak))


def _why(reason: str, started: bool) -> str:
    remedy = (
        "The highest load reached is not a failure load. Try another simulate.element_size."
        if started
        else "Check that the supports hold the member: a bearing pulls only if it is anchored."
    )
    return f"The solver gave up: {reason}. {remedy}"


def _first(steps: list[Step], event: str) -> float | None:
    """The load factor at which a measure first reaches 1, between the two steps round it."""
    before = 0.0, 0.0
    for step in steps:
        now = getattr(step, event), step.load_factor
        if now[0] >= 1 - 1e-2:
            share = min((1 - before[0]) / (now[0] - before[0]), 1)
            return before[1] + share * max(now[1] - before[1], 0)
        before = now
    return None
