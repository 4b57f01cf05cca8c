"""The one interface to every design code. Arguments and values are in N, mm, MPa and degrees."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

from eso.codes.service import KSI, TensionFace
from eso.units import INCH, show

NodeFace = Literal["strut", "bearing", "back"]
Development = Literal["straight", "hook", "bend", "head", "compression"]

MINIMUM_ANGLE = 25.0  # degrees; ACI's limit, also used for the codes that give none
AMPLE = 4 / 3  # steel provided over steel required, at which ACI waives its flexural minimum
EXPOSED_COVERS = (50.0, 2 * INCH)  # the default in the weather, in SI and in US cases
LARGEST_LAP_WITHOUT_BARS = 20.0  # mm: from this size, EN 1992-1-1 asks for bars across a lap

LAPS = (
    "Laps follow EN 1992-1-1 8.7 under every code: of bars in several layers, only half are lapped "
    "at one section, and laps of 20 mm bars and larger have transverse bars."
)
ACROSS = (
    "Bars and stirrup legs are at most 600 mm (24 in) apart across the thickness, and the legs at "
    "most d (EN and FIP 0.75 d)."
)
COVER = (
    "The cover is checked against the lowest that the code allows, which under ACI is that of "
    "precast concrete. Fire, soil and chlorides need more."
)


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
    # The rest follow from the geometry alone, so that more load never needs less steel.
    end_width: float = 0.0  # that the narrower of its nodes gives it
    spread: float = math.inf  # the width to which it can bulge
    within_node: bool = False  # it is so short that it lies within its nodal zones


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
    end_cover: float = 0.0  # behind the tail of a hook
    pressure: float = 0.0  # across the bar along its anchorage, as over a direct support


@dataclass(frozen=True)
class WebRule:
    """The minimum mesh."""

    ratio: Provision  # each way
    spacing: Provision  # the widest
    each_face: bool = False  # one central curtain will not do


@dataclass(frozen=True)
class LapRule:
    """How the bars of one group may be lapped."""

    share: Provision  # the maximum share of the bars that is lapped at one section
    stagger: float  # between the centres of neighbouring laps, in lap lengths
    transverse: Provision | None  # area of the bars across each lap, half in each outer third


@dataclass(frozen=True)
class ServiceLimit:
    """A quantity that a code limits in service."""

    quantity: Literal["bar spacing", "crack width", "steel stress"]
    demand: Provision
    limit: Provision

    @property
    def dimension(self) -> str:
        return "stress" if self.quantity == "steel stress" else "length"


class Code(ABC):
    """One edition of one code, for one concrete and one steel.

    With `nominal`, every safety factor is 1. `overrides` replaces entries of `standard`. `exposed`
    is for a member in the weather, and `tension_zone` for one whose struts lie in tension square to
    its plane.
    """

    standard: ClassVar[Mapping[str, float]]  # every factor that the user may override
    safety: ClassVar[tuple[str, ...]]  # those that are 1 in a nominal strength
    gravity: ClassVar[Mapping[str, Mapping[str, float]]]  # load combinations
    covers: ClassVar[tuple[float, float]] = (30.0, 1.25 * INCH)  # default in SI and in US cases
    stirrup_word: ClassVar[str] = "stirrup"
    credits_excess: ClassVar[bool] = True  # a bar that is not fully stressed needs less anchorage
    support_steel: ClassVar[tuple[float, float, str]]  # see `steel_into_support`
    strengths: ClassVar[tuple[float, float]]  # the range of fc that the code covers
    bars: ClassVar[str] = "metric"
    angle_clause: str = ""
    angle_unconfirmed: ClassVar[str] = ""  # if the minimum angle is not confirmed as the code's own
    tie_clause: str = ""
    crossing_power: ClassVar[int] = 2  # of sin α, in the steel that `bursting` asks for
    anchorage_clause: str = ""
    anchors_from_plate: ClassVar[bool] = False  # at a bearing, count no length ahead of the plate
    share_behind_node: ClassVar[float] = 0.0  # of a development length, beyond the nodal zone
    spaces_curtains: ClassVar[bool] = False  # `maximum_spacing_across` holds for all of the mesh
    leg_share: ClassVar[float] = 1.0  # of the effective depth, between the legs of a stirrup
    lap_factor: ClassVar[float] = 1.3
    develops_round_bends: ClassVar[bool] = False  # a length is measured along the bar's axis
    link_clause: str = ""  # of the links round hooks; empty if the code has no use for them
    stirrup_clause: str = ""
    bend_clause: ClassVar[str] = "ACI 318-19 23.10"
    bend_cover: ClassVar[float] = 2.0  # diameters of side cover, below which a bend is made wider
    loop_factor: ClassVar[float] = 1.5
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
        exposed: bool = False,
        tension_zone: bool = False,
    ) -> None:
        self.exposed, self.tension_zone = exposed, tension_zone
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

    @property
    def inch_pound(self) -> bool:
        return self.units == "US"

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

    def transverse_stress(self, fy: float | None = None) -> Provision:
        """For stirrups, hangers and diagonal bars: any tie that is not longitudinal."""
        return self.tie_stress(fy)

    @abstractmethod
    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        """For a node that anchors ties in 0, 1 or 2 (or more) directions, unconfined."""

    @abstractmethod
    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        """The strut's own design stress, with the factor that this web steel earns."""

    def anchor_plate_stress(self, ties: int, web: WebSteel) -> Provision:
        """Behind a node with ties in so many directions. It anchors at least the plate's own."""
        return self.node_stress(max(ties, 1), web, "back")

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

    def bursting(self, strut: StrutState, width: float) -> Provision | None:
        """The minimum `WebSteel.crossing` of an interior strut whose force needs this width."""
        return None

    def splitting_limit(self, strut: StrutState, width: float, web: WebSteel) -> Provision | None:
        """The maximum force in an interior strut with this web steel, beyond `strut_stress`."""
        return None

    def shear_limit(self, thickness: float, depth: float) -> Provision | None:
        return None

    def corbel_shear_limit(self, thickness: float, depth: float, span: float) -> Provision:
        """ACI 318 16.5.2.4 and, for lightweight concrete, 16.5.2.5. `span` is av."""
        ksi = self.inch_pound
        unit = KSI if ksi else 1.0
        if self.lightweight < 1:
            base, slope = (0.8, 0.28) if ksi else (5.5, 1.9)
            return self._lightweight_corbel(base * unit, slope * unit, thickness, depth, span)
        base, cap = (0.48 * unit, 1.6 * unit) if ksi else (3.3, 11.0)
        stress = min(0.2 * self.fc, base + 0.08 * self.fc, cap)
        words = f"min(0.2 f'c, {self.stress(base)} + 0.08 f'c, {self.stress(cap)})"
        return self._corbel("ACI 318-19 16.5.2.4", words, stress, thickness, depth)

    def _lightweight_corbel(
        self, base: float, slope: float, thickness: float, depth: float, span: float
    ) -> Provision:
        ratio = span / depth
        stress = max(min((0.2 - 0.07 * ratio) * self.fc, base - slope * ratio), 0.0)
        words = f"min((0.2 − 0.07 av/d) f'c, {self.stress(base)} − {self.stress(slope)} av/d)"
        return self._corbel("ACI 318-19 16.5.2.5", words, stress, thickness, depth)

    @property
    def shear_phi(self) -> float:
        return self.factors.get("phi", 0.75)

    def _corbel(
        self, clause: str, words: str, stress: float, thickness: float, depth: float
    ) -> Provision:
        phi = 1.0 if self.nominal else self.shear_phi
        return Provision(
            phi * stress * thickness * depth,
            clause,
            f"φ {words} bw d",
            f"{phi:.3g} × {self.stress(stress)} × {self.length(thickness)} × {self.length(depth)}",
        )

    def shear_friction_steel(self, shear: float, pull: float) -> Provision | None:
        """Across the root of a corbel that is cast with its column, if the code asks for it."""
        return None

    def cracking_shear(self, thickness: float, depth: float, span: float) -> Provision | None:
        """The service shear at which the web is likely to crack. It is advice, and no limit."""
        return None

    def service_steel_stress(self) -> Provision | None:
        """The maximum stress of a tie in service, if the code states one."""
        return None

    def service_limits(
        self, face: TensionFace, stress: float, estimated: bool = False
    ) -> list[ServiceLimit]:
        """For bars along a tension face, but for the limit of `service_steel_stress`.

        `estimated` is for a stress that comes from the design loads, the service loads being
        unknown.
        """
        return []

    def _spacing_limit(self, face: TensionFace, limit: Provision) -> ServiceLimit:
        spacing = Provision(face.spacing, limit.clause, "s", self.length(face.spacing))
        return ServiceLimit("bar spacing", spacing, limit)

    @abstractmethod
    def minimum_cover(self, diameter: float, main: bool = False) -> Provision:
        """Clear, to a stirrup or a mesh bar of this size, or with `main` to a main bar."""

    def maximum_spacing_across(self) -> Provision:
        """Of a tie's bars, of curtains of mesh and of stirrup legs, across the thickness."""
        spacing = self.either(600.0, 24.0)
        text = self.length(spacing)
        return Provision(spacing, "ACI 318-25 23.5.2, 23.8.3", text, text, (ACROSS,))

    def lap_rule(self, diameter: float, bar_area: float, layers: int) -> LapRule:
        """EN 1992-1-1 8.7.2 and 8.7.4.1, which serve every code."""
        share = 1.0 if layers == 1 else 0.5
        limit = Provision(share, "EN 1992-1-1 8.7.2", f"{share:.0%}", f"{share:.0%}", (LAPS,))
        area = show(bar_area, self.units, "area")
        across = Provision(bar_area, "EN 1992-1-1 8.7.4.1", "As of one lapped bar", area, (LAPS,))
        return LapRule(limit, 1.3, across if diameter >= LARGEST_LAP_WITHOUT_BARS else None)

    def confining_steel(self, diameter: float, bars: int) -> Provision | None:
        """Atr / s in mm²/mm, along the anchorages and laps of so many bars in one layer."""
        return None

    def steel_into_support(self, span_steel: float, continuous: bool = False) -> Provision:
        """The area of the span's bottom steel that must run into an end or an inner support."""
        at_end, inside, clause = self.support_steel
        share = inside if continuous else at_end
        numbers = f"{share:.3g} × {show(span_steel, self.units, 'area')}"
        return Provision(share * span_steel, clause, f"{share:.3g} As,span", numbers)

    def largest_hooked_stirrup(self) -> Provision:
        """The largest stirrup that a hook round a longitudinal bar anchors by itself.

        This is for closed web reinforcement alone, with a bar in every bend. It never anchors the
        longitudinal bars of a beam or of a column, however small.
        """
        return Provision(16.0, self.stirrup_clause, "16 mm", self.length(16.0))

    def splitting_steel(self, force: float, width: float, thickness: float) -> Provision:
        """The area of bars across the thickness, under a plate that is narrower than that.

        T = F (1 − a / b) / 4, of EN 1992-1-1 Eq. 6.58, serves every code.
        """
        stress = self.transverse_stress()
        return Provision(
            force * (1 - width / thickness) / 4 / stress.value,
            "EN 1992-1-1 6.7(4), Eq. 6.58",
            f"F (1 − a / t) / (4 {stress.formula})",
            f"{self.force(force)} × (1 − {self.length(width)} / {self.length(thickness)}) / "
            f"(4 × {stress.substituted})",
            stress.unconfirmed,
        )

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

    def hook_is_well_covered(self, bond: Bond) -> bool:
        """Whether its side and tail cover shorten a hook, under ACI and AASHTO."""
        side = bond.side_cover >= self.either(65.0, 2.5) * (1 - 1e-9)
        tail = bond.end_cover >= self.either(50.0, 2.0) * (1 - 1e-9)
        return side and tail and bond.diameter < 37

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
        return self._curved_bars(2.0, area, "bs", thickness, bond)

    def loop_radius(self, area: float, height: float, bond: Bond) -> Provision:
        """Inside a 180° loop whose two legs have this area, in a tie of this height."""
        return self._curved_bars(self.loop_factor, area, "wt", height, bond)

    def _curved_bars(
        self, factor: float, area: float, symbol: str, width: float, bond: Bond
    ) -> Provision:
        """Ats is the steel that the tie's force needs, which is `bond.use` of the area."""
        needed = area * bond.use
        thin = max(1.0, self.bend_cover * bond.diameter / bond.side_cover)
        return Provision(
            factor * needed * self.fy / (width * self.fc) * thin,
            self.bend_clause,
            f"{factor:g} Ats fy / ({symbol} f'c) × max(1, {self.bend_cover:g} db / cc)",
            f"{factor:g} × {show(needed, self.units, 'area')} × {self.stress(self.fy)} / "
            f"({self.length(width)} × {self.stress(self.fc)}) × {thin:.3g}",
            ()
            if self.name in self.bend_clause
            else (f"Bends at nodes follow {self.bend_clause}.",),
        )


def product(*factors: float) -> str:
    return " × ".join(f"{factor:.3g}" for factor in factors)


def clamp(value: float, minimum: float, maximum: float) -> float:
    return min(max(value, minimum), maximum)
