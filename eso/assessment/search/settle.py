"""Move a layout's nodes until it carries the most, by a sequence of linear programmes."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import qr, solve_triangular

from eso.assessment.search.layout import IDLE, Layout, merged, tidied, with_members
from eso.assessment.search.linear import Linear
from eso.assessment.search.problem import RatingProblem
from eso.assessment.search.rules import Rules
from extract.truss import Floats

STEP = 1e-7  # of the finite differences
FIRST_MOVE, LONGEST_MOVE = 0.05, 0.15  # of a node in one step, in smaller sides
MOST_STEPS = 40
MOST_ROUNDS = 5  # of settling and tidying
SETTLED = 5e-4  # relative change of the load factor that is not worth another step
BROKEN = 1e-3  # by which a rule may still be broken; the rating takes it off the load
PENALTY = 100.0  # load factor that a unit of broken rule or of unbalanced force costs
THRIFT = 0.02  # load factor given up to do without all members: it clears away the idle ones
BALANCED = 1e-11


def settled(problem: RatingProblem, layout: Layout, keep_angle: bool) -> Layout | None:
    """The layout in balance at its highest load, less the members that it does not need."""
    best = None
    layout = tidied(layout, problem)
    for _ in range(MOST_ROUNDS):
        if not len(layout.members):
            break
        moved, sound = _moved(Rules(problem, layout, keep_angle))
        if moved is None:
            break
        layout = tidied(moved, problem)
        simpler = (len(layout.members), len(layout.borne)) != (len(moved.members), len(moved.borne))
        if sound and (best is None or moved.load_factor > 0.98 * best.load_factor):
            best = merged(with_members(moved, moved.forces != 0), [])
        if not simpler:
            break
    return best


def _slopes(
    function: Callable[[Floats], Floats], values: Floats, basis: Floats
) -> tuple[Floats, Floats]:
    found = function(values + STEP * np.vstack([np.zeros(len(values)), basis.T]))
    return found[0], (found[1:] - found[0]).T / STEP


def _freedoms(rules: Rules) -> tuple[Floats, Floats, np.ndarray] | None:
    """A start that meets the linear rules, the moves that keep to them, and what leads each."""
    values = rules.start()
    found = rules.linear(values + np.vstack([np.zeros(rules.count), np.eye(rules.count)]))
    matrix = (found[1:] - found[0]).T
    values = values - np.linalg.lstsq(matrix, found[0], rcond=1e-6)[0]
    if np.abs(rules.linear(values[None])).max() > 2e-3:
        return None
    triangle, order = qr(matrix, mode="r", pivoting=True)
    rank = int((np.abs(np.diag(triangle)) > 1e-6).sum())
    basis = np.eye(rules.count)[:, order[rank:]]
    basis[order[:rank]] = -solve_triangular(triangle[:rank, :rank], triangle[:rank, rank:])
    basis[np.abs(basis) < 1e-12] = 0.0
    return values, basis, order[rank:]


def _moved(rules: Rules) -> tuple[Layout | None, bool]:
    """The layout after its last step, and whether it balances and keeps to the rules."""
    if (freedoms := _freedoms(rules)) is None:
        return None, False
    values, basis, leaders = freedoms
    shape, load = leaders < rules.s[-1] + 1, leaders == rules.l[0]
    equations = 2 * len(rules.x)

    def measures(trials: Floats) -> Floats:
        trial = rules.read(trials)
        work = (trial.forces * trial.lengths).sum(1, keepdims=True) / trial.load_factor
        return np.hstack([work, rules.balance(trial), rules.limits(trial)])

    moves, last, calm = np.full(len(leaders), FIRST_MOVE), np.zeros(len(leaders)), 0
    for count in range(MOST_STEPS + 1):
        found, slopes = _slopes(measures, values, basis)
        factor = values[-1]
        broken = max(np.abs(found[1 : 1 + equations]).max() / factor, found[1 + equations :].max())
        if (calm and broken < BROKEN / 5) or calm > 5 or count == MOST_STEPS or factor < 0.01:
            break
        largest = max(values[rules.f].max(), factor)
        reach = np.where(shape, np.minimum(moves, _safe_moves(rules, values, basis)), largest)
        low, high = np.where(load, -0.6 * factor, -reach), np.where(load, factor, reach)
        cost = THRIFT * slopes[0] / max(found[0], 1e-9) - load / factor
        step = _step(cost, found[1:], slopes[1:], equations, low, high)
        if step is None:
            break
        values = values + basis @ step
        calm = calm + 1 if abs(values[-1] / factor - 1) < SETTLED else 0
        growth = np.where(np.abs(step) > 0.99 * moves, 1.3 if count < 12 else 1.0, 0.9)
        moves = np.minimum(moves * np.where(step * last < 0, 0.4, growth), LONGEST_MOVE)
        moves *= 0.4 if calm else 1.0 if count < 20 else 0.8
        last = np.where(step == 0, last, step)

    balanced = _balanced(rules, values, basis[:, ~load]) if broken < 20 * BROKEN else None
    if balanced is None:
        return rules.layout_at(values), False
    return rules.layout_at(balanced), bool(
        rules.limits(rules.read(balanced[None])).max() < 3 * BROKEN
    )


def _safe_moves(rules: Rules, values: Floats, basis: Floats) -> Floats:
    """For each freedom, the move beyond which a short member would turn too far to be linear."""
    lengths = rules.read(values[None]).lengths[0]
    turns = np.hypot(rules.incidence @ basis[rules.x], rules.incidence @ basis[rules.y])
    return (0.3 * np.maximum(lengths, 0.03)[:, None] / np.maximum(turns, 1e-9)).min(0)


def _step(
    cost: Floats, found: Floats, slopes: Floats, equations: int, low: Floats, high: Floats
) -> Floats | None:
    """The best step. Balance, and any rule that is broken now, may stay broken at a price."""
    slopes = np.where(np.abs(slopes) < 1e-6, 0.0, slopes)
    equal = np.arange(len(found)) < equations
    worst = found + np.maximum(slopes * low, slopes * high).sum(1)
    rows = np.flatnonzero((equal | (worst > 0)) & slopes.any(1))
    found, slopes, equal = found[rows], slopes[rows], equal[rows]
    # A slack that can only take up what is wrong now: doing nothing is always possible.
    wrong = np.flatnonzero(np.where(equal, np.abs(found), found) > 1e-9)
    slacks = np.zeros((len(rows), len(wrong)))
    slacks[wrong, np.arange(len(wrong))] = -np.sign(found[wrong])
    programme = Linear(np.hstack([slopes, slacks]), np.where(equal, -found, -np.inf), -found)
    step = programme.solve(
        np.append(cost, np.full(len(wrong), PENALTY)),
        np.append(low, np.zeros(len(wrong))),
        np.append(high, np.full(len(wrong), np.inf)),
    )
    return None if step is None else step[: len(cost)]


def _balanced(rules: Rules, values: Floats, basis: Floats) -> Floats | None:
    """Newton's method on balance alone. It changes forces in preference to moving nodes."""
    idle = rules.f[values[rules.f] < IDLE * values[-1]]
    values = np.where(np.isin(np.arange(len(values)), idle), 0.0, values)
    basis = basis[:, ~basis[idle].any(0)]
    basis = basis * np.where(basis[: rules.s[-1] + 1].any(0), 0.05, 1.0)
    for _ in range(12):
        net, slopes = _slopes(lambda trials: rules.balance(rules.read(trials)), values, basis)
        if np.abs(net).max() < BALANCED * values[-1]:
            return values
        values = values - basis @ np.linalg.lstsq(slopes, net, rcond=1e-7)[0]
    return None
