"""What a hatch means: shading of shapes that are drawn, or a shape of its own."""

import shapely

from eso.case.drawing.entities import PlacedEntity
from eso.case.drawing.tracer import Tracer

Areas = list[tuple[PlacedEntity, shapely.Polygon]]  # each part of each hatch


def unexplained(fills: list[PlacedEntity], edges: shapely.Geometry, tracer: Tracer) -> Areas:
    """Without the hatches that only shade shapes whose edges are drawn, alone or side by side.

    `edges` is a narrow band along those.
    """
    areas = [(fill, part) for fill in fills for part in shapely.get_parts(tracer.area(fill))]
    areas = [(fill, part) for fill, part in areas if not edges.covers(part.boundary)]
    seam = tracer.gap / 4
    together = shapely.union_all([part.buffer(seam, join_style="mitre") for _, part in areas])
    shading = [part for part in shapely.get_parts(together) if edges.covers(part.boundary)]
    return [(fill, part) for fill, part in areas if not shapely.intersects(shading, part).any()]


def hatched_openings(areas: Areas) -> list[shapely.Polygon]:
    """Of hatches on the openings' layers."""
    for fill, part in areas:
        if part.interiors:
            raise fill.refusal(
                "has an island, so it is not a plain opening.",
                "Move it to another layer, or draw the opening's edge.",
            )
    return [part for _, part in areas]


def islands(areas: Areas, outline: shapely.Polygon, width: float) -> list[shapely.Polygon]:
    """The openings left clear by hatches on the outline's layers, which must fill the member."""
    found = []
    for fill, part in areas:
        if part.exterior.hausdorff_distance(outline.exterior) > width:
            raise fill.refusal(
                "follows no lines, so it may be an opening or only shading.",
                "Move it to a layer of the openings, or to one that is left out.",
            )
        found += [shapely.Polygon(ring) for ring in part.interiors]
    return found
