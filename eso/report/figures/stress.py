"""Elastic stresses: their principal directions, and the steel that they call for."""

import numpy as np
import shapely

from eso import units
from eso.case.model import Case
from eso.optimise.model import Evolution, Field
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.palette import INK, PALE_COMPRESSION, REDS, TENSION
from eso.report.draw.scene import Floats, Pen, Scene, stacked, tiled
from eso.report.figures.actions import FLIP, draw_actions
from eso.report.figures.topology import caption
from eso.report.figures.view import Bands, View
from eso.report.options import DOUBLE, Options

PULL = Pen(TENSION, 1.0)
PUSH = Pen(PALE_COMPRESSION, 0.7)
VECTORS = 1100  # about how many cover a member
CLOSEST = 5.0  # pt between vectors
SHORTEST = 0.5  # pt; a shorter line would be a speck
# Stress is unbounded at a re-entrant corner, so scales end at a percentile and not at the peak.
LONGEST_AT = 92
DARKEST_AT = 98
NEGLIGIBLE = 0.01  # of the top of the scale, below which no steel is shown


def field_at(case: Case, evolution: Evolution, iteration: int) -> Field:
    """Results hold the full member and the optimum. Any other topology is analysed once."""
    if iteration in (0, evolution.optimum):
        return evolution.optimal if iteration else evolution.elastic
    from eso.optimise.run import field_at as analyse

    return analyse(case, evolution, iteration)


def heaviest(field: Field) -> int:
    """The combination that stresses the member most."""
    return int(np.square(field.von_mises).sum(axis=(1, 2)).round(6).argmax())


def lattice(view: View, xs: Floats, ys: Floats) -> tuple[Floats, tuple, float]:
    """Evenly spread points in the concrete, the cells that hold them, and their spacing in pt."""
    spacing = max(CLOSEST, np.sqrt(view.region.area / VECTORS) * view.scale)
    counts = np.maximum(np.round(view.size / spacing), 1).astype(int)
    x, y = (
        low + (np.arange(count) + 0.5) * (high - low) / count
        for low, high, count in zip(view.low, view.high, counts, strict=True)
    )
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    points = points[shapely.contains_xy(view.region, points)]
    rows = np.searchsorted(ys[1:-1], points[:, 1])
    return points, (rows, np.searchsorted(xs[1:-1], points[:, 0])), spacing


def strokes(centres: Floats, angles: Floats, lengths: Floats) -> Floats:
    """Short lines about points on the page, at angles to the member's x: (lines, 2, 2)."""
    half = np.stack([np.cos(angles), np.sin(angles)], axis=1) * FLIP * lengths[:, None] / 2
    return np.stack([centres - half, centres + half], axis=1)[lengths >= SHORTEST]


def stresses(case: Case, evolution: Evolution, options: Options) -> Scene:
    iteration = options.iteration or 0
    field = field_at(case, evolution, iteration)
    shown = heaviest(field) if options.combination is None else options.combination
    view = View(case, options.width, options.tallest)
    if iteration:
        view.cells(evolution.xs, evolution.ys, evolution.topology(iteration), "#ededeb")

    points, cells, spacing = lattice(view, evolution.xs, evolution.ys)
    larger, smaller, angle = (values[shown][cells] for values in field.principal)
    sizes = np.maximum(abs(larger), abs(smaller))
    longest = float(np.percentile(sizes[sizes > 0], LONGEST_AT)) if sizes.any() else 0.0
    unit = units.scale(case.units, "stress")
    longest = float(f"{longest / unit:.2g}") * unit
    values, angles = np.concatenate([larger, smaller]), np.concatenate([angle, angle + np.pi / 2])
    centres = np.tile(view.at(points), (2, 1))
    for pen, sign in ((PUSH, -1), (PULL, 1)):
        lengths = np.clip(sign * values / (longest or 1.0), 0, 1) * 1.25 * spacing
        view.scene.lines(strokes(centres, angles, lengths), pen)
    view.outline()
    draw_actions(view, shown)

    words = f"{caption(evolution, iteration)}. " if iteration else ""
    if len(case.combination_names) > 1:
        words += f"Combination {case.combination_names[shown]}. "
    words += f"Length is proportional to stress, up to {units.show(longest, case.units, 'stress')}."
    keys = [LegendEntry("Principal tension", PULL), LegendEntry("Principal compression", PUSH)]
    return stacked([view.finished(), legend(keys, options.width), note(words, options.width)])


def steel_demand(stress: Floats) -> Floats:
    """Steel ratio times yield stress along x and y, (..., 2), for stresses (..., 3).

    The least orthogonal steel that leaves no tension in the concrete (Nielsen's plastic solution).
    """
    sx, sy, shear = stress[..., 0], stress[..., 1], abs(stress[..., 2])
    with np.errstate(divide="ignore", invalid="ignore"):
        along_x = np.where(sy < -shear, sx - shear**2 / sy, sx + shear)
        along_y = np.where(sx < -shear, sy - shear**2 / sx, sy + shear)
    return np.maximum(np.stack([along_x, along_y], axis=-1), 0.0)


def demand(case: Case, evolution: Evolution, options: Options) -> Scene:
    stress = evolution.elastic.stress
    stress = stress if options.combination is None else stress[[options.combination]]
    needed = steel_demand(stress).max(axis=0)
    if case.steel:
        needed, name = 100 * needed / case.steel.fy, "Steel ratio at yield (%)"
    else:
        needed = needed / units.scale(case.units, "stress")
        name = f"Steel ratio × yield stress ({units.label(case.units, 'stress')})"
    top = float(np.percentile(needed[needed > 0], DARKEST_AT)) if needed.any() else 0.0
    bands = Bands(top, REDS, open_ended=True)
    needed = np.where(needed > NEGLIGIBLE * top, needed, 0.0)

    left, bottom, right, high = case.region.bounds
    columns = 2 if (right - left) / (high - bottom) * DOUBLE / options.width < 2.2 else 1
    width = options.width / columns
    panels = []
    for i, words in enumerate(("(a) Horizontal steel", "(b) Vertical steel")):
        view = View(case, width, options.tallest * (0.8 if columns == 2 else 0.55))
        bands.draw(view, evolution.xs, evolution.ys, needed[..., i])
        view.clip()
        view.outline()
        draw_actions(view, options.combination)
        panels.append(stacked([view.finished(), note(words, width, INK, 7.0)], 1.0))
    return stacked([tiled(panels, columns, options.width), bands.bar(name, options.width)], 6.0)
