"""Bars cut to the stock length, with their laps, and the list of every bar and its mass."""

import itertools
import math
import string
from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from eso.checks.bar_groups import BarSpace
from eso.checks.model import Check, CheckKind
from eso.codes.bar_sizes import DENSITY, BarSize, find_size
from eso.codes.base import Bond
from eso.member.model import Member
from eso.reinforcement.anchorage.base import AnchorageSpace
from eso.reinforcement.edges import edge_size
from eso.reinforcement.links import Links
from eso.reinforcement.model import BarRun, Lap, ScheduleRow, SecondaryBars, WebBars
from eso.reinforcement.runs import Run
from eso.units import INCH
from extract.truss import Floats

LAPS = (
    "Laps are the code's longest class, for all bars lapped at one section: 1.3 development "
    "lengths (EN and FIP 1.5, AS 1.25)."
)
PLACES_TRIED = 25  # for each lap, within the stretch where it may lie


def stock_length(member: Member) -> float:
    return member.case.design.stock_length or member.code.either(12_000.0, 60 * 12.0)


def lap_length(member: Member, bond: Bond) -> float:
    length = member.code.development("straight", bond)
    assert length is not None
    step = member.code.either(10.0, 1.0)
    return step * math.ceil(member.code.lap_factor * length.value / step)


def _piece_count(length: float, stock: float, lap: float) -> int:
    return max(math.ceil((length - lap) / (stock - lap) - 1e-9), 1)


def cut(run: Run, anchors: AnchorageSpace) -> tuple[list[Lap], list[float], list[Check]]:
    """The laps, each where the tension is least, and the lengths of the pieces between."""
    member, frame = anchors.member, anchors.frame
    stock = stock_length(member) - float(
        _layer_excess(run.points, run.layout.layers, run.layout.pitch).max()
    )
    if run.length <= stock:
        return [], [run.length], []
    members = list(run.chain.members)
    lap = max(
        lap_length(member, anchors.bond(run.layout, node, frame.axes[index]))
        for index in members
        for node in frame.truss.members[index]
    )
    check = Check(
        kind=CheckKind.DETAILING,
        subject=f"tie {frame.ids[members[0]]}",
        title="laps within the stock length",
        clause="audit",
        formula="2 × lap ≤ stock length",
        substituted=f"2 × {member.length(lap)} ≤ {member.length(stock)}",
        demand=2 * lap,
        capacity=stock,
        dimension="length",
        group="detailing",
        members=tuple(members),
        remedy="Raise stock_length, or use a smaller tie_bar.",
    )
    if not check.ok:
        return [], [run.length], [check]

    axis, ties = shapely.linestrings(run.points), shapely.linestrings(frame.ends[members])
    laps, pieces, start = [], [], 0.0
    for left in range(_piece_count(run.length, stock, lap) - 1, 0, -1):
        # The lap must end within this piece, and leave no more than the others can cover.
        earliest = max(run.length - left * (stock - lap), start + 2 * lap)
        latest = max(min(start + stock, run.length - lap), earliest)
        ends = np.linspace(latest, earliest, PLACES_TRIED)
        stretches = shapely.line_interpolate_point(axis, ends[:, None] - [lap, lap / 2, 0.0])
        nearest = shapely.distance(stretches[..., None], ties).argmin(axis=2)
        best = int(frame.tension[members][nearest].max(axis=1).round(3).argmin())
        laps.append(Lap(shapely.get_coordinates(stretches[best, [0, 2]]), lap))
        pieces.append(float(ends[best]) - start)
        start = float(ends[best]) - lap
    return laps, [*pieces, run.length - start], [check]


def _layer_excess(points: Floats, layers: int, pitch: float) -> Floats:
    """How much longer than the axis each layer is, for lying outside the bends."""
    steps = np.diff(points, axis=0)
    steps = steps[np.hypot(*steps.T) > 1e-6]
    turns = np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))
    return ((layers - 1) / 2 - np.arange(layers)) * pitch * abs(turns.sum())


