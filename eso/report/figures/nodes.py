"""A dimensioned sketch of each bearing node, from which the widths of its struts follow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from eso.case.model import Case
from eso.checks.model import FaceWidth
from eso.member.model import Bearing, Member
from eso.report.draw.labels import Labeller
from eso.report.draw.legend import heading, note
from eso.report.draw.lettering import NORMAL, SMALL, shortened
from eso.report.draw.palette import COMPRESSION, CONCRETE, DOTTED, INK, PALE_COMPRESSION, PAPER
from eso.report.draw.scene import (
    Floats,
    Pen,
    Scene,
    Text,
    across,
    band,
    circle,
    stacked,
    tiled,
    unit,
    wash,
)
from eso.report.figures.truss import ink_of, member_pen
from eso.report.figures.view import rings
from eso.report.sized import SizedTruss, kinds

COLUMNS = 2
HEIGHT = 110.0  # pt, the maximum of the drawing
SIDE = 40.0  # pt beside it, for dimensions
PLATE = 3.5  # pt
DIMENSION = Pen(INK, 0.4)
STRUT = Pen(COMPRESSION, 0.5, fill=PALE_COMPRESSION, opacity=0.3)
ZONE = Pen(INK, 0.6, fill="#8d949c", opacity=0.55)
BOX = Pen(INK, 0.5, DOTTED)
MAX_DIMENSIONED = 3  # struts; any more have their widths only under the sketch


@dataclass(frozen=True)
class _StrutFace:
    name: str
    direction: Floats  # from the node
    face: FaceWidth


def _leaving(sized: SizedTruss, member: int, node: int) -> Floats:
    truss = sized.truss
    return unit(truss.nodes[truss.members[member].sum() - node] - truss.nodes[node])


def _faces(sized: SizedTruss, node: int) -> list[_StrutFace]:
    """Each strut's face, in the check that uses it most."""
    checks = [check for check in sized.of_node(node) if check.face is not None]
    worst = {c.members: c for c in sorted(checks, key=lambda check: check.utilisation)}
    return [
        _StrutFace(sized.truss.member_ids[members[0]], _leaving(sized, members[0], node), c.face)
        for members, c in sorted(worst.items())
        if c.face is not None and len(members) == 1
    ]


class _NodeSketch:
    def __init__(
        self, member: Member, bearing: Bearing, at: Floats, faces: list[_StrutFace], width: float
    ) -> None:
        self.member, self.bearing, self.node, self.faces = member, bearing, at, faces
        self.depth = float((at - bearing.centre) @ bearing.normal)
        self.length = bearing.length if bearing.is_plate else max(f.face.plate for f in faces)
        foot = bearing.centre if bearing.is_plate else at - self.depth * bearing.normal
        self.plate = foot + np.outer([-0.5, 0.5], bearing.along * self.length)
        self.reach = 0.75 * float(np.hypot(self.length, 2 * max(f.face.depth for f in faces)))
        self.boxes = [self._box(strut) for strut in faces]
        self.prisms = [self._prism(f, box) for f, box in zip(faces, self.boxes, strict=True)]
        points = np.vstack([self.plate, *self.prisms, *self.boxes])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        size = np.maximum(self.high - self.low, 1e-9)
        self.scale = float(min((width - 2 * SIDE) / size[0], HEIGHT / size[1]))
        self.scene = Scene(width)
        self.labels = Labeller(self.scene, 1.0, width - 1.0)
        self._texts: list[tuple[Text, Floats]] = []

    def _box(self, strut: _StrutFace) -> Floats:
        """The rectangle lb × 2 d about the node, whose diagonal is the strut's face."""
        reach = self.bearing.normal * max(strut.face.depth, 1e-6)
        return band(self.node - reach, self.node + reach, strut.face.plate)

    def _prism(self, strut: _StrutFace, box: Floats) -> Floats:
        """From the two corners of the box that are furthest from the strut's axis."""
        side = across(strut.direction)
        first, last = box[np.argsort((box - self.node) @ side, kind="stable")[[-1, 0]]]
        end, half = self.node + self.reach * strut.direction, side * strut.face.width / 2
        return np.array([first, end + half, end - half, last])

    def at(self, points: ArrayLike) -> Floats:
        middle = (self.low + self.high) / 2
        return (np.asarray(points) - middle) * (self.scale, -self.scale) + (self.scene.width / 2, 0)

    def draw_concrete(self) -> None:
        margin = 6 / self.scale
        box = shapely.box(*(self.low - margin), *(self.high + margin))
        self.scene.area(map(self.at, rings(self.member.region & box)), wash(CONCRETE))
        faces = shapely.get_parts(self.member.region.boundary & box)
        lines = [self.at(shapely.get_coordinates(face)) for face in faces if face.length]
        self.scene.lines(lines, Pen(INK, 0.7))
        self.labels.avoid(lines)
        behind = self.plate[::-1] - self.bearing.normal * PLATE / self.scale
        self.scene.area([self.at([*self.plate, *behind])], wash(INK))
        self.labels.forbid(self.at([*self.plate, *behind]))

    def draw_members(self, zone: Floats | None, ties: Sequence[Floats]) -> None:
        for prism in self.prisms:
            self.scene.area([self.at(prism)], STRUT)
        if zone is not None and len(zone) > 2:
            box = shapely.box(*self.low, *self.high)
            inside = shapely.make_valid(shapely.Polygon(zone)) & box
            self.scene.area(map(self.at, rings(inside)), ZONE)
        self.scene.area(map(self.at, self.boxes), BOX)
        box = shapely.box(*self.low, *self.high)
        for kind, directions in (("strut", [f.direction for f in self.faces]), ("tie", ties)):
            rays = [shapely.LineString([self.node, self.node + self.reach * d]) for d in directions]
            lines = [self.at(shapely.get_coordinates(ray & box)) for ray in rays]
            lines = [line for line in lines if len(line) > 1]
            self.scene.lines(lines, member_pen(kind, 0.75))
            self.labels.avoid(lines)
        self.scene.area([circle(self.at(self.node), 1.6)], Pen(INK, 0.5, fill=PAPER))

    def _dimension(self, ends: Floats, aside: Floats, words: str) -> None:
        """Between two points in mm, moved aside by a vector whose length is in points."""
        feet, line = self.at(ends), self.at(ends + aside / self.scale)
        along = unit(line[1] - line[0])
        tick = (along + across(along)) * 1.3
        ticks, extensions = np.stack([line - tick, line + tick], 1), np.stack([feet, line], 1)
        self.scene.lines([line, *ticks, *extensions], DIMENSION)
        self.labels.avoid([line])
        self._texts.append((Text(0, 0, words, size=SMALL), line))

    def _figure(self, length: float) -> str:
        return self.member.length(length).partition(" ")[0]

    def dimension(self) -> None:
        normal, along = self.bearing.normal, self.bearing.along
        self._dimension(self.plate, -normal * (PLATE + 11), self._figure(self.length))
        if self.depth * self.scale > 0.5:
            side = -1 if sum(f.direction @ along for f in self.faces) >= 0 else 1
            edge = self.plate[int(side > 0)]
            ends = np.array([edge, edge + normal * self.depth])
            clear = max(float(((np.vstack(self.prisms) - edge) @ along * side).max()), 0.0)
            aside = side * along * (clear * self.scale + (22 if clear else 12))
            self._dimension(ends, aside, f"d = {self._figure(self.depth)}")
            self.scene.line(self.at([self.node, ends[1]]), Pen(INK, 0.25))
        for strut, prism in list(zip(self.faces, self.prisms, strict=True))[:MAX_DIMENSIONED]:
            self._dimension(
                prism[1:3], strut.direction * 3, f"w = {self._figure(strut.face.width)}"
            )
        for text, line in self._texts:
            self.labels.beside_line(text, line[0], line[1], 1.5)
        for strut in self.faces[:MAX_DIMENSIONED]:
            axis = self.at([self.node, self.node + self.reach * strut.direction])
            words = f"{shortened(strut.name, 40, SMALL)}, {strut.face.angle:.1f}°"
            self.labels.beside_line(
                Text(0, 0, words, size=SMALL, colour=ink_of("strut")), axis[0], axis[1], 1.5
            )

    def derivations(self) -> Iterator[str]:
        for strut in self.faces:
            face, angle = strut.face, f"{strut.face.angle:.1f}°"
            yield (
                f"{strut.name}: w = {self._figure(face.plate)} sin {angle} + "
                f"2 × {self._figure(face.depth)} cos {angle} = {self.member.length(face.width)}"
            )


