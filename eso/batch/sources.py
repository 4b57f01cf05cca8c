"""From files, folders and patterns to cases, each with a folder of its own."""

import glob
import itertools
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from eso.batch.model import Item
from eso.case.read import load_case
from eso.errors import InputError
from eso.store.folder import ARRAYS, MANIFEST, RESULT, read_manifest, recover
from eso.store.names import folded, safe_name
from eso.store.saving import source_name

# A case's folder must not stand where the batch puts a file of its own.
_RESERVED = re.compile(r"(summary|index|plate|sweep)[\w.-]*\.(csv|html|png)", re.IGNORECASE)


def find_cases(arguments: Sequence[str], locate: Callable[[Path], Path]) -> list[Path]:
    """Every case file that the arguments name, once each, in their order."""
    found: dict[Path, Path] = {}
    for argument in arguments:
        for path in _expand(argument, locate):
            found.setdefault(path.resolve(), path)
    return list(found.values())


def _expand(argument: str, locate: Callable[[Path], Path]) -> list[Path]:
    path = locate(Path(argument))
    if path.is_file():
        return [path]
    if path.is_dir():
        files = list(_walk(path))
    elif set(argument) & set("*?["):
        matches = map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
        files = [file for match in matches for file in _matched(match, "**" not in argument)]
    else:
        raise InputError(f"There is no file or folder {argument}. `eso cases` lists bundled ones.")
    if not files:
        raise InputError(f"There is no case file (.toml) in {argument}.")
    return sorted(files, key=naturally)


def _matched(path: Path, own_choice: bool) -> Iterator[Path]:
    """`results/*/steel.toml` asks for the program's own files; `**/*.toml` only meets them."""
    if path.is_dir():
        yield from _walk(path)
    elif _is_case(path) and (own_choice or path.name not in read_manifest(path.parent).files):
        yield path


def _walk(folder: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        written = read_manifest(Path(place)).files
        yield from filter(_is_case, (Path(place, name) for name in names if name not in written))


def _is_case(path: Path) -> bool:
    name = path.name.lower()
    return name.endswith(".toml") and not name.startswith(".") and name != "pyproject.toml"


def naturally(path: Path) -> list[list[int | str]]:
    """Puts beam-2 before beam-10."""
    return [
        [int(piece) if n % 2 else piece for n, piece in enumerate(re.split(r"(\d+)", part))]
        for part in (*map(folded, path.with_suffix("").parts), path.name)
    ]


def items_of(paths: Sequence[Path], out: Path) -> list[Item]:
    """A case keeps the folder that it had in an earlier batch, and never takes another's."""
    stems = Counter(folded(safe_name(path.stem)) for path in paths)
    names = {path: _own_folder(path, out) for path in paths}
    taken = {folded(name) for name in names.values() if name}
    items = []
    for path in paths:
        shared = stems[folded(safe_name(path.stem))] > 1
        name = names[path] or next(
            name
            for name in itertools.islice(_folder_names(path), int(shared), None)
            if folded(name) not in taken and _is_free(out / name)
        )
        taken.add(folded(name))
        items.append(Item(name, name, path, partial(load_case, path)))
    return items


def _folder_names(path: Path) -> Iterator[str]:
    longer = safe_name(f"{path.resolve().parent.name}-{path.stem}")
    yield from (safe_name(path.stem), longer)
    yield from (f"{longer}-{number}" for number in itertools.count(2))


def _own_folder(path: Path, out: Path) -> str | None:
    for tried, name in enumerate(_folder_names(path)):
        recover(out / name)
        if read_manifest(out / name).source == source_name(path, out / name):
            return name
        if tried >= 2 and not (out / name).exists():
            break
    return None


def _is_free(folder: Path) -> bool:
    if _RESERVED.fullmatch(folder.name) or (os.path.lexists(folder) and not folder.is_dir()):
        return False
    return not any(os.path.lexists(folder / name) for name in (RESULT, ARRAYS, MANIFEST))
