"""Everything in a drawing's model space, with blocks expanded, as a CAD program shows it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip
from numpy.typing import NDArray

from eso.case import limits
from eso.case.drawing.curves import Points, boundary_points, curve_points
from eso.case.drawing.file import DrawingError, opened, too_many
from eso.case.issues import excerpt

CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
FILLS = {"HATCH", "MPOLYGON", "WIPEOUT"}
# These describe a member, and are never its edge.
ANNOTATIONS = {
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"),
    *("LEADER", "MULTILEADER", "MLEADER", "TOLERANCE", "ACAD_TABLE", "POINT"),
    *("XLINE", "RAY", "IMAGE", "VIEWPORT"),
}
FROZEN, OFF = "frozen", "turned off"


@dataclass(frozen=True)
class PlacedEntity:
    """An entity, and where its blocks put it."""

    entity: Any
    kind: str
    layer: str
    placing: Matrix44
    is_hidden: bool = False

    def points(self) -> NDArray[np.float64]:
        """(points, 3): a curve, in the drawing's coordinates. A closed one ends where it began."""
        return self._placed(self._read(curve_points))

    def boundaries(self) -> list[list[NDArray[np.float64]]]:
        """The edges of each boundary of a fill, each like `points`."""
        return [[self._placed(edge) for edge in path] for path in self._read(boundary_points)]

    def refusal(self, text: str, remedy: str) -> DrawingError:
        handle = self.entity.dxf.get("handle", "none")
        return DrawingError(
            f"The {self.kind} on layer {excerpt(self.layer)} (handle {handle}) {text}", remedy
        )

    def _read(self, reader: Callable[[Any], Any]) -> Any:
        try:
            with np.errstate(all="ignore"):
                return reader(self.entity)
        except Exception as error:  # ezdxf and SciPy raise many kinds on a degenerate curve
            raise self.refusal(f"cannot be read ({error}).", "Draw it again.") from None

    def _placed(self, points: Points) -> NDArray[np.float64]:
        placed = np.array([v.xyz for v in self.placing.transform_vertices(map(Vec3, points))])
        if not (np.abs(placed) < limits.NUMBER).all():
            raise self.refusal("has a coordinate that is not a usable number.", "Draw it again.")
        return placed.reshape(-1, 3)


@dataclass(frozen=True)
class ModelSpace:
    entities: list[PlacedEntity]
    unit_code: int  # $INSUNITS, or 0 if the drawing has none
    hidden_layers: dict[str, str]  # `FROZEN` or `OFF`, by the name in lower case


def read_drawing(path: Path) -> ModelSpace:
    with opened(path) as (document, unit_code):
        if _count(document.modelspace(), {}, 0) > limits.DRAWING_ENTITIES:
            raise too_many()
        hidden = {
            _decoded(layer.dxf.name).casefold(): FROZEN if layer.is_frozen() else OFF
            for layer in document.layers
            if layer.is_frozen() or layer.is_off()
        }
        top = PlacedEntity(None, "model space", "0", Matrix44())
        return ModelSpace(list(_expanded(document.modelspace(), top, hidden)), unit_code, hidden)


def tally(entities: Iterable[PlacedEntity]) -> str:
    counts = sorted(Counter(entity.kind for entity in entities).items())
    return ", ".join(f"{count} {kind}" for kind, count in counts)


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
                f"The block {excerpt(block.name)} is nested over {limits.NESTING} blocks deep.",
                "Explode it.",
            )
        if (block.name, depth) not in sizes:
            sizes[block.name, depth] = _count(block, sizes, depth + 1)
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        total += copies * (1 + sizes[block.name, depth])
    return total


def _expanded(
    entities: Iterable[Any], outer: PlacedEntity, hidden: dict[str, str]
) -> Iterator[PlacedEntity]:
    for entity in entities:
        known = entity.dxf.is_supported("layer")
        layer = _decoded(entity.dxf.layer if known else _raw_layer(entity))
        # What is drawn on layer 0 within a block takes the layer on which the block is inserted.
        layer = outer.layer if layer == "0" else layer
        kind = entity.dxftype()
        if kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
            kind = "MESH"
        is_hidden = outer.is_hidden or bool(known and entity.dxf.invisible)
        item = PlacedEntity(entity, kind, layer, outer.placing, is_hidden)
        state = hidden.get(layer.casefold())
        if kind != "INSERT" or state == FROZEN or is_hidden:
            yield replace(item, is_hidden=is_hidden or state is not None)
        else:  # turning a block's layer off leaves what is on other layers within it showing
            yield from _block(item, hidden)


def _decoded(name: str) -> str:
    return str(ezdxf.decode_dxf_unicode(name))


def _raw_layer(entity: Any) -> str:
    """The layer of an entity that ezdxf does not know, such as another program's wall."""
    layers = (tag.value for tag in entity.xtags if tag.code == 8)
    return str(next(layers, "0"))


def _block(item: PlacedEntity, hidden: dict[str, str]) -> Iterator[PlacedEntity]:
    block = item.entity.block()
    if block is None or block.block_record.is_xref:
        is_hidden = item.layer.casefold() in hidden
        yield replace(item, kind="external or missing block", is_hidden=is_hidden)
        return
    is_clipped = XClip(item.entity).has_clipping_path and XClip(item.entity).is_clipping_enabled
    for insert in item.entity.multi_insert() if item.entity.mcount > 1 else [item.entity]:
        copy = replace(item, placing=insert.matrix44() @ item.placing)
        for inner in _expanded(block, copy, hidden):
            # Only some of a clipped block shows, so its curves are not the edges that were seen.
            is_doubtful = is_clipped and inner.kind in CURVES | FILLS
            yield replace(inner, kind="clipped block") if is_doubtful else inner
