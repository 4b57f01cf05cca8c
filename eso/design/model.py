"""A truss that has been sized and checked, with its reinforcement, in N, mm, MPa and kg.

Members and nodes are named by their positions in the truss. Text is in the case's own units.
"""

from dataclasses import dataclass

from eso.checks.model import Check, CheckKind, NodalZone, Strut, Tie
from eso.reinforcement.model import Bar, BarRun, ScheduleRow, SecondaryBars, WebMesh
from extract.truss import Truss


@dataclass(frozen=True)
class Override:
    name: str
    standard: float  # the code's own value
    value: float


@dataclass(frozen=True)
class Design:
    code: str
    cover: float
    truss: Truss
    struts: tuple[Strut, ...]
    ties: tuple[Tie, ...]
    zones: tuple[NodalZone, ...]
    runs: tuple[BarRun, ...]
    web: WebMesh
    schedule: tuple[ScheduleRow, ...]
    checks: tuple[Check, ...]
    remedies: tuple[str, ...] = ()  # where it fails, and the changes that would make it pass
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()  # the scope, and the unconfirmed provisions that were used
    overrides: tuple[Override, ...] = ()
    secondary: tuple[SecondaryBars, ...] = ()
    cage: tuple[Bar, ...] = ()  # every bar
    load_factor: float | None = None  # by which the loads can rise on this truss and this cage
    limiting: Check | None = None  # the check that sets that factor

    @property
    def ok(self) -> bool:
        return bool(self.checks) and all(check.ok for check in self.checks)

    @property
    def failures(self) -> tuple[Check, ...]:
        """The checks that fail, worst first."""
        failed = (check for check in self.checks if not check.ok)
        return tuple(sorted(failed, key=lambda check: -check.utilisation))

    @property
    def governing(self) -> Check:
        """The worst failure or, if all pass, the check of strength with the least reserve."""
        strength = [check for check in self.checks if check.group == "strength"]
        return max(self.failures or strength or self.checks, key=lambda c: round(c.utilisation, 9))

    @property
    def tie_load_factor(self) -> float | None:
        """The multiple of the loads at which the first tie reaches its design strength."""
        used = _highest([check for check in self.checks if check.kind is CheckKind.TIE])
        return 1 / used if used else None

    @property
    def mass(self) -> float:
        """Of all the steel in the schedule."""
        return sum(row.mass for row in self.schedule)

    def strut(self, member: int) -> Strut | None:
        return next((strut for strut in self.struts if strut.member == member), None)

    def tie(self, member: int) -> Tie | None:
        return next((tie for tie in self.ties if tie.member == member), None)

    def width(self, member: int) -> float:
        """As a strut or as a tie, whichever is the wider; zero if it is idle."""
        strut, tie = self.strut(member), self.tie(member)
        return max(strut.width if strut else 0.0, tie.width if tie else 0.0)

    def member_utilisation(self, member: int) -> float:
        return _highest([check for check in self.checks if member in check.members])

    def node_utilisation(self, node: int) -> float:
        return _highest([check for check in self.checks if check.node == node])


def _highest(checks: list[Check]) -> float:
    """Detailing is often exactly at its limit by choice, so it counts only where it fails."""
    return max((c.utilisation for c in checks if c.group == "strength" or not c.ok), default=0.0)
