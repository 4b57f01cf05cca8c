"""Move the nodes and change the forces together until a draft balances, fits and is cheap.

This is sequential linear programming. Each step solves the rules to first order within a limit on
each node's move, and the limit halves wherever a node turns back.
"""

from dataclasses import replace

import numpy as np

from extract.plane import dot, pairs
from extract.search import cost, member_rules, node_rules
from extract.search.balance import RULE_PRICE, Unknowns, balance, hold, unknowns_of
from extract.search.clashes import clashes
from extract.search.draft import Draft
from extract.search.programme import Programme
from extract.search.sizing import sizing_of
from extract.search.space import SearchSpace
from extract.search.tidy import tidied, without
from extract.truss import Floats

FIRST_MOVE = 0.06  # of the member's size
MOST_STEPS = 30
SETTLED = 0.002  # a step that promises to save less than this share ends the search
FRICTION = 0.004  # cost of a unit move, so that a node with nothing to gain stays
FAITHFUL_FRICTION = 0.03
FAIR_FORCE = 0.12  # of the largest: a member with less is not worth drawing
KEEP_PRICE = 2.0  # for each unit of force that a member falls short of that
ADMISSIBLE = 1e-6  # the largest breach of a draft that counts as none
CLASH = 0.05  # the breach that two struts in the same concrete count as
EXACT = 3e-7  # the same, for a finished truss: no node is then out by 1e-8 of the load
NEARLY_SQUARE, ALL_BUT_SQUARE = np.sin(np.radians([7, 2.5]))
SQUARE_TIE, SQUARE_STRUT = 0.3, 0.04  # cost of a unit offset between the ends of such a member
LEVEL_TIE = 1.2  # added for the second kind: a fixer would lay those bars level anyway


def programme_of(space: SearchSpace, draft: Draft, moves: Floats) -> tuple[Programme, Unknowns]:
    """Every rule, for nodes that go no further than `moves`, (nodes, 2)."""
    programme, sizing, reach = Programme(space.solver), sizing_of(space, draft), moves.max(axis=1)
    unknowns = unknowns_of(programme, space, draft, moves)
    balance(programme, space, draft, unknowns)
    hold(programme, space, draft, unknowns)
    half = member_rules.halves(programme, space, draft, unknowns, sizing)
    member_rules.fit(programme, space, draft, unknowns, half, reach)
    member_rules.angles(programme, space, draft, unknowns, half, reach)
    node_rules.discs(programme, space, draft, unknowns, sizing, half, reach)
    node_rules.plates(programme, space, draft, unknowns, sizing)
    node_rules.pins(programme, space, draft, unknowns)
    if space.anchors.half_length.any():
        node_rules.held_edges(programme, space, draft, unknowns, sizing)
    skew = member_rules.skews(draft)[0]
    if space.problem.orthogonal:
        member_rules.square(programme, draft, unknowns, draft.ties, RULE_PRICE, hard=True)
        programme.high[unknowns.forces[:, ~draft.ties & (skew > member_rules.SQUARE)]] = 0
    for which, price in (
        (draft.ties & (skew < NEARLY_SQUARE), SQUARE_TIE),
        (draft.ties & (skew < ALL_BUT_SQUARE), LEVEL_TIE),
        (~draft.ties & (skew < NEARLY_SQUARE), SQUARE_STRUT),
    ):
        member_rules.square(programme, draft, unknowns, which, price, hard=False)
    return programme, unknowns


def _price(
    programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns, drag: float
) -> None:
    scale, extra = cost.work(space, draft), cost.presence_prices(draft.sizes)
    lengths = draft.lengths / scale
    tension = cost.envelope(programme, space, draft, unknowns)
    cost.price_forces(
        programme, unknowns, tension, lengths + extra, cost.STRUT_WEIGHT * lengths + extra
    )
    stub, climbing = cost.stub_prices(space, draft)
    direction, origin = (
        space.anchors.direction[draft.graph.anchors],
        space.anchors.origin[draft.graph.anchors],
    )
    usual = cost.usual_depths(space, draft)
    deep = dot(direction, draft.nodes - origin) + FIRST_MOVE > usual
    weight = climbing[deep] / scale
    offset = weight * (usual + dot(direction, origin))[deep]
    programme.linear(
        unknowns.nodes[deep], pairs(-weight * direction[deep]), offset, 1.0, hard=False
    )
    slope = stub * direction
    np.add.at(
        slope, draft.graph.members, np.outer(cost.length_prices(draft) * draft.directions, [-1, 1])
    )
    programme.up[unknowns.nodes] = drag + pairs(slope) / scale
    programme.down[unknowns.nodes] = drag - pairs(slope) / scale


