"""AASHTO LRFD Bridge Design Specifications, 8th edition, 5.8.2. Its formulas are in kip and in."""

import math

from eso.codes.base import (
    MINIMUM_ANGLE,
    Bond,
    Code,
    Development,
    NodeFace,
    Provision,
    StrutState,
    WebRule,
    WebSteel,
    clamp,
    product,
)
from eso.units import INCH, KIP

KSI = KIP / INCH**2

STRUTS = (
    "AASHTO: the code checks concrete at node faces only. Here each strut also keeps the stress "
    "of a strut-to-node face along its length, and back faces are checked even behind bonded bars."
)
BOND = (
    "AASHTO: bars are developed for their full yield stress, with no credit for confining ties. A "
    "hook whose side and edge cover are both under 65 mm (2.5 in) is enclosed in stirrups. The "
    "factors on straight bars are unconfirmed."
)


class Aashto(Code):
    standard = {
        "phi_concrete": 0.70,
        "phi_steel": 0.90,
        "nu_ccc": 0.85,
        "nu_cct": 0.70,
        "nu_strut": 0.65,
        "nu_plain": 0.45,
        "confinement": 2.0,
        "least_angle": MINIMUM_ANGLE,
        "web_ratio": 0.003,
    }
    safety = ("phi_concrete", "phi_steel")
    gravity = {
        "1.25DC+1.75LL": {"dead": 1.25, "live": 1.75},
        "0.9DC+1.75LL": {"dead": 0.9, "live": 1.75},
        "1.5DC": {"dead": 1.5},
    }
    covers = (50.0, 2 * INCH)
    strengths = (2.4 * KSI, 15 * KSI)
    angle_clause = "5.8.2.2"
    angle_unconfirmed = "AASHTO: the minimum angle of 25° between a strut and a tie is unconfirmed."
    anchorage_clause = "5.8.2.4.2"
    link_clause, stirrup_clause = "5.10.8.2.4c", "5.10.8.2.6b"

    @property
    def elastic_modulus(self) -> float:
        return 2500 * (self.fc / KSI) ** 0.33 * KSI

    @property
    def strongest_steel(self) -> float:
        return 75 * KSI

    def tie_stress(self, fy: float | None = None) -> Provision:
        (fy, unconfirmed), phi = self.yield_stress(fy), self.factors["phi_steel"]
        return Provision(
            phi * fy, "5.8.2.4.1", "φ fy", f"{phi:.3g} × {self.stress(fy)}", unconfirmed
        )

    def efficiency(self, ties: int, web: WebSteel, face: NodeFace) -> float:
        """Table 5.8.2.5.3a-1."""
        plain = self.factors["nu_plain"]
        if min(web.vertical, web.horizontal) < self.factors["web_ratio"] * (1 - 1e-9):
            return plain
        if face != "strut" and ties < 2:
            return self.factors["nu_cct" if ties else "nu_ccc"]
        return clamp(0.85 - self.fc / (20 * KSI), plain, self.factors["nu_strut"])

    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        phi, nu = self.factors["phi_concrete"], self.efficiency(ties, web, face)
        numbers = f"{product(phi, nu)} × {self.stress(self.fc)}"
        return Provision(phi * nu * self.fc, "5.8.2.5.3a", "φ ν f'c", numbers, (STRUTS,))

    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        return self.node_stress(0, web)

    def web_rule(self, thickness: float, depth: float) -> WebRule:
        ratio, maximum = self.factors["web_ratio"], self.either(300.0, 12.0)
        spacing = Provision(
            min(depth / 4, maximum),
            "5.8.2.6",
            f"min(d / 4, {self.length(maximum)})",
            f"min({self.length(depth)} / 4, {self.length(maximum)})",
        )
        return WebRule(Provision(ratio, "5.8.2.6", f"{ratio:g}", f"{ratio:g}"), spacing, True)

    def clear_gap(self, diameter: float) -> float:
        return max(1.5 * INCH, 1.5 * diameter)

    def development(self, kind: Development, bond: Bond) -> Provision | None:
        if kind == "head":
            return None
        if kind == "hook":
            clause, words = "5.10.8.2.4", "38 / 60"
            factors, minimum = [38 / 60], max(8 * bond.diameter, 6 * INCH)
        else:
            distance = min(bond.cover + bond.diameter / 2, bond.spacing / 2)
            top = 1.3 if bond.cast_below > 12 * INCH else 1.0
            clause, words = "5.10.8.2.1", "2.4 λrl λrc"
            factors, minimum = [2.4, top, clamp(bond.diameter / distance, 0.4, 1.0)], 12 * INCH
        fy, root = self.fy / KSI, math.sqrt(min(self.fc / KSI, 15))
        return Provision(
            max(math.prod(factors) * bond.diameter * fy / (self.lightweight * root), minimum),
            clause,
            f"{words} db fy / (λ √f'c), in ksi",
            f"max({product(*factors)} × {self.length(bond.diameter)} × {fy:.4g} / "
            f"({product(self.lightweight, root)}), {self.length(minimum)})",
            (BOND,),
        )
