"""What the page needs to lay out a form for every key, taken from the tables of a case file."""

from typing import Any

from eso.case.kinds import Key, Kind, keys_of, tables_in
from eso.case.model import Case
from eso.case.write import plain
from eso.units import UNITS, label


def forms() -> dict[str, Any]:
    """Each table's keys, by the table's name, and the label of each unit."""
    return {
        "tables": {
            model.__name__: {name: _key(key) for name, key in keys_of(model).items()}
            for _, model in tables_in(Case)
        },
        "units": {
            system: {dimension: label(system, dimension) for dimension in dimensions}
            for system, dimensions in UNITS.items()
        },
    }


def _key(key: Key) -> dict[str, Any]:
    return {
        "kind": _kind(key.kind),
        "help": " ".join((key.field.description or "").split()).replace("`", ""),
        "required": key.field.is_required(),
        "default": {system: _default(key, system) for system in UNITS},
    }


def _kind(kind: Kind) -> dict[str, Any]:
    return {
        "form": kind.form,
        "dimension": kind.dimension,
        "choices": list(kind.choices),
        "parts": [_kind(part) for part in kind.parts],
        "table": kind.model.__name__,
    }


def _default(key: Key, system: str) -> Any:
    if key.field.is_required() or key.kind.form in ("table", "list", "map"):
        return None
    value = key.field.get_default(call_default_factory=True)
    return None if value is None else plain(value, key.kind, system)
