"""One case, varied over lists or ranges of values for any of its keys."""

import hashlib
import itertools
import math
import operator
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from eso.batch.model import Item
from eso.batch.opening_pairs import LENGTHS, pair_parameter, with_pair
from eso.case.keys import dimension_of, set_key
from eso.case.model import Case
from eso.case.read import build_case
from eso.case.write import case_data
from eso.errors import InputError
from eso.store.names import safe_name
from eso.units import label

MAX_CASES = 10_000
EXAMPLE = 'such as --vary "concrete.fc=25,30,40" or --vary "geometry.thickness=100:200:25"'
_ASSIGNMENT = re.compile(r"\s*(.+?)\s*([+*]?)=(.*)", re.DOTALL)
_NUMBER = r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*"
_OPERATIONS: dict[str, tuple[str, Callable[[Any, Any], Any]]] = {
    "+": ("shift", operator.add),
    "*": ("factor", operator.mul),
}


@dataclass(frozen=True)
class Variable:
    key: str
    operation: str  # "" sets the key, "+" adds to it and "*" multiplies it
    values: tuple[Any, ...]

    @property
    def title(self) -> str:
        return f"{self.key} {_OPERATIONS[self.operation][0]}" if self.operation else self.key

    def apply(self, data: dict[str, Any], value: Any) -> dict[str, Any]:
        change = partial(self._changed, value) if self.operation else value
        if pair_parameter(self.key) is None:
            return set_key(data, self.key, change)
        if not is_number(value):
            raise InputError(f"{self.key} takes plain numbers, in the case's units.")
        return with_pair(data, self.key, change if self.operation else lambda _: value)

    def _changed(self, by: float, old: Any) -> Any:
        if isinstance(old, list | tuple):
            return [self._changed(by, part) for part in old]
        if not is_number(old):
            raise InputError(
                f"{self.key}{self.operation}= needs a key that the case file sets to numbers. "
                f"Give the values themselves, with {self.key}="
            )
        return _OPERATIONS[self.operation][1](old, by)


Axis = tuple[Variable, ...]
"""Variables that change in step."""


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def read_axes(options: Sequence[str]) -> list[Axis]:
    """Each option is `KEY=VALUES`, or several of those with semicolons between."""
    axes = [tuple(map(_variable, _split(option, ";"))) for option in options]
    for option, axis in zip(options, axes, strict=True):
        counts = [len(variable.values) for variable in axis]
        if len(set(counts)) != 1:
            raise InputError(
                f"--vary {option}: keys that change in step need the same number of values, "
                f"not {' and '.join(map(str, counts)) or 'none'}."
            )
    return _checked(axes)


def axes_of(vary: Mapping[Any, Iterable[Any]]) -> list[Axis]:
    """From Python. A key may end in += or *=, and a tuple of keys takes tuples of values."""
    axes = []
    for keys, given in vary.items():
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{keys}: give a list of values, not {given!r}.")
        steps = [_builtin(step) for step in given]
        if isinstance(keys, str):
            keys, steps = (keys,), [[step] for step in steps]
        if not steps or any(not isinstance(s, list) or len(s) != len(keys) for s in steps):
            raise InputError(
                f"{', '.join(keys)}: give at least one step, with a value for each key."
            )
        axes.append(tuple(map(_named_variable, keys, zip(*steps, strict=True))))
    if not axes:
        raise InputError('Name a key to vary, such as {"concrete.fc": [25, 30, 40]}.')
    return _checked(axes)


