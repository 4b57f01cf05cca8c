"""Sheets that show the topology and the truss of many cases side by side."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from eso.report.draw.legend import heading, legend, note
from eso.report.draw.palette import FAILED, MUTED
from eso.report.draw.save import save
from eso.report.draw.scene import Scene, stacked, tiled
from eso.report.figures.catalogue import titled
from eso.report.figures.topology import topology_view
from eso.report.figures.truss import member_keys, sketch
from eso.report.formatting import capital, percent
from eso.report.options import DOUBLE, DPI, Options
from eso.report.sized import kinds, sized_trusses
from eso.result import ResultData

CASES_PER_SHEET = 16
COLUMNS = 2
GUTTER = 14.0  # pt, so that the two drawings of a case read as a pair
TALLEST = 80.0  # pt, of one drawing
_VERDICTS = {"pass": "", "fail": "fails", "no-model": "no truss"}


def _entry(label: str, result: ResultData) -> tuple[Scene, list[str]]:
    """One case's drawings, and the kinds of member in them."""
    case, evolution, width = result.case, result.evolution, (DOUBLE - GUTTER) / COLUMNS
    truss = next((sized.truss for sized in sized_trusses(result)), None)
    drawings, facts = [], []
    if evolution is not None:
        best = evolution.optimum
        drawings.append(topology_view(case, evolution, best, width / 2, TALLEST, False).finished())
        facts += [f"performance index {evolution.pi_d[best]:.2f}"]
        facts += [f"volume {percent(evolution.volume_fraction[best])}"]
    if result.command != "optimise":
        drawings.append(sketch(case, truss, None, width / 2, TALLEST))
        facts += [f"{len(truss.members)} members"] if truss else []
    row = Scene(width)
    for i, drawing in enumerate(drawings):
        row.place(drawing, (i + 1 - len(drawings) / 2) * width / 2, 0.0)
    words = ", ".join(filter(None, [*facts, _VERDICTS[result.status]]))
    caption = note(capital(words), width, MUTED if result.status == "pass" else FAILED)
    return stacked([heading(label, width, 7.5), row, caption], 0.0), (
        kinds(truss.forces) if truss else []
    )


def sheets(results: Iterable[tuple[str, ResultData]]) -> Iterator[Scene]:
    """Holds one result at a time, so that a long sweep needs no more memory than a short one."""
    remaining = (_entry(label, result) for label, result in results)
    while entries := list(islice(remaining, CASES_PER_SHEET)):
        members = [kind for _, own in entries for kind in own]
        cases = tiled([scene for scene, _ in entries], COLUMNS, DOUBLE + GUTTER, 6.0)
        cases.width = DOUBLE  # no gutter follows the last column
        yield stacked([cases, legend(member_keys(members, 0.6), DOUBLE)])


def write_plates(
    results: Iterable[tuple[str, ResultData]],
    folder: Path,
    formats: Sequence[str] = ("png",),
    options: Options | None = None,
    dpi: float = DPI,
) -> list[Path]:
    paths = []
    for number, sheet in enumerate(sheets(results), 1):
        stem = "plate" if number == 1 else f"plate-{number}"
        shown = titled(sheet, "", options or Options())
        paths += save(shown, folder, stem, "Topologies and trusses", formats, dpi)
    return paths
