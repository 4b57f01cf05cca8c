"""The ground structure: every node and member that a layout may start from."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from eso.assessment.plane import (
    Points,
    cross,
    distance,
    dot,
    meeting,
    pairs,
    side_room,
    sides,
    unit,
)
from eso.assessment.search.layout import HORIZONTAL_WEB, STRUT, VERTICAL_WEB
from eso.assessment.search.problem import ForceEntry, RatingProblem
from extract.truss import Floats, Ints

# As shares of the member's smaller side. Nodes move later, so none of these needs to be exact.
DEPTH = 0.08  # of the nodes next to a face
EDGE_DEPTH = 0.05  # of the nodes of a held edge
SPACING = 0.34  # of the grid
STRIP = 0.7  # longest strip of a line load
CORNER_OFFSETS = (0.06, 0.16)  # of the nodes that lead struts round a re-entrant corner
APART = 0.03  # free nodes closer than this are one
LONGEST_STRUT = 1.8  # unless it starts at a bearing
MOST_NODES = 130  # the grid is thinned to about this many, for speed


@dataclass(frozen=True)
class Slot:
    """A bearing, or one strip of a line load, with the nodes that may take it."""

    bearing: int
    share: float
    centre: complex
    nodes: Ints


@dataclass(frozen=True)
class Ground:
    nodes: Points
    members: Ints
    kinds: Ints
    strengths: Floats  # the most that each member can carry
    bands: Floats  # the width of web steel that a web tie draws on; zero for the others
    slots: tuple[Slot, ...]
    cells: Points  # where the web steel is counted, so that two ties do not share it

    @property
    def arms(self) -> Points:
        return self.nodes[self.members[:, 1]] - self.nodes[self.members[:, 0]]


def ground(problem: RatingProblem, with_web: bool, hints: Points | None = None) -> Ground:
    """`hints` are more places for nodes, such as those of the best truss so far."""
    strips = [
        (b, share, centre)
        for b, bearing in enumerate(problem.bearings)
        for share, centre in _strips(bearing, problem.size)
    ]
    nodes = _distinct(problem, [], _bar_nodes(problem, strips), 1e-3)
    nodes = _distinct(problem, nodes, _bearing_nodes(problem, strips), 1e-3)
    if hints is not None:
        nodes = _distinct(problem, nodes, hints, 1e-3)
    nodes = _distinct(problem, nodes, _corner_nodes(problem), APART)
    spacing = SPACING * problem.size
    while True:
        grid, cells = _grid_nodes(problem, spacing, with_web)
        if len(grid) <= max(MOST_NODES - len(nodes), MOST_NODES / 2) or spacing > 4 * problem.size:
            break
        spacing *= 1.2
    nodes = _distinct(problem, nodes, grid, 1e-3 if with_web else APART)

    slots = tuple(
        Slot(b, share, at, _takers(problem, problem.bearings[b], at, nodes))
        for b, share, at in strips
    )
    found = [_struts(problem, nodes, slots), _bar_ties(problem, nodes)]
    if with_web:
        found += [_web_ties(problem, nodes, kind) for kind in (HORIZONTAL_WEB, VERTICAL_WEB)]
    table = np.vstack(found)
    table = table[table[:, 3] > 0]
    ints = table[:, :3].astype(np.int64)
    return Ground(nodes, ints[:, :2], ints[:, 2], table[:, 3], table[:, 4], slots, cells)


def _strips(bearing: ForceEntry, size: float) -> list[tuple[float, complex]]:
    count = int(np.ceil(bearing.length / (STRIP * size) - 1e-9)) if bearing.kind == "line" else 1
    arm = bearing.end - bearing.start
    return [(1 / count, bearing.start + arm * (k + 0.5) / count) for k in range(count)]


def _distinct(
    problem: RatingProblem, nodes: Points | list, new: Points | list, apart: float
) -> Points:
    """The nodes, with those of `new` that are in the concrete and not next to another."""
    new = np.array(new, complex)
    new = new[shapely.contains_xy(problem.region, new.real, new.imag)]
    if problem.axis is not None:
        new = new[new.real <= problem.axis + 1e-6 * problem.size]
        central = problem.axis - new.real < apart * problem.size / 2
        new = np.where(central, problem.axis + 1j * new.imag, new)
    kept = np.array(nodes, complex)
    for point in new:
        if np.abs(kept - point).min(initial=np.inf) >= apart * problem.size:
            mirrored = problem.axis is not None and point.real != problem.axis
            kept = np.append(kept, [point, 2 * (problem.axis or 0) - point.conj()][: 1 + mirrored])
    return kept


def _on_bars(problem: RatingProblem, start: complex, way: complex) -> list[complex]:
    """Where an endless line cuts the bars."""
    found = []
    for line in problem.lines:
        at = meeting(line.start, line.way, start, way)[0]
        if -line.tolerance <= at <= line.length + line.tolerance:
            found.append(line.start + at * line.way)
    return found


def _bar_nodes(problem: RatingProblem, strips: list[tuple[int, float, complex]]) -> list[complex]:
    """Where bars meet each other and the lines of action, and where their strength changes."""
    nodes = []
    for b, _, centre in strips:
        bearing = problem.bearings[b]
        if bearing.kind == "edge":
            inside = bearing.start + bearing.normal * EDGE_DEPTH * problem.size
            nodes += _on_bars(problem, inside, 1j * bearing.normal)
        else:
            nodes += _on_bars(problem, centre, bearing.way)
    for one, other in combinations(problem.lines, 2):
        at, on = meeting(one.start, one.way, other.start, other.way)
        if all(-n.tolerance <= s <= n.length + n.tolerance for s, n in ((at, one), (on, other))):
            nodes.append(one.start + at * one.way)
    for line in problem.lines:
        nodes += list(line.start + line.way * np.clip(line.changes, 0, line.length))
    return nodes


def _bearing_nodes(
    problem: RatingProblem, strips: list[tuple[int, float, complex]]
) -> list[complex]:
    nodes = []
    for b, _, centre in strips:
        bearing = problem.bearings[b]
        if bearing.kind == "edge":
            count = 2 * int(np.ceil(bearing.length / problem.size / SPACING / 2))
            places = 0.12 + 0.76 * np.arange(count + 1) / count
            inside = bearing.start + bearing.normal * EDGE_DEPTH * problem.size
            nodes += list(inside + places * (bearing.end - bearing.start))
        elif bearing.kind == "weight":
            nodes += list(centre - 1j * problem.size * np.arange(DEPTH, 3, SPACING / 2))
        else:
            ahead = meeting(centre, bearing.way, problem.faces[:, 0], np.diff(problem.faces)[:, 0])
            gaps = ahead[0][(ahead[0] > 0.01 * problem.size) & (np.abs(ahead[1] - 0.5) <= 0.5)]
            point = centre + bearing.way * min(DEPTH * problem.size, gaps.min(initial=np.inf) / 2)
            bars = np.array(_on_bars(problem, centre, bearing.way))
            if np.abs(bars - point).min(initial=np.inf) > APART * problem.size:
                nodes.append(point)
    return nodes


def _reentrant(problem: RatingProblem, smoothing: float) -> tuple[Points, Points]:
    """The corners that point into the concrete, and the way that each points."""
    faces = sides(problem.region.simplify(smoothing * problem.size))
    ways = unit(faces[:, 1] - faces[:, 0])
    following = ways[np.abs(faces[:, 1, None] - faces[:, 0]).argmin(1)]
    turning = cross(ways, following) < -1e-6
    return faces[turning, 1], unit(ways - following)[turning]


def _corner_nodes(problem: RatingProblem) -> Points:
    corners, ways = _reentrant(problem, 0.02)
    return np.concatenate([corners + ways * offset * problem.size for offset in CORNER_OFFSETS])


def _grid_lines(marks: list[float], low: float, high: float, spacing: float, size: float) -> Floats:
    """Lines near the marks and the two faces, and an odd number between each two of them."""
    inner = np.array([low + DEPTH * size, high - DEPTH * size])
    places = np.unique(np.round([*np.clip(marks, *inner), *inner], 6))
    clusters = np.split(places, np.flatnonzero(np.diff(places) > 0.4 * spacing) + 1)
    keys = [
        k for c in clusters for k in ((c[0], c[-1]) if np.ptp(c) > 0.4 * spacing else (c.mean(),))
    ]
    lines = [keys[0]]
    for a, b in zip(keys, keys[1:], strict=False):
        count = 2 * int(np.ceil((b - a) / spacing / 2 - 0.25 - 1e-9))
        lines += list(np.linspace(a, b, max(count, 1) + 1)[1:])
    return np.array(lines)


def _grid_nodes(problem: RatingProblem, spacing: float, with_web: bool) -> tuple[Points, Points]:
    """Nodes along the bars and, where ties or openings can use them, all over; and the cells."""
    left, bottom, right, top = problem.region.bounds
    corners, ways = _reentrant(problem, 0.05)
    beside = corners + ways * 1.5 * DEPTH * problem.size
    plates = [b.centre.real for b in problem.bearings if b.kind == "plate"]
    xs = _grid_lines([*plates, *beside.real], left, right, spacing, problem.size)
    ys = _grid_lines(list(beside.imag), bottom, top, spacing, problem.size)
    nodes = [p for x in xs for p in _on_bars(problem, x, 1j)]
    nodes += [p for y in ys for p in _on_bars(problem, 1j * y, 1.0)]
    if with_web or not problem.convex:
        grid = (xs[:, None] + 1j * ys).ravel()
        gaps = distance(grid[:, None], *problem.faces.T).min(1)
        nodes += list(grid[gaps > APART * problem.size])
    found = np.array(nodes, complex)
    xs, ys = (np.sort(np.append(v, (v[1:] + v[:-1]) / 2)) for v in (xs, ys))
    cells = (xs[:, None] + 1j * ys).ravel()
    return found[shapely.contains_xy(problem.region, found.real, found.imag)], cells


def _takers(problem: RatingProblem, bearing: ForceEntry, centre: complex, nodes: Points) -> Ints:
    depths, aside = dot(bearing.normal, nodes - centre), np.abs(cross(bearing.way, nodes - centre))
    widest = {"plate": 0.4 * bearing.length, "edge": bearing.length / 2}.get(bearing.kind, 0.0)
    deepest = 2.5 * EDGE_DEPTH * problem.size if bearing.kind == "edge" else bearing.reach
    found = np.flatnonzero(
        (depths > 0) & (depths < deepest) & (aside <= widest + 1e-3 * problem.size)
    )
    if bearing.kind == "weight":
        return found
    starts = nodes[found] - bearing.normal * depths[found] * (1 - 1e-3)
    return found[_clear(problem, starts, nodes[found])]


def _clear(problem: RatingProblem, starts: Points, ends: Points) -> np.ndarray:
    if problem.convex:
        return np.ones(len(starts), bool)
    shapely.prepare(problem.region)
    return shapely.covers(problem.region, shapely.linestrings(pairs(np.stack([starts, ends], 1))))


def _struts(problem: RatingProblem, nodes: Points, slots: tuple[Slot, ...]) -> Floats:
    """Rows of two nodes, kind, strength and band. A strut can leave a face, but not a corner."""
    a, b = np.triu_indices(len(nodes), 1)
    borne = np.isin(np.arange(len(nodes)), np.concatenate([slot.nodes for slot in slots]))
    lengths = np.abs(nodes[a] - nodes[b]) / problem.size
    kept = ((lengths <= LONGEST_STRUT) | borne[a] | borne[b]) & (lengths > 0.01)
    a, b = a[kept], b[kept]
    kept = _clear(problem, nodes[a], nodes[b])
    a, b = a[kept], b[kept]
    corners = _reentrant(problem, 0.003)[0]
    gaps = distance(corners[:, None], nodes[a], nodes[b]).min(0, initial=problem.size)
    stress = problem.strengths.interior(unit(nodes[b] - nodes[a]), np.full(len(a), 60.0))
    # A little more than fits, since the nodes have not moved yet.
    widths = 2.4 * gaps + 0.01 * problem.size
    strengths = widths * stress * problem.strengths.thickness
    return np.column_stack([a, b, np.full(len(a), STRUT), strengths, np.zeros(len(a))])


def _bar_ties(problem: RatingProblem, nodes: Points) -> Floats:
    rows = []
    for k, line in enumerate(problem.lines):
        gaps = distance(nodes, line.start, line.end)
        on, exact = np.flatnonzero(gaps <= line.tolerance), gaps <= 1e-3 * line.tolerance
        # The tip of a bar that just crosses this one would put a kink in its tie.
        nearest = np.abs(nodes[on, None] - nodes[exact]).min(1, initial=np.inf)
        on = on[exact[on] | (nearest > APART * problem.size)]
        on = on[np.argsort(line.station(nodes[on]))]
        stations = line.station(nodes[on])
        for a, b, low, high in zip(on, on[1:], stations, stations[1:], strict=False):
            # Bond is counted from beyond the node, roughly as it will be once that has a size.
            inset = min(DEPTH * problem.size, (high - low) / 2)
            force = line.least_force(low + inset, high - inset)
            rows.append((a, b, k, force * (high > low), 0.0))
    return np.array(rows, float).reshape(-1, 5)


def _web_ties(problem: RatingProblem, nodes: Points, kind: int) -> Floats:
    way, per_width = (1.0, 1j)[kind == VERTICAL_WEB], problem.strengths.web[kind == VERTICAL_WEB]
    a, b = np.triu_indices(len(nodes), 1)
    arms = nodes[b] - nodes[a]
    kept = (np.abs(cross(way, arms)) < 1e-3 * problem.size) & (np.abs(arms) > 0.1 * problem.size)
    a, b = a[kept], b[kept]
    kept = _clear(problem, nodes[a], nodes[b])
    a, b = a[kept], b[kept]
    bars = [(line.start, line.end) for line in problem.lines if abs(cross(way, line.way)) < 0.05]
    rooms = side_room(nodes[a], nodes[b], np.vstack([problem.faces, *bars]))
    bands = np.minimum(2 * rooms, np.abs(nodes[b] - nodes[a])) * (rooms > 0.01 * problem.size)
    bands = np.minimum(bands, 0.75 * problem.size)
    return np.column_stack([a, b, np.full(len(a), kind), bands * per_width, bands])
