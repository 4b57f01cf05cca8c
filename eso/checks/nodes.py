"""The stresses on the bearings and on every face of every node."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from eso.checks.joints import Arm, Joint, PlacedTruss, Plate, Seat, resultant
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.struts import Prism, weaker
from eso.codes.base import NodeFace, Provision, WebSteel
from eso.member.outline import unit
from extract.truss import Floats

KINDS = ("CCC", "CCT", "CTT")
CLEAR = "twice the node's distance to the nearest face"
NECK = "width of the concrete between the plate and the node"


@dataclass(frozen=True)
class FaceSection:
    """The section of concrete that a force crosses."""

    width: float
    thickness: float
    words: str
    numbers: tuple[float, float, float] | None = None  # lb, θ and d of a face at a plate
    confinement: float = 1.0


@dataclass(frozen=True)
class Pressure:
    """A force on a face in one combination. Only the worst of each becomes a check."""

    topic: Topic | None  # None for a bearing
    subject: str
    title: str
    joint: Joint
    force: float
    stress: Provision
    section: FaceSection
    members: tuple[int, ...] = ()
    steel: float = 0.0  # the force in compression bars

    @property
    def capacity(self) -> float:
        section = self.section
        return (
            self.stress.value * section.confinement * section.thickness * section.width + self.steel
        )

    @property
    def kind(self) -> CheckKind:
        if self.topic is None:
            return CheckKind.BEARING
        return CheckKind.STRUT if self.topic is Topic.STRUT_END else CheckKind.NODE

    def check(self, placed: PlacedTruss) -> Check:
        member, section, node = placed.member, self.section, self.joint.node
        confined = section.confinement > 1
        width = member.length(section.width)
        if section.numbers:
            plate, angle, depth = section.numbers
            width = (
                f"({member.length(plate)} × sin {angle:.1f}° + "
                f"2 × {member.length(depth)} × cos {angle:.1f}°)"
            )
        needed = (self.force - self.steel) / (
            self.stress.value * section.confinement * section.thickness
        )
        remedy = "move the node further from the face"
        if self.kind is CheckKind.BEARING:
            remedy = "use a larger plate"
        elif self.topic is Topic.NECK:
            remedy = "move the plate away from the opening or the sloping face"
        elif self.joint.seats and self.members:
            remedy = f"use a longer plate, or {remedy}"
        return Check(
            subject=self.subject,
            title=f"{self.title} ({KINDS[self.joint.tie_directions]})",
            clause=self.stress.clause,
            formula=f"Fu ≤ {self.stress.formula}{' βc' * confined} t w"
            f"{' + bars' * bool(self.steel)}, w = {section.words}",
            substituted=f"{member.force(self.force)} ≤ {self.stress.substituted}"
            + f" × {section.confinement:.3g}" * confined
            + f" × {member.length(section.thickness)} × {width}"
            + f" + {member.force(self.steel)}" * bool(self.steel),
            demand=float(self.force),
            capacity=float(self.capacity),
            dimension="force",
            combination=placed.combinations[self.joint.combination],
            members=self.members,
            node=node,
            remedy=f"It needs a width of {member.length(needed)} and has "
            f"{member.length(section.width)} "
            f"at {member.place(placed.truss.nodes[node])}: {remedy}.",
            kind=self.kind,
            topic=self.topic,
            steel=self.steel,
        )


class Nodes:
    def __init__(self, placed: PlacedTruss, web: WebSteel) -> None:
        self.placed, self.member = placed, placed.member
        faces: tuple[NodeFace, ...] = ("strut", "bearing", "back")
        self.stresses = {
            face: [self.member.code.node_stress(ties, web, face) for ties in range(3)]
            for face in faces
        }

    def stress(self, joint: Joint, face: NodeFace) -> Provision:
        return self.stresses[face][joint.tie_directions]

    def worst_pressures(self, prisms: dict[tuple[int, int], Prism]) -> list[Pressure]:
        worst: dict[tuple[str, str], Pressure] = {}
        for joints in self.placed.joints:
            found = [p for plate in self.placed.plates for p in self._bearing(plate, joints)]
            found += [p for joint in joints for p in self._faces(joint, prisms)]
            for new in found:
                old = worst.setdefault((new.subject, new.title), new)
                if new.force * old.capacity > old.force * new.capacity:
                    worst[new.subject, new.title] = new
        return list(worst.values())

    def _clear(self, node: int) -> FaceSection:
        return FaceSection(2 * float(self.placed.clearances[node]), self.member.thickness, CLEAR)

    def _bearing(self, plate: Plate, joints: list[Joint]) -> Iterator[Pressure]:
        bearing, combination = plate.bearing, joints[0].combination
        zero = self.placed.zero[combination]
        loaded = [joints[n] for n, f in plate.forces.items() if np.hypot(*f[combination]) > zero]
        if not loaded:
            return
        joint = max(loaded, key=lambda joint: joint.tie_directions)
        force = plate.sizes[combination] + self._overlapping(plate, combination)
        words = "length of the plate" if bearing.is_plate else "length of the stretch"
        section = FaceSection(bearing.length, bearing.width, words, None, bearing.confinement)
        yield Pressure(
            None, bearing.subject, "bearing", joint, force, self.stress(joint, "bearing"), section
        )
        if bearing.is_plate or bearing.kind == "load":
            return
        for joint in loaded:
            push = plate.forces[joint.node][combination] @ bearing.normal
            aside = abs((self.placed.truss.nodes[joint.node] - bearing.centre) @ bearing.along)
            section = FaceSection(
                bearing.length - 2 * aside, bearing.width, "held length about the node"
            )
            section = max(section, self._clear(joint.node), key=lambda section: section.width)
            if push > zero:
                name, stress = self.placed.node_name(joint.node), self.stress(joint, "bearing")
                yield Pressure(
                    Topic.EDGE_FACE,
                    name,
                    f"face on {bearing.subject}",
                    joint,
                    push,
                    stress,
                    section,
                )

    def _overlapping(self, plate: Plate, combination: int) -> float:
        """The force that the pressure of other plates on the same concrete adds to this one."""
        here, peak = plate.bearing, 0.0
        others = []
        for other in self.placed.plates:
            there = other.bearing
            level = abs((there.centre - here.centre) @ here.normal) < 1e-3 * self.member.size
            if other is not plate and level and there.normal @ here.normal > 0.99 and there.length:
                ends = np.sort((there.ends - here.centre) @ here.along)
                others.append((ends, other.sizes[combination] / there.length))
        for start in [-here.length / 2, *(ends[0] for ends, _ in others)]:
            at = start + 10 * self.member.tolerance
            if abs(at) < here.length / 2:
                peak = max(peak, sum(p for ends, p in others if ends[0] < at < ends[1]))
        return peak * here.length

    def _faces(self, joint: Joint, prisms: dict[tuple[int, int], Prism]) -> Iterator[Pressure]:
        name, stress = self.placed.node_name(joint.node), self.stress(joint, "strut")
        for seat in joint.seats:
            yield from self._seat_faces(joint, seat, prisms)
            yield from self._neck(joint, seat)
        for strut in [] if joint.seats else joint.struts:
            subject, section = f"strut {self.placed.ids[strut.member]}", self._clear(joint.node)
            title = f"end at {name}"
            yield Pressure(
                Topic.STRUT_END,
                subject,
                title,
                joint,
                strut.force,
                stress,
                section,
                (strut.member,),
            )
        anchored = float(np.hypot(*resultant(joint.ties)))
        if anchored > self.placed.zero[joint.combination]:
            stress, section = self.stress(joint, "back"), self._clear(joint.node)
            yield Pressure(Topic.BACK_FACE, name, "back face", joint, anchored, stress, section)

    def _neck(self, joint: Joint, seat: Seat) -> Iterator[Pressure]:
        """An opening or a sloping face may cut into the concrete between a plate and its node."""
        member, bearing, at = self.member, seat.bearing, self.placed.truss.nodes[joint.node]
        push = float(seat.force @ bearing.normal)
        if push <= 0 or seat.depth <= member.tolerance:
            return
        start = at - (seat.depth - min(seat.depth / 2, member.cover)) * bearing.normal
        width = 2 * member.concrete.half_room(start, at)
        if width < seat.length * (1 - 1e-6):
            section = FaceSection(width, bearing.width, NECK, None, bearing.confinement)
            name, stress = self.placed.node_name(joint.node), self.stress(joint, "bearing")
            yield Pressure(
                Topic.NECK, name, f"neck to {bearing.subject}", joint, push, stress, section
            )

    def _seat_faces(
        self, joint: Joint, seat: Seat, prisms: dict[tuple[int, int], Prism]
    ) -> Iterator[Pressure]:
        name, stress = self.placed.node_name(joint.node), self.stress(joint, "strut")
        sides = seat.sides(joint.struts)
        for struts, share in sides:
            own = [prisms[joint.combination, strut.member] for strut in struts]
            for strut, prism in zip(struts, own, strict=True):
                yield Pressure(
                    Topic.STRUT_END,
                    f"strut {self.placed.ids[strut.member]}",
                    f"end at {name}",
                    joint,
                    strut.force,
                    weaker(prism.own, stress),
                    self.seat_section(joint, seat, strut.direction, share),
                    (strut.member,),
                    prism.steel,
                )
            if len(struts) > 1 or own[0].steel:
                force = resultant(struts)
                section = self.seat_section(joint, seat, unit(force), share)
                members = tuple(strut.member for strut in struts)
                title = "face of " + " + ".join(self.placed.ids[member] for member in members)
                yield Pressure(
                    Topic.STRUT_FACE, name, title, joint, np.hypot(*force), stress, section, members
                )
        if len(sides) == 2:
            section = FaceSection(2 * seat.depth, self.member.thickness, "twice the node's depth")
            thrust = crossing_thrust(seat, sides)
            yield Pressure(
                Topic.INNER_FACE,
                name,
                "inner face",
                joint,
                thrust,
                self.stress(joint, "back"),
                section,
            )

    def seat_section(
        self, joint: Joint, seat: Seat, direction: Floats, share: float
    ) -> FaceSection:
        """A side has its share of the plate, or as much more of it as a circle about the node."""
        bearing, sine = seat.bearing, min(abs(float(direction @ seat.bearing.normal)), 1.0)
        shared, whole = seat.room(direction, share), seat.room(direction)
        width = min(max(shared, self._clear(joint.node).width), whole)
        plate = share * seat.length + ((width - shared) / sine if width > shared else 0.0)
        numbers = (plate, float(np.degrees(np.arcsin(sine))), seat.depth)
        return FaceSection(
            width, bearing.width, "lb sin θ + 2 d cos θ", numbers, bearing.confinement
        )


def crossing_thrust(seat: Seat, sides: list[tuple[list[Arm], float]]) -> float:
    """The compression that passes from the struts on one side of a plate to the others."""
    return min(abs(float(resultant(struts) @ seat.bearing.along)) for struts, _ in sides)
