"""From [geometry.dxf] to shapes, as if they had been typed. Whatever is left out is reported."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from eso.case import limits
from eso.case.drawing import concrete, fills
from eso.case.drawing.entities import CURVES, FILLS, ModelSpace, PlacedEntity, read_drawing, tally
from eso.case.drawing.figures import ring_of
from eso.case.drawing.file import DrawingError
from eso.case.drawing.layers import by_layer, chosen_layers
from eso.case.drawing.loops import Chain, band, extent
from eso.case.drawing.tracer import Tracer
from eso.case.drawing.units import UNIT_CODES
from eso.case.issues import Faults, InputIssue, excerpt
from eso.case.quantity import unit_size
from eso.case.tables.member import CIRCLE_SIDES, Drawing
from eso.case.tidy import UNREADABLE
from eso.units import label

GAP = 5e-4  # of the drawing's size: too small to see on a screen that shows it all
FIGURES = 8  # kept of the drawing's size, which drops the noise of CAD arithmetic
KEY = ("geometry", "dxf")
SOLIDS = {"SOLID", "TRACE", "3DFACE"}  # flat shapes that are not read, but whose place is known


def take_from_drawing(data: dict[str, Any], system: str, folder: Path, faults: Faults) -> None:
    """Replace `geometry.dxf` in a case's clean data with the shapes that the drawing holds."""
    geometry = data["geometry"]
    if "outline" in geometry:
        text, remedy = "The drawing gives the outline.", "Remove either outline or dxf."
        faults.add(InputIssue(("geometry", "outline"), text, remedy))
    geometry["outline"] = UNREADABLE
    try:
        options = Drawing.model_validate(geometry["dxf"])
        del geometry["dxf"]
        space = read_drawing(located(options.file, folder))
        tracer = _tracer(space, options, label(system, "length"))
        with tracer.explaining():
            geometry["outline"], *openings = _shapes(space, options, tracer, _bearings(data))
    except DrawingError as error:
        faults.add(error.at((*KEY, error.key)))
    except ValidationError:
        pass  # reported with the other tables
    else:
        if openings and isinstance(geometry.setdefault("openings", []), list):
            geometry["openings"] += openings
        for note in tracer.notes:
            faults.add(InputIssue(KEY, note, note=True))
        return
    faults.distrust(("geometry", "outline"))


def located(name: str, folder: Path) -> Path:
    path = Path(name.strip().replace("\\", "/"))
    with suppress(RuntimeError, ValueError):  # there may be no home folder
        path = path.expanduser()
    return folder / path


def _bearings(data: dict[str, Any]) -> Chain:
    """The points by which the loads and supports are placed, as far as they could be read."""
    tables = [data.get(name) for name in ("support", "load")]
    entries = [entry for table in tables if isinstance(table, list) for entry in table]
    places = [e.get(key) for e in entries if isinstance(e, dict) for key in ("at", "from", "to")]
    pairs = [place for place in places if isinstance(place, list | tuple) and len(place) == 2]
    points = [pair for pair in pairs if all(isinstance(value, int | float) for value in pair)]
    return np.array(points, float).reshape(-1, 2)


def _tracer(space: ModelSpace, options: Drawing, unit: str) -> Tracer:
    stated, size = UNIT_CODES.get(space.unit_code, (None, 0.0))
    if options.units:
        size = float(unit_size(options.units))
    elif stated is None:
        raise DrawingError(
            "The drawing does not say what its unit is.",
            'Add units = "mm" (or "cm", "m", "in" or "ft") to the dxf table.',
            "units",
        )
    tracer = Tracer(size / float(unit_size(unit)), options.origin, unit)
    if options.units and stated not in (None, options.units):
        tracer.notes.append(
            f"The drawing says that it is in {stated}, and is read in {options.units}."
        )
    return tracer


