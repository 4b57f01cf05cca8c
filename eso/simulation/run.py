"""The nonlinear analysis of a member: each combination to failure and in service."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from eso.case.issues import refusal
from eso.case.model import Case
from eso.member.model import Member
from eso.progress import Progress, silent
from eso.reinforcement.model import Bar
from eso.simulation.fields import used_nodes
from eso.simulation.loading import permanent_shares
from eso.simulation.materials import concrete_of, reinforcement_of
from eso.simulation.model import Simulation
from eso.simulation.response import follow
from eso.simulation.service import in_service
from eso.simulation.structure import meshed
from eso.simulation.verdict import verdict
from eso.simulation.warnings import warnings_for
from fem.jit import is_compiled
from fem.nonlinear.concrete import add_forces


def simulate(
    case: Case, progress: Progress = silent, cage: Sequence[Bar] = (), service: bool = True
) -> Simulation:
    """With a design's `cage`, or else the case's own steel. Every safety factor is 1."""
    if case.concrete.fc is None:
        raise refusal(case, ("concrete", "fc"), "The strength is missing.", "Give it.")
    member = Member(case)
    loaded = np.flatnonzero(member.total_load > 0).tolist()
    if not loaded:
        raise refusal(case, ("load",), "No combination has any load.", "Add a [[load]].")
    held = [permanent_shares(member, combination) for combination in loaded]
    model = meshed(member, concrete_of(case), reinforcement_of(member, cage))
    if not is_compiled(add_forces):
        progress("compiling", 0)
    responses, peaks, service_fields = [], [], []
    remarks: list[str] = []
    # The matrices are small, and threads only slow them.
    with threadpool_limits(1):
        for done, combination in enumerate(loaded):

            def advance(stage: str, share: float, done: int = done) -> None:
                progress(stage, (done + share) / len(loaded))

            outcome = follow(model, combination, held[done], advance)
            served = in_service(model, combination) if service else None
            responses.append(replace(outcome.response, service=served[0] if served else None))
            peaks.append(outcome.peak)
            remarks += outcome.warnings
            service_fields.append(served[1] if served else None)
        progress("simulating", 1)
        safety = verdict(model, loaded, progress) if case.simulate.verdict else None

    governing = int(np.argmin([response.reached for response in responses]))
    mesh, lines = model.mesh, model.steel.lines
    nodes, elements = used_nodes(mesh)
    central = mesh.pieces.central
    return Simulation(
        responses=tuple(responses),
        governing=governing,
        element_size=mesh.size,
        nodes=mesh.grid.points(nodes),
        elements=elements,
        segments=mesh.pieces.ends[central],
        segment_bar=np.array([line.number for line in lines], int)[mesh.pieces.line[central]],
        segment_fy=mesh.pieces.fy[central],
        web_bars=tuple(line.number for line in lines if not line.is_main),
        peak=peaks[governing],
        service=service_fields[governing],
        materials={
            name: float(getattr(model.concrete, name))
            for name in ("fc", "ft", "E", "fracture_energy", "crushing_energy")
        },
        verdict=safety,
        warnings=(*remarks, *warnings_for(model, responses[governing], peaks[governing])),
    )
