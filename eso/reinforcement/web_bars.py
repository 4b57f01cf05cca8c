"""The web's lines as bars, fitted round the main bars.

A line gives way to a main bar that does its job, and steps aside from one that it would lie on.
Stirrups and hooks close up to the bars that they hold. Inner legs pass between the main bars.
"""

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY
from eso.checks.model import Check, CheckKind, Topic
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.cells import Cell, point_at
from eso.reinforcement.face_bars import FLOATING, LINED
from eso.reinforcement.laps import find_joints, mesh_pieces, needs_joints, stock_length
from eso.reinforcement.model import Bar, BarRun, Termination
from eso.reinforcement.placing import (
    GRID,
    TOUCH,
    Placing,
    alongside,
    find_lanes,
    is_free,
    legs_of,
    spread,
)
from eso.reinforcement.web import Web, WebLine
from extract.truss import Floats

SHORTEST_OBSTACLE = 25.0  # diameters: the mesh is sprung past a shorter leg, such as a hook's tail
MOST_DRAWN_IN = 8.0  # diameters by which upright bars move in, to pass the bars of a joint
MOST_SHIFTED = 0.75  # share of their spacing by which inner legs move out, to pass main bars
WIDEST_GAP = 600.0  # mm that they may leave between them
BETWEEN_LAYERS = 150.0  # mm: between main bars no further apart, no mesh bar is needed


