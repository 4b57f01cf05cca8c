"""What meets at each node of a truss, in each combination."""

import itertools
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from eso.checks.model import FaceWidth
from eso.checks.parts import Cut
from eso.member.model import NEGLIGIBLE, Bearing, Member
from eso.member.outline import Outline, angle_between, unit
from extract.truss import SELF_WEIGHT, Floats, Truss

COLLINEAR = 15.0  # degrees: ties as nearly in line as this count as one
STEEP = 0.5**0.5 - 1e-9  # cosine of 45°


@dataclass(frozen=True)
class Arm:
    """A member as it leaves a node."""

    member: int
    direction: Floats
    force: float  # its size


@dataclass
class Plate:
    """A bearing, with everything that acts on it. Loads on the same plate add."""

    bearing: Bearing
    forces: dict[int, Floats] = field(default_factory=dict)  # node: (combinations, 2)

    @property
    def total(self) -> Floats:
        """(combinations, 2)"""
        return np.sum(list(self.forces.values()), axis=0)

    @cached_property
    def sizes(self) -> Floats:
        """The sum of the sizes of the forces on its nodes: (combinations,)."""
        return np.linalg.norm(list(self.forces.values()), axis=2).sum(axis=0)


@dataclass(frozen=True)
class Seat:
    """The strip of a plate that belongs to one node."""

    bearing: Bearing
    force: Floats
    length: float
    depth: float  # of the node below the face

    def room(self, direction: Floats, share: float = 1.0) -> float:
        """The width of the face of a strut that has this share of the strip."""
        return face_on(self.bearing.normal, direction, share * self.length, self.depth).width

    def sides(self, struts: list[Arm]) -> list[tuple[list[Arm], float]]:
        """The struts on each side of the plate's normal, with the side's share of the strip."""
        pressing = {
            s.member: s.force * abs(float(s.direction @ self.bearing.normal)) for s in struts
        }
        leaning = {s.member: float(s.direction @ self.bearing.along) for s in struts}
        upright_side = sum(pressing[m] * np.sign(lean) for m, lean in leaning.items()) >= 0
        groups: tuple[list[Arm], list[Arm]] = ([], [])
        for strut in struts:
            lean = leaning[strut.member]
            groups[bool(upright_side if abs(lean) < 1e-9 else lean > 0)].append(strut)
        total = sum(pressing.values()) or 1.0
        return [(g, sum(pressing[s.member] for s in g) / total) for g in groups if g]


@dataclass(frozen=True)
class Joint:
    """One node in one combination."""

    node: int
    combination: int
    struts: list[Arm]
    ties: list[Arm]
    seats: list[Seat]
    outside: Floats  # the sum of the loads and reactions on it
    near_ties: list[Arm] = field(default_factory=list)  # of nodes in the same nodal zone

    @cached_property
    def tie_directions(self) -> int:
        """0, 1, or 2 for more. A plate that pulls is a tie."""
        pulls = [unit(s.force) for s in self.seats if is_pull(s.force, s.bearing)]
        lines = [tie.direction for tie in self.ties + self.near_ties] + pulls
        pairs = itertools.combinations(lines, 2)
        return min(len(lines), 1) + any(acute(a, b) > COLLINEAR + 1e-6 for a, b in pairs)


class Surroundings(NamedTuple):
    """The concrete about a strut."""

    thickness: float
    available: float  # the width of the widest prism that fits
    gap: float  # to a face that runs alongside it; infinite if none does
    spread: float  # the width to which it can bulge


def face_on(normal: Floats, direction: Floats, length: float, depth: float) -> FaceWidth:
    """Of a strut in that direction, on a strip with that normal."""
    sine = min(abs(float(direction @ normal)), 1.0)
    return FaceWidth(float(length), math.degrees(math.asin(sine)), float(depth))


def is_seated(bearing: Bearing) -> bool:
    """Whether it is a plate on a face, whose even pressure its nodes share."""
    return bearing.is_plate and not bearing.inside and not bearing.is_section


def is_cut(bearing: Bearing) -> bool:
    """Whether concrete goes on beyond it, so that it may push at one place and pull at another."""
    return bearing.is_held_edge or bearing.is_section


def acute(a: Floats, b: Floats) -> float:
    angle = angle_between(a, b)
    return min(angle, 180 - angle)


def is_pull(force: Floats, bearing: Bearing) -> bool:
    return bool(force @ bearing.normal < -1e-6 * np.hypot(*force))


def resultant(arms: list[Arm]) -> Floats:
    return sum((arm.force * arm.direction for arm in arms), np.zeros(2))


