"""Audit the drawing sheets of each case, and time them.

    python benchmarks/sheets.py [CASE.toml | RESULT_FOLDER]...

The default is the templates. A case with a truss is checked, and any other is designed. The audit
reads the marks from the laid-out sheets and the bars from the DXF file, and holds both against the
schedule. It exits with 1 if any case has a fault.
"""

import math
import re
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import ezdxf
import numpy as np
import shapely

import eso
from eso import units
from eso.design.model import Design
from eso.report.draw.pdf import write_pages
from eso.report.draw.scene import Scene
from eso.report.sheets import layers
from eso.report.sheets.dxf import write_dxf
from eso.report.sheets.layout import SheetSet, drawing_sheets
from eso.report.sheets.panel import Panel
from eso.result import ResultData

TEMPLATES = Path(__file__).resolve().parents[1] / "cases" / "templates"
ROUNDING = {"SI": 25.5, "US": 26.0}  # mm, the most by which a cut length is rounded up
ACROSS = ("closed", "loop")  # ends that turn out of the elevation, as the mesh's hooks do too


def written_marks(text: str) -> list[str]:
    """ "S1, S3 to S5" gives S1, S3, S4 and S5."""
    marks = []
    for part in text.split(", "):
        if span := re.fullmatch(r"(\D+)(\d+) to \1(\d+)", part):
            first, last = sorted(map(int, span.group(2, 3)))
            marks += [f"{span[1]}{number}" for number in range(first, last + 1)]
        else:
            marks.append(part)
    return marks


def _elevations(drawing: SheetSet) -> list[Panel]:
    """And the other views that are not sections."""
    panels = {id(v.piece.panel): v.piece.panel for s in drawing.sheets for v in s.viewports}
    sections = set(map(id, drawing.sections))
    return [panel for key, panel in panels.items() if key not in sections]


def called_out(drawing: SheetSet) -> set[str]:
    """The marks in the callouts of the elevations."""
    marks, words = set(), ""
    for panel in _elevations(drawing):
        for label in panel.labels:
            if label.layer == layers.BAR_LABELS and label.text.bold:  # a list may wrap
                words = f"{words} {label.text.text}".strip()
            elif words:
                marks |= set(written_marks(words))
                words = ""
    return marks


def mark_faults(design: Design, drawing: SheetSet) -> Iterator[str]:
    scheduled = Counter(row.mark for row in design.schedule)
    yield from (f"mark {mark} is used twice" for mark, count in scheduled.items() if count > 1)
    shown = called_out(drawing)
    yield from (f"{mark} is scheduled but not called out" for mark in sorted({*scheduled} - shown))
    yield from (f"{mark} is called out but not scheduled" for mark in sorted(shown - {*scheduled}))
    pieces = Counter[str]()
    for bar in (bar for zone in drawing.zones for bar in zone.bars):
        pieces[bar.mark] += bar.pieces
    for row in design.schedule:
        if row.mark in pieces and pieces[row.mark] != row.count:
            yield f"{row.mark}: {pieces[row.mark]} are called out, and {row.count} scheduled"


def count_faults(drawing: SheetSet, system: str) -> Iterator[str]:
    """Each zone of bars has its number written once, whatever rows or parts it runs through."""
    labels = [label for panel in _elevations(drawing) for label in panel.labels]
    texts = [label.text.text for label in labels if label.layer == layers.BAR_LABELS]
    written = Counter(text.partition(",")[0] for text in texts)
    for amount, count in Counter(zone.amount(system) for zone in drawing.zones).items():
        if written[amount] != count:
            yield f"“{amount}” is written {written[amount]} times, for {count} zones"


def _length(entity) -> float:
    """Of a line or a polyline, round its arcs."""
    if entity.dxftype() == "LINE":
        return (entity.dxf.end - entity.dxf.start).magnitude
    vertices, length = entity.get_points("xyb"), 0.0
    for (x, y, bulge), (x2, y2, _) in zip(vertices, vertices[1:], strict=False):
        chord, half = math.hypot(x2 - x, y2 - y), 2 * math.atan(abs(bulge))
        length += chord * half / math.sin(half) if bulge else chord
    return length


def _shape_length(row, diameter: float) -> float:
    """Of the schedule's shape, from its outside legs and inside radii alone."""
    steps = np.diff(row.points, axis=0)
    turns = abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    radii = np.array(row.radii)
    corners = 2 * (radii + diameter) * np.tan(np.minimum(turns, np.pi / 2) / 2)
    return float(sum(row.legs) - corners.sum() + (radii + diameter / 2) @ turns)