class WebFitter:
    def __init__(self, site: Site, web: Web, main: Sequence[Bar]) -> None:
        self.site, self.web, self.member = site, web, site.member
        drawn = [bar for bar in main if len(bar.points) > 1]
        self.legs = np.reshape([leg for bar in drawn for leg in legs_of(bar.points)], (-1, 2, 2))
        self.diameters = np.array([bar.diameter for bar in drawn for _ in bar.points[1:]])
        lengths = np.hypot(*(self.legs[:, 1] - self.legs[:, 0]).T)
        self.is_long = lengths > SHORTEST_OBSTACLE * self.diameters
        level = [x.points for x in web.lines if x.axis == 0 and self._is_outer(x)]
        self.outer_level = shapely.multilinestrings(np.reshape(level, (-1, 2, 2)))
        shapely.prepare(self.outer_level)
        closed = [line for line in web.lines if line.is_closed]
        self.stirrups = [
            np.reshape([(x.place, *x.span) for x in closed if x.axis == axis], (-1, 3))
            for axis in (0, 1)
        ]
        self.largest_stirrup = web.largest(closed=True)

    def bars(self, counted: Collection[WebLine]) -> dict[WebLine, list[Bar]]:
        """Each line that stays, with its bar; or with its pieces, if it is lapped."""
        whole: dict[WebLine, list[Bar]] = {}
        for line in self.web.lines:
            if line in counted:
                whole[line] = [self._bar(line, place) for place in self._places(line)]
            elif not self._is_redundant(line):
                parts = [part for part in self._parts(line) if not self._is_redundant(part)]
                bars = (self._bar(part, place) for part in parts for place in self._places(part))
                if found := [self._from_stock(bar) for bar in bars]:
                    whole[line] = found
        self._thread(whole)
        return {
            line: [piece for bar in bars for piece in self._cut(line, bar)]
            for line, bars in whole.items()
        }

    def _parts(self, line: WebLine) -> list[WebLine]:
        """A side bar stops where it would lie in the ends of shallower stirrups.

        The bars along that face go on in its place.
        """
        if line.is_closed or line.is_added:
            return [line]
        places, spans = self.stirrups[1 - line.axis][:, 0], self.stirrups[1 - line.axis][:, 1:]
        is_crossed = (places >= line.span[0]) & (places <= line.span[1])
        inside = np.minimum(line.place - spans[:, 0], spans[:, 1] - line.place)
        clear = (line.size.diameter + self.largest_stirrup) / 2 - TOUCH
        in_way = np.sort(places[is_crossed & (np.abs(inside) < clear)])
        if not len(in_way):
            return [line]
        step = line.cell.space.closest(line.size.diameter)
        widest = 1.5 * self.web.plan.patterns_of(line.cell).base.spacing + 2 * step
        stops = [line.span[0] - step, *in_way.tolist(), line.span[1] + step]
        parts = []
        for low, high in itertools.pairwise(stops):
            if high - low > max(widest, SHORTEST_OBSTACLE * line.size.diameter):
                first = line.ends[0] if low == stops[0] else "straight"
                last = line.ends[1] if high == stops[-1] else "straight"
                span = (
                    line.span[0] if low == stops[0] else self._rounded(line, low + step),
                    line.span[1] if high == stops[-1] else self._rounded(line, high - step),
                )
                parts.append(replace(line, span=span, ends=(first, last)))
        return parts

    def _rounded(self, line: WebLine, station: float) -> float:
        return self.web.plan.rounded(1 - line.axis, station)

    def _from_stock(self, bar: Bar) -> Bar:
        """A side bar inside closed stirrups does without its hooks, if that saves it a lap."""
        stock = stock_length(self.member)
        if not (self.web.is_beam_like and bar.role == "mesh" and needs_joints(bar, stock)):
            return bar
        first, last = (Termination() if end.kind == "hook" else end for end in bar.ends)
        straight = replace(bar, ends=(first, last))
        return bar if needs_joints(straight, stock) else straight

    def _beside(self, line: WebLine) -> tuple[Floats, Floats]:
        """How much higher the place of each main leg is, and the length that they share."""
        sides, shared = alongside(line.points, self.legs)
        return (-sides if line.axis else sides), shared

    def _is_redundant(self, line: WebLine) -> bool:
        sides, shared = self._beside(line)
        length = min(line.span[1] - line.span[0], line.cell.length * 2)
        near = sides[shared >= LINED * length - 2 * self.member.cover]
        if not len(near) or line.is_added:
            return False
        clear = self.diameters.max() / 2 + line.size.diameter
        above, below = near[near >= 0].min(initial=np.inf), -near[near < 0].max(initial=-np.inf)
        is_first, is_last = (abs(line.place - end) < 1.0 for end in (line.cell.low, line.cell.high))
        at_face = min(above if is_first else np.inf, below if is_last else np.inf)
        return bool(
            min(above, below) < clear
            or above + below < BETWEEN_LAYERS
            or at_face < FLOATING + clear
        )

    def _places(self, line: WebLine) -> list[float]:
        """Just clear of any main bar in its way. Two bars, if one would leave too wide a gap."""
        is_hoop = line.is_added and line.axis == 0  # its ends cross the bars of a beam
        if line.is_closed and self._is_outer(line) and not is_hoop:
            return [line.place]  # its legs are outside the main bars, or threaded between them
        sides, shared = self._beside(line)
        in_way = self.is_long & (shared > line.size.diameter)
        sides, apart = sides[in_way], (self.diameters[in_way] + line.size.diameter) / 2
        if not (np.abs(sides) < apart - TOUCH).any():
            return [line.place]
        space = line.cell.space
        shifts = space.step * np.array(sorted(range(-8, 9), key=abs))
        free = shifts[(np.abs(shifts[:, None] - sides) >= apart - TOUCH).all(axis=1)]
        step = np.eye(2)[1 - line.axis]
        inner = np.array(
            [point_at(line.axis, line.place, s) for s in np.clip(line.span, *self._core_span(line))]
        )
        free = (
            free[
                shapely.covers(
                    line.cell.core, shapely.linestrings(inner + free[:, None, None] * step)
                )
            ]
            if len(free)
            else free
        )
        if not len(free):
            return [line.place]
        widest = space.code.web_rule(space.thickness, self.web.plan.depth).spacing.value
        opposite = free[free * free[0] < 0]
        needs_two = (
            line.pattern.spacing + abs(free[0]) > widest and len(opposite) and not line.is_added
        )
        return [
            line.place + float(shift)
            for shift in ([free[0], opposite[0]] if needs_two else free[:1])
        ]

    def _core_span(self, line: WebLine) -> tuple[float, float]:
        inset = self.web.plan.insets[line.cell.space.thickness]
        margins = [inset * (1.5 if end == "starter" else 0.5) for end in line.ends]
        return line.span[0] + margins[0], line.span[1] - margins[1]

    def _is_outer(self, line: WebLine) -> bool:
        """The level stirrups of a column are outermost; and so are upright bars that cross none."""
        if line.axis == 0:
            return line.is_closed and self.web.is_beam_like
        return not self.outer_level.intersects(shapely.linestrings(line.points))

    def _bar(self, line: WebLine, place: float) -> Bar:
        space, size, code = (
            self.site.spaces[line.cell.space.thickness][0],
            line.size,
            self.site.code,
        )
        stations, ends = [], []
        for station, kind, sign in zip(line.span, line.ends, (-1, 1), strict=True):
            if kind == "starter":
                lap = self.site.lap(space, self.web.bond(line.cell, line.pattern)).value
                stations.append(station + sign * lap)
                ends.append(Termination(kind, lap))
                continue
            holds = kind != "straight" and space.curtains == 2
            station = station if place == line.place else self._covered(line, place, station, sign)
            stations.append(self._closed_up(line, place, station, sign) if holds else station)
            is_bent = kind in ("hook", "loop")
            ends.append(Termination(kind, radius=code.bend_radius(size.diameter) * is_bent))
        if space.curtains == 1:
            across: tuple[float, ...] = ((0.5 - line.axis) * size.diameter,)
        else:
            depth = self.member.cover if self._is_outer(line) else space.cover
            across = spread(line.pattern.legs, space.thickness / 2 - depth - size.diameter / 2)
        is_stirrup = line.is_closed or "loop" in line.ends
        return Bar(
            mark="S" if is_stirrup else "WV" if line.axis else "WH",
            role="stirrup" if is_stirrup else "mesh",
            size=size.name,
            diameter=size.diameter,
            area=size.area,
            points=np.array([point_at(line.axis, place, station) for station in stations]),
            radii=(),
            ends=(ends[0], ends[1]),
            across=across,
        )

    def _covered(self, line: WebLine, place: float, station: float, sign: int) -> float:
        """A bar that has stepped aside ends sooner, if that took it towards a sloping face."""
        core = line.cell.space.inset(self.member.cover + line.size.diameter / 2)
        middle = float(np.mean(line.span))
        reach = core.reach(point_at(line.axis, place, middle), sign * np.eye(2)[line.axis])
        return middle + sign * min(sign * (station - middle), reach or np.inf)

    def _closed_up(self, line: WebLine, place: float, station: float, sign: int) -> float:
        """The station at which its end touches the outermost main bar that crosses it there.

        Main bars stop short of the last stirrup, which is bent like the others all the same.
        """
        places, stations = self.legs[..., 1 - line.axis], self.legs[..., line.axis]
        run, rise = places[:, 1] - places[:, 0], stations[:, 1] - stations[:, 0]
        margin = 2 * self.member.cover
        crosses = (places.min(axis=1) - margin <= place) & (place <= places.max(axis=1) + margin)
        crosses &= (np.abs(rise) <= np.abs(run)) & self.is_long
        if not crosses.any():
            return station
        slopes = rise[crosses] / run[crosses]
        levels = stations[crosses, 0] + slopes * (place - places[crosses, 0])
        touching = levels + sign * (self.diameters[crosses] + line.size.diameter) / 2 * np.hypot(
            1, slopes
        )
        gaps = sign * (station - touching)
        gaps = gaps[gaps > -self.diameters.max() - line.size.diameter]
        gap = float(gaps.min(initial=np.inf))
        return (
            station - sign * gap
            if 0 < gap < FLOATING + self.site.spaces[line.cell.space.thickness][0].stirrup
            else station
        )

    def _thread(self, whole: dict[WebLine, list[Bar]]) -> None:
        """All the sets of one kind in a cell have their legs in the same lanes, if they can.

        Inner legs pass between the main bars and one another. In a joint, where upright and level
        bars both lie inside stirrups, the upright ones go in one plane further.
        """
        kinds: dict[tuple[Cell, str, int, float], list[WebLine]] = {}
        for line, bars in sorted(whole.items(), key=lambda pair: pair[0].axis):
            if line.pattern.legs > 1:
                key = line.cell, line.size.name, line.pattern.legs, bars[0].across[0]
                kinds.setdefault(key, []).append(line)
        level = Placing()
        for lines in kinds.values():
            first, points = whole[lines[0]][0], [bar.points for x in lines for bar in whole[x]]
            sizes = first.diameter, first.diameter
            blocked = level.blocked(points, *sizes) if lines[0].axis else np.empty((0, 2))
            is_in_joint = not is_free(np.array(first.across[:1]), blocked).all()
            across, is_clear = first.across, True
            if is_in_joint or first.count > 2:
                across, is_clear = self._lanes(first, points, blocked, is_in_joint)
            for line in lines:
                own, lanes = [bar.points for bar in whole[line]], across
                if not is_clear:
                    lanes, _ = self._lanes(replace(first, across=across), own, blocked, False)
                whole[line] = [replace(bar, across=lanes) for bar in whole[line]]
            if lines[0].axis == 0:
                level.add_lines(points, first.diameter, across)

    def _lanes(
        self, bar: Bar, lines: list[Floats], blocked: Floats, is_in_joint: bool
    ) -> tuple[tuple[float, ...], bool]:
        """For such bars along all these lines, and whether their inner legs are clear."""
        main = self.site.placing.blocked(lines, bar.diameter, bar.diameter)
        across = _lanes(bar, np.concatenate([blocked, main]), is_in_joint)
        return across, bool(is_free(np.array(across[1:-1]), main).all())

    def _cut(self, line: WebLine, bar: Bar) -> Iterator[Bar]:
        """A stirrup that is longer than the stock is two U's."""
        space, stock = line.cell.space, stock_length(self.member)
        if line.is_closed:
            if 2 * (np.hypot(*np.ptp(bar.points, axis=0)) + space.thickness) <= stock:
                yield bar
                return
            loop = Termination("loop", radius=self.site.code.link_radius(bar.diameter))
            bar = replace(bar, ends=(loop, loop))
        if not needs_joints(bar, stock):
            yield bar
            return
        lap = self.site.lap(space, self.web.bond(line.cell, line.pattern)).value
        joints = find_joints(bar, stock, lap, 10 * space.step)
        core = space.inset(self.member.cover + bar.diameter / 2 - PLAY).region
        ways = [mesh_pieces(bar, joints, lap, side) for side in (1.0, -1.0)] if joints else [[bar]]

        def faults(pieces: list[Bar]) -> tuple[float, bool]:
            lines = [piece.points for piece in pieces]
            bare = shapely.length(shapely.difference(shapely.linestrings(lines), core)).sum()
            return round(float(bare)), self.site.placing.is_taken(lines, bar.diameter)

        yield from min(ways, key=faults)


