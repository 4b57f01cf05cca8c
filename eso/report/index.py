"""The page that lists the cases of a batch."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any
from urllib.parse import quote

from eso import units
from eso.report.formatting import capital, factor, minus, percent
from eso.report.page.blocks import Cell, PageTable
from eso.report.page.render import write_page

Row = dict[str, Any]


def _amount(value: float) -> str:
    return f"{value:.0f}" if value >= 1000 else f"{value:.1f}" if value >= 1 else f"{value:.3g}"


def _utilisation(value: float) -> str:
    """Rounded up, so that 1.0004 does not read as enough."""
    return f"{math.ceil(value * 100 - 1e-4) / 100:.2f}" if value > 1 else f"{value:.2f}"


# The columns of the summary that are worth room on a page: heading, dimension and style.
NUMBERS: dict[str, tuple[str, str, Callable[[float], str]]] = {
    "pi_d": ("PI_d", "ratio", "{:.3f}".format),
    "pi_vm": ("PI_vM", "ratio", "{:.3f}".format),
    "volume_fraction": ("Volume", "ratio", percent),
    "members": ("Members", "ratio", str),
    "steel_mass": ("Steel", "mass", _amount),
    "utilisation": ("Utilisation", "ratio", _utilisation),
    "design_load_factor": ("Design load factor", "ratio", factor),
    "load_factor": ("Load factor at failure", "ratio", factor),
    "total_load": ("Load", "force", _amount),
    "failure_load": ("Failure load", "force", _amount),
    "test_load": ("Test load", "force", _amount),
}


def _address(path: str) -> str:
    """The leading dot keeps any name from being read as a scheme or a host."""
    return "./" + quote(path, errors="surrogateescape")


def _number(row: Row, column: str, with_unit: bool) -> str:
    value, (_, dimension, style) = row.get(column), NUMBERS[column]
    if value is None or not math.isfinite(value):
        return ""
    unit = units.label(row["units"], dimension) if with_unit and row.get("units") else ""
    return f"{style(value)} {unit}".strip()


def _varied(value: object) -> str:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return minus(f"{value:.10g}") if is_number else str(value)


def _table(header: Sequence[str], rows: list[Row], links: Sequence[str | None]) -> PageTable:
    # The keys that a sweep varies lie between the case and its name.
    varied = header[1 : header.index("name" if "name" in header else "status")]
    systems = {row["units"] for row in rows if row.get("units")}
    system = next(iter(systems)) if len(systems) == 1 else None
    headings = [
        f"{name} ({unit})" if system and (unit := units.label(system, dimension)) else name
        for name, dimension, _ in NUMBERS.values()
    ]
    cells = []
    for number, (row, link) in enumerate(zip(rows, links, strict=True), 1):
        # A sweep's labels only repeat the values beside them.
        label = str(number) if varied else row["case"]
        name = "" if varied or row.get("name") == label else row.get("name") or ""
        line: list[str | Cell] = [Cell(label, _address(link) if link else "", name)]
        line += [_varied(row[key]) for key in varied]
        line.append(Cell(row["status"], tone="pass" if row["status"] == "pass" else "fail"))
        line += [_number(row, column, system is None) for column in NUMBERS]
        cells.append([*line, row.get("message") or capital(row.get("governing") or "")])
    return PageTable(
        "",
        ["Case", *varied, "Status", *headings, "What governs"],
        f"k{'k' * len(varied)}k{'r' * len(NUMBERS)}l",
        cells,
    )


def write_index(
    path: Path,
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    links: Sequence[str | None],
    pictures: Sequence[str] = (),
) -> None:
    """The rows are those of the summary. `links` and `pictures` are relative POSIX paths."""
    cases: list[Row] = [dict(zip(header, row, strict=True)) for row in rows]
    counts = Counter(case["status"] for case in cases).most_common()
    write_page(
        path,
        "index.html",
        name=title,
        table=_table(header, cases, links),
        tally=", ".join(f"{count} {status}" for status, count in counts),
        pictures=[(name, _address(name)) for name in pictures],
    )
