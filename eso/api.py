"""The functions and the result that Python programs use; see docs/api.md."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from eso import pipeline
from eso.case.model import Case
from eso.progress import Progress, silent
from eso.result import ResultData


@dataclass(frozen=True)
class Result(ResultData):
    """Everything that one command found out about one case."""

    def save(self, folder: str | Path, figures: bool = True) -> list[Path]:
        """Write the files that the command line writes, and return their paths."""
        from eso.store import save

        return list(save(self, Path(folder), figures=figures).files)

    def to_dict(self) -> dict[str, Any]:
        """What `result.json` holds, in the case's own units."""
        from eso.store.document import document

        return document(self)


def optimise_topology(case: Case, progress: Progress = silent) -> Result:
    """The optimal topology alone."""
    return _result(pipeline.optimise(case, progress))


def run(case: Case, progress: Progress = silent) -> Result:
    """Optimise the topology, find its truss, and size and check that."""
    return _result(pipeline.run(case, progress))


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
