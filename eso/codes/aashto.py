"""AASHTO LRFD Bridge Design Specifications, 8th edition, 5.8.2. Its formulas are in kip and in."""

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
    KSI,
    TensionFace,
    aashto_bar_spacing,
    aashto_cracking_factor,
    aashto_cracking_shear,
    aashto_strain_ratio,
)
from eso.units import INCH

STRUTS = (
    "AASHTO: the code checks concrete at node faces only. Here each strut also keeps the stress "
    "of a strut-to-node face along its length, and back faces are checked even behind bonded bars."
)
BOND = (
    "AASHTO: straight bars take no credit for ties or excess steel. A hook whose side and edge "
    "cover are both under 65 mm (2.5 in) is enclosed in stirrups. The factors for cover, and for "
    "excess steel in hooks, are unconfirmed."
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
    support_steel = (1 / 3, 1 / 4, "5.10.8.1.2b")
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
        """In a tension zone, the mesh is given no credit."""
        return self.node_stress(0, WebSteel() if self.tension_zone else web)

    def corbel_shear_limit(self, thickness: float, depth: float, span: float) -> Provision:
        if self.lightweight < 1:
            return self._lightweight_corbel(0.8 * KSI, 0.28 * KSI, thickness, depth, span)
        stress = min(0.2 * self.fc, 0.8 * KSI)
        return self._corbel("", "min(0.2 f'c, 0.8 ksi)", stress, thickness, depth)

    def _corbel(
        self, clause: str, words: str, stress: float, thickness: float, depth: float
    ) -> Provision:
        return replace(super()._corbel(clause, words, stress, thickness, depth), clause="5.8.4.2.2")

    @property
    def shear_phi(self) -> float:
        return 0.9

    def cracking_shear(self, thickness: float, depth: float, span: float) -> Provision:
        return Provision(
            aashto_cracking_shear(self.fc, thickness, depth, span),
            "C5.8.2.2",
            "k √f'c bw d, in ksi",
            f"{aashto_cracking_factor(span / depth):.3g} × √{self.fc / KSI:.3g} × "
            f"{self.length(thickness)} × {self.length(depth)}",
        )

    def service_steel_stress(self) -> Provision:
        fy, unconfirmed = self.yield_stress(None)
        return Provision(0.6 * fy, "5.6.7", "0.6 fy", f"0.6 × {self.stress(fy)}", unconfirmed)

    def service_limits(
        self, face: TensionFace, stress: float, estimated: bool = False
    ) -> list[ServiceLimit]:
        exposure, to_centre = 0.75 if self.exposed else 1.0, face.cover + face.diameter / 2
        limit = Provision(
            max(aashto_bar_spacing(stress, to_centre, face.height, exposure), 0.0),
            "5.6.7",
            "700 γe / (βs fss) − 2 dc, in in and ksi",
            f"700 × {exposure:g} / ({aashto_strain_ratio(to_centre, face.height):.3g} × "
            f"{stress / KSI:.3g}) in − 2 × {self.length(to_centre)}",
        )
        return [self._spacing_limit(face, limit)]

    def minimum_cover(self, diameter: float, main: bool = False) -> Provision:
        """Table 5.10.1-1. Stirrups may have 0.5 in less than main bars."""
        inches = (2.0 if self.exposed else 1.5) - (0.0 if main else 0.5)
        cover = self.either(25 * inches, inches)
        return Provision(cover, "5.10.1", f"{inches:g} in", self.length(cover), (COVER,))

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
            clause, words = "5.10.8.2.4", "38 / 60 λrc λer"
            confined = self.hook_is_well_covered(bond) or (bond.linked and bond.diameter < 37)
            factors = [38 / 60, 0.8 if confined else 1.0, bond.use]
            minimum = max(8 * bond.diameter, 6 * INCH)
        else:
            distance = min(bond.cover + bond.diameter / 2, bond.spacing / 2)
            is_strong = self.fc > 10 * KSI * (1 + 1e-9)
            top = 1.3 if bond.cast_below > 12 * INCH or is_strong else 1.0
            clause, words = "5.10.8.2.1", "2.4 λrl λrc"
            factors = [2.4, top, clamp(bond.diameter / distance, 0.4, 1.0)]
            minimum = 12 * INCH
        fy, root = self.fy / KSI, math.sqrt(min(self.fc / KSI, 15))
        return Provision(
            max(math.prod(factors) * bond.diameter * fy / (self.lightweight * root), minimum),
            clause,
            f"{words} db fy / (λ √f'c), in ksi",
            f"max({product(*factors)} × {self.length(bond.diameter)} × {fy:.4g} / "
            f"({product(self.lightweight, root)}), {self.length(minimum)})",
            (BOND,),
        )
