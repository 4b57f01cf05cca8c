"""Scales, axes and charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from eso.report.draw.labels import Labeller
from eso.report.draw.lettering import NORMAL, SMALL, shortened, text_width
from eso.report.draw.palette import INK, RULE
from eso.report.draw.scene import END, Floats, Pen, Scene, Text, rectangle
from eso.report.formatting import INDICES
from eso.report.options import AUTOMATIC, AxisChoice

TICK = 2.5  # pt
TICK_SPACING = 36.0  # pt, the least between numbers on an axis
UPRIGHT_SPACING = 20.0  # pt
SLACK = 0.01  # pt, so that a curve on the frame is within it
AXIS = Pen(INK, 0.5)

Ticks = Sequence[tuple[float, str]]  # each a place and its text


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least so large."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def numbered(low: float, high: float, step: float) -> list[tuple[float, str]]:
    """The multiples of the step between two values."""
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    steps = range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    style = f".{decimals}f" if decimals <= 6 and step < 1e7 else ".10g"
    return [(i * step, format(i * step, style).replace("-", "−", 1)) for i in steps]


def round_ticks(low: float, high: float, length: float, upright: bool = False) -> Ticks:
    """Round numbers between two values, as many as fit on an axis so many points long."""
    spacing = min(UPRIGHT_SPACING if upright else TICK_SPACING, max(length / 4, 1.2 * SMALL))
    step = round_step((high - low) * min(spacing / length, 1.0))
    while True:
        ticks, apart = numbered(low, high, step), length * step / (high - low)
        if len(ticks) < 2 or apart > (SMALL if upright else numbers_width(ticks)) + 2:
            return ticks
        step = round_step(1.1 * step)


def numbers_width(ticks: Ticks) -> float:
    return max((text_width(text, SMALL) for _, text in ticks), default=0.0)


def left_room(ticks: Ticks) -> float:
    """The width of an upright axis with its numbers and its name."""
    return numbers_width(ticks) + TICK + NORMAL + 7


def bottom_axis(scene: Scene, left: float, right: float, y: float, ticks: Ticks, name: str) -> None:
    marks = [[(x, y), (x, y + TICK)] for x, _ in ticks]
    scene.lines([[(left, y), (right, y)], *marks], AXIS)
    for x, text in ticks:
        inside = min(x, scene.width - text_width(text, SMALL) / 2)
        scene.write(Text(inside, y + TICK + 5, text, size=SMALL))
    name = shortened(name, 2 * min((left + right) / 2, scene.width - (left + right) / 2))
    scene.write(Text((left + right) / 2, y + TICK + 15, name))


def left_axis(scene: Scene, top: float, bottom: float, x: float, ticks: Ticks, name: str) -> None:
    marks = [[(x, y), (x - TICK, y)] for y, _ in ticks]
    scene.lines([[(x, top), (x, bottom)], *marks], AXIS)
    for y, text in ticks:
        scene.write(Text(x - TICK - 1.5, y, text, END, SMALL))
    name = shortened(name, max(bottom - top, 60.0))
    name, _, subscript = name.partition("_") if name in INDICES else (name, "", "")
    x -= left_room(ticks) - NORMAL / 2 - 1
    scene.write(Text(x, (top + bottom) / 2, name, angle=90, subscript=subscript))


@dataclass(frozen=True)
class Axis:
    name: str
    start: float
    end: float
    ticks: Ticks


def axis_over(
    name: str, values: ArrayLike, length: float, spacing: float = TICK_SPACING, whole: bool = False
) -> Axis:
    """An axis from one round number to another that takes in the values."""
    finite = np.asarray(values, float)
    finite = finite[np.isfinite(finite)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        low, high = (low - 0.1 * abs(low), high + 0.1 * abs(high)) if high else (0.0, 1.0)
    step = max(round_step((high - low) * spacing / length), 1.0 if whole else 0.0)
    start, end = math.floor(low / step + 1e-6) * step, math.ceil(high / step - 1e-6) * step
    ticks = numbered(start, end, step)
    if numbers_width(ticks) + 3 > length * step / (end - start) and len(ticks) > 3:
        return axis_over(name, values, length, 1.5 * spacing, whole)
    return Axis(name, start, end, ticks)


def _chosen(axis: Axis, choice: AxisChoice, length: float, upright: bool) -> Axis:
    name = axis.name if choice.name is None else choice.name
    if choice.limits is None:
        return Axis(name, axis.start, axis.end, axis.ticks)
    low, high = sorted(choice.limits)
    return Axis(name, *choice.limits, round_ticks(low, high, length, upright))


class Chart:
    """A framed plot with a light grid."""

    def __init__(
        self,
        width: float,
        height: float,
        x: Axis,
        y: Axis,
        x_choice: AxisChoice = AUTOMATIC,
        y_choice: AxisChoice = AUTOMATIC,
    ) -> None:
        x, y = _chosen(x, x_choice, width - 50, False), _chosen(y, y_choice, height, True)
        self.scene, self.x, self.y, self.height = Scene(width), x, y, height
        self.left, self.right = left_room(y.ticks) + 1, width - 10
        self.labels = Labeller(self.scene, self.left, self.right)

        xs = [(float(self.at(value, y.start)[0]), text) for value, text in x.ticks]
        ys = [(float(self.at(x.start, value)[1]), text) for value, text in y.ticks]
        grid = [[(place, 0), (place, height)] for place, _ in xs]
        grid += [[(self.left, place), (self.right, place)] for place, _ in ys]
        self.scene.lines(grid, Pen(RULE, 0.4))
        self.scene.area([rectangle(self.left, 0, self.right, height)], AXIS, role="frame")
        bottom_axis(self.scene, self.left, self.right, height, xs, x.name)
        left_axis(self.scene, 0, height, self.left, ys, y.name)
        self.labels.forbid(rectangle(0, height, width, height + 1e4))
        self.labels.avoid([np.array([(self.left, 0), (self.right, 0)])])

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Places on the page: (..., 2)."""
        right = (np.asarray(x) - self.x.start) / (self.x.end - self.x.start)
        up = (np.asarray(y) - self.y.start) / (self.y.end - self.y.start)
        return np.stack([self.left + right * (self.right - self.left), (1 - up) * self.height], -1)

    def shows(self, places: Floats) -> bool:
        """Whether places on the page (..., 2) are all within the frame."""
        low, high = np.array([self.left, 0.0]) - SLACK, np.array([self.right, self.height]) + SLACK
        return bool(((places >= low) & (places <= high)).all())

    def _clipped(self, line: Floats) -> list[Floats]:
        if self.shows(line):
            return [line]
        frame = self.left - SLACK, -SLACK, self.right + SLACK, self.height + SLACK
        inside = shapely.clip_by_rect(shapely.LineString(line), *frame)
        return [shapely.get_coordinates(part) for part in shapely.get_parts(inside)]

    def curve(self, x: ArrayLike, y: ArrayLike, pen: Pen) -> None:
        """A line through the points, broken where a value is missing or outside the frame."""
        points = self.at(x, y)
        pieces = np.split(points, np.flatnonzero(~np.isfinite(points).all(axis=1)))
        lines = [piece[np.isfinite(piece).all(axis=1)] for piece in pieces]
        lines = [part for line in lines if len(line) > 1 for part in self._clipped(line)]
        lines = [line for line in lines if len(line) > 1]
        self.scene.lines(lines, pen)
        self.labels.avoid(lines)
