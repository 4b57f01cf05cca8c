"""The rules that every case must meet, and those of each command."""

from collections.abc import Callable, Iterator

from eso.case.issues import Faults, InputIssue
from eso.case.model import Case
from eso.case.rules import combinations, contacts, mesh, needs, plausible, restraint, shapes
from eso.case.spelling import listed
from eso.errors import InputError

Rule = Callable[[Case, Faults], Iterator[InputIssue]]

# In order: a rule may rely on those before it.
_SHAPES: tuple[Rule, ...] = (shapes.counts, shapes.each_shape, shapes.region)
_CONTENTS: tuple[Rule, ...] = (
    mesh.element_counts,
    mesh.fine_detail,
    shapes.thickness_regions,
    shapes.optimisation_regions,
    shapes.bars,
    contacts.on_faces,
    contacts.supports_apart,
    restraint.held,
    combinations.load_cases,
    combinations.service_cases,
    combinations.patterns,
    contacts.loaded,
    restraint.balanced,
    needs.stiffness,
)
_REAL: tuple[Rule, ...] = (
    needs.strength,
    needs.plates,
    needs.one_thickness,
    plausible.forces,
)
_NEW: tuple[Rule, ...] = (*_REAL, plausible.cover, needs.new_steel)
_EXISTING: tuple[Rule, ...] = (*_REAL, plausible.typed_cover, needs.existing_steel)
_NOTES: tuple[Rule, ...] = (plausible.oddities, combinations.unfactored)
_RUN: tuple[Rule, ...] = (*_NEW, mesh.ligaments, *_NOTES, plausible.light_loads)
_COMMANDS: dict[str, tuple[Rule, ...]] = {
    "optimise": (mesh.ligaments,),
    "run": _RUN,
    "check": (*_NEW, needs.truss, *_NOTES, plausible.light_loads),
    "assess": (*_EXISTING, *_NOTES),
    "simulate": (*_EXISTING, *_NOTES),
}


def require(case: Case, command: str) -> tuple[str, ...]:
    """Raise InputError unless the case has all that the command needs. Returns any notes."""
    faults = Faults()
    apply_rules(case, faults, command)
    if faults.problems:
        raise case.origin.error(faults.problems)
    return tuple(dict.fromkeys([*case.notes, *map(case.origin.describe, faults.notes)]))


def intended_command(case: Case) -> str:
    """The command that a case seems to be written for, by the tables that it has."""
    if needs.has_steel(case):
        return "assess"
    if case.truss is not None:
        return "check"
    return "run" if case.model_fields_set & {"steel", "design"} else "optimise"


def apply_rules(case: Case, faults: Faults, command: str | None) -> None:
    if command == "preview":
        command = intended_command(case)
    elif command is not None and command not in _COMMANDS:
        raise InputError(f'There is no command "{command}". Use {listed(_COMMANDS)}.')
    rules = [*_SHAPES, *_CONTENTS]
    if command is not None:
        # Without steel of its own, `simulate` designs the member first.
        designs = command == "simulate" and not needs.has_steel(case)
        rules += _COMMANDS["run" if designs else command]
    if command not in (None, "optimise"):
        # Early, so that a member in the wrong unit is told so, and not that everything misses it.
        rules.insert(rules.index(shapes.region), plausible.values)
    for rule in rules:
        for problem in rule(case, faults):
            faults.add(problem)
