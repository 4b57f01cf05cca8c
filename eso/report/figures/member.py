"""The member as the case describes it."""

import numpy as np
import shapely
from numpy.typing import NDArray

from eso import units
from eso.case.model import Case
from eso.member.model import Member
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.lettering import SMALL
from eso.report.draw.palette import DASHED, DOTTED, INK, MUTED
from eso.report.draw.scene import Floats, Pen, Scene, Text, stacked
from eso.report.figures.actions import (
    draw_loads,
    draw_supports,
    given_loads,
    support_name,
    write_tags,
)
from eso.report.figures.reinforcement import BAR, draw_given_bars, label_given_bars
from eso.report.figures.truss import draw_truss, name_nodes
from eso.report.figures.view import STEP, View, rings, thicknesses
from eso.report.options import Options
from extract.truss import Truss

MESH = Pen("#b4b9c0", 0.2)
CLOSEST = 1.2  # pt; grid lines that are closer would merge into a tint
MOST_LABELS = 30  # of openings or of bars, beyond which their sizes would hide the drawing
REGIONS = {
    "solid": LegendEntry("Kept solid", Pen(INK, 0.5, fill=MUTED, opacity=0.45), "patch"),
    "empty": LegendEntry("Kept empty", Pen(INK, 0.6, DOTTED, "#ffffff", 0.8), "patch"),
    None: LegendEntry("Other thickness", Pen(INK, 0.6, DASHED), "patch"),
}

Mesh = tuple[Floats, Floats, NDArray[np.bool_]]


def _grid_lines(along: Floats, places: Floats, solid: NDArray[np.bool_]) -> Floats:
    """The level lines of a mesh, each as far as it touches elements: (lines, 2, 2)."""
    padded = np.pad(solid, 1)
    turns = np.diff((padded[1:] | padded[:-1]).astype(np.int8), axis=1)
    (rows, starts), (_, ends) = np.nonzero(turns > 0), np.nonzero(turns < 0)
    points = [along[starts], places[rows], along[ends], places[rows]]
    return np.stack(points, axis=1).reshape(-1, 2, 2)


def _draw_mesh(view: View, mesh: Mesh) -> str:
    xs, ys, solid = mesh
    view.cells(xs, ys, solid, "#ebecec")
    if np.median(np.diff(xs)) * view.scale < CLOSEST:
        return f"{int(solid.sum()):,} elements, too small to draw."
    lines = [_grid_lines(xs, ys, solid), _grid_lines(ys, xs, solid.T)[..., ::-1]]
    view.scene.lines(view.at(np.concatenate(lines)), MESH)
    return f"{int(solid.sum()):,} elements."


def _label_openings(view: View) -> None:
    case = view.case
    for shape in case.geometry.openings:
        low, high = np.reshape(shape.polygon.bounds, (2, 2))
        width, height = (units.show(side, case.units, "length", False) for side in high - low)
        if shape.points is None:
            text = Text(0, 0, f"Ø{width}" if shape.diameter else f"{width} × {height}", size=SMALL)
            view.labels.on_point(text, view.at((low + high) / 2))


def _label_thicknesses(view: View) -> None:
    parts = [(part, zone) for zone in view.member.zones for part in shapely.get_parts(zone.shape)]
    for part, zone in parts if 1 < len(parts) <= MOST_LABELS else ():
        text = Text(0, 0, f"t = {view.member.length(zone.thickness)}", size=SMALL)
        view.labels.on_point(text, view.at(shapely.get_coordinates(part.point_on_surface())[0]))


def _draw_regions(view: View) -> list[LegendEntry]:
    """The parts of the member that the optimisation treats differently."""
    keys = {}
    for region in view.case.optimise.regions:
        key = keys[region.keep] = REGIONS[region.keep]
        inside = shapely.intersection(region.shape.polygon, view.region)
        view.scene.area(map(view.at, rings(inside)), key.pen)
    return list(keys.values())


def _own_layout(case: Case) -> Truss:
    assert case.truss is not None
    names = tuple(case.truss.nodes)
    members = np.array([[names.index(name) for name in pair] for pair in case.truss.members], int)
    nodes = np.array(list(case.truss.nodes.values()), float)
    return Truss(nodes, members.reshape(-1, 2), np.zeros((1, len(members))), (), (), names)


def dimensions(case: Case) -> str:
    left, bottom, right, top = case.region.bounds
    length, height = (units.show(s, case.units, "length") for s in (right - left, top - bottom))
    return f"{length} long, {height} high and {thicknesses(Member(case))} thick."


def member(case: Case, options: Options, mesh: Mesh | None = None, own_truss: bool = True) -> Scene:
    layout = _own_layout(case) if own_truss and case.truss else None
    given = [np.array(bar.points) for bar in case.bars] + ([layout.nodes] if layout else [])
    view = View(case, options.width, options.tallest, beyond=given)
    if mesh is None:
        view.fill()
    about_mesh = _draw_mesh(view, mesh) if mesh else ""
    keys = _draw_regions(view)
    if len(view.member.zones) > 1:
        keys.append(LegendEntry("Change of thickness", STEP))
    view.outline(width=0.9)
    names = [support_name(support, case.units) for support in case.supports]
    tags = draw_supports(view, names) + draw_loads(view, given_loads(case))
    if case.bars:
        draw_given_bars(view)
        keys.append(LegendEntry("Given bars", BAR))
    if layout is not None:
        draw_truss(view, layout, ["tie"] * len(layout.members), 0.6, INK)
        keys.append(LegendEntry("Given truss", Pen(INK, 0.9)))
    write_tags(view, tags)
    if layout is not None:
        name_nodes(view, layout)
    _label_thicknesses(view)
    if len(case.geometry.openings) <= MOST_LABELS:
        _label_openings(view)
    if len(case.bars) <= MOST_LABELS:
        label_given_bars(view)

    words = f"{dimensions(case)} {about_mesh}"
    if case.concrete.unit_weight:
        words += " Self-weight acts too."
    return stacked([view.finished(), legend(keys, options.width), note(words, options.width)])
