"""ACI 318-05, -11, -14, -19 and -25, and SNI 2847:2013, which mirrors ACI 318M-11.

The SI editions round their constants, so each is chosen by unit system and never converted.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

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
    product,
)
from eso.codes.service import TensionFace, aci_bar_spacing
from eso.units import INCH, KIP

PSI = KIP / 1000 / INCH**2
ONE_WAY_ANGLE = 40.0  # degrees: bars in one direction alone must cross a strut at least so steeply
SPACING_SI = ("380 mm", "300 mm", "280 MPa")
NODE_FACTORS = ("beta_n_ccc", "beta_n_cct", "beta_n_ctt")

_APPENDIX = {
    "angle": "A.2.5",
    "strut": "A.3.1, A.3.2",
    "crossing": "A.3.3.1",
    "compression steel": "A.3.5",
    "tie": "A.4.1",
    "anchorage": "A.4.3",
    "node": "A.5.1, A.5.2",
    "shear": "11.7.3",
    "web": "11.7.4",
    "spacing": "11.7.4",
    "flexure": "10.5.1, 10.5.3",
    "straight": "12.2.3",
    "hook": "12.5.2",
    "head": "12.6.2",
    "compression": "12.3.2",
    "cover": "7.7",
    "bar spacing": "10.6.4",
}
_CHAPTER = {
    "angle": "23.2.7",
    "strut": "23.4.1, 23.4.3",
    "crossing": "23.5.3",
    "compression steel": "23.4.1(b), 23.6",
    "tie": "23.7.2",
    "anchorage": "23.8.3",
    "node": "23.9.1, 23.9.2",
    "shear": "9.9.2.1",
    "web": "9.9.3.1",
    "spacing": "9.9.4.3",
    "flexure": "9.9.3.2, 9.6.1",
    "straight": "25.4.2",
    "hook": "25.4.3.1",
    "head": "25.4.4.2",
    "compression": "25.4.9.2",
    "cover": "20.6.1.3",
    "bar spacing": "24.3.2",
}

TRANSVERSE = "ACI: every tie that is not longitudinal has the 420 MPa (60 ksi) of stirrups."
STRAIGHT = (
    "ACI: the constant 1 / 1.1 and ψs of straight bars are unconfirmed, and Ktr is taken as 0."
)
WEB_05 = "ACI 318-05: horizontal web steel is held to the 0.0025 of later editions, not 0.0015."
LIGHTWEIGHT_05 = "ACI 318-05: lightweight concrete is treated as in ACI 318-11."
HIGH_STRENGTH = (
    "ACI up to 318-14: above 40 MPa (6000 psi), βs = 0.75 applies to the whole strength only "
    "if web steel carries half the strut's force across it. Otherwise f'c is taken as 40 MPa."
)
FULL_YIELD = "ACI: heads, and all bars from 318-14 on, are developed for their full yield stress."
CHAPTER_25 = (
    "ACI 318-25: its chapter 25 was not seen. Hooks follow another program, heads follow 318-19, "
    "and the breakout of bar groups (25.4.11) is not checked."
)
FRICTION = (
    "ACI 318-19 and -25: the root of a corbel with av ≤ d is taken as a likely crack, with the "
    "steel for shear friction at μ = 1.4 λ. Other cracks and joints are not checked for it."
)
HOOKS = (
    "ACI: a hook whose side and edge cover are both under 65 mm (2.5 in) is enclosed in stirrups "
    "at 3 bar diameters."
)
HEADS = (
    "ACI: heads take no credit for confining ties. Their limits on spacing, and their formula up "
    "to 318-14, are unconfirmed."
)


class Aci14(Code):
    """ACI 318-14. The other editions are given by how they differ from it."""

    standard: ClassVar[Mapping[str, float]] = {
        "phi": 0.75,
        "beta_s_boundary": 1.0,
        "beta_s_reinforced": 0.75,
        "beta_s_plain": 0.60,
        "beta_s_tension": 0.40,
        "beta_n_ccc": 1.0,
        "beta_n_cct": 0.80,
        "beta_n_ctt": 0.60,
        "confinement": 1.0,
        "least_angle": MINIMUM_ANGLE,
        "web_ratio": 0.0025,
        "crossing_ratio": 0.003,
    }
    safety = ("phi",)
    gravity = {"1.4D": {"dead": 1.4}, "1.2D+1.6L": {"dead": 1.2, "live": 1.6}}
    covers = (40.0, 1.5 * INCH)
    strengths = (17.0, math.inf)
    crossing_power = 1
    # From this edition on, 25.4.10.2 allows no credit for excess steel at an end support.
    credits_excess = False
    support_steel = (1 / 3, 1 / 4, "9.7.3.8, 9.9.4.5, 9.9.4.6")
    clauses: ClassVar[Mapping[str, str]] = _CHAPTER
    angle_clause, anchorage_clause = _CHAPTER["angle"], _CHAPTER["anchorage"]
    link_clause, stirrup_clause, node_bond_clause = "25.4.3.3", "25.7.1.3", "23.8.3(a)"

    def pick(self, si: float, inch_pound: float) -> float:
        return inch_pound if self.inch_pound else si

    @property
    def unit_stress(self) -> float:
        """The unit in which the code's empirical formulas take a stress."""
        return self.pick(1.0, PSI)

    @property
    def elastic_modulus(self) -> float:
        return self.pick(4700, 57000) * math.sqrt(self.fc / self.unit_stress) * self.unit_stress

    @property
    def strongest_steel(self) -> float:
        return self.pick(550, 80_000 * PSI)

    def tie_stress(self, fy: float | None = None) -> Provision:
        (used, unconfirmed), phi = self.yield_stress(fy), self.factors["phi"]
        numbers = f"{phi:.3g} × {self.stress(used)}"
        return Provision(phi * used, self.clauses["tie"], "φ fy", numbers, unconfirmed)

    def transverse_stress(self, fy: float | None = None) -> Provision:
        maximum = self.pick(420, 60_000 * PSI)
        if self.nominal or (fy or self.fy) <= maximum * (1 + 1e-9):
            return self.tie_stress(fy)
        return replace(self.tie_stress(maximum), unconfirmed=(TRANSVERSE,))

    def _concrete(self, clause: str, symbol: str, beta: float, *unconfirmed: str) -> Provision:
        phi = self.factors["phi"]
        numbers = f"{product(phi, 0.85, beta)} × {self.stress(self.fc)}"
        value = phi * 0.85 * beta * self.fc
        return Provision(value, self.clauses[clause], f"φ 0.85 {symbol} f'c", numbers, unconfirmed)

    def node_stress(self, ties: int, web: WebSteel, face: NodeFace = "strut") -> Provision:
        return self._concrete("node", "βn", self.factors[NODE_FACTORS[ties]])

    def strut_stress(self, strut: StrutState, web: WebSteel) -> Provision:
        if self.tension_zone:
            return self._concrete("strut", "βs", self.factors["beta_s_tension"])
        if strut.boundary:
            return self._concrete("strut", "βs", self.factors["beta_s_boundary"])
        if self._is_reinforced(strut, web):
            return self._concrete("strut", "βs", self.factors["beta_s_reinforced"])
        return self._other_strut(strut, web)

    def _other_strut(self, strut: StrutState, web: WebSteel) -> Provision:
        """Concrete too strong for the rule on the steel's ratio is as good as weaker concrete."""
        beta = self.factors["beta_s_plain"] * self.lightweight
        if self._has_crossing_ratio(strut, web):
            beta = max(beta, self.factors["beta_s_reinforced"] * self._ratio_strength / self.fc)
        unconfirmed = (HIGH_STRENGTH,) if self.fc > self._ratio_strength else ()
        return self._concrete("strut", "βs", beta, *unconfirmed)

    @property
    def _ratio_strength(self) -> float:
        """The strongest concrete for which a ratio of steel across a strut is enough."""
        return self.pick(40, 6000 * PSI) * (1 + 1e-9)

    def _crosses_steeply(self, strut: StrutState, web: WebSteel) -> bool:
        across = strut.slope if web.horizontal else 90 - strut.slope
        return bool(web.vertical and web.horizontal) or across >= ONE_WAY_ANGLE

    def _has_crossing_ratio(self, strut: StrutState, web: WebSteel) -> bool:
        minimum = self.factors["crossing_ratio"] * (1 - 1e-9)
        return self._crosses_steeply(strut, web) and web.crossing(strut.slope, 1) >= minimum

    def _is_reinforced(self, strut: StrutState, web: WebSteel) -> bool:
        if not self._crosses_steeply(strut, web):
            return False
        if self.fc <= self._ratio_strength and self._has_crossing_ratio(strut, web):
            return True
        # Spreading at 2 along to 1 across, the strut pulls a quarter of its force at each end.
        area = web.crossing(strut.slope, 2) * strut.thickness * strut.length
        return 0 < strut.force / 2 <= area * self.transverse_stress(web.fy).value

    def web_rule(self, thickness: float, depth: float) -> WebRule:
        ratio, maximum = self.factors["web_ratio"], self.pick(300, 12 * INCH)
        spacing = Provision(
            min(depth / 5, maximum),
            self.clauses["spacing"],
            f"min(d / 5, {self.length(maximum)})",
            f"min({self.length(depth)} / 5, {self.length(maximum)})",
        )
        unconfirmed = (WEB_05,) if self.name == "ACI 318-05" else ()
        minimum = Provision(ratio, self.clauses["web"], f"{ratio:g}", f"{ratio:g}", unconfirmed)
        return WebRule(minimum, spacing)

    def minimum_web(self, thickness: float) -> WebSteel:
        crossing = self.bursting(StrutState(), 0.0)
        ratio = max(self.factors["web_ratio"], crossing.value if crossing else 0.0)
        return WebSteel(ratio, ratio)

    def bursting(self, strut: StrutState, width: float) -> Provision | None:
        ratio = self.factors["crossing_ratio"]
        return Provision(ratio, self.clauses["crossing"], f"{ratio:g}", f"{ratio:g}")

    def shear_limit(self, thickness: float, depth: float) -> Provision:
        phi, constant, fc = self.factors["phi"], self.pick(0.83, 10), self.fc / self.unit_stress
        return Provision(
            phi * constant * math.sqrt(fc) * self.unit_stress * thickness * depth,
            self.clauses["shear"],
            f"φ {constant:g} √f'c bw d",
            f"{product(phi, constant)} × √{fc:.5g} {'psi' if self.inch_pound else 'MPa'} × "
            f"{self.length(thickness)} × {self.length(depth)}",
        )

    def minimum_flexural_steel(self, thickness: float, depth: float) -> Provision:
        root, floor = self.pick(0.25, 3), self.pick(1.4, 200)
        fc = self.fc / self.unit_stress
        fy = min(self.fy, self.strongest_steel) / self.unit_stress
        return Provision(
            max(root * math.sqrt(fc), floor) * thickness * depth / fy,
            self.clauses["flexure"],
            f"max({root:g} √f'c, {floor:g}) bw d / fy",
            f"max({root:g} × √{fc:.5g}, {floor:g}) × {self.length(thickness)} × "
            f"{self.length(depth)} / {fy:.5g}",
        )

    def minimum_cover(self, diameter: float, main: bool = False) -> Provision:
        """That of precast concrete or, in the weather, of concrete that is cast in place."""
        if self.exposed:
            cover = self.pick(40, 1.5 * INCH) if diameter <= 16 else self.pick(50, 2 * INCH)
            words = self.length(cover)
        else:
            cover = min(max(diameter if main else 0.0, 15.0), self.pick(40, 1.5 * INCH))
            words = "db, from 15 to 40 mm" if main else "15 mm"
        return Provision(cover, self.clauses["cover"], words, self.length(cover), (COVER,))

    def service_limits(
        self, face: TensionFace, stress: float, estimated: bool = False
    ) -> list[ServiceLimit]:
        """Without service loads, the code lets fs be 2/3 fy."""
        fs = min(stress, 2 / 3 * self.fy) if estimated else stress
        first, second, reference = ("15 in", "12 in", "40 ksi") if self.inch_pound else SPACING_SI
        ratio = f"{reference} / {self.stress(fs)}"
        limit = Provision(
            max(aci_bar_spacing(fs, face.cover, self.inch_pound), 0.0),
            self.clauses["bar spacing"],
            f"min({first} × {reference} / fs − 2.5 cc, {second} × {reference} / fs)",
            f"min({first} × {ratio} − 2.5 × {self.length(face.cover)}, {second} × {ratio})",
        )
        return [self._spacing_limit(face, limit)]

    def compression_steel_stress(self) -> Provision:
        phi, stress = self.factors["phi"], min(self.fy, self.pick(420, 60_000 * PSI))
        numbers = f"{phi:.3g} × {self.stress(stress)}"
        return Provision(phi * stress, self.clauses["compression steel"], "φ f's", numbers)

    def development(self, kind: Development, bond: Bond) -> Provision | None:
        if kind in ("straight", "bend"):
            return self._straight(bond)
        if kind == "compression":
            return self._in_compression(bond)
        if kind == "hook":
            return self._hooked(bond)
        headable = self.lightweight == 1 and bond.diameter < 37 and bond.cover >= 2 * bond.diameter
        return self._headed(bond) if headable else None

    def _bond_length(
        self,
        kind: str,
        constant: float,
        factors: Mapping[str, float],
        bond: Bond,
        minimum: float,
        power: float = 1.0,
        strongest: float = math.inf,
        unconfirmed: tuple[str, ...] = (),
    ) -> Provision:
        """Every development length is constant × factors × fy db^power / (λ √f'c)."""
        unit, light = self.pick(1.0, INCH), 0.75 if self.lightweight < 1 else 1.0
        fy, diameter = self.fy / self.unit_stress, bond.diameter / unit
        root = min(math.sqrt(min(self.fc / self.unit_stress, strongest)), self.pick(8.3, 100))
        if self.credits_excess and kind != "head":
            factors = {**factors, "(As,req/As)": bond.use}
        else:
            unconfirmed = (FULL_YIELD, *unconfirmed)
        length = constant * math.prod(factors.values()) * fy * diameter**power / (light * root)
        raised = "" if power == 1 else f"^{power:g}"
        if light < 1 and self.name == "ACI 318-05":
            unconfirmed += (LIGHTWEIGHT_05,)
        return Provision(
            max(length * unit, minimum),
            self.clauses[kind],
            " ".join([f"{constant:.3g}", *factors, f"fy db{raised} / (λ √f'c)"]),
            f"max({product(constant, *factors.values())} × {fy:.5g} × {diameter:.4g}{raised} / "
            f"({product(light, root)}) {'in' if self.inch_pound else 'mm'}, "
            f"{self.length(minimum)})",
            unconfirmed,
        )

    def _straight_factors(self, bond: Bond) -> dict[str, float]:
        distance = min(bond.cover + bond.diameter / 2, bond.spacing / 2)
        return {
            "ψt": 1.3 if bond.cast_below > self.pick(300, 12 * INCH) else 1.0,
            "ψs": 0.8 if bond.diameter < 19.5 else 1.0,
            "(db/cb)": 1 / min(distance / bond.diameter, 2.5),
        }

    def _straight(self, bond: Bond) -> Provision:
        constant, minimum = self.pick(1 / 1.1, 3 / 40), self.pick(300, 12 * INCH)
        factors = self._straight_factors(bond)
        return self._bond_length(
            "straight", constant, factors, bond, minimum, unconfirmed=(STRAIGHT,)
        )

    def _in_compression(self, bond: Bond) -> Provision:
        by_steel = self.pick(0.043, 0.0003) * self.fy / self.unit_stress * bond.diameter
        minimum = max(by_steel, self.pick(200, 8 * INCH))
        return self._bond_length("compression", self.pick(0.24, 0.02), {}, bond, minimum)

    def _minimum_device_length(self, bond: Bond) -> float:
        return max(8 * bond.diameter, self.pick(150, 6 * INCH))

    def _hooked(self, bond: Bond) -> Provision:
        minimum, small = self._minimum_device_length(bond), bond.diameter < 37
        factors = {
            "ψc": 0.7 if self.hook_is_well_covered(bond) else 1.0,
            "ψr": 0.8 if small and bond.linked else 1.0,
        }
        return self._bond_length(
            "hook", self.pick(0.24, 0.02), factors, bond, minimum, unconfirmed=(HOOKS,)
        )

    def _headed(self, bond: Bond) -> Provision | None:
        if bond.spacing < 5 * bond.diameter or self.fy > self.pick(420, 60_001 * PSI):
            return None
        minimum, strongest = self._minimum_device_length(bond), self.pick(40, 6000)
        constant = self.pick(0.19, 0.016)
        return self._bond_length("head", constant, {}, bond, minimum, 1.0, strongest, (HEADS,))


