"""The histories or the load-deflection curves of several results, on one chart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from eso import units
from eso.errors import InputError
from eso.report.draw.axes import Axis, Chart, axis_over
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.palette import DASH_DOT, DASHED, DOTTED, PAPER, SERIES
from eso.report.draw.scene import Floats, Pen, Scene, circle, stacked
from eso.report.figures.history import LEVEL_NAMES, positions
from eso.report.options import Options
from eso.result import ResultData

HISTORIES = {"history": "pi_d", "pi_d": "pi_d", "pi_vm": "pi_vm", "compliance": "compliance"}
OVERLAID = (*HISTORIES, "response")
# Five dashes and three markers give 15 series that differ without colour.
DASHES = ((), DASHED, DASH_DOT, DOTTED, (7.0, 2.0))
MARKERS = (16, 4, 3)  # sides
MAX_KEYS = 24
# Compliance soars once a load path is lost, so its axis ends at this multiple of the optimum's.
COMPLIANCE_SHOWN = 1.6

Labelled = Iterable[tuple[str, ResultData]]


@dataclass(frozen=True)
class Curve:
    label: str
    x: Floats
    y: Floats
    marked: int | None  # the point of the optimum or of the peak load


@dataclass(frozen=True)
class Curves:
    x_name: str
    y_name: str
    curves: Sequence[Curve]
    marker: str  # what a marked point is
    top: float = np.inf  # the highest value worth showing
    left_out: Sequence[str] = ()  # results that have no such curve


def series_style(number: int, width: float = 0.9) -> tuple[Pen, int]:
    """The pen of a series, and the sides of its marker."""
    pen = Pen(SERIES[number % len(SERIES)], width, DASHES[number % len(DASHES)])
    return pen, MARKERS[number % len(MARKERS)]


def series_legend(keys: Sequence[LegendEntry], words: str, width: float) -> Scene:
    if len(keys) > MAX_KEYS:
        words += f" The first {MAX_KEYS} of {len(keys)} series are named."
    named = [key for key in keys[:MAX_KEYS] if key.text]
    return stacked([legend(named, width), note(words, width)])


def curves_of(results: Labelled, what: str, options: Options) -> Curves:
    """All are in the units of the first result. Only one result is held at a time."""
    curves, left_out, system = [], [], ""
    for label, result in results:
        system = system or result.case.units
        if what == "response":
            curve = _response(label, result, system)
        else:
            curve = _history(label, result, HISTORIES[what], options, system)
        if curve is None:
            left_out.append(label)
        else:
            curves.append(curve)
    if not curves:
        command = "eso simulate" if what == "response" else "eso run or eso optimise"
        raise InputError(f"There is no {what} to plot: that needs a result of {command}.")
    if what == "response":
        x_name = f"Deflection ({units.label(system, 'length')})"
        y_name = f"Total load ({units.label(system, 'force')})"
        return Curves(x_name, y_name, curves, "peak load", left_out=left_out)
    names = {"pi_d": "PI_d", "pi_vm": "PI_vM"}
    y_name, top = names.get(HISTORIES[what], f"Compliance ({units.label(system, 'work')})"), np.inf
    if what == "compliance":
        top = COMPLIANCE_SHOWN * max(float(curve.y[curve.marked or 0]) for curve in curves)
    return Curves(LEVEL_NAMES[options.against], y_name, curves, "optimum", top, left_out)


def _history(
    label: str, result: ResultData, column: str, options: Options, system: str
) -> Curve | None:
    if (evolution := result.evolution) is None:
        return None
    unit = units.scale(system, "work" if column == "compliance" else "ratio")
    values = getattr(evolution, column) / unit
    return Curve(label, positions(evolution, options), values, evolution.optimum)


def _response(label: str, result: ResultData, system: str) -> Curve | None:
    """Of the weakest combination. A curve on which the solver gave up has no peak."""
    if result.simulation is None:
        return None
    response = result.simulation.response
    loads = np.array([*map(response.load_at, response.load_factors)]) / units.scale(system, "force")
    peak = int(loads.argmax()) if response.failure else None
    return Curve(label, response.deflections / units.scale(system, "length"), loads, peak)


def overlay(drawn: Curves, options: Options, height: float | None = None) -> Scene:
    height, length = height or max(0.45 * options.width, 150.0), options.width - 50
    xs, ys = (np.concatenate([getattr(c, axis) for c in drawn.curves]) for axis in "xy")
    x = axis_over(drawn.x_name, xs, length, 28, whole=drawn.x_name == LEVEL_NAMES["iteration"])
    if drawn.x_name == LEVEL_NAMES["volume"]:
        x = Axis(x.name, x.end, x.start, x.ticks)  # falling, as the run goes
    y = axis_over(drawn.y_name, np.minimum(ys, drawn.top), height, 18)
    chart = Chart(options.width, height, x, y, options.x_axis, options.y_axis)

    styles = [series_style(number, 0.8) for number in range(len(drawn.curves))]
    for curve, (pen, _) in zip(drawn.curves, styles, strict=True):
        chart.curve(curve.x, curve.y, pen)
    keys = []
    for curve, (pen, sides) in zip(drawn.curves, styles, strict=True):
        keys.append(LegendEntry(curve.label, pen, "line", sides))
        if curve.marked is not None:
            point = chart.at(curve.x[curve.marked], curve.y[curve.marked])
            if chart.shows(point):
                chart.scene.area([circle(point, 3.2, sides)], Pen(PAPER, 0.6, fill=pen.stroke))
    words = f"The marker is at the {drawn.marker}." if drawn.marker else ""
    if drawn.left_out:
        words += f" No curve for {', '.join(drawn.left_out[:MAX_KEYS])}."
    return stacked([chart.scene.trimmed(), series_legend(keys, words, options.width)])


def single(result: ResultData, what: str, options: Options) -> Scene:
    label = options.labels[0] if options.labels else ""
    return overlay(curves_of([(label, result)], what, options), options)
