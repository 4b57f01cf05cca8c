"""The bars in elevation: those that were designed, or those that the case gives."""

from collections.abc import Sequence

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
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.lettering import SMALL
from eso.report.draw.palette import INK, MESH, MUTED, PAPER, STIRRUP, TENSION, TRIM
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
SHALLOWEST = 45.0  # pt, the depth of a member in which its bars can still be told apart
MAX_LEADERS = 12  # in one row; the other labels that have no room go under the figure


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
        view.labels.avoid(lines)


def _named_line(view: View, zone: BarZone) -> Floats:
    """The line that a zone's label stands beside. For spread bars it is drawn, across them."""
    if zone.role == "cross":
        return view.at(zone.bars[0].points) + [[-0.5, 0.0], [0.5, 0.0]]
    if not zone.is_spread:
        return view.at(longest_leg(zone.bars[0].points))
    line = view.at(zone.range_line(0.5))
    along = unit(line[1] - line[0])
    tick = (along + across(along) * FLIP) * 1.5
    view.scene.lines([line, *([end - tick, end + tick] for end in line)], Pen(INK, 0.4))
    return line


def _label_zones(view: View, zones: Sequence[BarZone]) -> list[str]:
    """Returns the labels for which there is no room."""
    left_out, leaders = [], len(view.labels.leaders) + MAX_LEADERS * view.rows
    for zone in sorted(zones, key=lambda zone: zone.role != "main"):
        start, end = _named_line(view, zone)
        words = f"{zone.marks}: {zone.amount(view.case.units)}"
        pen = KEYS[zone.role].pen
        text = Text(0, 0, words, size=SMALL, colour=pen.stroke or TRIM)
        has_room = text.width < view.width / 2
        if has_room and len(view.labels.leaders) < leaders:
            view.labels.beside_line(text, start, end, 2.5)
        elif not (has_room and view.labels.try_beside_line(text, start, end, 2.5)):
            left_out.append(f"{words}.")
            continue
        view.scene.area([view.scene.texts[-1].corners(0.3)], wash(PAPER, 0.9))  # over the mesh
    return left_out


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
