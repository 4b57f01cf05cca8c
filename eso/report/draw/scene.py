"""Shapes and text on a page, in points, with y running down."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eso.report.draw.lettering import NORMAL, SUBSCRIPT, text_width
from eso.report.draw.palette import INK, grey
from eso.report.formatting import plain

Floats = NDArray[np.float64]

START, CENTRE, END = 0.0, 0.5, 1.0


@dataclass(frozen=True)
class Pen:
    stroke: str | None = INK
    width: float = 0.6
    dash: tuple[float, ...] = ()
    fill: str | None = None
    opacity: float = 1.0  # of the fill


def wash(colour: str, opacity: float = 1.0) -> Pen:
    """A fill without an outline."""
    return Pen(None, fill=colour, opacity=opacity)


@dataclass(frozen=True)
class Link:
    """Where a click on a shape leads, in the report."""

    target: str
    tip: str


@dataclass(frozen=True)
class SceneShape:
    # Each is (points, 2), and a hole runs against the ring round it. Many lines of one length may
    # be one array, which moves at once.
    lines: Sequence[Floats] | Floats
    pen: Pen
    closed: bool = False
    link: Link | None = None
    role: str = ""  # by which the report's script finds it

    def moved(self, dx: float, dy: float) -> "SceneShape":
        shift = np.array([dx, dy])
        if isinstance(self.lines, np.ndarray):
            return replace(self, lines=self.lines + shift)
        return replace(self, lines=[line + shift for line in self.lines])

    @property
    def points(self) -> Floats:
        """Of all its lines: (points, 2)."""
        lines = self.lines
        return lines.reshape(-1, 2) if isinstance(lines, np.ndarray) else np.concatenate(lines)


@dataclass(frozen=True)
class Text:
    x: float
    y: float  # of the middle of a digit
    text: str
    anchor: float = CENTRE  # the share of the text that lies before (x, y)
    size: float = NORMAL
    colour: str = INK
    angle: float = 0.0  # degrees, anticlockwise
    bold: bool = False
    subscript: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", plain(self.text))

    @property
    def width(self) -> float:
        main = text_width(self.text, self.size, self.bold)
        return main + text_width(self.subscript, self.size * SUBSCRIPT)

    def corners(self, margin: float = 0.0) -> Floats:
        """The rectangle that the text fills: (4, 2)."""
        width, half = self.width, self.size / 2 + margin
        left, right = -self.anchor * width - margin, (1 - self.anchor) * width + margin
        if not self.angle:
            return rectangle(self.x + left, self.y - half, self.x + right, self.y + half)
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return rectangle(left, -half, right, half) @ [[cos, -sin], [sin, cos]] + (self.x, self.y)

    def moved(self, dx: float, dy: float) -> "Text":
        return replace(self, x=self.x + dx, y=self.y + dy)


@dataclass
class Scene:
    width: float
    height: float = 0.0
    shapes: list[SceneShape] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)  # drawn over all the shapes
    font: str = ""  # a family in place of the usual ones; set it last, as placing a scene drops it

    def line(self, points: ArrayLike, pen: Pen, link: Link | None = None, role: str = "") -> None:
        self.shapes.append(SceneShape([np.asarray(points, float)], pen, False, link, role))

    def lines(self, lines: Iterable[ArrayLike], pen: Pen, link: Link | None = None) -> None:
        is_array = isinstance(lines, np.ndarray)
        arrays = np.asarray(lines, float) if is_array else [np.asarray(a, float) for a in lines]
        if len(arrays):
            self.shapes.append(SceneShape(arrays, pen, False, link))

    def area(
        self, rings: Iterable[ArrayLike], pen: Pen, link: Link | None = None, role: str = ""
    ) -> None:
        if arrays := [np.asarray(ring, float) for ring in rings]:
            self.shapes.append(SceneShape(arrays, pen, True, link, role))

    def write(self, text: Text) -> None:
        if text.text:
            self.texts.append(text)

    def place(self, other: "Scene", dx: float, dy: float) -> None:
        self.shapes += [shape.moved(dx, dy) for shape in other.shapes]
        self.texts += [text.moved(dx, dy) for text in other.texts]
        self.height = max(self.height, other.height + dy)

    def bounds(self) -> Floats:
        """Left, top, right and bottom of all that is drawn."""
        lines = [shape.points for shape in self.shapes]
        points = np.concatenate(lines + [text.corners() for text in self.texts])
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    def trimmed(self, margin: float = 2.0) -> "Scene":
        """The same, exactly as high as what is drawn."""
        _, top, _, bottom = self.bounds()
        scene = Scene(self.width)
        scene.place(self, 0.0, margin - top)
        scene.height = bottom - top + 2 * margin
        return scene

    def enlarged(self, zoom: float) -> "Scene":
        """With its type and its lines."""

        def shape(s: SceneShape) -> SceneShape:
            dash = tuple(length * zoom for length in s.pen.dash)
            pen = replace(s.pen, width=s.pen.width * zoom, dash=dash)
            return replace(s, lines=[line * zoom for line in s.lines], pen=pen)

        texts = [replace(t, x=t.x * zoom, y=t.y * zoom, size=t.size * zoom) for t in self.texts]
        return Scene(self.width * zoom, self.height * zoom, [*map(shape, self.shapes)], texts)

    def greyed(self) -> "Scene":
        def pen(p: Pen) -> Pen:
            return replace(p, stroke=p.stroke and grey(p.stroke), fill=p.fill and grey(p.fill))

        shapes = [replace(shape, pen=pen(shape.pen)) for shape in self.shapes]
        texts = [replace(text, colour=grey(INK)) for text in self.texts]  # grey type reads badly
        return Scene(self.width, self.height, shapes, texts)


def stacked(scenes: Sequence[Scene], gap: float = 3.0) -> Scene:
    """One below another."""
    whole = Scene(max(scene.width for scene in scenes))
    for scene in scenes:
        if scene.height:
            whole.place(scene, 0.0, whole.height + (gap if whole.height else 0.0))
    return whole


def tiled(scenes: Sequence[Scene], columns: int, width: float, gap: float = 6.0) -> Scene:
    """In rows, from left to right."""
    rows = [Scene(width) for _ in range(0, len(scenes), columns)]
    for i, scene in enumerate(scenes):
        rows[i // columns].place(scene, i % columns * width / columns, 0.0)
    return stacked(rows, gap)


def rectangle(left: float, top: float, right: float, bottom: float) -> Floats:
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], float)


def circle(centre: ArrayLike, radius: float, sides: int = 16) -> Floats:
    """With few sides, a marker that stands on a corner."""
    angles = np.arange(sides) * 2 * np.pi / sides
    return np.asarray(centre) + radius * np.stack([np.sin(angles), -np.cos(angles)], axis=1)


def unit(vector: ArrayLike) -> Floats:
    array = np.asarray(vector, float)
    return array / (np.hypot(*array) or 1.0)


def across(vector: Floats) -> Floats:
    """The vector turned through a right angle."""
    return np.array([-vector[1], vector[0]])


def band(start: Floats, end: Floats, width: float) -> Floats:
    """The rectangle of that width about a line: (4, 2)."""
    side = across(unit(end - start)) * width / 2
    return np.array([start + side, end + side, end - side, start - side])
