"""The load-deflection curve, from zero to past its peak, in adaptive steps of deflection."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fem.grid import Floats
from fem.nonlinear.concrete import STRAIN_2, STRESS_1, STRESS_2
from fem.nonlinear.equilibrium import Balance, Equilibrium
from fem.nonlinear.resistance import Memory, Resistance
from fem.nonlinear.structure import Loading, Structure

# Steps, as shares of the deflection so far: the longest, and the longest that may cross a peak.
LONG_STEP, PEAK_STEP = 0.18, 0.02
# The share of its load that a step must lose to count as a fall.
FALL = 0.01
# Tried in turn where a step finds no equilibrium: shorter ones, then a leap over the trouble.
RETRIES = (0.02, 0.005, 0.05, 0.001, 0.25)
MAXIMUM_STEPS = 500
# Steady loads are put on in these shares. The first is elastic, and gives the cracks' directions.
STEADY_SHARES = (1e-3, 0.25, 0.45, 0.62, 0.76, 0.89, 1.0)
# A member that moves by this share of its length under them has collapsed.
COLLAPSE_MOVEMENT = 0.02
# A dip after cracking is not the end: an arch may form and carry more. So the curve ends only when
# concrete is crushed (at this multiple of the strain at fc) and the load is below this share of
# its peak...
CRUSHED, COLLAPSED = 3.0, 0.4
# ...or when the load has stopped rising (by this share) and the deflection is this multiple of
# that at the peak: the first if the member has crushed and lost this share of its load.
GAIN, SPENT, STALLED, LOST = 0.005, 1.6, 4.0, 0.2
# Cracks that form one after another hold the load level for a long way before the steel is
# stretched. So if nothing yields or crushes, the multiple is this, unless only this share is left.
CRACKING_ON, NOTHING_LEFT = 40.0, 0.05
# The load is still rising if it has risen while the deflection grew by this factor.
LATELY = 1.3


class GaveUpError(Exception):
    """The curve could not be followed past a peak. The points so far are still valid."""


class NotCarriedError(GaveUpError):
    """The steady loads alone found no equilibrium."""


@dataclass(frozen=True)
class Point:
    """A state of equilibrium."""

    load_factor: float
    deflection: float
    residual: float  # as a share of the load
    u: Floats
    state: Floats  # (elements, 4, STATE)
    trial: Floats  # (fibres,), more than their strength where they are yielding
    steel_stress: Floats  # (fibres,)
    memory: Memory
    crushing: Floats  # (elements, 4), compressive strain over that at peak stress
    softening: Floats  # (elements,), the share of its strength that cracks have left


def unloaded(structure: Structure) -> Point:
    zero = np.zeros_like(structure.loading.rising)
    return _accept(Resistance(structure), Balance(zero, 0.0, 0.0, 0.0))


def carried(structure: Structure) -> Point:
    """Under the steady forces and the settlement alone. Raises NotCarriedError if it cannot be."""
    return _carry(Equilibrium(Resistance(structure)))


def trace(structure: Structure) -> Iterator[Point]:
    """Points from a load factor of zero to failure. Raises GaveUpError if it cannot go on.

    Steps are shares of the `travel`: the deflection, or with steady loads a measure that starts
    where that would be if they were the rising ones.
    """
    equilibrium = Equilibrium(Resistance(structure))
    if structure.loading.is_staged:
        last = _carry(equilibrium)
        yield last
        elastic = _elastic_limit(_without_steady_loads(structure))
        base = equilibrium.steady_total / equilibrium.total
        travel = max(elastic.deflection, abs(last.deflection))
    else:
        yield unloaded(structure)
        last = elastic = _elastic_limit(equilibrium)
        yield last
        base, travel = 0.0, last.deflection
    origin, curve = last.deflection - travel, [(travel, base + last.load_factor)]
    rate = elastic.u / elastic.deflection
    start = last.u - rate * travel  # from which the displacements have grown with the travel
    step, top, growth, retries = LONG_STEP, last.load_factor, 1.0, iter(RETRIES)
    while len(curve) < MAXIMUM_STEPS:
        # A long step that ends in a fall may have hidden a higher peak, unless the curve was flat.
        load = base + last.load_factor
        may_hide_peak = load * (1 + growth * step) > (1 + GAIN) * (base + top)
        careful = may_hide_peak and PEAK_STEP < step <= LONG_STEP
        abandon = last.load_factor - FALL * load if careful else -np.inf
        guess, minimum_factor = last.u + rate * step * travel, max(top, elastic.load_factor) / 2
        balance = equilibrium.find(guess, origin + travel * (1 + step), minimum_factor, abandon)
        if balance is None and careful:
            step = max(step / 2.5, PEAK_STEP)
            continue
        if balance is None:
            if not (step := next(retries, 0.0)):
                raise GaveUpError("no equilibrium was found at the next step")
            rate = (last.u - start) / travel
            continue
        point = _accept(equilibrium.resistance, balance)
        yield point
        rate, travel = (point.u - last.u) / (step * travel), travel * (1 + step)
        curve.append((travel, base + point.load_factor))
        yielding = bool((np.abs(point.trial) > structure.fibres.strength).any())
        # A member that has yet to come down on a support that settled carries nothing.
        bears = base + top > NOTHING_LEFT * elastic.load_factor
        if bears and has_failed(np.array(curve), float(point.crushing.max()), yielding):
            return
        # A snap is over once it has happened, so its movement is no guide to the next step.
        if base + point.load_factor < 0.97 * load:
            rate = (point.u - start) / travel
        growth = _growth(np.array(curve[-3:]))
        last, top = point, max(top, point.load_factor)
        step, retries = min(1.4 * step, LONG_STEP), iter(RETRIES)
    raise GaveUpError(f"there was no peak in {MAXIMUM_STEPS} steps")


def has_failed(curve: Floats, crushing: float, yielding: bool) -> bool:
    """Whether a curve of (deflection, load factor) is past its peak for good."""
    deflections, factors = curve.T
    top, crushed = factors.max(), crushing > CRUSHED
    if crushed and factors[-1] < COLLAPSED * top:
        return True
    lately = deflections >= min(deflections[-1] / LATELY, deflections[-2])
    if factors[-1] > factors[lately].min() + GAIN * top:
        return False
    if crushed and factors[-1] < (1 - LOST) * top:
        far = SPENT
    elif crushed or yielding or factors[-1] < NOTHING_LEFT * top:
        far = STALLED
    else:
        far = CRACKING_ON
    return bool(deflections[-1] > far * deflections[np.argmax(factors * (1 + GAIN) >= top)])


def _growth(curve: Floats) -> float:
    """The steepest slope of a piece of curve, as a share of its secant's: from 0 to 1."""
    runs, rises = np.diff(curve, axis=0).T
    deflection, factor = curve[-1]
    return float(np.clip((rises / runs).max() * deflection / max(factor, 1e-300), 0, 1))


