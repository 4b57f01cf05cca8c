"""Between a case's `[truss]` and a truss with forces. The forces always come from statics."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from eso.case.issues import KeyPath, refusal
from eso.case.model import Case
from eso.case.spelling import listed
from eso.case.tables.existing import OwnTruss
from eso.errors import InputError
from eso.member.load_sharing import ON_LINE, Sharing, direction_of
from eso.member.truss_forces import BALANCE, EquilibriumSystem
from eso.units import show
from extract.truss import SELF_WEIGHT, Floats, Ints, NodalForce, Truss

WEIGHT = "self-weight"
# A mechanism balances only at exact coordinates, which nobody types. Its nodes may be moved by
# this share of the member's smaller side, which is the rounding of four figures.
ROUNDING = 5e-4
SAME_SHARE = 1e-9
MOST_NODES = 500  # the statics uses dense matrices

Shares = dict[int, Floats]
"""For each load or support, by position, the share that each node takes."""


def own_truss(case: Case) -> Truss:
    """The case's `[truss]` with its forces. One that cannot balance raises `InputError`."""
    if case.truss is None:
        text = "Is missing. Give its nodes and members, or let `eso run` find them."
        raise refusal(case, ("truss",), text)
    sharing = _sharing(case, case.truss)
    members = _members(case, case.truss, sharing.names)
    loads, supports = _load_shares(case, sharing), _support_shares(case, sharing)
    sources, columns = _reaction_columns(case, supports)
    frame = EquilibriumSystem(
        sharing.nodes, members, _nodal_loads(case, loads, len(sharing.nodes)), columns
    )
    if SELF_WEIGHT in loads and not _balances(case, frame):
        loads[SELF_WEIGHT] = _carried_weight(case, frame, loads[SELF_WEIGHT], supports)
        frame = replace(frame, loads=_nodal_loads(case, loads, len(frame.nodes)))
    if not _balances(case, frame):
        frame = _rounded_into_balance(case, frame, sharing, loads, supports)
    unknowns = frame.solve(_redundants(case, sharing.names, members))
    unknowns[np.abs(unknowns) <= 1e-4 * BALANCE * total_load(case)] = 0.0
    reactions = []
    for source, shares in supports.items():
        own = sources == source
        forces = (columns[:, own] @ unknowns[len(members) :][own]).reshape(len(shares), 2, -1)
        reactions += [NodalForce(int(n), source, forces[n].T) for n in np.flatnonzero(shares)]
    return Truss(
        nodes=frame.nodes,
        members=members,
        forces=unknowns[: len(members)].T.copy(),
        loads=tuple(
            NodalForce(int(node), source, shares[node] * whole_load(case, source))
            for source, shares in loads.items()
            for node in np.flatnonzero(shares)
        ),
        reactions=tuple(reactions),
        node_ids=sharing.names,
        mechanism=bool(frame.least_squares()[2].size),
    )


def with_truss(case: Case, truss: Truss) -> Case:
    """The case with that `[truss]`. It names only what `own_truss` would not find by itself."""
    names = truss.node_ids
    sharing = Sharing(case, truss.nodes, names)
    bare = OwnTruss(
        nodes={name: (float(x), float(y)) for name, (x, y) in zip(names, truss.nodes, strict=True)},
        members=tuple((names[a], names[b]) for a, b in truss.members),
    )
    extras = {
        "loads": _unusual_shares(case, sharing, truss.loads, "load"),
        "supports": _unusual_shares(case, sharing, truss.reactions, "support"),
        "redundants": _chosen_redundants(case, truss),
    }
    table = bare.model_copy(update={key: value for key, value in extras.items() if value})
    return case.model_copy(update={"truss": table})


def whole_load(case: Case, source: int) -> Floats:
    """A load, or the self-weight, in each combination: (combinations, 2)."""
    if source == SELF_WEIGHT:
        return np.outer(case.self_weight, [0.0, -1.0])
    return case.factored(case.loads[source])


