"""Bars along the faces that the mesh does not line, and round the openings."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarSpace
from eso.codes.bar_sizes import BarSize
from eso.codes.base import Bond
from eso.member.outline import Outline, left_of, unit
from eso.reinforcement.model import BarRun, SecondaryBars
from extract.truss import Floats

EDGE_BAR = 11.9  # mm: the least diameter, where there are two curtains
CURVED = 20.0  # degrees: short sides that meet at a smaller turn are parts of a curve
CHORD = 200.0  # mm, the longest such side
FACET = 45.0  # degrees of a curve that one straight bar serves
LINED = 0.9  # share of a face along which a tie must run, to stand in for its edge bars


def edge_size(cage: BarSpace) -> BarSize:
    least = max(cage.web_size.diameter, EDGE_BAR if cage.curtains == 2 else 0.0)
    return next((size for size in cage.table if size.diameter >= least), cage.web_size)


def edge_bars(cage: BarSpace, runs: Sequence[BarRun]) -> SecondaryBars | None:
    """Each goes a development length past the ends of its face, or as far as it has cover."""
    member, size = cage.member, edge_size(cage)
    inset = cage.cover + size.diameter / 2
    core = Outline(member.concrete.region.buffer(PLAY - inset))
    bond = Bond(size.diameter, cage.cover, cage.cover, cast_below=float(member.extent[1]))
    length = member.code.development("straight", bond)
    assert length is not None
    ties = shapely.union_all(
        [shapely.linestrings(run.points).buffer(run.layers * run.pitch) for run in runs]
    )
    lines = []
    for corners in _facets(member.concrete.region):
        along = unit(corners[-1] - corners[0])
        inward = left_of(along)
        shift = (float(((corners - corners[0]) @ inward).max()) + inset) * inward
        face = corners[[0, -1]] + shift
        middle, half = face.mean(axis=0), float(np.hypot(*(face[1] - face[0]))) / 2
        beside_tie = shapely.linestrings(face).intersection(ties).length >= LINED * 2 * half
        if beside_tie or _is_meshed(cage, corners) or not core.region.covers(shapely.Point(middle)):
            continue
        ahead, behind = (min(room, half + length.value) for room in core.chord(middle, along))
        lines.append([middle - behind * along, middle + ahead * along])
    if not lines:
        return None
    where = "each face" if cage.curtains == 2 else "central"
    return SecondaryBars(
        "E", "edge", f"{size.name} edge bars, {where}", _joined(np.array(lines), core, length.value)
    )


def _joined(lines: Floats, core: Outline, gap: float) -> Floats:
    """Bars in one line become one bar, if they overlap or leave no more than this gap."""
    kept: list[Floats] = []
    for line in lines:
        along = unit(line[1] - line[0])
        apart = []
        for other in kept:
            places, aside = ((other - line[0]) @ np.array([along, left_of(along)]).T).T
            length = float((line[1] - line[0]) @ along)
            near = places.max() >= -gap and places.min() <= length + gap
            both = line[0] + np.outer([min(places.min(), 0.0), max(places.max(), length)], along)
            inner = shapely.linestrings(both + np.outer([PLAY, -PLAY], along))
            if near and np.abs(aside).max() < PLAY and core.region.covers(inner):
                line = both
            else:
                apart.append(other)
        kept = [*apart, line]
    return np.array(kept)


def _is_meshed(cage: BarSpace, corners: Floats) -> bool:
    """The outermost bars of the mesh run along the sides of the member's bounding box."""
    box = np.reshape(cage.member.concrete.region.bounds, (2, 1, 2))
    return bool((np.abs(corners - box) < cage.member.tolerance).all(axis=1).any())


def _facets(region: shapely.Geometry) -> Iterator[Floats]:
    """The corners of each straight side, and of each stretch of a curve."""
    for ring in shapely.get_rings(shapely.get_parts(region)):
        corners = shapely.get_coordinates(ring)
        steps = np.diff(corners, axis=0)
        headings = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
        turns = np.abs((headings - np.roll(headings, 1) + 180) % 360 - 180)
        sectors = np.round(headings / FACET) % (360 / FACET)
        lengths = np.hypot(*steps.T)
        long = np.maximum(lengths, np.roll(lengths, 1)) > CHORD
        starts = np.flatnonzero((turns > CURVED) | (sectors != np.roll(sectors, 1)) | long)
        for first, last in itertools.pairwise([*starts, starts[0] + len(steps)]):
            yield corners[np.arange(first, last + 1) % len(steps)]
