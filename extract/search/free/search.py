"""The search for a free truss: several routes to a draft, then simplification of the best."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from extract.problem import Picture
from extract.search.anchors import Lumping
from extract.search.cost import faithful_steel, least_steel
from extract.search.draft import Draft
from extract.search.free import routes
from extract.search.free.simplify import simplify
from extract.search.free.tracing import skeleton_of
from extract.search.pool import Entry, Pool
from extract.search.programme import SolverError
from extract.search.settle import settle
from extract.search.space import SearchSpace
from extract.truss import Ints

# Budgets of the solver's effort, which is about a millisecond a unit.
SIMPLIFYING = 600.0
MENDING = 500.0  # for each further route
MOST_EFFORT = 7000.0  # no further route starts after this


class FreeSearch:
    def __init__(self, spaces: Callable[[Lumping], SearchSpace], solved: Ints, pool: Pool) -> None:
        """`solved` are the combinations that drive it."""
        self.spaces, self.solved, self.pool, self.raster = spaces, solved, pool, pool.raster
        self.whole = spaces(Lumping())
        self.space = self.whole.under(solved)
        self.solver = self.space.solver
        self.start = self.solver.effort

    def skeleton(self, picture: Picture) -> Draft:
        traced = skeleton_of(self.whole, picture, self.whole.raster(picture))
        forces, reactions = traced.forces[self.solved], traced.reactions[self.solved]
        return replace(traced, forces=forces, reactions=reactions)

    def from_skeleton(self, skeleton: Draft, name: str = "skeleton") -> None:
        self.attempt(name, lambda: skeleton, faithful=True)
        completed = partial(routes.completed, self.space, skeleton)
        self.attempt(f"{name}, with members added or dropped", completed)

    def sketch(self, skeleton: Draft) -> None:
        """The routes that keep closest to the skeleton, only until one gives a truss."""
        self.from_skeleton(skeleton)
        if not self.pool.has_passed():
            self._round_corners(skeleton)
        if not self.pool.has_passed():
            self.attempt("layout on a grid", partial(routes.on_grid, self.space, self.raster, 40))

    def run(self, skeleton: Draft, others: Mapping[str, Picture], thorough: bool) -> None:
        """`others` are topologies from elsewhere in the history, by name."""
        space, raster, pool = self.space, self.raster, self.pool
        self.from_skeleton(skeleton)
        self._round_corners(skeleton)
        for name, picture in others.items():
            self.from_skeleton(self.skeleton(picture), f"skeleton {name}")
        self.attempt("layout on a grid", partial(routes.on_grid, space, raster, 50))
        sparing = partial(routes.on_grid, space, raster, 30, 2.0, 1.5)
        self.attempt("layout on a grid, sparing sloping ties", sparing)
        if thorough or not pool.candidates(1):
            for entry, share in zip(pool.leaders(), (0.45, 0.3, 0.25), strict=False):
                self.improve(entry, share * SIMPLIFYING)
        for further in self.further_routes() if thorough else ():
            if self.solver.effort > self.start + MOST_EFFORT or pool.is_decided():
                break
            further()

    def _round_corners(self, skeleton: Draft) -> None:
        start = partial(routes.round_corners, self.space, skeleton, self.raster)
        self.attempt("skeleton's nodes and the corners, joined anew", start)

    def further_routes(self) -> Iterator[Callable[[], None]]:
        """For a member on which the usual routes fail."""

        def again(rank: int) -> None:
            for entry in self.pool.leaders()[rank : rank + 1]:
                start = partial(routes.round_corners, entry.space, entry.draft, self.raster)
                self.mend(self.attempt(entry.route, start, entry.whole))

        def grid(count: int, strip: float, sparseness: float) -> None:
            whole = self.spaces(Lumping(strip))
            space = whole.under(self.solved)
            start = partial(routes.on_grid, space, self.raster, count, sparseness)
            self.mend(self.attempt("layout on a finer grid", start, whole))

        for rank, settings in enumerate(routes.GRIDS):
            yield partial(again, rank % 3)
            yield partial(grid, *settings)

    def attempt(
        self,
        route: str,
        start: Callable[[], Draft],
        whole: SearchSpace | None = None,
        faithful: bool = False,
    ) -> Entry | None:
        space = self.space if whole is None else whole.under(self.solved)
        with suppress(SolverError):
            draft = settle(space, start(), faithful_steel if faithful else least_steel)
            return self.pool.add(
                Entry(whole or self.whole, self.solved, space, draft, route, faithful)
            )
        return None

    def mend(self, entry: Entry | None) -> None:
        if entry is not None and np.isfinite(entry.merit):
            self.improve(entry, MENDING)

    def improve(self, entry: Entry, effort: float) -> None:
        objective = faithful_steel if entry.faithful else least_steel
        until = self.solver.effort + effort
        with suppress(SolverError):
            for draft in simplify(entry.space, entry.draft, self.raster, objective, until):
                self.pool.add(replace(entry, draft=draft))