def _elastic_limit(equilibrium: Equilibrium) -> Point:
    """The point at which the first concrete cracks, or leaves its straight line in compression."""
    resistance = equilibrium.resistance
    concrete, fibres = resistance.structure.concrete, resistance.structure.fibres
    deflection = 1e-9 * float(resistance.sizes.min())
    balance = equilibrium.find(np.zeros_like(equilibrium.free), deflection, 0.0)
    if balance is not None and balance.load_factor > 0:
        use = max(
            resistance.state[..., STRESS_1].max() / concrete.ft,
            resistance.state[..., STRESS_2].min() / (-concrete.fc / 3),
            np.max(np.abs(resistance.trial) / fibres.strength, initial=0),
        )
        deflection /= use
        balance = equilibrium.find(balance.u / use, deflection, 0.0)
    if balance is None or balance.load_factor <= 0:
        raise GaveUpError("no equilibrium was found under the smallest load")
    return _accept(resistance, balance)


def _without_steady_loads(structure: Structure) -> Equilibrium:
    zero = np.zeros_like(structure.loading.rising)
    loading = Loading(structure.loading.rising, zero, zero)
    return Equilibrium(Resistance(replace(structure, loading=loading)))


def _carry(equilibrium: Equilibrium) -> Point:
    structure = equilibrium.resistance.structure
    length = max(np.ptp(structure.grid.xs), np.ptp(structure.grid.ys))
    furthest = COLLAPSE_MOVEMENT * length + 3 * np.abs(structure.loading.settlement).max()
    u = rate = np.zeros_like(equilibrium.free)
    done = 0.0
    for share in STEADY_SHARES:
        balance = equilibrium.carry(u + rate * (share - done), share, furthest)
        if balance is None:
            raise NotCarriedError("no equilibrium was found under the steady loads")
        point = _accept(equilibrium.resistance, balance)
        u, rate, done = point.u, (point.u - u) / (share - done), share
    return point


def _accept(resistance: Resistance, balance: Balance) -> Point:
    memory = resistance.memory = resistance.remembered()
    peak_strain = resistance.structure.concrete.peak_strain * memory.confinement
    return Point(
        load_factor=balance.load_factor,
        deflection=balance.deflection,
        residual=balance.residual,
        u=balance.u,
        state=resistance.state.copy(),
        trial=resistance.trial.copy(),
        steel_stress=resistance.steel_stress.copy(),
        memory=memory,
        crushing=np.maximum(-resistance.state[..., STRAIN_2], 0) / peak_strain,
        softening=resistance.softening,
    )