def inner_legs(site: Site, web: Web) -> list[tuple[shapely.Geometry, float, Floats]]:
    """The lanes that the web would like for the legs that pass between main bars.

    They are its inner ones, and all those of stirrups that run on into thicker concrete.
    """
    thickest = max(site.spaces)
    kinds: dict[tuple[float, float, int, bool], list[Floats]] = {}
    for line in web.lines:
        key = line.cell.space.thickness, line.size.diameter, line.pattern.legs, line.is_closed
        kinds.setdefault(key, []).append(line.points)
    found = []
    for (thickness, diameter, legs, is_closed), lines in kinds.items():
        depth = site.member.cover if is_closed else site.spaces[thickness][0].cover
        across = spread(legs, thickness / 2 - depth - diameter / 2)
        across = across if is_closed and thickness < thickest else across[1:-1]
        if across:
            found.append((shapely.multilinestrings(lines), diameter, np.array(across)))
    return found


def _lanes(bar: Bar, blocked: Floats, is_in_joint: bool) -> tuple[float, ...]:
    if is_in_joint:
        outer = bar.across[-1] - GRID * np.arange(MOST_DRAWN_IN * bar.diameter / GRID)
        free = is_free(outer, blocked) & is_free(-outer, blocked)
        half = outer[free.argmax()] if free.any() else outer[0] - bar.diameter
        bar = replace(bar, across=spread(bar.count, float(half)))
    if bar.count == 2:
        return bar.across
    is_closed = bar.ends[0].kind == "closed"
    return _stirrup_lanes(bar, blocked) if is_closed else _curtain_lanes(bar, blocked)


