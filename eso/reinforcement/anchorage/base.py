"""What every anchorage needs to know: the room at a node, and the bond of its bars."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.checks.model import ROUNDING
from eso.checks.zones import Zones
from eso.codes.base import Bond, Development, Provision
from eso.member.outline import left_of
from eso.reinforcement.links import Links
from eso.reinforcement.model import Anchorage, AnchorKind
from extract.truss import Floats

ARC_STEP = 15.0  # degrees that each chord of a drawn bend turns
LONGEST_BEND = 0.45  # share of a tie's length that the bend at one end may take
RUN_ON = 12.0  # diameters: bars that would stop so near the cover are taken on to it


@dataclass(frozen=True)
class End:
    """The last node of a run."""

    node: int
    member: int
    direction: Floats  # away from the run
    force: float  # to be anchored; negative for compression bars
    ahead: float  # from the node back along the run to the critical section
    behind: float  # from the node on to the back of the nodal zone
    to_face: bool = False  # the bars must reach the cover, as at the tip of a corbel
    straight: float = -math.inf  # how far beyond the node they must stay straight


@dataclass(frozen=True)
class Proof:
    """The arithmetic of an anchorage. It is put into words only for the one that is chosen."""

    clause: str
    formula: str
    substituted: Callable[[], str]
    demand: float
    capacity: float
    dimension: str = "length"
    unconfirmed: tuple[str, ...] = ()

    @property
    def holds(self) -> bool:
        return self.demand <= self.capacity * (1 + ROUNDING)


@dataclass(frozen=True)
class BarEnd:
    anchorage: Anchorage
    tail: Floats  # (points, 2), from where the straight bar stops to its very end
    force: float
    proof: Proof
    words: str  # its shape, for the schedule
    links: Links | None = None
    radius: Provision | None = None  # the least, of a bend
    hidden: float = 0.0  # length of bar that runs across the thickness, unseen in elevation


def arc(start: Floats, direction: Floats, side: float, radius: float, turn: float) -> Floats:
    """From `start`, through `turn` degrees to the left (side 1) or the right (side -1)."""
    turns = np.radians(np.linspace(0, turn, math.ceil(turn / ARC_STEP) + 1))[:, None]
    inward = side * left_of(direction)
    return start + radius * (np.sin(turns) * direction + (1 - np.cos(turns)) * inward)


class AnchorageSpace:
    def __init__(self, zones: Zones, cage: BarSpace) -> None:
        self.frame, self.member, self.code, self.cage = (
            zones.placed,
            zones.member,
            zones.member.code,
            cage,
        )
        self.bearing = zones.nodes.stresses["bearing"][0]
        self.placed: dict[int, BarGroup] = {}  # the bars of the ties that have been detailed

    def has_cover(self, points: Floats, layout: BarGroup) -> bool:
        line = shapely.linestrings(points)
        needed = self.cage.cover + layout.half_height - 2 * PLAY
        return (
            self.member.inside.covers(line)
            and self.member.concrete.boundary.distance(line) >= needed
        )

    def bond(self, layout: BarGroup, node: int, direction: Floats, use: float = 1.0) -> Bond:
        at, flat = self.frame.truss.nodes[node], abs(direction[0]) > abs(direction[1])
        below = self.member.gross.reach(at, np.array([0.0, -1.0])) if flat else 0.0
        clearance = float(self.frame.clearances[node])
        return self.cage.bond(layout, clearance, below + flat * layout.half_height, min(use, 1.0))

    def strength(self, layout: BarGroup) -> float:
        return layout.area * self.code.tie_stress().value


class Approach:
    """One group of bars as it arrives at one end."""

    def __init__(self, anchors: AnchorageSpace, end: End, layout: BarGroup) -> None:
        self.anchors, self.end, self.layout = anchors, end, layout
        self.frame, self.member, self.code = anchors.frame, anchors.member, anchors.code
        self.at: Floats = self.frame.truss.nodes[end.node]
        self.diameter, self.half = layout.size.diameter, layout.half_height
        self.use = abs(end.force) / anchors.strength(layout)
        self.bond = anchors.bond(layout, end.node, end.direction, self.use)
        covered = self.frame.clearances[end.node] >= anchors.cage.cover
        # How far the bars can go on beyond the node.
        self.reach = anchors.cage.core.reach(self.at, end.direction, self.half) if covered else 0.0

    def point(self, beyond: float) -> Floats:
        return self.at + beyond * self.end.direction

    def anchorage(
        self, kind: AnchorKind, required: float, available: float, extension: float
    ) -> Anchorage:
        end, stop = self.end, self.point(extension)
        critical = self.point(-end.ahead)
        return Anchorage(end.node, kind, required, float(available), critical, stop, end.direction)

    def proof(self, length: Provision, available: float) -> Proof:
        return Proof(
            clause=f"{self.code.anchorage_clause}, {length.clause}",
            formula=f"{length.formula} ≤ length available",
            substituted=lambda: f"{length.substituted} ≤ {self.member.length(available)}",
            demand=length.value,
            capacity=available,
            unconfirmed=length.unconfirmed,
        )

    def developed(
        self, kind: Development, reach: float, lost: float = 0.0, bond: Bond | None = None
    ) -> list[BarEnd]:
        """The places, best first, where straight bars may stop or the outside of a hook may lie.

        `lost` is how far the innermost of nested hooks stops short of the outermost. Compression
        bars have no other anchorage, so theirs is given even if it fails.
        """
        end, length = self.end, self.code.development(kind, bond or self.bond)
        if length is None:
            return []
        share = self.code.share_behind_node if end.force > 0 else 0.0
        available = end.ahead + reach - lost
        least = max(length.value + lost - end.ahead, min(end.behind, reach))
        if share:
            available = min(available, (reach - lost - end.behind) / share)
            least = max(least, end.behind + lost + share * length.value)
        if kind != "compression" and (length.value > available or reach <= 0):
            return []
        if reach < end.straight:
            return []
        runs_on = end.to_face or reach - least <= RUN_ON * self.diameter
        stops = (reach, min(least, reach)) if runs_on else (least, (least + reach) / 2)
        name: AnchorKind = "straight" if kind == "compression" else kind
        found = (self.anchorage(name, length.value, available, stop) for stop in stops)
        proof = self.proof(length, available)
        return [BarEnd(a, a.end[None], end.force, proof, name) for a in found]


def turned(ending: BarEnd, tail: Floats, degrees: float, words: str) -> BarEnd:
    anchorage = replace(ending.anchorage, end=tail[0], hook=round(degrees))
    return replace(ending, anchorage=anchorage, tail=tail, words=words)