def _builtin(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's, which a case file's data holds."""
    if isinstance(value, tuple | list):
        return [_builtin(part) for part in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _named_variable(name: str, values: tuple[Any, ...]) -> Variable:
    match = _ASSIGNMENT.fullmatch(name)
    key, operation = (match[1], match[2]) if match and not match[3].strip() else (name, "")
    if operation and not all(map(is_number, values)):
        raise InputError(f"{name} takes plain numbers, in the case's units.")
    return Variable(key, operation, values)


def _checked(axes: list[Axis]) -> list[Axis]:
    titles = [variable.title for axis in axes for variable in axis]
    for title in titles:
        if titles.count(title) > 1:
            raise InputError(f"{title} is varied twice. Give all its values together.")
    _limit(math.prod(len(axis[0].values) for axis in axes))
    return axes


def _limit(count: int) -> None:
    if count > MAX_CASES:
        raise InputError(
            f"The sweep has {count:,} cases, and the limit is {MAX_CASES:,}. "
            "Use larger steps or fewer keys."
        )


def _variable(text: str) -> Variable:
    match = _ASSIGNMENT.fullmatch(text)
    if not match or not match[3].strip(", "):
        raise InputError(f"--vary {text}: give a key and its values, {EXAMPLE}.")
    key, operation, listed = match.groups()
    values: list[Any] = []
    for token in _split(listed, ","):
        values += _values(token, key)
        _limit(len(values))
    if operation and not all(map(is_number, values)):
        raise InputError(f"--vary {text}: {operation}= takes plain numbers, in the case's units.")
    return Variable(key, operation, tuple(values))


def _split(text: str, separator: str) -> list[str]:
    """Split, but not within brackets or quotes."""
    parts, depth = [""], 0
    for piece in re.findall(r"""(?s)"[^"]*"|(?<![\w ])'[^']*'|.""", text):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == separator and depth == 0:
            parts.append("")
        else:
            parts[-1] += piece
    if depth:
        raise InputError(f"--vary {text}: the brackets do not match.")
    return [part.strip() for part in parts if part.strip()]


def _values(token: str, key: str) -> list[Any]:
    if match := re.fullmatch(":".join([_NUMBER] * 3), token):
        first, last, step = map(Decimal, match.groups())
        return _range(first, last, step, f"{key}={token}")
    if re.fullmatch(f"{_NUMBER}(:|\\.\\.){_NUMBER}", token):
        raise InputError(f"--vary {key}={token}: write a range as FIRST:LAST:STEP.")
    if re.fullmatch(_NUMBER, token):
        return [_plain(Decimal(token))]
    if token[0] not in "[{\"'" and token not in ("true", "false"):
        return [token]  # a word, or a quantity such as 1.2 m
    try:
        return [tomllib.loads(f"value = {token}")["value"]]
    except (tomllib.TOMLDecodeError, RecursionError):
        raise InputError(f"--vary {key}={token}: write the value as in a case file.") from None


def _range(first: Decimal, last: Decimal, step: Decimal, shown: str) -> list[Any]:
    """In decimals, so that 0.1:0.3:0.1 ends on 0.3."""
    if step == 0 or (last - first) * step < 0:
        raise InputError(f"--vary {shown}: steps of {step} never lead from {first} to {last}.")
    count = int((last - first) / step) + 1
    _limit(count)
    return [_plain(first + number * step) for number in range(count)]


def _plain(number: Decimal) -> int | float:
    return int(number) if number == number.to_integral_value() else float(number)


def axis_label(variable: Variable, case: Case) -> str:
    """The variable's title, with its unit if its values are plain numbers."""
    measured = variable.operation != "*" and all(map(is_number, variable.values))
    if parameter := pair_parameter(variable.key):
        dimension = "length" if parameter[1] in LENGTHS else "ratio"
    else:
        dimension = dimension_of(variable.key)
    unit = label(case.units, dimension) if measured else ""
    return f"{variable.title} ({unit})" if unit else variable.title


def sweep_items(case: Case, source: Path, axes: Sequence[Axis]) -> list[Item]:
    """Every combination of the axes. A folder is named by its values, so a sweep can grow."""
    data = case_data(case)
    variables = [variable for axis in axes for variable in axis]
    steps = (zip(*(variable.values for variable in axis), strict=True) for axis in axes)
    items = {}
    for combination in itertools.product(*steps):
        changes = list(zip(variables, itertools.chain(*combination), strict=True))
        name = ", ".join(f"{_last_word(v.key)} {v.operation}= {value}" for v, value in changes)
        values = {v.title: value if is_number(value) else str(value) for v, value in changes}
        folder = _folder_name(source.stem, values)
        items[folder] = Item(name, folder, source, partial(_varied, data, changes), values)
    return list(items.values())


def _varied(data: dict[str, Any], changes: Sequence[tuple[Variable, Any]], command: str) -> Case:
    for variable, value in changes:
        data = variable.apply(data, value)
    return build_case(data, command=command)


def _last_word(key: str) -> str:
    return re.split(r"\.(?=[^\d*])", key)[-1]


def _folder_name(stem: str, values: dict[str, Any]) -> str:
    words = "_".join(re.sub(r"[^\w.+-]+", " ", str(value)).strip() for value in values.values())
    tag = hashlib.sha256(ascii([stem, *values.items()]).encode()).hexdigest()[:8]
    return f"{safe_name(words.replace(' ', '-'), 40)}_{tag}"
