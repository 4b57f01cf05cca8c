"""Steel that yields and hardens, perfectly bonded: bars at any angle and smeared web steel.

Both become fibres: integration points that each have an element, a direction and a volume.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from fem.grid import Floats, Ints
from fem.jit import kernel
from fem.q4 import ETA, XI

# Share of E with which steel hardens from yield to its tensile strength: the nominal value of
# Rijkswaterstaat RTD 1016-1. Beyond that strength it stays in the iteration matrix only.
HARDENING = 0.02
GAUSS = np.array([-1.0, 1.0]) / math.sqrt(3)
_CORNERS = np.column_stack([XI, ETA]).astype(float)


@dataclass(frozen=True)
class Fibres:
    element: Ints  # (fibres,)
    strain: Floats  # (fibres, 8), the strain from a unit of each of the element's displacements
    volume: Floats  # (fibres,)
    modulus: Floats  # (fibres,)
    strength: Floats  # (fibres,), at yield
    ultimate: Floats  # (fibres,), at which hardening ends


def fibres_along(
    boxes: Floats,
    element: Ints,
    segments: Floats,
    area: Floats,
    modulus: float,
    strength: Floats,
    ultimate: Floats,
) -> Fibres:
    """Two fibres for each straight piece of steel, `segments` (pieces, 2, 2), in its `element`.

    `boxes` is (elements, 2, 2): the lower left and upper right corners.
    """
    run = segments[:, 1] - segments[:, 0]
    length = np.hypot(*run.T)
    points = (segments.mean(axis=1)[:, None] + 0.5 * GAUSS[:, None] * run[:, None]).reshape(-1, 2)
    element, along = element.repeat(2), (run / length[:, None]).repeat(2, axis=0)
    size = boxes[element, 1] - boxes[element, 0]
    local = 2 * (points - boxes[element, 0]) / size - 1
    gradients = _CORNERS * (1 + _CORNERS[:, ::-1] * local[:, None, ::-1]) / (2 * size[:, None])
    slopes = (gradients * along[:, None]).sum(axis=2)
    return Fibres(
        element=element,
        strain=(slopes[:, :, None] * along[:, None]).reshape(-1, 8),
        volume=(area * length / 2).repeat(2),
        modulus=np.full(len(element), float(modulus)),
        strength=strength.repeat(2),
        ultimate=ultimate.repeat(2),
    )


def smeared_fibres(
    boxes: Floats,
    thickness: Floats,
    axis: int,
    ratio: float,
    modulus: float,
    strength: float,
    ultimate: float,
) -> Fibres:
    """Two fibres in each element for steel along x (`axis` 0) or y; none if `ratio` is zero."""
    element = np.arange(len(boxes) if ratio > 0 else 0).repeat(2)
    size = boxes[element, 1] - boxes[element, 0]
    # The strain along the steel varies only across it, so that is where the two points go.
    across = np.tile(GAUSS, len(element) // 2)
    strain = np.zeros((len(element), 4, 2))
    strain[:, :, axis] = _CORNERS[:, axis] * (1 + _CORNERS[:, 1 - axis] * across[:, None])
    return Fibres(
        element=element,
        strain=strain.reshape(-1, 8) / (2 * size[:, axis, None]),
        volume=ratio * size.prod(axis=1) * thickness[element] / 2,
        modulus=np.full(len(element), float(modulus)),
        strength=np.full(len(element), float(strength)),
        ultimate=np.full(len(element), float(ultimate)),
    )


def elastic_fibres(
    boxes: Floats, element: Ints, segments: Floats, area: Floats, modulus: float
) -> Fibres:
    """As `fibres_along`, but they never yield."""
    strength = np.full(len(segments), 1e30)
    return fibres_along(boxes, element, segments, area, modulus, strength, strength)


def bracing(boxes: Floats, element: Ints, area: Floats, modulus: float) -> Fibres:
    """Fibres that never yield, along the sides and diagonals of some elements."""
    corners = boxes[element].mean(axis=1)[:, None] + np.diff(boxes[element], axis=1) * _CORNERS / 2
    segments = corners[:, [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3]]].reshape(-1, 2, 2)
    return elastic_fibres(boxes, element.repeat(6), segments, area.repeat(6), modulus)


def joined(*groups: Fibres) -> Fibres:
    names = [field.name for field in fields(Fibres)]
    return Fibres(*(np.concatenate([getattr(group, name) for group in groups]) for name in names))


@kernel
def add_forces(
    u: Floats,
    dofs: Ints,
    element: Ints,
    rows: Floats,
    volume: Floats,
    modulus: Floats,
    strength: Floats,
    ultimate: Floats,
    plastic: Floats,
    hardened: Floats,
    trial: Floats,
    stress: Floats,
    forces: Floats,
) -> None:
    """Add the steel's nodal forces to `forces`, and fill `trial` and `stress`.

    Hardening is kinematic: it has moved the middle of the elastic range to `hardened`. `trial` is
    the stress from there if this step were elastic, so the steel yields where it passes `strength`.
    """
    for f in range(len(element)):
        d = dofs[element[f]]
        strain = 0.0
        for n in range(8):
            strain += rows[f, n] * u[d[n]]
        trial[f] = modulus[f] * (strain - plastic[f]) - hardened[f]
        elastic = min(max(trial[f], -strength[f]), strength[f])
        reserve = ultimate[f] - strength[f]
        middle = min(max(hardened[f] + HARDENING * (trial[f] - elastic), -reserve), reserve)
        stress[f] = middle + elastic
        force = volume[f] * stress[f]
        for n in range(8):
            forces[d[n]] += rows[f, n] * force


@kernel
def add_stiffness(
    element: Ints,
    rows: Floats,
    volume: Floats,
    modulus: Floats,
    strength: Floats,
    trial: Floats,
    matrices: Floats,
) -> None:
    for f in range(len(element)):
        e = element[f]
        k = volume[f] * modulus[f] * (1.0 if abs(trial[f]) < strength[f] else HARDENING)
        for m in range(8):
            for n in range(8):
                matrices[e, m, n] += k * rows[f, m] * rows[f, n]
