"""Between a case's `[truss]` and a truss with forces. The forces always come from statics.

`posed` finds the nodes that take each load and reaction. `rounded` moves a mechanism into balance
if only the rounding of its coordinates upsets it, and `solved` gives the forces.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.case.equilibrium import action_sizes, free_motions
from eso.case.issues import refusal
from eso.case.model import Case
from eso.case.tables.existing import OwnTruss
from eso.errors import InputError
from eso.member.load_sharing import Sharing, across, within_reach
from eso.member.model import Bearing, Member
from eso.member.sections import resultant_rows
from eso.member.truss_actions import (
    Columns,
    departures,
    first_spread,
    is_split_pin,
    needs_couple,
    reaction_columns,
)
from eso.member.truss_forces import BALANCE, EquilibriumSystem, Wish
from eso.member.truss_table import (
    Shares,
    read_members,
    read_nodes,
    read_redundants,
    read_shares,
    source_key,
)
from extract.truss import SELF_WEIGHT, Floats, Ints, NodalForce, Truss

# A mechanism balances only at exact coordinates, which nobody types. Its nodes may be moved by
# this share of the member's smaller side, which is the rounding of four figures.
ROUNDING = 5e-4
SAME_SHARE = 1e-9
NODES_TRIED = 30  # in looking for one move that balances a mechanism


@dataclass(frozen=True)
class PosedTruss:
    """A truss whose loads and supports have found their nodes. It may not balance."""

    sharing: Sharing
    loads: Shares
    supports: Shares
    system: EquilibriumSystem  # its other unknowns are the reactions and then the departures
    reactions: Columns
    departures: Columns

    @property
    def member(self) -> Member:
        return self.sharing.member

    @property
    def members(self) -> Ints:
        return self.system.members

    @property
    def tolerance(self) -> Floats:
        """The net force on a node that counts as none: (combinations,)."""
        return BALANCE * self.member.total_load

    @property
    def balances(self) -> bool:
        return bool((np.abs(self.system.unbalanced) <= self.tolerance).all())

    @property
    def bearings(self) -> list[tuple[Bearing, Floats]]:
        """Each load and support that acts, with its shares."""
        loads = [(self.member.loads[s], v) for s, v in self.loads.items() if s != SELF_WEIGHT]
        return loads + [(self.member.supports[s], v) for s, v in self.supports.items()]

    @property
    def node_moves(self) -> Floats:
        """(2 nodes, 2 nodes): columns that span the moves which keep nodes on their lines."""
        nodes, count = self.sharing.nodes, len(self.sharing.nodes)
        moves = np.tile(np.eye(2), (count, 1, 1))
        for bearing, shares in self.bearings:
            # The forces of a section or a couple depend on where its nodes are, so they stay.
            stays = bearing.is_section or needs_couple(self.member, nodes, bearing, shares)
            moves[shares > 0] @= 0 * np.eye(2) if stays else np.outer(*[bearing.direction] * 2)
        return np.einsum("nij,nm->nimj", moves, np.eye(count)).reshape(2 * count, -1)


def own_truss(case: Case) -> Truss:
    """The case's `[truss]` with its forces. One that cannot balance raises `InputError`."""
    truss = posed(case)
    balanced = rounded(truss)
    if balanced is None:
        raise _imbalance(truss)
    return solved(balanced)


def posed(case: Case) -> PosedTruss:
    member = Member(case)
    sharing = Sharing(member, *read_nodes(member))
    members = read_members(case, sharing.names)
    loads = _load_shares(sharing)
    wanted = read_shares(case, "supports", range(len(member.supports)), sharing.names)
    pins = {s.index: sharing.of_leaning_pin(s, wanted.get(s.index)) for s in member.supports}
    leaning = {index: shares for index, shares in pins.items() if shares is not None}
    supports = _support_shares(sharing, wanted, leaning)
    pinned = [
        s
        for s in member.supports
        if s.index in leaning
        or is_split_pin(s, supports[s.index], sharing.nodes, sharing.tolerance)
    ]
    if pinned:
        truss = _posed(sharing, members, loads, supports, turning=True)
        if _act_as_pins(truss, pinned):
            return truss
    # A pin's shear then acts at the depth of its nodes, of which the design warns.
    return _posed(sharing, members, loads, _support_shares(sharing, wanted, {}), turning=False)


