"""The files that cover a whole batch: the summary, the index page, plates and sweep plots."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eso.batch.model import Outcome, Settings
from eso.batch.rows import NUMBERS, table
from eso.progress import Progress
from eso.report.spreadsheet import write_csv
from eso.result import ResultData
from eso.store import load_result
from eso.store.folder import BATCH_MANIFEST, SUMMARY, Stage, digest, read_manifest, staged
from eso.units import label

MANIFEST = BATCH_MANIFEST
INDEX = "index.html"
MAX_LINES = 8  # on one plot, past which they cannot be told apart
MAX_PLOTS = 6  # of one result; summary.csv holds the rest


@dataclass(frozen=True)
class Plots:
    """What to draw of a sweep."""

    results: tuple[str, ...]  # columns of the summary
    x: str  # the varied key along the axis
    x_label: str
    lines: tuple[str, ...]  # the varied keys whose values make one line each


def write_overview(
    outcomes: Sequence[Outcome],
    settings: Settings,
    title: str,
    plots: Plots | None,
    progress: Progress,
) -> Stage:
    from eso.report.index import write_index

    out = settings.out
    header, rows = table(outcomes)
    links = [_link(outcome, out) for outcome in outcomes]
    content = [title, plots, settings.figures, header, rows, links]
    content.append([outcome.fingerprint for outcome in outcomes])
    fingerprint = hashlib.sha256(ascii(content).encode()).hexdigest()
    if all(o.reused or not o.fingerprint for o in outcomes) and (kept := _kept(out, fingerprint)):
        return kept

    with staged(out, manifest=MANIFEST) as stage:
        stage.fingerprint = fingerprint
        write_csv(stage.path / SUMMARY, header, rows)
        pictures = list(_plots(outcomes, plots, stage)) if plots else []
        if settings.figures and any(outcome.fingerprint for outcome in outcomes):
            from eso.report.plate import write_plates

            pictures += write_plates(_results(outcomes, out, progress), stage.path)
        names = [picture.name for picture in pictures]
        write_index(stage.path / INDEX, title, header, rows, links, names)
    return stage


def _kept(out: Path, fingerprint: str) -> Stage | None:
    """The overview that is there already, if it is the one that would be written."""
    earlier = read_manifest(out, MANIFEST)
    intact = all(digest(out / name) == value for name, value in earlier.files.items())
    if earlier.fingerprint == fingerprint and intact and not earlier.is_outdated:
        return Stage(out, files=[out / name for name in earlier.files])
    return None


def _link(outcome: Outcome, out: Path) -> str | None:
    if not outcome.fingerprint:
        return None
    pages = [n for n in read_manifest(out / outcome.item.folder).files if n.endswith(".html")]
    return f"{outcome.item.folder}/{pages[0] if pages else 'result.json'}"


def _results(
    outcomes: Sequence[Outcome], out: Path, progress: Progress
) -> Iterator[tuple[str, ResultData]]:
    for number, outcome in enumerate(outcomes):
        progress("drawing the plate", number / len(outcomes))
        if outcome.fingerprint:
            yield outcome.item.label, load_result(out / outcome.item.folder)


def _plots(outcomes: Sequence[Outcome], plots: Plots, stage: Stage) -> Iterator[Path]:
    from eso.report.sweep import write_sweep_plot

    units = next((outcome.row["units"] for outcome in outcomes if outcome.fingerprint), "SI")
    for column in plots.results:
        if all(outcome.row.get(column) is None for outcome in outcomes):
            stage.notes.append(f"No case has a value of {column}, so it is not plotted.")
            continue
        name, dimension = NUMBERS[column]
        y_label = f"{name} ({unit})" if (unit := label(units, dimension)) else name
        lines = list(_lines(outcomes, plots, column).items())
        groups = [dict(lines[at : at + MAX_LINES]) for at in range(0, len(lines), MAX_LINES)]
        for number, group in enumerate(groups[:MAX_PLOTS], 1):
            file = f"sweep-{column}" + (f"-{number}" if number > 1 else "")
            yield from write_sweep_plot(stage.path, file, plots.x_label, y_label, group)
        if len(groups) > MAX_PLOTS:
            stage.notes.append(
                f"The plots of {column} show {MAX_PLOTS * MAX_LINES} of {len(lines)} lines. "
                "Put the --vary with the most values first."
            )


def _lines(
    outcomes: Sequence[Outcome], plots: Plots, column: str
) -> dict[str, list[tuple[Any, float | None]]]:
    """A case that does not pass is a gap, or its steel would be read as a design's."""
    numeric = not any(isinstance(outcome.item.values[plots.x], str) for outcome in outcomes)
    lines = defaultdict(list)
    for outcome in outcomes:
        values = outcome.item.values
        usable = outcome.status == "pass" or column not in ("steel_mass", "tie_work", "members")
        point = (
            values[plots.x] if numeric else str(values[plots.x]),
            outcome.row.get(column) if usable else None,
        )
        lines[", ".join(f"{key} = {values[key]}" for key in plots.lines)].append(point)
    return lines
