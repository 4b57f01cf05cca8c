"""The mesh of web bars: the code's least, raised for bursting struts and for corbels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.bar_groups import BarSpace
from eso.checks.concrete import ConcreteChecks, worst_or_failing
from eso.checks.corbels import Corbel, main_tie
from eso.checks.joints import PlacedTruss
from eso.checks.model import EVERY_COMBINATION, Check, CheckKind
from eso.checks.sections import member_depth
from eso.checks.ties import CORBEL_STEEL, Need
from eso.codes.bar_sizes import BarSize
from eso.codes.base import Provision, WebRule, WebSteel
from eso.codes.corbels import RULES, STIRRUP_SHARE
from eso.reinforcement.model import BarRun, WebBars, WebMesh
from extract.truss import Floats

CLOSEST = 75.0  # mm: before bars come closer, add a curtain or use a larger size
SHORTEST = 10.0  # diameters: a shorter piece of web bar is left out
LARGEST_INNER = 20.0  # mm: the largest horizontal web bar
LINK_ZONE = 2 / 3  # share of a corbel's effective depth that holds its links


@dataclass(frozen=True)
class Demand:
    """A least value of `WebSteel.crossing`."""

    subject: str
    title: str
    least: Provision
    slope: float
    power: int
    combination: str = EVERY_COMBINATION
    members: tuple[int, ...] = ()


def web_demands(
    concrete: ConcreteChecks, corbels: list[Corbel], needs: dict[int, Need]
) -> list[Demand]:
    frame, code = concrete.nodes.placed, concrete.nodes.member.code
    worst = dict[int, Demand]()
    for (combination, member), prism in concrete.prisms.items():
        state = prism.state
        least = prism.bursting(code)
        if least and (member not in worst or least.value > worst[member].least.value):
            worst[member] = Demand(
                f"strut {frame.ids[member]}",
                "steel across it",
                least,
                state.slope,
                code.crossing_power,
                frame.combinations[combination],
                (member,),
            )
    links = (_links(frame, corbel, needs) for corbel in corbels)
    return [*worst.values(), *(demand for demand in links if demand), *_hangers(frame)]


def _hangers(frame: PlacedTruss) -> Iterator[Demand]:
    """A line load that hangs from a face is lifted into the member all along it."""
    member, stress = frame.member, frame.member.code.transverse_stress()
    for plate in frame.plates:
        face, pull = plate.bearing, -(plate.total @ plate.bearing.normal)
        worst = int(pull.argmax())
        if face.kind == "load" and not face.is_plate and pull[worst] > frame.zero[worst]:
            least = Provision(
                pull[worst] / (face.length * member.thickness * stress.value),
                stress.clause,
                f"F / (l t {stress.formula})",
                f"{member.force(pull[worst])} / ({member.length(face.length)} × "
                f"{member.length(member.thickness)} × {stress.substituted})",
                stress.unconfirmed,
            )
            slope = math.degrees(math.atan2(abs(face.along[1]), abs(face.along[0])))
            title = "steel that hangs it"
            yield Demand(face.subject, title, least, round(slope, 6), 2, frame.combinations[worst])


def _links(frame: PlacedTruss, corbel: Corbel, needs: dict[int, Need]) -> Demand | None:
    member, index = frame.member, main_tie(corbel, frame.ends, frame.tension)
    if index is None:
        return None
    area = max(needs[index].required, needs[index].minima[CORBEL_STEEL].value)
    least = Provision(
        STIRRUP_SHARE * area / (member.thickness * LINK_ZONE * corbel.depth),
        "ACI 318-19 16.5.5.2",
        "0.5 Asc / (bw 2d/3)",
        f"0.5 × {member.text(area, 'area')} / ({member.length(member.thickness)} × "
        f"{member.length(LINK_ZONE * corbel.depth)})",
        (RULES,),
    )
    return Demand(corbel.bearing.subject, "links of its corbel", least, 90.0, 1)


def design_web(
    frame: PlacedTruss, cage: BarSpace, demands: list[Demand]
) -> tuple[WebMesh, list[Check]]:
    member = frame.member
    rule = member.code.web_rule(member.thickness, member_depth(frame))
    vertical = horizontal = rule.ratio.value
    for demand in demands:
        even = demand.least.value / WebSteel(1.0, 1.0).crossing(demand.slope, demand.power)
        vertical = max(vertical, even if demand.slope < 90 else 0.0)
        horizontal = max(horizontal, even if demand.slope > 0 else 0.0)
    mesh = WebMesh(_bars(cage, rule, vertical, 0), _bars(cage, rule, horizontal, 1))
    steel = WebSteel(mesh.vertical.ratio, mesh.horizontal.ratio)
    checks = [
        *_rule_checks(frame, rule, "vertical", mesh.vertical),
        *_rule_checks(frame, rule, "horizontal", mesh.horizontal),
    ]
    for title in dict.fromkeys(demand.title for demand in demands):
        checks += worst_or_failing([_crossing(d, steel) for d in demands if d.title == title])
    return mesh, checks


def _options(cage: BarSpace, axis: int) -> list[tuple[BarSize, int]]:
    """Sizes and numbers of curtains, from the lightest. None takes cover from the ties.

    Of two curtains, the vertical bars are outermost, so they alone cannot grow.
    """
    sizes = [cage.web_size]
    if not cage.member.case.design.web_bar and (axis or cage.curtains == 1):
        largest = min(cage.width / 4, LARGEST_INNER)
        sizes += [size for size in cage.table if sizes[0].diameter < size.diameter <= largest]
    most = cage.most_per_layer(sizes[-1]) // 2 if cage.curtains == 2 else 1
    more = [(sizes[-1], curtains) for curtains in range(3, most + 1)]
    return [*((size, cage.curtains) for size in sizes), *more]


def _bars(cage: BarSpace, rule: WebRule, ratio: float, axis: int) -> WebBars:
    """`axis` is that along which the bars are spaced."""
    member, fixed = cage.member, cage.member.case.design.web_spacing
    for size, curtains in _options(cage, axis):
        widest = curtains * size.area / (ratio * member.thickness) * (1 + 1e-9)
        if widest >= (fixed or min(CLOSEST, rule.spacing.value)):
            break
    widest = min(widest, rule.spacing.value * (1 + 1e-9))
    step = member.code.either(25.0, 1.0) if widest >= 2 * CLOSEST else member.code.either(5.0, 0.25)
    closest = size.diameter + member.code.clear_gap(size.diameter)
    spacing = fixed or max(step * math.floor(widest / step), closest)
    where = {1: "central", 2: "each face"}.get(curtains, f"{curtains} curtains")
    return WebBars(
        mark="WH" if axis else "WV",
        size=size.name,
        diameter=size.diameter,
        curtains=curtains,
        spacing=spacing,
        ratio=curtains * size.area / (spacing * member.thickness),
        label=f"{size.name} at {member.length(spacing)}, {where}",
        lines=_lines(cage, size, max(spacing, closest), axis),
    )


def _lines(cage: BarSpace, size: BarSize, spacing: float, axis: int) -> Floats:
    cover = cage.cover if axis else cage.member.cover
    core = cage.member.concrete.region.buffer(-(cover + size.diameter / 2), join_style="mitre")
    if core.is_empty:
        return np.empty((0, 2, 2))
    box = np.reshape(core.bounds, (2, 2))
    low, high = box[:, axis] + [10 * cage.member.tolerance, -10 * cage.member.tolerance]
    places = np.linspace(low, high, math.ceil((high - low) / spacing) + 1)
    lines = np.tile(box, (len(places), 1, 1))
    lines[..., axis] = places[:, None]
    pieces = shapely.get_parts(shapely.intersection(shapely.linestrings(lines), core))
    pieces = pieces[shapely.length(pieces) >= SHORTEST * size.diameter]
    return shapely.bounds(pieces).reshape(-1, 2, 2)


def _rule_checks(frame: PlacedTruss, rule: WebRule, way: str, bars: WebBars) -> list[Check]:
    member = frame.member
    closest = bars.diameter + member.code.clear_gap(bars.diameter)
    checks = [
        Check(
            kind=CheckKind.DETAILING,
            subject="web",
            title=f"{way} steel ({bars.label})",
            clause=rule.ratio.clause,
            formula=f"{rule.ratio.formula} ≤ As / (t s)",
            substituted=f"{rule.ratio.substituted} ≤ "
            f"{member.text(bars.ratio * member.thickness * bars.spacing, 'area')} / "
            f"({member.length(member.thickness)} × {member.length(bars.spacing)})",
            demand=rule.ratio.value,
            capacity=bars.ratio,
            dimension="ratio",
            group="detailing",
            remedy="Use a larger web_bar or a closer web_spacing.",
        ),
        Check(
            kind=CheckKind.DETAILING,
            subject="web",
            title=f"spacing of {way} bars",
            clause=rule.spacing.clause,
            formula=f"s ≤ {rule.spacing.formula}",
            substituted=f"{member.length(bars.spacing)} ≤ {rule.spacing.substituted}",
            demand=bars.spacing,
            capacity=rule.spacing.value,
            dimension="length",
            group="detailing",
            remedy=f"Set web_spacing to {member.length(rule.spacing.value)} or less."
            if closest <= rule.spacing.value
            else "Bars cannot stand so close: deepen the member.",
        ),
    ]
    if bars.spacing < closest:
        checks.append(
            Check(
                kind=CheckKind.DETAILING,
                subject="web",
                title=f"gap between {way} bars",
                clause="audit",
                formula="bar + least clear gap ≤ s",
                substituted=f"{member.length(closest)} ≤ {member.length(bars.spacing)}",
                demand=closest,
                capacity=bars.spacing,
                dimension="length",
                group="detailing",
                remedy=f"Set web_spacing to {member.length(closest)} or more.",
            )
        )
    return checks


def stack_check(cage: BarSpace, mesh: WebMesh, runs: Sequence[BarRun]) -> Check:
    """A central curtain passes between the bars of a tie, or beside its only bar."""
    member, ways = cage.member, (mesh.vertical, mesh.horizontal)
    bars = sum(way.curtains * way.diameter for way in ways)
    if cage.curtains == 1:
        bars += max((run.per_layer * run.diameter for run in runs), default=0.0)
    return Check(
        kind=CheckKind.AUDIT,
        subject="web",
        title="room across the thickness",
        clause="audit",
        formula="2 × cover + the bars that cross one another ≤ thickness",
        substituted=f"2 × {member.length(member.cover)} + {member.length(bars)} ≤ "
        f"{member.length(member.thickness)}",
        demand=2 * member.cover + bars,
        capacity=member.thickness,
        dimension="length",
        group="audit",
        remedy=f"Thicken the member to "
        f"{member.length(2 * member.cover + bars)}, or reduce the cover.",
    )


def _crossing(demand: Demand, steel: WebSteel) -> Check:
    sine = "sin" if demand.power == 1 else "sin²"
    return Check(
        kind=CheckKind.DETAILING,
        subject=demand.subject,
        title=demand.title,
        clause=demand.least.clause,
        formula=f"{demand.least.formula} ≤ Σ ρ {sine} α",
        substituted=f"{demand.least.substituted} ≤ {steel.vertical:.3g} × {sine} "
        f"{90 - demand.slope:.1f}° + {steel.horizontal:.3g} × {sine} {demand.slope:.1f}°",
        demand=demand.least.value,
        capacity=steel.crossing(demand.slope, demand.power),
        dimension="ratio",
        combination=demand.combination,
        group="detailing",
        members=demand.members,
        remedy="Use a larger web_bar or a closer web_spacing, or thicken the member.",
    )