def _posed(
    sharing: Sharing, members: Ints, loads: Shares, supports: Shares, turning: bool
) -> PosedTruss:
    member = sharing.member
    reactions = reaction_columns(member, supports, sharing.nodes, turning)
    departed = departures(member, sharing.nodes, loads)
    columns = np.hstack([reactions.forces, departed.forces])
    system = EquilibriumSystem(sharing.nodes, members, _nodal_loads(sharing, loads), columns)
    truss = PosedTruss(sharing, loads, supports, system, reactions, departed)
    if SELF_WEIGHT not in loads or truss.balances:
        return truss
    loads = loads | {SELF_WEIGHT: _carried_weight(truss)}
    return replace(truss, loads=loads, system=replace(system, loads=_nodal_loads(sharing, loads)))


def rounded(truss: PosedTruss) -> PosedTruss | None:
    """The truss in balance, with its nodes moved by no more than rounding. None if it cannot be."""
    if truss.balances:
        return truss
    system = truss.system
    nodes = system.balanced_by(truss.node_moves, truss.tolerance)
    if nodes is None or np.abs(nodes - system.nodes).max() > ROUNDING * truss.member.size:
        return None
    return replace(truss, system=replace(system, nodes=nodes))


def solved(truss: PosedTruss) -> Truss:
    """With the forces that come nearest to balance."""
    member, system, names = truss.member, truss.system, truss.sharing.names
    wishes = [*_even_shear(truss), *_elastic_reactions(truss), _beam_theory(truss)]
    unknowns = system.solve(read_redundants(member, names, truss.members), wishes)
    unknowns[np.abs(unknowns) <= 1e-4 * truss.tolerance] = 0.0
    ends = np.cumsum([len(truss.members), len(truss.reactions.sources)])
    forces, reacted, departed = np.split(unknowns, ends)
    loads, reactions = [], []
    for source, shares in truss.loads.items():
        spread = first_spread(member, truss.sharing.nodes, source, shares)
        loads += _parts(source, shares, spread + truss.departures.of_source(source, departed))
    for source, shares in truss.supports.items():
        reactions += _parts(source, shares, truss.reactions.of_source(source, reacted))
    sways = system.least_squares()[2].shape[1]
    return Truss(
        nodes=system.nodes,
        members=truss.members,
        forces=forces.T.copy(),
        loads=tuple(loads),
        reactions=tuple(reactions),
        node_ids=names,
        mechanism=sways > len(free_motions(member.case)),
    )


def with_truss(case: Case, truss: Truss) -> Case:
    """The case with that `[truss]`. It names only what `own_truss` would not find by itself."""
    names = truss.node_ids
    sharing = Sharing(Member(case), truss.nodes, names)
    bare = OwnTruss(
        nodes={name: (float(x), float(y)) for name, (x, y) in zip(names, truss.nodes, strict=True)},
        members=tuple((names[a], names[b]) for a, b in truss.members),
    )
    extras = {
        "loads": _unusual_shares(sharing, truss.loads, sharing.member.loads),
        "supports": _unusual_shares(sharing, truss.reactions, sharing.member.supports),
        "redundants": _chosen_redundants(sharing.member, truss),
    }
    table = bare.model_copy(update={key: value for key, value in extras.items() if value})
    return case.model_copy(update={"truss": table})


def self_stresses(member: Member, truss: Truss, turning: bool = False) -> Floats:
    """A basis of the member forces that balance with no load: (members, redundancy).

    With `turning`, they include those that pass a pin's shear from one of its nodes to another.
    """
    count = len(truss.nodes)
    supports = _taken(truss.reactions, member.supports, count)
    reactions = reaction_columns(member, supports, truss.nodes, turning)
    departed = departures(member, truss.nodes, _taken(truss.loads, member.loads, count))
    columns = np.hstack([reactions.forces, departed.forces])
    system = EquilibriumSystem(truss.nodes, truss.members, np.zeros((truss.nodes.size, 1)), columns)
    return system.least_squares()[1][: len(truss.members)]


def _shares_of(
    sharing: Sharing, bearings: tuple[Bearing, ...], source: int, wanted: Floats | None
) -> Floats:
    if source == SELF_WEIGHT:
        return sharing.of_weight(wanted)
    return sharing.of(bearings[source], wanted)


def _load_shares(sharing: Sharing) -> Shares:
    member = sharing.member
    sources = range(SELF_WEIGHT, len(member.loads))
    wanted = read_shares(member.case, "loads", sources, sharing.names)
    acting = [s for s in (*sources[1:], SELF_WEIGHT) if _acts(member, s)]
    return {s: _shares_of(sharing, member.loads, s, wanted.get(s)) for s in acting}


def _acts(member: Member, source: int) -> bool:
    return bool((member.self_weight if source == SELF_WEIGHT else member.actions[source]).any())


