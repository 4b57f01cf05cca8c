"""A case's data as the user typed it: "7 m" stays "7 m", but each key has its own spelling."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from eso.case.issues import Faults
from eso.case.kinds import Kind, keys_of
from eso.case.model import Case
from eso.case.spelling import recognise
from eso.case.tidy import UNREADABLE, Tidier
from eso.units import UNITS, scale

Data = dict[str, Any]
Leaf = Callable[[Any, Kind], Any]

CASE = Kind("table", model=Case)
FIGURES = 10  # kept in a change of units, so that 254 mm is 10 in and not 10.000000000000002


def respelt(data: Mapping[str, Any]) -> Data:
    """The data with keys, choices and flags as the forms name them, and fit for JSON.

    Whatever is not recognised stays as it is, for the reader to report.
    """

    def leaf(value: Any, kind: Kind) -> Any:
        if kind.form in ("choice", "flag"):
            read = _read(value, kind, "SI")
            return _json(value) if read is UNREADABLE else read
        return _json(value)

    return dict(_walk(data, CASE, leaf))


def units_of(data: Data) -> str:
    units = data.get("units")
    return units if isinstance(units, str) and units in UNITS else "SI"


def quantities(data: Data) -> dict[str, dict[str, float]]:
    """The number, in the case's units, of each value that is typed as text, by its dimension."""
    found: dict[str, dict[str, float]] = {}

    def leaf(value: Any, kind: Kind) -> Any:
        if kind.form == "number" and isinstance(value, str):
            number = _read(value, kind, units_of(data))
            if number is not UNREADABLE:
                found.setdefault(kind.dimension, {})[value] = number
        return value

    _walk(data, CASE, leaf)
    return found


def converted(data: Data, system: str) -> Data:
    """The same member in another system of units. A value that carries its unit is kept."""
    old = units_of(data)

    def leaf(value: Any, kind: Kind) -> Any:
        if kind.form != "number" or (number := _read(value, kind, old)) is UNREADABLE:
            return value
        number *= scale(old, kind.dimension) / scale(system, kind.dimension)
        again = _read(value, kind, system)
        if again is not UNREADABLE and math.isclose(again, number):
            return value
        rounder = float(f"{number:.{FIGURES - 3}g}")  # so that there and back gives 300 again
        return short(rounder if math.isclose(rounder, number, rel_tol=2e-9) else number)

    return {**_walk(data, CASE, leaf), "units": system}


def with_numbers(data: Data, change: Callable[[float, str], float]) -> Data:
    """The data with `change(number, dimension)` in place of each bare number."""

    def leaf(value: Any, kind: Kind) -> Any:
        is_bare = kind.form == "number" and isinstance(value, int | float)
        return change(value, kind.dimension) if is_bare else value

    return dict(_walk(data, CASE, leaf))


def short(number: float) -> float:
    """Without the noise of arithmetic, and without ".0" in the file."""
    number = float(f"{number:.{FIGURES}g}")
    return int(number) if number.is_integer() else number


def _read(value: Any, kind: Kind, system: str) -> Any:
    return Tidier(system, Faults()).value(value, kind, ())


def _walk(value: Any, kind: Kind, leaf: Leaf) -> Any:
    """A copy in which `leaf` has replaced each single value, and all that has the wrong form."""
    if kind.form == "either":
        kind = next((part for part in kind.parts if part.resembles(value)), kind.parts[-1])
    if kind.form == "table":
        return _table(value, kind, leaf)
    if kind.form == "map" and isinstance(value, Mapping):
        return {name: _walk(entry, kind.item(), leaf) for name, entry in value.items()}
    if kind.form == "list" and kind.item().resembles(value) and not isinstance(value, list):
        value = [value]  # [support] for [[support]], or one name for a list of names
    if kind.form == "list" and isinstance(value, list):
        return [_walk(entry, kind.item(), leaf) for entry in value]
    if kind.form == "row" and isinstance(value, list) and len(value) == len(kind.parts):
        return [_walk(entry, part, leaf) for entry, part in zip(value, kind.parts, strict=True)]
    return leaf(value, kind)


def _table(value: Any, kind: Kind, leaf: Leaf) -> Any:
    keys = keys_of(kind.model)
    if isinstance(value, list) and len(value) == 1:  # [[steel]] for [steel]
        value = value[0]
    if isinstance(value, str) and "file" in keys:  # dxf = "wall.dxf"
        value = {"file": value}
    if not isinstance(value, Mapping):
        return leaf(value, kind)
    table = {}
    for typed, entry in value.items():
        if entry is None:
            continue
        name = recognise(typed, keys, plurals=True)
        if name is not None and name not in table:
            table[name] = _walk(entry, keys[name].kind, leaf)
        else:  # of two spellings of one key, the reader takes the first and reports the second
            table[f"{typed} " if typed in table else typed] = leaf(entry, Kind("any"))
    return table


def _json(value: Any) -> Any:
    """TOML has dates, `inf` and integers of any length, which a browser would not send back."""
    if isinstance(value, Mapping):
        return {name: _json(entry) for name, entry in value.items()}
    if isinstance(value, list):
        return [_json(entry) for entry in value]
    with suppress(TypeError):
        if value is None or isinstance(value, str) or abs(value) < 2**53:
            return value
    return str(value)
