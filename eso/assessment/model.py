"""What an assessment found, in N, mm and MPa. A load factor multiplies a combination's loads."""

from dataclasses import dataclass

from eso.checks.model import Check
from extract.truss import Floats, Truss


@dataclass(frozen=True)
class Rating:
    """One truss under one combination, at the highest load that it carries."""

    load_factor: float
    combination: str
    truss: Truss  # its one row of forces, loads and reactions is `combination` at `load_factor`
    widths: Floats  # (members,): a strut's prism, a tie's height, or its band of web steel
    areas: Floats  # (members,): the steel that each tie counts on; zero for a strut
    steel: tuple[str, ...]  # (members,): where that steel is, such as "bar 1"; "" for a strut
    checks: tuple[Check, ...]  # of strength and fit, at `load_factor`; all of them pass
    governing: Check  # the one of `checks` that allows no more load
    least_angle: float  # degrees, between any strut and a tie that it meets; 90 without ties


@dataclass(frozen=True)
class Capacity:
    """The weakest combination. Both ratings are None if there is no truss."""

    nominal: Rating | None = None  # with every safety factor 1
    design: Rating | None = None  # with the code's safety factors
    own_truss: bool = False  # the truss is the case's `[truss]`
    flags: tuple[str, ...] = ()  # rules that the truss or the member breaks, as sentences
    assumptions: tuple[str, ...] = ()  # the scope, overridden factors, unconfirmed provisions
    reason: str = ""  # why there is no truss, or why the member is not `ok`
    detailing: tuple[Check, ...] = ()  # under the design loads; they take no part in `ok`

    @property
    def load_factor(self) -> float | None:
        return self.nominal.load_factor if self.nominal else None

    @property
    def design_load_factor(self) -> float | None:
        return self.design.load_factor if self.design else None

    @property
    def ok(self) -> bool:
        """Whether a truss that keeps to the code's angle carries the loads at design strength."""
        return self.design is not None and not self.reason


@dataclass(frozen=True)
class Estimate:
    """An empirical formula's strength of the weaker shear span, with no safety factor."""

    name: str  # such as "Kong & Sharp"
    shear: float  # the shear at failure
    load_factor: float  # that over the span's largest shear in any combination
    span: tuple[float, float]  # x of the support and of the load
    formula: str  # in symbols
    terms: tuple[tuple[str, float], ...]  # the parts of `shear`, such as ("concrete", 120e3)
    warnings: tuple[str, ...] = ()  # where the member is outside the formula's range
