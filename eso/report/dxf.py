"""The member, its truss and its bars as a CAD drawing, full size and in the case's own units."""

import logging
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from eso import units
from eso.case.model import Case
from eso.design.model import Design
from eso.report.bars import end_pieces, layer_lines, light_steel, longest_leg, run_label
from eso.report.draw.lettering import SMALL
from eso.report.draw.scene import Floats, Text, band
from eso.report.figures.truss import force_text, label_members, name_nodes
from eso.report.figures.view import View, rings
from eso.report.formatting import NOT_PASSED, plain
from eso.report.options import DOUBLE
from eso.report.sized import SizedTruss, kinds, sized_trusses
from eso.result import ResultData

# Without a home folder, ezdxf complains as it loads that it cannot keep its list of fonts.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

import ezdxf  # noqa: E402
from ezdxf.enums import TextEntityAlignment  # noqa: E402

# Each layer's AutoCAD colour index and line weight in hundredths of a millimetre.
LAYERS = {
    "OUTLINE": (7, 50),
    "OPENINGS": (7, 35),
    "PLATES": (8, 35),
    "STRUTS": (5, 35),
    "TIES": (1, 35),
    "STRUT-WIDTHS": (151, 13),
    "NODAL-ZONES": (4, 18),
    "TRUSS-LABELS": (7, 18),
    "BARS": (3, 50),
    "WEB": (9, 13),
    "SECONDARY": (30, 25),
    "ANCHORS": (6, 35),
    "BAR-LABELS": (3, 18),
    "NOTES": (7, 18),
}
CAPITALS = 0.7  # height of a capital, by which CAD sizes text, over the size of the type


