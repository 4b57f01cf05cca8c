"""What a nonlinear analysis found, for the whole member, in N, mm and MPa.

A load factor multiplies the loads of one combination, but for any that are held as permanent.
Tension is positive.
"""

from dataclasses import dataclass
from typing import Any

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
    """Under the service loads. The long-term values are None if it does not go on carrying them."""

    load_factor: float  # the service loads over all the loads of the combination
    deflection: float  # short-term
    crack_width: float  # the widest, short-term and mean; zero if the member is uncracked
    crack_place: tuple[float, float] | None
    long_term_deflection: float | None = None  # with creep
    characteristic_crack_width: float | None = None  # long-term, as the codes limit it


@dataclass(frozen=True)
class Response:
    """One combination, raised until it fails. Every point of the curve is in equilibrium."""

    combination: str
    total_load: float  # sum of the sizes of the loads that are raised, at a load factor of 1
    load_factors: Floats  # (points,), from zero
    deflections: Floats  # (points,), mean movement of the loads along their own directions
    residual: float  # the largest out-of-balance force at any point, as a share of the load
    cracking: float | None  # load factor at the first crack
    yielding: float | None  # load factor at the first yield of any steel, if before the peak
    failure: Failure | None  # None if the solver gave up before it had passed a peak
    gave_up: str | None  # why, and the remedy; None if `failure` is there
    service: Service | None  # None if the member does not carry its service loads
    bar_yielding: float | None = None  # as `yielding`, but of the bars alone: web steel goes early
    permanent_load: float = 0.0  # sum of the sizes of the loads that are held

    def load_at(self, load_factor: Any) -> Any:
        """All the loads together, at a load factor or at an array of them."""
        return self.permanent_load + load_factor * self.total_load

    @property
    def margin(self) -> float:
        """The highest load carried, over the combination's own."""
        return float(self.load_at(self.reached) / self.load_at(1.0))

    @property
    def reached(self) -> float:
        """The highest load factor carried. It is a failure load only if `failure` is there."""
        return float(self.load_factors.max())


@dataclass(frozen=True)
class DesignResistance:
    """Of one combination, as multiples of all its loads."""

    combination: str
    mean: float  # Rm, at failure with the mean materials
    characteristic: float  # Rk
    resistance_factor: float  # γR, for the scatter of the materials
    model_factor: float  # γRd, for that of the analysis
    mode: str

    @property
    def load_factor(self) -> float:
        """Rd = Rm / (γR γRd)."""
        return self.mean / (self.resistance_factor * self.model_factor)


@dataclass(frozen=True)
class Verdict:
    """On strength alone, by the safety format of fib Model Code 2010."""

    resistances: tuple[DesignResistance, ...]  # none if the solver gave up
    reason: str  # why the member does not pass; empty if it does

    @property
    def ok(self) -> bool:
        return not self.reason

    @property
    def load_factor(self) -> float | None:
        return min((resistance.load_factor for resistance in self.resistances), default=None)


@dataclass(frozen=True)
class Simulation:
    responses: tuple[Response, ...]  # one for each combination that has any load
    governing: int  # position in `responses` of the lowest load factor; the fields are its own
    element_size: float
    nodes: Floats  # (nodes, 2)
    elements: Ints  # (elements, 4), rectangles, anticlockwise from the lower left corner
    segments: Floats  # (segments, 2, 2), the two ends of each piece of bar
    segment_bar: Ints  # (segments,), position among the case's bars, or in the design's cage
    segment_fy: Floats  # (segments,)
    peak: Fields  # at the highest load
    service: Fields | None
    materials: dict[str, float]  # as used: fc, ft, E in MPa; fracture, crushing energy in N/mm
    warnings: tuple[str, ...] = ()
    web_bars: tuple[int, ...] = ()  # those of `segment_bar` that are stirrups, mesh or trim
    verdict: Verdict | None = None  # if the case asks for one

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

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why the member does not pass, if it does not."""
        reasons = [response.gave_up for response in self.responses]
        if self.load_factor is not None and self.load_factor < 1:
            loads = "the loads that are raised" if self.response.permanent_load else "its loads"
            share = int(100 * self.load_factor)
            reasons.append(f"The member fails at {share} % of {loads}. It needs to be stronger.")
        reasons.append(self.verdict.reason if self.verdict else None)
        return tuple(filter(None, reasons))
