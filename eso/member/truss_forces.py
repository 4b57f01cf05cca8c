"""The forces in a truss whose loads and reactions have found their nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from extract.statics import RANK_TOLERANCE, equilibrium_matrix
from extract.truss import Floats, Ints

BALANCE = 1e-7  # out-of-balance force that counts as none, as a share of the total load


@dataclass(frozen=True)
class Wish:
    """Sums of the unknowns that should come as near to some values as statics lets them."""

    rows: Floats  # (sums, unknowns)
    values: Floats  # (sums, combinations)
    weights: Floats  # (sums, combinations)


@dataclass(frozen=True)
class EquilibriumSystem:
    """A truss before its forces are known."""

    nodes: Floats
    members: Ints
    loads: Floats  # (2 nodes, combinations)
    supports: Floats  # (2 nodes, others): what a unit of each other unknown puts on the nodes

    @property
    def matrix(self) -> Floats:
        """One column for each unknown: the members, then the reactions and any others."""
        return np.hstack([equilibrium_matrix(self.nodes, self.members), self.supports])

    def least_squares(self) -> tuple[Floats, Floats, Floats]:
        """The unknowns nearest to balance, and bases of the self-stresses and of the sways."""
        left, values, right = np.linalg.svd(self.matrix)
        rank = int((values > RANK_TOLERANCE).sum())
        unknowns = -right[:rank].T @ (left[:, :rank].T @ self.loads / values[:rank, None])
        return unknowns, right[rank:].T, left[:, rank:]

    @property
    def unbalanced(self) -> Floats:
        """The least net force that must stay on each node: (nodes, 2, combinations)."""
        sways = self.least_squares()[2]
        return (sways @ (sways.T @ self.loads)).reshape(len(self.nodes), 2, -1)

    def solve(self, given: list[dict[int, float]], wishes: Sequence[Wish] = ()) -> Floats:
        """(unknowns, combinations). `given` has, for each combination, forces in some members.

        Statics comes first, then the given forces, then each wish in turn, and then members of
        equal stiffness. Each takes only the freedom that those before it leave.
        """
        unknowns, stresses, _ = self.least_squares()
        each = np.eye(len(unknowns))
        roots = np.hypot(*np.diff(self.nodes[self.members], axis=1)[:, 0].T) ** 0.5
        energy = roots[:, None] * each[: len(self.members)]
        for c, (forces, wanted) in enumerate(zip(unknowns.T, given, strict=True)):
            aims = [(each[list(wanted)], np.array(list(wanted.values())))]
            aims += [(w.rows * w.weights[:, [c]], w.values[:, c] * w.weights[:, c]) for w in wishes]
            free = stresses
            for rows, values in [*aims, (energy, np.zeros(len(energy)))]:
                step = free @ _inverse(rows @ free)
                forces += step @ (values - rows @ forces)
                free = free - step @ (rows @ free)
        return unknowns

    def balanced_by(self, moves: Floats, tolerance: Floats) -> Floats | None:
        """The nodes, moved the least along the columns of `moves` so that a mechanism balances."""
        frame = self
        unknowns = self.least_squares()[0]
        size = np.ptp(self.nodes, axis=0).max()
        for _ in range(20):
            net = frame.matrix @ unknowns + frame.loads
            if (np.abs(net) <= 1e-4 * tolerance).all():
                return frame.nodes
            sways = frame.least_squares()[2]
            slopes = np.concatenate([frame._stiffness(forces) @ moves for forces in unknowns.T])
            onto = np.kron(np.eye(unknowns.shape[1]), sways.T)
            step = moves @ np.linalg.lstsq(onto @ slopes, -onto @ net.T.ravel(), rcond=1e-9)[0]
            if not 0 < np.abs(step).max(initial=0.0) < size / 4:
                return None
            frame = replace(frame, nodes=frame.nodes + step.reshape(-1, 2))
            unknowns = frame.least_squares()[0]
        return None

    def _stiffness(self, unknowns: Floats) -> Floats:
        """How the net forces on the nodes change as the nodes move, with the forces held."""
        stiffness = np.zeros((len(self.nodes), 2, len(self.nodes), 2))
        for (a, b), force in zip(self.members, unknowns, strict=False):
            arm = self.nodes[b] - self.nodes[a]
            block = force * (np.eye(2) - np.outer(arm, arm) / (arm @ arm)) / np.hypot(*arm)
            for i, j, sign in ((a, a, -1), (a, b, 1), (b, a, 1), (b, b, -1)):
                stiffness[i, :, j] += sign * block
        return stiffness.reshape(2 * len(self.nodes), -1)


def _inverse(matrix: Floats) -> Floats:
    """The pseudo-inverse, with an absolute threshold: a matrix of rounding errors has none."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 10 * RANK_TOLERANCE
    return right[kept].T @ (left[:, kept] / values[kept]).T
