"""How much room text takes, known without loading a font."""

import re
import unicodedata
from functools import lru_cache

SMALL = 6.5  # pt; journals ask for at least 6
NORMAL = 7.5  # pt
LETTERING = 7.0  # pt, on drawings: capitals 1.8 mm high, the smallest size of ISO 3098
LINE = 1.35  # distance between lines, over the size of the type
SUBSCRIPT = 0.8  # size of a subscript, over that of its text
MIDDLE = 0.36  # height of the middle of a digit above the baseline, over the size of the type

# Widths of the printable ASCII characters in DejaVu Sans, in hundredths of the size. But for its J,
# it is the widest of the fonts that a figure may be set in, so what fits in it fits in the others.
_WIDTHS = (
    "32 40 46 84 64 95 78 27 39 39 50 84 32 36 32 34 64 64 64 64 64 64 64 64 64 64 34 34 84 84 "
    "84 53 100 68 69 70 77 63 58 77 75 29 50 66 56 86 75 79 60 79 69 63 61 73 68 99 69 61 69 39 "
    "34 39 84 50 50 61 63 55 63 62 35 63 63 28 28 58 28 97 63 61 63 63 41 52 39 63 59 82 59 59 "
    "52 64 34 64 84"
)
_ASCII = {chr(32 + i): int(width) / 100 for i, width in enumerate(_WIDTHS.split())}
# A number keeps its unit, and its fraction of an inch.
_WORD = re.compile(r"\S*\d (?:mm|in|kN|kip|MPa|ksi|%|×|\d/\d)(?![a-z])\S*|\S+")
_BOLD = 1.16  # bold over regular width


def _advance(character: str) -> float:
    if character in _ASCII:
        return _ASCII[character]
    return 1.15 if unicodedata.east_asian_width(character) in "WF" else 0.84


@lru_cache(maxsize=4096)
def _width(text: str) -> float:
    return sum(map(_advance, text))


def text_width(text: str, size: float = NORMAL, bold: bool = False) -> float:
    return _width(text) * size * (_BOLD if bold else 1.0)


def shortened(text: str, room: float, size: float = NORMAL, bold: bool = False) -> str:
    """The text, without its middle if it is too long: names often differ only at the end."""
    keep = min(len(text), int(room / (0.25 * size)))
    short = text
    while keep > 0 and text_width(short, size, bold) > room:
        keep -= 1
        short = f"{text[: keep - keep // 2]}…{text[len(text) - keep // 2 :]}"
    return short


def wrapped(text: str, room: float, size: float = NORMAL, bold: bool = False) -> list[str]:
    lines: list[str] = []
    for word in _WORD.findall(text):
        if lines and text_width(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, room, size, bold))
    return lines
