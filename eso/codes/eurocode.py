"""EN 1992-1-1:2004, with the recommended values of its national parameters."""

import math
from dataclasses import replace

from eso.codes.base import (
    COVER,
    MINIMUM_ANGLE,
    Bond,
    Code,
    Development,
    NodeFace,
    Provision,
    ServiceLimit,
    StrutState,
    WebRule,
    WebSteel,
    clamp,
    product,
)
from eso.codes.service import (
    TensionFace,
    bond_factor,
    crack_spacing,
    crack_strain,
    effective_ratio,
    has_close_bars,
)

GOOD_BOND_DEPTH = 250.0  # mm of fresh concrete under a bar, up to which its bond is good

RECOMMENDED = (
    "EN 1992-1-1: γc, γs, αcc and k1 to k3 have their recommended values. A National Annex may "
    "differ (αcc is often 0.85): set them in [design.factors]."
)
LIGHTWEIGHT = "Lightweight concrete: fcd is taken at 0.85, and ν' and the bond at λ, of normal."
CRACKS = (
    "Crack width is for long-term load, at the steel stress that the truss gives (EN 1992-1-1 "
    "7.3.1(8)). k2 is 0.5 where a strut runs along the other face, and otherwise 1."
)
BOND = (
    "Bond is taken as poor over more than 250 mm of fresh concrete, and no credit is taken for "
    "links or welded bars. The factor α5 is unconfirmed."
)


def mean_tensile_strength(fck: float) -> float:
    """Table 3.1."""
    return 0.30 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


