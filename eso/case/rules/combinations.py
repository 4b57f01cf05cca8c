"""Load cases and their combinations."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from eso.case import limits
from eso.case.issues import Faults, InputIssue, excerpt
from eso.case.model import Case
from eso.case.patterns import pattern_count
from eso.case.spelling import did_you_mean, listed

SELF_WEIGHT = "dead"
_STANDARD = (SELF_WEIGHT, "live")  # names that the program itself looks for


def unify_load_cases(data: dict[str, Any], faults: Faults) -> None:
    """Give "Live" and "live" one spelling in clean data, unless they seem to be two load cases."""
    loads = [e for e in _entries(data.get("load"), list) if isinstance(e.get("case"), str)]
    combinations = _entries(data.get("combinations"), dict)
    spellings = {name: name for name in _STANDARD}
    for name in [load["case"].strip() for load in loads] + [n for c in combinations for n in c]:
        spellings.setdefault(name.casefold(), name)
    in_loads = _variously_spelt({load["case"].strip() for load in loads})
    twice = {folded for c in combinations for folded in _variously_spelt(set(c))}
    for folded in sorted(twice | in_loads & _variously_spelt({n for c in combinations for n in c})):
        faults.add(
            InputIssue(
                ("combinations",),
                f"The load case {excerpt(spellings[folded])} is written with different capitals.",
                "Spell one load case one way, and give two load cases different names.",
            )
        )
    for load in loads:
        load["case"] = spellings[load["case"].strip().casefold()]
    for factors in combinations:
        renamed = {spellings[name.casefold()]: factor for name, factor in factors.items()}
        factors.clear()
        factors.update(renamed)


def _entries(table: Any, form: type) -> list[dict[str, Any]]:
    if not isinstance(table, form):
        return []
    entries: Any = table.values() if isinstance(table, dict) else table
    return [entry for entry in entries if isinstance(entry, dict)]


def _variously_spelt(names: set[str]) -> set[str]:
    return {folded for folded, n in Counter(name.casefold() for name in names).items() if n > 1}


def load_cases(case: Case, faults: Faults) -> Iterator[InputIssue]:
    keys = [("combinations",), ("concrete", "unit_weight")]
    keys += [("load", i, "case") for i in range(len(case.loads) or 1)]  # type: ignore[misc]
    if case.combinations is None or not all(faults.sound(*path) for path in keys):
        return
    if case.combinations == "code":
        yield from _standard_cases(case)
        return
    if not case.combinations:
        yield InputIssue(("combinations",), "Is empty.", "Add a combination, or remove the table.")
        return
    known = list(dict.fromkeys(load.case for load in case.loads if load.case))
    known += [SELF_WEIGHT] * (case.concrete.unit_weight > 0 and SELF_WEIGHT not in known)
    named = {name for factors in case.combinations.values() for name in factors}
    used = {name for f in case.combinations.values() for name, factor in f.items() if factor}
    for combination, factors in case.combinations.items():
        for name in factors:
            if name not in known and len(faults.problems) <= limits.PROBLEMS:
                cases = (
                    f" The load cases are {listed(map(excerpt, known), 'and')}." if known else ""
                )
                yield InputIssue(
                    ("combinations", combination, name),
                    f"No load has case = {excerpt(name)}.{did_you_mean(name, known) or cases}",
                    "Correct the name, or remove it.",
                )
    for i, load in enumerate(case.loads):
        if not load.case:
            yield InputIssue(
                ("load", i),
                "Has no load case, so no combination includes it.",
                'Add one, as in case = "dead".',
            )
        elif load.case not in used and len(faults.problems) <= limits.PROBLEMS:
            yield InputIssue(
                ("load", i, "case"),
                f"No combination uses {excerpt(load.case)}, so this load would be left "
                f"out.{did_you_mean(load.case, sorted(named - set(known)))}",
                "Give it a factor in [combinations], or remove the load.",
            )
    if case.concrete.unit_weight > 0 and SELF_WEIGHT not in used:
        yield InputIssue(
            ("concrete", "unit_weight"),
            f'Self-weight belongs to the load case "{SELF_WEIGHT}", which no combination uses.',
            f"Give {SELF_WEIGHT} a factor in [combinations], or remove unit_weight.",
        )


def service_cases(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """A misspelt load case would leave its loads out of the service checks."""
    service, path = case.design.service, ("design", "service")
    if not (faults.sound(*path) and faults.sound("load") and isinstance(service, dict)):
        return
    known = list(dict.fromkeys(load.case for load in case.loads if load.case))
    known += [SELF_WEIGHT] * (case.concrete.unit_weight > 0 and SELF_WEIGHT not in known)
    if not all(load.case for load in case.loads):
        yield InputIssue(
            path,
            "Names load cases, but a load has none.",
            'Give every load one, as in case = "dead", or write a share, as in service = 0.7.',
        )
    elif not any(service.values()):
        yield InputIssue(path, "Has no load.", "Give a factor, as in { dead = 1.0, live = 0.3 }.")
    else:
        for name in service:
            if name.casefold() not in map(str.casefold, known):
                text = f"No load has case = {excerpt(name)}.{did_you_mean(name, known)}"
                yield InputIssue((*path, name), text, "Correct the name, or remove it.")


def _standard_cases(case: Case) -> Iterator[InputIssue]:
    for i, load in enumerate(case.loads):
        if load.case not in _STANDARD:
            yield InputIssue(
                ("load", i, "case"),
                'combinations = "code" combines only the load cases "dead" and "live".',
                "Give this load one of them, or write [combinations] out.",
            )


def patterns(case: Case, faults: Faults) -> Iterator[InputIssue]:
    keys = (("load",), ("combinations",), ("concrete", "unit_weight"), ("design", "code"))
    if not (case.has_patterns and all(faults.sound(*path) for path in keys)):
        return
    count = pattern_count(case.loads, case.unpatterned_factors)
    if count > limits.PATTERNS:
        patterned = [i for i, load in enumerate(case.loads) if load.pattern]
        made = f"{count:,}" if count < 1e9 else "over a billion"
        yield InputIssue(
            ("load", patterned[-1], "pattern"),
            f"The {len(patterned)} patterned loads make {made} combinations, and the limit is "
            f"{limits.PATTERNS}.",
            "Each one doubles every combination in which it acts. Pattern fewer loads, or write "
            "the patterns that matter as load cases in [combinations].",
        )


def unfactored(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if faults.problems or case.combinations is not None:
        return
    if any(load.case in _STANDARD for load in case.loads):
        yield InputIssue(
            ("load",),
            "The loads name their load cases, but there is no [combinations], so every load "
            "factor is 1.",
            "Add the table unless the loads are already factored.",
            note=True,
        )
