"""Everything in a drawing's model space, with blocks expanded and curves as chains of points."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip
from numpy.typing import NDArray

from eso.case import limits
from eso.case.drawing.file import DrawingError, opened, too_many
from eso.case.issues import excerpt
from eso.case.tables.member import CIRCLE_SIDES

SAG = 3e-4  # of a spline's size: as close as the polygon of a circle
MOST_POINTS = 100 * limits.VERTICES  # before straight runs are joined and duplicates dropped
CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
# These describe a member, and are never its edge.
ANNOTATIONS = {
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"),
    *("LEADER", "MULTILEADER", "MLEADER", "TOLERANCE", "ACAD_TABLE", "HATCH", "POINT"),
    *("XLINE", "RAY", "IMAGE", "WIPEOUT", "VIEWPORT", "hidden entity"),
}
# The codes of $INSUNITS that a building could be drawn in.
UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}


@dataclass(frozen=True)
class PlacedEntity:
    """An entity, and where its blocks put it."""

    entity: Any
    kind: str
    layer: str
    placing: Matrix44

    def points(self) -> NDArray[np.float64]:
        """(points, 3): a curve, in the drawing's coordinates. A closed one ends where it began."""
        try:
            points = np.array([v.xyz for v in self.placing.transform_vertices(_chain(self.entity))])
        except Exception as error:  # ezdxf raises many kinds on a degenerate curve
            raise self.refusal(f"cannot be read ({error}). Draw it again.") from None
        if not (np.abs(points) < limits.NUMBER).all():
            raise self.refusal("has a coordinate that is not a usable number. Draw it again.")
        return points.reshape(-1, 3)

    def refusal(self, text: str) -> DrawingError:
        handle = self.entity.dxf.get("handle", "none")
        return DrawingError(
            f"The {self.kind} on layer {excerpt(self.layer)} (handle {handle}) {text}"
        )


def read_drawing(path: Path) -> tuple[list[PlacedEntity], str | None]:
    """The drawing's entities, and its unit if it states one."""
    with opened(path) as document:
        if _count(document.modelspace(), {}, 0) > limits.DRAWING_ENTITIES:
            raise too_many()
        items = list(_expanded(document.modelspace(), Matrix44(), "0"))
    # Version R12 has no setting for units; what ezdxf reports there is its own default.
    stated = document.header.get("$INSUNITS") if document.dxfversion > "AC1009" else None
    return items, UNIT_CODES.get(stated or 0)


def _count(entities: Iterable[Any], sizes: dict[tuple[str, int], int], depth: int) -> int:
    """The number of entities with blocks expanded, without expanding them."""
    total = 0
    for entity in entities:
        block = entity.block() if entity.dxftype() == "INSERT" else None
        if block is None:
            total += 1
            continue
        if depth >= limits.NESTING:
            raise DrawingError(
                f"The block {excerpt(block.name)} is nested over {limits.NESTING} blocks deep. "
                "Explode it."
            )
        if (block.name, depth) not in sizes:
            sizes[block.name, depth] = _count(block, sizes, depth + 1)
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        total += copies * (1 + sizes[block.name, depth])
    return total


def _expanded(entities: Iterable[Any], placing: Matrix44, outer: str) -> Iterator[PlacedEntity]:
    for entity in entities:
        known = entity.dxf.is_supported("layer")
        layer = ezdxf.decode_dxf_unicode(entity.dxf.layer) if known else _raw_layer(entity)
        # What is drawn on layer 0 within a block takes the layer on which the block is inserted.
        layer = outer if layer == "0" else layer
        kind = "hidden entity" if known and entity.dxf.invisible else entity.dxftype()
        if kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
            kind = "MESH"
        item = PlacedEntity(entity, kind, layer, placing)
        yield from _block(item) if kind == "INSERT" else [item]


def _raw_layer(entity: Any) -> str:
    """The layer of an entity that ezdxf does not know, such as another program's wall."""
    return str(entity.graphic_properties().get("layer", "0"))


def _block(item: PlacedEntity) -> Iterator[PlacedEntity]:
    block = item.entity.block()
    if block is None or block.block_record.is_xref:
        yield PlacedEntity(item.entity, "external or missing block", item.layer, item.placing)
        return
    is_clipped = XClip(item.entity).has_clipping_path and XClip(item.entity).is_clipping_enabled
    for insert in item.entity.multi_insert() if item.entity.mcount > 1 else [item.entity]:
        for inner in _expanded(block, insert.matrix44() @ item.placing, item.layer):
            # Only some of a clipped block shows, so its curves are not the edges that were seen.
            is_doubtful = is_clipped and inner.kind in CURVES
            yield replace(inner, kind="clipped block") if is_doubtful else inner


def _chain(entity: Any) -> list[Any]:
    """The curve's points in its block's coordinates. ezdxf undoes a mirrored entity's own axes."""
    kind, data = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [data.start, data.end]
    if kind == "CIRCLE":
        return list(entity.vertices(_steps(0, 360, 360)))
    if kind == "ARC":
        return list(entity.vertices(_steps(data.start_angle, data.end_angle, 360)))
    if kind == "ELLIPSE":
        return list(entity.vertices(_steps(data.start_param, data.end_param, math.tau)))
    if kind == "SPLINE":
        curve = entity.construction_tool()
        size = np.ptp([v.xyz for v in curve.control_points], axis=0).max()
        return list(curve.flattening(SAG * size, segments=2)) if size else []
    return _polyline(entity)


def _polyline(entity: Any) -> list[Any]:
    if entity.dxftype() == "LWPOLYLINE":
        vertices, closed = entity.get_points("xyb"), entity.closed
        height = entity.dxf.elevation
    else:
        # A smoothed polyline also keeps its frame, which is not part of the curve.
        drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & 16]
        closed, height = entity.is_closed, Vec3(entity.dxf.elevation).z
        if entity.is_3d_polyline:
            return [v.location for v in drawn + drawn[:closed]]
        vertices = [(v.location.x, v.location.y, v.bulge) for v in drawn]
    vertices += vertices[:closed]
    points = [complex(x, y) for x, y, _ in vertices[:1]]
    for (x0, y0, bulge), (x1, y1, _) in itertools.pairwise(vertices):
        points += _bulged(complex(x0, y0), complex(x1, y1), bulge)
        if len(points) > MOST_POINTS:
            raise ValueError("it has too many points")
    return list(entity.ocs().points_to_wcs(Vec3(p.real, p.imag, height) for p in points))


def _bulged(start: complex, end: complex, bulge: float) -> list[complex]:
    """A polyline's side, after its start. The bulge is the tangent of a quarter of its turn."""
    turn = 4 * math.atan(bulge)
    if abs(turn) < 1e-6:
        return [end]
    count = _sides(abs(turn) / math.tau)
    along = np.expm1(1j * turn * np.arange(1, count) / count) / np.expm1(1j * turn)
    return [*(start + (end - start) * along), end]


def _steps(start: float, end: float, full: float) -> NDArray[np.float64]:
    span = (end - start) % full
    span = full if span < 1e-9 * full and start != end else span
    return np.linspace(start, start + span, _sides(span / full) + 1)


def _sides(turns: float) -> int:
    """An even number, so that the crown of an arch is a vertex."""
    return 2 * max(1, math.ceil(CIRCLE_SIDES * turns / 2 - 1e-6))
