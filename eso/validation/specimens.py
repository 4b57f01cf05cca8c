"""Laboratory tests on deep beams and corbels, and the case that stands for each. In N, mm, MPa."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from eso.case.model import Case

# A table of beams gives neither span nor overhang. These shares of the depth keep them from
# governing.
OVERHANG = 0.5
CLEAR_BETWEEN_LOADS = 0.5
# A table of corbels gives no plate: it is the shorter of these shares of d and of a.
PLATE_OF_DEPTH, PLATE_OF_SPAN = 0.25, 1.8
# Nor the column's bars: on each side they are this share of its area, at this strength.
COLUMN_STEEL, COLUMN_FY = 0.02, 420.0


@dataclass(frozen=True, kw_only=True)
class Specimen(ABC):
    """One test."""

    line: int  # in the file
    series: str
    name: str
    h: float
    d: float
    b: float
    a: float  # shear span
    fc: float
    rho: float
    fy: float
    rho_v: float
    fyv: float
    rho_h: float
    fyh: float
    shear: float  # at failure

    def case(self, code: str = "ACI 318-19") -> Case:
        """Under two loads, each that of the test: a load factor is prediction / test."""
        data = {
            "name": f"{self.series} {self.name}".strip(),
            "concrete": {"fc": self.fc},
            "steel": {"fy": self.fy},
            "design": {"code": code},
        }
        if self.rho_v or self.rho_h:
            # [web] has one yield strength. The lower is safe, and leaves both ratios as they are.
            strengths = [f for r, f in ((self.rho_v, self.fyv), (self.rho_h, self.fyh)) if r]
            data["web"] = {"vertical": self.rho_v, "horizontal": self.rho_h, "fy": min(strengths)}
        return Case.model_validate(data | self._tables())

    @abstractmethod
    def _tables(self) -> dict[str, Any]:
        """The geometry, supports, loads and bars."""

    def _main_bar(self, left: float, right: float, level: float) -> dict[str, Any]:
        points = (left, level), (right, level)
        return {"points": points, "area": self.rho * self.b * self.d, "anchored": True}


@dataclass(frozen=True, kw_only=True)
class DeepBeam(Specimen):
    """Simply supported. Its shear span is between the centres of the plates."""

    load_plate: float
    support_plate: float

    def _tables(self) -> dict[str, Any]:
        overhang = self.support_plate / 2 + OVERHANG * self.h
        span = 2 * self.a + self.load_plate + CLEAR_BETWEEN_LOADS * self.h
        length, level = span + 2 * overhang, self.h - self.d
        return {
            "test_load": 2 * self.shear,
            "geometry": {"thickness": self.b, "outline": {"x": (0, length), "y": (0, self.h)}},
            "support": [
                {"at": (x, 0), "plate": self.support_plate, "fix": fix}
                for x, fix in ((overhang, "xy"), (overhang + span, "y"))
            ],
            "load": [
                {"at": (x, self.h), "plate": self.load_plate, "force": (0, -self.shear)}
                for x in (overhang + self.a, overhang + span - self.a)
            ],
            "bar": [self._main_bar(level, length - level, level)],
        }


@dataclass(frozen=True, kw_only=True)
class Corbel(Specimen):
    """One of a pair on a column. Its shear span is from the column's face to the load."""

    column: float  # width
    outward_force: float  # at failure

    def _tables(self) -> dict[str, Any]:
        """The column runs h / 2 above and below the corbel, which tapers to h / 2 at its tip."""
        h, face, bar_depth = self.h, self.column / 2, self.h - self.d
        plate = min(PLATE_OF_DEPTH * self.d, PLATE_OF_SPAN * self.a)
        tip, top = face + self.a + plate / 2 + 2 * bar_depth, 1.5 * h
        right = [(face, 0), (face, h / 2), (tip, h), (tip, top), (face, top), (face, 2 * h)]
        outline = right + [(-x, y) for x, y in reversed(right)]
        column_bar = face - min(bar_depth, face / 2)
        return {
            "test_load": 2 * (self.shear**2 + self.outward_force**2) ** 0.5,
            "geometry": {"thickness": self.b, "outline": {"points": outline}},
            "support": [{"from": (-face, 0), "to": (face, 0), "fix": "xy"}],
            "load": [
                {
                    "at": (side * (face + self.a), top),
                    "plate": plate,
                    "force": (side * self.outward_force, -self.shear),
                }
                for side in (-1, 1)
            ],
            "bar": [
                self._main_bar(bar_depth - tip, tip - bar_depth, top - bar_depth),
                *(
                    {
                        "points": ((x, 0), (x, 2 * h)),
                        "area": COLUMN_STEEL * self.b * self.column,
                        "fy": COLUMN_FY,
                        "anchored": True,
                    }
                    for x in (-column_bar, column_bar)
                ),
            ],
        }
