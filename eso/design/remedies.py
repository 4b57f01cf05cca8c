"""What would mend a design that fails. A thickness or a strength is tried before it is offered."""

import math
from collections.abc import Callable

from eso.checks.bar_groups import BarSpace
from eso.checks.concrete import check_concrete
from eso.checks.corbels import find_corbels
from eso.checks.detailing import size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check
from eso.checks.ties import tie_needs
from eso.member.model import Member
from eso.units import scale

MOST_NAMED = 6  # failures that are spelt out; the table of checks has the rest
THICKEST = 4.0  # times the present thickness: beyond it, the member is the wrong one
STEPS = {"SI": (10.0, 1.0), "US": (0.5, 0.25)}  # of thickness and strength, in the case's units

Checker = Callable[[PlacedTruss], tuple[Check, ...]]


def remedies(frame: PlacedTruss, checks: tuple[Check, ...], checker: Checker) -> tuple[str, ...]:
    """`checker` gives every check of the same truss in another member."""
    failures = sorted((c for c in checks if not c.ok), key=lambda check: -check.utilisation)
    lines = [_line(frame.member, check) for check in failures[:MOST_NAMED]]
    if len(failures) > MOST_NAMED:
        lines.append(f"{len(failures) - MOST_NAMED} more checks fail.")
    return (*lines, *_more_concrete(frame, checker)) if failures else ()


def _line(member: Member, check: Check) -> str:
    demand, capacity = (member.text(v, check.dimension) for v in (check.demand, check.capacity))
    name = check.name[0].upper() + check.name[1:]
    return f"{name}, fails: {demand} against {capacity}. {check.remedy}".rstrip()


def _concrete_suffices(frame: PlacedTruss) -> bool:
    member = frame.member
    concrete = check_concrete(frame, member.code.minimum_web(member.thickness))
    return all(check.ok for check in (*concrete.checks, *size_checks(frame)))


def _bars_fit(frame: PlacedTruss) -> bool:
    cage = BarSpace(frame.member)
    return all(
        any(
            need.has_room(cage, layout) and cage.most_per_layer(layout.size) > 0
            for layout in cage.layouts(need.area)
        )
        for need in tie_needs(frame, cage, find_corbels(frame.member)).values()
    )


def _both(frame: PlacedTruss) -> bool:
    return _bars_fit(frame) and _concrete_suffices(frame)


def _least(suffices: Callable[[float], bool], now: float, most: float, step: float) -> float | None:
    """The least multiple of the step that suffices, by bisection."""
    low, high = math.floor(now / step + 1e-9), math.floor(most / step + 1e-9)
    if high <= low or not suffices(high * step):
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle * step) else (middle, high)
    return high * step


def _more_concrete(frame: PlacedTruss, checker: Checker) -> list[str]:
    strong, roomy = _concrete_suffices(frame), _bars_fit(frame)
    if strong and roomy:
        return []
    changes = _changes(frame, _both) or ([] if strong else _changes(frame, _concrete_suffices))
    if not changes:
        return [] if strong else ["No likely thickness or strength alone mends this truss."]
    left = {words: [c for c in checker(changed) if not c.ok] for words, changed in changes}
    if mending := [words for words, failures in left.items() if not failures]:
        return [f"This truss passes every check with {', or with '.join(mending)}."]
    words, failures = min(left.items(), key=lambda item: len(item[1]))
    rest = f", and {len(failures) - 1} more" * (len(failures) > 1)
    return [
        f"This truss has enough concrete with {words}, but then still fails: "
        f"{failures[0].name}{rest}."
    ]


def _changes(
    frame: PlacedTruss, test: Callable[[PlacedTruss], bool]
) -> list[tuple[str, PlacedTruss]]:
    """The least thickness and the least strength that pass the test, each with its words."""
    member = frame.member
    case, code = member.case, member.code

    def changed(table: str, key: str, value: float) -> PlacedTruss:
        entries = getattr(case, table).model_copy(update={key: value})
        other = case.model_copy(update={table: entries})
        if case.concrete.unit_weight and key == "thickness":
            # The truss keeps its loads, so the member must keep its weight.
            lighter = case.concrete.unit_weight * member.thickness / value
            concrete = case.concrete.model_copy(update={"unit_weight": lighter})
            other = other.model_copy(update={"concrete": concrete})
        return PlacedTruss(Member(other), frame.truss)

    length_step, stress_step = STEPS[case.units]
    thickness = _least(
        lambda value: test(changed("geometry", "thickness", value)),
        member.thickness,
        THICKEST * member.thickness,
        length_step * scale(case.units, "length"),
    )
    strength = _least(
        lambda value: test(changed("concrete", "fc", value)),
        code.fc,
        min(code.strengths[1], 100.0),
        stress_step * scale(case.units, "stress"),
    )
    changes = []
    if thickness:
        weight = ", before its added weight" if case.concrete.unit_weight else ""
        words = (
            f"a thickness of {member.length(thickness)} (now "
            f"{member.length(member.thickness)}{weight})"
        )
        changes.append((words, changed("geometry", "thickness", thickness)))
    if strength:
        words = f"fc = {code.stress(strength)} (now {code.stress(code.fc)})"
        changes.append((words, changed("concrete", "fc", strength)))
    return changes
