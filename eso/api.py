"""The functions and the result that Python programs use; see docs/api.md."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from eso import pipeline
from eso.case.model import Case
from eso.errors import InputError
from eso.progress import Progress, silent
from eso.result import ResultData

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from eso.optimise.model import Evolution
    from eso.optimise.steps import Callback, Criterion, State

    Densities = ArrayLike | str | Path


@dataclass(frozen=True, repr=False)
class Result(ResultData):
    """Everything that one command found out about one case."""

    # What a sweep varied. It is not saved, as the case holds the values.
    parameters: dict[str, Any] = field(default_factory=dict, init=False, compare=False)

    @property
    def history(self) -> dict[str, np.ndarray]:
        """The columns of `history.csv`, which `pandas.DataFrame` accepts."""
        from eso.report.tables import history_columns

        self._optimisation()
        return history_columns(self)

    def topology(self, iteration: int | None = None) -> np.ndarray:
        """Where there is material, by default at the optimum: (rows, columns), row 0 lowest."""
        return self._optimisation().topology(self._iteration(iteration))

    def state(self, iteration: int | None = None) -> State:
        """The grid, stresses and displacements of a topology, by default the optimum."""
        from eso.optimise.run import state_at

        return state_at(self.case, self._optimisation(), self._iteration(iteration))

    def _repr_html_(self) -> str:
        from eso.batch.rows import NUMBERS, result_row
        from eso.report.display import result_html
        from eso.units import label

        row = result_row(self.to_dict())
        facts = {key: str(value) for key, value in self.parameters.items()}
        for column, (name, dimension) in NUMBERS.items():
            if (value := row.get(column)) is not None:
                number = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
                facts[name] = f"{number} {label(self.case.units, dimension)}"
        if row.get("governing"):
            facts["Governing"] = row["governing"]
        return result_html(self, facts)

    def _optimisation(self) -> Evolution:
        if self.evolution is None:
            raise InputError(
                f"This result of {self.command} has no optimisation. Use run or optimise_topology."
            )
        return self.evolution

    def _iteration(self, wanted: int | None) -> int:
        """A negative one counts from the end."""
        evolution = self._optimisation()
        number = evolution.optimum if wanted is None else operator.index(wanted)
        if not -evolution.iterations - 1 <= number <= evolution.iterations:
            raise InputError(
                f"Iteration {number} is outside this run. Give one from 0 to "
                f"{evolution.iterations}; the optimum is {evolution.optimum}."
            )
        return number % (evolution.iterations + 1)

    def save(self, folder: str | Path, figures: bool = True) -> list[Path]:
        """Write the files that the command line writes, and return their paths."""
        from eso.store import save

        return list(save(self, Path(folder), figures=figures).files)

    def to_dict(self) -> dict[str, Any]:
        """What `result.json` holds, in the case's own units."""
        from eso.store.document import document

        return document(self)


def optimise_topology(
    case: Case,
    progress: Progress = silent,
    *,
    criterion: Criterion | None = None,
    callback: Callback | None = None,
    start: Densities | None = None,
) -> Result:
    """The optimal topology alone.

    `criterion(state)` gives a value for each element, and the lowest go first. `callback(state)`
    is called after each analysis. `start` is the topology to go on from.
    """
    from eso.optimise.steps import Hooks

    return _result(pipeline.optimise(case, progress, Hooks(criterion, callback, start)))


def run(
    case: Case,
    progress: Progress = silent,
    *,
    criterion: Criterion | None = None,
    callback: Callback | None = None,
    start: Densities | None = None,
    topology: Densities | None = None,
) -> Result:
    """Optimise the topology as `optimise_topology` does, find its truss, and size and check that.

    With `topology`, densities from 0 to 1 or the path of an array or picture, nothing is optimised.
    """
    from eso.optimise.steps import Hooks

    return _result(pipeline.run(case, progress, Hooks(criterion, callback, start, topology)))


def check(case: Case, progress: Progress = silent) -> Result:
    """Size and check the case's own truss."""
    return _result(pipeline.check(case, progress))


def assess(case: Case, progress: Progress = silent) -> Result:
    """The strut-and-tie capacity of the member with the steel that it has."""
    return _result(pipeline.assess(case, progress))


def simulate(case: Case, progress: Progress = silent) -> Result:
    """Load the member to failure, with the case's steel or else with steel designed for it."""
    return _result(pipeline.simulate(case, progress))