def _shapes(
    space: ModelSpace, options: Drawing, tracer: Tracer, bearings: Chain
) -> list[dict[str, Any]]:
    """The outline, then the openings from left to right."""
    outer_layers, inner_layers = chosen_layers(space, options)
    shown = [item for item in space.entities if not item.is_hidden]
    outer = [item for item in shown if item.layer in outer_layers]
    inner = [item for item in shown if item.layer in inner_layers]
    unused = [item for item in shown if item.layer not in outer_layers | inner_layers]

    edges, holes = tracer.chains(outer), tracer.chains(inner)
    if not edges:  # the member is drawn as a hatch alone
        paths = [path for fill in _fills(outer) for path in tracer.boundaries(fill)]
        edges = [edge for path in paths for edge in path]
    size = extent(np.concatenate(edges)) if edges else 0.0
    if size < limits.SMALLEST:
        raise DrawingError("The outline's layer has no lines.", "Name another.", "outline")
    tracer.gap = options.gap or GAP * size
    tracer.refuse_collapsed_arcs(outer + inner, edges + holes)

    outline, openings = _outline(edges, tracer, bearings)
    outline, more = _openings(holes, outline, tracer, bearings)
    openings += more

    # A hatch that was drawn by picking a point follows a curve only roughly.
    width = 2 * max(tracer.gap, GAP * size)
    if _fills(outer + inner):
        openings += _hatched(outer, inner, edges + holes, outline, openings, width, tracer)
    if "openings" not in options.model_fields_set:
        drawn = edges + holes + [ring_of(opening) for opening in openings]
        _refuse_possible_openings(unused, outline, drawn, width, tracer)
    _note_the_rest(space, unused, tracer)

    openings = [concrete.flush(opening, outline, tracer.gap) for opening in openings]
    decimals = FIGURES - math.ceil(math.log10(size))
    openings += [shapely.Polygon(ring) for ring in outline.interiors]
    openings.sort(key=lambda polygon: tuple(np.round(polygon.bounds, decimals - 2)))
    return [_shape(polygon, decimals) for polygon in (shapely.Polygon(outline.exterior), *openings)]


def _fills(items: list[PlacedEntity]) -> list[PlacedEntity]:
    return [item for item in items if item.kind in FILLS]


def _outline(
    edges: list[Chain], tracer: Tracer, bearings: Chain
) -> tuple[shapely.Polygon, list[shapely.Polygon]]:
    """The largest figure, and the others, which must be plain openings in it."""
    figures = tracer.figures(edges)
    if not figures:
        raise DrawingError("The outline's layer has no closed shape.", "Check gap.", "outline")
    if len(figures) > limits.OPENINGS + 1:
        raise DrawingError(f"There are over {limits.OPENINGS} openings.", "Use fewer.", "outline")
    outline = concrete.member_of(figures[0], bearings, tracer.gap)
    openings = [concrete.opening_of(figure, tracer.gap) for figure in figures[1:]]
    within = figures[0].whole.buffer(tracer.gap)
    for i, shape in enumerate(openings):
        if any(larger.contains_properly(shape) for larger in openings[:i]):
            fault = "lies within an opening"
        elif not within.covers(shape):
            fault = "lies outside the largest shape"
        elif concrete.is_the_member(shape, bearings):
            fault = "has every load and support, so the shape round it is taken for a frame"
        else:
            continue
        raise DrawingError(
            f"The shape at {tracer.place(shape.exterior.coords[0])} {fault}.",
            "Keep one member on the outline's layer, with no frame round it.",
            "outline",
        )
    return outline, openings


def _openings(
    holes: list[Chain], outline: shapely.Polygon, tracer: Tracer, bearings: Chain
) -> tuple[shapely.Polygon, list[shapely.Polygon]]:
    """The outline less any doors that end on it, and the other openings of the openings' layers."""
    openings = [shapely.Polygon(ring) for ring in outline.interiors]
    whole = outline = shapely.Polygon(outline.exterior)
    for figure in tracer.figures(holes, whole):
        if figure.whole.buffer(tracer.gap).covers(whole) and len(figure.faces) > 1:
            outline = concrete.notched(figure, whole, bearings, tracer.gap)
            tracer.notes.append("Lines of the openings end on the outline, and notch it.")
        else:
            openings.append(concrete.opening_of(figure, tracer.gap))
    return outline, openings


