"""Lengths and places in a message, in the case's units."""

from collections.abc import Iterable

from eso.case.model import Case
from eso.units import scale, show


def length(case: Case, value: float) -> str:
    return show(value, case.units, "length")


def place(case: Case, point: Iterable[float]) -> str:
    unit = scale(case.units, "length")
    return "[" + ", ".join(f"{round(v / unit, 4) + 0.0:.7g}" for v in point) + "]"


def extent(case: Case, bounds: tuple[float, float, float, float]) -> str:
    left, bottom, right, top = bounds
    return f"x = {place(case, (left, right))}, y = {place(case, (bottom, top))}"
