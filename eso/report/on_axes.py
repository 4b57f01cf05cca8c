"""Figures on the user's own Matplotlib axes, as ordinary artists that can be restyled."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch

from eso import units
from eso.report.draw.legend import heading
from eso.report.draw.paint import POINTS_PER_INCH, outline_of
from eso.report.draw.scene import CENTRE, END, START, Floats, Scene, stacked, tiled
from eso.report.figures.catalogue import Figures, drawers
from eso.report.figures.history import LEVEL_NAMES
from eso.report.figures.overlay import (
    HISTORIES,
    MAX_KEYS,
    OVERLAID,
    Curves,
    curves_of,
    series_style,
)
from eso.report.options import SINGLE, Options
from eso.report.request import check_names, chosen_combination
from eso.result import ResultData

ALIGNMENTS = {START: "left", CENTRE: "center", END: "right"}
MARKERS = {16: "o", 4: "D", 3: "^"}
MATHEMATICS = {"PI_d": r"$\mathrm{PI_d}$", "PI_vM": r"$\mathrm{PI_{vM}}$"}


def draw(
    ax: Axes | None,
    results: Sequence[tuple[str, ResultData]],
    what: str,
    options: Options,
    combination: str | None,
    both_indices: bool,
) -> Axes:
    """`both_indices` is for the history of a lone result. A wrong request makes no new figure."""
    if what in OVERLAID:
        curves = _curves(results, what, options, both_indices)
        ax = ax or _new_axes()
        _chart(ax, curves)
        return ax
    for _, result in results:
        check_names([what], list(drawers(result) | HISTORIES))
        chosen_combination(result, combination)
    ax = ax or _new_axes()
    _drawings(ax, results, what, options, combination)
    return ax


def _new_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots()[1]


def _curves(
    results: Sequence[tuple[str, ResultData]], what: str, options: Options, both_indices: bool
) -> Curves:
    if what != "history" or not both_indices:
        escaped = [(label.replace("$", r"\$"), result) for label, result in results]
        return curves_of(escaped, what, options)
    ((_, result),) = results
    first, second = (
        curves_of([(label, result)], name.lower(), options) for name, label in MATHEMATICS.items()
    )
    unmarked = replace(second.curves[0], marked=None)
    return replace(first, y_name="Performance index", curves=[*first.curves, unmarked])


def _chart(ax: Axes, drawn: Curves) -> None:
    """One line for each curve, in the units of the axes' names. Styles go on from earlier lines."""
    for number, curve in enumerate(drawn.curves, len(ax.lines)):
        pen, sides = series_style(number, 1.1)
        ax.plot(
            curve.x,
            curve.y,
            color=pen.stroke,
            linewidth=pen.width,
            linestyle=(0, pen.dash) if pen.dash else "-",
            marker=MARKERS[sides] if curve.marked is not None else "",
            markevery=None if curve.marked is None else [curve.marked],
            markeredgecolor="white",
            label=f" {curve.label}" if curve.label.startswith("_") else curve.label,  # or it hides
        )
    ax.set_xlabel(drawn.x_name)
    ax.set_ylabel(MATHEMATICS.get(drawn.y_name, drawn.y_name))
    if drawn.x_name == LEVEL_NAMES["volume"]:
        ax.xaxis.set_inverted(True)
    if ax.get_ylim()[1] > drawn.top and len(ax.lines) == len(drawn.curves):
        ax.set_ylim(0, drawn.top)
    if len(ax.lines) <= MAX_KEYS:
        ax.legend(ncols=1 + len(ax.lines) // 7, fontsize="small")


def _drawings(
    ax: Axes,
    results: Sequence[tuple[str, ResultData]],
    what: str,
    options: Options,
    combination: str | None,
) -> None:
    page = np.array(ax.figure.bbox.size) * POINTS_PER_INCH / ax.figure.dpi
    room = np.multiply(ax.get_position(original=True).size, page)
    columns = int(np.ceil(np.sqrt(len(results))))
    width = max(room[0] / columns, 0.8 * SINGLE)
    tallest = max(0.7 * room[1] / np.ceil(len(results) / columns), 0.35 * width)
    scenes = []
    for label, result in results:
        chosen = chosen_combination(result, combination)
        figures = Figures(result, replace(options, width=width, height=tallest, combination=chosen))
        caption = heading(label if len(results) > 1 else "", width)
        scenes.append(stacked([caption, figures.with_verdict(what)]))
    scene = tiled(scenes, columns, columns * width)
    zoom = float(min(room[0] / scene.width, room[1] / scene.height))
    _artists(ax, scene, *_member_coordinates(scene, results[0][1]), zoom)


def _member_coordinates(scene: Scene, result: ResultData) -> tuple[Floats, Floats]:
    """The scale and the offset from the page to the first member drawn, in the case's units."""
    outline = next((shape for shape in scene.shapes if shape.role == "outline"), None)
    if outline is None:
        return np.array([1.0, -1.0]), np.zeros(2)
    points = np.concatenate(outline.lines)
    left, _, right, top = np.array(result.case.region.bounds) / units.scale(
        result.case.units, "length"
    )
    scale = (right - left) / np.ptp(points[:, 0]) * np.array([1.0, -1.0])
    return scale, (left, top) - scale * points.min(axis=0)


def _artists(ax: Axes, scene: Scene, scale: Floats, offset: Floats, zoom: float) -> None:
    """The drawing has its own axes, so Matplotlib's are hidden. `zoom` is for type and lines."""
    for shape in scene.shapes:
        pen, path = shape.pen, outline_of(shape)
        path.vertices = np.asarray(path.vertices) * scale + offset
        dashes = tuple(length / pen.width for length in pen.dash)
        patch = PathPatch(
            path,
            edgecolor=pen.stroke or "none",
            facecolor=to_rgba(pen.fill, pen.opacity) if pen.fill else "none",
            linewidth=pen.width * zoom if pen.stroke else 0.0,
            linestyle=(0, dashes) if dashes else "-",
            joinstyle="round",
            gid=shape.role or None,
        )
        ax.add_artist(patch)
    for text in scene.texts:
        x, y = np.array([text.x, text.y]) * scale + offset
        ax.text(
            x,
            y,
            f"{text.text}_{text.subscript}" if text.subscript else text.text,
            color=text.colour,
            fontsize=text.size * zoom,
            fontweight="bold" if text.bold else "normal",
            horizontalalignment=ALIGNMENTS[text.anchor],
            verticalalignment="center_baseline",
            rotation=text.angle,
            rotation_mode="anchor",
            parse_math=False,
            usetex=False,
        )
    (left, top), (right, bottom) = np.array([[0, 0], [scene.width, scene.height]]) * scale + offset
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
