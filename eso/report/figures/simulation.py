"""What the nonlinear analysis found: the response, and the member at its highest load."""

import numpy as np

from eso import units
from eso.case.model import Case
from eso.report.draw.axes import Chart, axis_over
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.lettering import SMALL
from eso.report.draw.palette import (
    BLUES,
    DASH_DOT,
    DASHED,
    DOTTED,
    INK,
    MUTED,
    PAPER,
    REDS,
    SERIES,
    TENSION,
)
from eso.report.draw.scene import Floats, Pen, Scene, Text, circle, stacked, unit, wash
from eso.report.figures.actions import draw_loads, draw_supports, factored_loads, write_tags
from eso.report.figures.stress import lattice, strokes
from eso.report.figures.truss import draw_truss, member_keys
from eso.report.figures.view import Bands, View
from eso.report.formatting import factor, percent
from eso.report.options import Options
from eso.report.sized import kinds, sized_trusses
from eso.result import ResultData
from eso.simulation.model import Response, Simulation

LINE_STYLES = ((), DASHED, DASH_DOT, DOTTED)
OPEN = Pen(INK, 0.7, fill=PAPER)
FAILURE = Pen(TENSION, 1.1)
OVERLAY = "#c47400"  # the truss, in a colour that no field uses
CRACK_WEIGHTS = (0.3, 0.7, 1.3, 2.1)  # pt, for each quarter of the widest crack
FINEST_CRACK = 0.05  # share of the widest, below which a crack is not drawn


def _deflection_at(response: Response, load_factor: float) -> float:
    """Where the curve first reaches that load."""
    factors, deflections = response.load_factors, response.deflections
    after = max(int(np.argmax(factors >= load_factor * (1 - 1e-12))), 1)
    pair = slice(after - 1, after + 1)
    return float(np.interp(load_factor, factors[pair], deflections[pair]))


def _events(response: Response) -> list[tuple[str, float, Pen, int]]:
    last = "Peak" if response.failure else "Solver gave up, no peak"
    web_first = response.yielding if response.yielding != response.bar_yielding else None
    events = [
        (last, response.reached, wash(TENSION) if response.failure else OPEN, 16),
        ("Bars yield", response.bar_yielding, OPEN, 4),
        ("Web steel yields", web_first, OPEN, 5),
        ("First crack", response.cracking, OPEN, 3),
    ]
    return [(name, level, pen, sides) for name, level, pen, sides in events if level]


def _levels(result: ResultData, response: Response) -> list[tuple[str, float, Pen]]:
    """Load factors to compare the peak with."""
    levels = [("Load of the case", 1.0, Pen(MUTED, 0.6, DOTTED))]
    # The truss and the verdict raise all the loads, so they are on another scale if some are held.
    if response.permanent_load:
        return levels
    if result.simulation and (verdict := result.simulation.verdict) and verdict.load_factor:
        levels.append(("Design resistance", verdict.load_factor, Pen(TENSION, 0.9, DASHED)))
    if result.capacity and result.capacity.load_factor:
        pen = Pen(OVERLAY, 0.9, DASHED)
        levels.append(("Truss, nominal capacity", result.capacity.load_factor, pen))
    # A test says nothing of a member with other steel, such as that which was just designed.
    if result.case.test_load and result.design is None and len(result.case.combination_names) == 1:
        tested = result.case.test_load / response.total_load
        levels.append(("Test", tested, Pen(MUTED, 0.7, DASH_DOT)))
    return levels


