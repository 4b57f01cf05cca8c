"""The JSON Schema and the reference of keys, both made from the tables.

After changing a table, run `python -m eso.case.reference` in the checkout. A test fails while
either file is out of date.
"""

import inspect
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from eso.case.bundled import SCHEMA
from eso.case.kinds import Key, Kind, keys_of, models_of, tables_in
from eso.case.model import Case
from eso.case.spelling import listed
from eso.case.tables.member import Geometry, Shape
from eso.case.write import inline, plain
from eso.units import label

_BOUNDS = {
    "gt": ("exclusiveMinimum", "> "),
    "ge": ("minimum", "≥ "),
    "lt": ("exclusiveMaximum", "< "),
    "le": ("maximum", "≤ "),
    "min_length": ("minItems", "at least "),
    "max_length": ("maxItems", "at most "),
}
_INTRODUCTION = """\
# Keys of a case file

[The case file](case-file.md) explains how keys and values may be written. A number is in the first
unit shown with `units = "SI"` and in the second with `units = "US"`, unless it carries its own.

This page is made from the program's tables by `python -m eso.case.reference`.
"""


def files() -> dict[Path, str]:
    """The text of each generated file, by its place in the checkout."""
    schema = json.dumps(json_schema(), indent=1, ensure_ascii=False) + "\n"
    return {Path("cases", SCHEMA): schema, Path("docs", "keys.md"): reference_page()}


def json_schema() -> dict[str, Any]:
    """Describes the keys in their own spelling, which is what an editor should offer."""
    inner = {model.__name__: _table_schema(model) for path, model in tables_in(Case) if path}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "eso-stm case file",
        **_table_schema(Case),
        "definitions": inner,
    }


def _table_schema(model: type[BaseModel]) -> dict[str, Any]:
    keys = keys_of(model)
    schema: dict[str, Any] = {
        "description": _one_line(model.__doc__),
        "type": ["object", "string"] if "file" in keys else "object",
        "properties": {name: _key_schema(key) for name, key in keys.items()},
        "additionalProperties": False,
    }
    if required := [name for name in keys if _is_required(model, name)]:
        schema["required"] = required
    if model is Geometry:
        schema["oneOf"] = [{"required": ["outline"]}, {"required": ["dxf"]}]
    return schema


def _is_required(model: type[BaseModel], name: str) -> bool:
    return keys_of(model)[name].field.is_required() and (model, name) != (Geometry, "outline")


def _key_schema(key: Key) -> dict[str, Any]:
    units = _units(key.kind)
    text = _one_line(key.field.description) + (f" In {units}." if units else "")
    schema = _kind_schema(key.kind)
    schema = {"description": text} | ({"allOf": [schema]} if "$ref" in schema else schema)
    default = _default(key, "SI")
    return schema if default is None or units else schema | {"default": default}


def _kind_schema(kind: Kind) -> dict[str, Any]:
    if kind.own_reader or kind.form == "any":
        return {}
    parts = [_kind_schema(part) for part in kind.parts]
    bounds = {_BOUNDS[name][0]: value for name, value in kind.bounds}
    if kind.form == "list" and kind.item().form == "text":  # one name, or a list of them
        return {"type": ["string", "array"], "items": parts[0]}
    schemas: dict[str, dict[str, Any]] = {
        "number": {"type": ["number", "string"]},
        "integer": {"type": "integer"},
        "flag": {"type": "boolean"},
        "text": {"type": "string"},
        "choice": {"enum": list(kind.choices)},
        "either": {"anyOf": parts},
        "table": {"$ref": f"#/definitions/{kind.model.__name__}"},
        "row": {"type": "array", "items": parts, "minItems": len(parts), "maxItems": len(parts)},
        "list": {"type": "array", "items": parts and parts[0]},
        "map": {"type": "object", "additionalProperties": parts and parts[0]},
    }
    return schemas[kind.form] | bounds


def reference_page() -> str:
    sections = [_section("Top of the file", Case), *_sections(Case, ()), _section("Shapes", Shape)]
    return "\n".join([_INTRODUCTION, *sections])


def _sections(model: type[BaseModel], path: tuple[str, ...]) -> Iterator[str]:
    for name, key in keys_of(model).items():
        for inner in models_of(key.kind):
            if inner is not Shape:
                yield _section(_heading(key.kind, (*path, name)), inner)
                yield from _sections(inner, (*path, name))


def _heading(kind: Kind, path: tuple[str, ...]) -> str:
    return f"`[[{'.'.join(path)}]]`" if kind.form == "list" else f"`[{'.'.join(path)}]`"


def _section(title: str, model: type[BaseModel]) -> str:
    lines = [f"## {title}\n", f"{inspect.cleandoc(model.__doc__ or '')}\n"]
    lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    for name, key in keys_of(model).items():
        default = "required" if _is_required(model, name) else _default_text(key)
        cells = (f"`{name}`", _value_text(key.kind), default, _one_line(key.field.description))
        lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def _value_text(kind: Kind) -> str:
    if kind.form == "choice":
        return listed(f"`{inline(choice)}`" for choice in kind.choices)
    if kind.form == "either":
        return listed(map(_value_text, kind.parts))
    if kind.form == "table":
        return "[shape](#shapes)" if kind.model is Shape else "table"
    bounds = " and ".join(f"{_BOUNDS[name][1]}{value:g}" for name, value in kind.bounds)
    if kind.form == "row":
        words = f"pair, {_units(kind)}" if _units(kind) else "pair"
    elif kind.form == "list":
        words = f"list: {_value_text(kind.item())}"
    else:
        names = {"integer": "whole number", "flag": "`true` or `false`", "map": "table of names"}
        words = _units(kind) if kind.form == "number" else ""
        words = words or names.get(kind.form, kind.form)
    return f"{words}, {bounds}" if bounds else words


def _units(kind: Kind) -> str:
    units = dict.fromkeys(label(system, kind.innermost.dimension) for system in ("SI", "US"))
    return " or ".join(units)


def _default(key: Key, system: str) -> Any:
    if key.field.is_required() or key.kind.form == "table":
        return None
    value = key.field.get_default(call_default_factory=True)
    return None if value in (None, "", (), {}) else plain(value, key.kind, system)


def _default_text(key: Key) -> str:
    value = _default(key, "SI")
    if value is None:
        return ""
    unit = label("SI", key.kind.dimension) if value else ""
    return f"`{inline(value)}` {unit}".strip()


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


if __name__ == "__main__":
    for place, content in files().items():
        (Path(__file__).parents[2] / place).write_text(content, encoding="utf-8", newline="\n")
