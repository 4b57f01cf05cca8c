"""The ground structure of an assessment: every node and member that a draft may start from."""

from dataclasses import dataclass, replace

import numpy as np

from extract.given_steel import GivenSteel
from extract.plane import Points, cross, dot, mirror, points, side_room, sides_of, unit
from extract.search.anchor import Anchor
from extract.search.bar_lines.ground import weight_shares
from extract.search.draft import Draft, draft_of
from extract.search.sizing import stress_at
from extract.search.space import SearchSpace
from extract.search.steel_ties import BESIDE, WIDEST_BAND, steel_ties
from extract.truss import Floats, Ints

# As shares of the member's size. Nodes move later, so none of these needs to be exact.
DEPTH = 0.08  # of the nodes next to a face
EDGE_DEPTH = 0.05  # of the nodes of a section
SPACING = 0.34  # of the grid
CORNER_OFFSETS = (0.06, 0.16)  # of the nodes that lead struts round a re-entrant corner
APART = 0.03  # free nodes closer than this are one
LONGEST_STRUT = 1.8  # unless it starts at a bearing
SHORTEST_WEB_TIE = 0.1
MOST_NODES = 110  # the grid is thinned to about this many, for speed


@dataclass(frozen=True)
class Ground:
    draft: Draft  # with no forces, and no load
    bars: Floats  # (members,): what the bars along each carry
    web: Floats  # and what its band of web steel does
    most_compression: Floats
    bands: Floats  # (members,): the width of that band
    cells: Points  # where the web steel is counted, so that two ties do not share it


def ground_of(space: SearchSpace, with_web: bool, hints: Points | None = None) -> Ground:
    """`hints` are more places for nodes, such as those of the best truss so far."""
    steel = space.problem.steel
    assert steel is not None
    nodes, mine, cells = _nodes(space, steel, with_web, hints)
    members = np.column_stack(np.triu_indices(len(nodes), 1))
    members = members[space.voids.clearance(*nodes[members].T) > 0]
    bars, web, _ = _tie_strengths(space, steel, nodes[members], with_web)
    is_short = abs(np.diff(nodes[members])[:, 0]) <= LONGEST_STRUT
    useful = members[is_short | (mine[members] >= 0).any(axis=1) | (bars + web > 0)]
    draft = draft_of(space, nodes, mine, useful)
    shares = weight_shares(space, draft.nodes, draft.graph.anchors)
    bars, web, bands = _tie_strengths(space, steel, draft.ends, with_web)
    compression = _strut_strengths(space, steel, draft)
    return Ground(
        replace(draft, shares=shares, load_factor=0.0), bars, web, compression, bands, cells
    )


def _on_bars(steel: GivenSteel, origin: complex, direction: complex) -> Points:
    return origin + direction * steel.crossings(origin, direction)


def _anchor_node(steel: GivenSteel, anchor: Anchor) -> complex:
    """On the first bars within reach. A load that presses needs none, and stays near its face."""
    depths = steel.crossings(anchor.origin, anchor.direction)
    depths = depths[(depths >= anchor.minimum_depth - 1e-6) & (depths <= anchor.reach + 1e-6)]
    usual = np.clip(DEPTH * (not anchor.inside), anchor.minimum_depth, anchor.reach)
    usual = max(min(usual, anchor.reach / 2), anchor.minimum_depth)
    if not len(depths):
        return anchor.origin + anchor.direction * usual
    depth = depths[abs(depths).argmin()]
    presses = anchor.support < 0 and dot(anchor.normal, anchor.load[0]) > 0 and not anchor.inside
    is_deep = presses and depth > usual + 2 * APART
    return anchor.origin + anchor.direction * (usual if is_deep else depth)


def _section_nodes(steel: GivenSteel, section: Anchor) -> Points:
    """On the bars that cross it, and evenly along it."""
    centre = section.origin + section.normal * min(EDGE_DEPTH, section.reach) * (not section.inside)
    bars = steel.crossings(centre, 1j * section.normal)
    count = 2 * int(np.ceil(section.half_length / SPACING)) + 1
    even = section.half_length * np.linspace(-0.76, 0.76, count)
    return centre + 1j * section.normal * np.r_[bars[abs(bars) < section.half_length], even]


