"""The rating of the user's own truss. If it is redundant, its forces may redistribute."""

from dataclasses import replace

import numpy as np

from eso.assessment.model import Rating
from eso.assessment.rating import Rater, scaled
from eso.checks.concrete import check_concrete
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check
from eso.member.given_truss import own_truss, self_stresses, with_truss
from extract.search.programme import Programme, Solver, SolverError
from extract.truss import Floats, Truss

STEPS = (1.0, 0.6, 0.3)  # shares of the way to the plastic forces that are tried
ROUNDS = 3
GAIN = 1.002
OVERLOAD_PRICE = 1e5  # so high that no member is overloaded for the sake of the load factor


def rate_given(rater: Rater, truss: Truss) -> Rating | Check:
    """`truss` has the forces of the rater's combination. They change only if that carries more."""
    best = rater.rate(truss, 1.0, own=True)
    stresses = self_stresses(rater.member, truss)
    for _ in range(ROUNDS * bool(stresses.size)):
        before = _factor(best)
        change = _plastic_forces(rater, truss, stresses, before or 1.0) - truss.forces
        for trial in [_with_forces(rater, truss, truss.forces + step * change) for step in STEPS]:
            rating = rater.rate(trial, before or 1.0, own=True)
            if _factor(rating) > GAIN * _factor(best):
                best, truss = rating, trial
        if _factor(best) == before:
            break
    return best


def _factor(rating: Rating | Check) -> float:
    return rating.load_factor if isinstance(rating, Rating) else 0.0


def _with_forces(rater: Rater, truss: Truss, forces: Floats) -> Truss:
    """Solved afresh, so that the reactions follow."""
    return own_truss(with_truss(rater.case, replace(truss, forces=forces)))


def _plastic_forces(rater: Rater, truss: Truss, stresses: Floats, load_factor: float) -> Floats:
    """The forces at a load factor of 1 that best use the members, none changing its sign."""
    forces, total = truss.forces[0], rater.member.total_load[0]
    ties = rater.ties(truss)
    most = np.zeros(len(forces))
    for tie in ties.members:
        most[tie] = ties.bars(tie).force + rater.per_width(ties, tie) * ties.widest_band(tie)
    placed = PlacedTruss(rater.member, scaled(truss, load_factor))
    usage = np.zeros(len(forces))
    for check in check_concrete(placed, rater.strengths.web_steel).checks:
        if check.group == "strength":
            np.maximum.at(usage, np.array(check.members, int), check.utilisation)
    least = np.minimum(forces, 0.0) * load_factor / np.maximum(usage, 1e-3)

    programme = Programme(Solver())
    factor = programme.variables(np.zeros(1), 0.0, 1e6)
    redundants = programme.variables(np.zeros(stresses.shape[1]))
    programme.up[factor] = -1 / load_factor
    slopes = np.column_stack([forces / total, stresses])
    index = np.tile(np.r_[factor, redundants], (len(forces), 1))
    programme.linear(index, slopes, -least / total, OVERLOAD_PRICE / load_factor)
    programme.linear(index, -slopes, most / total, OVERLOAD_PRICE / load_factor)
    try:
        found = programme.solve().values
    except SolverError:
        return truss.forces
    if found[0] < 1e-9:
        return truss.forces
    return truss.forces + total * stresses @ found[redundants] / found[0]
