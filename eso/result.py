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

# "error" is for a case of a batch that could not be computed.
Status = Literal["pass", "fail", "no-model", "error"]


@dataclass(frozen=True, repr=False)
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

    def __repr__(self) -> str:
        facts: list[str] = [self.status]
        if (evolution := self.evolution) is not None:
            best = evolution.optimum
            facts.append(
                f"PI_d {evolution.pi_d[best]:.2f} at volume {evolution.volume_fraction[best]:.2f}"
            )
        if self.design is not None:
            facts.append(f"{len(self.design.truss.members)} members")
        rated = self.simulation or self.capacity
        if rated is not None and rated.load_factor is not None:
            facts.append(f"load factor {rated.load_factor:.3g}")
        name = f" {self.case.name[:60]!r}" if self.case.name else ""
        return f"<Result of {self.command}{name}: {', '.join(facts)}>"
