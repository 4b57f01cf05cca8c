"""Move the nodes and change the forces together until a draft balances, fits and is cheap.

This is sequential linear programming. Each step solves the constraints to first order within a
limit on each node's move, and the limit halves wherever a node turns back.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from extract.plane import pairs
from extract.search import cost
from extract.search.clashes import clashes, clashing
from extract.search.constraints import BALANCE, CONSTRAINTS, Constraints, constrained
from extract.search.draft import Draft
from extract.search.sizing import STRUT
from extract.search.space import SearchSpace
from extract.search.step import Step
from extract.search.tidy import tidied, without
from extract.truss import Floats

FIRST_MOVE = 0.06  # of the member's size
MOST_STEPS = 30
SETTLED = 0.002  # a step that promises to save less than this share ends the search
ADMISSIBLE = 1e-6  # the largest breach of a draft that counts as none
CLASH = 0.05  # the breach that two struts in the same concrete count as
EXACT = 3e-7  # the same, for a finished truss: no node is then out by 1e-8 of the load

Objective = Callable[[Step], None]
"""Sets the prices of a step's variables."""


@dataclass(frozen=True)
class Obstacle:
    """The constraint that a draft breaks the most, and where."""

    constraint: str
    place: complex


def _step(
    space: SearchSpace, draft: Draft, moves: Floats, constraints: Constraints = CONSTRAINTS
) -> Step:
    """No member may turn so far in one step that first order no longer describes it."""
    members, _, real = draft.graph.slots
    shortest = np.where(real, draft.lengths[members], np.inf).min(axis=1)
    return constrained(Step(space, draft, np.minimum(moves, 0.3 * shortest[:, None])), constraints)


def settle(
    space: SearchSpace,
    draft: Draft,
    objective: Objective,
    bar: float = np.inf,
    keeps_idle: bool = False,
    constraints: Constraints = CONSTRAINTS,
    settled: float = SETTLED,
    cost_of: Callable[[SearchSpace, Draft], float] = cost.cost,
) -> Draft:
    """The nearest good draft. It gives up once it has no hope of costing less than `bar`.

    If it `keeps_idle` members, they stay until it is admissible, in case a move calls for them.
    """
    draft, limit = tidied(space, draft), FIRST_MOVE
    moves, last = np.full((len(draft.nodes), 2), limit), np.zeros((len(draft.nodes), 2))
    merit = np.inf
    for count in range(MOST_STEPS):
        if not len(draft.lengths):
            break
        step = _step(space, draft, moves, constraints)
        objective(step)
        solution = step.programme.solve()
        moved = step.read(solution)
        shift = pairs(moved.nodes - draft.nodes)
        limit = limit * 0.8 if count >= 8 else limit
        moves = np.minimum(limit, moves * np.where(shift * last < -1e-12, 0.45, 1.15))

        idle = (moved.sizes == 0) & ((draft.sizes == 0) | (solution.gain < settled))
        if keeps_idle and solution.gain >= settled:
            idle[:] = False
        draft = tidied(space, without(space, moved, idle) if idle.any() else moved)
        last, before = shift, merit
        merit = cost_of(space, moved) + moved.breach
        if draft is not moved:
            moves = np.full((len(draft.nodes), 2), min(limit, max(moves.mean(), FIRST_MOVE / 4)))
            last = 0 * moves
        elif solution.gain < settled:
            break
        elif count >= 2 and merit - 3 * abs(before - merit) > bar + cost.MEMBER_COST:
            return replace(draft, breach=np.inf)
    if len(draft.lengths) and draft.breach <= ADMISSIBLE:
        return replace(draft, breach=CLASH * clashes(space, draft))
    return draft


def finish(
    space: SearchSpace,
    draft: Draft,
    objective: Callable[[Step, float], None] = cost.least_movement,
    constraints: Constraints = CONSTRAINTS,
) -> Draft | None:
    """Meet every constraint exactly with the least further movement, or return None."""
    for count in range(12):
        if not len(draft.lengths):
            break
        step = _step(space, draft, np.full((len(draft.nodes), 2), 0.02), constraints)
        if step.programme.breach >= EXACT:
            objective(step, 1.5 + count)
            draft = step.read(step.programme.solve())
        elif draft.sizes.all():
            return replace(draft, breach=0.0)
        else:
            draft = tidied(space, without(space, draft, draft.sizes == 0))
    return None


def obstacle(space: SearchSpace, draft: Draft) -> Obstacle:
    """Where concrete is lacking, settling sheds load. So the draft is first balanced again."""
    draft = finish(space, draft, constraints=BALANCE) or draft
    if (broken := most_broken(space, draft)) is not None:
        return broken
    in_a_clash = clashing(draft, Step(space, draft).sizing.halves[STRUT]).any(axis=(0, 1))
    place = draft.ends[in_a_clash.argmax()].mean()
    return Obstacle("width of concrete between two struts", complex(place))


def most_broken(
    space: SearchSpace, draft: Draft, constraints: Constraints = CONSTRAINTS
) -> Obstacle | None:
    step = _step(space, draft, np.full((len(draft.nodes), 2), 1e-3), constraints)
    if step.programme.breach < ADMISSIBLE:
        return None
    name, involved = step.programme.worst_row()
    unknowns, halves, members = step.unknowns, step.halves, draft.graph.members
    places = np.full(len(step.programme.now), np.nan, complex)
    places[unknowns.nodes] = draft.nodes[:, None]
    places[unknowns.reactions] = draft.nodes[:, None]
    places[unknowns.forces] = places[halves] = draft.nodes[members].mean(axis=1)
    known = places[involved][~np.isnan(places[involved])]
    return Obstacle(name, complex(known[0] if len(known) else draft.nodes.mean()))
