"""Put changed data into the text of a case file, and leave the rest as its author wrote it.

tomlkit edits the text. It reads only strict TOML, so the slips that our reader forgives are
repaired first. No comment is dropped, not even that of an entry which has been deleted. The new
text is read back, and if it does not give the data, the file is laid out afresh.
"""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, MutableMapping, MutableSequence
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from eso.case.spelling import recognise
from eso.case.syntax import comments, mended, parse
from eso.case.write import inline, toml_text
from eso.editor.typed import Data, respelt

LONGEST_COMPARED = 300  # entries of a list; matching them takes a time that grows with the square


def rewritten(text: str, data: Data) -> str:
    """The text of a case file that holds `data`, as like `text` as it can be."""
    if not text.strip():
        return toml_text(data)
    old = respelt(parse(text, "")[0])
    if old == data:
        return text
    with suppress(TOMLKitError, ValueError, LookupError, TypeError):
        strict = _strict(text)
        edited = _with_lost_comments(strict, _edited(strict, old, data))
        if respelt(parse(edited, "")[0]) == respelt(data):
            return edited
    return "".join(f"{comment}\n" for _, comment in comments(text)) + "\n" + toml_text(data)


def _strict(text: str) -> str:
    """The text with each statement that is not strict TOML written again, with its comments."""
    lines, repaired = text.split("\n"), mended(text).split("\n")
    starts = [number for number, line in enumerate(repaired) if line]
    kept = lines[: starts[0]] if starts else lines
    for start, end in pairwise([*starts, len(lines)]):
        own = "\n".join(lines[start:end])
        kept.append(own if _same_toml(own, repaired[start]) else _repaired(own, repaired[start]))
    return "\n".join(kept)


def _same_toml(first: str, second: str) -> bool:
    try:
        return tomllib.loads(first) == tomllib.loads(second)
    except tomllib.TOMLDecodeError:
        return False


def _repaired(own: str, statement: str) -> str:
    """`statement` is the reader's version, with every key in quotes and no spaces."""
    if statement.startswith("["):
        line = re.sub(r'"([\w-]+)"(?=[.\]])', r"\1", statement, flags=re.ASCII)
    else:
        ((key, value),) = tomllib.loads(statement).items()
        if isinstance(value, dict) and not re.match(r'"(?:[^"\\]|\\.)*"=', statement):
            line = statement  # a dotted key, whose table other lines may add to
        else:
            line = inline({key: value})[2:-2]
    lines = [line]
    for number, comment in comments(own):
        if number == 1:
            lines[0] += f"  {comment}"
        else:
            lines.append(comment)
    return "\n".join(lines) + "\n" * own.endswith("\n")


def _edited(text: str, old: Data, new: Data) -> str:
    """New tables go at the end, in the layout of every file that the program writes."""
    document = tomlkit.parse(text)
    fresh = {key: value for key, value in new.items() if _is_new_table(old.get(key), value)}
    _merge_table(document, old, {key: value for key, value in new.items() if key not in fresh})
    edited = tomlkit.dumps(document).rstrip("\n") + "\n"
    return f"{edited}\n{toml_text(fresh)}" if fresh else edited


def _is_new_table(old: Any, new: Any) -> bool:
    entries = new if isinstance(new, list) else [new]
    is_table = bool(entries) and all(isinstance(entry, dict) for entry in entries)
    return is_table and not (old and isinstance(old, type(new)))


def _merge_table(table: MutableMapping[str, Any], old: Data, new: Data) -> None:
    for name in old:
        typed = recognise(name, list(table), plurals=True) or name
        if name in new:
            _merge(table, typed, old[name], new[name])
        else:
            del table[typed]
    for name in new:
        if name not in old:
            table[name] = _item(new[name])


def _merge(parent: Any, key: str | int, old: Any, new: Any) -> None:
    if old == new:
        return
    held = parent[key]
    if isinstance(held, InlineTable) and isinstance(new, dict) and old.keys() != new.keys():
        parent[key] = _item(new)  # tomlkit would leave odd spaces and commas
    elif isinstance(held, MutableMapping) and isinstance(old, dict) and isinstance(new, dict):
        _merge_table(held, old, new)
    elif isinstance(held, AoT | Array) and isinstance(old, list) and isinstance(new, list) and new:
        _merge_list(held, old, new)
    else:
        parent[key] = _item(new)


def _merge_list(entries: MutableSequence[Any], old: list[Any], new: list[Any]) -> None:
    """Entries that are unchanged keep their text, wherever others have come or gone."""
    blocks: list[Any] = [("replace", 0, len(old), 0, len(new))]
    if len(old) != len(new) and len(old) <= LONGEST_COMPARED:
        before, after = ([json.dumps(e, sort_keys=True) for e in side] for side in (old, new))
        blocks = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    for _, first, last, start, end in reversed(blocks):
        paired = min(last - first, end - start)
        for i in range(paired):
            _merge(entries, first + i, old[first + i], new[start + i])
        for position in reversed(range(first + paired, last)):
            del entries[position]
        for position, value in enumerate(new[start + paired : end], first + paired):
            entries.insert(position, _entry(value) if isinstance(entries, AoT) else _item(value))


def _item(value: Any) -> Any:
    return tomlkit.value(inline(value))


def _entry(value: Mapping[str, Any]) -> Any:
    table = tomlkit.table()
    for name, entry in value.items():
        table[name] = _item(entry)
    return table.add(tomlkit.nl())


def _with_lost_comments(old: str, new: str) -> str:
    """Put each comment that went with a deleted entry back, on a line of its own."""
    lost = Counter(c for _, c in comments(old)) - Counter(c for _, c in comments(new))
    if not lost:
        return new
    before, after = old.split("\n"), new.split("\n")
    on_line = {number - 1: comment for number, comment in comments(old)}
    lines = []
    for change, first, last, start, end in SequenceMatcher(None, before, after).get_opcodes():
        for number in range(first, last) if change != "equal" else ():
            if lost[on_line.get(number, "")] > 0:
                lost[on_line[number]] -= 1
                lines.append(on_line[number])
        lines += after[start:end]
    return "\n".join([*lines, *lost.elements()]).rstrip("\n") + "\n"
