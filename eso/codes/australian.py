"""AS 3600:2018, sections 7, 12 and 13."""

import math

from eso.codes.base import (
    COVER,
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
from eso.codes.service import TensionFace

NODE_FACTORS = ("beta_n_ccc", "beta_n_cct", "beta_n_ctt")
MINIMUM_LOAD_FACTOR = 1.2  # so a strut's service force is at most its design force over this
SHORTEST_ZONE = 0.5  # share of a strut's length over which it bursts, however wide it is

BURSTING = (
    "AS 3600: bursting steel carries the greater of the service and the cracking force, at the "
    "stress for moderate crack control, with the service force taken as the design force / 1.2. "
    "The bursting zone is at least half the strut, unless that lies within its nodal zones."
)
MESH = "AS 3600: the minimum mesh is that of a wall with moderate crack control, 0.0035 each way."


class As3600(Code):
    standard = {
        "phi_concrete": 0.65,
        "phi_steel": 0.85,
        "beta_s_boundary": 1.0,
        "beta_s_least": 0.3,
        "beta_n_ccc": 1.0,
        "beta_n_cct": 0.8,
        "beta_n_ctt": 0.6,
        "confinement": 2.0,
        "least_angle": 30.0,
        "web_ratio": 0.0035,
        "service_stress_mpa": 250.0,
    }
    safety = ("phi_concrete", "phi_steel")
    gravity = {"1.35G": {"dead": 1.35}, "1.2G+1.5Q": {"dead": 1.2, "live": 1.5}}
    strengths = (20.0, 100.0)
    bars = "Australian"
    angle_clause = "7.1"
    anchorage_clause = "7.3.3"
    share_behind_node = 0.5
    support_steel = (1 / 2, 1 / 4, "8.1.10.4")
    lap_factor = 1.25
    develops_round_bends = True
    stirrup_clause = "8.3.2.4"

    @property
    def elastic_modulus(self) -> float:
        """3.1.2, for a density of 2400 kg/m³ and a mean strength in place of f'c + 3 MPa."""
        root = math.sqrt(self.fc + 3)
        return 2400**1.5 * min(0.043 * root, 0.024 * root + 0.12)

    def tie_stress(self, fy: float | None = None) -> Provision:
        (fy, unconfirmed), phi = self.yield_stress(fy), self.factors["phi_steel"]
        return Provision(
            phi * fy, "7.3.2", "φst fsy", f"{phi:.3g} × {self.stress(fy)}", unconfirmed
        )

    def _concrete(self, clause: str, symbol: str, beta: float) -> Provision:
        phi = self.factors["phi_concrete"]
        numbers = f"{product(phi, beta, 0.9)} × {self.stress(self.fc)}"
        return Provision(phi * beta * 0.9 * self.fc, clause, f"φst {symbol} 0.9 f'c", numbers)

    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        return self._concrete("7.4.2", "βn", self.factors[NODE_FACTORS[ties]])

    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        if self.tension_zone:
            return self._concrete("7.2.2, 7.2.3", "βs", self.factors["beta_s_least"])
        if strut.boundary:
            return self._concrete("7.2.3", "βs", self.factors["beta_s_boundary"])
        sine = math.sin(math.radians(strut.angle)) ** 2
        beta = sine / (sine + 0.66 * (1 - sine))  # 1 / (1 + 0.66 cot² θ), safe at θ = 0
        return self._concrete("7.2.2, 7.2.3", "βs", max(beta, self.factors["beta_s_least"]))

    def web_rule(self, thickness: float, depth: float) -> WebRule:
        ratio = self.factors["web_ratio"]
        minimum = Provision(ratio, "11.7.2", f"{ratio:g}", f"{ratio:g}", (MESH,))
        return WebRule(minimum, Provision(300.0, "12.7", "300 mm", self.length(300.0)))

    def _cracking_force(self, thickness: float, zone: float) -> float:
        return 0.7 * thickness * zone * 0.36 * math.sqrt(self.fc)

    def splitting_limit(self, strut: StrutState, width: float, web: WebSteel) -> Provision | None:
        if strut.within_node:
            return None
        zone, steel = _bursting_zone(strut, width), self.tie_stress(web.fy).value
        ratio, section = web.crossing(strut.slope, 2), strut.thickness * zone
        return Provision(
            max(self._cracking_force(strut.thickness, zone), 5 * ratio * steel * section),
            "7.2.4",
            "max(0.7 f'ct, 5 φst fsy Σ ρ sin² γ) b lb",
            f"max(0.7 × {self.stress(0.36 * math.sqrt(self.fc))}, 5 × {self.stress(steel)} × "
            f"{ratio:.3g}) × {self.length(strut.thickness)} × {self.length(zone)}",
            (BURSTING,),
        )

    def bursting(self, strut: StrutState, width: float) -> Provision | None:
        zone = _bursting_zone(strut, width)
        cracking = self._cracking_force(strut.thickness, zone)
        if strut.within_node or strut.force / 2 <= cracking / 2:
            return None
        service = max(strut.force / 2 / MINIMUM_LOAD_FACTOR, cracking)
        words, force, stress = max(
            ("max(Tb.s, Tb.cr) / (b lb fsi)", service, self.factors["service_stress_mpa"]),
            ("C tan α / (b lb φst fsy)", strut.force / 5, self.tie_stress().value),
            key=lambda demand: demand[1] / demand[2],
        )
        return Provision(
            force / (strut.thickness * zone * stress),
            "7.2.4",
            words,
            f"{self.force(force)} / ({self.length(strut.thickness)} × {self.length(zone)} × "
            f"{self.stress(stress)})",
            (BURSTING,),
        )

    def service_steel_stress(self) -> Provision:
        stress = self.factors["service_stress_mpa"]
        return Provision(stress, "12.7", "fsi", self.stress(stress))

    def service_limits(
        self, face: TensionFace, stress: float, estimated: bool = False
    ) -> list[ServiceLimit]:
        widest = Provision(300.0, "8.6.1", "300 mm", self.length(300.0))
        return [self._spacing_limit(face, widest)]

    def minimum_cover(self, diameter: float, main: bool = False) -> Provision:
        """4.10.2 and Table 4.10.3.2, for exposure A1 or, in the weather, A2 at 25 MPa."""
        floor = 30.0 if self.exposed else 20.0
        numbers = f"max({self.length(diameter)}, {self.length(floor)})"
        return Provision(max(diameter, floor), "4.10", f"max(db, {floor:g} mm)", numbers, (COVER,))

    def compression_steel_stress(self) -> Provision:
        # Steel of modulus 200 GPa reaches 500 MPa at the concrete's crushing strain of 0.0025.
        phi, stress = self.factors["phi_concrete"], min(self.fy, 500.0)
        return Provision(phi * stress, "7.2.3", "φst fsy", f"{phi:.3g} × {self.stress(stress)}")

    def leg_radius(self, diameter: float) -> float:
        """13.1.2.5: round a tighter curve, the length of a bar does not count."""
        return 5 * diameter

    def development(self, kind: Development, bond: Bond) -> Provision | None:
        if kind == "head":
            return None
        diameter = bond.diameter
        distance = min(bond.cover, (bond.spacing - diameter) / 2)
        k1, k2 = 1.3 if bond.cast_below > 300 else 1.0, (132 - diameter) / 100
        k3 = clamp(1 - 0.15 * (distance - diameter) / diameter, 0.7, 1.0)
        root = math.sqrt(min(self.fc, 65))
        basic = max(0.5 * k3 / (k2 * root), 0.058) * k1 * self.fy * diameter
        light = 1.3 if self.lightweight < 1 else 1.0
        share = 0.5 if kind == "hook" else bond.use
        return Provision(
            max(share * light * basic, 12 * diameter),
            "13.1.2.6" if kind == "hook" else "13.1.2.2, 13.1.2.4",
            f"{'0.5' if kind == 'hook' else '(σst / fsy)'}{' × 1.3' * (light > 1)} × "
            "max(0.5 k3 / (k2 √f'c), 0.058) k1 fsy db",
            f"max({product(share, light)} × max(0.5 × {k3:.3g} / ({product(k2, root)}), 0.058) × "
            f"{k1:g} × {self.fy:.4g} × {self.length(diameter)}, {self.length(12 * diameter)})",
        )


def _bursting_zone(strut: StrutState, width: float) -> float:
    """lb of 7.2.4: the strut's length less its width."""
    return max(strut.length - width, SHORTEST_ZONE * strut.length)
