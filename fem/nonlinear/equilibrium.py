"""Equilibrium at a given deflection or under a given load, by a quasi-Newton descent.

The deflection is the mean movement of the loads along their own directions, and the load factor
is the reaction to holding it. With the softening frozen, equilibrium is then a low point of the
stored and spent energy, which a descent finds even where the member snaps.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fem.boundary import Restraints
from fem.cholesky import Cholesky
from fem.grid import Floats
from fem.nonlinear.resistance import Resistance
from fem.nonlinear.structure import element_numbers

# Out-of-balance force (the 2-norm over all nodes) that is accepted, as a share of the load.
TOLERANCE = 5e-3
# A settlement may strain nothing, so its tolerance is on at least this share of the rising loads.
SLIGHT_LOAD = 0.01
# Iterations with one factorisation: about as many as cost the same as a new one.
ITERATIONS = 8
# Factorisations before a step is abandoned.
ROUNDS = 60
# Softening can close the crack that caused it, and so swing to and fro for ever. After this many
# factorisations in one step it may only grow, which errs on the weak side.
FREE_ROUNDS = 8
# The longest move of one iteration, as a share of the largest displacement. Broken concrete resists
# nothing, so a longer one can shatter the member and still look like a step downhill.
LONGEST_MOVE = 0.1
# Springs to the ground, as a share of the elastic stiffness, so that a member that stands on
# bearings alone can be factored. They are in the iteration matrix only, and carry no load.
GROUNDING = 1e-10


@dataclass(frozen=True)
class Balance:
    u: Floats
    load_factor: float
    deflection: float
    residual: float  # as a share of the load


class Equilibrium:
    """Each row is a weighted mean of displacements, with a target that a reaction holds it to.

    The first is the deflection, and the others are the bearings. A row that is let go, or is a
    spring, has no target to keep.
    """

    def __init__(self, resistance: Resistance) -> None:
        structure = resistance.structure
        supports, loading = structure.supports, structure.loading
        self.resistance = resistance
        # The bearings are imposed here and not by the solver, because they may lift.
        self._solver = Cholesky(
            structure.grid,
            Restraints(supports.held),
            np.zeros((len(structure.dofs), 8, 8)),
            element_numbers(structure.grid),
            incremental=False,
        )
        self._scale = structure.grid.mask.astype(float)
        self._grounding = GROUNDING * structure.concrete.E * structure.thickness.max()
        self.free = 1.0 - supports.held
        rising, self._steady = loading.rising * self.free, loading.steady * self.free
        self.total, self.steady_total = _total(rising), _total(self._steady)
        self._settlement, self._settles = loading.settlement, bool(loading.settlement.any())
        self._all = np.vstack([rising / (self.total or 1.0), supports.bearings * self.free])
        self._lifting = np.append(False, supports.lifting)
        self._stiffness = np.append(np.inf, supports.stiffness)
        self._targets, self._share = np.zeros(len(self._all)), 1.0
        self._bear(np.ones(len(self._all), bool))

    def find(
        self, guess: Floats, deflection: float, minimum_factor: float, abandon: float = -np.inf
    ) -> Balance | None:
        """Equilibrium near `guess`; None if there is none, or if the load falls below `abandon`.

        Below `minimum_factor` the tolerance stops shrinking with the load.
        """
        self._aim(deflection, 1.0)
        return self._iterate(guess, minimum_factor, abandon, np.inf)

    def carry(self, guess: Floats, share: float, furthest: float) -> Balance | None:
        """Equilibrium under a share of the steady forces and the settlement alone.

        None if there is none within a displacement of `furthest`.
        """
        self._aim(None, share)
        return self._iterate(guess, SLIGHT_LOAD * share, -np.inf, furthest)

    def _aim(self, deflection: float | None, share: float) -> None:
        self._share, self._targets = share, share * (self._all @ self._settlement)
        self._targets[0] = deflection or 0.0
        if self._touching[0] != (deflection is not None):
            self._bear(np.append(deflection is not None, self._touching[1:]))

    def _bear(self, touching: NDArray[np.bool_]) -> None:
        self._touching, self._rows = touching, self._all[touching]
        self._rigid = touching & np.isinf(self._stiffness)
        self._springs = np.flatnonzero(touching & ~self._rigid)
        self._rigid_rows = self._all[self._rigid]
        self._reactions = np.linalg.pinv(self._rigid_rows.T)

    def _iterate(
        self, guess: Floats, minimum_factor: float, abandon: float, furthest: float
    ) -> Balance | None:
        resistance = self.resistance
        u = np.where(self.free, guess, self._share * self._settlement)
        resistance.soften(present=False)
        forces = self._forces(u)
        for done in range(ROUNDS):
            try:
                flexibility, shapes = self._factor()
            except np.linalg.LinAlgError:
                return None
            gaps = ((self._targets - self._all @ u) * self._rigid)[self._touching]
            if not done and not guess.any():  # the descent cannot start from nothing
                u = u + shapes @ gaps - flexibility(forces * self.free)
                forces = self._forces(u)
            elif np.abs(gaps).max(initial=0) > 1e-9 * np.abs(u).max():
                u = u + shapes @ gaps
                forces = self._forces(u)
            u = self._descend(u, forces, flexibility, minimum_factor)
            resistance.soften(recover=done < FREE_ROUNDS)
            forces = self._forces(u)
            _, factor, error = self._unbalanced(forces, minimum_factor)
            if not np.isfinite(error) or factor < abandon or np.abs(u).max() > furthest:
                return None
            if error <= TOLERANCE and not self._lift(u, forces, minimum_factor):
                return Balance(u, factor, float(self._all[0] @ u), error)
        return None

    def _spring_reactions(self, u: Floats) -> Floats:
        springs = self._springs
        return self._stiffness[springs] * (self._targets[springs] - self._all[springs] @ u)

    def _forces(self, u: Floats) -> Floats:
        """What the rising loads and the rigid supports are left to balance."""
        forces = self.resistance.forces(u)
        if self.steady_total:
            forces -= self._share * self._steady
        if self._springs.size:
            forces -= self._spring_reactions(u) @ self._all[self._springs]
        return forces

    def _unbalanced(self, forces: Floats, minimum_factor: float) -> tuple[Floats, float, float]:
        """The out-of-balance forces, the load factor, and their size as a share of the load."""
        reactions = self._reactions @ forces
        residual = reactions @ self._rigid_rows - forces * self.free
        factor = float(reactions[0]) / self.total if self._rigid[0] else 0.0
        load = self._load(forces, max(abs(factor), minimum_factor))
        return residual, factor, float(np.sqrt(residual @ residual)) / load

    def _load(self, forces: Floats, factor: float) -> float:
        load = max(self.total * factor + self._share * self.steady_total, 1e-300)
        return max(load, _total(forces) / 2) if self._settles else load

    def _lift(self, u: Floats, forces: Floats, minimum_factor: float) -> bool:
        """Let go of bearings that pull and restore those that are hit; say if there were any."""
        reactions = np.zeros(len(self._all))
        reactions[self._rigid] = self._reactions @ forces
        reactions[self._springs] = self._spring_reactions(u)
        load = self._load(forces, max(abs(reactions[0]) / (self.total or 1.0), minimum_factor))
        pulling = self._lifting & (reactions < -TOLERANCE * load)
        sunk = self._targets - self._all @ u > TOLERANCE * np.abs(u).max() / 2
        hit = self._lifting & ~self._touching & sunk
        if not (pulling | hit).any():
            return False
        self._bear(self._touching & ~pulling | hit)
        return True

    def _factor(self) -> tuple[Callable[[Floats], Floats], Floats]:
        """Displacements from forces with the targets kept, and from a unit move of each target."""
        matrices = self.resistance.matrices()
        matrices.reshape(-1, 64)[:, ::9] += self._grounding
        self._solver.factor(self._scale, matrices)
        rows = self._rows
        shapes = self._solver.solve(rows)[0].T
        shapes = shapes @ np.linalg.inv(
            rows @ shapes + np.diag(1 / self._stiffness[self._touching])
        )

        def flexibility(forces: Floats) -> Floats:
            u = self._solver.solve(forces[None])[0][0]
            return u - shapes @ (rows @ u)

        return flexibility, shapes

    def _descend(
        self,
        u: Floats,
        forces: Floats,
        flexibility: Callable[[Floats], Floats],
        minimum_factor: float,
    ) -> Floats:
        """A few BFGS iterations that start from the factored matrix."""
        residual, _, error = self._unbalanced(forces, minimum_factor)
        pairs: list[tuple[Floats, Floats, float]] = []
        for _ in range(ITERATIONS):
            if error <= 0.7 * TOLERANCE:
                break
            direction = _bfgs(residual, pairs, flexibility)
            move, after, error = self._search(u, direction, residual, minimum_factor)
            change = residual - after
            if (curvature := float(move @ change)) > 0:
                pairs.append((move, change, 1 / curvature))
            u, residual = u + move, after
        return u

    def _search(
        self, u: Floats, direction: Floats, residual: Floats, minimum_factor: float
    ) -> tuple[Floats, Floats, float]:
        """Move along `direction` until the energy has nearly stopped falling."""
        start = float(residual @ direction)
        longest = LONGEST_MOVE * np.abs(u).max() / max(np.abs(direction).max(), 1e-300)
        low, at_low, high, at_high, step = 0.0, start, np.inf, 0.0, min(1.0, longest)
        for _ in range(8):
            move = step * direction
            residual, _, error = self._unbalanced(self._forces(u + move), minimum_factor)
            slope = float(residual @ direction)
            if not abs(slope) > 0.8 * start or (slope > 0 and step >= longest):
                break
            if slope > 0:
                low, at_low = step, slope
            else:
                high, at_high = step, slope
            if high == np.inf:
                step = min(2.5 * step, longest)
            else:
                step = low + (high - low) * min(max(at_low / (at_low - at_high), 0.15), 0.85)
        return move, residual, error


def _total(forces: Floats) -> float:
    return float(np.hypot(forces[::2], forces[1::2]).sum())


def _bfgs(
    residual: Floats,
    pairs: list[tuple[Floats, Floats, float]],
    flexibility: Callable[[Floats], Floats],
) -> Floats:
    """The two-loop recursion over earlier (move, change of force, 1 / their product)."""
    shares = []
    for move, change, scale in reversed(pairs):
        shares.append(scale * (move @ residual))
        residual = residual - shares[-1] * change
    direction = flexibility(residual)
    for (move, change, scale), share in zip(pairs, reversed(shares), strict=True):
        direction += (share - scale * (change @ direction)) * move
    return direction
