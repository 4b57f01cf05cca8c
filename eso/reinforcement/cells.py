"""The concrete, divided into cells in each of which the web bars of one direction are alike.

Bars run along `axis` (0 is level, 1 upright). A bar's *place* is its other coordinate, and its
*span* is its range along the axis. Each face that is parallel to the bars, and each re-entrant
corner, has a bar beside it; those bars bound the cells. Where the bars of a cell cross a beam or a
column, they are closed stirrups.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.bar_groups import BarSpace
from eso.member.outline import Outline
from eso.reinforcement import shapes
from eso.reinforcement.faces import CURVED, Face, distance_through
from extract.truss import Floats

GRAZE = 0.02  # mm by which the core is grown, so that a line along its side lies within it
BEAM_THICKNESS = 200.0  # mm: from it, a member may be thick enough for its width to be a beam
BEAM_WIDTHS = 4.4  # thicknesses: the largest mean width, 2 A / P, of such a member
SHORT = 5.0  # thicknesses: in a wall, bars up to this length across a pier or a lintel are closed
DUCT = 1.5  # mean widths of a beam: the largest opening that leaves it a beam
JOINT = 3.0  # column widths: the deepest beam that makes a joint with it
COLUMN = 0.2  # share of a cell that must lie in a column, for its upright bars to be the column's


@dataclass(frozen=True, eq=False)
class Cell:
    space: BarSpace
    axis: int
    polygon: shapely.Geometry
    core: shapely.Geometry  # all the concrete in which the centres of these bars may lie
    low: float  # the places of its first and its last bar
    high: float
    span: tuple[float, float]  # of its middle bar
    closed: bool = False
    may_close: bool = False  # its bars have two curtains, and do not run on through a cut

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    def spans(self, places: Floats) -> list[tuple[float, float, float]]:
        """The place and the two ends of each bar at these places."""
        pieces = _pieces(self.core, self.axis, places)
        inside = shapely.intersection(pieces, self.polygon.buffer(5 * GRAZE, join_style="mitre"))
        bounds = shapely.bounds(pieces[shapely.length(inside) > 20 * GRAZE])
        a = self.axis
        return [(b[1 - a], b[a] + GRAZE, b[2 + a] - GRAZE) for b in bounds.tolist()]


def point_at(axis: int, place: float, station: float) -> Floats:
    return np.array([place, station] if axis else [station, place])


def box_of(axis: int, places: tuple[float, float], span: tuple[float, float]) -> shapely.Geometry:
    return shapely.box(*point_at(axis, places[0], span[0]), *point_at(axis, places[1], span[1]))


def is_beam_like(space: BarSpace) -> bool:
    region = space.outline.region
    is_stocky = BEAM_WIDTHS * space.thickness > 2 * region.area / region.length
    return space.curtains == 2 and is_stocky and space.thickness >= BEAM_THICKNESS


def find_cells(space: BarSpace, inset: float, cuts: list[Face], corbels: list) -> list[Cell]:
    """`inset` runs from a face to the centre of the bar beside it. `corbels` are their bodies."""
    exact = space.outline.region.buffer(-inset, join_style="mitre", mitre_limit=2.0)
    if exact.is_empty:
        return []
    cells = [cell for axis in (1, 0) for cell in _cells(space, exact, axis)]
    free = [cell for cell in cells if not _ends_on(cell, cuts, inset) and space.curtains == 2]
    shape = _without_ducts(space.outline) if is_beam_like(space) else space.outline
    closed = [cell for cell in free if _is_stirrup(cell, shape, corbels)]
    closed = [cell for cell in closed if not _runs_along_column(cell, closed)]
    if is_beam_like(space) and free and not closed:
        axis = min(free, key=lambda cell: cell.length).axis
        closed = [cell for cell in free if cell.axis == axis]
    return [replace(cell, closed=cell in closed, may_close=cell in free) for cell in cells]


def outer_joints(cells: list[Cell]) -> list[tuple[Cell, Cell]]:
    """Each column that a beam meets from one side only, and the cell of that beam's side bars."""
    found: dict[tuple[Cell, int], tuple[Cell, Cell]] = {}
    level = [cell for cell in cells if cell.axis == 0 and is_beam_like(cell.space)]
    for column, beam in itertools.permutations(level, 2):
        step = column.space.step
        adjoins = min(abs(beam.low - column.high), abs(column.low - beam.high)) < step
        is_square = column.polygon.area > 0.99 * column.polygon.envelope.area
        flush = np.abs(np.subtract(beam.span, column.span)) < step
        is_joint = beam.length > column.length and beam.high - beam.low < JOINT * column.length
        if column.closed and not beam.closed and adjoins and is_square and is_joint and flush.any():
            found.setdefault((beam, int(flush.argmax())), (column, beam))
    return list(found.values())