def length_faults(result: ResultData, document) -> Iterator[str]:
    """Each bar of the DXF file is a scheduled one, and is as long as that."""
    design, system = result.design, result.case.units
    unit, rows = units.scale(system, "length"), {row.mark: row for row in design.schedule}
    names = {layer.name for layer in layers.OF_ROLE.values()}
    drawn: dict[tuple, list[float]] = {}
    for entity in document.modelspace().query("LINE LWPOLYLINE"):
        if entity.dxf.layer in names:
            is_line = entity.dxftype() == "LINE"
            points = [entity.dxf.start, entity.dxf.end] if is_line else entity.get_points("xy")
            ends = np.array([tuple(points[i])[:2] for i in (0, -1)]) * unit
            drawn.setdefault(tuple((ends.ravel() + 0.0137).round(1)), []).append(_length(entity))
    for bar in (bar for bar in design.cage if len(bar.points) > 1):
        lengths = drawn.get(tuple((bar.points[[0, -1]].ravel() + 0.0137).round(1)))
        if not lengths:
            yield f"a bar {bar.mark} is not drawn"
            continue
        length, row = lengths.pop(0) * unit, rows.get(bar.mark)
        if row is None or bar.given:
            continue
        if row.points is None:
            yield f"{row.mark} has no shape in the schedule"
            continue
        kinds = {end.kind for end in bar.ends}
        if kinds & set(ACROSS) or len(row.points) > len(bar.points):
            # The elevation shows only its longest legs, which the scheduled shape must have.
            sides = np.hypot(*np.diff(row.points, axis=0).T)
            own = np.hypot(*np.diff(bar.points, axis=0).T).max()
            if abs(sides - own).min() > ROUNDING[system]:
                yield f"{row.mark} is drawn with a leg that its shape does not have"
            length = _shape_length(row, bar.diameter)
        if not -1.0 <= row.length - length <= ROUNDING[system]:
            yield f"{row.mark} is drawn {length:.0f} mm long, and is cut at {row.length:.0f} mm"
    if left_over := sum(map(len, drawn.values())):
        yield f"{left_over} bars are drawn that are not in the cage"


def text_faults(page: Scene) -> Iterator[str]:
    boxes = shapely.polygons([text.corners(-0.05) for text in page.texts])
    for first, second in shapely.STRtree(boxes).query(boxes, "intersects").T:
        if first < second:
            yield f"“{page.texts[first].text}” overlaps “{page.texts[second].text}”"
    frame = shapely.Polygon(page.shapes[0].lines[0])
    for i in np.flatnonzero(~shapely.covers(frame, boxes)):
        yield f"“{page.texts[i].text}” leaves the frame"
    if not frame.buffer(0.1).covers(shapely.box(*page.bounds())):
        yield "a view leaves the frame"


def faults(result: ResultData, drawing: SheetSet, dxf: Path) -> list[str]:
    document = ezdxf.readfile(dxf)
    audit = document.audit()
    found = [error.message for error in (*audit.errors, *audit.fixes)]
    found += [fault for page in drawing.pages() for fault in text_faults(page)]
    if result.design is not None:
        found += [*mark_faults(result.design, drawing), *length_faults(result, document)]
        found += count_faults(drawing, result.case.units)
    return list(dict.fromkeys(found))


def _result(path: Path) -> ResultData:
    if path.is_dir():
        return eso.load_result(path)
    case = eso.load_case(path)
    return eso.check(case) if case.truss else eso.run(case)


def main(paths: list[Path]) -> int:
    print(f"{'case':<24}{'status':<10}bars  marks  sheets  layout   PDF   DXF  faults")
    failed = False
    for path in paths:
        result = _result(path)
        with tempfile.TemporaryDirectory() as name:
            folder, times = Path(name), [time.process_time()]
            drawing = drawing_sheets(result)
            times.append(time.process_time())
            write_pages(folder / "drawing.pdf", drawing.pages(), path.stem)
            times.append(time.process_time())
            write_dxf(drawing, result.case.units, folder / "drawing.dxf")
            times.append(time.process_time())
            found = faults(result, drawing, folder / "drawing.dxf")
        design = result.design
        bars, marks = (len(design.cage), len(design.schedule)) if design else (0, 0)
        seconds = "".join(f"{each:6.2f}" for each in np.diff(times))
        counts = f"{bars:4}{marks:7}{len(drawing.sheets):8}"
        print(
            f"{path.stem:<24}{result.status:<10}{counts}  {seconds}  {'; '.join(found) or 'none'}"
        )
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main([*map(Path, sys.argv[1:])] or sorted(TEMPLATES.glob("*.toml"))))
