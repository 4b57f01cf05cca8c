"""The concrete, divided into zones of one thickness each."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from eso.case.faces import region_of, smaller_side
from eso.case.tables.member import Geometry

# Of the member's smaller side. A strip narrower than this is left by rounding, where a region was
# typed up to a face or to another region.
SLIVER = 1e-3


@dataclass(frozen=True)
class ThicknessZone:
    shape: shapely.Geometry  # all the concrete of this thickness, in one piece or several
    thickness: float


@lru_cache(maxsize=16)
def zones_of(geometry: Geometry) -> tuple[ThicknessZone, ...]:
    """Thinnest first. They cover the concrete, and do not overlap: the later region holds."""
    rest = region_of(geometry)
    if not geometry.regions:
        return (ThicknessZone(rest, geometry.thickness),)
    narrow = SLIVER * smaller_side(rest)
    pieces = []
    for region in reversed(geometry.regions):
        shape = region.shape.polygon
        pieces += [(part, region.thickness) for part in _polygons(rest.intersection(shape))]
        rest = shapely.MultiPolygon(_polygons(rest.difference(shape)))
    pieces += [(part, geometry.thickness) for part in _polygons(rest)]
    wide = [piece for piece in pieces if not piece[0].buffer(-narrow / 2).is_empty] or pieces
    by_thickness: dict[float, list[shapely.Polygon]] = {}
    for piece in pieces:
        owner = piece if piece in wide else _neighbour(piece[0].buffer(narrow), wide)
        by_thickness.setdefault(owner[1], []).append(piece[0])
    return tuple(ThicknessZone(shapely.union_all(by_thickness[t]), t) for t in sorted(by_thickness))


def volume_of(geometry: Geometry) -> float:
    return float(sum(zone.shape.area * zone.thickness for zone in zones_of(geometry)))


def centroid_of(geometry: Geometry) -> NDArray[np.float64]:
    """The centre of the concrete's volume."""
    zones = zones_of(geometry)
    centres = shapely.get_coordinates([zone.shape.centroid for zone in zones])
    volumes = np.array([zone.shape.area * zone.thickness for zone in zones])
    return volumes / volumes.sum() @ centres


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shape) if part.area > 0]


def _neighbour(
    sliver: shapely.Polygon, pieces: list[tuple[shapely.Polygon, float]]
) -> tuple[shapely.Polygon, float]:
    """The piece that the grown sliver overlaps most."""
    return max(pieces, key=lambda piece: piece[0].intersection(sliver).area)
