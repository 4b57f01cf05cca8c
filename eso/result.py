"""Everything that one command found out about one case."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from eso.version import __version__, library_versions

if TYPE_CHECKING:
    from eso.assessment.model import Capacity, Estimate
    from eso.case.model import Case
    from eso.design.model import Design
    from eso.optimise.model import Evolution
    from eso.simulation.model import Simulation
    from extract.outcome import Extraction

Status = Literal["pass", "fail", "no-model"]


@dataclass(frozen=True)
class ResultData:
    command: Literal["run", "optimise", "check", "assess", "simulate"]
    case: Case
    status: Status
    evolution: Evolution | None = None
    extraction: Extraction | None = None
    design: Design | None = None
    capacity: Capacity | None = None
    estimates: tuple[Estimate, ...] = ()
    simulation: Simulation | None = None
    reasons: tuple[str, ...] = ()  # why the status is not "pass", with the remedies
    warnings: tuple[str, ...] = ()
    version: str = __version__  # of the program that computed it
    libraries: dict[str, str] = field(default_factory=library_versions)  # and theirs, by name
