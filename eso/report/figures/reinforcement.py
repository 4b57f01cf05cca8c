"""The bars in elevation: those that were designed, or those that the case gives."""

import numpy as np

from eso import units
from eso.case.model import Case
from eso.design.model import Design
from eso.reinforcement.model import BarRun
from eso.report.bars import end_pieces, layer_lines, light_steel, longest_leg, run_label
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.lettering import SMALL
from eso.report.draw.palette import COMPRESSION, INK, MUTED, PAPER, TENSION
from eso.report.draw.scene import (
    Floats,
    Link,
    Pen,
    Scene,
    Text,
    across,
    band,
    circle,
    stacked,
    unit,
    wash,
)
from eso.report.figures.actions import FLIP, draw_supports
from eso.report.figures.view import View
from eso.report.options import Options

WEB = Pen("#9299a2", 0.35)
SECONDARY = Pen(INK, 0.6)
BAR = Pen(TENSION, 1.3)
COMPRESSION_BAR = Pen(COMPRESSION, 1.3)
STIRRUP = Pen(INK, 0.6, fill=PAPER)
LAP = Pen(INK, 0.4, fill="#f7d9a0")
END_MARK = 3.5  # pt, the stroke that shows where a straight bar stops
LONG_LEG = 60.0  # pt
SHARP_TURN = 40.0  # degrees
THINNEST = 1.1  # pt, for a group of bars, which are otherwise to scale


def _draw_run(view: View, run: BarRun, colour: str) -> float:
    """Returns the height of the group of bars on the page."""
    thickness = max(run.diameter * view.scale, THINNEST / run.layers**0.5)
    height = (run.layers - 1) * run.pitch * view.scale + thickness
    laps = [view.at(lap.ends) for lap in run.laps]
    view.scene.area([band(start, end, height + 3) for start, end in laps], LAP)
    lines = [view.at(line) for line in layer_lines(run)]
    link = Link(f"design-member-{run.members[0]}", run_label(run))
    view.scene.lines(lines, Pen(PAPER, thickness + 0.8))  # so that crossing bars stay distinct
    view.scene.lines(lines, Pen(colour, thickness), link)
    view.labels.avoid(lines)
    return height


def _draw_ends(view: View, run: BarRun, height: float) -> None:
    for anchorage in run.anchorages:
        pieces = [view.at(piece) for piece in end_pieces(run, anchorage)]
        view.scene.area(pieces, Pen(INK, 0.5, fill=INK))
        for piece in pieces:
            view.labels.forbid(piece)
        end, back = view.at(anchorage.end), -anchorage.direction * FLIP
        if anchorage.kind == "stirrup":
            view.scene.area([circle(end, max(height / 2 + 0.6, 1.6))], STIRRUP)
        elif anchorage.kind == "straight":
            # The draughtsman's tick leans towards its own bar, since bars in one line overlap.
            inwards = view.at((view.low + view.high) / 2) - end
            side = across(back) * (1 if across(back) @ inwards >= 0 else -1)
            tip = end + (side + 0.8 * back) * (height / 2 + END_MARK * view.symbol)
            view.scene.line([end, tip], Pen(INK, 0.6))
            view.labels.avoid([np.array([end, tip])])


def _label(view: View, text: str, points: Floats, height: float, colour: str) -> None:
    words = Text(0, 0, text, size=SMALL + (view.symbol == 1), colour=colour)
    start, end = view.at(longest_leg(points))
    view.labels.beside_line(words, start, end, height / 2 + 2)
    view.scene.area([view.scene.texts[-1].corners(0.3)], wash(PAPER, 0.9))  # over the web mesh


def _other_legs(view: View, run: BarRun) -> list[Floats]:
    """Long legs that turn well away from the labelled one, and might be taken for other bars."""
    main = unit(np.diff(longest_leg(run.points), axis=0)[0])
    legs = np.stack([run.points[:-1], run.points[1:]], axis=1)
    steps = legs[:, 1] - legs[:, 0]
    lengths = np.hypot(*steps.T)
    turned = steps @ main < np.cos(np.radians(SHARP_TURN)) * lengths
    return list(legs[turned & (lengths * view.scale > LONG_LEG)])


def draw_reinforcement(view: View, design: Design) -> list[LegendEntry]:
    """Returns the keys to what it draws."""
    web = (design.web.vertical, design.web.horizontal)
    view.scene.lines([line for bars in web for line in view.at(bars.lines.reshape(-1, 2, 2))], WEB)
    view.scene.lines([line for bars in design.secondary for line in view.at(bars.lines)], SECONDARY)
    view.outline(width=0.9)
    draw_supports(view)
    ties = {tie.run for tie in design.ties}
    colours = {run.mark: TENSION if i in ties else COMPRESSION for i, run in enumerate(design.runs)}
    heights = [_draw_run(view, run, colours[run.mark]) for run in design.runs]
    for run, height in zip(design.runs, heights, strict=True):
        _draw_ends(view, run, height)
    for run, height in sorted(zip(design.runs, heights, strict=True), key=lambda r: r[0].length):
        _label(view, run_label(run), run.points, height, colours[run.mark])
        for leg in _other_legs(view, run):
            _label(view, run.mark, leg, height, colours[run.mark])

    ends = {anchorage.kind for run in design.runs for anchorage in run.anchorages}
    secondary = {bars.kind for bars in design.secondary}
    keys = [
        (bool(ties), LegendEntry("Tie bars", BAR)),
        (len(ties) < len(design.runs), LegendEntry("Compression bars", COMPRESSION_BAR)),
        (any(len(bars.lines) for bars in web), LegendEntry("Web mesh", WEB)),
        (
            "edge" in secondary,
            LegendEntry("Edge bars and links" if "links" in secondary else "Edge bars", SECONDARY),
        ),
        (secondary == {"links"}, LegendEntry("Links", SECONDARY)),
        ("stirrup" in ends, LegendEntry("Hooked round a bar", STIRRUP, "marker", 16)),
        (bool(ends & {"head", "plate"}), LegendEntry("Head or anchor plate", wash(INK), "patch")),
        (any(run.laps for run in design.runs), LegendEntry("Lap", LAP, "patch")),
    ]
    return [key for used, key in keys if used]


def reinforcement(case: Case, design: Design, options: Options) -> Scene:
    view = View(case, options.width, options.tallest, beyond=[run.points for run in design.runs])
    keys = legend(draw_reinforcement(view, design), options.width)
    thickness = units.show(case.geometry.thickness, case.units, "length")
    sizes = f"Thickness {thickness}, cover {units.show(design.cover, case.units, 'length')}."
    words = " ".join([*light_steel(design), sizes])
    return stacked([view.finished(), keys, note(words, options.width, INK)])


def draw_given_bars(view: View, pen: Pen = BAR) -> None:
    lines = [view.at(bar.points) for bar in view.case.bars]
    view.scene.lines(lines, pen)
    view.labels.avoid(lines)


def label_given_bars(view: View) -> None:
    for bar in view.case.bars:
        area = Text(0, 0, units.show(bar.area, view.case.units, "area"), size=SMALL, colour=MUTED)
        view.labels.beside_line(area, *view.at(longest_leg(np.array(bar.points))))
