"""What is wrong with a case, and where in its file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Protocol

from eso.case import limits
from eso.errors import InputError, InputIssue, KeyPath

__all__ = ["Faults", "InputIssue", "KeyPath", "Origin", "excerpt", "key_name", "refusal"]


@dataclass(frozen=True)
class Origin:
    """Where a case came from. No field is compared: equal cases may come from different files."""

    source: str = field(default="", compare=False)
    lines: dict[KeyPath, int] = field(default_factory=dict, compare=False)  # keys as typed
    typed: dict[KeyPath, str] = field(default_factory=dict, compare=False)  # where that differs
    notes: tuple[str, ...] = field(default=(), compare=False)

    def line(self, path: KeyPath) -> int | None:
        """The line of the key or, if it is missing, of the nearest table round it."""
        found: KeyPath = ()
        for depth, step in enumerate(path, 1):
            inner = (*found, self.typed.get(path[:depth], step))
            if inner in self.lines:
                found = inner
            elif step != 0:  # a lone table may stand for a list of one
                break
        return self.lines.get(found)

    def located(self, problems: Iterable[InputIssue]) -> list[InputIssue]:
        """The distinct problems with their lines, in the order of the file."""
        placed = [replace(problem, line=self.line(problem.path)) for problem in problems]
        return sorted(dict.fromkeys(placed), key=lambda problem: problem.line or 10**9)

    def describe(self, problem: InputIssue) -> str:
        line = self.line(problem.path)
        place = f"{self.source}, line {line}" if line else self.source
        return ": ".join(part for part in (place, key_name(problem.path), problem.message) if part)

    def error(self, problems: Iterable[InputIssue]) -> InputError:
        ordered = self.located(problems)
        lines = [self.describe(problem) for problem in ordered[: limits.PROBLEMS]]
        if len(ordered) > len(lines):
            lines.append(f"There are {len(ordered) - len(lines)} more problems.")
        return InputError("\n".join(lines), ordered)


class HasOrigin(Protocol):
    @property
    def origin(self) -> Origin: ...


def refusal(case: HasOrigin, path: KeyPath, text: str, remedy: str = "") -> InputError:
    """The error for a key of a case that has been read, with its file and line."""
    return case.origin.error([InputIssue(path, text, remedy)])


def key_name(path: KeyPath) -> str:
    """`concrete.fc` or `load 2, force`. Entries count from 1, as in the report."""
    name = ""
    for step in path:
        if isinstance(step, int):
            name += f" {step + 1},"
        else:
            name += " " if name.endswith(",") else "."
            name += step if re.fullmatch(r"[\w-]{1,40}", step) else excerpt(step)
    return name.strip(".,")


def excerpt(value: object, most: int = 40) -> str:
    """A user's value, short and on one line, for quoting in a message."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    text = "".join(c if c.isprintable() else " " for c in str(value)[: most + 1])
    text = text if len(text) <= most else text[:most] + "..."
    return f'"{text}"' if isinstance(value, str) else text


class Faults:
    """The problems found so far. A rule that rests on a faulty key is skipped, not guessed at."""

    def __init__(self) -> None:
        self.problems: list[InputIssue] = []
        self.notes: list[InputIssue] = []
        self.from_drawing = False  # the outline is a DXF file's, whose unit may be misread
        self._faulty: set[KeyPath] = set()
        self._holding: set[KeyPath] = set()  # the tables and lists round the faulty keys

    def add(self, problem: InputIssue) -> None:
        if problem.note:
            self.notes.append(problem)
        else:
            self.problems.append(problem)
            self.distrust(problem.path)

    def distrust(self, path: KeyPath) -> None:
        self._faulty.add(path)
        self._holding.update(path[:depth] for depth in range(len(path)))

    def sound(self, *path: str | int) -> bool:
        """Whether nothing is wrong with the key, within it or with a table round it."""
        around = (path[:depth] for depth in range(1, len(path) + 1))
        return path not in self._holding and self._faulty.isdisjoint(around)
