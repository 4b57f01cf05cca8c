"""Put labels where they cover no other label, and as little of the drawing as they can."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import shapely

from eso.report.draw.palette import INK, PAPER
from eso.report.draw.scene import Floats, Pen, Scene, Text, across, circle, rectangle, unit, wash

CLEARANCE = 0.7  # pt round each label
GAP = 2.0  # pt between a label and the line that it names
# Costs of a place, in points of distance from the best one.
COVERS_LINE = 40.0
STEPS_OUT = 14.0
HAS_LEADER = 22.0
LEADER_CROSSES_LINE = 5.0
LEADER_CROSSES_LABEL = 40.0
STEP_OUT = 6.0  # pt further from its line, as to clear the face beside a chord
RING_STEP = 7.0  # pt between the rings of places that need a leader
_DIRECTIONS = np.array([[np.sin(a), -np.cos(a)] for a in np.arange(16) * np.pi / 8])


class Labeller:
    """Labels stay between `left` and `right`. They may go any way up or down, so all find room."""

    def __init__(self, scene: Scene, left: float, right: float) -> None:
        self.scene, self.left, self.right = scene, left, right
        self._lines: list[shapely.Geometry] = []
        self._taken: list[shapely.Geometry] = []
        self._dark: list[shapely.Geometry] = []
        self.leaders: list[Floats] = []

    def checkpoint(self) -> Callable[[], None]:
        """Returns what takes back every label that is placed from now on."""
        lists: list[list] = [self.scene.shapes, self.scene.texts]
        lists += [self._lines, self._taken, self.leaders]
        lengths = [len(items) for items in lists]

        def undo() -> None:
            for items, length in zip(lists, lengths, strict=True):
                del items[length:]

        return undo

    def darken(self, ring: Floats) -> None:
        """An area on which a label needs a light backing."""
        self._dark.append(shapely.Polygon(ring))

    def avoid(self, lines: Sequence[Floats]) -> None:
        """Lines that a label should not cover."""
        self._lines += [shapely.LineString(line) for line in lines]

    def forbid(self, ring: Floats) -> None:
        """An area that no label may cover."""
        self._taken.append(shapely.Polygon(ring))

    def forbid_dot(self, centre: Floats, radius: float) -> None:
        self.forbid(rectangle(*(centre - radius), *(centre + radius)))

    def beside_line(self, text: Text, start: Floats, end: Floats, gap: float = GAP) -> None:
        """Along a line and near its middle or, if there is no room, with a leader."""
        self._place(*self._along(text, start, end, gap), (start + end) / 2)

    def try_beside_line(self, text: Text, start: Floats, end: Floats, gap: float = GAP) -> bool:
        """Only if it fits along the line and covers nothing. Returns whether it did."""
        turned, centres, costs = self._along(text, start, end, gap)
        costs = costs + self._costs(turned, centres)
        if costs.min() >= COVERS_LINE:
            return False
        x, y = centres[costs.argmin()].tolist()
        self._write(replace(turned, x=x, y=y), None)
        return True

    @staticmethod
    def _along(text: Text, start: Floats, end: Floats, gap: float) -> tuple[Text, Floats, Floats]:
        """The text turned along a line, the centres that it may have, and their costs."""
        along = unit(end - start)
        if along[0] < -1e-6 or (abs(along[0]) <= 1e-6 and along[1] > 0):
            along = -along  # to be read from below or from the right
        length, middle = float(np.hypot(*(end - start))), (start + end) / 2
        slides = np.array([0, -1, 1, -2, 2, -3, 3]) * max(length - text.width, 0.3 * length) / 7
        near = text.size / 2 + gap
        sides = np.outer([-near, near, -near - STEP_OUT, near + STEP_OUT], across(along))
        centres = (middle + np.outer(slides, along)[:, None] + sides).reshape(-1, 2)
        costs = np.add.outer(np.abs(slides) / length * 20, [0.0, 1.0, STEPS_OUT, STEPS_OUT]).ravel()
        turned = replace(text, angle=float(np.degrees(np.arctan2(-along[1], along[0]))))
        return turned, centres, costs

    def beside_point(
        self, text: Text, point: Floats, towards: Floats | None = None, gap: float = 3.0
    ) -> None:
        """Next to a point, by choice on the side `towards`."""
        preferred = unit((0.0, -1.0) if towards is None else towards)
        self._place(text, _ring(text, point, gap), 4 * (1 - _DIRECTIONS @ preferred), point)

    def on_point(self, text: Text, point: Floats) -> None:
        self._place(text, point[None], np.zeros(1), point)

    def _place(self, text: Text, centres: Floats, costs: Floats, target: Floats) -> None:
        costs = costs + self._costs(text, centres)
        cost, best, leader = costs.min(), (text, centres[costs.argmin()]), None
        level = replace(text, angle=0.0)
        half = np.array([level.width, level.size]) / 2 + CLEARANCE
        for radius in count(RING_STEP, RING_STEP):
            if HAS_LEADER + radius / 2 >= cost:
                break
            ring = _ring(level, target, radius)
            ring[:, 0] = ring[:, 0].clip(self.left + half[0], self.right - half[0])
            ends = np.clip(target, ring - half, ring + half)
            leaders = np.stack([np.broadcast_to(target, ends.shape), ends], axis=1)
            costs = HAS_LEADER + radius / 2 + self._costs(level, ring) + self._crossings(leaders)
            if costs.min() < cost:
                i = costs.argmin()
                cost, best, leader = costs[i], (level, ring[i]), leaders[i]
        self._write(replace(best[0], x=float(best[1][0]), y=float(best[1][1])), leader)

    def _costs(self, text: Text, centres: Floats) -> Floats:
        corners = replace(text, x=0.0, y=0.0).corners(CLEARANCE) + centres[:, None]
        boxes = shapely.polygons(corners)
        costs = COVERS_LINE * _hits(boxes, self._lines)
        blocked = _hits(boxes, self._taken) > 0
        if text.width + 2 * CLEARANCE < self.right - self.left:
            xs = corners[..., 0]
            blocked |= (xs.min(axis=1) < self.left - 0.01) | (xs.max(axis=1) > self.right + 0.01)
        return np.where(blocked, np.inf, costs)

    def _crossings(self, leaders: Floats) -> Floats:
        lines = shapely.linestrings(leaders)
        on_lines, on_labels = _hits(lines, self._lines), _hits(lines, self._taken)
        return LEADER_CROSSES_LINE * (on_lines - on_lines.min()) + LEADER_CROSSES_LABEL * (
            on_labels - on_labels.min()
        )

    def _write(self, text: Text, leader: Floats | None) -> None:
        box = shapely.Polygon(text.corners(CLEARANCE))
        if _hits(np.array([box]), self._lines + self._dark)[0]:
            self.scene.area([text.corners()], wash(PAPER, 0.85))
        if leader is not None:
            self.scene.line(leader, Pen(INK, 0.45))
            if not shapely.intersects_xy(self._taken, *leader[0]).any():  # as on a node
                self.scene.area([circle(leader[0], 0.8, 8)], wash(INK))
            self.leaders.append(leader)
            self.avoid([leader])
        self._taken.append(box)
        self.scene.write(text)


def _hits(shapes: np.ndarray, others: list[shapely.Geometry]) -> Floats:
    """How many of the others each shape touches."""
    touching, _ = shapely.STRtree(others).query(shapes, "intersects")
    return np.bincount(touching, minlength=len(shapes)).astype(float)


def _ring(text: Text, point: Floats, gap: float) -> Floats:
    """Centres of level text all round a point, each with its edge `gap` from the point."""
    half = np.array([text.width, text.size]) / 2 + CLEARANCE
    return point + _DIRECTIONS * gap + np.clip(_DIRECTIONS * 1.5, -1, 1) * half
