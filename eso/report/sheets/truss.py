"""The truss: a view for its own sheet, and a copy that lies over the elevation in CAD."""

from collections.abc import Iterator, Sequence

import numpy as np

from eso.case.model import Case
from eso.report.draw.lettering import shortened
from eso.report.draw.palette import CONCRETE
from eso.report.draw.scene import band
from eso.report.figures.truss import STYLES, draw_forces, force_text
from eso.report.figures.view import View
from eso.report.formatting import ratio
from eso.report.page.blocks import Shown
from eso.report.sheets import layers
from eso.report.sheets.panel import Panel
from eso.report.sheets.schedule import fitted_tables
from eso.report.sized import SizedTruss, kinds

SIDE = 70.0  # pt beside the member, for arrows and labels
LAYER_OF_COLOUR = {
    STYLES["strut"][0]: layers.TRUSS_VIEW_STRUTS,
    STYLES["tie"][0]: layers.TRUSS_VIEW_TIES,
}


def truss_panels(
    case: Case, sized: SizedTruss, reduction: float, match_lines: Sequence[float]
) -> tuple[Panel, Panel, str]:
    """The view, the copy, and what the reader must know of their labels."""
    panel, overlay = Panel(reduction), Panel(reduction)
    width, height = np.ptp(np.reshape(case.region.bounds, (2, 2)), axis=0) * panel.scale
    view = View(case, width + 2 * SIDE, height, axes=False, side=SIDE)
    view.cut_at([float(view.at((x, 0.0))[0]) for x in match_lines])
    _, remark = draw_forces(view, sized, None)

    shift = (-view.at((0.0, 0.0))).tolist()
    for shape in view.scene.shapes:
        layer = LAYER_OF_COLOUR.get(shape.pen.stroke or "", layers.TRUSS_VIEW)
        if shape.pen.fill != CONCRETE:
            panel.lines(layer, shape.moved(*shift).lines, shape.pen, shape.closed)
    for text in view.scene.texts:
        panel.write(layers.TRUSS_VIEW, text.moved(*shift))
        overlay.write(layers.TRUSS_LABELS, text.moved(*shift))
    overlay.lines(layers.TRUSS_LABELS, [leader + shift for leader in view.labels.leaders])
    _draw_overlay(overlay, sized)
    return panel, overlay, remark


def _draw_overlay(panel: Panel, sized: SizedTruss) -> None:
    truss, members = sized.truss, kinds(sized.truss.forces)
    ends = truss.nodes[truss.members]
    struts = [m for m, kind in enumerate(members) if "strut" in kind]
    panel.lines(layers.STRUTS, panel.at(ends[struts]))
    panel.lines(layers.TIES, panel.at(ends[["tie" in kind for kind in members]]))
    prisms = [band(ends[m, 0], ends[m, 1], sized.widths[m]) for m in struts]
    panel.lines(layers.STRUT_WIDTHS, map(panel.at, prisms), closed=True)
    zones = [zone.polygon for zone in sized.design.zones] if sized.design else []
    panel.lines(layers.NODAL_ZONES, [panel.at(z) for z in zones if len(z) > 2], closed=True)


def _marked_steel(case: Case, sized: SizedTruss, member: int) -> str:
    """With the mark by which the elevation and the schedule know it."""
    design, steel = sized.design, sized.steel(case, member)
    tie = design.tie(member) if design else None
    return f"{design.runs[tie.run].mark}: {steel}" if design and tie else steel


def tie_tables(case: Case, sized: SizedTruss, height: float) -> Iterator[Panel]:
    truss, rows = sized.truss, []
    for m, (name, kind) in enumerate(zip(truss.member_ids, kinds(truss.forces), strict=True)):
        if "tie" in kind:
            checks = sized.of_member(m)
            used = ratio(sized.utilisation(checks), all(check.ok for check in checks))
            force = force_text(case, truss.forces[:, m], kind)
            rows.append([shortened(name, 100), force, _marked_steel(case, sized, m), used])
    header = ["Tie", Shown(case.units).column("Force", "force"), "Steel", "Utilisation"]
    return fitted_tables("Ties", header, rows, "lrlr", height) if rows else iter(())
