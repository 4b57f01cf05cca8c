"""The sheets as a CAD drawing: each view at full size in model space, and each sheet as a layout.

The elevation stands in the case's own coordinates and units. The other views stand below it.
So do the frame and the title blocks, because LibreCAD draws all that a layout holds, but for its
viewports, in model space and over the elevation.
"""

import logging
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eso import units
from eso.reinforcement.shapes import tangents, turns
from eso.report.draw.lettering import LETTERING
from eso.report.draw.palette import FAILED, PAPER
from eso.report.draw.scene import CENTRE, END, START, Floats, Text, unit
from eso.report.formatting import plain
from eso.report.options import POINTS_PER_MM
from eso.report.sheets import layers
from eso.report.sheets.dimensions import EXTENSION, OVERSHOOT, TEXT_OFFSET, TICK
from eso.report.sheets.layout import Sheet, SheetSet
from eso.report.sheets.panel import Dimension, Panel, Stroke
from eso.report.sheets.paper import Paper

# Without a home folder, ezdxf complains as it loads that it cannot keep its list of fonts.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

import ezdxf  # noqa: E402

CAPITALS = 0.7  # height of a capital, by which CAD sizes text, over the size of the type
STYLE = "ESO"
DECIMALS = 6
APART = 40.0  # pt between the views in model space
ALIGNMENTS = {START: 0, CENTRE: 1, END: 2}
MIDDLE = 2  # DXF's code for text that is centred in height
RED = 1
PLAINER = str.maketrans("−“”", '-""')  # which the stroke fonts of CAD programs lack
OVERVIEW = "All views"
VIEWPORT = {"layer": "VIEWPORTS"}
USERS_TEXT = (layers.FRAME.name, layers.NOTES.name)
# DXF's code for a rotated dimension, with the flags for a block of its own and for placed text.
LINEAR_DIMENSION = 0 | 32 | 128


