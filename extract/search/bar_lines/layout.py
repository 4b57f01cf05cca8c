"""Choose a few members from a ground structure, by solving one programme at changing prices.

The programme has a force for each member in each combination, and one capacity for each tie. First
slight members are made dearer, round by round. Then those in conflict are, until none is left.
"""

from dataclasses import replace

import numpy as np

from extract.plane import pairs
from extract.search.bar_lines.conflicts import conflicts, missing_sections
from extract.search.bar_lines.prices import Prices, off_centre
from extract.search.constraints import STATICS, constrained
from extract.search.draft import Draft, draft_of
from extract.search.sizing import STRUT, TIE
from extract.search.space import SearchSpace
from extract.search.step import Step
from extract.search.tidy import passed_through
from extract.truss import Floats

SLIGHT = (1.0, 0.3, 0.12)  # of a typical force, round by round: a member with less is pressed to go
MOST_ROUNDS = 16
PRESENCE = 0.3  # share of the steel that all the members together are worth doing without
PRESENCE_RANGE = (0.003, 0.025)  # the same for any one
TIE_PRESENCE = 2.0  # a tie counts as so many struts: it must be bent, fixed and anchored
PAID_STEEL = 0.35  # share of its price that a tie pays for steel that is there anyway
FIRST_PENALTY, MOST_PENALTY = 0.08, 12.0  # for a conflict, in depths of the concrete; it doubles
OUT_OF_BALANCE = 1e-6


