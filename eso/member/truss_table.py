"""Reading a case's `[truss]` table: its names become positions, and its slips are refused."""

import numpy as np
import shapely

from eso.case.issues import KeyPath, refusal
from eso.case.model import Case
from eso.case.spelling import listed
from eso.case.tables.existing import OwnTruss
from eso.member.model import Member
from extract.truss import SELF_WEIGHT, Floats, Ints

MAX_NODES = 500  # the statics uses dense matrices

Shares = dict[int, Floats]
"""For each load or support, by position, the share that each node takes."""


def table_of(case: Case) -> OwnTruss:
    if case.truss is None:
        remedy = "Give its nodes and members, or let `eso run` find them."
        raise refusal(case, ("truss",), "Is missing.", remedy)
    return case.truss


def source_key(source: int) -> str:
    """How `[truss]` names a load or a support."""
    return "self-weight" if source == SELF_WEIGHT else str(source + 1)


def read_nodes(member: Member) -> tuple[Floats, tuple[str, ...]]:
    """The places, (nodes, 2), and the names."""
    case = member.case
    names = tuple(table_of(case).nodes)
    if not 2 <= len(names) <= MAX_NODES:
        raise refusal(case, ("truss", "nodes"), f"Give from 2 to {MAX_NODES} nodes.")
    nodes = np.array(list(table_of(case).nodes.values()), float)
    gaps = np.linalg.norm(nodes[:, None] - nodes, axis=-1)
    for n, (name, point) in enumerate(zip(names, nodes, strict=True)):
        path = ("truss", "nodes", name)
        if "-" in name or not name.strip():
            raise refusal(case, path, "A node's name needs text, and no hyphen.", "Rename it.")
        if not member.inside.covers(shapely.Point(point)):
            raise refusal(case, path, f"Node {name} is outside the concrete.", "Move it inside.")
        if n and gaps[n, :n].min() <= member.tolerance:
            other = names[gaps[n, :n].argmin()]
            raise refusal(case, path, f"Nodes {other} and {name} are in one place.", "Keep one.")
    return nodes, names


def read_members(case: Case, names: tuple[str, ...]) -> Ints:
    pairs: list[list[int]] = []
    for m, (a, b) in enumerate(table_of(case).members):
        path = ("truss", "members", m)
        pair = [_position(case, path, name, names) for name in (a, b)]
        if a == b:
            raise refusal(case, path, f"{a}-{b} joins a node to itself.", "Name two nodes.")
        if pair in pairs or pair[::-1] in pairs:
            raise refusal(case, path, f"{a}-{b} is there twice.", "Keep one.")
        pairs.append(pair)
    if loose := [names[n] for n in sorted(set(range(len(names))).difference(*pairs))]:
        text = f"No member meets node {loose[0]}."
        raise refusal(case, ("truss", "nodes", loose[0]), text, "Join it or delete it.")
    return np.array(pairs, np.int64)


def read_shares(case: Case, key: str, sources: range, names: tuple[str, ...]) -> Shares:
    """What `truss.loads` or `truss.supports` asks for."""
    known = {source_key(source): source for source in sources}
    wanted = {}
    for name, shares in getattr(table_of(case), key).items():
        path = ("truss", key, name)
        if name not in known:
            remedy = f"Use {listed(known)}." if known else "Delete it."
            raise refusal(case, path, "The case has no such entry.", remedy)
        if not any(shares.values()):
            raise refusal(case, path, "No node has a share.", "Name one, or delete this entry.")
        values = wanted[known[name]] = np.zeros(len(names))
        for node, share in shares.items():
            values[_position(case, path, node, names)] = share
    return wanted


def read_redundants(
    member: Member, names: tuple[str, ...], members: Ints
) -> list[dict[int, float]]:
    """For each combination, the forces that the table gives to some members."""
    case = member.case
    ids = {
        f"{names[a]}-{names[b]}": m for m, pair in enumerate(members) for a, b in (pair, pair[::-1])
    }
    given: dict[str, dict[int, float]] = {name: {} for name in member.combinations}
    totals = dict(zip(given, member.total_load, strict=True))
    for name, shares in table_of(case).redundants.items():
        path = ("truss", "redundants", name)
        if name not in ids:
            raise refusal(case, path, f"There is no member {name}.", "Delete this entry.")
        for combination, share in shares.items():
            if combination not in given:
                remedy = f"Use {listed(given)}, or delete it."
                raise refusal(case, (*path, combination), "There is no such combination.", remedy)
            given[combination][ids[name]] = share * totals[combination]
    return list(given.values())


def _position(case: Case, path: KeyPath, name: str, names: tuple[str, ...]) -> int:
    if name not in names:
        raise refusal(case, path, f"There is no node {name}.", f"Use {listed(names)}.")
    return names.index(name)
