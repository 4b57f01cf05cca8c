"""The bars in elevation: those that were designed, or those that the case gives."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from eso import units
from eso.case.model import Case
from eso.design.model import Design
from eso.reinforcement.model import Bar, Role
from eso.report.bars import (
    MAIN,
    BarZone,
    bar_zones,
    centre_line,
    fitting_outlines,
    longest_leg,
    mesh_sentences,
    tips,
)
from eso.report.draw.callouts import (
    BOTTOM,
    DOT,
    GAP,
    LEFT,
    RIGHT,
    STAND_OFF,
    TOP,
    Callout,
    Named,
    callouts_by_row,
    place_callouts,
)
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.lettering import SMALL, text_width
from eso.report.draw.palette import INK, MESH, MUTED, STIRRUP, TENSION, TRIM
from eso.report.draw.scene import Floats, Pen, Scene, Text, across, circle, stacked, unit, wash
from eso.report.figures.actions import FLIP, draw_supports
from eso.report.figures.view import View, thicknesses, view_in_rows
from eso.report.options import Options

BAR = Pen(TENSION, 1.3)
KEYS: dict[Role, LegendEntry] = {  # in the order in which they are drawn
    "mesh": LegendEntry("Web mesh", Pen(MESH, 0.35)),
    "stirrup": LegendEntry("Stirrups", Pen(STIRRUP, 0.6)),
    "trim": LegendEntry("Trim bars", Pen(TRIM, 0.8)),
    "main": LegendEntry("Main bars", BAR),
    "cross": LegendEntry("Bars from face to face", wash(TRIM), "marker", 16),
}
FITTING = LegendEntry("Head, plate or coupler", wash(INK), "patch")
END_MARK = 3.5  # pt, the stroke that shows where a straight bar stops
SHALLOWEST = 60.0  # pt, the depth of a member in which its bars can still be told apart
LEADER = Pen(INK, 0.35)
FILL = 0.8  # of the bands round the member; the labels beyond that go under the figure


def end_ticks(bar: Bar, middle: Floats, length: float) -> list[Floats]:
    """The draughtsman's tick at each straight end, in mm, on the side towards `middle`.

    It leans over its own bar, since bars in one line overlap.
    """
    ticks = []
    for end, tip, direction in tips(bar):
        if end.kind in ("straight", "lap"):
            side = across(direction) * (1 if across(direction) @ (middle - tip) >= 0 else -1)
            ticks.append(np.array([tip, tip + (side - 0.8 * direction) * length]))
    return ticks


def _draw_bars(view: View, bars: Sequence[Bar], pen: Pen) -> None:
    lines = [view.at(centre_line(bar)) for bar in bars]
    view.scene.area([circle(line[0], 1.2) for line in lines if len(line) == 1], pen)
    view.scene.lines([line for line in lines if len(line) > 1], pen)
    if bars[0].role in MAIN:
        middle, length = (view.low + view.high) / 2, END_MARK * view.symbol / view.scale
        ticks = [view.at(tick) for bar in bars for tick in end_ticks(bar, middle, length)]
        view.scene.lines(ticks, Pen(pen.stroke, 0.6))


def _named(view: View, zone: BarZone) -> Named:
    """For spread bars it draws a line across them, to which their callout points."""
    words = (zone.amount(view.case.units),)
    if zone.role == "cross":
        return Named(zone.marks, words, [view.at(bar.points) for bar in zone.bars])
    if not zone.is_spread:
        return Named(zone.marks, words, [view.at(longest_leg(bar.points)) for bar in zone.bars])
    line = view.at(zone.range_line(0.6))
    along = unit(line[1] - line[0])
    tick = (along + across(along) * FLIP) * 1.5
    view.scene.lines([line, *([end - tick, end + tick] for end in line)], LEADER)
    return Named(zone.marks, words, [line])


def _fitting(callouts: Sequence[Callout], room: float) -> list[Callout]:
    """The first that stand side by side in so many points, and no two that read the same."""
    kept: dict[tuple, Callout] = {}
    widths = [callout.size(False)[0] + GAP for callout in callouts]
    has_room = sum(widths) <= room
    for i, (callout, width) in enumerate(zip(callouts, widths, strict=True)):
        key = (i,) if has_room else (callout.marks, callout.words)
        if key not in kept and width <= room:
            kept[key] = callout
            room -= width
    return list(kept.values())


def _label_zones(view: View, zones: Sequence[BarZone]) -> list[str]:
    """In bands round the member. Returns the labels for which there is no room."""
    box = view.scene.bounds()
    ranked = sorted(zones, key=lambda zone: (zone.role != "main", -len(zone.bars)))
    named = [_named(view, zone) for zone in ranked]
    bars = [view.at(bar.points) for zone in zones for bar in zone.bars if len(bar.points) > 1]
    left, right = view.labels.left, view.labels.right
    windows = list(pairwise([left, *view.cuts, right]))
    spare = min(box[0] - left, right - box[2]) - STAND_OFF
    widest = max((text_width(max(n.marks, *n.words, key=len), bold=True) for n in named), default=0)
    sides = [TOP, BOTTOM, LEFT, RIGHT] if spare > widest + 2 * STAND_OFF else [TOP, BOTTOM]
    shown = set()
    for (low, high), row in zip(windows, callouts_by_row(named, bars, windows), strict=True):
        callouts = _fitting(row, FILL * len(sides) * (high - low))
        shown |= {(callout.marks, callout.words) for callout in callouts}
        placed = place_callouts(callouts, box, sides, (low + 2, high - 2))
        view.scene.lines([each.leader for each in placed], LEADER)
        view.scene.area([circle(each.leader[0], DOT, 8) for each in placed], wash(INK))
        view.scene.texts += [text for each in placed for text in each.texts]
    left_out = (each for each in named if (each.marks, each.words) not in shown)
    return list(dict.fromkeys(f"{each.marks}: {each.words[0]}." for each in left_out))


def draw_reinforcement(view: View, design: Design) -> tuple[list[LegendEntry], list[str]]:
    """Returns the keys to what it draws, and a sentence for the bars that it does not label."""
    view.outline(width=0.9)
    draw_supports(view)
    keys: list[LegendEntry] = []
    for role, key in KEYS.items():
        if bars := [bar for bar in design.cage if bar.role == role]:
            _draw_bars(view, bars, key.pen)
            keys.insert(0, key)
    fittings = [view.at(ring) for bar in design.cage for _, ring in fitting_outlines(bar)]
    view.scene.area(fittings, Pen(INK, 0.5, fill=INK))
    zones = bar_zones(design.cage)
    left_out = _label_zones(view, [zone for zone in zones if zone.role != "mesh"])
    return [*keys, FITTING] if fittings else keys, left_out + mesh_sentences(zones, view.case.units)


def reinforcement(case: Case, design: Design, options: Options) -> Scene:
    _, bottom, _, top = case.region.bounds
    view = view_in_rows(case, options, SHALLOWEST / (top - bottom), [b.points for b in design.cage])
    view.cut_between(np.array([bearing.centre for bearing in view.member.loads]))
    keys, sentences = draw_reinforcement(view, design)
    thickness = thicknesses(view.member)
    sizes = f"Thickness {thickness}, cover {units.show(design.cover, case.units, 'length')}."
    words = " ".join([*sentences, sizes])
    return stacked([view.finished(), legend(keys, options.width), note(words, options.width, INK)])


def draw_given_bars(view: View, pen: Pen = BAR) -> None:
    lines = [view.at(bar.points) for bar in view.case.bars]
    view.scene.lines(lines, pen)
    view.labels.avoid(lines)


def label_given_bars(view: View) -> None:
    for bar in view.case.bars:
        area = Text(0, 0, units.show(bar.area, view.case.units, "area"), size=SMALL, colour=MUTED)
        view.labels.beside_line(area, *view.at(longest_leg(np.array(bar.points))))
