"""Naming a failure by where the work goes as the load passes its peak."""

from dataclasses import dataclass

import numpy as np
import shapely

from eso.member.model import Member
from eso.simulation.mesh import Mesh, plates
from eso.simulation.model import Failure, Floats
from eso.simulation.structure import MeshedMember
from eso.simulation.symmetry import Part
from fem.nonlinear.concrete import STRAIN_1, STRAIN_2, STRESS_1, STRESS_2
from fem.nonlinear.structure import Structure
from fem.nonlinear.trace import Point

# The work is counted from when the load first reaches the one share of its peak, until it has
# fallen below the other. Later work is that of a member that has already failed.
RISING, FALLEN = 0.98, 0.85
# If the load stays at the first share while the deflection grows by this factor, the member has
# failed on that plateau, and whatever ends it is not counted.
PLATEAU = 1.3
# Of the five kinds of work. Cracks open in every mode, so theirs counts for less.
WEIGHTS = (1.0, 1.0, 1.0, 0.5, 1.0)
# Concrete counts as split if cracks have left it less than this share of its strength.
SPLIT = 0.8
# Hardening steel leaves no plateau. It names the failure if it takes this share of the loads' work
# up to the peak, as it does once the deflection has grown by a third since it yielded.
DUCTILE = 0.3

TIE_YIELDING, CRACKING = "tie yielding", "cracking"
MODES = {
    TIE_YIELDING: "The bars yield, and the member deflects with little more load.",
    "web steel yielding": "The web steel yields across a crack, which then opens freely.",
    "bar pull-out": "A bar slips, because it ends too soon for bond to develop its strength.",
    CRACKING: "A crack runs through the concrete, with too little steel across it.",
    "strut crushing": "Concrete in compression crushes, weakened by any cracks along it.",
    "shear compression": "A diagonal crack nears a plate, and the concrete at its end shears off.",
    "crushing at a plate": "Concrete that has hardly cracked crushes under or beside a plate.",
}


@dataclass(frozen=True)
class Step:
    """What is kept of each point of the curve."""

    load_factor: float
    deflection: float
    residual: float
    cracking: float  # the greatest tensile strain over that at cracking
    yielding: float  # the greatest elastic stress in steel over its yield strength
    bar_yielding: float  # the same, in the bars alone
    applied_work: float  # by the loads, in this step
    work: Floats  # (5, elements), spent in this step, in the order of MODES
    softening: Floats  # (elements,)


def summarise(
    model: MeshedMember, part: Part, structure: Structure, before: Point, point: Point
) -> Step:
    mesh, fibres, count = model.mesh, structure.fibres, len(part.elements)
    kind = np.ones(len(fibres.element), int)
    slips = mesh.pieces.strength[part.pieces] < mesh.pieces.fy[part.pieces]
    is_main = np.array([line.is_main for line in model.steel.lines], bool)
    kind[: 2 * len(slips)] = np.where(slips, 2, ~is_main[mesh.pieces.line[part.pieces]]).repeat(2)
    work = np.zeros((5, count))
    flow = np.abs(point.memory.plastic - before.memory.plastic)
    np.add.at(work, (kind, fibres.element), flow * np.abs(point.steel_stress) * fibres.volume)
    for strain, stress in ((STRAIN_1, STRESS_1), (STRAIN_2, STRESS_2)):
        old, new = before.state, point.state
        # The area between the two secants, since concrete unloads to the origin.
        spent = old[..., stress] * new[..., strain] - new[..., stress] * old[..., strain]
        spent = np.maximum(spent, 0) * structure.volumes[:, None] / 8
        work[3] += (spent * (new[..., strain] > 0)).sum(axis=1)
        work[4] += (spent * (new[..., strain] < 0)).sum(axis=1)
    use = np.abs(point.trial) / fibres.strength
    # A bar yields when its own line does, not when the outermost of its strands does.
    use[: 2 * len(slips)] *= np.isin(part.pieces, mesh.pieces.central).repeat(2)
    loading = structure.loading
    loads = loading.steady + loading.rising * (before.load_factor + point.load_factor) / 2
    return Step(
        load_factor=point.load_factor,
        deflection=point.deflection,
        residual=point.residual,
        cracking=float(point.state[..., STRAIN_1].max() / structure.concrete.cracking_strain),
        yielding=float(use[kind != 2].max(initial=0)),
        bar_yielding=float(use[kind == 0].max(initial=0)),
        applied_work=float(loads @ (point.u - before.u)),
        work=work,
        softening=point.softening,
    )


def describe_failure(member: Member, mesh: Mesh, part: Part, steps: list[Step]) -> Failure:
    factors = np.array([step.load_factor for step in steps])
    peak = int(factors.argmax())
    first = min(int(np.argmax(factors >= RISING * factors[peak])) + 1, peak + 1)
    fallen = np.flatnonzero(factors[peak:] < FALLEN * factors[peak])
    last = peak + fallen[0] if fallen.size else len(steps) - 1
    level = np.flatnonzero(factors[: last + 1] >= RISING * factors[peak])[-1]
    if steps[level].deflection > PLATEAU * steps[first - 1].deflection:
        last = level
    work = np.sum([step.work for step in steps[first : last + 1]], axis=0)
    kind = int((work.sum(axis=1) * WEIGHTS).argmax())
    rising = np.sum([step.work for step in steps[: peak + 1]], axis=0)
    plastic = rising[:2].sum(axis=1)
    if plastic.sum() > DUCTILE * sum(step.applied_work for step in steps[: peak + 1]):
        work, kind = rising, int(plastic.argmax())
    boxes = mesh.boxes[part.elements]
    place = boxes[(work[kind] / (boxes[:, 1] - boxes[:, 0]).prod(axis=1)).argmax()].mean(axis=0)
    mode = list(MODES)[kind]
    if mode == "strut crushing" and _at_plate(member, mesh, place):
        left = np.average(steps[peak].softening, weights=work[kind])
        mode = "shear compression" if left < SPLIT else "crushing at a plate"
    x, y = map(float, place)
    return Failure(float(factors[peak]), steps[peak].deflection, mode, (x, y), MODES[mode])


def _at_plate(member: Member, mesh: Mesh, place: Floats) -> bool:
    """Whether a place is within half a plate's length, or an element, of a plate."""
    return any(
        shapely.LineString(plate.ends).distance(shapely.Point(place))
        <= max(plate.length / 2, mesh.size)
        for plate in plates(member)
    )
