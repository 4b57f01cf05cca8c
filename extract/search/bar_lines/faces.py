"""The faces that get a bar line, and how deep that line lies."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from extract.plane import Points, cross, dot, pairs, sides_of, unit
from extract.search.draft import Draft
from extract.search.sizing import STIRRUPS, STRUT, TIE, sizing_of
from extract.search.space import LONG_FACE, SearchSpace
from extract.truss import Floats

CURVE_TOLERANCE = 0.015  # of the member's size: a curved face is followed by chords this near it
DEEPEST = 0.3  # of the concrete behind a face
# Of the depth that a wide strut needs: a pair of lines. The shorter lever arm widens the strut.
OUTER_SHARE, INNER_GROWTH = 0.55, 1.15
DEEPEST_OPPOSED = 0.36  # of the distance to a parallel face, which has a line of its own


@dataclass(frozen=True)
class Face:
    start: complex  # with the concrete on the left
    end: complex
    takes_ties: bool
    depth: float = 0.0  # of its bar line
    deepest: float = 0.0
    inner_depth: float = 0.0  # of a second line, for struts that are too wide for the first

    @property
    def direction(self) -> complex:
        return complex(unit(self.end - self.start))

    @property
    def normal(self) -> complex:
        return 1j * self.direction

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2

    @property
    def length(self) -> float:
        return abs(self.end - self.start)


def is_square(spans: Points) -> np.ndarray:
    """Whether each is level or upright."""
    return np.minimum(abs(spans.real), abs(spans.imag)) < 1e-7


def _boxes(space: SearchSpace) -> list[shapely.Polygon]:
    """The rectangle round each opening or notch that has short sloping sides, such as a duct."""
    region, boxes = space.problem.region, []
    for void in shapely.get_parts(region.convex_hull.difference(region)):
        if void.area < 1e-8:
            continue
        spans = np.diff(sides_of(void))[:, 0]
        is_hole = not void.intersects(region.exterior)
        if (~is_square(spans) & (is_hole | (abs(spans) < LONG_FACE))).sum() > (0 if is_hole else 3):
            boxes.append(shapely.box(*void.bounds))
    return boxes


def _shapes(space: SearchSpace) -> list[Face]:
    """Straight faces, the sides of the boxes round curves, and chords of the curves outside."""
    spans = np.diff(space.faces)[:, 0]
    square, long = is_square(spans), abs(spans) > LONG_FACE
    sloping_bars = space.problem.ties == "practical"
    faces = [Face(start, end, True) for start, end in space.faces[square]]
    faces.sort(key=lambda face: -round(face.length, 9))
    for box in _boxes(space):
        faces += [Face(end, start, True) for start, end in sides_of(box)]
    faces += [Face(start, end, sloping_bars) for start, end in space.faces[~square & long]]
    outline = shapely.Polygon(space.problem.region.exterior).simplify(CURVE_TOLERANCE)
    chords = sides_of(outline)
    chords = chords[~is_square(np.diff(chords)[:, 0])]
    faces += [Face(start, end, False) for start, end in chords]
    return faces


def _deepest(space: SearchSpace, face: Face, faces: list[Face]) -> float:
    places = face.start + (face.end - face.start) * np.linspace(0.1, 0.9, 5)
    behind = space.reach(places + face.normal * space.minimum_depth, face.normal)
    deepest = min(DEEPEST * (float(np.median(behind)) + space.minimum_depth), 0.19)
    for other in faces:
        stations = dot(face.direction, np.array([other.start, other.end]) - face.start)
        overlaps = stations.max() > 1e-6 and stations.min() < face.length - 1e-6
        gap = dot(face.normal, other.middle - face.middle)
        if dot(face.normal, other.normal) < -0.99 and overlaps and gap > 0:
            deepest = min(deepest, DEEPEST_OPPOSED * gap)
    return max(deepest, 1.01 * space.minimum_depth)


def faces_of(space: SearchSpace) -> list[Face]:
    """With the depths that a typical member would need."""
    faces = _shapes(space)
    typical = max((space.inset + space.minimum_depth) / 2, 1.01 * space.minimum_depth)
    deepest = [_deepest(space, face, faces) for face in faces]
    return [
        replace(face, depth=min(typical, most), deepest=most)
        for face, most in zip(faces, deepest, strict=True)
    ]


def _needs(space: SearchSpace, faces: list[Face], draft: Draft) -> Floats:
    """The depth that each face's line needs for struts, and for ties: (2, faces)."""
    sizing = sizing_of(space, draft)
    members, _, real = draft.graph.slots
    halves = sizing.halves[:, members] * real
    on_plate = (space.anchors.plate[draft.graph.anchors] > 0)[:, None]
    needs = []
    for face in faces:
        local = (draft.nodes - face.start) * face.direction.conjugate()
        beside = (local.real > -1.5 * face.depth) & (local.real < face.length + 1.5 * face.depth)
        on_line = beside & (abs(local.imag - face.depth) < 2 * space.close)
        parallel = abs(cross(face.direction, sizing.arms)) < 0.05
        struts = halves[STRUT] * (parallel | ~on_plate)
        ties = np.maximum(halves[TIE], halves[STIRRUPS] * parallel)
        needs.append([need[on_line].max(initial=0.0) for need in (struts, ties)])
    # Faces in one plane share a line.
    planes = np.array([[*pairs(np.array(f.normal)), dot(f.normal, f.start)] for f in faces])
    in_plane = abs(planes[:, None] - planes).max(axis=2) < 1e-6
    return (in_plane * np.transpose(needs)[:, None]).max(axis=2)


def deepened(
    space: SearchSpace, faces: list[Face], draft: Draft, factor: float, paired: bool
) -> list[Face]:
    """With the depths that the forces of this draft need, times a factor.

    If `paired`, wide struts get a line of their own, and the bars stay near the face.
    """
    found = []
    for face, for_struts, for_ties in zip(faces, *_needs(space, faces, draft), strict=True):
        outer = max(factor * for_ties, 1.01 * space.minimum_depth)
        inner = max(factor * for_struts, outer)
        if paired and inner > outer + 1.5 * space.close:
            outer = min(max(outer, OUTER_SHARE * inner), face.deepest)
            inner = max(min(INNER_GROWTH * inner, 1.2 * face.deepest), outer + 2.02 * space.close)
            found.append(replace(face, depth=outer, inner_depth=inner))
        else:
            found.append(replace(face, depth=min(inner, face.deepest)))
    return found