def _bearing_of(member: Member, sized: SizedTruss, node: int) -> Bearing | None:
    """That on which the widths of the node's struts depend, if there is one."""
    truss = sized.truss
    bearings = [member.supports[part.source] for part in truss.reactions if part.node == node]
    bearings += [member.loads[p.source] for p in truss.loads if p.node == node and p.source >= 0]
    faces = _faces(sized, node)
    if not (bearings and faces):
        return None
    at, depth = truss.nodes[node], faces[0].face.depth
    return min(bearings, key=lambda b: (abs((at - b.centre) @ b.normal - depth), -b.length))


def _sketch(member: Member, sized: SizedTruss, node: int, bearing: Bearing, width: float) -> Scene:
    truss, at, faces = sized.truss, sized.truss.nodes[node], _faces(sized, node)
    sketch = _NodeSketch(member, bearing, at, faces, width)
    sketch.draw_concrete()
    zone = next((z for z in sized.design.zones if z.node == node), None) if sized.design else None
    ties = [
        _leaving(sized, m, node)
        for m, kind in enumerate(kinds(truss.forces))
        if "tie" in kind and node in truss.members[m]
    ]
    sketch.draw_members(zone.polygon if zone else None, ties)
    sketch.dimension()
    title = f"Node {truss.node_ids[node]}{f' ({zone.kind})' if zone else ''}, {bearing.subject}"
    lines = [note(line, width, INK) for line in sketch.derivations()]
    return stacked([heading(title, width, NORMAL), sketch.scene.trimmed(), *lines], 0.5)


def node_sketches(case: Case, sized: SizedTruss, width: float) -> list[Scene]:
    """Of each node on a plate, and of the most used one on each other bearing.

    They are in rows, so that a page can break between them.
    """
    member = Member(case)
    shown: dict[int, Bearing] = {}
    nodes = range(len(sized.truss.nodes))
    for node in sorted(nodes, key=lambda n: -round(sized.utilisation(sized.of_node(n)), 6)):
        bearing = _bearing_of(member, sized, node)
        if bearing and (bearing.is_plate or not any(bearing is other for other in shown.values())):
            shown[node] = bearing
    each = [_sketch(member, sized, n, shown[n], width / COLUMNS) for n in sorted(shown)]
    return [tiled(each[i : i + COLUMNS], COLUMNS, width) for i in range(0, len(each), COLUMNS)]
