"""A drawing that is too long for the page, cut into rows."""

from dataclasses import replace

import numpy as np
import shapely

from eso.report.draw.scene import Floats, Scene, SceneShape


def _clipped_line(line: Floats, left: float, right: float) -> list[Floats]:
    if left <= line[:, 0].min() and line[:, 0].max() <= right:
        return [line]
    if line[:, 0].max() < left or right < line[:, 0].min():
        return []
    top, bottom = line[:, 1].min() - 1, line[:, 1].max() + 1
    inside = shapely.clip_by_rect(shapely.linestrings(line), left, top, right, bottom)
    return [shapely.get_coordinates(part) for part in shapely.get_parts(inside) if part.length]


def between_levels(line: Floats, top: float, bottom: float) -> list[Floats]:
    """The pieces of a line between two values of y."""
    return [piece[:, ::-1] for piece in _clipped_line(line[:, ::-1], top, bottom)]


def _clipped_shape(shape: SceneShape, left: float, right: float) -> list[SceneShape]:
    """An area that is cut has no outline along the cut."""
    xs = shape.points[:, 0]
    if left <= xs.min() and xs.max() <= right:
        return [shape]
    if xs.max() < left or right < xs.min():
        return []
    parts = []
    if shape.closed and shape.pen.fill:
        rings = [_clipped_ring(ring, left, right) for ring in shape.lines]
        parts.append(replace(shape, lines=rings, pen=replace(shape.pen, stroke=None)))
    if shape.pen.stroke:
        whole = [np.vstack([line, line[:1]]) if shape.closed else line for line in shape.lines]
        lines = [part for line in whole for part in _clipped_line(line, left, right)]
        parts.append(replace(shape, lines=lines, pen=replace(shape.pen, fill=None), closed=False))
    return [part for part in parts if part.lines]


def _clipped_ring(ring: Floats, left: float, right: float) -> Floats:
    """Corners go in where the ring crosses a cut, and what lies beyond is pressed onto the cut."""
    for cut in (left, right):
        following = np.roll(ring, -1, axis=0)
        crossing = np.flatnonzero((ring[:, 0] < cut) != (following[:, 0] < cut))
        steps = following[crossing] - ring[crossing]
        corners = ring[crossing] + steps * ((cut - ring[crossing, 0]) / steps[:, 0])[:, None]
        ring = np.insert(ring, crossing + 1, corners, axis=0)
    return np.stack([ring[:, 0].clip(left, right), ring[:, 1]], axis=1)


def window(scene: Scene, left: float, right: float) -> Scene:
    """What lies between two upright cuts, where it stands. Text goes whole, by its anchor."""
    shapes = [part for shape in scene.shapes for part in _clipped_shape(shape, left, right)]
    texts = [text for text in scene.texts if left <= text.x < right]
    return replace(scene, shapes=shapes, texts=texts)


def even_cuts(low: float, high: float, rows: int, keep_off: Floats, leeway: float) -> list[float]:
    """Cuts for rows of about one length, each moved up to `leeway` to be far from `keep_off`."""
    cuts = []
    for even in np.linspace(low, high, rows + 1)[1:-1]:
        tried = even + np.linspace(-leeway, leeway, 41)
        clearance = abs(tried[:, None] - np.append(keep_off, low)).min(axis=1)
        cuts.append(float(tried[(clearance - 0.1 * abs(tried - even)).argmax()]))
    return cuts
