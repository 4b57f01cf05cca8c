"""Struts and nodal zones to scale, coloured by how hard they work."""

from collections.abc import Sequence

import numpy as np

from eso.case.model import Case
from eso.checks.model import Check
from eso.optimise.model import Evolution
from eso.report.draw.legend import LegendEntry, legend, note
from eso.report.draw.lettering import SMALL
from eso.report.draw.palette import FAILED, INK, MUTED
from eso.report.draw.scene import Floats, Link, Pen, Scene, Text, band, stacked
from eso.report.figures.actions import write_tags
from eso.report.figures.truss import (
    backdrop,
    draw_applied,
    draw_truss,
    label_sparingly,
    member_keys,
    name_nodes,
    truss_view,
)
from eso.report.figures.view import View
from eso.report.formatting import ratio
from eso.report.options import Options
from eso.report.sized import SizedTruss, kinds

# The top of each band, and its colour, from light to dark.
BANDS = ((0.5, "#f3f9d2"), (0.7, "#b0dda2"), (0.9, "#6cc3b8"), (1.0, "#3d9fc4"))
FAILING = Pen("#5c000b", 1.0, fill=FAILED, opacity=0.9)
TIE_BAND = 4.0  # pt: a tie is drawn as its bars, and not to scale


def _pen(sized: SizedTruss, checks: Sequence[Check], edge: str = MUTED, width: float = 0.3) -> Pen:
    if not all(check.ok for check in checks):
        return FAILING
    used = min(round(sized.utilisation(checks), 2), 1.0)
    return Pen(edge, width, fill=next(colour for top, colour in BANDS if used <= top), opacity=0.9)


def _figure(sized: SizedTruss, checks: Sequence[Check]) -> str:
    return ratio(sized.utilisation(checks), all(c.ok for c in checks)) if checks else ""


def member_links(sized: SizedTruss) -> list[Link]:
    members = kinds(sized.truss.forces)
    return [
        Link(
            f"{sized.key}-member-{m}",
            f"{members[m].capitalize()} {name}: {_figure(sized, sized.of_member(m)) or 'no force'}",
        )
        for m, name in enumerate(sized.truss.member_ids)
    ]


def _paint(view: View, ring: Floats, pen: Pen, link: Link) -> None:
    view.scene.area([ring], pen, link)
    if pen == FAILING:
        view.labels.darken(ring)


def _draw_zones(view: View, sized: SizedTruss) -> None:
    for zone in sized.design.zones if sized.design else ():
        checks, name = sized.of_node(zone.node), sized.truss.node_ids[zone.node]
        tip = f"Node {name} ({zone.kind}): {_figure(sized, checks)}"
        link = Link(f"{sized.key}-node-{zone.node}", tip)
        if zone.extended is not None and len(zone.extended) > 2:
            view.scene.area([view.at(zone.extended)], Pen(INK, 0.35, (1.0, 1.0)))
        if len(zone.polygon) > 2:
            _paint(view, view.at(zone.polygon), _pen(sized, checks, INK, 0.6), link)
            view.labels.avoid([view.at([*zone.polygon, zone.polygon[0]])])
        inner = [view.at(face.ends) for face in zone.faces if face.kind == "inner"]
        view.scene.lines(inner, Pen(INK, 0.3))


def utilisation_figure(
    case: Case, sized: SizedTruss, evolution: Evolution | None, options: Options
) -> Scene:
    truss, view = sized.truss, truss_view(case, sized.truss, options)
    members, links = kinds(truss.forces), member_links(sized)
    checks = [sized.of_member(m) for m in range(len(members))]
    backdrop(view, evolution)
    tags = draw_applied(view, sized, None)

    is_tie = np.array([kind == "tie" for kind in members])
    widths = np.where(is_tie, TIE_BAND * view.symbol, sized.widths * view.scale)
    ends = view.at(truss.nodes[truss.members])
    for m in np.argsort(is_tie, kind="stable"):
        if members[m] != "idle":
            _paint(view, band(ends[m, 0], ends[m, 1], widths[m]), _pen(sized, checks[m]), links[m])
    _draw_zones(view, sized)
    draw_truss(view, truss, members, 0.55, INK, links)

    write_tags(view, tags)
    name_nodes(view, truss)
    texts = [
        Text(0, 0, _figure(sized, own), size=SMALL, bold=not all(check.ok for check in own))
        for own in checks
    ]
    gaps = np.where(widths > 2 * SMALL + 4, 1.2, widths / 2 + 1.2)
    used = np.array([sized.utilisation(own) for own in checks])
    once = label_sparingly(view, truss, texts, used, gaps)

    lows = (0.0, *(top for top, _ in BANDS))
    keys = [
        LegendEntry(f"{low:g} to {top:g}", Pen(MUTED, 0.3, fill=colour), "patch")
        for low, (top, colour) in zip(lows, BANDS, strict=False)
    ]
    keys += [LegendEntry("Fails", FAILING, "patch"), *member_keys(members, 0.55, INK)]
    scale = "Struts and nodal zones are" if sized.design else "Struts are"
    words = f"Utilisation: demand over capacity in the worst check of strength. {scale} to scale. "
    width = options.width
    return stacked(
        [view.finished(), legend(keys, width), note(words + once + sized.loading, width)]
    )
