"""The slow work, which a `Worker` does: what `eso check`, `run`, `assess` and `simulate` do."""

import math
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from eso import pipeline
from eso.case.model import Case
from eso.case.read import build_case, examine
from eso.case.rules.needs import has_steel
from eso.case.write import case_data
from eso.design.existing import with_steel
from eso.design.run import design
from eso.editor.reading import issues, shapes_of
from eso.editor.typed import Data
from eso.editor.verdict import verdict
from eso.editor.worker import Tell
from eso.editor.workspace import Edited
from eso.errors import InputError
from eso.member.given_truss import own_truss, with_truss
from eso.optimise.model import Evolution, Floats, Image
from eso.optimise.steps import Hooks, State
from eso.progress import Progress
from eso.report.draw.cells import outline
from eso.report.formatting import reserve, sentence
from eso.result import ResultData
from eso.store.folder import Stage, check_destination
from eso.store.measure import Measure
from eso.store.saving import save
from extract.outcome import Candidate

Answer = dict[str, Any]

FRAMES = 40  # of a finished evolution, for the slider
FRAME_TIME = 0.08  # seconds between the pictures of one that is under way


def warm_up(tell: Tell) -> None:
    """A worker that has done this has imported all that a check needs."""


def check(tell: Tell, edited: Edited) -> Answer:
    """Every check of `eso check`, without waiting for its remedies and its load factor."""
    case = case_of(edited, "check")
    return verdict(case, design(case, own_truss(case), advice=False))


def advise(tell: Tell, edited: Edited) -> Answer:
    result = pipeline.check(case_of(edited, "check"))
    assert result.design is not None
    factor = result.design.load_factor
    return {
        "remedies": list(result.design.remedies),
        "warnings": list(result.warnings),
        "reserve": sentence(reserve(factor)) if factor and math.isfinite(factor) else "",
    }


def run(tell: Tell, edited: Edited) -> tuple[Answer, Evolution | None]:
    """The topology and the candidates. Any truss that the case has plays no part."""
    case = case_of(replace(edited, data=without_truss(edited.data)), "run")
    last = 0.0

    def show(state: State) -> None:
        nonlocal last
        if time.monotonic() - last > FRAME_TIME:
            picture = _frame(state.xs, state.ys, state.solid)
            tell({"frame": picture | _stage(state.iteration, state.volume_fraction)})
            last = time.monotonic()

    result = pipeline.run(case, _progress(tell), Hooks(callback=show))
    evolution, extraction, unit = result.evolution, result.extraction, Measure(case.units)
    assert evolution is not None and extraction is not None
    shown = np.linspace(0, evolution.iterations, FRAMES).round().astype(int).tolist()
    shown = sorted({*shown, int(evolution.optimum)})
    xs, ys = (np.array(unit.length(lines)) for lines in (evolution.xs, evolution.ys))
    answer = {
        "frames": [
            _frame(xs, ys, evolution.topology(i)) | _stage(i, evolution.volume_fraction[i])
            for i in shown
        ],
        "optimum": shown.index(evolution.optimum),
        "candidates": [_candidate(case, candidate) for candidate in extraction.candidates],
        "chosen": None if result.design is None else extraction.chosen,
        "barLines": unit.length(extraction.bar_lines) or [],
        "reasons": list(result.reasons),
        "warnings": list(evolution.warnings),
    }
    return answer, evolution


def report(
    tell: Tell, edited: Edited, command: str, folder: Path, evolution: Evolution | None
) -> tuple[ResultData, Stage]:
    """Do a command and save its result. `evolution` is that of this member, if it has been run."""
    check_destination(folder)
    progress, case = _progress(tell), case_of(edited, None)
    if command == "assess" and not has_steel(case):
        made = pipeline.check(case, progress).design
        assert made is not None
        case = with_steel(case, made)
    result = getattr(pipeline, command)(case, progress)
    if command == "check":
        result = replace(result, evolution=evolution)
    progress("drawing", 0.0)
    return result, save(result, folder, source=edited.file)


def import_drawing(tell: Tell, content: bytes, options: Data, units: str) -> Answer:
    """The outline and the openings of a DXF file. `options` are the keys of `geometry.dxf`."""
    with tempfile.TemporaryDirectory(prefix="eso-") as folder:
        Path(folder, "drawing.dxf").write_bytes(content)
        geometry = {"thickness": 1, "dxf": options | {"file": "drawing.dxf"}}
        reading = examine({"units": units, "geometry": geometry}, folder=Path(folder))
    own = [problem for problem in reading.problems if problem.path[:2] == ("geometry", "dxf")]
    if own or reading.case is None:
        own = [replace(p, text=p.text.replace(str(Path(folder, "x"))[:-1], "")) for p in own]
        raise InputError(" ".join(problem.message for problem in own), own)
    return shapes_of(reading.case) | {"notes": issues(reading.notes)}


def case_of(edited: Edited, command: str | None) -> Case:
    source = edited.file.name if edited.file else ""
    return build_case(edited.data, command=command, source=source, folder=edited.folder)


def without_truss(data: Data) -> Data:
    return {key: value for key, value in data.items() if key != "truss"}


def _progress(tell: Tell) -> Progress:
    return lambda stage, done: tell({"stage": stage, "done": float(done)})


def _frame(xs: Floats, ys: Floats, solid: Image) -> Answer:
    return {"rings": [ring.round(2).tolist() for ring in outline(xs, ys, solid)]}


def _stage(iteration: int, volume: float) -> Answer:
    return {"iteration": int(iteration), "volume": float(volume)}


def _candidate(case: Case, candidate: Candidate) -> Answer:
    truss = candidate.truss
    table = case_data(with_truss(case, truss))["truss"]
    return {
        "route": candidate.route,
        "verdict": candidate.verdict,
        "hasDiagonalBars": bool(candidate.has_diagonal_bars),
        "nodes": len(truss.nodes),
        "ties": int(np.count_nonzero(truss.tension)),
        "work": Measure(case.units)(truss.tie_work, "work"),
        "truss": table | {"members": list(truss.member_ids)},
    }
