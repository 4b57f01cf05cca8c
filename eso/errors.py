"""The errors that users can correct."""

from collections.abc import Iterable
from dataclasses import dataclass

KeyPath = tuple[str | int, ...]
"""The keys and list positions, from 0, that lead to a value: `("load", 1, "force")`."""


@dataclass(frozen=True)
class InputIssue:
    """One thing that is wrong with the input."""

    path: KeyPath  # empty if it is about no one key
    text: str
    remedy: str = ""  # empty if the text itself says what is allowed
    note: bool = False  # shown, but stops nothing
    line: int | None = None  # of the case file, from 1

    @property
    def message(self) -> str:
        return f"{self.text} {self.remedy}".strip()


class InputError(ValueError):
    """The input is wrong. The message names the file, the key and the remedy (exit status 2).

    `problems` has the same as values. It is never empty.
    """

    def __init__(self, message: object = "", problems: Iterable[InputIssue] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems) or (InputIssue((), str(message)),)


class InvalidValue(ValueError):
    """A value is wrong. Whoever catches this knows its key, and makes it an `InputIssue`."""

    def __init__(self, text: str, remedy: str = "") -> None:
        super().__init__(f"{text} {remedy}".strip())
        self.text, self.remedy = text, remedy

    def at(self, path: KeyPath) -> InputIssue:
        return InputIssue(path, self.text, self.remedy)
