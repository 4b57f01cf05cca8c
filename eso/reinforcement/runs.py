"""Ties joined into continuous bars, with the choice of those bars and of their bends."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.joints import COLLINEAR, acute
from eso.checks.ties import CORBEL_STEEL, Need
from eso.checks.zones import Zones
from eso.codes.base import Provision
from eso.member.outline import angle_between, cross
from eso.reinforcement.anchorage.base import LONGEST_BEND, AnchorageSpace, BarEnd, End, arc
from eso.reinforcement.anchorage.choice import ending
from eso.reinforcement.anchorage.starters import pulls
from eso.reinforcement.model import Bend
from extract.truss import Floats

STRAIGHT = 0.5  # degrees: bars take a smaller kink without being bent
SLOPING = 0.09  # sine of the angle to the mesh, beyond which a tie crosses it both ways
SHARPEST = 100.0  # degrees: round a sharper corner, each tie is anchored on its own
LIKE_FORCE = 0.4  # least ratio of two ties' steel for which one bent group is not wasteful

# What a fixer's time is worth, in steel, when groups of bars are compared.
PER_BAR = 0.012  # share of the group's steel, for each bar
PER_LAYER = 0.04  # and for each layer
END_COST = {"hook": 100.0, "stirrup": 100.0, "bend": 300.0, "head": 1500.0}  # mm of bar
LINKS_COST = 400.0  # mm of bar, for the links round a hook
PLATE_COST = 0.5  # share of the run's own cost, so that a plate is the last resort in any run
FAILING = 1e3  # times its cost, for a run with an end that does not hold
MOST_TRIED = 16  # groups for which the anchorages are worked out


@dataclass(frozen=True)
class Chain:
    nodes: tuple[int, ...]
    members: tuple[int, ...]

    def towards(self, node: int) -> "Chain":
        """The same chain, ending at this one of its ends."""
        return self if self.nodes[-1] == node else self.reversed()

    def reversed(self) -> "Chain":
        return Chain(self.nodes[::-1], self.members[::-1])


@dataclass(frozen=True)
class Curve:
    bend: Bend
    points: Floats
    least: Provision  # radius


@dataclass(frozen=True)
class Run:
    chain: Chain
    layout: BarGroup
    curves: tuple[Curve, ...]
    endings: tuple[BarEnd, BarEnd]

    @property
    def points(self) -> Floats:
        first, last = self.endings
        return np.vstack([first.tail[::-1], *(curve.points for curve in self.curves), last.tail])

    @property
    def length(self) -> float:
        seen = float(np.hypot(*np.diff(self.points, axis=0).T).sum())
        return seen + sum(ending.hidden for ending in self.endings)

    @property
    def cost(self) -> float:
        kinds = [ending.anchorage.kind for ending in self.endings]
        ends = sum(END_COST.get(kind, 0.0) for kind in kinds)
        ends += sum(LINKS_COST for ending in self.endings if ending.links)
        plates = kinds.count("plate")
        length = self.length + ends + plates * END_COST["head"]
        return _effort(self.layout) * length * (1 + PLATE_COST * plates)


class Detailer:
    def __init__(self, zones: Zones, cage: BarSpace, needs: dict[int, Need]) -> None:
        self.zones, self.cage, self.needs = zones, cage, needs
        self.frame, self.code = zones.placed, zones.member.code
        self.anchors = AnchorageSpace(zones, cage)

    def runs(self) -> list[Run]:
        """Ties that may end as stirrups come last, since they hook round the others."""
        chains, found = self._chains(), {}
        for chain in sorted(chains, key=self._steep_ends):
            found[chain] = self._cheapest(chain)
            self.anchors.placed |= dict.fromkeys(chain.members, found[chain].layout)
        return [found[chain] for chain in chains]

    def _steep_ends(self, chain: Chain) -> int:
        return sum(self.frame.is_transverse(chain.members[k]) for k in (0, -1))

    def _chains(self) -> list[Chain]:
        """Join the straightest pairs first, wherever one group of bars fits the whole."""
        members = self.frame.truss.members
        chains = {m: Chain(tuple(members[m].tolist()), (m,)) for m in self.needs}
        for _, node, first, second in sorted(self._pairs()):
            a, b = chains[first].towards(node), chains[second].towards(node)
            free = (a.nodes[-1], a.members[-1], b.nodes[-1], b.members[-1])
            if chains[first] is chains[second] or free != (node, first, node, second):
                continue
            joined = Chain(a.nodes + b.nodes[-2::-1], a.members + b.members[::-1])
            if any(self._curves(joined, layout) is not None for layout in self._fitting(joined)):
                chains |= dict.fromkeys(joined.members, joined)
        return list(dict.fromkeys(chains.values()))

    def _pairs(self) -> list[tuple[float, int, int, int]]:
        """Ties are not joined where they must pass through a held edge."""
        pairs, held = [], {node for _, node, _ in pulls(self.frame)}
        for node in set(range(len(self.frame.truss.nodes))) - held:
            meeting = [m for m in self.needs if node in self.frame.truss.members[m]]
            for a, b in itertools.combinations(meeting, 2):
                turn = angle_between(-self.frame.leaving(a, node), self.frame.leaving(b, node))
                small, large = sorted(self.needs[m].area for m in (a, b))
                if turn <= COLLINEAR or (turn <= SHARPEST and small >= LIKE_FORCE * large):
                    pairs.append((round(turn, 3), node, a, b))
        return pairs

    def slopes(self, chain: Chain) -> bool:
        return bool((np.abs(self.frame.axes[list(chain.members)]).min(axis=1) > SLOPING).any())

    def _layouts(self, chain: Chain, cage: BarSpace) -> list[BarGroup]:
        area = max(self.needs[member].area for member in chain.members)
        stirrups = cage.stirrup_layouts(area) if self._steep_ends(chain) else []
        return list(dict.fromkeys(cage.layouts(area) + cage.open_layouts(area) + stirrups))

    def _fitting(self, chain: Chain) -> list[BarGroup]:
        """Sloping bars take the whole width of the cage only if they fit no other way."""
        needs = [self.needs[member] for member in chain.members]
        for cage in (self.cage.inner, self.cage) if self.slopes(chain) else (self.cage,):
            fitting = [
                layout
                for layout in self._layouts(chain, cage)
                if all(need.has_room(cage, layout) for need in needs)
            ]
            if fitting:
                break
        return sorted(fitting, key=_effort)

    def _cheapest(self, chain: Chain) -> Run:
        span = float(self.frame.lengths[list(chain.members)].sum())
        bent = ((layout, self._curves(chain, layout)) for layout in self._fitting(chain))
        best, least = None, math.inf
        for layout, curves in itertools.islice((b for b in bent if b[1] is not None), MOST_TRIED):
            if _effort(layout) * span >= least:
                break
            run = self._run(chain, layout, curves or ())
            cost = run.cost * (1 if all(end.proof.holds for end in run.endings) else FAILING)
            if cost < least * (1 - 1e-9):
                best, least = run, cost
        # Where nothing fits, the shallowest group shows best how much room is lacking.
        return best or self._run(
            chain, min(self._layouts(chain, self.cage), key=self.cage.depth), ()
        )

    def _run(self, chain: Chain, layout: BarGroup, curves: tuple[Curve, ...]) -> Run:
        first, last = self._end(chain.reversed(), layout), self._end(chain, layout)
        endings = ending(self.anchors, first, layout), ending(self.anchors, last, layout)
        return Run(chain, layout, curves, endings)

    def bond_rate(self, layout: BarGroup, node: int, direction: Floats) -> float:
        """The force that straight bars pass to the concrete, per unit length."""
        length = self.code.development("straight", self.anchors.bond(layout, node, direction))
        assert length is not None
        return self.anchors.strength(layout) / length.value

    def _end(self, chain: Chain, layout: BarGroup) -> End:
        """The end must also take whatever a stronger tie before it has not shed by bond."""
        node, members = chain.nodes[-1], list(chain.members[::-1])
        direction = -self.frame.leaving(members[0], node)
        forces = self.frame.tension[members]
        if forces.argmax():
            before = np.cumsum(self.frame.lengths[members]) - self.frame.lengths[members]
            forces = forces - before * self.bond_rate(layout, node, direction)
        ahead, behind = self.zones.ahead(node, members[0]), self.zones.extent(node, direction)
        end = End(node, members[0], direction, float(forces.max()), ahead, behind)
        if any(CORBEL_STEEL in self.needs[member].minima for member in members):
            return self._at_corbel_tip(end)
        return end

    def _at_corbel_tip(self, end: End) -> End:
        """A load beyond the straight part of the main bars would break off the corner."""
        at = self.frame.truss.nodes[end.node]
        for seat in (seat for joints in self.frame.joints for seat in joints[end.node].seats):
            end = replace(end, to_face=True)
            if acute(seat.bearing.along, end.direction) <= COLLINEAR:
                edge = float(((seat.bearing.ends - at) @ end.direction).max())
                end = replace(end, straight=max(end.straight, edge))
        return end

    def _curves(self, chain: Chain, layout: BarGroup) -> tuple[Curve, ...] | None:
        """None if a bend has no room."""
        curves = []
        for node, pair in zip(chain.nodes[1:-1], itertools.pairwise(chain.members), strict=True):
            into, onward = -self.frame.leaving(pair[0], node), self.frame.leaving(pair[1], node)
            turn, at = angle_between(into, onward), self.frame.truss.nodes[node]
            if turn < STRAIGHT:
                curves.append(Curve(Bend(node, 0.0, 0.0), at[None], Provision(0.0, "", "", "")))
                continue
            least, radius = self._radius(layout, node, into, turn, list(pair))
            axis = radius + layout.half_height
            tangent = axis * math.tan(math.radians(turn) / 2)
            points = arc(at - tangent * into, into, np.sign(cross(into, onward)), axis, turn)
            too_long = tangent > LONGEST_BEND * self.frame.lengths[list(pair)].min()
            if too_long or not self.anchors.has_cover(points, layout):
                return None
            curves.append(Curve(Bend(node, turn, radius), points, least))
        return tuple(curves)

    def _radius(
        self, layout: BarGroup, node: int, direction: Floats, turn: float, pair: list[int]
    ) -> tuple[Provision, float]:
        """A real bend must also be long enough to shed the difference between its two ties."""
        bond = self.anchors.bond(layout, node, direction)
        least = self.code.node_bend_radius(layout.area, self.zones.member.thickness, bond)
        radius = max(least.value, self.code.bend_radius(layout.size.diameter))
        if turn > COLLINEAR:
            difference = np.abs(np.diff(np.maximum(self.frame.forces[:, pair], 0))).max()
            shed = difference / self.bond_rate(layout, node, direction) / math.radians(turn)
            radius = max(radius, shed - layout.half_height)
        step = self.code.either(10.0, 0.5)
        return least, step * math.ceil(radius / step)


def _effort(layout: BarGroup) -> float:
    return layout.area * (1 + PER_BAR * layout.count + PER_LAYER * layout.layers)
