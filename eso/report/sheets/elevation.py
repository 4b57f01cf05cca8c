"""The elevation: concrete, bars, callouts, section marks and dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from eso import units
from eso.member.model import Member
from eso.reinforcement.model import Bar
from eso.report.bars import MAIN, BarZone, fitting_outlines, longest_leg
from eso.report.draw.callouts import (
    BOTTOM,
    LEFT,
    RIGHT,
    TOP,
    Named,
    callouts_by_row,
    place_callouts,
)
from eso.report.draw.legend import ROW
from eso.report.draw.lettering import SMALL, text_width
from eso.report.draw.palette import INK
from eso.report.draw.rows import between_levels
from eso.report.draw.scene import Floats, Pen, Text, across, unit, wash
from eso.report.draw.spacing import EVERYWHERE, Span, spread
from eso.report.figures.actions import CUT
from eso.report.figures.reinforcement import end_ticks
from eso.report.figures.view import rings, thickness_steps
from eso.report.formatting import site_length, site_lengths
from eso.report.sheets import layers
from eso.report.sheets.cuts import Cut
from eso.report.sheets.dimensions import chain
from eso.report.sheets.panel import TITLE, Panel
from eso.report.sheets.stations import bar_stations, concrete_stations, faces, spaced_stations

PLATE = 3.0  # pt; a plate's thickness is only a symbol
JOINT = 9.0  # pt, by which the line of a fixed edge or a cut section runs past the member
END_TICK = 3.0  # pt
CLUSTER = 40.0  # pt, within which fittings of one mark share a callout
ROW_END = 20.0  # pt, by which callouts may pass the ends of a member that is in rows
FINEST = 9.0  # pt, the least distance between centre lines that are both dimensioned
NARROW_SIDE = 70.0  # pt beside the member, in which callouts fit
WIDE_SIDE = 190.0  # pt beside the member, in which callouts can each be on one line
OPEN_END = 4.0  # pt, by which a dimension that goes on in another tier passes the match line
WORTH_NAMING = 20.0  # pt, of a bar in a tier that does not call it out in full
MARK_STROKE = Pen(INK, 1.2)


class Elevation:
    """`match_lines` are the values of x, in mm, at which it is cut into rows.

    A `tier` is the range of y, in mm, that it shows of a tall member.
    """

    def __init__(
        self, member: Member, reduction: float, match_lines: Sequence[float], tier: Span
    ) -> None:
        self.member, self.system, self.tier = member, member.case.units, tier
        self.panel = Panel(reduction)
        self.top, self.bottom = -tier[1] * self.panel.scale, -tier[0] * self.panel.scale
        self.match_lines = [x * self.panel.scale for x in match_lines]
        self.windows: list[Span] = list(pairwise([-np.inf, *self.match_lines, np.inf]))
        self._named: list[Named] = []
        self._bar_lines: list[Floats] = []
        self._guides: list[tuple[int, float, float, float]] = []  # axis, place, from, to

    def draw_concrete(self) -> None:
        panel, geometry = self.panel, self.member.case.geometry
        shapes = [(layers.OUTLINE, geometry.outline)]
        shapes += [(layers.OPENINGS, opening) for opening in geometry.openings]
        for layer, shape in shapes:
            if shape.centre is not None and shape.diameter is not None:
                panel.disc(layer, panel.at(shape.centre), shape.diameter / 2 * panel.scale)
            else:
                panel.lines(layer, map(panel.at, rings(shape.polygon)), closed=True)
        panel.lines(layers.REGIONS, map(panel.at, thickness_steps(self.member)))
        for bearing in (*self.member.supports, *self.member.loads):
            if bearing.is_held_edge or (bearing.is_section and not bearing.inside):
                beyond = np.outer([-1, 1], bearing.along) * JOINT / panel.scale
                panel.line(layers.SECTION_MARKS, panel.at(bearing.ends + beyond), CUT)
            elif bearing.is_plate and bearing.length and not bearing.inside:
                behind = bearing.ends[::-1] - bearing.normal * PLATE / panel.scale
                panel.line(layers.PLATES, panel.at([*bearing.ends, *behind]), closed=True)

    def draw_given_bars(self) -> None:
        """The case's own, in a result that has no cage."""
        for bar in self.member.case.bars:
            points = self.panel.at(bar.points)
            self.panel.line(layers.BARS, points)
            self._bar_lines.append(points)
            self._named.append(
                Named(units.show(bar.area, self.system, "area"), (), [longest_leg(points)])
            )

    def draw_bars(self, zones: Sequence[BarZone]) -> None:
        order = list(layers.OF_ROLE)[::-1]
        bars = [bar for zone in zones for bar in zone.bars]
        for bar in sorted(bars, key=lambda bar: order.index(bar.role)):
            self._draw_bar(bar)

    def name_bars(self, zones: Sequence[BarZone]) -> None:
        bars = [bar for zone in zones for bar in zone.bars]
        taken = [np.array(leg) for line in self._bar_lines for leg in pairwise(line)]
        for zone in sorted(zones, key=lambda zone: -len(zone.bars)):
            self._name(zone, taken)
        self._name_fittings(bars)
        self._mark_ends([bar for bar in bars if bar.role in MAIN])

    def _draw_bar(self, bar: Bar) -> None:
        panel, layer, points = self.panel, layers.OF_ROLE[bar.role], self.panel.at(bar.points)
        if len(points) == 1:
            radius = max(bar.diameter / 2 * panel.scale, 1.0)
            panel.disc(layer, points[0], radius, wash(layer.pen.stroke or INK))
            return
        radii = [(radius + bar.diameter / 2) * panel.scale for radius in bar.radii]
        panel.line(layer, points, radii=radii)
        self._bar_lines.append(points)

    def _name(self, zone: BarZone, taken: list[Floats]) -> None:
        words = tuple(filter(None, [zone.amount(self.system), zone.detail]))
        if zone.is_spread:
            lines = [self._draw_range(zone, taken)]
        elif zone.role == "cross":
            lines = [self.panel.at(bar.points) for bar in zone.bars]
        else:
            lines = [self.panel.at(longest_leg(bar.points)) for bar in zone.bars]
        middle = zone.range_line(0.5) if zone.is_spread else self.panel.in_member(lines[0])
        if not self.tier[0] <= middle[:, 1].mean() < self.tier[1]:  # another tier counts them
            words = ("continued",)
            lines = [self.panel.at(longest_leg(bar.points)) for bar in zone.bars]
            lines = [line for line in self._in_tier(lines) if np.ptp(line, 0).max() > WORTH_NAMING]
        if lines := self._in_tier(lines):
            self._named.append(Named(zone.marks, words, lines))

    def _in_tier(self, lines: Sequence[Floats]) -> list[Floats]:
        points = [line for line in lines if len(line) == 1 and self.top <= line[0, 1] < self.bottom]
        legs = [line for line in lines if len(line) > 1]
        return points + [p for leg in legs for p in between_levels(leg, self.top, self.bottom)]

    def _draw_range(self, zone: BarZone, taken: list[Floats]) -> Floats:
        """A line across the bars of a zone, with arrows at the first and the last."""
        shares = np.linspace(0.1, 0.9, 17)
        lines = self.panel.at([zone.range_line(share) for share in shares])
        along = unit(lines[0, 1] - lines[0, 0])
        legs = np.array(taken)
        legs = legs[abs((legs[:, 1] - legs[:, 0]) @ across(along)) < 1.0]
        reach, own = np.sort(legs @ along, axis=1), np.sort(lines[0] @ along)
        levels = legs[(reach[:, 0] < own[1]) & (reach[:, 1] > own[0]), 0] @ across(along)
        apart = abs((lines[:, 0] @ across(along))[:, None] - levels).min(axis=1, initial=6.0)
        usual = 0.75 if zone.role == "stirrup" else 0.25
        is_hidden = (lines[..., 1].max(axis=1) < self.top) | (
            lines[..., 1].min(axis=1) > self.bottom
        )
        merits = np.where(is_hidden, -np.inf, apart - 3 * abs(shares - usual))
        start, end = lines[merits.round(6).argmax()]
        barb = min(3.0, float(np.hypot(*(end - start))) / 3)
        along = unit(end - start) * barb
        for tip, back in ((start, along), (end, -along)):
            side = across(back) / 2.5
            self.panel.line(layers.BAR_LABELS, [tip + back + side, tip, tip + back - side])
        self.panel.line(layers.BAR_LABELS, [start, end])
        taken.append(np.array([start, end]))
        return taken[-1]

    def _name_fittings(self, bars: Sequence[Bar]) -> None:
        """Once for each cluster of them. A welded cross bar is a bar, and has its own callout."""
        kinds = {end.mark: end.kind for bar in bars for end in bar.ends}
        outlines = {
            (mark, *ring.mean(axis=0).round()): self.panel.at(ring)
            for bar in bars
            for mark, ring in fitting_outlines(bar)
        }
        named: list[Named] = []
        for (mark, *_), ring in outlines.items():
            self.panel.line(layers.ANCHORS, ring, closed=True)
            centre = ring.mean(axis=0, keepdims=True)
            others = [each.lines[0] for each in named if each.marks == mark]
            is_new = all(abs(centre - other).max() > CLUSTER for other in others)
            if mark and is_new and self._in_tier([centre]):
                named.append(Named(mark, (kinds[mark],), [centre]))
        self._named += named

    def _mark_ends(self, bars: Sequence[Bar]) -> None:
        """A tick at each straight end. One that lies on another bar has its mark too."""
        panel, boxes = self.panel, list[shapely.Geometry]()
        middle = np.reshape(self.member.region.bounds, (2, 2)).mean(axis=0)
        lines = np.array([shapely.linestrings(panel.at(bar.points)) for bar in bars])
        for i, bar in enumerate(bars):
            for tick in map(panel.at, end_ticks(bar, middle, END_TICK / panel.scale)):
                panel.line(layers.BAR_LABELS, tick, Pen(layers.OF_ROLE[bar.role].pen.stroke, 0.6))
                if shapely.dwithin(np.delete(lines, i), shapely.points(tick[0]), 1.0).any():
                    half = np.array([text_width(bar.mark, SMALL), SMALL]) / 2
                    x, y = tick[1] + np.sign(tick[1] - tick[0]) * (half + 0.3)
                    text = Text(float(x), float(y), bar.mark, size=SMALL)
                    box = shapely.polygons(text.corners(0.5))
                    is_cut = any(abs(x - match) < half[0] for match in self.match_lines)
                    if not (is_cut or shapely.intersects([*boxes, *lines], box).any()):
                        panel.write(layers.BAR_LABELS, text, backed=True)
                        boxes.append(box)

    def call_out(self, limits: Span) -> Floats:
        """In each row, for the bars that it shows. Returns the bounds of the view without them."""
        box = self.panel.bounds()
        rows = callouts_by_row(self._named, self._bar_lines, self.windows)
        spare = limits[1] - box[2]
        sides = [TOP, BOTTOM, LEFT, RIGHT] if spare > NARROW_SIDE else [TOP, BOTTOM]
        for (low, high), callouts in zip(self.windows, rows, strict=True):
            band = (max(low + 2, limits[0]), min(high - 2, limits[1]))
            self.panel.call_out(place_callouts(callouts, box, sides, band, spare > WIDE_SIDE))
        return box

    def mark_sections(self, cuts: Sequence[Cut]) -> None:
        """Each has a stroke on both sides of the member, and its letter beyond the callouts."""
        panel, (_, top, right, _) = self.panel, self.panel.bounds()
        for axis, edge, outwards in ((0, top - 8, -1.0), (1, right + 8, 1.0)):
            marks = [(cut.name, at) for cut in cuts if cut.axis == axis for at in cut.places]
            places = [at * panel.scale * (-1 if axis else 1) for _, at in marks]
            sizes = [TITLE if axis else text_width(name, TITLE, True) for name, _ in marks]
            centres = spread(places, np.add(sizes, 3.0).tolist())
            order = [axis, 1 - axis]
            for (name, _), place, centre in zip(marks, places, centres, strict=True):
                far, near = self._faces_at(axis, place)[:: 1 if axis else -1]
                for start, way in ((near, outwards), (far, -outwards)):
                    stroke = np.array([(place, start + 4 * way), (place, start + 10 * way)])
                    panel.line(layers.SECTION_MARKS, stroke[:, order], MARK_STROKE)
                self._guides.append((axis, place, near + 10 * outwards, edge))
                stroke = np.array([(place, edge), (place, edge + 6 * outwards)])
                panel.line(layers.SECTION_MARKS, stroke[:, order], MARK_STROKE)
                x, y = np.array([centre, edge + 14 * outwards])[order].tolist()
                panel.write(layers.TITLES, Text(x, y, name, size=TITLE, bold=True))

    def _faces_at(self, axis: int, place: float) -> tuple[float, float]:
        """The outermost faces on a line across the member, on the paper: the lower value first."""
        at = place / self.panel.scale * (-1 if axis else 1)
        low, high = faces(self.member, 1 - axis)
        if axis == 0:
            low, high = max(low, self.tier[0]), min(high, self.tier[1])
        corners = np.array([(at - 0.5, low), (at + 0.5, high)])[:, [axis, 1 - axis]]
        strip = shapely.clip_by_rect(self.member.region, *corners.ravel())
        bounds = corners if strip.is_empty else np.reshape(strip.bounds, (2, 2))
        first, last = sorted(self.panel.at(bounds)[:, 1 - axis].tolist())
        return first, last

    def dimension(self, zones: Sequence[BarZone]) -> None:
        """From the member outwards: stirrups, mesh, bars, concrete, and the overall size."""
        left, _, _, bottom = self.panel.bounds()
        stirrups = f"{self.member.code.stirrup_word.capitalize()}s" if zones else ""
        for axis, edge in ((0, bottom + 3), (1, left - 3)):
            concrete = concrete_stations(self.member, axis)
            chains = [
                *((stirrups, *own) for own in spaced_stations(self.member, zones, "stirrup", axis)),
                *(("Mesh", *own) for own in spaced_stations(self.member, zones, "mesh", axis)),
                ("Bars", bar_stations(self.member, zones, axis, FINEST / self.panel.scale), []),
                ("", concrete if len(concrete) > 2 else [], []),
                ("", faces(self.member, axis), []),
            ]
            reach: dict[float, float] = {}
            for name, stations, counts in chains:
                if stations:
                    edge, places = self._chain(axis, name, stations, counts, edge)
                    level = self.panel.dimensions[-1].ends[0, 1 - axis]
                    reach |= {round(place, 3): level for place in places}
            for place, level in reach.items():
                face = self._faces_at(axis, place)[1 - axis]
                self._guides.append((axis, place, face + (-2 if axis else 2), level))

    def _chain(
        self, axis: int, name: str, stations: list[float], spaces: list[int], edge: float
    ) -> tuple[float, list[float]]:
        """Returns the new outer edge of the drawing, and the stations on the paper."""
        step = -1 if axis else 1  # y runs down the paper
        places = [step * self.panel.scale * station for station in stations][::step]
        words = []
        lengths = site_lengths(stations, self.system)
        for length, count in zip(lengths, spaces or [1] * len(lengths), strict=True):
            whole = site_length(length, self.system)
            each = f"{count} × {site_length(length / count, self.system, feet=False)}"
            words.append([f"{each} = {whole}", each] if count > 1 else [whole])
        first = len(self.panel.dimensions)
        if axis:
            edge, places = self._upright_chain(places, words[::-1], edge)
        else:
            edge = chain(self.panel, axis, places, words, edge, self.windows)
        if not (drawn := self.panel.dimensions[first:]):
            return edge, []
        end = max(drawn[-1].ends[1, axis], *(each.text.corners()[:, axis].max() for each in drawn))
        centre = [end + 5 + text_width(name, SMALL) / 2, drawn[0].ends[0, 1 - axis]]
        x, y = centre[::step]
        self.panel.write(layers.DIMENSIONS, Text(x, y, name, size=SMALL, angle=90.0 * axis))
        return edge, places

    def _upright_chain(
        self, places: list[float], words: list[list[str]], edge: float
    ) -> tuple[float, list[float]]:
        """Of those in the tier. A dimension that runs out of it has no end, and is in brackets."""
        within = [i for i, place in enumerate(places) if self.top <= place <= self.bottom]
        if not within:
            return edge, []
        first, last = max(within[0] - 1, 0), min(within[-1] + 1, len(places) - 1)
        words = words[first:last]
        for i, is_cut in ((0, first < within[0]), (-1, last > within[-1])):
            words[i] = [f"({text})" for text in words[i]] if is_cut else words[i]
        top, bottom = self.top - OPEN_END, self.bottom + OPEN_END
        ends = np.clip(places[first : last + 1], top - OPEN_END, bottom + OPEN_END).tolist()
        drawn, before = self.panel.dimensions, len(self.panel.dimensions)
        edge = chain(self.panel, 1, ends, words, edge)
        for i in range(before, len(drawn)):
            line, *leader = drawn[i].lines
            drawn[i] = replace(drawn[i], lines=(*between_levels(line, top, bottom), *leader))
        return edge, [places[i] for i in within]

    def draw_guides(self) -> None:
        """Thin lines from the member to dimensions and section marks, broken at every text."""
        corners = np.array([text.corners(0.8) for text in self.panel.texts])
        lows, highs = corners.min(axis=1), corners.max(axis=1)
        for axis, place, *ends in self._guides:
            start, end = sorted(ends)
            hit = (lows[:, axis] < place) & (place < highs[:, axis])
            gaps = sorted(zip(lows[hit, 1 - axis], highs[hit, 1 - axis], strict=True))
            for low, high in [*gaps, (end, end)]:
                if min(low, end) - start > 2:
                    line = np.array([(place, start), (place, min(low, end))])
                    self.panel.line(layers.GUIDES, line[:, [axis, 1 - axis]])
                start = max(start, high)

    def draw_match_lines(self, box: Floats) -> None:
        for x in self.match_lines:
            self.panel.line(layers.SECTION_MARKS, [(x, box[1] - ROW), (x, box[3] + ROW)])
        for y in filter(np.isfinite, (self.top, self.bottom)):
            self.panel.line(layers.SECTION_MARKS, [(box[0] - ROW, y), (box[2] + ROW, y)])


def elevation(
    member: Member,
    drawn: Sequence[BarZone],
    zones: Sequence[BarZone],
    cuts: Sequence[Cut],
    reduction: float,
    match_lines: Sequence[float],
    width: float,
    tier: Span = EVERYWHERE,
) -> Panel:
    """Of the bars that are `drawn`, it calls out and dimensions those in `zones`.

    `width` is what the callouts of an elevation in one row may spread to, in points.
    """
    view = Elevation(member, reduction, match_lines, tier)
    view.draw_concrete()
    if drawn:
        view.draw_bars(drawn)
        view.name_bars(zones)
    else:
        view.draw_given_bars()
    view.panel.crop(view.top, view.bottom)
    left, _, right, _ = view.panel.bounds()
    spare = ROW_END if match_lines else (width - (right - left)) / 2
    box = view.call_out((left - spare, right + spare))
    view.mark_sections(cuts)
    view.dimension(zones)
    view.draw_guides()
    view.draw_match_lines(box)
    return view.panel
