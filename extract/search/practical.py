"""The search for a truss on bar lines: the fewest lines first, and more only if need be."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from extract.plane import Points
from extract.search import combinations
from extract.search.anchors import Lumping
from extract.search.bar_lines.faces import Face, deepened, faces_of
from extract.search.bar_lines.ground import ground_of
from extract.search.bar_lines.layout import choose
from extract.search.bar_lines.prices import prices_of
from extract.search.bar_lines.reserves import with_reserves
from extract.search.bar_lines.setting_out import is_crowded, set_out
from extract.search.cost import least_steel
from extract.search.draft import Draft
from extract.search.pool import Entry, Pool
from extract.search.programme import SolverError
from extract.search.settle import settle
from extract.search.space import SearchSpace
from extract.search.tidy import without
from extract.truss import Ints

# Budgets of the solver's effort, which is about a millisecond a unit.
COMPARING = 350.0  # a further plan is tried for a better truss only until this is spent
MOST_EFFORT = 3600.0  # and for any truss at all until this is
# A small move of the lines may do without so many members with this share of the largest force.
MOST_TRIFLES, TRIFLE = 4, 0.01
MOST_GOVERNING = 5  # combinations
WIDE_PLATE, COLUMN = 0.28, 0.9  # lengths of plates, in depths of the concrete


@dataclass(frozen=True)
class Plan:
    """One way to set out bar lines and to choose among them."""

    route: str
    fineness: float = 1.0  # panels in the length of the flattest strut
    junctions: bool = False  # whether the skeleton's junctions add lines
    strip: float = 1.0  # factor on the length of the strips of a line load
    widest_plate: float = COLUMN  # a wider one has a node under each half
    deepening: float = 0.97  # factor on the depths that the lines along the faces need
    sparseness: float = 1.0  # factor on the price of a member's presence
    slack: float = np.inf  # how much wider than the present room a strut may be; see `prices_of`
    paired: bool = False  # whether wide struts get lines of their own, behind the bars
    diagonal_bars: bool = False
    coarse: bool = False  # whether the chords and floors serve the openings near them


FEWEST = Plan("bar lines")
COARSE = Plan("bar lines, along the chords and the floors", coarse=True)
FINER = Plan("bar lines, with shorter panels", fineness=2.0)
SPLIT = Plan("bar lines, with wide plates split", widest_plate=WIDE_PLATE)
WHOLE = Plan("bar lines, with one node under each plate", widest_plate=np.inf)
STEERED = Plan("bar lines, with lines through the skeleton's junctions", junctions=True)
PAIRED = Plan("bar lines, with second lines for wide struts", paired=True, slack=1.15)
USUAL = (FEWEST, WHOLE, SPLIT, STEERED, FINER)
FURTHER = (
    PAIRED,
    replace(FINER, slack=1.1, deepening=1.1),
    replace(PAIRED, fineness=2.0, deepening=1.2, slack=1.0, widest_plate=WIDE_PLATE),
    replace(FEWEST, deepening=1.25, strip=0.8, sparseness=2.0),
    replace(FINER, deepening=1.15, strip=1.2, widest_plate=WIDE_PLATE, sparseness=0.4),
    replace(STEERED, fineness=1.5, deepening=1.3, strip=0.65),
    replace(SPLIT, fineness=1.4, deepening=1.05, widest_plate=0.1, sparseness=0.3),
    replace(FINER, fineness=2.8, deepening=0.85, junctions=True, sparseness=1.5),
    replace(FEWEST, fineness=1.3, deepening=1.6, strip=1.2),
)
DIAGONAL = tuple(
    replace(plan, route="bar lines, with diagonal bars", diagonal_bars=True)
    for plan in (FEWEST, replace(STEERED, deepening=1.2), FINER)
)


class BarLineSearch:
    def __init__(
        self, spaces: Callable[[Lumping], SearchSpace], skeleton: Draft, pool: Pool
    ) -> None:
        self.spaces, self.pool = spaces, pool
        whole = spaces(Lumping())
        self.solver, self.start = whole.solver, whole.solver.effort
        self.solved: Ints = combinations.governing(whole, MOST_GOVERNING)
        is_junction = (skeleton.graph.degrees > 2) & (skeleton.graph.anchors < 0)
        self.junctions: Points = skeleton.nodes[is_junction]
        self.faces: list[Face] = faces_of(whole)
        # The drafts whose forces set the lines' depths, for coarse plans and for the others.
        self.rough: dict[bool, tuple[SearchSpace, Draft]] = {}
        self.lines: dict[int, Points] = {}  # by the entry's position in the pool
        self.plans: dict[int, Plan] = {}  # the same
        self.tried: set[tuple[object, ...]] = set()

    @property
    def spent(self) -> float:
        return self.solver.effort - self.start

    def run(self) -> None:
        is_wall = is_crowded(self.spaces(Lumping()), self.faces)
        for plan in (COARSE, *USUAL) if is_wall else USUAL:
            if self.spent > COMPARING and self.pool.is_decided():
                return
            self.attempt(plan)
        self.persist(FURTHER, MOST_EFFORT)

    def persist(self, plans: tuple[Plan, ...], effort: float) -> None:
        """Try each in turn, until one gives a truss that passes or the effort is spent."""
        for plan in plans:
            if self.pool.is_decided() or self.spent > effort:
                return
            self.attempt(plan)

    def attempt(self, plan: Plan) -> None:
        lumping = Lumping(plan.strip, plan.widest_plate, max(plan.deepening, 1.0))
        whole = replace(self.spaces(lumping), diagonal_bars=plan.diagonal_bars)
        self.solved = np.union1d(self.solved, self.pool.unbalanced[:4]).astype(int)
        self.pool.unbalanced.clear()
        if whole.mirrored is not None:
            self.solved = np.union1d(self.solved, whole.mirrored[self.solved])
        solved = self.solved
        if plan.coarse and whole.combinations <= MOST_GOVERNING:  # few lines leave time for all
            solved = np.arange(whole.combinations)
        with suppress(SolverError):
            self._lay_out(plan, whole, solved)

    def _lay_out(self, plan: Plan, whole: SearchSpace, solved: Ints) -> None:
        space, raster = whole.under(solved), self.pool.raster
        junctions = self.junctions[: None if plan.junctions else 0]
        lines_for = partial(
            set_out, space, fineness=plan.fineness, junctions=junctions, coarse=plan.coarse
        )
        if plan.coarse not in self.rough:
            ground = ground_of(space, lines_for(self.faces))
            rough = choose(space, ground.draft, prices_of(space, ground, raster), rough=True)
            self.rough[plan.coarse] = (space, rough)
        faces, (rough_space, rough) = self.faces, self.rough[plan.coarse]
        if len(rough.lengths):
            faces = deepened(rough_space, faces, rough, plan.deepening, plan.paired)
        setting_out = lines_for(faces)
        ground = ground_of(space, setting_out)
        key = (
            ground.draft.nodes.tobytes(),
            plan.sparseness,
            plan.slack,
            plan.diagonal_bars,
            *solved,
        )
        if key in self.tried:
            return
        self.tried.add(key)
        prices = prices_of(space, ground, raster, plan.slack)
        chosen = choose(space, ground.draft, prices, plan.sparseness)
        draft = combinations.settled(space, chosen, raster)
        if draft.breach and len(chosen.lengths):
            braced = settle(space, with_reserves(space, chosen), least_steel, keeps_idle=True)
            draft = min(draft, braced, key=lambda draft: draft.breach)
        draft = _without_trifles(space, draft)
        self.lines[len(self.pool.entries)] = setting_out.lines.ends()
        self.plans[len(self.pool.entries)] = plan
        self.pool.add(Entry(whole, solved, space, draft, plan.route))


def _without_trifles(space: SearchSpace, draft: Draft) -> Draft:
    trifles = draft.sizes < TRIFLE * draft.sizes.max(initial=0.0)
    if draft.breach or not 0 < trifles.sum() <= MOST_TRIFLES:
        return draft
    other = settle(space, without(space, draft, trifles), least_steel)
    return draft if other.breach else other
