"""One linear analysis of a topology, and what the optimisers read from it."""

from dataclasses import dataclass

import numpy as np

from eso.member.meshed_supports import resistance
from eso.optimise.model import Field, Floats, Image
from eso.optimise.structure import ElasticModel
from fem.cholesky import Cholesky
from fem.measures import add_mutual_work, raise_to_von_mises, superpose
from fem.q4 import stiffness_table, stresses


@dataclass(frozen=True)
class ElasticResponse:
    real: Floats  # (combinations, unknowns): displacements
    virtual: Floats  # (patterns, unknowns): displacements under each unit load
    movement: Floats  # (combinations, patterns): mean displacement under each unit load
    compliance: float  # f·u of the whole member, summed over the combinations
    von_mises: Floats  # (ny, nx): the largest of any combination; zero in voids


class Analysis:
    def __init__(
        self, structure: ElasticModel, incremental: bool = True, threads: int | None = None
    ) -> None:
        self.structure = structure
        self.matrices, self.kinds = stiffness_table(structure.grid, structure.elasticity)
        self.solver = Cholesky(
            structure.grid,
            structure.restraints,
            self.matrices,
            self.kinds,
            incremental=incremental,
            threads=threads,
        )
        self.volumes = structure.volumes
        self.has_weight = bool(structure.gravity.any())
        self.forces, self.watched = np.ascontiguousarray(structure.forces), structure.watched
        self._loaded = np.flatnonzero(structure.patterns.any(axis=0) | self.has_weight)
        if self.has_weight:
            # The weight is one more unit load. It is a constraint only if there is no other.
            weight = structure.gravity * self.volumes.sum() * structure.copies
            self.forces = np.column_stack([self.forces, weight])
            self.watched = np.append(self.watched, float(not self.watched.any()))

    def __call__(self, live: Image, void_stiffness: float = 0.0) -> ElasticResponse:
        s = self.structure
        patterns = np.ascontiguousarray(self.patterns(live))
        self.solver.factor(
            s.thickness * (np.maximum(live, void_stiffness) if void_stiffness else live)
        )
        virtual, _ = self.solver.solve(patterns)
        real, movement = np.zeros((len(self.forces), virtual.shape[1])), np.zeros(self.forces.shape)
        superpose(self.forces, patterns, self._loaded, virtual, real, movement)
        movement *= s.copies
        von_mises = np.zeros(live.shape)
        for displacement in real:
            raise_to_von_mises(displacement, s.grid.xs, s.grid.ys, s.elasticity, live, von_mises)
        compliance = float(np.vdot(self.forces, movement))
        return ElasticResponse(real, virtual, movement, compliance, von_mises)

    def displacement_sensitivity(self, response: ElasticResponse) -> Floats:
        """Per unit volume, the weighted sum of how far each constraint would move without it."""
        s = self.structure
        total = np.zeros(s.thickness.shape)
        weights = np.abs(response.movement) * self.watched
        for k, j in zip(*np.nonzero(weights), strict=True):
            u, v = response.real[k], response.virtual[j]
            add_mutual_work(u, v, s.grid.xs, s.grid.ys, s.elasticity, weights[k, j], total)
        return total

    def strain_energy(self, response: ElasticResponse) -> Floats:
        """Per unit volume of solid material, summed over the combinations."""
        s = self.structure
        total = np.zeros(s.thickness.shape)
        for u in response.real:
            add_mutual_work(u, u, s.grid.xs, s.grid.ys, s.elasticity, 0.5, total)
        return total

    def field(self, live: Image) -> Field:
        """Stresses, displacements and reactions of a whole structure."""
        s, grid = self.structure, self.structure.grid
        loads, scale = self.forces @ self.patterns(live), s.thickness * live
        self.solver.factor(scale)
        displacement, bearing_forces = self.solver.solve(loads)
        held = s.restraints.held
        resisted = resistance(grid, held, self.matrices, self.kinds, scale, displacement)
        reactions = s.supports.reactions(grid, bearing_forces, resisted - loads)
        nodal = displacement.reshape(len(loads), len(grid.ys), len(grid.xs), 2)
        stress = stresses(grid, s.elasticity, nodal) * live[..., None]
        return Field(stress, nodal, reactions[..., :2].copy(), reactions[..., 2].copy())

    def patterns(self, live: Image) -> Floats:
        """The unit loads, with the weight last if it acts."""
        if not self.has_weight:
            return self.structure.patterns
        return np.vstack([self.structure.patterns, self._unit_weight(live)])

    def _unit_weight(self, live: Image) -> Floats:
        """Concrete that leaves the topology still weighs. What is left of each column of cells
        carries that column's weight, so the load stays on its line of action."""
        grid, left = self.structure.grid, self.volumes * live
        full, remaining = self.volumes.sum(axis=0), left.sum(axis=0)
        standing = np.flatnonzero(remaining)
        # An empty column hands its weight to those on either side, by the lever rule.
        place = np.interp(grid.centres[0], grid.centres[0][standing], np.arange(len(standing)))
        before = place.astype(np.int64)
        carried = np.bincount(before, full * (1 - place + before), len(standing) + 1)
        carried += np.bincount(before + 1, full * (place - before), len(standing) + 1)
        factor = np.zeros(len(full))
        factor[standing] = carried[:-1] / remaining[standing]
        forces = np.zeros(grid.unknowns)
        forces[1::2] = grid.round_nodes(left * factor).ravel()
        return forces / (-4 * full.sum() * self.structure.copies)
