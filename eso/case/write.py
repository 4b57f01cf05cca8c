"""From a case back to the keys and units of a case file."""

import math
import re
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from eso.case.kinds import Kind, keys_of
from eso.case.model import Case
from eso.case.syntax import quoted
from eso.units import scale

LINE = 100  # characters, past which a list is written one item to a line


def case_data(case: Case, defaults: bool = False) -> dict[str, Any]:
    """Plain data, fit for JSON, from which `build_case` makes the same case.

    It holds what the user gave and, with `defaults`, every fixed default too. Geometry from a
    drawing is written as shapes, so the data needs no other file.
    """
    return {"name": case.name, "units": case.units} | _table(case, case.units, defaults)


def case_toml(case: Case) -> str:
    """The text of a case file that reads back as the same case."""
    return toml_text(case_data(case))


def toml_text(data: dict[str, Any]) -> str:
    return "\n".join(_section(data, ())).lstrip("\n") + "\n"


def plain(value: Any, kind: Kind, system: str, defaults: bool = False) -> Any:
    """A value of a case, as a case file in that system of units gives it."""
    kind = kind.fitting(value)
    if isinstance(value, BaseModel):
        return _table(value, system, defaults)
    if isinstance(value, dict):
        item = kind.item() if kind.parts else kind
        return {name: plain(entry, item, system, defaults) for name, entry in value.items()}
    if kind.form in ("row", "list"):
        return [plain(entry, kind.item(i), system, defaults) for i, entry in enumerate(value)]
    if kind.form == "number":
        return _as_typed(float(value), scale(system, kind.dimension))
    return value.item() if hasattr(value, "item") else value


def _table(table: BaseModel, system: str, defaults: bool) -> dict[str, Any]:
    data = {}
    for name, key in keys_of(type(table)).items():
        value = getattr(table, key.attribute)
        if value is not None and (defaults or key.attribute in table.model_fields_set):
            data[name] = plain(value, key.kind, system, defaults)
    return data


def _as_typed(value: float, unit: float) -> float:
    """The shortest number that converts to exactly this value: 176, not 175.99999999999997."""
    near = value / unit
    tries = (float(f"{near:.15g}"), near, *(math.nextafter(near, s * math.inf) for s in (-1, 1)))
    number = next((number for number in tries if number * unit == value), near)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _section(table: dict[str, Any], path: tuple[str, ...]) -> Iterator[str]:
    later = {}
    for name, value in table.items():
        if _has_heading(value, path):
            later[name] = value
        else:
            yield _assignment(name, value)
    for name, value in later.items():
        heading = ".".join(map(_key, (*path, name)))
        for entry in value if isinstance(value, list) else [value]:
            yield f"\n[[{heading}]]" if isinstance(value, list) else f"\n[{heading}]"
            yield from _section(entry, (*path, name))


def _has_heading(value: Any, path: tuple[str, ...]) -> bool:
    if path:  # a long inner table, such as a truss's nodes, reads best one entry to a line
        return isinstance(value, dict) and len(value) > 3 and len(inline(value)) > LINE
    if isinstance(value, list):
        return bool(value) and all(isinstance(entry, dict) for entry in value)
    return isinstance(value, dict)


def _assignment(name: str, value: Any) -> str:
    line = f"{_key(name)} = {inline(value)}"
    if len(line) <= LINE or not isinstance(value, list):
        return line
    return "\n".join([f"{_key(name)} = [", *(f"  {inline(entry)}," for entry in value), "]"])


def inline(value: Any) -> str:
    """The value as TOML, on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(k)} = {inline(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    return quoted(value) if isinstance(value, str) else repr(value)


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else quoted(name)
