"""Bars, spread into strands and cut into pieces that each lie in one element.

A heavy group of bars on one line would tear out of the row of elements round it, and the sooner
the finer the mesh. Real groups lie in layers, so each is spread over the width of its tie.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from eso.member.model import Member
from eso.simulation.materials import Reinforcement, SteelLine
from eso.simulation.model import Floats, Ints
from fem.grid import Grid
from fem.nonlinear.material import ConcreteLaw, bond_strength

# The strands of a bar are no further apart than this, in elements, and turn its corners no
# further from it than this multiple of their offset.
STRAND_SPACING, LONGEST_MITRE = 0.75, 2.0


@dataclass(frozen=True)
class Pieces:
    """Straight pieces of strand."""

    ends: Floats  # (pieces, 2, 2)
    element: Ints
    line: Ints  # position in `Reinforcement.lines`
    central: Ints  # positions of the pieces that lie on their bar's own line
    area: Floats
    fy: Floats
    ultimate: Floats  # the tensile strength, or less where bond cannot develop it

    @property
    def strength(self) -> Floats:
        """The stress at which each yields or slips."""
        return np.minimum(self.fy, self.ultimate)


def strands(member: Member, line: SteelLine, fc: float, size: float) -> Floats:
    """(strands, points, 2), an odd number. They fill the width on which the bar's yield force
    presses at fc, or as much of it as lies in the concrete."""
    points = line.points[np.append(True, np.hypot(*np.diff(line.points, axis=0).T) > 1e-6 * size)]
    width = line.area * line.fy / (float(member.thickness_at(points).min()) * fc)
    if width <= STRAND_SPACING * size:
        return points[None]
    sideways, region = _sideways(points), member.region.buffer(1e-3 * size)
    while width > STRAND_SPACING * size:
        count = 2 * math.ceil((width / (STRAND_SPACING * size) - 1) / 2) + 1
        offsets = (np.arange(count) - count // 2) * width / count
        edges = shapely.linestrings([points + side * width / 2 * sideways for side in (-1, 1)])
        lines = points + offsets[:, None, None] * sideways
        if shapely.covers(region, [*edges, *shapely.linestrings(lines)]).all():
            return lines
        width *= 0.95
    return points[None]


def _sideways(points: Floats) -> Floats:
    """(points, 2): how far each point moves when the line is offset by 1 to its left."""
    runs = np.diff(points, axis=0)
    normals = runs[:, ::-1] * [-1, 1] / np.hypot(*runs.T)[:, None]
    before, after = np.vstack([normals[:1], normals]), np.vstack([normals, normals[-1:]])
    turn = np.maximum(1 + (before * after).sum(axis=1), 2 / LONGEST_MITRE**2)
    return (before + after) / turn[:, None]


def cut_bars(
    steel: Reinforcement, spread: list[Floats], grid: Grid, cells: np.ndarray, concrete: ConcreteLaw
) -> Pieces:
    """`spread` holds the strands of each line, and `cells` the polygon of each element."""
    ends, rows = [np.empty((0, 2, 2))], [np.empty((0, 5))]
    for number, (line, own) in enumerate(zip(steel.lines, spread, strict=True)):
        for place, strand in enumerate(own):
            ends.append(cut_line(strand, grid))
            ultimate = _developed(line, ends[-1], steel.hardening, concrete.ft)
            columns = number, place == len(own) // 2, line.area / len(own), line.fy, ultimate
            rows.append(np.column_stack(np.broadcast_arrays(*columns)))
    pieces, (lines, central, area, fy, ultimate) = np.concatenate(ends), np.concatenate(rows).T
    element = elements_of(pieces, cells)
    return Pieces(pieces, element, lines.astype(int), np.flatnonzero(central), area, fy, ultimate)


def elements_of(pieces: Floats, cells: np.ndarray) -> Ints:
    """The cell of each piece. One on a grid line has the same strain in either: take the first."""
    element = np.full(len(pieces), len(cells))
    nearest = shapely.STRtree(cells).query_nearest(shapely.points(pieces.mean(axis=1)))
    np.minimum.at(element, *nearest)
    return element


def cut_line(points: Floats, grid: Grid) -> Floats:
    """(pieces, 2, 2): a line, cut at its bends and at the grid's lines."""
    tiny = 1e-6 * np.diff(grid.xs).max()
    pieces = [np.empty((0, 2, 2))]
    for start, end in zip(points[:-1], points[1:], strict=True):
        if (length := math.dist(start, end)) <= tiny:
            continue
        crossings = [
            (lines - a) / (b - a)
            for lines, a, b in zip((grid.xs, grid.ys), start, end, strict=True)
            if abs(b - a) > tiny
        ]
        cuts = np.unique(np.clip(np.concatenate([[0, 1], *crossings]), 0, 1))
        stops = start + cuts[np.diff(cuts, prepend=-1) * length > tiny, None] * (end - start)
        pieces.append(np.stack([stops[:-1], stops[1:]], axis=1))
    return np.concatenate(pieces)


def _developed(line: SteelLine, pieces: Floats, hardening: float, ft: float) -> Floats:
    """The stress that each piece can reach: what the weaker end gives, and bond from there."""
    lengths = np.hypot(*(pieces[:, 1] - pieces[:, 0]).T)
    along, tensile = np.cumsum(lengths) - lengths / 2, hardening * line.fy
    embedded = np.array([along, lengths.sum() - along])
    by_bond = 4 * bond_strength(ft) * embedded / line.diameter
    return np.minimum((tensile * np.array(line.ends)[:, None] + by_bond).min(axis=0), tensile)
