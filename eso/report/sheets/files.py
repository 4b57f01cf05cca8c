"""Write the sheets of a result."""

from collections.abc import Sequence
from pathlib import Path

from eso.report.draw.save import save
from eso.report.options import DPI
from eso.report.project import member_name
from eso.report.sheets.layout import drawing_sheets
from eso.result import ResultData


def usual_formats(result: ResultData) -> list[str]:
    """A command that designs nothing has no sheets to issue, but its geometry is still of use."""
    designs = result.design is not None or result.command in ("run", "check")
    return ["pdf", "dxf"] if designs else ["dxf"]


def write_drawing(
    result: ResultData, folder: Path, formats: Sequence[str], dpi: float = DPI
) -> list[Path]:
    """PDF and DXF hold all the sheets. A picture holds one: drawing.png, drawing-2.png, ..."""
    drawing = drawing_sheets(result)
    title, paths = member_name(result.case), []
    for suffix in dict.fromkeys(formats):
        path = folder / f"drawing.{suffix}"
        if suffix == "dxf":
            from eso.report.sheets.dxf import write_dxf

            write_dxf(drawing, result.case.units, path)
            paths.append(path)
        elif suffix == "pdf":
            from eso.report.draw.pdf import write_pages

            write_pages(path, drawing.pages(), title)
            paths.append(path)
        else:
            for number, page in enumerate(drawing.pages(), 1):
                stem = "drawing" if number == 1 else f"drawing-{number}"
                paths += save(page, folder, stem, title, [suffix], dpi)
    return paths
