"""Numbers as `result.json` gives them."""

import math
from typing import Any

import numpy as np

from eso.units import scale


class Measure:
    """Converts a number or an array to plain data in a case's units.

    JSON has no infinity, so that becomes None, like a value that is missing.
    """

    def __init__(self, system: str) -> None:
        self.system = system

    def __call__(self, value: Any, dimension: str = "ratio") -> Any:
        if value is None:
            return None
        return _finite((np.asarray(value, float) / scale(self.system, dimension) + 0.0).tolist())

    def length(self, value: Any) -> Any:
        return self(value, "length")

    def area(self, value: Any) -> Any:
        return self(value, "area")

    def force(self, value: Any) -> Any:
        return self(value, "force")

    def stress(self, value: Any) -> Any:
        return self(value, "stress")


def _finite(value: Any) -> Any:
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return value if math.isfinite(value) else None
