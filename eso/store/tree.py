"""A `Result` as plain data that holds no code and names no class, and back again.

The tree mirrors the dataclasses by field name, and the case by its keys, in N, mm and MPa. Reading
is led by today's type annotations, so a tree that an earlier release saved still opens when:

- a class moves or is renamed;
- a field or a key is added, with a default that means what earlier releases did, or else with
  an entry in `eso.store.migrations.ADDED_FIELDS`;
- a field is renamed or removed, and `FORMER_FIELDS` says so;
- the rules or the defaults of a case change. It is saved whole, and is not judged again.

tests/store/test_releases.py fails for any other change.
"""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from functools import cache
from importlib import import_module
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
from pydantic import BaseModel

from eso.store.migrations import ADDED_FIELDS

ARRAY = "$array"
GIVEN = "$given"  # the keys of a case's table that the user set

FORMER_FIELDS: dict[str, dict[str, str | None]] = {}
"""By a class's name today: each field that a release has saved and the class no longer has, with
its name today, or None if it is gone. A field that changes its meaning takes a new name."""

_MODELS = (
    "eso.assessment.model",
    "eso.case.model",
    "eso.checks.model",
    "eso.design.model",
    "eso.optimise.model",
    "eso.reinforcement.model",
    "eso.simulation.model",
    "extract.outcome",
)


@cache
def saved_fields(cls: Any) -> dict[str, tuple[str, Any]]:
    """The attribute and the annotation for each name under which a class's fields are saved."""
    if issubclass(cls, BaseModel):
        return {f.alias or name: (name, f.annotation) for name, f in cls.model_fields.items()}
    # The models import one another for type checkers only, to stay quick to import.
    names: dict[str, Any] = {}
    for module in (*_MODELS, cls.__module__):
        names |= vars(import_module(module))
    hints = get_type_hints(cls, localns=names)
    return {f.name: (f.name, hints[f.name]) for f in dataclasses.fields(cls) if f.init}


def encode(value: Any, arrays: list[np.ndarray]) -> Any:
    """Each array is added to `arrays`, and the tree gives its position there."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return {ARRAY: len(arrays) - 1}
    if isinstance(value, BaseModel):
        keys = {key: name for key, (name, _) in saved_fields(type(value)).items()}
        given = [key for key, name in keys.items() if name in value.model_fields_set]
        return {key: encode(getattr(value, n), arrays) for key, n in keys.items()} | {GIVEN: given}
    if dataclasses.is_dataclass(value):
        fields = (field.name for field in dataclasses.fields(value) if field.init)
        return {name: encode(getattr(value, name), arrays) for name in fields}
    if isinstance(value, Mapping):  # as pairs, since the keys may be users' text or numbers
        return [encode(pair, arrays) for pair in value.items()]
    if isinstance(value, tuple | list):
        return [encode(item, arrays) for item in value]
    raise TypeError(f"a result cannot be saved with a {type(value).__name__} in it")


def decode(node: Any, kind: Any, array: Callable[[int], np.ndarray]) -> Any:
    """The value of the annotation `kind` that a node stands for."""
    if not isinstance(node, dict | list):
        choices = _enumeration(kind) if isinstance(node, str) else None
        return choices(node) if choices else node
    if isinstance(node, dict) and ARRAY in node:
        return array(node[ARRAY])
    kind = fitting(node, kind)
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if isinstance(node, dict):
        return _instance(node, origin, array)
    if issubclass(origin, Mapping):
        return {decode(k, parts[0], array): decode(v, parts[1], array) for k, v in node}
    kinds = parts if origin is tuple and ... not in parts else parts[:1] * len(node)
    items = [decode(item, part, array) for item, part in zip(node, kinds, strict=True)]
    return items if origin is list else tuple(items)


def _enumeration(kind: Any) -> type[Enum] | None:
    return next((each for each in alternatives(kind) if _is_enumeration(each)), None)


def _is_enumeration(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Enum)


def _instance(node: dict[str, Any], cls: type, array: Callable[[int], np.ndarray]) -> Any:
    fields, former = saved_fields(cls), FORMER_FIELDS.get(cls.__name__, {})
    added = ADDED_FIELDS.get(cls.__name__, {})
    node = node | {name: earlier(node) for name, earlier in added.items() if name not in node}
    known = {name: fields[now] for name in node if (now := former.get(name, name)) in fields}
    values = {field: decode(node[name], kind, array) for name, (field, kind) in known.items()}
    if not issubclass(cls, BaseModel):
        return cls(**values)
    if lacking := [n for n, f in cls.model_fields.items() if f.is_required() and n not in values]:
        raise TypeError(f"{cls.__name__} was saved without {', '.join(lacking)}")
    return cls.model_construct({known[name][0] for name in node[GIVEN] if name in known}, **values)


def alternatives(kind: Any) -> list[Any]:
    """The members of a union, or the one annotation, without their marks."""
    if get_origin(kind) is Annotated:
        return alternatives(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return [each for part in get_args(kind) for each in alternatives(part)]
    return [getattr(kind, "__value__", kind)]  # looks through a `type` alias


def form_of(kind: Any) -> str:
    """How the values of an annotation are saved."""
    origin = get_origin(kind) or kind
    if origin is NoneType:
        return "none"
    if origin in (str, int, float, bool, Literal) or _is_enumeration(origin):
        return "plain"
    if origin is np.ndarray:
        return "array"
    if dataclasses.is_dataclass(origin) or issubclass(origin, BaseModel):
        return "fields"
    if issubclass(origin, Mapping | Sequence):
        return "items"
    raise TypeError(f"a result cannot be read with a {kind} in it")


def fitting(node: Any, kind: Any) -> Any:
    """The alternative of an annotation that a node stands for."""
    if isinstance(node, dict):
        form = "array" if ARRAY in node else "fields"
    else:
        form = "items" if isinstance(node, list) else "none" if node is None else "plain"
    for each in alternatives(kind):
        if form_of(each) == form:
            return each
    raise TypeError(f"{str(node)[:60]} is not a {kind}")