def total_load(case: Case) -> Floats:
    """The sum of the sizes of the loads in each combination."""
    sizes = [np.hypot(*whole_load(case, s).T) for s in range(SELF_WEIGHT, len(case.loads))]
    return np.sum(sizes, axis=0)


def _sharing(case: Case, table: OwnTruss) -> Sharing:
    names = tuple(table.nodes)
    if not 2 <= len(names) <= MOST_NODES:
        raise refusal(case, ("truss", "nodes"), f"Give from 2 to {MOST_NODES} nodes.")
    sharing = Sharing(case, np.array(list(table.nodes.values()), float), names)
    gaps = np.linalg.norm(sharing.nodes[:, None] - sharing.nodes, axis=-1)
    for n, (name, point) in enumerate(zip(names, sharing.nodes, strict=True)):
        path = ("truss", "nodes", name)
        if "-" in name or not name.strip():
            raise refusal(case, path, "A node's name needs text, and no hyphen. Rename it.")
        if not sharing.inside.covers(shapely.Point(point)):
            raise refusal(case, path, f"Node {name} is outside the concrete. Move it inside.")
        if n and gaps[n, :n].min() <= 1e-6 * sharing.size:
            other = names[gaps[n, :n].argmin()]
            raise refusal(case, path, f"Nodes {other} and {name} are in one place. Keep one.")
    return sharing


def _position(case: Case, path: KeyPath, name: str, names: tuple[str, ...]) -> int:
    if name not in names:
        raise refusal(case, path, f"There is no node {name}. Use {listed(names)}.")
    return names.index(name)


def _members(case: Case, table: OwnTruss, names: tuple[str, ...]) -> Ints:
    pairs: list[list[int]] = []
    for m, (a, b) in enumerate(table.members):
        path = ("truss", "members", m)
        pair = [_position(case, path, name, names) for name in (a, b)]
        if a == b:
            raise refusal(case, path, f"{a}-{b} joins a node to itself. Name two nodes.")
        if pair in pairs or pair[::-1] in pairs:
            raise refusal(case, path, f"{a}-{b} is there twice. Keep one.")
        pairs.append(pair)
    if loose := [names[n] for n in sorted(set(range(len(names))).difference(*pairs))]:
        text = f"No member meets node {loose[0]}. Join it or delete it."
        raise refusal(case, ("truss", "nodes", loose[0]), text)
    return np.array(pairs, np.int64)


def _key(source: int) -> str:
    return WEIGHT if source == SELF_WEIGHT else str(source + 1)


def _wanted(case: Case, key: str, sources: range, names: tuple[str, ...]) -> Shares:
    known = {_key(source): source for source in sources}
    wanted = {}
    for name, shares in getattr(case.truss, key).items():
        path = ("truss", key, name)
        if name not in known:
            raise refusal(case, path, f"The case has no such entry. Use {listed(known)}.")
        if not any(shares.values()):
            raise refusal(case, path, "No node has a share. Name one, or delete this entry.")
        values = wanted[known[name]] = np.zeros(len(names))
        for node, share in shares.items():
            values[_position(case, path, node, names)] = share
    return wanted


def _shares_of(
    case: Case, sharing: Sharing, kind: str, source: int, wanted: Floats | None
) -> Floats:
    if source == SELF_WEIGHT:
        return sharing.of_weight(wanted)
    entry = case.loads[source] if kind == "load" else case.supports[source]
    return sharing.of(entry, f"{kind} {source + 1}", wanted)


def _load_shares(case: Case, sharing: Sharing) -> Shares:
    sources = range(SELF_WEIGHT, len(case.loads))
    wanted = _wanted(case, "loads", sources, sharing.names)
    acting = [s for s in (*sources[1:], SELF_WEIGHT) if whole_load(case, s).any()]
    return {s: _shares_of(case, sharing, "load", s, wanted.get(s)) for s in acting}


