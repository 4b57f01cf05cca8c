"""From a file or a dictionary to a case: text, TOML, clean data, tables, then the rules."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eso.case.bundled import bundled_cases, find_case
from eso.case.issues import Faults, InputIssue, Origin
from eso.case.kinds import Kind, keys_of
from eso.case.model import Case
from eso.case.partial_validation import validated
from eso.case.rules.combinations import unify_load_cases
from eso.case.rules.contacts import snapped
from eso.case.spelling import recognise, suggest
from eso.case.syntax import parse
from eso.case.text import read_text
from eso.case.tidy import UNREADABLE, Tidier
from eso.case.validate import apply_rules
from eso.errors import InputError


@dataclass(frozen=True)
class Reading:
    """A case as far as it can be read. With problems, its faulty keys hold None."""

    case: Case | None  # None if not even the units can be read
    problems: tuple[InputIssue, ...]
    notes: tuple[InputIssue, ...]


def load_case(path: str | os.PathLike[str], *, command: str | None = None) -> Case:
    """Read a case file. A bare name that is not in the working folder means a bundled case.

    Raises InputError with every problem found. With `command` (such as "run"), these include
    whatever that command needs.
    """
    file = find_case(os.fspath(path))[0]
    if not os.path.lexists(file):
        raise InputError(_not_found(file))
    text, code_page = read_text(file)
    guess = f"The file is not in UTF-8, and was read as {code_page}."
    try:
        data, lines = parse(text, str(file))
    except InputError as error:
        if not code_page:
            raise
        raise InputError(f"{error} {guess} Save it as UTF-8.", error.problems) from None
    if not data:
        raise InputError(f"{file} is empty. `eso new` writes a case to start from.")
    faults = Faults()
    if code_page and not repr(data).isascii():
        faults.add(InputIssue((), f"{guess}", "If names look wrong, save it as UTF-8.", note=True))
    if not any(recognise(key, ["name"], plurals=True) for key in data):
        data["name"] = file.stem
    return _case(data, Origin(str(file), lines), file.parent, faults, command)


def build_case(
    data: Mapping[str, Any],
    *,
    command: str | None = None,
    source: str = "",
    folder: str | os.PathLike[str] = ".",
) -> Case:
    """The case that a dictionary with the keys and units of a case file describes.

    It is checked as a file would be. `source` names it in messages. The path of a drawing is
    taken from `folder`.
    """
    if not isinstance(data, Mapping):
        raise InputError("A case is a dictionary with the keys of a case file.")
    return _case(data, Origin(source), Path(folder), Faults(), command)


def examine(
    data: Mapping[str, Any], *, folder: Path = Path(), command: str | None = None
) -> Reading:
    """As `build_case`, but it returns the problems in place of raising them."""
    faults = Faults()
    case, origin = _read(data, Origin(), folder, faults, command)
    return Reading(case, tuple(origin.located(faults.problems)), tuple(faults.notes))


def _case(
    data: Mapping[str, Any], origin: Origin, folder: Path, faults: Faults, command: str | None
) -> Case:
    case, origin = _read(data, origin, folder, faults, command)
    if case is None or faults.problems:
        raise origin.error(faults.problems)
    return case


def _read(
    data: Mapping[str, Any], origin: Origin, folder: Path, faults: Faults, command: str | None
) -> tuple[Case | None, Origin]:
    """The case, and its origin with the keys as they were typed. Problems go to `faults`."""
    system = _system(data, faults)
    if system is None:
        return None, origin
    tidier = Tidier(system, faults)
    clean = tidier.value(data, Kind("table", model=Case), ())
    origin = replace(origin, typed=tidier.typed)
    if clean is UNREADABLE or not faults.sound("units"):
        return None, origin
    unify_load_cases(clean, faults)
    if isinstance(clean.get("geometry"), dict) and "dxf" in clean["geometry"]:
        from eso.case.drawing.geometry import take_from_drawing

        faults.from_drawing = True
        take_from_drawing(clean, system, folder, faults)
    case = validated(clean, system, faults)
    apply_rules(case, faults, command)
    if not faults.problems:
        case = snapped(case)
        case._origin = replace(origin, notes=tuple(map(origin.describe, faults.notes)))
    return case, origin


def _system(data: Mapping[str, Any], faults: Faults) -> str | None:
    """No other value can be read until the units are known."""
    typed = next((k for k in data if recognise(str(k), ["units"], plurals=True)), None)
    if typed is None or data[typed] is None:
        return "SI"
    system = Tidier("SI", faults).value(data[typed], keys_of(Case)["units"].kind, (str(typed),))
    return None if system is UNREADABLE else str(system)


def _not_found(file: Path) -> str:
    if re.search(r"[\x00-\x1f]", str(file)):
        return (
            f"{str(file)!r} was not found. In Python, a backslash in a path starts an escape: "
            "write the path with /."
        )
    try:
        nearby = [path.name for path in file.parent.glob("*.toml*")]
    except OSError:
        nearby = []
    bundled = [path.name for path in bundled_cases()] if file.parent == Path() else []
    names = {Path(name).stem: name for name in bundled + sorted(nearby)}
    meant = suggest(file.stem, names)
    hint = f" Did you mean {names[meant]}?" if meant else ""
    return f"{file} was not found.{hint} `eso cases` lists the bundled cases; `eso new` starts one."
