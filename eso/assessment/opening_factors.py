"""The size and place of a web opening, as Kong & Sharp (1977) and Guan & Doh (2007) give them.

With the clear shear span x and the depth D, the opening is a1 x wide and a2 D high. Its side
towards the load is k1 x from the inner edge of the support plate, and its bottom is k2 D above the
soffit.
"""

import math
from dataclasses import dataclass

from eso.assessment.empirical import shear_spans
from eso.case.model import Case


@dataclass(frozen=True)
class ClearShearSpan:
    """The left one, from the support plate to the load plate, in mm."""

    left: float
    soffit: float
    length: float
    depth: float


@dataclass(frozen=True)
class OpeningFactors:
    a1: float
    a2: float
    k1: float
    k2: float

    def lower_angle(self, span: ClearShearSpan) -> float:
        """φ in degrees, of the path from the support to the opening's lower inner corner.

        tan φ = k2 D / (k1 x).
        """
        return math.degrees(math.atan2(self.k2 * span.depth, self.k1 * span.length))

    def upper_angle(self, span: ClearShearSpan) -> float:
        """φ' in degrees, of the path from the load to the opening's upper outer corner.

        tan φ' = (1 - k2 - a2) D / ((1 - k1 + a1) x).
        """
        rise, run = 1 - self.k2 - self.a2, 1 - self.k1 + self.a1
        return math.degrees(math.atan2(rise * span.depth, run * span.length))


def clear_shear_span(case: Case) -> ClearShearSpan | None:
    """None unless the member is a rectangular, simply supported deep beam loaded on top."""
    for span in shear_spans(case):
        length = span.length - (span.support_plate + span.load_plate) / 2
        if span.sense > 0 and length > 0:
            x, soffit = map(float, span.origin)
            return ClearShearSpan(x + span.support_plate / 2, soffit, length, span.depth)
    return None


def opening_factors(bounds: tuple[float, ...], span: ClearShearSpan) -> OpeningFactors:
    """`bounds` are the opening's left, bottom, right and top, in mm."""
    left, bottom, right, top = bounds
    return OpeningFactors(
        a1=(right - left) / span.length,
        a2=(top - bottom) / span.depth,
        k1=(right - span.left) / span.length,
        k2=(bottom - span.soffit) / span.depth,
    )


def opening_bounds(factors: OpeningFactors, span: ClearShearSpan) -> tuple[float, ...]:
    right, bottom = span.left + factors.k1 * span.length, span.soffit + factors.k2 * span.depth
    return right - factors.a1 * span.length, bottom, right, bottom + factors.a2 * span.depth
