"""Bar callouts, in bands round a view, with a leader to each bar.

Each callout takes the side and the point on its bar that give a short leader, are not crowded and
cannot be taken for another bar. Each band is then spread out in order, so no two texts overlap and
no leader crosses a text of its band.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from eso.report.draw.lettering import LETTERING, text_width, wrapped
from eso.report.draw.scene import CENTRE, END, START, Floats, Text, unit
from eso.report.draw.spacing import EVERYWHERE, Span, spread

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
OFF_THE_PAGE = 1000.0  # cost of each point by which a band would pass its limits
ANCHOR_STEP = 12.0  # pt between the places on a bar that a leader may point to
MISTAKEN = 40.0  # cost of a place that is also on another bar, in points of leader


@dataclass(frozen=True)
class Named:
    """Straight lines or single points on the paper, to any of which one callout may point."""

    marks: str
    words: tuple[str, ...]
    lines: list[Floats]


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
        marks = wrapped(self.marks, MARKS_WIDTH, LETTERING, bold=True)
        return [(line, True) for line in marks] + [(line, False) for line in self.words]

    def size(self, on_one_line: bool) -> tuple[float, float]:
        texts = self.texts(on_one_line)
        widths = [text_width(text, LETTERING, bold) for text, bold in texts]
        if on_one_line:
            return sum(widths) + WORD_GAP, LINE_PITCH
        return max(widths), len(texts) * LINE_PITCH


@dataclass(frozen=True)
class PlacedCallout:
    texts: list[Text]
    leader: Floats  # (2, 2), from its dot on the bar


def _anchors(lines: Sequence[Floats]) -> tuple[Floats, Floats]:
    """Places along the lines, clear of their ends, and the direction of the line at each."""
    places, directions = [], []
    for line in lines:
        start, end = line[0], line[-1]
        count = max(int(np.hypot(*(end - start)) / ANCHOR_STEP), 3)
        places.append(start + np.outer((np.arange(count) + 0.6) / (count + 0.2), end - start))
        directions.append(np.tile(unit(end - start), (count, 1)))
    return np.concatenate(places), np.concatenate(directions)


def callouts_by_row(
    named: Sequence[Named], bars: Sequence[Floats], windows: Sequence[Span]
) -> list[list[Callout]]:
    """Each is in full in the first row that shows much of it, and is "continued" in any others.

    A leader avoids the places where several of the `bars` lie.
    """
    others = shapely.STRtree([shapely.linestrings(line) for line in bars])
    rows: list[list[Callout]] = [[] for _ in windows]
    for each in named:
        anchors, directions = _anchors(each.lines)
        hits = others.query(shapely.points(anchors), "dwithin", 1.5)[0]
        costs = MISTAKEN * np.bincount(hits, minlength=len(anchors)).astype(np.float64)
        shown = [(low < anchors[:, 0]) & (anchors[:, 0] <= high) for low, high in windows]
        counts = np.sum(shown, axis=1)
        home = int(np.argmax(counts >= counts.max() / 2))
        runs_on = bool(directions.any())  # single points are other bars of the same mark
        for row, within in enumerate(shown):
            if row == home or (within.sum() > 2 and each.words):
                words = each.words if row == home else ("continued",) if runs_on else ()
                places = (anchors[within], directions[within], costs[within])
                rows[row].append(Callout(each.marks, words, *places))
    return rows


@dataclass(frozen=True)
class _Choice:
    callout: Callout
    anchor: Floats
    wanted: float  # its centre along the band
    extent: float  # along the band
    on_one_line: bool


def _choose(
    callouts: Sequence[Callout], box: Floats, sides: Sequence[int], is_wide: bool, room: float
) -> dict[int, list[_Choice]]:
    """Short bars go first, since they have the fewest places to choose from.

    `room` is the length that a band above or below the view may take.
    """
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
                if side in (TOP, BOTTOM):
                    costs += OFF_THE_PAGE * max(extent + extents.sum() - room, 0.0)
            best = int(costs.round(6).argmin())
            anchor = callout.anchors[best]
            choice = _Choice(callout, anchor, float(wanted[best]), extent, on_one_line)
            options.append((round(float(costs[best]), 6), side, choice))
        _, side, choice = min(options, key=lambda option: option[:2])
        bands[side].append(choice)
    return bands


def _placed(choice: _Choice, side: int, centre: float, edge: float, tab: float) -> PlacedCallout:
    """With its near side on `edge`.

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
        mark = Text(x, centre, lines[0][0], anchor, LETTERING, bold=True)
        beyond = x + (max(mark.width, tab) + WORD_GAP) * (1 if side == RIGHT else -1)
        texts = [mark, Text(beyond, centre, lines[1][0], anchor, LETTERING)]
    else:
        texts = [
            Text(x, top + (i + 0.5) * LINE_PITCH, line, anchor, LETTERING, bold=bold)
            for i, (line, bold) in enumerate(lines)
        ]
    return PlacedCallout([text for text in texts if text.text], np.array([choice.anchor, end]))


def place_callouts(
    callouts: Sequence[Callout],
    box: Floats,
    sides: Sequence[int],
    limits: Span = EVERYWHERE,
    is_wide: bool = False,
) -> list[PlacedCallout]:
    """Round a view with these bounds, and between `limits` along x.

    If the paper beside the view `is_wide`, the callouts there are each on one line.
    """
    bands, whole = _choose(callouts, box, sides, is_wide, limits[1] - limits[0]), box.copy()
    placed = []
    for side in sorted(bands, key=lambda side: side % 2):  # the level bands clear the others
        choices = bands[side]
        wanted, extents = [c.wanted for c in choices], [c.extent for c in choices]
        centres = spread(wanted, extents, limits if side % 2 else EVERYWHERE)
        outwards = 1 if side in (RIGHT, BOTTOM) else -1
        # A band that is much wider than the view stands further off, so that leaders stay apart.
        fan = min(0.15 * abs(centres - wanted).max(initial=0.0), 2 * STAND_OFF)
        edge = outwards * max(outwards * box[side] + STAND_OFF + fan, outwards * whole[side] + 4)
        marks = [text_width(choice.callout.marks, LETTERING, bold=True) for choice in choices]
        tab = max((width for width in marks if width < MARKS_WIDTH / 2), default=0.0)
        for choice, centre in zip(choices, centres.tolist(), strict=True):
            placed.append(_placed(choice, side, centre, float(edge), tab))
            corners = np.vstack([whole.reshape(2, 2), *(t.corners() for t in placed[-1].texts)])
            whole = np.concatenate([corners.min(axis=0), corners.max(axis=0)])
    return placed
