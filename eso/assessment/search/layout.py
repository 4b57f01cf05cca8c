"""A truss in the making, and the edits that simplify it."""

from dataclasses import dataclass, replace
from itertools import combinations, permutations

import numpy as np

from eso.assessment.plane import Points, cross, distance, dot, meeting, pairs, unit
from eso.assessment.search.problem import RatingProblem
from extract.truss import Floats, Ints, NodalForce, Truss

# A member's kind is one of these, or the position of the line of bars that it lies on.
STRUT, HORIZONTAL_WEB, VERTICAL_WEB = -1, -2, -3
IDLE = 1e-4  # share of the total load below which a member or a part of a bearing is dropped
SHORTEST = 0.004  # of a member, as a share of the smaller side; nodes that want to be closer merge
WEAK = 0.25  # share of the largest force below which a truss may do without a strut
SHORT = 0.25  # share of the smaller side below which the ends of a member may become one node
IN_LINE = 1e-3  # radians


@dataclass(frozen=True)
class Layout:
    """The parts of one bearing are in order from its start to its end."""

    nodes: Points
    members: Ints  # (members, 2)
    kinds: Ints
    forces: Floats  # sizes, whether of tension or compression
    bearings: Ints  # (parts,), the bearing that each part belongs to
    borne: Ints  # (parts,), the node that it acts on
    shares: Floats  # (parts,), of its bearing; 1 on a held edge, where each part is on its own
    reactions: Points  # (parts,), zero for a load
    load_factor: float

    @property
    def arms(self) -> Points:
        return self.nodes[self.members[:, 1]] - self.nodes[self.members[:, 0]]

    @property
    def pulls(self) -> Floats:
        return np.where(self.kinds == STRUT, -self.forces, self.forces)

    def times(self, factor: float) -> "Layout":
        scaled = {
            name: factor * getattr(self, name) for name in ("forces", "reactions", "load_factor")
        }
        return replace(self, **scaled)

    def at(self, node: int) -> tuple[Ints, Points]:
        """The members that meet a node, and the directions in which they leave it."""
        members, ends = np.nonzero(self.members == node)
        return members, unit(self.arms[members]) * (1 - 2 * ends)

    def truss(self, problem: RatingProblem) -> Truss:
        """With its nodes numbered from left to right."""
        order = np.lexsort(pairs(self.nodes / problem.size).round(4).T[::-1])
        rank = np.argsort(order)
        members = np.sort(rank[self.members], axis=1)
        listed = np.lexsort(members.T[::-1])
        loads, reactions = [], []
        for b, node, share, reaction in zip(
            self.bearings, self.borne, self.shares, self.reactions, strict=True
        ):
            bearing, at = problem.bearings[b], int(rank[node])
            forces = [(s, share * self.load_factor * force) for s, force in bearing.loads if force]
            loads += [NodalForce(at, source, pairs([force])) for source, force in forces]
            if bearing.support is not None:
                reactions.append(NodalForce(at, bearing.support, pairs([reaction])))
        return Truss(
            nodes=pairs(self.nodes[order]),
            members=members[listed],
            forces=self.pulls[None, listed],
            loads=tuple(loads),
            reactions=tuple(reactions),
            node_ids=tuple(str(n + 1) for n in range(len(order))),
        )


def with_members(
    layout: Layout, kept: np.ndarray, added: list[tuple[int, int, int, float]] | None = None
) -> Layout:
    """`added` holds each new member's two nodes, kind and force."""
    new = np.array(added or [], float).reshape(-1, 4)
    return replace(
        layout,
        members=np.vstack([layout.members[kept], new[:, :2].astype(np.int64)]),
        kinds=np.append(layout.kinds[kept], new[:, 2].astype(np.int64)),
        forces=np.append(layout.forces[kept], new[:, 3]),
    )


def _with_parts(layout: Layout, parts: np.ndarray) -> Layout:
    fields = ("bearings", "borne", "shares", "reactions")
    return replace(layout, **{name: getattr(layout, name)[parts] for name in fields})


def tidied(layout: Layout, problem: RatingProblem) -> Layout:
    """Without idle members, needless nodes, or struts that cross without a node."""
    idle = IDLE * layout.load_factor * problem.total
    layout = with_members(layout, layout.forces > idle)
    loads = np.array([abs(b.load) for b in problem.bearings])[layout.bearings]
    acting = layout.shares * loads * layout.load_factor + np.abs(layout.reactions) > idle
    alone = np.bincount(layout.bearings)[layout.bearings] == 1
    layout = _with_parts(layout, acting | (alone & (loads > 0)))
    short = np.abs(layout.arms) < 1.5 * SHORTEST * problem.size
    layout = merged(layout, layout.members[short])
    for _ in range(len(layout.members) + 10):
        edited = _joined(layout) or _shortened(layout, problem) or _passed_through(layout, problem)
        edited = edited or _uncrossed(layout)
        if edited is None:
            break
        layout = merged(edited, [])
    return layout


