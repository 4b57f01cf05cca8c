"""A layout as a vector of variables, and the equations that they must meet.

Lengths are in smaller sides, and forces in total loads at the layout's own load factor. Arrays
have one row for each trial.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eso.assessment.plane import Points, cross
from eso.assessment.search.layout import STRUT, VERTICAL_WEB, Layout
from eso.assessment.search.problem import RatingProblem
from extract.truss import Floats


@dataclass(frozen=True)
class Trial:
    nodes: Points
    shares: Floats
    reactions: Points  # of each part
    forces: Floats
    load_factor: Floats  # (trials, 1), over the layout's own
    ways: Points
    lengths: Floats
    pushes: Points  # all that each part of a bearing puts on its node


class Variables:
    """In order: x and y of the nodes, shares, x and y of the reactions, forces, load factor."""

    def __init__(self, problem: RatingProblem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        self.size, self.force = problem.size, problem.total * layout.load_factor
        self.origin = complex(*problem.region.bounds[:2])
        self.bearings = [problem.bearings[b] for b in layout.bearings]
        self.loads = np.array([b.load for b in self.bearings]) / problem.total
        self._group_reactions()
        counts = [len(layout.nodes)] * 2 + [len(layout.borne)] + [self.groups.shape[1]] * 2
        cuts = np.cumsum([0, *counts, len(layout.members), 1])
        self.x, self.y, self.s, self.rx, self.ry, self.f, self.l = map(np.arange, cuts, cuts[1:])
        self.count = int(cuts[-1])
        self.incidence = np.zeros((len(layout.members), len(layout.nodes)))
        np.put_along_axis(self.incidence, layout.members, [[1.0, -1.0]], axis=1)
        self.placing = np.eye(len(layout.nodes))[layout.borne]
        self.signs = np.where(layout.kinds == STRUT, -1.0, 1.0)

    def local(self, point: Any) -> Any:
        return (point - self.origin) / self.size

    def _group_reactions(self) -> None:
        """A plate has one reaction, which its parts share. Each part of an edge has its own."""
        keys = [
            None if b.support is None else (b.support, part if b.kind == "edge" else -1)
            for part, b in enumerate(self.bearings)
        ]
        distinct = list(dict.fromkeys(key for key in keys if key is not None))
        self.groups = np.array([[key == k for k in distinct] for key in keys], float)

    def start(self) -> Floats:
        layout = self.layout
        nodes, reactions = (
            self.local(layout.nodes),
            layout.reactions @ self.groups / self.force,
        )
        parts = (nodes.real, nodes.imag, layout.shares, reactions.real, reactions.imag)
        return np.concatenate([*parts, layout.forces / self.force, [1.0]])

    def read(self, values: Floats) -> Trial:
        nodes = values[:, self.x] + 1j * values[:, self.y]
        arms: Any = -nodes @ self.incidence.T
        shares, load_factor = values[:, self.s], values[:, self.l]
        reactions = shares * ((values[:, self.rx] + 1j * values[:, self.ry]) @ self.groups.T)
        pushes = reactions + shares * load_factor * self.loads
        lengths = np.maximum(np.abs(arms), 1e-9)
        return Trial(
            nodes,
            shares,
            reactions,
            values[:, self.f],
            load_factor,
            arms / lengths,
            lengths,
            pushes,
        )

    def layout_at(self, values: Floats) -> Layout:
        trial = self.read(values[None])
        return replace(
            self.layout,
            nodes=trial.nodes[0] * self.size + self.origin,
            forces=trial.forces[0] * self.force,
            shares=trial.shares[0],
            reactions=trial.reactions[0] * self.force,
            load_factor=float(trial.load_factor[0, 0] * self.layout.load_factor),
        )

    def linear(self, values: Floats) -> Floats:
        """Zero where nodes lie on their bars and lines of action, and mirror each other."""
        layout, trial = self.layout, self.read(values)
        nodes = trial.nodes
        bars = [
            (self.problem.lines[k], ends)
            for k, ends in zip(layout.kinds, layout.members, strict=True)
            if k >= 0
        ]
        rows = [cross(line.way, nodes[:, ends] - self.local(line.start)) for line, ends in bars]
        web = np.flatnonzero(layout.kinds < STRUT)
        rows.append(
            cross(np.where(layout.kinds[web] == VERTICAL_WEB, 1j, 1), nodes @ self.incidence[web].T)
        )
        for b in np.unique(layout.bearings):
            bearing, parts = self.problem.bearings[b], np.flatnonzero(layout.bearings == b)
            shares = trial.shares[:, parts]
            for axis, columns in (("x", self.rx), ("y", self.ry)):
                rows.append(
                    values[:, columns[self.groups[parts].any(0)]] * (axis not in bearing.fix)
                )
            if bearing.kind == "edge":
                rows.append(shares - 1)
                continue
            centres = bearing.start + (bearing.end - bearing.start) * (
                shares.cumsum(1) - shares / 2
            )
            rows.append(cross(bearing.way, nodes[:, layout.borne[parts]] - self.local(centres)))
            rows.append(shares.sum(1, keepdims=True) - 1)
        return np.hstack([*rows, *self._mirrored(trial)])

    def _mirrored(self, trial: Trial) -> list[Floats]:
        twins = self.problem.twins(self.layout.nodes)
        if twins is None or self.problem.axis is None:
            return []
        own, mirrored = (
            np.sort(e) @ [len(twins), 1] for e in (self.layout.members, twins[self.layout.members])
        )
        if set(own) != set(mirrored):
            return []
        image = (
            2 * (self.problem.axis - self.origin.real) / self.size - trial.nodes[:, twins].conj()
        )
        forces = trial.forces[:, np.argsort(own)] - trial.forces[:, np.argsort(mirrored)]
        return [(image - trial.nodes).real, (image - trial.nodes).imag, forces]

    def balance(self, trial: Trial) -> Floats:
        net = (
            trial.forces * self.signs * trial.ways
        ) @ self.incidence + trial.pushes @ self.placing
        return np.hstack([net.real, net.imag])