def _bar_nodes(space: SearchSpace, steel: GivenSteel) -> Points:
    """Where bars meet each other and the lines of action, and where they end."""
    found = [np.zeros(0, complex)]
    for line in sorted(steel.lines, key=lambda line: -round(line.forces.max(), 6)):
        stations = steel.crossings(line.start, line.direction)
        stations = stations[(stations > -BESIDE / 4) & (stations < line.length + BESIDE / 4)]
        found.append(line.start + line.direction * stations)
    found += [_on_bars(steel, a.origin, a.direction) for a in space.entries if not a.is_section]
    return np.concatenate([*found, steel.starts, steel.starts + steel.spans])


def _hanger_tops(space: SearchSpace) -> Points:
    """Where a tie of web steel from each hung load would reach the far chord."""
    hung = [anchor for anchor in space.entries if anchor.is_hung and anchor.load[0]]
    origins = np.array([anchor.origin for anchor in hung], complex)
    upstream = -unit(np.array([anchor.load[0] for anchor in hung], complex))
    lengths = space.reach(origins + BESIDE * upstream, upstream) + BESIDE - DEPTH
    return (origins + upstream * lengths)[(lengths > SHORTEST_WEB_TIE) & (lengths < LONGEST_STRUT)]


def _reentrant(space: SearchSpace, smoothing: float) -> tuple[Points, Points]:
    """The corners that point into the concrete, and the direction in which each points."""
    faces = sides_of(space.problem.region.simplify(smoothing))
    directions = unit(faces[:, 1] - faces[:, 0])
    following = directions[abs(faces[:, 1, None] - faces[:, 0]).argmin(axis=1)]
    turning = cross(directions, following) < -1e-6
    return faces[turning, 1], unit(directions - following)[turning]


def _grid_lines(marks: Floats, low: float, high: float, spacing: float) -> Floats:
    """Lines near the marks and the two faces, and an odd number between each two of them."""
    inner = np.array([low + DEPTH, high - DEPTH])
    places = np.unique(np.r_[marks.clip(*inner), inner].round(6))
    keys = []
    for cluster in np.split(places, np.flatnonzero(np.diff(places) > 0.4 * spacing) + 1):
        keys += [cluster[0], cluster[-1]] if np.ptp(cluster) > 0.4 * spacing else [cluster.mean()]
    counts = (2 * np.ceil(np.diff(keys) / spacing / 2 - 0.25 - 1e-9)).clip(1).astype(int)
    lines = np.concatenate([keys[:1], *map(np.linspace, keys[:-1], keys[1:], counts + 1)])
    return np.unique(lines.round(9))


def _grid(
    space: SearchSpace, steel: GivenSteel, spacing: float, with_web: bool
) -> tuple[Points, Points]:
    """Nodes along the bars and, where ties or openings can use them, all over; and the cells."""
    low, high = points(np.reshape(space.problem.region.bounds, (2, 2)))
    corners, directions = _reentrant(space, 0.05)
    beside = corners + 1.5 * DEPTH * directions
    plates = [anchor.origin.real for anchor in space.entries if anchor.plate]
    xs = _grid_lines(np.r_[plates, beside.real], low.real, high.real, spacing)
    ys = _grid_lines(beside.imag, low.imag, high.imag, spacing)
    found = [_on_bars(steel, x, 1j) for x in xs] + [_on_bars(steel, 1j * y, 1) for y in ys]
    if with_web or len(corners):
        grid = (xs[:, None] + 1j * ys).ravel()
        found.append(grid[space.voids.depth(grid) > APART])
    xs, ys = (np.sort(np.r_[lines, (lines[1:] + lines[:-1]) / 2]) for lines in (xs, ys))
    return np.concatenate(found), (xs[:, None] + 1j * ys).ravel()


def _with_nodes(space: SearchSpace, nodes: Points, new: Points, apart: float) -> Points:
    """With those of `new` that are in the concrete and not next to another, and their images."""
    new = new[space.voids.depth(new) > BESIDE / 4]
    if space.mirrored is not None:
        new = new[new.real < 1e-6]
        new = np.where(new.real > -apart / 2, 1j * new.imag, new)
    for node in new:
        if abs(nodes - node).min(initial=np.inf) >= apart:
            has_image = space.mirrored is not None and node.real != 0
            nodes = np.r_[nodes, [node, mirror(node)][: 1 + has_image]]
    return nodes