def _support_shares(case: Case, sharing: Sharing) -> Shares:
    sources = range(len(case.supports))
    wanted = _wanted(case, "supports", sources, sharing.names)
    return {s: _shares_of(case, sharing, "support", s, wanted.get(s)) for s in sources}


def _nodal_loads(case: Case, loads: Shares, count: int) -> Floats:
    nodal = np.zeros((2 * count, len(case.combination_names)))
    for source, shares in loads.items():
        nodal += np.kron(shares[:, None], whole_load(case, source).T)
    return nodal


def _reaction_columns(case: Case, supports: Shares) -> tuple[Ints, Floats]:
    """The support of each unknown reaction, and what a unit of it puts on the nodes.

    The nodes of a plate react in fixed shares, since it can rotate. Those of an edge are free.
    """
    sources, columns = [], []
    for source, shares in supports.items():
        support = case.supports[source]
        for pattern in [shares] if support.at is not None else np.eye(len(shares))[shares > 0]:
            for axis in support.fix:
                sources.append(source)
                columns.append(np.kron(pattern, np.eye(2)["xy".index(axis)]))
    return np.array(sources), np.array(columns).T


def _balances(case: Case, frame: EquilibriumSystem) -> bool:
    return bool((np.abs(frame.unbalanced) <= BALANCE * total_load(case)).all())


def _carried_weight(
    case: Case, frame: EquilibriumSystem, shares: Floats, supports: Shares
) -> Floats:
    """The nearest shares of the weight that a mechanism can carry, with no more on its supports."""
    from scipy.optimize import linprog

    sways, weight = frame.least_squares()[2], case.self_weight
    heaviest = weight.argmax()
    rows = np.vstack([sways[1::2].T, np.ones(len(shares)), frame.nodes[:, 0] - frame.nodes[0, 0]])
    wanted = [*sways.T @ frame.loads[:, heaviest] / weight[heaviest], 0.0, 0.0]
    held = np.sum(list(supports.values()), axis=0) > 0
    found = linprog(
        np.ones(2 * len(shares)),
        A_ub=[[*held, *-held.astype(float)]],
        b_ub=[0.0],
        A_eq=np.hstack([rows, -rows]),
        b_eq=wanted,
        bounds=[(0, None)] * len(shares) + [(0, share) for share in shares],
    )
    return shares + np.subtract(*found.x.reshape(2, -1)) if found.success else shares


def _rounded_into_balance(
    case: Case, frame: EquilibriumSystem, sharing: Sharing, loads: Shares, supports: Shares
) -> EquilibriumSystem:
    """The frame with its nodes moved by no more than rounding, or the error that refuses it."""
    moves = np.tile(np.eye(2), (len(frame.nodes), 1, 1))
    for entries, taken in ((case.loads, loads), (case.supports, supports)):
        for source in taken.keys() - {SELF_WEIGHT}:
            direction = direction_of(case, entries[source])
            moves[taken[source] > 0] @= np.outer(direction, direction)
    columns = np.einsum("nij,nm->nimj", moves, np.eye(len(moves))).reshape(2 * len(moves), -1)
    tolerance = BALANCE * total_load(case)
    nodes = frame.balanced_by(columns, tolerance)
    if nodes is not None and np.abs(nodes - frame.nodes).max() <= ROUNDING * sharing.size:
        return replace(frame, nodes=nodes)

    net = np.linalg.norm(frame.unbalanced, axis=1)
    worst = (net / np.maximum(tolerance, 1e-300)).max(0).argmax()
    net = net[:, worst]
    ranked = [n for n in np.argsort(-net.round(6), kind="stable")[:4] if net[n] > net.max() / 3]
    faults = [f"node {sharing.names[n]} by {show(net[n], case.units, 'force')}" for n in ranked]
    under = f" under {case.combination_names[worst]}" if case.combinations else ""
    raise refusal(
        case,
        ("truss",),
        f"This is a mechanism that its loads would move{under}. It is out of balance at "
        f"{', '.join(faults)}. Add a member that braces it, or "
        f"{_mending_move(frame, sharing, columns, tolerance)}.",
    )


