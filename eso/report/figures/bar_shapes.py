"""The sketch of a bar's shape in a bending schedule. It is not to scale, so that hooks show."""

from string import ascii_uppercase

import numpy as np

from eso.reinforcement.model import ScheduleRow
from eso.reinforcement.shapes import leg_lengths, tangents, turns, with_arcs
from eso.report.draw.palette import INK
from eso.report.draw.scene import Floats, Pen, Scene, Text, across

LEG_NAMES = ascii_uppercase
LETTER = 6.0  # pt
HEIGHT = 22.0  # pt, the maximum of the shape itself
MARGIN = 8.0  # pt on each side, for letters
BEND = 1.6  # pt, the radius of every bend
SHRINKING = 0.45  # a leg is drawn in proportion to this power of its length
SHAPE = Pen(INK, 0.9)


def _diagram(points: Floats) -> Floats:
    """With its longest leg level, and with legs of more nearly equal length. y runs down."""
    lengths = leg_lengths(points)
    headings = np.concatenate([[0.0], turns(points).cumsum()])
    headings -= headings[int(lengths.round(3).argmax())]
    lengths = (lengths / lengths.max()) ** SHRINKING
    if abs(turns(points).sum()) > 1.9 * np.pi:  # closed: part its hooks, which would coincide
        lengths[[0, -1]] = 0.55 * lengths[1:-1].min()
        lengths[[1, -2]] -= 0.22 * lengths[1:-1].min()
    steps = lengths[:, None] * np.column_stack([np.cos(headings), -np.sin(headings)])
    return np.vstack([np.zeros(2), steps.cumsum(axis=0)])


def _letters(points: Floats) -> list[Text]:
    """Each beside its leg, on the side that is further from the shape and the other letters."""
    taken = np.linspace(points[:-1], points[1:], 9).reshape(-1, 2)
    letters: list[Text] = []
    shares = np.array([0.5, 0.25, 0.75])[:, None]
    for name, start, end in zip(LEG_NAMES, points[:-1], points[1:], strict=False):
        along = (end - start) / np.hypot(*(end - start))
        beside = [start + shares * (end - start) + side * across(along) for side in (-4.4, 4.4)]
        places = np.vstack(beside)
        if len(points) > 2 and (name == "A" or len(letters) == len(points) - 2):
            places = np.vstack([places, start - 4 * along if name == "A" else end + 4 * along])
        clearance = np.linalg.norm(places[:, None] - taken, axis=2).min(axis=1).clip(max=4.3)
        for letter in letters:
            apart = abs(places - (letter.x, letter.y)).max(axis=1)
            clearance[apart < LETTER + 0.2] -= 10
        outwards = np.linalg.norm(places - points.mean(axis=0), axis=1)
        off_centre = np.linalg.norm(places - (start + end) / 2, axis=1)
        x, y = places[(clearance + 0.02 * outwards - 0.05 * off_centre).round(6).argmax()].tolist()
        letters.append(Text(x, y, name, size=LETTER))
    return letters


def shape_sketch(row: ScheduleRow, width: float) -> Scene | None:
    """None for a fitting, and for a bar whose result does not hold its shape."""
    if row.points is None:
        return None
    points = _diagram(row.points)
    size = np.maximum(np.ptp(points, axis=0), 1e-9)
    points *= min((width - 2 * MARGIN) / size[0], HEIGHT / size[1])
    points[:, 0] += (width - points[:, 0].min() - points[:, 0].max()) / 2
    scene = Scene(width)
    radii = np.full(len(points) - 2, BEND)
    if len(radii):  # a sharp turn needs a smaller bend, or it would eat its legs
        radii *= np.minimum(1.0, BEND / np.maximum(tangents(points, radii.tolist(), 0.0), 1e-9))
    scene.line(with_arcs(points, radii.tolist(), 0.0), SHAPE)
    scene.texts += _letters(points) if len(radii) else []
    return scene.trimmed(0.5)
