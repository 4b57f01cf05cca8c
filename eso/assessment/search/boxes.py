"""Rectangles that must keep clear of each other and of the faces, by separating axes.

Arrays have one row for each trial. The first trial chooses the axis that separates each pair.
"""

from typing import NamedTuple

import numpy as np

from eso.assessment.plane import Points, dot, unit
from extract.truss import Floats

NEAR = 0.15  # in smaller sides: boxes further apart cannot meet in one step


class Boxes(NamedTuple):
    centre: Points
    way: Points
    long: Floats  # half the length
    wide: Floats  # half the width


def past_faces(boxes: Boxes, faces: Points) -> list[Floats]:
    """How far each box passes the faces near it."""
    (trials, count), arms = boxes.centre.shape, faces[:, 1] - faces[:, 0]
    flat = (faces.mean(1), unit(arms), np.abs(arms) / 2, np.zeros(len(arms)))
    both = (
        np.hstack([own, np.tile(face, (trials, 1))]) for own, face in zip(boxes, flat, strict=True)
    )
    a, b = np.indices((count, len(faces))).reshape(2, -1)
    return overlaps(Boxes(*both), a, count + b)


def overlaps(boxes: Boxes, a: np.ndarray, b: np.ndarray) -> list[Floats]:
    """For each pair, how far the two ends of one box pass the best side of the other."""
    centre, way, long, wide = (values[0] for values in boxes)
    own, other = np.array([a, a, b, b]), np.array([b, b, a, a])
    turn = np.array([1, 1j, 1, 1j])[:, None]
    axes = way[own] * turn
    spans, seen = dot(axes, centre[other] - centre[own]), way[other] / axes
    gaps = np.abs(spans) - np.where(turn == 1, long[own], wide[own])
    gaps -= long[other] * np.abs(seen.real) + wide[other] * np.abs(seen.imag)
    near = np.flatnonzero(gaps.max(0, initial=-np.inf) < NEAR)
    best = gaps[:, near].argmax(0)
    own, other, turn = own[best, near], other[best, near], turn[best, 0]
    signs = np.where(spans[best, near] < 0, -1, 1)

    centre, way, long, wide = boxes
    axes = way[:, own] * turn * signs
    seen = way[:, other] / axes
    gaps = dot(axes, centre[:, other] - centre[:, own]) - wide[:, other] * np.abs(seen.imag)
    gaps -= np.where(turn == 1, long[:, own], wide[:, own])
    return [end * long[:, other] * seen.real - gaps for end in (1, -1)]
