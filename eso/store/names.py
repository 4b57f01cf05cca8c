"""Folder names that mean the same on every system."""

import os
import re
import unicodedata
from pathlib import PurePath, PureWindowsPath

from eso.errors import InputError

ON_WINDOWS = os.name == "nt"
LONGEST = 100  # bytes: most file systems allow 255, and Windows limits the whole path to 260
_FORBIDDEN = re.compile('[<>:"/\\\\|?*\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


def safe_name(text: str, longest: int = LONGEST) -> str:
    """The text as the name of one folder, which is neither hidden nor a device of Windows."""
    name = _FORBIDDEN.sub("_", text).encode()[:longest].decode(errors="ignore").strip(". ")
    return f"_{name}" if not name or _DEVICE.fullmatch(name) else name


def refuse_device(path: PurePath, remedy: str) -> None:
    """Windows takes a name such as `con.toml` for the console, and waits for it to be typed."""
    for part in _windows_parts(path):
        if _DEVICE.fullmatch(part):
            raise InputError(f'{path}: Windows keeps the name "{part}" for a device. {remedy}')


def refuse_unusable(path: PurePath, remedy: str) -> None:
    """Refuse a path that Windows cannot create."""
    refuse_device(path, remedy)
    for part in _windows_parts(path):
        if sign := re.search(r'[<>:"|?*\x00-\x1f]', part):
            raise InputError(f"{path}: Windows allows no {sign[0]!r} in a name. {remedy}")


def _windows_parts(path: PurePath) -> tuple[str, ...]:
    """The names after the drive. No other system has rules for them."""
    windows = PureWindowsPath(path)
    return windows.parts[bool(windows.anchor) :] if ON_WINDOWS else ()


def folded(name: str) -> str:
    """The same for any two names that Windows or macOS takes for one."""
    return unicodedata.normalize("NFC", name).casefold()
