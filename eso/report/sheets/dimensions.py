"""Chains of dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eso.report.draw.lettering import LETTERING, text_width
from eso.report.draw.scene import Text
from eso.report.draw.spacing import EVERYWHERE, Span, spread
from eso.report.sheets.layers import DIMENSIONS
from eso.report.sheets.panel import Dimension, Panel

TICK = 2.0  # pt, half the oblique stroke at each end
EXTENSION = 5.0  # pt, of an extension line towards the member
OVERSHOOT = 2.0  # pt, of an extension line beyond the dimension line
TEXT_OFFSET = 5.0  # pt, from the line to the middle of its text
WORD_GAP = 3.0  # pt, the minimum between two texts along a line


def _visible(span: Span, windows: Sequence[Span]) -> tuple[Span, Span]:
    """The longest part of a dimension that one row shows, and that row."""
    parts = [((max(span[0], low), min(span[1], high)), (low, high)) for low, high in windows]
    return max(parts, key=lambda part: part[0][1] - part[0][0])


def chain(
    panel: Panel,
    axis: int,
    stations: Sequence[float],
    words: Sequence[Sequence[str]],
    edge: float,
    windows: Sequence[Span] = (EVERYWHERE,),
) -> float:
    """Dimensions between stations, below a drawing (axis 0) or to its left (axis 1).

    Stations rise, and are in points, as is `edge`, the outer edge of what is already drawn.
    `words` has the texts that would do for each dimension, longest first. Text stands above its
    line or, if it is too long for that, under it. Returns the new outer edge.
    """
    spans = list(pairwise(stations))
    parts = [_visible(span, windows) for span in spans]
    texts, is_under = [], []
    for ((low, high), _), options in zip(parts, words, strict=True):
        fitting = [text for text in options if text_width(text, LETTERING) + WORD_GAP <= high - low]
        texts.append(fitting[0] if fitting else options[-1])
        is_under.append(not fitting)
    centres = np.array([(low + high) / 2 for (low, high), _ in parts])
    for window in windows:
        under = [i for i, part in enumerate(parts) if is_under[i] and part[1] == window]
        widths = [text_width(texts[i], LETTERING) + 2 * WORD_GAP for i in under]
        centres[under] = spread(centres[under].tolist(), widths, window)

    above, below = 2 * TEXT_OFFSET + 1, (2 * TEXT_OFFSET + 4 if any(is_under) else 3.0)
    level = edge + above if axis == 0 else edge - below - 3
    for i, span in enumerate(spans):
        text = Text(0, 0, texts[i], size=LETTERING, angle=90.0 * axis)
        panel.dimensions.append(_dimension(axis, span, level, text, centres[i], is_under[i]))
        for low, high in (
            _visible(span, [window])[0] for window in windows if window != parts[i][1]
        ):
            again = Text((low + high) / 2, level - TEXT_OFFSET, f"({texts[i]})", size=LETTERING)
            if again.width + 2 * WORD_GAP < high - low:  # in another row that it runs through
                panel.write(DIMENSIONS, again)
    return level + below if axis == 0 else level - above


def _dimension(
    axis: int, span: Span, level: float, text: Text, centre: float, is_under: bool
) -> Dimension:
    """Worked out as (along, across), which is (x, y) for a level line and (y, x) for another."""
    low, high = span
    inwards = -1.0 if axis == 0 else 1.0
    path = []  # one line, which goes out and back along each extension and each tick
    for end in span:
        path += [
            (end, level),
            (end, level + inwards * EXTENSION),
            (end, level - inwards * OVERSHOOT),
        ]
        path += [(end, level), (end - TICK, level + TICK), (end + TICK, level - TICK), (end, level)]
    lines = [path]
    offset = TEXT_OFFSET + 3.5 if is_under else -TEXT_OFFSET
    if is_under and not low <= centre <= high:
        lines.append([((low + high) / 2, level), (centre, level + offset - LETTERING / 2)])
    order = [axis, 1 - axis]
    x, y = np.array([centre, level + offset])[order].tolist()
    drawn = tuple(np.array(line)[:, order] for line in lines)
    ends = np.array([(low, level), (high, level)])[:, order]
    towards = np.array([0.0, inwards * EXTENSION])[order]
    return Dimension(ends, towards, replace(text, x=x, y=y), drawn)
