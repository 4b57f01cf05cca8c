"""A table of laboratory tests on solid deep beams, and the case that stands for each row."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from eso.case.model import Case
from eso.case.spelling import fold, recognise
from eso.case.text import decode
from eso.errors import InputError

# Column: minimum and maximum believable value, in mm, MPa and kN. The ranges are wide, and are
# there to catch other units and ratios given in per cent.
NEEDED = {
    "h": (50.0, 20_000.0),
    "d": (40.0, 20_000.0),
    "b": (15.0, 5_000.0),
    "a": (20.0, 50_000.0),
    "fck": (5.0, 250.0),
    "rho": (1e-5, 0.15),
    "fy": (100.0, 2_500.0),
    "w_tp": (5.0, 5_000.0),
    "w_bp": (5.0, 5_000.0),
    "V": (0.5, 100_000.0),
}
OPTIONAL = {"rho_v": (0.0, 0.1), "fyv": (0.0, 2_500.0), "rho_h": (0.0, 0.1), "fyh": (0.0, 2_500.0)}
LABELS = ("series", "specimen")
SUMMARIES = ("total", "totals", "sum", "mean", "average")
UNITS = {
    "mm": ("h", "d", "b", "a", "w_tp", "w_bp"),
    "MPa": ("fck", "fy", "fyv", "fyh"),
    "kN": ("V",),
}
# A table gives neither span nor overhang. These shares of the depth keep them from governing.
OVERHANG = 0.5
CLEAR_BETWEEN_LOADS = 0.5


@dataclass(frozen=True)
class Specimen:
    """One test, in N, mm and MPa."""

    line: int  # in the file
    series: str
    name: str
    h: float
    d: float
    b: float
    a: float  # shear span, between the centres of the plates
    fc: float
    rho: float
    fy: float
    rho_v: float
    fyv: float
    rho_h: float
    fyh: float
    load_plate: float
    support_plate: float
    shear: float  # at failure

    def case(self, code: str = "ACI 318-19") -> Case:
        """The beam under two loads, each the test's shear: a load factor is prediction / test."""
        overhang = self.support_plate / 2 + OVERHANG * self.h
        span = 2 * self.a + self.load_plate + CLEAR_BETWEEN_LOADS * self.h
        length, level = span + 2 * overhang, self.h - self.d
        data = {
            "name": f"{self.series} {self.name}".strip(),
            "test_load": 2 * self.shear,
            "geometry": {"thickness": self.b, "outline": {"x": (0, length), "y": (0, self.h)}},
            "concrete": {"fc": self.fc},
            "steel": {"fy": self.fy},
            "support": [
                {"at": (x, 0), "plate": self.support_plate, "fix": fix}
                for x, fix in ((overhang, "xy"), (overhang + span, "y"))
            ],
            "load": [
                {"at": (x, self.h), "plate": self.load_plate, "force": (0, -self.shear)}
                for x in (overhang + self.a, overhang + span - self.a)
            ],
            "design": {"code": code},
            "bar": [
                {
                    "points": ((level, level), (length - level, level)),
                    "area": self.rho * self.b * self.d,
                    "anchored": True,
                }
            ],
        }
        if self.rho_v or self.rho_h:
            # [web] has one yield strength. The lower is safe, and leaves both ratios as they are.
            strengths = [f for r, f in ((self.rho_v, self.fyv), (self.rho_h, self.fyh)) if r]
            data["web"] = {"vertical": self.rho_v, "horizontal": self.rho_h, "fy": min(strengths)}
        return Case.model_validate(data)


