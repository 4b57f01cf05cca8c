"""The steel that each tie of a truss can count on, found from where the tie lies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.assessment.plane import Points, cross, dot, meeting, points, side_room, sides, unit
from eso.assessment.steel import LAYER_SPREAD, TOUCHING, Piece
from eso.codes.base import Code
from eso.member.model import Bearing, Member
from extract.truss import SELF_WEIGHT, Floats, Truss

ON_AXIS = 0.01  # share of the smaller side by which the centroid of the bars may miss their tie
PARALLEL = np.sin(np.radians(3.0))
COVER = 0.05  # share of the smaller side, round a tie's bars, that is drawn as part of it
FAN = 0.75  # web steel counts over this middle share of the run of the struts that load it
AT_EDGE = 0.05  # share of the smaller side by which a bar may stop short of an edge that it pulls
IDLE = 1e-7  # share of the largest force below which a member carries nothing

Plate = tuple[float, float, complex]
"""A node's length of plate, its depth below that, and the normal into the concrete."""


@dataclass(frozen=True)
class Bars:
    """What the bars on a tie give at its weakest section."""

    force: float = 0.0
    area: float = 0.0  # of the bars there, or of the part of them that is centred on the tie
    yield_force: float = 0.0  # of that area: more than `force` if bond governs
    width: float = 0.0  # twice the distance to the nearest face beside it, or less
    numbers: tuple[int, ...] = ()  # positions among the case's bars


def plate_inset(way: complex, plates: list[Plate]) -> float:
    """From a node to the edge of its plate, along a tie; zero if it has no plate."""
    return max((length / 2 * abs(cross(way, normal)) for length, _, normal in plates), default=0.0)


def bond_inset(code: Code, way: complex, ways: Points, pulls: Floats, plates: list[Plate]) -> float:
    """From a node to where a tie must be developed: in most codes, its extended nodal zone's end.

    The tie leaves along `way`, and all the node's members along `ways`.
    """
    leaning = (pulls < 0) & (dot(way, ways) > 0) & (np.abs(cross(way, ways)) > 0.2)
    if code.anchors_from_plate or not plates or not leaning.any():
        return plate_inset(way, plates)
    strut = ways[leaning][pulls[leaning].argmin()]
    rooms = (
        length * abs(dot(n, strut)) + 2 * depth * abs(cross(n, strut))
        for length, depth, n in plates
    )
    return float(max(rooms) / 2 / abs(cross(way, strut)))


class Ties:
    """The ties of a truss under its first combination. None of this depends on the load factor."""

    def __init__(self, member: Member, truss: Truss, pieces: tuple[Piece, ...]) -> None:
        self.member, self.truss, self.pieces = member, truss, pieces
        self.case, self.code = member.case, member.code
        self.size = member.size
        self.pulls = np.where(
            np.abs(truss.forces[0]) > IDLE * np.abs(truss.forces).max(), truss.forces[0], 0.0
        )
        self.members: list[int] = np.flatnonzero(self.pulls > 0).tolist()
        self.starts, self.ends = points(truss.nodes)[truss.members].T
        self.ways, self.lengths = unit(self.ends - self.starts), truss.lengths
        self.rooms = side_room(self.starts, self.ends, sides(member.region))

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
        ahead = bond_inset(self.code, way, ways, self.pulls[members], plates)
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

    def bars(self, tie: int, transverse: bool = False) -> Bars:
        start, way, tolerance = self.starts[tie], self.ways[tie], TOUCHING * self.size
        reach = max(min(self.rooms[tie], LAYER_SPREAD * self.size), ON_AXIS * self.size)
        pieces = [p for p in self.pieces if abs(cross(way, p.way)) < PARALLEL]
        if not pieces:
            return Bars()
        stations = self._stations(tie, pieces)
        at = start + way * stations

        shares, offsets = np.zeros((2, len(pieces), len(stations)))
        for k, piece in enumerate(pieces):
            along = dot(piece.way, at - piece.start)
            on_bar = piece.start + piece.way * along
            offsets[k] = cross(way, on_bar - start)
            present = np.abs(along - piece.length / 2) <= piece.length / 2 + tolerance
            present &= np.abs(offsets[k]) <= reach
            if present.any():
                own = present & self._nearest(tie, piece, on_bar)
                shares[k] = own * self._bond(tie, piece, stations)
        stresses = [min(p.stress, p.transverse_stress) if transverse else p.stress for p in pieces]
        strengths = np.array([piece.area for piece in pieces]) * stresses
        forces = strengths[:, None] * shares
        used = np.array(
            [_centred(f, e, ON_AXIS * self.size) for f, e in zip(forces.T, offsets.T, strict=True)]
        )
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

    def _rivals(self, tie: int) -> np.ndarray:
        """The ties, this one among them, that could run along one of its bars."""
        others = np.union1d(self.members, [tie])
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
        """Of web steel: in the concrete, no wider than long, and within the fans of its struts."""
        widths = [2 * self.rooms[tie], self.lengths[tie]]
        for node in self.truss.members[tie]:
            members, ways = self._leaving(node)
            turns = ways / ways[members == tie][0]
            fans = (self.pulls[members] < 0) & (turns.real > 0.1)
            widths += list(2 * FAN * (self.lengths[members] * np.abs(turns.imag))[fans])
        return float(min(widths))

    def bands(self, needs: dict[int, float]) -> dict[int, float]:
        """The band that each web tie may have. Neighbours share in proportion to their needs."""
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
                    bands[tie] = min(bands[tie], 2 * gap * need / (need + needs[other]))
        return bands


def _centred(forces: Floats, offsets: Floats, tolerance: float) -> Floats:
    """The share of each bar that can be used while their resultant stays on the tie."""
    used = np.ones(len(forces))
    arms = offsets * np.sign(forces @ offsets) - tolerance
    for k in np.argsort(-arms):
        excess = (used * forces) @ arms
        if excess > 0 and forces[k] * arms[k] > 0:
            used[k] = max(1 - excess / (forces[k] * arms[k]), 0.0)
    return used
