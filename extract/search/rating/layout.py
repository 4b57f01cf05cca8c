"""One programme on a ground structure: the most that it carries, and simple drafts at any load."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from extract.plane import cross, dot
from extract.search.bar_lines.layout import thinned
from extract.search.constraints import constrained
from extract.search.constraints.nodes import UPRIGHT
from extract.search.draft import Draft
from extract.search.free.layout import MENDABLE, too_sharp
from extract.search.programme import Solver
from extract.search.rating.ground import Ground
from extract.search.rating.objective import PLASTIC_STATICS, WEIGHT
from extract.search.sizing import stress_at
from extract.search.space import SearchSpace
from extract.search.step import RULE_PRICE, Step
from extract.truss import Floats

# The cost of a unit of force is its length times these.
BAR_COST, WEB_COST = 0.6, 2.0
JOINT = 0.15  # added to the length of each strut and web tie, so that few long members win
CHEAP = 2e-3 * WEIGHT  # factor on all costs, so that the load comes first
SHARP_COST = 20.0  # factor on the cost of a member, each time that its angle is too sharp
ROUNDS = 4  # of making slight members dearer
DEEPEST = 0.15  # of the member's size: how far a free node under a plate is likely to sink
STRICT = -np.radians(1.0)  # a margin on the angle, since chords move inwards as they settle
NOTHING = 1e-6  # of the load


class Layout:
    def __init__(self, space: SearchSpace, ground: Ground, keeps_angle: bool) -> None:
        self.space, self.ground, self.keeps_angle = space, ground, keeps_angle
        # Its own solver keeps the basis while other programmes are solved in between.
        step = Step(replace(space, solver=Solver()), ground.draft)
        self.step = constrained(step, PLASTIC_STATICS)
        self.most = np.stack([ground.bars + ground.web, ground.most_compression])
        self.mendable = MENDABLE  # how much too sharp an angle may be, for the nodes to open it
        if keeps_angle:
            self.most[1, self._flat_on_bars()] = 0.0
        self._limit_plates()
        self._limit_back_faces()
        self._share_web()
        step.programme.up[step.unknowns.load_factor] = -WEIGHT
        lengths, on_web = ground.draft.lengths, ground.bars == 0
        as_ties = np.where(on_web, WEB_COST * (lengths + JOINT), BAR_COST * lengths)
        self.costs = np.stack([as_ties, lengths + JOINT])

    def _solve(self, costs: Floats, load_factor: float) -> Draft:
        """`costs` is (2, members): as a tie, and as a strut."""
        programme, unknowns, most = self.step.programme, self.step.unknowns, self.most
        programme.up[unknowns.forces], programme.down[unknowns.forces] = CHEAP * costs
        programme.high[unknowns.forces], programme.low[unknowns.forces] = most[0], -most[1]
        programme.high[unknowns.load_factor] = load_factor
        programme.rebound()
        draft = self.step.read(programme.solve())
        return replace(draft, forces=draft.forces * (draft.sizes > NOTHING * draft.load_factor))

    @cached_property
    def greatest(self) -> float:
        """The highest load factor."""
        return self._solve(0.1 * self.costs, np.inf).load_factor

    def draft(self, load_factor: float) -> Draft | None:
        """A simple one that carries that load factor, or nearly.

        Members at too sharp an angle are made dearer, not barred: the tie that they meet may go.
        """
        costs, penalties, found = self.costs, np.ones(self.costs.shape), None
        for _ in range(ROUNDS):
            before, draft = found, self._solve(costs, load_factor)
            if draft.load_factor < 0.5 * load_factor:
                break
            found, sharp = draft, np.zeros(costs.shape, bool)
            if self.keeps_angle:
                sharp = too_sharp(self.space, self.ground.draft, draft.forces, self.mendable) > 0
            if before and not sharp.any() and ((before.sizes > 0) == (draft.sizes > 0)).all():
                break
            penalties[sharp] *= SHARP_COST
            costs = penalties * self.costs * (1 + 0.2 / (0.02 + draft.sizes / load_factor))
        return thinned(self.space, found) if found and found.sizes.any() else None

    def tighten(self, failed: Draft) -> bool:
        """If that draft counted on its nodes to open an angle, no later one does."""
        if not self.keeps_angle or self.mendable == STRICT:
            return False
        if not too_sharp(self.space, failed, failed.forces, STRICT).any():
            return False
        self.mendable = STRICT
        self.most[1, self._flat_on_bars()] = 0.0
        return True

    @property
    def effort(self) -> float:
        return self.step.space.solver.effort

    def _flat_on_bars(self) -> np.ndarray:
        """Members that leave a bar at too small an angle, though not those that run along it."""
        draft, ground = self.ground.draft, self.ground
        bars = np.flatnonzero(ground.bars)
        least = np.cos(np.radians(self.space.limits.least_angle) - self.mendable)
        ends, flat = draft.graph.members, np.zeros(len(draft.lengths), bool)
        for own, other in np.ndindex(2, 2):
            member, bar = np.nonzero(ends[:, own, None] == ends[bars, other])
            cosines = dot(draft.directions[member], draft.directions[bars[bar]])
            cosines *= 1 if own == other else -1
            flat[member[(cosines > least) & (cosines < 1 - 1e-4)]] = True
        return flat

    def _limit_plates(self) -> None:
        """The bearing of each plate, and the room there for the struts on each side."""
        space, draft, step = self.space, self.ground.draft, self.step
        anchors, limits, steel = space.anchors, space.limits, space.problem.steel
        assert steel is not None
        on_bars = draft.graph.members[self.ground.bars > 0]
        mine = draft.graph.anchors
        for node in np.flatnonzero((anchors.plate[mine] > 0) & draft.graph.leading_nodes):
            plate = space.entries[mine[node]]
            index = step.with_load_factor(step.unknowns.reactions[:, node])
            slope = -np.array([plate.normal.real, plate.normal.imag, abs(plate.load[0])])
            bearing = limits.node_stress[0] * plate.plate * plate.width_share
            step.programme.linear(index, slope, bearing, RULE_PRICE)

            members, end = np.nonzero(draft.graph.members == node)
            arms = draft.directions[members] * (1 - 2 * end) * plate.normal.conjugate()
            depth = dot(plate.normal, draft.nodes[node] - plate.origin)
            if plate.support < 0 or node not in on_bars:
                depth = max(depth, DEEPEST)
            widths = plate.plate * abs(arms.real) + 2 * depth * abs(arms.imag)
            stress = stress_at(limits, arms.real, np.array(False))
            stress = stress * steel.strut_share(draft.directions[members]) * plate.width_share
            usage = (arms.real > 0.2) / (widths * stress)
            for side in (arms.imag > -UPRIGHT, arms.imag < UPRIGHT):
                struts = side & (self.ground.bars[members] == 0)
                index = step.unknowns.forces[:, members[struts]]
                step.programme.linear(index, usage[struts], 1.0, RULE_PRICE)

    def _limit_back_faces(self) -> None:
        """Bars that hold a support's node at their depth anchor no more than that depth allows."""
        space, draft, step = self.space, self.ground.draft, self.step
        anchors, mine = space.anchors, draft.graph.anchors
        on_support = (anchors.plate[mine] > 0) & (anchors.support[mine] >= 0)
        for node in np.flatnonzero(on_support & draft.graph.leading_nodes):
            plate = space.entries[mine[node]]
            members, end = np.nonzero(draft.graph.members == node)
            along = cross(plate.normal, draft.directions[members] * (1 - 2 * end))
            ties = (self.ground.bars[members] > 0) & (abs(along) > 0.99)
            if ties.any():
                depth = dot(plate.normal, draft.nodes[node] - plate.origin)
                strength = 2 * depth * space.limits.node_stress[1] * plate.width_share
                index = step.unknowns.forces[:, members[ties]]
                for sign in (1, -1):
                    step.programme.linear(index, sign * along[ties], strength, RULE_PRICE)

    def _share_web(self) -> None:
        """At each cell, the ties that draw on its steel use no more than all of it."""
        ground, draft, programme = self.ground, self.ground.draft, self.step.programme
        ties = np.flatnonzero(ground.bands > 0)
        if not len(ties):
            return
        # The web steel's part of each is a variable, or a strut would count as spare steel.
        pulls = programme.variables(np.zeros(len(ties)), 0.0)
        twins = np.searchsorted(ties, draft.graph.member_twins[ties]).clip(max=len(ties) - 1)
        programme.same(pulls, pulls[twins])
        leading = draft.graph.leading_members[ties]
        index = np.column_stack([pulls, self.step.unknowns.forces[0, ties]])[leading]
        programme.linear(index, np.array([1.0, -1.0]), ground.bars[ties[leading]], RULE_PRICE)

        cells = ground.cells[(ground.cells.real < 1e-6) | (self.space.mirrored is None)]
        local = (cells[:, None] - draft.ends[ties].mean(axis=1)) / draft.directions[ties]
        inside = abs(local.real) < 0.499 * draft.lengths[ties]
        inside &= abs(local.imag) < 0.499 * ground.bands[ties]
        upright = abs(draft.directions[ties].imag) > 0.5
        inside = np.r_[inside & upright, inside & ~upright]
        inside = np.unique(inside[inside.sum(axis=1) > 1], axis=0)
        row, used = np.nonzero(inside)
        usage = -1 / ground.web[ties[used]]
        programme.rows(np.ones(len(inside)), (row, pulls[used], usage), RULE_PRICE)
