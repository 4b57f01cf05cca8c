"""A code's stresses and development lengths for a member with given steel."""

import math

import numpy as np
import shapely

from eso.case.model import Case
from eso.case.provisions import code_of, cover_of
from eso.case.tables.existing import Bar
from eso.case.tables.member import Steel
from eso.checks.joints import STEEP
from eso.codes.base import Bond, Code, Provision, StrutState, WebSteel
from eso.member.model import Member
from extract.plane import dot, points


def web_steel(case: Case) -> WebSteel:
    if case.web is None:
        return WebSteel()
    return WebSteel(case.web.vertical, case.web.horizontal, case.web.fy)


class Strengths:
    def __init__(self, case: Case, nominal: bool) -> None:
        self.case, self.code, self.web_steel = case, code_of(case, nominal), web_steel(case)
        code, web = self.code, self.web_steel
        self.thickness, self.least_angle = case.geometry.thickness, code.minimum_angle
        self.boundary = code.strut_stress(StrutState(boundary=True), web).value
        self.member = Member(case, code)
        self._across = (1.0, 1j)[self.member.load_axis]
        # The force on a unit of width, of the horizontal and of the vertical web steel.
        level, upright = (
            ratio and ratio * self.thickness * self.steel(web.fy, way).value
            for ratio, way in ((web.horizontal, 1.0), (web.vertical, 1j))
        )
        self.web = (level, upright)

    def steel(self, fy: float | None, way: complex) -> Provision:
        """The stress of bars that run that way. A code may hold stirrups to less than chords."""
        code = self.code_for(fy) if fy else self.code
        transverse = abs(dot(way, self._across)) >= STEEP
        return code.transverse_stress() if transverse else code.tie_stress()

    def code_for(self, fy: float) -> Code:
        """The code as it applies to bars of that yield strength."""
        return code_of(self.case.model_copy(update={"steel": Steel(fy=fy)}), self.code.nominal)

    def in_proportion(self, other: "Strengths") -> bool:
        """Whether one safety factor turns these into the others, so that one truss suits both."""
        steels = {bar.fy for bar in self.case.bars} | (
            {self.web_steel.fy} if self.case.web else set()
        )
        ratios = [
            self.steel(fy, way).value / (other.steel(fy, way).value or 1.0)
            for fy in steels
            for way in (1.0, 1j)
        ]
        anchored = all(bar.anchored for bar in self.case.bars)
        return anchored and bool(np.allclose(ratios, self.boundary / other.boundary))

    def development(self, bar: Bar, diameter: float, fy: float) -> float:
        """Of a straight bar, at the place of the `[[bar]]`'s longest stretch."""
        case, corners = self.case, points(bar.points)
        longest = np.abs(np.diff(corners)).argmax()
        start, end = corners[longest : longest + 2]
        middle, side_cover = (start + end) / 2, cover_of(case)
        cover = (
            case.region.boundary.distance(shapely.Point(middle.real, middle.imag)) - diameter / 2
        )
        gaps = round(bar.area / (math.pi * diameter**2 / 4)) - 1
        thickness = float(self.member.thickness_at(np.array([middle.real, middle.imag])))
        across = thickness - 2 * side_cover - diameter
        level = abs((end - start).real) > abs((end - start).imag)
        bond = Bond(
            diameter=diameter,
            cover=max(min(cover, side_cover), 0.0),
            side_cover=side_cover,
            spacing=max(across / gaps, 2 * diameter) if gaps > 0 else math.inf,
            cast_below=max(start.imag, end.imag) - case.region.bounds[1] if level else 0.0,
        )
        length = self.code_for(fy).development("straight", bond)
        assert length is not None
        return length.value