def _mending_move(
    frame: EquilibriumSystem, sharing: Sharing, columns: Floats, tolerance: Floats
) -> str:
    """The shortest move of one node that balances the truss, in words."""
    found = []
    for node in np.argsort(-np.abs(frame.unbalanced).max((1, 2)), kind="stable")[:30]:
        nodes = frame.balanced_by(columns[:, 2 * node : 2 * node + 2], tolerance)
        if nodes is not None and sharing.inside.contains(shapely.Point(nodes[node])):
            distance = np.hypot(*(nodes[node] - frame.nodes[node]))
            found.append((round(distance / (ON_LINE * sharing.size)), node, nodes[node]))
    if not found:
        return "move the nodes until they balance"
    _, node, point = min(found, key=lambda move: move[:2])
    return f"move node {sharing.names[node]} to {sharing.point(point)}"


def _redundants(case: Case, names: tuple[str, ...], members: Ints) -> list[dict[int, float]]:
    assert case.truss is not None
    ids = {
        f"{names[a]}-{names[b]}": m for m, pair in enumerate(members) for a, b in (pair, pair[::-1])
    }
    given: dict[str, dict[int, float]] = {name: {} for name in case.combination_names}
    totals = dict(zip(given, total_load(case), strict=True))
    for member, shares in case.truss.redundants.items():
        path = ("truss", "redundants", member)
        if member not in ids:
            raise refusal(case, path, f"There is no member {member}. Delete this entry.")
        for combination, share in shares.items():
            if combination not in given:
                text = f"There is no such combination. Use {listed(given)}, or delete it."
                raise refusal(case, (*path, combination), text)
            given[combination][ids[member]] = share * totals[combination]
    return list(given.values())


def _taken(parts: tuple[NodalForce, ...], count: int) -> Shares:
    sizes: Shares = {}
    for part in parts:
        size = np.hypot(*part.force.T).sum()
        # A support that carries nothing still has its node.
        sizes.setdefault(part.source, np.zeros(count))[part.node] += max(size, 1e-30)
    return {source: values / values.sum() for source, values in sizes.items()}


def _unusual_shares(
    case: Case, sharing: Sharing, parts: tuple[NodalForce, ...], kind: str
) -> dict[str, dict[str, float]]:
    unusual = {}
    for source, shares in _taken(parts, len(sharing.nodes)).items():
        if kind == "support" and case.supports[source].at is None:
            shares = (shares > 0) / np.count_nonzero(shares)
        with suppress(InputError):
            if np.abs(_shares_of(case, sharing, kind, source, None) - shares).max() <= SAME_SHARE:
                continue
        unusual[_key(source)] = {sharing.names[n]: float(shares[n]) for n in np.flatnonzero(shares)}
    return unusual


def self_stresses(case: Case, truss: Truss) -> Floats:
    """A basis of the member forces that balance with no load: (members, redundancy)."""
    columns = _reaction_columns(case, _taken(truss.reactions, len(truss.nodes)))[1]
    frame = EquilibriumSystem(truss.nodes, truss.members, np.zeros((truss.nodes.size, 1)), columns)
    return frame.least_squares()[1][: len(truss.members)]


def _chosen_redundants(case: Case, truss: Truss) -> dict[str, dict[str, float]]:
    """One member for each self-stress, with its force."""
    stresses = self_stresses(case, truss)
    if not stresses.size:
        return {}
    from scipy.linalg import qr

    _, steps, order = qr(stresses.T, pivoting=True)
    chosen = np.sort(order[: int((np.abs(np.diag(steps)) > 1e-6).sum())])
    loaded = [(c, total) for c, total in enumerate(total_load(case)) if total > 0]
    return {
        truss.member_ids[m]: {
            case.combination_names[c]: float(truss.forces[c, m] / total) for c, total in loaded
        }
        for m in chosen
    }
