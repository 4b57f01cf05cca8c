"""The search for a truss, from a problem and a topology to ranked candidates."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from extract.normalisation import normalisation_of
from extract.outcome import Candidate, Extraction, Stoppage
from extract.problem import Picture, Problem
from extract.search import combinations
from extract.search.anchors import Lumping
from extract.search.export import skeleton_graph
from extract.search.free.search import FreeSearch
from extract.search.pool import Judge, Pool, Verdict
from extract.search.practical import DIAGONAL, FEWEST, FURTHER, BarLineSearch, Plan
from extract.search.programme import Solver
from extract.search.settle import obstacle
from extract.search.space import space_of
from extract.truss import Floats, Truss

MOST_CANDIDATES = 5
MOST_FREE_COMBINATIONS = 6  # more than these do not all drive the search for a free truss
# Budgets of the solver's effort, which is about a millisecond a unit.
LAST_EFFORT = 5000.0  # the search on bar lines stops here, whatever it is doing
FINISHING = 300.0  # for the runners-up
QUICK = 400.0  # a quick search tries further plans until this is spent
SKETCHING = 450.0  # for the skeleton's truss, where it is only shown


class Search:
    def __init__(self, problem: Problem, picture: Picture, judge: Judge) -> None:
        self.problem, self.picture, self.solver = problem, picture, Solver()
        self.normalisation = normalisation_of(problem)
        self.spaces = cache(partial(space_of, self.normalisation, problem, solver=self.solver))
        free = replace(problem, ties="any")
        self.free_spaces = cache(partial(space_of, self.normalisation, free, solver=self.solver))
        self.pool = Pool(self.free_spaces(Lumping()).raster(picture), judge)
        self.plans: dict[int, Plan] = {}  # by the entry's position in the pool

    def run(self, others: Mapping[str, Picture] | None = None) -> Extraction:
        """`others` are topologies from elsewhere in the history, by name."""
        is_free = self.problem.ties == "any"
        sketches = Pool(self.pool.raster, lambda _: Verdict())
        free = self._free_search(self.pool if is_free else sketches)
        skeleton = free.skeleton(self.picture)
        found = Extraction(skeleton_graph(free.space, skeleton), ())
        if is_free:
            free.run(skeleton, others or {}, thorough=True)
            return self._with_candidates(found)

        search = BarLineSearch(self.spaces, skeleton, self.pool)
        self.solver.limit, self.plans = LAST_EFFORT, search.plans
        search.run()
        if self.problem.ties == "practical":
            search.persist(DIAGONAL, LAST_EFFORT)
        self.solver.limit = self.solver.effort + FINISHING
        found = self._with_candidates(found)
        self.solver.limit = self.solver.effort + SKETCHING
        free.sketch(skeleton)
        free_truss = next((candidate.truss for candidate in sketches.candidates(1)), None)
        return replace(
            found,
            free_truss=free_truss,
            free_tie_work=_tie_work(free_truss),
            bar_lines=self._bar_lines(search, found),
        )

    def nearest_plans(self) -> tuple[Plan, ...]:
        """The first plan of bar lines, and the one that came nearest to a truss."""
        ranked = (self.plans[position] for position in self.pool.ranked() if self.plans)
        return tuple(dict.fromkeys((self.plans.get(0, FEWEST), *islice(ranked, 1))))

    def passes(self, plans: tuple[Plan, ...], effort: float) -> bool:
        """Whether a quick search, of no more than this effort, finds a truss that passes."""
        self.solver.limit = effort
        free = self._free_search(self.pool)
        skeleton = free.skeleton(self.picture)
        if self.problem.ties == "any":
            free.run(skeleton, {}, thorough=False)
        else:
            search = BarLineSearch(self.spaces, skeleton, self.pool)
            search.persist(plans, effort)
            search.persist(FURTHER, QUICK)
        return any(not candidate.verdict for candidate in self.pool.candidates(1))

    def _free_search(self, pool: Pool) -> FreeSearch:
        whole = self.free_spaces(Lumping())
        solved = np.arange(whole.combinations)
        if whole.combinations > MOST_FREE_COMBINATIONS:
            solved = combinations.governing(whole, MOST_FREE_COMBINATIONS)
        return FreeSearch(self.free_spaces, solved, pool)

    def _with_candidates(self, found: Extraction) -> Extraction:
        candidates = self.pool.candidates(MOST_CANDIDATES)
        return replace(found, candidates=candidates, chosen=self._chosen(candidates))

    def _chosen(self, candidates: tuple[Candidate, ...]) -> int | None:
        """The first that will do; else the first that passes at all; else the best."""
        ranks = [(not self.pool.will_do(c), bool(c.verdict)) for c in candidates]
        return ranks.index(min(ranks)) if candidates else None

    def _bar_lines(self, search: BarLineSearch, found: Extraction) -> Floats | None:
        if found.chosen is None:
            return None
        chosen = found.candidates[found.chosen]
        position = next(i for i, candidate in self.pool.finished.items() if candidate is chosen)
        return self.normalisation.outward(search.lines[position])

    def stoppage(self) -> Stoppage:
        """What stopped the draft that came nearest to being a truss."""
        tried = [entry for entry in self.pool.entries if np.isfinite(entry.merit)]
        if not tried:
            return Stoppage("", None, self.solver.failures)
        self.solver.limit = np.inf
        entry = min(tried, key=lambda entry: entry.draft.breach)
        found = obstacle(entry.space, entry.draft)
        place = self.normalisation.outward(np.array(found.place))
        return Stoppage(found.constraint, place, self.solver.failures)


def _tie_work(truss: Truss | None) -> float | None:
    return None if truss is None else truss.tie_work
