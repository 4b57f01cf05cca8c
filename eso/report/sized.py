"""One view of a checked truss, whether it was designed or assessed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from eso import units
from eso.report.formatting import factor
from extract.truss import Floats, Truss

if TYPE_CHECKING:
    from eso.assessment.model import Rating
    from eso.case.model import Case
    from eso.checks.model import Check
    from eso.design.model import Design
    from eso.result import ResultData

IDLE = 1e-6  # share of the largest force, below which a force is rounding error
ALIKE = 0.02  # combinations that are in proportion to within this are one pattern of load


@dataclass(frozen=True)
class SizedTruss:
    key: str  # "design", "nominal" or "factored"
    truss: Truss
    combinations: tuple[str, ...]  # one for each row of the truss's forces
    widths: Floats
    checks: tuple[Check, ...]
    design: Design | None = None
    rating: Rating | None = None
    named: bool = True  # the case has combinations of its own

    def utilisation(self, checks: Iterable[Check]) -> float:
        """Detailing is often exactly at its limit by choice, so it counts only where it fails."""
        counted = (c.utilisation for c in checks if c.group == "strength" or not c.ok)
        return max(counted, default=0.0)

    @property
    def code_checks(self) -> list[Check]:
        """Without the program's own audit of the truss."""
        return [check for check in self.checks if check.group != "audit"]

    @property
    def audit(self) -> list[Check]:
        return [check for check in self.checks if check.group == "audit"]

    def of_member(self, member: int) -> list[Check]:
        return [check for check in self.checks if member in check.members]

    def of_node(self, node: int) -> list[Check]:
        return [check for check in self.checks if check.node == node]

    def steel(self, case: Case, member: int) -> str:
        if self.rating is not None:
            area = units.show(self.rating.areas[member], case.units, "area")
            return f"{self.rating.steel[member]}, {area}" if self.rating.steel[member] else ""
        tie = self.design.tie(member) if self.design else None
        return tie.bars if tie else ""

    @property
    def loading(self) -> str:
        """The load at which an assessed truss is shown."""
        if self.rating is None:
            return ""
        strength = "nominal" if self.key == "nominal" else "design"
        loads = f"combination “{self.rating.combination}”" if self.named else "the loads"
        return f"At the {strength} strength: {factor(self.rating.load_factor)} × {loads}."


def sized_trusses(result: ResultData) -> list[SizedTruss]:
    """The trusses of a result, the one that decides its status first."""
    found = []
    if (design := result.design) is not None:
        widths = np.array([design.width(m) for m in range(len(design.truss.members))])
        names = result.case.combination_names
        found.append(SizedTruss("design", design.truss, names, widths, design.checks, design))
    if (capacity := result.capacity) is not None:
        ratings = [("factored", capacity.design), ("nominal", capacity.nominal)]
        named = result.case.combinations is not None
        found += [
            SizedTruss(key, r.truss, (r.combination,), r.widths, r.checks, None, r, named)
            for key, r in ratings
            if r is not None
        ]
    return found


def kinds(forces: Floats) -> list[str]:
    """What each member is under forces (combinations, members)."""
    least = IDLE * np.abs(forces).max(initial=0.0)
    pulled, pushed = forces.max(axis=0) > least, forces.min(axis=0) < -least
    names = ("idle", "strut", "tie", "strut and tie")
    return [names[i] for i in 2 * pulled + pushed]


def in_proportion(effects: Floats) -> bool:
    """Whether the combinations, along the first axis, differ only in size."""
    return bool(np.linalg.matrix_rank(effects.reshape(len(effects), -1), rtol=ALIKE) < 2)
