"""The one interface to every design code. Arguments and values are in N, mm, MPa and degrees."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

from eso.units import INCH, show

NodeFace = Literal["strut", "bearing", "back"]
Development = Literal["straight", "hook", "bend", "head", "compression"]

MINIMUM_ANGLE = 25.0  # degrees; ACI's limit, also used for the codes that give none


@dataclass(frozen=True)
class Provision:
    """A value that can explain itself."""

    value: float
    clause: str
    formula: str
    substituted: str
    unconfirmed: tuple[str, ...] = ()  # the readings behind it that no source confirmed


@dataclass(frozen=True)
class WebSteel:
    """Distributed steel, as ratios of the concrete's section."""

    vertical: float = 0.0
    horizontal: float = 0.0
    fy: float | None = None  # None is the steel of the ties

    def crossing(self, slope: float, power: int) -> float:
        """Σ ρ sinⁿ α, where α lies between the bars and a strut of this slope."""
        turn = math.radians(slope)
        return self.vertical * math.cos(turn) ** power + self.horizontal * math.sin(turn) ** power


@dataclass(frozen=True)
class StrutState:
    boundary: bool = False  # runs along a face, so that it cannot spread
    angle: float = 90.0  # its smallest acute angle to a tie that it meets
    slope: float = 45.0  # from the horizontal, 0 to 90
    force: float = 0.0  # size of the compression; zero where it is not known
    length: float = 0.0
    thickness: float = 0.0


@dataclass(frozen=True)
class Bond:
    """What surrounds a bar where it is anchored. Covers are clear."""

    diameter: float
    cover: float  # the smallest, in any direction
    side_cover: float  # across the member's thickness
    spacing: float = math.inf  # between centres, the smallest
    cast_below: float = 0.0  # depth of fresh concrete under a bar that is nearer flat than upright
    use: float = 1.0  # steel required over steel provided
    edge_cover: float = math.inf  # in the plane of the member
    linked: bool = False  # a hook is enclosed in links at 3 diameters, of 0.4 of its area


@dataclass(frozen=True)
class WebRule:
    """The minimum mesh."""

    ratio: Provision  # each way
    spacing: Provision  # the widest
    each_face: bool = False  # one central curtain will not do


