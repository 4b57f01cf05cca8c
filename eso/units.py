"""The two unit systems of case files and results. Inside the program, units are N, mm and MPa."""

from functools import lru_cache
from typing import Literal

System = Literal["SI", "US"]

INCH = 25.4
KIP = 4448.2216152605
POUND = 0.45359237

# Dimension: (label, size in N and mm). Mass is in kg and angles are in degrees.
UNITS: dict[str, dict[str, tuple[str, float]]] = {
    "SI": {
        "length": ("mm", 1.0),
        "area": ("mm²", 1.0),
        "force": ("kN", 1e3),
        "stress": ("MPa", 1.0),
        "intensity": ("kN/m", 1.0),
        "unit_weight": ("kN/m³", 1e-6),
        "moment": ("kN·m", 1e6),
        "stiffness": ("kN/mm", 1e3),
        "work": ("kN mm", 1e3),
        "mass": ("kg", 1.0),
        "angle": ("°", 1.0),
        "ratio": ("", 1.0),
    },
    "US": {
        "length": ("in", INCH),
        "area": ("in²", INCH**2),
        "force": ("kip", KIP),
        "stress": ("ksi", KIP / INCH**2),
        "intensity": ("kip/ft", KIP / (12 * INCH)),
        "unit_weight": ("lb/ft³", KIP / 1000 / (12 * INCH) ** 3),
        "moment": ("kip·ft", KIP * 12 * INCH),
        "stiffness": ("kip/in", KIP / INCH),
        "work": ("kip in", KIP * INCH),
        "mass": ("lb", POUND),
        "angle": ("°", 1.0),
        "ratio": ("", 1.0),
    },
}


def scale(system: str, dimension: str) -> float:
    """The size of the system's unit in the program's own units."""
    return UNITS[system][dimension][1]


def label(system: str, dimension: str) -> str:
    return UNITS[system][dimension][0]


@lru_cache(maxsize=4096)
def show(value: float, system: str, dimension: str, unit: bool = True) -> str:
    """A value in the program's units, as text in the system's, to about four figures."""
    shown = value / scale(system, dimension)
    text = f"{shown:.0f}" if abs(shown) >= 1000 else f"{shown + 0.0:.4g}"
    name = label(system, dimension) if unit else ""
    return f"{text}{name}" if name in ("", "°") else f"{text} {name}"