def _support_shares(sharing: Sharing, wanted: Shares, settled: Shares) -> Shares:
    return {
        index: settled[index] if index in settled else sharing.of(support, wanted.get(index))
        for index, support in enumerate(sharing.member.supports)
    }


def _act_as_pins(truss: PosedTruss, pins: list[Bearing]) -> bool:
    """Whether it balances, with each reaction through its plate's centre and all one way."""
    if (balanced := rounded(truss)) is None:
        return False
    nodes, reactions = balanced.system.nodes, solved(balanced).reactions
    for pin in pins:
        parts = [part for part in reactions if part.source == pin.index]
        forces = np.array([part.force for part in parts])
        moments = across(nodes[[part.node for part in parts], None] - pin.centre, forces).sum(0)
        sizes = np.linalg.norm(forces, axis=2).sum(axis=0) + truss.tolerance
        local = forces @ np.array([pin.normal, pin.along]).T
        opposed = (np.abs(local).sum(axis=0) - np.abs(local.sum(axis=0))).max(axis=1)
        misses = np.abs(moments) > truss.sharing.tolerance * sizes
        if (misses | (opposed > 10 * truss.tolerance)).any():
            return False
    return True


def _nodal_loads(sharing: Sharing, loads: Shares) -> Floats:
    nodal = np.zeros((sharing.nodes.size, len(sharing.member.combinations)))
    for source, shares in loads.items():
        nodal += first_spread(sharing.member, sharing.nodes, source, shares).reshape(nodal.shape)
    return nodal


def _parts(source: int, shares: Floats, forces: Floats) -> list[NodalForce]:
    return [NodalForce(int(node), source, forces[node].T) for node in np.flatnonzero(shares)]


def _even_shear(truss: PosedTruss) -> Iterator[Wish]:
    """The nodes of a pin share its shear as they share the plate, where they can."""
    columns = truss.reactions
    for support in truss.member.supports:
        shares, own = truss.supports[support.index], columns.sources == support.index
        if support.is_pin and own.sum() > 2:
            shears = support.along @ (columns.forces * own).reshape(len(shares), 2, -1)
            rows = (shears - np.outer(shares, shears.sum(axis=0)))[shares > 0]
            padded = np.pad(rows, ((0, 0), (len(truss.members), len(truss.departures.sources))))
            nothing = np.zeros((len(rows), len(truss.tolerance)))
            yield Wish(padded, nothing, 1 + nothing)


def _elastic_reactions(truss: PosedTruss) -> list[Wish]:
    """On springs, a redundant truss takes the reactions of the elastic member where it can."""
    member, columns = truss.member, truss.reactions
    if all(support.stiffness is None for support in member.supports):
        return []
    from eso.member.elastic import elastic_reactions

    elastic, scale = elastic_reactions(member), np.array([1, 1, 1 / member.size])
    rows, values = [], []
    for support in member.supports:
        count = 2 if support.is_plate else 3  # a plate takes no moment
        sums = resultant_rows(truss.system.nodes, support.centre) @ columns.forces
        rows += list(sums * (columns.sources == support.index) * scale[:, None])[:count]
        values += list((elastic[:, support.index] * scale).T)[:count]
    padded = np.pad(rows, ((0, 0), (len(truss.members), len(truss.departures.sources))))
    return [Wish(padded, np.array(values), np.ones(np.shape(values)))]


def _beam_theory(truss: PosedTruss) -> Wish:
    """Each section departs as little as it can, and the least where it carries the least."""
    member, sources = truss.member, truss.departures.sources
    sizes = action_sizes(member.actions[sources], member.size)
    shares = sizes / np.maximum(member.total_load, 1e-300)
    before = len(truss.members) + len(truss.reactions.sources)
    rows = np.eye(before + len(sources))[before:]
    return Wish(rows, np.zeros(sizes.shape), 1 / np.sqrt(shares + 1e-12))


def _carried_weight(truss: PosedTruss) -> Floats:
    """The nearest shares of the weight that a mechanism can carry, with no more on its supports."""
    from scipy.optimize import linprog

    system, shares, weight = truss.system, truss.loads[SELF_WEIGHT], truss.member.self_weight
    sways, heaviest = system.least_squares()[2], weight.argmax()
    arms = system.nodes[:, 0] - system.nodes[0, 0]
    rows = np.vstack([sways[1::2].T, np.ones(len(shares)), arms])
    wanted = [*sways.T @ system.loads[:, heaviest] / weight[heaviest], 0.0, 0.0]
    held = sum(truss.supports.values(), np.zeros(len(shares))) > 0
    found = linprog(
        np.ones(2 * len(shares)),
        A_ub=[[*held, *-held.astype(float)]],
        b_ub=[0.0],
        A_eq=np.hstack([rows, -rows]),
        b_eq=wanted,
        bounds=[(0, None)] * len(shares) + [(0, share) for share in shares],
        options={"maxiter": 10_000},
    )
    if found.status not in (0, 2):  # neither solved nor shown to be impossible
        raise refusal(
            truss.member.case,
            ("truss",),
            f"The solver could not share the self-weight among the nodes ({found.message}).",
            "Add members until the truss is braced.",
        )
    return shares + np.subtract(*found.x.reshape(2, -1)) if found.success else shares


