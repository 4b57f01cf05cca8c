"""The bending schedule and its totals, as ruled tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eso.case.model import Case
from eso.design.model import Design
from eso.report.draw.lettering import LETTERING, text_width, wrapped
from eso.report.draw.scene import END, START, Scene, Text, rectangle
from eso.report.figures.bar_shapes import shape_sketch
from eso.report.schedule import SCHEDULE_ALIGN, patterns, schedule_table, totals_table
from eso.report.sheets import layers
from eso.report.sheets.panel import Panel
from eso.report.sheets.paper import write_title

LINE_PITCH = 8.4  # pt
PADDING = 3.0  # pt
TITLE_HEIGHT = 20.0  # pt
# The widths of the columns of `schedule_table`, in points. The third holds the sketch.
SCHEDULE_COLUMNS = (28.0, 28.0, 66.0, 136.0, 23.0, 33.0, 46.0, 34.0)
SKETCH_COLUMN = 2


@dataclass(frozen=True)
class Row:
    cells: list[list[str]]  # the lines of each
    bold: bool = False
    sketch: Scene | None = None

    @property
    def height(self) -> float:
        text = max(map(len, self.cells)) * LINE_PITCH
        return max(text, self.sketch.height if self.sketch else 0.0) + 1.5 * PADDING


def row_of(
    cells: Sequence[str], widths: Sequence[float], bold: bool = False, sketch: Scene | None = None
) -> Row:
    """A line break in a cell is kept."""
    lines = [
        [
            line
            for part in cell.split("\n")
            for line in wrapped(part, width - PADDING, LETTERING, bold)
        ]
        for cell, width in zip(cells, widths, strict=True)
    ]
    return Row(lines, bold, sketch)


def _table(title: str, rows: Sequence[Row], widths: Sequence[float], align: str) -> Panel:
    panel, edges = Panel(1.0), np.concatenate([[0.0], np.cumsum(widths)])
    write_title(panel, 0.0, -14.0, title)
    top = 0.0
    for row in rows:
        for i, lines in enumerate(row.cells):
            x, anchor = (edges[i + 1] - PADDING, END)
            if align[i] != "r":
                x, anchor = edges[i] + PADDING, START
            for k, line in enumerate(lines):
                y = top + row.height / 2 + (k - (len(lines) - 1) / 2) * LINE_PITCH
                panel.write(layers.SCHEDULE, Text(x, y, line, anchor, LETTERING, bold=row.bold))
        if row.sketch is not None:
            shift = (edges[SKETCH_COLUMN], top + (row.height - row.sketch.height) / 2)
            for shape in row.sketch.shapes:
                panel.lines(layers.SCHEDULE, shape.moved(*shift).lines, shape.pen)
            for text in row.sketch.texts:
                panel.write(layers.SCHEDULE, text.moved(*shift))
        top += row.height
    levels = np.cumsum([row.height for row in rows[:-1]])
    panel.lines(layers.SCHEDULE, [[(0, y), (edges[-1], y)] for y in levels])
    panel.lines(layers.SCHEDULE, [[(x, 0), (x, top)] for x in edges[1:-1]])
    panel.line(layers.TITLES, rectangle(0, 0, edges[-1], top), closed=True)
    return panel


def tables(
    title: str, header: Row, rows: Sequence[Row], widths: Sequence[float], align: str, height: float
) -> Iterator[Panel]:
    """In as many pieces as it takes for each to fit the height."""
    pieces, used = [[header]], TITLE_HEIGHT + header.height
    for row in rows:
        if used + row.height > height and len(pieces[-1]) > 1:
            pieces.append([header])
            used = TITLE_HEIGHT + header.height
        pieces[-1].append(row)
        used += row.height
    for i, piece in enumerate(pieces):
        yield _table(f"{title}, continued" if i else title, piece, widths, align)


def fitted_tables(
    title: str, header: Sequence[str], rows: Sequence[Sequence[str]], align: str, height: float
) -> Iterator[Panel]:
    """With columns as wide as their text needs, up to a limit."""
    widths = [
        min(max(text_width(cell, LETTERING, bold=i == 0) for i, cell in enumerate(column)), 130.0)
        + 2 * PADDING
        for column in zip(header, *rows, strict=True)
    ]
    body = [row_of(row, widths) for row in rows]
    return tables(title, row_of(header, widths, bold=True), body, widths, align, height)


def schedule_rows(case: Case, design: Design) -> list[Row]:
    """The header, and a row for each mark."""
    header, _, cells = schedule_table(case, design)
    varied, rows = patterns(design), [row_of(header, SCHEDULE_COLUMNS)]
    for own, row in zip(cells, design.schedule, strict=True):
        sketch = None if row.mark in varied else shape_sketch(row, SCHEDULE_COLUMNS[SKETCH_COLUMN])
        rows.append(row_of(own, SCHEDULE_COLUMNS, sketch=sketch))
    return rows


def schedule_panels(case: Case, design: Design, rows: Sequence[Row], height: float) -> list[Panel]:
    bars = tables("Bending schedule", rows[0], rows[1:], SCHEDULE_COLUMNS, SCHEDULE_ALIGN, height)
    header, align, cells = totals_table(case, design)
    return [*bars, *fitted_tables("Totals", header, cells, align, height)]
