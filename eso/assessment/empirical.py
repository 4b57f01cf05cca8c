"""Kong & Sharp's and Ray's formulas, applied to a simply supported deep beam as a cross-check."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from eso.assessment import formulas
from eso.assessment.model import Estimate
from eso.case.model import Case
from eso.member.model import Member
from extract.truss import Floats

if TYPE_CHECKING:
    from eso.design.model import Design

MAIN_ZONE = 0.2  # share of the depth, from the soffit, in which level bars are main bars
LEVEL = math.radians(20)  # a bar this near to an axis counts as horizontal or vertical
PLAIN_BELOW = 300.0  # MPa: weaker steel is taken to be plain round bar
# Clear shear span over depth in the tests behind Kong & Sharp's formula.
KONG_SOLID_RANGE, KONG_OPENING_RANGE = (0.23, 0.7), (0.2, 0.4)
RAY_LONGEST_SPAN = 1.0  # shear span over depth, beyond which a web no longer simply splits
DEEP = 4.0  # span over depth, beyond which a beam is deep only near a load
NEAR = 2.0  # shear span over depth, up to which a load is near a support


@dataclass(frozen=True)
class Crossing:
    """Steel that crosses a crack."""

    area: float
    fy: float
    height: float  # above the soffit
    slope: float  # radians from the horizontal, from 0 to pi / 2
    angle: float  # radians from the crack
    main: bool


@dataclass(frozen=True)
class ShearSpan:
    """From a support to the nearest load. Its own x runs that way, and y up from the soffit."""

    case: Case
    origin: Floats
    sense: float  # 1 for the left span, -1 for the right
    length: float
    depth: float
    support_plate: float
    load_plate: float
    shear: float
    warnings: tuple[str, ...]

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) * [self.sense, 1.0]

    @property
    def line(self) -> shapely.LineString:
        return shapely.LineString([(0, 0), (self.length, self.depth)])

    @property
    def path(self) -> shapely.Polygon:
        """The concrete between the two plates."""
        foot, head, x, y = self.support_plate / 2, self.load_plate / 2, self.length, self.depth
        return shapely.Polygon([(-foot, 0), (foot, 0), (x + head, y), (x - head, y)])

    @property
    def openings(self) -> list[shapely.Polygon]:
        shapes = (shapely.transform(s.polygon, self.local) for s in self.case.geometry.openings)
        return [s for s in shapes if s.bounds[0] < self.length and s.bounds[2] > 0]

    def crossings(self, start: tuple[float, float], end: tuple[float, float]) -> Iterator[Crossing]:
        case, crack = self.case, shapely.LineString([start, end])
        run, rise = abs(end[0] - start[0]), abs(end[1] - start[1])
        tilt = math.atan2(end[1] - start[1], end[0] - start[0])
        default = case.steel.fy if case.steel else 0.0
        for bar in case.bars:
            points = self.local(np.array(bar.points))
            for a, b in zip(points[:-1], points[1:], strict=True):
                met = crack.intersection(shapely.LineString([a, b]))
                if met.geom_type == "Point" and not met.is_empty:
                    way = math.atan2(*(b - a)[::-1])
                    slope = math.asin(abs(math.sin(way)))
                    main = slope <= LEVEL and met.y <= MAIN_ZONE * self.depth
                    yield Crossing(bar.area, bar.fy or default, met.y, slope, way - tilt, main)
                    break
        if case.web:
            height, thickness = (start[1] + end[1]) / 2, case.geometry.thickness
            for area, way in (
                (case.web.horizontal * rise, 0),
                (case.web.vertical * run, math.pi / 2),
            ):
                yield Crossing(
                    area * thickness, case.web.fy or default, height, way, way - tilt, False
                )

    def estimate(
        self, name: str, formula: str, terms: list[float], warnings: list[str]
    ) -> Estimate:
        start = float(self.origin[0])
        return Estimate(
            name=name,
            shear=float(sum(terms)),
            load_factor=float(sum(terms) / self.shear),
            span=(start, start + self.sense * self.length),
            formula=formula,
            terms=tuple(
                zip(("concrete", "main steel", "web steel"), map(float, terms), strict=True)
            ),
            warnings=(*self.warnings, *warnings),
        )


def estimates(case: Case, design: Design | None = None) -> tuple[Estimate, ...]:
    """Both formulas, with the design's steel or else the case's own.

    There are none unless the member is a rectangular, simply supported deep beam loaded on top.
    """
    spans = shear_spans(case)
    if not spans or case.concrete.fc is None:
        return ()
    if design is not None:
        from eso.design.existing import with_steel

        reinforced = with_steel(case, design)
        spans = [replace(span, case=reinforced) for span in spans]
    return tuple(
        min(map(formula, spans), key=lambda estimate: round(estimate.load_factor, 9))
        for formula in (_kong_sharp, _ray)
    )


def shear_spans(case: Case) -> list[ShearSpan]:
    member, outline = Member(case), case.geometry.outline.polygon
    _, bottom, _, top = outline.bounds
    depth = top - bottom
    plates = sorted(
        (tuple(s.centre), s.length) for s in member.supports if s.is_plate and "y" in s.fix
    )
    loads = [load for load in member.loads if member.factored[load.index].any()]
    if not (len(case.supports) == len(plates) == 2 and loads and _is_rectangle(outline)):
        return []
    if len(member.zones) > 1 or member.moments.any():
        return []
    (left, _), (right, _) = plates
    contacts = np.array([load.ends for load in loads])
    forces = member.factored[[load.index for load in loads]]
    heights = np.array([left[1] - bottom, right[1] - bottom, *(contacts[..., 1].ravel() - top)])
    if np.abs(heights).max() > 1e-6 * depth or forces[..., 1].max() > 0:
        return []

    span = right[0] - left[0]
    places = np.append(contacts[..., 0].mean(1), member.centroid[0])
    weights = np.vstack([-forces[..., 1], member.self_weight])
    points = [
        (q.centre[0], q.length) for q in loads if q.is_plate and left[0] < q.centre[0] < right[0]
    ]
    warnings = []
    if not all(load.is_plate for load in loads):
        points += [(left[0] + span / 4, 0.0), (right[0] - span / 4, 0.0)]
        warnings.append("It is for point loads. The line load is taken at the quarter points.")
    elif len(set(points)) > 2:
        warnings.append(
            "It is for one or two loads. Only the spans next to the supports are rated."
        )
    if forces[..., 0].any():
        warnings.append("It takes no account of the horizontal loads.")

    spans = []
    for (at, plate), other, sense in ((plates[0], right, 1.0), (plates[1], left, -1.0)):
        shear = float((sense * (other[0] - places) / span @ weights).max())
        length, load_plate = min(((abs(x - at[0]), p) for x, p in points), default=(0.0, 0.0))
        if shear > 0 and length > 0 and (span <= DEEP * depth or length <= NEAR * depth):
            sizes = (length, depth, plate, load_plate, shear)
            spans.append(ShearSpan(case, np.array(at), sense, *sizes, tuple(warnings)))
    return spans


def _is_rectangle(shape: shapely.Polygon) -> bool:
    return bool(shape.area >= (1 - 1e-6) * shape.envelope.area)


def _about_openings(openings: list[shapely.Polygon]) -> list[str]:
    warnings = []
    if len(openings) > 1:
        warnings.append("It is for one opening in a shear span. The worst is taken alone.")
    if not all(map(_is_rectangle, openings)):
        warnings.append("It is for rectangular openings. The enclosing rectangle is used.")
    return warnings


def _kong_sharp(span: ShearSpan) -> Estimate:
    cutting = [o for o in span.openings if span.path.intersection(o).area > 0]
    foot = span.support_plate / 2
    clear = max(span.length - foot - span.load_plate / 2, 0.0)
    head = (span.length + span.load_plate / 2, span.depth)
    cracks = [
        [((foot, 0.0), (max(x1, foot), y0)), ((x0, y1), head)]
        for x0, y0, x1, y1 in shapely.bounds(cutting).reshape(-1, 4)
    ]
    cracks = cracks or [[((foot, 0.0), (foot + clear, span.depth))]]
    terms = min((_kong_sharp_terms(span, crack) for crack in cracks), key=sum)

    warnings = _about_openings(cutting)
    minimum, maximum = KONG_OPENING_RANGE if cutting else KONG_SOLID_RANGE
    if not minimum - 1e-9 <= clear / span.depth <= maximum + 1e-9:
        warnings.append(
            f"The clear shear span is {clear / span.depth:.2f} times the depth, outside the "
            f"range of {minimum} to {maximum} that was tested."
        )
    if any(o.bounds[2] - foot > 2 * o.bounds[1] for o in cutting):
        warnings.append("The opening is low and wide, where the formula falls far below tests.")
    if len(cutting) < len(span.openings):
        warnings.append("It ignores an opening that is clear of the path from plate to plate.")
    return span.estimate("Kong & Sharp", formulas.KONG_SHARP, terms, warnings)


def _kong_sharp_terms(span: ShearSpan, cracks: list) -> list[float]:
    """`cracks` holds the ends of one crack, or of the cracks below and above an opening."""
    case = span.case
    light = case.concrete.lightweight_factor < 1
    (foot, _), (x, rise) = cracks[0]
    concrete = formulas.kong_sharp_concrete(
        formulas.C1_LIGHTWEIGHT if light else formulas.C1_NORMAL,
        formulas.splitting_strength(case.concrete.fc or 0.0, light),
        case.geometry.thickness,
        x - foot,
        rise,
    )
    main = web = 0.0
    for bar in (bar for crack in cracks for bar in span.crossings(*crack)):
        c2 = formulas.C2_PLAIN if bar.fy < PLAIN_BELOW else formulas.C2_DEFORMED
        part = formulas.kong_sharp_bar(c2, bar.area, span.depth - bar.height, span.depth, bar.angle)
        if bar.main:
            main += part
        else:
            web += part * (formulas.BESIDE_OPENING if len(cracks) > 1 else 1.0)
    return [concrete, main, web]


def _ray(span: ShearSpan) -> Estimate:
    case = span.case
    reduction, warnings = min((_ray_opening(span, o) for o in span.openings), default=(1.0, []))
    warnings += _about_openings(span.openings)
    if span.length > RAY_LONGEST_SPAN * span.depth:
        warnings.append(
            f"The shear span is {span.length / span.depth:.2f} times the depth. The formula does "
            f"not fall with the span, and is unsafe beyond about {RAY_LONGEST_SPAN:g}."
        )
    concrete = formulas.ray_concrete(
        case.concrete.fc or 0.0, case.geometry.thickness, span.depth, reduction
    )
    cuts = span.line.intersection(shapely.union_all(span.openings))
    solid = shapely.get_parts(span.line.difference(cuts) if cuts.length else span.line)
    main = web = 0.0
    for bar in (bar for part in solid for bar in span.crossings(part.coords[0], part.coords[-1])):
        if bar.main:
            main += formulas.ray_main_steel(bar.area, bar.fy)
            continue
        kw = formulas.KW_HORIZONTAL if bar.slope <= LEVEL else formulas.KW_INCLINED
        kw = span.length / span.depth if bar.slope >= math.pi / 2 - LEVEL else kw
        web += formulas.ray_web_steel(kw, bar.area, bar.fy)
    return span.estimate("Ray", formulas.RAY, [concrete, main, web], warnings)


def _ray_opening(span: ShearSpan, opening: shapely.Polygon) -> tuple[float, list[str]]:
    """λ1 λ2 λ3, and the limits of the formula that the opening breaks."""
    x0, y0, x1, y1 = opening.bounds
    across, up = (x0 + x1) / 2, (y0 + y1) / 2
    ex, ey = across - span.length / 2, up - span.depth / 2
    most_ex, most_ey = span.length / 4, 0.15 * span.depth
    limits = {
        "is wider than half the shear span": x1 - x0 > span.length / 2,
        "is far from the middle of the shear span": abs(ex) > most_ex or abs(ey) > most_ey,
        "reaches outside the middle 0.6 of the depth": y0 < 0.2 * span.depth
        or y1 > 0.8 * span.depth,
    }
    if ex * ey >= 0:  # in a quadrant that the load's line passes through
        ex, ey = -abs(ex), -abs(ey)
    else:  # an offset beyond the range earns nothing more
        ex, ey = min(abs(ex), most_ex), min(abs(ey), most_ey)
    reduction = (
        formulas.ray_position(across, up)
        * (1 - span.line.intersection(opening.envelope).length / span.line.length)
        * formulas.ray_offset(ex, ey, span.length - (x1 - x0), 0.6 * span.depth - (y1 - y0))
    )
    broken = " and ".join(text for text, broken in limits.items() if broken)
    return reduction, [f"The opening {broken}, which is outside the formula's range."] * bool(
        broken
    )
