"""From data as it was typed to clean data: the keys' own spelling, and numbers in the case's units.

Whatever cannot be read becomes a problem, and `UNREADABLE` takes its place.
"""

import math
import numbers
import os
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any

from pydantic import BaseModel

from eso.case import limits
from eso.case.issues import Faults, InputIssue, KeyPath, excerpt, key_name
from eso.case.kinds import Kind, keys_of, tables_in
from eso.case.model import Case
from eso.case.quantity import NAMES, Unreadable, read_quantity
from eso.case.spelling import did_you_mean, fold, listed, recognise, suggest
from eso.errors import InvalidValue

UNREADABLE = object()
_FLAGS = {"true": True, "yes": True, "on": True, "1": True}
_FLAGS |= {"false": False, "no": False, "off": False, "0": False}
_CUBE_STRENGTHS = ("fcu", "fcuk", "fckcube", "fcube", "cube", "cubestrength")


class Tidier:
    def __init__(self, system: str, faults: Faults) -> None:
        self.system, self.faults = system, faults
        self.typed: dict[KeyPath, str] = {}

    def value(self, value: Any, kind: Kind, path: KeyPath) -> Any:
        if hasattr(value, "tolist"):  # numpy's arrays and numbers
            value = value.tolist()
        if kind.form == "any" or isinstance(value, BaseModel):
            return value
        if kind.own_reader:
            return self._first_reading(value, [kind], path, otherwise=value)
        return self._read(value, kind, path)

    def _read(self, value: Any, kind: Kind, path: KeyPath) -> Any:
        try:
            if isinstance(value, list | tuple | Mapping) and len(value) > limits.ENTRIES:
                raise Unreadable(f"Has {len(value):,} entries.", f"Use at most {limits.ENTRIES:,}.")
            return getattr(self, f"_{kind.form}")(value, kind, path)
        except Unreadable as error:
            self.faults.add(error.at(path))
            return UNREADABLE

    def _first_reading(self, value: Any, kinds: list[Kind], path: KeyPath, otherwise: Any) -> Any:
        for kind in kinds:
            trial = Tidier(self.system, Faults())
            trial._read(value, kind, path)
            if not trial.faults.problems:
                return self._read(value, kind, path)
        return otherwise

    def _either(self, value: Any, kind: Kind, path: KeyPath) -> Any:
        alike = [part for part in kind.parts if part.resembles(value)]
        read = self._first_reading(value, [*alike, *kind.parts], path, otherwise=UNREADABLE)
        if read is not UNREADABLE:
            return read
        if alike:
            return self._read(value, alike[0], path)
        raise _wrong(value, kind)

    def _table(self, value: Any, kind: Kind, path: KeyPath) -> dict[str, Any]:
        if isinstance(value, list) and len(value) == 1:  # [[steel]] for [steel]
            value = value[0]
        keys = keys_of(kind.model)
        if isinstance(value, str | os.PathLike) and "file" in keys:  # dxf = "wall.dxf"
            value = {"file": value}
        if not isinstance(value, Mapping):
            raise _wrong(value, kind)
        clean: dict[str, Any] = {}
        unknown = []
        for typed, entry in value.items():
            name = recognise(str(typed), keys, plurals=True)
            if name is None:
                unknown.append(str(typed))
            elif name in clean:
                first = excerpt(self.typed.get((*path, name), name))
                many = keys[name].kind.form == "list"
                remedy = "Use one spelling for all the entries" if many else "Keep one of the two"
                self.faults.add(InputIssue((*path, str(typed)), f"Repeats {first}.", f"{remedy}."))
                self.faults.distrust((*path, name))
            elif entry is not None:
                if typed != name:
                    self.typed[(*path, name)] = typed
                clean[name] = self.value(entry, keys[name].kind, (*path, name))
        for typed in unknown:
            error, meant = unknown_key(typed, kind.model, clean)
            self.faults.add(error.at((*path, typed)))
            if meant:  # so that it is not also reported as missing, or as lacking an entry
                clean.setdefault(meant, UNREADABLE)
                self.faults.distrust((*path, meant))
            if len(self.faults.problems) > limits.PROBLEMS:
                break
        return clean

    def _map(self, value: Any, kind: Kind, path: KeyPath) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise _wrong(value, kind)
        clean = {}
        for typed, entry in value.items():
            key_kind = Kind("choice", choices=kind.choices) if kind.choices else Kind("text")
            name = self.value(typed, key_kind, (*path, str(typed)))
            if name is UNREADABLE:
                continue
            name = name.strip()
            self.typed[(*path, name)] = typed
            if not name or name in clean:
                words = (
                    ("Is given twice.", "Keep one.") if name else ("Has no name.", "Give it one.")
                )
                self.faults.add(InputIssue((*path, name), *words))
            clean[name] = self.value(entry, kind.item(), (*path, name))
        return clean

    def _list(self, value: Any, kind: Kind, path: KeyPath) -> list[Any]:
        if not isinstance(value, list | tuple):
            if kind.item().form in ("row", "list", "number", "integer"):
                raise _wrong(value, kind)
            value = [value]  # [support] for [[support]], or one name for a list of names
        return [self.value(entry, kind.item(), (*path, i)) for i, entry in enumerate(value)]

    def _row(self, value: Any, kind: Kind, path: KeyPath) -> list[Any]:
        if not isinstance(value, list | tuple):
            raise _wrong(value, kind)
        if len(value) != len(kind.parts):
            text = f"Needs {len(kind.parts)} values, and has {len(value)}."
            if len(value) < len(kind.parts):
                raise Unreadable(f"{text}", f"Write {described(kind)}, with commas between them.")
            if kind.item().form == "number":
                raise Unreadable(
                    text,
                    "A decimal comma, or one that parts thousands, splits a number in two: write"
                    " 97.5 for 97,5 and 1200 for 1,200.",
                )
            raise Unreadable(text)
        return [self.value(entry, kind.item(i), path) for i, entry in enumerate(value)]

    def _number(self, value: Any, kind: Kind, path: KeyPath) -> float:
        if isinstance(value, str):
            value = read_quantity(value, kind.dimension, self.system)
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise _wrong(value, kind)
        if value != value or abs(value) == math.inf:
            raise Unreadable(f"Is {value}.", "Give a finite number.")
        if not value <= limits.NUMBER or float(value) < -limits.NUMBER:
            raise Unreadable(f"Is too large. The limit is {limits.NUMBER:g}.")
        if ("gt", 0) in kind.bounds and 0 < float(value) < limits.SMALLEST:
            raise Unreadable(f"Is too small. The limit is {limits.SMALLEST:g}.")
        if kind.dimension == "length" and abs(float(value)) < limits.SMALLEST**4:
            return 0.0  # its square would underflow in the geometry
        return float(value) + 0.0  # without the sign of -0.0

    def _integer(self, value: Any, kind: Kind, path: KeyPath) -> int:
        number = self._number(value, kind, path)
        if not number.is_integer():
            raise _wrong(value, kind)
        return int(number)

    def _flag(self, value: Any, kind: Kind, path: KeyPath) -> bool:
        if isinstance(value, str | int) and str(value).strip().lower() in _FLAGS:
            return _FLAGS[str(value).strip().lower()]
        raise _wrong(value, kind)

    def _text(self, value: Any, kind: Kind, path: KeyPath) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float | date | os.PathLike):
            raise _wrong(value, kind)
        text = str(value).encode("utf-8", "replace").decode()
        if len(text) > limits.TEXT:
            raise Unreadable(f"Is longer than {limits.TEXT:,} characters.", "Shorten it.")
        return text

    def _choice(self, value: Any, kind: Kind, path: KeyPath) -> Any:
        choices = {str(choice): choice for choice in kind.choices}
        name = recognise(str(value), choices) if isinstance(value, str | int) else None
        if name is None:
            raise _wrong(value, kind)
        return choices[name]