def _imbalance(truss: PosedTruss) -> InputError:
    member, system = truss.member, truss.system
    net = np.linalg.norm(system.unbalanced, axis=1)
    worst = (net / np.maximum(truss.tolerance, 1e-300)).max(axis=0).argmax()
    net = net[:, worst]
    ranked = [n for n in np.argsort(-net.round(6), kind="stable")[:4] if net[n] > net.max() / 3]
    faults = [f"node {truss.sharing.names[n]} by {member.force(net[n])}" for n in ranked]
    under = f" under {member.combinations[worst]}" if member.case.load_factors else ""
    return refusal(
        member.case,
        ("truss",),
        f"This is a mechanism that its loads would move{under}. It is out of balance at "
        f"{', '.join(faults)}.",
        f"Add a member that braces it, or {_suggested_move(truss)}.",
    )


def _suggested_move(truss: PosedTruss) -> str:
    """The shortest move of one node that balances the truss, in words."""
    system, sharing, moves = truss.system, truss.sharing, truss.node_moves
    found = []
    for node in np.argsort(-np.abs(system.unbalanced).max((1, 2)), kind="stable")[:NODES_TRIED]:
        nodes = system.balanced_by(moves[:, 2 * node : 2 * node + 2], truss.tolerance)
        if nodes is not None and _may_move(truss, node, nodes[node]):
            distance = np.hypot(*(nodes[node] - system.nodes[node]))
            found.append((round(distance / sharing.tolerance), node, nodes[node]))
    if not found:
        return "move the nodes until they balance"
    _, node, point = min(found, key=lambda move: move[:2])
    return f"move node {sharing.names[node]} to {sharing.point(point)}"


def _may_move(truss: PosedTruss, node: int, point: Floats) -> bool:
    """Whether the node would still be in the concrete, and at each bearing that it stands for."""
    own = [bearing for bearing, shares in truss.bearings if shares[node] > 0]
    reached = all(within_reach(truss.member, bearing, point[None])[0] for bearing in own)
    return reached and bool(truss.member.inside.contains(shapely.Point(point)))


def _taken(parts: tuple[NodalForce, ...], bearings: tuple[Bearing, ...], count: int) -> Shares:
    """The shares that a truss gives. A section or a held edge only names its nodes."""
    sizes: Shares = {}
    for part in parts:
        bearing = None if part.source == SELF_WEIGHT else bearings[part.source]
        size = np.hypot(*part.force.T).sum()
        if bearing and (bearing.is_section or bearing.is_held_edge):
            size = 1.0
        elif bearing and bearing.is_along_face:  # without its part of the couple
            size = np.abs(part.force @ bearing.along).sum()
        # A support that carries nothing still has its node.
        sizes.setdefault(part.source, np.zeros(count))[part.node] += max(size, 1e-30)
    return {source: values / values.sum() for source, values in sizes.items()}


def _unusual_shares(
    sharing: Sharing, parts: tuple[NodalForce, ...], bearings: tuple[Bearing, ...]
) -> dict[str, dict[str, float]]:
    unusual = {}
    for source, shares in _taken(parts, bearings, len(sharing.nodes)).items():
        with suppress(InputError):
            if np.abs(_shares_of(sharing, bearings, source, None) - shares).max() <= SAME_SHARE:
                continue
        takers = np.flatnonzero(shares)
        unusual[source_key(source)] = {sharing.names[n]: float(shares[n]) for n in takers}
    return unusual


def _chosen_redundants(member: Member, truss: Truss) -> dict[str, dict[str, float]]:
    """One member for each self-stress, with its force."""
    stresses = self_stresses(member, truss, turning=True)
    if not stresses.size:
        return {}
    from scipy.linalg import qr

    _, steps, order = qr(stresses.T, pivoting=True)
    chosen = np.sort(order[: int((np.abs(np.diag(steps)) > 1e-6).sum())])
    loaded = [(c, total) for c, total in enumerate(member.total_load) if total > 0]
    return {
        truss.member_ids[m]: {
            member.combinations[c]: float(truss.forces[c, m] / total) for c, total in loaded
        }
        for m in chosen
    }
