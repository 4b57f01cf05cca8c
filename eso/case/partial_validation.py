"""Pydantic's findings in a user's words, and as much of the case as they leave sound."""

from contextlib import suppress
from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from eso.case.issues import Faults, InputIssue, KeyPath, excerpt
from eso.case.kinds import Kind, keys_of
from eso.case.model import Case
from eso.case.tidy import described
from eso.errors import InvalidValue

_COMPARISONS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}


def validated(data: dict[str, Any], system: str, faults: Faults) -> Case:
    """The case or, if clean data breaks the tables' rules, a part of it with None for the rest.

    The part lets the rules of geometry and loads run too, so that all errors come at once.
    """
    context = {"units": system}
    try:
        return Case.model_validate(data, context=context)
    except ValidationError as error:
        problems = [_problem(details) for details in _telling(error.errors(include_url=False))]
    fresh = {p.path: p for p in reversed(problems) if faults.sound(*p.path)}
    for problem in reversed(fresh.values()):
        faults.add(problem)
    case: Case = _part(Case, data, context)
    return case


def _telling(errors: list[ErrorDetails]) -> list[ErrorDetails]:
    """A number that is out of range is not also told the other forms that its key may have."""
    out_of_range = {_located(e["loc"])[0] for e in errors if e["type"] in _COMPARISONS}
    return [
        e for e in errors if e["type"] in _COMPARISONS or _located(e["loc"])[0] not in out_of_range
    ]


def _problem(details: ErrorDetails) -> InputIssue:
    path, kind = _located(details["loc"])
    reason, given, context = details["type"], details["input"], details.get("ctx", {})
    if reason == "missing":
        return InputIssue(path, "Is missing.", _what_to_add(path, kind))
    if reason in _COMPARISONS:
        bound, words = _COMPARISONS[reason]
        share = bound in ("lt", "le") and context[bound] <= 1 < given <= 100
        hint = f'For a percentage, write "{given:g} %".' if share else ""
        return InputIssue(path, f"Must be {words} {context[bound]:g}, not {given:g}.", hint)
    if reason == "too_short":
        return InputIssue(path, f"Needs at least {context['min_length']} entries.")
    if isinstance(context.get("error"), InvalidValue):
        return context["error"].at(path)
    if reason == "value_error":
        text = str(context["error"]).removesuffix(".")
        return InputIssue(path, f"{text[:1].upper()}{text[1:]}.")
    return InputIssue(path, f"Must be {described(kind)}, not {excerpt(given)}.")


def _what_to_add(path: KeyPath, kind: Kind) -> str:
    if len(path) == 1:
        heading = f"[[{path[0]}]]" if kind.form == "list" else f"[{path[0]}]"
        return f"Add {heading}; `eso new` writes a whole example."
    return f"Give {described(kind)}."


def _located(location: tuple[str | int, ...]) -> tuple[KeyPath, Kind]:
    """The key that an error lies in. Pydantic's location goes on, into pairs and alternatives."""
    path: KeyPath = ()
    kind = Kind("table", model=Case)
    for step in location:
        if kind.form == "table" and step in keys_of(kind.model):
            kind = keys_of(kind.model)[str(step)].kind
        elif kind.form in ("list", "map"):
            kind = kind.item()
        else:
            break
        path = (*path, step)
    return path, kind


def _part(model: type[BaseModel], data: Any, context: dict[str, str]) -> Any:
    with suppress(ValidationError):
        return model.model_validate(data, context=context)
    values: dict[str, Any] = {}
    for name, key in keys_of(model).items():
        value, kind = data.get(name) if isinstance(data, dict) else None, key.kind
        if value is None and not key.field.is_required():
            continue
        values[key.attribute] = () if kind.form == "list" else None
        if kind.form == "table":
            values[key.attribute] = _part(kind.model, value, context)
        elif kind.form == "list" and kind.item().form == "table" and isinstance(value, list):
            values[key.attribute] = tuple(_part(kind.item().model, v, context) for v in value)
        else:
            with suppress(ValidationError):
                adapter = _adapter(model, name)
                values[key.attribute] = adapter.validate_python(value, context=context)
    return model.model_construct(**values)


@cache
def _adapter(model: type[BaseModel], name: str) -> TypeAdapter[Any]:
    return TypeAdapter(keys_of(model)[name].field.rebuild_annotation())
