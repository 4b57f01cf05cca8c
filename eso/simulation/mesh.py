"""The grid of the whole member, with its bars."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from eso.case.issues import refusal
from eso.case.tables.optimise import Optimise
from eso.member.grid import member_grid
from eso.member.model import Bearing, Member
from eso.simulation.bars import Pieces, cut_bars, strands
from eso.simulation.materials import Reinforcement
from eso.simulation.model import Floats
from fem.boundary import footprint
from fem.grid import Grid
from fem.nonlinear.material import ConcreteLaw
from fem.nonlinear.structure import element_boxes

# The default mesh has this many elements across the member's mean width, and at least this many
# in all: about 16 through the depth of a deep beam. Halving them moves the peak by a few per cent.
ELEMENTS_ACROSS, MINIMUM_ELEMENTS = 12, 900
# A plate's load spreads over an element more than its length, which matters below this many.
ELEMENTS_UNDER_PLATE = 1.5
# The default is never finer than this, which keeps an analysis to some seconds.
MAXIMUM_ELEMENTS = 8000
# A cell on a sloping or round edge is an element if this share of it is concrete.
MINIMUM_SHARE = 0.2


@dataclass(frozen=True)
class Mesh:
    size: float
    grid: Grid
    boxes: Floats  # (elements, 2, 2), the lower left and upper right corners
    thickness: Floats  # (elements,), less in proportion where an edge cuts the cell
    pieces: Pieces


def plates(member: Member) -> list[Bearing]:
    """Those on a face."""
    bearings = (*member.supports, *member.loads)
    return [b for b in bearings if b.is_plate and b.length and not b.inside]


def mean_width(member: Member) -> float:
    region = member.region
    return 2 * region.area / region.length


def default_size(member: Member) -> float:
    area = member.region.area
    size = min(mean_width(member) / ELEMENTS_ACROSS, math.sqrt(area / MINIMUM_ELEMENTS))
    size = min([size, *(plate.length / ELEMENTS_UNDER_PLATE for plate in plates(member))])
    return max(size, math.sqrt(area / MAXIMUM_ELEMENTS))


def build_mesh(member: Member, concrete: ConcreteLaw, steel: Reinforcement) -> Mesh:
    case = member.case
    size = case.simulate.element_size or default_size(member)
    plain = case.model_copy(update={"optimise": Optimise.model_validate({})})
    lines = member_grid(Member(plain), size)
    xs, ys = lines.xs, lines.ys
    cells = shapely.box(xs[:-1], ys[:-1, None], xs[1:], ys[1:, None])
    share = _concrete_shares(member.region, cells)
    spread = [strands(member, line, concrete.fc, size) for line in steel.lines]
    bars = shapely.MultiLineString([strand for own in spread for strand in own])
    shapely.prepare(bars)
    mask = (share >= MINIMUM_SHARE) | (shapely.intersects(bars, cells) & (share > 1e-6))
    if ndimage.label(mask)[1] != 1:
        raise refusal(
            case,
            ("simulate", "element_size"),
            "A part of the member is too narrow for the elements. Give a smaller size.",
        )
    grid = Grid(xs, ys, mask)
    # A plate on a sloping face bears on whole concrete, however its cells happen to be cut.
    for bearing in (*member.supports, *member.loads):
        share.flat[footprint(grid, *bearing.ends).elements] = 1
    boxes = element_boxes(grid)
    thickness = member.thickness_at(boxes.mean(axis=1)) * np.maximum(share[mask], MINIMUM_SHARE)
    pieces = cut_bars(steel, spread, grid, cells[mask], concrete)
    return Mesh(size, grid, boxes, thickness, pieces)


def _concrete_shares(region: shapely.Geometry, cells: np.ndarray) -> Floats:
    shapely.prepare(region)
    share = shapely.covers(region, cells).astype(float)
    cut = shapely.intersects(region, cells) & (share == 0)
    share[cut] = shapely.area(shapely.intersection(cells[cut], region)) / shapely.area(cells[cut])
    # Rounded, so that a cell and its mirror image fall on the same side of any limit.
    return share.round(7)
