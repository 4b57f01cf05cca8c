"""The concrete and the steel that are analysed: the case's own, or the cage of its design."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.case.issues import refusal
from eso.case.model import Case
from eso.codes.service import STEEL_MODULUS
from eso.member.model import Member
from eso.reinforcement.model import Bar
from eso.reinforcement.shapes import with_arcs
from eso.simulation.model import Floats
from fem.nonlinear import material

# mm. The largest bar in ordinary use, for the bond of a group whose diameter is not given.
LARGEST_BAR = 36.0
# Tensile over yield strength: the middle of class C of EN 1992-1-1, and the minimum of ASTM A706.
HARDENING = 1.25
# Share of its strength that a bar has at an end of each kind; any other has all of it. A hook saves
# 30 % of the length (EN 1992-1-1, 8.4.4), and its leg, where it is drawn, bonds as well.
END_SHARES = {"straight": 0.0, "lap": 0.0, "hook": 0.3, "bend": 0.3}


@dataclass(frozen=True)
class SteelLine:
    """Bars side by side on one line of the elevation."""

    number: int  # position among the case's bars, or in the cage
    points: Floats
    area: float  # of them all
    diameter: float  # of one
    fy: float
    ends: tuple[float, float]  # share of its strength that the anchorage at each end gives
    is_main: bool = True  # not a stirrup, nor part of the mesh

    @property
    def count(self) -> int:
        return max(round(self.area / (math.pi * self.diameter**2 / 4)), 1)


@dataclass(frozen=True)
class Reinforcement:
    lines: tuple[SteelLine, ...]
    web_ratios: tuple[float, float]  # smeared, along x and along y
    web_fy: float
    modulus: float
    hardening: float  # tensile over yield strength

    def stronger(self, factor: float) -> "Reinforcement":
        lines = tuple(replace(line, fy=factor * line.fy) for line in self.lines)
        return replace(self, lines=lines, web_fy=factor * self.web_fy)


def concrete_of(case: Case) -> material.ConcreteLaw:
    options, fc, lightweight = case.simulate, case.concrete.fc, case.concrete.lightweight_factor
    assert fc is not None
    fracture_energy = options.fracture_energy or lightweight * material.fracture_energy(fc)
    return material.ConcreteLaw(
        E=case.elastic_modulus,
        poisson=case.concrete.poisson,
        fc=fc,
        ft=options.tensile_strength or lightweight * material.tensile_strength(fc),
        fracture_energy=fracture_energy,
        crushing_energy=options.crushing_energy or material.crushing_energy(fracture_energy),
        aggregate_size=material.aggregate_size(fc, lightweight < 1),
    )


def reinforcement_of(member: Member, cage: Sequence[Bar] = ()) -> Reinforcement:
    """A cage holds every bar, so it stands in place of the case's `[[bar]]` and `[web]`."""
    case = member.case
    web = None if cage else case.web
    ratios = (web.horizontal, web.vertical) if web else (0.0, 0.0)
    return Reinforcement(
        lines=tuple(_cage_lines(member, cage) if cage else _given_lines(case)),
        web_ratios=ratios,
        web_fy=_yield_strength(case, web.fy, "web") if web and any(ratios) else 0.0,
        modulus=case.steel.E if case.steel else STEEL_MODULUS,
        hardening=case.simulate.steel_hardening or HARDENING,
    )


def _yield_strength(case: Case, own: float | None, table: str) -> float:
    if own is not None:
        return own
    if case.steel is None:
        raise refusal(case, (table,), "The yield strength is missing. Give fy here or in [steel].")
    return case.steel.fy


def _given_lines(case: Case) -> Iterator[SteelLine]:
    for number, bar in enumerate(case.bars):
        yield SteelLine(
            number=number,
            points=np.array(bar.points, float),
            area=bar.area,
            diameter=bar.diameter or min(math.sqrt(4 * bar.area / math.pi), LARGEST_BAR),
            fy=_yield_strength(case, bar.fy, "bar"),
            ends=(float(bar.anchored), float(bar.anchored)),
        )


def _cage_lines(member: Member, cage: Sequence[Bar]) -> Iterator[SteelLine]:
    for number, bar in enumerate(cage):
        if bar.role == "cross":
            continue
        first, last = (END_SHARES.get(end.kind, 1.0) for end in bar.ends)
        points = with_arcs(bar.points, bar.radii, bar.diameter)
        yield SteelLine(
            number=number,
            points=_within(member, points),
            area=bar.count * bar.area,
            diameter=bar.diameter,
            fy=_cage_fy(member.case, bar),
            ends=(first, last),
            is_main=bar.role == "main",
        )


def _cage_fy(case: Case, bar: Bar) -> float:
    """A bar that the case gave keeps the strength of the `[[bar]]` that it lies on."""
    if not bar.given:
        return _yield_strength(case, None, "steel")
    line = shapely.LineString(bar.points)
    own = min(
        case.bars, key=lambda given: line.hausdorff_distance(shapely.LineString(given.points))
    )
    return _yield_strength(case, own.fy, "bar")


def _within(member: Member, points: Floats) -> Floats:
    """The line without the ends by which a starter bar runs on out of the concrete."""
    line = shapely.LineString(points)
    if member.inside.covers(line):
        return points
    inside = shapely.get_coordinates(line.intersection(member.region))
    stations = shapely.line_locate_point(line, shapely.points(inside))
    return inside[np.argsort(stations, kind="stable")]