class Layout:
    def __init__(self, space: SearchSpace, ground: Draft, prices: Prices, bounded: bool) -> None:
        """Unless `bounded`, a member may take more than the concrete is wide enough for."""
        self.space, self.ground, self.prices = space, ground, prices
        self.step = step = Step(space, ground)
        programme, forces = step.programme, step.unknowns.forces
        self.ties = np.flatnonzero(np.isfinite(prices.tie))
        programme.high[forces] = np.where(np.isfinite(prices.tie), np.inf, 0.0)
        if bounded:
            programme.high[forces] = np.minimum(programme.high[forces], prices.most_tension)
            programme.low[forces] = -prices.most_compression
        constrained(step, STATICS)
        self.capacities = self._capacities()
        self.first_scale = 2.0 * float(space.normalisation.extent.max())  # about the most work
        self.penalties = np.zeros((2, *forces.shape))
        self.off_centre = off_centre(space, ground)
        self.shear_penalties = np.zeros(ground.reactions.shape)

    def _capacities(self) -> np.ndarray:
        """A variable for the steel of each tie, which counts from what is already paid for."""
        programme, graph = self.step.programme, self.ground.graph
        paid = self.prices.paid[self.ties]
        capacities = programme.variables(paid, -paid, np.inf, origin=paid)
        twins = np.searchsorted(self.ties, graph.member_twins[self.ties]).clip(max=len(paid) - 1)
        programme.same(capacities, capacities[twins])
        leading = graph.leading_members[self.ties]
        forces = self.step.unknowns.forces[:, self.ties[leading]]
        index = np.stack(np.broadcast_arrays(capacities[leading], forces), axis=2)
        programme.linear(index.reshape(-1, 2), np.array([1.0, -1.0]), 0, 1e4)
        return capacities

    def work(self, draft: Draft) -> float:
        ties = self.prices.tie[self.ties] @ draft.tension[self.ties]
        struts = self.prices.strut @ np.maximum(-draft.forces, 0).mean(axis=0)
        return max(float(ties + struts), 1e-3)

    def solve(self, scale: float, for_struts: Floats, for_ties: Floats) -> Draft:
        """The cheapest forces, at the prices over `scale` and these extra prices for presence."""
        programme, unknowns, prices = self.step.programme, self.step.unknowns, self.prices
        count, ties = self.space.combinations, self.ties
        penalties = self.penalties * prices.depth / scale
        steel = prices.tie[ties] / scale
        programme.up[self.capacities] = steel + for_ties[ties]
        programme.down[self.capacities] = -(PAID_STEEL * steel + for_ties[ties])
        programme.up[unknowns.forces] = penalties[TIE]
        programme.up[unknowns.forces[:, ties]] += (
            0.03 * steel / count
        )  # so that idle ties stay idle
        programme.down[unknowns.forces] = (prices.strut / scale + for_struts) / count
        programme.down[unknowns.forces] += penalties[STRUT]
        normals = abs(pairs(self.space.anchors.normal[self.ground.graph.anchors]))
        on_sections = self.shear_penalties[..., None] * normals[:, ::-1]
        on_sections += self.off_centre[..., None] * normals
        programme.up[unknowns.reactions] = programme.down[unknowns.reactions] = on_sections / scale
        return self.step.read(programme.solve())

    def presence(self, draft: Draft, slight: float, sparseness: float) -> tuple[Floats, Floats]:
        """The slopes of a smooth stand-in for the count of struts, and for that of ties."""
        weights, used = self.prices.presence, draft.sizes > 0
        count = max(weights[used].sum(), 1.0)
        each = sparseness * np.clip(PRESENCE / count, *PRESENCE_RANGE) * weights
        small = slight * max(weights @ draft.sizes / count, 1e-6)
        return each / (draft.compression + small), TIE_PRESENCE * each / (draft.tension + small)

    def free_of_conflicts(self) -> Draft:
        """The cheapest forces without regard to the count of members."""
        nothing = np.zeros(len(self.ground.lengths))
        draft = self.solve(self.first_scale, nothing, nothing)
        for _ in range(MOST_ROUNDS // 2):
            if draft.breach > OUT_OF_BALANCE or not draft.sizes.any() or not self.penalise(draft):
                break
            other = self.solve(self.first_scale, nothing, nothing)
            if other.breach > OUT_OF_BALANCE:
                break
            draft = other
        return draft

    def penalise(self, draft: Draft) -> bool:
        """Make the members that are in conflict dearer. Returns whether there are any."""
        barred = conflicts(self.space, self.ground, thinned(self.space, draft))
        missing = missing_sections(self.space, draft)
        for penalties, where in ((self.penalties, barred), (self.shear_penalties, missing)):
            penalties[where] = np.clip(2.5 * penalties[where], FIRST_PENALTY, MOST_PENALTY)
        return bool(barred.any() or missing.any())


def thinned(space: SearchSpace, ground: Draft) -> Draft:
    """The members that carry something, each as long as it runs unchanged."""
    used, anchors = ground.sizes > 0, ground.graph.anchors
    is_idle = space.anchors.is_section[anchors] & (abs(ground.reactions).max(axis=0) < 1e-9)
    members, forces = ground.graph.members[used], ground.forces[:, used]
    anchors = np.where(is_idle, -1, anchors)
    draft = draft_of(space, ground.nodes, anchors, members, forces, ground.reactions, ground)
    return passed_through(space, draft)


def choose(
    space: SearchSpace,
    ground: Draft,
    prices: Prices,
    sparseness: float = 1.0,
    rounds: int = MOST_ROUNDS,
) -> Draft:
    """Its breach is above zero if the ground structure cannot balance the loads."""
    nothing = np.zeros(len(ground.lengths))
    for bounded in (True, False):
        layout = Layout(space, ground, prices, bounded)
        draft = layout.solve(layout.first_scale, nothing, nothing)
        if draft.breach < OUT_OF_BALANCE:
            break
    for turn in range(rounds if draft.sizes.any() else 0):
        in_conflict = turn > 0 and layout.penalise(draft)
        if turn >= len(SLIGHT) and not in_conflict:
            break
        slight = SLIGHT[min(turn, len(SLIGHT) - 1)]
        cheaper = layout.solve(layout.work(draft), *layout.presence(draft, slight, sparseness))
        if cheaper.breach > draft.breach + OUT_OF_BALANCE or not cheaper.sizes.any():
            break
        draft = cheaper
    return replace(thinned(space, draft), breach=draft.breach)
