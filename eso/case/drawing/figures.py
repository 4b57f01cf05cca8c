"""The areas enclosed by lines that overlap, overshoot or meet in a T.

Each end that stops short of another line is carried on to it. The lines are then cut wherever
they cross, and shapely finds the faces between them. A piece that bounds no face must be the
overshoot of a line that does: anything else may be part of an opening, and is refused.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import substring

from eso.case.drawing.loops import EXACT, Chain, band, extent

GRID = 1e-6  # of the gap, at most: crossings are rounded to this, so that touching lines meet
OVERSHOOT = 0.5  # of the part of a line that is an edge: the furthest that it may run on
STRAIGHT = 1.02  # length over chord of an overshoot, which allows an arc of 40°


@dataclass(frozen=True)
class Figure:
    """Faces that hang together: one for a plain shape, more where lines divide it."""

    whole: shapely.Polygon
    faces: tuple[shapely.Polygon, ...]
    widest: float = 0.0  # of the gaps that were closed to make it


@dataclass(frozen=True)
class Traced:
    figures: list[Figure]
    overshoots: int
    specks: int


class NotClosed(ValueError):
    """A line ends and meets no other."""

    def __init__(self, point: Chain, nearest: float) -> None:
        super().__init__()
        self.point, self.nearest = point, nearest


class Ambiguous(ValueError):
    """Lines meet so that the member's edge could follow either."""

    def __init__(self, point: Chain, lines: int) -> None:
        super().__init__()
        self.point, self.lines = point, lines


def traced(loose: list[Chain], rings: list[Chain], drawn: list[Chain], gap: float) -> Traced:
    """The figures of loose runs and closed rings together. `drawn` has the runs' own entities."""
    lines = [shapely.LineString(chain) for chain in (*loose, *rings)]
    links, free, widest = _links(lines, len(loose), gap)
    grid = 10.0 ** math.floor(math.log10(GRID * gap))
    network = shapely.union_all([*lines, *links], grid_size=grid)
    figures = _figures(shapely.get_parts(shapely.polygonize([network])), widest, gap)

    edges = band([ring_of(face) for figure in figures for face in figure.faces], gap)
    overshoots = [piece for chain in drawn for piece in _overshoots(chain, edges, gap)]
    explained = edges.union(band(overshoots, gap))
    rest = shapely.MultiLineString(loose).difference(explained)
    strays = shapely.get_parts(shapely.line_merge(rest).buffer(gap / 2)) if rest.length else []
    for stray in strays:
        if extent(ring_of(stray)) > 2 * gap:
            raise _fault(stray, free, loose)
    return Traced(figures, len(overshoots), len(strays))


def ring_of(polygon: shapely.Polygon) -> Chain:
    return shapely.get_coordinates(polygon.exterior)


def junction(figure: Figure, gap: float) -> Ambiguous:
    """The error for a figure whose faces cannot be told apart, where most of them meet."""
    corners = np.concatenate([ring_of(face)[:-1] for face in figure.faces])
    points = shapely.points(corners)
    meeting = sum(shapely.dwithin(points, face, gap).astype(int) for face in figure.faces)
    meeting += shapely.dwithin(points, figure.whole.exterior, gap)
    return Ambiguous(corners[np.argmax(meeting)], max(int(np.max(meeting)), 3))


def _links(
    lines: list[shapely.LineString], count: int, gap: float
) -> tuple[list[shapely.LineString], list[Chain], float]:
    """For the first `count` lines: what joins their ends to lines within the gap, the ends that
    are near none, and the widest gap."""
    tree = shapely.STRtree(lines)
    links, free, widest = [], [], 0.0
    for index, line in enumerate(lines[:count]):
        for run in (line.reverse(), line):
            end = shapely.get_point(run, -1)
            near = [lines[other] for other in tree.query(end, "dwithin", gap) if other != index]
            if run.length > 4 * gap:  # a run may end on its own beginning
                near.append(substring(run, 0, run.length - 3 * gap))
            near = [other for other in near if other.distance(end) <= gap]
            if not near:
                free.append(shapely.get_coordinates(end)[0])
            for other in near:
                widest = max(widest, other.distance(end))
                links.append(_link(run, other, gap))
    return [link for link in links if link.length], free, widest


def _link(run: shapely.LineString, other: shapely.LineString, gap: float) -> shapely.LineString:
    """From the run's end to the other line: straight on if that meets it, else the shortest way."""
    before, end = shapely.get_coordinates(run)[-2:]
    shortest = shapely.shortest_line(shapely.Point(end), other)
    if shortest.length > EXACT * gap and (before != end).any():
        onward = shapely.LineString([end, end + (end - before) * gap / np.hypot(*(end - before))])
        if onward.intersects(other):
            return onward
    return shortest


def _is_sliver(face: shapely.Polygon, gap: float) -> bool:
    """Lines that nearly coincide leave a face between them that is thinner than the gap."""
    return bool(face.buffer(-gap / 2).is_empty)


def _figures(faces: np.ndarray, widest: float, gap: float) -> list[Figure]:
    # A face has a hole where another figure lies within it. The rest of a figure adjoins it.
    filled = [shapely.Polygon(face.exterior) for face in faces]
    outlines = shapely.union_all([face.exterior.buffer(EXACT * gap, 1) for face in faces])
    figures = []
    for linework in shapely.get_parts(outlines):
        own = [i for i, face in enumerate(filled) if linework.intersects(face.exterior)]
        real = tuple(filled[i] for i in own if not _is_sliver(faces[i], gap))
        if not real:
            continue
        if len(real) == 1:  # slivers along it are the two readings of one edge
            figures.append(Figure(real[0], real, widest))
            continue
        whole = shapely.union_all([filled[i] for i in own])
        figure = Figure(max(shapely.get_parts(whole), key=shapely.area), real, widest)
        if not all(figure.whole.intersects(face.representative_point()) for face in real):
            raise junction(figure, gap)  # shapes that touch only at a corner
        figures.append(figure)
    return figures


def _overshoots(chain: Chain, edges: shapely.Geometry, gap: float) -> list[Chain]:
    """The short, straight pieces by which a line that is an edge runs on beyond it."""
    if extent(chain) <= gap or edges.covers(line := shapely.LineString(chain)):
        return []
    beyond = line.difference(edges)
    longest = OVERSHOOT * (line.length - beyond.length)
    pieces = []
    for piece in shapely.get_parts(shapely.line_merge(beyond)):
        points = shapely.get_coordinates(piece)
        if piece.length <= min(longest, STRAIGHT * np.hypot(*(points[-1] - points[0]))):
            pieces.append(points)
    return pieces


def _fault(stray: shapely.Polygon, free: list[Chain], loose: list[Chain]) -> ValueError:
    """For lines, within this area, that bound nothing."""
    ends = np.concatenate([chain[[0, -1]] for chain in loose])
    for tip in free:
        if stray.intersects(shapely.Point(tip)):
            return NotClosed(tip, float(np.sort(np.hypot(*(ends - tip).T))[1]))
    return Ambiguous(ends[shapely.distance(shapely.points(ends), stray).argmin()], 3)
