"""The drafts that are tried for one combination, and in what order."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from extract.normalisation import normalisation_of
from extract.plane import dot
from extract.problem import Footprint, Problem
from extract.search.anchor import Anchor
from extract.search.anchors import Lumping
from extract.search.constraints import Constraints
from extract.search.draft import Draft
from extract.search.export import truss_of
from extract.search.programme import Solver, SolverError
from extract.search.rating import changes
from extract.search.rating.ground import Ground, ground_of
from extract.search.rating.layout import Layout
from extract.search.rating.objective import (
    AT_ANY_ANGLE,
    ESSENTIAL,
    RATING,
    SETTLED,
    exact_part,
    greatest_load,
    no_more_load,
    weakness,
)
from extract.search.settle import ADMISSIBLE, finish, settle
from extract.search.space import SearchSpace, space_of
from extract.search.tidy import surfaced
from extract.truss import Truss

# The loads are scaled to this share of f t times the member's size, which a D-region is likely to
# carry. So the search does not depend on how large they are.
LIKELY_LOAD = 0.1
LEAST_LOAD = 1e-4  # of that; a draft that carries less carries nothing
LUMPING = Lumping(strip=0.8, longest_lump=0.4, on_resultant=True)
# Tried in turn if that gives no truss: overhangs without top steel, and plates in halves.
OTHER_LUMPINGS = (replace(LUMPING, strip=1.0, overhang=0.5), replace(LUMPING, widest_plate=0.0))
HUNG = 0.1  # of the member's size: depth of a hung load's node, unless the first bars are deeper
# Drafts are drawn at rising shares of a ground structure's strength: the lowest is the simplest.
FIRST_LEVEL, LAST_LEVEL, LEVEL_STEP = 0.35, 0.98, 1.2
GAIN = 1.03  # a further draft must promise this much more load
FALLEN = 0.85  # share of its load below which a draft has not settled as it promised
MOST_FAILURES = 2  # in a row, before a ground structure is given up
FLAT_GAIN = 1.25  # struts flatter than the code allows are used only for this much more load
SIMPLICITY = 0.06  # exponent: twice as many members must carry 4 % more
# A draft with more members than these allow is slow to settle, and nobody could follow it.
MOST_MEMBERS, MOST_ADDED, MOST_TIMES = 110, 20, 2
PROMISE = 1.15  # unless it may carry so many times the load
CLOSE_BEHIND = 0.95  # share of the best load below which no draft is simple enough to win
MOST_PRUNINGS = 4
MOST_ROUNDS = 4  # of settling and simplifying
LARGEST = 220  # members of a draft, while there is no other
HOPELESS = 0.15  # bars alone are not tried if they carry only this share of what web steel lets
# In the solver's measure of its work, which is the same on every machine: about 2 ms to a unit.
MOST_EFFORT = 3500.0  # after which a search that has a truss tries no more
PATIENCE = 3.0  # factor on that, while it has none that keeps to the angle
SETTLING = 3.0  # factor on the solver's effort in settling, for the rows that each step builds

Judge = Callable[[Truss, float], tuple[float, float] | None]
"""From a truss at a load factor of 1, and a guess: what it really carries, and its least angle."""


@dataclass(frozen=True)
class RatedDraft:
    space: SearchSpace
    draft: Draft
    truss: Truss  # at a load factor of 1
    load_factor: float  # the judge's, on the problem's own loads
    keeps_angle: bool

    @property
    def merit(self) -> float:
        return self.load_factor * len(self.truss.members) ** -SIMPLICITY


def _times(problem: Problem, factor: float) -> Problem:
    def footprints(own: tuple[Footprint, ...]) -> tuple[Footprint, ...]:
        return tuple(replace(f, force=factor * f.force, moment=factor * f.moment) for f in own)

    loads, supports = footprints(problem.loads), footprints(problem.supports)
    weight = factor * problem.self_weight
    return replace(problem, loads=loads, supports=supports, self_weight=weight)


def _hung(space: SearchSpace, anchor: Anchor) -> Anchor:
    """A fixing reaches round the outer steel. Any deeper, its load needs a tie to hang from."""
    if anchor.inside or anchor.support >= 0 or dot(anchor.normal, anchor.load[0]) >= -1e-9:
        return anchor
    assert space.problem.steel is not None
    depths = space.problem.steel.crossings(anchor.origin, anchor.direction)
    first = depths[(depths > 0) & (depths < anchor.reach)][:1]
    reach = max(HUNG, anchor.minimum_depth, *(1.25 * first))
    return replace(anchor, reach=min(anchor.reach, reach))


class RatingSearch:
    """Keeps the best draft that holds the code's least angle, and the best that does not."""

    def __init__(self, problem: Problem, judge: Judge, enough: float = np.inf) -> None:
        """`problem` has one combination, and its `steel`. A load factor of `enough` ends it."""
        unscaled = normalisation_of(problem)
        self.scale = LIKELY_LOAD * problem.limits.node_stress[0] * unscaled.stress
        self.problem = _times(problem, self.scale)
        self.solver, self.layouts = Solver(), list[Layout]()
        self.space = self._space(LUMPING)
        self.judge, self.enough = judge, enough
        self.best: dict[bool, RatedDraft] = {}
        self.seen: set[tuple[object, ...]] = set()
        self.most_members = LARGEST

    def _space(self, lumping: Lumping) -> SearchSpace:
        space = space_of(normalisation_of(self.problem), self.problem, lumping, self.solver)
        return replace(space, entries=tuple(_hung(space, anchor) for anchor in space.entries))

    def run(self) -> list[RatedDraft]:
        self._search()
        for lumping in OTHER_LUMPINGS:
            if not self.best and not self._is_over:
                self.space, self.seen = self._space(lumping), set()
                self._search()
        return list(self.best.values())

    @property
    def _is_over(self) -> bool:
        if True in self.best and self.best[True].load_factor >= self.enough:
            return True
        effort = SETTLING * self.solver.effort + sum(layout.effort for layout in self.layouts)
        return effort > MOST_EFFORT * (1 if True in self.best else PATIENCE)

    def _search(self) -> None:
        space = self.space
        assert space.problem.steel is not None
        webs = [False, True] if space.problem.steel.has_web else [False]
        grounds = [ground_of(space, with_web) for with_web in webs]
        self._draw_from(grounds, True)
        if True in self.best and len(space.voids.corners) and not self._is_over:
            self._draw_from([ground_of(space, webs[-1], self.best[True].draft.nodes)], True)
        self._improve(True)

        self._draw_from(grounds, False)
        if self._carried(False) > (FLAT_GAIN - 0.15) * self._carried(True):
            self._improve(False)

    def refitted(self, found: RatedDraft) -> RatedDraft | None:
        """A draft from a search of the same member at other strengths, settled at these."""
        space = replace(self.space, entries=found.space.entries, mirrored=found.space.mirrored)
        self.attempt(space, found.draft, found.keeps_angle)
        return max(self.best.values(), key=lambda rated: rated.load_factor, default=None)

    def _carried(self, keeps_angle: bool) -> float:
        """On the scaled loads."""
        return self.best[keeps_angle].load_factor / self.scale if keeps_angle in self.best else 0.0

    def _draw_from(self, grounds: list[Ground], keeps_angle: bool) -> None:
        """The simplest of the ground structures is first."""
        if self._is_over:
            return
        layouts = [Layout(self.space, ground, keeps_angle) for ground in grounds]
        self.layouts += layouts
        for layout in layouts:
            with suppress(SolverError):
                if keeps_angle and layout.greatest < HOPELESS * layouts[-1].greatest:
                    continue
                self._draw_at_levels(layout, keeps_angle, layout.greatest)
            if not keeps_angle and self._carried(False) < self._carried(True):
                break

    def _draw_at_levels(self, layout: Layout, keeps_angle: bool, greatest: float) -> None:
        level, last, failures = FIRST_LEVEL * greatest, LAST_LEVEL * greatest, 0
        if greatest < (LEAST_LOAD if keeps_angle else LEAST_LOAD + FLAT_GAIN * self._carried(True)):
            return
        if layout.ground.bands.any():  # the simpler drafts were drawn without the web steel
            level = max(level, min(LEVEL_STEP * self._carried(keeps_angle), last))
        while failures < MOST_FAILURES and not self._is_over:
            if last <= level < GAIN * self._carried(keeps_angle):
                break
            before, draft = self.best.get(keeps_angle), layout.draft(level)
            if draft is not None:
                self.attempt(self.space, draft, keeps_angle)
                if self._carried(keeps_angle) < FALLEN * level and layout.tighten(draft):
                    continue
            gained = self.best.get(keeps_angle) is not before
            failures = 0 if gained else failures + (level > self._carried(keeps_angle) > 0)
            if level >= last or (not keeps_angle and self._carried(False) < self._carried(True)):
                break
            level = min(LEVEL_STEP * max(level, self._carried(keeps_angle)), last)

    def attempt(self, space: SearchSpace, draft: Draft, keeps_angle: bool) -> None:
        """Settle a draft, and keep it if it is the best of its kind."""
        draft = changes.simplified(space, draft)
        promising = draft.load_factor > PROMISE * max(map(self._carried, (True, False)))
        if not 0 < len(draft.lengths) <= max(MOST_MEMBERS * promising, self.most_members):
            return
        if (key := (keeps_angle, *_signature(space, draft))) in self.seen:
            return
        self.seen.add(key)
        with suppress(SolverError):
            least = max(CLOSE_BEHIND * self._carried(keeps_angle), LEAST_LOAD)
            for strongest in _strongest(space, draft, keeps_angle, least):
                if self._keep(space, strongest) > FALLEN * strongest.load_factor:
                    break

    def _keep(self, space: SearchSpace, draft: Draft) -> float:
        """Returns what the judge allows it, on the scaled loads."""
        if (truss := self._truss(space, draft)) is None:
            return 0.0
        if (verdict := self.judge(truss, draft.load_factor * self.scale)) is None:
            return 0.0
        load_factor, angle = verdict
        rated = RatedDraft(space, draft, truss, load_factor, angle >= space.limits.least_angle)
        record = self.best.get(rated.keeps_angle)
        if record is None or rated.merit > record.merit * (1 + 1e-3):
            self.best[rated.keeps_angle] = rated
            self.most_members = min(MOST_ADDED + MOST_TIMES * len(draft.lengths), LARGEST)
        return load_factor / self.scale

    def _truss(self, space: SearchSpace, draft: Draft) -> Truss | None:
        """At a load factor of 1 on the problem's own loads."""
        if space.anchors.faced.any():
            outer = finish(
                space.surfaced(), surfaced(space, draft), no_more_load, exact_part(AT_ANY_ANGLE)
            )
            return self._truss(space.surfaced(), outer) if outer else None
        factor, normalisation = draft.load_factor, space.normalisation
        draft = replace(draft, forces=draft.forces / factor, reactions=draft.reactions / factor)
        unscaled = replace(normalisation, force=normalisation.force / self.scale)
        return truss_of(replace(space, normalisation=unscaled), draft)

    def _improve(self, keeps_angle: bool) -> None:
        """Each change is made to whatever is the best when its turn comes."""
        if keeps_angle not in self.best:
            return
        for prune in (changes.without_weakest, changes.without_shortest):
            rank = 0
            for _ in range(MOST_PRUNINGS):
                before = self.best[keeps_angle]
                if self._is_over or (pruned := prune(before.space, before.draft, rank)) is None:
                    break
                self.attempt(before.space, pruned, keeps_angle)
                rank += self.best[keeps_angle] is before
        best = self.best[keeps_angle]
        split = changes.with_plates_split(best.space, best.draft)
        if split is not None and best.load_factor < self.enough:
            self.attempt(*split, keeps_angle)