def read_specimens(path: str | Path) -> tuple[Specimen, ...]:
    """Every row of a CSV file. A row that cannot be used is an error, so none is lost."""
    path = Path(path)
    found, columns, delimiter = _after_header(path, _text(path))
    rows, specimens = list(found), list[Specimen]()
    decimal = _decimal_mark(rows, columns, delimiter)
    for line, cells in rows:
        if not any(cell.strip() for cell in cells) or cells[0].lstrip().startswith("#"):
            continue
        place = f"{path}, line {line}"
        if any(cell.strip() for cell in cells[len(columns) :]):
            raise InputError(
                f"{place}: there are more values than columns. Quote text with commas."
            )
        row = dict(zip(columns, (cell.strip() for cell in cells), strict=False))
        if not specimens and {row.get(name, "").strip("()[]") for name in ("h", "b")} == {"mm"}:
            _check_units(row.items(), place)
        elif any(fold(row.get(label, "")) in SUMMARIES for label in LABELS):
            raise InputError(f"{place}: this row sums up the others, and is no test. Delete it.")
        else:
            specimens.append(_specimen(row, line, place, decimal))
    if not specimens:
        raise InputError(f"{path}: the table has no tests. Add a row for each, below the header.")
    return tuple(specimens)


def _decimal_mark(rows: list[tuple[int, list[str]]], columns: list[str], delimiter: str) -> str:
    """That of the numbers which can be read only one way, or else the usual one."""
    marks = {
        found[1] or found[2]
        for _, cells in rows
        for column, cell in zip(columns, cells, strict=False)
        if column in NEEDED | OPTIONAL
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


def _column(heading: str) -> tuple[str, str]:
    """The column that a heading names, however it is spelt, and the unit in its brackets."""
    name, _, unit = heading.replace("[", "(").partition("(")
    known = recognise(name.replace("ρ", "rho"), [*NEEDED, *OPTIONAL, *LABELS])
    return known or "", unit.strip(")] ")


def _check_units(headings: Iterable[tuple[str, str]], place: str) -> None:
    for column, unit in headings:
        wanted = next((name for name, columns in UNITS.items() if column in columns), "")
        given = re.sub(r"[\s()\[\]–-]", "", unit).lower().replace("²", "2").replace("n/mm2", "mpa")
        if column in NEEDED | OPTIONAL and given not in ("", wanted.lower()):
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


def _after_header(path: Path, text: str) -> tuple[Iterator[tuple[int, list[str]]], list[str], str]:
    """The rows below the header, its columns, and the delimiter that makes it one."""
    missing = list(NEEDED)
    for delimiter in ",;\t|":
        rows = _rows(path, text, delimiter)
        for line, cells in rows:
            headings = [_column(cell) for cell in cells]
            columns = [name for name, _ in headings]
            missing = min(missing, [name for name in NEEDED if name not in columns], key=len)
            if twice := sorted({name for name in columns if name and columns.count(name) > 1}):
                raise InputError(
                    f"{path}, line {line}: there are two columns {twice[0]}. Keep one."
                )
            if not missing:
                _check_units(headings, f"{path}, line {line}")
                return rows, columns, delimiter
    raise InputError(
        f"{path}: the header has no column {', '.join(missing)}. "
        f"A table needs {', '.join(NEEDED)}, in mm, MPa and kN."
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
    minimum, maximum = (NEEDED | OPTIONAL)[column]
    if not minimum <= value <= maximum:
        raise InputError(
            f"{place}: {column} = {text} is outside {minimum:g} to {maximum:g}. "
            "Use mm, MPa and kN, and ratios such as 0.012 for 1.2 %."
        )
    return value


def _specimen(row: dict[str, str], line: int, place: str, decimal: str) -> Specimen:
    values = {c: _number(row.get(c, ""), c, place, decimal) for c in (*NEEDED, *OPTIONAL)}
    if not values["h"] / 2 < values["d"] < values["h"]:
        raise InputError(f"{place}: d must lie between h / 2 and h. Are they the wrong way round?")
    for ratio, strength in (("rho_v", "fyv"), ("rho_h", "fyh")):
        if values[ratio] and values[strength] < NEEDED["fy"][0]:
            raise InputError(f"{place}: {ratio} is not zero, so give its {strength} in MPa.")
    return Specimen(
        line=line,
        series=row.get("series", ""),
        name=row.get("specimen") or f"line {line}",
        fc=values.pop("fck"),
        load_plate=values.pop("w_tp"),
        support_plate=values.pop("w_bp"),
        shear=values.pop("V") * 1e3,
        **values,
    )
