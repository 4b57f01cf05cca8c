"""Choose a few members from a ground structure, by solving one programme at changing prices.

The programme has a force for each member in each combination, and one capacity for each tie. First
slight members are made dearer, round by round. Then those in conflict are, until none is left.
Last, it is tried without each of the nodes and members that do least.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from extract.plane import Mask, cross, dot, pairs
from extract.search.bar_lines.conflicts import conflicts, making_up, missing_sections
from extract.search.bar_lines.prices import Prices, off_centre, off_chord
from extract.search.constraints import STATICS, constrained
from extract.search.constraints.reactions import spread_lacking
from extract.search.draft import Draft, draft_of
from extract.search.merit import NARROW_COST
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
SLIGHT_MEMBER = 0.35  # of the largest force: the layout is tried without any member that has less
SIMPLIFYING = 110.0  # the solver's effort for such trials


class Layout:
    def __init__(
        self,
        space: SearchSpace,
        ground: Draft,
        prices: Prices,
        bounded: bool,
        sparseness: float = 1.0,
        is_settled: bool = False,
    ) -> None:
        """Unless `bounded`, a member may take more than the concrete is wide enough for."""
        self.space, self.ground, self.prices = space, ground, prices
        self.sparseness, self.is_settled = sparseness, is_settled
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
        self.off_chord = off_chord(space, ground)
        self.normals = space.anchors.normal[ground.graph.anchors]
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
        normals = abs(pairs(self.normals))
        on_sections = self.shear_penalties[..., None] * normals[:, ::-1]
        on_sections += self.off_centre[..., None] * normals
        pulls = pairs(-self.off_chord * self.normals)
        programme.up[unknowns.reactions] = (on_sections + pulls.clip(0)) / scale
        programme.down[unknowns.reactions] = (on_sections + (-pulls).clip(0)) / scale
        return self.step.read(programme.solve())

    def cheapest(self, _: Draft | None = None) -> Draft:
        """Without regard to the count of members."""
        nothing = np.zeros(len(self.ground.lengths))
        return self.solve(self.first_scale, nothing, nothing)

    def sparser(self, draft: Draft, slight: float = SLIGHT[-1]) -> Draft:
        """At the slopes of a smooth stand-in for the count of members. The draft, if that fails."""
        weights = self.prices.presence
        count = max(weights[draft.sizes > 0].sum(), 1.0)
        each = self._presence(count) * weights
        small = slight * max(float(weights @ draft.sizes) / count, 1e-6)
        for_struts, for_ties = each / (draft.compression + small), each / (draft.tension + small)
        found = self.solve(self.work(draft), for_struts, TIE_PRESENCE * for_ties)
        is_sound = found.breach <= draft.breach + OUT_OF_BALANCE and found.sizes.any()
        return found if is_sound else draft

    def _presence(self, count: float) -> float:
        """The share of the steel that one member fewer is worth."""
        return self.sparseness * float(np.clip(PRESENCE / count, *PRESENCE_RANGE))

    def merit(self, draft: Draft) -> float:
        """Lower is better, and 0.01 is worth 1 % of the steel."""
        thin = thinned(self.space, draft)
        count = len(thin.lengths) + (TIE_PRESENCE - 1) * thin.ties.sum() / 2
        on_sections = (self.off_centre * abs(draft.reactions)).max(axis=0).sum()
        on_sections += self.off_chord @ (-dot(self.normals, draft.reactions)).clip(0).max(axis=0)
        steel = np.log(self.work(draft) + on_sections)
        narrowness = NARROW_COST * spread_lacking(self.space, draft)
        return float(steel + self.sparseness * PRESENCE * np.log(count) + narrowness)

    def cleared(
        self, draft: Draft, solve: Callable[[Draft], Draft], rounds: int
    ) -> tuple[Draft, bool]:
        """Solve again until no member is in conflict, and say whether that came about."""
        for _ in range(rounds):
            if not self.penalise(draft):
                return draft, True
            other = solve(draft)
            if other is draft or other.breach > draft.breach + OUT_OF_BALANCE:
                break
            draft = other
        return draft, False

    def penalise(self, draft: Draft) -> bool:
        """Make the members that are in conflict dearer. Returns whether there are any."""
        barred = conflicts(self.space, self.ground, thinned(self.space, draft), self.is_settled)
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
    rough: bool = False,
) -> Draft:
    """Its breach is above zero if the ground structure cannot balance the loads.

    A `rough` one gives only the sizes of the forces, and may have conflicts.
    """
    for bounded in (True, False):
        layout = Layout(space, ground, prices, bounded, sparseness)
        draft = layout.cheapest()
        if draft.breach < OUT_OF_BALANCE:
            break
    if draft.sizes.any():
        draft = layout.sparser(draft, SLIGHT[0])
    if draft.sizes.any() and not rough:
        for slight in SLIGHT[1:]:
            layout.penalise(draft)
            draft = layout.sparser(draft, slight)
        draft, is_clear = layout.cleared(draft, layout.sparser, MOST_ROUNDS)
        if is_clear and draft.breach < OUT_OF_BALANCE:
            draft = _simplified(layout, draft)
    return replace(thinned(space, draft), breach=draft.breach)


def _trials(space: SearchSpace, ground: Draft) -> list[tuple[complex, Mask]]:
    """Members of the ground structure to do without: those of a free node, or of a slight member.

    Each comes with its place, and those that are likely to be missed least come first.
    """
    thin = thinned(space, ground)
    members, _, real = thin.graph.slots
    found = []
    is_free = (thin.graph.anchors < 0) & (thin.shares == 0) & thin.graph.leading_nodes
    for node in np.flatnonzero(is_free).tolist():
        at_node = (abs(ground.ends - thin.nodes[node]) < 1e-9).any(axis=1)
        sizes = np.sort(thin.sizes[members[node]] * real[node])
        turning = at_node & ~_through(ground, thin, node)
        found.append((0.7 * sizes[-3:].min(), complex(thin.nodes[node]), turning))
    for member in np.flatnonzero(thin.graph.leading_members):
        if thin.sizes[member] < SLIGHT_MEMBER * thin.sizes.max():
            ends = thin.ends[member]
            found.append(
                (thin.sizes[member], complex(ends.mean() + 1e-3j), making_up(ground, ends))
            )
    found.sort(key=lambda trial: round(trial[0], 9))
    return [(place, gone | gone[ground.graph.member_twins]) for _, place, gone in found]


def _through(ground: Draft, thin: Draft, node: int) -> Mask:
    """The members of the line on which the largest force at this node runs."""
    members, _, real = thin.graph.slots
    largest = members[node, (thin.sizes[members[node]] * real[node]).round(9).argmax()]
    return abs(cross(ground.directions, thin.directions[largest])) < 1e-7


def _simplified(layout: Layout, draft: Draft) -> Draft:
    """Forbid one node or member at a time, and keep the result where it is simpler for its cost."""
    solver, tried = layout.space.solver, set()
    until, best = solver.effort + SIMPLIFYING, layout.merit(draft)
    trials = _trials(layout.space, draft)
    while trials and solver.effort < until:
        place, gone = trials.pop(0)
        if place in tried:
            continue
        tried.add(place)
        before = layout.penalties.copy()
        layout.penalties[:, :, gone] = MOST_PENALTY
        other, is_clear = layout.sparser(draft), False
        if other is not draft and layout.merit(other) < best:
            other, is_clear = layout.cleared(other, layout.sparser, 3)
        if is_clear and layout.merit(other) < best - 1e-4:
            draft, best, trials = other, layout.merit(other), _trials(layout.space, other)
        else:
            layout.penalties = before
    return draft