def cad_text(text: str) -> str:
    """Text in which CAD finds none of its codes: %%d, ^J, \\U+00B0."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", plain(text), flags=re.IGNORECASE)
    return re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), text).replace("^", "^ ")


def bulged(stroke: Stroke) -> tuple[Floats, list[float]]:
    """The vertices of a line with rounded corners, and the bulge of the side after each.

    A bulge is the tangent of a quarter of the angle that an arc turns through.
    """
    points = stroke.points
    if not stroke.radii:
        return points, [0.0] * len(points)
    vertices, bulges = [points[0]], [0.0]
    for i, (turn, tangent) in enumerate(
        zip(turns(points), tangents(points, stroke.radii, 0.0), strict=True), 1
    ):
        vertices += [points[i] + unit(points[i + step] - points[i]) * tangent for step in (-1, 1)]
        bulges += [-math.tan(turn / 4), 0.0]  # the paper's y runs the other way
    return np.array([*vertices, points[-1]]), [*bulges, 0.0]


def _on_layer(layer: layers.Layer) -> dict[str, Any]:
    """What has been moved from another layer keeps the look of that one."""
    if layer in layers.LAYERS:
        return {"layer": layer.name}
    look = {"color": layer.colour, "lineweight": layer.weight, "linetype": layer.linetype}
    return {"layer": layer.name, **look}


@dataclass(frozen=True)
class _Placing:
    """From the points of a panel to the units of the drawing."""

    factor: float
    origin: Floats

    def __call__(self, points: ArrayLike) -> Any:
        places = np.asarray(points) * (self.factor, -self.factor) + self.origin
        return (places.round(DECIMALS) + 0.0).tolist()


class DxfWriter:
    def __init__(self, system: str, drawing: SheetSet) -> None:
        # The scale of the elevation sets the size of tables and dashes.
        self.system, self.reduction = system, drawing.in_place[0].reduction
        self.point = 1 / POINTS_PER_MM / units.scale(system, "length")  # in the drawing's units
        self.document = ezdxf.new("R2010", units=4 if system == "SI" else 1)
        self.document.header["$MEASUREMENT"] = int(system == "SI")
        self.document.header["$PSLTSCALE"] = 0
        dash = self.point * self.reduction
        self.document.linetypes.add("DASHED", [6 * dash, 4 * dash, -2 * dash])
        self.document.linetypes.add("DASHDOT", [9 * dash, 5 * dash, -1.5 * dash, dash, -1.5 * dash])
        self.document.styles.add(STYLE, font="arial.ttf")
        for layer in layers.LAYERS:
            entry = self.document.layers.add(
                layer.name, color=layer.colour, linetype=layer.linetype, lineweight=layer.weight
            )
            if layer.is_frozen:
                entry.freeze()  # LibreCAD would show a layer that is only switched off
        self.document.layers.add(VIEWPORT["layer"], plot=False)
        # LibreCAD draws every dimension afresh in the header's style, which must suit every view.
        largest = min(panel.reduction for panel in (drawing.in_place[0], *drawing.sections))
        self._dimension_style(self.point * largest).copy_to_header(self.document)

    def _dimension_style(self, point: float) -> Any:
        """For a view in which a point on the paper is so long."""
        name = f"{STYLE}-{point / self.point:.0f}"
        if name not in self.document.dimstyles:
            sizes = {
                "dimtxt": CAPITALS * LETTERING,
                "dimtsz": TICK,
                "dimasz": TICK,
                "dimexe": OVERSHOOT,
            }
            sizes |= {"dimgap": TEXT_OFFSET - LETTERING / 2, "dimexo": 0.0, "dimfxl": EXTENSION}
            is_metric = self.system == "SI"
            settings = {key: size * self.point for key, size in sizes.items()} | {
                "dimscale": point / self.point,
                "dimlfac": 1.0,
                "dimtad": 1,
                "dimtih": 0,
                "dimtoh": 0,
                "dimtmove": 2,  # text may move without its line
                "dimlunit": 2 if is_metric else 4,  # decimal, or feet and inches
                "dimdec": 0 if is_metric else 3,  # in feet and inches, 3 is eighths
                "dimfrac": 2,
                "dimzin": 3,
                "dimtxsty": STYLE,
            }
            self.document.dimstyles.new(name, dxfattribs=settings)
        return self.document.dimstyles.get(name)

    def draw(self, space: Any, panel: Panel, place: _Placing) -> None:
        for stroke in panel.strokes:
            if stroke.pen.stroke or stroke.pen.fill != PAPER:  # only paper needs masks
                self._stroke(space, stroke, place)
        for disc in panel.discs:
            radius = round(disc.radius * place.factor, DECIMALS)
            space.add_circle(place(disc.centre), radius, _on_layer(disc.layer))
        for label in panel.labels:
            self._text(space, label.layer.name, label.text, place)
        for dimension in panel.dimensions:
            self._dimension(space, dimension, place)

    def _stroke(self, space: Any, stroke: Stroke, place: _Placing) -> None:
        attributes = _on_layer(stroke.layer)
        if len(stroke.points) == 2:
            space.add_line(*place(stroke.points), attributes)
            return
        points, bulges = bulged(stroke)
        vertices = [(x, y, 0.0, 0.0, b) for (x, y), b in zip(place(points), bulges, strict=True)]
        space.add_lwpolyline(vertices, close=stroke.closed, dxfattribs=attributes)

    def _text(self, space: Any, layer: str, text: Text, place: _Placing) -> None:
        at = place((text.x, text.y))
        attributes = {
            "layer": layer,
            "style": STYLE,
            "text": cad_text(text.text if layer in USERS_TEXT else text.text.translate(PLAINER)),
            "height": round(CAPITALS * text.size * place.factor, DECIMALS),
            "insert": at,
            "align_point": at,
            "halign": ALIGNMENTS[text.anchor],
            "valign": MIDDLE,
        }
        if text.angle:
            attributes["rotation"] = round(text.angle, DECIMALS)
        if text.colour == FAILED:
            attributes["color"] = RED
        space.new_entity("TEXT", attributes)

    def _dimension(self, space: Any, dimension: Dimension, place: _Placing) -> None:
        """Its block holds what the PDF shows, so that it needs no font to be measured."""
        block, layer = self.document.blocks.new_anonymous_block("D"), layers.DIMENSIONS.name
        for line in dimension.lines:
            self._stroke(block, Stroke(layers.DIMENSIONS, layers.DIMENSIONS.pen, line), place)
        self._text(block, layer, dimension.text, place)
        first, second = place(dimension.ends + dimension.towards)
        attributes = {
            "layer": layer,
            "dimtype": LINEAR_DIMENSION,
            "dimstyle": self._dimension_style(place.factor).dxf.name,
            "geometry": block.name,
            "defpoint": place(dimension.ends[1]),
            "defpoint2": first,
            "defpoint3": second,
            "text_midpoint": place((dimension.text.x, dimension.text.y)),
            "angle": dimension.text.angle,
            "text": "<>"
            if dimension.is_measured(self.system, place.factor / self.point)
            else dimension.text.text,
        }
        space.new_entity("DIMENSION", attributes)

    def draw_views(self, drawing: SheetSet) -> dict[int, _Placing]:
        """Returns where each panel stands, by its id. The views of one sheet make one row."""
        space, usual = self.document.modelspace(), self.point * self.reduction
        placings = {}
        for panel in drawing.in_place:
            placings[id(panel)] = _Placing(self.point * panel.reduction, np.zeros(2))
            self.draw(space, panel, placings[id(panel)])
        elevation = drawing.in_place[0]
        (left, top), (right, bottom) = placings[id(elevation)](elevation.bounds().reshape(2, 2))

        rows = [[viewport.piece for viewport in sheet.viewports] for sheet in drawing.sheets]
        frame = rows[0][0]
        for row in [*(row[1:] for row in rows), [frame]]:
            x, y = left, bottom - APART * usual
            for piece in row:
                if id(piece.panel) not in placings:
                    factor = self.point * piece.panel.reduction if piece.is_to_scale else usual
                    bounds = piece.panel.bounds() * factor
                    place = _Placing(factor, np.array([x - bounds[0], y + bounds[1]]))
                    placings[id(piece.panel)] = place
                    self.draw(space, piece.panel, place)
                    x += bounds[2] - bounds[0] + APART * usual
                    right, bottom = max(right, x), min(bottom, y - bounds[3] + bounds[1])
        self._show_all(np.array([[left, bottom], [right, top]]), drawing.sheets[0].paper)
        return placings

    def _show_all(self, bounds: Floats, paper: Paper) -> None:
        """In model space, and in a layout of its own."""
        space, size = self.document.modelspace(), np.ptp(bounds, axis=0)
        space.dxf.extmin, space.dxf.extmax = bounds.tolist()
        centre = bounds.mean(axis=0).tolist()
        height = 1.05 * max(size[1], size[0] * paper.height / paper.width)
        self.document.set_modelspace_vport(height, centre)
        self.document.layouts.rename("Layout1", OVERVIEW)
        layout = self.document.paperspace(OVERVIEW)
        sheet = self._set_paper(layout, paper)
        layout.add_viewport(sheet / 2, tuple(sheet), centre, height, dxfattribs=VIEWPORT)

    def _set_paper(self, layout: Any, paper: Paper) -> Floats:
        size = (np.array([paper.width, paper.height]) * self.point).round(DECIMALS)
        name = "mm" if self.system == "SI" else "inch"
        layout.page_setup(tuple(size.tolist()), margins=(0, 0, 0, 0), units=name, scale=(1, 1))
        return size

    def add_layout(self, number: int, sheet: Sheet, placings: dict[int, _Placing]) -> None:
        layout = self.document.layouts.new(f"Sheet {number}")
        layout.dxf_layout.dxf.taborder = number
        self.document.paperspace(OVERVIEW).dxf_layout.dxf.taborder = number + 1
        on_paper = _Placing(self.point, self._set_paper(layout, sheet.paper) * (0, 1))
        for viewport in sheet.viewports:
            piece, place = viewport.piece, placings[id(viewport.piece.panel)]
            layout.add_viewport(
                center=on_paper(viewport.corner + piece.size / 2),
                size=tuple((piece.size * self.point).tolist()),
                view_center_point=place(piece.bounds[:2] + piece.size / 2),
                view_height=float(piece.size[1] * place.factor),
                dxfattribs=VIEWPORT,
            )


@contextmanager
def _repeatable() -> Iterator[None]:
    """Otherwise ezdxf stamps each file with the time and with random identifiers."""
    usual = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = usual


def write_dxf(drawing: SheetSet, system: str, path: Path) -> None:
    with _repeatable():
        writer = DxfWriter(system, drawing)
        placings = writer.draw_views(drawing)
        for number, sheet in enumerate(drawing.sheets, 1):
            writer.add_layout(number, sheet, placings)
        # ezdxf would add these in the order of a set, which differs from run to run.
        for name in sorted(writer.document.entitydb.dxf_types_in_use()):
            writer.document.classes.add_class(name)
        writer.document.saveas(path)
