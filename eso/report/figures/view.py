"""A member drawn to scale, on which the other figures are built."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from eso import units
from eso.case.model import Case
from eso.member.model import Member
from eso.report.draw import cells
from eso.report.draw.axes import (
    bottom_axis,
    left_axis,
    left_room,
    numbered,
    round_step,
    round_ticks,
)
from eso.report.draw.labels import Labeller
from eso.report.draw.legend import colour_bar
from eso.report.draw.palette import CONCRETE, DASH_DOT, INK, MUTED, PAPER, shades
from eso.report.draw.rows import even_cuts, window
from eso.report.draw.scene import Floats, Pen, Scene, rectangle, stacked, wash
from eso.report.options import Options

SIDE = 9.0  # pt beside the member, for labels
BARE_SIDE = 5.0  # pt, the same in a drawing without axes
WIDE_SIDE = 30.0  # pt, where an arrow or a support stands beside it
SECTION_SIDE = 55.0  # pt, for the three forces on a cut section and their labels
LEEWAY = 0.03  # share of a row by which a cut may move
STEP = Pen(INK, 0.5, (2.5, 1.5))  # where the thickness changes
MATCH_LINE = Pen(MUTED, 0.4, DASH_DOT)
ROW_MARGINS = 85.0  # pt, for the loads above a row and the supports and axis below it
TALLEST_IN_ROWS = 1.5  # times the height allowed for one view
BANDS = 8  # the most colours in a map


def rings(region: shapely.Geometry) -> list[Floats]:
    """The outlines of polygons and of their holes, which run the other way."""
    parts = shapely.get_parts(shapely.orient_polygons(region))
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(parts)]


def thicknesses(member: Member) -> str:
    """As "300 mm", or "250 to 500 mm"."""
    thinnest, thickest = (member.length(member.zones[i].thickness) for i in (0, -1))
    return thinnest if thinnest == thickest else f"{thinnest.partition(' ')[0]} to {thickest}"


def thickness_steps(member: Member) -> list[Floats]:
    """The lines within the concrete along which its thickness changes."""
    if len(member.zones) == 1:
        return []
    edges = shapely.union_all([zone.shape.boundary for zone in member.zones])
    inner = shapely.line_merge(edges - member.region.boundary.buffer(member.tolerance))
    return [shapely.get_coordinates(line) for line in shapely.get_parts(inner) if line.length]


def _acts_sideways(member: Member) -> bool:
    """Whether a symbol may stick out to the left or the right of the member."""
    left, _, right, _ = member.case.region.bounds
    near = 0.08 * (right - left)
    leaning = [load for load in member.loads if member.factored[load.index, :, 0].any()]
    leaning += [held for held in member.supports if member.case.supports[held.index].fix == "x"]
    leaning += [load for load in member.loads if load.is_section]
    on_a_side = [b for b in (*member.supports, *member.loads) if abs(b.normal[0]) > 0.5]
    xs = np.array([bearing.ends[:, 0] for bearing in leaning + on_a_side])
    return bool(((xs < left + near) | (xs > right - near)).any())


class View:
    """The largest drawing of the member that fits. Without axes, symbols are smaller too.

    `beyond` holds lines that must be in view though they may leave the member, as starter bars do.
    With several `rows`, the member is drawn in one long piece, which `finished` cuts and stacks.
    """

    def __init__(
        self,
        case: Case,
        width: float,
        tallest: float,
        axes: bool = True,
        side: float = SIDE,
        beyond: Sequence[ArrayLike] = (),
        rows: int = 1,
    ) -> None:
        self.case, self.width, self.has_axes, self.rows = case, width, axes, rows
        self.member, self.region = Member(case), case.region
        points = np.vstack([np.reshape(self.region.bounds, (2, 2)), *beyond])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self.unit = units.scale(case.units, "length")
        size = self.high - self.low
        finest = round_ticks(self.low[1] / self.unit, self.high[1] / self.unit, tallest, True)
        margin = left_room(finest) + 3 if axes else 0.0
        self.symbol = min(1.0, max(0.5, width / 400)) * (1.0 if axes else 0.8)
        side = max(side, WIDE_SIDE * self.symbol) if _acts_sideways(self.member) else side
        if axes and any(b.is_section and abs(b.normal[0]) > 0.5 for b in self.member.loads):
            side = max(side, SECTION_SIDE * self.symbol)
        self._row_start, self._row_length = margin + side, width - margin - 2 * side
        if rows > 1:
            width += self._row_length * (rows * (1 - 2 * LEEWAY) - 1)
        self.scene = Scene(width)
        self.cuts: list[float] = []
        self.scale = float(min((width - margin - 2 * side) / size[0], tallest / size[1]))
        self.size = size * self.scale
        self.left = margin + (width - margin - self.size[0]) / 2
        self.labels = Labeller(self.scene, margin + 0.5, width - 0.5)

    def at(self, points: ArrayLike) -> Floats:
        """Places on the page, of points in mm: (..., 2)."""
        corner = (self.low[0], self.high[1])
        return (np.asarray(points) - corner) * (self.scale, -self.scale) + (self.left, 0.0)

    def in_member(self, places: ArrayLike) -> Floats:
        """The reverse of `at`."""
        corner = (self.low[0], self.high[1])
        return (np.asarray(places) - (self.left, 0.0)) / (self.scale, -self.scale) + corner

    def cut_at(self, cuts: Sequence[float]) -> None:
        """Keeps labels off these places along x on the page, where the drawing will be cut."""
        self.cuts = list(cuts)
        for x in cuts:
            self.labels.forbid(rectangle(x - 0.5, -1e4, x + 0.5, 1e4))

    def cut_between(self, points: Floats) -> None:
        """Chooses the cuts between rows, clear of these points in mm."""
        xs, leeway = self.at(points)[:, 0], LEEWAY * self._row_length
        self.cut_at(even_cuts(self.left, self.left + self.size[0], self.rows, xs, leeway))

    def fill(self, colour: str = CONCRETE) -> None:
        self.scene.area(map(self.at, rings(self.region)), wash(colour))

    def clip(self) -> None:
        """Hide what stepped cells have drawn beyond a sloping or round edge."""
        outside = self.region.envelope.difference(self.region)
        self.scene.area(map(self.at, rings(outside)), wash(PAPER))

    def outline(self, colour: str = INK, width: float = 0.7) -> None:
        steps = [self.at(line) for line in thickness_steps(self.member)]
        self.scene.lines(steps, STEP)
        self.labels.avoid(steps)
        lines = [self.at(ring) for ring in rings(self.region)]
        self.scene.area(lines, Pen(colour, width), role="outline")
        self.labels.avoid([np.vstack([line, line[:1]]) for line in lines])

    def cells(
        self, xs: Floats, ys: Floats, solid: NDArray[np.bool_], colour: str, role: str = ""
    ) -> None:
        self.scene.area(map(self.at, cells.outline(xs, ys, solid)), wash(colour), role=role)

    def finished(self) -> Scene:
        """With the axes just outside all that has been drawn."""
        if self.has_axes:
            left, _, _, bottom = self.scene.bounds()
            name = units.label(self.case.units, "length")
            low, high = self.low / self.unit, self.high / self.unit
            xs = round_ticks(low[0], high[0], self.size[0])
            ys = round_ticks(low[1], high[1], self.size[1], upright=True)
            xs = [(self.at((x * self.unit, 0))[0], text) for x, text in xs]
            ys = [(self.at((0, y * self.unit))[1], text) for y, text in ys]
            right = self.left + self.size[0]
            bottom_axis(self.scene, self.left, right, bottom + 4, xs, f"x ({name})")
            x = max(min(left - 3, self.left - 7), left_room(ys))
            left_axis(self.scene, 0.0, self.size[1], x, ys, f"y ({name})")
        return self._in_rows() if self.rows > 1 else self.scene.trimmed()

    def _in_rows(self) -> Scene:
        self.scene.lines([[(x, -6), (x, self.size[1] + 6)] for x in self.cuts], MATCH_LINE)
        rows = []
        for left, right in pairwise([0.0, *self.cuts, self.scene.width]):
            rows.append(Scene(self.width))
            rows[-1].place(window(self.scene, left, right), left and self._row_start - left, 0.0)
        return stacked([row.trimmed() for row in rows], 6.0)


def view_in_rows(
    case: Case, options: Options, scale: float, beyond: Sequence[ArrayLike] = ()
) -> View:
    """In as many rows as give it this scale, in pt/mm, or as the height of a page allows."""
    view = View(case, options.width, options.tallest, beyond=beyond)
    while options.split and view.scale < scale:
        larger = View(case, options.width, options.tallest, beyond=beyond, rows=view.rows + 1)
        if larger.rows * (larger.size[1] + ROW_MARGINS) > TALLEST_IN_ROWS * options.tallest:
            break
        view = larger
    return view


class Bands:
    """Colours for values from zero up. The last band takes all that lie above it."""

    def __init__(self, top: float, ramp: tuple[str, ...], open_ended: bool = False) -> None:
        step = round_step((top or 1.0) / BANDS)
        self.edges = numbered(0.0, np.ceil((top or 1.0) / step - 1e-9) * step, step)
        self.colours: Sequence[str] = shades(ramp, len(self.edges) - 1)
        if open_ended:
            self.edges[-1] = (self.edges[-1][0], f"{self.edges[-1][1]}+")

    def draw(self, view: View, xs: Floats, ys: Floats, values: Floats) -> None:
        """Cells with a value of zero are left as they are."""
        for (level, _), colour in zip(self.edges, self.colours, strict=False):
            view.cells(xs, ys, values > level, colour)

    def bar(self, name: str, width: float) -> Scene:
        return colour_bar(self.colours, self.edges, name, width)
