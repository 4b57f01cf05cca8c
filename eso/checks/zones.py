"""Nodal zones as polygons, and how far each reaches along the ties that it anchors.

At a plate, a zone is a triangle on the plate, up to twice as high as the node is deep, and is split
where struts arrive from both sides. Elsewhere it is hydrostatic: each face is square to its force
and as long as the node's design stress needs.
"""

import itertools
from dataclasses import replace
from typing import Literal, cast

import numpy as np
import shapely

from eso.checks.concrete import ConcreteChecks
from eso.checks.joints import COLLINEAR, Arm, Joint, Seat, resultant
from eso.checks.model import Face, NodalZone
from eso.checks.nodes import KINDS, crossing_thrust
from eso.member.outline import angle_between, cross, left_of, unit
from extract.truss import Floats

FaceKind = Literal["bearing", "strut", "back", "inner"]
Shape = tuple[Floats, list[Face], list[Floats]]  # outline, faces, parts

UPRIGHT = 0.05  # sine of the lean below which a strut stands square on its plate


class Zones:
    def __init__(self, concrete: ConcreteChecks) -> None:
        self.nodes, self.placed, self.member = (
            concrete.nodes,
            concrete.nodes.placed,
            concrete.nodes.member,
        )
        self.widths = {strut.member: strut.width for strut in concrete.struts}
        self.shapes: dict[int, tuple[Joint, Shape]] = {}
        for joints in zip(*self.placed.joints, strict=True):
            joint = max(joints, key=lambda j: sum(arm.force for arm in j.struts + j.ties))
            if joint.struts or joint.ties:
                seated = joint.seats and joint.struts and joint.seats[0].depth > 0
                self.shapes[joint.node] = (
                    joint,
                    self._seated(joint) if seated else self._free(joint),
                )

    def _thickness(self, joint: Joint) -> float:
        return self.placed.node_sections[joint.node][0]

    def _face(
        self, joint: Joint, kind: FaceKind, ends: list[Floats], force: float, arms: list[Arm]
    ) -> Face:
        area = float(np.hypot(*(ends[1] - ends[0]))) * self._thickness(joint)
        members = tuple(arm.member for arm in arms)
        return Face(kind, np.array(ends), float(force), force / area if area else 0.0, members)

    def _trimmed_seat(self, joint: Joint) -> Seat:
        """A node far from its plate is no higher than its forces need, with cover on both sides.

        A higher zone would reach further along the ties, and flatter their anchorage.
        """
        seat = joint.seats[0]
        strength = self.nodes.stress(joint, "strut").value * self._thickness(joint)
        halves = [0.0]
        for struts, share in seat.sides(joint.struts):
            thrust = abs(float(resultant(struts) @ seat.bearing.along))
            halves.append(thrust / strength / 2 + self.member.cover)
            for strut in struts:
                on_plate = replace(seat, depth=0.0).room(strut.direction, share)
                cosine = max(abs(float(strut.direction @ seat.bearing.along)), 1e-9)
                halves.append((self.widths[strut.member] - on_plate) / cosine / 2)
        return replace(seat, depth=min(seat.depth, max(halves)))

    def _seated(self, joint: Joint) -> Shape:
        seat, at = self._trimmed_seat(joint), self.placed.truss.nodes[joint.node]
        half = seat.bearing.along * seat.length / 2
        foot = at - joint.seats[0].depth * seat.bearing.normal
        base = at - seat.depth * seat.bearing.normal
        top, faces, parts = self._wedge(joint, seat, base - half, base + half)
        bearing = self._face(
            joint, "bearing", [foot - half, foot + half], np.hypot(*seat.force), []
        )
        plinth = [foot - half, foot + half] if seat.depth < joint.seats[0].depth else []
        return np.array([base - half, *plinth, base + half, *top]), [bearing, *faces], parts

    def _wedge(self, joint: Joint, seat: Seat, first: Floats, last: Floats) -> Shape:
        """The upper corners, the faces and the parts of a zone whose base has these ends."""
        along, up = seat.bearing.along, 2 * seat.depth * seat.bearing.normal
        sides = seat.sides(joint.struts)
        forces = [resultant(struts) for struts, _ in sides]
        if len(sides) == 2:
            split = first + along * seat.length * sides[0][1]
            faces = [
                self._face(joint, "strut", [corner, split + up], np.hypot(*force), struts)
                for corner, (struts, _), force in zip((first, last), sides, forces, strict=True)
            ]
            faces.append(
                self._face(joint, "inner", [split, split + up], crossing_thrust(seat, sides), [])
            )
            parts = [np.array([first, split, split + up]), np.array([split, last, split + up])]
            return np.array([split + up]), faces, parts
        size, lean = float(np.hypot(*forces[0])), float(unit(forces[0]) @ along)
        if abs(lean) < UPRIGHT:
            top = [last + up, first + up]
            return np.array(top), [self._face(joint, "strut", top, size, joint.struts)], []
        front, back = (last, first) if lean > 0 else (first, last)
        faces = [
            self._face(joint, "strut", [front, back + up], size, joint.struts),
            self._face(joint, "back", [back, back + up], abs(lean) * size, joint.ties),
        ]
        return np.array([back + up]), faces, []

    def _free(self, joint: Joint) -> Shape:
        at, zero = self.placed.truss.nodes[joint.node], self.placed.zero[joint.combination]
        strength = self.nodes.stress(joint, "strut").value * self._thickness(joint)
        # Each force pushes on the zone: a tie does so from behind.
        pushes: list[tuple[FaceKind, Floats, list[Arm]]] = [("bearing", joint.outside, [])]
        pushes += [("strut", -resultant([strut]), [strut]) for strut in joint.struts]
        pushes += [("back", resultant(ties), ties) for ties in _through(joint.ties)]
        pushes = [push for push in pushes if np.hypot(*push[1]) > zero]
        pushes.sort(key=lambda push: np.arctan2(push[1][1], push[1][0]))
        steps = [np.zeros(2), *(left_of(-force) / strength for _, force, _ in pushes)]
        corners = np.cumsum(steps, axis=0)
        if len(pushes) < 3:
            arm = max(joint.struts + joint.ties, key=lambda arm: arm.force)
            axes = np.array([arm.direction, left_of(arm.direction)]) * arm.force / strength / 2
            if joint.seats:  # the node is on the face, and its zone lies behind that
                at = at + axes[0]
            square = at + np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) @ axes
            return square, [], []
        circle = shapely.minimum_bounding_circle(shapely.multipoints(corners))
        corners += at - np.reshape(circle.bounds, (2, 2)).mean(axis=0)
        faces = [
            self._face(joint, kind, list(ends), float(np.hypot(*force)), arms)
            for (kind, force, arms), ends in zip(pushes, itertools.pairwise(corners), strict=True)
        ]
        for corner in corners[2:-2]:
            force = strength * float(np.hypot(*(corner - corners[0])))
            faces.append(self._face(joint, "inner", [corners[0], corner], force, []))
        parts = [corners[[0, k, k + 1]] for k in range(1, len(pushes) - 1)]
        return corners[:-1], faces, parts if len(parts) > 1 else []

    def extent(self, node: int, direction: Floats) -> float:
        """How far the nodal zone reaches from its node in this direction."""
        outline = self.shapes[node][1][0]
        return max(float(((outline - self.placed.truss.nodes[node]) @ direction).max()), 0.0)

    def _end_widths(self, joint: Joint) -> list[tuple[Arm, float]]:
        if not joint.seats:
            return [(strut, self.widths[strut.member]) for strut in joint.struts]
        seat = self._trimmed_seat(joint)
        return [
            (strut, seat.room(strut.direction, share))
            for struts, share in seat.sides(joint.struts)
            for strut in struts
        ]

    def _crossings(self, joint: Joint, direction: Floats) -> list[tuple[float, float]]:
        """For each strut ahead: where a line from the node leaves it, and its cotangent."""
        return [
            (width / 2 / sine, float(strut.direction @ direction) / sine)
            for strut, width in self._end_widths(joint)
            if strut.direction @ direction >= 0
            and (sine := abs(cross(strut.direction, direction))) > 1e-6
        ]

    def ahead(self, node: int, member: int) -> float:
        """From the node to where the tie leaves the extended nodal zone, at its shortest."""
        placed, direction, found = self.placed, self.placed.leaving(member, node), []
        for joints in placed.joints:
            joint = joints[node]
            if placed.forces[joint.combination, member] <= 0:
                continue
            exits = [exit for exit, _ in self._crossings(joint, direction)]
            plates = [s.length / 2 * abs(s.bearing.along @ direction) for s in joint.seats]
            from_plate = plates and self.member.code.anchors_from_plate
            found.append(max(plates if from_plate else exits + plates, default=0.0))
        return float(min([*found, placed.lengths[member] / 2]))

    def zone(self, node: int, tie_widths: dict[int, float]) -> NodalZone:
        joint, (outline, faces, parts) = self.shapes[node]
        return NodalZone(
            node=node,
            kind=cast(Literal["CCC", "CCT", "CTT"], KINDS[joint.tie_directions]),
            combination=self.placed.combinations[joint.combination],
            limit=self.nodes.stress(joint, "strut").value,
            polygon=outline,
            faces=tuple(faces),
            parts=tuple(parts),
            extended=self._extended(joint, outline, tie_widths) if joint.ties else None,
        )

    def _extended(self, joint: Joint, outline: Floats, widths: dict[int, float]) -> Floats | None:
        at, points = self.placed.truss.nodes[joint.node], list(outline)
        for tie in joint.ties:
            half = self._trimmed_seat(joint).depth if joint.seats else widths[tie.member] / 2
            farthest = self.placed.lengths[tie.member] / 2
            for strut, width in self._end_widths(joint):
                sine, cosine = (
                    cross(tie.direction, strut.direction),
                    tie.direction @ strut.direction,
                )
                if cosine < 0 or abs(sine) < 1e-6:
                    continue
                for aside in (-half, half):
                    along = (width / 2 + aside * np.sign(sine) * cosine) / abs(sine)
                    along = np.clip(along, 0, farthest)
                    points.append(at + along * tie.direction + aside * left_of(tie.direction))
        hull = shapely.multipoints(points).convex_hull.intersection(self.member.concrete.region)
        pieces = [p for p in shapely.get_parts(hull) if p.geom_type == "Polygon" and p.area > 0]
        if not pieces:
            return None
        return shapely.get_coordinates(max(pieces, key=lambda piece: piece.area).exterior)[:-1]


def _through(ties: list[Arm]) -> list[list[Arm]]:
    """Ties in line load the node with their difference only."""
    groups: list[list[Arm]] = []
    for tie in ties:
        for group in groups:
            if len(group) == 1 and angle_between(-group[0].direction, tie.direction) <= COLLINEAR:
                group.append(tie)
                break
        else:
            groups.append([tie])
    return groups
