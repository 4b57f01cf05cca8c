"""Unsaved work, kept beside the case's results so that it outlives the page and the server."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from eso.editor.case_file import write_whole
from eso.errors import InputError

PREFIX = ".eso-draft-"


class Drafts:
    """Each tab has a draft of its own, so that two tabs on one case lose nothing."""

    def __init__(self, folder: Path, case: str) -> None:
        self.folder = folder
        self.case = case  # cases of one name in two folders share a folder of results

    def keep(self, tab: str, draft: dict[str, Any]) -> None:
        path = self._path(tab)
        self.folder.mkdir(parents=True, exist_ok=True)
        write_whole(path, json.dumps({**draft, "tab": tab, "case": self.case}).encode())

    def discard(self, tab: str) -> None:
        """The folders go too, if nothing else is in them."""
        with suppress(OSError):
            self._path(tab).unlink()
            self.folder.rmdir()
            self.folder.parent.rmdir()

    def all(self) -> list[dict[str, Any]]:
        drafts = []
        for path in sorted(self.folder.glob(f"{PREFIX}*.json")):
            with suppress(OSError, ValueError, LookupError, TypeError):
                draft = json.loads(path.read_bytes())
                if draft["case"] == self.case and isinstance(draft["data"], dict):
                    drafts.append(draft)
        return drafts

    def _path(self, tab: str) -> Path:
        if not re.fullmatch(r"[0-9a-f]{8,32}", tab):
            raise InputError("That is not the name of a tab.")
        return self.folder / f"{PREFIX}{tab}.json"
