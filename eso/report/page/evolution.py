"""The sections on elastic stresses and on the optimisation."""

from dataclasses import replace

import numpy as np

from eso.case.model import Case
from eso.optimise.model import Evolution
from eso.report.draw.scene import Floats, Pen, rectangle, stacked
from eso.report.figures.catalogue import Figures
from eso.report.figures.history import history_chart, history_legend
from eso.report.figures.topology import topology_view
from eso.report.formatting import percent, sentence
from eso.report.page.blocks import Block, Facts, Figure, Paragraph, Section, Shown, Slider
from eso.report.sized import in_proportion

MOST_COMBINATIONS = 4  # whose stresses are each drawn; of more, only the heaviest is
MOST_CELLS = 60_000  # that the slider redraws; a finer mesh is sampled


def stress_section(case: Case, evolution: Evolution, figures: Figures) -> Section:
    count = len(case.combination_names)
    words = "Principal stresses in the full, uncracked member"
    blocks: list[Block]
    if count <= MOST_COMBINATIONS and not in_proportion(evolution.elastic.stress):
        blocks = [Figure(figures.small("stresses", i), f"{words}.") for i in range(count)]
    else:
        which = f", in the heaviest of the {count} combinations" if count > 1 else ""
        blocks = [Figure(figures.small("stresses"), f"{words}{which}.")]
    caption = (
        "The minimum orthogonal steel that would carry the elastic tension at each point, with no "
        "safety factor. It shows where ties are wanted, and takes no part in the design."
    )
    return Section(
        "stresses", "Elastic stresses", [*blocks, Figure(figures.small("demand"), caption)]
    )


def _sampled(lines: Floats, every: int) -> tuple[list[float], np.ndarray]:
    """Coarser grid lines from 0 to 1, and for each fine cell its coarse one, or -1 if unused."""
    kept = np.unique([*range(0, len(lines), every), len(lines) - 1])
    coarse = np.full(len(lines) - 1, -1)
    coarse[(kept[:-1] + kept[1:] - 1) // 2] = np.arange(len(kept) - 1)
    return ((lines[kept] - lines[0]) / np.ptp(lines)).round(5).tolist(), coarse


def slider_data(evolution: Evolution) -> dict[str, object]:
    """The history as the cells that flip, which the page's script replays."""
    every = int(np.ceil(np.sqrt(evolution.initial.size / MOST_CELLS)))
    (xs, columns), (ys, rows) = _sampled(evolution.xs, every), _sampled(evolution.ys, every)
    row, column = np.divmod(evolution.changed, len(columns))
    used = (rows[row] >= 0) & (columns[column] >= 0)
    initial = evolution.initial[np.ix_(rows >= 0, columns >= 0)]

    def numbers(values: Floats) -> list[float | None]:
        return [round(value, 4) if np.isfinite(value) else None for value in values.tolist()]

    return {
        "xs": xs,
        "ys": ys,
        "initial": (initial.astype(np.uint8) + ord("0")).tobytes().decode(),
        "changed": (rows[row] * (len(xs) - 1) + columns[column])[used].tolist(),
        "counts": np.concatenate([[0], used.cumsum()])[evolution.change_counts].tolist(),
        "volume": numbers(evolution.volume_fraction),
        "pi_d": numbers(evolution.pi_d),
        "pi_vm": numbers(evolution.pi_vm),
        "optimum": evolution.optimum,
    }


def _slider(case: Case, evolution: Evolution, figures: Figures) -> Slider:
    width = figures.options.width
    view = topology_view(case, evolution, evolution.optimum, width, 0.4 * width, True)
    corners = view.at([(evolution.xs[0], evolution.ys[0]), (evolution.xs[-1], evolution.ys[-1])])
    view.scene.area([rectangle(*corners.ravel())], Pen(None), role="frame")
    chart = history_chart(evolution, replace(figures.options, against="iteration"), 130.0)
    plot = stacked([chart.scene.trimmed(), history_legend(evolution, width)])
    axes = {"x": [chart.x.start, chart.x.end], "y": [chart.y.start, chart.y.end]}
    return Slider(view.finished(), plot, slider_data(evolution) | axes)


def evolution_section(case: Case, evolution: Evolution, figures: Figures) -> Section:
    best, show = evolution.optimum, Shown(case.units)
    facts = [
        ("Method", evolution.method.upper()),
        ("Mesh", f"{evolution.elements:,} elements of {show(evolution.element_size, 'length')}"),
        ("Optimum", f"iteration {best} of {evolution.iterations}"),
        ("Volume at the optimum", percent(evolution.volume_fraction[best])),
        ("Displacement index, PI_d", f"{evolution.pi_d[best]:.3f}"),
        ("Von Mises stress index, PI_vM", f"{evolution.pi_vm[best]:.3f}"),
    ]
    if evolution.axis is not None:
        facts.append(("Symmetric about", f"x = {show(evolution.axis, 'length')}"))
    if evolution.method == "given":
        words = f"{evolution.reason} The figure shows it as it was cleaned and put on the mesh."
        facts = [fact for fact in facts if fact[0] not in ("Method", "Optimum")]
        figure = Figure(figures["topology"], "The given topology.")
        return Section("evolution", "The topology", [Paragraph(words), Facts(facts), figure])
    about = (
        "The material that works least is removed in steps. A performance index is the full "
        "member's volume times its displacement, or its largest stress, over the same product for "
        "what is left."
    )
    blocks: list[Block] = [
        Paragraph(f"{about} {sentence(evolution.reason)}"),
        Facts(facts),
        _slider(case, evolution, figures),
        Figure(figures["topologies"], "Stages of the evolution."),
    ]
    return Section("evolution", "Evolution of the topology", blocks)
