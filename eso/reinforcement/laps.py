"""Bars that are longer than the stock, cut into pieces that are lapped or coupled.

Each joint lies on a straight leg, where the tension is least. The joints of a group's layers are
staggered. Lapped pieces lie side by side across the thickness, and those of the mesh in its plane.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eso.member.model import Member
from eso.member.outline import left_of, unit
from eso.reinforcement import shapes
from eso.reinforcement.model import Bar, Termination
from extract.truss import Floats

LAPS = (
    "Laps are the code's longest class, for bars at their full strength: 1.3 development lengths "
    "(EN and FIP 1.5, AS 1.25). Bars too large or too close to lap have couplers."
)
PLACES_TRIED = 60  # for each joint, along the stretch where it may lie
HOOK = 20.0  # diameters, at most, in a hook that lies across the thickness

Tension = Callable[[Floats], Floats]  # at each of some points, (..., 2)


@dataclass(frozen=True)
class Joint:
    start: float  # along the bar's corner-to-corner line
    ends: Floats  # (2, 2)


def stock_length(member: Member) -> float:
    return member.case.design.stock_length or member.code.either(12_000.0, 60 * 12.0)


def _longest(bar: Bar, end: Termination, stock: float) -> float:
    """The longest piece, in elevation, that has this end."""
    if end.kind == "loop":
        return (stock - (bar.across[1] - bar.across[0])) / 2
    return stock - (HOOK * bar.diameter if bar.role == "mesh" and end.kind == "hook" else 0.0)


def needs_joints(bar: Bar, stock: float) -> bool:
    """A bar with a loop at each end is two U's."""
    first, last = (_longest(bar, end, stock) for end in bar.ends)
    length = shapes.curved_length(bar.points, bar.radii, bar.diameter)
    return all(end.kind == "loop" for end in bar.ends) or length > min(
        first, last, first + last - stock if bar.role == "mesh" else stock
    )


def _at(bar: Bar, stations: Floats) -> Floats:
    along = np.concatenate([[0.0], np.cumsum(shapes.leg_lengths(bar.points))])
    return np.stack([np.interp(stations, along, bar.points[:, k]) for k in (0, 1)], axis=-1)


def find_joints(
    bar: Bar,
    stock: float,
    lap: float,
    step: float,
    tension: Tension | None = None,
    crowding: Callable[[Floats], Floats] | None = None,
) -> list[Joint] | None:
    """The fewest that will do. `crowding` rates a joint's middle: 1 or more forbids it."""
    along = np.concatenate([[0.0], np.cumsum(shapes.leg_lengths(bar.points))])
    first, last = (_longest(bar, end, stock) for end in bar.ends)
    if stock < 2 * lap:
        return None
    bends = shapes.tangents(bar.points, bar.radii, bar.diameter) + 5 * bar.diameter
    margins = [end.lap + 10 * bar.diameter for end in bar.ends]
    lows = along[:-1] + np.concatenate([margins[:1], bends])
    highs = along[1:] - np.concatenate([bends, margins[1:]]) - lap
    fewest = max(math.ceil((along[-1] - first - last + lap) / (stock - lap) - 1e-9), 0) + 1
    for count in range(fewest, fewest + 3):
        joints, begins = list[Joint](), 0.0
        for left in range(count - 1, -1, -1):
            # The joint must end within this piece, and leave no more than the others can cover.
            latest = begins + (stock if joints else first) - lap
            earliest = max(
                along[-1] - last - left * (stock - lap), begins + lap * bool(joints) + step
            )
            starts = np.unique(
                step * np.round(np.linspace(earliest, min(latest, along[-1]), PLACES_TRIED) / step)
            )
            starts = starts[(starts >= earliest) & (starts <= latest)]
            starts = starts[((starts[:, None] >= lows) & (starts[:, None] <= highs)).any(axis=1)]
            points = _at(bar, starts[:, None] + [0.0, lap / 2, lap])
            crowded = crowding(points[:, 1]) if crowding and len(starts) else np.zeros(len(starts))
            if not (crowded < 1).any():
                break
            force = tension(points).sum(axis=1).round(-3) if tension else np.zeros(len(starts))
            even = np.abs(starts + lap / 2 - (begins + (along[-1] - begins) / (left + 2)))
            best = int(np.lexsort([even, force, crowded >= 1])[0])
            begins = float(starts[best])
            joints.append(Joint(begins, points[best, [0, 2]]))
        else:
            return joints
    return None


def staggered(others: Sequence[Floats], most: int, apart: float) -> Callable[[Floats], Floats]:
    """Forbids a joint that would put more than `most` layers' joints at one section."""
    middles = np.reshape([ends.mean(axis=0) for ends in others], (-1, 2))
    along = np.reshape([unit(ends[1] - ends[0]) for ends in others], (-1, 2))
    near = np.abs(((middles[:, None] - middles) * along).sum(axis=-1)) < apart
    is_full = near.sum(axis=1) >= most

    def crowding(points: Floats) -> Floats:
        offsets = points[:, None] - middles
        beside = (np.abs((offsets * along).sum(axis=-1)) < apart) & (
            np.linalg.norm(offsets, axis=-1) < 2 * apart
        )
        return np.maximum(beside.sum(axis=1) / most, (beside & is_full).any(axis=1))

    return crowding


def pieces(bar: Bar, joints: Sequence[Joint], lap: float, across: bool = True) -> list[Bar]:
    """Coupled if `lap` is zero. Otherwise they lie side by side, and apart if `across`."""
    along = np.concatenate([[0.0], np.cumsum(shapes.leg_lengths(bar.points))])
    fitting = (5 * bar.diameter, 1.6 * bar.diameter, 1.6 * bar.diameter)
    joined = Termination("lap", lap) if lap else Termination("coupler", plate=fitting[::-1])
    starts = [0.0, *(joint.start for joint in joints)]
    stops = [*(joint.start + lap for joint in joints), float(along[-1])]
    found = []
    for number, (start, stop, side) in enumerate(zip(starts, stops, itertools.cycle((-1, 1)))):
        corners = np.flatnonzero((along > start) & (along < stop))
        points = np.vstack(
            [_at(bar, np.array(start)), bar.points[corners], _at(bar, np.array(stop))]
        )
        ends = (joined if number else bar.ends[0], joined if number < len(joints) else bar.ends[1])
        if not len(corners):  # the joint is in the leg beyond the bend
            first, last = (Termination() if end.kind == "bend" else end for end in ends)
            ends = first, last
        piece = replace(
            bar, points=points, radii=tuple(bar.radii[c - 1] for c in corners), ends=ends
        )
        if lap and across:
            piece = replace(piece, across=tuple(z + side * bar.diameter / 2 for z in bar.across))
        found.append(piece)
    return found


def mesh_pieces(bar: Bar, joints: Sequence[Joint], lap: float, side: float) -> list[Bar]:
    """Every other piece moves a diameter to the left if `side` is 1, or to the right if -1."""
    aside = side * bar.diameter * left_of(unit(bar.points[1] - bar.points[0]))
    found = pieces(bar, joints, lap, across=False)
    return [replace(piece, points=piece.points + aside * (k % 2)) for k, piece in enumerate(found)]
