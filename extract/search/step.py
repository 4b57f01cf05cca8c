"""One linear programme about a draft: its unknowns, and what every constraint needs to know."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from extract.plane import pairs, points
from extract.search.draft import NO_FORCE, Draft
from extract.search.programme import Programme, Solution
from extract.search.sizing import Sizing, sizing_of
from extract.search.space import SearchSpace
from extract.search.steel_ties import SteelTies, steel_ties
from extract.truss import Floats, Ints

# The prices of breaking a row, against a cost of about 1 for the whole truss. Dropping a load
# must never be the cheap way to make a strut fit.
BALANCE_PRICE = 60.0
RULE_PRICE = 40.0
GROWTH = 0.3  # share by which a width may grow in one move without a row to watch it


@dataclass(frozen=True)
class Unknowns:
    """Positions of a draft's values among a programme's variables."""

    nodes: Ints  # (nodes, 2)
    forces: Ints  # (combinations, members)
    reactions: Ints  # (combinations, nodes, 2): of supports, and on the nodes of sections
    tilt: Ints  # (1,): moves self-weight from left to right, to keep its centroid
    tilted: Floats  # (nodes,): the change in each node's share for a unit of tilt
    load_factor: Ints  # (1,): fixed, unless the objective gives it room


class Step:
    def __init__(self, space: SearchSpace, draft: Draft, moves: Floats | None = None) -> None:
        """`moves`, (nodes, 2), is how far each node may go. By default none may."""
        self.space, self.draft = space, draft
        self.programme = Programme(space.solver)
        moves = np.zeros((len(draft.nodes), 2)) if moves is None else moves
        self.moves: Floats = moves.max(axis=1)
        self.unknowns = self._unknowns(moves)
        if space.mirrored is not None:
            self._fold(space.mirrored)

    def _unknowns(self, moves: Floats) -> Unknowns:
        draft, programme, xy = self.draft, self.programme, pairs(self.draft.nodes)
        free = np.where(self.space.anchors.held[draft.graph.anchors], np.inf, 0.0)
        arms = draft.nodes.real - draft.shares @ draft.nodes.real
        tilt = 0.9 / max(abs(arms).max(), 1e-9) * draft.shares.any()  # so that no share is negative
        load_factor = np.array([draft.load_factor])
        return Unknowns(
            nodes=programme.variables(xy, -moves, moves, origin=xy),
            forces=programme.variables(draft.forces),
            reactions=programme.variables(pairs(draft.reactions), -free, free),
            tilt=programme.variables(np.zeros(1), -tilt, tilt),
            tilted=draft.shares * arms,
            load_factor=programme.variables(load_factor, 0.0, 0.0, origin=load_factor),
        )

    def _fold(self, mirrored: Ints) -> None:
        """Make each unknown of a symmetric truss follow its mirror image."""
        unknowns, graph, same = self.unknowns, self.draft.graph, self.programme.same
        images = unknowns.reactions[mirrored][:, graph.twins]
        for axis, sign in enumerate((-1.0, 1.0)):
            same(unknowns.nodes[:, axis], unknowns.nodes[graph.twins, axis], sign)
            same(unknowns.reactions[..., axis], images[..., axis], sign)
        same(unknowns.forces, unknowns.forces[mirrored][:, graph.member_twins])
        same(unknowns.tilt, unknowns.tilt, -1.0)

    @cached_property
    def sizing(self) -> Sizing:
        return sizing_of(self.space, self.draft)

    @cached_property
    def steel_ties(self) -> SteelTies:
        """In an assessment."""
        assert self.space.problem.steel is not None
        return steel_ties(self.space.problem.steel, self.draft.ends)

    @cached_property
    def halves(self) -> Ints:
        """Variables for each member's half-widths, as in `Sizing.halves`: (3, members)."""
        now = self.sizing.halves
        halves = self.programme.variables(now, 0.0, np.where(now > 0, np.inf, 0.0))
        self.programme.same(halves, halves[:, self.draft.graph.member_twins])
        return halves

    def with_load_factor(self, index: Ints) -> Ints:
        """The load factor as one more term of each row of variables, (rows, terms)."""
        return np.column_stack([index, np.repeat(self.unknowns.load_factor, len(index))])

    def proportional(
        self, index: Ints, slope: Any, offset: Floats, price: float, **kind: bool
    ) -> None:
        """Linear rows whose offsets, (rows,), grow with the loads."""
        slopes = np.column_stack([slope + np.zeros(index.shape), offset])
        self.programme.linear(self.with_load_factor(index), slopes, 0.0, price, **kind)

    def read(self, solution: Solution) -> Draft:
        values, unknowns = solution.values, self.unknowns
        forces = values[unknowns.forces]
        return replace(
            self.draft,
            nodes=points(values[unknowns.nodes]),
            forces=np.where(abs(forces) > NO_FORCE, forces, 0.0),
            reactions=points(values[unknowns.reactions]),
            shares=self.draft.shares + values[unknowns.tilt] * unknowns.tilted,
            breach=solution.breach,
            load_factor=float(values[unknowns.load_factor[0]]),
        )