def _strongest(
    space: SearchSpace, draft: Draft, keeps_angle: bool, least: float
) -> Iterator[Draft]:
    """In exact balance at its highest load factor, if that can reach `least`.

    A draft with a tie that cannot quite lie on its steel comes first as it is, since the judge
    allows a little, and then without that tie.
    """
    constraints, bar = RATING if keeps_angle else AT_ANY_ANGLE, -np.log(least)
    for _ in range(MOST_ROUNDS):
        settled = settle(
            space, draft, greatest_load, bar, False, constraints, SETTLED, cost_of=weakness
        )
        if not len(settled.lengths):
            return
        if settled.breach > ADMISSIBLE and settled.load_factor > least:
            draft = changes.without_misfit(space, settled)
            if draft is not settled:
                yield from _finished(space, settled, least, ESSENTIAL)
                continue
        if np.isinf(settled.breach):
            return
        draft = changes.simplified(space, settled)
        if draft is settled and len(draft.lengths):
            draft = changes.unclashed(space, draft)
        if draft is settled:
            break
    yield from _finished(space, draft, least, exact_part(constraints), ESSENTIAL)


def _finished(
    space: SearchSpace, draft: Draft, least: float, *choices: Constraints
) -> Iterator[Draft]:
    """Within the first of those sets of constraints that it can meet, if any."""
    for constraints in choices:
        if (finished := finish(space, draft, no_more_load, constraints)) is not None:
            if finished.load_factor > least:
                yield finished
            return


def _signature(space: SearchSpace, draft: Draft) -> tuple[object, ...]:
    """Alike for drafts that differ only in where their nodes start from."""
    members, marks = draft.graph.members, np.sqrt(draft.graph.anchors + 1.0)
    upright = abs(draft.directions.imag) > 0.5
    kinds = np.log(2.5 + draft.ties * (1 + upright))
    for _ in range(3):
        passed = np.sin(marks[members[:, ::-1]] + kinds[:, None])
        marks = marks + np.bincount(members.ravel(), passed.ravel(), len(marks))
    rough = np.sort_complex((4 * draft.nodes).round()) if len(space.voids.corners) else ()
    return (*np.sort(marks.round(6)), *rough)
