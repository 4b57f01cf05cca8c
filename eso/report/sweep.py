"""A result plotted against a key that a sweep varied."""

from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path

import numpy as np

from eso.report.draw.axes import Axis, Chart, axis_over
from eso.report.draw.legend import LegendEntry
from eso.report.draw.lettering import SMALL, shortened
from eso.report.draw.palette import INK
from eso.report.draw.save import save
from eso.report.draw.scene import Scene, circle, stacked, wash
from eso.report.figures.overlay import series_legend, series_style
from eso.report.formatting import plain
from eso.report.options import DOUBLE

HEIGHT = 230.0  # pt
LENGTH = DOUBLE - 60  # pt, near enough, of the level axis
MAX_CATEGORIES = 12  # that are named on the axis

Series = Mapping[str, Sequence[tuple[object, float | None]]]


def _categories(name: str, values: list[str]) -> Axis:
    every = -(-len(values) // MAX_CATEGORIES)
    room = LENGTH / len(values) * every - 6
    ticks = [(float(i), shortened(plain(text), room, SMALL)) for i, text in enumerate(values)]
    return Axis(name, -every / 2, len(values) - 1 + every / 2, ticks[::every])


def sweep_plot(x_label: str, y_label: str, series: Series) -> Scene:
    xs = [x for points in series.values() for x, _ in points]
    numeric = all(isinstance(x, Real) and not isinstance(x, bool) for x in xs)
    names = {text: i for i, text in enumerate(dict.fromkeys(map(str, xs)))}
    lines = {
        key: np.array([(x if numeric else names[str(x)], y) for x, y in points], float)
        for key, points in series.items()
        if points
    }
    every = np.concatenate([np.empty((0, 2)), *lines.values()])
    level = axis_over(x_label, every[:, 0], LENGTH) if numeric else _categories(x_label, [*names])
    chart = Chart(DOUBLE, HEIGHT, level, axis_over(y_label, every[:, 1], HEIGHT, 24))

    keys = []
    for i, (key, line) in enumerate(lines.items()):
        pen, sides = series_style(i, 1.0)
        colour = pen.stroke or INK
        x, y = line[np.argsort(line[:, 0], kind="stable")].T
        if numeric:  # a line between categories would suggest values between them
            chart.curve(x, y, pen)
        points = chart.at(x, y)[np.isfinite(y)]
        radius = 2.6 if len(points) <= 60 else 1.2
        chart.scene.area([circle(point, radius, sides) for point in points], wash(colour))
        keys.append(
            LegendEntry(key, pen, "line", sides)
            if numeric
            else LegendEntry(key, wash(colour), "marker", sides)
        )

    missing = int((~np.isfinite(every[:, 1])).sum())
    words = f"No value for {missing} of the {len(every)} cases. " if missing else ""
    return stacked([chart.scene.trimmed(), series_legend(keys, words, DOUBLE)])


def write_sweep_plot(
    folder: Path,
    name: str,
    x_label: str,
    y_label: str,
    series: Series,
    formats: Sequence[str] = ("png",),
) -> list[Path]:
    """One line for each series. An x that is text is a category, and a y of None is a gap."""
    title = f"{y_label} against {x_label}"
    return save(sweep_plot(x_label, y_label, series), folder, name, title, formats)