def described(kind: Kind) -> str:
    """What a key must hold, in words."""
    if kind.form == "either":
        return listed(map(described, kind.parts))
    if kind.form == "choice":
        return listed(map(excerpt, kind.choices))
    if kind.form == "row":
        return f"a list of {len(kind.parts)} values in square brackets"
    if kind.form == "table":
        return f"a table with the keys {listed(keys_of(kind.model), 'and')}"
    if kind.form == "number":
        return "a number" if kind.dimension == "ratio" else NAMES.get(kind.dimension, "a number")
    return {
        "integer": "a whole number",
        "flag": "true or false",
        "list": "a list in square brackets",
        "map": "a table, as in { name = value }",
    }.get(kind.form, "text")


def _wrong(value: Any, kind: Kind) -> Unreadable:
    choices = [
        str(c) for part in (kind, *kind.parts) if part.form == "choice" for c in part.choices
    ]
    hint = did_you_mean(value, choices) if isinstance(value, str) else ""
    return Unreadable(f"Must be {described(kind)}, not {excerpt(value)}.", hint.strip())


def unknown_key(
    typed: str, model: type[BaseModel], given: Any = ()
) -> tuple[InvalidValue, str | None]:
    """What to say of a key that the table lacks, and the key that was probably meant."""
    keys = keys_of(model)
    if "fc" in keys and fold(typed) in _CUBE_STRENGTHS:
        remedy = "Give fc, the cylinder strength: about 0.8 of a cube's."
        return InvalidValue("Unknown key.", remedy), "fc"
    meant = suggest(typed, keys)
    homes = _homes().get(fold(typed), [])
    if meant and meant not in given and (not homes or fold(typed) == "width"):
        return InvalidValue("Unknown key.", f'Did you mean "{meant}"?'), meant
    if meant and keys[meant].kind.form == "list" and not homes:
        return InvalidValue("Unknown key.", f'Did you mean "{meant}"?'), meant
    if () in homes:
        remedy = "Move it to the top of the file, above the first [table]."
        return InvalidValue("Unknown key here.", remedy), None
    if homes:
        places = listed(f"[{key_name(home)}]" for home in homes)
        return InvalidValue("Unknown key here.", f"It belongs in {places}."), None
    remedy = f"{did_you_mean(typed, keys)} The keys here are {listed(keys, 'and')}."
    return InvalidValue("Unknown key.", remedy.strip()), None


@cache
def _homes() -> dict[str, list[KeyPath]]:
    homes: dict[str, list[KeyPath]] = {}
    for path, model in tables_in(Case):
        for name in keys_of(model):
            homes.setdefault(fold(name), []).append(path)
    return homes
