"""How beam theory spreads an axial force and a moment over a section of concrete."""

from dataclasses import dataclass

import numpy as np

from extract.plane import Points, cross, dot
from extract.search.anchor import Anchor
from extract.truss import Floats

# Of the section's length. A thrust that is further from the centre leaves a short compression
# block, which one node can stand for, and bars take any pull.
MAXIMUM_ECCENTRICITY = 0.25
SPREAD_KEPT = 0.88  # share of the spread of the compression that a truss must have
FIBRES = (np.arange(400) + 0.5) / 200 - 1  # across the section, in half lengths


@dataclass(frozen=True)
class Compression:
    """The stress on a section that is mostly in compression, as two equal forces.

    Places are along the section, from its centre, positive to the left of its normal.
    """

    thrust: float
    divide: float  # half of the thrust acts on each side of this place
    centroids: tuple[float, float]  # of those halves

    @property
    def spread(self) -> float:
        """The moments of the two halves about the divide, which a bursting tie resists."""
        return self.thrust * (self.centroids[1] - self.centroids[0]) / 2


def compression(thrust: float, eccentricity: float, length: float) -> Compression | None:
    """σ = N/L (1 + 12 e s / L²) within the kern; else a triangle 3 (L/2 − e) long."""
    if thrust <= 0 or abs(eccentricity) > MAXIMUM_ECCENTRICITY * length:
        return None
    places = FIBRES * length / 2
    if abs(eccentricity) <= length / 6:
        stress = 1 + 12 * eccentricity * places / length**2
    else:
        from_edge = length / 2 - np.sign(eccentricity) * places
        stress = np.maximum(3 * (length / 2 - abs(eccentricity)) - from_edge, 0)
    stress /= stress.sum()
    below = np.cumsum(stress) - stress / 2
    divide = float(np.interp(0.5, below[stress > 0], places[stress > 0]))
    right = np.clip((0.5 - below) / np.maximum(stress, 1e-12) + 0.5, 0, 1) * stress
    centroids = (2 * float(right @ places), 2 * float((stress - right) @ places))
    return Compression(thrust, divide, centroids)


def compressions(section: Anchor) -> list[Compression | None]:
    """For each combination. None where the section cracks over much of its length."""
    thrusts = dot(section.normal, section.resultant)
    eccentricities = -section.moment / np.where(thrusts > 0, thrusts, np.inf)
    length = 2 * section.half_length
    return [compression(*pair, length) for pair in zip(thrusts, eccentricities, strict=True)]


def spread_of(section: Anchor, places: Points, forces: Points, divides: Floats) -> Floats:
    """Σ push × |place − divide| over the section's nodes, which are the first axis."""
    arms = abs(cross(section.normal, places - section.origin) - divides)
    return (dot(section.normal, forces) * arms).sum(axis=0)
