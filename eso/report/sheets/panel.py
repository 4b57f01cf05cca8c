"""One view of the drawing, as entities that both PDF and CAD can hold.

Places are in points on the paper, with y running down, as in a `Scene`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from eso.reinforcement.shapes import with_arcs
from eso.report.draw.callouts import DOT, PlacedCallout
from eso.report.draw.palette import INK, PAPER
from eso.report.draw.rows import between_levels
from eso.report.draw.scene import Floats, Pen, Scene, Text, circle, wash
from eso.report.formatting import site_length
from eso.report.options import POINTS_PER_MM
from eso.report.sheets.layers import BAR_LABELS, DIMENSIONS, Layer

TITLE = 10.0  # pt
ERROR = 0.01  # mm; CAD might round a length either way that is so near the middle of a step


@dataclass(frozen=True)
class Stroke:
    layer: Layer
    pen: Pen
    points: Floats
    closed: bool = False
    radii: tuple[float, ...] = ()  # of the arc at each inner corner, if they are rounded

    @property
    def path(self) -> Floats:
        return with_arcs(self.points, self.radii, 0.0) if self.radii else self.points


@dataclass(frozen=True)
class Disc:
    layer: Layer
    pen: Pen
    centre: Floats
    radius: float


@dataclass(frozen=True)
class Label:
    layer: Layer
    text: Text
    backed: bool = False  # lines behind it are hidden on paper


@dataclass(frozen=True)
class Dimension:
    ends: Floats  # (2, 2), of its line, which is level or upright
    towards: Floats  # from its line to the foot of each extension line
    text: Text
    lines: tuple[Floats, ...]  # all that is drawn: its line, extensions, ticks and any leader

    def is_measured(self, system: str, reduction: float) -> bool:
        """Whether its text is its length as drawn, and nothing else."""
        length = float(np.ptp(self.ends, axis=0).max()) * reduction / POINTS_PER_MM
        return all(self.text.text == site_length(length + e, system) for e in (-ERROR, ERROR))


@dataclass
class Panel:
    """A point of the member, in mm, is at (x, -y) × `scale` on the paper."""

    reduction: float  # 25 for 1:25
    strokes: list[Stroke] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    is_in_rows: bool = False  # the sheets show it in several pieces

    @property
    def scale(self) -> float:
        return POINTS_PER_MM / self.reduction

    def at(self, points: ArrayLike) -> Floats:
        return np.asarray(points, float) * (self.scale, -self.scale)

    def in_member(self, places: Floats) -> Floats:
        """The reverse of `at`."""
        return places / (self.scale, -self.scale)

    def line(
        self,
        layer: Layer,
        points: ArrayLike,
        pen: Pen | None = None,
        closed: bool = False,
        radii: Iterable[float] = (),
    ) -> None:
        stroke = Stroke(layer, pen or layer.pen, np.asarray(points, float), closed, tuple(radii))
        self.strokes.append(stroke)

    def lines(
        self, layer: Layer, lines: Iterable[ArrayLike], pen: Pen | None = None, closed: bool = False
    ) -> None:
        for points in lines:
            self.line(layer, points, pen, closed)

    def disc(self, layer: Layer, centre: ArrayLike, radius: float, pen: Pen | None = None) -> None:
        self.discs.append(Disc(layer, pen or layer.pen, np.asarray(centre, float), radius))

    def write(self, layer: Layer, text: Text, backed: bool = False) -> None:
        if text.text:
            self.labels.append(Label(layer, text, backed))

    def call_out(self, callouts: Sequence[PlacedCallout]) -> None:
        self.lines(BAR_LABELS, [callout.leader for callout in callouts])
        for callout in callouts:
            self.disc(BAR_LABELS, callout.leader[0], DOT, wash(INK))
            self.labels += [Label(BAR_LABELS, text) for text in callout.texts]

    def move_to(self, layer: Layer) -> None:
        """Every line and disc, which keep their looks."""
        self.strokes = [replace(s, layer=replace(s.layer, name=layer.name)) for s in self.strokes]
        self.discs = [replace(d, layer=replace(d.layer, name=layer.name)) for d in self.discs]

    def crop(self, top: float, bottom: float) -> None:
        """Leaves the lines, discs and labels between two levels. An outline that is cut is open."""
        whole, self.strokes = self.strokes, []
        discs, self.discs = self.discs, []
        for disc in discs:
            if top <= disc.centre[1] - disc.radius and disc.centre[1] + disc.radius <= bottom:
                self.discs.append(disc)
            else:
                ring = circle(disc.centre, disc.radius, _sides(disc.radius))
                whole.append(Stroke(disc.layer, disc.pen, ring, closed=True))
        for stroke in whole:
            if top <= stroke.points[:, 1].min() and stroke.points[:, 1].max() <= bottom:
                self.strokes.append(stroke)
            else:
                path = np.vstack([stroke.path, stroke.path[:1]]) if stroke.closed else stroke.path
                pen = replace(stroke.pen, fill=None)
                self.lines(stroke.layer, between_levels(path, top, bottom), pen)
        self.labels = [label for label in self.labels if top <= label.text.y <= bottom]

    @property
    def texts(self) -> list[Text]:
        return [entity.text for entity in self.labels] + [each.text for each in self.dimensions]

    def bounds(self) -> Floats:
        """Left, top, right and bottom of all that is drawn."""
        points = [stroke.points for stroke in self.strokes]
        points += [disc.centre + [[-disc.radius], [disc.radius]] for disc in self.discs]
        points += [line for dimension in self.dimensions for line in dimension.lines]
        points += [text.corners() for text in self.texts]
        every = np.concatenate(points)
        return np.concatenate([every.min(axis=0), every.max(axis=0)])

    def scene(self) -> Scene:
        """As it is printed, and where it stands: it may have places left of and above zero."""
        scene = Scene(0.0, texts=self.texts)
        for (pen, closed), alike in groupby(self.strokes, lambda s: (s.pen, s.closed)):
            lines = [stroke.path for stroke in alike]
            (scene.area if closed else scene.lines)(lines, pen)
        for pen, discs in groupby(self.discs, lambda disc: disc.pen):
            scene.area([circle(d.centre, d.radius, _sides(d.radius)) for d in discs], pen)
        scene.lines([line for each in self.dimensions for line in each.lines], DIMENSIONS.pen)
        scene.area([label.text.corners() for label in self.labels if label.backed], wash(PAPER))
        return scene

    def figure(self) -> Scene:
        """On a page of its own size, for the report."""
        left, top, right, bottom = self.bounds()
        scene = Scene(right - left + 2)
        scene.place(self.scene(), 1 - left, 1 - top)
        scene.height = bottom - top + 2
        return scene


def _sides(radius: float) -> int:
    return 8 if radius < 1.2 else 16 if radius < 6 else 64
