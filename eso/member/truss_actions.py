"""What each load and support puts on the nodes that take it.

Most loads are simply shared out. A section's forces, and the couple of a load along a face, may
also depart from their first spread by any forces that have no resultant: the truss decides those.
"""

from dataclasses import dataclass

import numpy as np

from eso.case.equilibrium import action_sizes, free_motions
from eso.member.load_sharing import ON_LINE, across
from eso.member.model import Bearing, Member
from eso.member.sections import nodal_forces, normal_shares, resultant_rows
from eso.member.truss_table import Shares
from extract.truss import SELF_WEIGHT, Floats, Ints


@dataclass(frozen=True)
class Columns:
    """Unknown forces on the nodes, each of which belongs to one load or one support."""

    sources: Ints  # (columns,)
    forces: Floats  # (2 nodes, columns): what a unit of each puts on the nodes

    @classmethod
    def of(cls, parts: list[tuple[int, Floats]], nodes: int) -> "Columns":
        """Each part is a source and some of its columns."""
        sources = [source for source, forces in parts for _ in range(forces.shape[1])]
        forces = np.hstack([np.empty((2 * nodes, 0)), *(forces for _, forces in parts)])
        return cls(np.array(sources, np.int64), forces)

    def of_source(self, source: int, values: Floats) -> Floats:
        """`values` is (columns, combinations). Gives (nodes, 2, combinations)."""
        own = self.sources == source
        return (self.forces[:, own] @ values[own]).reshape(len(self.forces) // 2, 2, -1)


def first_spread(member: Member, nodes: Floats, source: int, shares: Floats) -> Floats:
    """A load's forces on the nodes: (nodes, 2, combinations)."""
    forces = shares[:, None, None] * member.force_of(source).T
    if source == SELF_WEIGHT:
        return forces
    load, takers = member.loads[source], shares > 0
    if load.is_section:
        of_actions = nodal_forces(member, load, nodes[takers])
        forces[takers] = np.einsum("kna,ck->nac", of_actions, member.actions[source])
    elif needs_couple(member, nodes, load, shares):
        arms = nodes[takers] - load.centre
        of_moment = normal_shares(arms @ load.along, np.ones(len(arms)))[1]
        moments = across(shares[takers] @ arms, member.factored[source])
        forces[takers] -= np.einsum("n,a,c->nac", of_moment, load.normal, moments)
    return forces


def needs_couple(member: Member, nodes: Floats, load: Bearing, shares: Floats) -> bool:
    """Whether a load along a face has been taken at the depth of the bars, off its own line."""
    offset = shares @ across(nodes - load.centre, load.direction)
    spread = np.ptp(nodes[shares > 0] @ load.along)
    tolerance = ON_LINE * member.size
    return bool(load.is_along_face and abs(offset) > tolerance and spread > tolerance)


def departures(member: Member, nodes: Floats, loads: Shares) -> Columns:
    """The ways in which the loads may depart from their first spread."""
    parts = []
    for source, shares in loads.items():
        if source == SELF_WEIGHT:
            continue
        load, takers = member.loads[source], np.eye(len(nodes))[:, shares > 0]
        if load.is_section:
            allowed = np.kron(takers, np.eye(2))
        elif needs_couple(member, nodes, load, shares):
            allowed = np.kron(takers, load.normal[:, None])
        else:
            continue
        resultants = resultant_rows(nodes, load.centre) @ allowed / [[1], [1], [member.size]]
        _, strengths, basis = np.linalg.svd(resultants)
        parts.append((source, allowed @ basis[(strengths > 1e-9).sum() :].T))
    return Columns.of([*parts, *_rounding_moment(member, nodes, loads)], len(nodes))


def _rounding_moment(member: Member, nodes: Floats, loads: Shares) -> list[tuple[int, Floats]]:
    """On a member that can turn, a node that is rounded off its line of action leaves a small
    moment. The largest section takes it, and the audit sees that it is small."""
    sections = [s for s in loads if s != SELF_WEIGHT and member.loads[s].is_section]
    if not sections or member.is_held or np.abs(free_motions(member.case)[:, 2]).max() < 1e-6:
        return []
    source = max(sections, key=lambda s: action_sizes(member.actions[s], member.size).min())
    forces, takers = np.zeros((len(nodes), 2)), loads[source] > 0
    forces[takers] = nodal_forces(member, member.loads[source], nodes[takers])[2] * member.size
    return [(source, forces.reshape(-1, 1))]


def reaction_columns(member: Member, supports: Shares, nodes: Floats, turning: bool) -> Columns:
    """The nodes of a plate react in fixed shares, since it can rotate. An edge's are free.

    With `turning`, those of a pin react in any way that has no moment about its centre.
    """
    parts: list[tuple[int, Floats]] = []
    for source, shares in supports.items():
        support = member.supports[source]
        if turning and is_split_pin(support, shares, nodes, ON_LINE * member.size):
            parts.append((source, _pin_columns(support, shares, nodes)))
            continue
        spreads = shares[:, None] if support.is_plate else np.eye(len(nodes))[:, shares > 0]
        axes = np.eye(2)[:, ["xy".index(axis) for axis in support.fix]]
        parts.append((source, np.asarray(np.kron(spreads, axes), dtype=np.float64)))
    return Columns.of(parts, len(nodes))


def is_split_pin(support: Bearing, shares: Floats, nodes: Floats, tolerance: float) -> bool:
    """Whether it is a pinned plate with nodes that are apart along it."""
    return support.is_pin and bool(np.ptp(nodes[shares > 0] @ support.along) > tolerance)


def _pin_columns(pin: Bearing, shares: Floats, nodes: Floats) -> Floats:
    """Its push, and then the shear on each node: each with the couple that cancels its moment."""
    takers = shares > 0
    push = np.kron(shares, pin.normal)[:, None]
    columns = np.hstack([push, np.kron(np.eye(len(nodes))[:, takers], pin.along[:, None])])
    couple = np.zeros(len(nodes))
    couple[takers] = normal_shares((nodes[takers] - pin.centre) @ pin.along, shares[takers])[1]
    moments = resultant_rows(nodes, pin.centre)[2] @ columns
    return columns - np.outer(np.kron(couple, pin.normal), moments)