def merged(layout: Layout, couples: Ints | list) -> Layout:
    """With each couple of nodes made one, and no unused node or repeated member or part."""
    group = np.arange(len(layout.nodes))
    for a, b in couples:
        group[group == group[b]] = group[a]
    used = np.unique(group[np.append(layout.members, layout.borne)])
    nodes = np.array([layout.nodes[group == g].mean() for g in used], complex)
    group = np.searchsorted(used, group)

    net: dict[tuple[int, int], list[tuple[float, int]]] = {}
    for ends, kind, pull in zip(
        np.sort(group[layout.members]), layout.kinds, layout.pulls, strict=True
    ):
        if ends[0] != ends[1]:
            net.setdefault(tuple(ends), []).append((pull, kind))
    members = []
    for ends, found in net.items():
        pull = sum(force for force, _ in found)
        members.append((*ends, max(found)[1] if pull > 0 else STRUT, abs(pull)))

    borne = group[layout.borne]
    keys = layout.bearings * len(nodes) + borne
    first = np.sort(np.unique(keys, return_index=True)[1])
    same = keys[first, None] == keys
    layout = replace(
        layout,
        nodes=nodes,
        bearings=layout.bearings[first],
        borne=borne[first],
        shares=np.minimum(same @ layout.shares, 1.0),
        reactions=same @ layout.reactions,
    )
    return with_members(layout, np.zeros(len(layout.members), bool), members)


def _other(layout: Layout, member: int, node: int) -> int:
    return int(layout.members[member].sum() - node)


def _joined(layout: Layout) -> Layout | None:
    """Without a node that takes no force and has only one member, or two of a kind."""
    degrees = np.bincount(layout.members.ravel(), minlength=len(layout.nodes))
    degrees[layout.borne] = 0
    for node in np.flatnonzero((degrees == 1) | (degrees == 2)).tolist():
        members, _ = layout.at(node)
        kept = ~np.isin(np.arange(len(layout.members)), members)
        if len(members) == 1:
            return with_members(layout, kept)
        if layout.kinds[members[0]] == layout.kinds[members[1]]:
            a, b = (_other(layout, m, node) for m in members)
            return with_members(
                layout, kept, [(a, b, layout.kinds[members[0]], layout.forces[members].mean())]
            )
    return None


def _shortened(layout: Layout, problem: RatingProblem) -> Layout | None:
    """Without a lone strut from a bearing to a node that the bearing can reach by itself."""
    for part, node in enumerate(layout.borne):
        members, _ = layout.at(node)
        bearing = problem.bearings[layout.bearings[part]]
        if (
            len(members) != 1
            or layout.kinds[members[0]] != STRUT
            or (layout.borne == node).sum() > 1
        ):
            continue
        other = _other(layout, members[0], node)
        if dot(bearing.normal, layout.nodes[other] - bearing.start) < 0.95 * bearing.reach:
            borne = np.where(layout.borne == node, other, layout.borne)
            return with_members(
                replace(layout, borne=borne), np.arange(len(layout.members)) != members[0]
            )
    return None


def _passed_through(layout: Layout, problem: RatingProblem) -> Layout | None:
    """With a strut or a web tie divided where it passes through the end of another of its kind."""
    for kind in (STRUT, HORIZONTAL_WEB, VERTICAL_WEB):
        members = np.flatnonzero(layout.kinds == kind)
        ends, tips = layout.members[members], np.unique(layout.members[members])
        touches = (
            distance(layout.nodes[tips, None], *layout.nodes[ends].T) < SHORTEST * problem.size
        )
        touches &= (tips[:, None, None] != ends).all(2)
        if touches.any():
            tip, member = np.argwhere(touches)[0]
            return _divided(layout, [members[member]], tips[tip])
    return None


def _uncrossed(layout: Layout) -> Layout | None:
    """With a node where two struts cross."""
    struts = np.flatnonzero(layout.kinds == STRUT)
    starts, arms = layout.nodes[layout.members[struts, 0]], layout.arms[struts]
    along, other_along = meeting(starts[:, None], arms[:, None], starts, arms)
    crossing = (np.abs(along - 0.5) < 0.5 - 1e-6) & (np.abs(other_along - 0.5) < 0.5 - 1e-6)
    if not crossing.any():
        return None
    a, b = np.argwhere(crossing)[0]
    nodes = np.append(layout.nodes, starts[a] + along[a, b] * arms[a])
    return _divided(replace(layout, nodes=nodes), list(struts[[a, b]]), len(nodes) - 1)


