"""What the code asks of the web, apart from its ties: the minimum, and more in some places.

A strut that bursts, a load that hangs and a shallow beam each raise it where they are.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.concrete import ConcreteChecks, worst_or_failing
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.sections import mesh_depths
from eso.checks.ties import minimum_check
from eso.codes.base import Provision, WebRule, WebSteel
from eso.member.model import Member
from eso.reinforcement.spacing import CLOSE, Pattern, Want
from eso.reinforcement.web import Web, WebPlan
from extract.truss import Floats

EFFECTIVE = 0.35  # share of their strength with which stirrups must cross a strut, to serve alone
LIFT = 0.5  # share of the member's smaller side through which a hanging load is lifted, at least
WAYS = ("horizontal", "vertical")
MORE = "Use a larger web_bar or a closer web_spacing, or thicken the member."


@dataclass(frozen=True)
class Demand:
    """A minimum of `WebSteel.crossing` within a box."""

    subject: str
    title: str
    minimum: Provision
    slope: float
    power: int
    combination: str
    wants: tuple[Want, Want]  # of the horizontal and of the vertical bars
    members: tuple[int, ...] = ()


def _wants(box: Floats, ratios: Floats, widest: float = math.inf) -> tuple[Want, Want]:
    """`box` has the lowest and the highest corner."""
    xs, ys = ((float(low), float(high)) for low, high in box.T)
    level = Want(0, ys, xs, ratio=float(ratios[0]), widest=widest)
    return level, Want(1, xs, ys, ratio=float(ratios[1]), widest=widest)


def _box(points: Floats, margin: float) -> Floats:
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def _shared(plan: WebPlan, minimum: float, slope: float, power: int, middle: Floats) -> Floats:
    """The ratios both ways. Stirrups that cross well take the whole increase, if they have room."""
    weights = np.array([WebSteel(*way).crossing(slope, power) for way in ((0, 1), (1, 0))])
    thickness = float(plan.member.thickness_at(middle))
    base = plan.member.code.minimum_web(thickness).vertical
    for cell in plan.cells:
        serves = cell.closed and weights[cell.axis] >= EFFECTIVE
        if serves and shapely.intersects_xy(cell.polygon, *middle):
            ratio = (minimum - base * weights[1 - cell.axis]) / weights[cell.axis]
            open_ = (p.density for p in plan.patterns_of(cell).all if p.spacing >= CLOSE)
            if ratio * thickness <= max(open_, default=0.0):
                return np.eye(2)[cell.axis] * max(ratio, 0.0)
    return (weights > 1e-6) * minimum / weights.sum()


def bursting_demands(concrete: ConcreteChecks, plan: WebPlan) -> list[Demand]:
    placed, code = concrete.nodes.placed, plan.member.code
    worst: dict[int, tuple[Provision, int]] = {}
    for (combination, index), prism in concrete.prisms.items():
        minimum = prism.bursting(code)
        if minimum and (index not in worst or minimum.value > worst[index][0].value):
            worst[index] = minimum, combination
    demands = []
    for index, (minimum, combination) in worst.items():
        prism, ends = concrete.prisms[combination, index], placed.ends[index]
        slope, power = prism.state.slope, code.crossing_power
        ratios = _shared(plan, minimum.value, slope, power, ends.mean(axis=0))
        # A level or an upright strut spreads sideways, to about half of its length.
        sides = np.maximum(placed.lengths[index] / 2 - np.ptp(ends, axis=0), 0.0) / 2
        wants = _wants(np.array([ends.min(axis=0) - sides, ends.max(axis=0) + sides]), ratios)
        subject, name = f"strut {placed.ids[index]}", placed.combinations[combination]
        demands.append(
            Demand(subject, "steel across it", minimum, slope, power, name, wants, (index,))
        )
    return demands


def hanging_demands(placed: PlacedTruss) -> Iterator[Demand]:
    """A line load that hangs from a face, or acts inside the concrete, is lifted all along it."""
    member, stress = placed.member, placed.member.code.transverse_stress()
    for plate in placed.plates:
        line, push = plate.bearing, plate.total @ plate.bearing.normal
        pull = np.abs(push) if line.inside else -push
        worst = int(pull.argmax())
        is_line_load = line.kind == "load" and not line.is_plate and not line.is_section
        if not is_line_load or pull[worst] <= placed.zero[worst]:
            continue
        minimum = Provision(
            pull[worst] / (line.length * line.width * stress.value),
            stress.clause,
            f"F / (l t {stress.formula})",
            f"{member.force(pull[worst])} / ({member.length(line.length)} × "
            f"{member.length(line.width)} × {stress.substituted})",
            stress.unconfirmed,
        )
        slope = round(math.degrees(math.atan2(abs(line.along[1]), abs(line.along[0]))), 6)
        lifted = line.ends - np.sign(push[worst]) * LIFT * member.size * line.normal
        box = _box(np.vstack([line.ends, lifted]), member.tolerance)
        wants = _wants(box, np.where(np.abs(line.normal) > 1e-3, minimum.value, 0.0))
        name = placed.combinations[worst]
        yield Demand(line.subject, "steel that hangs it", minimum, slope, 2, name, wants)


def closer_parts(placed: PlacedTruss, plan: WebPlan) -> dict[Want, Provision]:
    """The spacing of each beam or pier that is shallower than the rest of the member."""
    member, found = placed.member, dict[Want, Provision]()
    for part, depth in mesh_depths(placed).items():
        thickness = member.minimum_thickness(part.polygon)
        spacing = member.code.web_rule(thickness, depth).spacing
        if spacing.value < member.code.web_rule(thickness, plan.depth).spacing.value:
            box = np.reshape(part.polygon.bounds, (2, 2))
            found |= dict.fromkeys(_wants(box, np.zeros(2), spacing.value), spacing)
    return found


def demand_checks(web: Web, demands: list[Demand]) -> list[Check]:
    checks = []
    for title in dict.fromkeys(demand.title for demand in demands):
        checks += worst_or_failing([_crossing(web, d) for d in demands if d.title == title])
    return checks


def steel_for(web: Web, demand: Demand) -> WebSteel:
    """The least that the web has anywhere in its box."""
    horizontal, vertical = (web.ratios.get(want, 0.0) for want in demand.wants)
    return WebSteel(vertical, horizontal)


def _crossing(web: Web, demand: Demand) -> Check:
    steel = steel_for(web, demand)
    sine = "sin" if demand.power == 1 else "sin²"
    return Check(
        kind=CheckKind.DETAILING,
        topic=Topic.SPLITTING if demand.members else Topic.HANGER,
        subject=demand.subject,
        title=demand.title,
        clause=demand.minimum.clause,
        formula=f"{demand.minimum.formula} ≤ Σ ρ {sine} α",
        substituted=f"{demand.minimum.substituted} ≤ {steel.vertical:.3g} × {sine} "
        f"{90 - demand.slope:.1f}° + {steel.horizontal:.3g} × {sine} {demand.slope:.1f}°",
        demand=demand.minimum.value,
        capacity=steel.crossing(demand.slope, demand.power),
        dimension="ratio",
        combination=demand.combination,
        group="detailing" if demand.members else "strength",
        members=demand.members,
        remedy=MORE,
    )


def label_of(member: Member, pattern: Pattern, closed: bool) -> str:
    curtains = {1: "central", 2: "each face"}.get(pattern.legs, f"{pattern.legs} curtains")
    where = f"{member.code.stirrup_word}s of {pattern.legs} legs" if closed else curtains
    return f"{pattern.size.name} at {member.length(pattern.spacing)}, {where}"


def minimum_checks(web: Web, parts: dict[Want, Provision]) -> Iterator[Check]:
    """For each direction and thickness, the lightest zone and the most open one."""
    member, plan = web.member, web.plan
    for axis, thickness in dict.fromkeys((c.axis, c.space.thickness) for c in plan.cells):
        cells = [c for c in plan.cells if (c.axis, c.space.thickness) == (axis, thickness)]
        zones = [(zone.pattern, cell.closed) for cell in cells for zone in web.zones[cell]]
        rule = member.code.web_rule(thickness, plan.depth)
        subject = "web" if len(member.zones) == 1 else f"web {member.length(thickness)} thick"
        lightest, closed = min(zones, key=lambda zone: zone[0].density)
        title = f"{WAYS[axis]} steel ({label_of(member, lightest, closed)})"
        yield _ratio_check(member, subject, title, rule, lightest, thickness)
        widest = max(pattern.spacing for pattern, _ in zones)
        yield _spacing_check(member, subject, f"spacing of {WAYS[axis]} bars", rule.spacing, widest)
        closest = cells[0].space.closest(lightest.size.diameter)
        if lightest.spacing < closest:
            gap = Provision(closest, "audit", "bar + minimum clear gap", member.length(closest))
            remedy = f"Set web_spacing to {member.length(closest)} or more."
            title = f"gap between {WAYS[axis]} bars"
            yield minimum_check(
                member, subject, title, gap, lightest.spacing, "length", "s", remedy=remedy
            )
    in_parts = []
    for want, limit in parts.items():
        if want in web.spacings:
            middle = np.array([np.mean(want.span), np.mean(want.places)])[:: -1 if want.axis else 1]
            title = f"spacing of {WAYS[want.axis]} bars near {member.place(middle)}"
            in_parts.append(_spacing_check(member, "web", title, limit, web.spacings[want]))
    yield from worst_or_failing(in_parts)


def _ratio_check(
    member: Member, subject: str, title: str, rule: WebRule, pattern: Pattern, thickness: float
) -> Check:
    return Check(
        kind=CheckKind.DETAILING,
        topic=Topic.WEB,
        subject=subject,
        title=title,
        clause=rule.ratio.clause,
        formula=f"{rule.ratio.formula} ≤ As / (t s)",
        substituted=f"{rule.ratio.substituted} ≤ {member.text(pattern.area, 'area')} / "
        f"({member.length(thickness)} × {member.length(pattern.spacing)})",
        demand=rule.ratio.value,
        capacity=pattern.density / thickness,
        dimension="ratio",
        group="detailing",
        remedy=MORE,
    )


def _spacing_check(
    member: Member, subject: str, title: str, limit: Provision, spacing: float
) -> Check:
    return Check(
        kind=CheckKind.DETAILING,
        topic=Topic.WEB,
        subject=subject,
        title=title,
        clause=limit.clause,
        formula=f"s ≤ {limit.formula}",
        substituted=f"{member.length(spacing)} ≤ {limit.substituted}",
        demand=spacing,
        capacity=limit.value,
        dimension="length",
        group="detailing",
        remedy=f"Set web_spacing to {member.length(limit.value)} or less."
        if member.case.design.web_spacing
        else "Bars cannot stand so close: deepen the member.",
    )
