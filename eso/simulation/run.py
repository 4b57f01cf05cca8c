"""Raise each combination of loads, in proportion, until the member fails."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from eso.case.issues import refusal
from eso.case.model import Case
from eso.member.model import Member
from eso.progress import Progress, silent
from eso.simulation.failure import Step, describe_failure, summarise
from eso.simulation.fields import between, fields_at, used_nodes
from eso.simulation.mesh import Mesh, build_mesh
from eso.simulation.model import Fields, Response, Service, Simulation
from eso.simulation.structure import build_structure, concrete_of
from eso.simulation.symmetry import analysed_part
from eso.simulation.warnings import warnings_for
from fem.jit import is_compiled
from fem.nonlinear.concrete import add_forces
from fem.nonlinear.trace import GaveUpError, Point, trace, unloaded

# The service load, as a share of loads that came already factored: 1.5 is a usual mean factor.
SERVICE_SHARE = 2 / 3
# The number of steps is not known beforehand; the progress bar is half full at this many.
USUAL_STEPS = 20


@dataclass(frozen=True)
class _Outcome:
    response: Response
    peak: Fields
    service: Fields | None


def simulate(case: Case, progress: Progress = silent) -> Simulation:
    """Analyse the member with the case's own bars and web steel, with every safety factor 1."""
    if case.concrete.fc is None:
        raise refusal(case, ("concrete", "fc"), "The strength is missing. Give it.")
    member = Member(case)
    loaded = np.flatnonzero(member.total_load > 0)
    if not loaded.size:
        raise refusal(case, ("load",), "No combination has any load. Add a [[load]].")
    concrete = concrete_of(case)
    mesh = build_mesh(member, concrete)
    if not is_compiled(add_forces):
        progress("compiling", 0)
    outcomes = []
    # The matrices are small, and threads only slow them.
    with threadpool_limits(1):
        for done, combination in enumerate(loaded):

            def advance(stage: str, share: float, done: int = done) -> None:
                progress(stage, (done + share) / len(loaded))

            outcomes.append(_follow(member, mesh, int(combination), advance))
    progress("simulating", 1)
    governing = int(np.argmin([outcome.response.reached for outcome in outcomes]))
    nodes, elements = used_nodes(mesh)
    return Simulation(
        responses=tuple(outcome.response for outcome in outcomes),
        governing=governing,
        element_size=mesh.size,
        nodes=mesh.grid.points(nodes),
        elements=elements,
        segments=mesh.pieces.ends[mesh.pieces.central],
        segment_bar=mesh.pieces.bar[mesh.pieces.central],
        segment_fy=mesh.pieces.fy[mesh.pieces.central],
        peak=outcomes[governing].peak,
        service=outcomes[governing].service,
        materials={
            name: float(getattr(concrete, name))
            for name in ("fc", "ft", "E", "fracture_energy", "crushing_energy")
        },
        warnings=warnings_for(member, mesh, outcomes[governing].response, outcomes[governing].peak),
    )


def service_factor(case: Case, combination: int) -> float:
    if case.simulate.service_factor is not None:
        return case.simulate.service_factor
    if case.load_factors is None:
        return SERVICE_SHARE
    plain = {
        name: {load_case: float(np.sign(factor)) for load_case, factor in factors.items()}
        for name, factors in case.load_factors.items()
    }
    unfactored = Member(case.model_copy(update={"combinations": plain})).total_load[combination]
    share = float(unfactored / Member(case).total_load[combination])
    return share if share < 1 - 1e-9 else SERVICE_SHARE


def _follow(member: Member, mesh: Mesh, combination: int, progress: Progress) -> _Outcome:
    case = member.case
    name = case.combination_names[combination]
    part = analysed_part(member, mesh, combination)
    structure = build_structure(member, mesh, part, combination)
    wanted = service_factor(case, combination)
    steps: list[Step] = []
    last = peak = unloaded(structure)
    around_service: tuple[Point, Point] | None = None
    gave_up = None
    try:
        for point in trace(structure):
            steps.append(summarise(mesh, part, structure, last, point))
            if around_service is None and point.load_factor >= wanted:
                around_service = last, point
            last, peak = point, max(peak, point, key=lambda p: p.load_factor)
            progress("simulating", len(steps) / (len(steps) + USUAL_STEPS))
    except GaveUpError as error:
        gave_up = _why(str(error), bool(steps))

    factors = np.array([0.0, *(step.load_factor for step in steps)])
    deflections = np.array([0.0, *(step.deflection for step in steps)])
    rising = steps[: factors.argmax()]
    service = service_fields = None
    if around_service is not None:
        before, after = (fields_at(case, mesh, part, structure, p) for p in around_service)
        service_fields = between(before, after, wanted)
        curve = np.array([(p.load_factor, p.deflection) for p in around_service])
        service = _service(mesh, service_fields, float(np.interp(wanted, *curve.T)))
    response = Response(
        combination=name,
        total_load=float(member.total_load[combination]),
        load_factors=factors,
        deflections=deflections,
        residual=max((step.residual for step in steps), default=0.0),
        cracking=_first(rising, "cracking"),
        yielding=_first(rising, "yielding"),
        failure=None if gave_up else describe_failure(member, mesh, part, steps),
        gave_up=gave_up,
        service=service,
        bar_yielding=_first(rising, "bar_yielding"),
    )
    return _Outcome(response, fields_at(case, mesh, part, structure, peak), service_fields)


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


def _service(mesh: Mesh, fields: Fields, deflection: float) -> Service:
    widest = int(fields.crack_width.argmax())
    width, (x, y) = float(fields.crack_width[widest]), mesh.boxes[widest].mean(axis=0)
    return Service(fields.load_factor, deflection, width, (float(x), float(y)) if width else None)