class PlacedTruss:
    """A truss in its member."""

    def __init__(self, member: Member, truss: Truss) -> None:
        self.member, self.truss = member, truss
        self.ends: Floats = truss.nodes[truss.members]  # (members, 2, 2)
        self.lengths, self.ids = truss.lengths, truss.member_ids
        self.axes = np.array([unit(end - start) for start, end in self.ends]).reshape(-1, 2)
        self.combinations = member.case.combination_names[: len(truss.forces)]
        applied = [np.linalg.norm(part.force, axis=1) for part in truss.loads]
        self.total: Floats = np.sum([np.zeros(len(truss.forces)), *applied], axis=0)
        self.zero = NEGLIGIBLE * np.where(self.total > 0, self.total, self.total.max())
        self.forces = np.where(np.abs(truss.forces) > self.zero[:, None], truss.forces, 0.0)
        self.tension = np.maximum(self.forces.max(axis=0), 0.0)
        self.surroundings: dict[int, Surroundings] = {}  # of the struts that have been checked
        self.compression = np.maximum(-self.forces.min(axis=0), 0.0)

    @cached_property
    def clearances(self) -> Floats:
        """From each node to the nearest face."""
        return np.array([self.member.concrete.distances(at).min() for at in self.truss.nodes])

    @cached_property
    def layers(self) -> list[tuple[float, Outline]]:
        """Each thickness, from the thinnest, with the concrete that is at least so thick."""
        zones = self.member.zones
        thicker = [
            (zone.thickness, Outline(shapely.union_all([other.shape for other in zones[k:]])))
            for k, zone in enumerate(zones)
            if k
        ]
        return [(zones[0].thickness, self.member.concrete), *thicker]

    @cached_property
    def node_sections(self) -> list[tuple[float, float]]:
        """The thickness and the width of the largest section of concrete about each node."""
        found = [(self.layers[0][0], 2 * float(clearance)) for clearance in self.clearances]
        for thickness, outline in self.layers[1:]:
            for node in np.flatnonzero(shapely.intersects_xy(outline.region, *self.truss.nodes.T)):
                width = 2 * float(outline.distances(self.truss.nodes[node]).min())
                found[node] = max(found[node], (thickness, width), key=math.prod)
        return found

    @cached_property
    def span_axis(self) -> int:
        """The axis along which the member carries the greater shear: 0 for a beam."""
        outside = np.array([[joint.outside for joint in joints] for joints in self.joints])
        shears = []
        for axis in (0, 1):
            order = np.argsort(self.truss.nodes[:, axis])
            apart = np.diff(self.truss.nodes[order, axis]) > 10 * self.member.tolerance
            running = np.cumsum(outside[:, order, 1 - axis], axis=1)[:, :-1]
            shears.append(np.abs(running[:, apart]).max(initial=0.0))
        return int(shears[1] > shears[0] * (1 + 1e-9))

    def crossing(self, cut: Cut) -> tuple[NDArray[np.intp], Floats]:
        """The members that cross a cut, and the levels at which they do."""
        along, across = self.ends[..., cut.axis], self.ends[..., 1 - cut.axis]
        members = np.flatnonzero((along[:, 0] < cut.station) != (along[:, 1] < cut.station))
        along, across = along[members], across[members]
        shares = (cut.station - along[:, 0]) / (along[:, 1] - along[:, 0])
        levels = across[:, 0] + shares * (across[:, 1] - across[:, 0])
        slack = self.member.tolerance
        within = (cut.low - slack <= levels) & (levels <= cut.high + slack)
        return members[within], levels[within]

    @cached_property
    def plates(self) -> list[Plate]:
        """Every plate, loaded stretch and held stretch that carries something."""
        member, found = self.member, dict[tuple[object, ...], Plate]()
        for bearings, parts in (
            (member.loads, self.truss.loads),
            (member.supports, self.truss.reactions),
        ):
            for part in parts:
                if part.source == SELF_WEIGHT or not 0 <= part.source < len(bearings):
                    continue
                b = bearings[part.source]
                key = (
                    b.kind,
                    b.is_plate,
                    b.is_section,
                    *np.round([*b.centre, b.length, b.width], 6),
                )
                plate = found.setdefault(key, Plate(b))
                plate.forces[part.node] = plate.forces.get(part.node, 0.0) + part.force
        return list(found.values())

    @cached_property
    def joints(self) -> list[list[Joint]]:
        """By combination, then by node."""
        outside = np.zeros((len(self.forces), len(self.truss.nodes), 2))
        for part in (*self.truss.loads, *self.truss.reactions):
            outside[:, part.node] += part.force
        return [self._joints(c, outside[c]) for c in range(len(self.forces))]

    def _stubs(self, combination: int) -> NDArray[np.bool_]:
        """Struts that are shorter than they are wide, so that their two nodes are one zone."""
        code, thickness = self.member.code, self.member.thickness_at(self.ends.mean(axis=1))
        stress = code.node_stress(0, code.minimum_web(self.member.thickness)).value
        return self.lengths * thickness * stress < -self.forces[combination]

    def _joints(self, combination: int, outside: Floats) -> list[Joint]:
        joints = [Joint(n, combination, [], [], [], force) for n, force in enumerate(outside)]
        for member in np.flatnonzero(self.forces[combination]).tolist():
            force = float(self.forces[combination, member])
            for node, sign in zip(self.truss.members[member], (1, -1), strict=True):
                arms = joints[node].ties if force > 0 else joints[node].struts
                arms.append(Arm(member, sign * self.axes[member], abs(force)))
        for first, second in self.truss.members[self._stubs(combination)]:
            joints[first].near_ties.extend(joints[second].ties)
            joints[second].near_ties.extend(joints[first].ties)
        for plate in (plate for plate in self.plates if is_seated(plate.bearing)):
            bearing = plate.bearing
            for node, forces in plate.forces.items():
                size = float(np.hypot(*forces[combination]))
                if size > self.zero[combination]:
                    length = bearing.length * size / plate.sizes[combination]
                    depth = max((self.truss.nodes[node] - bearing.centre) @ bearing.normal, 0.0)
                    joints[node].seats.append(Seat(bearing, forces[combination], length, depth))
        return joints

    def scaled(self, factor: float) -> "PlacedTruss":
        """With every force multiplied. The member keeps its own loads."""
        truss = self.truss
        loads, reactions = (
            tuple(replace(part, force=factor * part.force) for part in parts)
            for parts in (truss.loads, truss.reactions)
        )
        forces = factor * truss.forces
        scaled = PlacedTruss(
            self.member, replace(truss, forces=forces, loads=loads, reactions=reactions)
        )
        scaled.surroundings = self.surroundings
        return scaled

    def leaving(self, member: int, node: int) -> Floats:
        return self.axes[member] * (1 if self.truss.members[member, 0] == node else -1)

    def node_name(self, node: int) -> str:
        return f"node {self.truss.node_ids[node]}"
