"""Bar callouts, in bands round a view, with a leader to each bar.

Each callout takes the side and the point on its bar that give a short leader, are not crowded and
cannot be taken for another bar. Each band is then spread out in order, so no two texts overlap and
no leader crosses a text of its band.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eso.report.draw.lettering import text_width, wrapped
from eso.report.draw.palette import INK
from eso.report.draw.scene import CENTRE, END, START, Floats, Text, wash
from eso.report.sheets.dimensions import EVERYWHERE, Span, spread
from eso.report.sheets.layers import BAR_LABELS
from eso.report.sheets.panel import TEXT, Panel

LEFT, TOP, RIGHT, BOTTOM = range(4)  # as in the bounds of a panel
LINE_PITCH = 8.2  # pt
GAP = 5.0  # pt between two callouts
LINE_GAP = 1.5  # pt between two that are each on one line
WORD_GAP = 2.0  # pt
MARKS_WIDTH = 70.0  # pt, at which a long list of marks is wrapped
STAND_OFF = 16.0  # pt from the view to a band
DOT = 1.0  # pt, radius of the dot on a bar
LEAN = 0.25  # of a leader, so that it is not taken for a bar
ALONG_ITS_BAR = 60.0  # cost of a leader that runs along its own bar, in points of its length
CROWDING = 2.0  # cost of each point by which two callouts would overlap


@dataclass(frozen=True)
class Callout:
    marks: str  # in bold
    words: tuple[str, ...]
    anchors: Floats  # (n, 2), the places that its leader may point to
    directions: Floats  # (n, 2), of the bar at each
    costs: Floats  # (n,), in points of leader

    def texts(self, on_one_line: bool) -> list[tuple[str, bool]]:
        """Each with whether it is bold."""
        if on_one_line:
            return [(self.marks, True), (", ".join(self.words), False)]
        marks = wrapped(self.marks, MARKS_WIDTH, TEXT, bold=True)
        return [(line, True) for line in marks] + [(line, False) for line in self.words]

    def size(self, on_one_line: bool) -> tuple[float, float]:
        texts = self.texts(on_one_line)
        widths = [text_width(text, TEXT, bold) for text, bold in texts]
        if on_one_line:
            return sum(widths) + WORD_GAP, LINE_PITCH
        return max(widths), len(texts) * LINE_PITCH


@dataclass(frozen=True)
class _Choice:
    callout: Callout
    anchor: Floats
    wanted: float  # its centre along the band
    extent: float  # along the band
    on_one_line: bool


def _choose(
    callouts: Sequence[Callout], box: Floats, sides: Sequence[int], is_wide: bool
) -> dict[int, list[_Choice]]:
    """Short bars go first, since they have the fewest places to choose from."""
    bands: dict[int, list[_Choice]] = {side: [] for side in sides}
    for callout in sorted(callouts, key=lambda each: np.ptp(each.anchors, axis=0).max()):
        options = []
        for side, taken in bands.items():
            across, along = side % 2, 1 - side % 2
            on_one_line = is_wide and side in (LEFT, RIGHT)
            extent = callout.size(on_one_line)[along] + (LINE_GAP if on_one_line else GAP)
            reach = abs(callout.anchors[:, across] - box[side]) + STAND_OFF
            lean = np.minimum(LEAN * reach, 25.0) * (1 if across else -1)
            wanted = callout.anchors[:, along] + lean * (len(sides) > 1)
            costs = reach + callout.costs + ALONG_ITS_BAR * abs(callout.directions[:, across])
            if taken:
                places, extents = np.array([(other.wanted, other.extent) for other in taken]).T
                overlaps = (extent + extents) / 2 - abs(wanted[:, None] - places)
                overflow = extent + extents.sum() - (box[along + 2] - box[along])
                costs += CROWDING * overlaps.clip(min=0.0).sum(axis=1) + max(overflow, 0.0)
            best = int(costs.round(6).argmin())
            anchor = callout.anchors[best]
            choice = _Choice(callout, anchor, float(wanted[best]), extent, on_one_line)
            options.append((round(float(costs[best]), 6), side, choice))
        _, side, choice = min(options, key=lambda option: option[:2])
        bands[side].append(choice)
    return bands


def _write(
    panel: Panel, choice: _Choice, side: int, centre: float, edge: float, tab: float
) -> Floats:
    """Writes one callout with its near side on `edge`. Returns its bounds.

    On one line, what follows the mark stands `tab` from the edge, or further if it must.
    """
    _, height = choice.callout.size(choice.on_one_line)
    if side in (TOP, BOTTOM):
        x, top, anchor = centre, edge - height * (side == TOP), CENTRE
        end = (centre, edge + (1.0 if side == TOP else -1.0))
    else:
        x, top, anchor = edge, centre - height / 2, START if side == RIGHT else END
        end = (edge + (1.5 if side == LEFT else -1.5), top + LINE_PITCH / 2)
    lines = choice.callout.texts(choice.on_one_line)
    if choice.on_one_line:  # the mark stands next to its leader
        mark = Text(x, centre, lines[0][0], anchor, TEXT, bold=True)
        beyond = x + (max(mark.width, tab) + WORD_GAP) * (1 if side == RIGHT else -1)
        texts = [mark, Text(beyond, centre, lines[1][0], anchor, TEXT)]
    else:
        texts = [
            Text(x, top + (i + 0.5) * LINE_PITCH, line, anchor, TEXT, bold=bold)
            for i, (line, bold) in enumerate(lines)
        ]
    for text in texts:
        panel.write(BAR_LABELS, text)
    panel.line(BAR_LABELS, np.array([choice.anchor, end]))
    panel.disc(BAR_LABELS, choice.anchor, DOT, wash(INK))
    corners = np.vstack([text.corners() for text in texts if text.text])
    return np.concatenate([corners.min(axis=0), corners.max(axis=0)])


def write_callouts(
    panel: Panel,
    callouts: Sequence[Callout],
    box: Floats,
    sides: Sequence[int],
    limits: Span = EVERYWHERE,
    is_wide: bool = False,
) -> None:
    """Round a view with these bounds, and between `limits` along x.

    If the paper beside the view `is_wide`, the callouts there are each on one line.
    """
    bands, whole = _choose(callouts, box, sides, is_wide), box.copy()
    for side in sorted(bands, key=lambda side: side % 2):  # the level bands clear the others
        choices = bands[side]
        wanted, extents = [c.wanted for c in choices], [c.extent for c in choices]
        centres = spread(wanted, extents, limits if side % 2 else EVERYWHERE)
        outwards = 1 if side in (RIGHT, BOTTOM) else -1
        # A band that is much wider than the view stands further off, so that leaders stay apart.
        fan = min(0.15 * abs(centres - wanted).max(initial=0.0), 2 * STAND_OFF)
        edge = outwards * max(outwards * box[side] + STAND_OFF + fan, outwards * whole[side] + 4)
        marks = [text_width(choice.callout.marks, TEXT, bold=True) for choice in choices]
        tab = max((width for width in marks if width < MARKS_WIDTH / 2), default=0.0)
        for choice, centre in zip(choices, centres.tolist(), strict=True):
            own = _write(panel, choice, side, centre, float(edge), tab)
            whole = np.concatenate([np.minimum(whole, own)[:2], np.maximum(whole, own)[2:]])