def _stirrup_lanes(bar: Bar, blocked: Floats) -> tuple[float, ...]:
    """The stirrups of a set stay equal, and only their overlap changes."""
    half, pairs = bar.across[-1], bar.count // 2
    even = bar.across[1] - bar.across[0]
    steps = np.arange(-round(MOST_SHIFTED * even / GRID), round(even / 2 / GRID) + 1)
    changes = steps * GRID / (pairs - 1)
    left = -half + np.outer(even + changes[np.abs(changes).argsort(kind="stable")], range(pairs))
    legs = np.hstack([left, -left[:, ::-1]])
    fits = (np.diff(legs).min(axis=1) > 2 * bar.diameter) & is_free(legs[:, 1:-1], blocked).all(1)
    fits &= np.diff(legs).max(axis=1) <= max(WIDEST_GAP, even)
    return tuple(legs[fits.argmax()].tolist()) if fits.any() else bar.across


def _curtain_lanes(bar: Bar, blocked: Floats) -> tuple[float, ...]:
    inner = find_lanes(blocked, bar.count - 2, bar.across[-2], bar.diameter, 2 * bar.diameter)
    return (bar.across[0], *inner, bar.across[-1]) if inner else bar.across


def stack_check(web: Web, runs: Sequence[BarRun]) -> Iterator[Check]:
    """In the thinnest concrete. A central curtain passes between a tie's bars, or beside one."""
    member, space = web.member, next(iter(web.plan.patterns.values())).space
    bars = 0.0
    for axis in (0, 1):
        lines = [x for x in web.lines if x.axis == axis and x.cell.space is space]
        default = space.curtains * space.web_size.diameter
        bars += max((x.pattern.legs * x.size.diameter for x in lines), default=default)
    if space.curtains == 1:
        bars += max((run.per_layer * run.diameter for run in runs), default=0.0)
    needed = 2 * member.cover + bars
    yield Check(
        kind=CheckKind.AUDIT,
        topic=Topic.ROOM_ACROSS,
        subject="web",
        title="room across the thickness",
        clause="audit",
        formula="2 × cover + the bars that cross one another ≤ thickness",
        substituted=f"2 × {member.length(member.cover)} + {member.length(bars)} ≤ "
        f"{member.length(space.thickness)}",
        demand=needed,
        capacity=space.thickness,
        dimension="length",
        group="audit",
        remedy=f"Thicken the member to {member.length(needed)}, or reduce the cover.",
    )
