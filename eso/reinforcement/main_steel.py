"""All the main bars of a truss: the lines, the order in which they are placed, and their joints."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.model import Check
from eso.checks.ties import minimum_check, thickness_along
from eso.codes.base import Provision
from eso.member.outline import unit
from eso.reinforcement import shapes
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.curtailment import curtailed
from eso.reinforcement.face_bars import size_of
from eso.reinforcement.faces import distance_through
from eso.reinforcement.groups import Group, Task
from eso.reinforcement.laps import (
    LAPS,
    Tension,
    find_joints,
    needs_joints,
    pieces,
    staggered,
    stock_length,
)
from eso.reinforcement.lines import MOST_BENDS, BarLine, Straight, bend_pairs
from eso.reinforcement.links import Confinement, across_lap
from eso.reinforcement.main_bars import Detailer
from eso.reinforcement.model import Bar, Lap
from eso.reinforcement.web import Web
from extract.truss import Floats

MANY = 8  # bars in a group
STUB = 20.0  # mm: the length of the line that stands for bars which follow no tie


@dataclass
class CutBars:
    """Bars as they are cut, with what their joints need."""

    bars: list[Bar]
    laps: list[Lap] = field(default_factory=list)
    confinements: list[Confinement] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    whole: list[Bar] = field(default_factory=list)  # those of a tie, before they are jointed


class MainSteel:
    """`credits` is the steel that each tie has already."""

    def __init__(
        self, detailer: Detailer, legs: Sequence[Straight], credits: dict[int, float], web: Web
    ) -> None:
        self.detailer, self.site, self.needs = detailer, detailer.site, detailer.needs
        self.placed, self.member = self.site.placed, self.site.member
        self.credits, self.web = credits, web
        self.areas = {
            leg: max(self.needs[m].area - credits[m] for m in leg.members) for leg in legs
        }
        stubs = list(self._through_cuts())
        self.areas = {leg: area for leg, area in self.areas.items() if area > 1e-6}
        self.groups: list[tuple[Group, CutBars]] = []
        for task in sorted([*map(self._task, self._lines()), *stubs], key=self._priority):
            self._detail(task)

    @property
    def cost(self) -> float:
        return sum(self.detailer.cost(group) for group, _ in self.groups)

    @property
    def is_cramped(self) -> bool:
        """Whether earlier bars left later ones no way through, or only a poor one."""
        groups = [group for group, _ in self.groups]
        is_poor = any(g.plates or (g.is_flimsy and g.layout.count > MANY) for g in groups[1:])
        return is_poor or any(group.is_blocked for group in groups)

    def _priority(self, task: Task) -> tuple[float, ...]:
        """The heaviest get the first choice of sizes and of lanes."""
        return -round(task.area * (task.line.length + self.member.size), -3), -round(task.area)

    def _through_cuts(self) -> Iterator[Task]:
        """Each pulled node needs bars to the edge: those of its tie, or else some of its own."""
        stress = self.site.code.tie_stress().value
        for edge, node, pull in self.site.pulls:
            at, ways = self.placed.truss.nodes[node], []
            for leg in self.areas:
                for last in (leg, leg.reversed()):
                    leaves = distance_through(edge.ends, at, last.direction) is not None
                    if last.nodes[-1] == node and leaves and last.direction @ edge.normal < -0.5:
                        ways.append((self.areas[leg], leg, -float(last.direction @ edge.normal)))
            if ways:
                _, leg, sine = max(ways, key=lambda way: way[0])
                given = min(self.credits[member] for member in leg.members)
                self.areas[leg] = max(self.areas[leg], pull.max() / (stress * sine) - given)
            else:
                ends = np.array([at - STUB * edge.normal, at])
                force = float(pull.max())
                yield self._stub(
                    Straight((node, node), (), ends), force / stress, (force, force), edge.subject
                )

    def _stub(self, leg: Straight, area: float, forces: tuple[float, float], subject: str) -> Task:
        thickness = thickness_along(self.member, leg.ends)
        return Task(BarLine((leg,)), area, thickness, {}, forces=forces, subject=subject)

    def _lines(self) -> list[BarLine]:
        lines = {leg: BarLine((leg,)) for leg in self.areas}
        held = {node for _, node, _ in self.site.pulls}
        for node, a, b in bend_pairs(self.placed, list(self.areas), self.areas, held):
            first, second = lines[a].towards(node), lines[b].towards(node)
            is_free = all(
                line.nodes[-1] == node and set(line.legs[-1].members) == set(leg.members)
                for line, leg in ((first, a), (second, b))
            )
            if (
                lines[a] is not lines[b]
                and is_free
                and len(first.legs + second.legs) <= MOST_BENDS + 1
            ):
                joined = BarLine(first.legs + second.reversed().legs)
                lines |= {
                    leg: joined for leg, line in lines.items() if line in (lines[a], lines[b])
                }
        return list(dict.fromkeys(lines.values()))

    def _task(self, line: BarLine) -> Task:
        members = set(line.members)
        area = max(area for leg, area in self.areas.items() if leg.members[0] in members)
        thickness = min(self.needs[member].thickness for member in members)
        held = [
            x.pattern.legs
            for x in self.web.lines
            if x.is_closed and x.pattern.legs > 2
            for leg in line.legs
            if leg.faces
            and shapely.linestrings(leg.ends).dwithin(shapely.linestrings(x.points), 1.0)
        ]
        credits = {member: self.credits[member] for member in line.members}
        return Task(line, area, thickness, credits, max(held, default=2))

    def _detail(self, task: Task) -> None:
        """A bent line that has no room, or that fails, is cut at its sharpest bend."""
        group, legs = self.detailer.choose(task), task.line.legs
        if len(legs) > 1 and (group is None or not group.holds):
            sharpest = 1 + int(np.abs(shapes.turns(task.line.corners)).argmax())
            parts = [self._task(BarLine(part)) for part in (legs[:sharpest], legs[sharpest:])]
            for part in sorted(parts, key=self._priority):
                self._detail(part)
            return
        assert group is not None
        subject = subject_of(self.site, task)
        whole, checks = curtailed(self.site, group, subject)
        cut = cut_to_stock(
            self.site,
            group.space,
            group.layout,
            whole,
            group.is_lapped,
            subject,
            self._tension(task),
        )
        cut.checks = [replace(check, members=task.line.members) for check in cut.checks] + checks
        cut.whole = whole
        cut.bars += [bar for end in group.endings if end.lapped for bar in end.lapped.bars]
        for bar in cut.bars:
            self.site.placing.add(bar)
            self.detailer.used.add(size_of(bar))
        self.groups.append((group, cut))

    def _tension(self, task: Task) -> Tension | None:
        members = list(task.line.members)
        ties = shapely.linestrings(self.placed.ends[members]) if members else None

        def tension(points: Floats) -> Floats:
            distances = shapely.distance(shapely.points(points)[..., None], ties)
            nearest = distances <= distances.min(axis=-1, keepdims=True) + 1.0
            is_beside = distances < self.member.size / 2
            return (nearest * is_beside * self.placed.tension[members]).max(axis=-1)

        return tension if members else None


def subject_of(site: Site, task: Task) -> str:
    members = task.line.members
    if not members:
        return task.subject
    return f"tie {site.placed.ids[members[int(site.placed.tension[list(members)].argmax())]]}"


def cut_to_stock(
    site: Site,
    space: BarSpace,
    layout: BarGroup,
    layers: Sequence[Bar],
    may_lap: bool,
    subject: str,
    tension: Tension | None = None,
) -> CutBars:
    """With laps if they have room and can be staggered and confined, or else with couplers."""
    member, stock = site.member, stock_length(site.member)
    if not any(needs_joints(bar, stock) for bar in layers):
        return CutBars(list(layers))
    paired = replace(layout, spacing=layout.spacing - layout.size.diameter * may_lap)
    legs = np.concatenate(
        [np.stack([b.points[:-1], b.points[1:]], axis=1) for b in (layers[0], layers[-1])]
    )
    inner = [leg for leg in legs if member.inside.covers(shapely.points(leg.mean(axis=0)))] or list(
        legs
    )
    bonds = (site.bond(space, paired, leg.mean(axis=0), unit(leg[1] - leg[0])) for leg in inner)
    lap = max(
        (site.lap(space, replace(b, cover=min(b.side_cover, space.cover))) for b in bonds),
        key=lambda lap: lap.value,
    )
    twice = Provision(
        2 * lap.value, lap.clause, f"2 × {lap.formula}", f"2 × {member.length(lap.value)}"
    )
    remedy = "Raise stock_length, or use a smaller tie_bar."
    check = minimum_check(
        member,
        subject,
        "laps within the stock length",
        twice,
        stock,
        "length",
        "stock length",
        remedy=remedy,
    )
    for length in (lap.value, 0.0)[not may_lap :] if check.ok else ():
        if cut := _jointed(site, space, layout, layers, length, subject, tension):
            cut.checks += [check] if length else []
            return cut
    if check.ok:
        whole = max(float(shapes.leg_lengths(bar.points).sum()) for bar in layers)
        needed = Provision(
            max(whole, 1.01 * stock), "audit", "length without a joint", member.length(whole)
        )
        check = minimum_check(
            member,
            subject,
            "room for a joint",
            needed,
            stock,
            "length",
            "stock length",
            remedy=remedy,
        )
    return CutBars(list(layers), checks=[check])


def _jointed(
    site: Site,
    space: BarSpace,
    layout: BarGroup,
    layers: Sequence[Bar],
    lap: float,
    subject: str,
    tension: Tension | None,
) -> CutBars | None:
    member, stock = site.member, stock_length(site.member)
    rule = site.code.lap_rule(layout.size.diameter, layout.size.area, layout.layers)
    most = max(math.floor(rule.share.value * layout.layers + 1e-9), 1)
    apart = rule.stagger * lap if lap else 25 * layout.size.diameter
    cut, placed = CutBars([], unconfirmed=[LAPS]), list[Floats]()
    for bar in (*layers[::2], *layers[1::2]):
        if not needs_joints(bar, stock):
            cut.bars.append(bar)
            continue
        crowding = staggered(placed, most, apart) if placed else None
        joints = find_joints(bar, stock, lap, 10 * space.step, tension, crowding)
        if joints is None and not lap:  # couplers are staggered only if they can be
            joints = find_joints(bar, stock, lap, 10 * space.step, tension)
        if joints is None:
            return None
        cut.bars += pieces(bar, joints, lap)
        placed += [joint.ends for joint in joints]
    for ends in placed if lap else ():
        cut.laps.append(Lap(ends, lap))
        one_layer = replace(layout, layers=1)
        cut.confinements += filter(None, [across_lap(space, one_layer, ends)])
    if not all(confinement.is_possible(site.plan) for confinement in cut.confinements):
        return None
    if lap and layout.layers > 1:
        middles = np.array([ends.mean(axis=0) for ends in placed])
        along = np.array([unit(ends[1] - ends[0]) for ends in placed])
        offsets = middles[:, None] - middles
        near = (np.abs((offsets * along).sum(axis=-1)) < apart - 1e-6) & (
            np.linalg.norm(offsets, axis=-1) < 2 * apart
        )
        share = near.sum(axis=1).max() / layout.layers
        if share > rule.share.value:
            return None
        lapped = Provision(
            share, rule.share.clause, "share of the bars lapped at one section", f"{share:.3g}"
        )
        title = "stagger of its laps"
        cut.checks.append(
            minimum_check(
                member, subject, title, lapped, rule.share.value, "ratio", rule.share.formula
            )
        )
        cut.unconfirmed += rule.share.unconfirmed
    return cut
