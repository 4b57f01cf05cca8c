"""`eso batch`: many cases at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eso.commands.console import note, progress_bar, say
from eso.commands.options import RESULTS, locate
from eso.progress import Progress

if TYPE_CHECKING:
    from eso.batch.model import Item, Outcome, Settings
    from eso.batch.overview import Plots


class Command(StrEnum):
    RUN = "run"
    OPTIMISE = "optimise"
    CHECK = "check"
    ASSESS = "assess"
    SIMULATE = "simulate"


CommandOption = Annotated[
    Command, typer.Option("--command", case_sensitive=False, help="What to do with each case.")
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        min=1,
        metavar="N",
        help="Cases at a time.  [default: one for each core]",
        show_default=False,
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Compute on the Dask cluster at this address.",
        show_default=False,
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Compute even the cases that are up to date.")]
NoFigures = Annotated[
    bool,
    typer.Option(
        "--no-figures", help="Leave out each case's figures, report and drawings, and the plate."
    ),
]


def batch(
    cases: Annotated[
        list[str],
        typer.Argument(metavar="CASE", help="Case files, folders or patterns.", show_default=False),
    ],
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="Folder to write to.", readable=False)
    ] = RESULTS,
    command: CommandOption = Command.RUN,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    no_figures: NoFigures = False,
) -> None:
    """Do many cases in parallel, and summarise them.

    Each case gets a folder. The same command again does only what is missing or changed.
    """
    from eso.batch.model import Settings
    from eso.batch.sources import find_cases, items_of

    settings = Settings(out.expanduser(), command.value, not no_figures, force)
    items = items_of(find_cases(cases, locate), settings.out)
    carry_out(items, settings, jobs, scheduler, f"Batch of eso {command.value}")


def carry_out(
    items: Sequence[Item],
    settings: Settings,
    jobs: int | None,
    scheduler: str | None,
    title: str,
    plots: Plots | None = None,
) -> None:
    from eso.batch.overview import write_overview
    from eso.batch.run import require_a_good_case
    from eso.store.folder import check_destination

    require_a_good_case(items, settings.command)
    check_destination(settings.out, result=False)
    with progress_bar() as progress:
        done = compute(items, settings, jobs, scheduler, progress)
        stage = write_overview(done, settings, title, plots, progress)

    for line in stage.notes:
        note(line)
    say(_tally(done))
    for heading, suffix in (("Summary", ".csv"), ("Index", ".html")):
        say(f"  {heading:<9}{next(path for path in stage.files if path.suffix == suffix)}")
    raise typer.Exit(0 if all(outcome.status == "pass" for outcome in done) else 1)


def compute(
    items: Sequence[Item],
    settings: Settings,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> list[Outcome]:
    """The outcomes, in the order of the items."""
    from eso.batch.pools import NO_WORKERS, cluster_pool, cores, local_pool
    from eso.batch.run import outcomes

    done: dict[str, Outcome] = {}
    waiting = False

    def advance(stage: str = "", share: float = 0.0) -> None:
        nonlocal waiting
        if stage == NO_WORKERS and not waiting:
            waiting = True
            note(f"The cluster at {scheduler} has no worker. Waiting for one; Ctrl-C stops.")
        progress(stage or f"{len(done)} of {len(items)} cases", len(done) / len(items))

    width = max(len(item.label) for item in items)
    with (
        local_pool(jobs or cores(), advance)
        if scheduler is None
        else cluster_pool(scheduler, jobs, advance)
    ) as pool:
        advance()
        for outcome in outcomes(items, settings, pool):
            done[outcome.item.folder] = outcome
            for line in outcome.notes:
                note(line)
            if not outcome.reused or outcome.status != "pass":
                say(_line(outcome, width))
            advance()
    return [done[item.folder] for item in items]


def _line(outcome: Outcome, width: int) -> str:
    from eso.report.formatting import factor, plain, ratio

    row = outcome.row
    shown: dict[str, tuple[str, Callable[[float], str]]] = {
        "pi_d": ("PI_d", ratio),
        "utilisation": ("utilisation", ratio),
        "load_factor": ("load factor at failure", factor),
        "design_load_factor": ("design load factor", factor),
    }
    text = ", ".join(f"{name} {form(row[k])}" for k, (name, form) in shown.items() if row.get(k))
    detail = text if outcome.status == "pass" else row["message"]
    return plain(f"{outcome.item.label:<{width}}  {outcome.status:<8}  {detail}").rstrip()


def _tally(done: Sequence[Outcome]) -> str:
    from eso.commands.summary import counted

    counts = Counter(outcome.status for outcome in done)
    each = ", ".join(f"{counts[s]} {s}" for s in ("pass", "fail", "no-model", "error") if counts[s])
    reused = sum(outcome.reused for outcome in done)
    return f"{counted(len(done), 'case')}: {each}" + (f" ({reused} up to date)" if reused else "")
