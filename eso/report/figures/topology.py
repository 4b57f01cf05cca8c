"""The material that is left, at one iteration or at several."""

import numpy as np

from eso.case.model import Case
from eso.optimise.model import Evolution
from eso.report.draw.legend import note
from eso.report.draw.palette import INK, MUTED, SOLID
from eso.report.draw.scene import Scene, stacked, tiled
from eso.report.figures.actions import draw_actions
from eso.report.figures.view import BARE_SIDE, SIDE, View
from eso.report.formatting import percent
from eso.report.options import DOUBLE, Options

REMOVED = (0.4, 0.5, 0.6)  # the stages that Guan & Doh (2007) show


def draw_topology(view: View, evolution: Evolution, iteration: int) -> None:
    view.fill()
    view.cells(evolution.xs, evolution.ys, evolution.topology(iteration), SOLID, "topology")
    view.outline(MUTED, 0.4)
    draw_actions(view)


def topology_view(
    case: Case, evolution: Evolution, iteration: int, width: float, tallest: float, axes: bool
) -> View:
    view = View(case, width, tallest, axes, SIDE if axes else BARE_SIDE)
    draw_topology(view, evolution, iteration)
    return view


def caption(evolution: Evolution, iteration: int) -> str:
    if evolution.method == "given" and iteration:
        return f"Given topology: {percent(evolution.volume_fraction[iteration])} of the volume"
    removed = f"{percent(1 - evolution.volume_fraction[iteration])} removed"
    stage = f"Optimum: {removed}" if iteration == evolution.optimum else removed
    return f"{stage}, iteration {iteration}"


def topology(case: Case, evolution: Evolution, options: Options) -> Scene:
    iteration = evolution.optimum if options.iteration is None else options.iteration
    view = topology_view(case, evolution, iteration, options.width, options.tallest, True)
    return stacked([view.finished(), note(caption(evolution, iteration), options.width, INK, 7.5)])


def stages(evolution: Evolution) -> list[int]:
    """The usual stages and the optimum. A run that stops sooner is divided evenly instead."""
    reached = [evolution.iteration_at(1 - share) for share in REMOVED]
    if None in reached:
        volumes = np.linspace(1, evolution.volume_fraction[evolution.optimum], len(REMOVED) + 2)
        reached = [evolution.iteration_at(volume) for volume in volumes[1:-1]]
    return sorted({evolution.optimum, *(step for step in reached if step is not None)})


def topologies(case: Case, evolution: Evolution, options: Options) -> Scene:
    left, bottom, right, top = case.region.bounds
    aspect = (right - left) / (top - bottom) * DOUBLE / options.width
    shown = stages(evolution)
    columns = min(len(shown), 4 if aspect < 1.3 else 2 if aspect < 5 else 1)
    width = options.width / columns
    panels = []
    for letter, iteration in zip("abcd", shown, strict=False):
        view = topology_view(case, evolution, iteration, width, options.tallest / 1.6, False)
        words = note(f"({letter}) {caption(evolution, iteration)}", width - 4, INK, 7.0)
        panels.append(stacked([view.finished(), words], 1.0))
    return tiled(panels, columns, options.width)
