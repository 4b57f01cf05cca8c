"""What a command writes beside its saved result."""

from pathlib import Path

from eso.report.options import Options
from eso.report.tables import write_tables
from eso.result import ResultData

# The report shows every figure, and `eso plot` writes any of them. These are written unasked.
USUAL: tuple[str, ...] = ("history", "topologies", "truss", "reinforcement")
USUAL += ("response", "cracks", "compression", "bar-stresses")


def write_files(result: ResultData, folder: Path, figures: bool = True) -> list[Path]:
    """The tables and, with `figures`, the report, the main figures and the exchange files."""
    paths = write_tables(result, folder)
    if not figures:
        return paths

    from eso.report.draw.save import save
    from eso.report.figures.catalogue import Figures
    from eso.report.page.report import write_report
    from eso.report.sheets.files import usual_formats, write_drawing
    from eso.report.vtu import write_vtu

    drawn = Figures(result, Options())
    paths += write_report(result, folder, drawn)
    for name in drawn.names:
        if name in USUAL or (name == "skeleton" and result.design is None):
            paths += save(drawn.for_file(name), folder, name, result.case.name, ["png"])
    paths += write_drawing(result, folder, usual_formats(result))
    return paths + write_vtu(result, folder)
