"""The steel that each tie of a truss can count on, found from where the tie lies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.assessment.steel import BEND_IN_NODE, LAYER_SPREAD, Piece
from eso.checks.joints import PlacedTruss
from eso.member.model import Bearing, Member
from eso.reinforcement.main_bars import OFF_AXIS
from eso.reinforcement.web_ties import FEWEST_SETS, OFF_CENTRE, fan_of
from extract.given_steel import FAN, FAN_COSINE, TOUCHING, Plate, bond_inset, plate_inset
from extract.plane import (
    Points,
    cross,
    dot,
    meeting,
    pairs,
    points,
    ray_lengths,
    side_room,
    sides_of,
    unit,
)
from extract.truss import SELF_WEIGHT, Floats, Truss

ON_AXIS = 0.01  # share of the smaller side by which the centroid of the bars may miss their tie
PARALLEL = np.sin(np.radians(3.0))
COVER = 0.05  # share of the smaller side, round a tie's bars, that is drawn as part of it
AT_EDGE = 0.05  # share of the smaller side by which a bar may stop short of an edge that it pulls
IDLE = 1e-7  # share of the largest force below which a member carries nothing


@dataclass(frozen=True)
class Bars:
    """What the bars on a tie give at its weakest section."""

    force: float = 0.0
    area: float = 0.0  # of the bars there, or of the part of them that is centred on the tie
    yield_force: float = 0.0  # of that area: more than `force` if bond governs
    width: float = 0.0  # twice the distance to the nearest face beside it, or less
    numbers: tuple[int, ...] = ()  # positions among the case's bars


class Ties:
    """The ties of a truss under its first combination. None of this depends on the load factor."""

    def __init__(self, member: Member, truss: Truss, pieces: tuple[Piece, ...]) -> None:
        self.member, self.truss, self.pieces = member, truss, pieces
        self.claimants = np.arange(len(truss.members))  # the ties that keep bars from others
        self.case, self.code = member.case, member.code
        self.size = member.size
        self.pulls = np.where(
            np.abs(truss.forces[0]) > IDLE * np.abs(truss.forces).max(), truss.forces[0], 0.0
        )
        self.members: list[int] = np.flatnonzero(self.pulls > 0).tolist()
        self.starts, self.ends = points(truss.nodes)[truss.members].T
        self.ways, self.lengths = unit(self.ends - self.starts), truss.lengths
        self.rooms = side_room(self.starts, self.ends, sides_of(member.region))
        self.on_axis = max(ON_AXIS * self.size, min(OFF_CENTRE, 2 * ON_AXIS * self.size))
        clearances = shapely.distance(member.region.boundary, shapely.points(truss.nodes))
        self._zones = np.minimum(1.5 * clearances, BEND_IN_NODE * self.size)
        self._placed = PlacedTruss(member, truss)
        self._widest = {tie: self._widest_band(tie) for tie in self.members}
        # A tie that can use none of the bars beside it leaves them to its neighbours.
        if any(len(self._rivals(tie)) > 1 for tie in self.members):
            self.claimants = np.array([tie for tie in self.members if self.bars(tie).force], int)

    def _leaving(self, node: int) -> tuple[np.ndarray, Points]:
        members, ends = np.nonzero(self.truss.members == node)
        return members, self.ways[members] * (1 - 2 * ends)

    def _plates(self, node: int) -> list[Plate]:
        plates = []
        for parts, bearings in (
            (self.truss.loads, self.member.loads),
            (self.truss.reactions, self.member.supports),
        ):
            for part in (
                p for p in parts if p.node == node and p.source != SELF_WEIGHT and p.force.any()
            ):
                bearing = bearings[part.source]
                if bearing.is_plate and not bearing.inside:
                    whole = sum(np.hypot(*p.force[0]) for p in parts if p.source == part.source)
                    normal = points(bearing.normal)
                    depth = dot(normal, points(self.truss.nodes[node]) - points(bearing.centre))
                    plates.append(
                        (bearing.length * np.hypot(*part.force[0]) / whole, depth, normal)
                    )
        return plates

    def _insets(self, tie: int, node: int) -> tuple[float, float]:
        """From the node to where the tie must be developed, and back to the end of its zone."""
        (members, ways), plates = self._leaving(node), self._plates(node)
        way = ways[members == tie][0]
        ahead = bond_inset(self.code.anchors_from_plate, way, ways, self.pulls[members], plates)
        return min(ahead, self.lengths[tie] / 2), plate_inset(way, plates)

    def _to_edge(self, tie: int, node: int) -> float:
        """How far behind the node the bars must go, to take its pull to a held edge or a cut."""
        members, ways = self._leaving(node)
        back, at = -ways[members == tie][0], points(self.truss.nodes[node])
        for edge, force in self._on_edges(node):
            normal, (start, end) = points(edge.normal), points(edge.ends)
            gap, along = meeting(at, back, start, end - start)
            pulls = dot(normal, force) < -IDLE * np.abs(self.pulls).max()
            if pulls and gap > 0 and 0 <= along <= 1 and dot(normal, back) < -0.5:
                return max(float(gap) - AT_EDGE * self.size, 0.0)
        return 0.0

    def _on_edges(self, node: int) -> Iterator[tuple[Bearing, complex]]:
        """The node's forces from held edges, and from sections through which bars run on."""
        for part in self.truss.reactions:
            if part.node == node and (support := self.member.supports[part.source]).is_held_edge:
                yield support, points(part.force[0])
        for part in self.truss.loads:
            if part.node == node and part.source != SELF_WEIGHT:
                load = self.member.loads[part.source]
                if load.is_section and not load.inside:
                    yield load, points(part.force[0])

    def _stations(self, tie: int, pieces: list[Piece]) -> Floats:
        """Each side of every place where the steel, or another tie's claim on it, may change."""
        start, way, length = self.starts[tie], self.ways[tie], self.lengths[tie]
        step = min(1.5 * TOUCHING * self.size, length / 2)
        rivals = self._rivals(tie)
        places = [*(piece.changes for piece in pieces), self.starts[rivals], self.ends[rivals]]
        changes = dot(way, np.concatenate(places) - start)
        first, last = (self._to_edge(tie, node) for node in self.truss.members[tie])
        stations = np.concatenate([changes - step, changes + step, [-first, length + last]])
        return np.unique(stations.clip(step - first, length + last - step))

    def _bond(self, tie: int, piece: Piece, stations: Floats) -> Floats:
        """The share of its yield force that bond gives a bar at those stations of the tie."""
        if piece.anchored:
            return np.ones(len(stations))
        start, way, length = self.starts[tie], self.ways[tie], self.lengths[tie]

        def developed(along: Floats) -> Floats:
            on_piece = dot(piece.way, start + way * along - piece.start)
            return piece.developed(on_piece.clip(0, piece.length), TOUCHING * self.size)

        (first, behind), (last, beyond) = (self._insets(tie, n) for n in self.truss.members[tie])
        shares = developed(stations.clip(first, length - last))
        if part := self.code.share_behind_node:
            backs = developed(np.array([-behind, length + beyond])) / part
            shares[[0, -1]] = np.minimum(shares[[0, -1]], backs)
        return shares

    def _reaches(self, tie: int, piece: Piece, stations: Floats) -> np.ndarray:
        """Whether a bar is there at those stations. One that bends within a node reaches it.

        The inner layers of two ties that meet at a corner turn before the node's centre.
        """
        length, tolerance = self.lengths[tie], TOUCHING * self.size
        first, last = self._zones[self.truss.members[tie]].clip(max=length / 3)
        both = np.stack([stations, stations.clip(first, length - last)])
        along = dot(piece.way, self.starts[tie] + self.ways[tie] * both - piece.start)
        here, beyond_zone = np.abs(along - piece.length / 2) <= piece.length / 2 + tolerance
        bends = np.where(along[0] < 0, piece.before, piece.after) > 0
        return here | (beyond_zone & bends & (stations >= 0) & (stations <= length))

    def bars(self, tie: int, transverse: bool = False) -> Bars:
        start, way = self.starts[tie], self.ways[tie]
        reach = max(min(self.rooms[tie], LAYER_SPREAD * self.size), self.on_axis)
        if tie in self._widest and min(abs(way.real), abs(way.imag)) < PARALLEL:
            reach = max(reach, self._widest[tie] / 2)
        pieces = [p for p in self.pieces if abs(cross(way, p.way)) < PARALLEL]
        if not pieces or (self.pulls[tie] > 0 and tie not in self.claimants):
            return Bars()
        stations = self._stations(tie, pieces)
        at = start + way * stations

        shares, offsets = np.zeros((2, len(pieces), len(stations)))
        for k, piece in enumerate(pieces):
            along = dot(piece.way, at - piece.start)
            on_bar = piece.start + piece.way * along
            offsets[k] = cross(way, on_bar - start)
            present = self._reaches(tie, piece, stations) & (np.abs(offsets[k]) <= reach)
            if present.any():
                own = present & self._nearest(tie, piece, on_bar)
                shares[k] = own * self._bond(tie, piece, stations)
        stresses = [min(p.stress, p.transverse_stress) if transverse else p.stress for p in pieces]
        strengths = np.array([piece.area for piece in pieces]) * stresses
        forces = strengths[:, None] * shares
        allowed = self._allowed_offsets(tie)
        used = np.array([_centred(f, e, allowed) for f, e in zip(forces.T, offsets.T, strict=True)])
        weakest = (used * forces.T).sum(1).argmin()
        used = used[weakest] * (shares[:, weakest] > 0)
        spread = float(np.abs(offsets[used > 0, weakest]).max(initial=0.0))
        return Bars(
            force=float(used @ forces[:, weakest]),
            area=float(used @ [piece.area for piece in pieces]),
            yield_force=float(used @ strengths),
            width=2 * min(float(self.rooms[tie]), spread + COVER * self.size),
            numbers=tuple(
                sorted({piece.bar for piece, part in zip(pieces, used, strict=True) if part > 0})
            ),
        )

    def _allowed_offsets(self, tie: int) -> tuple[float, float]:
        """Of the bars' centroid, to the right and to the left.

        The bars of a chord may lie nearer to its face, which lengthens their lever arm.
        """
        middle, across = (self.starts[tie] + self.ends[tie]) / 2, 1j * self.ways[tie]
        right, left = ray_lengths(sides_of(self.member.region), middle, across * np.array([-1, 1]))
        outwards = max(self.on_axis, min(OFF_AXIS, min(right, left) / 2))
        is_chord = [
            3 * near < far and near < LAYER_SPREAD * self.size
            for near, far in ((right, left), (left, right))
        ]
        return (
            outwards if is_chord[0] else self.on_axis,
            outwards if is_chord[1] else self.on_axis,
        )

    def _rivals(self, tie: int) -> np.ndarray:
        """The ties, this one among them, that could run along one of its bars."""
        others = np.union1d(np.intersect1d(self.members, self.claimants), [tie]).astype(int)
        return others[np.abs(cross(self.ways[others], self.ways[tie])) < 2 * PARALLEL]

    def _nearest(self, tie: int, piece: Piece, on_bar: Points) -> np.ndarray:
        """Whether each point of a bar is nearer to this tie than to any other that is along it."""
        others = self._rivals(tie)
        others = others[np.abs(cross(self.ways[others], piece.way)) < PARALLEL]
        local = (on_bar[:, None] - self.starts[others]) / self.ways[others]
        margin = TOUCHING * self.size
        beside = (local.real > margin) & (local.real < self.lengths[others] - margin)
        gaps = np.where(beside | (others == tie), np.abs(local.imag).round(6), np.inf)
        return others[gaps.argmin(1)] == tie

    def thickness(self, tie: int) -> float:
        """Of the thinnest concrete that it runs through."""
        if len(self.member.zones) == 1:
            return self.member.zones[0].thickness
        ends = self.truss.nodes[self.truss.members[tie]]
        return self.member.minimum_thickness(shapely.LineString(ends))

    def web_ratio(self, tie: int) -> float:
        """Of the web steel that runs along the tie."""
        web, way = self.case.web, self.ways[tie]
        if web is None:
            return 0.0
        return web.horizontal * (abs(way.imag) < PARALLEL) + web.vertical * (
            abs(way.real) < PARALLEL
        )

    def widest_band(self, tie: int) -> float:
        return self._widest[tie]

    def _widest_band(self, tie: int) -> float:
        """Of web steel: in the concrete, no wider than long, and within the fans of its struts."""
        widths = [self.lengths[tie]]
        for node in self.truss.members[tie]:
            members, ways = self._leaving(node)
            turns = ways / ways[members == tie][0]
            fans = (self.pulls[members] < 0) & (turns.real > FAN_COSINE)
            widths += list(2 * FAN * (self.lengths[members] * np.abs(turns.imag))[fans])
        if self.case.truss:  # as in a design; the search would make the most of an average
            axis = int(abs(self.ways[tie].imag) > 0.5)
            as_designed = 2 * fan_of(self._placed, tie, axis)
            inner = np.array([self.starts[tie], self.ends[tie]]) @ [[0.95, 0.05], [0.05, 0.95]]
            room = self.member.concrete.half_room(*pairs(inner))
            return float(min(max(min(widths), as_designed), 2 * room))
        return float(min(*widths, 2 * self.rooms[tie]))

    def bands(self, needs: dict[int, float]) -> dict[int, float]:
        """The band of each web tie. Neighbours have what they need, and halve the rest."""
        bands = {}
        for tie, need in needs.items():
            bands[tie] = self.widest_band(tie)
            for other in needs.keys() - {tie}:
                ends = (
                    np.array([self.starts[other], self.ends[other]]) - self.starts[tie]
                ) / self.ways[tie]
                common = min(ends.real.max(), self.lengths[tie]) - max(ends.real.min(), 0.0)
                if (
                    common > TOUCHING * self.size
                    and abs(cross(self.ways[tie], self.ways[other])) < 0.5
                ):
                    gap = np.abs(ends.imag).min()
                    both = need + needs[other]
                    share = 2 * gap * need / both if both > 2 * gap else need + gap - both / 2
                    bands[tie] = min(bands[tie], share)
        return bands


def _centred(forces: Floats, offsets: Floats, allowed: tuple[float, float]) -> Floats:
    """The share of each bar that can be used while their resultant stays on the tie.

    `allowed` is how far it may be to the right and to the left. In a zone of many bars, it may be
    half their spacing, since they lie wherever their spacing starts.
    """
    used, moment = np.ones(len(forces)), forces @ offsets
    tolerance, places = allowed[bool(moment > 0)], np.unique(offsets[forces > 0].round(3))
    if len(places) >= FEWEST_SETS and places[0] < 0 < places[-1]:
        tolerance = max(tolerance, float(np.median(np.diff(places))) / 2)
    arms = offsets * np.sign(moment) - tolerance
    for k in np.argsort(-arms):
        excess = (used * forces) @ arms
        if excess > 0 and forces[k] * arms[k] > 0:
            used[k] = max(1 - excess / (forces[k] * arms[k]), 0.0)
    return used