class Eurocode(Code):
    standard = {
        "gamma_c": 1.5,
        "gamma_s": 1.15,
        "alpha_cc": 1.0,
        "strut_boundary": 1.0,
        "strut_cracked": 0.6,
        "k1": 1.0,
        "k2": 0.85,
        "k3": 0.75,
        "confinement": 3.0,
        "least_angle": MINIMUM_ANGLE,
        "web_ratio": 0.002,
    }
    safety = ("gamma_c", "gamma_s")
    gravity = {
        "1.35G+1.5Q": {"dead": 1.35, "live": 1.5},
        "1.0G+1.5Q": {"dead": 1.0, "live": 1.5},
        "1.35G": {"dead": 1.35},
    }
    strengths = (12.0, 90.0)
    angle_clause = "none; ACI 318 23.2.7"
    angle_unconfirmed = (
        "The code gives no minimum angle between a strut and a tie, so ACI's 25° is used."
    )
    anchorage_clause = "6.5.4(7)"
    anchors_from_plate = True
    support_steel = (1 / 4, 1 / 4, "EN 1992-1-1 9.2.1.4, 9.2.1.5")
    stirrup_word = "link"
    leg_share = 0.75
    lap_factor = 1.5
    develops_round_bends = True
    tie_clause, stirrup_clause = "6.5.3", "EN 1992-1-1 8.5"

    @property
    def elastic_modulus(self) -> float:
        return 22_000 * ((self.fc + 8) / 10) ** 0.3

    @property
    def fcd(self) -> float:
        alpha = min(self.factors["alpha_cc"], 0.85 if self.lightweight < 1 else math.inf)
        return alpha * self.fc / self.factors["gamma_c"]

    @property
    def unconfirmed(self) -> tuple[str, ...]:
        return (RECOMMENDED, LIGHTWEIGHT) if self.lightweight < 1 else (RECOMMENDED,)

    def _concrete(self, clause: str, symbols: str, *factors: float) -> Provision:
        gamma = self.factors["gamma_c"]
        alpha = self.fcd * gamma / self.fc
        return Provision(
            math.prod(factors) * self.fcd,
            clause,
            f"{symbols} αcc fck / γc",
            f"{product(*factors, alpha)} × {self.stress(self.fc)} / {gamma:.3g}",
            self.unconfirmed,
        )

    @property
    def _nu(self) -> float:
        """Eq. 6.57N."""
        return max(1 - self.fc / 250, 0.1) * self.lightweight

    def tie_stress(self, fy: float | None = None) -> Provision:
        (fy, unconfirmed), gamma = self.yield_stress(fy), self.factors["gamma_s"]
        numbers = f"{self.stress(fy)} / {gamma:.3g}"
        return Provision(fy / gamma, self.tie_clause, "fyk / γs", numbers, unconfirmed)

    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        name = f"k{ties + 1}"
        return self._concrete(
            f"6.5.4, Eq. 6.{60 + ties}", f"{name} ν'", self.factors[name], self._nu
        )

    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        uncracked = strut.boundary and not self.tension_zone
        factor = self.factors["strut_boundary" if uncracked else "strut_cracked"]
        if uncracked:
            return self._concrete("6.5.2, Eq. 6.55", f"{factor:g}", factor)
        return self._concrete("6.5.2, Eq. 6.56", f"{factor:g} ν'", factor, self._nu)

    def web_rule(self, thickness: float, depth: float) -> WebRule:
        ratio = self.factors["web_ratio"]
        minimum = Provision(
            max(ratio, 0.3 / thickness),
            "9.7(1)",
            f"max({ratio:g}, 2 × 150 mm²/m / b)",
            f"max({ratio:g}, 0.3 mm / {thickness:.4g} mm)",
        )
        spacing = Provision(
            min(2 * thickness, 300.0),
            "9.7(2)",
            "min(2 b, 300 mm)",
            f"min(2 × {self.length(thickness)}, {self.length(300.0)})",
        )
        return WebRule(minimum, spacing, each_face=True)

    def bursting(self, strut: StrutState, width: float) -> Provision | None:
        """Eq. 6.59 is read with the strut's whole length H, which gives more steel."""
        end, spread = strut.end_width, strut.spread
        if spread <= strut.length / 2:
            clause, words, share = (
                "Eq. 6.58",
                "(1 − a / b)",
                1 - end / spread if spread else 0.0,
            )
        else:
            clause, words, share = "Eq. 6.59", "(1 − 0.7 a / H)", 1 - 0.7 * end / strut.length
        if share <= 0 or strut.within_node:
            return None
        fyd = self.tie_stress().value
        return Provision(
            2 * share * strut.force / 4 / (strut.thickness * strut.length * fyd),
            f"EN 1992-1-1 6.5.3, {clause}",
            f"2 × {words} F / 4 / (t H fyd)",
            f"2 × {share:.3g} × {self.force(strut.force)} / 4 / ({self.length(strut.thickness)} × "
            f"{self.length(strut.length)} × {self.stress(fyd)})",
        )

    def shear_limit(self, thickness: float, depth: float) -> Provision:
        """Eq. 6.5, with ν = 0.6 ν' of Eq. 6.6N."""
        stress = self._concrete("EN 1992-1-1 6.2.2(6)", "0.5 × 0.6 ν'", 0.5, 0.6, self._nu)
        return replace(
            stress,
            value=stress.value * thickness * depth,
            formula=f"{stress.formula} bw d",
            substituted=f"{stress.substituted} × {self.length(thickness)} × {self.length(depth)}",
        )

    def corbel_shear_limit(self, thickness: float, depth: float, span: float) -> Provision:
        return self.shear_limit(thickness, depth)

    def service_limits(
        self, face: TensionFace, stress: float, estimated: bool = False
    ) -> list[ServiceLimit]:
        """7.3.4, against the limit of Table 7.1N for XC1 or, in the weather, for XC2 to XC4."""
        tensile = mean_tensile_strength(self.fc) * self.lightweight
        ratio, spacing = effective_ratio(face), crack_spacing(face)
        strain = crack_strain(stress, ratio, tensile, self.elastic_modulus)
        rule = f"3.4 c + {bond_factor(face):.2f} Ø / ρ" if has_close_bars(face) else "1.3 h"
        width = Provision(
            spacing * strain,
            "EN 1992-1-1 7.3.4",
            f"({rule}) (εsm − εcm)",
            f"{self.length(spacing)} × {strain:.3g} (σs = {self.stress(stress)}, "
            f"ρ = {ratio:.3g}, c = {self.length(face.cover)})",
            (CRACKS,),
        )
        widest = 0.3 if self.exposed else 0.4
        limit = Provision(widest, width.clause, "wmax", self.length(widest))
        return [ServiceLimit("crack width", width, limit)]

    def minimum_cover(self, diameter: float, main: bool = False) -> Provision:
        """4.4.1, for X0 or, in the weather, XC3, with Δcdev = 10 mm."""
        floor = 25.0 if self.exposed else 10.0
        return Provision(
            max(diameter, floor) + 10,
            "EN 1992-1-1 4.4.1",
            f"max(Ø, {floor:g} mm) + 10 mm",
            f"max({self.length(diameter)}, {self.length(floor)}) + {self.length(10.0)}",
            (COVER,),
        )

    def compression_steel_stress(self) -> Provision:
        # Steel of modulus 200 GPa reaches 400 MPa at the concrete's crushing strain of 0.002.
        stress = min(self.tie_stress().value, 400.0)
        return Provision(stress, "EN 1992-1-1 6.1(5)", "min(fyd, 400 MPa)", self.stress(stress))

    def bond_stress(self, bond: Bond) -> float:
        """Eq. 8.2, with the tensile strength of no stronger a concrete than C60."""
        fctd = 0.7 * mean_tensile_strength(min(self.fc, 60)) / self.factors["gamma_c"]
        position = 0.7 if bond.cast_below > GOOD_BOND_DEPTH else 1.0
        return 2.25 * position * min(1.0, (132 - bond.diameter) / 100) * fctd * self.lightweight

    def shape_factor(self, kind: Development, bond: Bond) -> float:
        """α1 α2 α5 of Table 8.2, with α2 α5 ≥ 0.7."""
        if kind == "compression":
            return 1.0
        diameter, gap = bond.diameter, (bond.spacing - bond.diameter) / 2
        distance, shape, cover = min(gap, bond.side_cover), 1.0, 1.0
        if kind == "straight":
            cover = min(1 - 0.15 * (min(gap, bond.cover) - diameter) / diameter, 1.0)
        elif kind == "hook" and distance > 3 * diameter:
            shape, cover = 0.7, 1 - 0.15 * (distance - 3 * diameter) / diameter
        pressure = clamp(1 - 0.04 * bond.pressure, 0.7, 1.0)
        return shape * max(cover * pressure, 0.7)

    def development(self, kind: Development, bond: Bond) -> Provision | None:
        if kind == "head":
            return None
        stress, fbd = bond.use * self.tie_stress().value, self.bond_stress(bond)
        alpha = self.shape_factor(kind, bond)
        basic = bond.diameter / 4 * stress / fbd
        minimum = max((0.6 if kind == "compression" else 0.3) * basic, 10 * bond.diameter, 100.0)
        return Provision(
            max(alpha * basic, minimum),
            "EN 1992-1-1 8.4.4",
            "α Ø σsd / (4 fbd)",
            f"max({alpha:.3g} × {self.length(bond.diameter)} × {self.stress(stress)} / "
            f"(4 × {self.stress(fbd)}), {self.length(minimum)})",
            (BOND,),
        )

    def bend_radius(self, diameter: float) -> float:
        return diameter * (2.0 if diameter <= 16 else 3.5)

    def hook_tail(self, diameter: float, angle: int) -> float:
        return 5 * diameter

    def node_bend_radius(self, area: float, thickness: float, bond: Bond) -> Provision:
        """Eq. 8.1 for one bar, or the rule for the whole group if that asks for more."""
        return self._with_mandrel(super().node_bend_radius(area, thickness, bond), bond)

    def loop_radius(self, area: float, height: float, bond: Bond) -> Provision:
        return self._with_mandrel(super().loop_radius(area, height, bond), bond)

    def _with_mandrel(self, group: Provision, bond: Bond) -> Provision:
        force = math.pi / 4 * bond.diameter**2 * bond.use * self.tie_stress().value
        distance = min(bond.spacing / 2, bond.side_cover + bond.diameter / 2)
        fcd = self.fcd * min(1.0, 55 / self.fc)
        single = Provision(
            force * (1 / distance + 1 / (2 * bond.diameter)) / fcd / 2,
            "EN 1992-1-1 8.3, Eq. 8.1",
            "Fbt (1 / ab + 1 / (2 Ø)) / (2 fcd)",
            f"{self.force(force)} × (1 / {self.length(distance)} + 1 / "
            f"{self.length(2 * bond.diameter)}) / (2 × {self.stress(fcd)})",
        )
        return max(group, single, key=lambda rule: rule.value)
