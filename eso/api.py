"""The functions and the result that Python programs use; see docs/api.md."""

from __future__ import annotations

import operator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eso import pipeline
from eso.case.model import Case
from eso.errors import InputError
from eso.progress import Progress, silent
from eso.result import ResultData

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike

    from eso.optimise.model import Evolution
    from eso.optimise.steps import Callback, Criterion, State

    Densities = ArrayLike | str | Path


@dataclass(frozen=True, repr=False)
class Result(ResultData):
    """Everything that one command found out about one case."""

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


def load_result(path: str | Path) -> Result:
    """The result saved in a folder. `path` is the folder or its `result.json`."""
    from eso import store

    return _result(store.load_result(path))


def _result(data: ResultData) -> Result:
    return Result(**{field.name: getattr(data, field.name) for field in fields(data)})
