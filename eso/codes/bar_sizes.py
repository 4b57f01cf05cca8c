"""The bar sizes on sale, in mm and mm²."""

import math
from dataclasses import dataclass

from eso.units import INCH

DENSITY = 7.85e-6  # of steel, kg/mm³


@dataclass(frozen=True)
class BarSize:
    name: str
    diameter: float
    area: float


def _round(prefix: str, *diameters: int) -> tuple[BarSize, ...]:
    return tuple(BarSize(f"{prefix}{d}", float(d), math.pi * d * d / 4) for d in diameters)


def _listed(prefix: str, areas: dict[int, float]) -> tuple[BarSize, ...]:
    return tuple(BarSize(f"{prefix}{d}", float(d), float(area)) for d, area in areas.items())


_ASTM_A615 = {
    3: (0.375, 0.11),
    4: (0.500, 0.20),
    5: (0.625, 0.31),
    6: (0.750, 0.44),
    7: (0.875, 0.60),
    8: (1.000, 0.79),
    9: (1.128, 1.00),
    10: (1.270, 1.27),
    11: (1.410, 1.56),
    14: (1.693, 2.25),
    18: (2.257, 4.00),
}

TABLES: dict[str, tuple[BarSize, ...]] = {
    "metric": _round("Ø", 6, 8, 10, 12, 14, 16, 20, 25, 28, 32, 40),
    "US": tuple(BarSize(f"#{n}", d * INCH, a * INCH**2) for n, (d, a) in _ASTM_A615.items()),
    "Australian": _listed(
        "N", {10: 78.5, 12: 113, 16: 201, 20: 314, 24: 452, 28: 616, 32: 804, 36: 1020, 40: 1260}
    ),
    "Australian Y": _listed("Y", {12: 110, 16: 200, 20: 310, 24: 450, 28: 620, 32: 800, 36: 1020}),
    "Indonesian": _round("D", 10, 13, 16, 19, 22, 25, 29, 32, 36),
}


def find_size(name: str) -> BarSize | None:
    """The bar called "#8", "N20", "Y12", "D13" or "Ø16". "16", "T16" and "H16" mean "Ø16"."""
    key = name.replace(" ", "").upper()
    digits = key.lstrip("TH⌀Φ∅")
    key = f"Ø{digits}" if digits.isdigit() else key
    return next((size for table in TABLES.values() for size in table if size.name == key), None)