def run_many(
    cases: Iterable[Case | str | Path],
    jobs: int | None = None,
    *,
    command: str = "run",
    progress: Progress = silent,
) -> list[Result]:
    """The result of each case or case file, in their order, from `jobs` processes at a time.

    Every case is validated before any is computed. One that then cannot be has the status "error".
    """
    from eso.batch.in_memory import checked_command, compute_all
    from eso.case.read import load_case
    from eso.case.validate import require

    if isinstance(cases, str | Path | Case):
        raise TypeError("Expected a list of cases. For one case, use run.")
    command, ready = checked_command(command), []
    for case in cases:
        if not isinstance(case, Case | str | Path):
            raise TypeError(
                f"Expected a Case or a path, not {type(case).__name__}: see build_case."
            )
        ready.append(case if isinstance(case, Case) else load_case(case, command=command))
        require(ready[-1], command)
    return list(map(_result, compute_all(ready, command, jobs, progress)))


def sweep(
    case: Case,
    vary: Mapping[Any, Iterable[Any]],
    jobs: int | None = None,
    *,
    command: str = "run",
    progress: Progress = silent,
) -> list[Result]:
    """A result for every combination of the values, such as {"concrete.fc": [25, 30, 40]}.

    The keys are those of `eso sweep`. Each result has its own values in `parameters`.
    """
    from eso.batch.in_memory import checked_command
    from eso.batch.sweep import axes_of, sweep_items

    if not isinstance(case, Case):
        raise TypeError(f"Expected a Case, not {type(case).__name__}: see load_case.")
    items, cases = sweep_items(case, Path("case"), axes_of(vary)), []
    for item in items:
        try:
            cases.append(item.load(command=checked_command(command)))
        except InputError as error:
            raise InputError(f"{item.label}: {error}", error.problems) from None
    results = run_many(cases, jobs, command=command, progress=progress)
    for result, item in zip(results, items, strict=True):
        result.parameters.update(item.values)
    return results


def summarise(results: Iterable[Result]) -> dict[str, list[Any]]:
    """The columns of a batch's `summary.csv`, after what a sweep varied, for `pandas.DataFrame`."""
    from eso.batch.rows import COLUMNS, result_row

    listed = _listed(results)
    varied = dict.fromkeys(key for result in listed for key in result.parameters)
    rows = [result_row(result.to_dict()) for result in listed]
    table = {
        f"{key} value" if key in COLUMNS else key: [r.parameters.get(key) for r in listed]
        for key in varied
    }
    return table | {key: [row.get(key) for row in rows] for key in COLUMNS if key != "folder"}


def plot(
    results: Result | Iterable[Result],
    what: str,
    ax: Axes | None = None,
    *,
    against: Literal["iteration", "volume"] = "iteration",
    labels: Sequence[str] | str | None = None,
    iteration: int | None = None,
    combination: str | None = None,
) -> Axes:
    """Draw a figure of `eso plot` on Matplotlib axes, by default new ones, and return them.

    The curves of several results are overlaid, and their drawings are set side by side.
    """
    from eso.report.on_axes import draw
    from eso.report.options import Options
    from eso.report.request import checked_labels

    listed = _listed(results)
    if not listed:
        raise InputError("There is no result to plot. Give one, or a list of them.")
    if against not in ("iteration", "volume"):
        raise InputError(f'against={against!r} is unknown. Give "iteration" or "volume".')
    if iteration is not None:
        iteration = min(result._iteration(iteration) for result in listed)
    names = [
        ", ".join(f"{key} = {value}" for key, value in r.parameters.items()) or r.case.name
        for r in listed
    ]
    labelled = list(zip(checked_labels(labels, names), listed, strict=True))
    options = Options(iteration=iteration, against=against, split=False)
    both_indices = isinstance(results, Result) and labels is None
    return draw(ax, labelled, what.strip().lower(), options, combination, both_indices)


def _listed(results: Result | Iterable[Result]) -> list[Result]:
    listed = list(results) if isinstance(results, Iterable) else [results]
    for result in listed:
        if not isinstance(result, Result):
            raise TypeError(f"Expected a Result, not {type(result).__name__}: see load_result.")
    return listed


def load_result(path: str | Path) -> Result:
    """The result saved in a folder. `path` is the folder or its `result.json`."""
    from eso import store

    return _result(store.load_result(path))


def _result(data: ResultData) -> Result:
    return Result(**{each.name: getattr(data, each.name) for each in fields(data)})
