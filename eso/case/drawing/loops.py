"""Join a drawing's lines and arcs, end to end."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

Chain = NDArray[np.float64]  # (points, 2)
End = tuple[int, int]  # a chain, and 0 for its start or 1 for its end

EXACT = 1e-3  # of the gap: points that are nearer differ only by rounding
CLEARLY_NEARER = 3  # times: so much further off must a third end be, for two to be joined


@dataclass(frozen=True)
class Joined:
    loops: list[Chain]  # each without its first point again
    loose: list[Chain]  # runs of chains that do not close
    repeats: int  # chains that had no length, or lay on top of another
    widest: float  # of the gaps that were closed


def extent(chain: Chain) -> float:
    return float(np.ptp(chain, axis=0).max()) if len(chain) else 0.0


def joined(chains: list[Chain], gap: float) -> Joined:
    """Join ends that meet in pairs. The facets of a curve may be far shorter than the gap."""
    kept = _distinct([chain for chain in chains if extent(chain) > EXACT * gap], gap)
    loops = [chain[:-1] for chain in kept if (chain[0] == chain[-1]).all()]
    unclosed = [chain for chain in kept if (chain[0] != chain[-1]).any()]
    partner, widest = _partners(unclosed, gap)
    loose: list[Chain] = []
    for run, is_closed in _runs(unclosed, partner):
        (loops if is_closed else loose).append(_merged(run, is_closed, gap))
    return Joined(loops, loose, len(chains) - len(kept), widest)


def without_crosses(chains: list[Chain], others: list[Chain], gap: float) -> list[Chain]:
    """Without the X that marks an opening: two lines that halve each other, from corner to corner
    of a shape whose four sides are drawn, by these chains or by the others."""
    straight = [
        i for i, c in enumerate(chains) if len(c) == 2 and np.hypot(*(c[1] - c[0])) > 4 * gap
    ]
    middles = shapely.points(np.array([chains[i].mean(axis=0) for i in straight]).reshape(-1, 2))
    marks, drawn = set(), None
    for a, b in shapely.STRtree(middles).query(middles, "dwithin", gap).T.tolist():
        first, second = chains[straight[a]], chains[straight[b]]
        corners = [first[0], second[0], first[1], second[1]]
        if a < b and shapely.Polygon(corners).area > 4 * gap * np.hypot(*(first[1] - first[0])):
            if drawn is None:
                drawn = band(chains + others, gap)
            if drawn.covers(shapely.LinearRing(corners)):
                marks |= {straight[a], straight[b]}
    return [chain for i, chain in enumerate(chains) if i not in marks]


def band(chains: list[Chain], width: float) -> shapely.Geometry:
    """All that is within this distance of the chains."""
    lines = shapely.MultiLineString([chain for chain in chains if extent(chain)])
    area = shapely.line_merge(lines).buffer(width)
    shapely.prepare(area)
    return area


def _distinct(chains: list[Chain], gap: float) -> list[Chain]:
    """Without those that are drawn on top of an earlier one."""
    lines = np.array([shapely.LineString(chain) for chain in chains], object)
    boxes = shapely.bounds(lines).reshape(-1, 4)
    corners = shapely.points(boxes[:, :2])
    # Neighbouring facets of a curve are within the gap of each other, and are no repeats.
    tolerances = np.minimum(gap, shapely.length(lines) / 10)
    tree = shapely.STRtree(corners)
    is_kept = np.zeros(len(chains), bool)
    for i, tolerance in enumerate(tolerances):
        near = tree.query(corners[i], "dwithin", 2 * tolerance)
        near = near[is_kept[near]]
        alike = near[np.abs(boxes[near] - boxes[i]).max(axis=1) <= tolerance]
        is_kept[i] = not (shapely.hausdorff_distance(lines[alike], lines[i]) <= tolerance).any()
    return [chain for chain, keep in zip(chains, is_kept, strict=True) if keep]


def _partners(chains: list[Chain], gap: float) -> tuple[dict[End, End], float]:
    """Pairs of ends that are within the gap, with no third end as near. And their widest gap."""
    ends = np.array([chain[[0, -1]] for chain in chains]).reshape(-1, 2)
    points = shapely.points(ends)
    tree = shapely.STRtree(points)
    nearest: dict[int, tuple[int, float]] = {}
    for a, end in enumerate(ends):
        near = tree.query(points[a], "dwithin", gap)
        own = (a, a ^ 1) if len(chains[a // 2]) == 2 else (a,)  # a straight line cannot close
        near = near[~np.isin(near, own)]
        if not len(near):
            continue
        distances = np.hypot(*(ends[near] - end).T)
        b, distance = int(near[distances.argmin()]), float(distances.min())
        rivals = near[distances <= CLEARLY_NEARER * distance + EXACT * gap]
        if set(rivals.tolist()) <= {b, b ^ 1}:
            nearest[a] = b, distance
    pairs = {a: b for a, (b, _) in nearest.items() if b in nearest and nearest[b][0] == a}
    widest = max((nearest[a][1] for a in pairs), default=0.0)
    return {divmod(a, 2): divmod(b, 2) for a, b in pairs.items()}, widest


def _runs(chains: list[Chain], partner: dict[End, End]) -> Iterator[tuple[list[Chain], bool]]:
    """Chains in order, all turned to run the same way, and whether they close."""
    ends = [(index, side) for index in range(len(chains)) for side in (0, 1)]
    seen = set()
    for first in sorted(ends, key=lambda end: end in partner):  # an open run starts at a free end
        run: list[Chain] = []
        end: End | None = first
        while end is not None and end[0] not in seen:
            index, side = end
            seen.add(index)
            run.append(chains[index][::-1] if side else chains[index])
            end = partner.get((index, 1 - side))
        if run:
            yield run, end is not None


def _merged(run: list[Chain], is_closed: bool, gap: float) -> Chain:
    parts: list[Chain] = []
    for before, after in zip([run[-1], *run], run, strict=False):
        parts += [_corner(before[-2:], after[:2], gap)[None], after[1:-1]]
    if not is_closed:
        parts = [run[0][:1], *parts[1:], run[-1][-1:]]
    return np.concatenate(parts)


def _corner(before: Chain, after: Chain, gap: float) -> Chain:
    """Where the two sides would cross, so that closing a gap tilts neither."""
    (a, b), (c, d) = before, after
    u, v = b - a, d - c
    turn = u[0] * v[1] - u[1] * v[0]
    if abs(turn) > 1e-9 * np.hypot(*u) * np.hypot(*v):
        crossing = b + u * ((c - b)[0] * v[1] - (c - b)[1] * v[0]) / turn
        if np.hypot(*(crossing - b)) <= min(3 * gap, np.hypot(*u) / 3, np.hypot(*v) / 3):
            return crossing
    return (b + c) / 2
