"""A member drawn to scale, on which the other figures are built."""

from collections.abc import Sequence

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
from eso.report.draw.palette import CONCRETE, INK, PAPER, shades
from eso.report.draw.scene import Floats, Pen, Scene, wash

SIDE = 9.0  # pt beside the member, for labels
BARE_SIDE = 5.0  # pt, the same in a drawing without axes
WIDE_SIDE = 30.0  # pt, where an arrow or a support stands beside it
BANDS = 8  # the most colours in a map


def rings(region: shapely.Geometry) -> list[Floats]:
    """The outlines of polygons and of their holes, which run the other way."""
    parts = shapely.get_parts(shapely.orient_polygons(region))
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(parts)]


def _acts_sideways(member: Member) -> bool:
    """Whether a symbol may stick out to the left or the right of the member."""
    left, _, right, _ = member.case.region.bounds
    near = 0.08 * (right - left)
    leaning = [load for load in member.loads if member.factored[load.index, :, 0].any()]
    leaning += [held for held in member.supports if member.case.supports[held.index].fix == "x"]
    on_a_side = [b for b in (*member.supports, *member.loads) if abs(b.normal[0]) > 0.5]
    xs = np.array([bearing.ends[:, 0] for bearing in leaning + on_a_side])
    return bool(((xs < left + near) | (xs > right - near)).any())


class View:
    """The largest drawing of the member that fits. Without axes, symbols are smaller too.

    `beyond` holds lines that must be in view though they may leave the member, as starter bars do.
    """

    def __init__(
        self,
        case: Case,
        width: float,
        tallest: float,
        axes: bool = True,
        side: float = SIDE,
        beyond: Sequence[ArrayLike] = (),
    ) -> None:
        self.case, self.scene, self.has_axes = case, Scene(width), axes
        self.member, self.region = Member(case), case.region
        points = np.vstack([np.reshape(self.region.bounds, (2, 2)), *beyond])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self.unit = units.scale(case.units, "length")
        size = self.high - self.low
        finest = round_ticks(self.low[1] / self.unit, self.high[1] / self.unit, tallest, True)
        margin = left_room(finest) + 3 if axes else 0.0
        self.symbol = min(1.0, max(0.5, width / 400)) * (1.0 if axes else 0.8)
        side = max(side, WIDE_SIDE * self.symbol) if _acts_sideways(self.member) else side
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

    def fill(self, colour: str = CONCRETE) -> None:
        self.scene.area(map(self.at, rings(self.region)), wash(colour))

    def clip(self) -> None:
        """Hide what stepped cells have drawn beyond a sloping or round edge."""
        outside = self.region.envelope.difference(self.region)
        self.scene.area(map(self.at, rings(outside)), wash(PAPER))

    def outline(self, colour: str = INK, width: float = 0.7) -> None:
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
        return self.scene.trimmed()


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
