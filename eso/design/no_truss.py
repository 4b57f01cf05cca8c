"""Why no truss was found, and what would give one. A remedy is tried before it is offered."""

import math
from collections.abc import Callable

import numpy as np

from eso.case.model import Case
from eso.design.remedies import STEPS, THICKEST
from eso.design.run import design
from eso.design.search_input import picture_of, problem_of
from eso.member.model import Member
from eso.optimise.model import Evolution
from eso.optimise.run import elastic_field
from eso.units import scale, show
from extract.search.run import Search
from extract.truss import Floats, Truss

STRONGEST = 2.5  # times the present strength
HALVINGS = 3  # of the range between what fails and what passes; each is a search of its own


def _thicker(case: Case, thickness: float) -> Case:
    geometry = case.geometry.model_copy(update={"thickness": thickness})
    return case.model_copy(update={"geometry": geometry})


def _stronger(case: Case, fc: float) -> Case:
    return case.model_copy(update={"concrete": case.concrete.model_copy(update={"fc": fc})})


def _passes(case: Case, evolution: Evolution) -> bool:
    def judge(truss: Truss) -> str:
        return "" if design(case, truss).ok else "fails"

    weighs = case.self_weight.any()
    reactions = (elastic_field(case) if weighs else evolution.elastic).reactions
    found = Search(problem_of(case, reactions), picture_of(evolution), judge).run(thorough=False)
    return any(not candidate.verdict for candidate in found.candidates)


def _enough(passes: Callable[[float], bool], now: float, most: float, step: float) -> float | None:
    """A multiple of the step that passes, not far above the least one."""
    low, high = now, math.floor(most / step) * step
    if high <= now or not passes(high):
        return None
    for _ in range(HALVINGS):
        middle = math.ceil((low * high) ** 0.5 / step) * step
        if middle < high:
            low, high = (low, middle) if passes(middle) else (middle, high)
    return high


def _most_stressed(evolution: Evolution) -> Floats:
    """The corner of the element of the full member that has the largest stress."""
    sizes = np.linalg.norm(evolution.elastic.stress, axis=-1).max(axis=0)
    row, column = np.unravel_index(sizes.argmax(), sizes.shape)
    return np.array([evolution.xs[column], evolution.ys[row]])


def stranded_reason(loads: list[int]) -> str:
    names = ", ".join(str(index + 1) for index in loads)
    return (
        f"No truss can take load{'s' * (len(loads) > 1)} {names} on the line of action: it runs"
        " along the face, where a tie would have no cover. Give a sideways force as part of the"
        " inclined load that presses on the same place, or apply it to the end face, at the level"
        " of the bars that are to carry it."
    )


def no_truss_reason(case: Case, evolution: Evolution, place: Floats | None) -> str:
    units, now, fc = case.units, case.geometry.thickness, case.concrete.fc or 0.0
    length, stress = STEPS[units]
    thickness = _enough(
        lambda value: _passes(_thicker(case, value), evolution),
        *(now, THICKEST * now, length * scale(units, "length")),
    )
    strength = thickness and _enough(
        lambda value: _passes(_stronger(case, value), evolution),
        *(
            fc,
            min(STRONGEST * fc, Member(case).code.strengths[1], 100.0),
            stress * scale(units, "stress"),
        ),
    )
    place = _most_stressed(evolution) if place is None else place
    x, y = (show(value, units, "length") for value in place)
    text = (
        "No truss was found that balances the loads and fits in the concrete. "
        f"Room is shortest near x = {x}, y = {y}."
    )
    if thickness is None:
        return text + (
            f" Even {THICKEST:.0f} times the thickness does not help. Make the concrete round that"
            " place deeper, make the openings smaller, or lengthen the plates."
        )
    text += f" A thickness of {show(thickness, units, 'length')} would do"
    return text + (f", or fc = {show(strength, units, 'stress')}." if strength else ".")
