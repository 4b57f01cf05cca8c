"""Reading a CSV table of laboratory tests on deep beams or on corbels."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eso.case.spelling import fold, listed, recognise
from eso.case.text import decode
from eso.errors import InputError
from eso.validation.specimens import Corbel, DeepBeam, Specimen

# Column: minimum and maximum believable value, in mm, MPa and kN. The ranges are wide, and are
# there to catch other units and ratios given in per cent.
RANGES = {
    "h": (50.0, 20_000.0),
    "d": (40.0, 20_000.0),
    "b": (15.0, 5_000.0),
    "a": (20.0, 50_000.0),
    "fck": (5.0, 250.0),
    "rho": (1e-5, 0.15),
    "fy": (100.0, 2_500.0),
    "w_tp": (5.0, 5_000.0),
    "w_bp": (5.0, 5_000.0),
    "column": (30.0, 20_000.0),
    "V": (0.5, 100_000.0),
    "H": (0.0, 100_000.0),
    "rho_v": (0.0, 0.1),
    "fyv": (0.0, 2_500.0),
    "rho_h": (0.0, 0.1),
    "fyh": (0.0, 2_500.0),
}
SHARED = ("h", "d", "b", "a", "fck", "rho", "fy", "V")  # needed in both kinds of table
BEAM, CORBEL = ("w_tp", "w_bp"), ("column",)
WEB = ("rho_v", "fyv", "rho_h", "fyh")
OPTIONAL = (*WEB, "H")
# The specimen's field, where it is not named as the column is.
FIELDS = {
    "fck": "fc",
    "w_tp": "load_plate",
    "w_bp": "support_plate",
    "V": "shear",
    "H": "outward_force",
}
LABELS = ("series", "specimen")
SUMMARIES = ("total", "totals", "sum", "mean", "average")
UNITS = {
    "mm": ("h", "d", "b", "a", "w_tp", "w_bp", "column"),
    "MPa": ("fck", "fy", "fyv", "fyh"),
    "kN": ("V", "H"),
}


@dataclass(frozen=True)
class SpecimenTable:
    specimens: tuple[Specimen, ...]
    notes: tuple[str, ...]  # what was not read, or might have been meant otherwise


@dataclass(frozen=True)
class Header:
    line: int
    headings: list[str]  # as typed
    columns: list[str]  # what each names, or "" if it is not read
    delimiter: str


def read_table(path: str | Path) -> SpecimenTable:
    """Every row of a CSV file. A row that cannot be used is an error, so none is lost."""
    path = Path(path)
    header, below = _after_header(path, _text(path))
    columns = header.columns
    rows = [(line, cells) for line, cells in below if not _is_remark(cells, columns)]
    decimal = _decimal_mark(rows, columns, header.delimiter)
    specimens: list[Specimen] = []
    notes = _unread_columns(path, header, rows)
    for line, cells in rows:
        place = f"{path}, line {line}"
        if any(cell.strip() for cell in cells[len(columns) :]):
            raise InputError(
                f"{place}: there are more values than columns. Quote text with commas."
            )
        row = dict.fromkeys(columns, "") | dict(zip(columns, map(str.strip, cells), strict=False))
        if not specimens and {row[name].strip("()[]") for name in ("h", "b")} == {"mm"}:
            _check_units(row.items(), place)
        elif any(fold(row.get(label, "")) in SUMMARIES for label in LABELS):
            raise InputError(f"{place}: this row sums up the others, and is no test. Delete it.")
        else:
            specimens.append(_specimen(row, line, place, decimal))
    if not specimens:
        raise InputError(f"{path}: the table has no tests. Add a row for each, below the header.")
    if marked := [line for line, cells in rows if cells[0].lstrip().startswith("#")]:
        notes.append(
            f"{path}: a row of numbers is a test even if it begins with # "
            f"(line {listed(marked, 'and', 5)}). To leave a test out, delete its row."
        )
    return SpecimenTable(tuple(specimens), tuple(notes))


def _is_remark(cells: list[str], columns: list[str]) -> bool:
    """A blank row, or a comment. A specimen may be called #1, so a comment has few numbers."""
    if not any(cell.strip() for cell in cells):
        return True
    numbers = sum(
        column in RANGES and re.fullmatch(r"[\d.,]+", cell.strip()) is not None
        for column, cell in zip(columns, cells, strict=False)
    )
    return cells[0].lstrip().startswith("#") and numbers < len(SHARED) / 2


def _unread_columns(path: Path, header: Header, rows: list[tuple[int, list[str]]]) -> list[str]:
    """A note of those that hold anything, since one may be web steel under another name."""
    unread = [
        repr(heading.strip()) if heading.strip() else f"number {k + 1}"
        for k, (heading, column) in enumerate(zip(header.headings, header.columns, strict=True))
        if not column and any(cells[k].strip() for _, cells in rows if k < len(cells))
    ]
    if not unread:
        return []
    note = f"{path}, line {header.line}: these columns are not read: {', '.join(unread)}."
    optional = ["rho_v", "rho_h", "H"] if "column" in header.columns else ["rho_v", "rho_h"]
    if absent := [name for name in optional if name not in header.columns]:
        note += f" There is no column {listed(absent)}, so that is zero in every test."
    return [note]


