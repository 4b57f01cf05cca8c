"""CSV files that a spreadsheet opens as written."""

import csv
import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from eso.report.formatting import plain

# A spreadsheet evaluates a cell that begins with one of these.
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def cell(value: object) -> str:
    """A number at full precision, or text that no spreadsheet takes for a formula."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value) + 0.0) if math.isfinite(value) else ""
    text = plain(str(value))
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. Give numbers as numbers: the text "-1" is guarded like any other text."""
    lines = [[cell(value) for value in row] for row in (header, *rows)]
    # Excel reads UTF-8 only after a byte-order mark, but that mark spoils the first column's
    # name for many scripts, so a file that is all ASCII goes without.
    is_ascii = all(text.isascii() for line in lines for text in line)
    with path.open("w", encoding="ascii" if is_ascii else "utf-8-sig", newline="") as file:
        csv.writer(file).writerows(lines)


def read_csv(path: Path) -> list[dict[str, str]]:
    """The rows of a table that `write_csv` wrote, as text without its guards."""

    def unguarded(text: str) -> str:
        return text[1:] if text[:1] == "'" and cell(text[1:]) == text else text

    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = ([unguarded(text) for text in line] for line in csv.reader(file))
    return [dict(zip(header, row, strict=True)) for row in rows]
