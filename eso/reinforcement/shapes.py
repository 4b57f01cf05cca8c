"""The geometry of a bent bar, which is given by the corners where its straight legs meet.

`points` is (corners + 2, 2), on the centre line. `radii` has the inside radius at each corner.
"""

import math
from collections.abc import Sequence

import numpy as np

from eso.member.outline import left_of, unit
from extract.truss import Floats

ARC_STEP = 15.0  # degrees that each chord of a drawn bend turns


def leg_lengths(points: Floats) -> Floats:
    """From corner to corner."""
    steps = points[1:] - points[:-1]
    return np.hypot(steps[:, 0], steps[:, 1])


def turns(points: Floats) -> Floats:
    """At each corner, in radians, positive to the left."""
    steps = points[1:] - points[:-1]
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    return (headings[1:] - headings[:-1] + math.pi) % (2 * math.pi) - math.pi


def tangents(points: Floats, radii: Sequence[float], diameter: float) -> Floats:
    """From each corner back to the start of its bend."""
    return (np.array(radii) + diameter / 2) * np.tan(np.abs(turns(points)) / 2)


def curved_length(points: Floats, radii: Sequence[float], diameter: float) -> float:
    """Along the centre line, round the bends."""
    arcs = (np.array(radii) + diameter / 2) @ np.abs(turns(points))
    return float(leg_lengths(points).sum() + arcs - 2 * tangents(points, radii, diameter).sum())


def outside_legs(points: Floats, radii: Sequence[float], diameter: float) -> Floats:
    """Each leg as a bending schedule gives it, to the outside of its bends.

    A bend of over 90° is measured to its far side, and not to where its legs would meet.
    """
    square = np.minimum(np.abs(turns(points)), math.pi / 2)
    outside = (np.array(radii) + diameter) * np.tan(square / 2)
    gains = np.concatenate([[0.0], outside - tangents(points, radii, diameter), [0.0]])
    return leg_lengths(points) + gains[:-1] + gains[1:]


def with_arcs(points: Floats, radii: Sequence[float], diameter: float) -> Floats:
    """The centre line as built, with short chords for its bends."""
    if len(points) < 3:
        return points
    pieces = [points[:1]]
    bends = zip(radii, turns(points), tangents(points, radii, diameter), strict=True)
    for corner, (radius, turn, tangent) in enumerate(bends, 1):
        along = unit(points[corner] - points[corner - 1])
        inward = math.copysign(1.0, turn) * left_of(along)
        chords = max(math.ceil(math.degrees(abs(turn)) / ARC_STEP - 1e-9), 1)
        angles = np.linspace(0, abs(turn), chords + 1)[:, None]
        arc = np.sin(angles) * along + (1 - np.cos(angles)) * inward
        pieces.append(points[corner] - tangent * along + (radius + diameter / 2) * arc)
    return np.vstack([*pieces, points[-1:]])


def traced(legs: Sequence[float], bends: Sequence[float], heading: float = 0.0) -> Floats:
    """The corners of a shape with these legs, and these turns between them, in radians."""
    headings = heading + np.concatenate([[0.0], np.cumsum(bends)])
    steps = np.array(legs)[:, None] * np.column_stack([np.cos(headings), np.sin(headings)])
    return np.vstack([np.zeros(2), np.cumsum(steps, axis=0)]).round(6) + 0.0


def offset(points: Floats, shifts: float | Floats) -> Floats:
    """The parallel line, with each leg moved to its left by its shift."""
    along = np.diff(points, axis=0) / leg_lengths(points)[:, None]
    normals = along[:, ::-1] * [-1, 1]
    each = np.broadcast_to(shifts, len(normals))
    moves = [each[0] * normals[0]]
    for leg in range(1, len(normals)):
        moves.append(np.linalg.solve(normals[leg - 1 : leg + 1], each[leg - 1 : leg + 1]))
    return points + np.array([*moves, each[-1] * normals[-1]])