def _divided(layout: Layout, members: list[int], node: int) -> Layout:
    halves = [
        (end, node, layout.kinds[m], layout.forces[m]) for m in members for end in layout.members[m]
    ]
    return with_members(layout, ~np.isin(np.arange(len(layout.members)), members), halves)


def unstacked(layout: Layout, problem: RatingProblem) -> Layout:
    """Where a bearing pushes on two nodes in line, with a strut from the nearer to the further."""
    for a, b in permutations(range(len(layout.borne)), 2):
        bearing = problem.bearings[layout.bearings[a]]
        arm = (layout.nodes[layout.borne[b]] - layout.nodes[layout.borne[a]]) / bearing.way
        push = dot(
            bearing.way, layout.reactions[b] + layout.shares[b] * layout.load_factor * bearing.load
        )
        in_line = arm.real > 0 and abs(arm.imag) < SHORTEST * problem.size
        if (
            layout.bearings[a] == layout.bearings[b]
            and bearing.kind != "weight"
            and in_line
            and push > 0
        ):
            strut = (layout.borne[a], layout.borne[b], STRUT, push)
            borne = np.where(np.arange(len(layout.borne)) == b, layout.borne[a], layout.borne)
            layout = with_members(replace(layout, borne=borne), layout.forces >= 0, [strut])
            return unstacked(merged(layout, []), problem)
    return layout


def with_plates_joined(layout: Layout, problem: RatingProblem) -> Layout | None:
    """With one node under each plate, and on each held edge."""
    couples = [
        layout.borne[[a, b]]
        for a, b in combinations(range(len(layout.borne)), 2)
        if layout.bearings[a] == layout.bearings[b]
        and problem.bearings[layout.bearings[a]].kind in ("plate", "edge")
    ]
    return merged(layout, couples) if couples else None


def with_plates_split(layout: Layout, problem: RatingProblem) -> Layout | None:
    """With two nodes under each plate that feeds struts on both sides, to shorten both."""
    before = layout
    for b, bearing in enumerate(problem.bearings):
        parts = np.flatnonzero(layout.bearings == b)
        if bearing.kind == "plate" and len(parts) == 1:
            layout = _split(layout, parts[0], problem) or layout
    return None if layout is before else layout


def _split(layout: Layout, part: int, problem: RatingProblem) -> Layout | None:
    node, bearing = layout.borne[part], problem.bearings[layout.bearings[part]]
    members, ways = layout.at(node)
    along = unit(bearing.end - bearing.start)
    kinds, aside = layout.kinds[members], dot(along, ways)
    pushes = -layout.pulls[members] * dot(bearing.normal, ways)
    far = aside > 0
    share = pushes[far].sum() / pushes.sum() if pushes.sum() > 0 else 0.0
    if not 0.05 < share < 0.95 or (np.abs(aside) < IN_LINE).any():
        return None
    pull = (layout.pulls[members] * aside)[far].sum()
    level = members[(kinds != STRUT) & (np.abs(cross(along, ways)) < IN_LINE)]
    if pull > 0 and not level.size:
        return None

    new = len(layout.nodes)
    nodes = np.append(layout.nodes, layout.nodes[node] + along * bearing.length * (1 - share) / 2)
    nodes[node] -= along * bearing.length * share / 2
    ends = layout.members.copy()
    ends[members[far]] = np.where(ends[members[far]] == node, new, ends[members[far]])
    layout = _with_parts(layout, np.insert(np.arange(len(layout.borne)), part, part))
    layout.borne[part + 1] = new
    layout.shares[part : part + 2] = 1 - share, share
    layout.reactions[part : part + 2] *= [1 - share, share]
    link = (node, new, layout.kinds[level[0]] if pull > 0 else STRUT, abs(pull))
    return with_members(
        replace(layout, nodes=nodes, members=ends), np.ones(len(ends), bool), [link]
    )


def without_weakest(layout: Layout, problem: RatingProblem, rank: int) -> Layout | None:
    """Without the strut of that rank from the weakest, and any that is as weak as it."""
    struts = layout.kinds == STRUT
    levels = np.unique((layout.forces[struts] / layout.forces.max()).round(5))
    if rank >= len(levels) or levels[rank] > WEAK:
        return None
    return with_members(
        layout, ~struts | (np.abs(layout.forces / layout.forces.max() - levels[rank]) > 1e-5)
    )


def without_shortest(layout: Layout, problem: RatingProblem, rank: int) -> Layout | None:
    """With the ends made one of the member of that rank from the shortest, and of any as short."""
    lengths = np.abs(layout.arms) / problem.size
    free = ~np.isin(layout.members, layout.borne).all(1)
    levels = np.unique(lengths[free].round(5))
    if rank >= len(levels) or levels[rank] > SHORT:
        return None
    return merged(layout, layout.members[free & (np.abs(lengths - levels[rank]) <= 1e-5)])