def run_rows(
    member: Member, run: BarRun, ends: list[str], pieces: list[float]
) -> list[ScheduleRow]:
    """Layers are lettered from the outside in. In a lapped run, the first piece makes them up."""
    bends = [f"{b.angle:.0f}° bend of radius {member.length(b.radius)}" for b in run.bends]
    rows, excess = [], _layer_excess(run.points, run.layers, run.pitch)
    for k, piece in enumerate(pieces):
        middle = bends if len(pieces) == 1 or not bends else ["bent as drawn"]
        words = [ends[0] if k == 0 else "lap", *middle, ends[1] if k == len(pieces) - 1 else "lap"]
        shape = "straight" if set(words) == {"straight"} else ", ".join(words)
        mark = run.mark if len(pieces) == 1 else f"{run.mark}.{k + 1}"
        layers = Counter(_rounded_up(member, piece + more * (k == 0)) for more in excess)
        for letter, (length, count) in zip(_letters(), layers.items(), strict=False):
            mass = length * run.area * count / run.layers * DENSITY
            name = mark + letter * (len(layers) > 1)
            rows.append(ScheduleRow(name, run.size, shape, count * run.per_layer, length, mass))
    for plate, count in Counter(a.plate for a in run.anchorages if a.plate).items():
        size = " × ".join(member.length(side).split()[0] for side in plate[:2])
        size += f" × {member.length(plate[2])}"
        mass = count * math.prod(plate) * DENSITY
        rows.append(ScheduleRow(f"{run.mark}P", size, "anchor plate", count, 0.0, mass))
    return rows


def _rounded_up(member: Member, length: float) -> float:
    step = INCH / 4 if member.case.units == "US" else 5.0
    return min(step * math.ceil(length / step - 1e-6), max(stock_length(member), length))


def _letters() -> Iterator[str]:
    for size in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_lowercase, repeat=size))


def link_row(member: Member, mark: str, links: Links) -> ScheduleRow:
    length, shape = (
        _rounded_up(member, links.length),
        f"closed link at {member.length(links.spacing)}",
    )
    mass = links.count * length * links.size.area * DENSITY
    return ScheduleRow(mark, links.size.name, shape, links.count, length, mass)


def web_rows(cage: BarSpace, bars: WebBars) -> list[ScheduleRow]:
    """Each bar ends in a hook, so that it is developed beyond the struts that it crosses."""
    member, size = cage.member, find_size(bars.size)
    assert size is not None
    hook = math.pi * (member.code.bend_radius(size.diameter) + size.diameter / 2)
    hooks = 2 * (hook + member.code.hook_tail(size.diameter, 180))
    below = member.extent[1] if bars.mark == "WH" else 0.0
    bond = Bond(size.diameter, member.cover, member.cover, bars.spacing, below)
    lengths = np.repeat(_lengths(bars.lines) + hooks, bars.curtains)
    return _cut_rows(member, bars.mark, size, "hooked ends", lengths, bond)


def edge_rows(cage: BarSpace, bars: SecondaryBars) -> list[ScheduleRow]:
    member, size = cage.member, edge_size(cage)
    bond = Bond(size.diameter, cage.cover, cage.cover, cast_below=member.extent[1])
    lengths = np.repeat(_lengths(bars.lines), cage.curtains)
    return _cut_rows(member, bars.mark, size, "straight", lengths, bond)


def _lengths(lines: Floats) -> Floats:
    return np.hypot(*(lines[:, 1] - lines[:, 0]).T)


def _cut_rows(
    member: Member, mark: str, size: BarSize, shape: str, lengths: Floats, bond: Bond
) -> list[ScheduleRow]:
    """One row for each cut length, with equal pieces where a bar must be lapped."""
    stock, lap = stock_length(member), lap_length(member, bond)
    counts = Counter[tuple[float, bool]]()
    for length in lengths.tolist():
        pieces = _piece_count(length, stock, lap) if stock >= 2 * lap else 1
        counts[_rounded_up(member, (length + (pieces - 1) * lap) / pieces), pieces > 1] += pieces
    return [
        ScheduleRow(
            f"{mark}{k}",
            size.name,
            f"{shape}, lapped {member.length(lap)}" if lapped else shape,
            count,
            length,
            count * length * size.area * DENSITY,
        )
        for k, ((length, lapped), count) in enumerate(sorted(counts.items(), reverse=True), 1)
    ]