def _nodes(
    space: SearchSpace, steel: GivenSteel, with_web: bool, hints: Points | None
) -> tuple[Points, Ints, Points]:
    """The nodes, the anchor of each, and the cells."""
    is_section, close = space.anchors.is_section[:-1], 1.2 * space.close
    owners = list(np.flatnonzero(~is_section))
    nodes = np.array([_anchor_node(steel, space.entries[index]) for index in owners], complex)
    on_sections = {i: _section_nodes(steel, space.entries[i]) for i in np.flatnonzero(is_section)}
    for places in on_sections.values():
        nodes = _with_nodes(space, nodes, places, close)
    mine = np.r_[owners, np.full(len(nodes) - len(owners), -1)].astype(int)
    for index, places in on_sections.items():
        mine[(abs(nodes[:, None] - places).min(axis=1) < close) & (mine < 0)] = index

    nodes = _with_nodes(space, nodes, _bar_nodes(space, steel), close)
    under = [a.origin + DEPTH * a.direction for a in space.entries if a.plate]
    nodes = _with_nodes(space, nodes, np.array(under, complex), APART)
    if with_web:
        nodes = _with_nodes(space, nodes, _hanger_tops(space), close)
    if hints is not None:
        nodes = _with_nodes(space, nodes, hints, close)
    corners, directions = _reentrant(space, 0.02)
    for offset in CORNER_OFFSETS:
        nodes = _with_nodes(space, nodes, corners + offset * directions, APART)
    region = space.problem.region
    spacing = SPACING * min(1.0, 4 * region.area / region.length)  # finer in slender limbs
    while True:
        grid, cells = _grid(space, steel, spacing, with_web)
        if len(grid) <= max(MOST_NODES - len(nodes), MOST_NODES / 2) or spacing > 4:
            break
        spacing *= 1.2
    nodes = _with_nodes(space, nodes, grid, close if with_web else APART)
    return nodes, np.r_[mine, np.full(len(nodes) - len(mine), -1)], cells


def _strut_strengths(space: SearchSpace, steel: GivenSteel, ground: Draft) -> Floats:
    """A strut can leave a face, but not a corner. It may be a little wider than fits as yet."""
    gaps = space.voids.clearance(*ground.ends.T).clip(0, 1)
    stress = stress_at(space.limits, np.sin(np.radians(60.0)), np.array(False))
    stress = stress * steel.strut_share(ground.directions) * space.thickness(ground.ends)
    return stress * (2.4 * gaps + 0.01)


def _tie_strengths(
    space: SearchSpace, steel: GivenSteel, ends: Points, with_web: bool
) -> tuple[Floats, Floats, Floats]:
    """Of each member's bars and web steel, and its band. Ties on bars join neighbours."""
    ties, spans = steel_ties(steel, ends), np.diff(ends)[:, 0]
    strengths, bands = np.zeros((2, len(ends)))
    for index, line in enumerate(steel.lines):
        members = np.flatnonzero(ties.line == index)
        stations = np.sort(line.station(ends[members]), axis=1)
        places = np.unique(stations)
        for member, (low, high) in zip(members, stations, strict=True):
            if not ((places > low + BESIDE) & (places < high - BESIDE)).any():
                # Bond counts from beyond a node, roughly as it will once that has a size.
                inset = min(DEPTH, (high - low) / 2)
                strengths[member] = line.least_force(low + inset, high - inset)
    is_square = np.minimum(abs(spans.real), abs(spans.imag)) < 1.2 * space.close
    web = ties.on_web & is_square & (abs(spans) > SHORTEST_WEB_TIE) & with_web
    web |= (strengths > 0) & (ties.web > 0) & with_web
    rooms = side_room(ends[web, 0], ends[web, 1], space.faces)
    bands[web] = np.minimum(2 * rooms, abs(spans[web])).clip(max=WIDEST_BAND)
    return strengths, bands * ties.web * space.thickness(ends), bands
