"""What would make a truss that fails pass. Each change is tried before it is offered."""

from collections.abc import Callable

from eso.case.model import Case
from eso.checks.bar_groups import BarSpace
from eso.checks.concrete import check_concrete
from eso.checks.corbels import find_corbels
from eso.checks.detailing import size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check
from eso.checks.ties import tie_needs
from eso.design import changes
from eso.member.model import Member

MOST_NAMED = 6  # failures that are spelt out; the table of checks has the rest
# Those that leave every node where it is.
KINDS = (changes.thicker, changes.stronger, changes.longer_plates, changes.less_cover)
NO_CHANGE = "No likely thickness, strength, plate length or cover alone makes this truss pass."

Checker = Callable[[PlacedTruss], tuple[Check, ...]]


def remedies(frame: PlacedTruss, checks: tuple[Check, ...], checker: Checker) -> tuple[str, ...]:
    """`checker` gives every check of the same truss in another member."""
    lines = failure_lines(frame.member, checks)
    return (*lines, *_more_concrete(frame, checker)) if lines else ()


def failure_lines(member: Member, checks: tuple[Check, ...]) -> list[str]:
    """The worst first, each with its own remedy."""
    failures = sorted((c for c in checks if not c.ok), key=lambda check: -check.utilisation)
    lines = [_line(member, check) for check in failures[:MOST_NAMED]]
    if len(failures) > MOST_NAMED:
        lines.append(f"{len(failures) - MOST_NAMED} more checks fail.")
    return lines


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


def _in(frame: PlacedTruss, changed: Case) -> PlacedTruss:
    """The same truss in a changed member. It keeps its loads, so the member keeps its weight."""
    concrete = changed.concrete
    if concrete.unit_weight:
        lighter = concrete.unit_weight * frame.member.thickness / changed.geometry.thickness
        concrete = concrete.model_copy(update={"unit_weight": lighter})
    return PlacedTruss(Member(changed.model_copy(update={"concrete": concrete})), frame.truss)


def _smallest_changes(
    frame: PlacedTruss, test: Callable[[PlacedTruss], bool]
) -> list[tuple[str, PlacedTruss]]:
    """The smallest change of each kind that passes the test, with its words."""
    found = []
    for kind in KINDS:
        change = kind(frame.member)
        value = changes.smallest(change, lambda changed: test(_in(frame, changed)))
        if value is not None:
            is_heavier = kind is changes.thicker and frame.member.case.concrete.unit_weight
            words = change.words(value) + (", before its added weight" if is_heavier else "")
            found.append((words, _in(frame, change.applied(value))))
    return found


def _more_concrete(frame: PlacedTruss, checker: Checker) -> list[str]:
    strong, roomy = _concrete_suffices(frame), _bars_fit(frame)
    if strong and roomy:
        return []
    found = _smallest_changes(frame, _both)
    if not (found or strong):
        found = _smallest_changes(frame, _concrete_suffices)
    if not found:
        return [] if strong else [NO_CHANGE]
    left = {words: [c for c in checker(changed) if not c.ok] for words, changed in found}
    if passing := [words for words, failures in left.items() if not failures]:
        return [f"This truss passes every check with {', or with '.join(passing)}."]
    words, failures = min(left.items(), key=lambda item: len(item[1]))
    rest = f", and {len(failures) - 1} more" * (len(failures) > 1)
    return [
        f"This truss has enough concrete with {words}, but then still fails: "
        f"{failures[0].name}{rest}."
    ]
