"""The search for a truss: several routes to a draft, then simplification of the best."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from extract.normalisation import normalisation_of
from extract.outcome import Candidate, Extraction
from extract.problem import Picture, Problem
from extract.search import routes
from extract.search.clashes import clashes
from extract.search.draft import Draft
from extract.search.export import skeleton_graph, truss_of
from extract.search.merit import merit, waste
from extract.search.programme import Solver, SolverError
from extract.search.settle import finish, settle, tightest
from extract.search.simplify import simplify
from extract.search.space import SearchSpace, space_of
from extract.search.tidy import surfaced
from extract.search.tracing import skeleton_of
from extract.truss import Floats, Truss

Judge = Callable[[Truss], str]
"""Says what is wrong with a truss, or nothing if it will do."""

# Budgets of the solver's effort, which is about a millisecond a unit.
SIMPLIFYING = 600.0
MENDING = 500.0  # for each further route
MOST_EFFORT = 7000.0  # no further route starts after this
MOST_CANDIDATES = 5
MOST_REFUSALS = 8  # by the judge; after so many, the fault is the member's and not the truss's


@dataclass(frozen=True)
class Entry:
    space: SearchSpace
    draft: Draft
    route: str
    faithful: bool
    merit: float


class Search:
    def __init__(self, problem: Problem, picture: Picture, judge: Judge) -> None:
        self.problem, self.judge, self.solver = problem, judge, Solver()
        self.space = space_of(normalisation_of(problem), problem, 1.0, self.solver)
        self.raster = self.space.raster(picture)
        self.skeleton = skeleton_of(self.space, picture, self.raster)
        self.entries: list[Entry] = []
        self.judged: dict[int, Candidate | None] = {}  # by position in `entries`

    def run(self, others: Mapping[str, Picture] | None = None, thorough: bool = True) -> Extraction:
        """`others` are topologies from elsewhere in the history, by name."""
        space, raster, skeleton = self.space, self.raster, self.skeleton
        if self.stranded_loads():
            return Extraction(skeleton_graph(space, skeleton), ())
        self.attempt("skeleton", lambda: skeleton, faithful=True)
        self.attempt(
            "skeleton, with members added or dropped", partial(routes.completed, space, skeleton)
        )
        self.attempt(
            "skeleton's nodes and the corners, joined anew",
            partial(routes.round_corners, space, skeleton, raster),
        )
        for name, picture in (others or {}).items():
            other = skeleton_of(space, picture, space.raster(picture))
            self.attempt(f"skeleton {name}", partial(replace, other), faithful=True)
            self.attempt(
                f"skeleton {name}, with members added or dropped",
                partial(routes.completed, space, other),
            )
        self.attempt("layout on a grid", partial(routes.on_grid, space, raster, 50))
        self.attempt(
            "layout on a grid, sparing sloping ties",
            partial(routes.on_grid, space, raster, 30, 2.0, 1.5),
        )
        if thorough or not self.candidates(1):
            for entry, share in zip(self.leaders(), (0.45, 0.3, 0.25), strict=False):
                self.improve(entry, share * SIMPLIFYING)
        for further in self.further_routes() if thorough else ():
            if self.solver.effort > MOST_EFFORT or self.is_decided():
                break
            further()
        candidates = self.candidates(MOST_CANDIDATES if thorough else 1)
        chosen = next((i for i, c in enumerate(candidates) if not c.verdict), 0)
        return Extraction(
            skeleton_graph(space, skeleton), candidates, chosen if candidates else None
        )

    def stranded_loads(self) -> list[int]:
        """Loads that act along a face, or across others, so that no node can be on their line."""
        return sorted({i for a in self.space.entries if a.is_hopeless for i, _ in a.loads})

    def further_routes(self) -> Iterator[Callable[[], None]]:
        """For a member on which the usual routes fail."""

        def again(rank: int) -> None:
            for entry in self.leaders()[rank : rank + 1]:
                start = partial(routes.round_corners, entry.space, entry.draft, self.raster)
                self.mend(self.attempt(entry.route, start, entry.space))

        def grid(count: int, strip: float, sparseness: float) -> None:
            space = space_of(self.space.normalisation, self.problem, strip, self.solver)
            start = partial(routes.on_grid, space, self.raster, count, sparseness)
            self.mend(self.attempt("layout on a finer grid", start, space))

        for rank, settings in enumerate(routes.GRIDS):
            yield partial(again, rank % 3)
            yield partial(grid, *settings)

    def add(self, space: SearchSpace, draft: Draft, route: str, faithful: bool) -> Entry:
        self.entries.append(Entry(space, draft, route, faithful, merit(space, draft, self.raster)))
        return self.entries[-1]

    def attempt(
        self,
        route: str,
        start: Callable[[], Draft],
        space: SearchSpace | None = None,
        faithful: bool = False,
    ) -> Entry | None:
        space = space or self.space
        with suppress(SolverError):
            return self.add(space, settle(space, start(), faithful), route, faithful)
        return None

    def mend(self, entry: Entry | None) -> None:
        if entry is not None and np.isfinite(entry.merit):
            self.improve(entry, MENDING)

    def improve(self, entry: Entry, effort: float) -> None:
        space, until = entry.space, self.solver.effort + effort
        with suppress(SolverError):
            for draft in simplify(space, entry.draft, self.raster, entry.faithful, until):
                self.add(space, draft, entry.route, entry.faithful)

    def ranked(self) -> list[int]:
        """Positions in `entries`, best first, without those that repeat a better one."""
        kept: list[int] = []
        merits = waste([entry.draft for entry in self.entries], self.raster)
        merits += [entry.merit for entry in self.entries]
        for position in np.argsort(merits.round(6), kind="stable"):
            entry = self.entries[position]
            twins = [i for i in kept if _alike(entry, self.entries[i]) and self.is_viable(i)]
            if np.isfinite(entry.merit) and not twins:
                kept.append(int(position))
        return kept

    def is_viable(self, position: int) -> bool:
        """Whether this entry has not failed to be finished."""
        return position not in self.judged or self.judged[position] is not None

    def leaders(self) -> list[Entry]:
        """The best entry of each route, best first."""
        best: dict[str, Entry] = {}
        for position in self.ranked():
            best.setdefault(self.entries[position].route, self.entries[position])
        return list(best.values())

    def finished(self, entry: Entry, judged: bool) -> Candidate | None:
        with suppress(SolverError):
            space = entry.space.surfaced()
            draft = finish(space, surfaced(entry.space, entry.draft))
            if draft is not None and space.mirrored is not None:
                space = space.unfolded()  # the user's numbers may be symmetric only nearly
                draft = finish(space, replace(draft, graph=draft.graph.unfolded()))
            if draft is not None and not clashes(space, draft):
                truss, closeness = truss_of(space, draft), draft.closeness(self.raster)
                return Candidate(truss, entry.route, closeness, self.judge(truss) if judged else "")
        return None

    def candidates(self, count: int) -> tuple[Candidate, ...]:
        """The best `count`, or as many as it takes to reach one that the judge accepts."""
        found: list[Candidate] = []
        while True:
            accepted = any(not candidate.verdict for candidate in found)
            known = [id(candidate) for candidate in found]
            waiting = (
                i
                for i in self.ranked()
                if not self.entries[i].draft.breach
                and self.is_viable(i)
                and id(self.judged.get(i)) not in known
            )
            position = next(waiting, None)
            if position is None or len(found) >= (count if accepted else MOST_REFUSALS):
                return tuple(found)
            if position not in self.judged:
                self.judged[position] = self.finished(self.entries[position], not accepted)
            found += filter(None, [self.judged[position]])

    def is_decided(self) -> bool:
        found = self.candidates(1)
        return len(found) >= MOST_REFUSALS or any(not candidate.verdict for candidate in found)

    def tightest_place(self) -> Floats | None:
        """Where the draft that came nearest to being admissible breaks a rule the most."""
        tried = [entry for entry in self.entries if np.isfinite(entry.merit)]
        if not tried:
            return None
        entry = min(tried, key=lambda entry: entry.draft.breach)
        return entry.space.normalisation.outward(np.array(tightest(entry.space, entry.draft)))


def _alike(first: Entry, second: Entry) -> bool:
    a, b = first.draft, second.draft
    if a.graph.members.shape != b.graph.members.shape or (a.breach > 0) != (b.breach > 0):
        return False
    return bool(abs(a.nodes[:, None] - b.nodes).min(axis=1).max() < 0.08)