def _decimal_mark(rows: list[tuple[int, list[str]]], columns: list[str], delimiter: str) -> str:
    """That of the numbers which can be read only one way, or else the usual one."""
    marks = {
        found[1] or found[2]
        for _, cells in rows
        for column, cell in zip(columns, cells, strict=False)
        if column in RANGES
        and (found := re.fullmatch(r"0([.,])\d+|\d+([.,])\d{1,2}", cell.strip()))
    }
    return marks.pop() if len(marks) == 1 else "" if delimiter == ";" else "."


def _text(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a CSV file.") from None
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook. Save the sheet as CSV.")
    try:
        text = decode(raw)[0]  # only names can suffer if the code page is a wrong guess
    except (UnicodeError, LookupError):
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path}: this is not plain text. Save it as CSV in UTF-8.")
    return text.rstrip("\x1a")


def _headings(cells: list[str]) -> list[tuple[str, str]]:
    """The column that each heading names, however it is spelt, and the unit in its brackets."""
    parts = [cell.replace("[", "(").replace("ρ", "rho").partition("(") for cell in cells]
    folded = {fold(name) for name, _, _ in parts}
    corbels = "column" in folded and not folded >= {fold(name) for name in BEAM}
    known = [*SHARED, *(CORBEL if corbels else BEAM), *WEB, *LABELS]
    return [
        # Only its capital tells a corbel's outward force from its height.
        (
            "H" if corbels and name.strip() == "H" else recognise(name, known) or "",
            unit.strip(")] "),
        )
        for name, _, unit in parts
    ]


def _check_units(headings: Iterable[tuple[str, str]], place: str) -> None:
    for column, unit in headings:
        wanted = next((name for name, columns in UNITS.items() if column in columns), "")
        given = re.sub(r"[\s()\[\]–-]", "", unit).lower().replace("²", "2").replace("n/mm2", "mpa")
        if column in RANGES and given not in ("", wanted.lower()):
            raise InputError(
                f"{place}: {column} is in {unit}. Give it in {wanted or 'ratios, such as 0.012'}."
            )


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Check the quotes.") from None


def _after_header(path: Path, text: str) -> tuple[Header, Iterator[tuple[int, list[str]]]]:
    """The first row that names all the columns, with any delimiter, and the rows below it."""
    missing = [*SHARED, *BEAM]
    for delimiter in ",;\t|":
        rows = _rows(path, text, delimiter)
        for line, cells in rows:
            headings = _headings(cells)
            columns = [name for name, _ in headings]
            needed = (*SHARED, *(CORBEL if "column" in columns else BEAM))
            missing = min(missing, [name for name in needed if name not in columns], key=len)
            if twice := sorted({name for name in columns if name and columns.count(name) > 1}):
                hint = " In a table of corbels, H is the outward force, and the width of the column"
                raise InputError(
                    f"{path}, line {line}: there are two columns {twice[0]}. Keep one."
                    + (f'{hint} is headed "column".' if twice[0] == "h" else "")
                )
            if not missing:
                _check_units(headings, f"{path}, line {line}")
                return Header(line, cells, columns, delimiter), rows
    raise InputError(
        f"{path}: the header has no column {', '.join(missing)}. A table needs "
        f"{', '.join(SHARED)}, with {' and '.join(BEAM)} for deep beams or column for corbels, "
        "in mm, MPa and kN."
    )


def _number(text: str, column: str, place: str, decimal: str) -> float:
    if not text and column in OPTIONAL:
        return 0.0
    digits = re.sub(r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", text)
    if (mark := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", digits)) and mark[1] != decimal:
        raise InputError(
            f"{place}: {column} = {text} can be read two ways. "
            "Leave out thousands marks, and use one decimal mark throughout."
        )
    digits = digits.replace(",", ".")
    in_per_cent = column.startswith("rho") and digits.endswith("%")
    try:
        value = float(digits[:-1]) / 100 if in_per_cent else float(digits)
    except ValueError:
        found = f"{text!r}, not a number" if text else "empty"
        raise InputError(f"{place}: {column} is {found}. Correct it or delete the row.") from None
    minimum, maximum = RANGES[column]
    if not minimum <= value <= maximum:
        raise InputError(
            f"{place}: {column} = {text} is outside {minimum:g} to {maximum:g}. "
            "Use mm, MPa and kN, and ratios such as 0.012 for 1.2 %."
        )
    return value


def _specimen(row: dict[str, str], line: int, place: str, decimal: str) -> Specimen:
    own = (*CORBEL, "H") if "column" in row else BEAM
    values = {c: _number(row.get(c, ""), c, place, decimal) for c in (*SHARED, *WEB, *own)}
    if not values["h"] / 2 < values["d"] < values["h"]:
        raise InputError(f"{place}: d must lie between h / 2 and h. Are they the wrong way round?")
    for ratio, strength in (("rho_v", "fyv"), ("rho_h", "fyh")):
        if values[ratio] and values[strength] < RANGES["fy"][0]:
            raise InputError(f"{place}: {ratio} is not zero, so give its {strength} in MPa.")
        if values[strength] and ratio not in row:
            raise InputError(
                f"{place}: {strength} is given, but there is no column {ratio}. "
                f"Head the ratio of that web steel {ratio}."
            )
    fields: dict[str, Any] = {
        FIELDS.get(column, column): value * 1e3 if column in UNITS["kN"] else value
        for column, value in values.items()
    }
    kind = Corbel if "column" in row else DeepBeam
    name = row.get("specimen") or f"line {line}"
    return kind(line=line, series=row.get("series", ""), name=name, **fields)
