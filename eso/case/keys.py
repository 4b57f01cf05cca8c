"""Set any key of a case's data by its path, as sweeps do."""

import copy
import re
from typing import Any

from eso.case.issues import excerpt
from eso.case.kinds import Kind, keys_of
from eso.case.model import Case
from eso.case.spelling import did_you_mean, recognise
from eso.case.tidy import unknown_key
from eso.errors import InputError


def set_key(data: dict[str, Any], key: str, value: Any) -> dict[str, Any]:
    """A copy of clean data (from `case_data`) with one key set. `build_case` checks the value.

    The key is a path such as `optimise.element_size`, `geometry.openings.0.x.1` or
    `load[*].force[1]`. Positions count from 0, `*` is every entry, and a name with dots in it is
    quoted: `combinations."1.4D".dead`. A callable value is given the old one, or None, and
    returns the new one.
    """
    steps = _steps(key)
    try:
        if not steps:
            raise InputError("Name a key, such as optimise.element_size.")
        kind = Kind("table", model=Case)
        changed: dict[str, Any] = _set(copy.deepcopy(data), kind, steps, value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    return changed


def dimension_of(key: str) -> str:
    """The dimension of the numbers that a key leads to; "ratio" if they have none."""
    kind = Kind("table", model=Case)
    for step in _steps(key):
        kind = kind.fitting({})
        if kind.form == "table" and (name := recognise(step, keys_of(kind.model), plurals=True)):
            kind = keys_of(kind.model)[name].kind
        elif kind.form in ("row", "list", "map"):
            kind = kind.item()
        else:
            return "ratio"
    return kind.innermost.dimension


def _steps(key: str) -> list[str]:
    return [a or b or c for a, b, c in re.findall(r"""\"(.+?)"|'(.+?)'|([^.\[\]]+)""", key)]


def _set(held: Any, kind: Kind, steps: list[str], value: Any) -> Any:
    if not steps:
        return value(held) if callable(value) else copy.deepcopy(value)
    if kind.form == "either":
        kind = kind.fitting({} if held is None else held)
    step, rest = steps[0].strip(), steps[1:]
    if kind.form in ("row", "list"):
        held = list(held or ())
        for index in _positions(step, len(held)):
            held[index] = _set(held[index], kind.item(index), rest, value)
        return held
    if kind.form not in ("table", "map"):
        raise InputError(f"The key before {excerpt(step)} holds a single value. Stop there.")
    held = dict(held or {})
    for name, inner in _names(step, held, kind, bool(rest)):
        held[name] = _set(held.get(name), inner, rest, value)
    return held


def _positions(step: str, count: int) -> range:
    if count == 0:
        raise InputError("The case has no such list. Give it in the case file first.")
    if step == "*":
        return range(count)
    if not re.fullmatch("[0-9]{1,9}", step) or int(step) >= count:
        raise InputError(f"{excerpt(step)} is not a position here. Use 0 to {count - 1}, or *.")
    return range(int(step), int(step) + 1)


def _names(step: str, held: dict[str, Any], kind: Kind, deeper: bool) -> list[tuple[str, Kind]]:
    if kind.form == "table":
        keys = keys_of(kind.model)
        name = recognise(step, keys, plurals=True)
        if name is None:
            raise InputError(str(unknown_key(step, kind.model)[0]))
        return [(name, keys[name].kind)]
    if step == "*" and held:
        return [(name, kind.item()) for name in held]
    alike = [name for name in held if name.casefold() == step.casefold()]
    if step not in held and not alike and deeper:
        raise InputError(f"The case has no {excerpt(step)}.{did_you_mean(step, held)}")
    return [(step if step in held or not alike else alike[0], kind.item())]
