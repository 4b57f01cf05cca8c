"""A member's supports as restraints on a grid, and their reactions."""

from dataclasses import dataclass

import numpy as np

from eso.case.equilibrium import free_motions, rigid_motions
from eso.member.meshed_loads import checked_footprint
from eso.member.model import Bearing, Member
from eso.member.sections import resultant_rows
from fem.boundary import Restraints, edge_nodes, elements_round, footprint
from fem.grid import Floats, Grid, Ints

# An edge on springs is cut into strips, each with its share of the stiffness. With n of them, its
# stiffness against turning is low by 1 / n². Each adds rows to the solver's dense border.
MAX_STRIPS = 16


@dataclass(frozen=True)
class MeshedSupports:
    """`restraints.bearings` holds those of the supports, and then any that only fix a datum."""

    restraints: Restraints
    bearing_of: tuple[tuple[int, int], ...]  # the support and the axis of each bearing
    held_by: tuple[tuple[int, Ints], ...]  # each rigid edge's support and unknowns
    centres: Floats  # (supports, 2)
    elements: Ints  # under plates and springs, which cannot act without them

    def reactions(self, grid: Grid, bearing_forces: Floats, unbalanced: Floats) -> Floats:
        """Fx, Fy and the moment about each support's centre: (combinations, supports, 3).

        `bearing_forces` is (combinations, bearings). `unbalanced`, (combinations, unknowns), is
        K u - f, which is needed at the held unknowns only.
        """
        reactions = np.zeros((len(bearing_forces), len(self.centres), 3))

        def add(support: int, unknowns: Ints, forces: Floats) -> None:
            rows = resultant_rows(grid.points(unknowns // 2), self.centres[support])
            own = 2 * np.arange(len(unknowns)) + unknowns % 2
            reactions[:, support] += forces @ rows[:, own].T

        unbalanced = unbalanced.copy()
        for number, (unknowns, weights) in enumerate(self.restraints.bearings):
            forces = np.outer(bearing_forces[:, number], weights)
            unbalanced[:, unknowns] -= forces
            if number < len(self.bearing_of):
                add(self.bearing_of[number][0], unknowns, forces)
        if self.held_by:
            sharers = np.bincount(np.concatenate([unknowns for _, unknowns in self.held_by]))
            for support, unknowns in self.held_by:
                add(support, unknowns, unbalanced[:, unknowns] / sharers[unknowns])
        return reactions


def mesh_supports(member: Member, grid: Grid, size: float) -> MeshedSupports:
    held = np.zeros(grid.unknowns, bool)
    bearings, stiffnesses, bearing_of, held_by = [], [], [], []
    elements = [np.empty(0, np.int64)]
    for support in member.supports:
        axes = ["xy".index(axis) for axis in support.fix]
        under = checked_footprint(grid, size, support.ends, support.subject, support.is_plate)
        if support.is_held_edge and support.stiffness is None:
            unknowns = (2 * edge_nodes(grid, *support.ends)[:, None] + axes).ravel()
            held[unknowns] = True
            held_by.append((support.index, unknowns))
            continue
        elements.append(under.elements)
        strips = [footprint(grid, *ends) for ends in _strips(support, size)]
        for strip in strips:
            bearings += [(2 * strip.nodes + axis, strip.shares) for axis in axes]
            bearing_of += [(support.index, axis) for axis in axes]
            stiffnesses += [(support.stiffness or np.inf) / len(strips)] * len(axes)
    for unknown in _datum(member, grid):
        bearings.append((np.array([unknown]), np.ones(1)))
        stiffnesses.append(np.inf)
    return MeshedSupports(
        restraints=Restraints(held, tuple(bearings), tuple(stiffnesses)),
        bearing_of=tuple(bearing_of),
        held_by=tuple(held_by),
        centres=np.reshape([support.centre for support in member.supports], (-1, 2)),
        elements=np.concatenate(elements),
    )


def resistance(
    grid: Grid, held: np.ndarray, matrices: Floats, kinds: Ints, scale: Floats, displacement: Floats
) -> Floats:
    """K u, complete at the held unknowns only: (combinations, unknowns)."""
    elements = elements_round(grid, np.flatnonzero(held) // 2)
    unknowns = grid.element_unknowns(elements)
    stiffness = matrices[kinds.ravel()[elements]] * scale.ravel()[elements, None, None]
    forces = np.einsum("eab,ceb->cea", stiffness, displacement[:, unknowns])
    return np.array([np.bincount(unknowns.ravel(), f.ravel(), grid.unknowns) for f in forces])


def _strips(support: Bearing, size: float) -> list[Floats]:
    """The ends of each. An edge has an even number, so that none lies across an axis."""
    if support.is_plate:
        return [support.ends]
    count = 2 * int(np.clip(support.length / size / 2, 1, MAX_STRIPS // 2))
    cuts = np.linspace(support.ends[0], support.ends[1], count + 1)
    return list(np.stack([cuts[:-1], cuts[1:]], axis=1))


def _datum(member: Member, grid: Grid) -> list[int]:
    """Unknowns under the loads that stop the free rigid motions, and no more.

    The loads balance, so these take no force: they only say where displacements are measured from.
    """
    if member.is_held:
        return []
    acting = [load for load, own in zip(member.loads, member.actions, strict=True) if own.any()]
    nodes = np.unique(np.concatenate([footprint(grid, *load.ends).nodes for load in acting]))
    motions = rigid_motions(grid.points(nodes), member.centroid, member.size).reshape(-1, 3)
    moved = motions @ free_motions(member.case).T
    chosen = []
    for _ in range(moved.shape[1]):
        best = int(np.linalg.norm(moved, axis=1).round(9).argmax())
        chosen.append(2 * int(nodes[best // 2]) + best % 2)
        stopped = moved[best] / np.linalg.norm(moved[best])
        moved = moved - np.outer(moved @ stopped, stopped)
    return chosen
