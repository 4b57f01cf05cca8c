"""What a nonlinear analysis found, for the whole member, in N, mm and MPa.

A load factor multiplies the loads of one combination. Tension is positive.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(frozen=True)
class Fields:
    """The member at one load. Concrete values are one for each of `Simulation.elements`."""

    load_factor: float
    displacement: Floats  # (nodes, 2)
    crack_width: Floats  # (elements,), zero where there is no open crack
    crack_angle: Floats  # (elements,), of the crack's line and of the compression, radians from x
    compression: Floats  # (elements,), size of the principal compressive stress in the concrete
    crushing: Floats  # (elements,), compressive strain over that at peak stress: above 1 is crushed
    bar_stress: Floats  # (segments,)
    web_stress: Floats  # (elements, 2), in the horizontal and the vertical web steel


@dataclass(frozen=True)
class Failure:
    load_factor: float  # the peak of the curve
    deflection: float
    mode: str  # a short phrase, such as "strut crushing" or "tie yielding"
    place: tuple[float, float]
    description: str  # one sentence for the user, without numbers


@dataclass(frozen=True)
class Service:
    load_factor: float
    deflection: float
    crack_width: float  # the widest, an estimate; zero if the member is uncracked
    crack_place: tuple[float, float] | None


@dataclass(frozen=True)
class Response:
    """One combination, raised in proportion. Every point of the curve is in equilibrium."""

    combination: str
    total_load: float  # sum of the sizes of the loads, at a load factor of 1
    load_factors: Floats  # (points,), from zero
    deflections: Floats  # (points,), mean movement of the loads along their own directions
    residual: float  # the largest out-of-balance force at any point, as a share of the load
    cracking: float | None  # load factor at the first crack
    yielding: float | None  # load factor at the first yield of any steel, if before the peak
    failure: Failure | None  # None if the solver gave up before it had passed a peak
    gave_up: str | None  # why, and the remedy; None if `failure` is there
    service: Service | None  # None if the curve never reaches the service load
    bar_yielding: float | None = None  # as `yielding`, but of the bars alone: web steel goes early

    @property
    def reached(self) -> float:
        """The highest load factor carried. It is a failure load only if `failure` is there."""
        return float(self.load_factors.max())


@dataclass(frozen=True)
class Simulation:
    responses: tuple[Response, ...]  # one for each combination that has any load
    governing: int  # position in `responses` of the lowest load factor; the fields are its own
    element_size: float
    nodes: Floats  # (nodes, 2)
    elements: Ints  # (elements, 4), rectangles, anticlockwise from the lower left corner
    segments: Floats  # (segments, 2, 2), the two ends of each piece of bar
    segment_bar: Ints  # (segments,), position among the case's bars
    segment_fy: Floats  # (segments,)
    peak: Fields  # at the highest load
    service: Fields | None
    materials: dict[str, float]  # as used: fc, ft, E in MPa; fracture, crushing energy in N/mm
    warnings: tuple[str, ...] = ()

    @property
    def response(self) -> Response:
        return self.responses[self.governing]

    @property
    def converged(self) -> bool:
        """Whether every combination was followed past its peak."""
        return all(response.failure is not None for response in self.responses)

    @property
    def load_factor(self) -> float | None:
        """The lowest multiple of the loads at failure, or None if the solver gave up."""
        failure = self.response.failure
        return failure.load_factor if failure is not None and self.converged else None
