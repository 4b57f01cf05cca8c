"""The stresses on the bearings and on every face of every node."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.faces import (
    Bands,
    FaceSection,
    back_section,
    end_section,
    length_about,
    seat_section,
    seat_thickness,
)
from eso.checks.joints import Arm, Joint, PlacedTruss, Plate, Seat, is_cut, resultant
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.struts import Prism, weaker
from eso.codes.base import NodeFace, Provision, WebSteel
from eso.member.outline import unit
from extract.truss import Floats

KINDS = ("CCC", "CCT", "CTT")
NECK = "width of the concrete between the plate and the node"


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
        return self.stress.value * self.section.area + self.steel

    @property
    def kind(self) -> CheckKind:
        if self.topic is None:
            return CheckKind.BEARING
        return CheckKind.STRUT if self.topic is Topic.STRUT_END else CheckKind.NODE

    def check(self, placed: PlacedTruss) -> Check:
        member, section, node = placed.member, self.section, self.joint.node
        confined = section.confinement > 1
        width = member.length(section.width)
        if face := section.face:
            width = (
                f"({member.length(face.plate)} × sin {face.angle:.1f}° + "
                f"2 × {member.length(face.depth)} × cos {face.angle:.1f}°)"
            )
        needed = (self.force - self.steel) / (
            self.stress.value * section.confinement * section.thickness
        )
        remedy = "move the node further from the face"
        if self.kind is CheckKind.BEARING:
            remedy = "use a larger bearing"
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
            face=section.face,
        )


class Nodes:
    def __init__(self, placed: PlacedTruss, web: WebSteel, bands: Bands | None = None) -> None:
        self.placed, self.member, self.bands = placed, placed.member, bands or {}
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

    def _bearing(self, plate: Plate, joints: list[Joint]) -> Iterator[Pressure]:
        bearing, combination = plate.bearing, joints[0].combination
        zero = self.placed.zero[combination]
        loaded = [joints[n] for n, f in plate.forces.items() if np.hypot(*f[combination]) > zero]
        if not loaded:
            return
        if is_cut(bearing):
            yield from self._compression_block(plate, loaded)
            return
        joint = max(loaded, key=lambda joint: joint.tie_directions)
        words = "length of the plate" if bearing.is_plate else "length of the stretch"
        section = FaceSection(bearing.length, bearing.width, words, None, bearing.confinement)
        force, stress = self._peak_force(plate, combination), self.stress(joint, "bearing")
        yield Pressure(None, bearing.subject, "bearing", joint, force, stress, section)

    def _compression_block(self, plate: Plate, loaded: list[Joint]) -> Iterator[Pressure]:
        """On a held edge or a cut section: each push, and all of them about their resultant."""
        bearing, combination = plate.bearing, loaded[0].combination
        pushes = {j.node: float(plate.forces[j.node][combination] @ bearing.normal) for j in loaded}
        pushed = [joint for joint in loaded if pushes[joint.node] > self.placed.zero[combination]]
        if not pushed:
            return
        places = self.placed.truss.nodes[[joint.node for joint in pushed]]
        forces = [pushes[joint.node] for joint in pushed]
        joint = max(pushed, key=lambda joint: pushes[joint.node])
        length = length_about(bearing, np.average(places, axis=0, weights=forces))
        block = FaceSection(length, bearing.width, "length that is centred on the compression")
        stress = self.stress(joint, "bearing")
        yield Pressure(None, bearing.subject, "bearing", joint, sum(forces), stress, block)
        for joint, place, force in zip(pushed, places, forces, strict=True):
            own = FaceSection(length_about(bearing, place), bearing.width, "length about the node")
            name, title = self.placed.node_name(joint.node), f"face on {bearing.subject}"
            stress = self.stress(joint, "bearing")
            yield Pressure(Topic.EDGE_FACE, name, title, joint, force, stress, own)

    def _peak_force(self, plate: Plate, combination: int) -> float:
        """The force on a plate, were it all as hard pressed as where other plates overlap it.

        Pressures add as vectors, so friction on a bearing does not add to its reaction.
        """
        here, own = plate.bearing, plate.total[combination]
        others = []
        for other in self.placed.plates:
            there = other.bearing
            level = abs((there.centre - here.centre) @ here.normal) < 1e-3 * self.member.size
            if other is not plate and level and there.normal @ here.normal > 0.99 and there.length:
                ends = np.sort((there.ends - here.centre) @ here.along)
                others.append((ends, other.total[combination] * here.length / there.length))
        forces = [own]
        for start in [-here.length / 2, *(end for ends, _ in others for end in ends)]:
            at = start + 10 * self.member.tolerance
            if abs(at) < here.length / 2:
                forces.append(sum((f for ends, f in others if ends[0] < at < ends[1]), own))
        return float(np.hypot(*np.transpose(forces)).max())

    def _faces(self, joint: Joint, prisms: dict[tuple[int, int], Prism]) -> Iterator[Pressure]:
        placed = self.placed
        name, stress = placed.node_name(joint.node), self.stress(joint, "strut")
        for seat in joint.seats:
            yield from self._seat_faces(joint, seat, prisms)
            yield from self._neck(joint, seat)
        for strut in [] if joint.seats else joint.struts:
            subject, title = f"strut {placed.ids[strut.member]}", f"end at {name}"
            section = end_section(placed, joint, strut, self.bands)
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
        # A zone of stirrups is anchored bar by bar, and a tie through a cut runs on beyond it.
        concentrated = [tie for tie in joint.ties if tie.member not in self.bands]
        through = resultant(concentrated) + self._pull_through_cuts(joint)
        anchored = min(float(np.hypot(*force)) for force in (through, resultant(concentrated)))
        if anchored > placed.zero[joint.combination]:
            stress = self.stress(joint, "back")
            section = back_section(placed, joint, unit(resultant(concentrated)))
            yield Pressure(Topic.BACK_FACE, name, "back face", joint, anchored, stress, section)

    def _pull_through_cuts(self, joint: Joint) -> Floats:
        pull = np.zeros(2)
        for plate in self.placed.plates:
            if is_cut(plate.bearing) and not plate.bearing.inside and joint.node in plate.forces:
                normal = plate.bearing.normal
                pull += min(plate.forces[joint.node][joint.combination] @ normal, 0.0) * normal
        return pull

    def _neck(self, joint: Joint, seat: Seat) -> Iterator[Pressure]:
        """An opening or a sloping face may cut into the concrete between a plate and its node."""
        member, bearing, at = self.member, seat.bearing, self.placed.truss.nodes[joint.node]
        push = float(seat.force @ bearing.normal)
        if push <= 0 or seat.depth <= member.tolerance:
            return
        start = at - (seat.depth - min(seat.depth / 2, member.cover)) * bearing.normal
        width = 2 * member.concrete.half_room(start, at)
        if width < seat.length * (1 - 1e-6):
            thickness, confinement = seat_thickness(self.placed, joint, seat)
            section = FaceSection(width, thickness, NECK, None, confinement)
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
                    seat_section(self.placed, joint, seat, strut.direction, share),
                    (strut.member,),
                    prism.steel,
                )
            if len(struts) > 1 or own[0].steel:
                force = resultant(struts)
                section = seat_section(self.placed, joint, seat, unit(force), share)
                members = tuple(strut.member for strut in struts)
                title = "face of " + " + ".join(self.placed.ids[member] for member in members)
                yield Pressure(
                    Topic.STRUT_FACE, name, title, joint, np.hypot(*force), stress, section, members
                )
        if len(sides) == 2:
            at = self.placed.truss.nodes[joint.node]
            height = np.outer([-1, 1], seat.depth * seat.bearing.normal)
            thickness = self.member.minimum_thickness(shapely.linestrings(at + height))
            section = FaceSection(2 * seat.depth, thickness, "twice the node's depth")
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


def crossing_thrust(seat: Seat, sides: list[tuple[list[Arm], float]]) -> float:
    """The compression that passes from the struts on one side of a plate to the others."""
    return min(abs(float(resultant(struts) @ seat.bearing.along)) for struts, _ in sides)