def _hatched(
    outer: list[PlacedEntity],
    inner: list[PlacedEntity],
    drawn: list[Chain],
    outline: shapely.Polygon,
    openings: list[shapely.Polygon],
    width: float,
    tracer: Tracer,
) -> list[shapely.Polygon]:
    """The openings that only the hatches of the chosen layers give."""
    # A hatch on a layer of the openings is an opening, even where lines of the outline bound it.
    void = shapely.union_all(openings).buffer(width)
    areas = [
        (fill, part) for fill in _fills(inner) for part in shapely.get_parts(tracer.area(fill))
    ]
    core = outline.buffer(-width)
    added = fills.hatched_openings(
        [(fill, part) for fill, part in areas if not _is_void(part, void, outline, core, width)]
    )
    edges = band(drawn + [ring_of(opening) for opening in added], width)
    clear = fills.islands(fills.unexplained(_fills(outer), edges, tracer), outline, width)
    added += [island for island in clear if not edges.covers(island.exterior)]
    if added:
        tracer.notes.append(f"Openings read from the boundaries of hatches: {len(added)}.")
    else:
        tracer.notes.append(f"Left out, as they only shade shapes: {tally(_fills(outer + inner))}.")
    return added


def _is_void(
    part: shapely.Polygon,
    void: shapely.Geometry,
    outline: shapely.Polygon,
    core: shapely.Geometry,
    width: float,
) -> bool:
    """Whether a hatch lies in openings that are drawn, or in a notch of the outline."""
    is_notch = outline.convex_hull.buffer(width).covers(part) and not core.intersects(part)
    return bool(void.covers(part) or is_notch)


def _refuse_possible_openings(
    unused: list[PlacedEntity],
    outline: shapely.Polygon,
    drawn: list[Chain],
    width: float,
    tracer: Tracer,
) -> None:
    """What other layers have on the member might be openings, so the user must say it is not."""
    shapely.prepare(outline)

    def is_on_member(points: Chain) -> bool:
        return len(points) > 1 and outline.intersects(shapely.LineString(tracer.placed(points)))

    suspects = []
    hatches = []
    for item in unused:
        kind = item.entity.dxftype()
        if kind in CURVES | SOLIDS and item.kind != "MESH" and is_on_member(item.points()):
            suspects.append((item, "lines"))
        elif kind == "REGION":  # its place is hidden in ACIS data
            suspects.append((item, "a region that may be"))
        elif kind in FILLS - {"WIPEOUT"}:
            edges = [edge for path in item.boundaries() for edge in path]
            hatches += [item] if any(map(is_on_member, edges)) else []
    if hatches and not suspects:
        core = outline.buffer(-width)
        try:
            areas = fills.unexplained(hatches, band(drawn, width), tracer)
            suspects = [(fill, "a hatch") for fill, part in areas if core.intersects(part)]
        except DrawingError:
            suspects = [(hatches[0], "a hatch")]
    for item, what in suspects:
        raise DrawingError(
            f"Layer {excerpt(item.layer)} has {what} on the member.",
            'Name the layers of the openings, as openings = ["NAME"], or write openings = [] '
            "for none.",
            "openings",
        )


def _note_the_rest(space: ModelSpace, unused: list[PlacedEntity], tracer: Tracer) -> None:
    if unused:
        tracer.notes.append(f"Layers left out: {by_layer(unused)}.")
    if hidden := [item for item in space.entities if item.is_hidden]:
        tracer.notes.append(f"Left out, as frozen, turned off or invisible: {by_layer(hidden)}.")


def _shape(polygon: shapely.Polygon, decimals: int) -> dict[str, Any]:
    """A circle or a rectangle where it is one, so that it matches the same shape typed."""
    noise = 10.0 ** (1 - decimals)

    def rounded(values: Any) -> Any:
        return (np.round(values, decimals) + 0.0).tolist()

    polygon = shapely.orient_polygons(polygon.normalize().simplify(noise))
    corners = shapely.get_coordinates(polygon)[:-1]
    left, bottom, right, top = polygon.bounds
    if len(corners) == 4 and polygon.envelope.hausdorff_distance(polygon) <= noise:
        return {"x": rounded([left, right]), "y": rounded([bottom, top])}
    if len(corners) >= CIRCLE_SIDES // 2:
        # Points of a circle about c satisfy |p|² = 2 p·c + constant.
        p = corners - corners.mean(axis=0)
        centre = np.linalg.lstsq(np.c_[2 * p, np.ones(len(p))], (p**2).sum(axis=1))[0][:2]
        radii = np.hypot(*(p - centre).T)
        if np.ptp(radii) <= noise and polygon.area > 0.998 * math.pi * radii.mean() ** 2:
            middle = centre + corners.mean(axis=0)
            return {"centre": rounded(middle), "diameter": rounded(2 * radii.mean())}
    return {"points": rounded(corners)}
