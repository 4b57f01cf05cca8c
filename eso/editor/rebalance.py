"""The smallest move of its nodes that brings a truss back into balance.

A node that has left the line of action of its load goes back onto it first. The statics then moves
the nodes the least. It is offered only the moves that keep level ties level and upright ties
upright, since those are straight bars, and the others only if these cannot do.

Few shapes of a kinematic truss suit both its loads and the present shares of its weight. Those
shares may change, so a second search starts from the shape that suits the loads without it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from eso.case.model import Case
from eso.errors import InputError
from eso.member.given_truss import PosedTruss, posed, rounded, solved
from eso.member.model import Member
from extract.truss import Floats

SQUARE = 1e-6  # slope within which a tie is level or upright
ROUNDS = 4  # the shares of a line load and of the weight follow the nodes, so a move is repeated


def rebalanced(case: Case, held: Sequence[str] = ()) -> dict[str, Floats]:
    """Every node's new place. Those in `held` stay. Raises `InputError` if no move will do."""
    start = _on_lines_of_action(case)
    for straight in (True, False):
        tried = (_settled(start, held, straight, mixes) for mixes in _mixes(start.member))
        if found := [nodes for nodes in tried if nodes is not None]:
            nearest = min(
                found, key=lambda nodes: float(np.linalg.norm(nodes - start.system.nodes))
            )
            return dict(zip(start.sharing.names, nearest, strict=True))
    remedy = "Let the selected nodes move too" if held else "Add a member that braces it"
    raise InputError(f"No small move of the nodes balances this truss. {remedy}, or undo.")


def _mixes(member: Member) -> list[Floats]:
    """The combinations, and any sums of them in which the weight cancels: (combinations, sums)."""
    each = np.eye(len(member.combinations))
    has_weightless = member.self_weight.any() and len(each) > 1
    return [each, null_space(member.self_weight[None])] if has_weightless else [each]


def _settled(
    start: PosedTruss, held: Sequence[str], straight: bool, mixes: Floats
) -> Floats | None:
    """The first move balances `mixes`, and any later ones every combination."""
    truss: PosedTruss | None = start
    with suppress(InputError):  # a node would leave the concrete, or its bearing
        for _ in range(ROUNDS):
            if truss is None:
                break
            if balanced := rounded(truss):
                return balanced.system.nodes
            truss, mixes = _moved(truss, held, straight, mixes), np.eye(len(mixes))
    return None


def _moved(
    truss: PosedTruss, held: Sequence[str], straight: bool, mixes: Floats
) -> PosedTruss | None:
    names, each = truss.sharing.names, np.eye(truss.sharing.nodes.size)
    forbidden = [*null_space(truss.node_moves.T).T]
    forbidden += [
        each[2 * n + axis] for n, name in enumerate(names) if name in held for axis in (0, 1)
    ]
    for a, b in truss.members[solved(truss).tension > 0] if straight else ():
        arm = np.abs(truss.system.nodes[b] - truss.system.nodes[a])
        if arm.min() <= SQUARE * arm.max():
            forbidden.append(each[2 * a + arm.argmin()] - each[2 * b + arm.argmin()])
    moves = null_space(np.array(forbidden)) if forbidden else each
    system = replace(truss.system, loads=truss.system.loads @ mixes)
    nodes = system.balanced_by(moves, truss.tolerance @ np.abs(mixes)) if moves.size else None
    if nodes is None:
        return None
    return posed(_with_nodes(truss.member.case, dict(zip(names, nodes, strict=True))))


def _on_lines_of_action(case: Case) -> PosedTruss:
    """While the refusal names a node, that node goes to the line of the nearest plate."""
    assert case.truss is not None
    member, moved = Member(case), set()
    plates = [bearing for bearing in (*member.supports, *member.loads) if bearing.is_plate]
    while True:
        try:
            return posed(case)
        except InputError as error:
            path = error.problems[0].path
            if path[:2] != ("truss", "nodes") or len(path) != 3 or path in moved or not plates:
                raise InputError(error.problems[0].message, error.problems) from None
            assert case.truss is not None
            point = np.array(case.truss.nodes[str(path[2])])
            plate = min(plates, key=lambda each: float(np.hypot(*(point - each.centre))))
            onto = plate.centre + plate.direction * ((point - plate.centre) @ plate.direction)
            case = _with_nodes(case, {str(path[2]): onto})
            moved.add(path)


def _with_nodes(case: Case, places: dict[str, Floats]) -> Case:
    assert case.truss is not None
    nodes = case.truss.nodes | {name: (float(x), float(y)) for name, (x, y) in places.items()}
    return case.model_copy(update={"truss": case.truss.model_copy(update={"nodes": nodes})})