def response_figure(result: ResultData, simulation: Simulation, options: Options) -> Scene:
    """One combination is plotted by its whole load, and several by their load factors."""
    system, governing = result.case.units, simulation.response
    several = len(simulation.responses) > 1
    length = units.scale(system, "length")
    load = 1.0 if several else governing.total_load / units.scale(system, "force")
    levels = _levels(result, governing)

    def amount(level: float) -> str:
        whole = units.show(level * governing.total_load, system, "force")
        return factor(level) if several else f"{whole} (× {factor(level)})"

    height = max(0.42 * options.width, 160.0)
    top = max(*(r.reached for r in simulation.responses), *(level for _, level, _ in levels))
    moved = np.concatenate([[0.0], *(r.deflections for r in simulation.responses)]) / length
    x = axis_over(f"Deflection ({units.label(system, 'length')})", moved, options.width - 50)
    raised = "Load on top of the permanent load" if governing.permanent_load else "Total load"
    y_name = "Load factor (–)" if several else f"{raised} ({units.label(system, 'force')})"
    y = axis_over(y_name, [0.0, 1.1 * top * load], height, 20)
    chart = Chart(options.width, height, x, y, options.x_axis, options.y_axis)

    keys = []
    for name, level, pen in levels:
        chart.curve([chart.x.start, chart.x.end], [level * load] * 2, pen)
        keys.append(LegendEntry(f"{name}: {amount(level)}", pen))
    others = (response for response in simulation.responses if response is not governing)
    for i, response in enumerate((governing, *others)):
        pen = Pen(SERIES[i % len(SERIES)], 0.8 if i else 1.2, LINE_STYLES[i % len(LINE_STYLES)])
        chart.curve(response.deflections / length, response.load_factors * load, pen)
        if several:
            keys.append(LegendEntry(response.combination, pen))

    def place(level: float) -> Floats:
        return chart.at(_deflection_at(governing, level) / length, level * load)

    events = [event for event in _events(governing) if chart.shows(place(event[1]))]
    points = [place(event[1]) for event in events]
    for (_, _, pen, sides), point in zip(events, points, strict=True):
        chart.scene.area([circle(point, 2.8, sides)], pen)
        chart.labels.forbid_dot(point, 2.8)
    for i, ((name, level, _, _), point) in enumerate(zip(events, points, strict=True)):
        towards = np.array([1.0, 0.6] if i else [0.0, -1.0])
        chart.labels.beside_point(Text(0, 0, f"{name}: {amount(level)}"), point, towards, 4.0)
    return stacked([chart.scene.trimmed(), legend(keys, options.width)])


