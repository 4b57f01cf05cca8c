"""The FIP Recommendations of 1996. Where they are silent or unconfirmed, EN 1992-1-1 stands in."""

import math
from dataclasses import replace

from eso.codes.base import (
    MINIMUM_ANGLE,
    Bond,
    Development,
    NodeFace,
    Provision,
    StrutState,
    WebRule,
    WebSteel,
)
from eso.codes.eurocode import LIGHTWEIGHT, Eurocode, mean_tensile_strength

NODE_FACTORS = ("node_ccc", "node_cct", "node_ctt")

FACTORS = (
    "FIP 1996: a CCC node is held to 1.0 fcd, not the 1.2 fcd allowed in biaxial compression; "
    "a node that anchors bars to 0.85 fcd, or 0.75 fcd with two ties; a strut with no mesh to "
    "0.6 fcd. Mesh, bursting steel and bond follow EN 1992-1-1."
)


class Fip(Eurocode):
    standard = {
        "gamma_c": 1.5,
        "gamma_s": 1.15,
        "alpha_cc": 0.85,
        "strut_boundary": 1.0,
        "strut_reinforced": 0.8,
        "strut_cracked": 0.6,
        "node_ccc": 1.0,
        "node_cct": 0.85,
        "node_ctt": 0.75,
        "confinement": 1.0,
        "least_angle": MINIMUM_ANGLE,
        "web_ratio": 0.002,
    }
    strengths = (12.0, 80.0)
    anchorage_clause = "anchorage"
    tie_clause = "ties"

    @property
    def elastic_modulus(self) -> float:
        return 21_500 * ((self.fc + 8) / 10) ** (1 / 3)

    @property
    def unconfirmed(self) -> tuple[str, ...]:
        return (FACTORS, LIGHTWEIGHT) if self.lightweight < 1 else (FACTORS,)

    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        return self._concrete("nodes", "ν λ", self.factors[NODE_FACTORS[ties]], self.lightweight)

    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        """The factor 0.8 is for cracks along the strut, held by steel across it."""
        meshed = min(web.vertical, web.horizontal) >= self.factors["web_ratio"] * (1 - 1e-9)
        name = "strut_reinforced" if meshed else "strut_cracked"
        name = "strut_boundary" if strut.boundary else name
        factor = self.factors["strut_cracked" if self.tension_zone else name]
        return self._concrete("struts", "ν λ", factor, self.lightweight)

    def web_rule(self, thickness: float, depth: float) -> WebRule:
        rule = super().web_rule(thickness, depth)
        stirrups = minimum_stirrups(1.0, self.fc, self.fy)
        minimum = Provision(
            stirrups,
            "minimum stirrups",
            "0.2 fctm / fyk",
            f"0.2 × {self.stress(mean_tensile_strength(self.fc))} / {self.stress(self.fy)}",
        )
        mesh = replace(rule.ratio, clause=f"EN 1992-1-1 {rule.ratio.clause}")
        spacing = replace(rule.spacing, clause=f"EN 1992-1-1 {rule.spacing.clause}")
        return WebRule(max(mesh, minimum, key=lambda rule: rule.value), spacing, each_face=True)

    def shape_factor(self, kind: Development, bond: Bond) -> float:
        return 0.7 if kind == "hook" else 1.0


def minimum_stirrups(thickness: float, fck: float, fyk: float, angle: float = 90.0) -> float:
    """Area per unit length."""
    return 0.2 * thickness * math.sin(math.radians(angle)) * mean_tensile_strength(fck) / fyk
