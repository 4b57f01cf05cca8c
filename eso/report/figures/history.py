"""The performance indices over an optimisation."""

import numpy as np

from eso.optimise.model import Evolution
from eso.report.draw.axes import Axis, Chart, axis_over
from eso.report.draw.legend import LegendEntry, legend
from eso.report.draw.palette import COMPRESSION, DOTTED, INK, PAPER, TENSION
from eso.report.draw.scene import Floats, Pen, Scene, Text, circle, stacked
from eso.report.formatting import percent
from eso.report.options import Options

LEVEL_NAMES = {"iteration": "Iteration", "volume": "Volume (% of the full member)"}
DISPLACEMENT = Pen(INK, 1.1)
STRESS = Pen(COMPRESSION, 0.8, (2.5, 1.2))
OPTIMUM = Pen(PAPER, 0.6, fill=TENSION)


def positions(evolution: Evolution, options: Options) -> Floats:
    """Where each iteration lies along the level axis."""
    if options.against == "volume":
        return 100 * evolution.volume_fraction
    return np.arange(evolution.iterations + 1.0)


def history_chart(evolution: Evolution, options: Options, height: float | None = None) -> Chart:
    height = height or max(0.36 * options.width, 135.0)
    along = positions(evolution, options)
    if options.against == "volume":
        x = axis_over(LEVEL_NAMES["volume"], along, options.width - 45, 28)
        x = Axis(x.name, x.end, x.start, x.ticks)  # falling, as the run goes
    else:
        x = axis_over(LEVEL_NAMES["iteration"], along, options.width - 45, 28, whole=True)
    values = np.concatenate([evolution.pi_d, evolution.pi_vm])
    values = values[np.isfinite(values)]
    headroom = values.max() + 0.08 * np.ptp(values)  # for the label of the optimum
    y = axis_over("Performance index (–)", [*values, headroom], height, 18)

    chart = Chart(options.width, height, x, y, options.x_axis, options.y_axis)
    chart.curve(along, evolution.pi_vm, STRESS)
    chart.curve(along, evolution.pi_d, DISPLACEMENT)
    best = evolution.optimum
    peak = chart.at(along[best], evolution.pi_d[best])
    if not chart.shows(peak):
        return chart
    chart.curve([along[best]] * 2, [chart.y.start, evolution.pi_d[best]], Pen(TENSION, 0.6, DOTTED))
    chart.scene.area([circle(peak, 3.0)], OPTIMUM)
    chart.labels.forbid_dot(peak, 3.0)
    text = f"{evolution.pi_d[best]:.2f} at {percent(evolution.volume_fraction[best])} volume"
    chart.labels.beside_point(Text(0, 0, text, colour=TENSION), peak, np.array([-1.0, -1.0]), 4.5)
    return chart


def history_legend(evolution: Evolution, width: float) -> Scene:
    keys = [
        LegendEntry("PI", DISPLACEMENT, subscript="d"),
        LegendEntry("PI", STRESS, subscript="vM"),
        LegendEntry(f"Optimum, iteration {evolution.optimum}", OPTIMUM, "marker", 16),
    ]
    return legend(keys, width)


def history(evolution: Evolution, options: Options) -> Scene:
    chart = history_chart(evolution, options)
    return stacked([chart.scene.trimmed(), history_legend(evolution, options.width)])