class Aci11(Aci14):
    clauses = _APPENDIX
    credits_excess = True
    support_steel = (1 / 3, 1 / 4, "12.11")
    angle_clause, anchorage_clause = _APPENDIX["angle"], _APPENDIX["anchorage"]
    link_clause, stirrup_clause, node_bond_clause = "12.5.4", "12.13.2.1", "A.4.3.3"


class Sni13(Aci11):
    bars = "Indonesian"

    @property
    def inch_pound(self) -> bool:
        return False


class Aci05(Aci11):
    clauses = _APPENDIX | {"shear": "11.8.3", "web": "11.8.4, 11.8.5", "spacing": "11.8.4, 11.8.5"}

    def _headed(self, bond: Bond) -> None:
        """This edition accepts a head only if tests prove it."""


class Aci19(Aci14):
    standard = {
        **{name: value for name, value in Aci14.standard.items() if name != "crossing_ratio"},
        "beta_s_plain": 0.40,
        "confinement": 2.0,
    }
    clauses = _CHAPTER | {"web": "9.9.3.1, 23.5.1", "cover": "20.5.1.3"}
    link_clause, node_bond_clause = "25.4.3.3, 25.4.3.4", ""

    def _other_strut(self, strut: StrutState, web: WebSteel) -> Provision:
        return self._concrete("strut", "βs", self.factors["beta_s_plain"])

    def _is_reinforced(self, strut: StrutState, web: WebSteel) -> bool:
        minimum = self.factors["web_ratio"] * (1 - 1e-9)
        directions = ((web.vertical, 90 - strut.slope), (web.horizontal, strut.slope))
        return min(web.vertical, web.horizontal) >= minimum or any(
            across >= ONE_WAY_ANGLE and ratio * math.sin(math.radians(across)) ** 2 >= minimum
            for ratio, across in directions
        )

    def bursting(self, strut: StrutState, width: float) -> None:
        """The minimum mesh is enough."""

    def shear_friction_steel(self, shear: float, pull: float) -> Provision:
        """Avf + An = (Vu / μ + Nu) / (φ fy), with μ = 1.4 λ, of 22.9.4."""
        stress, friction = self.transverse_stress(), 1.4 * self.lightweight
        return Provision(
            (shear / friction + pull) / stress.value,
            "22.9.4",
            f"(Vu / μ + Nu) / ({stress.formula})",
            f"({self.force(shear)} / {friction:.3g} + {self.force(pull)}) / ({stress.substituted})",
            (FRICTION,),
        )

    def confining_steel(self, diameter: float, bars: int) -> Provision | None:
        """From 550 MPa (80 ksi), Ktr = 40 Atr / (s n) ≥ 0.5 db."""
        if self.fy < self.pick(550, 80_000 * PSI) * (1 - 1e-9):
            return None
        numbers = f"0.5 × {self.length(diameter)} × {bars} / 40"
        return Provision(0.5 * diameter * bars / 40, "9.7.1.4", "0.5 db n / 40", numbers)

    def _straight_factors(self, bond: Bond) -> dict[str, float]:
        fy = self.fy / self.unit_stress * (1 - 1e-9)
        grade = 1.0 if fy <= self.pick(420, 60e3) else 1.15 if fy <= self.pick(550, 80e3) else 1.3
        return super()._straight_factors(bond) | {"ψg": grade}

    def _device_factors(self, bond: Bond, spacing_symbol: str) -> dict[str, float]:
        small, fc = bond.diameter < 37, self.fc / self.unit_stress
        confined = bond.linked or bond.spacing >= 6 * bond.diameter
        return {
            spacing_symbol: 1.0 if small and confined else 1.6,
            "ψo": 1.0 if small and bond.side_cover >= 6 * bond.diameter else 1.25,
            "ψc": min(1.0, fc / self.pick(105, 15_000) + 0.6),
        }

    def _hooked(self, bond: Bond) -> Provision:
        factors, minimum = self._device_factors(bond, "ψr"), self._minimum_device_length(bond)
        constant = 1 / self.pick(23, 55)
        return self._bond_length(
            "hook", constant, factors, bond, minimum, 1.5, unconfirmed=(HOOKS,)
        )

    def _headed(self, bond: Bond) -> Provision | None:
        if bond.spacing < 3 * bond.diameter:
            return None
        factors, minimum = self._device_factors(bond, "ψp"), self._minimum_device_length(bond)
        constant = 1 / self.pick(31, 75)
        return self._bond_length(
            "head", constant, factors, bond, minimum, 1.5, unconfirmed=(HEADS,)
        )