def _within_reason(draft: Draft, moves: Floats) -> Floats:
    """No member may turn so far in one step that first order no longer describes it."""
    members, _, real = draft.graph.slots
    shortest = np.where(real, draft.lengths[members], np.inf).min(axis=1)
    return np.minimum(moves, 0.3 * shortest[:, None])


def _keep(programme: Programme, draft: Draft, unknowns: Unknowns) -> None:
    """Ask every member to go on carrying a fair force, with the sign that it has."""
    member = np.flatnonzero(draft.graph.leading_members & (draft.sizes > 0))
    k = abs(draft.forces[:, member]).argmax(axis=0)
    index, sign = unknowns.forces[k, member, None], np.sign(draft.forces[k, member, None])
    programme.linear(index, sign, -FAIR_FORCE * draft.sizes.max(), KEEP_PRICE, hard=False)


def settle(space: SearchSpace, draft: Draft, faithful: bool = False, bar: float = np.inf) -> Draft:
    """The nearest good draft. It gives up once it has no hope of costing less than `bar`.

    A `faithful` one keeps its members if it can, and moves its nodes only for a clear gain.
    """
    draft, limit = tidied(space, draft), FIRST_MOVE
    moves, last = np.full((len(draft.nodes), 2), limit), np.zeros((len(draft.nodes), 2))
    merit = np.inf
    for step in range(MOST_STEPS):
        if not len(draft.lengths):
            break
        programme, unknowns = programme_of(space, draft, _within_reason(draft, moves))
        _price(programme, space, draft, unknowns, FAITHFUL_FRICTION if faithful else FRICTION)
        if faithful:
            _keep(programme, draft, unknowns)
        solution = programme.solve()
        moved = unknowns.read(draft, solution)
        shift = pairs(moved.nodes - draft.nodes)
        limit = limit * 0.8 if step >= 8 else limit
        moves = np.minimum(limit, moves * np.where(shift * last < -1e-12, 0.45, 1.15))

        idle = (moved.sizes == 0) & ((draft.sizes == 0) | (solution.gain < SETTLED))
        draft = tidied(space, without(space, moved, idle) if idle.any() else moved)
        last, before = shift, merit
        merit = cost.cost(space, moved) + moved.breach
        if draft is not moved:
            moves = np.full((len(draft.nodes), 2), min(limit, max(moves.mean(), FIRST_MOVE / 4)))
            last = 0 * moves
        elif solution.gain < SETTLED:
            break
        elif step >= 2 and merit - 3 * abs(before - merit) > bar + cost.MEMBER_COST:
            return replace(draft, breach=np.inf)
    if len(draft.lengths) and draft.breach <= ADMISSIBLE:
        return replace(draft, breach=CLASH * clashes(space, draft))
    return draft


def finish(space: SearchSpace, draft: Draft) -> Draft | None:
    """Meet every rule exactly with the least further movement, or return None."""
    for step in range(12):
        moves = _within_reason(draft, np.full((len(draft.nodes), 2), 0.02))
        programme, unknowns = programme_of(space, draft, moves)
        if programme.breach < EXACT:
            if draft.sizes.all():
                return replace(draft, breach=0.0)
            draft = tidied(space, without(space, draft, draft.sizes == 0))
            continue
        _price(programme, space, draft, unknowns, drag=1.5 + step)
        draft = unknowns.read(draft, programme.solve())
    return None


def tightest(space: SearchSpace, draft: Draft) -> complex:
    """Where an inadmissible draft breaks a rule the most."""
    programme, unknowns = programme_of(space, draft, np.full((len(draft.nodes), 2), 1e-3))
    involved = programme.worst_row()
    nodes = np.flatnonzero(np.isin(unknowns.nodes, involved).any(axis=1))
    first = nodes[np.isin(unknowns.nodes[nodes, 0], involved[:1])]
    if len(first):
        return complex(draft.nodes[first[0]])
    return complex(draft.nodes[nodes].mean()) if len(nodes) else 0j