def _as_image(simulation: Simulation, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Grid lines, and the elements' values between them: zero where there is no element."""
    corners = simulation.nodes[simulation.elements].round(6)
    xs, ys = np.unique(corners[..., 0]), np.unique(corners[..., 1])
    image = np.zeros((len(ys) - 1, len(xs) - 1))
    image[np.searchsorted(ys, corners[:, 0, 1]), np.searchsorted(xs, corners[:, 0, 0])] = values
    return xs, ys, image


def _dress(view: View, result: ResultData, simulation: Simulation) -> list[LegendEntry]:
    """The outline, the loads, the truss and the place of failure, over a field."""
    case, response, keys = view.case, simulation.response, []
    view.clip()
    view.outline()
    draw_supports(view)
    combination = case.combination_names.index(response.combination)
    shown = 1.0 if response.permanent_load else simulation.peak.load_factor
    tags = draw_loads(view, factored_loads(case, combination, shown))
    if trusses := sized_trusses(result):
        truss = (trusses[0] if result.design else trusses[-1]).truss
        members = kinds(truss.forces)
        view.scene.lines(view.at(truss.nodes[truss.members]), Pen(PAPER, 1.6))
        draw_truss(view, truss, members, 0.7, OVERLAY)
        keys = member_keys(members, 0.7, OVERLAY)
    if response.failure is not None:
        ring = circle(view.at(response.failure.place), 8 * view.symbol, 32)
        view.scene.area([ring], Pen(PAPER, 2.3))
        view.scene.area([ring], FAILURE)
        keys.append(LegendEntry(response.failure.mode.capitalize(), FAILURE, "marker", 16))
    write_tags(view, tags)
    return keys


def _state(case: Case, simulation: Simulation) -> str:
    response = simulation.response
    state = "At the peak" if response.failure else "At the highest load reached, which is no peak"
    loads = f"combination “{response.combination}”" if case.combinations else "the loads"
    if response.permanent_load:
        loads += ", but for the permanent ones. The arrows show the loads at a factor of 1"
    return f"{state}: {factor(simulation.peak.load_factor)} × {loads}."


def cracks(result: ResultData, simulation: Simulation, options: Options) -> Scene:
    case, fields = result.case, simulation.peak
    view = View(case, options.width, options.tallest)
    view.fill()
    corners = view.at(simulation.nodes[simulation.elements])
    centres, sides = corners.mean(axis=1), abs(corners[:, 2] - corners[:, 0])
    slope = np.stack([np.cos(fields.crack_angle), np.sin(fields.crack_angle)], axis=1)
    lengths = 0.95 / (abs(slope) / sides).max(axis=1)  # right across the element
    widest, keys = float(fields.crack_width.max()), []
    edges = np.array([FINEST_CRACK, 0.25, 0.5, 0.75, 1.0]) * widest
    for low, high, weight in zip(edges, edges[1:], CRACK_WEIGHTS, strict=False):
        chosen = (fields.crack_width > low) & (fields.crack_width <= high)
        pen = Pen(INK, weight * max(view.symbol, 0.7))
        view.scene.lines(strokes(centres[chosen], fields.crack_angle[chosen], lengths[chosen]), pen)
        size = f"{high / units.scale(case.units, 'length'):.2g} {units.label(case.units, 'length')}"
        keys += [LegendEntry(f"to {size}", pen)] if widest else []
    keys += _dress(view, result, simulation)
    words = (
        f"Cracks by estimated width, down to {percent(FINEST_CRACK)} of the widest. "
        if widest
        else "No crack is open. "
    ) + _state(case, simulation)
    return stacked([view.finished(), legend(keys, options.width), note(words, options.width)])


def compression(result: ResultData, simulation: Simulation, options: Options) -> Scene:
    case, width = result.case, options.width
    view = View(case, width, options.tallest)
    stress = simulation.peak.compression / units.scale(case.units, "stress")
    bands = Bands(float(np.percentile(stress, 99.5)), BLUES, open_ended=True)
    xs, ys, image = _as_image(simulation, stress)
    view.fill(bands.colours[0])
    bands.draw(view, xs, ys, image)

    points, cells, spacing = lattice(view, xs, ys)
    angles = _as_image(simulation, simulation.peak.crack_angle)[2][cells]
    shares = np.minimum(image[cells] / bands.edges[-1][0], 1.0)
    for chosen, colour in ((shares < 0.5, INK), (shares >= 0.5, PAPER)):
        lengths = np.where(shares > 0.03, np.sqrt(shares), 0.0)[chosen] * spacing
        view.scene.lines(
            strokes(view.at(points[chosen]), angles[chosen], lengths), Pen(colour, 0.3)
        )
    keys = _dress(view, result, simulation)
    bar = bands.bar(f"Principal compression ({units.label(case.units, 'stress')})", width)
    return stacked(
        [view.finished(), bar, legend(keys, width), note(_state(case, simulation), width)]
    )


def bar_stresses(result: ResultData, simulation: Simulation, options: Options) -> Scene:
    case, width, stress = result.case, options.width, simulation.peak.bar_stress
    view = View(case, width, options.tallest)
    view.fill()
    keys = _dress(view, result, simulation)
    scale = units.scale(case.units, "stress")
    bands = Bands(max(simulation.segment_fy.max(), abs(stress).max()) / scale, REDS)
    ends = view.at(simulation.segments)
    band_of = np.searchsorted([level for level, _ in bands.edges[1:-1]], abs(stress) / scale)
    in_web = np.isin(simulation.segment_bar, simulation.web_bars)
    for chosen, weight in ((in_web, 1.0 * view.symbol), (~in_web, 2.8 * view.symbol)):
        view.scene.lines(ends[chosen], Pen(MUTED, 1.22 * weight))
        for i, colour in enumerate(bands.colours):
            view.scene.lines(ends[chosen & (band_of == i)], Pen(colour, weight))
    view.labels.avoid(list(ends[~in_web]))

    for bar in np.unique(simulation.segment_bar[~in_web]):
        own = np.flatnonzero(simulation.segment_bar == bar)
        worst = own[abs(stress[own]).round(3).argmax()]
        yields = abs(stress[worst]) >= 0.999 * simulation.segment_fy[worst]
        shown = f"{stress[worst] / scale:+.{0 if scale == 1 else 1}f}".replace("-", "−")
        text = Text(0, 0, f"{shown} yields" if yields else shown, size=SMALL, bold=bool(yields))
        half = unit(ends[worst, 1] - ends[worst, 0]) * text.width  # room to slide along the bar
        middle = ends[worst].mean(axis=0)
        view.labels.beside_line(text, middle - half, middle + half, 3.5)
    key = bands.bar(f"Size of the stress in the bars ({units.label(case.units, 'stress')})", width)
    words = f"Each main bar's largest stress is on it, tension positive. {_state(case, simulation)}"
    return stacked([view.finished(), key, legend(keys, width), note(words, width)])