def cad_text(text: str) -> str:
    """Text in which CAD finds none of its codes: %%d, ^J, \\U+00B0."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", plain(text), flags=re.IGNORECASE)
    return re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), text).replace("^", "^ ")


class DxfWriter:
    """Labels are placed as on a figure, so that they miss each other, and then scaled up."""

    def __init__(self, case: Case) -> None:
        self.case, self.unit = case, units.scale(case.units, "length")
        self.view = View(case, 1.5 * DOUBLE, DOUBLE, axes=False, side=60.0)
        self.point = 1 / (self.view.scale * self.unit)  # of that figure, in the drawing's units
        self.document = ezdxf.new("R2010", units=4 if case.units == "SI" else 1)
        self.document.header["$MEASUREMENT"] = int(case.units == "SI")
        self.document.linetypes.add("STRUT", [6 * self.point, 4 * self.point, -2 * self.point])
        self.document.styles.add("ESO", font="arial.ttf")
        for name, (colour, weight) in LAYERS.items():
            style = "STRUT" if name == "STRUTS" else "Continuous"
            self.document.layers.add(name, color=colour, linetype=style, lineweight=weight)
        self.space = self.document.modelspace()

    def lines(self, layer: str, lines: Iterable[ArrayLike], closed: bool = False) -> None:
        for line in lines:
            points = (np.asarray(line, float) / self.unit).tolist()
            if len(points) == 2:
                self.space.add_line(points[0], points[1], dxfattribs={"layer": layer})
            elif len(points) > 2:
                self.space.add_lwpolyline(points, close=closed, dxfattribs={"layer": layer})

    def text(self, layer: str, words: str, place: Floats, size: float, angle: float = 0.0) -> None:
        attributes = {"layer": layer, "style": "ESO"}
        height = CAPITALS * size * self.point
        text = self.space.add_text(
            cad_text(words), height=height, rotation=angle, dxfattribs=attributes
        )
        text.set_placement(tuple(place / self.unit), align=TextEntityAlignment.MIDDLE_CENTER)

    def take_labels(self, layer: str) -> None:
        """Move the labels that were placed on the figure, with their leaders, to a layer."""
        scene, back = self.view.scene, self.view.in_member
        for text in scene.texts:
            self.text(layer, text.text, back((text.x, text.y)), text.size, text.angle)
        self.lines(layer, [back(shape.lines[0]) for shape in scene.shapes if not shape.closed])
        scene.texts.clear()
        scene.shapes.clear()


def _member(drawing: DxfWriter) -> None:
    case = drawing.case
    shapes = [
        ("OUTLINE", case.geometry.outline),
        *(("OPENINGS", s) for s in case.geometry.openings),
    ]
    for layer, shape in shapes:
        if shape.centre is not None and shape.diameter is not None:
            centre, radius = (
                np.divide(shape.centre, drawing.unit),
                shape.diameter / 2 / drawing.unit,
            )
            drawing.space.add_circle(tuple(centre), radius, dxfattribs={"layer": layer})
        else:
            drawing.lines(layer, rings(shape.polygon), closed=True)
    for bearing in (*drawing.view.member.supports, *drawing.view.member.loads):
        start, end = bearing.ends
        lift = -bearing.normal * 3 / drawing.view.scale
        if bearing.is_plate and bearing.length:
            drawing.lines("PLATES", [[start, end, end + lift, start + lift]], closed=True)
    drawing.view.labels.avoid([drawing.view.at([*r, r[0]]) for r in rings(drawing.view.region)])


def _truss(drawing: DxfWriter, sized: SizedTruss) -> None:
    truss, members = sized.truss, kinds(sized.truss.forces)
    ends = truss.nodes[truss.members]
    struts = [m for m, kind in enumerate(members) if "strut" in kind]
    drawing.lines("STRUTS", ends[struts])
    drawing.lines("TIES", ends[["tie" in kind for kind in members]])
    prisms = [band(ends[m, 0], ends[m, 1], sized.widths[m]) for m in struts]
    drawing.lines("STRUT-WIDTHS", prisms, closed=True)
    zones = sized.design.zones if sized.design else ()
    drawing.lines("NODAL-ZONES", [zone.polygon for zone in zones], closed=True)

    drawing.view.labels.avoid(list(drawing.view.at(ends)))
    name_nodes(drawing.view, truss)
    forces = [force_text(drawing.case, truss.forces[:, m], kind) for m, kind in enumerate(members)]
    texts = [Text(0, 0, force.replace("−", "-"), size=SMALL) for force in forces]
    label_members(drawing.view, truss, texts)
    drawing.take_labels("TRUSS-LABELS")


def _bars(drawing: DxfWriter, design: Design | None) -> None:
    case, view = drawing.case, drawing.view
    labels: list[tuple[str, ArrayLike]]
    if design is None:
        drawing.lines("BARS", [bar.points for bar in case.bars])
        labels = [(units.show(bar.area, case.units, "area"), bar.points) for bar in case.bars]
    else:
        drawing.lines("WEB", [*design.web.vertical.lines, *design.web.horizontal.lines])
        drawing.lines("SECONDARY", [line for bars in design.secondary for line in bars.lines])
        for run in design.runs:
            drawing.lines("BARS", layer_lines(run))
            pieces = [piece for end in run.anchorages for piece in end_pieces(run, end)]
            height = run.layers * run.pitch + run.diameter
            laps = [band(lap.ends[0], lap.ends[1], height) for lap in run.laps]
            drawing.lines("ANCHORS", pieces + laps, closed=True)
        labels = [(run_label(run), run.points) for run in design.runs]
    for words, points in labels:
        leg = view.at(longest_leg(np.array(points)))
        view.labels.beside_line(Text(0, 0, words, size=SMALL), leg[0], leg[1], 5.0)
    drawing.take_labels("BAR-LABELS")


def _notes(result: ResultData, sized: SizedTruss | None) -> list[str]:
    case, design = result.case, result.design
    thickness = units.show(case.geometry.thickness, case.units, "length")
    unit = "millimetres" if case.units == "SI" else "inches"
    notes = [case.name, f"Lengths in {unit}. Thickness {thickness}."]
    if sized is not None:
        count = len(sized.combinations)
        which = f"Each is the largest in {count} combinations." if count > 1 else sized.loading
        forces = f"Forces in {units.label(case.units, 'force')}, tension positive."
        notes.append(f"{forces} {which}".strip())
    if design is not None:
        notes += light_steel(design)
        notes.append(f"{design.code}. Cover {units.show(design.cover, case.units, 'length')}.")
    if result.status != "pass":
        notes.append(NOT_PASSED)
    return [*filter(None, notes), "Not for construction until an engineer has reviewed it."]


def _draw(result: ResultData) -> DxfWriter:
    drawing = DxfWriter(result.case)
    view, sized = drawing.view, next(iter(sized_trusses(result)), None)
    _member(drawing)
    if sized is not None:
        _truss(drawing, sized)
    _bars(drawing, result.design)
    notes = _notes(result, sized)
    middle = view.left + view.size[0] / 2
    for i, words in enumerate(notes):
        drawing.text("NOTES", words, view.in_member((middle, view.size[1] + 45 + 12 * i)), 8.0)
    high = view.size[1] + 80 + 12 * len(notes)
    centre = view.in_member((middle, high / 2 - 20)) / drawing.unit
    drawing.document.set_modelspace_vport(max(high, view.size[0]) * drawing.point, tuple(centre))
    return drawing


def write_dxf(result: ResultData, folder: Path) -> list[Path]:
    path = folder / "drawing.dxf"
    # Otherwise ezdxf stamps each file with the time and with random identifiers.
    usual = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        document = _draw(result).document
        # ezdxf would add these in the order of a set, which differs from run to run.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        document.saveas(path)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = usual
    return [path]
