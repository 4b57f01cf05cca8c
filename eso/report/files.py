"""What a command writes beside its saved result."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Protocol

from eso.report.options import Options
from eso.report.tables import write_tables
from eso.result import ResultData

# The report shows every figure, and `eso plot` writes any of them. These are written unasked.
USUAL: tuple[str, ...] = ("history", "topologies", "truss", "reinforcement")
USUAL += ("response", "cracks", "compression", "bar-stresses")
OF_THE_EVOLUTION = ("history", "topologies")  # they need nothing of the truss
USUAL_DPI = 200  # enough for a screen, in half the time of the 300 dpi that `eso plot` gives
DRAWINGS = ("pdf", "dxf")


class Writer(Protocol):
    """Another process that can write some of the parts."""

    def begin(self, result: ResultData) -> Sequence[str]: ...

    def files(self) -> dict[str, bytes] | None: ...


def write_files(
    result: ResultData,
    folder: Path,
    figures: bool = True,
    helper: Writer | None = None,
    taken: Sequence[str] = (),
) -> list[Path]:
    """The tables and, with `figures`, the report, the main figures and the exchange files.

    `taken` are the parts that the helper has begun.
    """
    paths = write_tables(result, folder)
    if not figures:
        return paths
    paths += write_parts(result, folder, [part for part in parts_of(result) if part not in taken])
    if helper is None:
        return paths
    if (files := helper.files()) is None:
        return paths + write_parts(result, folder, taken)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return paths + [folder / name for name in files]


def parts_of(result: ResultData) -> list[str]:
    """What is written beside the tables. Each part can be written without the others."""
    from eso.report.figures.catalogue import drawers
    from eso.report.sheets.files import usual_formats

    wanted = USUAL + ("skeleton",) if result.design is None else USUAL
    figures = [name for name in drawers(result) if name in wanted]
    return ["report", *figures, *usual_formats(result), "vtu"]


def write_parts(result: ResultData, folder: Path, parts: Sequence[str]) -> list[Path]:
    """Each library is imported only if a part needs it."""
    from eso.report.draw.save import save
    from eso.report.figures.catalogue import Figures

    drawn, paths = Figures(result, Options()), []
    if "report" in parts:
        from eso.report.page.report import write_report

        paths += write_report(result, folder, drawn)
    for name in drawn.names:
        if name in parts:
            paths += save(drawn.for_file(name), folder, name, result.case.name, ["png"], USUAL_DPI)
    if formats := [part for part in parts if part in DRAWINGS]:
        from eso.report.sheets.files import write_drawing

        paths += write_drawing(result, folder, formats)
    if "vtu" in parts:
        from eso.report.vtu import write_vtu

        paths += write_vtu(result, folder)
    return paths


def import_writers() -> None:
    """Those of a helper's parts, while it waits for the result."""
    for name in ("draw.paint", "sheets.files", "sheets.dxf", "draw.pdf"):
        import_module(f"eso.report.{name}")