def _pieces(core: shapely.Geometry, axis: int, places: Floats) -> np.ndarray:
    lines = np.tile(np.reshape(core.bounds, (2, 2)), (len(places), 1, 1))
    lines[..., 1 - axis] = np.asarray(places)[:, None]
    pieces = shapely.get_parts(shapely.intersection(shapely.linestrings(lines), core))
    return pieces[shapely.length(pieces) > 0]


def _turning_points(core: shapely.Geometry, axis: int) -> Floats:
    """The re-entrant corners, and the points at which a bar just passes a round opening."""
    found = [np.empty((0, 2))]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(core))):
        corners = shapely.get_coordinates(ring)
        turns = np.degrees(shapes.turns(np.vstack([corners[-2], corners])))
        onward = np.diff(corners[:, 1 - axis]).round(6)
        turns_back = onward * np.roll(onward, 1) <= 0
        found.append(corners[:-1][(turns < -CURVED / 2) | ((turns < -1e-6) & turns_back)])
    return np.concatenate(found)


def _cells(space: BarSpace, exact: shapely.Geometry, axis: int) -> list[Cell]:
    core, corners = exact.buffer(GRAZE, join_style="mitre"), _turning_points(exact, axis)
    bounding = _pieces(core, axis, np.unique(corners[:, 1 - axis].round(6)))
    if len(bounding):
        bounding = bounding[shapely.distance(bounding, shapely.multipoints(corners)) < 2 * GRAZE]
    slits = shapely.union_all(shapely.buffer(bounding, GRAZE, cap_style="square"))
    cells = []
    for part in shapely.get_parts(exact.difference(slits)):
        low, high = np.reshape(part.bounds, (2, 2))[:, 1 - axis]
        middle = _pieces(part, axis, np.array([(low + high) / 2]))
        if high - low > space.step and len(middle):
            span = np.reshape(middle[shapely.length(middle).argmax()].bounds, (2, 2))[:, axis]
            first, last = (_on_slit(place, corners[:, 1 - axis]) for place in (low, high))
            cells.append(Cell(space, axis, part, core, first, last, (span[0], span[1])))
    return sorted(cells, key=lambda cell: (cell.low, cell.span))


def _on_slit(place: float, slits: Floats) -> float:
    near = slits[np.abs(slits - place) < 2 * GRAZE]
    return float(near[0] if len(near) else place)


def _ends_on(cell: Cell, cuts: list[Face], inset: float) -> bool:
    middle = (cell.low + cell.high) / 2
    for station, sign in zip(cell.span, (-1, 1), strict=True):
        start, onward = point_at(cell.axis, middle, station), sign * np.eye(2)[cell.axis]
        distances = (distance_through(cut.ends, start, onward) for cut in cuts)
        if any(distance is not None and distance < 3 * inset for distance in distances):
            return True
    return False


def _without_ducts(outline: Outline) -> Outline:
    """A beam goes on past a small opening, whereas a large one makes a frame of it."""
    largest = DUCT * 2 * outline.region.area / outline.region.length
    parts = []
    for part in shapely.get_parts(outline.region):
        sides = ((ring, np.ptp(ring.coords, axis=0).min()) for ring in part.interiors)
        parts.append(shapely.Polygon(part.exterior, [r for r, side in sides if side > largest]))
    return Outline(shapely.union_all(parts))


def _is_stirrup(cell: Cell, shape: Outline, corbels: list) -> bool:
    """Whether the concrete runs on, square to the bars, for longer than they are."""
    space, middle = cell.space, point_at(cell.axis, (cell.low + cell.high) / 2, sum(cell.span) / 2)
    depth = sum(shape.chord(middle, np.eye(2)[cell.axis]))
    run = sum(shape.chord(middle, np.eye(2)[1 - cell.axis]))
    is_short = depth <= SHORT * space.thickness
    if is_short and cell.axis == 0 and any(body.intersects(cell.polygon) for body in corbels):
        return True
    crosses = depth < run or (depth == run and cell.axis == 1)
    longest = np.ptp(np.reshape(cell.polygon.bounds, (2, 2))[:, cell.axis])
    is_lintel_or_pier = is_short and bool(cell.high - cell.low >= longest)
    return crosses and (is_lintel_or_pier or is_beam_like(space))


def _runs_along_column(cell: Cell, closed: list[Cell]) -> bool:
    """Upright bars that go on from a cap into a column are that column's bars, not stirrups."""
    ties = (other.polygon for other in closed if other.axis == 0)
    return cell.axis == 1 and any(
        COLUMN * cell.polygon.area < column.area
        and (column & cell.polygon).area > 0.9 * column.area
        for column in ties
    )
