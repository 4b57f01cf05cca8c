"""A cross-section, with its bars, callouts and dimensions."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from eso.reinforcement.model import Bar, ScheduleRow
from eso.reinforcement.shapes import leg_lengths
from eso.report.bars import MAIN, MAX_SPACING, mark_list
from eso.report.draw.callouts import RIGHT, TOP, Callout, place_callouts
from eso.report.draw.palette import INK, MUTED, PAPER
from eso.report.draw.scene import Floats, Pen, wash
from eso.report.figures.view import rings
from eso.report.formatting import site_length, site_lengths
from eso.report.options import POINTS_PER_MM
from eso.report.sheets import layers
from eso.report.sheets.cuts import Cut
from eso.report.sheets.dimensions import chain
from eso.report.sheets.panel import Panel
from eso.report.sheets.paper import Paper, write_title
from eso.report.sheets.stations import distinct

SLENDER = 5.0  # length over thickness, beyond which stretches of plain mesh are broken out
KEPT = 200.0  # mm, that stay on each side of a face, a main bar or the end of a stirrup
BREAK = 40.0  # mm, as which a stretch that is broken out is drawn
SMALLEST_SCALE = 32  # the reduction to which sections may shrink to save a sheet
HOOK_TAIL = 6.0  # bar diameters, where the schedule does not give it
# On the paper, in points.
THICKNESSES = (45.0, 180.0)  # the minimum and the maximum, of the thickest section
USUAL_LENGTH = 300.0  # the maximum, of a usual section
LONGEST = (480.0, 800.0)  # of an upright section and of a level one
FINEST_BAR = 0.9  # the radius of the dot for a small bar


def _breaks(cut: Cut) -> list[tuple[float, float]]:
    """The stretches that a long section leaves out."""
    if cut.length <= SLENDER * cut.thickness:
        return []
    features = [end for part in cut.parts for end in part[:2]]
    features += [along for bar, along in cut.crossing if bar.role in MAIN]
    features += [end for bar, *ends in cut.lying if bar.role == "stirrup" for end in ends]
    return [(a + KEPT, b - KEPT) for a, b in pairwise(sorted(features)) if b - a > 3 * KEPT]


def _drawn_length(cut: Cut) -> float:
    """In mm, without what is broken out."""
    return cut.length - sum(end - start - BREAK for start, end in _breaks(cut))


def drawn_size(cut: Cut) -> Floats:
    """The width and the height of its concrete, in mm."""
    return np.array([cut.thickness, _drawn_length(cut)])[:: -1 if cut.axis else 1]


def section_scales(cuts: Sequence[Cut], paper: Paper) -> list[list[int]]:
    """Choices of a reduction for each cut, the largest scale first.

    In each choice all have one scale, but for any that would be too long.
    """

    def fitting(size: float, limit: float) -> int:
        fits = (r for r in paper.reductions if size * POINTS_PER_MM / r <= limit)
        return next(fits, paper.reductions[-1])

    thickness, lengths = max(cut.thickness for cut in cuts), [*map(_drawn_length, cuts)]
    stocky = sorted(min(n, SLENDER * cut.thickness) for cut, n in zip(cuts, lengths, strict=True))
    median = stocky[(len(cuts) - 1) // 2]
    largest = max(fitting(thickness, THICKNESSES[1]), fitting(median, USUAL_LENGTH))
    smallest = max(largest, min(thickness * POINTS_PER_MM / THICKNESSES[0], SMALLEST_SCALE))
    limits = [fitting(n, LONGEST[cut.axis]) for cut, n in zip(cuts, lengths, strict=True)]
    usual = [r for r in paper.reductions if largest <= r <= smallest]
    return [[max(reduction, limit) for limit in limits] for reduction in usual]


class _Section:
    """Places are given as (across the thickness, along the cut), in mm."""

    def __init__(self, cut: Cut, reduction: float, system: str) -> None:
        self.cut, self.system, self.panel = cut, system, Panel(reduction)
        self.breaks = _breaks(cut)
        self.knots = [cut.parts[0][0], *(end for ends in self.breaks for end in ends)]
        self.knots.append(cut.parts[-1][1])
        steps = np.diff(self.knots)
        steps[1::2] = BREAK
        self.drawn_knots = np.concatenate([[0.0], steps.cumsum()])
        self.callouts: list[Callout] = []

    def at(self, points: ArrayLike) -> Floats:
        """An upright cut stands upright, and a level one lies level."""
        across, along = np.moveaxis(np.asarray(points, float), -1, 0)
        drawn = np.interp(along, self.knots, self.drawn_knots)
        return self.panel.at(np.stack([drawn, across] if self.cut.axis else [across, drawn], -1))

    def is_shown(self, along: float) -> bool:
        return not any(start - BREAK / 2 < along < end + BREAK / 2 for start, end in self.breaks)

    def call_out(self, marks: str, bars: str, places: ArrayLike) -> None:
        anchors = self.at(places)
        self.callouts.append(Callout(marks, (bars,), anchors, 0 * anchors, np.zeros(len(anchors))))

    def draw_concrete(self) -> None:
        boxes = [shapely.box(-t / 2, start, t / 2, end) for start, end, t in self.cut.parts]
        whole = shapely.union_all(boxes, grid_size=1e-6).simplify(0)
        self.panel.lines(layers.SECTION_OUTLINE, map(self.at, rings(whole)), closed=True)

    def draw_breaks(self) -> None:
        half = self.cut.thickness / 2 + 4 / self.panel.scale
        for start, end in self.breaks:
            if not any(low < start < high for low, high, _ in self.cut.parts):
                continue
            ring = self.at([(-half, start), (half, start), (half, end), (-half, end)])
            self.panel.line(layers.SECTION_OUTLINE, ring, wash(PAPER), closed=True)
            self.panel.lines(layers.SECTION_MARKS, [ring[:2], ring[2:]])

    def _pen(self, bar: Bar) -> Pen:
        colour = MUTED if bar.role == "mesh" else layers.OF_ROLE[bar.role].pen.stroke
        return Pen(colour, float(np.clip(bar.diameter * self.panel.scale, 0.5, 2.0)))

    def draw_lying(self, rows: dict[str, ScheduleRow]) -> None:
        for bar, start, end in self.cut.lying:
            if bar.role == "cross":
                half = bar.width / 2
                lines = [np.array([(-half, start), (half, start)])]
                places = [(half / 2, start)]
            else:
                lines = [] if bar.ends[0].kind == "closed" else _open_legs(bar, start, end)
                alongs = np.linspace(start, end, 11)[2:-2]
                places = [(bar.across[-1], along) for along in alongs if self.is_shown(along)]
                places = places or [(bar.across[-1], start + KEPT / 2)]
            radius = (max(each.radius for each in bar.ends) + bar.diameter / 2) * self.panel.scale
            for line in map(self.at, lines):
                radii = [min(radius, leg_lengths(line).min() / 2)] * (len(line) - 2)
                self.panel.line(layers.SECTION_BARS, line, self._pen(bar), radii=radii)
            if bar.ends[0].kind == "closed":
                self._draw_stirrups(bar, start, end, rows.get(bar.mark))
            pieces = f"{bar.pieces} × " if bar.role == "stirrup" and bar.pieces > 1 else ""
            self.call_out(bar.mark, f"{pieces}{bar.size}", places)

    def _draw_stirrups(self, bar: Bar, start: float, end: float, row: ScheduleRow | None) -> None:
        """Each is a loop, with the tails of its two hooks in one corner."""
        inside = row.radii[0] if row and row.radii else 2 * bar.diameter
        tail = row.legs[0] - inside - bar.diameter if row and row.legs else HOOK_TAIL * bar.diameter
        for k in range(bar.pieces):
            near, far = bar.across[k], bar.across[k + bar.pieces]
            radius = min(inside + bar.diameter / 2, (far - near) / 2, (end - start) / 2)
            middle = (near + far) / 2
            loop = [(middle, end), (far, end), (far, start), (near, start), (near, end)]
            radii = [radius * self.panel.scale] * 4
            self.panel.line(
                layers.SECTION_BARS, self.at([*loop, loop[0]]), self._pen(bar), radii=radii
            )
            inwards, aside = np.array([[1.0, -1.0], [1.0, 1.0]]) / np.sqrt(2)
            centre = np.array([near + radius, end - radius])
            for side in (aside, -aside):
                root = centre + side * radius
                hook = [centre - inwards * radius, root - inwards * radius, root + inwards * tail]
                self.panel.line(layers.SECTION_BARS, self.at(hook), self._pen(bar), radii=radii[:1])

    def draw_crossing(self) -> None:
        named: dict[tuple, list[list[tuple[Bar, float]]]] = {}
        for bar, along in sorted(self.cut.crossing, key=lambda each: each[1]):
            if self.is_shown(along):
                radius = max(bar.diameter / 2 * self.panel.scale, FINEST_BAR)
                pen = wash(self._pen(bar).stroke or INK)
                for centre in self.at([(z, along) for z in bar.across]):
                    self.panel.disc(layers.SECTION_BARS, centre, radius, pen)
                groups = named.setdefault((bar.role, bar.size, bar.role in MAIN and bar.mark), [])
                is_apart = groups and along - groups[-1][-1][1] > MAX_SPACING["main"]
                if not groups or (is_apart and bar.role in MAIN):
                    groups.append([])
                groups[-1].append((bar, along))
        for bars in (group for groups in named.values() for group in groups):
            first = bars[0][0]
            count = f"{sum(bar.count for bar, _ in bars)} " if first.role in MAIN else ""
            if count and first.pieces < first.count:  # the elevation counts U-bars
                count += "legs of "
            marks = mark_list([bar.mark for bar, _ in bars])
            self.call_out(
                marks, f"{count}{first.size}", [(bar.across[-1], along) for bar, along in bars]
            )

    def dimension(self) -> None:
        cut = self.cut
        ends = [end for part in cut.parts for end in part[:2]]
        layers_at = [  # a sloping bar has no level of its own
            along
            for bar, along in cut.crossing
            if bar.role in MAIN and np.isclose(bar.points[:, 1 - cut.axis], along).any()
        ]
        halves = sorted({thickness / 2 for *_, thickness in cut.parts})
        along = [distinct(ends + layers_at), [ends[0], ends[-1]]]
        if len(along[0]) == 2:
            del along[0]
        chains = [(1 - cut.axis, [(0.0, s) for s in stations]) for stations in along]
        chains += [(cut.axis, [(-half, ends[0]), (half, ends[0])]) for half in halves]
        left, _, _, bottom = self.panel.bounds()
        edges = [bottom + 2, left - 2]
        for axis, points in chains:
            step = -1 if axis else 1  # y runs down the paper
            lengths = site_lengths([sum(point) for point in points], self.system)
            words = [[site_length(length, self.system)] for length in lengths]
            places = self.at(points)[::step, axis].tolist()
            edges[axis] = chain(self.panel, axis, places, words[::step], edges[axis])


def _open_legs(bar: Bar, start: float, end: float) -> list[Floats]:
    """The bars of the mesh, U-bars or single legs. Hooks turn towards the mid-plane, and back."""
    first, last = bar.ends
    if bar.points[0] @ (1, 1) > bar.points[-1] @ (1, 1):  # it runs against the section
        first, last = last, first
    if "loop" in (first.kind, last.kind):
        bend, tips = (start, end) if first.kind == "loop" else (end, start)
        pairs = zip(bar.across[::2], bar.across[1::2], strict=False)
        return [np.array([(a, tips), (a, bend), (b, bend), (b, tips)]) for a, b in pairs]
    lines = []
    for z in bar.across:
        ends = []
        for own, at, back in ((first, start, 1.0), (last, end, -1.0)):
            inner = z - np.copysign(2 * max(own.radius, bar.diameter) + bar.diameter, z)
            tail = at + back * min(HOOK_TAIL * bar.diameter + own.radius, (end - start) / 3)
            ends.append([(z, at), (inner, at), (inner, tail)] if own.kind == "hook" else [(z, at)])
        lines.append(np.array([*ends[0][::-1], *ends[1]]))
    return lines


def section(
    cut: Cut, reduction: float, schedule: Sequence[ScheduleRow], system: str, paper: Paper
) -> Panel:
    view = _Section(cut, reduction, system)
    view.draw_concrete()
    view.draw_lying({row.mark: row for row in schedule})
    view.draw_crossing()
    view.draw_breaks()
    box = view.panel.bounds()
    view.dimension()
    view.panel.call_out(
        place_callouts(view.callouts, box, [TOP if cut.axis else RIGHT], is_wide=True)
    )
    left, top, _, _ = view.panel.bounds()
    write_title(view.panel, left, top - 14, f"{cut.name}-{cut.name}", paper.scale_name(reduction))
    return view.panel
