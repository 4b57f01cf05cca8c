"""The cage of a design that was saved by version 0.1.0, which had only runs, a mesh and links."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eso.codes.bar_sizes import find_size
from eso.member.outline import cross, left_of, unit
from eso.reinforcement import shapes
from eso.reinforcement.model import (
    Bar,
    BarRun,
    EndKind,
    Role,
    ScheduleRow,
    SecondaryBars,
    Termination,
    WebMesh,
)
from extract.truss import Floats


def former_cage(
    runs: Sequence[BarRun],
    web: WebMesh,
    secondary: Sequence[SecondaryBars],
    schedule: Sequence[ScheduleRow],
    inside: float,
) -> tuple[tuple[Bar, ...], tuple[ScheduleRow, ...]]:
    """The bars, and the schedule with their shapes. `inside` is the thickness less the covers.

    That version did not place bars across the thickness, so they are spread evenly. Nor did it
    place the laps of its schedule's pieces, so a lapped bar is whole, with one piece's mark.
    """
    outer, inner = web.vertical, web.horizontal
    within = inside - 2 * outer.diameter * (outer.curtains > 1)
    bars = [bar for run in runs for bar in _layers(run, schedule, within)]
    for way, width in ((outer, inside), (inner, within)):
        bars += _light(way.mark, "mesh", "hook", way.lines, way.curtains, width, schedule)
    for group in secondary:
        if group.kind == "links":
            bars += _light(group.mark, "stirrup", "closed", group.lines, 2, inside, schedule)
        else:
            count = min(outer.curtains, 2)
            bars += _light(group.mark, "trim", "straight", group.lines, count, within, schedule)
    by_mark = {bar.mark: bar for bar in bars}
    rows = (_shaped(row, by_mark[row.mark]) if row.mark in by_mark else row for row in schedule)
    return tuple(bars), tuple(rows)


def _shaped(row: ScheduleRow, bar: Bar) -> ScheduleRow:
    """Only a main bar in one piece was drawn with all of its shape."""
    if bar.role not in ("main", "trim") or "lap" in row.shape:
        return row
    legs = shapes.outside_legs(bar.points, bar.radii, bar.diameter)
    points = bar.points - bar.points.min(axis=0)
    return replace(row, points=points, legs=tuple(legs.tolist()), radii=bar.radii)


def _rows(prefix: str, suffix: str, schedule: Sequence[ScheduleRow]) -> list[ScheduleRow]:
    return [row for row in schedule if re.fullmatch(re.escape(prefix) + suffix, row.mark)]


def _spread(count: int, width: float) -> tuple[float, ...]:
    return tuple(np.linspace(-width / 2, width / 2, count).tolist()) if count > 1 else (0.0,)


def _light(
    prefix: str,
    role: Role,
    end: EndKind,
    lines: Floats,
    count: int,
    width: float,
    schedule: Sequence[ScheduleRow],
) -> Iterator[Bar]:
    """Each line takes the mark whose cut length is as far below the longest as its own is."""
    rows = _rows(prefix, r"\d*", schedule)
    size = find_size(rows[0].size) if rows else None
    if size is None or not len(lines):
        return
    lengths = np.hypot(*(lines[:, 1] - lines[:, 0]).T)
    hooks = max(max(row.length for row in rows) - lengths.max(), 0.0)
    for line, length in zip(lines, lengths, strict=True):
        row = rows[int(np.argmin([abs(row.length - hooks - length) for row in rows]))]
        across = _spread(count, width - size.diameter)
        ends = (Termination(end), Termination(end))
        yield Bar(row.mark, role, size.name, size.diameter, size.area, line, (), ends, across)


def _layers(run: BarRun, schedule: Sequence[ScheduleRow], width: float) -> Iterator[Bar]:
    corners, radii = _corners(run.points)
    sides = np.sign(shapes.turns(corners))
    rows = _rows(run.mark, r"(\.1)?[a-z]*", schedule)
    ends = [
        Termination("hook" if a.kind == "stirrup" else a.kind, plate=a.plate)
        for a in run.anchorages
    ]
    ends = [replace(end, mark=f"{run.mark}P") if end.plate else end for end in ends]
    for layer in range(run.layers):
        shift = (layer - (run.layers - 1) / 2) * run.pitch * (-1 if sides.sum() < 0 else 1)
        inside = np.maximum(radii - sides * shift - run.diameter / 2, 0.0)
        yield Bar(
            mark=rows[min(layer, len(rows) - 1)].mark if rows else run.mark,
            role="main",
            size=run.size,
            diameter=run.diameter,
            area=run.area / run.count,
            points=shapes.offset(corners, shift),
            radii=tuple(inside.tolist()),
            ends=(ends[0], ends[1]),
            across=_spread(run.per_layer, width - run.diameter),
        )


def _corners(axis: Floats) -> tuple[Floats, Floats]:
    """The corners of a line whose bends are runs of equal chords, and each bend's radius."""
    axis = axis[np.concatenate([[True], shapes.leg_lengths(axis) > 1e-6])]
    axis = axis[np.concatenate([[True], np.abs(shapes.turns(axis)) > 1e-4, [True]])]
    turns, lengths = shapes.turns(axis), shapes.leg_lengths(axis)
    corners, radii, first = [axis[0]], [], 0
    while first < len(turns):
        # An arc turns by half a step at each of its ends, and by a whole step between its chords.
        last = first + 1
        while last < len(turns) and math.isclose(turns[last], 2 * turns[first], rel_tol=1e-3):
            last += 1
        if last == len(turns) or not math.isclose(turns[last], turns[first], rel_tol=1e-3):
            corners.append(axis[first + 1])
            radii.append(0.0)
            first += 1
            continue
        turn = float(turns[first : last + 1].sum())
        radius = lengths[first + 1] / 2 / math.sin(abs(turns[first]))
        start, end = axis[first + 1], axis[last + 1]
        into, onward = unit(start - axis[first]), unit(axis[last + 2] - end)
        if abs(turn) > math.radians(170):
            aside = np.sign(cross(into, end - start)) * 2 * radius * left_of(into)
            corners += [start + radius * into, start + radius * into + aside]
            radii += [radius, radius]
        else:
            corners.append(end - radius * math.tan(abs(turn) / 2) * onward)
            radii.append(radius)
        first = last + 1
    return np.array([*corners, axis[-1]]), np.array(radii)
