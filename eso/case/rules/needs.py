"""The keys that only some commands need."""

from collections.abc import Iterator

from eso.case.issues import Faults, InputIssue
from eso.case.model import Case
from eso.case.rules.contacts import sound_contacts


def stiffness(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if faults.sound("concrete") and case.concrete.fc is None and case.concrete.E is None:
        yield InputIssue(
            ("concrete",), "Give the strength fc or, for `optimise` alone, the modulus E."
        )


def strength(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if faults.sound("concrete", "fc") and case.concrete.fc is None:
        yield InputIssue(
            ("concrete", "fc"),
            "Is missing.",
            "Give the concrete's strength; only `optimise` can do without it.",
        )


def plates(case: Case, faults: Faults) -> Iterator[InputIssue]:
    for path, entry in sound_contacts(case, faults):
        if entry.at is not None and entry.plate == 0:
            yield InputIssue(
                (*path, "plate"),
                "Is missing or 0.",
                "Give the length of the bearing plate; only `optimise` takes a point.",
            )


def one_thickness(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not faults.sound("geometry", "thickness"):
        return
    for i, region in enumerate(case.optimise.regions):
        if region.thickness and region.thickness < case.geometry.thickness:
            yield InputIssue(
                ("optimise", "region", i, "thickness"),
                "Is less than geometry.thickness, which every check uses, so a design could pass "
                "on concrete that is not there.",
                "If the member is thinner there, give that part as a [[geometry.region]].",
            )


def new_steel(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if faults.sound("steel") and case.steel is None:
        yield InputIssue(
            ("steel",), "Is missing.", "Add [steel] with the bars' yield strength, fy."
        )


def truss(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if faults.sound("truss") and case.truss is None:
        yield InputIssue(
            ("truss",),
            "Is missing.",
            "Add [truss] with nodes and members, or let `eso run` find one.",
        )


def has_steel(case: Case) -> bool:
    return bool(case.bars) or case.web is not None


def existing_steel(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not all(faults.sound(table) for table in ("bar", "web", "steel", "truss")):
        return
    if not has_steel(case) and case.truss is None:
        yield InputIssue(
            ("bar",),
            "The case has no steel to assess.",
            "Add a [[bar]] for each bar, or [web]; to design the steel, use `eso run`.",
        )
    if case.steel is None:
        words = "Is missing.", "Give the yield strength here, or once in [steel]."
        for i, bar in enumerate(case.bars):
            if not bar.fy:
                yield InputIssue(("bar", i, "fy"), *words)
        if case.web and (case.web.vertical or case.web.horizontal) and not case.web.fy:
            yield InputIssue(("web", "fy"), *words)