class Aci25(Aci19):
    """Its factors are those of 318-19."""

    anchorage_clause = "23.8.4, 23.8.5"
    spaces_curtains = True
    bend_clause, bend_cover, loop_factor = "ACI 318-25 23.10", 1.5, 1.0

    def web_rule(self, thickness: float, depth: float) -> WebRule:
        """9.9.4.4: a deep beam over 200 mm (8 in) thick has a curtain near each face."""
        rule = super().web_rule(thickness, depth)
        return replace(rule, each_face=thickness > self.pick(200, 8 * INCH))

    def maximum_spacing_across(self) -> Provision:
        return replace(super().maximum_spacing_across(), clause="23.5.2, 23.8.3", unconfirmed=())

    def _hooked(self, bond: Bond) -> Provision:
        diameter = bond.diameter
        size = 1.0 if diameter < 29.5 else 1.15 if diameter < 37 else 1.3 if diameter < 44 else 1.5
        factors = {"ψs": size, "ψcc": 0.7 if self.hook_is_well_covered(bond) else 1.0}
        constant, minimum = 1 / self.pick(4.2, 50), self._minimum_device_length(bond)
        return self._bond_length(
            "hook", constant, factors, bond, minimum, unconfirmed=(HOOKS, CHAPTER_25)
        )

    def _headed(self, bond: Bond) -> Provision | None:
        length = super()._headed(bond)
        return length and replace(length, unconfirmed=(*length.unconfirmed, CHAPTER_25))
