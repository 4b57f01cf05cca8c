"""What every anchorage needs to know: the room at a node, and the bond of its bars."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.checks.corbels import Corbel
from eso.checks.joints import Arm
from eso.checks.model import ROUNDING
from eso.checks.zones import Zones
from eso.codes.base import Bond, Development, Provision
from eso.member.outline import Outline, angle_between, left_of, unit
from eso.reinforcement.faces import Face, free_faces, pulls
from eso.reinforcement.links import Confinement
from eso.reinforcement.model import Anchorage, AnchorKind, Bar, Termination
from eso.reinforcement.placing import Placing
from eso.reinforcement.web import WebPlan
from extract.truss import Floats

LONGEST_BEND = 0.45  # share of a tie's length that the bend at one end may take
END_ZONE = 0.3  # share of a tie's length, at each end, beyond which all of its bars are there
RUN_ON = 12.0  # diameters: bars that would stop so near the cover are taken on to it


@dataclass(frozen=True)
class End:
    """The last node of a line of bars."""

    node: int
    member: int | None  # None for bars that only bring a pull or a load to the node
    at: Floats  # the node, on the axis of the bars
    direction: Floats  # away from the line
    force: float  # to be anchored; negative for compression bars
    ahead: float  # from the node back along the line to the critical section
    behind: float  # from the node on to the back of the nodal zone
    length: float  # of the straight bars that arrive
    onward: float = 0.0  # how far they must go beyond the node, if they can, to line a face
    corbel: Corbel | None = None  # at whose tip it lies
    straight: float = -math.inf  # how far beyond the node they must stay straight
    unshed: float = 0.0  # the part of the force that is left from a stronger tie before the last
    set_back: float = 0.0  # how far short of the cover they must stop
    corners: int = 2  # that the anchorage may have
    furthest_back: float = math.inf  # before the node, that a layer may turn off and serve its ties
    is_compact: bool = (
        False  # it keeps out of other bars: no long straight end, no tail across them
    )

    @property
    def is_tip(self) -> bool:
        return self.corbel is not None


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
class LappedBars:
    """Bars of their own that anchor a tie."""

    bars: tuple[Bar, ...]
    force: float
    lap: Provision  # beyond the critical section

    @property
    def volume(self) -> float:
        return sum(bar.count * bar.area * math.dist(*bar.points) for bar in self.bars)


@dataclass(frozen=True)
class BarEnd:
    anchorage: Anchorage
    tails: tuple[Floats, ...]  # of each layer, from the right: its corners, and then its very end
    termination: Termination
    proof: Proof
    radius: float = 0.0  # inside those corners
    minimum_radius: Provision | None = None
    confinement: Confinement | None = None
    is_crowded: bool = False  # a tail lies along other bars
    plain: tuple[int, ...] = ()  # layers that just stop, while the others have this anchorage
    lapped: LappedBars | None = None


@dataclass
class Site:
    """Everything round the bars that are being detailed."""

    zones: Zones
    faces: Sequence[Face]
    plan: WebPlan
    spaces: dict[float, list[BarSpace]]  # by thickness, the preferred first
    hangers: dict[int, tuple[int, float]]  # by node: a bundle's axis, and half of its width
    stirrup_bands: dict[int, float]  # by node: the width of the stirrups that meet there
    placing: Placing = field(default_factory=Placing)

    def __post_init__(self) -> None:
        self.placed, self.member = self.zones.placed, self.zones.member
        self.code, self.pulls = self.member.code, list(pulls(self.placed))
        self.free_faces = free_faces(self.member)
        self._surroundings = cache(self._measure)

    def bond(
        self, space: BarSpace, layout: BarGroup, at: Floats, direction: Floats, use: float = 1.0
    ) -> Bond:
        is_level = abs(direction[0]) > abs(direction[1])
        clearance, depth = self._surroundings(space.outline, *at.tolist())
        below = depth + layout.half_height if is_level else 0.0
        return space.bond(layout, clearance, below, min(use, 1.0))

    def _measure(self, outline: Outline, x: float, y: float) -> tuple[float, float]:
        """The distance to the nearest face, and the depth of the concrete below."""
        at = np.array([x, y])
        return float(outline.distances(at).min()), self.member.gross.reach(at, np.array([0, -1.0]))

    def balancing(self, end: End) -> list[Arm]:
        """The struts against which the bars pull, in the combination that is worst for them."""
        worst = 0 if end.member is None else int(self.placed.forces[:, end.member].argmax())
        struts = self.placed.joints[worst][end.node].struts
        return [strut for strut in struts if strut.direction @ end.direction < -0.1]

    def strength(self, layout: BarGroup) -> float:
        return layout.area * self.code.tie_stress().value

    def development(self, bond: Bond) -> Provision:
        length = self.code.development("straight", bond)
        assert length is not None
        return length

    def lap(self, space: BarSpace, bond: Bond) -> Provision:
        """Of bars at their full strength, all lapped at one section."""
        length, factor = (
            self.development(replace(bond, use=1.0, pressure=0.0)),
            self.code.lap_factor,
        )
        return replace(
            length,
            value=space.rounded_up(factor * length.value, 10 if space.step == 5 else 4),
            formula=f"{factor:g} × {length.formula}",
            substituted=f"{factor:g} × {length.substituted}",
        )


class Approach:
    """One group of bars as it arrives at one end."""

    def __init__(self, site: Site, space: BarSpace, end: End, layout: BarGroup) -> None:
        self.site, self.space, self.end, self.layout = site, space, end, layout
        self.placed, self.member, self.code = site.placed, site.member, site.code
        self.diameter, self.half = layout.size.diameter, layout.half_height
        self.left, self.offsets = left_of(end.direction), np.array(layout.offsets)
        self.use = min(abs(end.force) / site.strength(layout), 1.0)
        is_covered = shapely.intersects_xy(space.core.region, *end.at)
        # How far the bars can go on beyond the node.
        self.reach = space.core.reach(end.at, end.direction, self.half) if is_covered else 0.0
        self.reach = max(self.reach - PLAY - end.set_back, 0.0)
        bond = site.bond(space, layout, end.at, end.direction, self.use)
        self.bond = replace(bond, pressure=self._pressure())

    def _pressure(self) -> float:
        """Of a support beside the bars, spread over the length that may anchor them."""
        end, placed = self.end, self.placed
        if end.member is None or end.force <= 0:
            return 0.0
        pushes = []
        for combination in np.flatnonzero(placed.forces[:, end.member] > 0).tolist():
            seats = placed.joints[combination][end.node].seats
            beside = [
                s
                for s in seats
                if s.bearing.kind == "support" and abs(s.bearing.normal @ self.left) > 0.99
            ]
            if not beside:
                return 0.0
            length = max(beside[0].length, end.ahead + self.reach)
            push = beside[0].force @ beside[0].bearing.normal / (length * self.space.thickness)
            pushes.append(
                push * placed.tension[end.member] / placed.forces[combination, end.member]
            )
        return max(float(min(pushes, default=0.0)), 0.0)

    @cached_property
    def is_seated(self) -> bool:
        """Whether the node is on a plate that lies along the bars."""
        seats = (seat for joints in self.placed.joints for seat in joints[self.end.node].seats)
        return any(abs(seat.bearing.along @ self.end.direction) > 0.7 for seat in seats)

    @cached_property
    def thrust(self) -> Floats:
        """The direction in which the struts that balance the bars leave the node."""
        balancing = [s.force * s.direction for s in self.site.balancing(self.end)]
        return unit(np.sum(balancing, axis=0)) if balancing else np.zeros(2)

    @property
    def rise(self) -> float:
        """Of those struts from the bars, weighted by their forces: the lever arm."""
        struts, lengths = self.site.balancing(self.end), self.placed.lengths
        rises = [lengths[s.member] * abs(s.direction @ self.left) for s in struts]
        return float(np.average(rises, weights=[s.force for s in struts])) if struts else 0.0

    @cached_property
    def sides(self) -> tuple[int, int]:
        """To which a tail may turn, 1 being the left. Round the struts is best."""
        lean = float(self.thrust @ self.left)
        if abs(lean) < 0.2:
            lean = float(np.subtract(*self.member.concrete.chord(self.end.at, self.left)))
        return (1, -1) if lean >= 0 else (-1, 1)

    def point(self, beyond: float) -> Floats:
        return self.end.at + beyond * self.end.direction

    def stops(self, beyond: float) -> tuple[Floats, ...]:
        """The tails of layers that all end square, this far beyond the node."""
        return tuple((self.point(beyond) + np.outer(self.offsets, self.left))[:, None])

    def corners(self, beyond: float, side: int, turn: float) -> tuple[Floats, float]:
        """Where nested layers turn, the outermost `beyond` the node, and how much sooner the last.

        Every layer has the same radius, and their tails are as close as bars may be.
        """
        inward = side * self.offsets - (side * self.offsets).min()
        rank = inward / self.layout.pitch
        angle = math.radians(turn)
        back = (rank * self.space.closest(self.diameter) - inward * math.cos(angle)) / math.sin(
            angle
        )
        along = np.outer(beyond - back, self.end.direction)
        return self.end.at + along + np.outer(self.offsets, self.left), float(back.max())

    def is_crowded(self, tails: Sequence[Floats]) -> bool:
        """Whether they lie along other bars or, if the end must be compact, cross any."""
        placing = self.site.placing
        if placing.is_taken(tails, self.diameter):
            return True
        legs = [tail[0] + np.outer([0.2, 1.0], tail[-1] - tail[0]) for tail in tails]
        return self.end.is_compact and placing.crosses(legs)

    def has_cover(self, tails: Sequence[Floats], radius: float) -> bool:
        """Of the corners and of the bends. Nor may a bend pull off the cover of a notch."""
        core = self.space.inset(self.space.cover + self.diameter / 2 - PLAY).region
        if not core.covers(shapely.multilinestrings(np.array(tails))):
            return False
        pulled = []
        for tail in (tails[0], tails[-1]):
            onward = unit(tail[1] - tail[0])
            pull = unit(onward - self.end.direction)
            angle = math.radians(angle_between(self.end.direction, onward))
            to_arc = (radius + self.diameter) * (1 / math.cos(angle / 2) - 1)
            depth = to_arc + 2 * (self.member.cover + self.diameter)
            pulled.append([tail[0], tail[0] + depth * pull])
        return bool(self.member.inside.covers(shapely.multilinestrings(pulled)))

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

    def available(self, stop: float, lost: float = 0.0) -> float:
        """For development. `lost` is how far the innermost of nested hooks stops short."""
        share = self.code.share_behind_node if self.end.force > 0 else 0.0
        whole = self.end.ahead + stop - lost
        return min(whole, (stop - lost - self.end.behind) / share) if share else whole

    def shortest(self, length: float, lost: float = 0.0) -> float:
        """The nearest stop that develops this length, and passes the nodal zone if it can."""
        end, share = self.end, self.code.share_behind_node if self.end.force > 0 else 0.0
        stop = max(length + lost - end.ahead, min(end.behind, self.reach))
        return max(stop, end.behind + lost + share * length) if share else stop

    def developed(
        self, kind: Development, reach: float, lost: float = 0.0, bond: Bond | None = None
    ) -> tuple[Provision, float] | None:
        """The development length, and the best place to stop. None if there is no room for it."""
        length = self.code.development(kind, bond or self.bond)
        if length is None or reach <= 0 or reach < self.end.straight:
            return None
        if length.value > self.available(reach, lost):
            return None
        stop = max(self.shortest(length.value, lost), self.end.onward)
        if self.end.is_tip or reach - stop <= RUN_ON * self.diameter:
            return length, reach
        axis = int(np.abs(self.end.direction).argmax())
        # Its place is a round distance from the end of the member that lies behind it.
        behind = self.member.region.bounds[axis + 2 * int(self.end.direction[axis] < 0)]
        start = abs(float(self.end.at[axis]) - behind)
        rounded = self.space.rounded_up(start + stop, 5 if self.space.step == 5 else 4)
        return length, min(rounded - start, reach)