class Code(ABC):
    """One edition of one code, for one concrete and one steel.

    With `nominal`, every safety factor is 1. `overrides` replaces entries of `standard`.
    """

    standard: ClassVar[Mapping[str, float]]  # every factor that the user may override
    safety: ClassVar[tuple[str, ...]]  # those that are 1 in a nominal strength
    gravity: ClassVar[Mapping[str, Mapping[str, float]]]  # load combinations
    covers: ClassVar[tuple[float, float]] = (30.0, 1.25 * INCH)  # default in SI and in US cases
    strengths: ClassVar[tuple[float, float]]  # the range of fc that the code covers
    bars: ClassVar[str] = "metric"
    angle_clause: str = ""
    angle_unconfirmed: ClassVar[str] = ""  # if the minimum angle is not confirmed as the code's own
    tie_clause: str = ""
    crossing_power: ClassVar[int] = 2  # of sin α, in the steel that `bursting` asks for
    anchorage_clause: str = ""
    anchors_from_plate: ClassVar[bool] = False  # at a bearing, count no length ahead of the plate
    share_behind_node: ClassVar[float] = 0.0  # of a development length, beyond the nodal zone
    lap_factor: ClassVar[float] = 1.3
    develops_round_bends: ClassVar[bool] = False  # a length is measured along the bar's axis
    link_clause: str = ""  # of the links round hooks; empty if the code has no use for them
    stirrup_clause: str = ""
    node_bond_clause: str = ""  # by which a change in a tie's force is developed within its node

    def __init__(
        self,
        name: str,
        fc: float,
        fy: float,
        units: str = "SI",
        lightweight: float = 1.0,
        overrides: Mapping[str, float] | None = None,
        nominal: bool = False,
    ) -> None:
        self.name, self.fc, self.fy, self.units = name, fc, fy, units
        self.lightweight, self.nominal = lightweight, nominal
        self.factors = {**self.standard, **(overrides or {})}
        if nominal:
            self.factors |= dict.fromkeys(self.safety, 1.0)

    def stress(self, value: float) -> str:
        return show(value, self.units, "stress")

    def length(self, value: float) -> str:
        return show(value, self.units, "length")

    def force(self, value: float) -> str:
        return show(value, self.units, "force")

    def either(self, millimetres: float, inches: float) -> float:
        """A length that codes round differently in the two unit systems."""
        return inches * INCH if self.units == "US" else millimetres

    @property
    @abstractmethod
    def elastic_modulus(self) -> float: ...

    @property
    def minimum_angle(self) -> float:
        return self.factors["least_angle"]

    def yield_stress(self, fy: float | None) -> tuple[float, tuple[str, ...]]:
        """The yield stress that may be used, and a note if it is less than the steel's."""
        given, maximum = fy or self.fy, self.strongest_steel
        if self.nominal or given <= maximum * (1 + 1e-9):
            return given, ()
        return maximum, (
            f"{self.name}: the yield stress is taken as at most {self.stress(maximum)}.",
        )

    @property
    def strongest_steel(self) -> float:
        return 600.0

    @abstractmethod
    def tie_stress(self, fy: float | None = None) -> Provision: ...

    def transverse_stress(self) -> Provision:
        """For a tie that is nearer to the direction of the loads than to that of the span."""
        return self.tie_stress()

    @abstractmethod
    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        """For a node that anchors ties in 0, 1 or 2 (or more) directions, unconfined."""

    @abstractmethod
    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        """The strut's own design stress, with the factor that this web steel earns."""

    def confinement(self, root_area_ratio: float) -> float:
        """The factor on a node under a bearing, given √(A2/A1)."""
        return max(1.0, min(root_area_ratio, self.factors["confinement"]))

    @abstractmethod
    def web_rule(self, thickness: float, depth: float) -> WebRule:
        """`depth` is the member's effective depth."""

    def minimum_web(self, thickness: float) -> WebSteel:
        """The web steel that a design may count on, since its mesh will earn as much."""
        ratio = self.web_rule(thickness, math.inf).ratio.value
        return WebSteel(ratio, ratio)

    def bursting(self, strut: StrutState, width: float, available: float) -> Provision | None:
        """The minimum `WebSteel.crossing` of an interior strut, which may spread to `available`."""
        return None

    def splitting_limit(self, strut: StrutState, width: float, web: WebSteel) -> Provision | None:
        """The maximum force in an interior strut with this web steel, beyond `strut_stress`."""
        return None

    def shear_limit(self, thickness: float, depth: float) -> Provision | None:
        return None

    def minimum_flexural_steel(self, thickness: float, depth: float) -> Provision | None:
        return None

    def compression_steel_stress(self) -> Provision | None:
        """None if the code gives no credit for bars along a strut."""
        return None

    @abstractmethod
    def development(self, kind: Development, bond: Bond) -> Provision | None:
        """None if the code does not allow that anchorage for such a bar.

        A "bend" is the bar's length round a wide bend and in the leg beyond it.
        """

    def hook_needs_links(self, bond: Bond) -> bool:
        """Whether the cover is so thin, both ways, that a hook would split it off."""
        thin = max(bond.side_cover, bond.edge_cover) < self.either(65.0, 2.5) * (1 - 1e-9)
        return thin and bool(self.link_clause)

    def clear_gap(self, diameter: float) -> float:
        """The minimum gap between bars, and between layers."""
        return max(self.either(25.0, 1.0), diameter)

    def bend_radius(self, diameter: float) -> float:
        """Inside a standard hook."""
        return diameter * (3 if diameter < 26 else 4 if diameter < 37 else 5)

    def hook_tail(self, diameter: float, angle: int) -> float:
        return 12 * diameter if angle == 90 else max(4 * diameter, self.either(65.0, 2.5))

    def leg_radius(self, diameter: float) -> float:
        """Inside a bend beyond which a bar is still being developed."""
        return self.bend_radius(diameter)

    def link_radius(self, diameter: float) -> float:
        return 2 * diameter

    def link_tail(self, diameter: float) -> float:
        """Beyond the 135° hook of a link or a stirrup."""
        return max(6 * diameter, self.either(75.0, 3.0))

    def node_bend_radius(self, area: float, thickness: float, bond: Bond) -> Provision:
        """Inside a bend at which bars of this area turn round a node. ACI's rule serves all."""
        thin = max(1.0, 2 * bond.diameter / bond.side_cover)
        return Provision(
            2 * area * self.fy / (thickness * self.fc) * thin,
            "ACI 318-19 23.10",
            "2 Ats fy / (bs f'c) × max(1, 2 db / cc)",
            f"2 × {show(area, self.units, 'area')} × {self.stress(self.fy)} / "
            f"({self.length(thickness)} × {self.stress(self.fc)}) × {thin:.3g}",
            ("Bends at nodes follow ACI 318-19 23.10, with its factor for thin side cover.",),
        )


def product(*factors: float) -> str:
    return " × ".join(f"{factor:.3g}" for factor in factors)


def clamp(value: float, minimum: float, maximum: float) -> float:
    return min(max(value, minimum), maximum)
