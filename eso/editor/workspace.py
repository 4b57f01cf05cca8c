"""The only files that the editor touches: the case, its drawing and its results.

The page never sends a path. It names a file that the user opened or has saved since, and a new
name must be a plain one, which goes beside the case.
"""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eso.case.bundled import bundled_cases
from eso.case.drawing.geometry import located
from eso.case.read import load_case
from eso.editor import case_file
from eso.editor.case_file import ABSENT, Contents
from eso.editor.drafts import Drafts
from eso.editor.typed import Data, respelt
from eso.errors import InputError, InputIssue
from eso.store.names import safe_name

UNSAVED = ""  # the name of a case that has no file yet
UNTITLED = "untitled.toml"


@dataclass(frozen=True)
class Edited:
    """A case as the page holds it, with what the engine needs to know of its file."""

    data: Data
    folder: Path  # from which a drawing's path is taken
    file: Path | None = None
    drawing_version: str = ""


class Workspace:
    def __init__(self, case: Path | None, results: Callable[[Path], Path]) -> None:
        """`results` gives the folder for the results of a case file."""
        self._results = results
        self._lock = threading.Lock()
        self._files: dict[str, Path] = {}
        self._texts: dict[str, str] = {}  # as last read or written, by version
        self._drawings: set[str] = set()  # those that a file on disk has named
        self._start = Contents("", {}, ABSENT)  # a bundled case, of which a copy is saved
        self.folder, self.current, self._suggested = Path(), UNSAVED, UNTITLED
        if case is None:
            return
        if case.is_dir() or not os.path.lexists(case):
            load_case(case)  # which says what is wrong, and what may have been meant
        if case.is_absolute() and case in bundled_cases():
            self._start, self._suggested = self._noted(case_file.read(case)), case.name
        else:
            self._noted(case_file.read(case))
            self.folder, self.current = case.parent, case.name
            self._files[case.name] = case

    def document(self, name: str) -> dict[str, Any]:
        """The case as it is on disk now."""
        if name == UNSAVED:
            return self._described(name, self._start.data, ABSENT)
        contents = self._noted(case_file.read(self._path(name)))
        return self._described(name, contents.data, contents.version)

    def version(self, name: str) -> str:
        return ABSENT if name == UNSAVED else case_file.version_of(self._path(name))

    def drawing_version(self) -> str:
        """Changes whenever a drawing that the case follows is saved, which changes the member."""
        stamps = []
        for name in sorted(self._drawings):
            with suppress(OSError, ValueError):
                found = located(name, self.folder).stat()
                stamps.append(f"{found.st_mtime_ns} {found.st_size}")
        return " ".join(stamps)

    def edited(self, name: str, data: Data) -> Edited:
        """Refuses data that names any drawing but the case's own."""
        data = respelt(data)
        if not _drawings_in(data) <= self._drawings:
            text = "The editor opens only the drawing that the case file names."
            problem = InputIssue(("geometry", "dxf"), text, "Use Import DXF for another.")
            raise InputError(problem.message, [problem])
        if name == UNSAVED:
            return Edited(data, self.folder, None, self.drawing_version())
        named = {"name": Path(name).stem} | data
        return Edited(named, self.folder, self._path(name), self.drawing_version())

    def save(self, name: str, version: str, data: Data, new_name: str | None) -> dict[str, Any]:
        """Replace that version of the file or, with `new_name`, write one that is not there."""
        self.edited(name, data)
        with self._lock:
            like = self._start.text if name == UNSAVED else self._texts.get(version, "")
            if not like and name != UNSAVED:  # a draft, from before the server was started
                with suppress(InputError):
                    like = case_file.read(self._path(name)).text
            if new_name is not None:
                path, version = self.folder / _file_name(new_name), ABSENT
                if path.is_symlink() or path.is_dir():
                    raise case_file.Conflict(f"{path.name} already exists. Choose another name.")
            else:
                path = self._path(name)
            contents = self._noted(case_file.write(path, data, version, like))
            self._files[path.name], self.current = path, path.name
        return self._described(path.name, data, contents.version)

    def results(self, name: str, command: str = "") -> Path:
        """An assessment and a simulation have folders of their own, beside that of the design."""
        folder = self._results(self._place(name))
        return folder.with_name(f"{folder.name}-{command}") if command else folder

    def drafts(self, name: str) -> Drafts:
        return Drafts(self.results(name), self._identity(name))

    def _path(self, name: str) -> Path:
        if name not in self._files:
            raise InputError("The editor has not opened that file.")
        return self._files[name]

    def _place(self, name: str) -> Path:
        return self.folder / self._suggested if name == UNSAVED else self._path(name)

    def _identity(self, name: str) -> str:
        return hashlib.sha256(os.fsencode(self._place(name).absolute())).hexdigest()[:16]

    def _noted(self, contents: Contents) -> Contents:
        self._texts[contents.version] = contents.text
        self._drawings |= _drawings_in(contents.data)
        return contents

    def _described(self, name: str, data: Data, version: str) -> dict[str, Any]:
        return {
            "file": name,
            "version": version,
            "data": data or None,
            "suggested": self._place(name).name,
            "folder": str(self.folder.absolute()),
            "hasGallery": not self._start.data,
            "identity": self._identity(name),
        }


def _drawings_in(data: Data) -> set[str]:
    """`data` has been respelt, so its keys are those that the reader would take."""
    geometry = data.get("geometry")
    drawing = geometry.get("dxf") if isinstance(geometry, dict) else None
    return {str(drawing["file"])} if isinstance(drawing, dict) and "file" in drawing else set()


def _file_name(typed: str) -> str:
    name = typed.strip()
    name = name if name.lower().endswith(".toml") else f"{name}.toml"
    if name != safe_name(name):
        raise InputError(
            'Give a plain name, such as wall-W1, without a folder or any of < > : " / \\ | ? *'
        )
    return name
