"""Seeded, plausible members, as the contents of case files in SI units.

Loads are scaled so that the largest shear stress is 0.15 to 0.55 √fc MPa on the effective depth of
the net section, and plates so that they bear at about a quarter of fc.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

Table = dict[str, Any]

SHEAR_STRESS = (0.15, 0.55)  # √fc MPa
EFFECTIVE_DEPTH = 0.85
MOST_COMBINATIONS = 12
CODES = ("ACI 318-19", "ACI 318-19", "ACI 318-25", "EN 1992-1-1", "AASHTO LRFD", "AS 3600")


@dataclass
class Member:
    rng: np.random.Generator
    depth: float
    thickness: float
    fc: float
    outline: list[list[float]] = field(default_factory=list)
    openings: list[Table] = field(default_factory=list)
    supports: list[Table] = field(default_factory=list)
    loads: list[Table] = field(default_factory=list)

    def between(self, low: float, high: float) -> float:
        return float(self.rng.uniform(low, high))

    def length(self, low: float, high: float) -> float:
        """In depths, to the nearest 10 mm."""
        return round(self.between(low, high) * self.depth, -1)

    def chance(self, share: float) -> bool:
        return bool(self.rng.random() < share)

    def shear(self, net_depth: float = 1.0) -> float:
        """In kN."""
        area = self.thickness * EFFECTIVE_DEPTH * self.depth * net_depth
        return round(self.between(*SHEAR_STRESS) * self.fc**0.5 * area / 1e3)

    def plate(self, force: float) -> float:
        return max(150.0, round(abs(force) * 1e3 / (0.25 * self.fc * self.thickness), -1))

    def support(self, x: float, y: float, force: float) -> None:
        fix = "y" if self.supports else "xy"
        self.supports.append({"at": [x, y], "plate": self.plate(force), "fix": fix})

    def load(self, x: float, y: float, force: float, slant: float = 0.0) -> None:
        force_xy = [round(slant * force, 1), -round(force, 1)]
        self.loads.append({"at": [x, y], "plate": self.plate(force), "force": force_xy})

    def line_load(self, start: list[float], end: list[float], force: float) -> None:
        intensity = round(1e3 * force / float(np.hypot(*np.subtract(end, start))), 1)
        self.loads.append({"from": start, "to": end, "intensity": [0.0, -intensity]})

    def box(self, length: float) -> None:
        self.outline = [[0, 0], [length, 0], [length, self.depth], [0, self.depth]]

    def simply_support(self, length: float, force: float, y: float = 0.0) -> None:
        end = self.plate(force) / 2 + self.length(0.03, 0.1)
        self.support(end, y, force)
        self.support(length - end, y, force)

    def top_loads(self, first: float, last: float, force: float, slant: float = 0.0) -> None:
        """One to three plates, spread between the two places."""
        count = int(self.rng.integers(1, 4))
        for i in range(count):
            x = first + (last - first) * (i + self.between(0.3, 0.7)) / count
            self.load(round(x, -1), self.depth, force / count, slant)

    def pierce(self, count: int) -> None:
        """Openings of three shapes, each a fifth of the depth from any face or other opening."""
        concrete = shapely.Polygon(self.outline)
        left, bottom, right, top = concrete.bounds
        for _ in range(40):
            x, y = round(self.between(left, right), -1), round(self.between(bottom, top), -1)
            a, b = self.length(0.08, 0.22), self.length(0.07, 0.16)
            turn = (
                self.between(0, 6.3)
                + np.arange(sides := self.rng.integers(3, 7)) * 2 * np.pi / sides
            )
            corners = np.column_stack([x + a * np.cos(turn), y + b * np.sin(turn)]).round()
            opening, shape = (
                (
                    {"x": [x - a, x + a], "y": [y - b, y + b]},
                    shapely.box(x - a, y - b, x + a, y + b),
                ),
                ({"centre": [x, y], "diameter": 2 * b}, shapely.Point(x, y).buffer(b)),
                ({"points": corners.tolist()}, shapely.Polygon(corners)),
            )[self.rng.integers(3)]
            if len(self.openings) < count and concrete.covers(shape.buffer(0.2 * self.depth)):
                self.openings.append(opening)
                concrete = concrete.difference(shape)


def _wall_with_openings(m: Member) -> None:
    length, shear = m.length(1.3, 3.2), m.shear(0.7)
    m.box(length)
    m.simply_support(length, 1.3 * shear)
    m.top_loads(0.1 * length, 0.9 * length, 1.7 * shear)
    m.pierce(int(m.rng.integers(1, 4)))


def _inclined_loads(m: Member) -> None:
    length, shear = m.length(1.5, 3.0), m.shear(0.8)
    m.box(length)
    m.simply_support(length, 1.3 * shear)
    m.top_loads(0.2 * length, 0.8 * length, 1.6 * shear, m.between(-0.3, 0.3))
    m.pierce(int(m.rng.integers(2)))


def _line_load(m: Member) -> None:
    length, shear = m.length(1.3, 4.0), m.shear(0.8)
    m.box(length)
    m.simply_support(length, 1.2 * shear)
    m.line_load([0, m.depth], [length, m.depth], 1.5 * shear)
    if m.chance(0.4):
        m.load(round(m.between(0.3, 0.7) * length, -1), m.depth, 0.6 * shear)
    m.pierce(int(m.rng.integers(3)))


def _hung_load(m: Member) -> None:
    length, shear = m.length(1.5, 3.0), m.shear(0.6)
    m.box(length)
    m.simply_support(length, 1.3 * shear)
    if m.chance(0.5):
        m.load(round(m.between(0.35, 0.65) * length, -1), 0, shear)
    else:
        m.line_load([round(0.25 * length, -1), 0], [round(0.75 * length, -1), 0], shear)
    if m.chance(0.5):
        m.top_loads(0.2 * length, 0.8 * length, 0.8 * shear)
    m.pierce(int(m.rng.integers(2)))


def _overhang(m: Member) -> None:
    span, overhang, shear = m.length(1.6, 2.8), m.length(0.6, 1.1), m.shear(0.8)
    length, end = span + overhang, m.plate(shear) / 2 + 50
    m.box(length)
    if m.chance(0.5):
        m.outline[1:2] = [[span + m.plate(2 * shear), 0], [length, m.length(0.3, 0.5)]]
    m.support(end, 0, shear)
    m.support(span, 0, 1.8 * shear)
    m.top_loads(0.2 * span, 0.75 * span, 1.7 * shear)
    m.load(length - end, m.depth, 0.45 * shear)
    m.pierce(int(m.rng.integers(2)))


def _continuous(m: Member) -> None:
    spans = [m.length(1.4, 2.4) for _ in range(2 + m.chance(0.3))]
    shear = m.shear(0.8)
    end = m.plate(shear) / 2 + 50
    places = (end + np.cumsum([0, *spans])).tolist()
    m.box(length := places[-1] + end)
    for x in places:
        m.support(x, 0, shear if x in (places[0], places[-1]) else 2.2 * shear)
    if m.chance(0.5):
        m.line_load([0, m.depth], [length, m.depth], 1.7 * shear * len(spans))
    else:
        for x, span in zip(places, spans, strict=False):
            m.load(round(x + m.between(0.35, 0.65) * span, -1), m.depth, 1.6 * shear)
    m.pierce(int(m.rng.integers(3)))


def _dapped(m: Member) -> None:
    length, nib, dap, shear = (
        m.length(2.8, 4.5),
        m.length(0.35, 0.5),
        m.length(0.3, 0.5),
        m.shear(0.45),
    )
    nib = max(nib, m.plate(shear) + 150)
    m.outline = [[0, dap], [nib, dap], [nib, 0], [length, 0], [length, m.depth], [0, m.depth]]
    m.support(nib / 2, dap, shear)
    if both := m.chance(0.5):
        m.outline[3:4] = [[length - nib, 0], [length - nib, dap], [length, dap]]
    m.support(length - nib / 2, dap if both else 0, shear)
    m.top_loads(0.2 * length, 0.8 * length, 1.7 * shear)


def _sloping(m: Member) -> None:
    length, low, shear = m.length(2.0, 3.5), m.length(0.5, 0.75), m.shear(0.55)
    first, last = (round(length * m.between(*shares), -1) for shares in ((0.25, 0.4), (0.6, 0.75)))
    m.outline = [[0, 0], [length, 0], [length, low], [last, m.depth], [first, m.depth], [0, low]]
    m.simply_support(length, 1.2 * shear)
    m.load(round((first + last) / 2, -1), m.depth, 1.3 * shear)
    if m.chance(0.5):
        m.line_load([0, low], [first, m.depth], 0.5 * shear)
    m.pierce(int(m.rng.integers(2)))


def _cantilever(m: Member) -> None:
    length, tip, shear = m.length(0.8, 2.0), m.length(0.0, 0.45), m.shear(0.55)
    m.outline = [[0, 0], [length, tip], [length, m.depth], [0, m.depth]]
    m.supports.append({"from": [0, 0], "to": [0, m.depth], "fix": "xy"})
    if m.chance(0.3):
        m.line_load([0, m.depth], [length, m.depth], shear)
    else:
        m.load(
            length - m.plate(shear) / 2 - m.length(0.08, 0.15), m.depth, shear, m.between(0, 0.2)
        )
    m.pierce(int(m.rng.integers(2)))


def _corbel(m: Member) -> None:
    m.depth = m.length(0.3, 0.4) + 250
    half, reach, shear = m.length(0.35, 0.5), m.length(0.65, 0.95), m.shear(0.9)
    foot, tip = m.length(0.8, 1.3), m.length(0.3, 0.5)
    seat, top = foot + m.depth, foot + m.depth + m.length(0.5, 0.9)
    right = [
        [half, 0],
        [half, foot],
        [half + reach, foot + tip],
        [half + reach, seat],
        [half, seat],
        [half, top],
    ]
    both = m.chance(0.5)
    m.outline = right + [[-x, y] for x, y in (right if both else [right[0], right[-1]])[::-1]]
    m.supports.append({"from": [-half, 0], "to": [half, 0], "fix": "xy"})
    for side in (1, -1)[: 1 + both]:
        m.load(side * (half + round(0.55 * reach)), seat, shear * (1 if both else 0.6), 0.2 * side)
    if m.chance(0.6):
        m.load(0, top, 1.5 * shear)


def _shear_wall(m: Member) -> None:
    height, shear = m.length(0.9, 2.2), m.shear(0.4)
    m.outline = [[0, 0], [m.depth, 0], [m.depth, height], [0, height]]
    m.supports.append({"from": [0, 0], "to": [m.depth, 0], "fix": "xy"})
    at = [0, height - m.plate(shear) / 2 - m.length(0.08, 0.15)]
    m.loads.append({"at": at, "plate": m.plate(shear), "force": [shear, 0.0]})
    if m.chance(0.6):
        m.line_load([0, height], [m.depth, height], 2 * shear)
    m.pierce(int(m.rng.integers(2)))


def _bent_cap(m: Member) -> None:
    m.depth = m.length(0.2, 0.25) + 700
    m.thickness = round(m.depth * m.between(0.7, 1.0), -1)
    span, overhang, shear = m.length(3.0, 5.0), m.length(0.9, 1.4), m.shear()
    spans = int(m.rng.integers(1, 4))
    m.box(length := 2 * overhang + spans * span)
    for column in range(spans + 1):
        m.support(overhang + column * span, 0, shear)
        m.supports[-1]["plate"] = round(0.7 * m.thickness, -1)
    each = int(m.rng.integers(2, 4))
    places = [overhang + (girder + 0.5) * span / each for girder in range(each * spans)]
    for x in (m.length(0.4, 0.5), *places, length - m.length(0.4, 0.5)):
        force = shear / max(0.62 * each, 1.3) * m.between(0.8, 1.0)
        m.load(round(x + m.length(-0.1, 0.1), -1), m.depth, force)
        m.loads[-1]["plate"] = max(m.loads[-1]["plate"], 400)


def _frame(m: Member) -> None:
    """A portal with fixed feet, or its knee. The joints, not the shear, limit the loads."""
    m.depth = m.length(0.25, 0.4) + 400
    m.thickness = max(m.thickness, round(0.6 * m.depth, -1))
    column, height, shear = m.length(0.85, 1.1), m.length(2.0, 3.5), m.shear(0.5)
    top = height + m.depth
    m.supports.append({"from": [0, 0], "to": [column, 0], "fix": "xy"})
    if m.chance(0.6):
        length = m.length(5.0, 7.5)
        right = [[length - column, height], [length - column, 0], [length, 0], [length, top]]
        m.supports.append({"from": [length - column, 0], "to": [length, 0], "fix": "xy"})
        count = int(m.rng.integers(1, 4))
        for i in range(count):
            x = column + (length - 2 * column) * (i + m.between(0.3, 0.7)) / count
            m.load(round(x, -1), top, 1.7 * shear / count)
    else:
        length = column + m.length(1.2, 2.0)
        right = [[length, height], [length, top]]
        m.load(length - m.length(0.3, 0.4), top, 0.9 * shear)
    m.outline = [[0, 0], [column, 0], [column, height], *right, [0, top]]


def _storeys(m: Member) -> None:
    """A wall with an opening in each storey: a transfer wall on bearings, or a shear wall."""
    storeys, storey = int(m.rng.integers(2, 4)), 3000.0
    m.depth = width = round(m.between(4500, 8000), -2)
    top = storeys * storey + 600
    m.outline = [[0, 0], [width, 0], [width, top], [0, top]]
    for floor in range(storeys):
        wide, sill = round(m.between(900, 1500), -1), 900 + floor * storey
        left = round(m.between(1000, width - 1000 - wide), -1)
        m.openings.append({"x": [left, left + wide], "y": [sill, sill + m.length(0.2, 0.25)]})
    shear = m.shear(0.3)
    if m.chance(0.5):
        m.simply_support(width, 1.2 * shear)
        for floor in range(1, storeys):
            level = floor * storey + 300 + max(m.openings[floor - 1]["y"][1] - floor * storey, 0)
            m.line_load([0, level], [width, level], 2 * shear / storeys)
            m.loads[-1]["inside"] = True
        m.line_load([0, top], [width, top], 2 * shear / storeys)
        return
    m.supports.append({"from": [0, 0], "to": [width, 0], "fix": "xy"})
    m.line_load([0, top], [width, top], 2 * shear)
    for floor in range(1, storeys + 1):
        force = round(shear * floor / sum(range(storeys + 1)), 1)
        at = [0, floor * storey + 200]
        m.loads.append({"at": at, "plate": min(m.plate(force), 600), "force": [force, 0.0]})


KINDS: tuple[Callable[[Member], None], ...] = (
    _wall_with_openings,
    _inclined_loads,
    _line_load,
    _hung_load,
    _overhang,
    _continuous,
    _dapped,
    _sloping,
    _cantilever,
    _corbel,
    _shear_wall,
    _bent_cap,
    _frame,
    _storeys,
    _wall_with_openings,
)


def _combinations(m: Member, weighs: bool) -> Table:
    """With several loads, the last one may come and go, or each may vary on its own."""
    for load in m.loads:
        load["case"] = "dead"
    if len(m.loads) == 1:
        return {"D": {"dead": 1.0}}
    if m.chance(0.6):
        for number, load in enumerate(m.loads):
            load["case"] = f"L{number + 1}"
        names = [load["case"] for load in m.loads]
        rows = m.rng.choice([0.6, 0.8, 1.0], (m.rng.integers(3, MOST_COMBINATIONS + 1), len(names)))
        rows[0], weight = 1.0, {"dead": 1.0} if weighs else {}
        return {
            f"C{k + 1}": weight | dict(zip(names, row.tolist(), strict=True))
            for k, row in enumerate(rows)
        }
    m.loads[-1]["case"] = "live"
    return {"D+L": {"dead": 0.9, "live": 1.0}, "D": {"dead": 1.0}}


def member(seed: int) -> Table:
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    depth = round(float(rng.uniform(900, 3200)), -2)
    thickness = float(rng.choice([200, 250, 300, 400]))
    m = Member(rng, depth, thickness, float(rng.choice([25, 30, 35, 40, 50])))
    kind(m)
    weighs = m.chance(0.35)
    case: Table = {
        "name": f"{kind.__name__.strip('_').replace('_', ' ')} {seed}",
        "geometry": {
            "thickness": m.thickness,
            "outline": {"points": m.outline},
            "openings": m.openings,
        },
        "concrete": {"fc": m.fc, **({"unit_weight": 25.0} if weighs else {})},
        "steel": {"fy": float(rng.choice([420, 500]))},
        "support": m.supports,
        "load": m.loads,
        "design": {"code": CODES[rng.integers(len(CODES))]},
    }
    if m.chance(0.4):
        case["combinations"] = _combinations(m, weighs)
    return case
